#!/usr/bin/env python3
"""Solves Laplace's equation at a re-entrant edge, estimates the error, and remeshes in a loop.

The solid is an L-shaped slab. The known solution, r^(2/3) sin(2θ/3) around the edge, gives the boundary values and the
true error, and does not steer the mesh. The exit code is 1 unless the loop reaches the error of a uniform mesh with a
third of its unknowns or fewer.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, TypeAlias

import meshio
import numpy as np
import skfem
from numpy.typing import NDArray
from scipy.sparse.linalg import cg
from skfem.models.poisson import laplace

Floats: TypeAlias = NDArray[np.float64]

OUTLINE, HEIGHT = [(0, 0), (1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)], 0.5
FIRST_EDGE, UNIFORM_EDGE = 0.3, 0.06
# Each turn aims at this share of the error that it has.
REDUCTION = 0.75
MOST_TURNS = 10


def write_slab(path: Path) -> None:
    count = len(OUTLINE)
    lines = [f"v {x} {y} {z}" for z in (0, HEIGHT) for x, y in OUTLINE]
    bottom, top = list(range(count, 0, -1)), list(range(count + 1, 2 * count + 1))
    walls = [[i + 1, (i + 1) % count + 1, top[(i + 1) % count], top[i]] for i in range(count)]
    path.write_text("\n".join(lines + ["f " + " ".join(map(str, face)) for face in [bottom, top, *walls]]) + "\n")


def known(points: Floats) -> tuple[Floats, Floats]:
    """The solution and its gradient."""
    radius, angle = np.hypot(points[0], points[1]), np.arctan2(points[1], points[0]) % (2 * np.pi)
    slope = 2 / 3 * np.maximum(radius, 1e-12) ** (-1 / 3)
    gradient = np.array([-slope * np.sin(angle / 3), slope * np.cos(angle / 3), 0 * slope])
    return radius ** (2 / 3) * np.sin(2 * angle / 3), gradient


def solve(path: Path) -> tuple[Any, Floats, float]:
    """The basis, the gradient in each tetrahedron, and the true error of that."""
    grid = meshio.read(path)
    mesh = skfem.MeshTet(np.ascontiguousarray(grid.points.T), np.ascontiguousarray(grid.cells_dict["tetra"].T))
    basis = skfem.Basis(mesh, skfem.ElementTetP1())
    system = skfem.condense(laplace.assemble(basis), x=known(mesh.p)[0], D=mesh.boundary_nodes())
    found = skfem.solve(*system, solver=lambda matrix, load: cg(matrix, load, rtol=1e-10)[0])
    gradient = basis.interpolate(found).grad
    misfit = gradient - known(np.asarray(basis.global_coordinates()))[1]
    return basis, gradient[:, :, 0], float(np.sqrt(np.sum(misfit**2 * basis.dx)))


def next_sizes(basis: Any, gradient: Floats) -> Floats:  # noqa: ANN401
    """The size at each vertex that would spread the error evenly, by Zienkiewicz and Zhu's estimate."""
    tets, volumes = basis.mesh.t, basis.dx.sum(axis=1)

    def at_vertices(values: Floats) -> Floats:
        return np.bincount(tets.ravel(), np.tile(values * volumes, 4)) / np.bincount(tets.ravel(), np.tile(volumes, 4))

    smooth = np.array([at_vertices(part) for part in gradient])
    squared_errors = volumes * ((smooth[:, tets] - gradient[:, None]) ** 2).sum(axis=0).mean(axis=0)
    # An element's squared error goes as the fifth power of its size, and their number as the inverse cube.
    weights = squared_errors ** (3 / 5)
    allowed_each = (REDUCTION**2 * squared_errors.sum() / weights.sum()) ** (5 / 2)
    longest = np.linalg.norm(np.diff(basis.mesh.p[:, basis.mesh.edges], axis=1)[:, 0], axis=0)[basis.mesh.t2e].max(0)
    return np.exp(at_vertices(np.log(longest * np.clip((allowed_each / squared_errors) ** (1 / 5), 0.25, 2))))


def adapt(tetcham: Path, folder: Path) -> bool:
    def run(*arguments: object) -> None:
        subprocess.run([tetcham, *map(str, arguments), "--quiet"], cwd=folder, check=True, timeout=300)

    write_slab(folder / "slab.obj")
    run("mesh", "slab.obj", "--max-edge", UNIFORM_EDGE, "-o", "uniform.vtu")
    uniform, _, goal = solve(folder / "uniform.vtu")
    print(f"uniform: {uniform.N} unknowns, error {goal:.4f}")
    run("mesh", "slab.obj", "--max-edge", FIRST_EDGE, "-o", "0.vtu")
    for turn in range(MOST_TURNS):
        basis, gradient, error = solve(folder / f"{turn}.vtu")
        print(f"turn {turn}: {basis.N} unknowns, error {error:.4f}")
        if error <= goal:
            return bool(3 * basis.N <= uniform.N)
        sizes = {"size": next_sizes(basis, gradient)}
        meshio.write_points_cells(folder / "size.vtu", basis.mesh.p.T, [("tetra", basis.mesh.t.T)], point_data=sizes)
        run("remesh", f"{turn}.vtu", "--size-field", "size.vtu", "-o", f"{turn + 1}.vtu")
    return False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tetcham", type=Path, help="the program")
    with tempfile.TemporaryDirectory() as folder:
        if not adapt(parser.parse_args().tetcham.resolve(), Path(folder)):
            sys.exit("the loop did not reach the uniform mesh's error with a third of its unknowns")


if __name__ == "__main__":
    main()
