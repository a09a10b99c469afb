//! Point insertion for quality: adds a Steiner point near a bad tetrahedron, if that lowers the cost.
//!
//! ```text
//!                ◦
//!        +---•---------+          The candidates are the midpoints of its edges (•), and then a point on each side
//!         `--...__•_.-'           of it (◦), since a sliver has no room inside.
//!                ◦
//! ```
//!
//! A candidate starts with its Delaunay cavity. Then the cavity and the point are improved in turn, each for the other:
//! the cavity takes in the neighbours that lower the cost, and the point takes a smoothing step. The mesh is changed
//! only at the end, and only if the star of the point costs less than the cavity. That also proves it positive.

use super::apex::{Apex, better_apex};
use super::cavity::{Cavity, Growth, MOST_SEARCHED};
use super::fill::fill_if_sound;
use super::site::Site;
use crate::improve::editor::{Attempt, Editor};
use crate::improve::objective::{ANY_VALID, INVALID, to_beat};
use crate::kernel::geometry::{normal, squared_lengths};
use crate::tets::{EDGES, FACES, Face, Tet};
use glam::DVec3;
use smallvec::SmallVec;
use std::cmp::Reverse;

/// How far beside a sliver a point in space starts, relative to the sliver's width: about half a good element's height.
const OFFSET: f64 = 0.4;
/// The first cavity gives back what the point is less than about 6° above, since that would only be a new sliver.
const LEAST_ELEVATION: f64 = 0.1;
/// How often the cavity grows and the point moves. Most candidates fail, and each round is paid for by all of them.
const ROUNDS: usize = 3;
/// A point must gain this much, or the next sweep would only take it back.
const LEAST_GAIN: f64 = 0.5;
/// A candidate that still costs this many times too much after a move is given up.
const HOPELESS: f64 = 3.0;

/// Tries points on the most promising `edges` edges of `tet`, and then beside it. The first that pays is inserted, and
/// its star is listed in `editor.created`.
pub(in crate::improve) fn insert_near(editor: &mut Editor, tet: Tet, edges: usize) -> bool {
    if !editor.has_room() {
        return false;
    }
    let corners = editor.mesh.tets.corners(tet);
    for edge in edges_by_promise(editor, tet).into_iter().take(edges) {
        let [i, j, ..] = EDGES[edge];
        if let Some(site) = Site::at_midpoint(editor, tet, [corners[i], corners[j]])
            && insert_if_it_pays(editor, site)
        {
            return true;
        }
    }
    let Some(points) = points_beside(editor.mesh.shape(tet)) else { return false };
    points.into_iter().any(|point| insert_if_it_pays(editor, Site::in_space(point, tet)))
}

/// The edges of a tetrahedron, as indices of [`EDGES`]: the creases first, and then the longest.
fn edges_by_promise(editor: &Editor, tet: Tet) -> [usize; 6] {
    let lengths = squared_lengths(editor.mesh.shape(tet));
    // A sliver under a nearly flat crease goes only if the crease is split.
    let is_crease = |edge: usize| {
        let [.., k, l] = EDGES[edge];
        editor.is_constrained(tet.face(k)) && editor.is_constrained(tet.face(l))
    };
    let mut edges = [0, 1, 2, 3, 4, 5];
    edges.sort_unstable_by_key(|&edge| Reverse((is_crease(edge), lengths[edge].to_bits(), edge)));
    edges
}

/// A point on each side of the centroid, along the normal of the largest face. None if no face has an area.
fn points_beside(shape: [DVec3; 4]) -> Option<[DVec3; 2]> {
    let mut largest = DVec3::ZERO;
    for face in FACES {
        let normal = normal(face.map(|slot| shape[slot]));
        if normal.length_squared() > largest.length_squared() {
            largest = normal;
        }
    }
    // The length of the normal is an area, and its root is the width.
    let offset = largest / largest.length().sqrt() * OFFSET;
    let centroid = shape.iter().sum::<DVec3>() / 4.0;
    offset.is_finite().then_some([centroid + offset, centroid - offset])
}

fn insert_if_it_pays(editor: &mut Editor, site: Site) -> bool {
    let mut cavity = Cavity::new(editor, site);
    let growth = cavity.grow_delaunay(0.0, is_outside_by_seed);
    // If the point pays, these are replaced anyway.
    let searched = cavity.tets_if_large();
    cavity.editor.agenda.strike_off(&searched, Attempt::Insertion);
    matches!(growth, Growth::Complete)
        && cavity.shrink_until_visible(LEAST_ELEVATION)
        && improve_until_it_pays(&mut cavity)
        && fill_if_sound(cavity)
}

