//! The curves and corners of the input, which the new surface is to keep.

use super::bends::{Bends, CHORD, leave_ball};
use super::indexed::{Indexed, Segments};
use crate::kernel::{Triangle, Vertex, ordered};
use crate::surface::soup::{Groups, Sets};
use glam::DVec3;

/// Edges that bend by more than this many degrees stay sharp, even if the user has asked for fewer patches.
const SHARP_ANGLE: f64 = 30.0;
/// A curve that turns by more than 30° has a corner.
const CORNER_COSINE: f64 = 0.866;

/// What a chain of edges stands for. The later, the more firmly it is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Curve {
    /// A sharp edge, or the border of a patch that the feature angle made. Two that are within the tolerance may merge.
    Crease,
    /// The border of a named patch.
    Border,
    /// More than two sheets meet here, or an inner sheet ends.
    Seam,
}

/// What a vertex stands for, beyond the curves that it is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    None,
    /// The end of a curve, or a sharp turn. It may merge with another corner within the tolerance.
    Corner,
    /// Sheets touch at it, or seams meet, or it is an embedded point or on an embedded line. It stays as it is.
    Pinned,
}

pub(super) struct Features {
    /// For each vertex, its neighbours along curves.
    pub curves: Groups<Vertex, (Vertex, Curve)>,
    pub holds: Vec<Hold>,
    pub creases: Segments,
    /// Seams too.
    pub borders: Segments,
}

impl Features {
    pub fn find(input: &Indexed, tolerance: f64, feature_angle: f64) -> Self {
        let plc = input.plc;
        let bends = Bends::new(input, tolerance, SHARP_ANGLE.min(feature_angle));
        let line_edges = plc.line_edges();
        let is_crease = |&(ends, triangles @ [a, b]): &(_, [Triangle; 2])| {
            plc.patches[a] != plc.patches[b] || bends.is_sharp(ends, triangles) || line_edges.contains(&ordered(ends))
        };
        let creases: Vec<_> = input.inner_edges().filter(is_crease).map(|(ends, _)| ends).collect();
        let kind = |triangle_count| if triangle_count == 2 { Curve::Border } else { Curve::Seam };
        let borders = input.borders.iter().map(|border| (border.ends, kind(border.triangle_count)));
        let edges = creases.iter().map(|&ends| (ends, Curve::Crease)).chain(borders);
        let both_ways = edges.flat_map(|([a, b], curve)| [(a, (b, curve)), (b, (a, curve))]);
        let curves = Groups::new(plc.vertices.len(), both_ways);

        let fan_counts = count_fans(input);
        let hold = |vertex| match is_pinned(input, vertex, curves.of(vertex), fan_counts[vertex]) {
            true => Hold::Pinned,
            false if is_corner(&plc.vertices, &curves, vertex, CHORD * tolerance) => Hold::Corner,
            false => Hold::None,
        };
        let mut holds: Vec<_> = Vertex::range(plc.vertices.len()).map(hold).collect();
        plc.embedded_vertices().for_each(|vertex| holds[vertex] = Hold::Pinned);
        Self {
            holds,
            curves,
            creases: Segments::new(plc, creases.into_iter()),
            borders: Segments::new(plc, input.borders.iter().map(|border| border.ends)),
        }
    }

    /// The lesser end first, and in order.
    pub fn curve_edges(&self) -> Vec<[Vertex; 2]> {
        let from = |vertex| self.curves.of(vertex).iter().map(move |&(other, _)| [vertex, other]);
        let mut edges: Vec<_> = Vertex::range(self.holds.len()).flat_map(from).filter(|[a, b]| a < b).collect();
        edges.sort_unstable();
        edges
    }
}

/// For each vertex, into how many fans the borders at it divide its triangles.
fn count_fans(input: &Indexed) -> Vec<usize> {
    let triangles = &input.plc.triangles;
    let corner = |triangle: Triangle, vertex| {
        3 * triangle.index() + triangles[triangle].iter().take_while(|&&other| other != vertex).count()
    };
    let mut fans = Sets::new(3 * triangles.len());
    for (ends, [one, other]) in input.inner_edges() {
        ends.into_iter().for_each(|end| fans.join(corner(one, end), corner(other, end)));
    }
    let mut counts = vec![0; input.plc.vertices.len()];
    for (corner, &vertex) in triangles.as_flattened().iter().enumerate() {
        counts[vertex] += usize::from(fans.find(corner) == corner);
    }
    counts
}

