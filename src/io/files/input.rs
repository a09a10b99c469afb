//! Loads a file whole. Readers work on memory, where they can look ahead and count lines afterwards.

use crate::api::{Error, Result};
use crate::io::text::{UTF_8_MARK, decode};
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The most bytes in a model's file, or unpacked from one. It keeps an endless device or pipe from filling the memory.
pub(crate) const LARGEST_FILE: u64 = 4 << 30;

/// In lower case, and empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// An error of the input that names its file.
pub(crate) fn unreadable(path: &Path, reason: impl Display) -> Error {
    Error::input(reason.to_string()).within(path.display())
}

/// The bytes of a model's file. An error does not name the file.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    let failed = |error: std::io::Error| Error::input(error.to_string());
    let too_large = || Error::limit(format!("the file is larger than {} GiB", LARGEST_FILE >> 30));
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    if size > LARGEST_FILE {
        return Err(too_large());
    }
    // A pipe does not know its size, so the limit holds while reading too.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}

/// The text of a 2D domain or a list of points, in any encoding that a surface may have, with `\n` for each line end.
pub(crate) fn load_text(path: &Path) -> Result<String> {
    let bytes = load(path).map_err(|error| error.within(path.display()))?;
    let text = decode(&bytes).ok_or_else(|| unreadable(path, "it has control characters, so it is not text"))?;
    Ok(with_line_feeds(&text))
}

/// The same for a format that must be Unicode. Other bytes become U+FFFD.
pub(crate) fn load_unicode(path: &Path) -> Result<String> {
    let bytes = load(path).map_err(|error| error.within(path.display()))?;
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    Ok(with_line_feeds(&text))
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Hands the bytes of a mesh's file to `parse`, and names the file in an error. A mesh may be of any size.
pub(crate) fn parse_mesh_file(path: &Path, parse: impl FnOnce(&[u8]) -> Result<()>) -> Result<()> {
    let bytes = std::fs::read(path).map_err(|error| unreadable(path, error))?;
    parse(bytes.strip_prefix(UTF_8_MARK).unwrap_or(&bytes)).map_err(|error| error.within(path.display()))
}
