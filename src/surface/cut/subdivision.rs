//! Divides a triangle along given segments: the constrained Delaunay triangulation of rational points in it, as seen
//! along an axis.
//!
//! Ties go by the order of the points, so the triangulation is unique, and two agree wherever their points and
//! segments do.
//!
//! Patches are numbered in the order of their first triangles, and those numbers are promised not to change. So the
//! order of [`Subdivision::triangles`] is part of the interface, and with it the order of the edits here.

use crate::kernel::rational::{Rational, in_circle, turn};
use crate::kernel::{Sign, Triangle, Vertex, edges_of};
use crate::triangles::{Cavity, Constraints, HalfEdge, Lookup, Predicates, Stop, Trace, Triangulation};
use smallvec::SmallVec;

/// What floods have found out about a triangle. A tangled outline can make it both.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::surface) struct Marks {
    pub is_inside: bool,
    pub is_outside: bool,
}

/// Points as seen from the tip of an axis.
struct View<'a> {
    points: &'a [Rational],
    axis: usize,
}

impl Predicates<Marks> for View<'_> {
    fn orient(&self, _: Marks, corners: [Vertex; 3]) -> Sign {
        turn(corners.map(|corner| &self.points[corner]), self.axis)
    }

    fn in_circle(&self, _: Marks, [a, b, c]: [Vertex; 3], d: Vertex) -> bool {
        match in_circle([a, b, c, d].map(|point| &self.points[point]), self.axis) {
            // Of four points on a circle the last in order is lifted a little, and so gets no diagonal.
            Sign::Zero => a.max(b) > c.max(d),
            sign => sign.is_positive(),
        }
    }
}

/// For each vertex, all the half-edges that start there. Unlike turning about it, this works on the border.
struct Fans(Vec<SmallVec<[HalfEdge; 8]>>);

impl Lookup for Fans {
    /// Looks through the smaller of the two fans.
    fn find<Label: Copy>(mesh: &Triangulation<Label, Self>, [from, to]: [Vertex; 2]) -> Option<HalfEdge> {
        let (outward, inward) = (&mesh.lookup.0[from], &mesh.lookup.0[to]);
        if outward.len() <= inward.len() {
            outward.iter().copied().find(|&edge| mesh.tip(edge) == to)
        } else {
            inward.iter().map(|spoke| spoke.previous()).find(|&edge| mesh.origin(edge) == from)
        }
    }

    fn retire(&mut self, triangle: Triangle, corners: [Vertex; 3]) {
        for corner in corners {
            let fan = &mut self.0[corner];
            if let Some(place) = fan.iter().rposition(|spoke| spoke.triangle() == triangle) {
                fan.swap_remove(place);
            }
        }
    }

    fn record(&mut self, triangle: Triangle, _: [Vertex; 3], new: [Vertex; 3]) {
        for (corner, spoke) in new.into_iter().zip(triangle.edges()) {
            self.0[corner].push(spoke);
        }
    }
}

pub(in crate::surface) struct Subdivision<'a> {
    view: View<'a>,
    mesh: Triangulation<Marks, Fans>,
}

impl<'a> Subdivision<'a> {
    /// The points must look distinct and lie in the counter-clockwise triangle `hull`. `None` if segments cross.
    pub fn new(points: &'a [Rational], axis: usize, hull: [Vertex; 3], segments: &[[Vertex; 2]]) -> Option<Self> {
        let mut mesh = Triangulation::new(Fans(vec![SmallVec::new(); points.len()]), 2 * points.len());
        mesh.add(hull, Marks::default());
        let mut subdivision = Self { view: View { points, axis }, mesh };
        subdivision.insert_points(hull)?;
        for &segment in segments {
            subdivision.insert_segment(segment)?;
        }
        let edges = subdivision.triangles().flat_map(|(_, corners)| edges_of(corners)).collect();
        subdivision.mesh.legalize(&subdivision.view, edges);
        Some(subdivision)
    }

    /// Each triangle with its corners, the least first and in order of that.
    pub fn triangles(&self) -> impl Iterator<Item = (Triangle, [Vertex; 3])> {
        let mesh = &self.mesh;
        let spokes = mesh.lookup.0.iter().flatten();
        let all = spokes.map(|&spoke| (spoke.triangle(), [mesh.origin(spoke), mesh.tip(spoke), mesh.apex(spoke)]));
        all.filter(|&(_, [a, b, c])| a < b && a < c)
    }

    /// The triangle to the left of an edge.
    pub fn left_of(&self, ends: [Vertex; 2]) -> Option<Triangle> {
        self.mesh.find_edge(ends).map(HalfEdge::triangle)
    }

    /// Whether `point` is in the triangle or on its border.
    pub fn holds(&self, corners: [Vertex; 3], point: &Rational) -> bool {
        let View { points, axis } = self.view;
        !edges_of(corners).into_iter().any(|[a, b]| turn([&points[a], &points[b], point], axis).is_negative())
    }

    pub fn marks(&self, triangle: Triangle) -> Marks {
        self.mesh.label(triangle)
    }

