//! Compares a mesh from anywhere with a surface, knowing nothing of how it was made.
//!
//! A mesh conforms if, within a tolerance:
//!
//! 1. each vertex of the input is a vertex of the mesh, unless the surface was remeshed;
//! 2. each outer face of the mesh lies on the boundary of the input;
//! 3. each triangle of the input, interfaces too, lies on faces of the mesh;
//! 4. the two have the same volume.
//!
//! Triangles are sampled, so this is evidence and no proof. The volume catches what the samples miss, such as a part
//! that is filled twice. All lengths below are in a [`Unit`] near the largest coordinate.

use super::faces::outward_triangle;
use super::geometry::{ROUNDING, Unit, centroid, distance_squared};
use super::pairing::{Pairing, filter_faces};
use crate::api::{Conformance, ErrorKind, Fault, FaultKind, Length, Mesh, Options, Result, Surface};
use crate::kernel::RegionId;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{area, normal};
use crate::surface::{Plc, prepare};
use glam::DVec3;
use rayon::prelude::*;

/// The share of a volume that is put down to the rounding of a sum over millions of elements.
const SUMMATION_ERROR: f64 = 1e-9;

impl Mesh {
    /// Compares the mesh with the solid that [`tetrahedralize`](crate::tetrahedralize) would fill with `options`.
    ///
    /// Distances are measured both ways at the corners, edge midpoints and centroid of every triangle. The default
    /// `tolerance` is 2^-42 of the largest absolute coordinate. With [`Options::tolerance`] it is that, and the
    /// input's vertices need not be in the mesh.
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
        self.check_layout(ErrorKind::Input)?;
        let options = &*options.for_surface(surface);
        let prepared = prepare(surface, options)?;
        let mut conformance = compare(self, &prepared.plc, tolerance.or(options.tolerance));
        if options.tolerance.is_some() {
            conformance.faults.retain(|fault| fault.kind != FaultKind::MissingInputVertices);
        }
        Ok(Conformance { warnings: prepared.warnings, ..conformance })
    }
}

fn compare(mesh: &Mesh, plc: &Plc, tolerance: Option<Length>) -> Conformance {
    let bounds = Bounds::of(plc.vertices.iter().copied());
    let largest = bounds.low.abs().max(bounds.high.abs()).max_element();
    let tolerance = tolerance.map_or(ROUNDING * largest, |length| length.resolve(bounds.diagonal()));
    let unit = Unit::near(largest);
    let reach = tolerance * unit.inverse;

    let input = Surfaces::of_input(plc, unit);
    let meshed = Surfaces::of_mesh(mesh, unit, &input.interfaces, reach);
    let vertex_gaps = vertex_gaps(plc, mesh, unit);
    let face_gaps = meshed.boundary.gaps_to(&input.boundary);
    let mut input_gaps = input.boundary.gaps_to(&meshed.boundary);
    input_gaps.extend(input.interfaces.gaps_to(&meshed.interfaces));

    let solid = input.boundary.enclosed_volume(bounds.centre() * unit.inverse);
    let excess = covered_volume(mesh, unit) - solid;
    // Moving the whole boundary by the tolerance changes the volume by about this much.
    let allowed_excess = reach.max(ROUNDING) * input.boundary.area() + SUMMATION_ERROR * solid;

    let fault = |kind, gaps: &[Gap]| {
        let too_wide = gaps.iter().filter(|gap| gap.width > reach);
        Fault::among(kind, too_wide.map(|gap| gap.place * unit.size))
    };
    let faults = [
        fault(FaultKind::MissingInputVertices, &vertex_gaps),
        fault(FaultKind::FacesOffSurface, &face_gaps),
        fault(FaultKind::UncoveredInputTriangles, &input_gaps),
        Fault::among(FaultKind::WrongVolume, (excess.abs() > allowed_excess).then(|| bounds.centre())),
    ];
    let widest = face_gaps.iter().chain(&input_gaps).map(|gap| gap.width).fold(0.0, f64::max);
    // JSON has no infinity, so the figures stop at the greatest f64.
    Conformance {
        tolerance,
        distance: (widest * unit.size).min(f64::MAX),
        volume_error: (excess / solid).min(f64::MAX),
        inexact_vertices: vertex_gaps.iter().filter(|gap| gap.width > 0.0).count(),
        faults: faults.into_iter().flatten().collect(),
        warnings: Vec::new(),
    }
}

