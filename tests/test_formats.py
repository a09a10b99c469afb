"""Gmsh and meshio read our files, and we read theirs."""

import json
from collections import Counter

import gmsh
import meshio
import numpy as np
import pytest

# meshio holds every format's mid-edge nodes in VTK's order.
EDGES = [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]
orders = pytest.mark.parametrize("order", [1, 2])


@pytest.fixture
def session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield
    gmsh.finalize()


def sizes(groups, count):
    return {group["tag"]: group[count] for group in groups}


def cells_of(grid, kind):
    """The cells of one kind, and a function that gives a cell array for them."""
    blocks = [index for index, block in enumerate(grid.cells) if block.type.startswith(kind)]
    cells = np.vstack([grid.cells[index].data for index in blocks])
    return cells, lambda name: np.concatenate([grid.cell_data[name][index] for index in blocks])


def assert_straight_and_positive(points, tetrahedra, quality, order):
    corners = points[tetrahedra]
    volumes = np.linalg.det(corners[:, 1:4] - corners[:, :1]) / 6
    assert tetrahedra.shape == (quality["tetrahedra"], 4 if order == 1 else 10)
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(quality["volume"], rel=1e-12)
    assert_middles(corners, 4, EDGES)


def assert_middles(nodes, first, edges):
    for middle, (i, j) in zip(range(first, nodes.shape[1]), edges, strict=False):
        np.testing.assert_allclose(nodes[:, middle], (nodes[:, i] + nodes[:, j]) / 2, atol=1e-13)


@orders
@pytest.mark.parametrize(("name", "version"), [("a.msh", "2.2"), ("a.msh", "4.1"), ("a.mesh", "2.2")])
def test_gmsh_finds_groups_and_positive_jacobians(mesh, session, tmp_path, name, version, order):
    quality = mesh("two_materials.stl", "-o", name, "--order", order, "--msh-version", version, "--max-edge", 0.7)
    gmsh.open(str(tmp_path / name))
    for dimension, groups, count in [(3, quality["regions"], "tetrahedra"), (2, quality["patches"], "triangles")]:
        elements = {tag: gmsh.model.mesh.getElements(dimension, tag) for _, tag in gmsh.model.getEntities(dimension)}
        assert {tag: len(numbers[0]) for tag, (_, numbers, _) in elements.items()} == sizes(groups, count)
        for group in groups:
            (kind,), (numbers,), _ = elements[group["tag"]]
            assert gmsh.model.mesh.getElementProperties(kind)[2] == order
            low, high = (gmsh.model.mesh.getElementQualities(numbers, bound) for bound in ("minDetJac", "maxDetJac"))
            assert low.min() > 0
            # A mid-edge node in the wrong place would bend the element.
            np.testing.assert_allclose(low, high, rtol=1e-9)
            assert low.sum() == pytest.approx(6 * group["volume"] if dimension == 3 else 2 * group["area"])
            if name.endswith(".msh"):
                assert gmsh.model.getPhysicalName(dimension, group["tag"]) == group["name"]
                assert list(gmsh.model.getPhysicalGroupsForEntity(dimension, group["tag"])) == [group["tag"]]
    tags = [group["tag"] for group in quality["regions"] + quality["patches"]]
    assert len(set(tags)) == len(tags)


@pytest.mark.parametrize(
    ("name", "options", "order"),
    [(name, [], order) for name in ("a.msh", "a.vtu") for order in (1, 2)]
    + [("a.msh", ["--msh-version", "4.1"], order) for order in (1, 2)]
    + [("a.mesh", [], 1)],
)
def test_meshio_finds_cells_and_tags(mesh, tmp_path, name, options, order):
    quality = mesh("two_materials.stl", "-o", name, "--order", order, "--max-edge", 0.7, *options)
    grid = meshio.read(tmp_path / name, file_format="gmsh" if name == "a.msh" else None)
    arrays = {"a.msh": ["gmsh:physical"] * 2, "a.vtu": ["region", "patch"], "a.mesh": ["medit:ref"] * 2}[name]
    (tetrahedra, of_tetrahedra), (triangles, of_triangles) = cells_of(grid, "tetra"), cells_of(grid, "triangle")
    assert_straight_and_positive(grid.points, tetrahedra, quality, order)
    assert triangles.shape[1] == 3 * order
    assert_middles(grid.points[triangles], 3, EDGES)
    assert Counter(of_tetrahedra(arrays[0])) == sizes(quality["regions"], "tetrahedra")
    assert Counter(of_triangles(arrays[1])) == sizes(quality["patches"], "triangles")
    if name == "a.vtu":
        assert of_tetrahedra("min_dihedral").mean() == pytest.approx(quality["dihedral_angles"]["mean_min"], abs=1e-3)


