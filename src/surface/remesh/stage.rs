//! The stage as a whole: remesh, check, and where the check fails, mend or start again with more care.

use super::bound::{self, Verdict};
use super::contacts::large_contact;
use super::features::Features;
use super::indexed::Indexed;
use super::leeway::Leeway;
use super::remesher::Remesher;
use super::schedule;
use super::steps::{Limits, Worker};
use crate::api::{Error, Options, Result};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::{Triangle, Vertex};
use crate::surface::embed::misplaced_parts;
use crate::surface::intersect::Intersections;
use crate::surface::plc::Plc;
use crate::surface::soup::{Face, Soup, Tag};
use glam::DVec3;
use std::ops::ControlFlow;

/// What rounding can add to a distance, here and in the later stages, when coordinates are at most 1.
const ROUNDING: f64 = 1024.0 * f64::EPSILON;
/// How often an attempt splits the triangles that are too far, before it is given up.
const MOST_MENDINGS: usize = 6;
/// The first attempt is quick, and the others are thorough. The last two also leave the input as it is, within so many
/// tolerances of where the ones just before have failed.
const FROZEN_RADII: [f64; 5] = [0.0, 0.0, 0.0, 8.0, 64.0];
/// Within so many tolerances of any earlier failure, they keep nearer to the input.
const TIGHT_RADIUS: f64 = 4.0;
/// No attempt starts after so many turns, which take about 20 s on two threads, and so many for each input triangle.
const MOST_TURNS: usize = 1_500_000;
const TURNS_PER_TRIANGLE: usize = 10;

/// Lengths are in the mesher's units.
pub(crate) struct RemeshSettings<'a> {
    pub tolerance: f64,
    pub leeway: Leeway<'a>,
    /// Refinement splits no edge that is shorter, whatever the tolerance.
    pub min_feature: f64,
    /// Refinement stops at this many.
    pub most_triangles: usize,
}

pub(crate) struct Remeshed {
    /// It has the regions and the patches of the input.
    pub plc: Plc,
    /// The edges of `plc` that stand for sharp edges and borders, and those edges of the input.
    pub(super) curves: Vec<[DVec3; 2]>,
    pub(super) input_curves: Vec<[Vertex; 2]>,
    /// No point of either surface is further than this from the other.
    pub distance: f64,
    /// One of the places around which the input was left as it is.
    pub exact_place: Option<DVec3>,
    /// Whether refinement reached [`RemeshSettings::most_triangles`].
    pub is_budget_spent: bool,
}

/// The coordinates of `plc` must be at most 1 in size.
pub(crate) fn remesh(plc: &Plc, settings: &RemeshSettings, options: &Options) -> Result<Remeshed> {
    let tolerance = settings.tolerance - ROUNDING;
    let input = Indexed::new(plc);
    if let Some(place) = large_contact(&input, tolerance) {
        return Err(Error::limit("large areas of the surface are too close to each other to remesh, as").at(place));
    }
    let features = Features::find(&input, tolerance, options.feature_angle);
    let mut turns = 0;
    let (mut failures, mut exact_places) = (Vec::new(), Vec::new());
    for (index, radius) in FROZEN_RADII.into_iter().enumerate() {
        let mut remesher = Remesher::new(&input, &features, tolerance);
        remesher.leeway = Some(&settings.leeway).filter(|leeway| leeway.is_less_anywhere());
        remesher.is_thorough = index > 0;
        remesher.tight_spots = boxes_around(&failures, TIGHT_RADIUS * tolerance).into();
        remesher.is_frozen = triangles_near(&input, &exact_places, radius * tolerance);
        let limits = Limits { min_feature: settings.min_feature, most_triangles: settings.most_triangles };
        let mut worker = Worker::new(remesher, limits, options);
        let verdict = attempt(&mut worker, &input, tolerance)?;
        turns += worker.turns;
        match verdict {
            Ok(remeshed) => {
                let (exact_place, input_curves) = (exact_places.first().copied(), features.curve_edges());
                return Ok(Remeshed { exact_place, input_curves, ..remeshed });
            }
            Err(_) if turns > MOST_TURNS + TURNS_PER_TRIANGLE * plc.triangles.len() => break,
            Err(places) => {
                if FROZEN_RADII.get(index + 1) > Some(&0.0) {
                    exact_places.extend(&places);
                }
                failures.extend(places);
            }
        }
    }
    Err(Error::limit("no new surface passed the check"))
}

