//! Refinement for shape: constrained Delaunay refinement of what the filter and the chamfers kept from being refined.
//!
//! The input's acute angles are in the mesh here, so refinement runs under an insertion-radius guard (Shewchuk 2000,
//! "Mesh generation for domains with small angles", §5): no new point is nearer to a vertex than the shortest edge of
//! the tetrahedron that asked for it. Points on segments and across thin walls may come closer by a fixed factor, but
//! never closer than half of a given *spacing*. Only so many points fit at that distance, so it always ends.

use super::needles;
use super::rounds::Rounds;
use super::settings::Settings;
use super::sizes::split_oversize;
use crate::api::Result;
use crate::complex::VolumeMesh;
use crate::improve::editor::{Attempt, Editor, has_room_for_a_point};
use crate::improve::operations::split_tet;
use crate::kernel::geometry::{shortest_length, sphere_centre};
use crate::sizing::Sizing;
use crate::tets::Tet;
use glam::DVec3;
use std::ops::Range;

/// A tetrahedron is split if its circumradius is over this many times its shortest edge. That is stricter than the 2 of
/// the proof, which the guard makes safe, and collapses take the surplus back…
const RADIUS_EDGE_RATIO: f64 = 1.45;
/// …unless it is as good as one whose worst dihedral angle is this.
const GOOD_ENOUGH_ANGLE: f64 = 30.0;
/// Beyond this ratio a tetrahedron spans a thin wall, and only shorter edges than its own can mend that…
const THIN_WALL_RATIO: f64 = 4.0;
/// …so its guard is only this share of its shortest edge, and the spacing ends the descent.
const THIN_WALL_GUARD: f64 = 0.6;

/// If the budget runs out, the spacing grows by this factor: about a ninth of the points on a thin wall.
const COARSENING: f64 = 3.0;
/// The spacing is halved only while over this share of the elements are needles that it keeps from being split…
const LEAST_NEEDLE_SHARE: f64 = 0.03;
/// …and the mesh, with this many more tetrahedra for each of them…
const TETS_PER_NEEDLE: usize = 4;
/// …would stay under this size, beyond which fine features cost more time than most users would give them…
const MOST_TETS_FOR_FINE_FEATURES: usize = 300_000;
/// …and under the budget divided by this, since the estimate is rough and running out means starting again.
const BUDGET_MARGIN: usize = 3;

/// About how many times as large refinement makes a small mesh…
const GROWTH: usize = 8;
/// …and the size up to which the blocks allow for that. They are cut while coarse, so their borders leave much undone.
const MEDIUM_MESH: usize = 100_000;
/// Up to this size the second round is in one piece, so that no border is left over.
const MOST_TETS_IN_ONE_PIECE: usize = 2 * MEDIUM_MESH;

/// Refines down to `spacing`, and further only while features just under it spoil much of the mesh.
/// Returns a place where the budget ran out, if it did.
pub(super) fn refine(rounds: &mut Rounds, settings: &Settings, mut spacing: f64) -> Result<Option<DVec3>> {
    let sizing = settings.size_bounds();
    let max_tets = settings.max_tets.min(rounds.tet_count() + settings.max_tets_for_shape);
    let [_, least_spacing] = settings.spacings;
    // A mesh with size bounds is too large to copy, and already even.
    let can_start_again = sizing.is_none() && has_room_for_a_point(rounds.tet_count(), max_tets);
    let start = can_start_again.then(|| rounds.work.clone());
    let mut first_shortfall = None;
    loop {
        let shortfall = refine_to(rounds, sizing, spacing, max_tets)?;
        first_shortfall = first_shortfall.or(shortfall);
        if shortfall.is_some()
            && let Some(start) = &start
        {
            // Some parts have had all the points and others none. A wider spacing gives each an even share.
            rounds.work = start.clone();
            spacing *= COARSENING;
        } else if first_shortfall.is_none()
            && spacing > least_spacing
            && is_worth_going_finer(&rounds.work.mesh, least_spacing / 2.0..spacing, max_tets)
        {
            spacing = least_spacing.max(spacing / 2.0);
        } else {
            return Ok(first_shortfall);
        }
    }
}

/// Whether many needles have a shortest edge in the range `within_reach`, and there is room to refine them.
fn is_worth_going_finer(mesh: &VolumeMesh, within_reach: Range<f64>, max_tets: usize) -> bool {
    let needles = needles::count(mesh, within_reach);
    let expected_tets = mesh.tets.len() + TETS_PER_NEEDLE * needles;
    needles as f64 > LEAST_NEEDLE_SHARE * mesh.tets.len() as f64
        && expected_tets < MOST_TETS_FOR_FINE_FEATURES.min(max_tets / BUDGET_MARGIN)
}

