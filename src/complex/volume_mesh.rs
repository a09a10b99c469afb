//! The tetrahedra inside the solid, in rounded coordinates, with their regions and the facets that they touch.

use super::surface_mesh::{Carrier, Facet};
use crate::api::Mesh;
use crate::kernel::Vertex;
use crate::sizing::Sizing;
use crate::surface::Plc;
use crate::tets::{Face, NONE, Tet, Tets, faces_of, tet_of};
use glam::DVec3;
use rayon::prelude::*;

/// What a tetrahedron knows besides its corners and neighbours.
#[derive(Clone, Copy)]
pub(crate) struct TetLabel {
    /// For each face, the facet that it lies in, or [`NONE`].
    pub facets: [u32; 4],
    pub region: u32,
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
    pub facet: u32,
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
        let mut copies = vec![NONE; source.slots()];
        for (tet, label) in source.iter().filter_map(|tet| Some((tet, label(tet)?))) {
            let copy = volume.tets.add(source.corners(tet));
            copies[tet as usize] = copy;
            volume.labels.push(label);
            for other in faces_of(tet).map(|face| (face & 3, source.across(face))) {
                if other.1 != NONE && copies[tet_of(other.1) as usize] != NONE {
                    volume.tets.link(4 * copy + other.0, 4 * copies[tet_of(other.1) as usize] + (other.1 & 3));
                }
            }
        }
        volume
    }

    #[inline(always)]
    pub fn at(&self, vertex: Vertex) -> DVec3 {
        self.positions[vertex as usize]
    }

    #[inline(always)]
    pub fn place(&self, [a, b, c, d]: [Vertex; 4]) -> [DVec3; 4] {
        [self.at(a), self.at(b), self.at(c), self.at(d)]
    }

    #[inline(always)]
    pub fn shape(&self, tet: Tet) -> [DVec3; 4] {
        self.place(self.tets.corners(tet))
    }

    /// The facet that a face lies in, or [`NONE`].
    #[inline(always)]
    pub fn facet_of(&self, face: Face) -> u32 {
        self.labels[tet_of(face) as usize].facets[face as usize & 3]
    }

    #[inline(always)]
    pub fn set_facet(&mut self, face: Face, facet: u32) {
        self.labels[tet_of(face) as usize].facets[face as usize & 3] = facet;
    }

    /// A corner of a tetrahedron that is over its size bound.
    pub fn find_oversize(&self, sizing: &Sizing) -> Option<DVec3> {
        let tets = (0..self.tets.slots() as Tet).into_par_iter().filter(|&tet| self.tets.exists(tet));
        tets.map(|tet| self.shape(tet)).find_first(|&shape| sizing.excess(shape) > 1.0).map(|[corner, ..]| corner)
    }

    /// The faces on the boundary, and those of the interfaces once each.
    pub fn subfacets(&self, facets: &[Facet]) -> Vec<Subfacet> {
        let is_listed = |&face: &Face| {
            self.tets.across(face) == NONE
                || self.facet_of(face) != NONE && self.is_behind(face, &facets[self.facet_of(face) as usize])
        };
        let faces = self.tets.iter().flat_map(faces_of).filter(is_listed);
        faces.map(|face| Subfacet { corners: self.tets.triangle(face), facet: self.facet_of(face) }).collect()
    }

    /// The mesh without unused vertices, in coordinates divided by `scale`.
    /// Walls that lie in no facet are where something was cut off, and get a patch of their own.
    pub fn to_mesh(&self, walls: &[Subfacet], facets: &[Facet], plc: &Plc, scale: f64) -> Mesh {
        let mut mesh =
            Mesh { region_names: plc.region_names.clone(), patch_names: plc.patch_names.clone(), ..Mesh::default() };
        let mut numbers = vec![NONE; self.positions.len()];
        for (vertex, position) in
            (0..).zip(&self.positions).filter(|&(vertex, _)| self.tets.incident_tet(vertex).is_some())
        {
            numbers[vertex as usize] = mesh.vertices.len() as Vertex;
            mesh.vertices.push((*position / scale).to_array());
        }
        mesh.tetrahedra.reserve_exact(self.tets.len());
        mesh.tetrahedra
            .extend(self.tets.iter().map(|tet| self.tets.corners(tet).map(|vertex| numbers[vertex as usize])));
        mesh.regions.reserve_exact(self.tets.len());
        mesh.regions.extend(self.tets.iter().map(|tet| self.labels[tet as usize].region));
        mesh.boundary = walls.iter().map(|wall| wall.corners.map(|vertex| numbers[vertex as usize])).collect();
        let cut = plc.patch_names.len() as u32;
        mesh.patches =
            walls.iter().map(|wall| facets.get(wall.facet as usize).map_or(cut, |facet| facet.patch)).collect();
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
        let region = |face: Face| self.labels[tet_of(face) as usize].region;
        let is_right = |&face: &Face| match self.tets.across(face) {
            NONE => self.facet_of(face) != NONE,
            other => {
                self.facet_of(face) == self.facet_of(other)
                    && (self.facet_of(face) != NONE || region(face) == region(other))
            }
        };
        let wrong = self.tets.iter().flat_map(faces_of).find(|face| !is_right(face));
        wrong.map_or(Ok(()), |face| Err(format!("face {:?} has a wrong label", self.tets.triangle(face))))
    }

    /// Whether the tetrahedron of an interface face is the one behind the facet.
    fn is_behind(&self, face: Face, facet: &Facet) -> bool {
        if facet.sides[0] != facet.sides[1] {
            return self.labels[tet_of(face) as usize].region == facet.sides[0];
        }
        let [a, b, c] = self.tets.triangle(face).map(|vertex| self.at(vertex));
        crate::kernel::explicit::orient2d(a, b, c, facet.axis) == facet.facing
    }
}
