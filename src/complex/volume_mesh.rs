//! The tetrahedra inside the solid, in rounded coordinates, with their regions and the facets that they touch.
//!
//! There is no surface mesh beside it: the subfacets are just the faces that are labelled with a facet. So an edit of
//! the tetrahedra is an edit of the surface too, and the two cannot drift apart.
//!
//! # Invariants
//!
//! - Both sides of a face have the same facet.
//! - A face on the boundary, or between two regions, has a facet. (In the chamfered mode, the boundary has faces
//!   without one, where something was cut off.)

use super::carrier::Carrier;
use super::facet::{FLATNESS, Facet};
use crate::kernel::geometry::{is_narrow, parameter_on_line};
use crate::kernel::{FacetId, RegionId, Vertex};
use crate::sizing::Sizing;
use crate::tets::{Face, Tet, Tets};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// A subfacet this narrow may face either way, or there would be no room for a point on a needle. It is half of what
/// verification allows.
pub(crate) const ROUNDING_WIDTH: f64 = 4.0 * FLATNESS;

/// What a tetrahedron knows besides its corners and neighbours.
#[derive(Clone, Copy)]
pub(crate) struct TetLabel {
    /// For each face, the facet that it lies in, or [`FacetId::NONE`].
    pub facets: [FacetId; 4],
    pub region: RegionId,
}

#[derive(Clone, Default)]
pub(crate) struct VolumeMesh {
    pub tets: Tets,
    /// One for each slot of `tets`.
    pub labels: Vec<TetLabel>,
    /// One for each vertex, even those that no tetrahedron has.
    pub positions: Vec<DVec3>,
    pub carriers: Vec<Carrier>,
}

/// A triangle of the boundary, of an interface or of an inner sheet, facing as its facet does.
#[derive(Clone, Copy)]
pub(crate) struct Subfacet {
    pub corners: [Vertex; 3],
    pub facet: FacetId,
}

impl VolumeMesh {
    /// Copies the tetrahedra of `source` that `label` keeps. The faces toward those that it drops become boundary.
    pub fn copy(
        source: &Tets,
        label: impl Fn(Tet) -> Option<TetLabel>,
        positions: Vec<DVec3>,
        carriers: Vec<Carrier>,
    ) -> Self {
        let mut volume = Self { positions, carriers, ..Self::default() };
        let mut copies = vec![Tet::NONE; source.slots()];
        for tet in source.iter() {
            let Some(label) = label(tet) else { continue };
            let copy = volume.tets.add(source.corners(tet));
            copies[tet] = copy;
            volume.labels.push(label);
            // Each pair of neighbours is linked when the later of the two is copied.
            for face in tet.faces() {
                let other = source.across(face);
                if other.is_some() && copies[other.tet()].is_some() {
                    volume.tets.link(copy.face(face.slot()), copies[other.tet()].face(other.slot()));
                }
            }
        }
        volume
    }

    #[inline(always)]
    pub fn at(&self, vertex: Vertex) -> DVec3 {
        self.positions[vertex]
    }

    /// The positions of four corners, which need not be a tetrahedron of the mesh yet.
    #[inline(always)]
    pub fn shape_of(&self, [a, b, c, d]: [Vertex; 4]) -> [DVec3; 4] {
        [self.at(a), self.at(b), self.at(c), self.at(d)]
    }

    #[inline(always)]
    pub fn shape(&self, tet: Tet) -> [DVec3; 4] {
        self.shape_of(self.tets.corners(tet))
    }

    /// The facet that a face lies in, or [`FacetId::NONE`].
    #[inline(always)]
    pub fn facet_of(&self, face: Face) -> FacetId {
        self.labels[face.tet()].facets[face.slot()]
    }

    /// Labels one side of a face.
    #[inline(always)]
    pub fn set_facet(&mut self, face: Face, facet: FacetId) {
        self.labels[face.tet()].facets[face.slot()] = facet;
    }

    /// A corner of the first tetrahedron that is over its size bound.
    pub fn find_oversize(&self, sizing: &Sizing) -> Option<DVec3> {
        let tets = Tet::par_range(self.tets.slots()).filter(|&tet| self.tets.exists(tet));
        tets.map(|tet| self.shape(tet)).find_first(|&shape| sizing.excess(shape) > 1.0).map(|[corner, ..]| corner)
    }

    /// The vertices that a tetrahedron has.
    pub fn used_vertices(&self) -> impl Iterator<Item = Vertex> {
        Vertex::range(self.positions.len()).filter(|&vertex| self.tets.incident_tet(vertex).is_some())
    }

