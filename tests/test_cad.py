"""STEP, IGES and BREP through the converter, and curved elements, on models that OpenCASCADE builds here."""

import csv
import json
import math
import os
import re
import select
import signal
import subprocess
import sys
from pathlib import Path

import gmsh
import meshio
import numpy as np
import pytest
from OCP.BRepFilletAPI import BRepFilletAPI_MakeChamfer
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCone, BRepPrimAPI_MakeSphere, BRepPrimAPI_MakeTorus
from OCP.STEPCAFControl import STEPCAFControl_Reader, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopoDS import TopoDS

sys.path += [str(Path(__file__).parent.parent / folder) for folder in ("scripts", "python")]
import cad_models
from cad_models import ORIGIN, Part, box, cut, cylinder, faces_of, write
from tetcham_step.model import compound, explore

pytestmark = pytest.mark.usefixtures("converter")
TETRAHEDRON_10 = 11
CURVED = ["--order", 2, "--curved"]


@pytest.fixture
def meshed(tetcham, tmp_path):
    """Write the parts to a file, mesh that as a.msh, and return the report."""

    def run(parts, *options, name="model.step", unit="MM"):
        write(parts, tmp_path / name, unit)
        tetcham("mesh", "-o", "a.msh", "--report", "report.json", *options, "--", name)
        return json.loads((tmp_path / "report.json").read_text())

    return run


def figures(report, kind, figure):
    return {entry["name"]: entry[figure] for entry in report["quality"][kind]}


def nodes_on(path, patch):
    mesh = meshio.read(path, file_format="gmsh")
    kind = "triangle6" if "triangle6" in mesh.cells_dict else "triangle"
    triangles = mesh.cells_dict[kind][mesh.cell_data_dict["gmsh:physical"][kind] == mesh.field_data[patch][0]]
    return mesh.points[np.unique(triangles)]


@pytest.mark.parametrize(
    ("name", "unit", "regions"),
    [
        ("-a $(b) é.step", "INCH", ["block", "pin", "pin_2"]),
        ("model.igs", "M", ["model", "model_2", "model_3"]),
        ("model.brep", "MM", ["model", "model_2", "model_3"]),
    ],
)
def test_an_assembly_is_regions_in_millimetres_that_share_their_contacts(meshed, name, unit, regions):
    report = meshed(cad_models.joint(), name=name, unit=unit)
    volumes = [18_000 - 500 * math.pi, 500 * math.pi, 500 * math.pi]
    assert figures(report, "regions", "volume") == pytest.approx(dict(zip(regions, volumes, strict=True)), rel=0.015)
    assert [entry["area"] for entry in report["quality"]["interfaces"]] == pytest.approx([100 * math.pi] * 2, rel=0.01)
    assert report["warnings"] == [] and report["remeshing"]["tolerance"] == pytest.approx(0.07)


def test_a_covered_face_names_its_interface_and_one_that_is_partly_covered_is_the_rest(meshed):
    centroids = figures(meshed(cad_models.joint()), "patches", "centroid")
    wanted = {"seat": [15, 15, 5], "shank": [15, 15, 15], "head": [15, 15, 20], "head_2": [45, 15, 20]}
    assert len(centroids) == 14
    assert np.allclose([centroids[name] for name in wanted], list(wanted.values()), atol=0.05)


def test_faces_that_cover_each_other_in_part_have_an_interface_of_its_own(meshed):
    parts = [Part("a", box(ORIGIN, (2, 2, 1)), {"top": (1, 1, 1)}), Part("b", box((1, 0, 1), (3, 2, 2)))]
    areas = figures(meshed(parts), "patches", "area")
    assert (len(areas), areas["top"], areas["a_b"]) == (13, pytest.approx(2), pytest.approx(2))


