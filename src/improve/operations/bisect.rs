//! Longest-edge bisection: what meets a size bound where Delaunay refinement is refused.
//!
//! ```text
//!        +-------+                      +-------+
//!         \  t  / `-.                    \  t  /|`-.          From t, go on to a neighbour for as long as that has
//!          \   /     `-.        →         \   / |   `-.       a longer edge. The edge at the end of this path is
//!           \ /         `-.                \ /  |      `-.    the longest of all its tetrahedra, and is halved.
//!            +-------------+                +---•---------+
//! ```
//!
//! That may leave t as it is, but it shortens the path, so repeating it reaches t in the end (Rivara 1997). Shapes
//! play no part: the midpoint gets its Delaunay cavity if it can, and else the least cavity that is valid.
//!
//! Pinched edges and those of kept facets cannot be split, and do not count. A tetrahedron that has no others gets a
//! point at its centroid.

use super::cavity::Cavity;
use super::fill::fill_if_sound;
use super::site::Site;
use super::split::insert_delaunay;
use crate::complex::{Carrier, FLATNESS};
use crate::improve::editor::Editor;
use crate::kernel::Vertex;
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::{centroid, squared_lengths, triangle_distance_squared};
use crate::tets::{EDGES, Face, Ring, Tet};

/// An edge whose squared length is over this share of the longest is as good to split.
const NEARLY_AS_LONG: f64 = 0.99;
/// The most neighbours that the least cavity takes in. Each is for a face within rounding of the point, so few are
/// needed.
const MOST_EXTRA_SEEDS: usize = 16;

/// An edge of a tetrahedron.
#[derive(Clone, Copy)]
struct Edge {
    tet: Tet,
    ends: [Vertex; 2],
    squared_length: f64,
}

/// Halves the edge at the end of the longest-edge path of `tet`, and lists the new tetrahedra in `editor.created`.
/// The Delaunay cavity is used only if no vertex is nearer than `guard`.
pub(in crate::improve) fn bisect(editor: &mut Editor, tet: Tet, guard: f64) -> bool {
    let Some((edge, ring)) = end_of_longest_edge_path(editor, tet) else {
        return insert(editor, Site::in_space(centroid(editor.mesh.shape(tet)), tet), guard);
    };
    if halve(editor, edge.tet, edge.ends, guard) {
        return true;
    }
    // The midpoint of a needle's one side can round onto its other side. Then that one has to be split.
    for &tet in &ring.tets {
        let corners = editor.mesh.tets.corners(tet);
        for ([i, j, ..], squared_length) in EDGES.into_iter().zip(squared_lengths(editor.mesh.shape(tet))) {
            let is_long = squared_length > NEARLY_AS_LONG * edge.squared_length;
            if is_long && halve(editor, tet, [corners[i], corners[j]], guard) {
                return true;
            }
        }
    }
    false
}

/// An edge that is the longest of all tetrahedra in its ring, and that ring.
///
/// The edges to the ends of a fixed one never get much shorter than it, so a path that comes upon a longer fixed edge
/// would have no end. The first edge stands in for it.
fn end_of_longest_edge_path(editor: &Editor, tet: Tet) -> Option<(Edge, Ring)> {
    let ring_of = |edge: Edge| editor.mesh.tets.ring(edge.tet, edge.ends);
    let first = longest_edge(editor, &[tet])?;
    let mut edge = first;
    loop {
        let ring = ring_of(edge);
        let longest = longest_edge(editor, &ring.tets)?;
        let mut squares = ring.tets.iter().flat_map(|&tet| squared_lengths(editor.mesh.shape(tet)));
        if squares.any(|square| square > longest.squared_length) {
            return Some((first, ring_of(first)));
        }
        if longest.squared_length <= edge.squared_length {
            return Some((edge, ring));
        }
        edge = longest;
    }
}

/// The longest edge of `tets`, among those that can be split. Among equals it is the last.
fn longest_edge(editor: &Editor, tets: &[Tet]) -> Option<Edge> {
    let mut longest: Option<Edge> = None;
    for &tet in tets {
        let corners = editor.mesh.tets.corners(tet);
        for ([i, j, ..], squared_length) in EDGES.into_iter().zip(squared_lengths(editor.mesh.shape(tet))) {
            let ends = [corners[i], corners[j]];
            if longest.is_none_or(|edge| squared_length >= edge.squared_length) && !is_fixed(editor, tet, ends) {
                longest = Some(Edge { tet, ends, squared_length });
            }
        }
    }
    longest
}

