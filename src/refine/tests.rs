//! What the tests of the steps share.

use super::Settings;
use super::refiner::Refiner;
use crate::complex::Complex;
use crate::surface::Locator;
use crate::testing::complexes::{plc_of, surface_of};
use crate::testing::shapes::Shape;
use glam::DVec3;

/// The proved angle and nothing else: no tolerance, no budget, no size.
pub(super) fn settings() -> Settings<'static> {
    Settings {
        face_sine: 0.25,
        keeps_gabriel: true,
        spares_points: true,
        removes_slivers: false,
        min_feature: 0.0,
        max_points: usize::MAX,
        restores_surface: true,
        sizing: None,
    }
}

/// Runs `step` on a new refiner with empty queues, checks the complex, and returns the points that the step added.
pub(super) fn added_by(shape: &Shape, settings: &Settings, step: impl FnOnce(&mut Refiner)) -> Vec<DVec3> {
    let plc = plc_of(shape);
    let locator = Locator::new(&plc);
    let mut complex = Complex::new(surface_of(shape));
    let before = complex.surface.points.len();

    let mut refiner = Refiner::new(&mut complex, &locator, settings).unwrap();
    while refiner.queues.pop().is_some() {}
    step(&mut refiner);

    complex.surface.validate().unwrap();
    complex.delaunay.validate(&complex.surface.points, |_| false).unwrap();
    complex.surface.points.rounded()[before..].to_vec()
}
