//! Turns Ctrl-C into an error at a moment when it is safe to stop. SIGTERM, with which a cluster ends a job, is the
//! same.
//!
//! While a command has nothing on disk, Ctrl-C may simply end the process. Once it has temporary files, it must unwind
//! to remove them, so the signal only sets a flag that the command looks at.

use super::console;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};
use tetcham::{Error, ErrorKind, OutputFiles, Result};

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// After this call Ctrl-C does not end the process, but makes [`check`] fail.
pub fn catch() {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        for signal in [SIGINT, SIGTERM] {
            if let Err(error) = signal_hook::flag::register(signal, INTERRUPTED.clone()) {
                console::warn(format!("an interruption may leave temporary files: {error}"));
            }
        }
    });
}

pub fn check() -> Result<()> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Error::new(ErrorKind::Cancelled, "interrupted")) } else { Ok(()) }
}

/// Writes all the files that `add` adds, or none of them if it fails or Ctrl-C comes first.
pub fn write_files(add: impl FnOnce(&mut OutputFiles) -> Result<()>) -> Result<()> {
    catch();
    let mut files = OutputFiles::new();
    files.set_progress_hook(|_| check().is_ok());
    add(&mut files)?;
    check()?;
    files.commit()
}
