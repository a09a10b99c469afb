"""Problems with known answers, solved on our files with nothing but our tags to find their parts."""

import re
import subprocess

import meshio
import numpy as np
import pytest
import skfem
from skfem.helpers import dot, grad
from skfem.io import from_meshio
from skfem.models.elasticity import lame_parameters, linear_elasticity


def patch_at(quality, centroid):
    (patch,) = (patch for patch in quality["patches"] if np.allclose(patch["centroid"], centroid))
    return patch["name"]


def test_the_cantilever_of_the_manual_bends_as_beam_theory_says(tetcham, root, tmp_path):
    manual = (root / "docs/simulation.md").read_text()
    arguments = re.search(r"^tetcham mesh datasets/beam.stl (.*)$", manual, re.MULTILINE)[1].split()
    tetcham("mesh", root / "datasets/beam.stl", *arguments)
    assert "TYPE=C3D10" in (tmp_path / "beam.inp").read_text()
    (tmp_path / "job.inp").write_text(re.search(r"```\n(\*INCLUDE, INPUT=beam.*?)```", manual, re.DOTALL)[1])
    solved = subprocess.run(["ccx", "job"], cwd=tmp_path, capture_output=True, text=True, timeout=300, check=True)
    assert "ERROR" not in solved.stdout and "WARNING" not in solved.stdout, solved.stdout
    rows = [line.split() for line in (tmp_path / "job.dat").read_text().splitlines()]
    deflection = np.mean([float(row[3]) for row in rows if len(row) == 4])
    length, side, modulus, pressure = 200, 10, 210_000, 0.1
    assert deflection == pytest.approx(-pressure * side * length**4 / (8 * modulus * side**4 / 12), rel=0.02)


def load(path):
    return from_meshio(meshio.read(path, file_format="gmsh"))


@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_a_linear_displacement_of_the_boundary_is_reproduced_inside(mesh, tmp_path, version):
    quality = mesh("bracket.stl", "-o", "a.msh", "--max-edge", 4, "--msh-version", version)
    grid = load(tmp_path / "a.msh")
    basis = skfem.Basis(grid, skfem.ElementVector(skfem.ElementTetP1()))
    exact = np.zeros(basis.N)
    exact[basis.nodal_dofs] = np.array([[1, 2, 3], [-2, 1, 0.5], [0, 4, -1]]) @ grid.p / 1000 + 0.01
    fixed = basis.get_dofs({patch["name"] for patch in quality["patches"]}).all()
    assert len(fixed) < basis.N
    given = np.zeros(basis.N)
    given[fixed] = exact[fixed]
    stiffness = linear_elasticity(*lame_parameters(1, 0.3)).assemble(basis)
    np.testing.assert_allclose(skfem.solve(*skfem.condense(stiffness, x=given, D=fixed)), exact, atol=1e-10)


@pytest.mark.parametrize("element", [skfem.ElementTetP1(), skfem.ElementTetP2()])
def test_heat_flows_through_two_materials_in_series(mesh, tmp_path, element):
    # scikit-fem finds interfaces only in version 4.1, and patches only on 4-node tetrahedra.
    quality = mesh("two_materials.stl", "-o", "a.msh", "--max-edge", 0.5, "--msh-version", 4.1)
    grid = load(tmp_path / "a.msh")
    basis = skfem.Basis(grid, element)
    laplace = skfem.BilinearForm(lambda u, v, _: dot(grad(u), grad(v)))
    conductivities = {"copper": 400, "steel": 50}
    matrix = sum(k * laplace.assemble(skfem.Basis(grid, element, elements=name)) for name, k in conductivities.items())
    hot, interface, cold = (basis.get_dofs(patch_at(quality, [x, 0.5, 0.5])).all() for x in (0, 1, 3))
    given = np.zeros(basis.N)
    given[hot] = 100
    temperature = skfem.solve(*skfem.condense(matrix, x=given, D=np.concatenate([hot, cold])))
    flow = 100 / (1 / 400 + 2 / 50)
    np.testing.assert_allclose(temperature[interface], 100 - flow / 400, rtol=1e-9)
    assert (matrix @ temperature)[hot].sum() == pytest.approx(flow, rel=1e-9)
