//! What the caller wants meshed.

use crate::api::{Error, Result};
use glam::DVec2;
use rustc_hash::FxHashMap;

/// Beyond this size, or its inverse, fourth powers of lengths leave the range of f64.
pub(crate) const LARGEST: f64 = 1e50;

/// A planar straight-line graph. Start from [`Domain::new`], [`Domain::read`] or `Domain::default()`.
///
/// What is meshed is the inside of the polygons if there are any, else all that the segments enclose, less the holes.
/// Polygons and lines refer to `vertices` and `segments` by index, so once there are any, only add to those two.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Domain {
    /// The points that the mesh must have.
    pub vertices: Vec<[f64; 2]>,
    /// The edges that the mesh must have, as indices from 0.
    pub segments: Vec<[u32; 2]>,
    /// A marker for each vertex. Those that are missing are 0.
    pub vertex_markers: Vec<i32>,
    /// A marker for each segment, which names its patch. Those that are missing are 0.
    pub segment_markers: Vec<i32>,
    /// A point in each hole.
    pub holes: Vec<[f64; 2]>,
    /// Names and area bounds for the parts of the domain.
    pub regions: Vec<Region>,
    pub(crate) polygons: Vec<Polygon>,
    pub(crate) files: Vec<std::path::PathBuf>,
    /// What the reader left out.
    pub(crate) warnings: Vec<String>,
    /// The vertices that polygons and lines have added, so that those which meet share them.
    pub(crate) shared: FxHashMap<[u64; 2], u32>,
}

/// The part of a domain that can be reached from a point without crossing a segment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// A point in it.
    pub point: [f64; 2],
    /// Its name. Parts of the same name are one region of the mesh.
    pub name: String,
    /// A hard upper bound on the area of its triangles.
    pub max_area: Option<f64>,
}

impl Region {
    /// A region without a bound on area.
    pub fn new(point: [f64; 2], name: impl Into<String>) -> Self {
        Self { point, name: name.into(), max_area: None }
    }
}

/// The points from which a ray crosses these segments an odd number of times.
#[derive(Clone, Debug)]
pub(crate) struct Polygon {
    pub name: String,
    pub segments: std::ops::Range<usize>,
}

impl Domain {
    /// A domain of vertices and segments. Without segments it is the convex hull of the vertices.
    pub fn new(vertices: Vec<[f64; 2]>, segments: Vec<[u32; 2]>) -> Self {
        Self { vertices, segments, ..Self::default() }
    }

    /// Adds a polygon as the region `name`: its outline, then its holes, each in either direction, closed or not.
    /// Where polygons overlap, the later one wins. Each ring gets the next free marker.
    pub fn add_polygon(&mut self, name: impl Into<String>, rings: &[impl AsRef<[[f64; 2]]>]) {
        let first = self.segments.len();
        for ring in rings.iter().map(AsRef::as_ref) {
            self.add_line(&[ring, &ring[..ring.len().min(1)]].concat());
        }
        self.polygons.push(Polygon { name: name.into(), segments: first..self.segments.len() });
    }

    /// Adds a chain of segments, which gets the next free marker, or one point.
    pub fn add_line(&mut self, points: &[[f64; 2]]) {
        self.segment_markers.resize(self.segments.len(), 0);
        // After the first line, the last marker is the highest.
        let taken =
            if self.shared.is_empty() { self.segment_markers.iter().max() } else { self.segment_markers.last() };
        let marker = taken.map_or(1, |marker| marker.max(&0).saturating_add(1));
        let mut previous = None;
        for &point in points {
            let vertex = *self.shared.entry(point.map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
                self.vertices.push(point);
                self.vertices.len() as u32 - 1
            });
            if let Some(previous) = previous.replace(vertex).filter(|&previous| previous != vertex) {
                self.segments.push([previous, vertex]);
                self.segment_markers.push(marker);
            }
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let seeds: Vec<_> = self.regions.iter().map(|region| region.point).collect();
        for (kind, points) in [("vertex", &self.vertices), ("hole", &self.holes), ("region", &seeds)] {
            if let Some(index) = points.iter().position(|point| !point.iter().all(|value| value.abs() <= LARGEST)) {
                let [x, y] = points[index];
                return Err(Error::input(format!(
                    "{kind} {index} is at ({x:?}, {y:?}), but coordinates must be finite and at most {LARGEST:e} in size"
                )));
            }
        }
        let count = self.vertices.len();
        if count < 3 {
            return Err(Error::input(format!("a domain needs at least 3 vertices, and this has {count}")));
        }
        for (index, ends) in self.segments.iter().enumerate() {
            if let Some(end) = ends.iter().find(|&&end| end as usize >= count) {
                return Err(Error::input(format!(
                    "segment {index} ends at vertex {end}, but there are {count} vertices"
                )));
            }
        }
        if self.vertex_markers.len() > count || self.segment_markers.len() > self.segments.len() {
            return Err(Error::input("there are more markers than vertices or segments"));
        }
        match self.regions.iter().find(|region| region.max_area.is_some_and(|area| area.is_nan() || area <= 0.0)) {
            Some(region) => Err(Error::input(format!("the area bound of region {:?} must be above zero", region.name))
                .at(DVec2::from(region.point).extend(0.0))),
            None => Ok(()),
        }
    }
}
