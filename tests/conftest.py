import json

import pytest
from sage_session import set_random_seed

from sage_legendre import current_limits, set_limit
from sage_legendre.cli import main


@pytest.fixture(autouse=True)
def seeded_and_isolated():
    """Every test starts from the same random state and leaves the limits as they were."""
    set_random_seed(0)
    before = current_limits()
    yield
    for name, value in before.items():
        set_limit(name, value)


@pytest.fixture
def run(capsys):
    def run(line, *words, status=0):
        assert main([*line.split(), *words]) == status
        out, err = capsys.readouterr()
        assert (out == "" and err.count("\n") == 1) if status == 2 else err == ""
        return err if status == 2 else out

    return run


@pytest.fixture
def data(run):
    return lambda line, *words: json.loads(run(line, *words, "--format", "json"))
