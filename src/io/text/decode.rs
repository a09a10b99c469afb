//! Turns bytes into text, however they were saved.
//!
//! Keywords and numbers are ASCII in every format, so a wrong guess at a legacy code page can only garble a name.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The byte-order mark that Windows programs put before UTF-8.
pub(crate) const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

/// How much of the start is looked at to tell text from binary. It reaches well past the header of a binary STL file.
const SAMPLE: usize = 1024;

/// `None` if the bytes are not text. Plain ASCII, which is nearly every file, is not copied.
pub(crate) fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let text = to_unicode(bytes)?;
    // Padding, and the end-of-file mark of DOS.
    let length = text.trim_end_matches(['\0', '\x1a']).len();
    if looks_binary(&text.as_bytes()[..length.min(SAMPLE)]) {
        return None;
    }
    Some(match text {
        Cow::Borrowed(text) if text.is_ascii() => text[..length].into(),
        _ => text[..length].chars().filter_map(plain).collect(),
    })
}

/// Goes by a byte-order mark, then by the zeros of UTF-16. What is neither that nor UTF-8 is read as Windows-1252.
fn to_unicode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let is_ascii = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    Some(match (bytes, Encoding::for_bom(bytes)) {
        // The first of these starts with the mark of UTF-16, so it must be tried before that.
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => utf_32(rest, u32::from_le_bytes)?,
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => utf_32(rest, u32::from_be_bytes)?,
        (_, Some((encoding, mark))) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        ([a, 0, b, 0, ..], _) if is_ascii(a) && is_ascii(b) => UTF_16LE.decode_without_bom_handling(bytes).0,
        ([0, a, 0, b, ..], _) if is_ascii(a) && is_ascii(b) => UTF_16BE.decode_without_bom_handling(bytes).0,
        _ => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from),
    })
}

fn utf_32(bytes: &[u8], value: fn([u8; 4]) -> u32) -> Option<Cow<'static, str>> {
    bytes.as_chunks().0.iter().map(|&unit| char::from_u32(value(unit))).collect()
}

fn looks_binary(sample: &[u8]) -> bool {
    let is_control = |byte: &u8| *byte < b'\t' || (b'\x0e'..b'\x1b').contains(byte);
    // Some programs pad the name of a text STL solid with zeros.
    let has_text_facet = || sample.windows(7).filter(|word| word.eq_ignore_ascii_case(b"vertex ")).count() >= 3;
    sample.iter().any(is_control) && !has_text_facet()
}

/// Undoes what pasting through a word processor, or joining files, does to the characters that matter.
fn plain(character: char) -> Option<char> {
    match character {
        // A byte-order mark, and a space of no width.
        '\u{feff}' | '\u{200b}' => None,
        // The typographer's minus.
        '\u{2212}' => Some('-'),
        // Unicode's own line ends.
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if character.is_whitespace() && !character.is_ascii() => Some(' '),
        _ => Some(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        const TEXT: &str = "o café\n";
        let marked = format!("\u{feff}{TEXT}");
        let files: [Vec<u8>; 8] = [
            marked.clone().into(),
            b"o caf\xe9\n\x1a\0".to_vec(),
            TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            TEXT.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            marked.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        for bytes in files {
            assert_eq!(decode(&bytes).as_deref(), Some(TEXT), "{bytes:?}");
        }
    }

    #[test]
    fn typography_is_undone_and_binary_is_refused() {
        assert_eq!(decode("v\u{a0}\u{2212}1\u{200b}\u{2028}".as_bytes()).unwrap(), "v -1\n");
        assert!(matches!(decode(b"v 1"), Some(Cow::Borrowed("v 1"))));
        assert_eq!(decode(b"solid \x01\x02 x"), None);
        assert!(decode(b"solid a\0\0 vertex vertex vertex ").is_some());
    }
}
