"""The scripts, with local stand-ins for the Thingi10k package and for Slurm."""

import csv
import os
import subprocess
import sys

import meshio
import numpy as np
import pytest
from matplotlib.image import imread

# The calls that the script makes, with the signatures and errors of thingi10k 1.5.0.
STAND_IN = """
from pathlib import Path
import numpy as np

ENTRIES = [
    dict(file_id=number, file_path=str(Path(__file__).with_name(f"{number}.npz")), closed=number != 2)
    for number in (1, 2, 3)
]

def init(variant=None, cache_dir=None, force_redownload=False):
    assert variant in (None, "npz", "raw", "tetwild")

def dataset(closed=None, self_intersecting=None, manifold=None, oriented=None):
    assert (closed, self_intersecting, manifold, oriented) in [(None,) * 4, (True, False, True, True)]
    return [entry for entry in ENTRIES if closed in (None, entry["closed"])]

def load_file(file_path):
    with np.load(file_path) as data:
        return np.asarray(data["vertices"], dtype=np.float64), np.asarray(data["facets"], dtype=np.int32)
"""


def statuses(path):
    with path.open(newline="") as table:
        return {row["model"]: row["status"] for row in csv.DictReader(table)}


def test_thingi10k_models_keep_their_coordinates(program, root, tmp_path):
    vertices = np.vstack([np.zeros(3), np.eye(3)]) + np.random.default_rng(1).random((4, 3)) / 10
    facets = np.array([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]])
    (tmp_path / "thingi10k.py").write_text(STAND_IN)
    np.savez(tmp_path / "1.npz", vertices=vertices, facets=facets)
    np.savez(tmp_path / "2.npz", vertices=vertices, facets=facets[:1])

    def run(*arguments):
        command = [sys.executable, root / "scripts/thingi10k_batch.py", tmp_path, "--tetcham", program, *arguments]
        return subprocess.run(command, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, text=True)

    valid = run("--", "--format", "vtu")
    assert valid.returncode == 0 and "model 3 is left out" in valid.stderr, valid.stderr
    assert statuses(tmp_path / "valid-results/results.csv") == {"valid/1.off": "ok"}
    assert (meshio.read(tmp_path / "valid-results/meshes/valid/1.off.vtu").points[:4] == vertices).all()
    assert run("--subset", "all").returncode == 1
    assert statuses(tmp_path / "all-results/results.csv") == {"all/1.off": "ok", "all/2.off": "invalid"}


def test_the_tasks_of_a_job_array_cover_all_models(tetcham, program, root, tmp_path):
    models = tmp_path / "in"
    models.mkdir()
    for name in "abc":
        (models / f"{name}.stl").symlink_to(root / "datasets/beam.stl")

    def task(number, count):
        array = {"ID": number, "COUNT": count, "MAX": 1}
        slurm = {f"SLURM_ARRAY_TASK_{key}": str(value) for key, value in array.items()} | {"SLURM_MEM_PER_CPU": "4096"}
        command = ["bash", root / "scripts/batch.sbatch", models, tmp_path / "out", "--no-refine"]
        return subprocess.run(command, env=os.environ | slurm | {"TETCHAM": str(program)}).returncode

    assert [task(0, count=2), task(1, count=2), task(1, count=1)] == [0, 0, 2]
    tetcham("report", *(tmp_path / "out").glob("shard-*"), "-o", "all.csv")
    assert statuses(tmp_path / "all.csv") == {f"in/{name}.stl": "ok" for name in "abc"}


