//! A leaner schedule for meshes that are full of needles.
//!
//! Most poor tetrahedra among needles are forced by the input. Refinement puts points around each, of which half go
//! again, and most edits there fail. So where needles are many, the usual schedule takes a long time for little. This
//! one leaves about as many poor tetrahedra, in a smaller mesh.

use super::crowded::split_crowded_edges_in_blocks;
use super::rounds::Rounds;
use super::scan::tets_that;
use super::settings::Settings;
use super::sweep::{SWEEPS_PER_ROUND, sweep, sweep_without_insertion};
use crate::api::Result;
use crate::complex::VolumeMesh;
use crate::kernel::geometry::squared_lengths;
use crate::tets::Tet;
use rayon::prelude::*;
use std::ops::Range;

/// A needle's longest edge is over this many times its shortest, which makes a face angle of under 10°.
const NEEDLE_RATIO: f64 = 6.0;
/// So many needles grow to well over half a million tetrahedra at the usual spacing.
const MANY: usize = 100_000;
/// The spacing grows by at most this factor, so that a large model does not lose the features of a small one.
const MOST_WIDENING: f64 = 3.0;
/// Three quarters of refinement's search is for points that fail, so it gives up on a fan of needles sooner.
pub(super) const LARGE_CAVITY: usize = 40;

/// How many needles have their shortest edge in the range `widths`.
pub(super) fn count(mesh: &VolumeMesh, widths: Range<f64>) -> usize {
    let is_needle = |tet: Tet| {
        let lengths = squared_lengths(mesh.shape(tet));
        let shortest = lengths.into_iter().fold(f64::INFINITY, f64::min);
        let longest = lengths.into_iter().fold(0.0, f64::max);
        widths.contains(&shortest.sqrt()) && longest > NEEDLE_RATIO * NEEDLE_RATIO * shortest
    };
    tets_that(mesh, is_needle).count()
}

/// The number of all needles, if they are so many that they call for this schedule.
pub(super) fn count_if_many(mesh: &VolumeMesh) -> Option<usize> {
    (mesh.tets.len() > MANY).then(|| count(mesh, 0.0..f64::INFINITY)).filter(|&needles| needles > MANY)
}

/// Where refinement starts, of [`Settings::spacings`]. A needle gets points in proportion to its length over the
/// spacing, so beyond many, the spacing grows with their number. One that the user has set stays.
pub(super) fn first_spacing([usual, least]: [f64; 2], needles: usize) -> f64 {
    if usual > least { usual * (needles as f64 / MANY as f64).clamp(1.0, MOST_WIDENING) } else { usual }
}

/// Takes the place of the splits of crowded edges and of the sweeps.
pub(super) fn split_and_sweep(rounds: &mut Rounds, settings: &Settings) -> Result<()> {
    // A third of refinement's points go at once, and the edges beside those need no split.
    rounds.make_all_pending();
    rounds.on_blocks(|editor| sweep_without_insertion(editor, 1))?;
    split_crowded_edges_in_blocks(rounds, settings)?;

    // Under a tenth of the new points that are tried pay, so they get one turn and not two.
    let [first, second] = SWEEPS_PER_ROUND;
    rounds.make_all_pending();
    rounds.on_blocks(|editor| sweep_without_insertion(editor, first))?;
    rounds.on_blocks(|editor| sweep(editor, second))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, costs, default_objective, scattered_points};
    use glam::{DVec3, dvec3};

    #[test]
    fn a_needle_counts_if_it_is_long_for_its_width_and_that_is_in_range() {
        let needles = |length: f64, widths| {
            let points = [DVec3::ZERO, DVec3::X, DVec3::Y, dvec3(0.0, 0.0, length)];
            count(&Model::new(&points, &[[0, 1, 2, 3]]).mesh, widths)
        };
        assert_eq!([needles(6.0, 0.5..2.0), needles(5.0, 0.5..2.0), needles(6.0, 1.5..2.0)], [1, 0, 0]);
    }

    #[test]
    fn many_needles_widen_the_spacing_up_to_a_limit_unless_the_user_has_set_it() {
        let spacings = [0, 100_000, 250_000, 900_000].map(|needles| first_spacing([10.0, 1.0], needles));
        assert_eq!(spacings, [10.0, 10.0, 25.0, 30.0]);
        assert_eq!(first_spacing([1.0, 1.0], 900_000), 1.0);
    }

    #[test]
    fn the_lean_schedule_lowers_the_cost_much_and_keeps_the_mesh_sound() {
        let model = Model::two_cubes(&scattered_points());
        model.with_context(default_objective(), |context| {
            let mut rounds = Rounds::new(model.mesh.clone(), context, 10_000);
            model.with_settings(0.1, rounds.max_tets, |settings| split_and_sweep(&mut rounds, &settings)).unwrap();
            model.assert_sound(&rounds.work.mesh);
            assert!(costs(&rounds.work.mesh).sum::<f64>() < costs(&model.mesh).sum::<f64>() / 4.0);
        });
    }
}
