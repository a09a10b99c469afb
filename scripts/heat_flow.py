#!/usr/bin/env python3
"""Solves steady heat flow through a pin that is glued into a bush, and compares it with the known answer.

The pin and the bore have different numbers of sides, and are turned and rounded to f32, as exports are. The pin is a
uniform source, the outer wall of the bush is held at 0, and the ends are insulated. So all the heat crosses the
interface, and a pin that is joined badly gets too hot. The exit code is 1 unless each glued mesh matches, and a mesh
with a clearance that was not glued does not.
"""

import argparse
import json
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, TypeAlias

import meshio
import numpy as np
import skfem
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation
from skfem.io import from_meshio
from skfem.models.poisson import laplace, mass, unit_load

Floats: TypeAlias = NDArray[np.float64]

BORE, OUTER, HEIGHT = 1.0, 2.0, 1.0
PIN_SIDES, BUSH_SIDES = 36, 48
CONDUCTIVITIES = {"pin": 4.0, "bush": 1.0}
TURN: Floats = Rotation.from_rotvec([0.3, 0.5, 0.7]).as_matrix()
# With this clearance the pin's corners miss the sides of the bore, and the gap is still under half of the glue's reach.
CLEARANCE, GLUE = 0.003, 0.02
# As a share of the greatest temperature. The polygons alone account for a third of it.
ALLOWED_ERROR = 0.01
# A loss to the surroundings, too small to matter, gives a pin that touches nothing a finite temperature.
LOSS = 1e-6


def revolve(profile: list[tuple[float, float]], sides: int) -> Floats:
    """The triangles of the solid that an outline of (radius, height), counter-clockwise, sweeps around the z axis."""
    angles = 2 * np.pi * np.arange(sides) / sides
    rings = [np.column_stack([r * np.cos(angles), r * np.sin(angles), np.full(sides, z)]) for r, z in profile]
    triangles = []
    for index, (start, end) in enumerate(zip(rings, rings[1:] + rings[:1], strict=True)):
        next_start, next_end = np.roll(start, -1, axis=0), np.roll(end, -1, axis=0)
        # A ring on the axis is a point, and has no triangles along it.
        if profile[index][0] > 0:
            triangles.append(np.stack([start, next_start, next_end], axis=1))
        if profile[(index + 1) % len(profile)][0] > 0:
            triangles.append(np.stack([start, next_end, end], axis=1))
    return np.concatenate(triangles)


def write_ring(path: Path, inner: float, outer: float, sides: int) -> None:
    """Writes a turned tube, or a rod if `inner` is 0, as binary STL."""
    triangles = revolve([(inner, 0), (outer, 0), (outer, HEIGHT), (inner, HEIGHT)], sides) @ TURN.T
    records = (struct.pack("<12x9f2x", *triangle.flat) for triangle in triangles)
    path.write_bytes(struct.pack("<80xI", len(triangles)) + b"".join(records))


def known_temperature(points: Floats) -> Floats:
    """With a source of 1 for each unit of the pin's volume."""
    radius = np.hypot(*(points @ TURN)[:, :2].T)
    in_bush = BORE**2 / (2 * CONDUCTIVITIES["bush"]) * np.log(OUTER / np.maximum(radius, BORE))
    in_pin = np.maximum(BORE**2 - radius**2, 0) / (4 * CONDUCTIVITIES["pin"])
    return np.asarray(in_bush + in_pin)


def error_of_solution(path: Path, quality: dict[str, Any]) -> float:
    """The greatest error of quadratic elements on a mesh, as a share of the greatest temperature."""
    grid, element = from_meshio(meshio.read(path, file_format="gmsh")), skfem.ElementTetP2()
    whole = skfem.Basis(grid, element)
    parts = {name: skfem.Basis(grid, element, elements=name) for name in CONDUCTIVITIES}
    matrix = LOSS * mass.assemble(whole) + sum(k * laplace.assemble(parts[name]) for name, k in CONDUCTIVITIES.items())
    outer_wall = max(quality["patches"], key=lambda patch: patch["area"])["name"]
    held = whole.get_dofs(outer_wall).all()
    source = unit_load.assemble(parts["pin"])
    # The polygonal pin gives off as much heat as the round one.
    source *= np.pi * BORE**2 * HEIGHT / source.sum()
    found = skfem.solve(*skfem.condense(matrix, source, D=held))
    known = known_temperature(whole.doflocs.T)
    return float(np.abs(found - known).max() / known.max())


def matches(tetcham: Path, pin_radius: float, options: list[str]) -> bool:
    """Meshes a pin in the bush, and prints and judges the interface and the temperatures."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_ring(folder / "pin.stl", 0, pin_radius, PIN_SIDES)
        write_ring(folder / "bush.stl", BORE, OUTER, BUSH_SIDES)
        # scikit-fem finds regions only in version 4.1.
        outputs = ["-o", "a.msh", "--msh-version", "4.1", "--report", "a.json", "--quiet"]
        command = [str(tetcham.resolve()), "mesh", "pin.stl", "bush.stl", "--max-edge", "0.5", *outputs, *options]
        subprocess.run(command, cwd=folder, check=True, timeout=300)
        quality = json.loads((folder / "a.json").read_text())["quality"]
        error = error_of_solution(folder / "a.msh", quality)
    regions = sorted(region["name"] for region in quality["regions"])
    joined = float(sum(interface["area"] for interface in quality["interfaces"]) / (2 * np.pi * BORE * HEIGHT))
    print(f"radius {pin_radius} {' '.join(options)}: {regions}, {joined:.1%} joined, temperatures off by {error:.2%}")
    return regions == sorted(CONDUCTIVITIES) and abs(joined - 1) < ALLOWED_ERROR and error < ALLOWED_ERROR


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tetcham", type=Path, help="the program")
    tetcham = parser.parse_args().tetcham
    glue = ["--glue", str(GLUE)]
    glued = [(BORE, glue), (BORE, [*glue, "--tolerance", "0.002"]), (BORE - CLEARANCE, glue)]
    for pin_radius, options in glued:
        if not matches(tetcham, pin_radius, options):
            sys.exit("a glued pin does not give the known answer")
    if matches(tetcham, BORE - CLEARANCE, []):
        sys.exit("a loose pin gives the known answer, so this check proves nothing")


if __name__ == "__main__":
    main()
