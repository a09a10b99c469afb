//! Turns Ctrl-C into an error at a moment when it is safe to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use tetcham::{Error, ErrorKind, OutputFiles, Result};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C no longer ends the process, but makes [`check`] fail.
pub fn catch() {
    if let Err(error) = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed)) {
        super::console::warn(format!("Ctrl-C may leave temporary files: {error}"));
    }
}

/// Catches Ctrl-C, and gives a set of files whose writing it stops.
pub fn guarded_files() -> OutputFiles {
    catch();
    let mut files = OutputFiles::new();
    files.set_progress_hook(|_| check().is_ok());
    files
}

pub fn check() -> Result<()> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Error::new(ErrorKind::Cancelled, "interrupted")) } else { Ok(()) }
}
