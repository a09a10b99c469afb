//! Removes the vertices that cutting left within a flat face or along a straight edge.
//!
//! Where two bodies cross, each diagonal of one gets a vertex that says nothing about the shape. Such a vertex is
//! collapsed into a neighbour. A *border* is an edge where the label or the weight changes, or that has not exactly two
//! faces. A vertex on no border may go to any neighbour, one within a border only along it, and any other stays.
//!
//! ```text
//!        c                  c
//!      ╱ │ ╲              ╱   ╲
//!     a ═v═ b     →      a ═══ b         v is collapsed into a, along the border ═
//!      ╲ │ ╱              ╲   ╱
//!        d                  d
//! ```
//!
//! A collapse must keep the topology, turn no face over, and move the surface by no more than a tolerance. Vertices of
//! the input go only along the seams of gluing. Other sheets nearby are not looked at, so the caller tests for
//! intersections again.

use super::editor::Editor;
use super::face::rotations;
use super::welded::Soup;
use crate::kernel::geometry::{normal, segment_distance_squared};
use crate::kernel::{Triangle, Vertex};
use glam::DVec3;

/// One collapse can make room for another, so the vertices that are left are tried again. This bounds the time.
const MOST_PASSES: usize = 16;
/// Relative to the tolerance, the least height of a new triangle. A lower one would be a fine feature itself.
const LEAST_HEIGHT: f64 = 16.0;
/// A vertex is crowded if of its two edges along a border, one is under this share of the other.
const CROWDING: f64 = 0.4;

/// Collapses each vertex that the input did not have, if that moves no face or border by more than `tolerance`.
/// Returns how many went.
pub(crate) fn remove_needless_vertices(soup: &mut Soup, tolerance: f64) -> usize {
    let new = Vertex::range(soup.vertices.len()).skip(soup.given).collect();
    remove(soup, new, |_, _| Limits { distance: tolerance, height: LEAST_HEIGHT * tolerance })
}

/// Collapses each vertex with some `reach`, given or not, if it is spare or crowded, fatter triangles are left, and the
/// surface there has then moved by no more than that reach in all. The thinnest go first. Returns how many went.
pub(crate) fn thin_out_borders(soup: &mut Soup, reach: &[f64], is_spare: impl Fn(DVec3) -> bool) -> usize {
    let mut vertices: Vec<_> = Vertex::range(reach.len()).filter(|&vertex| reach[vertex] > 0.0).collect();
    let editor = Editor::new(soup);
    vertices.sort_by_cached_key(|&vertex| least_height_at(&editor, vertex).to_bits());
    let start = soup.displacement.clone();
    remove(soup, vertices, |editor, vertex| Limits {
        distance: reach[vertex] - (editor.soup.displacement[vertex] - start[vertex]),
        height: if is_spare(editor.soup.at(vertex)) || is_crowded(editor, vertex) {
            least_height_at(editor, vertex)
        } else {
            f64::INFINITY
        },
    })
}

/// Whether a vertex within a border is far nearer to its neighbour on one side than to that on the other.
fn is_crowded(editor: &Editor, vertex: Vertex) -> bool {
    let distance = |other: Vertex| editor.soup.at(other).distance(editor.soup.at(vertex));
    match along_borders(editor, vertex, &neighbours(&editor.link(vertex)))[..] {
        [a, b] => distance(a).min(distance(b)) < CROWDING * distance(a).max(distance(b)),
        _ => false,
    }
}

fn neighbours(link: &[[Vertex; 2]]) -> Vec<Vertex> {
    let mut neighbours = link.as_flattened().to_vec();
    neighbours.sort_unstable();
    neighbours.dedup();
    neighbours
}

/// Those of its neighbours that a border joins a vertex to.
fn along_borders(editor: &Editor, vertex: Vertex, neighbours: &[Vertex]) -> Vec<Vertex> {
    neighbours.iter().copied().filter(|&other| is_border(editor, vertex, other)).collect()
}

