#!/usr/bin/env bash
# A short hunt for wrong meshes, on generated models.
set -euo pipefail
source .ci/tools.sh
use_python_tools
python3 scripts/hunt.py --count 300
python3 scripts/hunt.py --count 100 --remesh
python3 scripts/hunt_assemblies.py --count 40
