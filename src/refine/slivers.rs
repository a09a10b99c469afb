//! The sliver rule (§5.7): flat tetrahedra get a point too, although their ratio is good.
//!
//! That point can be nearer to a vertex than the sliver's shortest edge, so the rule is outside the proof. The paper
//! applies it for as long as there is a sliver, and finds that this ends in practice. Here it runs a fixed number of
//! *rounds*, and so it surely does: a round adds a point for each of the slivers that there are, and then the proved
//! rules finish what those have begun.
//!
//! The circumcentre of a sliver tends to make the next one. So the first choice is a point nearby that leaves the
//! tetrahedra around it better.
//!
//! Recovery makes slivers of its own in the chamfers, which refinement never sees, and they are the flattest of all. So
//! the rule runs once more, on the constrained Delaunay tetrahedralization. It adds only points in space there, and the
//! result is still the enriched CDT (§6), of a few more points.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::criteria::{Angles, Flaw, is_sliver_by_gap};
use super::placement::{Search, Site};
use super::preview::{Limits, Nearness, grow_cavity_within_limits};
use super::queues::Job;
use super::refiner::Refiner;
use super::settings::Settings;
use super::sides::Sides;
use crate::complex::{Carrier, Complex};
use crate::kernel::Point;
use crate::kernel::geometry::{centroid, shortest_length, squared_lengths};
use crate::surface::Locator;
use crate::tets::{EDGES, Tet};
use glam::DVec3;
use rayon::prelude::*;

/// In this many rounds, a sliver that has no better point gets the paper's: its circumcentre, or a split of the
/// surface.
const INSISTENT_ROUNDS: usize = 4;
/// The last rounds add only points that are sure to help, so that they leave no new slivers.
const ROUNDS: usize = INSISTENT_ROUNDS + 2;
/// After recovery. Each round is for the slivers that the one before has made, and those are few.
const ROUNDS_AFTER_RECOVERY: usize = 3;

/// Slivers stay once this share of the points is used. The rest is for the proved rules, which must be able to finish.
const SHARE_OF_BUDGET: f64 = 0.9;

/// Slivers are few, and most points near one make another, so more candidates pay than for a skinny tetrahedron…
const CANDIDATES: usize = 16;
/// …and more still where the surface cannot be split in the end.
const CANDIDATES_AFTER_RECOVERY: usize = 24;
/// A point must be well off the sliver's plane to be of any use.
const SPREAD: f64 = 0.55;

/// The least insertion radius, as a share of the sliver's shortest edge. Nearer points call for more refinement than
/// they save…
const LEAST_RADIUS: f64 = 0.5;
/// …but none follows recovery.
const LEAST_RADIUS_AFTER_RECOVERY: f64 = 0.3;

impl Refiner<'_> {
    /// Queues the slivers that have been put off. False if there are none, or the rounds are used up.
    pub(super) fn start_sliver_round(&mut self) -> bool {
        if self.sliver_rounds == ROUNDS || self.slivers.is_empty() {
            return false;
        }
        self.sliver_rounds += 1;
        self.slivers.sort_unstable();
        self.slivers.dedup();
        self.slivers.drain(..).for_each(|tet| self.queues.push(Job::Sliver(tet)));
        true
    }

    /// Splits a tetrahedron if it is still a sliver, is inside, and the budget has room.
    pub(super) fn check_sliver(&mut self, tet: Tet) {
        let Some(bad) = self.judge(tet).filter(|bad| bad.flaw == Flaw::Sliver && self.may_be_inside(tet)) else {
            return;
        };
        if self.complex.surface.points.len() as f64 > SHARE_OF_BUDGET * self.settings.max_points as f64 {
            self.unsplit_sliver = Some(self.shape(tet)[0]);
            return;
        }
        let site = Site::circumcentre(self.shape(tet), &bad);
        let limits = Limits { nearness: Nearness::Delaunay, min_radius: LEAST_RADIUS * bad.shortest };
        let search = Search { candidates: CANDIDATES, spread: SPREAD, limits, worst_change: 0.0 };
        if !self.split_at_best(tet, site, search) && self.sliver_rounds <= INSISTENT_ROUNDS {
            self.split_at(tet, site, 0.0);
        }
    }
}

/// Applies the rule to a complex whose surface has been recovered. If the budget ends that, returns where a sliver is.
pub(crate) fn split_recovered_slivers(complex: &mut Complex, locator: &Locator, settings: &Settings) -> Option<DVec3> {
    let sides = Sides::new(&complex.surface, locator);
    let is_due = |complex: &Complex, tet| is_inner_sliver(complex, &sides, tet, settings);
    let all = Tet::par_range(complex.delaunay.tets.slots());
    let mut suspects: Vec<Tet> = all.filter(|&tet| is_due(complex, tet)).collect();
    for _ in 0..ROUNDS_AFTER_RECOVERY {
        for tet in std::mem::take(&mut suspects) {
            if !is_due(complex, tet) {
                continue;
            }
            if complex.surface.points.len() >= settings.max_points {
                return Some(complex.surface.points.at(complex.delaunay.tets.corners(tet)[0]));
            }
            if split_recovered(complex, tet, settings) {
                suspects.extend(&complex.delaunay.created);
            }
        }
    }
    None
}

