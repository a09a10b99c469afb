//! The part of the input that a tetrahedron touches with its corners, and how sharp or small it is there.
//!
//! Only the few worst elements are looked at, so each simply scans all the triangles. Lengths are in a [`Unit`] near
//! the largest coordinate, and angles in radians. A measure of which there is no instance is infinite.

use super::shape::needle_normal;
use crate::kernel::box_tree::Bounds;
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::{angle, segment_distance_squared};
use crate::kernel::{RegionId, Sign, Triangle, Vertex, edges_of, ordered, third_corner};
use crate::surface::Plc;
use crate::verify::{ROUNDING, Unit, distance_squared};
use glam::DVec3;
use std::collections::BTreeMap;

/// Pairs of triangles are compared, so only this many of a large fan are looked at, the nearest.
const MOST_CONTACTS: usize = 64;
/// Triangles whose normals differ by fewer radians are parts of one facet.
const FLAT: f64 = 1e-10;

/// A triangle of the input, and the corners of the tetrahedron that lie on it.
struct Contact {
    triangle: Triangle,
    corners: Vec<DVec3>,
}

/// An edge of the input that has a corner of the tetrahedron on it, and is no mere diagonal of a facet.
struct Segment {
    ends: [Vertex; 2],
    /// The triangles around it.
    fan: Vec<Triangle>,
}

pub(super) struct Surroundings<'a> {
    plc: &'a Plc,
    unit: Unit,
    contacts: Vec<Contact>,
    segments: Vec<Segment>,
    /// The loose parts that a corner of the tetrahedron is on, each with that corner.
    loose: Vec<([Vertex; 2], DVec3)>,
}

impl<'a> Surroundings<'a> {
    /// `corners` are already in `unit`.
    pub fn new(plc: &'a Plc, unit: Unit, corners: [DVec3; 4]) -> Self {
        let blank = Self { plc, unit, contacts: Vec::new(), segments: Vec::new(), loose: Vec::new() };
        let window = Bounds::of(corners).grown(ROUNDING);
        let mut contacts = blank.find_contacts(corners, &window);
        let mut segments = blank.find_segments(&contacts);

        // The bits of a number that is not negative sort as the number does.
        let remoteness =
            |contact: &Contact| distance_squared(window.centre(), blank.points(contact.triangle)).to_bits();
        contacts.sort_by_cached_key(remoteness);
        contacts.truncate(MOST_CONTACTS);
        segments.retain(|segment| contacts.iter().any(|contact| segment.fan.contains(&contact.triangle)));
        let loose = blank.find_loose(corners);
        let lines = loose.iter().filter(|([a, b], _)| a != b);
        segments.extend(lines.map(|&(ends, _)| Segment { ends, fan: Vec::new() }));
        segments.dedup_by_key(|segment| segment.ends);
        Self { contacts, segments, loose, ..blank }
    }

    fn find_loose(&self, corners: [DVec3; 4]) -> Vec<([Vertex; 2], DVec3)> {
        let pairings = self.plc.loose_parts().into_iter().flat_map(|ends| corners.map(|corner| (ends, corner)));
        pairings.filter(|&(ends, corner)| self.distance_to_edge(corner, ends) < ROUNDING).take(MOST_CONTACTS).collect()
    }

    fn distance_to_edge(&self, point: DVec3, [a, b]: [Vertex; 2]) -> f64 {
        segment_distance_squared(point, self.point(a), self.point(b)).sqrt()
    }

    fn find_contacts(&self, corners: [DVec3; 4], window: &Bounds) -> Vec<Contact> {
        let mut contacts = Vec::new();
        for triangle in Triangle::range(self.plc.triangles.len()) {
            let points = self.points(triangle);
            if !Bounds::of(points).overlaps(window) {
                continue;
            }
            let is_on_it = |&corner: &DVec3| distance_squared(corner, points).sqrt() < ROUNDING;
            let corners: Vec<_> = corners.into_iter().filter(is_on_it).collect();
            if !corners.is_empty() {
                contacts.push(Contact { triangle, corners });
            }
        }
        contacts
    }

    fn find_segments(&self, contacts: &[Contact]) -> Vec<Segment> {
        let mut fans: BTreeMap<[Vertex; 2], Vec<Triangle>> = BTreeMap::new();
        for contact in contacts {
            for edge in edges_of(self.plc.triangles[contact.triangle]) {
                if contact.corners.iter().any(|&corner| self.distance_to_edge(corner, edge) < ROUNDING) {
                    fans.entry(ordered(edge)).or_default().push(contact.triangle);
                }
            }
        }
        let line_edges = self.plc.line_edges();
        fans.retain(|ends, fan| {
            line_edges.contains(ends) || !matches!(fan[..], [first, second] if self.are_one_facet(first, second))
        });
        fans.into_iter().map(|(ends, fan)| Segment { ends, fan }).collect()
    }

    fn point(&self, vertex: Vertex) -> DVec3 {
        self.plc.vertices[vertex] * self.unit.inverse
    }

    fn points(&self, triangle: Triangle) -> [DVec3; 3] {
        self.plc.triangles[triangle].map(|vertex| self.point(vertex))
    }

    /// Whether two triangles are of one patch and face the same way.
    fn are_one_facet(&self, first: Triangle, second: Triangle) -> bool {
        let normal = |triangle| needle_normal(self.points(triangle));
        self.plc.patches[first] == self.plc.patches[second] && angle(normal(first), normal(second)) < FLAT
    }

