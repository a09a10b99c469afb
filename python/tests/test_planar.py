import numpy as np
import pytest
import tetcham

SQUARE = np.array([[0, 0], [4, 0], [4, 4], [0, 4]])
RING = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])


def area(points):
    x, y = np.moveaxis(points, -1, 0)
    return (x * np.roll(y, -1, -1) - y * np.roll(x, -1, -1)).sum(-1) / 2


def test_holes_regions_and_markers():
    mesh = tetcham.triangulate(
        np.vstack([SQUARE, SQUARE / 4 + 1]),
        np.vstack([RING, RING + 4]),
        holes=[(1.5, 1.5)],
        regions=[((3, 3), "steel")],
        segment_markers=[7] * 4 + [-2] * 4,
        vertex_markers=[-5],
        region_area={"steel": 0.1},
        size_patch={-2: 0.125},
    )
    areas = area(mesh.vertices[mesh.triangles])
    assert 0 < areas.min() <= areas.max() <= 0.1
    assert areas.sum() == pytest.approx(15)
    assert (mesh.region_names, mesh.patch_names, mesh.vertex_markers[:2].tolist()) == (["steel"], ["-2", "7"], [-5, 0])
    assert (mesh.patches == 0).sum() >= 32


def test_polygons_and_a_size_function():
    mesh = tetcham.triangulate(polygons=[("a", [SQUARE, SQUARE / 4 + 1]), (2, [SQUARE + 4])], size=lambda x, y: 0.2 + x)
    assert mesh.region_names == ["a", "2"]
    assert np.bincount(mesh.regions, area(mesh.vertices[mesh.triangles])) == pytest.approx([15, 16])
    a, b = mesh.vertices[mesh.triangles], mesh.vertices[np.roll(mesh.triangles, 1, 1)]
    assert (np.linalg.norm(a - b, axis=2) <= 0.2 + (a + b)[..., 0] / 2).all()


def test_voronoi_cells_tile_the_domain(datasets):
    mesh = tetcham.triangulate(SQUARE, delaunay=True, size_circle=[(0, 0, 1, 0.3)])
    dual = mesh.voronoi()
    assert sum(area(dual.vertices[cell]) for cell in dual.cells) == pytest.approx(16)
    assert dual.sites.tolist() == list(range(len(mesh.vertices)))
    with pytest.raises(tetcham.UsageError, match="delaunay"):
        tetcham.triangulate(datasets / "planar/spike.wkt", no_refine=True).voronoi()


def test_the_file_is_the_command_lines(command, datasets, tmp_path):
    path = datasets / "planar/plate.poly"
    command("mesh2d", path, "-o", tmp_path / "command.msh", "--boundary", "chamfered", "--max-edge", "3%")
    tetcham.triangulate(path, boundary="chamfered", max_edge="3%").write(tmp_path / "python.msh")
    assert (tmp_path / "python.msh").read_bytes() == (tmp_path / "command.msh").read_bytes()


def test_a_files_area_bounds_can_be_passed_over(tmp_path):
    path = tmp_path / "square.poly"
    path.write_text("4 2\n1 0 0\n2 1 0\n3 1 1\n4 0 1\n4\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n0\n1\n1 0.2 0.5 7 0.01\n")
    assert len(tetcham.triangulate(path).triangles) >= 100
    assert len(tetcham.triangulate(path, ignore_file_areas=True).triangles) == 2


def test_progress_names_the_stages():
    stages = set()
    tetcham.triangulate(SQUARE, max_area=1e-3, progress=lambda stage, elements: stages.add(stage))
    assert {"refine", "verify"} <= stages


def test_a_crossing_is_resolved_with_a_warning_or_raised_with_its_place():
    segments = [*RING, (0, 2), (1, 3)]
    with pytest.warns(tetcham.MeshWarning, match="crossing"):
        assert len(tetcham.triangulate(SQUARE, segments).triangles) == 4
    with pytest.raises(tetcham.InputError) as raised:
        tetcham.triangulate(SQUARE, segments, strict=True)
    assert raised.value.location == (2, 2, 0)
