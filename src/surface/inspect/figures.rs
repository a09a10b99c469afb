//! Measures a valid surface.

use crate::api::{Extreme, Inspection};
use crate::kernel::geometry::{angle, area, normal, segment_distance_squared, triangle_distance_squared};
use crate::kernel::{Points, Vertex};
use crate::surface::intersect::{PairTree, passings};
use crate::surface::regions::Valid;
use crate::surface::soup::{Groups, Soup, rotations};
use glam::DVec3;

/// Sets the figures that cost next to nothing.
pub(in crate::surface) fn measure_size(Valid { soup, solid, .. }: &Valid, inspection: &mut Inspection) {
    let (origin, mut boundary, mut volume) = (soup.triangle(0)[0], 0.0, 0.0);
    for (face, &[behind, front]) in soup.faces.iter().zip(&solid.sides) {
        let outward = f64::from(i8::from(solid.is_solid(behind)) - i8::from(solid.is_solid(front)));
        let triangle = soup.points(face.corners);
        boundary += outward.abs() * area(triangle);
        volume += outward * (triangle[0] - origin).dot(normal(triangle));
    }
    // JSON has no infinity.
    inspection.area = (boundary * soup.unit * soup.unit).min(f64::MAX);
    inspection.volume = (volume / 6.0 * soup.unit * soup.unit * soup.unit).min(f64::MAX);
    inspection.voids = solid.spaces[1..].iter().filter(|space| !space.is_solid).count();
}

/// Sets the figures that tell how hard the surface is to mesh.
pub(in crate::surface) fn measure_features(valid: &Valid, inspection: &mut Inspection) {
    let soup = &valid.soup;
    let spokes = soup.faces.iter().flat_map(|face| rotations(face.corners).map(|[hub, a, b]| (hub, [a, b])));
    let links = Groups::new(soup.vertices.len(), spokes);
    let extreme = |(value, location): (f64, DVec3)| Extreme { value, location: (location * soup.unit).into() };
    let angles = corners(soup).map(|[apex, a, b]| (angle(a - apex, b - apex).to_degrees(), apex));
    inspection.smallest_angle = least(angles).map(extreme);
    inspection.smallest_feature = smallest_feature(soup).map(|(gap, at)| extreme((gap * soup.unit, at)));
    let (vertices, edges) = count_acute(valid, &links);
    (inspection.acute_vertices, inspection.acute_edges) = (Some(vertices), Some(edges));
}

fn corners(soup: &Soup) -> impl Iterator<Item = [DVec3; 3]> {
    soup.faces.iter().flat_map(|face| rotations(soup.points(face.corners)))
}

fn least(values: impl IntoIterator<Item = (f64, DVec3)>) -> Option<(f64, DVec3)> {
    values.into_iter().filter(|(value, _)| value.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))
}

fn smallest_feature(soup: &Soup) -> Option<(f64, DVec3)> {
    let lowest = least(corners(soup).map(|[apex, a, b]| (segment_distance_squared(apex, a, b), apex)))?;
    let triangles: Vec<_> = soup.faces.iter().map(|face| face.corners).collect();
    let tree = PairTree::for_distances(&soup.vertices, &triangles, lowest.0.sqrt());
    let gaps = tree.find(usize::MAX, |first, second| {
        let (first, second) = (triangles[first as usize], triangles[second as usize]);
        let vertex_gaps = [(first, second), (second, first)].into_iter().flat_map(|(own, other)| {
            let apart = own.into_iter().filter(move |vertex| !other.contains(vertex)).map(|vertex| soup.at(vertex));
            apart.map(move |point| (triangle_distance_squared(point, soup.points(other)), point))
        });
        let edge_gaps = passings(soup, first, second).map(|passing| (passing.distance_squared, passing.point));
        least(vertex_gaps.chain(edge_gaps)).filter(|gap| gap.0 < lowest.0)
    })?;
    least(gaps.into_iter().chain([lowest])).map(|(squared, location)| (squared.sqrt(), location))
}

/// The numbers of acute vertices and edges, as Diazzi, Dai, Panozzo and Attene 2026 define them in §4.
fn count_acute(Valid { soup, edges, .. }: &Valid, links: &Groups<[u32; 2]>) -> (usize, usize) {
    let points = Points::explicit(soup.vertices.iter().copied());
    let (mut is_acute, mut acute_edges, mut creases) = (vec![false; soup.vertices.len()], 0, Vec::new());
    for wings in edges.iter() {
        let [a, b] = wings[0].ends;
        if wings.len() == 2 && points.orient3d([a, b, wings[0].tip].map(Vertex), Vertex(wings[1].tip)).is_zero() {
            continue;
        }
        creases.extend([(a, b), (b, a)]);
        if any_pair(wings, |p, q| points.dihedral_sign([a, b].map(Vertex), Vertex(p.tip), Vertex(q.tip)).is_positive())
        {
            acute_edges += 1;
            (is_acute[a as usize], is_acute[b as usize]) = (true, true);
        }
    }
    let creases = Groups::new(soup.vertices.len(), creases.into_iter());
    let has_acute_angle = |vertex: u32| {
        let is_sharp = |a: u32, b: u32| points.dot_sign(Vertex(vertex), Vertex(a), Vertex(b)).is_positive();
        // A crease that leans toward any part of a face leans toward its projection there, or toward another crease.
        let leans = |crease: u32, [a, b]: [u32; 2]| {
            (is_sharp(crease, a) || is_sharp(crease, b))
                && !points.orient3d([vertex, a, b].map(Vertex), Vertex(crease)).is_zero()
        };
        any_pair(creases.of(vertex), |&a, &b| is_sharp(a, b))
            || creases.of(vertex).iter().any(|&crease| links.of(vertex).iter().any(|&face| leans(crease, face)))
    };
    (is_acute.iter().zip(0..).filter(|&(&known, vertex)| known || has_acute_angle(vertex)).count(), acute_edges)
}

fn any_pair<T>(items: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    (1..items.len()).any(|last| items[..last].iter().any(|earlier| test(earlier, &items[last])))
}
