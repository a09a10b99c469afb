//! One step of constrained Delaunay refinement: splits a tetrahedron at its circumcentre, or what that encroaches upon.
//!
//! ```text
//!     tetrahedron   — its circumcentre is behind a subfacet, or in its diametral sphere  →  subfacet
//!     subfacet      — its circumcentre is beyond a subsegment, or well inside its sphere →  subsegment
//!
//!           /\                             /\
//!          /  \                           /| \         The circumcentre ◦ is outside the solid,
//!     ====+====+====        →        ====+=•==+====    so the subfacet gets the point instead.
//!           ◦
//! ```
//!
//! An edge of an embedded line is split in place of either point that is well inside its sphere.
//!
//! The mesh has acute input angles, at which this alone would never end. So each split has a *guard*, a least insertion
//! radius: it is refused if a vertex of its cavity is nearer to the new point than that. A point on a subsegment may
//! come to half of the guard. Costs play no part.
//!
//! Source: Shewchuk 2000, "Mesh generation for domains with small angles": §6 for the rules, and §5 for the guard.

use super::cavity::{Cavity, Growth};
use super::edge::EdgeCarrier;
use super::fill::fill_if_sound;
use super::site::Site;
use crate::improve::editor::{Attempt, BLOCK_BORDER, Editor};
use crate::kernel::geometry::{circle_centre, normal, parameter_on_line, triangle_distance_squared};
use crate::kernel::{Powers, Vertex, edges_of, third_corner};
use crate::tets::{Face, Ring, Tet};
use glam::DVec3;

/// The least that a point may be above a face of its cavity, relative to its distance. More than this would keep long
/// thin rods from being split at all.
const LEAST_ELEVATION: f64 = 1e-4;
/// The most subfacets that a walk to a circumcentre crosses. A facet need not be Delaunay here, so a walk could circle.
const LONGEST_WALK: usize = 32;
/// A point encroaches upon a subsegment if the dot product of its vectors to the ends is under this times the squared
/// length. Zero would be the diametral sphere. This one has 77 % of its radius, which spares splits that gain little.
const ENCROACHMENT: f64 = -0.1;
/// An edge is split opposite a vertex that is nearer than a fifth of its length, of which this is the square…
const NEAR_VERTEX: f64 = 0.04;
/// …if that is within this share of its length from the middle, so that neither part is short.
const MOST_OFF_MIDDLE: f64 = 0.3;

/// A point stays this many guards away from a kept facet.
const KEPT_CLEARANCE: f64 = 1.0;

/// An edge, and the tetrahedra around it.
struct Edge {
    ends: [Vertex; 2],
    ring: Ring,
}

/// Inserts `centre`, the circumcentre of `tet`, or else a point on the subfacet or subsegment that is in its way.
/// The new tetrahedra are listed in `editor.created`. In the second case `tet` may well survive.
pub(in crate::improve) fn split_tet(editor: &mut Editor, tet: Tet, centre: DVec3, guard: f64) -> bool {
    if !centre.is_finite() {
        return false;
    }
    let mut cavity = Cavity::new(editor, Site::in_space(centre, tet));
    let growth = cavity.grow_delaunay(guard, |cavity, face| objects(cavity.editor, face, centre, guard));
    let searched = cavity.tets_if_large();
    let is_complete = matches!(growth, Growth::Complete);
    let is_split = if is_complete && let Some(edge) = encroached_line(&cavity) {
        drop(cavity);
        split_edge(editor, &edge, guard)
    } else if is_complete {
        shrink_and_fill(cavity)
    } else {
        drop(cavity);
        match growth {
            Growth::Stopped(face) if may_split(editor, face) => split_subfacet(editor, face, guard),
            _ => false,
        }
    };
    if !is_split {
        editor.agenda.strike_off(&searched, Attempt::SplitForShape);
    }
    is_split
}

/// Whether a constrained face keeps a point from being inserted. A kept one cannot take the point's place, so it asks
/// only for some room.
#[inline]
fn objects(editor: &Editor, face: Face, point: DVec3, guard: f64) -> bool {
    if editor.is_kept(editor.mesh.facet_of(face)) {
        triangle_distance_squared(point, editor.base(face)) < (KEPT_CLEARANCE * guard).squared()
    } else {
        is_in_the_way(editor.base(face), point)
    }
}

