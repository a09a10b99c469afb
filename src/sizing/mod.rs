//! The size field: the longest edge that is allowed at each place.
//!
//! It is the least of the global bound, the user's function, a background mesh, and a bound for each zone. A zone's
//! bound is its size inside it, and grows with the distance outside, so that small elements give way to large ones
//! gradually:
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
//! An edge is measured against the field at its midpoint. The bound on volume is the same everywhere, unless the input gives
//! a region a lower one.

mod background;
mod shape;
#[cfg(test)]
mod tests;

use crate::api::{Error, Length, Options, Result, Zone, composed};
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::{centroid, squared_lengths};
use crate::kernel::{Powers, Units};
use background::Background;
use glam::DVec3;
use shape::{Shape, Triangles};

/// A tetrahedron counts as this much larger than it is, which keeps the bounds true however the reader of the mesh
/// rounds.
const MARGIN: f64 = 1.0 + 1e-9;
/// A volume under this share of its bound is well within it, and is not worth a square root.
const NEARLY_FULL: f64 = 0.9;
/// An edge that has to stay is not split below this length beforehand, which leaves its points some digits to differ in.
const SHORTEST_FIXED_EDGE: f64 = 1e-9;
/// It is split until its square is at most this share of its bound's. Less leaves the tetrahedra on it more room, and
/// costs points.
const FIXED_EDGE_EXCESS: f64 = 0.5;
/// That of a regular tetrahedron.
const CUBED_EDGE_PER_VOLUME: f64 = 6.0 * std::f64::consts::SQRT_2;

/// The bounds on size that the options ask for, in the mesher's units.
pub(crate) struct Sizing<'a> {
    options: &'a Options,
    units: Units,
    /// Infinite if there is no such bound.
    pub max_edge: f64,
    /// Infinite if there is no such bound.
    pub max_volume: f64,
    zones: Vec<SizeZone>,
    background: Option<Background<'a>>,
    /// The regions that have a bound on volume of their own.
    region_volumes: Vec<(Triangles, f64)>,
}

/// What a name is of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Patch,
    Region,
}

struct SizeZone {
    shape: Shape,
    size: f64,
}

