#!/usr/bin/env bash
# Remeshing to an error estimate reaches the error of a uniform mesh with a third of its unknowns.
set -euo pipefail
source .ci/tools.sh
use_python_tools
scripts/adapt_to_error.py "$TETCHAM"
