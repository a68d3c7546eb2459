import pytest
from sage_session import set_random_seed

from sage_legendre import current_limits, set_limit


@pytest.fixture(autouse=True)
def seeded_and_isolated():
    """Every test starts from the same random state and leaves the limits as they were."""
    set_random_seed(0)
    before = current_limits()
    yield
    for name, value in before.items():
        set_limit(name, value)
