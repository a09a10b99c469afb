//! Joins vertices to the vertices, edges and faces that they nearly touch.
//!
//! That closes cracks and T-junctions, removes needles, and makes walls coincide that differ only by rounding.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::{segment_distance_squared, triangle_distance_squared};
use crate::surface::soup::{Edges, Editor, Soup, imbalance, rotations};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

/// One change can lead to another, but seldom for long.
const MOST_PASSES: usize = 6;
/// How many vertices one face takes in one pass, which keeps a dense cluster from costing quadratic memory.
const MOST_NEAR: usize = 1024;
/// Relative to the model, the widest crack that is always closed.
const HAIRLINE: f64 = 2e-6;
/// A wider one is closed if it is this narrow relative to the edges along it.
const CRACK_SHARE: f64 = 0.01;

/// What a vertex may be joined to, besides another vertex.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joints {
    Nothing,
    OpenEdges,
    Edges,
    EdgesAndFaces,
}

/// Joins the rims of cracks, up to `widest` times the model's `size`. Returns the number of changes.
pub(super) fn close_cracks(soup: &mut Soup, size: f64, widest: f64) -> usize {
    close(soup, Joints::OpenEdges, |soup| {
        let mut reach = vec![0.0; soup.vertices.len()];
        for wings in Edges::new(soup).iter().filter(|wings| wings.len() % 2 == 1 && imbalance(wings, &soup.faces) != 0)
        {
            let [a, b] = wings[0].ends;
            let width = (CRACK_SHARE * soup.at(a).distance(soup.at(b))).min(widest * size).max(HAIRLINE * size);
            for end in [a as usize, b as usize] {
                reach[end] = if reach[end] == 0.0 { width } else { width.min(reach[end]) };
            }
        }
        reach
    })
}

/// Merges the vertices that are nearer to each other than `distance`. Returns how many went.
pub(super) fn merge_vertices(soup: &mut Soup, distance: f64) -> usize {
    close_gaps(soup, distance, Joints::Nothing)
}

/// Closes every gap narrower than `width` between a vertex and the rest. Returns the number of changes.
pub(super) fn close_gaps(soup: &mut Soup, width: f64, joints: Joints) -> usize {
    close(soup, joints, |soup| everywhere(soup, width))
}

/// Whether a vertex is within `width` of a face or an edge that does not have it.
pub(super) fn has_gap(soup: &Soup, width: f64) -> bool {
    !near_faces(soup, &everywhere(soup, width)).is_empty()
}

fn everywhere(soup: &Soup, width: f64) -> Vec<f64> {
    let mut reach = vec![0.0; soup.vertices.len()];
    soup.faces.iter().flat_map(|face| face.corners).for_each(|vertex| reach[vertex as usize] = width);
    reach
}

/// `reach` gives the width of gap to close at each vertex, and zero for those to leave alone.
fn close(soup: &mut Soup, joints: Joints, reach: impl Fn(&Soup) -> Vec<f64>) -> usize {
    let (mut total, mut split) = (0, FxHashSet::default());
    // In a dense cluster each split makes work for more. What is left then goes to the exact cut.
    let most_faces = 3 * soup.faces.len() + 1000;
    for _ in 0..MOST_PASSES {
        let reach = reach(soup);
        let near = near_faces(soup, &reach);
        let mut closer = Closer { editor: Editor::new(soup), reach, joints, split: &mut split };
        // Vertices go first, so that no edge is split next to its end.
        let merged = near.iter().filter(|&&(vertex, face)| closer.merge(vertex, face).is_some()).count();
        let attaches = |&&(vertex, face): &&(u32, u32)| {
            joints != Joints::Nothing
                && closer.editor.soup.faces.len() < most_faces
                && closer.attach(vertex, face).is_some()
        };
        let changes = merged + near.iter().filter(attaches).count();
        if changes == 0 {
            break;
        }
        soup.merge_faces();
        total += changes;
    }
    total
}

