#!/usr/bin/env bash
# The chamfered mode's guarantee, on real models as well as the examples.
set -euo pipefail
solids=$PWD/../shared/corpus/solids
if [[ -d $solids ]]; then
  TETCHAM_MODELS=$solids/48416.off:$solids/423818.off cargo test --locked --lib the_example_models
  TETCHAM_MODELS=$solids/1207651.off:$solids/prusa_fs-lever.stl cargo test --locked --lib other_models -- --ignored
fi
