//! Joins vertices to the vertices, edges and faces that they nearly touch.
//!
//! That closes cracks and T-junctions, removes needles, and makes sheets coincide that differ only by rounding. No
//! vertex moves. It is the edge or the face that is led through the vertex, by the [`Editor`], so a closed soup stays
//! closed. How far the surface has moved is noted in [`Soup::displacement`].
//!
//! ```text
//!   A crack:        ╲ │   │ ╱              ╲ │ ╱
//!   two vertices   ── a   b ──      →     ── a ──
//!   merge           ╱ │   │ ╲              ╱ │ ╲
//!
//!                        c                    c
//!   A T-junction:      ╱   ╲                ╱ │ ╲
//!   the edge is       a ─── b       →      a ─v─ b
//!   split             a ─v─ b               ╲ │ ╱
//!                      ╲ │ ╱                  d
//!                        d
//!
//!   A needle a b v:   a ─v─ b              a ─v─ b
//!   its long edge     a ─── b       →       ╲ │ ╱
//!   is split at its    ╲   ╱                  d
//!   own corner, which    d
//!   is a flip
//! ```

use super::near::{Reaching, gap_squared, uniform_reach};
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{Triangle, Vertex, edges_of, ordered};
use crate::surface::soup::{Edges, Editor, Soup, imbalance};
use rustc_hash::FxHashSet;

/// One change can lead to another, but seldom for long.
const MOST_PASSES: usize = 6;
/// Vertices merge from this many times as far as other gaps close. Two that are only a little farther apart make
/// needles, whose sides would be joined to everything along them.
const MERGE_REACH: f64 = 16.0;
/// Relative to the model, the widest crack that is always closed.
const HAIRLINE: f64 = 2e-6;
/// A wider one is closed if it is this narrow relative to the edges along it. A small hole is not.
const CRACK_SHARE: f64 = 0.01;
/// In a dense cluster each split makes work for more. So splitting stops at this many times the faces, and
/// [`FEW_FACES`] more. What is left then goes to the exact cut.
const MOST_GROWTH: usize = 3;
const FEW_FACES: usize = 1000;

/// What a vertex may be joined to, besides another vertex.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Targets {
    Nothing,
    OpenEdges,
    Edges,
    EdgesAndFaces,
}

/// Joins the two sides of cracks, up to `widest` times the model's `size`. Returns the number of changes.
pub(super) fn close_cracks(soup: &mut Soup, size: f64, widest: f64) -> usize {
    close(soup, Targets::OpenEdges, |soup| reach_across_cracks(soup, size, widest))
}

/// Merges the vertices that are too near to each other for gaps of `width` to be closed. Returns how many went.
pub(super) fn merge_vertices(soup: &mut Soup, width: f64) -> usize {
    close_gaps(soup, MERGE_REACH * width, Targets::Nothing)
}

/// Closes every gap narrower than `width` between a vertex and the rest. Returns the number of changes.
pub(super) fn close_gaps(soup: &mut Soup, width: f64, targets: Targets) -> usize {
    close(soup, targets, |soup| uniform_reach(soup, width))
}

/// Closes every gap between a vertex and the rest that is within its `reach`. Returns the number of changes.
pub(super) fn close_gaps_at(soup: &mut Soup, reach: &[f64]) -> usize {
    let of_used = |(is_used, &reach): (bool, &f64)| if is_used { reach } else { 0.0 };
    close(soup, Targets::EdgesAndFaces, |soup| soup.used_vertices().into_iter().zip(reach).map(of_used).collect())
}

/// Only the ends of open edges have a reach, and the shortest such edge at a vertex sets it.
fn reach_across_cracks(soup: &Soup, size: f64, widest: f64) -> Vec<f64> {
    let mut reach = vec![0.0; soup.vertices.len()];
    for uses in Edges::new(soup).iter() {
        // With an even number of faces, turning some of them may close the edge.
        let lacks_face = uses.len() % 2 == 1 && imbalance(uses, &soup.faces) != 0;
        if !lacks_face {
            continue;
        }
        let [a, b] = uses[0].ends;
        let width = (CRACK_SHARE * soup.at(a).distance(soup.at(b))).min(widest * size).max(HAIRLINE * size);
        for end in [a, b] {
            reach[end] = if reach[end] == 0.0 { width } else { width.min(reach[end]) };
        }
    }
    reach
}

