#!/usr/bin/env python3
"""Give TetGen's meshes of a folder of models to `tetcham remesh` and to Mmg, and print one table.

    pip install numpy meshio trimesh pillow libigl tetgen mmgpy
    scripts/compare_remeshers.py FOLDER

Mmg runs with -optim, which keeps the sizes: once with -nosurf, and once with -hausd at 0.1 % of the diagonal. tetcham
is timed as a whole process, and Mmg on its call, which reads and writes the same files. Ratios are geometric means.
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

import meshio

SCRIPTS = Path(__file__).parent
GIVEN = "TetGen's mesh"
OWN_OPTIONS = {"tetcham": [], "tetcham --tolerance 0.1%": ["--tolerance", "0.1%"]}
PEERS = ["Mmg -nosurf", "Mmg -hausd 0.1%"]


@dataclass
class Result:
    seconds: float
    valid: bool
    tets: int
    poor: int
    min_dihedral: float


def run_mmg(peer: str, given: str, output: str) -> None:
    """Runs in a process of its own, because a peer may crash or hang. Prints the seconds last."""
    import mmgpy

    points = meshio.read(given).points
    diagonal = math.dist(points.min(axis=0), points.max(axis=0))
    surface = {"nosurf": 1} if peer == PEERS[0] else {"hausd": diagonal / 1000}
    start = time.perf_counter()
    if not mmgpy.mmg3d.remesh(given, output, options={"optim": 1, "verbose": -1, **surface}):
        sys.exit(1)
    print(f"\n{time.perf_counter() - start}")


def measure(mesh: Path, seconds: float, tetcham: str) -> Result:
    stats = json.loads(subprocess.run([tetcham, "stats", mesh, "--json"], capture_output=True, check=True).stdout)
    quality = stats["quality"]
    counts = quality["tetrahedra"], quality["poor_tetrahedra"]
    return Result(seconds, stats["valid"], *counts, quality["dihedral_angles"]["min"])


def remesh(remesher: str, given: Path, tetcham: str, limit: float) -> Result | None:
    output = given.with_stem("new")
    if remesher in PEERS:
        command = [sys.executable, __file__, "--peer", remesher, str(given), str(output)]
    else:
        command = [tetcham, "remesh", str(given), "-o", str(output), *OWN_OPTIONS[remesher]]
    try:
        start = time.perf_counter()
        said = subprocess.run(command, capture_output=True, timeout=limit, check=True).stdout
        return measure(output, float(said.split()[-1]) if remesher in PEERS else time.perf_counter() - start, tetcham)
    except subprocess.SubprocessError:
        return None


def tetgen_mesh(model: Path, folder: Path) -> Path:
    given = folder / "given.mesh"
    command = [sys.executable, str(SCRIPTS / "compare_peers.py"), "--peer", "tetgen", str(model), str(given)]
    subprocess.run(command, capture_output=True, check=True, cwd=folder)
    return given


def table_row(remesher: str, results: dict[str, dict[Path, Result]]) -> str:
    own, given, first = results[remesher], results[GIVEN], results["tetcham"]
    valid = {model: result for model, result in own.items() if result.valid}
    if not valid:
        return f"| {remesher} | 0 |"
    shares = {model: 100 * result.poor / result.tets for model, result in valid.items()}
    quartered = sum(4 * share <= 100 * given[model].poor / given[model].tets for model, share in shares.items())
    times = [result.seconds / first[model].seconds for model, result in valid.items() if model in first]
    cells = [
        remesher,
        str(len(valid)),
        f"{median(shares.values()):.2f} %",
        f"{sum(shares.values()) / len(shares):.2f} %",
        "" if remesher == GIVEN else str(quartered),
        f"{median(result.min_dihedral for result in valid.values()):.1f}°",
        f"{geometric_mean(result.tets / given[model].tets for model, result in valid.items()):.2f}",
        "" if remesher == GIVEN else f"{geometric_mean(times):.1f}",
    ]
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    if sys.argv[1:2] == ["--peer"]:
        return run_mmg(*sys.argv[2:])
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tetcham", type=Path, default=SCRIPTS.parent / "target/release/tetcham")
    parser.add_argument("--limit", type=float, default=120, help="seconds for one model")
    arguments = parser.parse_args()
    tetcham = str(arguments.tetcham.resolve())
    models = [path for path in sorted(arguments.folder.iterdir()) if path.suffix.lower() in (".stl", ".obj", ".off")]
    results: dict[str, dict[Path, Result]] = {name: {} for name in [GIVEN, *OWN_OPTIONS, *PEERS]}
    for model in models:
        with tempfile.TemporaryDirectory() as folder:
            given = tetgen_mesh(model.resolve(), Path(folder))
            for name, found in results.items():
                result = measure(given, 1, tetcham) if name == GIVEN else remesh(name, given, tetcham, arguments.limit)
                print(model.name, name, result or "no mesh", sep="\t", file=sys.stderr)
                if result:
                    found[model] = result
    poor = "Poor | Poor, mean | With a quarter or less"
    print(f"| Mesh | Valid, of {len(models)} | {poor} | Least dihedral | Tetrahedra | Time |\n" + "|---" * 8 + "|")
    print("\n".join(table_row(name, results) for name in results))


if __name__ == "__main__":
    main()
