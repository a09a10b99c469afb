//! Cuts faces exactly where they intersect, and rounds the new points to f64.
//!
//! Each face is cut on its own. Neighbours still agree, since rounding depends on the exact point alone, and
//! overlapping faces in one plane get the same triangles, since their Delaunay triangulation is unique.

mod subdivision;

pub(super) use crate::kernel::rational::Rational;
pub(super) use subdivision::Subdivision;

use crate::api::{Error, Result};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::explicit::{orient2d, orient3d};
use crate::kernel::rational::{Plane, turn};
use crate::kernel::{Sign, Triangle, Vertex};
use crate::surface::intersect::Intersections;
use crate::surface::soup::{Face, Groups, Positions, Soup, rotations};
use glam::DVec3;
use rayon::prelude::*;
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;

/// The most points where three faces meet that any cutting may make.
const MOST_CROSSINGS: usize = 2_000_000;

/// The two ends are the same for a single point.
type Segment = [Rational; 2];

/// Drops the flat faces and cuts those in pairs. Returns how many were cut.
///
/// A closed soup stays closed. Rounding may leave new intersections. It fails if three faces meet in more than
/// `most_crossings` points.
pub(super) fn cut(soup: &mut Soup, found: &Intersections, most_crossings: usize) -> Result<usize> {
    let both_ways =
        found.pairs.iter().flat_map(|pair| [(pair.faces[0], pair.faces[1]), (pair.faces[1], pair.faces[0])]);
    let partners = Groups::new(soup.faces.len(), both_ways);
    let most_crossings = most_crossings.min(MOST_CROSSINGS);
    let crossings_left = AtomicIsize::new(most_crossings as isize);
    let split = |face: Triangle| {
        let others = partners.of(face).iter().map(|&other| soup.triangle(other));
        (others.len() > 0).then(|| pieces(soup.triangle(face), others, &crossings_left))
    };
    let all: Vec<_> = Triangle::par_range(soup.faces.len()).map(split).collect();
    if crossings_left.into_inner() < 0 {
        return Err(Error::limit(format!("the surface crosses itself in more than {most_crossings} points")));
    }

    let (mut positions, mut count) = (Positions::of(&soup.vertices), 0);
    for ((face, pieces), index) in std::mem::take(&mut soup.faces).into_iter().zip(all).zip((0..).map(Triangle)) {
        let Some(pieces) = pieces else {
            soup.faces.extend(found.flat.binary_search(&index).is_err().then_some(face));
            continue;
        };
        let failure = || Error::internal("a triangle could not be cut").at(soup.at(face.corners[0]) * soup.unit);
        let pieces = pieces.ok_or_else(failure)?;
        let displacement = soup.max_displacement(face.corners);
        count += usize::from(pieces.len() > 1);
        for piece in pieces {
            let corners = piece.map(|point| soup.vertex_at(point, &mut positions, displacement));
            soup.faces.push(Face { corners, ..face });
        }
    }
    soup.merge_faces();
    Ok(count)
}

