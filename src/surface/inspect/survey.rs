//! Decides, exactly, whether a surface is a valid solid, and finds its defects if not.
//!
//! The defects are found in three layers. Faces and edges can be judged as they are. Cells exist only once the surface
//! is closed and no faces cross, so their defects are looked for only if there is no other.
//!
//! | Layer | Defects |
//! |---|---|
//! | Faces | Degenerate, duplicate, intersecting |
//! | Edges | Open, misoriented |
//! | Cells | Overlapping, loose, inside out |

use super::conform::conform;
use super::flaw::{Flaw, summarise};
use crate::api::{DefectKind, Inspection, NameBy, Result, Surface};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Triangle, Vertex};
use crate::surface::intersect::Intersections;
use crate::surface::regions::{Bodies, Role, Valid, roles};
use crate::surface::soup::{EdgeUse, Edges, Face, Side, Soup, imbalance};

/// The input as it is.
pub(crate) struct Survey {
    /// Welded and merged.
    pub soup: Soup,
    /// The triangles that are known to be sheets. They are on the vertices of the soup, and have no part in its flaws.
    pub sheets: Vec<Face>,
    /// What each label stands for.
    pub roles: Vec<Role>,
    /// Sorted by kind.
    pub flaws: Vec<Flaw>,
    /// The solid, if there are no flaws. Bodies that touch have been made to conform.
    pub valid: Option<Valid>,
}

/// Also fills in the part of `inspection` that describes the input.
pub(crate) fn survey(surface: &Surface, name_by: NameBy, inspection: &mut Inspection) -> Result<Survey> {
    Surface::check_size(surface.vertices.len().max(surface.triangles.len()))?;
    let mut soup = Soup::weld(surface);
    let is_sheet = |face: &mut Face| surface.labels[face.tag(Side::Behind)].is_sheet;
    let sheets: Vec<_> = soup.faces.extract_if(.., is_sheet).collect();
    if soup.faces.iter().any(|face| face.tags != soup.faces[0].tags) {
        soup.keep_shares();
    }
    let is_used = soup.used_vertices();
    let used = Vertex::range(is_used.len()).filter(|&vertex| is_used[vertex]);
    inspection.vertices = used.clone().count();
    inspection.triangles = soup.faces.len();
    if !soup.faces.is_empty() {
        let bounds = Bounds::of(used.map(|vertex| soup.at(vertex)));
        inspection.bounds = [bounds.low, bounds.high].map(|corner| soup.in_model(corner).into());
    }
    let mut flaws = merge_faces(&mut soup);
    let (intersections, edges) = rayon::join(
        || Intersections::of(&soup),
        || {
            let edges = Edges::new(&soup);
            inspection.shells = edges.components(&soup).count;
            inspection.non_manifold_edges = edges.iter().filter(|uses| uses.len() > 2).count();
            flaws.extend(edges.iter().filter_map(|uses| edge_flaw(&soup, uses)));
            edges
        },
    );
    let intersections = intersections?;
    flaws.extend(intersection_flaws(&soup, &intersections));
    let roles = roles(&surface.labels, name_by, &soup, &edges);
    let valid = if flaws.is_empty() { check_cells(&soup, edges, &intersections, &roles, &mut flaws)? } else { None };
    flaws.sort_by_key(|flaw| flaw.kind);
    inspection.defects = summarise(&flaws);
    debug_assert_eq!(valid.is_some(), flaws.is_empty());
    Ok(Survey { soup, sheets, roles, flaws, valid })
}

/// Merges the faces of a newly welded soup, and lists the triangles that this removes.
fn merge_faces(soup: &mut Soup) -> Vec<Flaw> {
    let collapsed = soup.face_handles().filter(|&face| soup.faces[face].is_collapsed());
    let mut flaws: Vec<_> = Flaw::of_faces(DefectKind::DegenerateTriangle, soup, collapsed).collect();
    let duplicates = soup.merge_faces();
    flaws.extend(duplicates.into_iter().map(|corners| Flaw::of_triangle(DefectKind::DuplicateTriangle, soup, corners)));
    flaws
}

/// What is wrong at an edge, if the surface is not closed there.
fn edge_flaw(soup: &Soup, uses: &[EdgeUse]) -> Option<Flaw> {
    if imbalance(uses, &soup.faces) == 0 {
        return None;
    }
    let is_two_sided = |edge: &EdgeUse| soup.faces[edge.face].weight == 0;
    let kind = match uses {
        [a, b] if is_two_sided(a) || is_two_sided(b) => DefectKind::OpenEdge,
        [a, b] if a.forward == b.forward => DefectKind::MisorientedEdge,
        // Their weights differ, so one of the two is a duplicate, which is listed already.
        [_, _] => return None,
        _ => DefectKind::OpenEdge,
    };
    let [a, b] = uses[0].ends.map(|end| soup.at(end));
    Some(Flaw::at(kind, soup, soup.faces[uses[0].face].corners, a * 0.5 + b * 0.5))
}