@orders
def test_meshio_finds_the_sets_of_an_inp(mesh, tmp_path, order):
    quality = mesh("bracket.stl", "-o", "a.inp", "--order", order)
    grid = meshio.read(tmp_path / "a.inp")
    assert_straight_and_positive(grid.points, cells_of(grid, "tetra")[0], quality, order)
    for region in quality["regions"]:
        assert len(grid.cell_sets[region["name"]][0]) == region["tetrahedra"]
    flat = [patch for patch in quality["patches"] if np.linalg.norm(patch["normal"]) > 1 - 1e-12]
    assert flat
    for patch in flat:
        heights = (grid.points[grid.point_sets[patch["name"]]] - patch["centroid"]) @ patch["normal"]
        np.testing.assert_allclose(heights, 0, atol=1e-9)
    assert max(line.count(",") for line in (tmp_path / "a.inp").read_text().splitlines()) == 15


def test_tetgen_files_have_tetgens_layout(mesh, tmp_path):
    quality = mesh("two_materials.stl", "-o", "a.node", "--max-edge", 0.7)
    grid = meshio.read(tmp_path / "a.node")
    assert_straight_and_positive(grid.points, cells_of(grid, "tetra")[0], quality, 1)

    mesh("two_materials.stl", "-o", "a.node", "--max-edge", 0.7, "--order", 2)
    points = np.loadtxt(tmp_path / "a.node", skiprows=1)[:, 1:]
    tables = (np.loadtxt(tmp_path / f"a.{kind}", skiprows=1, dtype=int) for kind in ("ele", "face", "neigh"))
    tetrahedra, faces, neighbours = (table[:, 1:] - 1 for table in tables)
    assert_middles(points[tetrahedra[:, :10]], 4, [(2, 3), (0, 3), (0, 1), (1, 2), (1, 3), (0, 2)])
    assert_middles(points[faces[:, :6]], 3, EDGES)
    for index, corner in np.argwhere(neighbours >= 0):
        assert set(tetrahedra[index, :4]) - set(tetrahedra[neighbours[index, corner], :4]) == {
            tetrahedra[index, corner]
        }


def stats(tetcham, *arguments):
    return json.loads(tetcham("stats", "--json", *arguments))


@orders
@pytest.mark.parametrize(
    ("name", "version", "binary"),
    [("a.msh", version, binary) for version in (2.2, 4.1) for binary in (0, 1)] + [("a.mesh", 0, 0), ("a.inp", 0, 0)],
)
def test_stats_reads_what_gmsh_meshed(tetcham, session, root, tmp_path, name, version, binary, order):
    outer, inner = gmsh.model.occ.addBox(0, 0, 0, 3, 3, 3), gmsh.model.occ.addBox(1, 1, 1, 1, 1, 1)
    gmsh.model.occ.cut([(3, outer)], [(3, inner)])
    gmsh.model.occ.synchronize()
    options = {"MeshSizeMin": 1, "ElementOrder": order, "Binary": binary, "MshFileVersion": version or 4.1}
    for option, value in options.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(3)
    gmsh.write(str(tmp_path / name))
    found = stats(tetcham, name, "--surface", root / "datasets/hollow_cube.stl")
    assert (found["valid"], found["conforming"]) == (True, True)
    numbers = gmsh.model.mesh.getElements(3)[1][0]
    assert found["quality"]["tetrahedra"] == len(numbers)
    ratios = gmsh.model.mesh.getElementQualities(numbers, "gamma")
    assert found["quality"]["mean_radius_ratio"] == pytest.approx(ratios.mean())


@pytest.mark.parametrize("options", [{"binary": False}, {"compression": None}, {"compression": "zlib"}])
def test_stats_reads_what_meshio_wrote_and_sees_a_fault(tetcham, mesh, tmp_path, options):
    quality = mesh("hollow_cube.stl", "-o", "a.vtu", "--max-edge", 0.6)
    grid = meshio.read(tmp_path / "a.vtu")
    tetrahedra = cells_of(grid, "tetra")[0]
    tetrahedra[5, :2] = tetrahedra[5, 1::-1]
    meshio.write_points_cells(tmp_path / "b.vtu", grid.points, [("tetra", tetrahedra)], **options)
    found = stats(tetcham, "b.vtu")
    assert found["quality"]["tetrahedra"] == quality["tetrahedra"]
    assert (found["faults"][0]["kind"], found["faults"][0]["count"]) == ("inverted_tetrahedra", 1)
    np.testing.assert_allclose(found["faults"][0]["location"], grid.points[tetrahedra[5]].mean(axis=0))


SENSORS = [[0.5, 0.5, 0.5], [2, 0.25, 0.75]]
CABLE = "v 0.25 0.25 0.25\nv 2.25 0.25 0.25\no cable\nl -2 -1\n"


@pytest.fixture
def wired(mesh, tmp_path):
    """Mesh two materials, with a point in each and a line of length 2 through both."""
    (tmp_path / "sensors.obj").write_text("".join(f"v {x} {y} {z}\n" for x, y, z in SENSORS) + f"p 1 2\n{CABLE}")
    return lambda *options: mesh("two_materials.stl", "--embed", "sensors.obj", "--max-edge", 0.7, *options)


