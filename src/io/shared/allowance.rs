//! Keeps a small file from standing for a vast one, by compression or by using its parts many times.

use crate::api::{Error, Result};
use std::cell::Cell;

/// A file may stand for this many times its size. Real ones stay under 20.
const MOST_GROWTH: u64 = 200;
/// Any file may stand for this many bytes.
const LEAST_ALLOWANCE: u64 = 64 << 20;

/// How many more bytes a file may be expanded to.
pub(crate) struct Allowance {
    whole: u64,
    left: Cell<u64>,
}

impl Allowance {
    pub fn for_file(bytes: &[u8]) -> Self {
        let whole = MOST_GROWTH.saturating_mul(bytes.len() as u64).max(LEAST_ALLOWANCE);
        Self { whole, left: Cell::new(whole) }
    }

    /// A reader spends before it expands, so that a refusal comes at once.
    pub fn spend(&self, bytes: u64) -> Result<()> {
        let too_much =
            || Error::limit(format!("the file expands to more than {} MiB, the most for its size", self.whole >> 20));
        self.left.set(self.left.get().checked_sub(bytes).ok_or_else(too_much)?);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_spent_adds_up_to_a_limit_that_grows_with_the_file() {
        let spent = |size: usize| {
            let allowance = Allowance::for_file(&vec![0; size]);
            (0..).take_while(|_| allowance.spend(1 << 20).is_ok()).count()
        };
        assert_eq!([0, 1 << 20].map(spent), [64, 200]);
    }
}