/// Whether a point that is on no facet is behind this constrained face of a seed, so that its cavity cannot work.
fn is_outside_by_seed(cavity: &Cavity, face: Face) -> bool {
    let site = &cavity.site;
    if !site.facets.is_empty() || !site.seeds.contains(&face.tet()) {
        return false;
    }
    let base = cavity.editor.base(face);
    normal(base).dot(site.position - base[0]) <= 0.0
}

/// Grows the cavity and moves its point in turn. Returns whether the star of the point then beats the cavity.
fn improve_until_it_pays(cavity: &mut Cavity) -> bool {
    let mut cost = f64::INFINITY;
    let mut cost_to_beat = 0.0;
    for round in 0..ROUNDS {
        let has_grown = grow_by_cost(cavity);
        if has_grown || round == 0 {
            cavity.trace();
            cost = cavity.load_star();
            cost_to_beat = to_beat(cavity.cost()).min(ANY_VALID) - LEAST_GAIN;
        }
        if cost < cost_to_beat || cost >= INVALID {
            break;
        }
        let Editor { mesh, scratch, context, .. } = &mut *cavity.editor;
        let apex = Apex { position: cavity.site.position, cost };
        let Some(moved) = better_apex(&mut scratch.star, context, &mesh.positions, cavity.site.carrier, apex) else {
            break;
        };
        cavity.site.position = moved.position;
        cost = moved.cost;
        if cost > HOPELESS * cost_to_beat {
            break;
        }
    }
    cost < cost_to_beat
}

/// Takes in the neighbours that lower the cost of the result. Returns whether there were any.
fn grow_by_cost(cavity: &mut Cavity) -> bool {
    let count_before = cavity.tets().len();
    let mut next = 0;
    while next < cavity.tets().len() && next < MOST_SEARCHED {
        let tet = cavity.tets()[next];
        next += 1;
        for face in tet.faces() {
            let neighbour = cavity.editor.mesh.tets.across(face).tet();
            if !cavity.editor.is_constrained(face) && !cavity.contains(neighbour) && pays_to_absorb(cavity, neighbour) {
                cavity.absorb(neighbour);
            }
        }
    }
    cavity.tets().len() > count_before
}

/// Absorbing `tet` saves its own cost, and that of the cones over the faces that it shares with the cavity. It adds
/// the cones over its other faces.
fn pays_to_absorb(cavity: &mut Cavity, tet: Tet) -> bool {
    let mut gain = cavity.editor.cost(tet);
    let mut new_bases: SmallVec<[Face; 4]> = SmallVec::new();
    for face in tet.faces() {
        let facet = cavity.editor.mesh.facet_of(face);
        let other = cavity.editor.mesh.tets.across(face);
        let is_replaced_subfacet = other.is_none() && cavity.site.is_on(facet);
        if facet.is_none() && cavity.contains(other.tet()) {
            gain += cavity.cost_of_cone(other);
        } else if !is_replaced_subfacet {
            new_bases.push(face);
        }
    }
    // If three faces went, their common vertex would go too.
    if new_bases.len() < 2 || cavity.would_swallow_line(tet) {
        return false;
    }
    new_bases.into_iter().all(|face| {
        gain -= cavity.cost_of_cone(face);
        gain > 0.0
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Carrier;
    use crate::improve::fixtures::{Model, Promise, REGULAR, cube_points, default_objective};
    use crate::kernel::Vertex;
    use crate::testing::seeded;
    use glam::dvec3;
    use proptest::prelude::*;

    /// It has a dihedral angle of 157° opposite its long edge.
    fn spindle() -> Model {
        Model::new(&[-5.0 * DVec3::X, 5.0 * DVec3::X, dvec3(0.0, 1.0, 1.0), dvec3(0.0, -1.0, 1.0)], &[[0, 1, 2, 3]])
    }

    #[test]
    fn the_long_edge_of_a_spindle_is_halved() {
        let mut model = spindle();
        assert!(model.edit(|editor| insert_near(editor, Tet(0), 1)));
        assert_eq!(model.newest_vertex(), (DVec3::ZERO, Carrier::Segment([Vertex(0), Vertex(1)])));
        assert_eq!(model.tet_count(), 2);
    }

    #[test]
    fn no_point_is_added_without_need_or_without_room() {
        assert!(!Model::new(&REGULAR, &[[0, 1, 2, 3]]).edit(|editor| insert_near(editor, Tet(0), 6)));
        assert!(!spindle().edit_with(default_objective(), 10, |editor| insert_near(editor, Tet(0), 6)));
    }

    proptest! {
        #![proptest_config(seeded(6))]

        #[test]
        fn points_keep_the_mesh_sound_and_lower_its_cost(points in cube_points()) {
            let edits = Model::two_cubes(&points).check_each_edit(Promise::LowersCost, |editor, tet| {
                editor.cost(tet) > 2.0 && insert_near(editor, tet, 4)
            });
            prop_assume!(edits > 0);
        }
    }
}