/// Refines with one spacing, in two rounds. Returns a place that wanted more points than the budget has.
fn refine_to(rounds: &mut Rounds, sizing: Option<&Sizing>, spacing: f64, max_tets: usize) -> Result<Option<DVec3>> {
    let refine_block = |editor: &mut Editor| {
        if let Some(sizing) = sizing {
            split_oversize(editor, sizing, 1.0);
        }
        split_badly_shaped(editor, spacing)
    };
    let count = rounds.tet_count();
    let expected_tets = (GROWTH * count).min(MEDIUM_MESH).max(count);
    rounds.make_all_pending();
    rounds.on_blocks_sized_for(expected_tets, max_tets, refine_block)?;

    // The second round is for the borders of the first one's blocks, and for blocks that ran out of their share.
    let count = rounds.tet_count();
    let expected_tets = if count < MOST_TETS_IN_ONE_PIECE { 0 } else { count };
    let shortfalls = rounds.on_blocks_sized_for(expected_tets, max_tets, refine_block)?;
    Ok(shortfalls.into_iter().flatten().next())
}

/// Splits the pending tetrahedra that are badly shaped. Returns where it had to stop, if the budget ran out.
fn split_badly_shaped(editor: &mut Editor, spacing: f64) -> Option<DVec3> {
    let good_enough = editor.context.objective.cost_at(GOOD_ENOUGH_ANGLE);
    // Last in, first out: the next tetrahedron is then in the cache.
    let mut stack: Vec<Tet> = editor.mesh.tets.iter().collect();
    while let Some(tet) = stack.pop() {
        if !editor.take_attempt(tet, Attempt::SplitForShape) {
            continue;
        }
        let shape @ [a, b, c, d] = editor.mesh.shape(tet);
        let shortest = shortest_length(shape);
        let to_centre = sphere_centre(b - a, c - a, d - a);
        let radius = to_centre.length();
        if radius <= RADIUS_EDGE_RATIO * shortest.max(spacing) || editor.cost(tet) <= good_enough {
            continue;
        }
        if !editor.has_room() || !editor.may_go_on() {
            return Some(a);
        }
        let guard = if radius > THIN_WALL_RATIO * shortest { THIN_WALL_GUARD * shortest } else { shortest };
        if split_tet(editor, tet, a + to_centre, guard.max(spacing)) {
            // The point may have gone elsewhere and left the tetrahedron as it was.
            editor.agenda.renew(tet);
            stack.push(tet);
            stack.extend(&editor.created);
        }
    }
    // Every change has been looked at. A sweep without changes leaves only the border of the block pending.
    editor.agenda.start_sweep();
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, default_objective};
    use glam::dvec3;

    /// Two points close together, which Delaunay refinement grades away from.
    fn short_edge() -> Model {
        Model::two_cubes(&[dvec3(2.0, 2.0, 2.0), dvec3(2.0, 2.1, 2.05)])
    }

    #[test]
    fn new_points_keep_half_of_the_spacing_and_a_finer_spacing_gives_more() {
        let counts = [1.0, 0.2].map(|spacing| {
            let mut model = short_edge();
            let old = model.mesh.positions.len();
            assert_eq!(model.edit(|editor| split_badly_shaped(editor, spacing)), None);
            let positions = &model.mesh.positions;
            for new in old..positions.len() {
                assert!(positions[..new].iter().all(|other| other.distance(positions[new]) >= spacing / 2.0));
            }
            positions.len() - old
        });
        assert!(0 < counts[0] && counts[0] < counts[1], "{counts:?}");
    }

    #[test]
    fn the_budget_stops_refinement_and_says_where() {
        let mut model = short_edge();
        let budget = model.tet_count() + 50;
        assert!(model.edit_with(default_objective(), budget, |editor| split_badly_shaped(editor, 0.01)).is_some());
        assert!(model.tet_count() <= budget);
    }

    #[test]
    fn it_goes_finer_only_for_needles_that_are_within_reach_and_within_the_budget() {
        let mesh = short_edge().mesh;
        assert!(is_worth_going_finer(&mesh, 0.1..0.2, 10_000));
        assert!(!is_worth_going_finer(&mesh, 0.2..0.4, 10_000));
        assert!(!is_worth_going_finer(&mesh, 0.1..0.2, 2 * mesh.tets.len()));
    }
}
