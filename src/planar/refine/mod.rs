//! Delaunay refinement, within a budget.
//!
//! A triangle with a small angle has a circumcircle that is large for its shortest edge, and no vertex that it can see
//! is in that circle. So a point at the centre removes the triangle, and makes no edge shorter than the radius. While
//! the radius exceeds the shortest edge, edges never get shorter, and the domain has room for only so many of them.
//! Segments complicate this, and bring the bound down from 30° to the angles of [`Options::proved_angle`].
//!
//! | File | What it decides |
//! |---|---|
//! | [`sizes`] | How large a triangle may be |
//! | [`rules`] | Which triangles are bad, and which go first |
//! | [`placement`] | Where the new point goes |
//! | [`guard`] | When a target above the proved angle is hopeless |
//! | [`refiner`] | The loop, with its [`queue`] and its [`budget`] |
//! | [`goals`] | What to settle for if the loop gives up |
//!
//! # Sources
//!
//! - Rand 2011, "Where and how Chew's second Delaunay refinement algorithm works": that method (§3), off-centres
//!   (§4), and the wedge rule for acute corners (§7).
//! - Shewchuk 2000, "Mesh generation for domains with small angles": Ruppert's method (§3), concentric shells and the
//!   guard on insertion radii (§5).

mod budget;
mod goals;
mod guard;
mod placement;
mod queue;
mod refiner;
mod rules;
mod sizes;

use super::api::Options;
use super::complex::Graph;
use super::corners::Radii;
use super::shape::Shape;
use crate::api::Result;
use budget::Budget;
use glam::DVec2;
use goals::Goals;
use refiner::Refiner;
use rules::Rules;
pub(super) use sizes::Sizes;

/// Refines until every bound on size is met, and every angle as far as the method and the budget allow.
pub(super) fn refine(
    graph: Graph,
    sizes: &Sizes,
    radii: &Radii,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Graph> {
    let budget = Budget::new(options, graph.inputs.len());
    if !budget.allows(sizes.fewest_triangles(&graph.cdt)) {
        return Err(budget::exceeded("the size bounds", options));
    }

    // A mesh that ran out of budget is fine in some places and untouched in others, so each attempt starts afresh.
    let goals = Goals::new(&graph.scale, options);
    let attempt = |goal| Refiner::new(graph.clone(), Rules::new(sizes, radii, goal), options, budget).run();
    let Some((reached, refined)) = goals.best_within_reach(attempt)? else {
        let what = if options.is_chamfered() { "the angle and size bounds" } else { "the domain and its size bounds" };
        return Err(budget::exceeded(what, options));
    };

    if !goals.gives_up_features(reached) {
        warnings.extend(warn_of_poor_triangles(&refined, &Rules::new(sizes, radii, goals.at(reached)), options));
    }
    warnings.extend(goals.warn_of_concession(reached, options));
    Ok(refined)
}

/// Tells of the poor triangles that no acute corner accounts for.
fn warn_of_poor_triangles(graph: &Graph, rules: &Rules, options: &Options) -> Option<String> {
    let mut places = graph.cdt.inside().filter_map(|triangle| {
        let shape = Shape::of(graph.cdt.points_of(triangle));
        let is_unaccounted = rules.is_poor(&shape) && !rules.is_in_corner(graph, triangle, &shape);
        is_unaccounted.then_some(shape.from)
    });
    let DVec2 { x, y } = places.next()?;
    let count = 1 + places.count();
    let target = rules.goal.degrees;
    let why = match options.min_feature {
        Some(length) if length.resolve(1.0) > 0.0 => "--min-feature allows that",
        _ => "the features there are too small for f64",
    };
    Some(format!("triangles under {target}° remain outside acute corners: {count}, such as at ({x:?}, {y:?}); {why}"))
}

#[cfg(test)]
mod tests {
    use crate::api::ErrorKind;
    use crate::planar::tests::{options, rectangle};
    use crate::planar::triangulate;

    #[test]
    fn a_size_bound_that_the_budget_cannot_meet_is_an_error() {
        let tight = options(|o| (o.max_area, o.max_triangles) = (Some(0.01), Some(99)));
        let error = triangulate(&rectangle(1.0, 1.0), &tight).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().starts_with("the size bounds need more triangles than 99"));
    }

    #[test]
    fn an_angle_that_the_budget_cannot_meet_is_a_warning() {
        let (mesh, report) = triangulate(&rectangle(64.0, 1.0), &options(|o| o.max_triangles = Some(70))).unwrap();
        assert!(mesh.triangles.len() <= 70 && report.quality.angles.min >= 15.0);
        assert!(matches!(&report.warnings[..], [only] if only.contains("the mesh was refined to")));
    }

    #[test]
    fn the_triangles_that_a_least_feature_size_spares_are_reported() {
        let (_, report) = triangulate(&rectangle(64.0, 1.0), &options(|o| o.min_feature = Some(2.0.into()))).unwrap();
        let [only] = &report.warnings[..] else { panic!("{:?}", report.warnings) };
        assert!(only.starts_with("triangles under 28.6° remain outside acute corners: 2,"));
        assert!(only.ends_with("--min-feature allows that"));
    }
}
