//! The constrained Delaunay tetrahedralization, after Diazzi, Panozzo, Vaxman and Attene 2023.
//!
//! It edits the complex that refinement left, which makes it the enriched CDT of the chamfering paper (§6).

mod cavity;
mod facets;
mod folds;
mod segments;

pub(crate) use cavity::Method;

use crate::api::{Error, Options, Result};
use crate::complex::{Complex, EdgeKind, TetLabel, VolumeMesh};
use crate::kernel::{FacetId, RegionId, Triangle};
use crate::tets::Tet;

/// Makes every triangle of the surface a face of the tetrahedralization. At most `max_points` may exist in the end.
pub(crate) fn recover(complex: &mut Complex, method: Method, max_points: usize, options: &Options) -> Result<()> {
    complex.surface.restore();
    complex.insert_corners(|_| true)?;
    let held = complex.surface.edges().filter(|(_, edge)| edge.kind != EdgeKind::Free).map(|(ends, _)| ends).collect();
    segments::recover(complex, held, max_points, options)?;
    folds::follow_space(complex);
    let threatened = folds::mirror_hovering_vertices(complex);
    if !threatened.is_empty() {
        segments::recover(complex, threatened, max_points, options)?;
        folds::follow_space(complex);
    }
    let folds = complex.surface.freeze_folds();
    // Folds that need far more points than this pass within rounding of something. Exact facets have no folds.
    let max_points = max_points.min(complex.surface.points.len() + 4 * folds.len() + 20_000);
    segments::recover(complex, folds, max_points, options)?;
    facets::recover(complex, method, options)
}

/// Checks the layers below, that every tetrahedron is positive, and that each face is a constraint or locally Delaunay.
#[cfg(test)]
pub(crate) fn validate(complex: &Complex) -> std::result::Result<(), String> {
    complex.surface.validate()?;
    complex.delaunay.validate(&complex.surface.points, |triangle| complex.surface.find_triangle(triangle).is_some())
}

/// The tetrahedra that are inside, each with the region of the facets around it.
pub(crate) fn label_regions(complex: &mut Complex) -> Result<VolumeMesh> {
    let mut labels =
        vec![TetLabel { facets: [FacetId::NONE; 4], region: RegionId::OUTSIDE }; complex.delaunay.tets.slots()];
    let mut stack = Vec::new();
    for index in Triangle::range(complex.surface.triangle_count()) {
        let triangle = complex.surface.triangle(index);
        let Some(behind) = complex.find_face(triangle.corners) else {
            return Err(
                Error::internal("a triangle of the surface is not in the mesh").at(complex.surface.positions(index)[0])
            );
        };
        let faces = [behind, complex.delaunay.tets.across(behind)];
        for (face, region) in faces.into_iter().zip(complex.surface.facet_of(index).sides) {
            labels[face.tet()].facets[face.slot()] = triangle.facet;
            if region != RegionId::OUTSIDE {
                stack.push((face.tet(), region));
            }
        }
    }
    let (tets, surface) = (&complex.delaunay.tets, &complex.surface);
    while let Some((tet, region)) = stack.pop() {
        let label = &mut labels[tet];
        if label.region == region {
            continue;
        }
        if label.region != RegionId::OUTSIDE || tet.faces().any(|face| tets.across(face).is_none()) {
            return Err(
                Error::internal("a region leaks through the surface").at(surface.points.at(tets.corners(tet)[3]))
            );
        }
        label.region = region;
        let open = tet.faces().filter(|&face| label.facets[face.slot()].is_none());
        stack.extend(open.map(|face| (tets.across(face).tet(), region)));
    }
    let inside = |tet: Tet| Some(labels[tet]).filter(|label: &TetLabel| label.region != RegionId::OUTSIDE);
    Ok(VolumeMesh::copy(tets, inside, surface.points.rounded().to_vec(), surface.carriers.clone()))
}
