//! Decides, exactly, whether a surface is a valid solid, and finds its defects if not.

use crate::api::{Defect, DefectKind, Inspection, Result};
use crate::surface::cut::cut;
use crate::surface::intersect::Intersections;
use crate::surface::regions::Valid;
use crate::surface::soup::{Edges, Sets, Soup, imbalance, remove_needless_vertices};
use glam::DVec3;

const LOCATIONS_LISTED: usize = 10;

/// One defect, in the model's coordinates.
pub(in crate::surface) struct Flaw {
    pub kind: DefectKind,
    pub location: DVec3,
    pub triangle: [DVec3; 3],
}

impl Flaw {
    fn at(kind: DefectKind, soup: &Soup, corners: [u32; 3], location: DVec3) -> Self {
        Self { kind, location: location * soup.unit, triangle: soup.points(corners).map(|point| point * soup.unit) }
    }

    fn of_triangle(kind: DefectKind, soup: &Soup, corners: [u32; 3]) -> Self {
        Self::at(kind, soup, corners, soup.points(corners).iter().map(|&point| point / 3.0).sum())
    }

    fn of_faces(kind: DefectKind, soup: &Soup, faces: impl IntoIterator<Item = u32>) -> impl Iterator<Item = Self> {
        faces.into_iter().map(move |face| Self::of_triangle(kind, soup, soup.faces[face as usize].corners))
    }
}

/// Merges the faces of a newly welded soup, and lists the triangles that this removes.
pub(in crate::surface) fn merge_faces(soup: &mut Soup) -> Vec<Flaw> {
    let collapsed = (0..soup.faces.len() as u32).filter(|&face| soup.faces[face as usize].is_collapsed());
    let mut flaws: Vec<_> = Flaw::of_faces(DefectKind::DegenerateTriangle, soup, collapsed).collect();
    let repeated = soup.merge_faces();
    flaws.extend(repeated.into_iter().map(|corners| Flaw::of_triangle(DefectKind::DuplicateTriangle, soup, corners)));
    flaws
}

/// Counts shells and non-manifold edges, and lists the edges where the surface is not closed.
pub(in crate::surface) fn check_edges(soup: &Soup, edges: &Edges, inspection: &mut Inspection, flaws: &mut Vec<Flaw>) {
    let mut shells = Sets::new(soup.faces.len());
    for wings in edges.iter() {
        wings[1..].iter().for_each(|wing| shells.join(wings[0].face, wing.face));
        inspection.non_manifold_edges += usize::from(wings.len() > 2);
        if imbalance(wings, &soup.faces) == 0 {
            continue;
        }
        let kind = match wings {
            [a, b] if soup.faces[a.face as usize].weight.min(soup.faces[b.face as usize].weight) == 0 => {
                DefectKind::OpenEdge
            }
            [a, b] if a.forward == b.forward => DefectKind::MisorientedEdge,
            // One of the two is repeated, which is listed already.
            [_, _] => continue,
            _ => DefectKind::OpenEdge,
        };
        let [a, b] = wings[0].ends.map(|end| soup.at(end));
        flaws.push(Flaw::at(kind, soup, soup.faces[wings[0].face as usize].corners, a * 0.5 + b * 0.5));
    }
    inspection.shells = shells.numbered().1;
}

/// Adds to `flaws`. If there are none, returns the solid, with bodies that touch made to conform.
pub(in crate::surface) fn check_solid(
    soup: &Soup,
    edges: Edges,
    found: &Intersections,
    flaws: &mut Vec<Flaw>,
) -> Result<Option<Valid>> {
    flaws.extend(Flaw::of_faces(DefectKind::DegenerateTriangle, soup, found.flat.iter().copied()));
    let mut is_listed = vec![false; soup.faces.len()];
    for (faces, location) in found.pairs.iter().filter_map(|pair| Some((pair.faces, pair.piercing?))) {
        for face in faces.into_iter().filter(|&face| !std::mem::replace(&mut is_listed[face as usize], true)) {
            flaws.push(Flaw::at(DefectKind::IntersectingTriangle, soup, soup.faces[face as usize].corners, location));
        }
    }
    if !flaws.is_empty() {
        return Ok(None);
    }
    let valid = if found.is_empty() {
        Valid::new(soup.clone(), edges)?
    } else {
        let Some(conforming) = conform(soup, found, flaws)? else { return Ok(None) };
        let edges = Edges::new(&conforming);
        Valid::new(conforming, edges)?
    };
    let loose = valid.solid.sides.iter().zip(0..).filter(|([behind, front], _)| behind == front).map(|(_, face)| face);
    let loose = loose.filter(|&face| valid.soup.faces[face as usize].weight == 0);
    flaws.extend(Flaw::of_faces(DefectKind::LooseTriangle, &valid.soup, loose));
    flaws.extend(Flaw::of_faces(DefectKind::OverlappingTriangle, &valid.soup, valid.solid.overlaps.iter().copied()));
    Ok(flaws.is_empty().then_some(valid))
}

/// Divides faces that are in contact so that they share their corners and edges. No given vertex moves.
fn conform(soup: &Soup, contacts: &Intersections, flaws: &mut Vec<Flaw>) -> Result<Option<Soup>> {
    let mut divided = soup.clone();
    cut(&mut divided, contacts, usize::MAX)?;
    let mut simplified = divided.clone();
    let rounding = 4.0 * f64::EPSILON * soup.bounds().low.abs().max(soup.bounds().high.abs()).max_element();
    if remove_needless_vertices(&mut simplified, rounding) > 0 && Intersections::of(&simplified)?.is_empty() {
        return Ok(Some(simplified));
    }
    let left = Intersections::of(&divided)?;
    let faces = left.pairs.iter().map(|pair| pair.faces[0]).chain(left.flat.iter().copied());
    flaws.extend(Flaw::of_faces(DefectKind::IntersectingTriangle, &divided, faces));
    Ok(left.is_empty().then_some(divided))
}

/// Sorts the flaws by kind, and counts them.
pub(in crate::surface) fn summarise(flaws: &mut [Flaw]) -> Vec<Defect> {
    flaws.sort_by_key(|flaw| flaw.kind);
    let defect = |flaws: &[Flaw]| Defect {
        kind: flaws[0].kind,
        count: flaws.len(),
        locations: flaws.iter().take(LOCATIONS_LISTED).map(|flaw| flaw.location.into()).collect(),
    };
    flaws.chunk_by(|a, b| a.kind == b.kind).map(defect).collect()
}