/// What a collapse must keep to.
#[derive(Clone, Copy)]
struct Limits {
    /// How far the surface may move.
    distance: f64,
    /// What the height of each new triangle must be over.
    height: f64,
}

fn remove(soup: &mut Soup, mut left: Vec<Vertex>, limits: impl Fn(&Editor, Vertex) -> Limits) -> usize {
    let candidate_count = left.len();
    let mut editor = Editor::new(soup);
    for _ in 0..MOST_PASSES {
        let mut kept = Vec::new();
        for &vertex in &left {
            match best_collapse(&editor, vertex, limits(&editor, vertex)) {
                Some(Collapse { target, distance, .. }) => {
                    editor.soup.record_move(&[vertex], target, distance);
                    editor.merge(vertex, target);
                }
                None => kept.push(vertex),
            }
        }
        if kept.len() == left.len() {
            break;
        }
        left = kept;
    }
    soup.merge_faces();
    candidate_count - left.len()
}

/// What merging a vertex into one of its neighbours would do.
struct Collapse {
    target: Vertex,
    /// How far the surface moves.
    distance: f64,
    /// The least height of the triangles that are left.
    least_height: f64,
}

/// Of the collapses that are allowed, the one that leaves the fattest triangles.
fn best_collapse(editor: &Editor, vertex: Vertex, limits: Limits) -> Option<Collapse> {
    let soup = &*editor.soup;
    let link = editor.link(vertex);
    let neighbours = neighbours(&link);
    let along_borders = along_borders(editor, vertex, &neighbours);
    let (targets, border_shift) = match along_borders[..] {
        [] => (&neighbours, 0.0),
        [a, b] => (&along_borders, segment_distance_squared(soup.at(vertex), soup.at(a), soup.at(b)).sqrt()),
        _ => return None,
    };
    let collapses = targets.iter().filter_map(|&target| {
        let collapse = measure_collapse(soup, vertex, &link, target, border_shift, limits)?;
        meets_link_condition(editor, vertex, &neighbours, target).then_some(collapse)
    });
    collapses.max_by(|a, b| a.least_height.total_cmp(&b.least_height))
}

/// Whether an edge is anything but the inside of one sheet with one label.
fn is_border(editor: &Editor, a: Vertex, b: Vertex) -> bool {
    let [first, second] = editor.faces_on(a, b)[..] else { return true };
    let running = |face: Triangle, edge: [Vertex; 2]| {
        let face = *editor.face(face);
        if rotations(face.corners).iter().any(|corners| corners[..2] == edge) { face } else { face.turned() }
    };
    // Two faces are described from the same side if they run along their edge in opposite ways.
    running(first, [a, b]).layer() != running(second, [b, a]).layer()
}

/// `None` if the surface would move too far, or a new triangle would be too low or turned over.
fn measure_collapse(
    soup: &Soup,
    vertex: Vertex,
    link: &[[Vertex; 2]],
    target: Vertex,
    border_shift: f64,
    limits: Limits,
) -> Option<Collapse> {
    let point = soup.at(vertex);
    let mut distance = border_shift;
    let mut least_height = f64::MAX;
    for &[a, b] in link.iter().filter(|edge| !edge.contains(&target)) {
        let [apex, a, b] = soup.points([target, a, b]);
        let new_normal = normal([apex, a, b]).normalize_or_zero();
        least_height = least_height.min(height([apex, a, b]));
        distance = distance.max((point - a).dot(new_normal).abs());
        let keeps_facing = normal([point, a, b]).dot(new_normal) > 0.0;
        if !(distance <= limits.distance && least_height > limits.height && keeps_facing) {
            return None;
        }
    }
    (distance <= limits.distance).then_some(Collapse { target, distance, least_height })
}

/// Over the longest edge.
fn height(triangle @ [a, b, c]: [DVec3; 3]) -> f64 {
    normal(triangle).length() / a.distance(b).max(a.distance(c)).max(b.distance(c))
}

