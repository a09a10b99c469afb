//! Chooses how near things must be for repair to join them.

use super::nearness::Nearness;
use super::scale::Scale;
use crate::api::{Inspection, Options};
use crate::kernel::box_tree::Bounds;

#[derive(Clone, Copy)]
pub(super) struct Widths {
    /// For everything.
    pub resolution: f64,
    /// For surfaces that face each other, or zero.
    pub glue: f64,
}

impl Widths {
    /// They grow to the rounding of the files if that has left gaps between bodies, or may have at the ends of sheets.
    pub fn new(near: &[Nearness], has_sheets: bool, scale: Scale, options: &Options, input: &Inspection) -> Self {
        let diagonal = Bounds::of(input.bounds.map(Into::into)).diagonal();
        let glue = options.glue.map_or(0.0, |length| length.resolve(diagonal).min(diagonal) / scale.unit);
        let is_of_rounding = |pair: &Nearness| pair.gap > scale.resolution / 2.0 && pair.gap <= scale.rounding;
        if options.strict || !(has_sheets || near.iter().any(is_of_rounding)) {
            return Self { resolution: scale.resolution, glue };
        }
        let resolution = scale.resolution_for_rounding();
        Self { resolution, glue: if scale.rounding > resolution { glue.max(scale.rounding) } else { glue } }
    }

    pub fn widest(self) -> f64 {
        self.resolution.max(self.glue)
    }
}
