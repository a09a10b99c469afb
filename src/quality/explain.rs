//! Looks in the input for the reason why a tetrahedron is poor.

use super::measure::POOR_ANGLE;
use super::shape::{EDGES, needle_normal};
use crate::api::{Cause, Mesh, Quality};
use crate::kernel::box_tree::Bounds;
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::{angle, segment_distance_squared};
use crate::kernel::{RegionId, Sign, Vertex};
use crate::surface::Plc;
use crate::verify::{ROUNDING, corners_of, distance_squared, unit_near};
use glam::DVec3;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A feature accounts for a tetrahedron whose worst angle is no more than this many times sharper than its own.
const SLACK: f64 = 4.0;
/// Pairs of triangles are compared, so only this many of a large fan are looked at, the nearest.
const MOST_TRIANGLES: usize = 64;
/// Triangles whose normals differ by fewer radians are parts of one flat face.
const FLAT: f64 = 1e-10;

/// Gives a cause to each of the worst elements that is poor.
pub(crate) fn explain(quality: &mut Quality, mesh: &Mesh, plc: &Plc) {
    let largest = plc.vertices.iter().fold(0.0, |largest: f64, vertex| largest.max(vertex.abs().max_element()));
    let (unit, scale) = unit_near(largest);
    quality.worst.par_iter_mut().for_each(|element| {
        let margin = element.min_dihedral.min(180.0 - element.max_dihedral);
        if margin >= POOR_ANGLE {
            return;
        }
        let corners = corners_of(mesh, &mesh.tetrahedra[element.tetrahedron]).map(|corner| corner * scale);
        let longest = EDGES.iter().fold(0.0, |longest: f64, &[i, j]| longest.max(corners[i].distance(corners[j])));
        let place = Surroundings::new(plc, scale, corners);
        // Under the resolution of the coordinates all angles are alike.
        let bound = (SLACK * margin.to_radians()).clamp(f64::EPSILON, POOR_ANGLE.to_radians());
        let sharp = [place.sharpest_wedge(), place.sharpest_corner()].into_iter().find(|&angle| angle < bound);
        let smallest = place.smallest_feature();
        element.cause = Some(if let Some(angle) = sharp {
            Cause::InputAngle { degrees: angle.to_degrees() }
        } else if smallest < bound * longest {
            Cause::TinyFeature { size: smallest * unit }
        } else {
            Cause::Unforced
        });
    });
}

/// The part of the input that a tetrahedron touches with its corners, in a unit near the largest coordinate.
struct Surroundings<'a> {
    plc: &'a Plc,
    scale: f64,
    /// Each triangle, with the corners that lie on it.
    triangles: Vec<(usize, Vec<DVec3>)>,
    /// The edges that hold a corner and are no mere diagonals of a flat face, each with its triangles.
    creases: Vec<([Vertex; 2], Vec<usize>)>,
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(move |(index, first)| items[..index].iter().map(move |second| (first, second)))
}

impl<'a> Surroundings<'a> {
    fn new(plc: &'a Plc, scale: f64, corners: [DVec3; 4]) -> Self {
        let mut place = Self { plc, scale, triangles: Vec::new(), creases: Vec::new() };
        let window = Bounds::of(corners).grown(ROUNDING);
        let mut edges: BTreeMap<[Vertex; 2], Vec<usize>> = BTreeMap::new();
        for (triangle, &[a, b, c]) in plc.triangles.iter().enumerate() {
            let points = place.triangle(triangle);
            if !Bounds::of(points).overlaps(&window) {
                continue;
            }
            let held: Vec<_> =
                corners.into_iter().filter(|&at| distance_squared(at, points).sqrt() < ROUNDING).collect();
            for [from, to] in [[a, b], [b, c], [c, a]] {
                let (start, end) = (place.point(from), place.point(to));
                if held.iter().any(|&corner| segment_distance_squared(corner, start, end).sqrt() < ROUNDING) {
                    edges.entry([from.min(to), from.max(to)]).or_default().push(triangle);
                }
            }
            if !held.is_empty() {
                place.triangles.push((triangle, held));
            }
        }
        let centre = window.centre();
        let mut triangles = std::mem::take(&mut place.triangles);
        triangles.sort_by_cached_key(|&(triangle, _)| distance_squared(centre, place.triangle(triangle)).to_bits());
        triangles.truncate(MOST_TRIANGLES);
        let is_kept = |triangle: &usize| triangles.iter().any(|(kept, _)| kept == triangle);
        place.creases = edges.into_iter().filter(|(_, fan)| fan.iter().any(is_kept) && !place.is_flat(fan)).collect();
        Self { triangles, ..place }
    }

    fn point(&self, vertex: Vertex) -> DVec3 {
        self.plc.vertices[vertex] * self.scale
    }

    fn triangle(&self, triangle: usize) -> [DVec3; 3] {
        self.plc.triangles[triangle].map(|vertex| self.point(vertex))
    }

    /// Whether the triangles around an edge are two of one patch and one plane.
    fn is_flat(&self, fan: &[usize]) -> bool {
        let normal = |triangle| needle_normal(self.triangle(triangle));
        matches!(*fan, [a, b] if self.plc.patches[a] == self.plc.patches[b] && angle(normal(a), normal(b)) < FLAT)
    }

    /// The least dihedral angle with solid in it.
    fn sharpest_wedge(&self) -> f64 {
        least(self.creases.iter().flat_map(|(edge, fan)| {
            let [start, end] = edge.map(|vertex| self.point(vertex));
            let apex = move |triangle: usize| {
                let mut corners = self.plc.triangles[triangle].into_iter();
                corners.find(|vertex| !edge.contains(vertex)).map_or(start, |vertex| self.point(vertex))
            };
            pairs(fan).filter_map(move |(&first, &second)| {
                let [a, b, c] = self.triangle(first);
                let is_solid =
                    self.plc.sides[first][1] != RegionId::OUTSIDE || orient3d(a, b, c, apex(second)) == Sign::Negative;
                let normal = |triangle| needle_normal([start, end, apex(triangle)]);
                is_solid.then(|| angle(normal(first), normal(second)))
            })
        }))
    }

    /// The least angle between two creases that meet.
    fn sharpest_corner(&self) -> f64 {
        least(pairs(&self.creases).filter_map(|((first, _), (second, _))| {
            let shared = *first.iter().find(|vertex| second.contains(vertex))?;
            let ray = |[a, b]: [Vertex; 2]| self.point(if a == shared { b } else { a }) - self.point(shared);
            Some(angle(ray(*first).normalize(), ray(*second).normalize()))
        }))
    }

    /// The shortest crease, or the narrowest gap between triangles that neither meet nor lie in one flat face.
    fn smallest_feature(&self) -> f64 {
        let lengths = self.creases.iter().map(|&([a, b], _)| self.point(a).distance(self.point(b)));
        let gaps = pairs(&self.triangles).flat_map(|(a, b)| [(a, b.0), (b, a.0)]).filter_map(|((own, held), other)| {
            let meet = self.plc.triangles[*own].iter().any(|vertex| self.plc.triangles[other].contains(vertex));
            let gaps = held.iter().map(|&corner| distance_squared(corner, self.triangle(other)).sqrt());
            (!meet && !self.is_flat(&[*own, other])).then(|| least(gaps))
        });
        least(lengths.chain(gaps))
    }
}
