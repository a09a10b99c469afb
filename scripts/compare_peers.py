#!/usr/bin/env python3
"""Mesh a folder of models with tetcham and its peers, and print one table.

    pip install numpy meshio trimesh pillow libigl tetgen delmesher
    scripts/compare_peers.py FOLDER [--meshers tetcham tetgen]

Every mesh is measured and checked against its surface by `tetcham stats`. tetcham is timed as a whole process; a peer
is timed on its meshing call alone. Ratios are geometric means over the models that both that mesher and TetGen mesh.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

OWN_OPTIONS = {"tetcham": [], "tetcham --no-improve": ["--no-improve"], "tetcham --keep-surface": ["--keep-surface"]}
PEERS = ["tetgen", "tetgen -Y", "delmesher"]


@dataclass
class Result:
    seconds: float
    faultless: bool
    tets: int
    poor_percent: float
    mean_min_dihedral: float
    min_dihedral: float


def run_peer(peer: str, model: Path, output: Path) -> None:
    """Runs in a process of its own, because a peer may crash or hang. Prints the seconds last."""
    import igl
    import meshio
    import numpy as np
    import trimesh

    soup = np.asarray(trimesh.load_mesh(model, process=False).triangles).reshape(-1, 3)
    vertices, corners = np.unique(soup + 0.0, axis=0, return_inverse=True)
    triangles = corners.reshape(-1, 3)
    if peer.startswith("tetgen"):
        import tetgen

        mesher = tetgen.TetGen(vertices, triangles.astype(np.int32))
        start = time.perf_counter()
        points, tets = mesher.tetrahedralize(switches="pq2YQ" if peer == "tetgen -Y" else "pq2Q")[:2]
    else:
        import delmesher

        start = time.perf_counter()
        result = delmesher.tetrahedralize(vertices, triangles, lfs_exponent=4, sliver_removal=True)
        points, tets = result.vertices, result.tetrahedra[:, [1, 0, 2, 3]]
    seconds = time.perf_counter() - start
    inside = tets[np.abs(igl.winding_number(vertices, triangles, points[tets].mean(axis=1))) > 0.5]
    used, renumbered = np.unique(inside, return_inverse=True)
    meshio.write_points_cells(output, points[used], [("tetra", renumbered.reshape(-1, 4))])
    print(f"\n{seconds}")


def measure(mesher: str, model: Path, tetcham: str, limit: float) -> Result | None:
    with tempfile.TemporaryDirectory() as folder:
        output = f"{folder}/mesh.vtu"
        if mesher in PEERS:
            command = [sys.executable, __file__, "--peer", mesher, str(model), output]
        else:
            command = [tetcham, "mesh", str(model), "-o", output, *OWN_OPTIONS[mesher]]
        try:
            start = time.perf_counter()
            said = subprocess.run(command, capture_output=True, timeout=limit, check=True, cwd=folder).stdout
            seconds = float(said.split()[-1]) if mesher in PEERS else time.perf_counter() - start
            check = [tetcham, "stats", output, "--surface", str(model), "--json"]
            stats = json.loads(subprocess.run(check, capture_output=True, check=True).stdout)
        except subprocess.SubprocessError:
            return None
    quality, angles = stats["quality"], stats["quality"]["dihedral_angles"]
    faultless = stats["valid"] and stats["conforming"]
    return Result(seconds, faultless, quality["tetrahedra"], quality["poor_percent"], angles["mean_min"], angles["min"])


def table_row(mesher: str, results: dict[Path, Result], baseline: dict[Path, Result]) -> str:
    cells = [mesher, str(len(results)), str(sum(result.faultless for result in results.values()))]
    if results:
        cells.append(f"{median(result.poor_percent for result in results.values()):.2f} %")
        cells.append(f"{median(result.mean_min_dihedral for result in results.values()):.1f}°")
        cells.append(f"{median(result.min_dihedral for result in results.values()):.2g}°")
    if pairs := [(result, baseline[model]) for model, result in results.items() if model in baseline]:
        cells.append(f"{geometric_mean(own.tets / other.tets for own, other in pairs):.2f}")
        cells.append(f"{geometric_mean(own.seconds / other.seconds for own, other in pairs):.2f}")
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    if sys.argv[1:2] == ["--peer"]:
        return run_peer(sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4]))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--meshers", nargs="+", choices=[*OWN_OPTIONS, *PEERS], default=[*OWN_OPTIONS, *PEERS])
    parser.add_argument("--tetcham", type=Path, default=Path(__file__).parent.parent / "target/release/tetcham")
    parser.add_argument("--limit", type=float, default=120, help="seconds for one model")
    arguments = parser.parse_args()
    models = sorted(
        path.resolve() for path in arguments.folder.iterdir() if path.suffix.lower() in (".stl", ".obj", ".off")
    )
    results: dict[str, dict[Path, Result]] = {mesher: {} for mesher in arguments.meshers}
    for model in models:
        for mesher, meshed in results.items():
            result = measure(mesher, model, str(arguments.tetcham.resolve()), arguments.limit)
            print(model.name, mesher, result or "no mesh", sep="\t", file=sys.stderr)
            if result:
                meshed[model] = result
    quality = "Poor | Mean least dihedral | Least dihedral"
    print(f"| Mesher | Meshed, of {len(models)} | Faultless | {quality} | Tetrahedra | Time |")
    print("|---" * 8 + "|")
    for mesher, meshed in results.items():
        print(table_row(mesher, meshed, results.get("tetgen", {})))
    if (own := results.get("tetcham --keep-surface")) and (other := results.get("tetgen -Y")):
        wins = sum(model in own and own[model].min_dihedral >= peer.min_dihedral for model, peer in other.items())
        print(f"\nWith the surface kept, tetcham's least dihedral angle is no worse on {wins} of {len(other)}.")


if __name__ == "__main__":
    main()
