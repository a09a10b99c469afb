import pickle

import numpy as np
import pytest
import tetcham


def test_a_kept_surface_has_the_inputs_triangles_and_says_which(cube):
    mesh = tetcham.tetrahedralize(*cube, keep_surface=True, max_volume=0.3)
    assert len(mesh.tetrahedra) > 26 and sorted(mesh.input_triangles) == list(range(12))
    assert np.array_equal(np.sort(mesh.boundary), np.sort(cube[1][mesh.input_triangles]))
    with pytest.raises(tetcham.UsageError, match="keeps the edge"):
        tetcham.tetrahedralize(*cube, keep_surface=True, max_edge=1)


def test_each_triangle_of_a_refined_boundary_lies_in_the_plane_of_its_input_triangle(cube):
    mesh = tetcham.tetrahedralize(*cube, max_edge=1)
    a, b, c = cube[0][cube[1][mesh.input_triangles]].transpose(1, 0, 2)
    assert len(mesh.boundary) > 12
    assert not np.einsum("ij,ikj->ik", np.cross(b - a, c - a), mesh.vertices[mesh.boundary] - a[:, None]).any()


def test_a_mesh_is_refined_to_a_field_and_carries_its_own_fields(cube):
    given = tetcham.tetrahedralize(*cube, max_edge=1.5)
    given.point_fields = {"x": given.vertices[:, 0], "place": given.vertices}
    stages = set()
    field = (given.vertices, given.tetrahedra, 0.5 + given.vertices[:, 0] / 4)
    mesh = tetcham.remesh(given, size_field=field, progress=lambda stage, _: stages.add(stage))
    assert len(mesh.tetrahedra) > 2 * len(given.tetrahedra) and mesh.patch_names == given.patch_names
    assert np.allclose(mesh.point_fields["x"], mesh.vertices[:, 0])
    assert np.allclose(mesh.point_fields["place"], mesh.vertices)
    assert mesh.report["changes"]["given_tetrahedra"] == len(given.tetrahedra) and "improve" in stages
    assert set(pickle.loads(pickle.dumps(mesh)).to_meshio().point_data) == {"x", "place"}


def test_a_path_gives_the_same_file_as_the_command_and_arrays_the_same_volume(cube, command, tmp_path):
    given = tetcham.tetrahedralize(*cube)
    given.tags = {"patches": [9, 8, 7, 6, 5, 4], "regions": [4]}
    given.write(tmp_path / "given.msh")
    assert tetcham.read_mesh(tmp_path / "given.msh").tags["regions"] == [4]
    tetcham.remesh(tmp_path / "given.msh", max_edge=1).write(tmp_path / "found.vtu")
    command("remesh", tmp_path / "given.msh", "--max-edge", 1, "-o", tmp_path / "wanted.vtu")
    assert (tmp_path / "found.vtu").read_bytes() == (tmp_path / "wanted.vtu").read_bytes()
    mesh = tetcham.remesh(given.vertices, given.tetrahedra, max_edge=1)
    assert mesh.report["quality"]["volume"] == pytest.approx(8) and mesh.patch_names == ["boundary"]


def test_wrong_arguments_are_refused(cube):
    given = tetcham.tetrahedralize(*cube)
    with pytest.raises(tetcham.InputError, match="inverted"):
        tetcham.remesh(given.vertices, given.tetrahedra[:, [1, 0, 2, 3]])
    with pytest.raises(tetcham.UsageError, match="enclosure"):
        tetcham.remesh(given, enclosure=1)
    given.point_fields["short"] = np.zeros(3)
    with pytest.raises(tetcham.UsageError, match="one row for each"):
        tetcham.remesh(given)
