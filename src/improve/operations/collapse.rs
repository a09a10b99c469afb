//! Edge collapse: takes a Steiner point out of the mesh by merging it into a neighbour, its *target*.
//!
//! ```text
//!       p-------a               p-------a
//!      / \     / \             / `-.     \        In section. The vertex v slides along the edge to its target t.
//!     /   \   / × \           /     `-.   \       The tetrahedra on that edge (×) are squeezed flat and go, and the
//!    q------v------t    →    q-------------t      two neighbours of each meet. The other tetrahedra at v are
//!     \   /   \ × /           \     .-'   /       stretched: they take t as a corner in place of v.
//!      \ /     \ /             \ .-'     /
//!       r-------b               r-------b
//! ```
//!
//! The tetrahedra at v are its *star*, and their faces opposite v are its *link*. The link stays as it is, so the rest
//! of the mesh does not notice. A collapse is made if the stretched tetrahedra cost less than the whole star did. A
//! tetrahedron that is not positive costs too much for that, by an exact test.
//!
//! # Why positive volumes prove the connectivity sound
//!
//! The stretched tetrahedra are the cones from t over the link. Count the cones that cover a point, the inverted ones
//! as −1. That count is the winding number of the link around the point, wherever their apex is: 1 inside the old
//! star, and 0 outside. If all cones are positive, nothing cancels, so they fill the old star exactly once. Their new
//! edges and faces lie inside it, where the mesh had nothing else, so none of them can exist twice. That is all that
//! the usual link condition would check.
//!
//! The argument needs a star that is sound to begin with. If rounding has left one of its tetrahedra flat or inverted,
//! the mesh is searched for duplicates instead, and for edges of the surface that would be pinched together.
//!
//! # Why the boundary is kept
//!
//! The faces of the mesh that lie in a facet of the input are *subfacets*, and are labelled with it. Input vertices
//! never go. A vertex on a facet merges only along an edge of that facet, and a vertex on a segment only along that
//! segment. Either way t is in the plane of every subfacet at v, up to rounding, so each of those stays in its plane as
//! v slides. They close the link into the surface of the star, and the cones over them have no volume, so the count
//! above holds as before. It holds on each side of an interface too. So each region and each facet keeps its shape.
//!
//! A flat tetrahedron breaks this argument too: a subfacet could turn over. [`super::pleats`] looks for that.

use super::duplicates::duplicates_an_edge_or_face;
use super::edge::constrained_places;
use super::pleats::makes_a_pleat;
use super::vertex_star::VertexStar;
use crate::complex::Carrier;
use crate::improve::editor::Editor;
use crate::improve::objective::{ANY_VALID, FLAT, to_beat};
use crate::kernel::{Vertex, third_corner};
use crate::tets::{Face, Tet, slot_of};

/// Merges a vertex into the cheapest of its `tries` nearest targets, if that lowers the cost.
///
/// A [`VertexStar`] exists only for a vertex that may go. It has listed the link in the editor's scratch memory: as
/// faces in `scratch.link`, and in `scratch.star` as triangles whose cones can be costed for any apex.
pub(in crate::improve) fn collapse(star: &mut VertexStar, tries: usize) -> bool {
    debug_assert!(star.is_current());
    // However much the old star costs, an invalid tetrahedron must stay out of reach.
    let limits = Limits {
        cost: to_beat(star.cost).min(ANY_VALID),
        // Fewer elements are no reason for more small face angles.
        narrow_tets: if star.cost < FLAT { star.narrow_tets } else { u32::MAX },
    };
    cheapest_target(star, tries, limits).map(|target| merge(star, target)).is_some()
}

/// Merges a vertex into the cheapest of all its targets, whatever that costs, unless it leaves a flat tetrahedron.
pub(in crate::improve) fn collapse_by_force(star: &mut VertexStar) -> bool {
    debug_assert!(star.is_current());
    let limits = Limits { cost: FLAT, narrow_tets: u32::MAX };
    cheapest_target(star, usize::MAX, limits).map(|target| merge(star, target)).is_some()
}

/// The stretched tetrahedra must cost less than this, and at most so many may have a face angle under the target.
struct Limits {
    cost: f64,
    narrow_tets: u32,
}

