//! Makes the boundary of a solid, without intersections, of a closed soup.
//!
//! The first try uses tolerances that lose next to nothing. Only if the result is bad is there a second with bolder
//! ones, and if that result is kept, the log says so.

use super::boundary::keep_boundary;
use super::draft::{Draft, is_worth_retrying};
use super::gaps::{Targets, close_gaps, merge_vertices};
use super::pinch::pinch_free_borders;
use super::stacks::merge_stacks;
use super::tidy::tidy;
use super::untangle::Effort;
use crate::api::{Options, RepairKind, Result, Stage};
use crate::surface::intersect::Intersections;
use crate::surface::soup::Soup;

/// How much coarser the resolution is in a second try, when the first fails or leaves tiny features.
const COARSENING: f64 = 8.0;
/// So few pairs of intersecting faces are quickly cut, and no step is undone for making them.
const FEW_PAIRS: usize = 1000;

/// Sheets that weave through each other just above the resolution are shredded by the cut. A coarser one merges them.
/// If neither result is good, the one with fewer faces is kept.
pub(super) fn resolve_with_second_try(
    mut closed: Draft,
    resolution: f64,
    resolve: impl Fn(Draft, f64) -> Result<Draft>,
) -> Result<Draft> {
    let is_final = |result: &Result<Draft>| match result {
        Ok(draft) => !draft.log.has_tiny_features,
        Err(error) => !is_worth_retrying(error),
    };
    let face_count = |result: &Result<Draft>| result.as_ref().map_or(usize::MAX, |draft| draft.soup.faces.len());

    let fine = resolve(closed.clone(), resolution);
    if is_final(&fine) {
        return fine;
    }
    let why = format!("repair failed or left tiny features, so it was done again {COARSENING} times as coarsely");
    closed.log.second_tries.push(why);
    let coarse = resolve(closed, COARSENING * resolution);
    if is_final(&coarse) || face_count(&coarse) < face_count(&fine) { coarse } else { fine }
}

/// One try.
pub(super) fn resolve(mut draft: Draft, resolution: f64, options: &Options) -> Result<Draft> {
    options.checkpoint(Stage::Surface, draft.soup.faces.len())?;
    draft.log.add(RepairKind::GapClosed, merge_vertices(&mut draft.soup, resolution));
    draft = join_unless_worse(draft, |soup| merge_stacks(soup, resolution, options))?;
    options.checkpoint(Stage::Surface, draft.soup.faces.len())?;
    draft = join_unless_worse(draft, |soup| Ok(close_gaps(soup, resolution, Targets::EdgesAndFaces)))?;
    draft = join_unless_worse(draft, |soup| Ok(pinch_free_borders(soup, resolution)))?;
    keep_boundary(&mut draft, resolution, Effort::Full, options)?;
    tidy(draft, resolution, options)
}

