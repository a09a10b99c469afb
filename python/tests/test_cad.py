"""CAD files and curved elements. The converter need not be on the path."""

import json
import math
import pickle

import numpy as np
import pytest
import tetcham

pytest.importorskip("OCP", reason="it needs the extra `step`")


def test_a_step_file_gives_named_faces_and_curved_edges_that_are_written(datasets, command, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "numpy.py").write_text("raise SystemExit('the converter has imported from the current folder')")
    mesh = tetcham.tetrahedralize(datasets / "plate.step", order=2, curved=True, scale=0.001, tolerance=0.0002)
    assert mesh.region_names == ["plate"] and {"fixed", "pulled", "hole"} < set(mesh.patch_names)
    assert mesh.report["input"]["cad_deviation"] < 0.0002 / 4
    on_hole = np.isin(mesh.curved_edges, mesh.boundary[mesh.patches == mesh.patch_names.index("hole")]).all(axis=1)
    assert on_hole.sum() > 30 and np.allclose(np.hypot(*mesh.curved_nodes[on_hole, :2].T), 0.01, rtol=1e-4)

    pickle.loads(pickle.dumps(mesh)).write("plate.vtu")
    curved = json.loads(command("stats", "plate.vtu", "--check", "--json").stdout)["quality"]["curved"]
    assert curved["volume"] == pytest.approx(2e-9 * (40_000 - 100 * math.pi), rel=1e-5)


def test_a_surface_that_was_read_too_coarsely_for_the_tolerance_says_so(datasets):
    surface = tetcham.read(datasets / "plate.step", tolerance="1%")
    with pytest.warns(tetcham.MeshWarning, match="read for a larger tolerance"):
        tetcham.tetrahedralize(surface, tolerance=0.05)


@pytest.mark.parametrize("options", [{"curved": True}, {"tolerance": 0}, {"tolerance": 1, "scale": -1}])
def test_wrong_options_are_refused_before_the_file_is_converted(datasets, options):
    with pytest.raises(tetcham.UsageError):
        tetcham.tetrahedralize(datasets / "plate.step", **options)
