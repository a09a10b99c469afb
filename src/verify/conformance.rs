//! Compares a mesh from anywhere with a surface, knowing nothing of how it was made.

use super::faces::{Face, filter_faces};
use super::geometry::{centroid, corners_of, distance_squared, unit_near};
use super::validity::check_layout;
use crate::api::{Conformance, ErrorKind, Fault, FaultKind, Length, Mesh, Options, Result, Surface};
use crate::kernel::RegionId;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{area, normal};
use crate::surface::{Plc, prepare};
use glam::DVec3;
use rayon::prelude::*;

/// The default tolerance as a share of the largest coordinate: the mesher's own 2^-44, and room for a file with 14
/// digits and for the error of measuring.
pub(crate) const ROUNDING: f64 = 1.0 / (1u64 << 42) as f64;

impl Mesh {
    /// Compares the mesh with the solid that [`tetrahedralize`](crate::tetrahedralize) would fill with `options`.
    ///
    /// Distances are measured both ways at the corners, edge midpoints and centroid of every triangle. The default
    /// `tolerance` is 2^-42 of the largest absolute coordinate.
    ///
    /// ```
    /// let (surface, options) = (tetcham::Surface::read("datasets/schoenhardt.stl")?, tetcham::Options::default());
    /// let (mut mesh, _) = tetcham::tetrahedralize(&surface, &options)?;
    /// assert!(mesh.faults()?.is_empty() && mesh.conformance(&surface, &options, None)?.faults.is_empty());
    /// mesh.vertices[0][0] += 0.01;
    /// assert!(!mesh.conformance(&surface, &options, None)?.faults.is_empty());
    /// # Ok::<(), tetcham::Error>(())
    /// ```
    pub fn conformance(&self, surface: &Surface, options: &Options, tolerance: Option<Length>) -> Result<Conformance> {
        check_layout(self, ErrorKind::Input)?;
        let prepared = prepare(surface, options)?;
        Ok(Conformance { warnings: prepared.warnings, ..compare(self, &prepared.plc, tolerance) })
    }
}

fn compare(mesh: &Mesh, plc: &Plc, tolerance: Option<Length>) -> Conformance {
    let bounds = Bounds::of(plc.vertices.iter().copied());
    let largest = bounds.low.abs().max(bounds.high.abs()).max_element();
    let tolerance = tolerance.map_or(ROUNDING * largest, |length| length.resolve(bounds.diagonal()));
    // From here on lengths are in a unit near the largest coordinate, so that their products stay in range.
    let (unit, scale) = unit_near(largest);
    let reach = tolerance * scale;
    let vertex = |index: u32| DVec3::from(mesh.vertices[index as usize]) * scale;
    let input = |is_outer: bool| {
        let chosen =
            plc.triangles.iter().zip(&plc.sides).filter(|(_, sides)| (sides[1] == RegionId::OUTSIDE) == is_outer);
        Triangles::new(chosen.map(|(corners, _)| corners.map(|index| plc.vertices[index] * scale)).collect())
    };
    let (skin, walls) = (input(true), input(false));

    let is_on_wall = |index: u32| walls.distance(vertex(index), 2.0 * reach).is_some();
    let is_on_wall: Vec<bool> = (0..mesh.vertices.len() as u32).into_par_iter().map(is_on_wall).collect();
    let faces = filter_faces(mesh, |face| match face {
        Face::Alone(side) => Some((true, side.triangle(mesh))),
        Face::Shared(side, _) | Face::WronglyShared(side) => {
            Some((false, side.triangle(mesh))).filter(|(_, face)| face.iter().all(|&at| is_on_wall[at as usize]))
        }
    });
    let faces = |outer| Triangles::new(faces.iter().filter(|f| f.0 == outer).map(|f| f.1.map(vertex)).collect());
    let (outer_faces, wall_faces) = (faces(true), faces(false));

    let vertices = BoxTree::new((0..mesh.vertices.len() as u32).map(|index| Bounds::of([vertex(index)])));
    let to_vertex = |point: DVec3| {
        let nearest = vertices.nearest(point, f64::MAX, |index| vertex(index).distance_squared(point));
        (nearest.map_or(f64::MAX, |(_, squared)| squared.sqrt()), point)
    };
    let vertex_gaps: Vec<_> = plc.vertices.par_iter().map(|&point| to_vertex(point * scale)).collect();
    let face_gaps = outer_faces.gaps_to(&skin);
    let input_gaps = [skin.gaps_to(&outer_faces), walls.gaps_to(&wall_faces)].concat();
    let fault = |kind, gaps: &[(f64, DVec3)]| {
        Fault::among(kind, gaps.iter().filter(|(gap, _)| *gap > reach).map(|&(_, place)| place * unit))
    };

    let origin = bounds.centre() * scale;
    let solid: f64 = skin.corners.iter().map(|&corners| normal(corners).dot(corners[0] - origin) / 6.0).sum();
    let volume = |corners| {
        let [a, b, c, d] = corners_of(mesh, corners).map(|corner| corner * scale);
        normal([a, b, c]).dot(d - a).abs() / 6.0
    };
    let excess = mesh.tetrahedra.iter().map(volume).sum::<f64>() - solid;
    // What moving the boundary by the tolerance can account for, and the rounding of the sums.
    let allowed = reach.max(ROUNDING) * skin.corners.iter().copied().map(area).sum::<f64>() + 1e-9 * solid;
    let faults = [
        fault(FaultKind::MissingInputVertices, &vertex_gaps),
        fault(FaultKind::FacesOffSurface, &face_gaps),
        fault(FaultKind::UncoveredInputTriangles, &input_gaps),
        Fault::among(FaultKind::WrongVolume, (excess.abs() > allowed).then(|| bounds.centre())),
    ];
    let farthest = face_gaps.iter().chain(&input_gaps).fold(0.0, |farthest: f64, gap| farthest.max(gap.0));
    Conformance {
        tolerance,
        distance: (farthest * unit).min(f64::MAX),
        volume_error: (excess / solid).min(f64::MAX),
        inexact_vertices: vertex_gaps.iter().filter(|(gap, _)| *gap > 0.0).count(),
        faults: faults.into_iter().flatten().collect(),
        warnings: Vec::new(),
    }
}

struct Triangles {
    corners: Vec<[DVec3; 3]>,
    tree: BoxTree,
}

impl Triangles {
    fn new(corners: Vec<[DVec3; 3]>) -> Self {
        Self { tree: BoxTree::new(corners.iter().copied().map(Bounds::of)), corners }
    }

    /// The distance from `point`, if it is under `limit`.
    fn distance(&self, point: DVec3, limit: f64) -> Option<f64> {
        let to_triangle = |index: u32| distance_squared(point, self.corners[index as usize]);
        let limit_squared = (limit * limit).max(f64::MIN_POSITIVE);
        self.tree.nearest(point, limit_squared, to_triangle).map(|(_, squared)| squared.sqrt())
    }

    /// For each triangle, the distance to `target` from the farthest of its samples, and that sample.
    fn gaps_to(&self, target: &Self) -> Vec<(f64, DVec3)> {
        let gap = |sample| (target.distance(sample, f64::INFINITY).unwrap_or(f64::MAX), sample);
        let farthest = |&[a, b, c]: &[DVec3; 3]| {
            let others = [a, b, c, a.midpoint(b), b.midpoint(c), c.midpoint(a)].map(gap);
            others.into_iter().fold(gap(centroid([a, b, c])), |worst, next| if next.0 > worst.0 { next } else { worst })
        };
        self.corners.par_iter().map(farthest).collect()
    }
}
