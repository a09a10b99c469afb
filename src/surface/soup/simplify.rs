//! Removes the vertices that cutting left within a flat face or along a straight edge.

use super::editor::Editor;
use super::welded::{Face, Soup, rotations};
use crate::kernel::geometry::{normal, segment_distance_squared};

const MOST_PASSES: usize = 16;

/// Merges each vertex that the input did not have into a neighbour, if that moves no face or border by more than
/// `tolerance`. Returns how many went.
pub(in crate::surface) fn remove_needless_vertices(soup: &mut Soup, tolerance: f64) -> usize {
    let mut left: Vec<_> = (soup.given as u32..soup.vertices.len() as u32).collect();
    let (mut editor, count) = (Editor::new(soup), left.len());
    let mut removed = 0;
    for _ in 0..MOST_PASSES.min(count) {
        let before = removed;
        left.retain(|&vertex| {
            let Some((target, distance)) = best_target(&editor, vertex, tolerance) else { return true };
            editor.record_move(&[vertex], target, distance);
            editor.merge(vertex, target);
            removed += 1;
            false
        });
        if removed == before {
            break;
        }
    }
    soup.merge_faces();
    removed
}

/// Whether the edge between two vertices lies within one sheet with one label.
fn is_plain(editor: &Editor, a: u32, b: u32) -> bool {
    let forward = |face: Face| {
        if rotations(face.corners).iter().any(|turned| turned[..2] == [a, b]) { face } else { face.turned() }
    };
    let [first, second] = editor.faces_on(a, b)[..] else { return false };
    let (first, second) = (forward(*editor.face(first)), forward(*editor.face(second)).turned());
    first.weight == second.weight && first.tags == second.tags
}

/// The neighbour that leaves the fattest triangles, and how far the surface then moves.
fn best_target(editor: &Editor, vertex: u32, tolerance: f64) -> Option<(u32, f64)> {
    let soup = &*editor.soup;
    let turned = editor.faces_at(vertex).flat_map(|face| rotations(editor.face(face).corners));
    let link: Vec<_> = turned.filter(|corners| corners[0] == vertex).map(|[_, a, b]| [a, b]).collect();
    let mut neighbours = link.as_flattened().to_vec();
    neighbours.sort_unstable();
    neighbours.dedup();
    let point = soup.at(vertex);
    let borders: Vec<_> = neighbours.iter().copied().filter(|&other| !is_plain(editor, vertex, other)).collect();
    let (targets, bend) = match borders[..] {
        [] => (&neighbours, 0.0),
        [a, b] => (&borders, segment_distance_squared(point, soup.at(a), soup.at(b)).sqrt()),
        _ => return None,
    };
    let rate = |&target: &u32| {
        let (mut lowest, mut distance) = (f64::MAX, bend);
        for &[a, b] in link.iter().filter(|far| !far.contains(&target)) {
            let [apex, a, b] = soup.points([target, a, b]);
            let (before, (after, size)) = (normal([point, a, b]), normal([apex, a, b]).normalize_and_length());
            lowest = lowest.min(size / apex.distance(a).max(apex.distance(b)).max(a.distance(b)));
            distance = distance.max((point - a).dot(after).abs());
            if !(distance <= tolerance && lowest > 16.0 * tolerance && before.dot(after) > 0.0) {
                return None;
            }
        }
        // Any other neighbour in common would have two edges become one.
        let is_common = |&&other: &&u32| other != target && !editor.faces_on(other, target).is_empty();
        let is_safe = neighbours.iter().filter(is_common).count() == editor.faces_on(vertex, target).len();
        (is_safe && distance <= tolerance).then_some((lowest, target, distance))
    };
    targets.iter().filter_map(rate).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, target, distance)| (target, distance))
}
