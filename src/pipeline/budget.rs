//! How many tetrahedra a mesh may have.
//!
//! Shape alone could ask for any number, so refinement for shape gives way when its part of the budget is spent. Size
//! bounds cannot give way. If they need more than the budget, it is better to say so at once than after minutes, so
//! their need is estimated first, on the low side, so as not to refuse what would have fitted.

use super::model::Model;
use crate::api::{Error, Options, Result};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Powers, RegionId};
use crate::surface::Plc;
use glam::{BVec3, DVec3};
use std::collections::VecDeque;

/// What shape may fill by default, or [`TETS_PER_TRIANGLE`] for each input triangle if that is more.
const DEFAULT_FOR_SHAPE: usize = 2_000_000;
const TETS_PER_TRIANGLE: usize = 30;
/// A well-shaped surface needs about this many for each of its triangles.
const TETS_PER_REMESHED_TRIANGLE: usize = 3;
/// What size bounds may fill by default. It takes about 8 GB.
const DEFAULT_FOR_SIZES: usize = 50_000_000;
/// Faces are numbered in 32 bits, four to a tetrahedron.
const MOST_TETS: usize = 900_000_000;

/// Tetrahedra in a cube whose side is the bound on edges. Regular ones would be 8.5, but most edges are well under it.
const TETS_PER_CUBED_EDGE: f64 = 20.0;
/// Likewise in the volume that is the bound on volumes…
const TETS_PER_MAX_VOLUME: f64 = 1.5;
/// …and along a square of surface, which is what counts in a thin wall.
const TETS_PER_SQUARED_EDGE: f64 = 3.0;
/// The octree that samples a size field always divides the cells of its first three levels.
const ALWAYS_DIVIDED: usize = 1 + 8 + 64;
/// It divides none after this many cells have been visited, which bounds the time.
const MOST_DIVIDED: usize = 8192;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Budget {
    /// The most tetrahedra that the mesh may have.
    pub tets: usize,
    /// The part of that which shape alone may ask for.
    pub for_shape: usize,
}

impl Budget {
    /// Fails if the size bounds alone need more.
    pub fn of(model: &Model) -> Result<Self> {
        let given = model.options.max_tets;
        let default_for_shape = default_for_shape(model.plc);
        let is_sized = model.sizing.is_bounded();
        let default = if is_sized { DEFAULT_FOR_SIZES.max(default_for_shape) } else { default_for_shape };
        let tets = given.unwrap_or(default).min(MOST_TETS);
        let needed = if is_sized { tets_for_sizes(model) } else { 0.0 };
        if needed > tets as f64 {
            return Err(Error::limit(format!(
                "the size bounds need about {needed:.1e} tetrahedra, and --max-tets allows {tets}"
            )));
        }
        Ok(Self { tets, for_shape: if given.is_some() { tets } else { default_for_shape } })
    }
}

fn default_for_shape(plc: &Plc) -> usize {
    DEFAULT_FOR_SHAPE.max(TETS_PER_TRIANGLE * plc.triangles.len())
}

/// How many triangles remeshing may refine a surface to.
pub(super) fn most_triangles(options: &Options, input: &Plc) -> usize {
    options.max_tets.unwrap_or_else(|| default_for_shape(input)) / TETS_PER_REMESHED_TRIANGLE
}

fn tets_for_sizes(model: &Model) -> f64 {
    let (volume, area) = model.plc.volume_and_area();
    let max_edge = model.sizing.max_edge;
    let uniform = (volume * tets_per_volume(max_edge, model.sizing.max_volume))
        .max(TETS_PER_SQUARED_EDGE * area / max_edge.squared());
    if model.sizing.varies() { uniform.max(tets_for_size_field(model)) } else { uniform }
}

fn tets_per_volume(max_edge: f64, max_volume: f64) -> f64 {
    (TETS_PER_CUBED_EDGE / max_edge.cubed()).max(TETS_PER_MAX_VOLUME / max_volume)
}

/// Sums over the leaves of an octree that is finer where the size at a cell's middle is small.
fn tets_for_size_field(model: &Model) -> f64 {
    let bounds = Bounds::of(model.plc.vertices.iter().copied());
    let mut cells = VecDeque::from([(bounds.centre(), (bounds.high - bounds.low) / 2.0)]);
    let (mut visited, mut sum) = (0, 0.0);
    while let Some((middle, half)) = cells.pop_front() {
        let size = model.sizing.at(middle);
        if visited < MOST_DIVIDED && (visited < ALWAYS_DIVIDED || size < half.length()) {
            for octant in 0..8 {
                let to_corner = DVec3::select(BVec3::new(octant & 1 > 0, octant & 2 > 0, octant & 4 > 0), half, -half);
                cells.push_back((middle + to_corner / 2.0, half / 2.0));
            }
        } else if model.locator.region_at(middle) != RegionId::OUTSIDE {
            // The largest size in the cell keeps the estimate low.
            let sides = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
            let volume_at = |side| model.sizing.max_volume_at(middle + side * half, f64::INFINITY);
            let max_volume = sides.clone().map(volume_at).fold(volume_at(DVec3::ZERO), f64::max);
            let largest = sides.map(|side| model.sizing.at(middle + side * half)).fold(size, f64::max);
            sum += 8.0 * half.element_product() * tets_per_volume(largest, max_volume);
        }
        visited += 1;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{ErrorKind, Length, Options, Zone};
    use crate::kernel::Units;
    use crate::pipeline::model::Frame;
    use crate::testing::shapes;

    fn for_cube<T>(options: Options, work: impl FnOnce(&Model) -> T) -> T {
        let plc = shapes::cube().plc();
        work(&Model::new(&plc, Frame::new(&plc, Units::SAME, &options)).unwrap())
    }

    #[test]
    fn size_bounds_raise_the_default_budget_but_not_the_part_for_shape() {
        let budget = |options| for_cube(options, Budget::of).unwrap();
        let sized = || Options { max_edge: Some(Length::Percent(10.0)), ..Options::default() };
        assert_eq!(budget(Options::default()), Budget { tets: 2_000_000, for_shape: 2_000_000 });
        assert_eq!(budget(sized()), Budget { tets: 50_000_000, for_shape: 2_000_000 });
        assert_eq!(budget(Options { max_tets: Some(9000), ..sized() }), Budget { tets: 9000, for_shape: 9000 });
        assert_eq!(
            for_cube(Options { max_tets: Some(100), ..sized() }, Budget::of).unwrap_err().kind(),
            ErrorKind::Limit
        );
    }

    #[test]
    fn a_zone_over_the_whole_solid_needs_what_the_same_bound_everywhere_does() {
        let size = Length::Percent(5.0);
        let everywhere = for_cube(Options { max_edge: Some(size), ..Options::default() }, tets_for_sizes);
        let zone = Zone::Sphere { centre: [0.0; 3], radius: 10.0 };
        let zoned = for_cube(Options { local_sizes: vec![(zone, size)], ..Options::default() }, tets_for_sizes);
        assert!((everywhere - 20.0 / (0.05 * 3_f64.sqrt()).powi(3)).abs() < 1e-6);
        assert!((zoned / everywhere - 1.0).abs() < 1e-9);
    }
}