    /// Marks all that can be reached from `seed` without crossing a segment.
    pub fn flood_inside(&mut self, seed: Triangle) {
        self.mesh.flood(seed, |marks| Marks { is_inside: true, ..marks });
    }

    /// The other mark, likewise.
    pub fn flood_outside(&mut self, seed: Triangle) {
        self.mesh.flood(seed, |marks| Marks { is_outside: true, ..marks });
    }

    fn insert_points(&mut self, hull: [Vertex; 3]) -> Option<()> {
        // Every 2ᵏth point before the others: points in a row would take a quadratic number of flips.
        let mut order: Vec<_> = Vertex::range(self.view.points.len()).filter(|point| !hull.contains(point)).collect();
        order.sort_by_key(|point| std::cmp::Reverse(point.0.trailing_zeros()));
        let (mut previous, mut cavity) = (hull[0], Cavity::default());
        for point in order {
            let Self { view, mesh } = self;
            let side = |edge| view.orient(Marks::default(), [mesh.origin(edge), mesh.tip(edge), point]);
            let Stop::Inside(entry) = mesh.walk(mesh.lookup.0[previous][0], Constraints::Absent, side) else {
                return None;
            };
            // The cavity is the point's triangle, and the neighbour too if it is on an edge. Flips do the rest.
            cavity.start_in(entry);
            cavity.grow(mesh, |edge| edge.triangle() == entry.triangle() && side(edge).is_zero());
            cavity.fill(mesh, point);
            mesh.legalize(view, cavity.boundary().collect());
            previous = point;
        }
        Some(())
    }

    /// Constrains a segment piece by piece, from each point on it to the next. It leaves edges to be legalized.
    fn insert_segment(&mut self, [mut from, end]: [Vertex; 2]) -> Option<()> {
        let Self { view, mesh } = self;
        let mut to = end;
        while from != end {
            match mesh.trace(view, [from, to], mesh.lookup.0[from].iter().copied(), |_| false) {
                Trace::Vertex(on_the_way) => to = on_the_way,
                Trace::Clear(crossed) => {
                    let edge = mesh.flip_away(view, [from, to], crossed, &mut Vec::new())?;
                    if !mesh.is_constrained(edge) {
                        mesh.set_constrained(edge, true);
                    }
                    (from, to) = (to, end);
                }
                Trace::Constraint(_) | Trace::Outside => return None,
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid_points_2d, seeded};
    use glam::{DVec2, DVec3};
    use proptest::prelude::*;

    /// The points after the corners of a right triangle, two of whose sides are the axes.
    fn in_hull(points: &[DVec2]) -> Vec<Rational> {
        let hull = [DVec3::ZERO, DVec3::X * 16.0, DVec3::Y * 16.0];
        let inner = points.iter().filter(|&&point| point != DVec2::ZERO).map(|point| point.extend(0.0));
        hull.into_iter().chain(inner).map(Rational::from).collect()
    }

    fn subdivide<'a>(points: &'a [Rational], segments: &[[u32; 2]]) -> Option<Subdivision<'a>> {
        let segments: Vec<_> = segments.iter().map(|ends| ends.map(Vertex)).collect();
        Subdivision::new(points, 2, [0, 1, 2].map(Vertex), &segments)
    }

    #[test]
    fn a_segment_is_split_at_a_point_on_it_and_refused_if_it_crosses_another() {
        let points = in_hull(&[[1.0, 1.0], [5.0, 5.0], [3.0, 3.0], [1.0, 2.0], [2.0, 1.0]].map(DVec2::from));
        let subdivision = subdivide(&points, &[[3, 4]]).unwrap();
        for ends in [[3, 5], [5, 4]] {
            assert!(subdivision.mesh.is_constrained(subdivision.mesh.find_edge(ends.map(Vertex)).unwrap()));
        }
        assert!(subdivide(&points, &[[3, 4], [6, 7]]).is_none());
    }

    #[test]
    fn a_point_outside_the_hull_is_refused() {
        assert!(subdivide(&in_hull(&[DVec2::new(9.0, 9.0)]), &[]).is_none());
    }

    proptest! {
        #![proptest_config(seeded(100))]

        /// Some points are on the hull, and many on one circle.
        #[test]
        fn the_triangles_do_not_depend_on_the_order_of_the_edits(points in grid_points_2d(5, 2..20)) {
            let points = in_hull(&points);
            let sorted = |subdivision: &Subdivision| {
                let mut triangles: Vec<_> = subdivision.triangles().map(|(_, corners)| corners).collect();
                triangles.sort_unstable();
                triangles
            };
            let segments = [[3, 1], [3, 2]];
            let one = subdivide(&points, &segments).unwrap();
            one.mesh.validate_connectivity().unwrap();
            let other = subdivide(&points, &[[2, 3], [1, 3]]).unwrap();
            prop_assert_eq!(sorted(&one), sorted(&other));
            let area = |corners: &[Vertex; 3]| crate::kernel::geometry::normal(corners.map(|corner| points[corner].near)).z / 2.0;
            prop_assert!(sorted(&one).iter().all(|corners| area(corners) > 0.0));
            prop_assert_eq!(sorted(&one).iter().map(area).sum::<f64>(), 128.0);
        }
    }
}
