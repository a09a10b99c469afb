//! Triangulates polygons: the faces of a file, and the holes in a surface.

use super::cut::{Rational, Subdivision};
use super::soup::{Positions, power_of_two_below};
use crate::kernel::Vertex;
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::{area, normal};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// Longer outlines are halved before the search for the least area, which takes cubic time.
const LONGEST_SEARCHED: usize = 100;
/// Longer outlines are halved before anything else, to bound the time that a tangled one can take.
const LONGEST_PROJECTED: usize = 100_000;
/// A triangulation found in projection is kept if it has at most this many times the area of a flat one.
const MOST_WARP: f64 = 1.05;

/// Triangles whose joint boundary is the outline, as indices into it. It may be non-convex, warped or tangled.
pub(crate) fn triangulate_polygon(outline: &[DVec3]) -> Vec<[u32; 3]> {
    let unit = power_of_two_below(outline.iter().fold(0.0, |most, point| point.abs().max_element().max(most)));
    let points: Vec<_> = outline.iter().map(|&point| point / unit).collect();
    if let [a, b, c, d] = points[..] {
        // Other programs split a warped quadrilateral from its first corner, and the choice changes the solid.
        let (first, second) = (normal([a, b, c]), normal([a, c, d]));
        if first.dot(second) > 1e-5 * (first + second).length_squared() {
            return vec![[0, 1, 2], [0, 2, 3]];
        }
    }
    let (mut triangles, mut pending) = (Vec::new(), vec![(0..points.len() as u32).collect::<Vec<_>>()]);
    while let Some(mut ring) = pending.pop() {
        let own: Vec<_> = ring.iter().map(|&index| points[index as usize]).collect();
        let flat = (4..=LONGEST_PROJECTED).contains(&own.len()).then(|| fill_projection(&own)).flatten();
        if let Some(found) = flat.or_else(|| (own.len() <= LONGEST_SEARCHED).then(|| least_area(&own))) {
            triangles.extend(found.iter().map(|corners| corners.map(|corner| ring[corner as usize])));
            continue;
        }
        let (start, length) = waist(&own);
        ring.rotate_left(start);
        pending.push([&ring[length..], &ring[..1]].concat());
        pending.push(ring[..=length].to_vec());
    }
    triangles
}

/// The triangles of a flat facet: what `segments` enclose, less the parts with one of `holes` in them.
///
/// `None` if the points are on a line, or the segments cross.
pub(crate) fn triangulate_facet(points: &[DVec3], segments: &[[u32; 2]], holes: &[DVec3]) -> Option<Vec<[u32; 3]>> {
    let unit = power_of_two_below(points.iter().fold(0.0, |most, point| point.abs().max_element().max(most)));
    let offsets = || points.iter().map(|&point| point / unit - points[0] / unit);
    let longest = |a: &DVec3, b: &DVec3| a.length_squared().total_cmp(&b.length_squared());
    let along = offsets().max_by(longest)?;
    let facing = offsets().map(|offset| offset.cross(along)).max_by(longest)?;
    let projection = Projection::new(points, facing.abs().max_position())?;
    let mut subdivision = projection.triangulate(segments)?;
    let holes: Vec<_> = holes.iter().map(|&hole| Rational::from(hole)).collect();
    let is_out = |corners| projection.is_outer(corners) || holes.iter().any(|hole| subdivision.holds(corners, hole));
    let seeds: Vec<_> = subdivision.triangles().filter(|&(_, corners)| is_out(corners)).collect();
    seeds.into_iter().for_each(|(seed, _)| subdivision.flood_outside(seed));
    let kept = subdivision.triangles().filter(|&(triangle, _)| !subdivision.marks(triangle).is_outside);
    Some(kept.map(|(_, corners)| projection.restore(corners)).collect())
}

/// The constrained Delaunay triangulation of distinct points and three more around them, which are numbered last.
/// It is counter-clockwise from the tip of `axis`. `None` if two points look the same from there, or segments cross.
pub(super) fn triangulate_around(points: &[DVec3], axis: usize, segments: &[[Vertex; 2]]) -> Option<Vec<[Vertex; 3]>> {
    let segments: Vec<_> = segments.iter().map(|ends| ends.map(|end| end.0)).collect();
    let projection = Projection::new(points, axis).filter(|projection| projection.given.len() == points.len())?;
    Some(projection.triangulate(&segments)?.triangles().map(|(_, corners)| corners).collect())
}

/// Points seen along an axis, followed by the corners of a triangle around them.
struct Projection {
    points: Vec<Rational>,
    axis: usize,
    /// For each given point, its index among the distinct ones, and the reverse.
    distinct: Vec<u32>,
    given: Vec<u32>,
}

