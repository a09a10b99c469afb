//! The text of a domain's file.

use crate::api::Result;
use crate::io::file::{load, unreadable};
use crate::io::read::text::{decode, quoted};
use std::borrow::Cow;
use std::path::Path;

/// The error is the reason alone, without the file's name.
pub(super) type Parsed<T> = std::result::Result<T, String>;

/// A file in any encoding that a surface may have, with `\n` for every kind of line end.
pub(super) fn read(path: &Path) -> Result<String> {
    read_with(path, decode)
}

/// The same for a format that must be Unicode. Other bytes become U+FFFD.
pub(super) fn read_unicode(path: &Path) -> Result<String> {
    read_with(path, |bytes| Some(encoding_rs::UTF_8.decode(bytes).0))
}

fn read_with(path: &Path, decode: fn(&[u8]) -> Option<Cow<'_, str>>) -> Result<String> {
    let bytes = load(path).map_err(|error| error.within(path.display()))?;
    let text = decode(&bytes).ok_or_else(|| unreadable(path, "it has control characters, so it is not text"))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A finite number, which may have Fortran's `D` for its exponent.
pub(super) fn number(word: &str) -> Parsed<f64> {
    let value = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse());
    value.ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| format!("{} is not a finite number", quoted(word)))
}