fn may_split(editor: &Editor, face: Face) -> bool {
    let facet = editor.mesh.facet_of(face);
    facet != BLOCK_BORDER && !editor.is_kept(facet)
}

/// An edge of an embedded line in a cavity that its point encroaches upon.
#[inline]
fn encroached_line(cavity: &Cavity) -> Option<Edge> {
    let editor = &*cavity.editor;
    let (tet, ends) = editor.line_edges_of(cavity.tets()).find(|&(_, ends)| encroaches(cavity, ends))?;
    Some(Edge { ends, ring: editor.mesh.tets.ring(tet, ends) })
}

/// Whether the point of a cavity is well inside the diametral sphere of an edge.
#[inline]
fn encroaches(cavity: &Cavity, ends: [Vertex; 2]) -> bool {
    let [u, v] = ends.map(|end| cavity.editor.mesh.at(end) - cavity.site.position);
    u.dot(v) < ENCROACHMENT * u.distance_squared(v)
}

/// Whether a point is behind a triangle, or encroaches upon it: is inside its diametral sphere.
#[inline]
fn is_in_the_way(base @ [a, b, c]: [DVec3; 3], point: DVec3) -> bool {
    let to_centre = circle_centre(b - a, c - a);
    normal(base).dot(point - a) <= 0.0 || (point - a).distance_squared(to_centre) < to_centre.length_squared()
}

/// Inserts the circumcentre of a subfacet, or splits the subsegment that it is beyond or encroaches upon.
fn split_subfacet(editor: &mut Editor, subfacet: Face, guard: f64) -> bool {
    let [a, b, c] = editor.base(subfacet);
    let centre = a + circle_centre(b - a, c - a);
    let site = match walk_in_facet(editor, subfacet, centre) {
        WalkEnd::Inside(subfacet) => Site::on_subfacet(editor, subfacet, centre),
        WalkEnd::Blocked(edge) => return split_edge(editor, &edge, guard),
    };
    if !site.position.is_finite() {
        return false;
    }
    let mut cavity = Cavity::new(editor, site);
    let has_encroached_edge = |cavity: &Cavity, face| encroached_subsegment(cavity, face).is_some();
    match cavity.grow_delaunay(guard, has_encroached_edge) {
        Growth::Complete => {
            let Some(edge) = encroached_line(&cavity) else { return shrink_and_fill(cavity) };
            drop(cavity);
            split_edge(editor, &edge, guard)
        }
        Growth::Crowded => false,
        Growth::Stopped(face) => {
            let Some(edge) = encroached_subsegment(&cavity, face) else { return false };
            drop(cavity);
            split_edge(editor, &edge, guard)
        }
    }
}

#[expect(clippy::large_enum_variant, reason = "it is only returned, and a box would allocate")]
enum WalkEnd {
    /// The point is in this subfacet.
    Inside(Face),
    /// The point is beyond this edge, at which the facet ends, or the walk was given up.
    Blocked(Edge),
}

/// Walks from a subfacet toward a point in its plane, each time across an edge that the point is beyond.
fn walk_in_facet(editor: &Editor, mut subfacet: Face, point: DVec3) -> WalkEnd {
    let mesh = &editor.mesh;
    let inward = normal(editor.base(subfacet));
    // A face lists its corners facing outward, so a triangle that faces inward is on the far side of the edge.
    let is_beyond = |&[p, q]: &[Vertex; 2]| normal([mesh.at(p), mesh.at(q), point]).dot(inward) > 0.0;
    let mut steps = 0;
    while let Some(ends) = edges_of(mesh.tets.triangle(subfacet)).into_iter().find(is_beyond) {
        let edge = Edge { ends, ring: mesh.tets.ring(subfacet.tet(), ends) };
        if !EdgeCarrier::of(editor, ends, &edge.ring).is_within_a_facet() || steps == LONGEST_WALK {
            return WalkEnd::Blocked(edge);
        }
        subfacet = subfacet_across(editor, subfacet, &edge);
        steps += 1;
    }
    WalkEnd::Inside(subfacet)
}

