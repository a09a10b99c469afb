//! Which tetrahedra are bad (§5.4, §5.7), and how far refinement may go to be rid of them.
//!
//! The paper calls a tetrahedron bad if its circumradius is over twice its shortest edge, since one that is not has no
//! face angle under 14.47°. But many with a larger ratio have none either, and splitting those takes a tenth more
//! points. So where points are to be spared, the angles decide what is bad, and the ratio only tells whether a split is
//! sure to help:
//!
//! | | Ratio over 2 | Ratio of at most 2 |
//! |---|---|---|
//! | A face angle under the target | Skinny | Skinny, under a guard |
//! | A poor dihedral angle | Skinny | A sliver |
//!
//! Refinement is proved to end for a size bound and for the first column. The *guard* is for a target over 14.47°: what
//! is done for such a tetrahedron may make no edge shorter than its shortest one. Then no chain of ever shorter edges
//! can start there (Shewchuk 2000, "Mesh generation for domains with small angles", §5).
//!
//! Other sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::settings::Settings;
use crate::kernel::Powers;
use crate::kernel::geometry::{shortest_length, sphere_centre};
use crate::tets::measures::Measures;
use glam::DVec3;
use std::cell::LazyCell;

/// The radius-edge ratio that refinement is proved to reach.
const PROVED_RATIO: f64 = 2.0;

/// The squared sine of 10.02°. A dihedral angle with a smaller sine is poor, or would be once it is rounded.
const POOR_SINE_SQUARED: f64 = 0.0303;

/// The paper's ρ (§5.7): in a sliver the shortest edge is over this many times the gap between two opposite edges.
const SLIVER_RATIO: f64 = 7.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    Oversize,
    Skinny,
    /// Its four corners are near one circle, so that it is flat although its ratio is good.
    Sliver,
}

/// How to split a bad tetrahedron.
pub(super) struct BadTet {
    pub flaw: Flaw,
    /// The circumcentre, relative to the first corner. It is noise, or not finite, if the tetrahedron is flat.
    pub to_centre: DVec3,
    /// The length of its shortest edge. One under the tolerance counts as that long, so refinement does not grade down
    /// to it.
    pub shortest: f64,
    /// The guard: the least insertion radius of a vertex that is inserted in the circumcentre's place.
    pub min_radius: f64,
}

/// What is wrong with the angles of a tetrahedron.
#[derive(Clone, Copy)]
pub(super) struct Angles {
    pub has_thin_face: bool,
    /// The squared sine of its worst dihedral angle, over that of a poor one. It is under 1 if the tetrahedron is poor.
    pub dihedral_margin: f64,
}

impl Angles {
    #[inline]
    pub fn of(shape: [DVec3; 4], settings: &Settings) -> Self {
        let measures = Measures::new(shape);
        Self {
            has_thin_face: measures.has_face_sine_under(settings.face_sine.squared()),
            dihedral_margin: measures.least_dihedral_sine() / POOR_SINE_SQUARED,
        }
    }

    #[inline]
    pub fn is_poor(self) -> bool {
        self.dihedral_margin < 1.0
    }
}

/// Returns nothing if the tetrahedron is good, or as good as the guard lets it be.
#[inline]
pub(super) fn judge(shape @ [a, b, c, d]: [DVec3; 4], settings: &Settings) -> Option<BadTet> {
    let is_oversize = settings.sizing.is_some_and(|sizing| sizing.is_bounded() && sizing.excess(shape) > 1.0);
    // The plain rules seldom ask for them.
    let angles = LazyCell::new(|| Angles::of(shape, settings));
    if settings.spares_points && !(is_oversize || angles.has_thin_face || angles.is_poor()) {
        return None;
    }

    let shortest = shortest_length(shape).max(settings.min_feature);
    let to_centre = sphere_centre(b - a, c - a, d - a);
    let ratio = to_centre.length() / shortest;
    // The circumradius is the insertion radius of the circumcentre, which must pass the guard itself. And with a ratio
    // under 1 / (2 sin δ), the thin face is one with an edge under the tolerance.
    let is_guarded = ratio >= (0.5 / settings.face_sine).max(1.0) && angles.has_thin_face;
    let (flaw, min_radius) = if is_oversize {
        (Flaw::Oversize, 0.0)
    } else if ratio > PROVED_RATIO {
        (Flaw::Skinny, 0.0)
    } else if is_guarded {
        (Flaw::Skinny, shortest)
    } else if settings.removes_slivers && angles.is_poor() && shortest > settings.min_feature {
        (Flaw::Sliver, 0.0)
    } else {
        return None;
    };
    Some(BadTet { flaw, to_centre, shortest, min_radius })
}

