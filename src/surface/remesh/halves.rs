//! Cuts the surface into two halves that threads edit apart, and joins them again.
//!
//! ```text
//!     +---+---+-:-+---+---+        +---+---+-:-+       +-:-+---+---+
//!     | / | / | : | / | / |   →    | / | / |#:#|       |#:#| / | / |       # frozen
//!     +---+---+-:-+---+---+        +---+---+-:-+       +-:-+---+---+
//! ```
//!
//! Each half has a *cell*, the space on its side of the cut, and all triangles that reach into it. It may edit only what
//! is wholly inside the cell. So it knows every obstacle of its edits, and the triangles across the cut, which both halves
//! have, stay as they are. The cut depends on the surface alone, so the number of threads changes nothing.

use super::sheets::{Face, Node, Sheets};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Triangle, Vertex, ordered};
use glam::DVec3;
use std::mem::take;

/// A cut is chosen on about so many triangles.
const SAMPLES: usize = 256;
/// The shares of them that may be below it. One that is a little uneven can often pass between two features.
const SHARES_BELOW: [f64; 5] = [0.5, 0.45, 0.55, 0.4, 0.6];
/// A triangle across the cut leaves its neighbours undone too, so it counts as this many.
const STRADDLER_WEIGHT: usize = 2;
/// A cut pays if the larger half, and what is left for afterwards, take at most this share of the time of the whole.
const MOST_TIME: f64 = 0.9;

/// A plane that is square to an axis.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    axis: usize,
    at: f64,
}

impl Cut {
    /// The one that shares out the work on `triangles` best, if any pays.
    pub fn choose(sheets: &Sheets, triangles: &[Triangle]) -> Option<Self> {
        let sample = triangles.iter().step_by(triangles.len().div_ceil(SAMPLES).max(1));
        let boxes: Vec<_> = sample.map(|&triangle| Bounds::of(sheets.shape(triangle))).collect();
        let candidates = (0..3).filter(|_| !boxes.is_empty()).flat_map(|axis| {
            let mut centres: Vec<_> = boxes.iter().map(|bounds| bounds.centre()[axis]).collect();
            centres.sort_unstable_by(f64::total_cmp);
            SHARES_BELOW.map(|share| Self { axis, at: centres[(share * centres.len() as f64) as usize] })
        });
        let (time, best) = candidates.map(|cut| (cut.time_for(&boxes), cut)).min_by_key(|&(time, _)| time)?;
        (time as f64 <= MOST_TIME * boxes.len() as f64).then_some(best)
    }

    /// In triangles.
    fn time_for(self, boxes: &[Bounds]) -> usize {
        let below = boxes.iter().filter(|bounds| bounds.high[self.axis] < self.at).count();
        let above = boxes.iter().filter(|bounds| bounds.low[self.axis] > self.at).count();
        below.max(above) + STRADDLER_WEIGHT * (boxes.len() - below - above)
    }

    /// 0 below, and 1 above.
    fn side(self, point: DVec3) -> usize {
        usize::from(point[self.axis] >= self.at)
    }

    /// The parts of `cell` below and above.
    pub fn cells(self, cell: Bounds) -> [Bounds; 2] {
        let mut cells = [cell; 2];
        cells[0].high[self.axis] = cell.high[self.axis].min(self.at);
        cells[1].low[self.axis] = cell.low[self.axis].max(self.at);
        cells
    }
}

/// How the vertices of a half relate to those of the whole.
pub(super) struct Lineage {
    side: usize,
    /// For each vertex, its handle in the whole. Those that the half has added get theirs when it is joined.
    pub originals: Vec<Vertex>,
    /// For each vertex that the half began with, whether it is beyond the cut, and so the other half's.
    is_foreign: Vec<bool>,
}

/// Moves all triangles into two halves. `whole` keeps its vertices, and must have no embedded lines.
pub(super) fn halve(whole: &mut Sheets, cut: Cut) -> [(Sheets, Lineage); 2] {
    let mut faces: [Vec<Face>; 2] = Default::default();
    for face in whole.take_faces().into_iter().filter(Face::exists) {
        let [a, b, c] = face.corners.map(|corner| cut.side(whole.at(corner)));
        if a == b && b == c {
            faces[a].push(face);
        } else {
            faces[1].push(face.clone());
            faces[0].push(face);
        }
    }
    let [below, above] = faces;
    let halves = rayon::join(|| half_of(whole, cut, 0, below), || half_of(whole, cut, 1, above));
    // The edges across the cut keep theirs.
    whole.border_witnesses.retain(|&[a, b], _| cut.side(whole.positions[a]) != cut.side(whole.positions[b]));
    halves.into()
}