def test_a_narrow_face_joins_a_neighbour_and_no_option_changes_a_number(meshed):
    block = box(ORIGIN, (100, 60, 40))
    chamfer = BRepFilletAPI_MakeChamfer(block)
    chamfer.Add(0.05, TopoDS.Edge(next(explore(block, TopAbs_EDGE))))
    parts = [Part("block", chamfer.Shape(), {"bevel": (0, 0, 20), "top": (50, 30, 40)})]
    coarse, fine = meshed(parts), meshed(parts, "--tolerance", 0.02, "--feature-angle", 100, "--max-edge", 30)
    assert [entry["face"] for entry in coarse["joined_faces"]] == ["bevel"] and "joined_faces" not in fine
    assert figures(coarse, "patches", "area")["bevel"] == 0 and "narrower" in coarse["warnings"][0]
    assert figures(fine, "patches", "area")["bevel"] == pytest.approx(40 * 0.05 * math.sqrt(2), rel=0.3)
    assert figures(coarse, "patches", "tag") == figures(fine, "patches", "tag")
    assert figures(coarse, "regions", "tag") == figures(fine, "regions", "tag")
    assert coarse["quality"]["poor_tetrahedra"] == 0


@pytest.mark.parametrize("radius", [0.04, 0.15, 0.6])
def test_a_hole_stays_round_though_the_tolerance_would_allow_a_triangle(meshed, tmp_path, radius):
    report = meshed([Part("plate", cut(box((-50, -50, 0), (50, 50, 3)), cylinder(radius, 3)), {"hole": (0, 0, 1.5)})])
    x, y, _ = next(points[points[:, 2] == 0] for points in [nodes_on(tmp_path / "a.msh", "hole")]).T
    turns = np.sort(np.arctan2(y, x))
    assert np.diff(turns, append=turns[0] + math.tau).max() < math.radians(60)
    assert report["quality"]["poor_tetrahedra"] == 0


@pytest.mark.parametrize(("options", "allowed"), [([], 0.02 * math.sqrt(3)), (["--tolerance", 0.014], 0.014)])
def test_the_tolerance_holds_to_the_cad_surface(meshed, tmp_path, options, allowed):
    report = meshed([Part("ball", BRepPrimAPI_MakeSphere(10).Shape())], *options)
    mesh = meshio.read(tmp_path / "a.msh", file_format="gmsh")
    centroids = mesh.points[mesh.cells_dict["triangle"]].mean(axis=1)
    deepest = 10 - np.linalg.norm(centroids, axis=1).min()
    assert allowed / 2 < deepest <= report["remeshing"]["distance"] <= allowed * (1 + 1e-3)
    assert 0 < report["input"]["cad_deviation"] < allowed / 4 and report["warnings"] == []


def test_loose_faces_are_sewn_with_their_voids_and_a_missing_one_is_filled(meshed):
    hollow = cut(box(ORIGIN, (4, 4, 4)), box((1, 1, 1), (3, 3, 3)))
    report = meshed([Part("hollow", compound(faces_of(hollow)))])
    assert figures(report, "regions", "volume") == pytest.approx({"hollow": 56}) and report["warnings"] == []
    report = meshed([Part("open", compound(list(faces_of(box(ORIGIN, (4, 4, 4))))[1:]))])
    assert report["quality"]["volume"] == pytest.approx(64) and "could not be sewn" in report["warnings"][0]


def test_a_datum_plane_through_a_solid_is_left_out(meshed):
    plane = next(faces_of(box((1, -1, -1), (5, 5, 5))))
    report = meshed([Part("cube", box(ORIGIN, (4, 4, 4))), Part("datum", plane)])
    assert list(figures(report, "regions", "tag")) == ["cube"] and "in no solid" in report["warnings"][0]


