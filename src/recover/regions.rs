//! Gives each tetrahedron of the finished tetrahedralization its region, and keeps those that are inside.
//!
//! Each facet knows the regions behind it and in front of it. Once all subfacets are faces, they part space into those
//! regions, so a label can spread from each subfacet through the faces that are no subfacets. This uses no geometry,
//! so rounding cannot mislead it. It also checks the surface: if a label meets another one, or reaches the hull of the
//! tetrahedralization, then there is a leak.

use crate::api::{Error, Result};
use crate::complex::{Complex, TetLabel, VolumeMesh};
use crate::kernel::{FacetId, RegionId, Triangle};
use crate::tets::Tet;

/// A tetrahedron, and the region that a subfacet or a neighbour says it is in.
struct Claim {
    tet: Tet,
    region: RegionId,
}

/// The tetrahedra that are inside, each with its region and the facets that its faces lie in.
pub(crate) fn label_regions(complex: &mut Complex) -> Result<VolumeMesh> {
    let blank = TetLabel { facets: [FacetId::NONE; 4], region: RegionId::OUTSIDE };
    let mut labels = vec![blank; complex.delaunay.tets.slots()];
    let claims = label_subfacets(complex, &mut labels)?;
    spread_regions(complex, claims, &mut labels)?;

    let label_if_inside = |tet: Tet| (labels[tet].region != RegionId::OUTSIDE).then_some(labels[tet]);
    let surface = &complex.surface;
    let positions = surface.points.rounded().to_vec();
    Ok(VolumeMesh::copy(&complex.delaunay.tets, label_if_inside, positions, surface.carriers.clone()))
}

/// Writes the facet of each subfacet on both of its faces. Returns the claims of the sides that are not outside.
fn label_subfacets(complex: &mut Complex, labels: &mut [TetLabel]) -> Result<Vec<Claim>> {
    let mut claims = Vec::new();
    for triangle in Triangle::range(complex.surface.triangle_count()) {
        let subfacet = complex.surface.triangle(triangle);
        let Some(behind) = complex.find_face(subfacet.corners) else {
            let location = complex.surface.points.at(subfacet.corners[0]);
            return Err(Error::internal("a triangle of the surface is not in the mesh").at(location));
        };
        let in_front = complex.delaunay.tets.across(behind);
        for (face, region) in [behind, in_front].into_iter().zip(complex.surface.facet_of(triangle).sides) {
            labels[face.tet()].facets[face.slot()] = subfacet.facet;
            if region != RegionId::OUTSIDE {
                claims.push(Claim { tet: face.tet(), region });
            }
        }
    }
    Ok(claims)
}

/// Grants each claim, and passes it on through the faces that are no subfacets.
fn spread_regions(complex: &Complex, mut claims: Vec<Claim>, labels: &mut [TetLabel]) -> Result<()> {
    let tets = &complex.delaunay.tets;
    while let Some(Claim { tet, region }) = claims.pop() {
        let label = &mut labels[tet];
        if label.region == region {
            continue;
        }
        let has_other_region = label.region != RegionId::OUTSIDE;
        let is_on_hull = tet.faces().any(|face| tets.across(face).is_none());
        if has_other_region || is_on_hull {
            let location = complex.surface.points.at(tets.corners(tet)[3]);
            return Err(Error::internal("a region leaks through the surface").at(location));
        }
        label.region = region;
        let open_faces = tet.faces().filter(|&face| label.facets[face.slot()].is_none());
        claims.extend(open_faces.map(|face| Claim { tet: tets.across(face).tet(), region }));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Merge;
    use crate::recover::Method;
    use crate::recover::tests::{cube_with, pierced_cube, recovered};
    use crate::testing::complexes::volume_of;
    use crate::testing::shapes;
    use glam::dvec3;

    #[track_caller]
    fn assert_fails(complex: &mut Complex, message: &str) {
        let error = label_regions(complex).err().unwrap();
        assert!(error.to_string().contains(message), "{error}");
    }

    #[test]
    fn two_blocks_that_share_a_facet_are_two_regions() {
        let upper = shapes::block(dvec3(1.0, 1.0, 3.0)).mapped(|point| point + dvec3(0.0, 0.0, 1.0));
        let (_, mesh) = recovered(&shapes::cube().with(upper), Merge::Exactly, Method::DelaunayFirst);
        let [first, second] = [0, 1].map(|region| volume_of(&mesh, |tet| mesh.labels[tet].region == RegionId(region)));
        assert!((first.max(second) / first.min(second) - 3.0).abs() < 1e-12, "{first} and {second}");
    }

    #[test]
    fn a_void_is_left_out() {
        let void = shapes::cube().mapped(|point| 0.25 + 0.5 * point).inside_out();
        let [solid, hollow] = [shapes::cube(), shapes::cube().with(void)]
            .map(|shape| volume_of(&recovered(&shape, Merge::Exactly, Method::DelaunayFirst).1, |_| true));
        assert!((hollow / solid - 0.875).abs() < 1e-12);
    }

    #[test]
    fn a_missing_subfacet_is_an_error() {
        assert_fails(&mut pierced_cube(), "is not in the mesh");
    }

    #[test]
    fn a_region_that_reaches_the_hull_is_a_leak() {
        let mut complex = cube_with(&[]);
        complex.surface.facets[0].sides.reverse();
        assert_fails(&mut complex, "leaks");
    }

    #[test]
    fn two_regions_that_meet_without_a_facet_are_a_leak() {
        let mut complex = cube_with(&[]);
        complex.surface.facets[0].sides[0] = RegionId(1);
        assert_fails(&mut complex, "leaks");
    }
}