/// The vertices keep their order.
fn half_of(whole: &Sheets, cut: Cut, side: usize, faces: Vec<Face>) -> (Sheets, Lineage) {
    let mut locals = vec![Vertex::NONE; whole.nodes.len()];
    faces.iter().flat_map(|face| face.corners).for_each(|corner| locals[corner] = corner);
    let originals: Vec<_> = locals.iter().copied().filter(|vertex| vertex.is_some()).collect();
    Vertex::enumerate(&originals).for_each(|(local, &original)| locals[original] = local);

    let is_own = |vertex| cut.side(whole.at(vertex)) == side;
    let own_borders = whole.border_witnesses.iter().filter(|(ends, _)| ends.iter().all(|&end| is_own(end)));
    let mut half = Sheets {
        positions: originals.iter().map(|&vertex| whole.at(vertex)).collect(),
        nodes: originals.iter().map(|&vertex| renumbered(&whole.nodes[vertex], &locals)).collect(),
        faces: Vec::with_capacity(faces.len()),
        patch_sizes: vec![0; whole.patch_sizes.len()],
        border_witnesses: own_borders.map(|(ends, list)| (ends.map(|end| locals[end]), list.clone())).collect(),
        ..Sheets::default()
    };
    faces.into_iter().for_each(|face| append(&mut half, face, &locals));
    let is_foreign = originals.iter().map(|&vertex| !is_own(vertex)).collect();
    (half, Lineage { side, originals, is_foreign })
}

/// Puts one half back into the surface that it was cut from.
pub(super) fn join(whole: &mut Sheets, mut half: Sheets, lineage: &mut Lineage) {
    let Lineage { side, originals, is_foreign } = lineage;
    let is_foreign = |vertex: Vertex| is_foreign.get(vertex.index()) == Some(&true);
    let first_new = originals.len();
    originals.extend((whole.nodes.len()..).map(Vertex::new).take(half.nodes.len() - first_new));
    for (local, node) in Vertex::enumerate(&half.nodes).filter(|&(local, _)| !is_foreign(local)) {
        let node = renumbered(node, originals);
        if local.index() < first_new {
            whole.positions[originals[local]] = half.at(local);
            whole.nodes[originals[local]].curves = node.curves;
        } else {
            whole.positions.push(half.at(local));
            whole.nodes.push(node);
        }
    }
    let borders = take(&mut half.border_witnesses).into_iter();
    whole.border_witnesses.extend(borders.map(|(ends, list)| (ordered(ends.map(|end| originals[end])), list)));
    // The triangles across the cut come from below.
    let is_wanted = |face: &Face| face.exists() && (*side == 0 || !face.corners.into_iter().any(is_foreign));
    whole.faces.reserve_exact(half.count);
    half.faces.into_iter().filter(is_wanted).for_each(|face| append(whole, face, originals));
}

/// Without its star, and without the neighbours that have no new handle.
fn renumbered(node: &Node, handles: &[Vertex]) -> Node {
    let curves = node.curves.iter().map(|&(other, curve)| (handles[other], curve));
    Node { star: Default::default(), curves: curves.filter(|(other, _)| other.is_some()).collect(), ..*node }
}

fn append(sheets: &mut Sheets, mut face: Face, handles: &[Vertex]) {
    face.corners = face.corners.map(|corner| handles[corner]);
    sheets.put(Triangle::new(sheets.faces.len()), face);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::with_remesher;
    use crate::testing::shapes::{cube, globe, twisted_prism};

    fn best_cut(sheets: &Sheets) -> Option<Cut> {
        Cut::choose(sheets, &sheets.triangles().collect::<Vec<_>>())
    }

    /// All that a surface has, whatever the slots of its triangles are.
    fn contents(sheets: &Sheets) -> Vec<String> {
        let faces = sheets.faces.iter().map(|face| format!("{:?} {:?}", face.corners, face.witnesses));
        let nodes = Vertex::enumerate(&sheets.nodes)
            .map(|(vertex, node)| format!("{vertex:?} {} {:?} {}", sheets.at(vertex), node.curves, node.star.len()));
        let borders = sheets.border_witnesses.iter().map(|border| format!("{border:?}"));
        let mut all: Vec<_> = faces.chain(nodes).chain(borders).collect();
        all.sort();
        all
    }

    #[test]
    fn halving_and_joining_gives_the_same_surface() {
        with_remesher(&twisted_prism(40, 0.3), 1e-3, |remesher| {
            let whole = &mut remesher.sheets;
            for ends in [[0, 1], [0, 20], [20, 21]].map(|ends| ends.map(Vertex)) {
                whole.border_witnesses.insert(ends, Vec::new());
            }
            let (before, sizes) = (contents(whole), whole.patch_sizes.clone());
            for axis in 0..3 {
                let cut = Cut { axis, at: Bounds::of(whole.positions.iter().copied()).centre()[axis] };
                for (half, mut lineage) in halve(whole, cut) {
                    assert!(half.count > 0);
                    join(whole, half, &mut lineage);
                }
                assert_eq!((contents(whole), &whole.patch_sizes), (before.clone(), &sizes));
            }
        });
    }

    #[test]
    fn a_fine_surface_is_cut_evenly_and_a_coarse_one_not_at_all() {
        with_remesher(&globe(48), 1e-3, |remesher| {
            let (count, cut) = (remesher.sheets.count, best_cut(&remesher.sheets).unwrap());
            assert!(halve(&mut remesher.sheets, cut).iter().all(|(half, _)| half.count < count * 2 / 3));
        });
        with_remesher(&cube(), 1e-3, |remesher| assert!(best_cut(&remesher.sheets).is_none()));
    }
}
