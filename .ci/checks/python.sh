#!/usr/bin/env bash
# The Python package: three ways to install it, each ending in a mesh outside the checkout, and then its tests.
# Two of them take the extra `step`.
set -euo pipefail
source .ci/tools.sh
# OpenCASCADE links to it.
install_packages libgl1
use_python_tools
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo fmt --check --manifest-path python/Cargo.toml
if ! cargo metadata --locked --format-version 1 --manifest-path python/Cargo.toml >/dev/null; then
  echo "To renew the lock: cp Cargo.lock python/ && cargo update --workspace --manifest-path python/Cargo.toml" >&2
  exit 1
fi

# To save minutes, the builds reuse a copy of the compiled dependencies and leave the rest unoptimised.
export CARGO_TARGET_DIR=$scratch/target
mkdir "$CARGO_TARGET_DIR"
cp -a target/release "$CARGO_TARGET_DIR"
export MATURIN_PEP517_ARGS=--locked
for crate in tetcham tetcham-python pyo3 pyo3-ffi; do
  MATURIN_PEP517_ARGS+=" --config profile.release.package.$crate.opt-level=0"
done
"$TETCHAM" mesh datasets/schoenhardt.stl --quiet -o "$scratch/wanted.msh"

cd "$scratch"
python3 -m venv venv
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1

install_and_mesh() {
  venv/bin/pip install --no-compile "$1"
  venv/bin/python -c 'import sys, tetcham; tetcham.tetrahedralize(sys.argv[1]).write("found.msh")' \
    "$root/datasets/schoenhardt.stl"
  cmp found.msh wanted.msh
  rm found.msh
  echo "pip install $1 gives the same mesh (at $SECONDS s)"
}

mesh_a_step_file() {
  PATH=$PWD/venv/bin "$TETCHAM" mesh "$root/datasets/plate.step" -o plate.msh | grep "hole: area 12"
  echo "Its extra gives the command a converter (at $SECONDS s)"
}

install_and_mesh "$root/python"
# Without the extra, the converter says what is missing.
! PATH=$PWD/venv/bin "$TETCHAM" inspect "$root/datasets/plate.step" 2>said.txt || exit 1
grep -F "pip install 'tetcham[step]'" said.txt
venv/bin/pip wheel --no-deps --wheel-dir wheels "$root/python"
venv/bin/pip uninstall --yes tetcham
install_and_mesh "tetcham[step] @ git+file://localhost$root@$(git -C "$root" rev-parse HEAD)#subdirectory=python"
mesh_a_step_file
venv/bin/pip uninstall --yes tetcham cadquery-ocp-novtk
install_and_mesh "$(echo wheels/tetcham-*-abi3-*.whl)[step]"
mesh_a_step_file

venv/bin/pip install --no-compile --constraint "$root/.ci/requirements.txt" pytest mypy meshio pyvista==0.49.1
# Among these is test_released.py, the program that holds the package to its released API.
venv/bin/python -m pytest --quiet -p no:cacheprovider -W error::tetcham.MeshWarning "$root/python/tests"
venv/bin/python -m mypy.stubtest tetcham._native
