//! What every format needs to know of a file.

use crate::api::{Error, Result};
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The most bytes in a model's file, or unpacked from one.
pub(crate) const LARGEST_FILE: u64 = 4 << 30;

/// In lower case, and empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub(crate) fn unreadable(path: &Path, reason: impl Display) -> Error {
    Error::input(reason.to_string()).within(path.display())
}

/// The bytes of a model's file. An error does not name the file.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| Error::input(error.to_string());
    let too_large = || Error::limit(format!("the file is larger than {} GiB", LARGEST_FILE >> 30));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > LARGEST_FILE {
        return Err(too_large());
    }
    // A pipe does not know its size.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}
