//! The paper's guarantee: the bound on face angles, and the mesh of those tetrahedra that have it.
//!
//! Without a filter the bound follows from the construction, so a tetrahedron that misses it shows a bug. With one,
//! refinement stops early at tiny features, and what it leaves there is left out.

use super::model::Model;
use crate::api::{Error, PROVED_ANGLE, Result};
use crate::complex::{Complex, VolumeMesh};
use crate::kernel::Powers;
use crate::kernel::geometry::shortest_length;
use crate::refine::wholly_inside;
use crate::tets::measures::Measures;
use glam::DVec3;
use std::sync::{Mutex, PoisonError};

/// Even without a filter, refinement stops at a tolerance near rounding. A tetrahedron can then miss the bounds if it
/// has an edge under this many times that.
const REACH_OF_TOLERANCE: f64 = 4.0;

/// Whether no face angle is under `min_angle`, in degrees, or under the proved bound if that is less.
pub(super) fn angle_bound(min_angle: f64) -> impl Fn([DVec3; 4]) -> bool + Copy {
    let squared_sine = libm::sin(min_angle.min(PROVED_ANGLE).to_radians()).squared();
    move |shape| !Measures::new(shape).has_face_sine_under(squared_sine)
}

/// The tetrahedra that are wholly inside and meet the bounds on angles and sizes, and how many miss them.
pub(super) fn within_bounds(complex: &mut Complex, model: &Model) -> Result<(VolumeMesh, usize)> {
    let meets_angle_bound = angle_bound(model.min_angle());
    let misses = Mutex::new(Vec::new());
    let volume = wholly_inside(complex, &model.locator, |shape| {
        let is_kept = model.sizing.excess(shape) <= 1.0 && meets_angle_bound(shape);
        if !is_kept {
            misses.lock().unwrap_or_else(PoisonError::into_inner).push(shape);
        }
        is_kept
    });
    let misses = misses.into_inner().unwrap_or_else(PoisonError::into_inner);

    let reach = REACH_OF_TOLERANCE * model.min_feature();
    let is_coarse = |shape: &&[DVec3; 4]| shortest_length(**shape) > reach;
    let places = misses.iter().filter(is_coarse).map(|shape| shape[0]);
    // The threads found them in any order, and the message should not depend on that.
    match places.min_by_key(|place| place.to_array().map(f64::to_bits)) {
        Some(place) if model.is_unfiltered() => {
            Err(Error::internal("refinement left a tetrahedron that misses the bounds").at(place))
        }
        _ => Ok((volume, misses.len())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{Boundary, ErrorKind, Length, Options};
    use crate::kernel::Units;
    use crate::pipeline::model::Frame;
    use crate::testing::complexes::{complex_of, plc_of, surface_of};
    use crate::testing::shapes;

    /// How many tetrahedra of a block that was not refined are kept and left out.
    fn unrefined_block(thickness: f64, min_feature: Option<Length>) -> Result<[usize; 2]> {
        let block = shapes::block(DVec3::ONE.with_z(thickness));
        let (plc, options) =
            (plc_of(&block), Options { boundary: Boundary::Chamfered, min_feature, ..Options::default() });
        let model = Model::new(&plc, Frame::new(&plc, Units::SAME, &options))?;
        let (volume, misses) = within_bounds(&mut complex_of(surface_of(&block), &[]), &model)?;
        Ok([volume.tets.len(), misses])
    }

    #[test]
    fn a_miss_is_a_bug_unless_a_filter_or_rounding_explains_it() {
        assert!(matches!(unrefined_block(1.0, None), Ok([5 | 6, 0])));
        assert_eq!(unrefined_block(0.1, None).unwrap_err().kind(), ErrorKind::Internal);
        assert!(matches!(unrefined_block(0.1, Some(0.5.into())), Ok([_, 4..=6])));
        assert!(matches!(unrefined_block(1e-11, None), Ok([_, 4..=6])));
    }
}
