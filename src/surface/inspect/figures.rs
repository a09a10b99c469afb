//! Measures a valid surface: its size, and the small angles and gaps that make it hard to mesh.
//!
//! Acute vertices and edges are those of Diazzi, Dai, Panozzo and Attene 2026, "Surface chamfering for robust
//! tetrahedral meshing", §4, and are counted exactly. The other figures are in f64.

use crate::api::{Extreme, Inspection};
use crate::kernel::geometry::{angle, area, normal, segment_distance_squared};
use crate::kernel::{Points, Triangle, Vertex};
use crate::surface::intersect::{PairTree, gaps};
use crate::surface::regions::Valid;
use crate::surface::soup::{Edges, Groups, Soup, links, rotations};
use glam::DVec3;

/// Sets the figures that cost next to nothing.
pub(crate) fn measure_size(Valid { soup, solid, .. }: &Valid, inspection: &mut Inspection) {
    // The volume is a sum of cones from here.
    let origin = soup.triangle(Triangle(0))[0];
    let mut outer_area = 0.0;
    let mut six_volumes = 0.0;
    for face in soup.face_handles() {
        let outward = f64::from(solid.outwardness(face));
        let triangle = soup.triangle(face);
        outer_area += outward.abs() * area(triangle);
        six_volumes += outward * (triangle[0] - origin).dot(normal(triangle));
    }
    // JSON has no infinity.
    inspection.area = (outer_area * soup.unit * soup.unit).min(f64::MAX);
    inspection.volume = (six_volumes / 6.0 * soup.unit * soup.unit * soup.unit).min(f64::MAX);
    let enclosed_spaces = &solid.spaces[1..];
    inspection.voids = enclosed_spaces.iter().filter(|space| !space.is_solid()).count();
}

/// Sets the figures that tell how hard the surface is to mesh.
pub(crate) fn measure_features(Valid { soup, edges, .. }: &Valid, inspection: &mut Inspection) {
    let extreme = |value: f64, place: DVec3| Extreme { value, location: soup.in_model(place).into() };
    inspection.smallest_angle = smallest_angle(soup).map(|degrees| extreme(degrees.value, degrees.place));
    inspection.smallest_feature =
        smallest_gap(soup).map(|squared| extreme(squared.value.sqrt() * soup.unit, squared.place));
    let acute = count_acute(soup, edges);
    inspection.acute_vertices = Some(acute.vertices);
    inspection.acute_edges = Some(acute.edges);
}

/// A value, and where in the soup it was measured.
#[derive(Clone, Copy)]
struct Sample {
    value: f64,
    place: DVec3,
}

fn least(samples: impl IntoIterator<Item = Sample>) -> Option<Sample> {
    samples.into_iter().filter(|sample| sample.value.is_finite()).min_by(|a, b| a.value.total_cmp(&b.value))
}

/// Each corner of each face, followed by the ends of the opposite edge.
fn corners(soup: &Soup) -> impl Iterator<Item = [DVec3; 3]> {
    soup.faces.iter().flat_map(|face| rotations(soup.points(face.corners)))
}

/// In degrees.
fn smallest_angle(soup: &Soup) -> Option<Sample> {
    least(corners(soup).map(|[apex, a, b]| Sample { value: angle(a - apex, b - apex).to_degrees(), place: apex }))
}

/// The least squared distance between a vertex, an edge or a face and another that shares no vertex with it.
fn smallest_gap(soup: &Soup) -> Option<Sample> {
    // The gaps within single faces are cheap to find, and bound the search for those between faces.
    let within_faces =
        corners(soup).map(|[apex, a, b]| Sample { value: segment_distance_squared(apex, a, b), place: apex });
    let bound = least(within_faces)?;
    let reach = bound.value.sqrt();
    let between_faces = PairTree::for_distances(soup, reach).find(usize::MAX, |first, second| {
        let gaps = gaps(|vertex| soup.at(vertex), soup.faces[first].corners, soup.faces[second].corners, reach);
        least(gaps.map(|(value, place)| Sample { value, place })).filter(|gap| gap.value < bound.value)
    })?;
    least(between_faces.into_iter().chain([bound]))
}

struct AcuteCounts {
    vertices: usize,
    edges: usize,
}

