//! Delaunay refinement, within a budget.

mod queue;
mod refiner;
mod rules;
pub(crate) mod sizes;

use crate::api::{Error, Result};
use crate::planar::api::options::Options;
use crate::planar::complex::graph::Graph;
use crate::planar::corners::Radii;
use crate::planar::refine::sizes::Sizes;
use crate::planar::shape::Shape;
use refiner::{Budget, Refiner};
use rules::{Goal, Rules};

/// The budget if none is given. It takes about 5 GB.
const DEFAULT_TRIANGLES: usize = 50_000_000;
/// Edges are numbered in 32 bits.
const MOST_TRIANGLES: usize = 500_000_000;
/// To meet a given budget, the target angle gives way down to this before small features are passed over.
const LEAST_ANGLE: f64 = 15.0;

/// Refines until every bound on size is met, and every angle as far as the method and the budget allow.
pub(crate) fn refine(
    graph: Graph,
    sizes: &Sizes,
    radii: &Radii,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Graph> {
    let budget = match options.max_triangles {
        Some(triangles) => Budget { triangles: triangles.min(MOST_TRIANGLES), angle_steps: i64::MAX / 2 },
        None => Budget { triangles: DEFAULT_TRIANGLES, angle_steps: 1_000_000 + 50 * graph.inputs.len() as i64 },
    };
    let over_budget = |what: &str| {
        let budget = options.max_triangles.map_or("the default budget allows".into(), |_| budget.triangles.to_string());
        Error::limit(format!("{what} more triangles than {budget}; --max-triangles sets the budget"))
    };
    if sizes.fewest_triangles(&graph) > budget.triangles as f64 {
        return Err(over_budget("the size bounds need"));
    }
    let rules = |goal| Rules::new(sizes, radii, goal);
    let attempt = |goal| Refiner::new(graph.clone(), options, rules(goal), budget).run();
    let goals = goals(&graph, options);
    if let Some(refined) = attempt(goals[0])? {
        warnings.extend(shortfall(&refined, &rules(goals[0]), options));
        return Ok(refined);
    }
    let (mut failed, mut reached) = (0, goals.len() - 1);
    let mut best = attempt(goals[reached])?.ok_or_else(|| {
        over_budget(if options.is_chamfered() {
            "the angle and size bounds need"
        } else {
            "the domain and its size bounds need"
        })
    })?;
    while reached - failed > 1 {
        let middle = failed.midpoint(reached);
        match attempt(goals[middle])? {
            Some(refined) => (reached, best) = (middle, refined),
            None => failed = middle,
        }
    }
    let Goal { degrees, min_feature } = goals[reached];
    if min_feature == goals[0].min_feature {
        warnings.extend(shortfall(&best, &rules(goals[reached]), options));
    }
    warnings.push(if goals[failed].degrees > options.proved_angle() {
        format!("a target above {}° is best effort, and the mesh was refined to {degrees:.1}°", options.proved_angle())
    } else if min_feature > goals[0].min_feature {
        format!(
            "to stay within the budget (--max-triangles), features under {min_feature:.2e} were left with small angles"
        )
    } else {
        format!("to stay within the budget (--max-triangles), the mesh was refined to {degrees:.1}°")
    });
    Ok(best)
}

/// Tells of the poor triangles that no acute corner accounts for.
fn shortfall(graph: &Graph, rules: &Rules, options: &Options) -> Option<String> {
    let shapes = graph.mesh.inside().map(|triangle| (triangle, Shape::of(graph.mesh.points_of(triangle))));
    let mut poor =
        shapes.filter(|(triangle, shape)| rules.is_poor(shape) && !rules.is_in_corner(graph, *triangle, shape));
    let ((_, Shape { from, .. }), count) = (poor.next()?, 1 + poor.count());
    let target = rules.goal.degrees;
    let why = match options.min_feature {
        Some(length) if length.resolve(1.0) > 0.0 => "--min-feature allows that",
        _ => "the features there are too small for f64",
    };
    Some(format!(
        "triangles under {target}° remain outside acute corners: {count}, such as at ({:?}, {:?}); {why}",
        from.x, from.y
    ))
}

/// What was asked for, and then ever less, down to what must be met.
fn goals(graph: &Graph, options: &Options) -> Vec<Goal> {
    let diagonal = graph.scale.bounds.diagonal();
    let min_feature = options.min_feature.map_or(0.0, |length| length.resolve(diagonal));
    let mut goal = Goal { degrees: options.target_angle(), min_feature: min_feature.max(graph.scale.resolution()) };
    let mut goals = vec![goal];
    // Only thin gaps exhaust the default budget, and a lower angle is no cure for those.
    let least_angle =
        if options.is_chamfered() || options.max_triangles.is_none() { options.proved_angle() } else { LEAST_ANGLE };
    while goal.degrees > least_angle {
        goal.degrees = (goal.degrees - 1.0).max(least_angle);
        goals.push(goal);
    }
    while goal.min_feature <= diagonal && !options.is_chamfered() {
        goal.min_feature *= 2.0;
        goals.push(goal);
    }
    goals
}
