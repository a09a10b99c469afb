//! One stack of flat sheets, seen along an axis, and its new triangulation.
//!
//! The stack is described by its creases alone. Each crease knows its *rise*: the [`Cover`] on its left, less that on
//! its right. Outside the stack nothing is covered, so a flood from there that adds up the rises on its way finds the
//! cover of every new triangle. No point has to be located, and the new faces have exactly the border of the old ones.

use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::explicit::orient2d;
use crate::kernel::geometry::{normal, segment_distance_squared};
use crate::kernel::{Triangle, Vertex, edges_of, ordered};
use crate::surface::intersect::Passing;
use crate::surface::polygon::triangulate_around;
use crate::surface::repair::edge_splits::EdgeSplits;
use crate::surface::soup::{self, Face, Layer, Soup};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// Relative to the width, how far from plane a stack may be. Overlaps can connect faces along a curved surface too.
const THICKEST: f64 = 8.0;
/// A stack with more crossings than this for each of its faces is a tangle of needles, and is left alone.
const MOST_CROSSINGS: usize = 16;

/// Each layer is described from the front of the stack.
type Cover = soup::Cover<Layer>;

/// The number of faces on each edge, which has its lesser end first.
pub(super) type FaceCounts = FxHashMap<[Vertex; 2], usize>;

/// An edge that must stay, because the cover changes there, or a face from outside the stack has it.
struct Crease {
    /// The lesser first.
    ends: [Vertex; 2],
    rise: Cover,
}

pub(super) struct Stack {
    pub faces: Vec<Triangle>,
    /// The distance between its highest and its lowest vertex.
    pub thickness: f64,
    /// The axis from whose tip the front is seen.
    axis: usize,
    /// In order.
    vertices: Vec<Vertex>,
    /// In the order of their ends.
    creases: Vec<Crease>,
}

impl Stack {
    /// `face_counts` are those of the whole soup. `None` if the faces are not in one plane.
    pub fn new(soup: &Soup, faces: Vec<Triangle>, face_counts: &FaceCounts, width: f64) -> Option<Self> {
        // The layers may face either way, so each normal is turned to agree with the sum so far.
        let normals = faces.iter().map(|&face| normal(soup.triangle(face)));
        let sum = normals.fold(DVec3::ZERO, |sum, normal| sum + if sum.dot(normal) < 0.0 { -normal } else { normal });
        let up = sum.try_normalize()?;
        let axis = sum.abs().max_position();

        let vertices = sorted_set(faces.iter().flat_map(|&face| soup.faces[face].corners));
        let heights = vertices.iter().map(|&vertex| (soup.at(vertex) - soup.at(vertices[0])).dot(up));
        let thickness = heights.clone().fold(0.0, f64::max) - heights.fold(0.0, f64::min);
        (thickness <= THICKEST * width).then(|| {
            let creases = creases(soup, &faces, axis, face_counts);
            Self { faces, thickness, axis, vertices, creases }
        })
    }

    /// The places where two creases are seen to cross. `None` if they are too many.
    pub fn crossings(&self, soup: &Soup) -> Option<Vec<Passing>> {
        let flatten = 1.0 - DVec3::AXES[self.axis];
        let shadow = |crease: &Crease| Bounds::of(crease.ends.map(|end| soup.at(end) * flatten));
        let tree = BoxTree::new(self.creases.iter().map(shadow));
        let mut found = Vec::new();
        for first in &self.creases {
            tree.overlapping(&shadow(first), |index| {
                let second = &self.creases[index as usize];
                if first.ends < second.ends {
                    found.extend(crossing(soup, [first.ends, second.ends], self.axis));
                }
            });
            if found.len() > MOST_CROSSINGS * self.faces.len() {
                return None;
            }
        }
        Some(found)
    }

