//! What the tests of all modules share.
//!
//! Property tests draw their points from small integer grids. There collinear, coplanar and cospherical points are the
//! rule, which is where geometric code goes wrong, and a failing case is small enough to draw.

pub(crate) mod complexes;
pub(crate) mod meshes;
pub(crate) mod shapes;

use glam::{DVec2, DVec3, IVec2, IVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The seed of the generated tests. `TETCHAM_SEED=N cargo test` hunts with another.
pub(crate) fn seed() -> u64 {
    std::env::var("TETCHAM_SEED").map_or(1, |text| text.parse().expect("TETCHAM_SEED is a whole number"))
}

/// Runs a property on the same `cases` every time, and writes no files.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(seed()), failure_persistence: None, ..ProptestConfig::default() }
}

/// A point whose coordinates are whole numbers from 0 to under `side`.
pub(crate) fn grid_point(side: i32) -> impl Strategy<Value = DVec3> + Clone {
    [0..side, 0..side, 0..side].prop_map(|point| IVec3::from(point).as_dvec3())
}

/// Distinct points of the grid of [`grid_point`], in any order.
pub(crate) fn grid_points(side: i32, count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<DVec3>> {
    let all = (0..side.pow(3)).map(|i| IVec3::new(i % side, i / side % side, i / side / side).as_dvec3());
    proptest::sample::subsequence(all.collect::<Vec<_>>(), count).prop_shuffle()
}

/// Distinct points of a square grid, in any order.
pub(crate) fn grid_points_2d(side: i32, count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<DVec2>> {
    let all = (0..side.pow(2)).map(|i| IVec2::new(i % side, i / side).as_dvec2());
    proptest::sample::subsequence(all.collect::<Vec<_>>(), count).prop_shuffle()
}
