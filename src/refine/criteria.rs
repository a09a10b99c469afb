//! Which tetrahedra are bad (§5.4, §5.7), and how far refinement may go to be rid of them.
//!
//! A tetrahedron is bad if it is over its size bound, if its circumradius is too many times its shortest edge, or if it
//! is a sliver. A *sliver* has four corners near one circle, so that it is flat although its ratio is good.
//!
//! Refinement is proved to end for a size bound and for a ratio of 2. A smaller ratio and the sliver rule are outside
//! that proof, and are *guarded*: what is done for such a tetrahedron may make no edge shorter than its shortest one.
//! Then no chain of ever shorter edges can start there (Shewchuk 2000, "Mesh generation for domains with small angles",
//! §5).
//!
//! Other sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::settings::Settings;
use crate::kernel::Powers;
use crate::kernel::geometry::sphere_centre;
use glam::DVec3;

/// The radius-edge ratio that refinement is proved to reach.
const PROVED_RATIO: f64 = 2.0;

/// The paper's ρ (§5.7): in a sliver the shortest edge is over this many times the gap between two opposite edges.
const SLIVER_RATIO: f64 = 7.2;

/// How to split a bad tetrahedron.
pub(super) struct BadTet {
    /// The circumcentre, relative to the first corner. It is noise, or not finite, if the tetrahedron is flat.
    pub to_centre: DVec3,
    /// The guard: the least insertion radius of a vertex that is inserted in the circumcentre's place.
    pub min_radius: f64,
}

/// Returns nothing if the tetrahedron is good, or as good as the guard lets it be.
#[inline]
pub(super) fn judge(shape @ [a, b, c, d]: [DVec3; 4], settings: &Settings) -> Option<BadTet> {
    let edges @ [u, v, w] = [b - a, c - a, d - a];
    let squared_lengths = [u, v, w, v - u, w - u, w - v].map(DVec3::length_squared);
    // An edge under the tolerance counts as that long, so refinement does not grade down to it.
    let shortest_squared =
        squared_lengths.into_iter().fold(f64::INFINITY, f64::min).max(settings.min_feature.squared());
    let to_centre = sphere_centre(u, v, w);
    let ratio_squared = to_centre.length_squared() / shortest_squared;

    let is_oversize = settings.sizing.is_some_and(|sizing| sizing.is_bounded() && sizing.excess(shape) > 1.0);
    if is_oversize {
        return Some(BadTet { to_centre, min_radius: 0.0 });
    }

    let is_skinny = ratio_squared > settings.ratio.squared();
    let is_misshapen = is_skinny || (settings.removes_slivers && is_sliver(edges, shortest_squared));
    // The circumradius is the insertion radius of the circumcentre itself.
    let centre_passes_guard = ratio_squared >= 1.0 || !to_centre.is_finite();
    if !(is_misshapen && centre_passes_guard) {
        return None;
    }
    let is_guarded = ratio_squared <= PROVED_RATIO.squared();
    Some(BadTet { to_centre, min_radius: if is_guarded { shortest_squared.sqrt() } else { 0.0 } })
}

/// `u`, `v` and `w` are the edges from one corner.
fn is_sliver([u, v, w]: [DVec3; 3], shortest_squared: f64) -> bool {
    // The gap between two opposite edges is the determinant over the length of their cross product.
    let determinant = u.cross(v).dot(w);
    let cross_products = [u.cross(w - v), v.cross(w - u), w.cross(v - u)];
    let largest_squared = cross_products.map(DVec3::length_squared).into_iter().fold(0.0, f64::max);
    shortest_squared * largest_squared > (SLIVER_RATIO * determinant).squared()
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

    fn min_radius(shape: [DVec3; 4], settings: &Settings) -> Option<f64> {
        judge(shape, settings).map(|bad| bad.min_radius)
    }

    #[test]
    fn a_ratio_over_two_is_bad_and_needs_no_guard() {
        // The ratio is 2 at a length of √14 = 3.742.
        assert_eq!([3.7, 3.8].map(|length| min_radius(corner(length), &settings())), [None, Some(0.0)]);
        assert_eq!(judge(corner(4.0), &settings()).unwrap().to_centre, dvec3(0.5, 0.5, 2.0));
    }

    #[test]
    fn a_smaller_bound_is_guarded_by_the_shortest_edge() {
        let strict = Settings { ratio: 0.7, ..settings() };
        // The ratios are 0.87, 1.22 and 2.12. The first one's circumcentre would make a shorter edge.
        assert_eq!([1.0, 2.0, 4.0].map(|length| min_radius(corner(length), &strict)), [None, Some(1.0), Some(0.0)]);
    }

    #[test]
    fn an_edge_under_the_tolerance_counts_as_that_long() {
        assert_eq!(min_radius(corner(4.0), &Settings { min_feature: 1.1, ..settings() }), None);
    }

    #[test]
    fn a_sliver_is_bad_only_if_asked_for() {
        // Two edges cross at a distance of `gap`. The shortest is about √2, so the limit is a gap of 0.198.
        let crossed = |gap: f64| [DVec3::X, -DVec3::X, dvec3(0.0, -1.0, gap), dvec3(0.0, 1.0, gap)];
        let is_flat = |[a, b, c, d]: [DVec3; 4]| is_sliver([b - a, c - a, d - a], a.distance_squared(c));
        assert_eq!([0.19, 0.21].map(crossed).map(is_flat), [true, false]);

        // Four corners near the unit circle, with a shortest edge of 0.63.
        let sliver = |gap| [DVec3::X, dvec3(-0.96, 0.28, 0.0), dvec3(0.0, -1.0, gap), dvec3(0.8, 0.6, gap)];
        assert_eq!(min_radius(sliver(0.01), &settings()), None);
        assert!(min_radius(sliver(0.01), &Settings { removes_slivers: true, ..settings() }).unwrap() > 0.6);
    }

    #[test]
    fn a_tetrahedron_over_its_size_is_bad_whatever_its_shape() {
        let options = Options { max_edge: Some(1.5.into()), ..Options::default() };
        let sizing = Sizing::new(&options, 1.0, Units::SAME, |_| None).unwrap();
        let sized = Settings { sizing: Some(&sizing), ..settings() };
        assert_eq!([1.0, 1.25].map(|length| min_radius(corner(length), &sized)), [None, Some(0.0)]);
    }
}
