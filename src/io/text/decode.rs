//! Turns bytes into text, however they were saved, and quotes it in messages.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// How much of the start is looked at to tell text from binary.
const SAMPLE: usize = 1024;

/// `None` if the bytes are not text. Bytes that are not Unicode are read as Windows-1252: only names can tell.
pub(crate) fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let is_ascii = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let text = match (bytes, Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => utf_32(rest, u32::from_le_bytes)?,
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => utf_32(rest, u32::from_be_bytes)?,
        (_, Some((encoding, mark))) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        ([a, 0, b, 0, ..], _) if is_ascii(a) && is_ascii(b) => UTF_16LE.decode_without_bom_handling(bytes).0,
        ([0, a, 0, b, ..], _) if is_ascii(a) && is_ascii(b) => UTF_16BE.decode_without_bom_handling(bytes).0,
        _ => std::str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from),
    };
    // Padding, and the end-of-file mark of DOS.
    let length = text.trim_end_matches(['\0', '\x1a']).len();
    let is_binary = |byte: &u8| *byte < b'\t' || (b'\x0e'..b'\x1b').contains(byte);
    let sample = &text.as_bytes()[..length.min(SAMPLE)];
    // Some programs pad the name of a text STL solid with zeros.
    let has_vertex = || sample.windows(7).filter(|word| word.eq_ignore_ascii_case(b"vertex ")).count() >= 3;
    if sample.iter().any(is_binary) && !has_vertex() {
        return None;
    }
    Some(match text {
        Cow::Borrowed(text) if text.is_ascii() => text[..length].into(),
        _ => text[..length].chars().filter_map(plain).collect(),
    })
}

fn utf_32(bytes: &[u8], value: fn([u8; 4]) -> u32) -> Option<Cow<'static, str>> {
    bytes.as_chunks().0.iter().map(|&unit| char::from_u32(value(unit))).collect()
}

/// Undoes what pasting through a word processor, or joining files, does to the characters that matter.
fn plain(character: char) -> Option<char> {
    match character {
        '\u{feff}' | '\u{200b}' => None,
        '\u{2212}' => Some('-'),
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if character.is_whitespace() && !character.is_ascii() => Some(' '),
        _ => Some(character),
    }
}

/// A word of the file, short enough for a message.
pub(crate) fn quoted(word: &str) -> String {
    let start: String = word.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < word.len() { "..." } else { "" })
}

/// The error is the reason alone, without the file's name.
pub(crate) type Parsed<T> = std::result::Result<T, String>;

/// A finite number, which may have Fortran's `D` for its exponent.
pub(crate) fn number(word: &str) -> Parsed<f64> {
    let value = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse());
    value.ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| format!("{} is not a finite number", quoted(word)))
}
