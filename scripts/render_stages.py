#!/usr/bin/env python3
"""Draw a small model after each stage of the mesher. Needs NumPy, meshio and matplotlib.

scripts/render_stages.py docs/stages.png

Without --model it draws a block with a gable roof, whose ridge is acute.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import meshio
import numpy as np
from matplotlib.figure import Figure
from render_cutaway import CUT, SURFACE, Floats, draw_triangles, view_from

# The same filter for every stage, so that each picture goes on from the one before. It is the paper's.
FILTER = ["--min-feature", "0.01%"]
# Each stage after chamfering, and the options that stop the mesher there.
STOPS = {"refine": ["--boundary", "chamfered"], "recover": ["--no-improve"], "improve": []}
VIEW = view_from(np.array([1.0, -1.3, 0.55]), np.array([0.0, 0.0, 1.0]))

# The gable's outline in y and z, counter-clockwise from x, and the length of the house.
GABLE = [(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (2.0, 6.0), (0.0, 2.0)]
LENGTH = 5.0


def write_house(path: Path) -> None:
    count = len(GABLE)
    points = [(x, y, z) for x in (0.0, LENGTH) for y, z in GABLE]
    triangles = [(0, i + 1, i) for i in range(1, count - 1)]
    triangles += [(count, count + i, count + i + 1) for i in range(1, count - 1)]
    for i in range(count):
        j = (i + 1) % count
        triangles += [(i, j, count + j), (i, count + j, count + i)]
    meshio.write_points_cells(path, points, [("triangle", np.array(triangles))])


def read_surface(path: Path) -> tuple[Floats, Floats]:
    """The corners of each triangle, and its colour."""
    surface = meshio.read(path)
    corners = surface.points[surface.cells_dict["triangle"]]
    return corners, np.tile(SURFACE, (len(corners), 1))


def read_boundary(path: Path) -> tuple[Floats, Floats, int]:
    """The same for the boundary of a mesh, where it is not the input's in another colour; and the tetrahedra."""
    mesh = meshio.read(path, file_format="gmsh")
    cut_tag = mesh.field_data.get("chamfer", [-1])[0]
    is_cut = mesh.cell_data_dict["gmsh:physical"]["triangle"] == cut_tag
    corners = mesh.points[mesh.cells_dict["triangle"]]
    return corners, np.where(is_cut[:, None], CUT, SURFACE), len(mesh.cells_dict["tetra"])


def run_stages(program: str, model: Path, folder: Path) -> list[tuple[str, Floats, Floats]]:
    """A title, triangles and colours for the input and for each stage."""
    chamfered, mesh = folder / "chamfered.off", folder / "mesh.msh"
    command = [program, "mesh", str(model), "--quiet", "-o", str(mesh), *FILTER]
    subprocess.run([*command, "--chamfered-surface", str(chamfered)], check=True)
    pictures = [("input", *read_surface(model)), ("chamfer", *read_surface(chamfered))]
    for stage, options in STOPS.items():
        subprocess.run([*command, *options], check=True)
        corners, colours, count = read_boundary(mesh)
        pictures.append((f"{stage}\n{count} tetrahedra", corners, colours))
    return pictures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--model", type=Path, help="a valid solid that meshio can read too")
    parser.add_argument("--tetcham", default=os.environ.get("TETCHAM", "target/release/tetcham"), help="the program")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model = arguments.model or folder / "house.off"
        if arguments.model is None:
            write_house(model)
        pictures = run_stages(arguments.tetcham, model, folder)

    figure = Figure(figsize=(2.6 * len(pictures), 3.4), layout="constrained")
    panels = figure.subplots(1, len(pictures), sharex=True, sharey=True, subplot_kw={"aspect": "equal"})
    for axes, (title, corners, colours) in zip(panels, pictures, strict=True):
        # The dark backs of the triangles show only where the surface is open.
        draw_triangles(axes, corners[:, ::-1] @ VIEW, 0.5 * np.tile(SURFACE, (len(corners), 1)))
        draw_triangles(axes, corners @ VIEW, colours)
        axes.set_title(title, verticalalignment="top")
    figure.savefig(arguments.picture, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
