"""A program that uses the whole package as release 0.1.0 had it. Frozen: add to this file, never change it.

If a test here fails, mend the package. The text of messages, and which valid mesh comes out, may change.
"""

import json
from importlib import metadata, resources
from pathlib import Path

import numpy as np
import pytest
import tetcham

STORED = Path(__file__).resolve().parents[2] / "tests/data/released/0.1.0"
TWO_MATERIALS = STORED / "models/two_materials.stl"
# The corner of the unit cube, of volume 1/6.
VERTICES = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
TRIANGLES = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]
SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
SIDES = [[0, 1], [1, 2], [2, 3], [3, 0]]
# Of area 6, with a convex hull of area 8.
DART = [("dart", [[[0, 0], [4, 2], [0, 4], [1, 2]]])]

SHARED_KEYWORDS = "boundary min_angle chamfer_radius min_feature max_edge size_box size_patch gradation no_refine"
SOLID_KEYWORDS = "min_dihedral max_volume max_tets size_sphere no_improve feature_angle enclosure threads"
PLANAR_KEYWORDS = "method max_area region_area max_triangles size_circle convex_hull delaunay ignore_file_areas"


def corner(**options):
    return tetcham.tetrahedralize(VERTICES, TRIANGLES, **options)


def quality(mesh):
    return mesh.report["quality"]


def assert_array(array, dtype, *shape):
    assert isinstance(array, np.ndarray)
    assert (array.dtype, array.shape) == (dtype, shape)


def assert_has_fields(found, stored, place=""):
    """A field may be added, but none lost. A list is judged by its first item, and None may stand for any value."""
    if found is None or stored is None:
        return
    assert type(found) is type(stored), place
    if isinstance(stored, dict) and found.get("kind") == stored.get("kind"):
        for key, value in stored.items():
            assert key in found, f"{place}/{key}"
            assert_has_fields(found[key], value, f"{place}/{key}")
    elif isinstance(stored, list) and stored and found:
        assert_has_fields(found[0], stored[0], f"{place}/0")


def stored_report(name):
    return json.loads((STORED / "reports" / name).read_text(encoding="utf-8"))


def test_the_package_has_its_names():
    errors = {"Error", "InputError", "InternalError", "LimitError", "MeshWarning", "OutputError", "UsageError"}
    names = errors | {
        "Mesh",
        "PlanarMesh",
        "Surface",
        "Voronoi",
        "__version__",
        "read",
        "tetrahedralize",
        "triangulate",
    }
    assert names <= set(tetcham.__all__) and names <= set(dir(tetcham))
    assert tetcham.__version__ == metadata.version("tetcham")
    assert {"meshio", "pyvista"} <= set(metadata.metadata("tetcham").get_all("Provides-Extra"))
    assert resources.files("tetcham").joinpath("py.typed").is_file()


def test_a_surface_is_read_and_inspected():
    surface = tetcham.read(path=str(STORED / "models/corner.obj"))
    assert isinstance(surface, tetcham.Surface)
    assert_array(surface.vertices, np.float64, 4, 3)
    assert_array(surface.triangles, np.int64, 4, 3)
    assert (surface.vertices.tolist(), surface.triangles.tolist()) == (VERTICES, TRIANGLES)
    assert not surface.vertices.flags.writeable and not surface.triangles.flags.writeable
    assert len(surface.inspect(feature_angle=180, strict=True)["patches"]) == 1
    assert len(tetcham.read(TWO_MATERIALS, STORED / "models/huge.obj").triangles) == 28
    assert_has_fields(tetcham.read(STORED / "models/open.obj").inspect(), stored_report("inspect-open.json"))


