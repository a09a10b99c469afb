//! What repair has done so far, and how the user is told.

use crate::api::{Inspection, Repair, RepairKind};
use crate::kernel::geometry::area;
use crate::surface::regions::Sharing;
use crate::surface::soup::{Soup, Tag};
use glam::DVec3;
use std::collections::BTreeMap;

/// A guess about more than this share of the surface's area gets a warning of its own.
pub(super) const LARGE_SHARE: f64 = 0.01;

/// Pieces of surface that one kind of guess was made about.
#[derive(Clone, Copy, Default)]
pub(super) struct Guess {
    /// Their share of the given surface's area.
    pub share: f64,
    largest_share: f64,
    /// In the model's coordinates.
    pub place_of_largest: DVec3,
}

impl Guess {
    pub fn add(&mut self, share: f64, place: DVec3) {
        self.share += share;
        if share > self.largest_share {
            self.largest_share = share;
            self.place_of_largest = place;
        }
    }

    fn warning(&self, headline: &str, what: &str) -> Option<String> {
        let percent = 100.0 * self.share;
        let [x, y, z] = self.place_of_largest.to_array();
        (self.share > LARGE_SHARE).then(|| {
            format!(
                "{headline}: {what} {percent:.1} % of the surface's area, most of all around ({x:?}, {y:?}, {z:?}). \
                 Check the result: `tetcham inspect --repaired FILE` writes it"
            )
        })
    }
}

#[derive(Clone, Default)]
pub(super) struct Log {
    counts: BTreeMap<RepairKind, usize>,
    /// The area of the given surface.
    pub area: f64,
    /// Whether it had no defect, and is only being joined.
    pub was_valid: bool,
    pub large_holes: Guess,
    /// Sheets that bound nothing solid.
    pub left_out: Guess,
    /// The faces around the overlap of a body with one that is inside out.
    pub cancelled: Guess,
    pub has_tiny_features: bool,
    pub has_open_seams: bool,
    /// What was tried a second time, more boldly, and why.
    pub second_tries: Vec<String>,
    /// What lay outside the solid of each sheet.
    pub trimmed: BTreeMap<Tag, Guess>,
    /// The bodies that overlapped, once that is known.
    pub sharings: Option<Vec<Sharing>>,
    pub glued: Vec<Glue>,
}

/// One contact that was glued.
#[derive(Clone, Copy)]
pub(super) struct Glue {
    /// A label of the fixed side, and one of the side that moved.
    pub tags: [Tag; 2],
    pub area: f64,
    pub distance: f64,
}

impl Log {
    pub fn new(given: &Soup) -> Self {
        Self { area: given.faces.iter().map(|face| area(given.points(face.corners))).sum(), ..Self::default() }
    }

    pub fn add(&mut self, kind: RepairKind, count: usize) {
        if count > 0 {
            *self.counts.entry(kind).or_default() += count;
        }
    }

    pub fn add_hole(&mut self, area: f64, place: DVec3) {
        self.add(RepairKind::HoleFilled, 1);
        if area > LARGE_SHARE * self.area {
            self.large_holes.add(area / self.area, place);
        }
    }

    #[cfg(test)]
    pub fn count(&self, kind: RepairKind) -> usize {
        self.counts.get(&kind).copied().unwrap_or_default()
    }

    /// `max_displacement` is in the model's units.
    pub fn report(self, max_displacement: f64, inspection: &mut Inspection) {
        inspection.repairs = self.counts.into_iter().map(|(kind, count)| Repair { kind, count }).collect();
        inspection.max_displacement = max_displacement;
        let warnings = [
            (!self.was_valid).then(|| summary(&inspection.repairs, max_displacement)),
            self.large_holes.warning("LARGE HOLES FILLED BY GUESS", "they have"),
            self.left_out.warning("LARGE PARTS LEFT OUT", "sheets that enclose nothing have"),
            self.cancelled.warning("AN INSIDE-OUT BODY OVERLAPS ANOTHER", "the overlap is empty, and its walls have"),
            self.has_tiny_features.then(|| "the repaired surface has tiny features that could not be removed".into()),
            self.has_open_seams.then(|| "the ledges where glued contacts end could not be closed".into()),
        ];
        inspection.warnings.extend(warnings.into_iter().flatten().chain(self.second_tries));
    }
}

fn summary(repairs: &[Repair], max_displacement: f64) -> String {
    let mut changes: Vec<_> = repairs.iter().map(ToString::to_string).collect();
    if changes.is_empty() {
        changes.push("merged triangles that coincide".into());
    }
    let moved =
        if max_displacement > 0.0 { format!("; it moved by at most {max_displacement:.1e}") } else { String::new() };
    format!("the surface was repaired: {}{moved} (--strict refuses instead)", changes.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_report_sums_the_changes_and_warns_of_large_guesses_only() {
        let mut log = Log::default();
        for (kind, count) in [(RepairKind::HoleFilled, 1), (RepairKind::GapClosed, 0), (RepairKind::HoleFilled, 2)] {
            log.add(kind, count);
        }
        log.left_out.add(0.009, DVec3::ZERO);
        log.large_holes.add(0.009, DVec3::X);
        log.large_holes.add(0.003, DVec3::Y);
        let mut inspection = Inspection::default();
        log.report(0.25, &mut inspection);
        let [summary, holes] = &inspection.warnings[..] else { panic!("{:?}", inspection.warnings) };
        assert!(summary.starts_with("the surface was repaired: filled 3 holes; it moved by at most 2.5e-1 ("));
        assert!(holes.contains("they have 1.2 % of the surface's area, most of all around (1.0, 0.0, 0.0)"));
    }
}
