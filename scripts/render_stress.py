#!/usr/bin/env python3
"""Draws the von Mises stress of a CalculiX result on the part's surface, as seen from above.

render_stress.py job.frd stress.png [--window X0 X1 Y0 Y1]
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

# The nodes of each face of a 10-node tetrahedron, in turn around it and facing outward.
FACES = np.array([[0, 6, 2, 5, 1, 4], [0, 4, 1, 8, 3, 7], [1, 5, 2, 9, 3, 8], [2, 6, 0, 7, 3, 9]])
QUARTERS = np.array([[0, 1, 5], [1, 2, 3], [3, 4, 5], [1, 3, 5]])
NUMBER_WIDTH = 12


@dataclass
class Result:
    """Row n is of node n + 1."""

    points: NDArray[np.float64]
    tetrahedra: NDArray[np.int64]
    stresses: NDArray[np.float64]
    """xx, yy, zz, xy, yz, zx."""


def read_result(path: Path) -> Result:
    """Of a .frd file with one step, whose nodes are numbered from 1 without gaps."""
    blocks = [block.splitlines() for block in path.read_text().split("\n -3")]

    def table(block: list[str], columns: int) -> NDArray[np.float64]:
        rows = [line[13:] for line in block if line.startswith(" -1")]
        return np.array([[float(row[i * NUMBER_WIDTH :][:NUMBER_WIDTH]) for i in range(columns)] for row in rows])

    elements = [line.split()[1:] for line in blocks[1] if line.startswith(" -2")]
    (stresses,) = (block for block in blocks if any(line.startswith(" -4  STRESS") for line in block))
    return Result(table(blocks[0], 3), np.array(elements, np.int64) - 1, table(stresses, 6))


def von_mises(stresses: NDArray[np.float64]) -> NDArray[np.float64]:
    normal, shear = stresses[:, :3], stresses[:, 3:]
    squares = ((normal - np.roll(normal, 1, axis=1)) ** 2).sum(axis=1) / 2 + 3 * (shear**2).sum(axis=1)
    return np.asarray(np.sqrt(squares))


def draw(result: Result, path: Path, window: list[float] | None) -> None:
    faces = result.tetrahedra[:, FACES].reshape(-1, 6)
    _, first, uses = np.unique(np.sort(faces, axis=1), axis=0, return_index=True, return_counts=True)
    faces = faces[first[uses == 1]]
    a, b, c = result.points[faces[:, ::2]].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    faces = faces[normals[:, 2] > 0.5 * np.linalg.norm(normals, axis=1)]
    faces = faces[np.argsort(result.points[faces, 2].mean(axis=1))]

    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    x, y, _ = result.points.T
    stress = von_mises(result.stresses)
    colours = axes.tripcolor(x, y, stress, triangles=faces[:, QUARTERS].reshape(-1, 3), shading="gouraud", cmap="turbo")
    outlines = np.hstack([faces, faces[:, :1]]).T
    axes.plot(x[outlines], y[outlines], color="black", linewidth=0.2)
    axes.set_aspect("equal")
    if window:
        axes.axis((window[0], window[1], window[2], window[3]))
    figure.colorbar(colours, label=f"von Mises stress, at most {stress.max():.4g}")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("result", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--window", type=float, nargs=4)
    arguments = parser.parse_args()
    draw(read_result(arguments.result), arguments.picture, arguments.window)
