//! Finds, exactly, the faces that have more in common than shared corners and edges.

use super::pairs::PairTree;
use crate::api::{Error, Result};
use crate::kernel::Sign;
use crate::kernel::explicit::{orient2d, orient3d};
use crate::kernel::geometry::normal;
use crate::surface::soup::{Groups, Soup, rotations};
use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

/// Far more intersecting pairs than a real model has, on top of ten for each face.
const MOST_PAIRS: usize = 5_000_000;

#[derive(Clone, Copy)]
pub(in crate::surface) struct Intersection {
    pub faces: [u32; 2],
    /// About where an edge of one goes through the inside of the other. Without that they may only be in contact.
    pub piercing: Option<DVec3>,
}

pub(in crate::surface) struct Intersections {
    /// Faces whose corners are on one line. They are in no pair.
    pub flat: Vec<u32>,
    pub pairs: Vec<Intersection>,
}

impl Intersections {
    /// The soup's faces must be merged.
    pub fn of(soup: &Soup) -> Result<Self> {
        Self::at_most(soup, usize::MAX)
    }

    /// Fails, and early, if there are more than `limit` pairs.
    pub fn at_most(soup: &Soup, limit: usize) -> Result<Self> {
        let (proper, flat): (Vec<u32>, _) =
            (0..soup.faces.len() as u32).partition(|&face| viewpoint(soup.triangle(face)).is_some());
        let corners: Vec<_> = proper.iter().map(|&face| soup.faces[face as usize].corners).collect();
        let spokes = corners.iter().flat_map(|&corners| rotations(corners).map(|[hub, a, b]| (hub, [a, b])));
        let links = Groups::new(soup.vertices.len(), spokes);
        let vertices = (0..soup.vertices.len() as u32).into_par_iter().with_min_len(512);
        let is_hub: Vec<_> = vertices.map(|vertex| is_simple_star(soup, vertex, links.of(vertex))).collect();
        let limit = limit.min(MOST_PAIRS + 10 * corners.len());
        let pairs = PairTree::new(&soup.vertices, &corners, &is_hub, 0.0).find(limit, |a, b| {
            let meeting = meeting(soup, corners[a as usize], corners[b as usize])?;
            Some(Intersection { faces: [proper[a as usize], proper[b as usize]], piercing: meeting.piercing })
        });
        let pairs = pairs.ok_or_else(|| Error::limit(format!("more than {limit} pairs of triangles intersect")))?;
        Ok(Self { flat, pairs })
    }

    pub fn is_empty(&self) -> bool {
        self.flat.is_empty() && self.pairs.is_empty()
    }
}

/// An axis from which the triangle is seen to have area, and which way it turns. `None` if it has no area.
pub(in crate::surface) fn viewpoint([a, b, c]: [DVec3; 3]) -> Option<(usize, Sign)> {
    let best = normal([a, b, c]).abs().max_position();
    (best..best + 3).map(|axis| (axis % 3, orient2d(a, b, c, axis % 3))).find(|(_, turn)| !turn.is_zero())
}

/// Whether the triangles around `hub` are proved to go around some line exactly once, all the same way.
/// Then no two of them intersect, since triangles that share a vertex and intersect do so next to it.
fn is_simple_star(soup: &Soup, hub: u32, link: &[[u32; 2]]) -> bool {
    let ends = |end: usize| {
        let mut ends: SmallVec<[u32; 16]> = link.iter().map(|edge| edge[end]).collect();
        ends.sort_unstable();
        ends
    };
    if link.is_empty() || ends(0) != ends(1) {
        return false;
    }
    let centre = soup.at(hub);
    let normals: SmallVec<[DVec3; 16]> =
        link.iter().map(|&[a, b]| normal(soup.points([hub, a, b])).normalize_or_zero()).collect();
    let mut up = normals.iter().sum::<DVec3>().normalize_or_zero();
    for _ in 0..16 {
        let Some(&averted) = normals.iter().find(|normal| normal.dot(up) < 0.01) else { break };
        up = (up + averted * (0.2 - averted.dot(up))).normalize_or_zero();
    }
    // Any two points would make a valid proof. This mark is unlikely to be in a plane with a model's edges.
    let size = (soup.at(link[0][0]) - centre).abs().max_element();
    let (above, mark) = (centre + up * size, centre + DVec3::new(0.3719, 0.5843, 0.7211) * size);
    let is_past_mark = |vertex: u32| orient3d(centre, mark, soup.at(vertex), above).is_positive();
    above.is_finite()
        && mark.is_finite()
        && link.iter().all(|&[a, b]| orient3d(centre, soup.at(a), soup.at(b), above).is_positive())
        && link.iter().filter(|&&[a, b]| !is_past_mark(a) && is_past_mark(b)).count() == 1
}