/// Most poor tetrahedra in a chamfer are needles that the input forces. The paper's test passes over those.
fn is_inner_sliver(complex: &Complex, sides: &Sides, tet: Tet, settings: &Settings) -> bool {
    let tets = &complex.delaunay.tets;
    if !tets.exists(tet) || tets.corners(tet).iter().any(|corner| complex.enclosure.contains(corner)) {
        return false;
    }
    let shape = complex.surface.points.shape(tets.corners(tet));
    is_sliver_by_gap(shape)
        && Angles::of(shape, settings).is_poor()
        && sides.may_be_inside(&complex.surface, tets.corners(tet))
}

/// Its circumcentre may be far beyond the surface, so the search is about its centroid.
fn split_recovered(complex: &mut Complex, tet: Tet, settings: &Settings) -> bool {
    let shape = complex.surface.points.shape(complex.delaunay.tets.corners(tet));
    let (shortest, longest) = (shortest_length(shape), squared_lengths(shape).into_iter().fold(0.0, f64::max).sqrt());
    let limits = Limits { nearness: Nearness::Visible, min_radius: LEAST_RADIUS_AFTER_RECOVERY * shortest };
    let search = Search { candidates: CANDIDATES_AFTER_RECOVERY, spread: SPREAD, limits, worst_change: 0.0 };
    // Around a long sliver there may be room only close by.
    [longest, shortest].into_iter().any(|length| {
        let sites = Site::near(centroid(shape), length / 2.0).best_around(complex, tet, search, settings);
        sites.into_iter().any(|site| insert_constrained(complex, tet, site.point, limits))
    })
}

/// Inserts a point in the sphere of `tet`, if it sees all faces around its cavity and no embedded line is in that.
///
/// A subfacet that the cavity has grown around is on its boundary twice, once each way, and so one of them is not seen.
fn insert_constrained(complex: &mut Complex, tet: Tet, point: DVec3, limits: Limits) -> bool {
    let vertex = complex.surface.add_point(Point::Explicit(point), Carrier::Space);
    let has_cavity = grow_cavity_within_limits(complex, tet, vertex, limits);

    let Complex { surface, delaunay, .. } = complex;
    let is_seen = |&face| surface.points.orient3d(delaunay.tets.triangle(face), vertex).is_negative();
    let has_loose_edge = |&tet: &Tet| {
        let corners = delaunay.tets.corners(tet);
        EDGES.into_iter().any(|[i, j, ..]| surface.is_loose([corners[i], corners[j]]))
    };
    let fits =
        has_cavity && delaunay.cavity_boundary.iter().all(is_seen) && !delaunay.cavity.iter().any(has_loose_edge);
    if fits {
        delaunay.commit(vertex)
    } else {
        surface.pop_point()
    }
    fits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Options;
    use crate::recover::{self, Method, recover, validate};
    use crate::refine::tests::settings;
    use crate::refine::{Shortfall, refine, wholly_inside};
    use crate::testing::complexes::{complex_of, plc_of, surface_of};
    use crate::testing::shapes;
    use glam::dvec3;

    #[test]
    fn the_rounds_leave_no_poor_tetrahedron_in_a_round_rod() {
        let rod = shapes::twisted_prism(40, 0.0).mapped(|point| point * dvec3(0.25, 0.25, 1.0));
        let plc = plc_of(&rod);
        let poor_tets_and_points = |removes_slivers, max_points| {
            let (settings, locator) = (Settings { removes_slivers, max_points, ..settings() }, Locator::new(&plc));
            let mut complex = Complex::new(surface_of(&rod));
            let settings = Settings { restores_surface: false, ..settings };
            let shortfall = refine(&mut complex, &locator, &settings, &Options::default()).unwrap();
            assert_eq!(
                shortfall.map(|it| matches!(it, Shortfall::Slivers(_))),
                (max_points < usize::MAX).then_some(true)
            );
            let poor = wholly_inside(&mut complex, &locator, |shape| Angles::of(shape, &settings).is_poor());
            (poor.tets.len(), complex.surface.points.len())
        };
        let (poor, points) = poor_tets_and_points(false, usize::MAX);
        assert!(poor > 10);
        assert_eq!(poor_tets_and_points(true, usize::MAX).0, 0);
        // A budget that just holds the bound falls short of the slivers alone.
        assert_eq!(poor_tets_and_points(true, points), (poor, points));
    }

    #[test]
    fn a_sliver_after_recovery_gets_a_point_within_the_budget_and_the_result_is_constrained_delaunay() {
        let square = [[0.3, 0.5, 0.5], [0.7, 0.5, 0.5], [0.5, 0.3, 0.500_001], [0.5, 0.7, 0.500_001]].map(DVec3::from);
        let plc = plc_of(&shapes::cube());
        let slivers_left = |max_points| {
            let (settings, locator) = (Settings { max_points, ..settings() }, Locator::new(&plc));
            let mut complex = complex_of(surface_of(&shapes::cube()), &square);
            recover(&mut complex, recover::Settings::plain(Method::DelaunayFirst, usize::MAX), &Options::default())
                .unwrap();
            assert_eq!(split_recovered_slivers(&mut complex, &locator, &settings).is_some(), max_points == 0);
            validate(&complex).unwrap();
            let sides = Sides::new(&complex.surface, &locator);
            complex.delaunay.tets.iter().filter(|&tet| is_inner_sliver(&complex, &sides, tet, &settings)).count()
        };
        assert_eq!([0, usize::MAX].map(slivers_left), [1, 0]);
    }
}
