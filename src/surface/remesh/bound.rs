//! An upper bound on the distance between two surfaces, both ways. It knows nothing of how either was made.
//!
//! The distance to one triangle is a convex function, so over a convex polygon it peaks at a corner. If all corners of
//! a polygon are within the limit of one triangle of the other surface, all its points are. A polygon that fails this
//! is cut in two, just beyond an edge of the triangle under its middle:
//!
//! ```text
//!          .
//!        /   \ :
//!      /   +---:\-------+        The left part is near the triangle, and is done with.
//!    /     |   :  \     |        The right part looks for a triangle of its own.
//!  /       +---:----\---+
//! '------------:------'
//! ```
//!
//! The parts always make up the whole, so how they are cut decides only the time. Each distance is measured to a point
//! that is made from the triangle's corners, so rounding can lower it by a few ulps at most.

use super::indexed::{Foot, Indexed, Segments};
use crate::kernel::Triangle;
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::lane_triangle::LaneTriangle;
use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

/// A polygon that is smaller than this share of the limit, and still in doubt, counts as too far.
const SMALLEST: f64 = 1e-3;
/// A cut must take off at least this share of the limit, so that cutting ends.
const LEAST_CUT: f64 = 0.05;
/// A walk's result stands if it is within this share of the limit. Beyond that, a nearer triangle may save many cuts.
const NEAR_ENOUGH: f64 = 0.95;
/// A triangle that needs more pieces than this, for each of the other surface and besides, counts as too far.
const PIECES_PER_TRIANGLE: usize = 20;
const SPARE_PIECES: usize = 10_000;
/// Neighbouring triangles start their walks where the last one ended, so a task should have many.
const TRIANGLES_PER_TASK: usize = 256;

type Polygon = SmallVec<[DVec3; 8]>;

/// A result, or else the places that are too far, or too near the limit to tell.
pub(super) type Verdict<T> = Result<T, Vec<DVec3>>;

/// Bounds the distance between each class of triangles and its like on the other surface, and between the borders.
pub(super) fn distance(one: &Indexed, other: &Indexed, limit: f64) -> Verdict<f64> {
    let one_way = |from, to| worse(surface_distance(from, to, limit), border_distance(from, to, limit));
    let (there, back) = rayon::join(|| one_way(one, other), || one_way(other, one));
    worse(there, back)
}

fn worse(one: Verdict<f64>, other: Verdict<f64>) -> Verdict<f64> {
    match (one, other) {
        (Ok(one), Ok(other)) => Ok(one.max(other)),
        (Err(places), Ok(_)) | (Ok(_), Err(places)) => Err(places),
        (Err(mut places), Err(more)) => {
            places.extend(more);
            Err(places)
        }
    }
}

fn surface_distance(from: &Indexed, to: &Indexed, limit: f64) -> Verdict<f64> {
    let triangles: Vec<_> = Triangle::range(from.plc.triangles.len()).collect();
    let task = |triangles: &[Triangle]| {
        let mut start = Triangle::NONE;
        let verdicts = triangles.iter().map(|&triangle| {
            let (shape, class) = (from.shape(triangle), from.class(triangle));
            let is_alike = |other| to.class(other) == class;
            if start.is_none() || !is_alike(start) || to.walk(start, shape[0]).distance > limit {
                start = to.nearest(shape[0], limit..limit, is_alike).ok_or_else(|| vec![shape[0]])?.triangle;
            }
            triangle_distance(shape, to, &mut start, limit).map_err(|place| vec![place])
        });
        verdicts.fold(Ok(0.0), worse)
    };
    triangles.par_chunks(TRIANGLES_PER_TASK).map(task).reduce(|| Ok(0.0), worse)
}

