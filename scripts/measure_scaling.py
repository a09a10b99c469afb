#!/usr/bin/env python3
"""Print how time and memory grow with the elements and with the input triangles. Needs NumPy, and Linux."""

import argparse
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
WITHIN = ["--tolerance", "0.1%"]


def write_ring(path: Path, triangles: int) -> None:
    """A bumpy torus, triangulated as evenly as a scan."""
    around = int((triangles / 6) ** 0.5)
    steps = np.stack(np.meshgrid(np.arange(3 * around), np.arange(around), indexing="ij"), axis=-1).reshape(-1, 1, 2)
    cells = (steps + np.array([[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]])) % [3 * around, around]
    u, v = (cells * (2 * np.pi / np.array([3 * around, around]))).reshape(-1, 2).T
    tube = 1 + 0.1 * np.sin(5 * u) * np.cos(3 * v)
    corners = np.stack(
        [(3 + tube * np.cos(v)) * np.cos(u), (3 + tube * np.cos(v)) * np.sin(u), tube * np.sin(v)], axis=-1
    )
    records = np.zeros(len(corners) // 3, dtype=[("normal", "<f4", 3), ("corners", "<f4", 9), ("spare", "<u2")])
    records["corners"] = corners.reshape(-1, 9)
    path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())


def run(tetcham: Path, name: str, arguments: list[str], folder: Path, triangles: int | None = None) -> None:
    """Prints a row. Its last two figures are for each of `triangles` if that is given, and else for each element."""
    start = time.perf_counter()
    command = [str(tetcham), "mesh", *arguments, "--threads", "2", "-o", str(folder / "mesh.vtu")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        summary = process.stdout.read() if process.stdout else ""
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - start
    if not (found := re.search(r"(\d+) tetrahedra", summary)):
        raise SystemExit(f"{name}: no mesh")
    tets = int(found[1])
    count = triangles or tets
    print(
        f"| {name} | {tets:,} | {seconds:.1f} | {1e6 * seconds / count:.1f} | {1024 * usage.ru_maxrss / count:.0f} |",
        flush=True,
    )


def compare_local_change(tetcham: Path, bracket: str, folder: Path) -> str:
    """Halves the size in a ball that has 1 % of the tetrahedra. The times are the least of three, without the files."""

    def summary(*arguments: str) -> tuple[float, str]:
        said = subprocess.run([tetcham, *arguments], cwd=folder, capture_output=True, text=True, check=True).stdout
        stages = re.findall(r"(\w+) (\d+\.\d+)", said[said.rindex("\nseconds") :])
        return sum(float(seconds) for stage, seconds in stages if stage not in ("read", "write")), said

    summary("mesh", bracket, "--max-edge", "0.77", "-o", "given.vtu")
    sizes = ["--max-edge", "0.77", "--size-sphere", "10,15,3,2.5,0.385", "-o", "mesh.vtu"]
    turns = [(summary("remesh", "given.vtu", *sizes), summary("mesh", bracket, *sizes)) for _ in range(3)]
    (local, said), (anew, _) = map(min, zip(*turns, strict=True))
    given, unchanged = map(int, re.findall(r"(\d+) tetrahedra", said)[:2])
    return f"Refining {1 - unchanged / given:.1%} of {given:,} takes {local:.2f} s, {local / anew:.0%} of meshing anew."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tetcham", type=Path, default=ROOT / "target/release/tetcham")
    parser.add_argument("--largest", action="store_true", help="also 50 million tetrahedra, which take 8 GB")
    arguments = parser.parse_args()
    tetcham = arguments.tetcham.resolve()
    print("| Run | Tetrahedra | Seconds | µs each | Peak bytes each |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder, bracket = Path(name), str(ROOT / "datasets/bracket.stl")
        for edge in ("0.77", "0.36"):
            sized = [bracket, "--max-edge", edge]
            run(tetcham, f"Bracket, `--max-edge {edge}`", sized, folder)
            run(tetcham, "The same, `--tolerance 0.1%`", [*sized, *WITHIN], folder)
        if arguments.largest:
            run(
                tetcham, "Bracket, `--max-edge 0.21`", [bracket, "--max-edge", "0.21", "--max-tets", "80000000"], folder
            )
        for triangles in (100_000, 1_000_000):
            write_ring(folder / "ring.stl", triangles)
            ring = [str(folder / "ring.stl")]
            run(tetcham, f"Ring of {triangles:,} triangles", ring, folder)
            run(tetcham, "The same, `--tolerance 0.1%`, for each triangle", [*ring, *WITHIN], folder, triangles)
        print(compare_local_change(tetcham, bracket, folder))


if __name__ == "__main__":
    main()