@pytest.mark.parametrize("source", [str, Path, tetcham.read])
def test_a_mesh_has_its_arrays_names_and_report(source):
    mesh = tetcham.tetrahedralize(source(TWO_MATERIALS), stage_statistics=True)
    figures = quality(mesh)
    assert isinstance(mesh, tetcham.Mesh)
    assert_array(mesh.vertices, np.float64, figures["vertices"], 3)
    assert_array(mesh.tetrahedra, np.int64, figures["tetrahedra"], 4)
    assert_array(mesh.regions, np.int64, figures["tetrahedra"])
    assert_array(mesh.boundary, np.int64, figures["boundary_triangles"], 3)
    assert_array(mesh.patches, np.int64, figures["boundary_triangles"])
    assert (mesh.region_names, mesh.patch_names[3], mesh.order) == (["copper", "steel"], "copper_steel", 1)

    corners = mesh.vertices[mesh.tetrahedra]
    volumes = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6
    assert volumes.min() > 0 and np.bincount(mesh.regions, volumes) == pytest.approx([1, 2])
    assert mesh.report["schema_version"] == 1 and mesh.report["quality_after_cdt"] is not None
    assert_has_fields(mesh.report, stored_report("mesh-wedge.json"))


def test_arrays_of_any_real_type_go_in_by_place_or_by_name():
    mesh = tetcham.tetrahedralize(vertices=np.float32(VERTICES), triangles=np.uint8(TRIANGLES), no_refine=True)
    assert mesh.vertices.tolist() == VERTICES and len(mesh.tetrahedra) == 1


def test_none_leaves_an_option_at_its_default():
    shared = dict.fromkeys([*SHARED_KEYWORDS.split(), "strict", "size", "progress"])
    solid = dict.fromkeys([*SOLID_KEYWORDS.split(), "stage_statistics", "scale"])
    assert quality(corner(**shared, **solid)) == quality(corner())
    planar = dict.fromkeys(PLANAR_KEYWORDS.split())
    assert quality(tetcham.triangulate(SQUARE, **shared, **planar)) == quality(tetcham.triangulate(SQUARE))


def test_the_options_of_a_solid_have_their_effects():
    assert quality(corner(boundary="exact", no_improve=True, strict=True, threads=2))["volume"] == pytest.approx(1 / 6)
    assert quality(corner(scale=6))["volume"] == pytest.approx(36)
    assert quality(corner(enclosure=1))["volume"] == pytest.approx(27)
    assert len(corner(feature_angle=180).patch_names) == 1
    assert quality(corner(min_dihedral=20))["dihedral_angles"]["min"] >= 20
    chamfered = quality(corner(boundary="chamfered", min_angle=14, chamfer_radius="5%", min_feature=0))
    assert chamfered["volume"] < 1 / 6 and chamfered["face_angles"]["min"] >= 14

    assert quality(corner(max_edge=0.5, max_tets=1e5))["max_edge"] <= 0.5
    assert quality(corner(max_edge="30%"))["max_edge"] <= 0.3 * 3**0.5
    assert quality(corner(max_volume=0.01))["max_volume"] <= 0.01
    assert quality(corner(size=lambda x, y, z: 0.5))["max_edge"] <= 0.5
    for zone in (
        {"size_sphere": [(0, 0, 0, 0.4, 0.2)]},
        {"size_box": [(-1, -1, -1, 0.5, 0.5, 0.5, "10%")]},
        {"size_patch": {"patch_1": 0.2}},
    ):
        assert len(corner(gradation=1, **zone).tetrahedra) > len(corner().tetrahedra), zone


def test_progress_hears_of_the_stages():
    for run in (corner, lambda progress: tetcham.triangulate(SQUARE, progress=progress)):
        heard = []
        run(progress=lambda stage, elements, heard=heard: heard.append((stage, elements)))
        assert all(isinstance(stage, str) and isinstance(elements, int) for stage, elements in heard)
        assert "verify" in dict(heard)


def test_a_mesh_is_written_in_every_format(tmp_path):
    mesh = corner(no_refine=True)
    for extension in ("msh", "vtu", "mesh", "inp", "node", "stl", "obj"):
        assert mesh.write(tmp_path / f"a.{extension}") is None
    written = {path.suffix for path in tmp_path.iterdir()}
    assert written == {".msh", ".vtu", ".mesh", ".inp", ".node", ".ele", ".face", ".neigh", ".stl", ".obj"}
    assert (tmp_path / "a.msh").read_text().startswith("$MeshFormat\n2.2 ")
    for version in ("2.2", "4.1"):
        mesh.write(path=str(tmp_path / "a.msh"), msh_version=version)
        assert (tmp_path / "a.msh").read_text().startswith(f"$MeshFormat\n{version} ")
    for order, nodes in ((1, 4), (2, 10)):
        corner(no_refine=True, order=order).write(tmp_path / "a.node")
        assert (tmp_path / "a.ele").read_text().startswith(f"1 {nodes} ")


