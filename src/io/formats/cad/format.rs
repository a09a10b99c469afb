//! Which CAD format a file has.

use crate::io::text::UTF_8_MARK;

/// Each format shows within so many bytes, even after a comment.
const HEAD: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CadFormat {
    Step,
    Iges,
    Brep,
}

impl CadFormat {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let bytes = bytes.strip_prefix(UTF_8_MARK).unwrap_or(bytes);
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]).to_ascii_uppercase();
        let start = head.trim_start();
        if start.starts_with("ISO-10303") || start.starts_with("/*") && start.contains("ISO-10303-21;") {
            Some(Self::Step)
        } else if start.starts_with("DBREP_DRAWABLESHAPE") || start.starts_with("CASCADE TOPOLOGY") {
            Some(Self::Brep)
        } else {
            // Columns 73 to 80 of an IGES line have its section and its number.
            let is_first_line = |tail: &[u8]| matches!(tail, [b'S', fill @ .., b'1'] if is_padding(fill));
            bytes.get(72..80).is_some_and(is_first_line).then_some(Self::Iges)
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Step => "STEP",
            Self::Iges => "IGES",
            Self::Brep => "BREP",
        }
    }
}

fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| b" 0".contains(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_is_told_by_its_start() {
        let of = |text: &str| CadFormat::of(text.as_bytes());
        assert_eq!(of("\u{feff}\r\nISO-10303-21;\nHEADER;"), Some(CadFormat::Step));
        assert_eq!(of("/* exported */\nISO-10303-21;"), Some(CadFormat::Step));
        assert_eq!(of("\nCASCADE Topology V3, (c) Open Cascade"), Some(CadFormat::Brep));
        assert_eq!(of(&format!("{:72}S      1\n", "a bracket")), Some(CadFormat::Iges));
        assert_eq!(of(&format!("{:72}S0000001\n", "")), Some(CadFormat::Iges));
        assert_eq!([of("solid ISO-10303-21;"), of(&format!("{:72}Solid 01\n", "#")), of("")], [None; 3]);
    }
}