/// The subfacet on the other side of an edge within a facet, as a tetrahedron on the same side of the facet has it.
fn subfacet_across(editor: &Editor, subfacet: Face, edge: &Edge) -> Face {
    let mesh = &editor.mesh;
    let [from, to] = edge.ends;
    let tip = |face: Face| third_corner(mesh.tets.triangle(face), edge.ends);
    // Two triangles that face the same way run along their common edge in opposite directions.
    let is_next = |&face: &Face| {
        mesh.facet_of(face) == mesh.facet_of(subfacet)
            && tip(face) != tip(subfacet)
            && edges_of(mesh.tets.triangle(face)).contains(&[to, from])
    };
    edge.ring.tets.iter().copied().flat_map(Tet::faces).find(is_next).unwrap_or(subfacet)
}

/// A subsegment that the cavity's point encroaches upon, among the edges of a face in the point's own facet.
fn encroached_subsegment(cavity: &Cavity, face: Face) -> Option<Edge> {
    let editor = &*cavity.editor;
    if !cavity.site.is_on(editor.mesh.facet_of(face)) {
        return None;
    }
    for ends in edges_of(editor.mesh.tets.triangle(face)) {
        // The carriers of the ends rule out most edges, and spare the walk around the ring.
        if encroaches(cavity, ends) && editor.segment_between(ends).is_some() {
            let ring = editor.mesh.tets.ring(face.tet(), ends);
            if !EdgeCarrier::of(editor, ends, &ring).is_within_a_facet() {
                return Some(Edge { ends, ring });
            }
        }
    }
    None
}

/// Splits an edge whose halves would be at least as long as the guard.
fn split_edge(editor: &mut Editor, edge: &Edge, guard: f64) -> bool {
    let [a, b] = edge.ends.map(|end| editor.mesh.at(end));
    if a.distance(b) < 2.0 * guard {
        return false;
    }
    let position = a + (b - a) * where_to_split(editor, edge);
    let Some(site) = Site::on_edge(editor, edge.ends, &edge.ring, position) else { return false };
    insert_delaunay(editor, site, guard / 2.0)
}

/// How far along an edge to split it: in the middle, or opposite a vertex that is close to it. The two sides of a
/// narrow strip then get their points in pairs, like the rungs of a ladder, and not in a zigzag of obtuse triangles.
fn where_to_split(editor: &Editor, edge: &Edge) -> f64 {
    let [a, b] = edge.ends.map(|end| editor.mesh.at(end));
    let mut best = 0.5;
    let mut least_gap = NEAR_VERTEX * a.distance_squared(b);
    for &vertex in &edge.ring.vertices {
        let position = editor.mesh.at(vertex);
        let foot = parameter_on_line(position, a, b);
        let gap = position.distance_squared(a.lerp(b, foot));
        if (foot - 0.5).abs() < MOST_OFF_MIDDLE && gap < least_gap {
            best = foot;
            least_gap = gap;
        }
    }
    best
}

/// Inserts a point with its Delaunay cavity, whatever it encroaches upon, unless a vertex is nearer than `guard`, or
/// that would break a size bound that holds.
pub(super) fn insert_delaunay(editor: &mut Editor, site: Site, guard: f64) -> bool {
    let mut cavity = Cavity::new(editor, site);
    matches!(cavity.grow_delaunay(guard, |_, _| false), Growth::Complete)
        && cavity.shrink_until_visible(LEAST_ELEVATION)
        && !breaks_size_bound(&cavity)
        && fill_if_sound(cavity)
}

fn breaks_size_bound(cavity: &Cavity) -> bool {
    let objective = &cavity.editor.context.objective;
    objective.sizing.is_some() && cavity.boundary().iter().any(|&face| objective.is_oversize(cavity.cone(face)))
}

