//! Where the point for a bad tetrahedron goes.
//!
//! Any point inside its sphere destroys it. The circumcentre is the farthest from all vertices, but mostly leaves
//! another bad tetrahedron on the same short edge. An *off-centre* (Üngör 2004) is only as far from that edge as a good
//! tetrahedron on it allows:
//!
//! ```text
//!      a
//!      |- - - - - o - - - - - - c      The ball about o that reaches a and b is inside the empty sphere about c. So o
//!      b                               is still over twice a b from every vertex, which is all that the proof needs.
//! ```
//!
//! A few points around it are then [previewed](super::preview), and the one that leaves least to do is tried first
//! (after Li and Teng 2001, who pick at random).

use super::criteria::BadTet;
use super::preview::{Limits, preview};
use super::settings::Settings;
use crate::complex::Complex;
use crate::kernel::shorten;
use crate::tets::{EDGES, Tet};
use glam::{DVec3, dvec3};
use smallvec::SmallVec;

/// How far a point may move to get short coordinates, as a share of its radius. Predicates on such points are cheaper,
/// and the point is still deep inside its sphere.
pub(super) const SLACK: f64 = 1e-5;

/// An off-centre is this many shortest edges from the shortest edge. At 3.9 the face on that edge would have 14.47°,
/// and nearer the other edges of the tetrahedron on it have room too.
const OFF_CENTRE: f64 = 2.5;
/// But it is at least this share of the way to the circumcentre, so that a coarse level adds no fine points.
const LEAST_OF_THE_WAY: f64 = 0.4;

/// The steps of a sequence that fills the unit cube evenly however early it stops: the powers of 1 / φ, where
/// φ⁴ = φ + 1.
const EVEN_STEPS: DVec3 = dvec3(0.819_172_5, 0.671_043_6, 0.549_700_5);

/// How many of the best candidates are kept, in case one is refused for what a preview does not look at.
const KEPT: usize = 3;

/// A place for a new vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Site {
    pub point: DVec3,
    /// About how far it is from the nearest vertex.
    pub radius: f64,
}

/// The candidates around a site, and what they must keep to.
#[derive(Clone, Copy)]
pub(super) struct Search {
    pub candidates: usize,
    /// Half the side of the cube that they are in, as a share of the site's radius.
    pub spread: f64,
    pub limits: Limits,
    /// A candidate must change the badness by less than this.
    pub worst_change: f64,
}

impl Site {
    pub fn near(point: DVec3, radius: f64) -> Self {
        Self { point: point.map(|coordinate| shorten(coordinate, SLACK * radius)), radius }
    }

    pub fn circumcentre(shape: [DVec3; 4], bad: &BadTet) -> Self {
        Self::near(shape[0] + bad.to_centre, bad.to_centre.length())
    }

    /// It is the circumcentre if that is near enough.
    pub fn off_centre(shape: [DVec3; 4], bad: &BadTet) -> Self {
        let (centre, circumradius) = (shape[0] + bad.to_centre, bad.to_centre.length());
        let edges = EDGES.map(|[i, j, ..]| (shape[i].distance_squared(shape[j]), shape[i].midpoint(shape[j])));
        let (_, middle) = edges.into_iter().fold(edges[0], |least, edge| if edge.0 < least.0 { edge } else { least });
        let radius = (OFF_CENTRE * bad.shortest).max(LEAST_OF_THE_WAY * circumradius);
        if centre.distance(middle) > radius {
            Self::near(middle.move_towards(centre, radius), radius)
        } else {
            Self::circumcentre(shape, bad)
        }
    }

    /// The best few candidates in the sphere of `tet`, best first. The site itself is the first candidate, and one
    /// that leaves nothing to do is the last.
    pub fn best_around(self, complex: &mut Complex, tet: Tet, search: Search, settings: &Settings) -> Sites {
        let mut ranked: SmallVec<[(f64, Self); 8]> = SmallVec::new();
        for index in 0..search.candidates {
            let in_cube = 2.0 * (EVEN_STEPS * index as f64 + 0.5).fract() - 1.0;
            let site = Self::near(self.point + in_cube * search.spread * self.radius, self.radius);
            let outcome = preview(complex, tet, site.point, search.limits, settings);
            let Some(outcome) = outcome.filter(|outcome| outcome.change < search.worst_change) else { continue };
            ranked.push((outcome.change, site));
            if outcome.is_clean {
                break;
            }
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().take(KEPT).map(|(_, site)| site).collect()
    }
}

type Sites = SmallVec<[Site; KEPT]>;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::refine::criteria::judge;
    use crate::refine::tests::settings;

    /// The site for the corner of a box, whose shortest edge is 1 along x.
    fn site_for_corner(length: f64) -> (Site, [DVec3; 4]) {
        let shape = [DVec3::ZERO, DVec3::X, 1.5 * DVec3::Y, length * DVec3::Z];
        (Site::off_centre(shape, &judge(shape, &settings()).unwrap()), shape)
    }

    #[test]
    fn a_near_circumcentre_is_kept_and_a_far_one_is_pulled_toward_the_shortest_edge() {
        assert_eq!(site_for_corner(4.0).0.point, dvec3(0.5, 0.75, 2.0));
        for (length, expected) in [(10.0, 2.5), (100.0, 20.0)] {
            let distance = site_for_corner(length).0.point.distance(0.5 * DVec3::X);
            assert!((distance - expected).abs() < 0.01, "{distance}");
        }
    }

    #[test]
    fn an_off_centre_has_an_empty_ball_of_over_twice_the_shortest_edge() {
        for length in [4.0, 6.0, 10.0, 100.0] {
            let (site, [_, x, y, z]) = site_for_corner(length);
            let centre = (x + y + z) / 2.0;
            assert!(centre.length() - site.point.distance(centre) > 2.0, "{length}");
        }
    }
}
