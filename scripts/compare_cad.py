#!/usr/bin/env python3
"""Mesh a folder of STEP files with tetcham and with Gmsh, and print one table.

    pip install gmsh './python[step]'
    scripts/compare_cad.py FOLDER

Gmsh imprints the solids, and puts 12 elements around a circle, but none under a thousandth of the diagonal. It has two
threads, and its defaults otherwise. Both are timed as whole processes, and measured by `tetcham stats`. Ratios are
geometric means over the files that both mesh.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median


@dataclass
class Result:
    seconds: float
    tets: int
    poor: int
    min_dihedral: float


def run_gmsh(model: str, output: str) -> None:
    """Runs in a process of its own, because it may crash or hang."""
    import gmsh

    gmsh.initialize()
    gmsh.option.setNumber("General.NumThreads", 2)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 12)
    gmsh.model.occ.importShapes(model)
    if len(solids := gmsh.model.occ.getEntities(3)) > 1:
        gmsh.model.occ.fragment(solids, [])
    gmsh.model.occ.synchronize()
    # Without this it refines the tip of a cone without end.
    bounds = gmsh.model.getBoundingBox(-1, -1)
    gmsh.option.setNumber("Mesh.MeshSizeMin", math.dist(bounds[:3], bounds[3:]) / 1000)
    # Only what is in a physical group is written.
    gmsh.model.addPhysicalGroup(3, [tag for _, tag in gmsh.model.getEntities(3)])
    gmsh.model.mesh.generate(3)
    gmsh.write(output)


def measure(mesher: str, model: Path, tetcham: Path, limit: float) -> Result | None:
    with tempfile.TemporaryDirectory() as folder:
        output = f"{folder}/mesh.msh"
        commands = {
            "tetcham": [str(tetcham), "mesh", str(model), "-o", output],
            "Gmsh": [sys.executable, __file__, "--gmsh", str(model), output],
        }
        try:
            start = time.perf_counter()
            subprocess.run(commands[mesher], capture_output=True, timeout=limit, check=True)
            seconds = time.perf_counter() - start
            stats = subprocess.run([tetcham, "stats", output, "--json"], capture_output=True, check=True)
        except subprocess.SubprocessError:
            return None
    quality = json.loads(stats.stdout)["quality"]
    return Result(seconds, quality["tetrahedra"], quality["poor_tetrahedra"], quality["dihedral_angles"]["min"])


def table_row(mesher: str, results: dict[Path, Result], baseline: dict[Path, Result]) -> str:
    cells = [mesher, str(len(results)), str(sum(result.poor == 0 for result in results.values()))]
    if pairs := [(result, baseline[model]) for model, result in results.items() if model in baseline]:
        angles = [result.min_dihedral for result in results.values()]
        cells += [f"{median(angles):.1f}°", f"{min(angles):.2g}°"]
        cells.append(f"{geometric_mean(own.tets / other.tets for own, other in pairs):.2f}")
        cells.append(f"{geometric_mean(own.seconds / other.seconds for own, other in pairs):.2f}")
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    if sys.argv[1:2] == ["--gmsh"]:
        return run_gmsh(sys.argv[2], sys.argv[3])
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tetcham", type=Path, default=Path(__file__).parent.parent / "target/release/tetcham")
    parser.add_argument("--limit", type=float, default=150, help="seconds for one file")
    arguments = parser.parse_args()
    models = sorted(path for path in arguments.folder.iterdir() if path.suffix.lower() in (".step", ".stp"))
    results: dict[str, dict[Path, Result]] = {"tetcham": {}, "Gmsh": {}}
    for model in models:
        for mesher, meshed in results.items():
            result = measure(mesher, model, arguments.tetcham, arguments.limit)
            print(model.name, mesher, result or "no mesh", sep="\t", file=sys.stderr)
            if result:
                meshed[model] = result
    print(f"| Mesher | Meshed, of {len(models)} | Sound | Least dihedral | The least of all | Tetrahedra | Time |")
    print("|---" * 7 + "|")
    for mesher, meshed in results.items():
        print(table_row(mesher, meshed, results["Gmsh"]))


if __name__ == "__main__":
    main()
