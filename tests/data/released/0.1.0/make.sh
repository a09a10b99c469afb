#!/usr/bin/env bash
# make.sh PROGRAM: writes the data in this folder, with the tetcham of release 0.1.0. See README.md before running it.
set -euo pipefail
program=$(realpath "$1")
cd "$(dirname "$0")"
datasets=../../../../datasets
rm -rf models reports meshes groups batch stopped
mkdir models reports meshes groups

# Runs tetcham, which must exit with the code that comes first.
run() {
  local wanted=$1 found=0
  shift
  "$program" "$@" || found=$?
  ((found == wanted))
}

# The corner of a cube with this side, as OBJ.
corner() {
  printf 'v 0 0 0\nv %s 0 0\nv 0 %s 0\nv 0 0 %s\nf 2 3 4\nf 1 4 3\nf 1 2 4\nf 1 3 2\n' "$1" "$1" "$1"
}

cp $datasets/two_materials.stl models/
corner 1 >models/corner.obj
corner 16 >models/large.obj
corner 1000 >models/huge.obj
{ corner 1 | sed '$d' && printf 'f 2 3 4\nf 1 1 2\n'; } >models/open.obj
printf 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n' >models/sheet.obj
printf 'OFF\n3 1 0\n0 0' >models/broken.off

# Meshes. The scale gives coordinates that need all their digits.
for order in 1 2; do
  options=(models/two_materials.stl --quiet --no-refine --scale 0.1 --order "$order")
  run 0 mesh "${options[@]}" --output="meshes/order$order".{msh,vtu,mesh,inp,node}
  run 0 mesh "${options[@]}" --output="meshes/order$order-v4.msh" --msh-version 4.1
done
run 0 mesh models/two_materials.stl --quiet --no-refine --scale 0.1 --output=meshes/boundary.{stl,obj}
run 0 inspect models/open.obj --repaired meshes/repaired.off >/dev/null
run 0 mesh2d $datasets/planar/spike.wkt --quiet --no-refine -o meshes/planar.node

# Reports, chosen so that few fields are null or empty.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unwanted=(--quiet -o "$scratch/mesh.msh")
run 0 mesh $datasets/wedge.stl "${unwanted[@]}" --report reports/mesh-wedge.json
run 0 mesh models/open.obj "${unwanted[@]}" --no-refine --report reports/mesh-repaired.json
run 0 mesh2d $datasets/planar/plate.poly "${unwanted[@]}" --report reports/mesh2d-plate.json
run 0 mesh2d $datasets/planar/spike.wkt "${unwanted[@]}" --max-triangles 20 --report reports/mesh2d-spike.json
run 0 inspect models/open.obj --json >reports/inspect-open.json
run 0 inspect models/sheet.obj --json >reports/inspect-sheet.json
run 0 stats meshes/order1.msh --surface models/two_materials.stl --scale 0.1 --json >reports/stats-conforming.json
run 0 stats meshes/order1.msh --surface models/open.obj --json >reports/stats-faults.json

# The names and tags of the regions and patches of each example.
for model in "$datasets"/*.stl "$datasets"/planar/*; do
  [[ $model == *.stl ]] && command=mesh || command=mesh2d
  run 0 "$command" "$model" "${unwanted[@]}"
  sed -n '/^.PhysicalNames/,/^.EndPhysicalNames/p' "$scratch/mesh.msh" >"groups/$(basename "$model").txt"
done

# A batch with each status. No file may grow past 50 kB, which fails large.obj as a full disk would.
(
  trap '' XFSZ
  ulimit -f 50
  run 1 batch models -o batch --max-edge 1 --max-tets 1e5 --format msh --format vtu
)

# A batch with every option set, killed while it waits for its last model, which is a named pipe.
mkfifo "$scratch/last.obj"
"$program" batch models/corner.obj "$scratch/last.obj" -o stopped --jobs 1 --timeout 600 --memory 2G --format node \
  --boundary exact --min-angle 10 --min-dihedral 5 --chamfer-radius 5% --min-feature 1% --no-improve --max-edge 200% \
  --max-volume 100 --size-sphere 0,0,0,1,20 --size-box 0,0,0,1,1,1,20 --size-patch patch_1=20 --gradation 0.75 \
  --max-tets 1e5 --strict --scale 2 --feature-angle 45 --enclosure 1 --order 1 --msh-version 4.1 --no-refine &
until [[ -f stopped/reports/corner.obj.json ]] || ! kill -0 $!; do sleep 0.1; done
kill -KILL $!
