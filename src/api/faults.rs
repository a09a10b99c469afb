//! What is wrong with a mesh, on its own or against a surface.

use super::error::Error;
use glam::DVec3;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A way in which a mesh can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// A tetrahedron has no volume.
    FlatTetrahedra,
    /// A tetrahedron has negative volume.
    InvertedTetrahedra,
    /// A face has two tetrahedra on one side, or more than two in all.
    WronglySharedFaces,
    /// A vertex has the coordinates of another.
    CoincidentVertices,
    /// A vertex is in no tetrahedron.
    UnusedVertices,
    /// A listed boundary triangle is no face of any tetrahedron.
    StrayTriangles,
    /// A vertex of the surface is no vertex of the mesh.
    MissingInputVertices,
    /// A boundary face of the mesh is not on the surface.
    FacesOffSurface,
    /// A triangle of the surface is not covered by faces of the mesh.
    UncoveredInputTriangles,
    /// The mesh has more or less volume than the surface encloses.
    WrongVolume,
    /// The Jacobian of a curved tetrahedron is not positive throughout.
    FoldedTetrahedra,
}

/// All the faults of one kind in a mesh.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub kind: FaultKind,
    /// In how many places.
    pub count: usize,
    /// One of the places.
    pub location: [f64; 3],
}

impl Fault {
    /// The fault that has these places, if there are any.
    pub(crate) fn among(kind: FaultKind, places: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        let mut places = places.into_iter();
        let first = places.next()?;
        Some(Self { kind, count: 1 + places.count(), location: first.into() })
    }

    /// The start of a message, which reads on with " at" and the location.
    pub(crate) fn what(&self) -> String {
        let (one, many) = match self.kind {
            FaultKind::FlatTetrahedra => ("flat tetrahedron", "flat tetrahedra"),
            FaultKind::InvertedTetrahedra => ("inverted tetrahedron", "inverted tetrahedra"),
            FaultKind::FoldedTetrahedra => ("folded curved tetrahedron", "folded curved tetrahedra"),
            FaultKind::WronglySharedFaces => ("wrongly shared face", "wrongly shared faces"),
            FaultKind::CoincidentVertices => ("coincident vertex", "coincident vertices"),
            FaultKind::UnusedVertices => ("unused vertex", "unused vertices"),
            FaultKind::StrayTriangles => ("triangle on no tetrahedron", "triangles on no tetrahedron"),
            FaultKind::MissingInputVertices => ("missing input vertex", "missing input vertices"),
            FaultKind::FacesOffSurface => ("boundary face off the surface", "boundary faces off the surface"),
            FaultKind::UncoveredInputTriangles => ("uncovered input triangle", "uncovered input triangles"),
            FaultKind::WrongVolume => return "the volume is not that of the solid".to_owned(),
        };
        if self.count == 1 { format!("1 {one}") } else { format!("{} {many}, one of them", self.count) }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        Error::input(self.what()).at(self.location).fmt(formatter)
    }
}

/// How well a mesh fits a surface. Lengths are in model units.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Conformance {
    /// The distance that was allowed.
    pub tolerance: f64,
    /// The greatest distance found, from the mesh's boundary to the surface or back.
    pub distance: f64,
    /// The volume of the mesh over that of the solid, less 1.
    pub volume_error: f64,
    /// The number of the surface's vertices that are not in the mesh bit for bit.
    pub inexact_vertices: usize,
    /// What lies beyond the tolerance. There is nothing if the mesh conforms.
    pub faults: Vec<Fault>,
    /// What was repaired in the surface before it was compared.
    pub warnings: Vec<String>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_counts_its_places_and_shows_the_first() {
        let text = |places: &[DVec3]| Fault::among(FaultKind::FlatTetrahedra, places.to_vec()).map(|it| it.to_string());
        assert_eq!(text(&[]), None);
        assert_eq!(text(&[DVec3::X]).unwrap(), "1 flat tetrahedron at (1.0, 0.0, 0.0)");
        assert_eq!(text(&[DVec3::Y, DVec3::X]).unwrap(), "2 flat tetrahedra, one of them at (0.0, 1.0, 0.0)");
    }
}