/// How far a point is from where it should be.
#[derive(Clone, Copy)]
struct Gap {
    width: f64,
    place: DVec3,
}

/// For each vertex of the input, the gap to the nearest vertex of the mesh.
fn vertex_gaps(plc: &Plc, mesh: &Mesh, unit: Unit) -> Vec<Gap> {
    let position = |vertex: u32| DVec3::from(mesh.vertices[vertex as usize]) * unit.inverse;
    let tree = BoxTree::new((0..mesh.vertices.len() as u32).map(|vertex| Bounds::of([position(vertex)])));
    let gap = |place: DVec3| {
        let nearest = tree.nearest(place, f64::MAX, |vertex| position(vertex).distance_squared(place));
        Gap { width: nearest.map_or(f64::MAX, |(_, squared)| squared.sqrt()), place }
    };
    plc.vertices.par_iter().map(|&point| gap(point * unit.inverse)).collect()
}

/// The sum of the volumes of the tetrahedra. An inverted one counts as positive, so that it cannot cancel an overlap.
fn covered_volume(mesh: &Mesh, unit: Unit) -> f64 {
    let volume = |corners| {
        let [a, b, c, d] = mesh.points(corners).map(|corner| corner * unit.inverse);
        normal([a, b, c]).dot(d - a).abs() / 6.0
    };
    mesh.tetrahedra.iter().map(volume).sum()
}

/// The triangles that bound a solid or its regions.
struct Surfaces {
    /// Those with the outside in front of them.
    boundary: Triangles,
    /// Those between two regions, and those of inner sheets.
    interfaces: Triangles,
}

impl Surfaces {
    fn of_input(plc: &Plc, unit: Unit) -> Self {
        let mut boundary = Vec::new();
        let mut interfaces = Vec::new();
        for (corners, &[_, in_front]) in plc.triangles.iter().zip(&plc.sides) {
            let list = if in_front == RegionId::OUTSIDE { &mut boundary } else { &mut interfaces };
            list.push(corners.map(|corner| plc.vertices[corner] * unit.inverse));
        }
        Self { boundary: Triangles::new(boundary), interfaces: Triangles::new(interfaces) }
    }

    /// The labels of the mesh are not trusted: an inner face counts as an interface if its corners are near one of
    /// `input_interfaces`. Near is twice the `reach`, so that a face at the very limit is not lost.
    fn of_mesh(mesh: &Mesh, unit: Unit, input_interfaces: &Triangles, reach: f64) -> Self {
        let is_near =
            |&point: &[f64; 3]| input_interfaces.distance(DVec3::from(point) * unit.inverse, 2.0 * reach).is_some();
        let is_near: Vec<bool> = mesh.vertices.par_iter().map(is_near).collect();
        let is_wanted = |pairing: &Pairing| match *pairing {
            Pairing::Alone(_) => true,
            Pairing::Shared(face, _) | Pairing::WronglyShared(face) => {
                outward_triangle(mesh, face).iter().all(|&corner| is_near[corner as usize])
            }
        };
        let points = |face| mesh.points(&outward_triangle(mesh, face)).map(|point| point * unit.inverse);
        let mut boundary = Vec::new();
        let mut interfaces = Vec::new();
        for pairing in filter_faces(mesh, |pairing| Some(pairing).filter(is_wanted)) {
            match pairing {
                Pairing::Alone(face) => boundary.push(points(face)),
                Pairing::Shared(face, _) | Pairing::WronglyShared(face) => interfaces.push(points(face)),
            }
        }
        Self { boundary: Triangles::new(boundary), interfaces: Triangles::new(interfaces) }
    }
}