def test_results_can_be_built_and_changed_by_the_caller(tmp_path):
    shared = ("vertices", "regions", "boundary", "patches", "region_names", "patch_names", "report")
    solid, flat = corner(), tetcham.triangulate(SQUARE, delaunay=True)
    for built in (
        tetcham.Mesh(**{name: getattr(solid, name) for name in (*shared, "tetrahedra")}),
        tetcham.Mesh(**{name: getattr(solid, name) for name in (*shared, "tetrahedra", "order")}),
        tetcham.PlanarMesh(**{name: getattr(flat, name) for name in (*shared, "triangles", "vertex_markers")}),
    ):
        built.region_names = ["renamed"]
        built.vertices *= 2
        built.write(tmp_path / "a.msh")
        assert '"renamed"' in (tmp_path / "a.msh").read_text()
    dual = tetcham.Voronoi(1, 2, 3, 4, 5)
    assert (dual.vertices, dual.cells, dual.sites, dual.edges, dual.dual_edges) == (1, 2, 3, 4, 5)


def test_meshes_convert_to_meshio_and_pyvista():
    solid, flat = tetcham.tetrahedralize(TWO_MATERIALS), tetcham.triangulate(SQUARE, SIDES)
    for mesh, cells, types in ((solid, solid.tetrahedra, "tetra triangle"), (flat, flat.triangles, "triangle line")):
        converted, grid = mesh.to_meshio(), mesh.to_pyvista()
        assert [block.type for block in converted.cells] == types.split()
        assert np.array_equal(converted.cells[0].data, cells) and np.array_equal(converted.cells[1].data, mesh.boundary)
        assert set(converted.cell_data["region"][0]) == {region["tag"] for region in quality(mesh)["regions"]}
        assert set(converted.cell_data["patch"][1]) == {patch["tag"] for patch in quality(mesh)["patches"]}
        assert (grid.n_points, grid.n_cells) == (len(mesh.vertices), len(cells))
        assert np.array_equal(grid.cell_data["region"], converted.cell_data["region"][0])


def test_a_planar_mesh_has_its_arrays_files_and_dual(tmp_path):
    mesh = tetcham.triangulate(
        vertices=[*SQUARE, [1, 1], [2, 1], [2, 2], [1, 2]],
        segments=[*SIDES, *np.add(SIDES, 4)],
        holes=[[1.5, 1.5]],
        regions=[((3, 3), "plate")],
        vertex_markers=[7] + [0] * 7,
        segment_markers=[5] * 4 + [6] * 4,
        delaunay=True,
    )
    figures = quality(mesh)
    assert isinstance(mesh, tetcham.PlanarMesh)
    assert_array(mesh.vertices, np.float64, figures["vertices"], 2)
    assert_array(mesh.vertex_markers, np.int64, figures["vertices"])
    assert_array(mesh.triangles, np.int64, figures["triangles"], 3)
    assert_array(mesh.regions, np.int64, figures["triangles"])
    assert_array(mesh.boundary, np.int64, figures["boundary_edges"], 2)
    assert_array(mesh.patches, np.int64, figures["boundary_edges"])
    assert (mesh.region_names, mesh.patch_names, mesh.vertex_markers[0]) == (["plate"], ["5", "6"], 7)
    assert figures["area"] == pytest.approx(15)
    assert_has_fields(mesh.report, stored_report("mesh2d-plate.json"))

    for extension in ("msh", "vtu", "svg", "node"):
        mesh.write(path=tmp_path / f"a.{extension}")
    assert {path.suffix for path in tmp_path.iterdir()} == {".msh", ".vtu", ".svg", ".node", ".ele", ".edge"}

    dual = mesh.voronoi()
    assert isinstance(dual, tetcham.Voronoi) and isinstance(dual.cells[0], list)
    assert_array(dual.vertices, np.float64, len(dual.vertices), 2)
    assert_array(dual.sites, np.int64, len(dual.cells))
    assert_array(dual.edges, np.int64, len(dual.edges), 2)
    assert_array(dual.dual_edges, np.int64, len(dual.edges), 2)


