//! Lets the caller's progress hook stop improvement from within any loop, on any thread.
//!
//! The first refusal is kept. Every loop then winds down between two edits, so the mesh stays whole, and the schedule
//! returns the refusal when the round is over.

use crate::api::{Error, Options, Result, Stage};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// How many edits are tried between two calls of the hook: some milliseconds of work, so that the calls cost nothing.
const ATTEMPTS_PER_CHECK: u32 = 1024;

/// The hook, and what it has answered. All threads share one.
pub(in crate::improve) struct Cancellation<'a> {
    options: &'a Options,
    /// The number of tetrahedra after the last round, which the hook is told.
    elements: AtomicUsize,
    refusal: OnceLock<Error>,
}

impl<'a> Cancellation<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, elements: AtomicUsize::new(0), refusal: OnceLock::new() }
    }

    /// Notes how many tetrahedra there are, and asks the hook.
    pub fn check_at(&self, elements: usize) -> Result<()> {
        self.elements.store(elements, Relaxed);
        self.check()
    }

    /// Asks the hook, unless it has said no already.
    fn check(&self) -> Result<()> {
        if let Some(refusal) = self.refusal.get() {
            return Err(refusal.clone());
        }
        let answer = self.options.checkpoint(Stage::Improve, self.elements.load(Relaxed));
        answer.map_err(|refusal| self.refusal.get_or_init(|| refusal).clone())
    }
}

/// How many more edits one thread may try before it asks again. It stays at zero once the hook has said no.
#[derive(Default)]
pub(super) struct Countdown(u32);

impl Countdown {
    /// Whether one more edit may be tried.
    #[inline]
    pub fn tick(&mut self, cancellation: &Cancellation) -> bool {
        if self.0 == 0 {
            if cancellation.check().is_err() {
                return false;
            }
            self.0 = ATTEMPTS_PER_CHECK;
        }
        self.0 -= 1;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use std::sync::Arc;

    #[test]
    fn the_hook_is_asked_now_and_then_and_never_after_it_has_refused() {
        let calls = Arc::new(AtomicUsize::new(0));
        let counter = calls.clone();
        let mut options = Options::default();
        options.set_progress_hook(move |_| counter.fetch_add(1, Relaxed) != 2);
        let cancellation = Cancellation::new(&options);
        let mut countdown = Countdown::default();
        let allowed = (0..5 * ATTEMPTS_PER_CHECK).filter(|_| countdown.tick(&cancellation)).count();
        assert_eq!(allowed, 2 * ATTEMPTS_PER_CHECK as usize);
        assert!(!Countdown::default().tick(&cancellation));
        assert_eq!(cancellation.check_at(0).unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(calls.load(Relaxed), 3);
    }
}
