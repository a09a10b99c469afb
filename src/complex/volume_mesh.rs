//! The tetrahedra inside the solid, in rounded coordinates, with their regions and the facets that they touch.

use super::carrier::Carrier;
use super::facet::Facet;
use crate::api::Mesh;
use crate::kernel::{FacetId, RegionId, Vertex};
use crate::sizing::Sizing;
use crate::surface::Plc;
use crate::tets::{Face, Tet, Tets};
use glam::DVec3;
use rayon::prelude::*;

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
    pub labels: Vec<TetLabel>,
    pub positions: Vec<DVec3>,
    pub carriers: Vec<Carrier>,
}

/// A triangle of the boundary or of an interface, facing as its facet does.
#[derive(Clone, Copy)]
pub(crate) struct Subfacet {
    pub corners: [Vertex; 3],
    pub facet: FacetId,
}

impl VolumeMesh {
    /// Copies the tetrahedra of `source` that `label` keeps. The faces of those that it drops become boundary.
    pub fn copy(
        source: &Tets,
        label: impl Fn(Tet) -> Option<TetLabel>,
        positions: Vec<DVec3>,
        carriers: Vec<Carrier>,
    ) -> Self {
        let mut volume = Self { positions, carriers, ..Self::default() };
        let mut copies = vec![Tet::NONE; source.slots()];
        for (tet, label) in source.iter().filter_map(|tet| Some((tet, label(tet)?))) {
            let copy = volume.tets.add(source.corners(tet));
            copies[tet] = copy;
            volume.labels.push(label);
            for other in tet.faces().map(|face| (face.slot(), source.across(face))) {
                if other.1.is_some() && copies[other.1.tet()].is_some() {
                    volume.tets.link(copy.face(other.0), copies[other.1.tet()].face(other.1.slot()));
                }
            }
        }
        volume
    }

    #[inline(always)]
    pub fn at(&self, vertex: Vertex) -> DVec3 {
        self.positions[vertex]
    }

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

    #[inline(always)]
    pub fn set_facet(&mut self, face: Face, facet: FacetId) {
        self.labels[face.tet()].facets[face.slot()] = facet;
    }

    /// A corner of a tetrahedron that is over its size bound.
    pub fn find_oversize(&self, sizing: &Sizing) -> Option<DVec3> {
        let tets = Tet::par_range(self.tets.slots()).filter(|&tet| self.tets.exists(tet));
        tets.map(|tet| self.shape(tet)).find_first(|&shape| sizing.excess(shape) > 1.0).map(|[corner, ..]| corner)
    }

    /// The faces on the boundary, and those of the interfaces once each.
    pub fn subfacets(&self, facets: &[Facet]) -> Vec<Subfacet> {
        let is_listed = |&face: &Face| {
            self.tets.across(face).is_none()
                || self.facet_of(face).is_some() && self.is_behind(face, &facets[self.facet_of(face)])
        };
        let faces = self.tets.iter().flat_map(Tet::faces).filter(is_listed);
        faces.map(|face| Subfacet { corners: self.tets.triangle(face), facet: self.facet_of(face) }).collect()
    }

    /// The mesh without unused vertices, in coordinates divided by `scale`.
    /// Walls that lie in no facet are where something was cut off, and get a patch of their own.
    pub fn to_mesh(&self, walls: &[Subfacet], facets: &[Facet], plc: &Plc, scale: f64) -> Mesh {
        let mut mesh =
            Mesh { region_names: plc.region_names.clone(), patch_names: plc.patch_names.clone(), ..Mesh::default() };
        let mut numbers = vec![u32::MAX; self.positions.len()];
        for (vertex, position) in
            Vertex::enumerate(&self.positions).filter(|&(vertex, _)| self.tets.incident_tet(vertex).is_some())
        {
            numbers[vertex] = mesh.vertices.len() as u32;
            mesh.vertices.push((*position / scale).to_array());
        }
        mesh.tetrahedra.reserve_exact(self.tets.len());
        mesh.tetrahedra.extend(self.tets.iter().map(|tet| self.tets.corners(tet).map(|vertex| numbers[vertex])));
        mesh.regions.reserve_exact(self.tets.len());
        mesh.regions.extend(self.tets.iter().map(|tet| self.labels[tet].region.0));
        mesh.boundary = walls.iter().map(|wall| wall.corners.map(|vertex| numbers[vertex])).collect();
        let cut = plc.patch_names.len() as u32;
        mesh.patches =
            walls.iter().map(|wall| facets.get(wall.facet.index()).map_or(cut, |facet| facet.patch)).collect();
        if mesh.patches.contains(&cut) {
            let mut names = std::iter::successors(Some("chamfer".to_owned()), |name| Some(format!("{name}_")));
            mesh.patch_names.extend(names.find(|name| !plc.patch_names.contains(name)));
        }
        mesh
    }

    /// Checks the structure, that both sides of a face agree on its wall, and that only walls part regions.
    #[cfg(test)]
    pub fn validate(&self) -> Result<(), String> {
        self.tets.validate()?;
        let region = |face: Face| self.labels[face.tet()].region;
        let is_right = |&face: &Face| match self.tets.across(face) {
            Face::NONE => self.facet_of(face).is_some(),
            other => {
                self.facet_of(face) == self.facet_of(other)
                    && (self.facet_of(face).is_some() || region(face) == region(other))
            }
        };
        let wrong = self.tets.iter().flat_map(Tet::faces).find(|face| !is_right(face));
        wrong.map_or(Ok(()), |face| Err(format!("face {:?} has a wrong label", self.tets.triangle(face))))
    }

    /// Whether the tetrahedron of an interface face is the one behind the facet.
    fn is_behind(&self, face: Face, facet: &Facet) -> bool {
        if facet.sides[0] != facet.sides[1] {
            return self.labels[face.tet()].region == facet.sides[0];
        }
        let [a, b, c] = self.tets.triangle(face).map(|vertex| self.at(vertex));
        crate::kernel::explicit::orient2d(a, b, c, facet.axis) == facet.facing
    }
}