fn cheapest_target(star: &mut VertexStar, tries: usize, limits: Limits) -> Option<Vertex> {
    list_targets(star);
    let mut best = None;
    let mut cost_to_beat = limits.cost;
    let mut key = BEFORE_ALL_KEYS;
    for _ in 0..tries {
        let Editor { mesh, scratch, context, .. } = &mut *star.editor;
        let Some(next) = next_key(&scratch.targets, key) else { break };
        key = next;
        let target = vertex_of(key);
        let cost = scratch.star.cost_from_corner(&context.objective, &mesh.positions, target, cost_to_beat);
        let keeps_faces = scratch.star.last_narrow_tets() <= limits.narrow_tets;
        if cost < cost_to_beat && keeps_faces && is_sound(star, target) {
            best = Some(target);
            cost_to_beat = cost;
        }
    }
    best
}

/// What positive volumes leave to be checked.
fn is_sound(star: &mut VertexStar, target: Vertex) -> bool {
    !joins_two_subfacets(star, target)
        && !makes_a_pleat(star, star.editor.mesh.at(target))
        && !makes_duplicates(star, target)
        && !pinches_an_edge(star, target)
}

/// Lists the neighbours that the vertex may merge into, as sort keys in `scratch.targets`.
fn list_targets(star: &mut VertexStar) {
    let carrier = star.editor.carrier(star.vertex);
    let is_on_line = matches!(carrier, Carrier::Segment(ends) if star.editor.context.line_edges.contains(&ends));
    let Editor { mesh, scratch, .. } = &mut *star.editor;
    let targets = &mut scratch.targets;
    let seen = &mut scratch.seen;
    seen.clear(mesh.positions.len());
    seen.insert(star.vertex);

    // No processor could guess whether a neighbour is new. So each is written, and only a new one moves the end on.
    targets.resize(3 * scratch.link.len() + 1, 0);
    let mut count = 0;
    let mut list = |neighbour: Vertex| {
        targets[count] = u64::from(neighbour.0);
        count += usize::from(seen.insert(neighbour));
    };
    if carrier == Carrier::Space {
        // A neighbour is in three or more triangles of the link, so two corners of each find nearly all.
        for &[a, b, _] in scratch.star.bases() {
            list(a);
            list(b);
        }
    } else if is_on_line {
        scratch.star.bases().as_flattened().iter().copied().for_each(&mut list);
    } else {
        // The corners of the subfacets at the vertex. On a facet, all of those lie in that facet.
        for &opposite in &scratch.link {
            for face in opposite.tet().faces().filter(|&face| (face != opposite) & mesh.facet_of(face).is_some()) {
                mesh.tets.triangle(face).into_iter().for_each(&mut list);
            }
        }
    }
    targets.truncate(count);

    if matches!(carrier, Carrier::Segment(_)) {
        // Only the two neighbours along the segment are on all of its facets.
        targets.retain(|&key| Carrier::segment_between([carrier, mesh.carriers[vertex_of(key)]]).is_some());
    }
    for key in targets {
        *key |= distance_bits(mesh.at(vertex_of(*key)).distance_squared(star.position));
    }
}

/// The key of a target has its squared distance in the upper half, and its vertex in the lower, so the nearest is
/// least.
const VERTEX_BITS: u64 = u32::MAX as u64;
const BEFORE_ALL_KEYS: u64 = 0;

/// The bits of a positive float sort as it does. The last of those that are kept is set, so that no key is zero.
#[inline]
fn distance_bits(squared_distance: f64) -> u64 {
    (squared_distance.to_bits() | (VERTEX_BITS + 1)) & !VERTEX_BITS
}

#[inline]
fn vertex_of(key: u64) -> Vertex {
    Vertex((key & VERTEX_BITS) as u32)
}

/// The least key above `previous`. Only the first few are wanted, so a scan without branches beats sorting.
#[inline]
fn next_key(keys: &[u64], previous: u64) -> Option<u64> {
    let least = keys.iter().map(|&key| if key > previous { key } else { u64::MAX }).min()?;
    (least != u64::MAX).then_some(least)
}

/// The two faces of a tetrahedron on an edge that become one when the edge collapses: those opposite its ends.
#[inline]
fn faces_that_meet(editor: &Editor, tet: Tet, ends: [Vertex; 2]) -> [Face; 2] {
    let corners = editor.mesh.tets.corners(tet);
    ends.map(|end| tet.face(slot_of(corners, end)))
}

