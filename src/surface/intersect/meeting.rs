//! The exact test of whether two triangles have more in common than the corners and the edge that they share.
//!
//! If two triangles meet, an edge of one meets the other. So the test is one of edges against triangles, by the signs
//! of orientations alone. Shared corners decide which edges to ask:
//!
//! | Shared corners | They intersect if |
//! |---|---|
//! | None | Any edge meets the other triangle |
//! | One | An edge opposite that corner meets the other triangle |
//! | Two | They lie in one plane, on the same side of their edge |

use crate::kernel::explicit::{orient2d, orient3d};
use crate::kernel::geometry::normal;
use crate::kernel::{Sign, Vertex};
use crate::surface::soup::rotations;
use glam::{DVec2, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meeting {
    /// No edge goes through the inside of the other triangle. Bodies that only touch meet like this.
    Contact,
    /// An edge goes through the inside of the other triangle, at about this point.
    Piercing(DVec3),
}

/// A way to look at a triangle so that it has area. Questions within its plane are asked in that projection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub axis: usize,
    /// Positive if the corners are counter-clockwise from the tip of the axis. It is never zero.
    pub turn: Sign,
}

impl View {
    /// `None` if the corners are exactly on one line.
    pub fn of([a, b, c]: [DVec3; 3]) -> Option<Self> {
        let likeliest = normal([a, b, c]).abs().max_position();
        let axes = (likeliest..likeliest + 3).map(|axis| axis % 3);
        axes.map(|axis| Self { axis, turn: orient2d(a, b, c, axis) }).find(|view| !view.turn.is_zero())
    }
}

/// One triangle of a pair.
struct Operand {
    points: [DVec3; 3],
    /// For each corner, whether the other triangle has it too.
    is_shared: [bool; 3],
}

impl Operand {
    #[inline]
    fn new(at: impl Fn(Vertex) -> DVec3, own: [Vertex; 3], other: [Vertex; 3]) -> Self {
        Self { points: own.map(at), is_shared: own.map(|corner| other.contains(&corner)) }
    }

    fn first_unshared(&self) -> Option<usize> {
        self.is_shared.iter().position(|is_shared| !is_shared)
    }

    /// The side of the plane that each corner is on. `None` if all that are not shared are strictly on one side.
    fn sides_of_plane(&self, [a, b, c]: [DVec3; 3]) -> Option<[Sign; 3]> {
        let side = |i: usize| if self.is_shared[i] { Sign::Zero } else { orient3d(a, b, c, self.points[i]) };
        let sides = [0, 1, 2].map(side);
        let all_on = |side: Sign| (0..3).all(|i| self.is_shared[i] || sides[i] == side);
        (!all_on(Sign::Positive) && !all_on(Sign::Negative)).then_some(sides)
    }
}

/// How two triangles with area intersect, if they do. They must not have all their corners in common.
pub(crate) fn meeting(at: impl Fn(Vertex) -> DVec3, first: [Vertex; 3], second: [Vertex; 3]) -> Option<Meeting> {
    let (p, q) = (Operand::new(&at, first, second), Operand::new(&at, second, first));
    match p.is_shared.iter().filter(|&&is_shared| is_shared).count() {
        0 if are_clearly_apart(p.points, q.points) => None,
        2 => meeting_at_shared_edge(&p, &q),
        _ => meeting_of_unshared_edges(&p, &q),
    }
}

fn meeting_at_shared_edge(p: &Operand, q: &Operand) -> Option<Meeting> {
    let [apex, a, b] = rotations(p.points)[p.first_unshared()?];
    let other_apex = q.points[q.first_unshared()?];
    let View { axis, turn } = View::of([a, b, apex])?;
    let is_folded_flat = orient2d(a, b, other_apex, axis) == turn && orient3d(a, b, apex, other_apex).is_zero();
    is_folded_flat.then_some(Meeting::Contact)
}

/// Tests each edge without a shared end against the other triangle. A piercing counts before a contact.
fn meeting_of_unshared_edges(p: &Operand, q: &Operand) -> Option<Meeting> {
    let p_sides = p.sides_of_plane(q.points)?;
    let q_sides = q.sides_of_plane(p.points)?;
    let mut found = None;
    for (own, sides, other) in [(p, p_sides, q), (q, q_sides, p)] {
        for (i, j) in [(0, 1), (1, 2), (2, 0)] {
            if own.is_shared[i] || own.is_shared[j] {
                continue;
            }
            match edge_meeting([own.points[i], own.points[j]], [sides[i], sides[j]], other.points) {
                Some(Meeting::Contact) => found = Some(Meeting::Contact),
                Some(piercing) => return Some(piercing),
                None => {}
            }
        }
    }
    found
}