/// A surface that has passed the check, or the places where the last one did not.
fn attempt(worker: &mut Worker, input: &Indexed, tolerance: f64) -> Result<Verdict<Remeshed>> {
    schedule::run(worker)?;
    let mut mendings = 0..MOST_MENDINGS;
    loop {
        let plc = worker.sheets().to_plc(input.plc);
        let output = Indexed::new(&plc);
        if output.euler_characteristic() != input.euler_characteristic() {
            return Err(Error::internal("verification failed: remeshing has changed the topology"));
        }
        let (crossings, verdict) = rayon::join(|| crossings(&plc), || distance(input, &output, tolerance));
        match (crossings?, verdict) {
            (crossings, _) if !crossings.is_empty() => return Ok(Err(crossings)),
            (_, Ok(distance)) => {
                let (distance, is_budget_spent) = (distance + ROUNDING, worker.is_budget_spent);
                let (curves, input_curves) = (worker.sheets().curve_segments(), Vec::new());
                return Ok(Ok(Remeshed { plc, curves, input_curves, distance, exact_place: None, is_budget_spent }));
            }
            (_, Err(places)) if mendings.next().is_some() => worker.mend(&output, &places)?,
            (_, Err(places)) => return Ok(Err(places)),
        }
    }
}

/// A bound is only as tight as its limit. So a surface that has hardly moved, such as a box, first tries a low one.
fn distance(input: &Indexed, output: &Indexed, tolerance: f64) -> Verdict<f64> {
    const LOW_SHARE: f64 = 0.01;
    const SAMPLES: usize = 200;
    let low = LOW_SHARE * tolerance;
    let step = output.plc.triangles.len().div_ceil(SAMPLES);
    let mut samples = Triangle::range(output.plc.triangles.len()).step_by(step).map(|triangle| output.shape(triangle));
    if samples.all(|[a, b, c]| input.nearest((a + b + c) / 3.0, low..low, |_| true).is_some())
        && let Ok(distance) = bound::distance(input, output, low)
    {
        return Ok(distance);
    }
    bound::distance(input, output, tolerance)
}

/// The corners of the triangles that intersect another or have no area, by the exact test that the input has passed,
/// and the middles of the loose parts that are misplaced.
pub(super) fn crossings(plc: &Plc) -> Result<Vec<DVec3>> {
    let faces = plc.triangles.iter().map(|&corners| Face::new(corners, Tag(0))).collect();
    let count = plc.vertices.len();
    let soup = Soup {
        shares: Default::default(),
        vertices: plc.vertices.clone(),
        faces,
        displacement: vec![0.0; count],
        given: count,
        unit: 1.0,
    };
    let misplaced = misplaced_parts(plc).into_iter().map(|([a, b], _)| plc.vertices[a].midpoint(plc.vertices[b]));
    Ok(Intersections::of(&soup)?.all_faces().flat_map(|face| soup.triangle(face)).chain(misplaced).collect())
}

fn boxes_around(places: &[DVec3], radius: f64) -> BoxTree {
    BoxTree::new(places.iter().map(|&place| Bounds::of([place]).grown(radius)))
}

/// For each triangle, whether it is within `radius` of a place.
fn triangles_near(input: &Indexed, places: &[DVec3], radius: f64) -> Vec<bool> {
    let tree = boxes_around(places, radius);
    let is_near = |triangle: Triangle| {
        let bounds = Bounds::of(input.shape(triangle));
        let visit = |place: u32| match input.foot_on(triangle, places[place as usize]).distance <= radius {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        tree.search(|other| other.overlaps(&bounds), visit).is_some()
    };
    Triangle::range(input.plc.triangles.len()).map(is_near).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::plc;
    use crate::testing::shapes::globe;

    #[test]
    fn a_frozen_part_stays_as_it_is_and_the_rest_is_coarsened() {
        let plc = plc(&globe(48).mapped(|point| point / 2.0));
        let (tolerance, limits) = (0.02, Limits { min_feature: 0.0, most_triangles: usize::MAX });
        let input = Indexed::new(&plc);
        let features = Features::find(&input, tolerance, 30.0);
        let mut remesher = Remesher::new(&input, &features, tolerance);
        let is_frozen = triangles_near(&input, &[0.5 * DVec3::X], 0.1);
        (remesher.is_thorough, remesher.is_frozen) = (true, is_frozen.clone());
        let new =
            attempt(&mut Worker::new(remesher, limits, &Options::default()), &input, tolerance).unwrap().unwrap().plc;

        let shapes: Vec<_> = (0..new.triangles.len()).map(|triangle| new.positions(triangle)).collect();
        let frozen: Vec<_> = (0..is_frozen.len()).filter(|&triangle| is_frozen[triangle]).collect();
        assert!(frozen.len() > 10 && frozen.iter().all(|&triangle| shapes.contains(&plc.positions(triangle))));
        assert!(shapes.len() < plc.triangles.len() / 3);
    }
}
