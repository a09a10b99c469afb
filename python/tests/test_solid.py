import itertools
import pickle
import sys

import numpy as np
import pytest
import tetcham


def volumes(mesh):
    corners = mesh.vertices[mesh.tetrahedra]
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6


def edges(mesh):
    """The middle and the length of each edge of each tetrahedron."""
    a, b = mesh.vertices[mesh.tetrahedra[:, list(itertools.combinations(range(4), 2))].reshape(-1, 2).T]
    return (a + b) / 2, np.linalg.norm(a - b, axis=1)


def test_a_cube_is_filled(cube):
    mesh = tetcham.tetrahedralize(*cube, max_edge="30%", max_volume=0.05, min_angle=None)
    assert np.array_equal(mesh.vertices[:8], cube[0])
    assert 0 < volumes(mesh).min() <= volumes(mesh).max() <= 0.05
    assert volumes(mesh).sum() == pytest.approx(8)
    assert edges(mesh)[1].max() <= 0.3 * 12**0.5
    assert np.linalg.det(mesh.vertices[mesh.boundary]).sum() / 6 == pytest.approx(8)
    assert (set(mesh.regions), set(mesh.patches), len(mesh.patch_names)) == ({0}, set(range(6)), 6)
    assert mesh.report["quality"]["tetrahedra"] == len(mesh.tetrahedra) == len(mesh.regions)
    assert np.array_equal(pickle.loads(pickle.dumps(mesh)).tetrahedra, mesh.tetrahedra)


def test_a_tolerance_is_kept_and_reported(cube):
    mesh = tetcham.tetrahedralize(*cube, tolerance="1%")
    assert mesh.report["remeshing"]["tolerance"] == pytest.approx(0.01 * 12**0.5)
    assert mesh.report["remeshing"]["distance"] < 1e-3
    assert volumes(mesh).sum() == pytest.approx(8)
    assert "remesh" in dict(mesh.report["seconds"])


@pytest.mark.parametrize(
    "convert",
    [
        *(lambda array, kind=kind: array.astype(kind) for kind in ("f2", "f4", ">f8", "g", "i1", "u8", ">i4", "O")),
        np.asfortranarray,
        lambda array: np.repeat(array[::-1], 2, axis=1)[::-1, ::2],
        lambda array: array.tolist(),
        lambda array: tuple(map(tuple, array)),
    ],
)
def test_any_type_and_layout_gives_the_same_mesh(cube, convert):
    mesh, wanted = tetcham.tetrahedralize(*map(convert, cube)), tetcham.tetrahedralize(*cube)
    assert np.array_equal(mesh.vertices, wanted.vertices)
    assert np.array_equal(mesh.tetrahedra, wanted.tetrahedra)


@pytest.mark.parametrize(
    ("model", "flags", "options"),
    [
        ("schoenhardt.stl", "", {}),
        ("schoenhardt.stl", "--no-refine --scale 3", {"no_refine": True, "scale": 3}),
        ("two_materials.stl", "--max-edge 25% --order 2", {"max_edge": "25%", "order": 2, "threads": 1}),
        ("hollow_cube.stl", "--size-sphere 0,0,0,0.1,8%", {"size_sphere": [(0, 0, 0, 0.1, "8%")]}),
    ],
)
def test_the_file_is_the_command_lines(command, datasets, tmp_path, model, flags, options):
    command("mesh", datasets / model, "-o", tmp_path / "command.msh", *flags.split())
    tetcham.tetrahedralize(tetcham.read(datasets / model), **options).write(tmp_path / "python.msh")
    assert (tmp_path / "python.msh").read_bytes() == (tmp_path / "command.msh").read_bytes()


def test_a_path_keeps_names_that_arrays_cannot(datasets):
    path = datasets / "two_materials.stl"
    named, surface = tetcham.tetrahedralize(str(path)), tetcham.read(path)
    assert len(named.region_names) == 2
    assert surface.inspect()["regions"] == named.region_names
    assert all(f"solid {name}" in path.read_text() for name in named.region_names)
    assert volumes(tetcham.tetrahedralize(surface.vertices, surface.triangles)).sum() == pytest.approx(
        volumes(named).sum()
    )


def test_stage_statistics_complete_the_report(cube):
    assert tetcham.tetrahedralize(*cube).report["quality_after_cdt"] is None
    assert tetcham.tetrahedralize(*cube, stage_statistics=True).report["quality_after_cdt"]["tetrahedra"] > 0


def test_local_sizes_hold(cube):
    mesh = tetcham.tetrahedralize(
        *cube, size=lambda x, y, z: 0.9 + z, size_box=np.array([[2, 2, 2, 1.5, 1.5, 1.5, 0.4]])
    )
    middles, lengths = edges(mesh)
    assert (lengths <= 0.9 + middles[:, 2]).all()
    assert lengths[(middles >= 1.5).all(axis=1)].max() <= 0.4 < lengths.max()


@pytest.mark.filterwarnings("error")
def test_a_poor_mesh_is_a_warning_unless_improvement_was_turned_off():
    flat = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.3, 0.3, 0.02]], [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]
    with pytest.warns(tetcham.MeshWarning, match="^poor tetrahedra"):
        tetcham.tetrahedralize(*flat)
    (listed,) = tetcham.tetrahedralize(*flat, no_refine=True).report["warnings"]
    assert listed.startswith("poor tetrahedra: 1 of 1;")


