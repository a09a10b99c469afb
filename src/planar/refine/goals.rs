//! What refinement tries to reach, and what it settles for.
//!
//! The first goal is what was asked for. In the next ones the angle falls, a degree at a time. Then the least feature
//! size doubles, until no triangle is split for its angle at all. Size bounds never give way, and nor does the proved
//! angle in a chamfered mesh.
//!
//! An easier goal takes fewer triangles, by and large, so the best one within the budget is found by bisection.

use crate::api::Result;
use crate::api::digits::rough_angle;
use crate::planar::api::Options;
use crate::planar::complex::Scale;

/// To meet a given budget, the target gives way down to this many degrees before small features are passed over.
/// A lower angle harms the whole mesh, and passing over features harms a few places badly.
const LEAST_ANGLE: f64 = 15.0;
/// The degrees between two goals. Each halving of it costs one more attempt.
const ANGLE_STEP: f64 = 1.0;

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub degrees: f64,
    /// A triangle with an edge shorter than this is not split for its angle.
    pub min_feature: f64,
}

/// Hardest first.
pub(super) struct Goals(Vec<Goal>);

impl Goals {
    pub fn new(scale: &Scale, options: &Options) -> Self {
        let min_feature = options.min_feature.map_or(0.0, |length| length.resolve(scale.diagonal()));
        let mut goal = Goal { degrees: options.target_angle(), min_feature: min_feature.max(scale.resolution()) };
        let mut goals = vec![goal];

        // Only thin gaps exhaust the default budget, and a lower angle is no cure for those.
        let keeps_proved_angle = options.is_chamfered() || options.max_triangles.is_none();
        let least_angle = if keeps_proved_angle { options.proved_angle() } else { LEAST_ANGLE };
        while goal.degrees > least_angle {
            goal.degrees = (goal.degrees - ANGLE_STEP).max(least_angle);
            goals.push(goal);
        }
        while !options.is_chamfered() && goal.min_feature <= scale.diagonal() {
            goal.min_feature *= 2.0;
            goals.push(goal);
        }
        Self(goals)
    }

    pub fn at(&self, index: usize) -> Goal {
        self.0[index]
    }

    /// Finds the first goal if `attempt` reaches it, or else one that it reaches just after one that it does not.
    /// Returns that goal's index and the attempt's result, or none if even the last goal fails.
    pub fn best_within_reach<T>(&self, attempt: impl Fn(Goal) -> Result<Option<T>>) -> Result<Option<(usize, T)>> {
        let mut failed = 0;
        if let Some(result) = attempt(self.at(0))? {
            return Ok(Some((0, result)));
        }
        let mut reached = self.0.len() - 1;
        let Some(mut best) = attempt(self.at(reached))? else { return Ok(None) };
        while reached - failed > 1 {
            let middle = failed.midpoint(reached);
            match attempt(self.at(middle))? {
                Some(result) => (reached, best) = (middle, result),
                None => failed = middle,
            }
        }
        Ok(Some((reached, best)))
    }

    /// Whether this goal passes over features that the first one refines.
    pub fn gives_up_features(&self, index: usize) -> bool {
        self.at(index).min_feature > self.at(0).min_feature
    }

    /// Says what was given up for this goal, and why. For the first, nothing was.
    pub fn warn_of_concession(&self, index: usize, options: &Options) -> Option<String> {
        const FOR_THE_BUDGET: &str = "to stay within the budget (--max-triangles)";
        let failed = self.at(index.checked_sub(1)?);
        let Goal { degrees, min_feature } = self.at(index);
        let degrees = rough_angle(degrees);
        let proved = options.proved_angle();
        Some(if failed.degrees > proved {
            format!("a target above {proved}° is best effort, and the mesh was refined to {degrees}°")
        } else if self.gives_up_features(index) {
            format!("{FOR_THE_BUDGET}, features under {min_feature:.2e} were left with small angles")
        } else {
            format!("{FOR_THE_BUDGET}, the mesh was refined to {degrees}°")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Boundary;
    use crate::planar::tests::options;
    use glam::dvec2;
    use std::cell::Cell;

    /// The goals for a domain whose diagonal is 5.
    fn goals(options: &Options) -> Goals {
        Goals::new(&Scale::of(&[dvec2(0.0, 0.0), dvec2(3.0, 4.0)]).unwrap(), options)
    }

    fn listed(options: &Options) -> Vec<[f64; 2]> {
        goals(options).0.iter().map(|goal| [goal.degrees, goal.min_feature]).collect()
    }

    #[test]
    fn the_angle_gives_way_first_and_further_under_a_given_budget() {
        let mut options = options(|o| (o.min_angle, o.min_feature) = (Some(30.0), Some(2.0.into())));
        assert_eq!(listed(&options), [[30.0, 2.0], [29.0, 2.0], [28.6, 2.0], [28.6, 4.0], [28.6, 8.0]]);
        options.max_triangles = Some(100);
        assert_eq!(listed(&options)[14..], [[16.0, 2.0], [15.0, 2.0], [15.0, 4.0], [15.0, 8.0]]);
    }

    #[test]
    fn a_chamfered_mesh_concedes_nothing_that_is_proved() {
        let options = options(|o| (o.boundary, o.max_triangles) = (Boundary::Chamfered, Some(100)));
        assert_eq!(listed(&options).len(), 1);
    }

    #[test]
    fn bisection_finds_the_hardest_goal_that_works_in_few_attempts() {
        let goals = Goals(Vec::from_iter((0..17).map(|index| Goal { degrees: -f64::from(index), min_feature: 0.0 })));
        for first_good in 0..=17 {
            let attempts = Cell::new(0);
            let found = goals.best_within_reach(|goal| {
                attempts.set(attempts.get() + 1);
                let index = -goal.degrees as usize;
                Ok((index >= first_good).then_some(index))
            });
            assert_eq!(found.unwrap(), (first_good < 17).then_some((first_good, first_good)));
            assert!(attempts.get() <= if first_good == 0 { 1 } else { 2 + 4 });
        }
    }

    #[test]
    fn the_warning_blames_the_target_or_the_budget() {
        let options =
            options(|o| (o.min_angle, o.min_feature, o.max_triangles) = (Some(30.0), Some(2.0.into()), Some(100)));
        let warning = |index| goals(&options).warn_of_concession(index, &options);
        assert_eq!(warning(0), None);
        assert!(warning(2).unwrap().ends_with("best effort, and the mesh was refined to 28.0°"));
        assert!(warning(3).unwrap().ends_with("(--max-triangles), the mesh was refined to 27.0°"));
        assert!(warning(16).unwrap().ends_with("features under 4.00e0 were left with small angles"));
    }
}