@pytest.mark.parametrize(
    ("shape", "volume", "options"),
    [
        (BRepPrimAPI_MakeSphere(10).Shape(), 4000 / 3 * math.pi, []),
        (BRepPrimAPI_MakeTorus(10, 3).Shape(), 180 * math.pi**2, ["--tolerance", "1%"]),
        (BRepPrimAPI_MakeCone(10, 0, 20).Shape(), 2000 / 3 * math.pi, ["--max-edge", 2]),
        (cut(cylinder(10, 8), cylinder(9.7, 8)), 8 * (100 - 9.7**2) * math.pi, ["--tolerance", "0.5%"]),
    ],
    ids=["ball", "torus", "cone", "tube"],
)
def test_gmsh_finds_curved_meshes_positive_and_of_the_true_volume(meshed, tmp_path, shape, volume, options):
    report = meshed([Part("part", shape)], *CURVED, *options)
    gmsh.initialize(interruptible=False)
    try:
        gmsh.open(str(tmp_path / "a.msh"))
        (tags,) = gmsh.model.mesh.getElements(3)[1]
        least = gmsh.model.mesh.getElementQualities(tags, "minDetJac")
        points, weights = gmsh.model.mesh.getIntegrationPoints(TETRAHEDRON_10, "Gauss3")
        volumes = gmsh.model.mesh.getJacobians(TETRAHEDRON_10, points)[1].reshape(len(tags), -1) @ weights
    finally:
        gmsh.finalize()
    mesh = meshio.read(tmp_path / "a.msh", file_format="gmsh")
    corners = mesh.points[mesh.cells_dict["tetra10"][:, :4]]
    curved = report["quality"]["curved"]
    scaled = least / np.linalg.det(corners[:, 1:] - corners[:, :1])
    assert scaled.min() > 0.1 and curved["min_scaled_jacobian"] == pytest.approx(scaled.min(), abs=0.02)
    assert curved["volume"] == pytest.approx(volumes.sum()) and volumes.sum() == pytest.approx(volume, rel=1e-3)
    assert report["curving"]["straight_edges"] == 0


def test_curved_nodes_are_on_the_cad_faces_and_edges_in_every_format(meshed, tetcham, tmp_path):
    others = ["a.vtu", "a.inp", "a.mesh", "a.node"]
    report = meshed(cad_models.joint(), *CURVED, *(f"-o{name}" for name in others))
    seat, head = nodes_on(tmp_path / "a.msh", "seat"), nodes_on(tmp_path / "a.msh", "head")
    # That is a hundredth of how far the kernel's triangles are from the faces.
    assert np.abs(np.hypot(seat[:, 0] - 15, seat[:, 1] - 15) - 5).max() < 1e-4
    assert (head[:, 2] == 20).all() and (np.abs(np.hypot(head[:, 0] - 15, head[:, 1] - 15) - 5) < 1e-4).sum() >= 24
    for name in ["a.msh", *others]:
        curved = json.loads(tetcham("stats", name, "--check", "--json"))["quality"]["curved"]
        for figure in ("tetrahedra", "min_scaled_jacobian", "volume"):
            assert curved[figure] == pytest.approx(report["quality"]["curved"][figure]), name


@pytest.mark.parametrize("order", [2, 3])
def test_stats_agrees_with_gmsh_on_its_folded_mesh(tetcham, tmp_path, order):
    gmsh.initialize(interruptible=False)
    try:
        occ = gmsh.model.occ
        occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 8, 10))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 8, 9.7))])
        occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMin", 7)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(order)
        folded = (gmsh.model.mesh.getElementQualities(gmsh.model.mesh.getElements(3)[1][0], "minDetJac") <= 0).sum()
        gmsh.write(str(tmp_path / "a.msh"))
    finally:
        gmsh.finalize()
    verdict = json.loads(tetcham("stats", "a.msh", "--json"))
    faults = [(fault["kind"], fault["count"]) for fault in verdict["faults"]]
    assert folded > 0 and faults == ([("folded_tetrahedra", folded)] if order == 2 else [])
    assert ("curved" in verdict["quality"]) == (order == 2)


def test_calculix_finds_the_known_stresses(root, program):
    subprocess.run([sys.executable, root / "scripts/cad_stresses.py", program], check=True, timeout=900)


def test_the_manual_goes_from_a_step_file_to_a_picture(root, program, tmp_path):
    manual = (root / "docs/simulation.md").read_text()
    for folder in ("datasets", "scripts"):
        (tmp_path / folder).symlink_to(root / folder)
    (tmp_path / "job.inp").write_text(re.search(r"```\n(\*INCLUDE, INPUT=plate.*?)```", manual, re.DOTALL)[1])
    commands = re.findall(r"^(?:tetcham mesh datasets/plate.step|ccx job|python scripts/).*$", manual, re.MULTILINE)
    path = os.pathsep.join([str(program.parent), str(Path(sys.executable).parent), os.environ["PATH"]])
    subprocess.run(["bash", "-ec", "\n".join(commands)], cwd=tmp_path, env=os.environ | {"PATH": path}, check=True)
    assert len(commands) == 3 and (tmp_path / "stress.png").stat().st_size > 50_000