/// The triangles into which `others` divide `triangle`, rounded.
fn pieces(
    triangle: [DVec3; 3],
    others: impl Iterator<Item = [DVec3; 3]>,
    crossings_left: &AtomicIsize,
) -> Option<Vec<[DVec3; 3]>> {
    (crossings_left.load(Relaxed) >= 0).then_some(())?;
    let plane = Plane::through(triangle);
    let ([a, b, c], axis) = (triangle, plane.axis());
    let is_mirrored = orient2d(a, b, c, axis).is_negative();
    let hull = if is_mirrored { [a, c, b] } else { triangle }.map(Rational::from);
    let traces = others.flat_map(|other| trace(other, triangle, &plane));
    let traces: Vec<_> = traces.filter_map(|segment| clip(segment, &hull, axis)).collect();

    let mut points: Vec<_> = traces.as_flattened().iter().chain(&hull).cloned().collect();
    let sort = |points: &mut Vec<Rational>| {
        points.sort_by(Rational::compare);
        points.dedup_by(|a, b| a.compare(b).is_eq());
    };
    let index =
        |points: &[Rational], point: &Rational| points.partition_point(|other| other.compare(point).is_lt()) as u32;
    let indexed = |points: &[Rational]| {
        let ends = traces.iter().map(|[from, to]| [index(points, from), index(points, to)]);
        let mut segments: Vec<_> = ends.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        segments.sort_unstable();
        segments.dedup();
        segments
    };
    sort(&mut points);
    let mut segments = indexed(&points);
    let extra = segment_crossings(&points, &segments, axis, crossings_left)?;
    if !extra.is_empty() {
        points.extend(extra);
        sort(&mut points);
        segments = indexed(&points);
    }
    let hull = hull.each_ref().map(|corner| Vertex(index(&points, corner)));
    let segments: Vec<_> = segments.iter().map(|ends| ends.map(Vertex)).collect();
    let subdivision = Subdivision::new(&points, axis, hull, &segments)?;
    let oriented = subdivision.triangles().map(|(_, [a, b, c])| if is_mirrored { [a, c, b] } else { [a, b, c] });
    Some(oriented.map(|corners| corners.map(|corner| points[corner].near)).collect())
}

/// Where `other` meets the plane of `a b c`: a point, a segment, or its three edges.
fn trace(other: [DVec3; 3], [a, b, c]: [DVec3; 3], plane: &Plane) -> Vec<Segment> {
    let corners = other.map(|corner| (corner, orient3d(a, b, c, corner)));
    if corners.iter().all(|(_, side)| side.is_zero()) {
        return rotations(other).map(|[from, to, _]| [from.into(), to.into()]).into();
    }
    let meeting = |[(from, from_side), (to, to_side), _]: [(DVec3, Sign); 3]| match from_side {
        Sign::Zero => Some(from.into()),
        _ => (to_side == -from_side).then(|| plane.crossing([&from.into(), &to.into()])),
    };
    let mut ends = rotations(corners).into_iter().filter_map(meeting);
    ends.next().map(|first| [ends.next().unwrap_or_else(|| first.clone()), first]).into_iter().collect()
}

/// The part of a segment that is in a counter-clockwise triangle in its plane.
fn clip(mut segment: Segment, hull: &[Rational; 3], axis: usize) -> Option<Segment> {
    for [a, b, _] in rotations(hull.each_ref()) {
        let sides = segment.each_ref().map(|end| turn([a, b, end], axis));
        if let Some(outside) = sides.iter().position(|side| side.is_negative()) {
            segment[outside] = match sides[1 - outside] {
                Sign::Negative => return None,
                Sign::Zero => segment[1 - outside].clone(),
                Sign::Positive => Plane::upright([a, b], axis).crossing(segment.each_ref()),
            };
        }
    }
    Some(segment)
}

/// The points where two segments cross. `None` once more are found than are `left`.
fn segment_crossings(
    points: &[Rational],
    segments: &[[u32; 2]],
    axis: usize,
    left: &AtomicIsize,
) -> Option<Vec<Rational>> {
    let ends = |segment: [u32; 2]| segment.map(|end| &points[end as usize]);
    let bounds = |segment: [u32; 2]| Bounds::of(ends(segment).map(|end| end.near));
    let straddles =
        |[a, b]: [&Rational; 2], [c, d]: [&Rational; 2]| (turn([a, b, c], axis) * turn([a, b, d], axis)).is_negative();
    let (tree, mut found) = (BoxTree::new(segments.iter().map(|&segment| bounds(segment))), Vec::new());
    for &first in segments {
        let before = found.len();
        tree.overlapping(&bounds(first), |second| {
            let second = segments[second as usize];
            let (p, q) = (ends(first), ends(second));
            if first < second && !first.iter().any(|end| second.contains(end)) && straddles(p, q) && straddles(q, p) {
                found.push(Plane::upright(p, axis).crossing(q));
            }
        });
        let more = (found.len() - before) as isize;
        if left.fetch_sub(more, Relaxed) < more {
            return None;
        }
    }
    Some(found)
}
