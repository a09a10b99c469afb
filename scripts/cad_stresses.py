#!/usr/bin/env python3
"""Goes from STEP files to stresses that are known, with CalculiX, and fails if curved elements miss them.

    cad_stresses.py [TETCHAM]

Beside each result it prints that of the very same mesh with straight edges. It needs `ccx` and `tetcham-step`.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cad_models
import meshio
import numpy as np
from numpy.typing import NDArray
from render_stress import Result, read_result

EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])
JOB = """*INCLUDE, INPUT=mesh.inp
*MATERIAL, NAME=steel
*ELASTIC
210000, 0.3
*SOLID SECTION, ELSET={region}, MATERIAL=steel
*STEP
*STATIC
*BOUNDARY
{supports}
*DSLOAD
{load}
*EL FILE
S
*END STEP
"""


@dataclass
class Problem:
    model: str
    options: list[str]
    supports: str
    load: str
    patch: str
    """Where the stress is looked at."""
    stresses: Callable[[Result, NDArray[np.int64]], NDArray[np.float64]]
    """Each of these should be the known one."""
    known: float
    allowed_error: float


def peak_along_x(result: Result, nodes: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.array([result.stresses[nodes, 0].max()])


def hoop(result: Result, nodes: NDArray[np.int64]) -> NDArray[np.float64]:
    (x, y, _), (xx, yy, _, xy, _, _) = result.points[nodes].T, result.stresses[nodes].T
    return np.asarray((xx * y * y + yy * x * x - 2 * xy * x * y) / (x * x + y * y))


def plate_peak(pull: float, hole_per_width: float) -> float:
    """Roark's Formulas for Stress and Strain, table 17.1, case 7a. The factor is for the net section."""
    factor = float(np.polyval([-1.53, 3.66, -3.13, 3.00], hole_per_width))
    return factor * pull / (1 - hole_per_width)


def bore_hoop(pressure: float, inner: float, outer: float) -> float:
    """Lamé's solution."""
    return pressure * (outer**2 + inner**2) / (outer**2 - inner**2)


PROBLEMS = [
    Problem(
        "plate",
        ["--size-patch", "hole=1.5"],
        "fixed, 1, 3",
        "pulled, P, -100",
        "hole",
        peak_along_x,
        plate_peak(100, 0.2),
        0.02,
    ),
    Problem(
        "pipe",
        ["--size-patch", "bore=6"],
        "cut_x, 1\ncut_y, 2\nbase, 3",
        "bore, P, 60",
        "bore",
        hoop,
        bore_hoop(60, 50, 100),
        0.01,
    ),
]


def straighten(path: Path) -> None:
    """Puts each mid-edge node of the file in the middle of its edge."""
    mesh = meshio.read(path)
    points, tetrahedra = mesh.points, mesh.cells_dict["tetra10"]
    points[tetrahedra[:, 4:]] = points[tetrahedra[:, EDGES]].mean(axis=2)
    nodes = "".join(f"{number}, {x:.12g}, {y:.12g}, {z:.12g}\n" for number, (x, y, z) in enumerate(points, 1))
    text = path.read_text()
    path.write_text(f"*NODE, NSET=Nall\n{nodes}{text[text.index('*ELEMENT') :]}")


def worst_error(problem: Problem, folder: Path) -> float:
    solved = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, text=True, timeout=600, check=True)
    if "ERROR" in solved.stdout or "WARNING" in solved.stdout:
        sys.exit(solved.stdout)
    nodes = meshio.read(folder / "mesh.inp").point_sets[problem.patch]
    errors = problem.stresses(read_result(folder / "job.frd"), nodes) / problem.known - 1
    return float(errors[np.abs(errors).argmax()])


def is_solved(problem: Problem, tetcham: str, folder: Path) -> bool:
    step, mesh = folder / f"{problem.model}.step", folder / "mesh.inp"
    cad_models.write(cad_models.MODELS[problem.model](), step)
    subprocess.run([tetcham, "mesh", step, "--order", "2", "--curved", *problem.options, "-q", "-o", mesh], check=True)
    (folder / "job.inp").write_text(JOB.format(region=problem.model, supports=problem.supports, load=problem.load))
    curved = worst_error(problem, folder)
    straighten(mesh)
    straight = worst_error(problem, folder)
    count = len(meshio.read(mesh).cells_dict["tetra10"])
    print(
        f"{problem.model}: {count} tetrahedra, known stress {problem.known:.1f}, "
        f"curved {curved:+.2%} where {problem.allowed_error:.0%} is allowed, straight {straight:+.2%}"
    )
    return abs(curved) <= problem.allowed_error


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        results = [
            is_solved(problem, sys.argv[1] if sys.argv[1:] else "tetcham", Path(scratch)) for problem in PROBLEMS
        ]
    sys.exit(not all(results))
