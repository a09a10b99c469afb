#!/usr/bin/env python3
"""Show what --tolerance buys: solve one problem on both meshes of a turned part in single precision.

scripts/compare_modes.py --picture docs/modes.png

The part is steel, in millimetres. It is held at its least x, before it is turned, and sags under its own weight.
Needs NumPy, SciPy, meshio, scikit-fem and matplotlib.
"""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

import meshio
import numpy as np
import scipy.sparse as sparse
import skfem
from matplotlib.figure import Figure
from render_cutaway import SURFACE, Floats, Indices, draw_triangles, outer_faces, view_from
from scipy.sparse.linalg import cg, eigsh
from scipy.spatial.transform import Rotation
from skfem.models.elasticity import lame_parameters, linear_elasticity

ROOT = Path(__file__).resolve().parent.parent
MODES = {"Exact": [], "`--tolerance 0.1%`": ["--tolerance", "0.1%"]}
TURN = Rotation.from_rotvec([0.3, 0.5, 0.7]).as_matrix()
# In newtons, millimetres, tonnes and seconds.
YOUNG, POISSON, DENSITY, GRAVITY = 210_000.0, 0.3, 7.85e-9, 9810.0
RESIDUAL = 1e-8
VIEW = view_from(np.array([1.0, -1.2, 0.9]), np.array([0.0, 0.0, 1.0]))


def write_turned(model: Path, path: Path) -> None:
    surface = meshio.read(model)
    points = (surface.points.astype(np.float64) @ TURN.T).astype(np.float32)
    meshio.write_points_cells(path, points, [("triangle", surface.cells_dict["triangle"])], binary=True)


def solve(points: Floats, tets: Indices) -> tuple[int, float]:
    """The iterations of conjugate gradients with the diagonal as preconditioner, and the stable explicit time step."""
    mesh = skfem.MeshTet(np.ascontiguousarray(points.T), np.ascontiguousarray(tets.T))
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTetP1()), intorder=1)
    volumes = np.abs(np.linalg.det(points[tets[:, 1:]] - points[tets[:, :1]])) / 6
    masses = np.repeat(np.bincount(tets.ravel(), np.repeat(DENSITY * volumes / 4, 4)), 3)
    is_free = np.repeat(points[:, 0] > points[:, 0].min() + 1e-3 * np.ptp(points[:, 0]), 3)
    stiffness = linear_elasticity(*lame_parameters(YOUNG, POISSON)).assemble(basis)[is_free][:, is_free]
    weight = (masses * np.tile([0.0, 0.0, -GRAVITY], len(points)))[is_free]

    steps: list[None] = []
    preconditioner = sparse.diags(1 / stiffness.diagonal())
    _, failure = cg(stiffness, weight, rtol=RESIDUAL, M=preconditioner, callback=lambda _: steps.append(None))
    if failure:
        raise SystemExit("conjugate gradients did not converge")
    # Central differences with lumped masses are stable up to 2 over the highest frequency.
    scaling = sparse.diags(masses[is_free] ** -0.5)
    start = np.random.default_rng(0).random(len(weight))
    highest = eigsh(scaling @ stiffness @ scaling, k=1, v0=start, return_eigenvectors=False)[0]
    return len(steps), float(2 / np.sqrt(highest))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--model", type=Path, default=ROOT / "datasets/bracket.stl", help="an STL file of one body")
    parser.add_argument("--picture", type=Path, help="also draw both meshes")
    parser.add_argument("--tetcham", default=os.environ.get("TETCHAM", "target/release/tetcham"), help="the program")
    arguments = parser.parse_args()
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    print("| Boundary | Tetrahedra | Least dihedral | Iterations | Time step, ns |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        part, result, report = (Path(name) / file for file in ("part.stl", "mesh.vtu", "report.json"))
        write_turned(arguments.model, part)
        for axes, (mode, options) in zip(figure.subplots(1, 2), MODES.items(), strict=True):
            command = [arguments.tetcham, "mesh", str(part), "--quiet", "-o", str(result), "--report", str(report)]
            subprocess.run([*command, *options], check=True)
            mesh = meshio.read(result)
            points, tets = mesh.points @ TURN, mesh.cells_dict["tetra"]
            least = json.loads(report.read_text())["quality"]["dihedral_angles"]["min"]
            iterations, step = solve(points, tets)
            print(f"| {mode} | {len(tets):,} | {least:.1f}° | {iterations:,} | {1e9 * step:.3g} |")

            corners = points[outer_faces(tets)] @ VIEW
            draw_triangles(axes, corners, np.tile(SURFACE, (len(corners), 1)))
            axes.set(aspect="equal", title=f"{mode.strip('`')}\n{len(tets):,} tetrahedra, least angle {least:.1f}°")
    if arguments.picture:
        figure.savefig(arguments.picture, dpi=100, bbox_inches="tight")


if __name__ == "__main__":
    main()