/// Joining things in a cluster as fine as the resolution only tangles it. So the step `join`, which returns its number
/// of changes, is undone if it more than doubles the intersections, beyond a few.
fn join_unless_worse(before: Draft, join: impl FnOnce(&mut Soup) -> Result<usize>) -> Result<Draft> {
    let mut after = before.clone();
    let changes = join(&mut after.soup)?;
    if changes == 0 {
        return Ok(after);
    }
    debug_assert!(after.soup.is_closed());
    after.log.add(RepairKind::GapClosed, changes);
    let pair_count = |draft: &Draft| Intersections::of(&draft.soup).map_or(usize::MAX, |found| found.pairs.len());
    let excess = pair_count(&after).saturating_sub(FEW_PAIRS);
    let is_worse = excess > 0 && excess / 2 > pair_count(&before);
    Ok(if is_worse { before } else { after })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{Error, ErrorKind, Inspection};
    use crate::surface::repair::scale::Scale;
    use crate::surface::tests::*;
    use glam::DVec3;
    use proptest::prelude::*;

    const COARSER: &str = "repair failed or left tiny features, so it was done again 8 times as coarsely";

    /// What one try at resolving gives.
    #[derive(Clone, Copy)]
    enum Outcome {
        Good,
        TinyFeatures { faces: usize },
        Failure,
        Bug,
    }

    /// The warnings after the summary, if the tries at resolutions 1 and 8 turn out like this.
    fn warnings(fine: Outcome, coarse: Outcome) -> Result<Vec<String>> {
        let resolve = |mut draft: Draft, resolution: f64| {
            assert!(resolution == 1.0 || resolution == 8.0);
            match if resolution == 1.0 { fine } else { coarse } {
                Outcome::Good => {}
                Outcome::TinyFeatures { faces } => {
                    draft.soup.faces.truncate(faces);
                    draft.log.has_tiny_features = true;
                }
                Outcome::Failure => return Err(Error::limit(format!("failed at {resolution}"))),
                Outcome::Bug => return Err(Error::internal("a bug")),
            }
            Ok(draft)
        };
        let mut inspection = Inspection::default();
        resolve_with_second_try(Draft::new(soup(&cube(0.0, 1.0))), 1.0, resolve)?.log.report(0.0, &mut inspection);
        Ok(inspection.warnings.split_off(1))
    }

    #[test]
    fn the_coarser_try_is_told_of_just_when_it_is_kept() {
        use Outcome::*;
        let tiny = "the repaired surface has tiny features that could not be removed";
        assert!(warnings(Good, Bug).unwrap().is_empty());
        assert_eq!(warnings(Failure, Good).unwrap(), [COARSER]);
        assert_eq!(warnings(TinyFeatures { faces: 4 }, Good).unwrap(), [COARSER]);
        assert_eq!(warnings(TinyFeatures { faces: 8 }, TinyFeatures { faces: 4 }).unwrap(), [tiny, COARSER]);
        assert_eq!(warnings(TinyFeatures { faces: 4 }, TinyFeatures { faces: 8 }).unwrap(), [tiny]);
        assert_eq!(warnings(TinyFeatures { faces: 4 }, Failure).unwrap(), [tiny]);
    }

    #[test]
    fn a_bug_is_not_retried_and_of_two_failures_the_first_is_reported() {
        assert_eq!(warnings(Outcome::Bug, Outcome::Good).unwrap_err().kind(), ErrorKind::Internal);
        assert!(warnings(Outcome::Failure, Outcome::Failure).unwrap_err().to_string().contains("failed at 1"));
    }

    #[test]
    fn a_step_that_makes_many_intersections_is_undone() {
        let gaps_closed = |copies: i32| {
            let shifted = |i: i32| moved(&cube(0.0, 1.0), |point| point + DVec3::new(0.01, 0.02, 0.03) * f64::from(i));
            let tangle = |own: &mut Soup| {
                *own = soup(&(0..copies).flat_map(shifted).collect::<Vec<_>>());
                Ok(1)
            };
            join_unless_worse(Draft::new(soup(&cube(0.0, 1.0))), tangle).unwrap().log.count(RepairKind::GapClosed)
        };
        assert_eq!([3, 30].map(gaps_closed), [1, 0]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn boxes_that_are_turned_and_rounded_resolve_to_their_union(boxes in grid_boxes(2..5)) {
            let turn = glam::DQuat::from_scaled_axis(DVec3::new(0.3, 0.5, 0.7));
            let rounded = soup(&moved(&cuboids(&boxes), |point| (turn * point).as_vec3().as_dvec3()));
            let resolution = Scale::of(&rounded, 0.0).resolution;
            let Draft { soup, log, .. } = resolve(Draft::new(rounded), resolution, &Options::default()).unwrap();
            prop_assert!(soup.is_closed() && Intersections::of(&soup).unwrap().is_empty() && !log.has_tiny_features);
            assert_near(volume(&soup), union_volume(&boxes), 1e-3);
        }
    }
}