/// The flat faces, and each face that pierces or is pierced, once. Mere contact is no flaw.
fn intersection_flaws(soup: &Soup, found: &Intersections) -> Vec<Flaw> {
    let mut flaws: Vec<_> = Flaw::of_faces(DefectKind::DegenerateTriangle, soup, found.flat.iter().copied()).collect();
    let mut is_listed = vec![false; soup.faces.len()];
    for pair in &found.pairs {
        let Some(location) = pair.piercing else { continue };
        for face in pair.faces {
            if !is_listed[face] {
                is_listed[face] = true;
                flaws.push(Flaw::at(DefectKind::IntersectingTriangle, soup, soup.faces[face].corners, location));
            }
        }
    }
    flaws
}

/// The solid that a closed soup bounds, whose faces at most touch. `None` if this adds to `flaws`.
fn check_cells(
    soup: &Soup,
    edges: Edges,
    contacts: &Intersections,
    roles: &[Role],
    flaws: &mut Vec<Flaw>,
) -> Result<Option<Valid>> {
    let valid = if contacts.is_empty() {
        Valid::new(soup.clone(), edges, &Bodies::default())?
    } else {
        let Some(conforming) = conform(soup, contacts, flaws)? else { return Ok(None) };
        let edges = Edges::new(&conforming);
        Valid::new(conforming, edges, &Bodies::default())?
    };
    let Valid { soup, solid, .. } = &valid;
    let loose = soup.face_handles().filter(|&face| soup.faces[face].weight == 0 && !solid.is_boundary(face));
    flaws.extend(Flaw::of_faces(DefectKind::LooseTriangle, soup, loose));
    flaws.extend(Flaw::of_faces(DefectKind::OverlappingTriangle, soup, solid.overlaps.iter().copied()));
    let is_inside_out = |&handle: &Triangle| {
        let face = &soup.faces[handle];
        face.weight > 0 && solid.outwardness(handle) < 0 && roles[face.tag(Side::Behind)].has_positive_fill
    };
    flaws.extend(Flaw::of_faces(DefectKind::InsideOutTriangle, soup, soup.face_handles().filter(is_inside_out)));
    Ok(flaws.is_empty().then_some(valid))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::DefectKind::*;
    use crate::surface::tests::*;
    use glam::DVec3;

    fn inspection(parts: &[&[[DVec3; 3]]]) -> Inspection {
        let mut inspection = Inspection::default();
        survey(&surface(&parts.concat()), NameBy::Content, &mut inspection).unwrap();
        inspection
    }

    fn defects(parts: &[&[[DVec3; 3]]]) -> Vec<(DefectKind, usize)> {
        inspection(parts).defects.iter().map(|defect| (defect.kind, defect.count)).collect()
    }

    #[test]
    fn bodies_that_touch_are_counted_and_are_no_defect() {
        let found = inspection(&[&cube(0.0, 1.0), &cuboid([1.0, 1.0, 0.0], [2.0, 2.0, 1.0]), &cube(-1.0, 0.0)]);
        assert_eq!((found.vertices, found.triangles, found.shells, found.non_manifold_edges), (21, 36, 2, 1));
        assert_eq!((found.bounds, found.defects), ([[-1.0; 3], [2.0, 2.0, 1.0]], vec![]));
    }

    #[test]
    fn each_defect_of_faces_and_edges_is_listed_once() {
        let whole = cube(0.0, 1.0);
        assert_eq!(defects(&[&whole[1..]]), [(OpenEdge, 3)]);
        assert_eq!(defects(&[&whole[1..], &reversed(&whole[..1])]), [(MisorientedEdge, 3)]);
        assert_eq!(defects(&[&whole, &whole[..1]]), [(DuplicateTriangle, 1)]);
        assert_eq!(defects(&[&whole, &[[DVec3::X, DVec3::X, DVec3::Y]]]), [(DegenerateTriangle, 1)]);
    }

    #[test]
    fn a_crossing_is_placed_in_the_coordinates_of_the_model() {
        let spike = triangle([[16.0, 8.0, 30.0], [16.0, 8.0, 34.0], [17.0, 8.0, 34.0]]);
        let found = inspection(&[&cube(0.0, 32.0), &[spike]]).defects.pop().unwrap();
        assert_eq!((found.kind, found.locations), (IntersectingTriangle, vec![[16.0, 8.0, 32.0]; 2]));
    }

    #[test]
    fn defects_of_cells_are_looked_for_only_when_there_is_no_other() {
        let (whole, sheet) = (cube(0.0, 2.0), &cube(3.0, 4.0)[..1]);
        assert_eq!(defects(&[&whole, sheet, &reversed(sheet)]), [(LooseTriangle, 1)]);
        assert_eq!(defects(&[&whole[1..], sheet, &reversed(sheet)]), [(OpenEdge, 3)]);
        assert_eq!(defects(&[&whole, &cube(0.0, 1.0)]), [(OverlappingTriangle, 12)]);
    }
}