    /// The least dihedral angle with solid in it.
    pub fn sharpest_wedge(&self) -> f64 {
        let sharpest_at = |segment: &Segment| {
            least(pairs(&segment.fan).filter_map(|(&first, &second)| self.wedge(segment.ends, first, second)))
        };
        least(self.segments.iter().map(sharpest_at))
    }

    /// The angle between two triangles at their common edge, unless it is a notch with the outside in it.
    fn wedge(&self, edge: [Vertex; 2], first: Triangle, second: Triangle) -> Option<f64> {
        let apex = |triangle: Triangle| self.point(third_corner(self.plc.triangles[triangle], edge));
        let [a, b, c] = self.points(first);
        let [_, in_front] = self.plc.sides[first];
        let is_solid = in_front != RegionId::OUTSIDE || orient3d(a, b, c, apex(second)) == Sign::Negative;
        let [start, end] = edge.map(|vertex| self.point(vertex));
        let normal = |triangle| needle_normal([start, end, apex(triangle)]);
        is_solid.then(|| angle(normal(first), normal(second)))
    }

    /// The least angle between two segments that meet, or at which a loose line meets a triangle.
    pub fn sharpest_corner(&self) -> f64 {
        let angle_between = |(first, second): (&Segment, &Segment)| {
            let shared = *first.ends.iter().find(|vertex| second.ends.contains(vertex))?;
            let direction = |[a, b]: [Vertex; 2]| {
                let far_end = if a == shared { b } else { a };
                (self.point(far_end) - self.point(shared)).normalize()
            };
            Some(angle(direction(first.ends), direction(second.ends)))
        };
        let slopes = self
            .loose
            .iter()
            .flat_map(|&(ends, _)| self.contacts.iter().filter_map(move |contact| self.slope(ends, contact.triangle)));
        least(pairs(&self.segments).filter_map(angle_between).chain(slopes))
    }

    /// The angle between a loose edge and a triangle that has one of its ends.
    fn slope(&self, [a, b]: [Vertex; 2], triangle: Triangle) -> Option<f64> {
        let (corners, shape) = (self.plc.triangles[triangle], self.points(triangle));
        let [from, to] =
            [[a, b], [b, a]].into_iter().find(|[end, _]| corners.contains(end))?.map(|end| self.point(end));
        // A step that stays within the triangle's corner.
        let step = least(shape.iter().filter(|&&corner| corner != from).map(|corner| corner.distance(from))) / 2.0;
        let height = distance_squared(from + (to - from).normalize() * step, shape).sqrt();
        Some(libm::asin((height / step).min(1.0)))
    }

    /// The shortest segment, or the narrowest gap between two triangles or loose parts.
    pub fn smallest_feature(&self) -> f64 {
        let lengths = self.segments.iter().map(|&Segment { ends: [a, b], .. }| self.point(a).distance(self.point(b)));
        let gaps = pairs(&self.contacts).flat_map(|(a, b)| [self.gap(a, b.triangle), self.gap(b, a.triangle)]);
        least(lengths.chain(gaps).chain(self.loose.iter().map(|&(ends, corner)| self.gap_at_loose(ends, corner))))
    }

    /// How near a corner on a loose part comes to what that part does not meet.
    fn gap_at_loose(&self, ends: [Vertex; 2], corner: DVec3) -> f64 {
        let is_apart = |vertices: &[Vertex]| !vertices.iter().any(|vertex| ends.contains(vertex));
        let triangles = self
            .contacts
            .iter()
            .map(|contact| contact.triangle)
            .filter(|&triangle| is_apart(&self.plc.triangles[triangle]));
        let to_triangles = triangles.map(|triangle| distance_squared(corner, self.points(triangle)).sqrt());
        let to_parts = self
            .loose
            .iter()
            .filter(|(other, _)| is_apart(other))
            .map(|&(other, _)| self.distance_to_edge(corner, other));
        least(to_triangles.chain(to_parts))
    }

    /// How near the corners on one triangle come to another. There is no gap if the two meet or are of one facet.
    fn gap(&self, contact: &Contact, other: Triangle) -> f64 {
        let do_meet =
            self.plc.triangles[contact.triangle].iter().any(|vertex| self.plc.triangles[other].contains(vertex));
        if do_meet || self.are_one_facet(contact.triangle, other) {
            return f64::INFINITY;
        }
        least(contact.corners.iter().map(|&corner| distance_squared(corner, self.points(other)).sqrt()))
    }
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

/// Each two of `items` once, the later one first.
fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(move |(index, first)| items[..index].iter().map(move |second| (first, second)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::unscaled_plc;
    use crate::testing::shapes::block;
    use std::f64::consts::FRAC_PI_2;

    #[test]
    fn only_what_a_corner_touches_counts_and_diagonals_do_not() {
        let plc = unscaled_plc(&block(DVec3::new(1.0, 1.0, 0.25)).surface());
        let touching = |corner| Surroundings::new(&plc, Unit::near(1.0), [corner; 4]);

        let at_a_vertex = touching(DVec3::ZERO);
        assert_eq!(at_a_vertex.segments.len(), 3);
        assert_eq!([at_a_vertex.sharpest_wedge(), at_a_vertex.sharpest_corner()], [FRAC_PI_2; 2]);
        assert_eq!(at_a_vertex.smallest_feature(), 0.25);

        let on_a_diagonal = touching(DVec3::new(0.5, 0.5, 0.0));
        assert_eq!((on_a_diagonal.contacts.len(), on_a_diagonal.segments.len()), (2, 0));
        assert_eq!(on_a_diagonal.smallest_feature(), f64::INFINITY);
    }
}
