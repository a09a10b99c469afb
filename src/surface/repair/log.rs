//! What repair has done so far, and how the user is told.

use crate::api::{Inspection, Repair, RepairKind};
use glam::DVec3;
use std::collections::BTreeMap;

/// A guess about more than this share of the surface's area gets a warning of its own.
pub(super) const LARGE_SHARE: f64 = 0.01;

/// Pieces of surface that one kind of guess was made about.
#[derive(Clone, Copy, Default)]
pub(super) struct Guess {
    /// Of the given surface's area.
    pub share: f64,
    /// The share of the largest piece, and its place in the model.
    largest: (f64, DVec3),
}

impl Guess {
    pub fn add(&mut self, share: f64, place: DVec3) {
        self.share += share;
        if share > self.largest.0 {
            self.largest = (share, place);
        }
    }

    fn warning(&self, headline: &str, what: &str) -> Option<String> {
        let (percent, [x, y, z]) = (100.0 * self.share, self.largest.1.to_array());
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
    pub large_holes: Guess,
    pub left_out: Guess,
    pub cancelled: Guess,
    pub has_tiny_features: bool,
    /// What was tried a second time, more boldly, and why.
    pub second_tries: Vec<String>,
}

impl Log {
    pub fn add(&mut self, kind: RepairKind, count: usize) {
        if count > 0 {
            *self.counts.entry(kind).or_default() += count;
        }
    }

    pub fn report(self, max_displacement: f64, inspection: &mut Inspection) {
        inspection.repairs = self.counts.into_iter().map(|(kind, count)| Repair { kind, count }).collect();
        inspection.max_displacement = max_displacement;
        let warnings = [
            Some(summary(inspection)),
            self.large_holes.warning("LARGE HOLES FILLED BY GUESS", "they have"),
            self.left_out.warning("LARGE PARTS LEFT OUT", "sheets that enclose nothing have"),
            self.cancelled.warning("AN INSIDE-OUT BODY OVERLAPS ANOTHER", "the overlap is empty, and its walls have"),
            self.has_tiny_features.then(|| "the repaired surface has tiny features that could not be removed".into()),
        ];
        inspection.warnings.extend(warnings.into_iter().flatten().chain(self.second_tries));
    }
}

fn summary(Inspection { repairs, max_displacement, .. }: &Inspection) -> String {
    let mut changes: Vec<_> = repairs.iter().map(ToString::to_string).collect();
    if changes.is_empty() {
        changes.push("merged triangles that coincide".into());
    }
    let moved =
        if *max_displacement > 0.0 { format!("; it moved by at most {max_displacement:.1e}") } else { String::new() };
    format!("the surface was repaired: {}{moved} (--strict refuses instead)", changes.join(", "))
}