/// The vertices that are within their reach of a face, or of the opposite edge of their own face.
fn near_faces(soup: &Soup, reach: &[f64]) -> Vec<(u32, u32)> {
    let movable: Vec<_> = (0..reach.len() as u32).filter(|&vertex| reach[vertex as usize] > 0.0).collect();
    let widest = reach.iter().fold(0.0, |most, &reach| reach.max(most));
    let tree = BoxTree::new(movable.iter().map(|&vertex| Bounds::of([soup.at(vertex)])));
    let near = |face: u32| {
        let (corners, triangle, mut found) = (soup.faces[face as usize].corners, soup.triangle(face), Vec::new());
        if corners.iter().all(|&corner| reach[corner as usize] == 0.0) {
            return found;
        }
        let window = Bounds::of(triangle).grown(widest);
        let reaches = |bounds: &Bounds| {
            let radius = || (bounds.high - bounds.low).length() / 2.0 + widest;
            bounds.overlaps(&window) && triangle_distance_squared(bounds.centre(), triangle) <= radius().powi(2)
        };
        tree.search::<()>(reaches, |item| {
            let vertex = movable[item as usize];
            if gap_squared(soup, vertex, corners) <= reach[vertex as usize].powi(2) {
                found.push((vertex, face));
            }
            if found.len() < MOST_NEAR { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        found
    };
    (0..soup.faces.len() as u32).into_par_iter().flat_map_iter(near).collect()
}

fn gap_squared(soup: &Soup, vertex: u32, corners: [u32; 3]) -> f64 {
    match rotations(corners).into_iter().find(|turned| turned[0] == vertex) {
        Some([_, a, b]) => segment_distance_squared(soup.at(vertex), soup.at(a), soup.at(b)),
        None => triangle_distance_squared(soup.at(vertex), soup.points(corners)),
    }
}

struct Closer<'a> {
    editor: Editor<'a>,
    reach: Vec<f64>,
    joints: Joints,
    /// An edge is led through a vertex only once, which ends cycles among needles.
    split: &'a mut FxHashSet<[u32; 3]>,
}

impl Closer<'_> {
    fn merge(&mut self, vertex: u32, face: u32) -> Option<()> {
        let soup = &*self.editor.soup;
        let distance = |corner: u32| soup.at(corner).distance(soup.at(vertex));
        let is_near = |&corner: &u32| {
            corner != vertex && distance(corner) < self.reach[vertex as usize].min(self.reach[corner as usize])
        };
        let corner = self.editor.face(face).corners.into_iter().find(is_near)?;
        let (gone, kept, distance) = (vertex.max(corner), vertex.min(corner), distance(corner));
        self.editor.record_move(&[gone], kept, distance);
        self.editor.merge(gone, kept);
        self.reach[gone as usize] = 0.0;
        Some(())
    }

    fn attach(&mut self, vertex: u32, original: u32) -> Option<()> {
        let (soup, reach) = (&*self.editor.soup, self.reach[vertex as usize]);
        let gaps = self
            .editor
            .pieces(original)
            .map(|piece| (gap_squared(soup, vertex, self.editor.face(piece).corners), piece));
        let (gap, face) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(gap, _)| gap.sqrt() < reach)?;
        let (corners, point) = (self.editor.face(face).corners, soup.at(vertex));
        if corners.iter().any(|&corner| corner != vertex && soup.at(corner).distance(point) < reach) {
            return None;
        }
        let edges = rotations(corners).into_iter().filter(|&[a, b, _]| a != vertex && b != vertex);
        let edges = edges.map(|[a, b, _]| (segment_distance_squared(point, soup.at(a), soup.at(b)).sqrt(), a, b));
        let is_allowed = |&(_, a, b): &(f64, u32, u32)| {
            self.joints != Joints::OpenEdges || self.editor.faces_on(a, b).len() % 2 == 1
        };
        if let Some((distance, a, b)) =
            edges.filter(|edge| edge.0 < reach).filter(is_allowed).min_by(|a, b| a.0.total_cmp(&b.0))
        {
            self.split.insert([a.min(b), a.max(b), vertex]).then_some(())?;
            self.editor.record_move(&[a, b], vertex, distance);
            self.editor.split_edge(a, b, vertex);
            return Some(());
        }
        // A vertex exactly in the face is left to the exact cut, which makes better triangles.
        let [a, b, c] = soup.points(corners);
        if self.joints != Joints::EdgesAndFaces || orient3d(a, b, c, point).is_zero() {
            return None;
        }
        self.editor.record_move(&corners, vertex, gap.sqrt());
        self.editor.split_face(face, vertex);
        Some(())
    }
}
