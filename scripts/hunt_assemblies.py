#!/usr/bin/env python3
"""Hunt for wrong assemblies: mesh random ones whose volumes and contacts are known. Needs NumPy.

A seed decides the assembly, how it is turned and rounded, and the options. Each body must become one region with its
own volume, each contact an interface, and no void, crack or sliver may be left. The inputs that fail are kept, each
with its command. The exit code is 1 if there were any.
"""

import argparse
import json
import os
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from assembly_models import KINDS, Assembly
from hunt import ROOT, Failure, read_medit, run
from hunt_checks import OUTWARD_FACES, Mesh, area, euler_characteristic, pair_faces, volumes
from hunt_models import Points, pick
from numpy.random import Generator

OPTIONS = ["", "", "--tolerance 0.1%", "--tolerance 0.1%", "--max-edge 10%"]
# Binary STL, and text with seven and with six digits.
FORMATS = ["f32", "f32", ".6e", "g"]
# In degrees.
SLIVER = 1.0
# The faceting of a curved contact changes its area by less than this share.
AREA_ERROR = 0.03


def placed(random: Generator, bodies: list[Points]) -> list[Points]:
    """As they are, or turned and shifted together."""
    if random.random() < 1 / 3:
        return bodies
    rotation = np.linalg.qr(random.normal(size=(3, 3)))[0]
    shift = random.uniform(-10, 10, 3)
    return [body @ (rotation * np.sign(np.linalg.det(rotation))) + shift for body in bodies]


def write_stl(path: Path, triangles: Points, digits: str) -> None:
    if digits == "f32":
        records = np.zeros(len(triangles), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
        records["corners"] = triangles
        path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
        return
    lines = ["solid"]
    for corners in triangles.tolist():
        vertices = [f"vertex {x:{digits}} {y:{digits}} {z:{digits}}" for x, y, z in corners]
        lines += ["facet normal 0 0 0", "outer loop", *vertices, "endloop", "endfacet"]
    path.write_text("\n".join([*lines, "endsolid", ""]))


def faults(assembly: Assembly, mesh: Mesh, tags: dict[str, int], tolerance: float) -> Iterator[str]:
    sizes = volumes(mesh.points[mesh.tetrahedra])
    if not ((sizes > 0).all() and pair_faces(mesh)[1]):
        yield "the mesh is not valid"
    found = {name: float(sizes[mesh.regions == tag].sum()) for name, tag in tags.items()}
    expected = list(zip(assembly.volumes(), map(area, assembly.bodies), strict=True))
    names = [f"part{index}" for index in range(len(expected))]
    if assembly.pieces:
        # No cell has a name of its own, so they are matched by size.
        names, expected = sorted(found, key=found.__getitem__), sorted(expected)
    if len(found) != len(expected) or set(found) != set(names):
        yield f"the regions are {', '.join(found)}"
        return
    for name, (right, surface_area) in zip(names, expected, strict=True):
        if abs(found[name] - right) > 1e-4 * right + (assembly.glue + tolerance) * surface_area / 2:
            yield f"{name} has a volume of {found[name]}, and not {right}"

    faces = np.sort(mesh.tetrahedra[:, OUTWARD_FACES].reshape(-1, 3))
    distinct, uses = np.unique(faces, axis=0, return_counts=True)
    outer = mesh.points[distinct[uses == 1]]
    if (characteristic := euler_characteristic(outer)) != 2:
        yield f"the boundary has the Euler characteristic {characteristic}"
    contact_area = area(mesh.points[mesh.listed]) - area(outer)
    if abs(contact_area / assembly.contact_area - 1) > AREA_ERROR:
        yield f"the interfaces have an area of {contact_area}, and not {assembly.contact_area}"


def mesh_and_check(program: Path, assembly: Assembly, arguments: list[str], folder: Path) -> float:
    """Returns the least dihedral angle."""
    result, report_file = folder / "result.mesh", folder / "report.json"
    run(program, "mesh", *arguments, "--quiet", "--threads", "1", "-o", result, "--report", report_file)
    report = json.loads(report_file.read_text())
    tags = {region["name"]: region["tag"] for region in report["quality"]["regions"]}
    found = list(faults(assembly, read_medit(result), tags, report.get("remeshing", {}).get("tolerance", 0)))
    least_angle: float = report["quality"]["dihedral_angles"]["min"]
    if least_angle < SLIVER:
        found.append(f"a dihedral angle is {least_angle:.2g}°")
    if found:
        raise Failure("; ".join(found))
    return least_angle


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed (default: 0)")
    parser.add_argument("--count", type=int, default=200, help="how many seeds (default: 200)")
    parser.add_argument("--keep", type=Path, default=ROOT / "target/hunt", help="the folder for the inputs that fail")
    parser.add_argument("--tetcham", type=Path, default=os.environ.get("TETCHAM", ROOT / "target/release/tetcham"))
    arguments = parser.parse_args()

    angles = []
    for seed in range(arguments.first, arguments.first + arguments.count):
        random = np.random.default_rng(seed)
        assembly, digits, options = pick(random, KINDS)(random), pick(random, FORMATS), pick(random, OPTIONS).split()
        options += ["--glue", f"{assembly.glue:.3g}"] if assembly.glue else []
        with tempfile.TemporaryDirectory() as scratch:
            parts = placed(random, assembly.pieces or assembly.bodies)
            files = [Path(scratch) / f"part{index}.stl" for index in range(len(parts))]
            for file, part in zip(files, parts, strict=True):
                write_stl(file, part, digits)
            try:
                command = [*map(str, files), *options]
                angles.append(mesh_and_check(arguments.tetcham.resolve(), assembly, command, Path(scratch)))
            except Failure as failure:
                kept = shutil.copytree(scratch, arguments.keep / f"assembly_{seed}", dirs_exist_ok=True)
                command = ["tetcham", "mesh", *(str(kept / file.name) for file in files), *options]
                print(f"seed {seed} ({assembly.kind}, {digits}): {failure}")
                print(f"  TETCHAM_FAIL_ON_BUG=1 {shlex.join(command)}", flush=True)
    print(f"{len(angles)} right, {arguments.count - len(angles)} failed")
    if angles:
        print(f"least dihedral angle of those that are right: {min(angles):.1f}°, median {np.median(angles):.1f}°")
    return int(len(angles) < arguments.count)


if __name__ == "__main__":
    sys.exit(main())
