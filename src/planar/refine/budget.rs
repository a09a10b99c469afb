//! When one attempt at refinement has taken too much.
//!
//! A budget that the caller gives is simply a number of triangles. The default must serve two cases. Size bounds may
//! ask for tens of millions of triangles, and should get them. A long, thin gap asks for as many through its angles
//! alone, which nobody wants. So by default the splits for an angle may outnumber those for size only by so much.

use super::rules::Flaw;
use crate::api::Error;
use crate::planar::api::Options;

/// The triangles of the default budget. They take about 5 GB.
const DEFAULT_TRIANGLES: usize = 50_000_000;
/// Half-edges are numbered in 32 bits, four to a triangle, and the triangles outside the domain need numbers too.
const MOST_TRIANGLES: usize = 500_000_000;
/// By default the splits for an angle may be this many ahead, and [`ANGLE_SPLITS_PER_INPUT`] more for each input
/// vertex. More would mesh thinner gaps well, and take longer to give up on the rest.
const BASE_ANGLE_SPLITS: i64 = 1_000_000;
const ANGLE_SPLITS_PER_INPUT: i64 = 50;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    triangles: usize,
    /// How many more splits there may be for an angle than for size.
    angle_splits: i64,
}

impl Budget {
    pub fn new(options: &Options, input_vertices: usize) -> Self {
        match options.max_triangles {
            // Half the range has no end in either direction.
            Some(triangles) => Self { triangles: triangles.min(MOST_TRIANGLES), angle_splits: i64::MAX / 2 },
            None => Self {
                triangles: DEFAULT_TRIANGLES,
                angle_splits: BASE_ANGLE_SPLITS + ANGLE_SPLITS_PER_INPUT * input_vertices as i64,
            },
        }
    }

    /// Whether there is room for an estimated number of triangles. An estimate of 0 / 0 rules nothing out.
    pub fn allows(&self, triangles: f64) -> bool {
        triangles.is_nan() || triangles <= self.triangles as f64
    }

    /// Counts a split.
    #[inline]
    pub fn charge(&mut self, flaw: Flaw) {
        self.angle_splits += if flaw == Flaw::Size { 1 } else { -1 };
    }

    #[inline]
    pub fn is_spent(&self, triangles: usize) -> bool {
        triangles > self.triangles || self.angle_splits < 0
    }
}

/// The error for bounds that may not give way, and need more than the budget.
pub(super) fn exceeded(what: &str, options: &Options) -> Error {
    let budget = match options.max_triangles {
        Some(triangles) => triangles.min(MOST_TRIANGLES).to_string(),
        None => "the default budget allows".to_owned(),
    };
    Error::limit(format!("{what} need more triangles than {budget}; --max-triangles sets the budget"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::options;

    #[test]
    fn a_given_budget_may_be_used_to_the_last_triangle() {
        let budget = Budget::new(&options(|o| o.max_triangles = Some(10)), 3);
        assert!(!budget.is_spent(10) && budget.is_spent(11));
        assert!(budget.allows(10.0) && !budget.allows(10.5));
    }

    #[test]
    fn a_split_for_size_earns_one_for_an_angle() {
        let mut budget = Budget { angle_splits: 0, ..Budget::new(&Options::default(), 3) };
        budget.charge(Flaw::Size);
        budget.charge(Flaw::Angle);
        assert!(!budget.is_spent(0));
        budget.charge(Flaw::Angle);
        assert!(budget.is_spent(0));
    }
}
