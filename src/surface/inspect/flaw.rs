//! Single defects, and the summary of them that the user sees.

use crate::api::{Defect, DefectKind};
use crate::kernel::{Triangle, Vertex};
use crate::surface::soup::Soup;
use glam::DVec3;

/// How many places are listed for each kind of defect.
const LOCATIONS_LISTED: usize = 10;

/// One defect, in the model's coordinates. A [`Defect`] is all the flaws of one kind.
pub(crate) struct Flaw {
    pub kind: DefectKind,
    pub location: DVec3,
    /// A triangle that has it, to show in a viewer.
    pub triangle: [DVec3; 3],
}

impl Flaw {
    pub fn at(kind: DefectKind, soup: &Soup, corners: [Vertex; 3], location: DVec3) -> Self {
        let triangle = soup.points(corners).map(|corner| soup.in_model(corner));
        Self { kind, location: soup.in_model(location), triangle }
    }

    /// At the centroid. The corners are divided first, so that their sum cannot overflow.
    pub fn of_triangle(kind: DefectKind, soup: &Soup, corners: [Vertex; 3]) -> Self {
        Self::at(kind, soup, corners, soup.points(corners).iter().map(|&corner| corner / 3.0).sum())
    }

    pub fn of_faces(
        kind: DefectKind,
        soup: &Soup,
        faces: impl IntoIterator<Item = Triangle>,
    ) -> impl Iterator<Item = Self> {
        faces.into_iter().map(move |face| Self::of_triangle(kind, soup, soup.faces[face].corners))
    }
}

/// The flaws must be sorted by kind.
pub(super) fn summarise(flaws: &[Flaw]) -> Vec<Defect> {
    debug_assert!(flaws.is_sorted_by_key(|flaw| flaw.kind));
    let defect = |flaws: &[Flaw]| Defect {
        kind: flaws[0].kind,
        count: flaws.len(),
        locations: flaws.iter().take(LOCATIONS_LISTED).map(|flaw| flaw.location.into()).collect(),
    };
    flaws.chunk_by(|a, b| a.kind == b.kind).map(defect).collect()
}