/// An edge is acute if two of its faces make an angle under 90°. A vertex is if one of its edges is, or if a *crease*
/// makes such an angle there with another crease or with a face. A crease is any edge but one between coplanar faces.
fn count_acute(soup: &Soup, edges: &Edges) -> AcuteCounts {
    let points = Points::explicit(soup.vertices.iter().copied());
    let mut is_on_acute_edge = vec![false; soup.vertices.len()];
    let mut acute_edges = 0;
    let mut creases = Vec::new();
    for uses in edges.iter() {
        let [a, b] = uses[0].ends;
        if uses.len() == 2 && points.orient3d([a, b, uses[0].apex], uses[1].apex).is_zero() {
            continue;
        }
        creases.extend([(a, b), (b, a)]);
        if any_pair(uses, |p, q| points.dihedral_sign([a, b], p.apex, q.apex).is_positive()) {
            acute_edges += 1;
            is_on_acute_edge[a] = true;
            is_on_acute_edge[b] = true;
        }
    }
    let crease_ends = Groups::new(soup.vertices.len(), creases.into_iter());
    let links = links(soup.vertices.len(), soup.faces.iter().map(|face| face.corners));
    let is_acute = |&vertex: &Vertex| {
        is_on_acute_edge[vertex] || has_acute_angle(&points, vertex, crease_ends.of(vertex), links.of(vertex))
    };
    AcuteCounts { vertices: Vertex::range(soup.vertices.len()).filter(is_acute).count(), edges: acute_edges }
}

/// `crease_ends` are the far ends of the creases at `vertex`.
fn has_acute_angle(points: &Points, vertex: Vertex, crease_ends: &[Vertex], link: &[[Vertex; 2]]) -> bool {
    let is_acute = |a: Vertex, b: Vertex| points.dot_sign(vertex, a, b).is_positive();
    // A crease that leans toward any part of a face leans toward its projection there, or toward another crease.
    let leans_toward_face = |end: Vertex, [a, b]: [Vertex; 2]| {
        (is_acute(end, a) || is_acute(end, b)) && !points.orient3d([vertex, a, b], end).is_zero()
    };
    any_pair(crease_ends, |&a, &b| is_acute(a, b))
        || crease_ends.iter().any(|&end| link.iter().any(|&edge| leans_toward_face(end, edge)))
}

fn any_pair<T>(items: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    (1..items.len()).any(|last| items[..last].iter().any(|earlier| test(earlier, &items[last])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    fn figures(parts: &[Triangles]) -> Inspection {
        let mut soup = Soup::weld(&surface(&parts.concat()));
        soup.merge_faces();
        let valid = Valid::of(soup);
        let mut inspection = Inspection::default();
        measure_size(&valid, &mut inspection);
        measure_features(&valid, &mut inspection);
        inspection
    }

    #[test]
    fn a_void_adds_area_and_takes_volume_and_an_inclusion_does_neither() {
        let hollow = figures(&[cube(0.0, 4.0), reversed(&cube(1.0, 2.0))]);
        assert_eq!((hollow.area, hollow.volume, hollow.voids), (102.0, 63.0, 1));
        let full = figures(&[cube(0.0, 4.0), cube(1.0, 2.0)]);
        assert_eq!((full.area, full.volume, full.voids), (96.0, 64.0, 0));
    }

    #[test]
    fn a_cube_has_nothing_acute_until_it_is_sheared() {
        let upright = figures(&[cube(0.0, 1.0)]);
        assert_eq!((upright.acute_vertices, upright.acute_edges), (Some(0), Some(0)));
        assert_near(upright.smallest_angle.unwrap().value, 45.0, 1e-12);
        let sheared = figures(&[moved(&cube(0.0, 1.0), |point| point + DVec3::X * point.y * 1e-9)]);
        assert_eq!((sheared.acute_vertices, sheared.acute_edges), (Some(4), Some(2)));
    }

    #[test]
    fn the_smallest_feature_may_be_between_two_edges() {
        let bars = [cuboid([-4.0, -2.0, -4.0], [4.0, 2.0, 0.0]), cuboid([-2.0, -4.0, 0.125], [2.0, 4.0, 4.0])];
        assert_eq!(figures(&bars).smallest_feature.unwrap().value, 0.125);
    }
}
