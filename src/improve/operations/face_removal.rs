//! Multi-face removal, the reverse of edge removal: joins two vertices by an edge, and removes the faces between them.
//!
//! ```text
//!         a                    a
//!       / | \                / | \          A face is *sandwiched* if its two tetrahedra have the apexes a and b.
//!      p=====r      →       p--|--r         Some such faces that hang together make a polygon. They go, and each side
//!       \ q /                \ q /          of the polygon makes one tetrahedron with the new edge a b.
//!         b                    b            With one face this is the 2-3 flip.
//! ```
//!
//! The polygon starts as one face. At each of its sides the search either stops, or takes in the sandwiched face beyond
//! and goes on from the two other sides of that, whichever is cheaper.
//!
//! No constrained face is removed or crossed, so all the tetrahedra are in one region. The new ones have the same outer
//! faces as the old, so if all are positive they fill the same space once.
//!
//! Source: Shewchuk 2002, "Two discrete optimization algorithms for the topological improvement of tetrahedral meshes",
//! with the sum of the costs where that has the worst quality.

use super::plan::{NewTet, Plan};
use crate::improve::editor::Editor;
use crate::improve::objective::{ANY_VALID, INVALID, to_beat};
use crate::kernel::{Vertex, edges_of, third_corner};
use crate::tets::{Face, Tet, Tets, slot_of};
use smallvec::{SmallVec, smallvec};

/// How many faces away from the first the search goes. Each step can double its work.
const DEPTH: u32 = 2;
/// A removal that is this far behind after one or two sides is given up: the rest would have to gain as much as four
/// mediocre tetrahedra cost.
const HOPELESS_LOSS: f64 = 4.0;

/// A sandwiched face, as the tetrahedron with apex a has it, and as the one with apex b has it.
type Sandwich = [Face; 2];

/// The removal as far as it is planned.
struct Removal {
    old: SmallVec<[Tet; 16]>,
    plan: Plan,
}

/// Removes `face` and perhaps others between the same apexes, if that lowers the cost.
pub(super) fn remove_faces(editor: &mut Editor, face: Face) -> bool {
    if editor.is_constrained(face) {
        return false;
    }
    let sandwich = [face, editor.mesh.tets.across(face)];
    let mut removal = Removal { old: smallvec![sandwich[0].tet(), sandwich[1].tet()], plan: Plan::default() };
    let mut gain = to_beat(editor.total_cost(&removal.old));
    for side in edges_of(editor.mesh.tets.triangle(face)) {
        gain -= removal.plan_beyond(editor, sandwich, side, DEPTH);
        if gain < -HOPELESS_LOSS {
            return false;
        }
    }
    gain > 0.0 && removal.is_valid(editor) && removal.plan.carry_out(editor, &removal.old, &[])
}

impl Removal {
    /// Plans what is beyond the side `u w` of a face that goes, and returns what that adds to the cost.
    fn plan_beyond(&mut self, editor: &mut Editor, sandwich: Sandwich, [u, w]: [Vertex; 2], depth: u32) -> f64 {
        let [a, b] = sandwich.map(|face| editor.mesh.tets.apex(face));
        let closing = NewTet { corners: [a, b, u, w], region: editor.region(sandwich[0].tet()) };
        let cost_to_stop = editor.cost_of_new(closing.corners);
        if depth > 0
            && let Some(next) = next_sandwich(editor, sandwich, [u, w])
        {
            let limit = cost_to_stop.min(ANY_VALID);
            let old_count = self.old.len();
            let new_count = self.plan.tets.len();

            let next_tets = next.map(Face::tet);
            self.old.extend(next_tets);
            let mut cost_to_go_on = -editor.total_cost(&next_tets);
            let v = third_corner(editor.mesh.tets.triangle(next[0]), [u, w]);
            for side in [[u, v], [v, w]] {
                if cost_to_go_on < limit {
                    cost_to_go_on += self.plan_beyond(editor, next, side, depth - 1);
                }
            }
            if cost_to_go_on < limit {
                return cost_to_go_on;
            }
            self.old.truncate(old_count);
            self.plan.tets.truncate(new_count);
        }
        self.plan.tets.push(closing);
        cost_to_stop
    }

    /// The gain alone does not tell. Two branches of the search can meet around a vertex, and count a face twice.
    /// And the cost of an invalid old tetrahedron can pay for an invalid new one.
    fn is_valid(&self, editor: &Editor) -> bool {
        let has_repeats = (1..self.old.len()).any(|index| self.old[..index].contains(&self.old[index]));
        !has_repeats && self.plan.tets.iter().all(|new| editor.cost_of_new(new.corners) < INVALID)
    }
}

/// The face between the same apexes on the other side of an edge. There is one if just four tetrahedra are around the
/// edge, and no constrained face, and the edge is on no embedded line.
#[inline]
fn next_sandwich(editor: &Editor, sandwich: Sandwich, side: [Vertex; 2]) -> Option<Sandwich> {
    let tets = &editor.mesh.tets;
    let behind = third_corner(tets.triangle(sandwich[0]), side);
    let exits = sandwich.map(|face| face_opposite(tets, face.tet(), behind));
    if exits.iter().any(|&exit| editor.is_constrained(exit)) || editor.is_line_edge(side) {
        return None;
    }
    let next = [0, 1].map(|half| face_opposite(tets, tets.across(exits[half]).tet(), tets.apex(sandwich[half])));
    (tets.across(next[0]) == next[1] && !editor.is_constrained(next[0])).then_some(next)
}

#[inline]
fn face_opposite(tets: &Tets, tet: Tet, corner: Vertex) -> Face {
    tet.face(slot_of(tets.corners(tet), corner))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, bipyramid, tet_at};
    use crate::kernel::RegionId;

    /// A fan of triangles in the polygon of a bipyramid, each with a tetrahedron to either tip.
    fn fan(sides: usize) -> Vec<[usize; 4]> {
        (3..sides + 1).flat_map(|i| [0, 1].map(|tip| [tip, 2, i, i + 1])).collect()
    }

    fn remove_first_face(model: &mut Model) -> bool {
        model.edit(|editor| {
            let tet = tet_at(&editor.mesh, &[0, 2, 3, 4]).unwrap();
            remove_faces(editor, face_opposite(&editor.mesh.tets, tet, Vertex(0)))
        })
    }

    #[test]
    fn all_faces_between_two_near_tips_go_at_once() {
        for sides in 3..=5 {
            let mut model = Model::new(&bipyramid(sides, 0.2), &fan(sides));
            assert!(remove_first_face(&mut model), "{sides}");
            assert!(model.has_edge([0, 1]));
            assert_eq!(model.tet_count(), sides);
        }
    }

    #[test]
    fn a_face_between_good_tetrahedra_stays() {
        assert!(!remove_first_face(&mut Model::new(&bipyramid(3, 1.5), &fan(3))));
    }

    #[test]
    fn a_subfacet_stays() {
        let mut model =
            Model::with_regions(&bipyramid(3, 0.2), &fan(3), |centroid| RegionId(u32::from(centroid.z > 0.0)));
        assert!(!remove_first_face(&mut model));
    }
}
