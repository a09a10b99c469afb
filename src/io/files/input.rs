//! What every format needs to know of a file.

use crate::api::{Error, Result};
use crate::io::text::{Parsed, decode};
use std::borrow::Cow;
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

/// A file in any encoding that a surface may have, with `\n` for every kind of line end.
pub(crate) fn load_text(path: &Path) -> Result<String> {
    read_with(path, decode)
}

/// The same for a format that must be Unicode. Other bytes become U+FFFD.
pub(crate) fn load_unicode(path: &Path) -> Result<String> {
    read_with(path, |bytes| Some(encoding_rs::UTF_8.decode(bytes).0))
}

fn read_with(path: &Path, decode: fn(&[u8]) -> Option<Cow<'_, str>>) -> Result<String> {
    let bytes = load(path).map_err(|error| error.within(path.display()))?;
    let text = decode(&bytes).ok_or_else(|| unreadable(path, "it has control characters, so it is not text"))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

pub(crate) fn parse_file(path: &Path, read: impl FnOnce(&[u8]) -> Parsed<()>) -> Result<()> {
    let bytes = std::fs::read(path).map_err(|error| unreadable(path, error))?;
    read(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)).map_err(|reason| unreadable(path, reason))
}