@pytest.mark.parametrize(
    ("damage", "says"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: re.sub(r"#\d+ = MANIFOLD_SOLID_BREP[^;]*;", "", text, count=1), "Unresolved Reference"),
        (lambda text: text.replace("(0.,0.,1.))", "(0.,0.,1.)", 1), "Line"),
    ],
)
def test_a_damaged_file_is_refused(tetcham, tmp_path, damage, says):
    write(cad_models.joint(), tmp_path / "a.step")
    (tmp_path / "a.step").write_text(damage((tmp_path / "a.step").read_text()))
    assert says in tetcham("mesh", "a.step", code=3) and not (tmp_path / "a.msh").exists()


def test_parts_in_other_files_are_read_and_a_missing_one_is_named(tetcham, tmp_path):
    write(cad_models.joint(), tmp_path / "whole.step")
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader, writer = STEPCAFControl_Reader(), STEPCAFControl_Writer()
    assert reader.Perform(str(tmp_path / "whole.step"), document) and writer.Transfer(document, theIsMulti="")
    writer.Write(str(tmp_path / "a.step"))
    assert json.loads(tetcham("inspect", "a.step", "--json"))["regions"] == ["block", "pin", "pin_2"]
    (tmp_path / "pin.stp").unlink()
    assert "'pin.stp'" in tetcham("inspect", "a.step", code=3)


def test_names_in_any_script_are_kept_from_a_file_whose_own_is_no_unicode(tetcham, tmp_path):
    write([Part("Träger 部品", box(ORIGIN, (1, 1, 1)), {"öl": (0, 0.5, 0.5)})], tmp_path / "a.step")
    name = (tmp_path / "a.step").rename(tmp_path / os.fsdecode(b"\xff.step"))
    inspection = json.loads(tetcham("inspect", name, "--json"))
    assert inspection["regions"] == ["Träger 部品"] and "öl" in inspection["patches"]


def test_without_the_converter_one_line_says_how_to_install_it(tetcham, root, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    said = tetcham("mesh", root / "datasets/plate.step", code=3)
    assert "pip install 'tetcham[step]'" in said and said.count("\n") == 1


def test_without_the_converter_a_batch_of_exports_passes_over_their_cad_files(tetcham, root, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.step").symlink_to(root / "datasets/plate.step")
    assert "pip install" in tetcham("batch", "in", "-o", "alone", code=1)
    (tmp_path / "in/a.stl").symlink_to(root / "datasets/beam.stl")
    tetcham("batch", "in", "-o", "out")
    assert [row["status"] for row in csv.DictReader((tmp_path / "out/results.csv").open())] == ["ok"]


def test_a_kernel_that_crashes_hangs_or_grows_costs_one_model_of_a_batch(tetcham, converter, tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("crash", "fine", "grow", "hang"):
        write([Part("cube", box(ORIGIN, (1, 1, 1)))], tmp_path / "in" / f"{name}.stp")
    grow = f"""exec "{sys.executable}" -c 'import time; held = b"x" * (1 << 30); time.sleep(600)'"""
    faults = f'case "$*" in *crash.stp) kill -SEGV $$;; *hang.stp) exec sleep 600;; *grow.stp) {grow};; esac'
    converter.write_text(converter.read_text().replace("\n", f"\n{faults}\n", 1))
    tetcham("batch", "in", "-o", "out", "--memory", "800M", "--timeout", 10, code=1)
    rows = list(csv.DictReader((tmp_path / "out/results.csv").open()))
    assert [row["status"] for row in rows] == ["invalid", "ok", "limit", "limit"]
    assert all(says in row["message"] for row, says in zip(rows, ["crashed", "", "--memory", "--timeout"], strict=True))


def test_the_converter_ends_with_its_parent(program, root, converter, tmp_path):
    os.mkfifo(tmp_path / "alive")
    converter.write_text(f'#!/bin/sh\nexec sleep 600 3>"{tmp_path / "alive"}"\n')
    parent = subprocess.Popen([program, "inspect", root / "datasets/plate.step"])
    with (tmp_path / "alive").open("rb", buffering=0) as alive:
        parent.send_signal(signal.SIGKILL)
        parent.wait()
        assert select.select([alive], [], [], 60)[0] and alive.read() == b""