/// A vertex is free of pins if its triangles make one disc, or if each of their fans runs along one seam.
fn is_pinned(input: &Indexed, vertex: Vertex, curves: &[(Vertex, Curve)], fans: usize) -> bool {
    let sheets_along = |other: Vertex| {
        let found = input.borders.binary_search_by_key(&[vertex.min(other), vertex.max(other)], |border| border.ends);
        found.map_or(0, |index| input.borders[index].triangle_count)
    };
    let mut sheets = curves.iter().filter(|(_, curve)| *curve >= Curve::Border).map(|&(other, _)| sheets_along(other));
    match sheets.clone().count() {
        0 => fans != 1,
        2 => sheets.any(|count| count != fans),
        borders => fans != borders || sheets.any(|count| count != 2),
    }
}

fn is_corner(positions: &[DVec3], curves: &Groups<Vertex, (Vertex, Curve)>, vertex: Vertex, chord: f64) -> bool {
    let (one, other) = match *curves.of(vertex) {
        [] => return false,
        [(one, _), (other, _)] => (one, other),
        _ => return true,
    };
    let turns = |before: DVec3, after: DVec3| {
        let [before, after] = [before, after].map(|point| (point - positions[vertex]).normalize_or_zero());
        -before.dot(after) < CORNER_COSINE
    };
    let chord_end = |first| follow(positions, curves, [vertex, first], chord);
    turns(positions[one], positions[other]) && turns(chord_end(one), chord_end(other))
}

/// Where the curve that starts with an edge first gets a chord away, or else ends.
fn follow(positions: &[DVec3], curves: &Groups<Vertex, (Vertex, Curve)>, edge: [Vertex; 2], chord: f64) -> DVec3 {
    let [mut from, mut to] = edge;
    let origin = positions[from];
    while positions[to].distance(origin) < chord {
        match *curves.of(to) {
            [(one, _), (other, _)] if to != edge[0] => (from, to) = (to, if one == from { other } else { one }),
            _ => return positions[to],
        }
    }
    leave_ball(origin, chord, positions[from], positions[to])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::{plc, step};
    use crate::surface::remesh::patches::unite_patches;
    use crate::testing::shapes::{Shape, twisted_prism, voxels};
    use glam::IVec3;

    /// The edges on curves, the corners and the pinned vertices.
    fn counts(shape: &Shape, tolerance: f64) -> [usize; 3] {
        let mut plc = plc(shape);
        unite_patches(&mut plc, tolerance, 30.0);
        let Features { curves, holds, .. } = Features::find(&Indexed::new(&plc), tolerance, 30.0);
        let ends: usize = Vertex::range(holds.len()).map(|vertex| curves.of(vertex).len()).sum();
        let count = |hold| holds.iter().filter(|&&other| other == hold).count();
        [ends / 2, count(Hold::Corner), count(Hold::Pinned)]
    }

    #[test]
    fn a_cylinder_has_two_rims_and_no_corner() {
        assert_eq!(counts(&twisted_prism(32, 0.0), 0.01), [64, 0, 0]);
    }

    #[test]
    fn a_step_under_the_tolerance_has_no_crease_across_it_and_no_corner() {
        assert_eq!(counts(&step(0.01), 0.002), [18, 12, 0]);
        assert_eq!(counts(&step(0.01), 0.02), [16, 8, 0]);
    }

    #[test]
    fn vertices_where_cubes_touch_are_pinned() {
        assert_eq!(counts(&voxels(&[IVec3::ZERO, IVec3::ONE]), 0.01)[2], 1);
        assert_eq!(counts(&voxels(&[IVec3::ZERO, IVec3::new(1, 1, 0)]), 0.01)[2], 2);
    }
}
