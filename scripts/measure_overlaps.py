#!/usr/bin/env python3
"""Print what repairing overlapping copies of a part costs, beside how many intersections they have. Needs Linux."""

import argparse
import json
import math
import os
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COUNTS = (1, 10, 100)
# How far each copy is from the one before, along the part. In a row it overlaps its two neighbours, in a pile twenty.
SPACINGS = {"In a row": 0.6, "In a pile": 0.1}

Point = list[float]


def read_part(tetcham: Path, part: Path, folder: Path) -> tuple[list[Point], list[list[int]]]:
    subprocess.run([tetcham, "inspect", part, "--repaired", folder / "part.obj"], check=True, capture_output=True)
    rows = [line.split() for line in (folder / "part.obj").read_text().splitlines() if line]
    points = [[float(word) for word in row[1:]] for row in rows if row[0] == "v"]
    return points, [[int(word) for word in row[1:]] for row in rows if row[0] == "f"]


def write_copies(path: Path, points: list[Point], faces: list[list[int]], count: int, spacing: float) -> None:
    """Each is turned about x and shifted a little across it, so that no two have a face in one plane."""
    length = max(x for x, _, _ in points) - min(x for x, _, _ in points)
    lines = []
    for copy in range(count):
        cosine, sine = math.cos(0.3 * math.sin(copy)), math.sin(0.3 * math.sin(copy))
        along, across = copy * spacing * length, 0.02 * length * math.sin(2.3 * copy)
        lines += [f"v {x + along} {y * cosine - z * sine + across} {y * sine + z * cosine}" for x, y, z in points]
        lines += ["f " + " ".join(str(corner + copy * len(points)) for corner in face) for face in faces]
    path.write_text("\n".join(lines) + "\n")


def measure(tetcham: Path, model: Path) -> list[str]:
    command = [str(tetcham), "inspect", str(model), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        printed = process.stdout.read() if process.stdout else b""
        usage = os.wait4(process.pid, 0)[2]
    found = json.loads(printed)
    if found["problem"]:
        raise SystemExit(found["problem"])
    removed = sum(repair["count"] for repair in found["repairs"] if repair["kind"] == "triangle_removed")
    seconds = usage.ru_utime + usage.ru_stime
    return [f"{found['triangles']:,}", f"{removed:,}", f"{seconds:.2f}", f"{usage.ru_maxrss / 1024:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", type=Path, nargs="?", default=ROOT / "datasets/bracket.stl")
    parser.add_argument("--tetcham", type=Path, default=ROOT / "target/release/tetcham")
    given = parser.parse_args()
    print("| Copies | | Triangles | Inner pieces cut off | Processor seconds | Peak MB |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        points, faces = read_part(given.tetcham, given.part, Path(name))
        model = Path(name, "copies.obj")
        for layout, spacing in SPACINGS.items():
            for count in COUNTS:
                write_copies(model, points, faces, count, spacing)
                print(f"| {count} | {layout} | {' | '.join(measure(given.tetcham, model))} |", flush=True)


if __name__ == "__main__":
    main()
