//! What a point would do to the tetrahedra around it, worked out before it is inserted.
//!
//! Only the point's own side of the surface matters, so the cavity is grown up to the active subfacets and no further.
//! Its boundary faces and the point make the tetrahedra that the point would bring.

use super::criteria::Angles;
use super::encroachment::is_clearly_in_diametral_sphere;
use super::settings::Settings;
use crate::complex::{Carrier, Complex, State, SurfaceMesh};
use crate::kernel::geometry::normal;
use crate::kernel::{Point, Powers, Vertex};
use crate::tets::{Face, Tet, Tets};
use glam::DVec3;

/// The most tetrahedra in a cavity that is looked at. A larger one is in a part that is still raw, where the choice of
/// a point matters little, or has spread through a chamfer into the space outside.
const LARGEST_CAVITY: usize = 64;

/// The badness of a tetrahedron that is only just poor, against 1 for a thin face. Its point is harder to place, and
/// twice as hard if it is flat.
const SLIVER_BADNESS: f64 = 2.0;

/// How near to the surface a point may come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Nearness {
    /// It encroaches on no subfacet.
    Clear,
    /// It may encroach, but all subfacets stay Delaunay.
    Delaunay,
    /// It need only see the faces around it. This is for a constrained Delaunay tetrahedralization, in which no later
    /// split mends a thin face. So it may make none where there was none.
    Visible,
}

/// What a point must keep to.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub nearness: Nearness,
    /// The least distance from a vertex.
    pub min_radius: f64,
}

/// What a point would do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Outcome {
    /// By how much the sum of the [`badness`] would change.
    pub change: f64,
    /// Whether all of its tetrahedra would be good.
    pub is_clean: bool,
}

/// Returns nothing unless the point is in the sphere of `tet`, and keeps to the limits.
pub(super) fn preview(
    complex: &mut Complex,
    tet: Tet,
    point: DVec3,
    limits: Limits,
    settings: &Settings,
) -> Option<Outcome> {
    let vertex = complex.surface.add_point(Point::Explicit(point), Carrier::Space);
    let has_cavity = grow_cavity_within_limits(complex, tet, vertex, limits);
    complex.surface.pop_point();
    has_cavity.then(|| assess(complex, point, limits.nearness, settings))?
}

/// False if the vertex is not in the sphere of `tet`, breaks a limit, or has too large a cavity.
pub(super) fn grow_cavity_within_limits(complex: &mut Complex, tet: Tet, vertex: Vertex, limits: Limits) -> bool {
    let Complex { surface, delaunay, .. } = complex;
    let (points, point) = (&surface.points, surface.points.at(vertex));
    let is_too_near = |tets: &Tets, subfacet: Face| match limits.nearness {
        Nearness::Clear => {
            is_clearly_in_diametral_sphere(tets.triangle(subfacet).map(|corner| points.at(corner)), point)
        }
        Nearness::Delaunay => points.in_sphere(tets.corners(tets.across(subfacet).tet()), vertex),
        Nearness::Visible => false,
    };
    if !points.in_sphere(delaunay.tets.corners(tet), vertex) {
        return false;
    }

    // Most points fail, so the limits are checked on the way. After a failure every face is a wall, which ends the
    // search.
    let (mut has_failed, mut faces) = (false, 0);
    delaunay.grow_cavity_within(points, vertex, tet, |tets, face| {
        faces += 1;
        has_failed = has_failed
            || faces > 4 * LARGEST_CAVITY
            || points.at(tets.apex(face)).distance_squared(point) < limits.min_radius.squared();
        let is_subfacet = !has_failed && surface.state_of(tets.triangle(face)) == Some(State::Active);
        has_failed |= is_subfacet && is_too_near(tets, face);
        has_failed || is_subfacet
    });
    !has_failed
}

