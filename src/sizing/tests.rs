//! The size field, for a model with a diagonal of 100 that is meshed at a quarter of its size.

use super::Sizing;
use crate::api::{ErrorKind, Length, Options, Result, Zone};
use crate::kernel::Units;
use crate::testing::{grid_point, seeded};
use glam::{DVec3, dvec3};
use proptest::prelude::*;

const SCALE: f64 = 0.25;

/// The model has one patch, "base": a triangle in the plane z = 0.
fn sizing(options: &Options) -> Result<Sizing<'_>> {
    let base = [DVec3::ZERO, DVec3::X, DVec3::Y].map(|corner| corner * 8.0 * SCALE);
    Sizing::new(options, 100.0, Units::fitting(&[DVec3::splat(0.5 / SCALE)]), |_, name| {
        (name == "base").then(|| vec![base])
    })
}

/// The bound at a point, both in model units.
fn size_at(options: &Options, point: DVec3) -> f64 {
    sizing(options).unwrap().at(point * SCALE) / SCALE
}

/// Edges are 1 long in the zones, and grow by half the distance, up to 10.
fn with_zones(zones: &[Zone]) -> Options {
    let local_sizes = zones.iter().map(|zone| (zone.clone(), Length::Absolute(1.0))).collect();
    Options { max_edge: Some(Length::Percent(10.0)), gradation: 0.5, local_sizes, ..Options::default() }
}

/// Three zones that each hold the point (1, 1, 0), and nothing above it.
fn zones() -> [Zone; 3] {
    let ball = Zone::Sphere { centre: [1.0, 1.0, -2.0], radius: 2.0 };
    [ball, Zone::Box { low: [3.0, 3.0, 0.0], high: [0.0, 0.0, -3.0] }, Zone::Patch("base".into())]
}

/// The corner of a cube, whose longest edges are √2 times its side.
fn corner(side: f64) -> [DVec3; 4] {
    [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|corner| corner * side * SCALE)
}

#[test]
fn by_default_nothing_is_too_large() {
    let options = Options::default();
    let sizing = sizing(&options).unwrap();
    assert!(!sizing.is_bounded());
    assert_eq!((sizing.at(DVec3::ONE), sizing.excess(corner(1e9))), (f64::INFINITY, 0.0));
}

#[test]
fn the_size_grows_away_from_a_zone_up_to_the_global_bound() {
    for zone in zones() {
        let options = with_zones(&[zone]);
        assert_eq!([0.0, 4.0, 18.0, 50.0].map(|z| size_at(&options, dvec3(1.0, 1.0, z))), [1.0, 3.0, 10.0, 10.0]);
    }
}

#[test]
fn the_function_works_in_model_units_and_may_have_no_wish() {
    let mut options = with_zones(&[]);
    options.set_size_function(|[x, y, _]| if y > 0.0 { f64::NAN } else { x });
    assert_eq!([3.0, 30.0, -1.0].map(|x| size_at(&options, DVec3::X * x)), [3.0, 10.0, 0.0]);
    assert_eq!(size_at(&options, DVec3::ONE), 10.0);
}

#[test]
fn an_edge_is_measured_at_its_midpoint() {
    let options = with_zones(&zones());
    let [a, b] = [1.0, 7.0].map(|z| dvec3(1.0, 1.0, z) * SCALE);
    assert_eq!(sizing(&options).unwrap().edge_excess(a, b), (6.0 * 6.0) / (3.0 * 3.0));
}

#[test]
fn a_tetrahedron_right_at_a_bound_counts_as_over_it() {
    let by_edge = Options { max_edge: Some(Length::Absolute(6.0 * 2f64.sqrt())), ..Options::default() };
    let by_volume = Options { max_volume: Some(36.0), ..Options::default() };
    let mut by_function = Options::default();
    by_function.set_size_function(|_| 6.0 * 2f64.sqrt());
    for options in [by_edge, by_volume, by_function] {
        let sizing = sizing(&options).unwrap();
        assert!(sizing.is_bounded() && sizing.excess(corner(6.0)) > 1.0 && sizing.excess(corner(5.999_999)) < 1.0);
    }
}

#[test]
fn sizes_that_make_no_sense_are_refused_by_name() {
    let cases = [
        (Options { gradation: 0.0, ..Options::default() }, "--gradation"),
        (Options { max_edge: Some(Length::Percent(-1.0)), ..Options::default() }, "--max-edge"),
        (Options { max_volume: Some(f64::NAN), ..Options::default() }, "--max-volume"),
        (with_zones(&[Zone::Sphere { centre: [0.0; 3], radius: 0.0 }]), "radius"),
        (with_zones(&[Zone::Box { low: [0.0; 3], high: [f64::INFINITY; 3] }]), "finite"),
        (with_zones(&[Zone::Patch("lid".into())]), "\"lid\""),
    ];
    for (options, culprit) in cases {
        let error = sizing(&options).err().expect(culprit);
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(culprit), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_least_zone_wins_and_the_slope_is_at_most_the_gradation(a in grid_point(20), b in grid_point(20)) {
        let [a, b] = [a - 8.0, b - 8.0];
        let all = with_zones(&zones());
        let least = zones().map(|zone| size_at(&with_zones(&[zone]), a)).into_iter().fold(f64::INFINITY, f64::min);
        prop_assert!((size_at(&all, a) - least).abs() < 1e-12);
        prop_assert!((size_at(&all, a) - size_at(&all, b)).abs() <= 0.5 * a.distance(b) + 1e-12);
    }
}