/// Whether two constrained faces (subfacets, or faces on the border of a thread's block) would meet. A face has room
/// for one label, and the space between them would be gone.
fn joins_two_subfacets(star: &VertexStar, target: Vertex) -> bool {
    let editor = &*star.editor;
    let mut squeezed = star.tets().filter(|&tet| editor.mesh.tets.corners(tet).contains(&target));
    squeezed
        .any(|tet| faces_that_meet(editor, tet, [star.vertex, target]).iter().all(|&face| editor.is_constrained(face)))
}

/// Whether a stretched tetrahedron would have an edge or a face that the mesh has elsewhere.
fn makes_duplicates(star: &mut VertexStar, target: Vertex) -> bool {
    if star.cost < FLAT {
        // No tetrahedron of the star is flat or inverted, so positive volumes are proof enough.
        return false;
    }
    let old: Vec<Tet> = star.tets().collect();
    old.iter().any(|&tet| {
        let corners = star.editor.mesh.tets.corners(tet);
        let stretched = corners.map(|corner| if corner == star.vertex { target } else { corner });
        !corners.contains(&target) && duplicates_an_edge_or_face(star.editor, stretched, &old)
    })
}

/// Whether two edges of the surface would become one, though the face between them is no subfacet. The solid would then
/// touch itself along that edge, and a search around it would find only one of its parts.
fn pinches_an_edge(star: &VertexStar, target: Vertex) -> bool {
    if star.cost < FLAT {
        // Such a face would lie in the facet, and only a flat tetrahedron has room between the two.
        return false;
    }
    let editor = &*star.editor;
    let tets = &editor.mesh.tets;
    let ends = [star.vertex, target];
    let is_on_surface = |tet, edge| !constrained_places(editor, &tets.ring(tet, edge)).is_empty();
    star.tets().flat_map(Tet::faces).any(|face| {
        let triangle = tets.triangle(face);
        let is_squeezed = ends.iter().all(|end| triangle.contains(end));
        is_squeezed
            && !editor.is_constrained(face)
            && ends.iter().all(|&end| is_on_surface(face.tet(), [end, third_corner(triangle, ends)]))
    })
}

/// Makes the edit, and lists the stretched tetrahedra in `editor.created`.
fn merge(star: &mut VertexStar, target: Vertex) {
    let editor = &mut *star.editor;
    editor.announce_change_of_star();
    editor.created.clear();
    for index in 0..editor.scratch.link.len() {
        let tet = editor.scratch.link[index].tet();
        if editor.mesh.tets.corners(tet).contains(&target) {
            squeeze_out(editor, tet, [star.vertex, target]);
        } else {
            editor.created.push(tet);
        }
    }
    for index in 0..editor.created.len() {
        let tet = editor.created[index];
        editor.mesh.tets.rename_corner(tet, star.vertex, target);
        editor.note_change(tet);
    }
    editor.mesh.tets.set_incident_tet(star.vertex, Tet::NONE);
}