fn least_height_at(editor: &Editor, vertex: Vertex) -> f64 {
    editor.faces_at(vertex).map(|face| height(editor.soup.triangle(face))).fold(f64::MAX, f64::min)
}

/// Whether the only neighbours that the two have in common are the apexes of the faces on their edge. With any other,
/// the collapse would make one edge of two, and pinch the surface.
fn meets_link_condition(editor: &Editor, vertex: Vertex, neighbours: &[Vertex], target: Vertex) -> bool {
    let common = neighbours.iter().filter(|&&other| other != target && !editor.faces_on(other, target).is_empty());
    common.count() == editor.faces_on(vertex, target).len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::soup::Tag;
    use crate::surface::tests::*;

    /// A given square, with a new vertex above its centre that has four faces.
    fn pyramid(height: f64) -> Soup {
        let points = [[0.0; 3], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0], [1.0, 1.0, height]];
        Soup { given: 4, ..indexed_soup(&points, &[[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]) }
    }

    fn tagged(mut soup: Soup, tags: [u32; 4]) -> Soup {
        for (face, tag) in soup.faces.iter_mut().zip(tags) {
            face.tags[0] = Tag(tag);
        }
        soup
    }

    #[test]
    fn a_new_vertex_goes_if_it_is_within_the_tolerance_of_flat() {
        let mut soup = pyramid(0.001);
        assert_eq!(remove_needless_vertices(&mut soup, 0.0009), 0);
        assert_eq!(remove_needless_vertices(&mut soup, 0.0011), 1);
        assert_eq!((soup.faces.len(), total_area(&soup)), (2, 4.0));
        assert_eq!(soup.max_displacement(Vertex::range(4)), 0.001);
    }

    #[test]
    fn a_given_vertex_stays() {
        assert_eq!(remove_needless_vertices(&mut Soup { given: 5, ..pyramid(0.0) }, 0.001), 0);
    }

    #[test]
    fn a_vertex_slides_along_a_straight_border_and_stays_at_the_corner_of_one() {
        for (tags, diagonal) in [([0, 0, 1, 1], [0, 2]), ([0, 1, 1, 0], [1, 3])] {
            let mut soup = tagged(pyramid(0.0), tags);
            assert_eq!(remove_needless_vertices(&mut soup, 0.001), 1);
            assert_eq!(Editor::new(&mut soup).faces_on(Vertex(diagonal[0]), Vertex(diagonal[1])).len(), 2);
        }
        for tags in [[0, 1, 1, 1], [0, 1, 2, 2]] {
            assert_eq!(remove_needless_vertices(&mut tagged(pyramid(0.0), tags), 0.001), 0);
        }
    }

    #[test]
    fn no_face_is_turned_over_in_a_star_that_is_not_convex() {
        // An arrowhead, whose notch is vertex 2. Only the diagonal from there is inside it.
        let points = [[0.0, 4.0], [-2.0, 0.0], [0.0, 1.0], [2.0, 0.0], [0.0, 2.0]].map(|[x, y]| [x, y, 0.0]);
        let mut soup = Soup { vertices: points.map(Into::into).into(), ..pyramid(0.0) };
        assert_eq!(remove_needless_vertices(&mut soup, 0.001), 1);
        assert_eq!(total_area(&soup), 6.0);
    }

    #[test]
    fn a_collapse_that_would_join_two_edges_is_refused() {
        // A flat pillow, whose underside has the diagonal from 0 to 2 already.
        let mut soup = pyramid(0.0);
        soup.faces.extend(indexed_soup(&[], &[[0, 2, 1], [0, 3, 2]]).faces);
        let editor = Editor::new(&mut soup);
        let neighbours = [0, 1, 2, 3].map(Vertex);
        let allowed = neighbours.map(|target| meets_link_condition(&editor, Vertex(4), &neighbours, target));
        assert_eq!(allowed, [false, true, false, true]);
    }
}
