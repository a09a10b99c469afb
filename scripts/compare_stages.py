#!/usr/bin/env python3
"""Mesh a set of models with each stage turned off or made finer, and print one table.

    scripts/compare_stages.py MODEL_OR_FOLDER...

Each row is one `tetcham batch`. Only the models that every row meshes are compared. Angles and shares are medians over
them, and tetrahedra and seconds are geometric means, relative to the default's.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean, median

# No vertex has room for a cut under such a radius.
NO_CUTS = "--chamfer-radius 1e-9%"
DEFAULT = "All: the default, which hands over at 2 %"
ROWS = {
    "Recovery alone": "--no-refine",
    "Refinement and recovery": f"--no-improve {NO_CUTS}",
    "The paper's three": "--no-improve",
    "Recovery and improvement": "--handover 100%",
    "All but chamfering": NO_CUTS,
    DEFAULT: "",
    "All, to 0.5 %": "--handover 0.5%",
    "All, to 0.1 %": "--handover 0.1%",
    "All, to 0.01 %": "--handover 0.01%",
}
TIMES = "\N{MULTIPLICATION SIGN}"
HEADINGS = ["Stages", "Options", "Features cut", "Volume refined", "Least dihedral", "Poor", "Tetrahedra", "Time"]

# The cells of results.csv, by model and heading.
Results = dict[str, dict[str, str]]


def run_batch(tetcham: Path, models: list[Path], options: str, limit: float) -> Results:
    with tempfile.TemporaryDirectory() as folder:
        command = [tetcham, "batch", *models, "-o", f"{folder}/out", "--no-meshes", "--timeout", str(limit)]
        done = subprocess.run([*map(str, command), *options.split()], capture_output=True, text=True)
        table = Path(folder, "out/results.csv")
        if not table.exists():
            sys.exit(done.stderr)
        with table.open(newline="") as file:
            rows = list(csv.DictReader(file))
    for row in rows:
        if row["status"] != "ok":
            print(f"{row['model']} is left out: with {options or 'no option'}, {row['message']}", file=sys.stderr)
    return {row["model"]: row for row in rows if row["status"] == "ok"}


def figures(results: Results, default: Results, models: list[str]) -> list[str]:
    def middle(column: str) -> float:
        return median([float(results[model][column]) for model in models if results[model][column]] or [0.0])

    def ratio(column: str) -> float:
        return geometric_mean(float(results[model][column]) / float(default[model][column]) for model in models)

    return [
        f"{middle('cut_percent'):.0f} %",
        f"{middle('refined_volume_percent'):.1f} %",
        f"{middle('min_dihedral'):.3g}°",
        f"{middle('poor_percent'):.2f} %",
        f"{ratio('tets'):.2f}{TIMES}",
        f"{ratio('seconds'):.2f}{TIMES}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--tetcham", type=Path, default=Path(__file__).parent.parent / "target/release/tetcham")
    parser.add_argument("--limit", type=float, default=120, help="seconds for one model")
    given = parser.parse_args()

    results = {name: run_batch(given.tetcham, given.models, options, given.limit) for name, options in ROWS.items()}
    models = [model for model in results[DEFAULT] if all(model in row for row in results.values())]
    if not models:
        sys.exit("no model was meshed in every way")
    print(f"{len(models)} models\n\n| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|")
    for name, options in ROWS.items():
        cells = [name, f"`{options}`" if options else "", *figures(results[name], results[DEFAULT], models)]
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
