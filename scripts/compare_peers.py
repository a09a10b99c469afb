#!/usr/bin/env python3
"""Mesh a folder of models with tetcham and its peers, and print one table.

    pip install numpy meshio trimesh pillow libigl tetgen delmesher pytetwild pyvista
    scripts/compare_peers.py FOLDER [--meshers tetgen tetcham "tetcham --tolerance 1%"]

Every mesh is measured and checked against its surface by `tetcham stats`. tetcham is timed as a whole process; a peer
is timed on its meshing call alone. Ratios are to the first mesher, over the models that both mesh.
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

PEERS = ["tetgen", "tetgen -Y", "delmesher", "ftetwild"]
# Each of tetcham's modes, and the peer that it answers to.
RIVALS = {
    "tetcham": "tetgen",
    "tetcham --tolerance 0.1%": "ftetwild",
    "tetcham --no-improve": "delmesher",
    "tetcham --keep-surface": "tetgen -Y",
}
TIMES = "\N{MULTIPLICATION SIGN}"
MESHERS = [mesher for own, peer in RIVALS.items() for mesher in (peer, own)]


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
    elif peer == "ftetwild":
        import pytetwild

        start = time.perf_counter()
        points, tets = pytetwild.tetrahedralize(
            vertices, triangles.astype(np.int32), epsilon=1e-3, edge_length_fac=0.05
        )
        if np.linalg.det(points[tets[0, 1:]] - points[tets[0, 0]]) < 0:
            tets = tets[:, [1, 0, 2, 3]]
    else:
        import delmesher

        start = time.perf_counter()
        result = delmesher.tetrahedralize(vertices, triangles, lfs_exponent=4, sliver_removal=True)
        points, tets = result.vertices, result.tetrahedra[:, [1, 0, 2, 3]]
    seconds = time.perf_counter() - start
    is_inside = np.abs(igl.winding_number(vertices, triangles, points[tets].mean(axis=1))) > 0.5
    # fTetWild has dropped the outside itself, and its boundary is not the surface.
    inside = tets if peer == "ftetwild" else tets[is_inside]
    used, renumbered = np.unique(inside, return_inverse=True)
    meshio.write_points_cells(output, points[used], [("tetra", renumbered.reshape(-1, 4))])
    print(f"\n{seconds}")


def tolerance_of(mesher: str) -> str | None:
    words = mesher.split()
    if "--tolerance" in words:
        return words[words.index("--tolerance") + 1]
    return "0.1%" if mesher == "ftetwild" else None


def measure(mesher: str, model: Path, tetcham: str, limit: float) -> Result | None:
    with tempfile.TemporaryDirectory() as folder:
        output = f"{folder}/mesh.vtu"
        if mesher in PEERS:
            command = [sys.executable, __file__, "--peer", mesher, str(model), output]
        else:
            command = [tetcham, "mesh", str(model), "-o", output, *mesher.split()[1:]]
        try:
            start = time.perf_counter()
            said = subprocess.run(command, capture_output=True, timeout=limit, check=True, cwd=folder).stdout
            seconds = float(said.split()[-1]) if mesher in PEERS else time.perf_counter() - start
            check = [tetcham, "stats", output, "--surface", str(model), "--json"]
            if tolerance := tolerance_of(mesher):
                check += ["--remeshed", tolerance]
            stats = json.loads(subprocess.run(check, capture_output=True, check=True).stdout)
        except subprocess.SubprocessError:
            return None
    quality, angles = stats["quality"], stats["quality"]["dihedral_angles"]
    faultless = stats["valid"] and stats["conforming"]
    return Result(seconds, faultless, quality["tetrahedra"], quality["poor_percent"], angles["mean_min"], angles["min"])


def table_row(mesher: str, results: dict[Path, Result], baseline: dict[Path, Result]) -> str:
    meshes = results.values()
    cells = [mesher, str(len(meshes)), str(sum(mesh.faultless for mesh in meshes))]
    if meshes:
        cells.append(str(sum(mesh.poor_percent == 0 for mesh in meshes)))
        cells.append(f"{median(mesh.poor_percent for mesh in meshes):.2f} %")
        cells.append(f"{median(mesh.mean_min_dihedral for mesh in meshes):.1f}°")
        cells.append(f"{median(mesh.min_dihedral for mesh in meshes):.3g}°")
        cells.append(f"{max(mesh.seconds for mesh in meshes):.1f} s")
    if pairs := [(result, baseline[model]) for model, result in results.items() if model in baseline]:
        cells.append(f"{geometric_mean(own.tets / other.tets for own, other in pairs):.2f}{TIMES}")
        cells.append(f"{geometric_mean(own.seconds / other.seconds for own, other in pairs):.2f}{TIMES}")
    return "| " + " | ".join(cells) + " |"


def losses_row(mesher: str, results: dict[Path, Result], rival: dict[Path, Result]) -> str:
    """On how many models tetcham does worse than its rival, and by how much at most."""
    pairs = [(results[model], other) for model, other in rival.items() if model in results]

    def losses(ratios: list[float]) -> str:
        count = sum(ratio > 1 for ratio in ratios)
        return f"{count}, by up to {max(ratios):.1f}{TIMES}" if count else "0"

    times = [own.seconds / other.seconds for own, other in pairs]
    cells = [
        f"{mesher}, against {RIVALS[mesher]}",
        str(sum(own.min_dihedral < other.min_dihedral for own, other in pairs)),
        losses([own.tets / other.tets for own, other in pairs]),
        losses(times),
        f"{1 / geometric_mean(times):.1f}{TIMES}" if times else "",
    ]
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    if sys.argv[1:2] == ["--peer"]:
        return run_peer(sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4]))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--meshers", nargs="+", default=MESHERS, help=f"of {PEERS}, or tetcham with options")
    parser.add_argument("--tetcham", type=Path, default=Path(__file__).parent.parent / "target/release/tetcham")
    parser.add_argument("--limit", type=float, default=120, help="seconds for one model")
    arguments = parser.parse_args()
    if unknown := [mesher for mesher in arguments.meshers if mesher not in PEERS and mesher.split()[:1] != ["tetcham"]]:
        parser.error(f"no such mesher: {unknown[0]}")
    suffixes = (".stl", ".obj", ".off", ".ply")
    models = sorted(path.resolve() for path in arguments.folder.iterdir() if path.suffix.lower() in suffixes)
    results: dict[str, dict[Path, Result]] = {mesher: {} for mesher in arguments.meshers}
    for model in models:
        for mesher, meshed in results.items():
            result = measure(mesher, model, str(arguments.tetcham.resolve()), arguments.limit)
            print(model.name, mesher, result or "no mesh", sep="\t", file=sys.stderr)
            if result:
                meshed[model] = result
    quality = "Sound | Poor | Mean least dihedral | Least dihedral"
    print(f"| Mesher | Meshed, of {len(models)} | Faultless | {quality} | Slowest | Tetrahedra | Time |")
    print("|---" * 10 + "|")
    for mesher, meshed in results.items():
        print(table_row(mesher, meshed, results[arguments.meshers[0]]))
    if contests := [(own, peer) for own, peer in RIVALS.items() if own in results and peer in results]:
        print("\n| Models with | A smaller least angle | More tetrahedra | A longer time | Mean speed-up |")
        print("|---" * 5 + "|")
        for own, peer in contests:
            print(losses_row(own, results[own], results[peer]))


if __name__ == "__main__":
    main()
