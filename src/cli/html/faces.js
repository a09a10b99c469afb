// The mesh in the page, as `scene.rs` packs it, and which of its faces show when some tetrahedra are taken away.
//
// A side is a face as one tetrahedron sees it, and its number is 4 × the tetrahedron + the opposite corner. So
// `side >> 2` is the tetrahedron, and `side & 3` the corner. The loops here run over millions of sides, which is why
// they work on typed arrays.

// The corners of the face opposite each corner, counter-clockwise from outside.
const OUTWARD_FACES = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

function decode(text, ArrayType) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return new ArrayType(bytes.buffer);
}

class Scene {
  constructor(packed) {
    this.points = decode(packed.points, Float32Array);
    this.angles = decode(packed.angles, Uint8Array);
    for (const name of ["tetrahedra", "regions", "boundary", "patches", "lines", "dots"]) {
      this[name] = decode(packed[name], Uint32Array);
    }
    this.centres = new Float32Array(3 * this.angles.length);
    this.tetrahedra.forEach((vertex, at) => {
      for (let axis = 0; axis < 3; axis++) this.centres[3 * (at >> 2) + axis] += this.points[3 * vertex + axis] / 4;
    });
    this.pairFaces();
    this.findSheets();
  }

  // A face is a side or, with a number past the last side, a boundary triangle.
  vertex(face, corner) {
    const triangle = face - this.tetrahedra.length;
    if (triangle >= 0) return this.boundary[3 * triangle + corner];
    return this.tetrahedra[(face & ~3) + OUTWARD_FACES[face & 3][corner]];
  }

  point(vertex) {
    return this.points.subarray(3 * vertex, 3 * vertex + 3);
  }

  // Links the faces that have the same least vertex into a list, from `heads[vertex]` through `next` to -1.
  // Within a list, two faces are the same triangle if they have the same key, which is made of their other vertices.
  listFaces() {
    const vertices = this.points.length / 3;
    const faces = this.tetrahedra.length + this.patches.length;
    const heads = new Int32Array(vertices).fill(-1);
    const next = new Int32Array(faces);
    const keys = new Float64Array(faces);
    for (let face = 0; face < faces; face++) {
      const a = this.vertex(face, 0), b = this.vertex(face, 1), c = this.vertex(face, 2);
      const low = Math.min(a, b, c), high = Math.max(a, b, c);
      const middle = a + b + c - low - high;
      keys[face] = middle * vertices + high;
      next[face] = heads[low];
      heads[low] = face;
    }
    return { heads, next, keys };
  }

  // Finds the neighbour and the patch of each side, or -1.
  pairFaces() {
    const sides = this.tetrahedra.length;
    const { heads, next, keys } = this.listFaces();
    this.neighbours = new Int32Array(sides).fill(-1);
    this.sidePatches = new Int32Array(sides).fill(-1);
    for (const head of heads) {
      const seen = new Map();
      // The lists run backwards, so a boundary triangle comes before its sides, and its patch is handed down to them.
      for (let face = head; face >= 0; face = next[face]) {
        const other = seen.get(keys[face]);
        seen.set(keys[face], face);
        if (other === undefined) continue;
        if (other >= sides) {
          this.sidePatches[face] = this.patches[other - sides];
        } else {
          this.sidePatches[face] = this.sidePatches[other];
          this.neighbours[face] = other >> 2;
          this.neighbours[other] = face >> 2;
        }
      }
    }
  }

  // Lists one side of each triangle that has a patch, and the same region on both sides.
  findSheets() {
    this.sheetSides = [];
    for (let side = 0; side < this.neighbours.length; side++) {
      const own = side >> 2, other = this.neighbours[side];
      if (this.sidePatches[side] >= 0 && other > own && this.regions[other] === this.regions[own]) {
        this.sheetSides.push(side);
      }
    }
  }

  // The centre of a tetrahedron, and how far from it the farthest corner is.
  ball(tetrahedron) {
    const centre = [...this.centres.subarray(3 * tetrahedron, 3 * tetrahedron + 3)];
    const corners = [...this.tetrahedra.subarray(4 * tetrahedron, 4 * tetrahedron + 4)];
    const distance = (vertex) => Math.hypot(...centre.map((value, axis) => value - this.point(vertex)[axis]));
    return { centre, radius: Math.max(...corners.map(distance)) };
  }

  // The least and greatest coordinate of the centres along an axis.
  extent(axis) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < this.centres.length; at += 3) {
      low = Math.min(low, this.centres[at]);
      high = Math.max(high, this.centres[at]);
    }
    return [low, high];
  }

  // The sides that show when only the tetrahedra with sign × centre[axis] ≤ sign × place are kept, and of those only
  // the ones for whose region `isShown` is true. `withSheets` leaves the sheets standing where their tetrahedra go.
  visibleSides(axis, sign, place, isShown, withSheets) {
    const isKept = (tetrahedron) =>
      tetrahedron >= 0 &&
      isShown[this.regions[tetrahedron]] &&
      sign * this.centres[3 * tetrahedron + axis] <= sign * place;
    const sides = [];
    for (let side = 0; side < this.neighbours.length; side++) {
      if (isKept(side >> 2) && !isKept(this.neighbours[side])) sides.push(side);
    }
    const isBare = (side) => !isKept(side >> 2) && !isKept(this.neighbours[side]);
    return withSheets ? sides.concat(this.sheetSides.filter(isBare)) : sides;
  }
}