#[inline]
fn shrink_and_fill(mut cavity: Cavity) -> bool {
    cavity.shrink_until_visible(LEAST_ELEVATION) && fill_if_sound(cavity)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Carrier;
    use crate::improve::fixtures::{Model, Promise, REGULAR, cube_points, tet_at};
    use crate::kernel::geometry::sphere_centre;
    use crate::testing::seeded;
    use glam::dvec3;
    use proptest::prelude::*;

    fn split_at_circumcentre(editor: &mut Editor, tet: Tet, guard: f64) -> bool {
        let [a, b, c, d] = editor.mesh.shape(tet);
        split_tet(editor, tet, a + sphere_centre(b - a, c - a, d - a), guard)
    }

    #[test]
    fn a_circumcentre_far_from_the_boundary_is_inserted_if_the_guard_allows() {
        // A regular tetrahedron of circumradius √3, with a tall one on each face.
        let points = [REGULAR, REGULAR.map(|corner| -4.0 * corner)].concat();
        let mut model = Model::new(&points, &[[0, 1, 2, 3], [4, 1, 2, 3], [0, 5, 2, 3], [0, 1, 6, 3], [0, 1, 2, 7]]);
        assert!(!model.edit(|editor| split_at_circumcentre(editor, Tet(0), 1.74)));
        assert!(model.edit(|editor| split_at_circumcentre(editor, Tet(0), 1.73)));
        assert_eq!(model.newest_vertex(), (DVec3::ZERO, Carrier::Space));
        assert_eq!(model.tet_count(), 8);
    }

    #[test]
    fn the_centre_of_a_cube_encroaches_upon_a_facet_which_is_split_instead() {
        let mut model = Model::two_cubes(&[]);
        assert!(model.edit(|editor| split_at_circumcentre(editor, Tet(0), 1.0)));
        let (position, carrier) = model.newest_vertex();
        assert!(matches!(carrier, Carrier::Facet(_)));
        assert!((position.distance(DVec3::splat(2.0)) - 2.0).abs() < 1e-12);
    }

    #[test]
    fn the_centre_of_a_triangle_encroaches_upon_a_segment_which_is_split_instead() {
        // The edges are √8 long, and the guard has to fit into each half.
        let mut model = Model::new(&REGULAR, &[[0, 1, 2, 3]]);
        assert!(!model.edit(|editor| split_at_circumcentre(editor, Tet(0), 1.42)));
        assert!(model.edit(|editor| split_at_circumcentre(editor, Tet(0), 1.41)));
        let (position, Carrier::Segment([a, b])) = model.newest_vertex() else { panic!("not on a segment") };
        assert_eq!(position, REGULAR[a.index()].midpoint(REGULAR[b.index()]));
    }

    #[test]
    fn an_edge_is_split_opposite_a_vertex_that_is_near_its_middle() {
        for (near, expected) in
            [(dvec3(3.0, 1.0, 0.0), 0.375), (dvec3(3.0, 2.0, 0.0), 0.5), (dvec3(1.0, 1.0, 0.0), 0.5)]
        {
            Model::new(&[DVec3::ZERO, 8.0 * DVec3::X, near, 8.0 * DVec3::Z], &[[0, 1, 2, 3]]).edit(|editor| {
                let ends = [Vertex(0), Vertex(1)];
                let ring = editor.mesh.tets.ring(tet_at(&editor.mesh, &[0, 1]).unwrap(), ends);
                assert_eq!(where_to_split(editor, &Edge { ends, ring }), expected);
            });
        }
    }

    proptest! {
        #![proptest_config(seeded(6))]

        #[test]
        fn splits_keep_the_mesh_sound_and_their_distance(points in cube_points()) {
            const GUARD: f64 = 1.25;
            let edits = Model::two_cubes(&points).check_each_edit(Promise::StaysSound, |editor, tet| {
                let is_split = split_at_circumcentre(editor, tet, GUARD);
                for &new in editor.created.iter().filter(|_| is_split) {
                    let [a, b, c, point] = editor.mesh.shape(new);
                    let is_on_segment = matches!(editor.carrier(editor.mesh.tets.corners(new)[3]), Carrier::Segment(_));
                    let least = if is_on_segment { GUARD / 2.0 } else { GUARD };
                    assert!([a, b, c].iter().all(|corner| corner.distance(point) >= least));
                }
                is_split
            });
            prop_assume!(edits > 0);
        }
    }
}