    /// The faces of all layers, on one constrained triangulation of the creases as `splits` divide them.
    ///
    /// `None` if a vertex hides another or is on a crease, or if rounding the new vertices has made creases cross
    /// again.
    pub fn triangulate(&self, soup: &Soup, splits: &EdgeSplits) -> Option<Vec<Face>> {
        let paths: Vec<_> = self.creases.iter().map(|crease| splits.path(crease.ends)).collect();
        // The triangulation has vertices of its own, which are places in this list.
        let vertices = sorted_set(paths.iter().flatten().chain(&self.vertices).copied());
        let local = |vertex: Vertex| Vertex::new(vertices.partition_point(|&other| other < vertex));

        let mut segments = Vec::new();
        let mut rises = Rises::default();
        for (path, crease) in paths.iter().zip(&self.creases) {
            for step in path.windows(2) {
                let segment = [local(step[0]), local(step[1])];
                segments.push(segment);
                rises.entry(ordered(segment)).or_default().add_multiple(&crease.rise, direction(segment));
            }
        }
        let points: Vec<_> = vertices.iter().map(|&vertex| soup.at(vertex)).collect();
        let triangles = triangulate_around(&points, self.axis, &segments)?;
        let left_of = triangles_left_of_edges(&triangles);
        if !segments.iter().all(|segment| left_of.contains_key(segment)) {
            return None;
        }
        covering_faces(&triangles, &left_of, &rises, &vertices)
    }
}

/// The rise across each segment, which has its lesser end first.
type Rises = FxHashMap<[Vertex; 2], Cover>;

/// 1 if an edge runs from its lesser end, and else −1.
fn direction([from, to]: [Vertex; 2]) -> i32 {
    if from < to { 1 } else { -1 }
}