fn is_fixed(editor: &Editor, tet: Tet, ends: [Vertex; 2]) -> bool {
    // The carriers rule out most edges, and spare the walk around the ring.
    let joins_input = ends.iter().all(|&end| matches!(editor.carrier(end), Carrier::Input(_)));
    let is_kept = |&face: &Face| editor.is_kept(editor.mesh.facet_of(face));
    editor.is_pinched_edge(ends) || joins_input && editor.mesh.tets.ring(tet, ends).faces.iter().any(is_kept)
}

fn halve(editor: &mut Editor, tet: Tet, ends: [Vertex; 2], guard: f64) -> bool {
    Site::at_midpoint(editor, tet, ends).is_some_and(|site| insert(editor, site, guard))
}

fn insert(editor: &mut Editor, site: Site, guard: f64) -> bool {
    insert_delaunay(editor, site.clone(), guard) || insert_with_least_cavity(editor, site)
}

/// Splits only the seeds, and the neighbours behind any face that the rounded point is on or behind.
fn insert_with_least_cavity(editor: &mut Editor, site: Site) -> bool {
    let mut cavity = Cavity::new(editor, site);
    for _ in 0..MOST_EXTRA_SEEDS {
        cavity.trace();
        let Some(&face) = cavity.boundary().iter().find(|&&face| gives_a_flat_tet(&cavity, face)) else { break };
        if cavity.editor.is_constrained(face) {
            break;
        }
        let neighbour = cavity.editor.mesh.tets.across(face).tet();
        cavity.site.seeds.push(neighbour);
        cavity.absorb(neighbour);
    }
    cavity.shrink_until_visible(0.0) && fill_if_sound(cavity)
}

/// Whether the point does not see a face of the cavity boundary, or is within rounding of one that could go.
fn gives_a_flat_tet(cavity: &Cavity, face: Face) -> bool {
    let point = cavity.site.position;
    let base @ [a, b, c] = cavity.editor.base(face);
    if !orient3d(a, b, c, point).is_positive() {
        return true;
    }
    !cavity.editor.is_constrained(face) && triangle_distance_squared(point, base) < FLATNESS * FLATNESS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, Promise, cube_points};
    use crate::testing::seeded;
    use glam::{DVec3, dvec3};
    use proptest::prelude::*;

    /// The longest edge of the first tetrahedron is 1 2, and the second has that and the longer edge 1 4.
    fn path_of_two() -> Model {
        let points = [DVec3::ZERO, 2.0 * DVec3::X, 2.0 * DVec3::Y, DVec3::Z, dvec3(1.0, 4.0, 1.0)];
        Model::new(&points, &[[0, 1, 2, 3], [1, 2, 3, 4]])
    }

    #[test]
    fn the_edge_at_the_end_of_the_path_is_halved_whatever_the_guard() {
        for guard in [0.0, 100.0] {
            let mut model = path_of_two();
            assert!(model.edit(|editor| bisect(editor, Tet(0), guard)));
            let (position, _) = model.newest_vertex();
            assert!(position.distance(dvec3(1.5, 2.0, 0.5)) < 1e-12);
        }
    }

    #[test]
    fn a_pinched_edge_is_passed_over_and_ends_the_path() {
        for (tet, halved) in [(0, [1, 2]), (1, [3, 4])] {
            let mut model = path_of_two();
            model.pinched_edges.insert([Vertex(1), Vertex(4)]);
            assert!(model.edit(|editor| bisect(editor, Tet(tet), 0.0)));
            assert!(model.has_edge([1, 4]) && !model.has_edge(halved));
        }
    }

    proptest! {
        #![proptest_config(seeded(4))]

        #[test]
        fn bisection_always_works_and_keeps_the_mesh_sound(points in cube_points(), guard in 0..3) {
            Model::two_cubes(&points).check_each_edit(Promise::StaysSound, |editor, tet| {
                // Each split adds to the work of the checks, so a few have to do.
                let is_tried = tet.index() % 8 == 0;
                assert!(!is_tried || bisect(editor, tet, f64::from(guard)));
                is_tried
            });
        }
    }
}
