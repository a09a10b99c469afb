//! The steps of repair in order.

use super::closing::Closing;
use super::draft::{Draft, Given};
use super::glue::{close_seams, glue};
use super::nearness::{Outer, near_bodies};
use super::parts::as_sheets;
use super::report::{near_warnings, report};
use super::resolve::{resolve, resolve_with_second_try};
use super::scale::Scale;
use super::widths::Widths;
use crate::api::{DefectKind, Inspection, Options, RepairKind, Result};
use crate::surface::regions::Valid;
use crate::surface::soup::{Edges, Face, Side};
use rustc_hash::FxHashSet;

/// Repairs a surface with the defects that `inspection` lists, and adds to that what was done.
pub(crate) fn repair(given: Given, options: &Options, inspection: &mut Inspection) -> Result<Valid> {
    let scale = given.scale();
    let mut draft = close(&given, scale, options);
    // Duplicates and collapsed faces went when the soup was merged. Flat faces will go with the gaps or in the cut.
    for defect in &inspection.defects {
        match defect.kind {
            DefectKind::DegenerateTriangle => draft.log.add(RepairKind::DegenerateRemoved, defect.count),
            DefectKind::DuplicateTriangle => draft.log.add(RepairKind::DuplicateRemoved, defect.count),
            _ => {}
        }
    }
    let near = near_bodies(&outer_triangles(&draft));
    let has_sheets = draft.soup.faces.iter().any(Face::is_sheet);
    let widths = Widths::new(&near, has_sheets, scale, options, inspection);
    let draft = glue_and_resolve(draft, widths, options)?;
    let valid = finish(draft, &given, inspection)?;
    inspection.warnings.extend(near_warnings(&near, widths.widest(), &given));
    Ok(valid)
}

/// The closed bodies, and the sheets.
pub(super) fn close(given: &Given, scale: Scale, options: &Options) -> Draft {
    let closing = Closing { roles: given.roles, rule: options.overlap, size: scale.size };
    let mut draft = closing.close(Draft::new(given.soup.clone()));
    draft.soup.faces.extend(as_sheets(&given.soup, &given.sheets));
    draft
}

/// The faces of a closed draft, turned to look out of their bodies.
fn outer_triangles(Draft { soup, bodies, .. }: &Draft) -> Vec<Outer> {
    if bodies.is_single() {
        return Vec::new();
    }
    let body_of = |face: &Face| bodies.of(face.tag(Side::Behind));
    let mut faces: Vec<_> = soup.face_handles().filter(|&face| soup.faces[face].weight != 0).collect();
    faces.sort_by_key(|&face| body_of(&soup.faces[face]));
    let mut triangles = Vec::new();
    for own in faces.chunk_by(|&a, &b| body_of(&soup.faces[a]) == body_of(&soup.faces[b])) {
        let is_inside_out = soup.volume(own.iter().copied()) < 0.0;
        for face in own.iter().map(|&face| soup.faces[face]) {
            let corners = soup.points(if is_inside_out { face.turned().corners } else { face.corners });
            triangles.push(Outer { corners, body: body_of(&face).index(), tag: face.tag(Side::Behind) });
        }
    }
    triangles
}

/// Makes a valid solid of a closed draft.
pub(super) fn glue_and_resolve(mut draft: Draft, widths: Widths, options: &Options) -> Result<Draft> {
    let Widths { resolution, glue: width } = widths;
    let pushed = (width > 0.0).then(|| glue(&mut draft, width, resolution)).transpose()?;
    draft.soup.weld_again();
    let attempt = |draft: Draft, resolution: f64| resolve(draft, resolution, options);
    let draft = resolve_with_second_try(draft, resolution, attempt)?;
    match pushed {
        Some(pushed) if !draft.bodies.joints.is_empty() => close_seams(draft, &pushed, resolution, options),
        _ => Ok(draft),
    }
}

/// The solid of a draft that is resolved. What was done to it goes into `inspection`.
pub(super) fn finish(draft: Draft, given: &Given, inspection: &mut Inspection) -> Result<Valid> {
    let Draft { soup, log, bodies } = draft;
    let edges = Edges::new(&soup);
    let mut valid = Valid::new(soup, edges, &bodies)?;
    let losers: FxHashSet<_> = log.sharings.iter().flatten().map(|sharing| sharing.loser).collect();
    if !losers.is_empty() {
        valid.solid.gather_crumbs(&valid.soup, |body| losers.contains(&body));
    }
    report(log, &bodies, &valid, given, inspection)?;
    Ok(valid)
}
