//! How much of a model has the paper's guarantee.
//!
//! A facet that was a constraint of Delaunay refinement need not have good tetrahedra on it: refinement stops at the
//! filter's tolerance, and keeps clear of what was set aside. So a tetrahedron counts as *refined* only if it met the
//! bound when refinement ended, and recovery then left it as it was.

use super::guarantee::angle_bound;
use crate::api::Coverage;
use crate::chamfer::{Cuts, Features};
use crate::complex::{Complex, State, VolumeMesh};
use crate::kernel::geometry::{area, normal};
use crate::kernel::{RegionId, Vertex};
use crate::surface::Plc;
use crate::tets::{FACES, Tet};
use rustc_hash::FxHashMap;

/// `acute` are the features of the whole surface, before any of it was filtered.
pub(super) fn note_cuts(coverage: &mut Coverage, acute: Features, Cuts { made, unfit }: Cuts) {
    (coverage.chamfered_vertices, coverage.chamfered_edges) = (made.vertices, made.edges);
    coverage.uncut_vertices = acute.vertices.saturating_sub(made.vertices);
    coverage.uncut_edges = acute.edges.saturating_sub(made.edges);
    coverage.unfit_cuts = unfit;
    let all = acute.vertices + acute.edges;
    coverage.cut_percent = (all > 0).then(|| percent((made.vertices + made.edges) as f64, all as f64));
}

/// The tetrahedra that met the bound when refinement ended, each with whether its faces were active subfacets.
#[derive(Default)]
pub(super) struct Refined(FxHashMap<[Vertex; 4], [bool; 4]>);

/// Percentages of the input.
pub(super) struct Shares {
    pub area: f64,
    pub volume: f64,
}

impl Refined {
    pub fn of(complex: &Complex, min_angle: f64) -> Self {
        let (surface, tets) = (&complex.surface, &complex.delaunay.tets);
        let meets_bound = angle_bound(min_angle);
        let good = tets.iter().filter(|&tet| meets_bound(surface.points.shape(tets.corners(tet))));
        let is_active = |tet: Tet, slot| surface.state_of(tets.triangle(tet.face(slot))) == Some(State::Active);
        Self(good.map(|tet| (tets.corners(tet), std::array::from_fn(|slot| is_active(tet, slot)))).collect())
    }

    /// The shares of those that `mesh` still has. A facet between two tetrahedra counts once for each.
    pub fn shares(&self, mesh: &VolumeMesh, plc: &Plc) -> Shares {
        let (mut refined_area, mut refined_volume) = (0.0, 0.0);
        for tet in mesh.tets.iter() {
            let Some(is_active) = self.0.get(&mesh.tets.corners(tet)) else { continue };
            let shape @ [a, b, c, d] = mesh.shape(tet);
            refined_volume += normal([a, b, c]).dot(d - a) / 6.0;
            let subfacets = FACES.into_iter().zip(is_active).filter(|(_, is_active)| **is_active);
            refined_area += subfacets.map(|(face, _)| area(face.map(|slot| shape[slot]))).sum::<f64>();
        }
        let inner_area = |(corners, sides): (&[Vertex; 3], &[RegionId; 2])| {
            let inner_sides = sides.iter().filter(|&&side| side != RegionId::OUTSIDE).count();
            inner_sides as f64 * area(corners.map(|corner| plc.vertices[corner]))
        };
        let whole_area = plc.triangles.iter().zip(&plc.sides).map(inner_area).sum();
        let (whole_volume, _) = plc.volume_and_area();
        Shares { area: percent(refined_area, whole_area), volume: percent(refined_volume, whole_volume) }
    }
}

/// Rounding could take the share of a sum past 100.
fn percent(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { (100.0 * part / whole).clamp(0.0, 100.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::PROVED_ANGLE;
    use crate::kernel::Triangle;
    use crate::refine::wholly_inside;
    use crate::surface::Locator;
    use crate::testing::complexes::{complex_of, plc_of, surface_of};
    use crate::testing::shapes;
    use glam::{DVec3, dvec3};

    /// The rounded shares of a block with a vertex in its middle, after `change` to it and with those tetrahedra that
    /// are `kept`.
    fn shares(size: DVec3, change: impl Fn(&mut Complex), kept: impl Fn([DVec3; 4]) -> bool + Sync) -> [f64; 2] {
        let plc = plc_of(&shapes::block(size));
        let mut complex = complex_of(surface_of(&shapes::block(size)), &[size / 2.0]);
        change(&mut complex);
        let refined = Refined::of(&complex, PROVED_ANGLE);
        let Shares { area, volume } = refined.shares(&wholly_inside(&mut complex, &Locator::new(&plc), kept), &plc);
        [area, volume].map(f64::round)
    }

    #[test]
    fn only_what_met_the_bound_and_is_still_there_counts() {
        assert_eq!(shares(DVec3::ONE, |_| {}, |_| true), [100.0, 100.0]);
        let is_off_the_top = |shape: [DVec3; 4]| shape.iter().filter(|corner| corner.z == 1.0).count() < 3;
        assert_eq!(shares(DVec3::ONE, |_| {}, is_off_the_top), [83.0, 83.0]);
        // All of its surface is active, but every tetrahedron has an edge of the thin side.
        assert_eq!(shares(dvec3(1.0, 0.05, 0.05), |_| {}, |_| true), [0.0, 0.0]);
    }

    #[test]
    fn a_filtered_facet_is_not_refined_though_its_tetrahedra_are_good() {
        let filter_one = |complex: &mut Complex| complex.surface.flood(Triangle(0), State::Filtered);
        assert_eq!(shares(DVec3::ONE, filter_one, |_| true), [83.0, 100.0]);
    }
}
