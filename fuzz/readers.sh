#!/usr/bin/env bash
# Fuzzes each parser in turn:  fuzz/readers.sh SECONDS [PARSER...]
# It needs cargo-fuzz and unzip. What each run has learnt stays in fuzz/corpus/, and what fails in fuzz/artifacts/.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:?usage: fuzz/readers.sh SECONDS [PARSER...]}
shift
(($#)) || set -- surface.{stl,obj,off,ply,3mf,poly,smesh} mesh.{msh,vtu,mesh,inp,node} sizes.{msh,vtu,sol,mtr} \
  domain.{poly,wkt,geojson} embedding.csv

samples=$(mktemp -d)
trap 'rm -r "$samples"' EXIT
tetcham() { ${TETCHAM:-cargo run --quiet --release --} "$@" >/dev/null; }
tetcham mesh datasets/two_materials.stl --no-refine --quiet -o"$samples"/a.{msh,vtu,mesh,inp,node,stl,obj}

corners='1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n'

# Writes the first inputs of a parser into the current folder.
seed() {
  local root=$OLDPWD file part
  case $1 in
    surface.off) printf 'OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n4 0 1 3 2\n' >a ;;
    surface.ply)
      printf '%s\n' ply 'format ascii 1.0' 'element vertex 3' 'property float '{x,y,z} 'element face 1' \
        'property list uchar int vertex_indices' end_header '0 0 0' '1 0 0' '0 1 0' '3 0 1 2' >a
      sed 's/ascii/binary_little_endian/' a >b
      ;;
    surface.smesh) printf '4 3 0 0\n%b4 1\n3 1 3 2 7\n3 1 2 4 7\n3 2 3 4 8\n3 3 1 4 8\n0\n1\n1 .1 .1 .1 5 -1\n' "$corners" >a ;;
    surface.poly) printf '4 3 0 0\n%b2 1\n1 0 7\n3 1 3 2\n2 1 8\n3 1 2 4\n1 4\n1 5 0 5\n1\n1 9 9 9\n0\n' "$corners" >a ;;
    surface.3mf)
      for file in "$root"/tests/data/formats/*.3mf; do
        for part in 3D/3dmodel.model _rels/.rels Metadata/{model_settings,Slic3r_PE_model}.config 3D/Objects/object_1.model; do
          unzip -p "$file" "$part" 2>/dev/null || true
          printf '\f'
        done >"${file##*/}"
      done
      ;;
    mesh.node) for part in node ele face; do cat "$samples/a.$part" && printf '\f'; done >a ;;
    sizes.sol) printf 'SolAtVertices 12 1 1 %s\f' "$(echo {1..12})" | cat - "$samples/a.mesh" >a ;;
    sizes.mtr) printf '4 1 1 2 3 4\f4 3 0 0\n%b\f1 4 0\n1 1 2 3 4\n' "$corners" >a ;;
    sizes.msh) printf '%s\n' '$NodeData' 1 '"size"' 1 0 3 0 1 12 {1..12}\ 0.5 '$EndNodeData' | cat "$samples/a.msh" - >a ;;
    sizes.vtu) sed 's/CellData/PointData/' "$samples/a.vtu" >a ;;
    domain.*) cp "$root"/datasets/planar/*."${1#*.}" . ;;
    embedding.csv) printf 'x,y,z,name\n1,2,3,probe\n4.5,-5,6e1,"a b"\n' >a ;;
    *) find "$samples" "$root/tests/data" -name "*.${1#*.}" -size -16k -exec cp {} . \; ;;
  esac
}

for parser in "$@"; do
  mkdir -p "fuzz/corpus/$parser"
  (cd "fuzz/corpus/$parser" && seed "$parser")
  echo "== $parser"
  PARSER=$parser cargo fuzz run --sanitizer none read "fuzz/corpus/$parser" -- \
    -max_total_time="$seconds" -max_len=16384 -timeout=10 -verbosity=0 -print_final_stats=1
done