def assert_cable(nodes, order):
    assert nodes.shape[1] == order + 1
    assert np.linalg.norm(nodes[:, 1] - nodes[:, 0], axis=1).sum() == pytest.approx(2)
    assert_middles(nodes, 2, EDGES)


@orders
@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_gmsh_finds_physical_points_and_curves(wired, session, tmp_path, version, order):
    quality = wired("-o", "a.msh", "--order", order, "--msh-version", version)
    gmsh.open(str(tmp_path / "a.msh"))
    points, lines = quality["point_sets"][0]["tag"], quality["line_sets"][0]["tag"]
    assert (gmsh.model.getPhysicalName(0, points), gmsh.model.getPhysicalName(1, lines)) == ("sensors", "cable")
    assert sorted(gmsh.model.mesh.getNodesForPhysicalGroup(0, points)[1].reshape(-1, 3).tolist()) == SENSORS
    _, _, (nodes,) = gmsh.model.mesh.getElements(1, lines)
    assert_cable(np.reshape([gmsh.model.mesh.getNode(node)[0] for node in nodes], (-1, order + 1, 3)), order)


@pytest.mark.parametrize(
    ("name", "kind", "array", "order"),
    [("a.vtu", "vtu", "patch", 2), ("a.msh", "gmsh", "gmsh:physical", 2), ("a.mesh", "medit", "medit:ref", 1)],
)
def test_meshio_finds_lines_and_points_by_their_tags(wired, tmp_path, name, kind, array, order):
    quality = wired("-o", name, "--order", order, "--msh-version", 4.1)
    grid = meshio.read(tmp_path / name, file_format=kind)
    lines, tags = cells_of(grid, "line")
    assert set(tags(array)) == {quality["line_sets"][0]["tag"]}
    assert_cable(grid.points[lines], order)
    if kind == "medit":
        points, point_tags = np.arange(len(grid.points)), grid.point_data[array]
    else:
        points, tags = cells_of(grid, "vertex")
        point_tags = tags(array)
    assert sorted(grid.points[points.ravel()[point_tags == quality["point_sets"][0]["tag"]]].tolist()) == SENSORS


def test_abaqus_has_node_sets_and_no_elements_for_them(wired, tmp_path):
    quality = wired("-o", "a.inp", "--order", 2)
    grid = meshio.read(tmp_path / "a.inp")
    assert [block.type for block in grid.cells] == ["tetra10"]
    assert grid.points[grid.point_sets["sensors"]].tolist() == SENSORS
    assert len(grid.point_sets["cable"]) == 2 * quality["line_sets"][0]["edges"] + 1


@pytest.mark.parametrize("name", ["f.vtu", "f.msh", "binary.msh", "f.sol", "f.mtr"])
def test_a_size_field_is_followed_from_every_format(tetcham, mesh, root, session, tmp_path, name):
    mesh("two_materials.stl", "--max-edge", 1, *(f"-of.{extension}" for extension in ("vtu", "msh", "mesh", "node")))
    grid = meshio.read(tmp_path / "f.vtu")
    sizes = 0.25 + grid.points[:, 0] / 8
    fields = {"error": sizes + 1, "size": sizes, "flow": grid.points}
    meshio.write_points_cells(tmp_path / "f.vtu", grid.points, [("tetra", grid.cells_dict["tetra"])], point_data=fields)
    rows = "\n".join(map(repr, sizes.tolist()))
    (tmp_path / "f.sol").write_text(
        f"MeshVersionFormatted 2\nDimension 3\nSolAtVertices\n{len(sizes)}\n1 1\n{rows}\nEnd\n"
    )
    (tmp_path / "f.mtr").write_text(f"{len(sizes)} 1\n{rows}\n")
    gmsh.open(str(tmp_path / "f.msh"))
    view = gmsh.view.add("h")
    gmsh.view.addHomogeneousModelData(view, 0, gmsh.model.getCurrent(), "NodeData", range(1, len(sizes) + 1), sizes)
    for gmsh_name, is_binary in [("f.msh", 0), ("binary.msh", 1)]:
        gmsh.option.setNumber("Mesh.Binary", is_binary)
        gmsh.view.write(view, str(tmp_path / gmsh_name))

    mesh("two_materials.stl", "--size-field", name, "-o", "a.vtu")
    grid = meshio.read(tmp_path / "a.vtu")
    ends = grid.points[grid.cells_dict["tetra"][:, EDGES]]
    shares = np.linalg.norm(ends[..., 0, :] - ends[..., 1, :], axis=-1) / (0.25 + ends[..., 0].mean(axis=-1) / 8)
    assert shares.max() <= 1 and shares.mean() > 0.65
    # No output may take the place of the field.
    kept = {"f.sol": "f.mesh", "f.mtr": "f.node"}.get(name, name)
    tetcham("mesh", root / "datasets/two_materials.stl", "--size-field", name, "-o", kept, code=2)
