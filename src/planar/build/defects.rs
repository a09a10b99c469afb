//! Keeps count of what was wrong with a domain, or in strict mode refuses the first such thing.

use crate::api::{Error, Result};
use glam::DVec2;
use std::collections::BTreeMap;

/// A defect that can be resolved. The warnings come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Defect {
    DuplicateVertex,
    SegmentWithoutLength,
    Crossing,
    VertexNearSegment,
}

impl Defect {
    fn description(self) -> &'static str {
        match self {
            Self::DuplicateVertex => "two vertices coincide",
            Self::SegmentWithoutLength => "a segment has no length",
            Self::Crossing => "two segments cross",
            Self::VertexNearSegment => "a vertex is within rounding of a segment, but not on it",
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::DuplicateVertex => "duplicate vertices were merged",
            Self::SegmentWithoutLength => "segments without length were dropped",
            Self::Crossing => "crossing segments were split",
            Self::VertexNearSegment => "vertices within rounding of a segment were joined to it",
        }
    }
}

/// How often one kind of defect was met, and where first.
struct Tally {
    count: usize,
    first: DVec2,
}

pub(super) struct Defects {
    is_strict: bool,
    tallies: BTreeMap<Defect, Tally>,
}

impl Defects {
    pub fn new(is_strict: bool) -> Self {
        Self { is_strict, tallies: BTreeMap::new() }
    }

    pub fn note(&mut self, defect: Defect, place: DVec2) -> Result<()> {
        if self.is_strict {
            return Err(Error::input(defect.description()).at(place.extend(0.0)));
        }
        self.tallies.entry(defect).or_insert(Tally { count: 0, first: place }).count += 1;
        Ok(())
    }

    /// One line for each kind that was met.
    pub fn warnings(&self) -> Vec<String> {
        let line = |(defect, Tally { count, first }): (&Defect, &Tally)| {
            format!("{}: {count}, such as at ({:?}, {:?})", defect.remedy(), first.x, first.y)
        };
        self.tallies.iter().map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn each_kind_gets_one_warning_with_its_first_place() {
        let mut defects = Defects::new(false);
        for (defect, x) in [(Defect::Crossing, 1.0), (Defect::DuplicateVertex, 2.0), (Defect::Crossing, 3.0)] {
            defects.note(defect, dvec2(x, 0.5)).unwrap();
        }
        let expected = [
            "duplicate vertices were merged: 1, such as at (2.0, 0.5)",
            "crossing segments were split: 2, such as at (1.0, 0.5)",
        ];
        assert_eq!(defects.warnings(), expected);
    }

    #[test]
    fn strict_mode_refuses_with_the_place() {
        let refusal = Defects::new(true).note(Defect::Crossing, dvec2(1.0, 2.0)).unwrap_err();
        assert_eq!(refusal.location(), Some([1.0, 2.0, 0.0]));
    }
}