/// Triangles that can be searched for the nearest.
struct Triangles {
    corners: Vec<[DVec3; 3]>,
    tree: BoxTree,
}

impl Triangles {
    fn new(corners: Vec<[DVec3; 3]>) -> Self {
        Self { tree: BoxTree::new(corners.iter().copied().map(Bounds::of)), corners }
    }

    fn area(&self) -> f64 {
        self.corners.iter().copied().map(area).sum()
    }

    /// The signed volumes of the cones from `origin` add up to it. An origin near the triangles keeps them small.
    fn enclosed_volume(&self, origin: DVec3) -> f64 {
        self.corners.iter().map(|&corners| normal(corners).dot(corners[0] - origin) / 6.0).sum()
    }

    /// The distance from `point`, if it is under `limit`. A distance of zero is under any limit.
    fn distance(&self, point: DVec3, limit: f64) -> Option<f64> {
        let to_triangle = |index: u32| distance_squared(point, self.corners[index as usize]);
        let limit_squared = (limit * limit).max(f64::MIN_POSITIVE);
        self.tree.nearest(point, limit_squared, to_triangle).map(|(_, squared)| squared.sqrt())
    }

    /// For each triangle, the widest gap to `target` from its centroid, its corners and the middles of its edges.
    fn gaps_to(&self, target: &Self) -> Vec<Gap> {
        let gap = |place| Gap { width: target.distance(place, f64::INFINITY).unwrap_or(f64::MAX), place };
        let wider = |first: Gap, second: Gap| if second.width > first.width { second } else { first };
        let widest = |&[a, b, c]: &[DVec3; 3]| {
            let on_edges = [a, b, c, a.midpoint(b), b.midpoint(c), c.midpoint(a)];
            on_edges.into_iter().map(gap).fold(gap(centroid([a, b, c])), wider)
        };
        self.corners.par_iter().map(widest).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::{cubes, unscaled_plc};
    use crate::testing::shapes::block;

    fn kinds(conformance: &Conformance) -> Vec<FaultKind> {
        conformance.faults.iter().map(|fault| fault.kind).collect()
    }

    #[test]
    fn a_bump_is_measured_and_is_a_fault_only_beyond_the_tolerance() {
        let plc = unscaled_plc(&block(DVec3::splat(2.0)).surface());
        let mut mesh = cubes(2);
        let flush = compare(&mesh, &plc, None);
        assert!(flush.faults.is_empty() && flush.distance < 1e-15 && flush.inexact_vertices == 0, "{flush:?}");

        assert_eq!(mesh.vertices[4], [1.0, 1.0, 0.0]);
        mesh.vertices[4][2] = -0.25;
        let bumped = compare(&mesh, &plc, None);
        assert_eq!(bumped.distance, 0.25);
        // The bump is a pyramid on six triangles.
        assert!((bumped.volume_error - 0.25 / 8.0).abs() < 1e-15);
        assert_eq!(
            kinds(&bumped),
            [FaultKind::FacesOffSurface, FaultKind::UncoveredInputTriangles, FaultKind::WrongVolume]
        );
        assert_eq!(bumped.faults[0].location, mesh.vertices[4]);
        assert_eq!(kinds(&compare(&mesh, &plc, Some(0.3.into()))), []);
    }

    #[test]
    fn an_interface_must_be_made_of_faces() {
        let halves = |height: f64| {
            let upper = block(DVec3::new(2.0, 2.0, 2.0 - height)).mapped(|point| point + DVec3::Z * height);
            unscaled_plc(&block(DVec3::new(2.0, 2.0, height)).with(upper).surface())
        };
        assert_eq!(kinds(&compare(&cubes(2), &halves(1.0), None)), []);
        let crossed = compare(&cubes(2), &halves(0.5), None);
        assert_eq!(kinds(&crossed), [FaultKind::MissingInputVertices, FaultKind::UncoveredInputTriangles]);
        assert_eq!(crossed.inexact_vertices, 4);
    }
}