@pytest.mark.parametrize(
    ("memory", "given", "expected"),
    [
        ({"CPU": "1000"}, "", "--jobs 8 --threads 1 --memory 900M"),
        ({"CPU": "1000"}, "--threads 4", "--jobs 2 --memory 3600M --threads 4"),
        ({"CPU": "1000"}, "-j2", "--threads 4 --memory 3600M -j2"),
        ({"NODE": "2000"}, "--jobs=1 --threads=2", "--memory 1800M --jobs=1 --threads=2"),
        ({"NODE": "0"}, "", "--jobs 8 --threads 1"),
        ({"NODE": "2000"}, "--memory 1G", "--jobs 8 --threads 1 --memory 1G"),
    ],
)
def test_the_models_of_a_slurm_task_share_its_cpus_and_memory(root, memory, given, expected):
    slurm = {"SLURM_ARRAY_TASK_ID": "0", "SHARDS": "1", "SLURM_CPUS_PER_TASK": "8", "TETCHAM": "echo"}
    slurm |= {f"SLURM_MEM_PER_{key}": value for key, value in memory.items()}
    command = ["bash", root / "scripts/batch.sbatch", "in", "out", *given.split()]
    printed = subprocess.run(command, env=os.environ | slurm, capture_output=True, text=True, check=True).stdout
    assert printed == f"batch in -o out/shard-0 --shard 0/1 {expected}\n"


def test_the_datasets_are_what_their_script_makes(root, tmp_path):
    subprocess.run([sys.executable, root / "scripts/make_datasets.py", tmp_path], check=True)
    made = list(tmp_path.iterdir())
    assert made
    assert all(path.read_bytes() == (root / "datasets" / path.name).read_bytes() for path in made)


def test_the_hunt_passes_right_meshes_and_keeps_the_input_of_a_wrong_one(program, root, tmp_path):
    def hunt(mesher):
        command = [sys.executable, root / "scripts/hunt.py", "--count", "3", "--keep", tmp_path, "--tetcham", mesher]
        return subprocess.run(command, capture_output=True, text=True)

    assert hunt(program).stdout == "3 right, 0 refused, 0 failed\n"
    # This mesher is off by a billionth.
    wrong = tmp_path / "wrong.sh"
    wrong.write_text(f'#!/bin/sh\n[ "$1" = mesh ] && set -- "$@" --scale 1.000000001\nexec "{program}" "$@"\n')
    wrong.chmod(0o755)
    done = hunt(wrong)
    assert done.returncode == 1 and done.stdout.count("the boundary is off the surface") == 3, done.stdout
    assert sorted(path.name for path in tmp_path.glob("*.off")) == ["0.off", "1.off", "2.off"]


def test_the_stages_are_drawn_side_by_side(program, root, tmp_path):
    picture = tmp_path / "stages.png"
    subprocess.run([sys.executable, root / "scripts/render_stages.py", picture, "--tetcham", program], check=True)
    pixels = imread(picture)[..., :3]
    red, _, blue = np.moveaxis(pixels, 2, 0)
    # Only the third of the five pictures has faces at a cut, which are orange.
    orange = np.flatnonzero((red > blue + 0.2).any(axis=0)) / pixels.shape[1]
    assert 0.4 < orange.min() < orange.max() < 0.6


def test_a_tolerance_saves_a_solver_elements_and_iterations_and_lengthens_its_time_step(program, root):
    command = [sys.executable, root / "scripts/compare_modes.py", "--tetcham", program]
    rows = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[2:]
    exact, within = ([float(cell.strip(" °").replace(",", "")) for cell in row.split("|")[2:-1]] for row in rows)
    tets, angle, iterations, step = np.array(within) / exact
    assert max(tets, iterations) < 0.5 and min(angle, step) > 2, rows


def test_the_table_of_stages_shows_what_each_one_does(program, root):
    command = [sys.executable, root / "scripts/compare_stages.py", root / "datasets/wedge.stl", "--tetcham", program]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    rows = {cells[0]: cells[2:] for cells in ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines[4:])}
    assert lines[0] == "1 models" and len(rows) == 9
    assert rows["Recovery alone"][:2] == ["0 %", "0.0 %"]
    assert rows["Refinement and recovery"][0] == "0 %" and rows["The paper's three"][0] == "100 %"
    assert rows["All: the default, which hands over at 2 %"][-2:] == ["1.00\N{MULTIPLICATION SIGN}"] * 2