/// Closes gaps in passes, until one finds none. `reach` gives the width of gap to close at each vertex.
fn close(soup: &mut Soup, targets: Targets, reach: impl Fn(&Soup) -> Vec<f64>) -> usize {
    let most_faces = MOST_GROWTH * soup.faces.len() + FEW_FACES;
    let mut splits_made = FxHashSet::default();
    let mut total = 0;
    let mut last_reach = vec![0.0; soup.vertices.len()];
    let mut was_at_gap = vec![false; soup.vertices.len()];
    let mut reaching: Option<Reaching> = None;
    for _ in 0..MOST_PASSES {
        // No vertex moves, and every face that a pass changes gets one that was at a gap. So unless a reach has grown,
        // the other faces still have none.
        let reach = reach(soup);
        let has_grown = reach.iter().zip(&last_reach).any(|(new, old)| new > old);
        reaching.take_if(|reaching| !reaching.holds_for(&reach));
        let reaching = reaching.get_or_insert_with(|| Reaching::new(soup, &reach));
        let near = reaching.near_pairs(soup, &reach, |corner| has_grown || was_at_gap[corner]);
        if near.is_empty() {
            break;
        }
        last_reach.clone_from(&reach);
        was_at_gap.fill(false);
        for &(vertex, face) in &near {
            soup.faces[face].corners.into_iter().chain([vertex]).for_each(|vertex| was_at_gap[vertex] = true);
        }
        let editor = Editor::around(soup, |vertex| was_at_gap[vertex]);
        let pass = Pass { editor, reach, targets, splits_made: &mut splits_made, changes: 0 };
        let changes = pass.run(&near, most_faces);
        if changes == 0 {
            break;
        }
        soup.merge_faces();
        total += changes;
    }
    total
}

/// One pass over the vertices and faces that were near each other at its start. Each edit measures again.
struct Pass<'a> {
    editor: Editor<'a>,
    reach: Vec<f64>,
    targets: Targets,
    /// An edge is led through a vertex only once in all passes, which ends cycles of flips among needles.
    splits_made: &'a mut FxHashSet<([Vertex; 2], Vertex)>,
    changes: usize,
}

