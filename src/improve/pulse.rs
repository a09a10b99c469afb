//! Lets the caller's hook stop improvement from within any loop, on any thread.

use crate::api::{Error, Options, Result, Stage};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

pub(super) struct Pulse<'a> {
    options: &'a Options,
    elements: AtomicUsize,
    refusal: OnceLock<Error>,
}

impl<'a> Pulse<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, elements: AtomicUsize::new(0), refusal: OnceLock::new() }
    }

    /// Asks the hook, unless it has said no already.
    pub fn check(&self) -> Result<()> {
        if let Some(refusal) = self.refusal.get() {
            return Err(refusal.clone());
        }
        let answer = self.options.checkpoint(Stage::Improve, self.elements.load(Relaxed));
        answer.map_err(|refusal| self.refusal.get_or_init(|| refusal).clone())
    }

    /// Also notes how many tetrahedra there are now.
    pub fn check_at(&self, elements: usize) -> Result<()> {
        self.elements.store(elements, Relaxed);
        self.check()
    }
}
