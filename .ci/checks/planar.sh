#!/usr/bin/env bash
# The 2D mesher on other people's domains and beside Triangle, and its files in another reader.
set -euo pipefail
source .ci/tools.sh
use_python_tools
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$TETCHAM" mesh2d datasets/planar/plate.poly --quiet --voronoi "$scratch/dual.vtu" \
  -o "$scratch/a.msh" -o "$scratch/a.vtu" -o "$scratch/a.svg"
python3 - "$scratch" <<'PYTHON'
import sys, xml.dom.minidom
import meshio, numpy

msh, vtu, dual = (meshio.read(f"{sys.argv[1]}/{name}") for name in ("a.msh", "a.vtu", "dual.vtu"))
numpy.testing.assert_equal((msh.points, msh.cells_dict), (vtu.points, vtu.cells_dict))
tags = msh.cell_data_dict["gmsh:physical"]
numpy.testing.assert_equal(tags["triangle"], vtu.cell_data_dict["region"]["triangle"])
numpy.testing.assert_equal(tags["line"], vtu.cell_data_dict["patch"]["line"])
assert (set(tags["triangle"]), set(tags["line"])) == ({10, 20}, set(range(1, 8)))
assert sum(map(len, dual.cells)) == len(msh.points)
xml.dom.minidom.parse(f"{sys.argv[1]}/a.svg")
print("meshio reads the same mesh from .msh and .vtu")
PYTHON

domains=$PWD/../shared/corpus/planar
if [[ ! -d $domains ]]; then
  echo "There is no $domains, so the race against Triangle is left out"
  exit
fi
TETCHAM_DOMAINS=$domains cargo test --locked --test integration planar -- --ignored
pip install --quiet --disable-pip-version-check --no-deps --target "$scratch/peer" triangle==20250106
PYTHONPATH=$scratch/peer python3 scripts/race_triangle.py "$domains" --binary "$TETCHAM"