impl Pass<'_> {
    /// Returns the number of changes.
    fn run(mut self, near: &[(Vertex, Triangle)], most_faces: usize) -> usize {
        // Vertices go first, so that no edge is split next to its end.
        for &(vertex, face) in near {
            self.merge_with_corner(vertex, face);
        }
        if self.targets != Targets::Nothing {
            for &(vertex, face) in near {
                if self.editor.soup.faces.len() < most_faces {
                    self.join_to_edge_or_face(vertex, face);
                }
            }
        }
        self.changes
    }

    /// Merges a vertex with a corner of a face, if each is within the reach of the other.
    fn merge_with_corner(&mut self, vertex: Vertex, face: Triangle) {
        let soup = &*self.editor.soup;
        let distance_to = |corner: Vertex| soup.at(corner).distance(soup.at(vertex));
        let is_near =
            |&corner: &Vertex| corner != vertex && distance_to(corner) < self.reach[vertex].min(self.reach[corner]);
        let Some(corner) = soup.faces[face].corners.into_iter().find(is_near) else { return };
        let distance = distance_to(corner);
        // The lesser stays, so a vertex of the input never gives way to a new one.
        let [kept, gone] = ordered([vertex, corner]);
        self.editor.soup.record_move(&[gone], kept, distance);
        self.editor.merge(gone, kept);
        self.reach[gone] = 0.0;
        self.changes += 1;
    }

    /// Leads the nearest edge of a face through a vertex or, if no edge is within its reach, the face itself.
    fn join_to_edge_or_face(&mut self, vertex: Vertex, original: Triangle) {
        let Some((face, gap)) = self.nearest_piece(vertex, original) else { return };
        let soup = &*self.editor.soup;
        let corners = soup.faces[face].corners;
        let point = soup.at(vertex);
        // A split this near to a corner would make an edge shorter than the reach.
        if corners.iter().any(|&corner| corner != vertex && soup.at(corner).distance(point) < self.reach[vertex]) {
            return;
        }
        if let Some(([a, b], distance)) = self.nearest_edge(vertex, corners) {
            let is_first_time = self.splits_made.insert((ordered([a, b]), vertex));
            if is_first_time {
                self.editor.soup.record_move(&[a, b], vertex, distance);
                self.editor.split_edge(a, b, vertex);
                self.changes += 1;
            }
            return;
        }
        // A vertex exactly in the face is left to the exact cut, which makes better triangles.
        let [a, b, c] = soup.points(corners);
        if self.targets == Targets::EdgesAndFaces && !orient3d(a, b, c, point).is_zero() {
            self.editor.soup.record_move(&corners, vertex, gap);
            self.editor.split_face(face, vertex);
            self.changes += 1;
        }
    }

    /// Of the pieces that this pass has split a face into, the nearest and its gap, if that is within reach.
    fn nearest_piece(&self, vertex: Vertex, original: Triangle) -> Option<(Triangle, f64)> {
        let soup = &*self.editor.soup;
        let gaps =
            self.editor.pieces(original).map(|piece| (piece, gap_squared(soup, vertex, soup.faces[piece].corners)));
        let (piece, squared) = gaps.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (squared.sqrt() < self.reach[vertex]).then(|| (piece, squared.sqrt()))
    }

    /// Of the edges of a face that a vertex may be joined to, the nearest and its distance, if that is within reach.
    fn nearest_edge(&self, vertex: Vertex, corners: [Vertex; 3]) -> Option<([Vertex; 2], f64)> {
        let soup = &*self.editor.soup;
        let distance = |[a, b]: [Vertex; 2]| segment_distance_squared(soup.at(vertex), soup.at(a), soup.at(b)).sqrt();
        let is_target =
            |[a, b]: [Vertex; 2]| self.targets != Targets::OpenEdges || self.editor.faces_on(a, b).len() % 2 == 1;
        let edges =
            edges_of(corners).into_iter().filter(|edge| !edge.contains(&vertex)).map(|edge| (edge, distance(edge)));
        let candidates = edges.filter(|&(edge, distance)| distance < self.reach[vertex] && is_target(edge));
        candidates.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

#[cfg(test)]
mod tests {
    use super::super::near::has_gap;
    use super::*;
    use crate::surface::tests::*;
    use glam::DVec3;
    use proptest::prelude::*;

    /// A cube with one triangle split in two at the middle of an edge, where its neighbour is not. Also the needle
    /// that would close that.
    fn t_junction() -> (Triangles, [DVec3; 3]) {
        let mut triangles = cube(0.0, 1.0);
        let [a, b, c] = triangles.remove(0);
        let middle = a.midpoint(b);
        triangles.extend([[a, middle, c], [middle, b, c]]);
        (triangles, [a, b, middle])
    }

    #[test]
    fn a_crack_is_closed_if_it_is_narrow_for_the_model_and_for_its_edges() {
        let closes = |gap: f64, widest: f64| {
            let whole = cube(0.0, 1.0);
            let mut soup = soup(&[&whole[..10], &moved(&whole[10..], |point| point + DVec3::Z * gap)].concat());
            let changes = close_cracks(&mut soup, 1.0, widest);
            assert_eq!(changes, if soup.is_closed() { 4 } else { 0 });
            assert_near(soup.max_displacement(Vertex::range(12)), if changes > 0 { gap } else { 0.0 }, 1e-15);
            soup.is_closed()
        };
        assert!(closes(0.9e-4, 1e-4) && !closes(1.1e-4, 1e-4));
        assert!(closes(0.009, 1.0) && !closes(0.011, 1.0));
        assert!(closes(1e-6, 0.0));
    }

    #[test]
    fn closed_bodies_have_no_cracks_however_near_they_are() {
        assert_eq!(close_cracks(&mut soup(&[cube(0.0, 1.0), cube(1.0 + 1e-9, 2.0)].concat()), 1.0, 1e-2), 0);
    }

    #[test]
    fn a_t_junction_is_closed_by_splitting_the_long_edge() {
        let mut soup = soup(&t_junction().0);
        assert_eq!(close_cracks(&mut soup, 1.0, 1e-4), 1);
        assert!(soup.is_closed());
        assert_eq!((soup.faces.len(), volume(&soup)), (14, 1.0));
    }

    #[test]
    fn a_needle_is_flipped_away() {
        let (triangles, needle) = t_junction();
        let mut soup = soup(&[triangles, vec![needle]].concat());
        assert_eq!(close_gaps(&mut soup, 1e-6, Targets::Edges), 1);
        assert!(soup.is_closed() && !has_gap(&soup, 0.1));
        assert_eq!((soup.faces.len(), volume(&soup)), (14, 1.0));
    }

    #[test]
    fn a_face_is_split_at_a_vertex_that_is_near_it_but_not_in_it() {
        let changes = |height: f64, targets: Targets| {
            let base = triangle([[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]]);
            let spike = triangle([[1.0, 1.0, height], [1.0, 0.0, 2.0], [0.0, 1.0, 2.0]]);
            let mut soup = soup(&[base, spike]);
            (close_gaps(&mut soup, 0.01, targets), soup.faces.len())
        };
        assert_eq!(changes(0.009, Targets::EdgesAndFaces), (1, 4));
        assert_eq!(changes(0.009, Targets::Edges), (0, 2));
        assert_eq!(changes(0.011, Targets::EdgesAndFaces), (0, 2));
        assert_eq!(changes(0.0, Targets::EdgesAndFaces), (0, 2));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn boxes_that_are_a_little_off_the_grid_stay_closed_and_get_common_vertices(boxes in grid_boxes(2..5)) {
            let shifted = |(i, corners): (usize, &[DVec3; 2])| corners.map(|corner| corner + 1e-5 * i as f64);
            let mut near = soup(&cuboids(&boxes.iter().enumerate().map(shifted).collect::<Vec<_>>()));
            let volume_before = volume(&near);
            merge_vertices(&mut near, 1e-4);
            close_gaps(&mut near, 1e-4, Targets::EdgesAndFaces);
            prop_assert!(near.is_closed());
            prop_assert_eq!(used_vertex_count(&near), soup(&cuboids(&boxes)).vertices.len());
            assert_near(volume(&near), volume_before, 0.01);
        }
    }
}
