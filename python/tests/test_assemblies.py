import pickle

import numpy as np
import pytest
import tetcham
from tetcham import Embedding

SENSORS = [[0.5, 1.5, 1], [1, 0.25, 0.5]]
WELL = [[0.25, 0.25, 0.25], [1, 1.25, 0.25], [1, 1.25, 1.5]]


def write_obj(path, name, vertices, triangles):
    rows = [f"o {name}", *(f"v {x} {y} {z}" for x, y, z in vertices), *(f"f {a} {b} {c}" for a, b, c in triangles + 1)]
    path.write_text("\n".join(rows) + "\n")
    return path


def region_volumes(mesh):
    return {region["name"]: pytest.approx(region["volume"]) for region in mesh.report["quality"]["regions"]}


@pytest.fixture
def wired(cube):
    return tetcham.tetrahedralize(*cube, embed=[Embedding.points("sensors", SENSORS), Embedding.line("well", WELL)])


def test_the_report_says_which_regions_touch(datasets):
    (interface,) = tetcham.tetrahedralize(datasets / "two_materials.stl").report["quality"]["interfaces"]
    assert (interface["regions"], interface["area"]) == (["copper", "steel"], pytest.approx(1))


@pytest.mark.filterwarnings("ignore::tetcham.MeshWarning")
def test_overlap_and_name_by_decide_the_regions(cube, tmp_path):
    vertices, triangles = cube
    large = write_obj(tmp_path / "a.obj", "large", vertices, triangles)
    small = write_obj(tmp_path / "b.obj", "small", vertices / 2 + 1.5, triangles)
    surface = tetcham.read(large, small)
    assert region_volumes(tetcham.tetrahedralize(surface)) == {"large": 7.875, "small": 1}
    assert region_volumes(tetcham.tetrahedralize(surface, overlap="first", name_by="file")) == {"a": 8, "b": 0.875}


@pytest.mark.filterwarnings("ignore::tetcham.MeshWarning")
def test_glue_closes_a_gap(cube, tmp_path):
    vertices, triangles = cube
    base = write_obj(tmp_path / "a.obj", "base", vertices, triangles)
    lid = write_obj(tmp_path / "b.obj", "lid", vertices / 2 + [0.5, 0.5, 2.001], triangles)
    (interface,) = tetcham.tetrahedralize(tetcham.read(base, lid), glue=0.01).report["quality"]["interfaces"]
    assert interface["area"] == pytest.approx(1, rel=0.02)


def test_points_and_lines_become_sets_in_their_order(wired):
    assert wired.vertices[wired.point_sets["sensors"]].tolist() == SENSORS
    ends = wired.vertices[wired.line_sets["well"]]
    assert (ends[0, 0].tolist(), ends[-1, 1].tolist()) == (WELL[0], WELL[-1])
    assert np.array_equal(ends[1:, 0], ends[:-1, 1])
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(2.5)


def test_a_sheet_becomes_a_patch_and_is_scaled_with_the_surface(cube):
    crack = Embedding.sheet("crack", [[0.5, 0.5, 1], [1.5, 0.5, 1], [0.5, 1.5, 1]], [[0, 1, 2]])
    mesh = tetcham.tetrahedralize(*cube, embed=pickle.loads(pickle.dumps(crack)), scale=2)
    assert mesh.report["quality"]["patches"][mesh.patch_names.index("crack")]["area"] == pytest.approx(2)


def test_a_file_gives_the_mesh_of_the_command_line(cube, command, tmp_path):
    block, sensors = write_obj(tmp_path / "block.obj", "block", *cube), tmp_path / "sensors.obj"
    sensors.write_text("v 1 1 1\nv 0.5 0.5 0.5\nv 1.5 0.5 1\np 1\no cable\nl 2 3\n")
    command("mesh", block, "--embed", sensors, "--order", 2, "-o", tmp_path / "wanted.msh")
    tetcham.tetrahedralize(block, embed=sensors, order=2).write(tmp_path / "found.msh")
    assert (tmp_path / "found.msh").read_bytes() == (tmp_path / "wanted.msh").read_bytes()
    assert tetcham.read(block).inspect(embed=[sensors])["problem"] is None


def test_the_conversions_have_the_sets(wired):
    quality, grid = wired.report["quality"], wired.to_meshio()
    assert np.array_equal(grid.cells_dict["line"], wired.line_sets["well"])
    assert np.array_equal(grid.cells_dict["vertex"][:, 0], wired.point_sets["sensors"])
    tags = grid.cell_data_dict["patch"]
    assert set(tags["line"]) == {quality["line_sets"][0]["tag"]}
    assert set(tags["vertex"]) == {quality["point_sets"][0]["tag"]}
    assert np.array_equal(wired.to_pyvista().field_data["well"], wired.line_sets["well"])


def test_pickles_keep_sets_and_those_of_earlier_releases_have_none(wired, tmp_path):
    assert np.array_equal(pickle.loads(pickle.dumps(wired)).line_sets["well"], wired.line_sets["well"])
    del wired.line_sets, wired.point_sets
    older = pickle.loads(pickle.dumps(wired))
    assert older.line_sets == older.point_sets == {}
    older.write(tmp_path / "a.vtu")


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"overlap": "larger"}, tetcham.UsageError, "overlap: .* not one of"),
        ({"name_by": 1}, tetcham.UsageError, "name_by"),
        ({"glue": 0}, tetcham.UsageError, "glue"),
        ({"glue": 1, "strict": True}, tetcham.UsageError, "glue.*strict"),
        ({"embed": np.ones((2, 3))}, tetcham.UsageError, "embed: it takes paths"),
        ({"embed": "missing.obj"}, tetcham.InputError, "missing.obj"),
        ({"embed": Embedding.line("well", [[1, 1, 1]])}, tetcham.InputError, "well.* at least 2"),
        ({"embed": Embedding.points("far", [[1, 1, 7]])}, tetcham.InputError, "far"),
    ],
)
def test_a_refusal_names_its_cause(cube, options, error, words):
    with pytest.raises(error, match=words):
        tetcham.tetrahedralize(*cube, **options)