def test_the_options_of_a_domain_have_their_effects(tmp_path):
    def dart(**options):
        return quality(tetcham.triangulate(polygons=DART, **options))

    assert dart(no_refine=True, strict=True, boundary="exact")["triangles"] == 2
    assert dart(convex_hull=True, min_feature="0.1%")["area"] == pytest.approx(8)
    assert dart(boundary="chamfered", chamfer_radius="5%")["area"] < 6
    assert dart(min_angle=15)["target_angle"] == 15
    assert dart(method="chew")["target_angle"] >= 28.6 and dart(method="ruppert")["target_angle"] >= 20.7
    assert dart(max_area=0.5, max_triangles=1e4)["max_area"] <= 0.5
    assert dart(region_area={"dart": 0.25})["max_area"] <= 0.25
    assert dart(max_edge=1)["max_edge"] <= 1 and dart(size=lambda x, y: 1)["max_edge"] <= 1

    path = tmp_path / "square.poly"
    path.write_text("4 2 0 0\n1 0 0\n2 4 0\n3 4 4\n4 0 4\n4 1\n1 1 2 5\n2 2 3 6\n3 3 4 6\n4 4 1 6\n0\n1\n1 2 2 9 2\n")
    plain = quality(tetcham.triangulate(str(path)))
    assert plain["max_area"] <= 2 < quality(tetcham.triangulate(path, ignore_file_areas=True))["max_area"]
    for zone in (
        {"size_circle": [(0, 0, 1, 0.2)]},
        {"size_box": [(-1, -1, 1, 1, "4%")]},
        {"size_patch": {5: 0.2}},
        {"region_area": {9: 0.25}},
    ):
        assert len(tetcham.triangulate(path, gradation=1, **zone).triangles) > plain["triangles"], zone


def test_each_failure_has_its_exception(tmp_path):
    for exception, also, call in (
        (tetcham.UsageError, ValueError, lambda: corner(max_edge="long")),
        (tetcham.UsageError, ValueError, lambda: corner(order=3)),
        (tetcham.InputError, ValueError, lambda: tetcham.read(tmp_path / "missing.stl")),
        (tetcham.InputError, ValueError, lambda: tetcham.triangulate(VERTICES)),
        (tetcham.LimitError, RuntimeError, lambda: corner(max_edge=0.01, max_tets=10)),
        (tetcham.OutputError, OSError, lambda: corner().write(tmp_path / "missing/a.msh")),
    ):
        with pytest.raises(exception) as raised:
            call()
        assert isinstance(raised.value, tetcham.Error) and isinstance(raised.value, also)
    assert issubclass(tetcham.InternalError, tetcham.Error) and issubclass(tetcham.InternalError, RuntimeError)
    assert issubclass(tetcham.Error, Exception) and tetcham.Error("why").location is None

    with pytest.raises(TypeError):
        corner(no_such_option=1)
    with pytest.raises(ZeroDivisionError):
        corner(size=lambda x, y, z: 1 / 0)


def test_a_defect_is_a_warning_or_an_error_with_a_place():
    assert issubclass(tetcham.MeshWarning, UserWarning)
    with pytest.warns(tetcham.MeshWarning) as caught:
        mesh = tetcham.tetrahedralize(STORED / "models/open.obj")
    assert [str(warning.message) for warning in caught] == mesh.report["warnings"]
    with pytest.raises(tetcham.InputError) as raised:
        tetcham.tetrahedralize(STORED / "models/open.obj", strict=True)
    assert isinstance(raised.value.location, tuple) and len(raised.value.location) == 3
