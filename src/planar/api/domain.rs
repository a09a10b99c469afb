//! What the caller wants meshed.
//!
//! A domain may be untidy: vertices may repeat and segments may cross. [`Domain::check`] refuses only what has no
//! meaning, and the first stage resolves the rest.

use crate::api::{Error, Result};
use glam::DVec2;
use rustc_hash::FxHashMap;

/// Beyond this size, or its inverse, fourth powers of lengths leave the range of f64.
pub(crate) const LARGEST_COORDINATE: f64 = 1e50;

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
    /// The files that it was read from.
    pub(crate) files: Vec<std::path::PathBuf>,
    /// What the reader left out.
    pub(crate) warnings: Vec<String>,
    /// The vertices that polygons and lines have added, by the bits of their coordinates. Lines that meet share them.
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
    /// A range of [`Domain::segments`]. Those of later polygons come later.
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
            let closed: Vec<[f64; 2]> = ring.iter().chain(ring.first()).copied().collect();
            self.add_line(&closed);
        }
        self.polygons.push(Polygon { name: name.into(), segments: first..self.segments.len() });
    }

    /// Adds a chain of segments, which gets the next free marker, or one point.
    pub fn add_line(&mut self, points: &[[f64; 2]]) {
        self.segment_markers.resize(self.segments.len(), 0);
        let marker = self.next_marker();
        let chain: Vec<u32> = points.iter().map(|&point| self.shared_vertex(point)).collect();
        for pair in chain.windows(2).filter(|pair| pair[0] != pair[1]) {
            self.segments.push([pair[0], pair[1]]);
            self.segment_markers.push(marker);
        }
    }

    /// A positive marker above all that are taken.
    fn next_marker(&self) -> i32 {
        // After the first line the last marker is the highest, which saves a search for each line.
        let is_first_line = self.shared.is_empty();
        let highest = if is_first_line { self.segment_markers.iter().max() } else { self.segment_markers.last() };
        highest.map_or(1, |&marker| marker.max(0).saturating_add(1))
    }

    /// The vertex that an earlier line has at `point`, or else a new one.
    fn shared_vertex(&mut self, point: [f64; 2]) -> u32 {
        // Adding zero turns −0 into 0, so that equal numbers have equal bits.
        let key = point.map(|value| (value + 0.0).to_bits());
        *self.shared.entry(key).or_insert_with(|| {
            self.vertices.push(point);
            self.vertices.len() as u32 - 1
        })
    }

    /// Fails unless every number is in range and every index refers to something.
    pub(crate) fn check(&self) -> Result<()> {
        check_coordinates("vertex", self.vertices.iter().copied())?;
        check_coordinates("hole", self.holes.iter().copied())?;
        check_coordinates("region", self.regions.iter().map(|region| region.point))?;
        self.check_indices()?;
        self.regions.iter().try_for_each(check_area_bound)
    }

    fn check_indices(&self) -> Result<()> {
        let count = self.vertices.len();
        if count < 3 {
            return Err(Error::input(format!("a domain needs at least 3 vertices, and this has {count}")));
        }
        for (index, ends) in self.segments.iter().enumerate() {
            if let Some(end) = ends.iter().find(|&&end| end as usize >= count) {
                let message = format!("segment {index} ends at vertex {end}, but there are {count} vertices");
                return Err(Error::input(message));
            }
        }
        if self.vertex_markers.len() > count || self.segment_markers.len() > self.segments.len() {
            return Err(Error::input("there are more markers than vertices or segments"));
        }
        Ok(())
    }
}

fn check_coordinates(kind: &str, points: impl Iterator<Item = [f64; 2]>) -> Result<()> {
    for (index, [x, y]) in points.enumerate() {
        // A NaN fails this too.
        let is_in_range = x.abs() <= LARGEST_COORDINATE && y.abs() <= LARGEST_COORDINATE;
        if !is_in_range {
            let rule = format!("coordinates must be finite and at most {LARGEST_COORDINATE:e} in size");
            return Err(Error::input(format!("{kind} {index} is at ({x:?}, {y:?}), but {rule}")));
        }
    }
    Ok(())
}

fn check_area_bound(region: &Region) -> Result<()> {
    if region.max_area.is_none_or(|area| area > 0.0) {
        return Ok(());
    }
    let message = format!("the area bound of region {:?} must be above zero", region.name);
    Err(Error::input(message).at(DVec2::from(region.point).extend(0.0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::rectangle;

    #[test]
    fn a_ring_is_closed_once_whether_or_not_it_came_closed() {
        let ring = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]];
        for points in [&ring[..3], &ring[..]] {
            let mut domain = Domain::default();
            domain.add_polygon("a", &[points]);
            assert_eq!(domain.segments, [[0, 1], [1, 2], [2, 0]]);
            assert_eq!(domain.polygons[0].segments, 0..3);
        }
    }

    #[test]
    fn lines_share_their_vertices_and_take_the_next_markers() {
        let mut domain = rectangle(1.0, 1.0);
        domain.segment_markers = vec![7, -2];
        domain.add_line(&[[0.0, 2.0], [1.0, 2.0]]);
        domain.add_line(&[[-0.0, 2.0], [0.0, 3.0]]);
        assert_eq!(domain.segments[4..], [[4, 5], [4, 6]]);
        assert_eq!(domain.segment_markers, [7, -2, 0, 0, 8, 9]);
    }

    #[test]
    fn what_has_no_meaning_is_refused_by_name() {
        let complaint = |change: fn(&mut Domain)| {
            let mut domain = rectangle(1.0, 1.0);
            change(&mut domain);
            domain.check().map_or_else(|error| error.to_string(), |()| String::new())
        };
        assert_eq!(complaint(|domain| domain.vertices[2] = [1e50, -1e50]), "");
        assert!(complaint(|domain| domain.vertices[2][1] = 1.1e50).starts_with("vertex 2 is at"));
        assert!(complaint(|domain| domain.holes.push([f64::NAN, 0.0])).starts_with("hole 0 is at"));
        assert!(complaint(|domain| domain.vertices.truncate(2)).contains("at least 3 vertices"));
        assert!(complaint(|domain| domain.segments[1][1] = 4).starts_with("segment 1 ends at vertex 4"));
        assert!(complaint(|domain| domain.vertex_markers = vec![0; 5]).contains("more markers"));
        let no_area: fn(&mut Domain) =
            |domain| domain.regions.push(Region { max_area: Some(0.0), ..Region::new([0.5, 0.5], "a") });
        assert!(complaint(no_area).contains("must be above zero"));
    }
}
