#!/usr/bin/env bash
# Heat crosses from a pin into the bush that it is glued to, as the known answer says.
set -euo pipefail
source .ci/tools.sh
use_python_tools
scripts/heat_flow.py "$TETCHAM"