/// Bounds the distance from a triangle to the class of `start`, which is left at a triangle near it.
pub(super) fn triangle_distance(
    shape: [DVec3; 3],
    to: &Indexed,
    start: &mut Triangle,
    limit: f64,
) -> Result<f64, DVec3> {
    let class = to.class(*start);
    let mut bound: f64 = 0.0;
    let mut waiting: SmallVec<[_; 8]> = smallvec::smallvec![(Polygon::from_slice(&shape), *start)];
    let mut pieces = 0..PIECES_PER_TRIANGLE * to.plc.triangles.len() + SPARE_PIECES;
    while let Some((polygon, hint)) = waiting.pop() {
        let middle = polygon.iter().sum::<DVec3>() / polygon.len() as f64;
        pieces.next().ok_or(middle)?;
        let mut foot = to.walk(hint, middle);
        if foot.distance > NEAR_ENOUGH * limit {
            foot = to.nearest(middle, limit / 2.0..limit, |other| to.class(other) == class).ok_or(middle)?;
        }
        *start = foot.triangle;
        let under = LaneTriangle::new(to.shape(foot.triangle));
        let farthest = polygon.iter().map(|&corner| under.distance_squared(corner)).fold(0.0, f64::max).sqrt();
        if farthest <= limit {
            bound = bound.max(farthest);
        } else {
            let plane = plane_beyond_edge(&polygon, middle, to, foot, limit);
            let plane = plane.or_else(|| halving_plane(&polygon, middle, limit)).ok_or(middle)?;
            waiting.extend(cut(&polygon, plane).map(|part| (part, foot.triangle)));
        }
    }
    Ok(bound)
}

/// A point of it, and a unit normal.
type Plane = (DVec3, DVec3);

/// The plane beyond an edge of the foot's triangle that cuts most off the polygon, and leaves its middle.
fn plane_beyond_edge(polygon: &Polygon, middle: DVec3, to: &Indexed, foot: Foot, limit: f64) -> Option<Plane> {
    // Half of the sideways room leaves the other half for corners that are higher than the middle.
    let margin = 0.5 * (limit * limit - foot.distance * foot.distance).max(0.0).sqrt();
    let [a, b, c] = to.shape(foot.triangle);
    let (mut best, mut deepest) = (None, LEAST_CUT * limit);
    for (from, end) in [(a, b), (b, c), (c, a)] {
        let outward = (end - from).cross(to.normals[foot.triangle]).normalize_or_zero();
        let origin = from + outward * margin;
        let depth = polygon.iter().map(|&corner| (corner - origin).dot(outward)).fold(0.0, f64::max);
        if depth > deepest && (middle - origin).dot(outward) < -SMALLEST * limit {
            (best, deepest) = (Some((origin, outward)), depth);
        }
    }
    best
}

/// The plane through the middle, across the way to the farthest corner. None if the polygon is too small to cut.
fn halving_plane(polygon: &Polygon, middle: DVec3, limit: f64) -> Option<Plane> {
    let arms = polygon.iter().map(|&corner| corner - middle);
    let longest = arms.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    (longest.length() > SMALLEST * limit).then(|| (middle, longest.normalize()))
}

/// The parts in front of the plane and behind it. Both have the same points where edges cross it.
fn cut(polygon: &Polygon, (origin, normal): Plane) -> [Polygon; 2] {
    let mut parts = [Polygon::new(), Polygon::new()];
    let mut from = polygon[polygon.len() - 1];
    for &to in polygon {
        let [before, after] = [from, to].map(|point| (point - origin).dot(normal));
        if (before < 0.0) != (after < 0.0) {
            let crossing = from + (to - from) * (before / (before - after));
            parts.iter_mut().for_each(|part| part.push(crossing));
        }
        parts[usize::from(after < 0.0)].push(to);
        from = to;
    }
    parts
}

fn border_distance(from: &Indexed, to: &Indexed, limit: f64) -> Verdict<f64> {
    let targets = Segments::new(to.plc, to.borders.iter().map(|border| border.ends));
    let segments = from.borders.par_iter().map(|border| border.ends.map(|end| from.plc.vertices[end]));
    let verdicts = segments.map(|ends| segment_distance(ends, &targets, limit).map_err(|place| vec![place]));
    verdicts.reduce(|| Ok(0.0), worse)
}