def test_a_defect_is_repaired_with_a_warning_or_raised_with_its_place(cube):
    vertices, triangles = cube
    with pytest.warns(tetcham.MeshWarning) as caught:
        assert volumes(tetcham.tetrahedralize(vertices, triangles[1:])).sum() == pytest.approx(8)
    assert caught[0].filename == __file__
    with pytest.raises(tetcham.InputError) as raised:
        tetcham.tetrahedralize(vertices, triangles[1:], strict=True)
    x, y, z = pickle.loads(pickle.dumps(raised.value)).location
    assert x == 0 <= y <= z <= 2
    with pytest.raises(tetcham.InputError) as raised:
        tetcham.tetrahedralize(vertices, triangles[1:], strict=True, scale=4)
    assert raised.value.location == (4 * x, 4 * y, 4 * z)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda v, t: (v[:, :2], t), r"shape \(n, 3\)"),
        (lambda v, t: (v, t.ravel()), r"shape \(n, 3\)"),
        (lambda v, t: (v, t - 1), r"triangles\[0, 0\] is -1"),
        (lambda v, t: (v, t + 0.5), "whole number"),
        (lambda v, t: (v, t + 2**32), "whole number"),
        (lambda v, t: (v, t + 1), "8"),
        (lambda v, t: (v + 1j, t), "complex"),
        (lambda v, t: (v.astype(str), t), "real numbers"),
        (lambda v, t: ([[0, 0, 0], [1]], t), "regular array"),
        (lambda v, t: (np.ma.masked_equal(v, 2), t), "masked"),
        (lambda v, t: (v * np.nan, t), "finite"),
        (lambda v, t: ("missing.stl",), "missing.stl"),
    ],
)
def test_bad_input_is_named(cube, change, words):
    with pytest.raises(tetcham.InputError, match=words):
        tetcham.tetrahedralize(*change(*cube))


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"max_egde": 1}, TypeError, "max_egde"),
        ({"max_edge": "fine"}, tetcham.UsageError, "max_edge"),
        ({"max_edge": -1}, tetcham.UsageError, "max_edge"),
        ({"boundary": "round"}, tetcham.UsageError, "chamfered"),
        ({"size_sphere": (0, 0, 0, 1, 0.1)}, tetcham.UsageError, "list of rows"),
        ({"size_patch": {"lid": 0.1}}, tetcham.UsageError, "lid"),
        ({"size": 0.1}, tetcham.UsageError, "size: 0.1 is not a function"),
        ({"order": 3}, tetcham.UsageError, "order"),
        ({"max_edge": 0.1, "max_tets": 100}, tetcham.LimitError, None),
    ],
)
def test_bad_options_are_named(cube, options, error, words):
    with pytest.raises(error, match=words):
        tetcham.tetrahedralize(*cube, **options)


def test_a_write_that_fails_leaves_nothing(cube, tmp_path):
    mesh = tetcham.tetrahedralize(*cube)
    with pytest.raises(tetcham.OutputError):
        mesh.write(tmp_path / "missing" / "a.msh")
    mesh.tetrahedra[0, 0] = len(mesh.vertices)
    with pytest.raises(tetcham.UsageError):
        mesh.write(tmp_path / "a.msh")
    assert not list(tmp_path.iterdir())


def test_conversions_match_the_vtu_file(datasets, tmp_path):
    import meshio

    solid, flat = (
        tetcham.tetrahedralize(datasets / "two_materials.stl"),
        tetcham.triangulate(datasets / "planar/plate.poly"),
    )
    for mesh, size in [(solid, "volume"), (flat, "area")]:
        mesh.write(tmp_path / "a.vtu")
        converted, wanted = mesh.to_meshio(), meshio.read(tmp_path / "a.vtu")
        assert np.array_equal(converted.points, wanted.points)
        np.testing.assert_equal(converted.cells_dict, wanted.cells_dict)
        np.testing.assert_equal(converted.cell_data["patch"], wanted.cell_data["patch"])
        grid = mesh.to_pyvista()
        assert getattr(grid, size) == pytest.approx(mesh.report["quality"][size])
        assert np.array_equal(grid.cell_data["region"], wanted.cell_data["region"][0])


def test_a_missing_package_is_named(cube, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvista", None)
    with pytest.raises(ImportError, match="pip install pyvista"):
        tetcham.tetrahedralize(*cube).to_pyvista()


def test_sizes_by_region_and_from_the_arrays_of_a_field(datasets):
    model = datasets / "two_materials.stl"
    coarse = tetcham.tetrahedralize(model, size_region={"copper": 0.3})
    assert np.bincount(coarse.regions)[0] > 400 and coarse.report["quality"]["max_edge"] > 0.6
    sizes = np.full(len(coarse.vertices), 0.3)
    fine = tetcham.tetrahedralize(model, size_field=(coarse.vertices, coarse.tetrahedra, sizes))
    assert 0.29 < fine.report["quality"]["max_edge"] <= 0.3
    sizes[5] = 0
    with pytest.raises(tetcham.InputError) as refusal:
        tetcham.tetrahedralize(model, size_field=(coarse.vertices, coarse.tetrahedra, sizes))
    assert refusal.value.location == tuple(coarse.vertices[5])
