//! Runs refinement one size level after another, until nothing is left to do or the budget is spent.
//!
//! The paper splits the worst tetrahedron first (§5.4). A budget would then be spent on the first tiny feature, and
//! leave the rest of the model raw. Here a level splits only what is larger than its size, and the next level has half
//! that size. So refinement can stop after any level, with the whole model refined alike.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::queues::Job;
use super::refiner::Refiner;
use super::settings::Settings;
use crate::api::{Options, Result, Stage};
use crate::complex::{Complex, State};
use crate::kernel::Vertex;
use crate::surface::Locator;
use glam::DVec3;

/// How many jobs pass between two reports of progress, at which the user can cancel.
const CHECKPOINT_INTERVAL: usize = 65536;

/// The forecast for a level counts this many more jobs in the level before. A level of a few jobs that happened to add
/// many points would otherwise stop the next.
const FORECAST_DAMPING: usize = 1000;

/// What the budget kept refinement from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shortfall {
    /// It reached `size` everywhere, and `location` needs finer elements.
    Bounds { size: f64, location: DVec3 },
    /// The bounds are met, but slivers are left, such as one here.
    Slivers(DVec3),
}

enum Outcome {
    Complete,
    OutOfBudget,
}

/// Refines the complex, which must be new. Subfacets that still need a split in the end are marked as filtered.
pub(crate) fn refine(
    complex: &mut Complex,
    locator: &Locator,
    settings: &Settings,
    options: &Options,
) -> Result<Option<Shortfall>> {
    let mut refiner = Refiner::new(complex, locator, settings)?;
    let outcome = refiner.run_levels(options)?;

    let size = refiner.queues.finished_size();
    let waiting = refiner.queues.drain();
    let shortfall = match outcome {
        Outcome::Complete => refiner.unsplit_sliver.map(Shortfall::Slivers),
        Outcome::OutOfBudget => {
            let vertex = waiting.iter().find_map(|&job| refiner.vertex_of(job));
            vertex.map(|vertex| Shortfall::Bounds { size, location: refiner.complex.surface.points.at(vertex) })
        }
    };
    refiner.filter_unfinished_subfacets(waiting);
    Ok(shortfall)
}