    /// For each of some input segments, the vertices on it from its lesser end to its greater, both included.
    pub fn chains(&self, segments: &FxHashSet<[Vertex; 2]>) -> FxHashMap<[Vertex; 2], Vec<Vertex>> {
        let mut chains: FxHashMap<_, _> = segments.iter().map(|&ends| (ends, vec![ends[0]])).collect();
        for vertex in self.used_vertices() {
            if let Carrier::Segment(ends) = self.carriers[vertex]
                && let Some(chain) = chains.get_mut(&ends)
            {
                chain.push(vertex);
            }
        }
        for (&[first, last], chain) in &mut chains {
            let along = |&vertex: &Vertex| parameter_on_line(self.at(vertex), self.at(first), self.at(last));
            chain[1..].sort_by(|a, b| along(a).total_cmp(&along(b)));
            chain.push(last);
        }
        chains
    }

    /// How many faces have no neighbour.
    pub fn outer_face_count(&self) -> usize {
        self.tets.iter().flat_map(Tet::faces).filter(|&face| self.tets.across(face).is_none()).count()
    }

    /// The faces on the boundary, and those of the interfaces and inner sheets once each.
    pub fn subfacets(&self, facets: &[Facet]) -> Vec<Subfacet> {
        let is_listed = |&face: &Face| {
            let facet = self.facet_of(face);
            self.tets.across(face).is_none() || facet.is_some() && self.is_behind(face, &facets[facet])
        };
        let faces = self.tets.iter().flat_map(Tet::faces).filter(is_listed);
        faces.map(|face| Subfacet { corners: self.tets.triangle(face), facet: self.facet_of(face) }).collect()
    }

    /// Whether the tetrahedron of a subfacet is the one behind the facet, so that its face turns as the facet does.
    #[inline]
    pub fn is_behind(&self, face: Face, facet: &Facet) -> bool {
        if facet.is_inner_sheet() {
            self.is_behind_sheet(face, facet)
        } else {
            self.labels[face.tet()].region == facet.sides[0]
        }
    }

    /// No region tells the sides of an inner sheet apart. The way that the subfacet turns does, unless it is so narrow
    /// that it may have turned over. Then the tetrahedron with the lower apex is behind. Just one of the two always is.
    fn is_behind_sheet(&self, face: Face, facet: &Facet) -> bool {
        let corners = self.tets.triangle(face);
        // Both sides measure the corners in one order, so that they round alike.
        let mut sorted = corners;
        sorted.sort_unstable();
        let other = self.tets.across(face);
        if other.is_none() || !is_narrow(sorted.map(|corner| self.at(corner)), ROUNDING_WIDTH) {
            return facet.is_upright(corners.map(|corner| self.at(corner)));
        }
        let rank = |side: Face| (facet.height(self.at(self.tets.apex(side))), side);
        rank(face) < rank(other)
    }

    /// Checks the structure below, and the invariants above.
    #[cfg(test)]
    pub fn validate(&self) -> Result<(), String> {
        self.tets.validate()?;
        let region = |face: Face| self.labels[face.tet()].region;
        for face in self.tets.iter().flat_map(Tet::faces) {
            let facet = self.facet_of(face);
            let is_right = match self.tets.across(face) {
                Face::NONE => facet.is_some(),
                other => facet == self.facet_of(other) && (facet.is_some() || region(face) == region(other)),
            };
            if !is_right {
                return Err(format!("face {:?} has a wrong label", self.tets.triangle(face)));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Copies those of two tetrahedra on one face whose region is given. All their faces are in facet 0 but that one.
    fn bipyramid(regions: [Option<u32>; 2]) -> VolumeMesh {
        let mut tets = Tets::default();
        let [upper, lower] = [[0, 1, 2, 3], [0, 2, 1, 4]].map(|corners| tets.add(corners.map(Vertex)));
        tets.link(upper.face(3), lower.face(3));
        let facets = [FacetId(0), FacetId(0), FacetId(0), FacetId::NONE];
        let label = |tet: Tet| Some(TetLabel { facets, region: RegionId(regions[tet.index()]?) });
        let positions = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_Z];
        VolumeMesh::copy(&tets, label, positions, vec![Carrier::Space; 5])
    }

    #[test]
    fn a_copy_keeps_neighbours_and_bares_the_faces_of_those_it_drops() {
        let both = bipyramid([Some(0), Some(0)]);
        both.validate().unwrap();
        assert_eq!(both.outer_face_count(), 6);
        let lower = bipyramid([None, Some(0)]);
        assert_eq!((lower.outer_face_count(), lower.tets.incident_tet(Vertex(3))), (4, None));
    }

    #[test]
    fn a_region_may_end_only_at_a_facet() {
        assert!(bipyramid([Some(0), Some(1)]).validate().is_err());
        assert!(bipyramid([Some(0), None]).validate().is_err());
    }
}
