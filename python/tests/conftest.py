import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

# An internal error fails the test, and is not rescued by a plainer way to mesh.
os.environ["TETCHAM_FAIL_ON_BUG"] = "1"

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def datasets():
    return ROOT / "datasets"


@pytest.fixture
def command():
    """Runs the command line: $TETCHAM, or else the release build."""
    binary = os.environ.get("TETCHAM", ROOT / "target/release/tetcham")
    return lambda *arguments: subprocess.run([binary, *map(str, arguments)], check=True, capture_output=True)


@pytest.fixture
def cube():
    """A cube of side 2."""
    vertices = [[x, y, z] for x in (0, 2) for y in (0, 2) for z in (0, 2)]
    quads = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    return np.array(vertices, float), np.array([corners for a, b, c, d in quads for corners in ([a, b, c], [a, c, d])])