/// The same idea in one dimension, where halving is quick enough.
fn segment_distance([from, to]: [DVec3; 2], targets: &Segments, limit: f64) -> Result<f64, DVec3> {
    let middle = from.midpoint(to);
    let [a, b] = targets.nearest(middle, limit).ok_or(middle)?;
    let most = segment_distance_squared(from, a, b).max(segment_distance_squared(to, a, b)).sqrt();
    if most <= limit {
        Ok(most)
    } else if from.distance(to) > SMALLEST * limit {
        Ok(segment_distance([from, middle], targets, limit)?.max(segment_distance([middle, to], targets, limit)?))
    } else {
        Err(middle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::plc;
    use crate::testing::shapes::{Shape, block, cube, twisted_prism};
    use glam::dvec3;

    /// The bound passes just above the true distance, and fails just under it, whichever surface comes first.
    #[track_caller]
    fn assert_distance(one: &Shape, other: &Shape, truth: f64) {
        let (one, other) = (plc(one), plc(other));
        let (one, other) = (Indexed::new(&one), Indexed::new(&other));
        for (from, to) in [(&one, &other), (&other, &one)] {
            let bound = distance(from, to, 1.02 * truth).unwrap();
            assert!((truth * (1.0 - 1e-9)..=1.02 * truth).contains(&bound), "{bound} for {truth}");
            assert!(distance(from, to, 0.999 * truth).is_err());
        }
    }

    #[test]
    fn the_bound_is_near_the_true_distance_and_never_under_it() {
        assert_distance(&cube(), &block(dvec3(1.0, 1.0, 1.01)), 0.01);
        let sagitta = 1.0 - (std::f64::consts::PI / 16.0).cos();
        assert_distance(&twisted_prism(16, 0.0), &twisted_prism(32, 0.0), sagitta);
    }

    #[test]
    fn a_small_void_that_is_lost_is_found() {
        let speck = cube().mapped(|point| point * 1e-3 + dvec3(0.099, 0.3, 0.3)).inside_out();
        assert_distance(&cube(), &cube().with(speck), 0.1);
    }

    #[test]
    fn a_gap_that_no_corner_or_middle_is_over_is_found() {
        let slab = |from: f64, to: f64| block(dvec3(to - from, 1.0, 1e-3)).mapped(|point| point + from * DVec3::X);
        let (whole, mut parted) = (plc(&slab(0.0, 1.0)), plc(&slab(0.0, 0.1).with(slab(0.14, 1.0))));
        parted.sides.fill(whole.sides[0]);
        let (whole, parted) = (Indexed::new(&whole), Indexed::new(&parted));
        let places = surface_distance(&whole, &parted, 0.01).unwrap_err();
        assert!(places.iter().all(|place| (0.1..0.14).contains(&place.x)));
        assert!(distance(&whole, &parted, 0.021).is_ok());
    }

    #[test]
    fn the_border_of_a_named_patch_counts_though_the_surface_is_the_same() {
        let named = |height: f64| {
            let layers = [0.0, height, 1.0]
                .map(|z| [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| dvec3(x.into(), y.into(), z)).to_vec());
            let mut plc = plc(&Shape::loft("cube".into(), &layers));
            plc.patches = (0..plc.triangles.len())
                .map(|triangle| plc.positions(triangle).iter().any(|corner| corner.z > height).into())
                .collect();
            plc.patch_stems.iter_mut().for_each(|stem| stem.origin = crate::surface::Origin::Named);
            plc
        };
        let (low, high) = (named(0.5), named(0.6));
        let (low, high) = (Indexed::new(&low), Indexed::new(&high));
        assert!(border_distance(&low, &high, 0.099).is_err() && surface_distance(&low, &high, 0.099).is_err());
        assert!(distance(&low, &high, 0.102).is_ok());
    }
}