fn sorted_set(vertices: impl Iterator<Item = Vertex>) -> Vec<Vertex> {
    let mut vertices: Vec<_> = vertices.collect();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

/// Seen from the front, a face lies to the left of each of its edges. Within a sheet these rises cancel.
fn creases(soup: &Soup, faces: &[Triangle], axis: usize, face_counts: &FaceCounts) -> Vec<Crease> {
    let mut edges = FxHashMap::<[Vertex; 2], (usize, Cover)>::default();
    for &handle in faces {
        let [a, b, c] = soup.triangle(handle);
        let face = soup.faces[handle];
        let face = if orient2d(a, b, c, axis).is_negative() { face.turned() } else { face };
        for edge in edges_of(face.corners) {
            let (faces_in_stack, rise) = edges.entry(ordered(edge)).or_default();
            *faces_in_stack += 1;
            rise.add(face.layer(), direction(edge));
        }
    }
    edges.retain(|ends, (faces_in_stack, rise)| !rise.is_empty() || *faces_in_stack != face_counts[ends]);
    let mut creases: Vec<_> = edges.into_iter().map(|(ends, (_, rise))| Crease { ends, rise }).collect();
    creases.sort_unstable_by_key(|crease| crease.ends);
    creases
}

/// Where the first edge is seen to cross the second, strictly inside both. Whether it does is exact, and the point is
/// not.
fn crossing(soup: &Soup, edges: [[Vertex; 2]; 2], axis: usize) -> Option<Passing> {
    let [[a, b], [c, d]] = edges.map(|ends| ends.map(|end| soup.at(end)));
    let straddles = |[from, to]: [DVec3; 2], [p, q]: [DVec3; 2]| {
        (orient2d(from, to, p, axis) * orient2d(from, to, q, axis)).is_negative()
    };
    if !(straddles([a, b], [c, d]) && straddles([c, d], [a, b])) {
        return None;
    }
    let [before, after] = [a, b].map(|end| normal([c, d, end])[axis].abs());
    let share = before / (before + after);
    let point = a + (b - a) * if share.is_finite() { share } else { 0.5 };
    Some(Passing { edges, point, distance_squared: segment_distance_squared(point, c, d) })
}

fn triangles_left_of_edges(triangles: &[[Vertex; 3]]) -> FxHashMap<[Vertex; 2], Triangle> {
    Triangle::enumerate(triangles).flat_map(|(handle, &corners)| edges_of(corners).map(|edge| (edge, handle))).collect()
}

/// Floods the triangles from outside, and makes one face for each layer that covers each.
///
/// `vertices` has the soup's vertex for each corner, but for the three that were added around them all.
fn covering_faces(
    triangles: &[[Vertex; 3]],
    left_of: &FxHashMap<[Vertex; 2], Triangle>,
    rises: &Rises,
    vertices: &[Vertex],
) -> Option<Vec<Face>> {
    let outer_corner = Vertex::new(vertices.len());
    let outside = Triangle::new(triangles.iter().position(|corners| corners.contains(&outer_corner))?);
    let mut is_reached = vec![false; triangles.len()];
    is_reached[outside] = true;
    let mut pending = vec![(outside, Cover::default())];
    let mut faces = Vec::new();
    while let Some((triangle, cover)) = pending.pop() {
        for edge @ [a, b] in edges_of(triangles[triangle]) {
            let Some(&next) = left_of.get(&[b, a]).filter(|&&next| !is_reached[next]) else { continue };
            is_reached[next] = true;
            let mut beyond = cover.clone();
            if let Some(rise) = rises.get(&ordered(edge)) {
                // The step is from the left of the edge to its right.
                beyond.add_multiple(rise, -direction(edge));
            }
            pending.push((next, beyond));
        }
        for (layer, count) in cover.iter() {
            let [a, b, c] = triangles[triangle].map(|corner| vertices.get(corner.index()).copied());
            faces.extend(layer.faces([a?, b?, c?], count));
        }
    }
    Some(faces)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::soup::Edges;
    use crate::surface::tests::*;

    fn square(low: f64, high: f64, z: f64) -> Triangles {
        quad([[low, low, z], [high, low, z], [high, high, z], [low, high, z]])
    }

    /// The stack of the first `count` faces.
    fn stack(soup: &Soup, count: usize) -> Option<Stack> {
        let face_counts = Edges::new(soup).iter().map(|uses| (uses[0].ends, uses.len())).collect();
        Stack::new(soup, Triangle::range(count).collect(), &face_counts, 0.01)
    }

    #[test]
    fn a_diagonal_is_a_crease_only_if_another_face_stands_on_it() {
        let fin = triangle([[0.0; 3], [2.0, 2.0, 0.0], [1.0, 1.0, 1.0]]);
        assert_eq!(stack(&soup(&square(0.0, 2.0, 0.0)), 2).unwrap().creases.len(), 4);
        assert_eq!(stack(&soup(&[square(0.0, 2.0, 0.0), vec![fin]].concat()), 2).unwrap().creases.len(), 5);
    }

    #[test]
    fn faces_that_are_far_from_one_plane_are_no_stack() {
        let thickness =
            |z: f64| Some(stack(&soup(&[square(0.0, 2.0, 0.0), square(1.0, 3.0, z)].concat()), 4)?.thickness);
        assert_eq!([0.0625, 0.125].map(thickness), [Some(0.0625), None]);
    }

    #[test]
    fn each_layer_keeps_its_area_and_its_side() {
        let mut soup = soup(&[square(0.0, 2.0, 0.0), reversed(&square(1.0, 4.0, 0.0))].concat());
        let stack = stack(&soup, 4).unwrap();
        let crossings = stack.crossings(&soup).unwrap();
        let mut points: Vec<_> = crossings.iter().map(|crossing| crossing.point.to_array()).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(points, [[1.0, 2.0, 0.0], [2.0, 1.0, 0.0]]);

        let splits = EdgeSplits::new(&mut soup, &crossings);
        let faces = stack.triangulate(&soup, &splits).unwrap();
        let area_with = |weight: i32| {
            total_area(&Soup {
                faces: faces.iter().copied().filter(|face| face.weight == weight).collect(),
                ..soup.clone()
            })
        };
        assert_eq!([1, -1].map(area_with), [4.0, 9.0]);
    }
}