/// Whether, seen along `axis`, an edge of `triangle` has all of `other` outside it beyond any rounding error.
#[inline]
fn is_clearly_outside(triangle: [DVec3; 3], other: [DVec3; 3], axis: usize) -> bool {
    let flat = |points: [DVec3; 3]| points.map(|point| (point[(axis + 1) % 3], point[(axis + 2) % 3]));
    let clear_turn = |a: (f64, f64), b: (f64, f64), c: (f64, f64)| {
        let (left, right) = ((b.0 - a.0) * (c.1 - a.1), (b.1 - a.1) * (c.0 - a.0));
        let error = 4.0 * f64::EPSILON * (left.abs() + right.abs()) + f64::MIN_POSITIVE;
        i8::from(left - right > error) - i8::from(right - left > error)
    };
    let ([a, b, c], other) = (flat(triangle), flat(other));
    let inside = clear_turn(a, b, c);
    inside != 0 && [(a, b), (b, c), (c, a)].iter().any(|&(a, b)| other.iter().all(|&p| clear_turn(a, b, p) == -inside))
}

struct Meeting {
    piercing: Option<DVec3>,
}

const CONTACT: Meeting = Meeting { piercing: None };

fn meeting(soup: &Soup, first: [u32; 3], second: [u32; 3]) -> Option<Meeting> {
    let (p, q) = (soup.points(first), soup.points(second));
    let (p_shared, q_shared) = (first.map(|v| second.contains(&v)), second.map(|v| first.contains(&v)));
    let shared = p_shared.iter().filter(|&&shared| shared).count();
    if shared == 0 {
        // This spares neighbours in one plane the exact stage of `orient3d`.
        let axis = normal(p).abs().max_position();
        if is_clearly_outside(p, q, axis) || is_clearly_outside(q, p, axis) {
            return None;
        }
    } else if shared == 2 {
        let [tip, a, b] = rotations(p)[p_shared.iter().position(|shared| !shared)?];
        let other = q[q_shared.iter().position(|shared| !shared)?];
        let (axis, turn) = viewpoint([a, b, tip])?;
        return (orient2d(a, b, other, axis) == turn && orient3d(a, b, tip, other).is_zero()).then_some(CONTACT);
    }
    let (p_sides, q_sides) = (sides(p, p_shared, q)?, sides(q, q_shared, p)?);
    // Triangles that share one corner intersect only if an edge opposite to it meets the other triangle.
    let mut found = None;
    for (own, shared, sides, other) in [(p, p_shared, p_sides, q), (q, q_shared, q_sides, p)] {
        for (i, j) in [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(i, j)| !shared[i] && !shared[j]) {
            match edge_meeting([own[i], own[j]], [sides[i], sides[j]], other) {
                Some(meeting) if meeting.piercing.is_some() => return Some(meeting),
                meeting => found = found.or(meeting),
            }
        }
    }
    found
}

/// The side of the plane that each corner is on. `None` if all that are not shared are on the same one.
fn sides(corners: [DVec3; 3], shared: [bool; 3], [a, b, c]: [DVec3; 3]) -> Option<[Sign; 3]> {
    let sides = [0, 1, 2].map(|i| if shared[i] { Sign::Zero } else { orient3d(a, b, c, corners[i]) });
    let all_on = |side: Sign| (0..3).all(|i| shared[i] || sides[i] == side);
    (!all_on(Sign::Positive) && !all_on(Sign::Negative)).then_some(sides)
}

fn edge_meeting([from, to]: [DVec3; 2], sides: [Sign; 2], triangle: [DVec3; 3]) -> Option<Meeting> {
    if sides == [Sign::Zero; 2] {
        let (axis, turn) = viewpoint(triangle)?;
        let is_beyond = |[a, b, _]: [DVec3; 3]| [from, to].iter().all(|&end| orient2d(a, b, end, axis) == -turn);
        if rotations(triangle).into_iter().any(is_beyond) {
            return None;
        }
        let [a, b, c] = triangle.map(|corner| orient2d(from, to, corner, axis));
        return (a != b || b != c).then_some(CONTACT);
    }
    if sides[0] == sides[1] {
        return None;
    }
    let turns = rotations(triangle).map(|[a, b, _]| orient3d(from, to, a, b));
    if turns.contains(&Sign::Positive) && turns.contains(&Sign::Negative) {
        return None;
    }
    let piercing = (!turns.contains(&Sign::Zero) && !sides.contains(&Sign::Zero)).then(|| {
        let [start, end] = [from, to].map(|point| (point - triangle[0]).dot(normal(triangle)).abs());
        let share = start / (start + end);
        from.lerp(to, if share.is_finite() { share } else { 0.5 })
    });
    Some(Meeting { piercing })
}
