#!/usr/bin/env python3
"""Hunt for wrong meshes: mesh small random models, and check each result independently. Needs NumPy.

A seed decides the model and the options. A wrong mesh, an error, a bug that would be rescued, and a run that takes
too long all count as failures. Their inputs are kept, each with its command. The exit code is 1 if there were any.
A model with a feature as fine as rounding may be refused with exit code 4. It is kept too, but is no failure.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from hunt_checks import Mesh, mesh_faults, surface_faults
from hunt_models import Model, Points, generate, pick

ROOT = Path(__file__).resolve().parent.parent
# Nearly all models take a small part of a second.
MOST_SECONDS = 60
# As a share of the largest coordinate.
AS_FINE_AS_ROUNDING = 1e-14
OPTIONS = [
    *[""] * 6,
    "--no-improve --min-feature 2%",
    "--no-improve --max-tets 30000",
    "--no-refine",
    "--max-edge 20%",
    "--min-dihedral 15 --max-tets 5000",
]
TOLERANCES = ["0.1%", "0.5%", "3%"]


class Failure(Exception):
    pass


class Limit(Failure):
    """Exit code 4."""


class Refusal(Exception):
    """A limit on a model with a feature as fine as rounding, which docs/guarantees.md allows."""


def write_off(path: Path, model: Model) -> None:
    lines = ["OFF", f"{len(model.points)} {len(model.triangles)} 0"]
    lines += [f"{x!r} {y!r} {z!r}" for x, y, z in model.points.tolist()]
    lines += [f"3 {a} {b} {c}" for a, b, c in model.triangles.tolist()]
    path.write_text("\n".join(lines) + "\n")


def read_off(path: Path) -> Points:
    """The corners of each triangle."""
    words = path.read_text().split()
    end = 4 + 3 * int(words[1])
    points = np.array(words[4:end], dtype=np.float64).reshape(-1, 3)
    return points[np.array(words[end:], dtype=np.int64).reshape(-1, 4)[:, 1:]]


def read_medit(path: Path) -> Mesh:
    words = path.read_text().split()

    def section(name: str, columns: int) -> Points:
        start = words.index(name) + 2
        return np.array(words[start : start + columns * int(words[start - 1])], dtype=np.float64).reshape(-1, columns)

    triangles, tetrahedra = section("Triangles", 4).astype(np.int64), section("Tetrahedra", 5).astype(np.int64)
    return Mesh(section("Vertices", 4)[:, :3], tetrahedra[:, :4] - 1, tetrahedra[:, 4], triangles[:, :3] - 1)


def run(*command: str | Path) -> str:
    environment = os.environ | {"TETCHAM_FAIL_ON_BUG": "1"}
    try:
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise Failure(f"no result in {MOST_SECONDS} s") from None
    if done.returncode != 0:
        kind = Limit if done.returncode == 4 else Failure
        raise kind(f"exit {done.returncode}: {' '.join(done.stderr.splitlines()[-3:])}")
    return done.stdout


def mesh_and_check(program: Path, model: Model, options: list[str], folder: Path) -> None:
    source, repaired, result = folder / "model.off", folder / "repaired.off", folder / "model.mesh"
    write_off(source, model)
    inspection = json.loads(run(program, "inspect", source, "--json", "--repaired", repaired))
    surface = read_off(repaired)
    try:
        run(program, "mesh", source, "--quiet", "--threads", "1", "-o", result, *options)
    except Limit as limit:
        if inspection["smallest_feature"]["value"] < AS_FINE_AS_ROUNDING * np.abs(surface).max():
            raise Refusal(f"refused, with {limit}") from None
        raise

    found = list(surface_faults(surface, model.points[model.triangles], is_repaired=bool(inspection["defects"])))
    percent = float(options[-1].rstrip("%")) if "--tolerance" in options else 0
    diagonal = float(np.linalg.norm(np.ptp(model.points, axis=0)))
    found += mesh_faults(read_medit(result), surface, percent / 100 * diagonal)
    if found:
        raise Failure(f"WRONG MESH: {'; '.join(found)}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed (default: 0)")
    parser.add_argument("--count", type=int, default=2000, help="how many seeds (default: 2000)")
    parser.add_argument("--remesh", action="store_true", help="also give each model a --tolerance")
    parser.add_argument("--keep", type=Path, default=ROOT / "target/hunt", help="the folder for the inputs that fail")
    parser.add_argument("--tetcham", type=Path, default=os.environ.get("TETCHAM", ROOT / "target/release/tetcham"))
    arguments = parser.parse_args()

    failures = refusals = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first, arguments.first + arguments.count):
            random = np.random.default_rng(seed)
            model, options = generate(random), pick(random, OPTIONS).split()
            if arguments.remesh:
                options += ["--tolerance", pick(random, TOLERANCES)]
            try:
                mesh_and_check(arguments.tetcham.resolve(), model, options, Path(folder))
            except (Failure, Refusal) as failure:
                failures += isinstance(failure, Failure)
                refusals += isinstance(failure, Refusal)
                arguments.keep.mkdir(parents=True, exist_ok=True)
                kept = arguments.keep / f"{seed}.off"
                write_off(kept, model)
                print(f"seed {seed} ({', '.join(model.steps)}): {failure}")
                print(f"  TETCHAM_FAIL_ON_BUG=1 {shlex.join(['tetcham', 'mesh', str(kept), *options])}", flush=True)
    print(f"{arguments.count - failures - refusals} right, {refusals} refused, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