/// The paper's test for a sliver. Unlike the dihedral angles, it tells one from a needle with a short edge.
pub(super) fn is_sliver_by_gap(shape @ [a, b, c, d]: [DVec3; 4]) -> bool {
    let [u, v, w] = [b - a, c - a, d - a];
    // The gap between two opposite edges is the determinant over the length of their cross product.
    let determinant = u.cross(v).dot(w);
    let cross_products = [u.cross(w - v), v.cross(w - u), w.cross(v - u)];
    let largest_squared = cross_products.map(DVec3::length_squared).into_iter().fold(0.0, f64::max);
    shortest_length(shape).squared() * largest_squared > (SLIVER_RATIO * determinant).squared()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::kernel::Units;
    use crate::refine::tests::settings;
    use crate::sizing::Sizing;
    use glam::dvec3;

    /// The corner of a box. Its circumcentre is the box's middle, and its shortest edge is 1.
    fn corner(length: f64) -> [DVec3; 4] {
        [DVec3::ZERO, DVec3::X, DVec3::Y, length * DVec3::Z]
    }

    /// Two edges of length 2 that cross at a distance of `gap`.
    fn crossed(gap: f64) -> [DVec3; 4] {
        [DVec3::X, -DVec3::X, dvec3(0.0, -1.0, gap), dvec3(0.0, 1.0, gap)]
    }

    fn min_radius(shape: [DVec3; 4], settings: &Settings) -> Option<f64> {
        judge(shape, settings).map(|bad| bad.min_radius)
    }

    #[test]
    fn a_face_angle_under_the_bound_is_bad_and_needs_no_guard() {
        // The ratio is 2 at a length of √14 = 3.742, but the least angle is 14.48° only at √15 = 3.873.
        assert_eq!([3.8, 3.9].map(|length| min_radius(corner(length), &settings())), [None, Some(0.0)]);
        let plain = Settings { spares_points: false, ..settings() };
        assert_eq!([3.7, 3.8].map(|length| min_radius(corner(length), &plain)), [None, Some(0.0)]);
        assert_eq!(judge(corner(4.0), &settings()).unwrap().to_centre, dvec3(0.5, 0.5, 2.0));
    }

    #[test]
    fn a_flat_tetrahedron_with_good_faces_is_skinny_if_its_ratio_is_over_two() {
        let cap = [DVec3::X, dvec3(-0.5, 0.9, 0.0), dvec3(-0.5, -0.9, 0.0), 0.05 * DVec3::Z];
        assert!(!Angles::of(cap, &settings()).has_thin_face);
        assert_eq!(judge(cap, &settings()).unwrap().flaw, Flaw::Skinny);
    }

    #[test]
    fn a_smaller_bound_is_guarded_by_the_shortest_edge() {
        let strict = Settings { face_sine: 0.72, ..settings() };
        // The ratios are 0.87, 1.22 and 2.12. The first one's circumcentre would make a shorter edge.
        assert_eq!([1.0, 2.0, 4.0].map(|length| min_radius(corner(length), &strict)), [None, Some(1.0), Some(0.0)]);
    }

    #[test]
    fn an_edge_under_the_tolerance_counts_as_that_long() {
        assert_eq!(min_radius(corner(4.0), &Settings { min_feature: 1.1, ..settings() }), None);
    }

    #[test]
    fn a_sliver_is_bad_only_if_asked_for() {
        // The least dihedral angle is 10° at a gap of 0.124.
        let flaw = |gap, removes_slivers| Some(judge(crossed(gap), &Settings { removes_slivers, ..settings() })?.flaw);
        assert_eq!([flaw(0.12, true), flaw(0.13, true), flaw(0.12, false)], [Some(Flaw::Sliver), None, None]);
    }

    #[test]
    fn the_papers_test_finds_slivers_and_no_needles() {
        // The shortest edge is about √2, so the limit is a gap of 0.198.
        assert_eq!([crossed(0.19), crossed(0.21), corner(1000.0)].map(is_sliver_by_gap), [true, false, false]);
    }

    #[test]
    fn a_tetrahedron_over_its_size_is_bad_whatever_its_shape() {
        let options = Options { max_edge: Some(1.5.into()), ..Options::default() };
        let sizing = Sizing::new(&options, 1.0, Units::SAME, |_, _| None).unwrap();
        let sized = Settings { sizing: Some(&sizing), ..settings() };
        assert_eq!([1.0, 1.25].map(|length| min_radius(corner(length), &sized)), [None, Some(0.0)]);
    }
}
