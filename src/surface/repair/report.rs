//! Tells the user what became of the bodies and sheets of an assembly.

use super::draft::Given;
use super::log::{Glue, Log};
use super::nearness::Nearness;
use crate::api::digits::{short, short_point};
use crate::api::{BodyOverlap, Error, GluedContact, Inspection, RepairKind, Result};
use crate::kernel::{Powers, Triangle, Vertex};
use crate::surface::regions::{Bodies, Body, Role, Sharing, Valid};
use crate::surface::soup::{Mark, Side, Tag};
use rustc_hash::FxHashSet;

/// Of each kind of warning about pairs of bodies there are at most so many. The report has all overlaps and contacts.
const MOST_PAIRS: usize = 50;
/// Relative to the model's area, what rounding alone can leave sticking out of a sheet.
const HAIRLINE_SHARE: f64 = 1e-6;
/// Relative to the largest coordinate, a move that is only the rounding of f64.
const UNMOVED: f64 = 1e-13;
/// The widest gap that samples have found is seldom the widest of all, so the value to try is this many times that.
const GLUE_ALLOWANCE: f64 = 1.25;

/// Fails if a sheet that was asked for is wholly outside the solid.
pub(super) fn report(
    mut log: Log,
    bodies: &Bodies,
    valid: &Valid,
    given: &Given,
    inspection: &mut Inspection,
) -> Result<()> {
    let (unit, roles) = (valid.soup.unit, given.roles);
    let name = |tag: Tag| roles[tag].body.clone();
    let overlap = |Sharing { winner, loser, volume }| BodyOverlap {
        winner: name(bodies.first_tag(winner)),
        loser: name(bodies.first_tag(loser)),
        volume: (volume * unit.cubed()).min(f64::MAX),
    };
    let contact = |&Glue { tags: [fixed, moved], area, distance }: &Glue| GluedContact {
        fixed: name(fixed),
        moved: name(moved),
        area: (area * unit.squared()).min(f64::MAX),
        distance: distance * unit,
    };
    inspection.overlaps = log.sharings.take().unwrap_or_default().into_iter().map(overlap).collect();
    inspection.glued = log.glued.iter().map(contact).collect();

    let trimmed = trimmed_warnings(&mut log, valid, given)?;
    log.report(unit * valid.soup.max_displacement(Vertex::range(valid.soup.vertices.len())), inspection);
    inspection.warnings.extend(limited(inspection.overlaps.iter().map(overlap_warning), "pairs of bodies overlap"));
    inspection.warnings.extend(limited(inspection.glued.iter().map(glue_warning), "contacts were glued"));
    inspection.warnings.extend(lost_warnings(bodies, valid, roles).chain(trimmed));
    Ok(())
}

fn limited(warnings: impl ExactSizeIterator<Item = String>, what_else: &str) -> Vec<String> {
    let more = warnings.len().saturating_sub(MOST_PAIRS);
    warnings.take(MOST_PAIRS).chain((more > 0).then(|| format!("{more} more {what_else}"))).collect()
}

fn overlap_warning(BodyOverlap { winner, loser, volume }: &BodyOverlap) -> String {
    let volume = short(*volume);
    format!(
        "{winner:?} and {loser:?} overlap in a volume of {volume}, where {loser:?} gives way; --overlap changes that"
    )
}

fn glue_warning(GluedContact { fixed, moved, area, distance }: &GluedContact) -> String {
    format!(
        "{moved:?} was glued to {fixed:?} over an area of {}, which moved it by at most {}",
        short(*area),
        short(*distance)
    )
}

fn lost_warnings(bodies: &Bodies, valid: &Valid, roles: &[Role]) -> impl Iterator<Item = String> {
    let owners: FxHashSet<_> = valid.solid.spaces.iter().map(|space| space.owner).collect();
    let lost = Body::enumerate(&bodies.first_tags).filter(move |(body, _)| !owners.contains(body));
    lost.map(|(_, &tag)| lost_warning(&roles[tag]))
}

/// For a valid surface, where a body can be lost only as a void.
pub(super) fn void_warnings(Valid { soup, solid, .. }: &Valid, roles: &[Role]) -> Vec<String> {
    let regions = solid.spaces.iter().filter(|space| space.is_solid());
    let mut is_told: FxHashSet<_> = regions.map(|space| roles[space.tag].part).collect();
    let is_at_void = |&face: &Triangle| solid.sides[face].iter().any(|&space| solid.is_void(space));
    let at_voids = soup.face_handles().filter(is_at_void).map(|face| &roles[soup.faces[face].tag(Side::Behind)]);
    at_voids.filter(|role| is_told.insert(role.part)).map(lost_warning).collect()
}

fn lost_warning(role: &Role) -> String {
    format!(
        "{:?} is left with no volume: it faces inward and is a void, is too thin, or other bodies cover it",
        role.body
    )
}

/// Also logs each sheet that was not asked for as kept or as removed.
fn trimmed_warnings(log: &mut Log, valid: &Valid, given: &Given) -> Result<Vec<String>> {
    let marks: FxHashSet<_> = valid.soup.faces.iter().map(|face| face.mark).collect();
    let asked_for: FxHashSet<_> = given.sheets.iter().map(|face| face.tag(Side::Behind)).collect();
    let is_found = |mark: &&Mark| matches!(mark, Mark::Sheet(tag) if !asked_for.contains(tag));
    log.add(RepairKind::SheetKept, marks.iter().filter(is_found).count());
    let mut warnings = Vec::new();
    for (tag, outside) in std::mem::take(&mut log.trimmed) {
        let (name, place) = (&given.roles[tag].piece, outside.place_of_largest);
        if marks.contains(&Mark::Sheet(tag)) {
            let (area, place) =
                (short(outside.share * log.area * valid.soup.unit.squared()), short_point(place.into()));
            let warning =
                format!("the sheet {name:?} was trimmed: an area of {area} sticks out of the solid, as at {place}");
            warnings.extend((outside.share > HAIRLINE_SHARE).then_some(warning));
        } else if asked_for.contains(&tag) {
            return Err(Error::input(format!("the sheet {name:?} is outside the solid")).at(place));
        } else {
            log.add(RepairKind::SheetRemoved, 1);
            log.left_out.add(outside.share, place);
        }
    }
    Ok(limited(warnings.into_iter(), "sheets were trimmed"))
}

/// For the pairs whose gap is wider than what was `joined`.
pub(super) fn near_warnings(near: &[Nearness], joined: f64, given: &Given) -> Vec<String> {
    let warning = |pair: &Nearness| {
        let [a, b] = pair.tags.map(|tag| &given.roles[tag].body);
        let gap = pair.gap * given.soup.unit;
        format!(
            "{a:?} and {b:?} nearly touch, within {}; --glue {} joins them",
            short(gap),
            round_up(GLUE_ALLOWANCE * gap)
        )
    };
    let warnings: Vec<_> = near.iter().filter(|pair| !pair.is_coated && pair.gap > joined).map(warning).collect();
    limited(warnings.into_iter(), "pairs of bodies nearly touch")
}

/// To two digits.
fn round_up(value: f64) -> String {
    let step = libm::exp10(libm::log10(value).floor() - 1.0);
    short((value / step).ceil() * step)
}

/// For a valid surface, which gets no warning of repair.
pub(super) fn moved_warning(inspection: &Inspection) -> Option<String> {
    let moved = inspection.max_displacement;
    let largest = inspection.bounds.as_flattened().iter().fold(0.0, |largest, value| value.abs().max(largest));
    (moved > UNMOVED * largest)
        .then(|| format!("joining what all but touched has moved the surface by at most {moved:.1e}"))
}
