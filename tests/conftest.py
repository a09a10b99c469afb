"""What the tests against other programs share. $TETCHAM names the binary under test."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

# An internal error fails the test, and is not rescued by a plainer way to mesh.
os.environ["TETCHAM_FAIL_ON_BUG"] = "1"


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def program(root):
    return Path(os.environ.get("TETCHAM", root / "target/release/tetcham")).resolve()


@pytest.fixture
def converter(root, tmp_path_factory, monkeypatch):
    """Put the checkout's converter on the path, and return its file, which a test may overwrite."""
    script = tmp_path_factory.mktemp("bin") / "tetcham-step"
    script.write_text(f'#!/bin/sh\nPYTHONPATH="{root / "python"}" exec "{sys.executable}" -m tetcham_step "$@"\n')
    script.chmod(0o755)
    monkeypatch.setenv("PATH", f"{script.parent}{os.pathsep}{os.environ['PATH']}")
    return script


@pytest.fixture
def tetcham(program, tmp_path):
    """Run tetcham in the test's folder, and return what it printed: the error, if it is to fail."""

    def run(*arguments, code=0):
        done = subprocess.run(
            [program, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == code, done.stderr
        return done.stderr if code else done.stdout

    return run


@pytest.fixture
def mesh(tetcham, root, tmp_path):
    """Mesh a model of datasets/, or any other by its full path, and return the quality from the report."""

    def run(model, *options):
        tetcham("mesh", root / "datasets" / model, "--report", "report.json", *options)
        return json.loads((tmp_path / "report.json").read_text())["quality"]

    return run
