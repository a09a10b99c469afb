#!/usr/bin/env bash
# CAD files that a script makes: their regions and patches, curved elements in Gmsh, and known stresses in CalculiX.
set -euo pipefail
source .ci/tools.sh
# The libraries are those that the wheels of Gmsh and of OpenCASCADE link to.
install_packages calculix-ccx libgl1 libglu1-mesa libgomp1 libxcursor1 libxft2 libxinerama1
use_python_tools
# The stresses are printed, and solved beside the other tests.
pytest -q -rP -k known_stresses tests/test_cad.py &
pytest -q -k "not known_stresses" tests/test_cad.py
wait $!