/// Removes a tetrahedron on the collapsing edge, and makes its two neighbours meet.
fn squeeze_out(editor: &mut Editor, tet: Tet, ends: [Vertex; 2]) {
    let faces = faces_that_meet(editor, tet, ends);
    // At most one of the two is constrained, so at most one has a label, and at most one lacks a neighbour.
    // `NONE` sorts last, so `min` picks what is there.
    let facet = editor.mesh.facet_of(faces[0]).min(editor.mesh.facet_of(faces[1]));
    let [one, other] = faces.map(|face| editor.mesh.tets.across(face));
    let kept = one.min(other);
    debug_assert!(kept.is_some());
    editor.mesh.tets.link(kept, one.max(other));
    editor.set_facet_on_both_sides(kept, facet);
    // Each vertex knows one tetrahedron that has it, and that may be the one that goes.
    for corner in editor.mesh.tets.corners(tet) {
        editor.mesh.tets.set_incident_tet(corner, kept.tet());
    }
    editor.mesh.tets.remove(tet);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, Promise, REGULAR, bipyramid, cube_points, default_objective};
    use crate::testing::{seeded, shapes};
    use glam::DVec3;
    use proptest::prelude::*;

    fn try_collapse(editor: &mut Editor, vertex: Vertex) -> bool {
        VertexStar::gather(editor, vertex).is_some_and(|mut star| collapse(&mut star, usize::MAX))
    }

    /// A point of [`REGULAR`] that is inside it, one on the facet 0 1 2, and one on the segment 0 1.
    fn steiner_points() -> [DVec3; 3] {
        let [a, b, c, d] = REGULAR;
        [(a + b + c + d) / 4.0, (a + b + 2.0 * c) / 4.0, (a + 3.0 * b) / 4.0]
    }

    #[test]
    fn a_needless_point_goes_from_space_from_a_facet_and_from_a_segment() {
        for point in steiner_points() {
            let mut model = Model::split_regular(point);
            assert!(model.edit(|editor| try_collapse(editor, Vertex(4))));
            assert_eq!(model.tet_count(), 1);
            assert_eq!(model.mesh.tets.incident_tet(Vertex(4)), None);
        }
    }

    #[test]
    fn the_targets_are_the_neighbours_on_the_same_carrier_nearest_first() {
        let [_, on_facet, on_segment] = steiner_points();
        for (point, expected) in [(on_facet, &[2, 0, 1][..]), (on_segment, &[1, 0])] {
            Model::split_regular(point).edit(|editor| {
                list_targets(&mut VertexStar::gather(editor, Vertex(4)).unwrap());
                let keys = &editor.scratch.targets;
                let in_order = std::iter::successors(next_key(keys, BEFORE_ALL_KEYS), |&key| next_key(keys, key));
                assert_eq!(in_order.map(|key| vertex_of(key).0).collect::<Vec<_>>(), expected);
            });
        }
    }

    #[test]
    fn leaving_a_segment_would_join_two_subfacets() {
        Model::split_regular(steiner_points()[2]).edit(|editor| {
            let star = VertexStar::gather(editor, Vertex(4)).unwrap();
            assert_eq!(
                [0, 1, 2, 3].map(|target| joins_two_subfacets(&star, Vertex(target))),
                [false, false, true, true]
            );
        });
    }

    #[test]
    fn input_vertices_and_points_on_pinched_edges_stay() {
        let mut model = Model::split_regular(steiner_points()[2]);
        model.pinched_edges.insert([Vertex(0), Vertex(1)]);
        assert!(!model.edit(|editor| Vertex::range(5).any(|vertex| try_collapse(editor, vertex))));
    }

    #[test]
    fn two_edges_of_the_surface_may_meet_only_over_a_subfacet() {
        let pinches = |mut model: Model, target| {
            model.edit(|editor| {
                // The check looks only at the connectivity, so any vertex may stand in for a Steiner point.
                let carrier = std::mem::replace(&mut editor.mesh.carriers[4], Carrier::Space);
                let star = VertexStar { cost: FLAT, ..VertexStar::gather(editor, Vertex(4)).unwrap() };
                let pinches = pinches_an_edge(&star, Vertex(target));
                editor.mesh.carriers[4] = carrier;
                pinches
            })
        };
        assert!(steiner_points().into_iter().all(|point| !pinches(Model::split_regular(point), 0)));
        // The waist of a bipyramid is a face inside it, with all its edges on the surface.
        assert!(pinches(Model::new(&bipyramid(3, 1.0), &[[0, 2, 3, 4], [1, 2, 3, 4]]), 2));
    }

    /// Twisted one way, a prism is convex. Twisted the other way it is Schönhardt's polyhedron, none of whose corners
    /// sees all of it.
    #[test]
    fn no_price_pays_for_an_inverted_tetrahedron() {
        for (twist, is_convex) in [(-0.5, true), (0.5, false)] {
            let prism = shapes::twisted_prism(3, twist);
            let mut points = vec![0.5 * DVec3::Z];
            points.extend(prism.welded().into_iter().map(DVec3::from));
            let number = |corner| points.iter().position(|&point| point == corner).unwrap();
            let cones: Vec<_> = prism.triangles.iter().map(|&[a, b, c]| [0, number(a), number(b), number(c)]).collect();
            let objective = default_objective().with_price(1000.0);
            let is_collapsed =
                Model::new(&points, &cones).edit_with(objective, usize::MAX, |editor| try_collapse(editor, Vertex(0)));
            assert_eq!(is_collapsed, is_convex);
        }
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn collapses_keep_the_mesh_sound_and_lower_its_cost(points in cube_points()) {
            let edits = Model::two_cubes(&points).check_each_edit(Promise::LowersCost, |editor, tet| {
                editor.mesh.tets.corners(tet).into_iter().any(|corner| try_collapse(editor, corner))
            });
            prop_assume!(edits > 0);
        }
    }
}
