//! The size field: the longest edge that is allowed at each place.
//!
//! It is the least of the global bound, the user's function, and a bound for each zone. A zone's bound is its size
//! inside it, and grows with the distance outside, so that small elements give way to large ones gradually:
//!
//! ```text
//!   size
//!    |------.                     .------   max_edge
//!    |       \                   /
//!    |        \                 /           the slope is the gradation
//!    |         '---------------'            the zone's size
//!    +---------|---- zone -----|--------
//! ```
//!
//! An edge is measured against the field at its midpoint. The bound on volume is the same everywhere.

mod shape;
#[cfg(test)]
mod tests;

use crate::api::{Error, Length, Options, Result, Zone, composed};
use crate::kernel::Units;
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::squared_lengths;
use glam::DVec3;
use shape::Shape;

/// A tetrahedron counts as this much larger than it is, which keeps the bounds true however the reader of the mesh
/// rounds.
const MARGIN: f64 = 1.0 + 1e-9;
/// A volume under this share of its bound is well within it, and is not worth a square root.
const NEARLY_FULL: f64 = 0.9;

/// The bounds on size that the options ask for, in the mesher's units.
pub(crate) struct Sizing<'a> {
    options: &'a Options,
    units: Units,
    /// Infinite if there is no such bound.
    pub max_edge: f64,
    /// Infinite if there is no such bound.
    pub max_volume: f64,
    zones: Vec<SizeZone>,
}

struct SizeZone {
    shape: Shape,
    size: f64,
}

impl<'a> Sizing<'a> {
    /// `diagonal` is in model units. `patch` gives the scaled triangles of the patch of a name, if there is one.
    pub fn new(
        options: &'a Options,
        diagonal: f64,
        units: Units,
        patch: impl Fn(&str) -> Option<Vec<[DVec3; 3]>>,
    ) -> Result<Self> {
        let scaled =
            |length: Length, name| positive(length.resolve(diagonal), name).map(|length| units.to_mesher(length));
        positive(options.gradation, "--gradation")?;
        let max_edge = match options.max_edge {
            Some(edge) => scaled(edge, "--max-edge")?,
            None => f64::INFINITY,
        };
        let max_volume = units.volume_to_mesher(positive(options.max_volume.unwrap_or(f64::INFINITY), "--max-volume")?);
        let mut zones = Vec::new();
        for (zone, size) in &options.local_sizes {
            zones.push(SizeZone { shape: shape_of(zone, units, &patch)?, size: scaled(*size, "a local size")? });
        }
        Ok(Self { options, units, max_edge, max_volume, zones })
    }

    /// Whether the bound on edges differs from place to place.
    #[inline]
    pub fn varies(&self) -> bool {
        !self.zones.is_empty() || self.options.size_function.is_some()
    }

    /// Whether there is any bound at all.
    #[inline]
    pub fn is_bounded(&self) -> bool {
        self.varies() || self.max_edge.is_finite() || self.max_volume.is_finite()
    }

    /// The longest that an edge with its midpoint here may be.
    #[inline]
    pub fn at(&self, point: DVec3) -> f64 {
        let mut least = self.max_edge;
        if let Some(function) = &self.options.size_function {
            let wish = self.units.to_mesher(function.call(self.units.to_model(point).to_array()));
            // `min` passes over a NaN, so the function may return one where it has no wish.
            least = least.min(wish).max(0.0);
        }
        let gradation = self.options.gradation;
        for SizeZone { shape, size } in &self.zones {
            if *size < least {
                // From farther than this, the zone cannot lower the bound.
                let reach = (least - size) / gradation;
                least = least.min(size + gradation * shape.distance(point, reach));
            }
        }
        least
    }

    /// The square of an edge's length over the bound at its midpoint. Above 1 the edge is too long.
    #[inline]
    pub fn edge_excess(&self, a: DVec3, b: DVec3) -> f64 {
        let bound = if self.varies() { self.at((a + b) * 0.5) } else { self.max_edge };
        a.distance_squared(b) / (bound * bound)
    }

    /// How far a positive tetrahedron is over its bounds. At most 1 if it is within them.
    ///
    /// It is the greatest [`Self::edge_excess`], or the square root of the volume over its bound, if that is more.
    #[inline]
    pub fn excess(&self, [a, b, c, d]: [DVec3; 4]) -> f64 {
        let by_edges = if self.varies() {
            let edges = [(a, b), (a, c), (a, d), (b, c), (b, d), (c, d)];
            edges.into_iter().fold(0.0, |most, (from, to)| greater(self.edge_excess(from, to), most))
        } else {
            squared_lengths([a, b, c, d]).into_iter().fold(0.0, greater) / (self.max_edge * self.max_edge)
        };
        let fullness = (b - a).cross(c - a).dot(d - a) / (6.0 * self.max_volume);
        let worst = if fullness > NEARLY_FULL { greater(by_edges, fullness.sqrt()) } else { by_edges };
        worst * MARGIN
    }
}

/// One instruction, where `f64::max` takes several for the sake of NaN.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

fn positive(value: f64, name: &str) -> Result<f64> {
    if value > 0.0 { Ok(value) } else { Err(Error::usage(format!("{name} must be above zero, and is {value}"))) }
}

/// Checks a zone, and scales it.
fn shape_of(zone: &Zone, units: Units, patch: impl Fn(&str) -> Option<Vec<[DVec3; 3]>>) -> Result<Shape> {
    let scaled = |point: [f64; 3]| match DVec3::from(point) {
        point if point.is_finite() => Ok(units.to_mesher(point)),
        _ => Err(Error::usage("the coordinates of a size zone must be finite")),
    };
    Ok(match zone {
        Zone::Sphere { centre, radius } => Shape::Ball {
            centre: scaled(*centre)?,
            radius: units.to_mesher(positive(*radius, "a size sphere's radius")?),
        },
        Zone::Box { low, high } => Shape::Box(Bounds::of([scaled(*low)?, scaled(*high)?])),
        Zone::Patch(name) => match patch(&composed(name)) {
            None => return Err(Error::usage(format!("there is no patch named {name:?}"))),
            Some(triangles) if triangles.is_empty() => {
                return Err(Error::usage(format!("nothing is left of {name:?}: it is too narrow, or is covered")));
            }
            Some(triangles) => Shape::patch(triangles),
        },
    })
}