impl<'a> Sizing<'a> {
    /// `diagonal` is in model units. `part` gives the scaled triangles of a patch, or around a region, if there is one
    /// of that name.
    pub fn new(
        options: &'a Options,
        diagonal: f64,
        units: Units,
        part: impl Fn(Part, &str) -> Option<Vec<[DVec3; 3]>>,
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
            zones.push(SizeZone { shape: shape_of(zone, units, &part)?, size: scaled(*size, "a local size")? });
        }
        let background = options.size_field.as_ref().map(|field| Background::new(field, units, options.gradation));
        Ok(Self { options, units, max_edge, max_volume, zones, background, region_volumes: Vec::new() })
    }

    /// Adds a bound, in model units, on the volume of the tetrahedra that some scaled triangles enclose.
    pub fn bound_region(&mut self, triangles: Vec<[DVec3; 3]>, max_volume: f64) {
        self.region_volumes.push((Triangles::new(triangles), self.units.volume_to_mesher(max_volume)));
    }

    /// Whether a bound differs from place to place.
    #[inline]
    pub fn varies(&self) -> bool {
        let has_local_lengths = !self.zones.is_empty() || self.background.is_some();
        has_local_lengths || self.options.size_function.is_some() || !self.region_volumes.is_empty()
    }

    /// Whether there is any bound at all.
    #[inline]
    pub fn is_bounded(&self) -> bool {
        self.varies() || self.max_edge.is_finite() || self.max_volume.is_finite()
    }

    /// Whether an option gives a size to every place, and not just to some.
    pub fn is_set_everywhere(&self) -> bool {
        self.max_edge.is_finite() || self.max_volume.is_finite() || self.background.is_some()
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
        if let Some(background) = &self.background {
            least = least.min(background.at(point));
        }
        self.least_with_zones(point, least)
    }

    #[inline]
    fn least_with_zones(&self, point: DVec3, mut least: f64) -> f64 {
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

    /// The bound on the volume of a tetrahedron with its centroid here, or else some bound that is no less than `volume`.
    pub fn max_volume_at(&self, point: DVec3, volume: f64) -> f64 {
        let binding = self.region_volumes.iter().filter(|(region, bound)| *bound < volume && region.enclose(point));
        binding.fold(self.max_volume, |least, &(_, bound)| least.min(bound))
    }

    /// The square of an edge's length over the bound at its midpoint. Above 1 the edge is too long.
    #[inline]
    pub fn edge_excess(&self, a: DVec3, b: DVec3) -> f64 {
        let bound = if self.varies() { self.at((a + b) * 0.5) } else { self.max_edge };
        a.distance_squared(b) / (bound * bound)
    }

    /// Whether an edge would put each tetrahedron that has it over its bounds.
    pub fn is_too_long(&self, a: DVec3, b: DVec3) -> bool {
        self.edge_excess(a, b) * MARGIN > 1.0
    }

    /// Whether an edge that cannot be split later is too long to leave the tetrahedra on it room within both bounds.
    pub fn leaves_no_room(&self, a: DVec3, b: DVec3) -> bool {
        let length = a.distance(b);
        let volume = length.cubed() / 6.0;
        length > SHORTEST_FIXED_EDGE
            && (self.edge_excess(a, b) > FIXED_EDGE_EXCESS || volume > self.max_volume_at(a.midpoint(b), volume))
    }

    /// The length that edges here are meant to have. It is infinite where no option speaks: a zone alone bounds the
    /// sizes around it, but does not ask for them.
    pub fn target_at(&self, point: DVec3) -> f64 {
        let function = self.options.size_function.as_ref();
        let is_asked_for = self.is_set_everywhere()
            || function.is_some_and(|function| function.call(self.units.to_model(point).into()).is_finite())
            || self.zones.iter().any(|zone| zone.shape.contains(point));
        let regular_edge = libm::cbrt(CUBED_EDGE_PER_VOLUME * self.max_volume);
        if is_asked_for { self.at(point).min(regular_edge) } else { f64::INFINITY }
    }

    /// How far a positive tetrahedron is over its bounds. At most 1 if it is within them.
    ///
    /// Over 1, it is the greatest [`Self::edge_excess`], or the square root of the volume over its bound, if that is more.
    #[inline]
    pub fn excess(&self, [a, b, c, d]: [DVec3; 4]) -> f64 {
        let longest = squared_lengths([a, b, c, d]).into_iter().fold(0.0, greater);
        let by_edges = if self.varies() && self.may_bind_locally(a, longest) {
            let edges = [(a, b), (a, c), (a, d), (b, c), (b, d), (c, d)];
            edges.into_iter().fold(0.0, |most, (from, to)| greater(self.edge_excess(from, to), most))
        } else {
            longest / (self.max_edge * self.max_edge)
        };
        let six_volumes = (b - a).cross(c - a).dot(d - a);
        let max_volume = match self.region_volumes.is_empty() {
            true => self.max_volume,
            false => self.max_volume_at(centroid([a, b, c, d]), six_volumes / (6.0 * NEARLY_FULL)),
        };
        let fullness = six_volumes / (6.0 * max_volume);
        let worst = if fullness > NEARLY_FULL { greater(by_edges, fullness.sqrt()) } else { by_edges };
        worst * MARGIN
    }

    /// Whether a local bound may be under an edge of a tetrahedron, given a corner and the square of its longest edge.
    ///
    /// The bound of a zone falls no faster than the gradation, so one look settles that for all but those near it.
    #[inline]
    fn may_bind_locally(&self, corner: DVec3, squared_longest: f64) -> bool {
        if self.background.is_some() || self.options.size_function.is_some() {
            return true;
        }
        let safe = squared_longest.sqrt() * (1.0 + self.options.gradation) * MARGIN;
        self.least_with_zones(corner, safe) < safe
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
fn shape_of(zone: &Zone, units: Units, part: impl Fn(Part, &str) -> Option<Vec<[DVec3; 3]>>) -> Result<Shape> {
    let triangles = |kind, noun, name: &str| match part(kind, &composed(name)) {
        None => Err(Error::usage(format!("there is no {noun} named {name:?}"))),
        Some(found) if found.is_empty() => {
            Err(Error::usage(format!("nothing is left of {name:?}: it is too narrow, or is covered")))
        }
        Some(found) => Ok(Triangles::new(found)),
    };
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
        Zone::Patch(name) => Shape::Patch(triangles(Part::Patch, "patch", name)?),
        Zone::Region(name) => Shape::Region(triangles(Part::Region, "region", name)?),
    })
}