impl Refiner<'_> {
    fn run_levels(&mut self, options: &Options) -> Result<Outcome> {
        let max_points = self.settings.max_points;
        let mut jobs_done = 0;
        let mut points_per_job = 0.0;
        loop {
            let jobs = self.queues.len();
            let points_before = self.point_count();
            // Half of a level would leave the model uneven, so one that is unlikely to fit is not begun. Without
            // recovery a shortfall is a failure, and the level might as well be tried.
            let forecast = points_before as f64 + points_per_job * jobs as f64;
            if forecast > max_points as f64 && self.settings.restores_surface {
                return Ok(Outcome::OutOfBudget);
            }

            while let Some(job) = self.queues.pop() {
                match job {
                    Job::Subsegment(ends) => self.check_subsegment(ends),
                    Job::Subfacet(corners) => self.check_subfacet(corners),
                    Job::Tet(tet) => self.check_tet(tet),
                    Job::Sliver(tet) => self.check_sliver(tet),
                }
                jobs_done += 1;
                if jobs_done % CHECKPOINT_INTERVAL == 0 {
                    options.checkpoint(Stage::Refine, self.complex.delaunay.tets.len())?;
                }
                // An input that is over the budget by itself is no shortfall, as long as it needs no point.
                if self.point_count() > max_points.max(points_before) {
                    return Ok(Outcome::OutOfBudget);
                }
            }

            points_per_job = (self.point_count() - points_before) as f64 / (jobs + FORECAST_DAMPING) as f64;
            if !self.queues.descend() {
                if !self.start_sliver_round() {
                    return Ok(Outcome::Complete);
                }
                // Slivers mind the budget themselves.
                points_per_job = 0.0;
            }
        }
    }

    fn point_count(&self) -> usize {
        self.complex.surface.points.len()
    }

    /// A vertex that shows where a job is. A tetrahedron that is gone has none.
    fn vertex_of(&self, job: Job) -> Option<Vertex> {
        let tets = &self.complex.delaunay.tets;
        match job {
            Job::Subsegment([vertex, _]) | Job::Subfacet([vertex, ..]) => Some(vertex),
            Job::Tet(tet) | Job::Sliver(tet) => tets.exists(tet).then(|| tets.corners(tet)[3]),
        }
    }

    /// Marks as filtered the subfacets that were given up or are still `waiting`, unless they are fine after all.
    fn filter_unfinished_subfacets(&mut self, waiting: Vec<Job>) {
        for job in waiting.into_iter().chain(std::mem::take(&mut self.given_up)) {
            if let Job::Subfacet(corners) = job
                && let Some(subfacet) = self.active_subfacet(corners)
                && !self.is_settled_subfacet(subfacet)
            {
                self.complex.surface.set_state(subfacet, State::Filtered);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Triangle;
    use crate::kernel::geometry::{angle, shortest_length, sphere_centre};
    use crate::refine::encroachment::is_gabriel_subfacet;
    use crate::refine::tests::settings;
    use crate::refine::wholly_inside;
    use crate::testing::complexes::{plc_of, surface_of, volume_of};
    use crate::testing::shapes::{self, Shape};
    use crate::testing::{grid_points, seeded};
    use crate::tets::FACES;
    use glam::dvec3;
    use proptest::prelude::*;

    /// Also checks what holds wherever refinement stops.
    fn refined(shape: &Shape, settings: &Settings) -> (Complex, Option<Shortfall>) {
        let mut complex = Complex::new(surface_of(shape));
        let shortfall = refine(&mut complex, &Locator::new(&plc_of(shape)), settings, &Options::default()).unwrap();
        complex.surface.validate().unwrap();
        complex.delaunay.validate(&complex.surface.points, |_| false).unwrap();
        for subfacet in Triangle::range(complex.surface.triangle_count()) {
            let triangle = complex.surface.triangle(subfacet);
            if triangle.state == State::Active {
                assert!(complex.find_face(triangle.corners).is_some());
                assert!(!settings.keeps_gabriel || is_gabriel_subfacet(&mut complex, subfacet));
            }
        }
        (complex, shortfall)
    }

    /// The tetrahedra in a solid of flat boxes at these `cells` of a grid. They must fill all of it.
    fn filling(cells: &[DVec3], settings: &Settings) -> Vec<[DVec3; 4]> {
        let cells: Vec<_> = cells.iter().map(|cell| cell.as_ivec3()).collect();
        let shape = shapes::voxels(&cells).mapped(|point| point * dvec3(0.5, 0.3125, 0.0625));
        let (mut complex, shortfall) = refined(&shape, settings);
        assert!(shortfall.is_none() && !has_filtered(&complex));

        let mesh = wholly_inside(&mut complex, &Locator::new(&plc_of(&shape)), |_| true);
        assert!((volume_of(&mesh, |_| true) - shape.volume()).abs() < 1e-12);
        mesh.tets.iter().map(|tet| mesh.shape(tet)).collect()
    }

    fn plate() -> Shape {
        shapes::block(dvec3(1.0, 1.0, 1.0 / 64.0))
    }

    fn has_filtered(complex: &Complex) -> bool {
        complex.surface.triangles().any(|triangle| triangle.state == State::Filtered)
    }

    #[test]
    fn a_cube_needs_no_point_and_so_fits_any_budget() {
        let (complex, shortfall) =
            refined(&shapes::cube(), &Settings { max_points: 0, restores_surface: false, ..settings() });
        assert!(shortfall.is_none());
        assert_eq!(complex.surface.points.len(), 8 + complex.enclosure.len());
    }

    #[test]
    fn the_budget_stops_a_plate_at_one_size_all_over() {
        let (complex, shortfall) = refined(&plate(), &Settings { max_points: 100, ..settings() });
        let Some(Shortfall::Bounds { size, .. }) = shortfall else { panic!("{shortfall:?}") };
        assert!(complex.surface.points.len() <= 101 && size < 1.0, "{size}");
        let length = |[a, b]: [Vertex; 2]| complex.surface.points.offset(a, b).length();
        assert!(complex.surface.edges().all(|(ends, _)| length(ends) < size));
    }

    #[test]
    fn subfacets_that_the_tolerance_leaves_encroached_are_filtered() {
        let (complex, shortfall) = refined(&shapes::tent(0.1), &Settings { min_feature: 4.0, ..settings() });
        assert!(shortfall.is_none() && has_filtered(&complex));
        assert_eq!(complex.surface.points.len(), 4 + complex.enclosure.len());
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn the_plain_rules_fill_a_solid_without_acute_angles_with_ratios_of_at_most_two(cells in grid_points(2, 1..8)) {
            for shape @ [a, b, c, d] in filling(&cells, &Settings { spares_points: false, ..settings() }) {
                prop_assert!(sphere_centre(b - a, c - a, d - a).length() <= 2.0 * shortest_length(shape));
            }
        }

        #[test]
        fn the_sparing_rules_fill_it_with_good_face_angles(cells in grid_points(2, 1..8), keeps_gabriel: bool) {
            for shape in filling(&cells, &Settings { keeps_gabriel, ..settings() }) {
                for [a, b, c] in FACES.map(|face| face.map(|slot| shape[slot])) {
                    let angles = [angle(b - a, c - a), angle(c - b, a - b), angle(a - c, b - c)];
                    prop_assert!(angles.iter().all(|angle| angle.to_degrees() > 14.47));
                }
            }
        }
    }
}
