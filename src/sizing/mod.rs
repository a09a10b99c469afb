//! The size field: the longest edge that is allowed at each place.

use crate::api::{Error, Length, Options, Result, Zone};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry;
use glam::DVec3;

enum Shape {
    Ball(DVec3, f64),
    Box(Bounds),
    Triangles(Vec<[DVec3; 3]>, BoxTree),
}

impl Shape {
    /// The distance from `point`, or `limit` if it is more.
    fn distance(&self, point: DVec3, limit: f64) -> f64 {
        match self {
            Self::Ball(centre, radius) => (point.distance(*centre) - radius).max(0.0),
            Self::Box(bounds) => bounds.distance_squared(point).sqrt(),
            Self::Triangles(triangles, tree) => {
                let distance = |item: u32| geometry::triangle_distance_squared(point, triangles[item as usize]);
                tree.nearest(point, limit * limit, distance).map_or(limit, |(_, squared)| squared.sqrt())
            }
        }
    }
}

/// The bounds on size that the options ask for, in coordinates that are the model's times `scale`.
pub(crate) struct Sizing<'a> {
    options: &'a Options,
    scale: f64,
    pub max_edge: f64,
    pub max_volume: f64,
    zones: Vec<(Shape, f64)>,
}

fn positive(value: f64, name: &str) -> Result<f64> {
    if value > 0.0 { Ok(value) } else { Err(Error::usage(format!("{name} must be above zero, and is {value}"))) }
}

impl<'a> Sizing<'a> {
    /// `diagonal` is in model units. `patch` gives the scaled triangles of the patch of a name, if there is one.
    pub fn new(
        options: &'a Options,
        diagonal: f64,
        scale: f64,
        patch: impl Fn(&str) -> Option<Vec<[DVec3; 3]>>,
    ) -> Result<Self> {
        let length = |length: Length, name| Ok(positive(length.resolve(diagonal), name)? * scale);
        let point = |point: [f64; 3]| match DVec3::from(point) {
            point if point.is_finite() => Ok(point * scale),
            _ => Err(Error::usage("the coordinates of a size zone must be finite")),
        };
        let zone = |(zone, size): &(Zone, Length)| {
            let shape = match zone {
                Zone::Sphere { centre, radius } => {
                    Shape::Ball(point(*centre)?, positive(*radius, "a size sphere's radius")? * scale)
                }
                Zone::Box { low, high } => Shape::Box(Bounds::of([point(*low)?, point(*high)?])),
                Zone::Patch(name) => {
                    let triangles =
                        patch(name).ok_or_else(|| Error::usage(format!("there is no patch named {name:?}")))?;
                    let tree = BoxTree::new(triangles.iter().copied().map(Bounds::of));
                    Shape::Triangles(triangles, tree)
                }
            };
            Ok((shape, length(*size, "a local size")?))
        };
        positive(options.gradation, "--gradation")?;
        Ok(Self {
            options,
            scale,
            max_edge: options.max_edge.map_or(Ok(f64::INFINITY), |edge| length(edge, "--max-edge"))?,
            max_volume: positive(options.max_volume.unwrap_or(f64::INFINITY), "--max-volume")? * scale * scale * scale,
            zones: options.local_sizes.iter().map(zone).collect::<Result<_>>()?,
        })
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
        let gradation = self.options.gradation;
        let given =
            self.options.size_function.as_ref().map(|size| size.call((point / self.scale).to_array()) * self.scale);
        // `min` passes over a NaN, so a callback may return one where it has no wish.
        self.zones.iter().fold(self.max_edge.min(given.unwrap_or(f64::NAN)).max(0.0), |least, (shape, size)| {
            if *size < least {
                least.min(size + gradation * shape.distance(point, (least - size) / gradation))
            } else {
                least
            }
        })
    }

    /// The square of an edge's length over the bound at its midpoint. Above 1 the edge is too long.
    #[inline]
    pub fn edge_excess(&self, a: DVec3, b: DVec3) -> f64 {
        let bound = if self.varies() { self.at((a + b) * 0.5) } else { self.max_edge };
        a.distance_squared(b) / (bound * bound)
    }

    /// How far a tetrahedron is over its bounds, as the square of a ratio of lengths. At most 1 if it is within them.
    #[inline]
    pub fn excess(&self, [a, b, c, d]: [DVec3; 4]) -> f64 {
        let greater = |x: f64, y: f64| if x > y { x } else { y };
        let longest = match self.varies() {
            true => [(a, b), (a, c), (a, d), (b, c), (b, d), (c, d)]
                .into_iter()
                .fold(0.0, |most, (from, to)| greater(self.edge_excess(from, to), most)),
            false => {
                geometry::squared_lengths([a, b, c, d]).into_iter().fold(0.0, greater) / (self.max_edge * self.max_edge)
            }
        };
        let bulk = (b - a).cross(c - a).dot(d - a) / (6.0 * self.max_volume);
        // The margin keeps the bounds true however the reader of the mesh rounds.
        (if bulk > 0.9 { greater(longest, bulk.sqrt()) } else { longest }) * (1.0 + 1e-9)
    }
}