/// How an edge meets a triangle, given the sides of its plane that the ends are on.
fn edge_meeting([from, to]: [DVec3; 2], sides: [Sign; 2], triangle: [DVec3; 3]) -> Option<Meeting> {
    if sides == [Sign::Zero; 2] {
        return coplanar_edge_meeting([from, to], triangle);
    }
    if sides[0] == sides[1] {
        return None;
    }
    // The edge reaches the plane. Its line goes through the triangle if it passes all three edges on the same hand.
    let turns = rotations(triangle).map(|[a, b, _]| orient3d(from, to, a, b));
    if turns.contains(&Sign::Positive) && turns.contains(&Sign::Negative) {
        return None;
    }
    if turns.contains(&Sign::Zero) || sides.contains(&Sign::Zero) {
        return Some(Meeting::Contact);
    }
    let [from_height, to_height] = [from, to].map(|end| (end - triangle[0]).dot(normal(triangle)).abs());
    let share = from_height / (from_height + to_height);
    Some(Meeting::Piercing(from.lerp(to, if share.is_finite() { share } else { 0.5 })))
}

/// In a plane the two are apart just if a line of the triangle's edges, or the edge's own, strictly separates them.
fn coplanar_edge_meeting([from, to]: [DVec3; 2], triangle: [DVec3; 3]) -> Option<Meeting> {
    let View { axis, turn } = View::of(triangle)?;
    let is_beyond = |[a, b, _]: [DVec3; 3]| [from, to].iter().all(|&end| orient2d(a, b, end, axis) == -turn);
    if rotations(triangle).into_iter().any(is_beyond) {
        return None;
    }
    let [a, b, c] = triangle.map(|corner| orient2d(from, to, corner, axis));
    (a != b || b != c).then_some(Meeting::Contact)
}

/// A quick filter, in projection. It spares triangles near each other in one plane the exact stage of `orient3d`.
#[inline]
fn are_clearly_apart(p: [DVec3; 3], q: [DVec3; 3]) -> bool {
    let axis = normal(p).abs().max_position();
    let project = |point: DVec3| DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3]);
    let (p, q) = (p.map(project), q.map(project));
    is_clearly_outside(p, q) || is_clearly_outside(q, p)
}

/// Whether one edge of the triangle has all of `other` outside it, beyond any rounding error.
#[inline]
fn is_clearly_outside([a, b, c]: [DVec2; 3], other: [DVec2; 3]) -> bool {
    let inside = clear_turn(a, b, c);
    let separates = |&(from, to): &(DVec2, DVec2)| other.iter().all(|&point| clear_turn(from, to, point) == -inside);
    inside != 0 && [(a, b), (b, c), (c, a)].iter().any(separates)
}

/// 1 for a left turn, −1 for a right turn, and 0 if rounding leaves it in doubt. It has no branches.
#[inline]
fn clear_turn(a: DVec2, b: DVec2, c: DVec2) -> i8 {
    /// Each product is rounded three times and their difference once, by half an epsilon each. This is twice that.
    const RELATIVE_ERROR: f64 = 4.0 * f64::EPSILON;
    let left = (b.x - a.x) * (c.y - a.y);
    let right = (b.y - a.y) * (c.x - a.x);
    // The last term covers underflow.
    let error = RELATIVE_ERROR * (left.abs() + right.abs()) + f64::MIN_POSITIVE;
    i8::from(left - right > error) - i8::from(right - left > error)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::{soup, triangle};

    const BASE: [[f64; 3]; 3] = [[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]];

    /// How a triangle meets `BASE`, which must not depend on their order.
    fn against_base(other: [[f64; 3]; 3]) -> Option<Meeting> {
        let soup = soup(&[triangle(BASE), triangle(other)]);
        let [first, second] = [0, 1].map(|face| soup.faces[face].corners);
        let at = |vertex| soup.at(vertex);
        assert_eq!(meeting(at, first, second), meeting(at, second, first));
        meeting(at, first, second)
    }

    #[test]
    fn an_edge_through_the_inside_pierces_and_a_corner_on_it_touches() {
        let through = against_base([BASE[0], [1.0, 1.0, -1.0], [1.0, 1.0, 3.0]]);
        assert_eq!(through, Some(Meeting::Piercing(DVec3::new(1.0, 1.0, 0.0))));
        assert_eq!(against_base([[1.0, 1.0, 0.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]]), Some(Meeting::Contact));
        assert_eq!(against_base([[1.0, 1.0, 1e-300], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]]), None);
    }

    #[test]
    fn neighbours_intersect_only_if_they_are_folded_flat() {
        assert_eq!(against_base([BASE[1], BASE[0], [1.0, -1.0, 0.0]]), None);
        assert_eq!(against_base([BASE[1], BASE[0], [1.0, 1.0, 1e-300]]), None);
        assert_eq!(against_base([BASE[1], BASE[0], [1.0, 1.0, 0.0]]), Some(Meeting::Contact));
    }

    #[test]
    fn a_triangle_within_another_in_its_plane_is_in_contact() {
        assert_eq!(against_base([[1.0, 1.0, 0.0], [2.0, 1.0, 0.0], [1.0, 2.0, 0.0]]), Some(Meeting::Contact));
        assert_eq!(against_base([[3.0, 3.0, 0.0], [4.0, 3.0, 0.0], [3.0, 4.0, 0.0]]), None);
    }

    #[test]
    fn a_triangle_whose_normal_underflows_still_has_a_view() {
        let tiny = triangle(BASE).map(|corner| corner * 1e-200);
        assert_eq!(View::of(tiny), Some(View { axis: 2, turn: Sign::Positive }));
        assert_eq!(View::of([DVec3::ZERO, DVec3::ONE, DVec3::splat(3.0)]), None);
    }
}