/// Of the cavity that was grown last. Returns nothing if the point is beyond a face around it, or may not make the thin
/// face that it would.
fn assess(complex: &Complex, point: DVec3, nearness: Nearness, settings: &Settings) -> Option<Outcome> {
    let Complex { surface: SurfaceMesh { points, .. }, delaunay, .. } = complex;
    let triangles = delaunay.cavity_boundary.iter().map(|&face| delaunay.tets.triangle(face));
    let new_shapes = triangles.map(|[a, b, c]| [points.at(a), points.at(b), points.at(c), point]);
    if new_shapes.clone().any(|[a, b, c, _]| normal([a, b, c]).dot(point - a) >= 0.0) {
        return None;
    }

    let add = |(sum, has_thin_face): (f64, bool), shape| {
        let angles = Angles::of(shape, settings);
        (sum + badness(angles, nearness != Nearness::Clear), has_thin_face || angles.has_thin_face)
    };
    let old_shapes = delaunay.cavity.iter().map(|&tet| points.shape(delaunay.tets.corners(tet)));
    let (old_badness, had_thin_face) = old_shapes.fold((0.0, false), add);
    let (new_badness, has_thin_face) = new_shapes.fold((0.0, false), add);
    let spoils_bound = nearness == Nearness::Visible && has_thin_face && !had_thin_face;
    (!spoils_bound).then_some(Outcome { change: new_badness - old_badness, is_clean: new_badness == 0.0 })
}

/// About how many more points a tetrahedron will take. A thin face takes one, and its point ends a poor dihedral angle
/// too. But the point `is_for_sliver` may be the last one there, so that it must mind the flattest tetrahedra most.
#[inline]
fn badness(angles: Angles, is_for_sliver: bool) -> f64 {
    if !angles.is_poor() || angles.has_thin_face && !is_for_sliver {
        return f64::from(angles.has_thin_face);
    }
    let sliver = SLIVER_BADNESS * (2.0 - angles.dihedral_margin.sqrt());
    // Each factor of e in the sine counts for one more.
    if is_for_sliver { sliver - libm::log(angles.dihedral_margin.max(f64::MIN_POSITIVE)) / 2.0 } else { sliver }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::refine::tests::settings;
    use crate::testing::complexes::{complex_of, surface_of, vertex_at};
    use crate::testing::shapes;
    use glam::dvec3;

    /// Previews a point in a block that has no other vertices than its corners, and so one sphere.
    fn in_block(size: DVec3, point: DVec3, nearness: Nearness, min_radius: f64) -> Option<f64> {
        let mut complex = complex_of(surface_of(&shapes::block(size)), &[]);
        let tets = &complex.delaunay.tets;
        let is_inside = |&tet: &Tet| !tets.corners(tet).iter().any(|corner| complex.enclosure.contains(corner));
        let origin = vertex_at(&complex.surface, DVec3::ZERO);
        let tet = tets.iter().filter(is_inside).find(|&tet| tets.corners(tet).contains(&origin)).unwrap();
        let points = complex.surface.points.len();
        let change = preview(&mut complex, tet, point, Limits { nearness, min_radius }, &settings());
        assert_eq!(complex.surface.points.len(), points);
        change.map(|outcome| outcome.change)
    }

    #[test]
    fn a_point_must_keep_to_each_limit() {
        let in_cube = |z, nearness, min_radius| in_block(DVec3::ONE, dvec3(0.5, 0.5, z), nearness, min_radius);
        // The middle is 0.866 from the corners, and in the diametral sphere of every subfacet.
        assert_eq!([0.86, 0.87].map(|radius| in_cube(0.5, Nearness::Delaunay, radius)), [Some(0.0), None]);
        assert_eq!(in_cube(0.5, Nearness::Clear, 0.0), None);
        assert_eq!(in_cube(-0.1, Nearness::Visible, 0.0), None);
    }

    #[test]
    fn a_point_is_the_worse_the_flatter_the_tetrahedra_that_it_makes() {
        let change = |z| in_block(dvec3(1.0, 1.0, 0.2), dvec3(0.5, 0.25, z), Nearness::Visible, 0.0).unwrap();
        assert!(change(0.001) > change(0.01) && change(0.01) > change(0.1));
    }

    #[test]
    fn after_recovery_a_point_makes_no_thin_face_where_there_was_none() {
        assert_eq!(in_block(DVec3::ONE, DVec3::splat(0.1), Nearness::Visible, 0.0), None);
        assert!(in_block(dvec3(1.0, 1.0, 0.2), DVec3::splat(0.1), Nearness::Visible, 0.0).is_some());
    }
}
