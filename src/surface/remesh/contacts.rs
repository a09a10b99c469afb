//! Finds the large areas where two sheets all but touch, as the parts of an assembly do.
//!
//! New vertices on one sheet would each need a twin on the other, and recovery takes minutes to find those. The input's
//! own vertices mostly face each other already, so such a model is better meshed exactly.

use super::indexed::Indexed;
use crate::kernel::geometry::area;
use crate::kernel::{Powers, Triangle};
use glam::DVec3;

/// Sheets all but touch if they are within this share of the tolerance…
const GAP: f64 = 0.01;
/// …and parallel, by this cosine.
const PARALLEL_COSINE: f64 = 0.9;
/// An area is large from so many squared tolerances. Smaller ones need few twins.
const LARGE_AREA: f64 = 20_000.0;
/// How many triangles are asked, to estimate that area.
const SAMPLES: usize = 1000;

/// A place of contact, if there is a large area of it.
pub(super) fn large_contact(input: &Indexed, tolerance: f64) -> Option<DVec3> {
    let count = input.plc.triangles.len();
    let is_in_contact = |&triangle: &Triangle| {
        let ([a, b, c], normal) = (input.shape(triangle), input.normals[triangle]);
        let reach = normal * (GAP * tolerance);
        let is_parallel =
            |other: Triangle| other != triangle && input.normals[other].dot(normal).abs() > PARALLEL_COSINE;
        input.hit((a + b + c) / 3.0 - reach, 2.0 * reach, is_parallel).is_some()
    };
    // Each triangle counts for as many samples as fall on it, when they are spread evenly over the area.
    let areas = || Triangle::range(count).map(|triangle| (triangle, area(input.shape(triangle))));
    let area_per_sample = areas().map(|(_, area)| area).sum::<f64>() / SAMPLES as f64;
    let (mut passed, mut estimate) = (0.0, 0.0);
    areas().find_map(|(triangle, area)| {
        let samples = ((passed + area) / area_per_sample).floor() - (passed / area_per_sample).floor();
        passed += area;
        if samples > 0.0 && is_in_contact(&triangle) {
            estimate += samples * area_per_sample;
        }
        (estimate >= LARGE_AREA * tolerance.squared()).then(|| input.shape(triangle).iter().sum::<DVec3>() / 3.0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::plc;
    use crate::testing::shapes::cube;

    #[test]
    fn only_faces_that_are_both_close_and_large_beside_the_tolerance_count() {
        let plc = plc(&cube().with(cube().mapped(|point| point + 1.000_001 * DVec3::X)));
        let input = Indexed::new(&plc);
        assert_eq!([1e-5, 1e-3, 0.1].map(|tolerance| large_contact(&input, tolerance).is_some()), [false, true, false]);
    }
}
