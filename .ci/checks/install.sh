#!/usr/bin/env bash
# `cargo install` from a package archive and from a git URL, each ending in a mesh outside the checkout.
set -euo pipefail
source .ci/tools.sh
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# To save minutes, the installs reuse a copy of the compiled dependencies and leave tetcham itself unoptimised.
export CARGO_TARGET_DIR=$scratch/target
mkdir "$CARGO_TARGET_DIR"
cp -a target/release "$CARGO_TARGET_DIR"
"$TETCHAM" mesh datasets/schoenhardt.stl --quiet -o "$scratch/wanted.msh"

install_and_mesh() {
  local name=$1
  shift
  cargo install --quiet --locked --root "$scratch/$name" --config profile.release.package.tetcham.opt-level=0 "$@"
  "$scratch/$name/bin/tetcham" mesh "$root/datasets/schoenhardt.stl" --quiet -o "$name.msh"
  cmp "$name.msh" wanted.msh
  echo "cargo install from the $name gives the same mesh (at $SECONDS s)"
}

cargo package --quiet --locked --no-verify --allow-dirty
cd "$scratch"
tar -xzf target/package/tetcham-*.crate

# The library alone, from the archive: no warnings, and none of the command line's crates.
library=(--quiet --locked --no-default-features --manifest-path tetcham-*/Cargo.toml)
cargo clippy "${library[@]}" -- -D warnings
RUSTDOCFLAGS="-D warnings" cargo doc --no-deps "${library[@]}"
cargo tree --edges normal --prefix none "${library[@]}" >crates.txt
if grep -E '^(clap|indicatif)' crates.txt; then
  echo "The library must not need these crates" >&2
  exit 1
fi

install_and_mesh archive --path tetcham-*/
install_and_mesh repository --git "file://$root" --rev "$(git -C "$root" rev-parse HEAD)" tetcham
