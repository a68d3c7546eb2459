"""Install from a wheel, an sdist and a git URL, and run the main job away from the checkout."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import python

ROOT = Path(__file__).resolve().parents[2]
pytestmark = [pytest.mark.install, pytest.mark.skipif(not shutil.which("git"), reason="needs git")]


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """Build from a copy, which keeps the checkout clean."""
    folder = tmp_path_factory.mktemp("sources")
    copy = folder / "copy"
    shutil.copytree(
        ROOT,
        copy,
        ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__"),
    )
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
        subprocess.run(["git", *command], cwd=copy, check=True, capture_output=True)
    built = python("-m", "build", "--outdir", folder, copy, cwd=folder)
    assert built.returncode == 0, built.stderr
    return {
        "wheel": next(folder.glob("*.whl")),
        "sdist": next(folder.glob("*.tar.gz")),
        "git": f"git+{copy.as_uri()}",
    }


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_the_main_job_runs_after_installing(kind, sources, tmp_path):
    target = tmp_path / "site"
    installed = python("-m", "pip", "install", "--target", target, sources[kind], cwd=tmp_path)
    assert installed.returncode == 0, installed.stderr
    # With its dependencies, and no Sage among them.
    assert sorted(path.name.split("-")[0] for path in target.glob("*.dist-info")) == [
        "sage_legendre",
        "tqdm",
    ]
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(target)}}
    assert python(
        "-c", "import sage_legendre as s; print(s.__file__)", **options
    ).stdout.startswith(str(target))
    result = python(target / "bin" / "sage-legendre", "solve", "3", "--format", "json", **options)
    assert len(json.loads(result.stdout)["solutions"]) == 16
