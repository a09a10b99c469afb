#!/usr/bin/env python3
"""Draw a mesh with a part cut away. Needs NumPy, meshio and matplotlib.

scripts/render_cutaway.py bracket.vtu docs/bracket.png
"""

import argparse
from pathlib import Path

import meshio
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

FACES = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]
SURFACE, CUT = np.array([0.80, 0.84, 0.90]), np.array([0.98, 0.70, 0.35])
# Toward the light, as seen by the viewer: right, up, and out of the picture.
LIGHT = np.array([0.3, 0.5, 0.81])


def outer_faces(tets: Indices) -> Indices:
    faces = tets[:, FACES].reshape(-1, 3)
    _, first, counts = np.unique(np.sort(faces, axis=1), axis=0, return_index=True, return_counts=True)
    return np.asarray(faces[first[counts == 1]])


def view_from(toward: Floats, up: Floats) -> Floats:
    """The matrix that turns positions into right, up and out of the picture."""
    toward = toward / np.linalg.norm(toward)
    right = np.cross(up, toward)
    right /= np.linalg.norm(right)
    return np.stack([right, np.cross(toward, right), toward]).T


def draw_triangles(axes: Axes, corners: Floats, colours: Floats) -> None:
    """Draws those that face the viewer, from the back to the front. The corners are in the view's coordinates."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    light = np.clip(normals @ LIGHT / np.linalg.norm(normals, axis=1), 0, 1)
    facing = np.flatnonzero(normals[:, 2] > 0)
    order = facing[np.argsort(corners[facing, :, 2].mean(axis=1))]
    shades = colours[order] * (0.55 + 0.45 * light[order, None])
    axes.add_collection(
        PolyCollection(list(corners[order, :, :2]), facecolors=shades, edgecolors="#303840", linewidths=0.25)
    )
    axes.autoscale()
    axes.set_axis_off()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mesh", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--axis", type=int, choices=[0, 1, 2], default=1, help="the axis that the cut is square to")
    parser.add_argument("--at", type=float, default=0.5, help="where along it, from 0 to 1")
    arguments = parser.parse_args()
    mesh = meshio.read(arguments.mesh)
    points, tets = mesh.points, mesh.cells_dict["tetra"]
    along = points[:, arguments.axis]
    shown = outer_faces(tets[along[tets].mean(axis=1) > along.min() + arguments.at * np.ptp(along)])
    boundary = set(map(frozenset, outer_faces(tets).tolist()))
    colours = np.array([SURFACE if frozenset(face) in boundary else CUT for face in shown.tolist()])

    view = view_from(np.roll([-1.0, 0.55, 0.55], arguments.axis), np.roll([0.0, 1.0, 0.0], arguments.axis))
    figure = Figure(figsize=(9, 6))
    draw_triangles(figure.add_subplot(aspect="equal"), points[shown] @ view, colours)
    figure.savefig(arguments.picture, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
