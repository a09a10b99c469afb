//! Joins the bodies and sheets of a surface that is valid already.
//!
//! Most such surfaces stay as they are. One goes through the steps of repair if its bodies touch only up to rounding, or
//! if the options ask for glue, for sheets or for another owner of an inclusion. Its patches then keep their order.

use super::boundary::keep_regions;
use super::draft::{Draft, Given, is_worth_retrying};
use super::near::has_gap_at;
use super::nearness::{Nearness, Outer, near_bodies};
use super::parts::as_sheets;
use super::report::{moved_warning, near_warnings, void_warnings};
use super::scale::Scale;
use super::steps::{close, finish, glue_and_resolve};
use super::widths::Widths;
use crate::api::{Inspection, Options, Overlap, Result};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::triangle_distance_squared;
use crate::surface::intersect::Intersections;
use crate::surface::regions::{Role, Valid, assemble};
use crate::surface::soup::{Face, Side, Soup};
use glam::DVec3;

/// Adds to `inspection` what was done, and which bodies nearly touch.
pub(crate) fn join(valid: Valid, given: Given, options: &Options, inspection: &mut Inspection) -> Result<Valid> {
    let has_interfaces = valid.soup.face_handles().any(|face| valid.solid.outwardness(face) == 0);
    let outer = outer_triangles(&valid, given.roles);
    let has_sheets = !given.sheets.is_empty();
    if outer.is_empty() && !has_interfaces && options.glue.is_none() && !has_sheets {
        return Ok(valid);
    }
    let scale = given.scale();
    let near = near_bodies(&outer);
    let widths = Widths::new(&near, has_sheets, scale, options, inspection);
    inspection.warnings.extend(near_warnings(&near, widths.widest(), &given));

    let is_hairline = |pair: &Nearness| pair.gap <= scale.rounding;
    // A valid solid of one name keeps every vertex, however its shells touch.
    let may_join = !options.strict && !outer.is_empty();
    let has_hairlines = may_join && (near.iter().any(is_hairline) || has_fine_contact(&valid, &given.soup, scale));
    let is_reranked = has_interfaces && matches!(options.overlap, Overlap::First | Overlap::Last);
    let is_rebuilt = has_hairlines || widths.glue > 0.0 || is_reranked;
    if !is_rebuilt && let Some(draft) = with_sheets_as_they_are(&valid, &given, widths.resolution, options)? {
        return finish_joining(draft, &given, inspection);
    }
    if is_rebuilt || has_sheets {
        let is_asked_for = options.glue.is_some() || is_reranked || has_sheets;
        match glue_and_resolve(close(&given, scale, options), widths, options) {
            Ok(mut draft) if has_hairlines || has_sheets || has_changed_owners(&draft) => {
                keep_order(&mut draft.soup, &valid, given.roles, options)?;
                return finish_joining(draft, &given, inspection);
            }
            Ok(_) => {}
            Err(error) if is_asked_for || !is_worth_retrying(&error) => return Err(error),
            Err(error) => inspection.warnings.push(format!("{error}; faces that all but touch are left unjoined")),
        }
    }
    inspection.warnings.extend(void_warnings(&valid, given.roles));
    Ok(valid)
}

/// Whether gluing or the overlap rule has given any space to another body.
fn has_changed_owners(Draft { log, .. }: &Draft) -> bool {
    !log.glued.is_empty() || log.sharings.as_ref().is_some_and(|sharings| !sharings.is_empty())
}

fn finish_joining(mut draft: Draft, given: &Given, inspection: &mut Inspection) -> Result<Valid> {
    draft.log.was_valid = true;
    let joined = finish(draft, given, inspection)?;
    inspection.warnings.extend(moved_warning(inspection));
    Ok(joined)
}

/// The faces that only one body has, part by part. There are none if all labels are of one part.
fn outer_triangles(Valid { soup, solid, .. }: &Valid, roles: &[Role]) -> Vec<Outer> {
    if soup.shares.is_empty() || roles.iter().all(|role| role.part == roles[0].part) {
        return Vec::new();
    }
    let mut triangles = Vec::new();
    for handle in soup.face_handles().filter(|&face| soup.faces[face].weight != 0) {
        // An inclusion has a region on both sides, and its own behind it.
        let (face, side) = match solid.outwardness(handle) {
            -1 => (soup.faces[handle].turned(), Side::Front),
            _ => (soup.faces[handle], Side::Behind),
        };
        let tag = solid.spaces[solid.sides[handle][side]].tag;
        triangles.push(Outer { corners: soup.points(face.corners), body: roles[tag].part, tag });
    }
    triangles.sort_by_key(|triangle| triangle.body);
    triangles
}

/// Whether dividing the faces that were in contact has left features there that are finer than the resolution.
fn has_fine_contact(Valid { soup, .. }: &Valid, given: &Soup, scale: Scale) -> bool {
    soup.faces != given.faces && has_gap_at(soup, |face| face.weight == 0, scale.resolution)
}

/// The solid with its sheets, if there are some, and they meet it only in the vertices and edges that they share,
/// and do not all but touch it.
fn with_sheets_as_they_are(valid: &Valid, given: &Given, resolution: f64, options: &Options) -> Result<Option<Draft>> {
    if given.sheets.is_empty() {
        return Ok(None);
    }
    let mut draft = Draft::new(valid.soup.clone());
    draft.soup.faces.extend(as_sheets(&given.soup, &given.sheets));
    draft.soup.merge_faces();
    let has_hairlines = || has_gap_at(&draft.soup, Face::is_sheet, resolution);
    if !options.strict && has_hairlines() || !Intersections::of(&draft.soup)?.is_empty() {
        return Ok(None);
    }
    keep_regions(&mut draft, 0.0)?;
    Ok(Some(draft))
}

/// Sorts the faces by the patches of `old` that they lie in, which gives regions and patches the numbers that they had.
fn keep_order(soup: &mut Soup, old: &Valid, roles: &[Role], options: &Options) -> Result<()> {
    let old_patches = assemble(old, roles, options)?.patches;
    let old_triangles: Vec<_> = old.soup.face_handles().map(|face| old.soup.triangle(face)).collect();
    let tree = BoxTree::new(old_triangles.iter().map(|&triangle| Bounds::of(triangle)));
    let old_patch = |face: &Face| {
        let centroid = soup.points(face.corners).iter().sum::<DVec3>() / 3.0;
        let distance_squared = |item: u32| triangle_distance_squared(centroid, old_triangles[item as usize]);
        let nearest = (!face.is_sheet()).then(|| tree.nearest(centroid, f64::INFINITY, distance_squared)).flatten();
        nearest.map_or(u32::MAX, |(item, _)| old_patches[item as usize])
    };
    let mut faces = soup.faces.clone();
    faces.sort_by_cached_key(old_patch);
    soup.faces = faces;
    Ok(())
}