impl Projection {
    /// `None` if two different points look the same, or there is no room around them.
    fn new(points: &[DVec3], axis: usize) -> Option<Self> {
        let (mut positions, mut distinct, mut given) = (Positions::default(), Vec::new(), Vec::<u32>::new());
        for (&point, index) in points.iter().zip(0..) {
            let seen = positions.get_or_insert(point * (DVec3::ONE - DVec3::AXES[axis]), Vertex::new(given.len())).0;
            if seen as usize == given.len() {
                given.push(index);
            }
            distinct.push((points[given[seen as usize] as usize] == point).then_some(seen)?);
        }
        let Bounds { low, high } = Bounds::of(points.iter().copied());
        let reach = 8.0 * low.abs().max(high.abs()).max_element() + f64::MIN_POSITIVE;
        let (x, y) = (DVec3::AXES[(axis + 1) % 3] * reach, DVec3::AXES[(axis + 2) % 3] * reach);
        let all = given.iter().map(|&index| points[index as usize]).chain([x, y, -x - y]);
        reach.is_finite().then_some(Self { points: all.map(Rational::from).collect(), axis, distinct, given })
    }

    fn triangulate(&self, segments: &[[u32; 2]]) -> Option<Subdivision<'_>> {
        let segments: Vec<_> =
            segments.iter().map(|ends| ends.map(|end| Vertex(self.distinct[end as usize]))).collect();
        Subdivision::new(
            &self.points,
            self.axis,
            [0, 1, 2].map(|corner| Vertex::new(self.given.len() + corner)),
            &segments,
        )
    }

    fn is_outer(&self, corners: [Vertex; 3]) -> bool {
        corners.iter().any(|&corner| corner.index() >= self.given.len())
    }

    fn restore(&self, corners: [Vertex; 3]) -> [u32; 3] {
        corners.map(|corner| self.given[corner])
    }
}

/// The constrained Delaunay triangulation of a nearly flat outline that does not cross itself.
fn fill_projection(outline: &[DVec3]) -> Option<Vec<[u32; 3]>> {
    let facing: DVec3 = outline.windows(2).map(|edge| normal([outline[0], edge[0], edge[1]])).sum();
    let axis = facing.abs().max_position();
    let projection = Projection::new(outline, axis)?;
    let is_mirrored = facing[axis] < 0.0;
    let count = outline.len() as u32;
    let edges: Vec<_> =
        (0..count).map(|i| if is_mirrored { [(i + 1) % count, i] } else { [i, (i + 1) % count] }).collect();
    let mut subdivision = projection.triangulate(&edges)?;

    // An edge that is run both ways is a bridge to a hole, and bounds nothing.
    let edges =
        edges.iter().map(|ends| ends.map(|end| Vertex(projection.distinct[end as usize]))).filter(|[a, b]| a != b);
    let all: FxHashSet<_> = edges.clone().collect();
    for [a, b] in edges.clone().filter(|&[a, b]| !all.contains(&[b, a])) {
        subdivision.flood_inside(subdivision.left_of([a, b])?);
        subdivision.flood_outside(subdivision.left_of([b, a])?);
    }
    let inside: Vec<_> =
        subdivision.triangles().filter(|&(triangle, _)| subdivision.marks(triangle).is_inside).collect();
    let leaks = |&(triangle, corners)| subdivision.marks(triangle).is_outside || projection.is_outer(corners);
    if all.len() != edges.count() || inside.iter().any(leaks) {
        return None;
    }
    let kept = inside.iter().map(|&(_, corners)| projection.restore(corners));
    let triangles: Vec<_> = kept.map(|[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] }).collect();
    let total: f64 = triangles.iter().map(|corners| area(corners.map(|corner| outline[corner as usize]))).sum();
    (!triangles.is_empty() && total <= MOST_WARP * facing.length() / 2.0).then_some(triangles)
}

/// The triangulation with the least area, and of those the one with the shortest edges.
fn least_area(outline: &[DVec3]) -> Vec<[u32; 3]> {
    let count = outline.len();
    let mut best = vec![(0.0, 0); count * count];
    for (first, last) in (2..count).flat_map(|span| (span..count).map(move |last| (last - span, last))) {
        let cost = |middle: usize| {
            let own = area([first, middle, last].map(|corner| outline[corner]));
            (own + best[first * count + middle].0 + best[middle * count + last].0, middle)
        };
        let (cost, middle) = (first + 1..last).map(cost).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        best[first * count + last] = (cost + 1e-6 * outline[first].distance_squared(outline[last]), middle);
    }
    let (mut triangles, mut pending) = (Vec::new(), vec![(0, count.saturating_sub(1))]);
    while let Some((first, last)) = pending.pop() {
        if last > first + 1 {
            let middle = best[first * count + last].1;
            triangles.push([first, middle, last].map(|corner| corner as u32));
            pending.extend([(first, middle), (middle, last)]);
        }
    }
    triangles
}

/// A short chord that leaves at least a quarter of the outline on each side: its start, and how many edges it spans.
fn waist(outline: &[DVec3]) -> (usize, usize) {
    let count = outline.len();
    let starts = (0..count).step_by(1 + count / 100);
    let chords = starts.flat_map(|start| (count / 4..=count / 2).map(move |length| (start, length)));
    let size = |&(start, length): &(usize, usize)| outline[start].distance_squared(outline[(start + length) % count]);
    chords.min_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or((0, count / 2))
}
