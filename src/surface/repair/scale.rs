//! The lengths that repair's tolerances are relative to.
//!
//! They come from medians where they can, so that one stray vertex far away changes neither by much.

use crate::kernel::box_tree::Bounds;
use crate::surface::soup::{Soup, power_of_two_below};
use glam::DVec3;

/// Relative to the model's size, the finest detail that repair keeps: several times the noise of f32.
const RESOLUTION: f64 = 8.0 * f32::EPSILON as f64;
/// A model counts as at most this many times as large as its median triangle.
const MOST_FACES_ACROSS: f64 = 4096.0;
/// A model in f32 is rounded more coarsely the farther it is from the origin. That counts up to this many times its
/// size.
const FARTHEST: f64 = 16.0;
/// Far from the origin, the resolution is still this many times the precision of f64.
const LEAST_ULPS: f64 = 256.0;
/// Relative to the model's size, the coarsest last digit that is put down to rounding.
const COARSEST_STEP: f64 = 2e-4;
/// Relative to the model's size, how coarse the resolution may get to cover that.
const COARSEST_RESOLUTION: f64 = 4e-5;
/// Each of two faces is off by at most half the diagonal of a cube of one step.
const STEPS_APART: f64 = 1.75;

#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// The longest side of the model.
    pub size: f64,
    /// Things that are nearer to each other than this are taken to touch. It is a power of two, so that rounding to
    /// its multiples is exact.
    pub resolution: f64,
    /// How far apart the rounding of their files can have left two faces that coincided. It is at least the resolution.
    pub rounding: f64,
    /// What turns these lengths into the model's.
    pub unit: f64,
}

impl Scale {
    /// `step` is what the files were rounded to, in the units of the soup.
    pub fn of(soup: &Soup, step: f64) -> Self {
        let bounds = soup.bounds();
        let face_size = median(soup, |triangle| Bounds::of(triangle).diagonal());
        let size = (bounds.high - bounds.low).max_element().min(MOST_FACES_ACROSS * face_size);

        let distance_from_origin = median(soup, |[corner, _, _]| corner.abs().max_element());
        let is_f32 = soup.vertices.iter().all(|vertex| vertex.as_vec3().as_dvec3() == *vertex);
        let rounded_length = if is_f32 { size.max(distance_from_origin.min(FARTHEST * size)) } else { size };
        let finest_for_f64 = LEAST_ULPS * f64::EPSILON * distance_from_origin;
        let resolution = power_of_two_below(finest_for_f64.max(RESOLUTION * rounded_length));

        let rounding = if step <= COARSEST_STEP * size { resolution.max(STEPS_APART * step) } else { resolution };
        Self { size, resolution, rounding, unit: soup.unit }
    }

    /// A resolution that covers the rounding too, unless that would lose too much detail.
    pub fn resolution_for_rounding(self) -> f64 {
        if self.rounding == self.resolution {
            return self.resolution;
        }
        self.resolution.max(power_of_two_below((2.0 * self.rounding).min(COARSEST_RESOLUTION * self.size)))
    }
}

/// The median of a measure over the faces, or zero if there are none.
fn median(soup: &Soup, measure: impl Fn([DVec3; 3]) -> f64) -> f64 {
    let mut values: Vec<_> = soup.faces.iter().map(|face| measure(soup.points(face.corners))).collect();
    if values.is_empty() {
        return 0.0;
    }
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    fn resolution_exponent(triangles: &[[DVec3; 3]]) -> f64 {
        Scale::of(&soup(triangles), 0.0).resolution.log2()
    }

    #[test]
    fn the_resolution_follows_the_size_and_hardly_a_stray_vertex() {
        assert_eq!(resolution_exponent(&cube(0.0, 1.0)), -20.0);
        assert_eq!(resolution_exponent(&cube(0.0, 5.0)), -18.0);
        let stray = [DVec3::ZERO, DVec3::X, DVec3::splat(1e30)];
        assert_eq!(resolution_exponent(&[cube(0.0, 1.0), vec![stray]].concat()), -8.0);
    }

    #[test]
    fn away_from_the_origin_it_follows_the_precision_of_the_coordinates() {
        assert_eq!(resolution_exponent(&cube(8.0, 9.0)), -17.0);
        assert_eq!(resolution_exponent(&cube(1024.0, 1025.0)), -16.0);
        assert_eq!(resolution_exponent(&cube(1024.1, 1025.2)), -20.0);
        assert_eq!(resolution_exponent(&cube(2f64.powi(40), 2f64.powi(40) + 1.0)), -4.0);
    }
}
