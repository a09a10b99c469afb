//! The names of the parts of a package. They are written as URLs are, and compared without regard to case.

use percent_encoding::percent_decode_str;

/// The one spelling of a path from the root of the package, without a leading slash.
pub(super) fn part_name(path: &str) -> String {
    let decoded = percent_decode_str(path.trim()).decode_utf8_lossy().to_ascii_lowercase();
    let mut steps = Vec::new();
    for step in decoded.split(['/', '\\']) {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

/// The names that a path in the part `source` may stand for, the right one first. A relative path starts at that part's
/// folder, but some programs just leave out the slash of an absolute one.
pub(super) fn targets(path: &str, source: &str) -> [String; 2] {
    let absolute = part_name(path);
    let folder = if path.starts_with('/') { String::new() } else { format!("{}/..", source.replace('%', "%25")) };
    [part_name(&format!("{folder}/{path}")), absolute]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_has_one_name_however_it_is_written() {
        for path in ["/3D/Zahnrad ä.model", "./3d/x/../Zahnrad%20%C3%A4.model", "3D\\zahnrad ä.MODEL"] {
            assert_eq!(part_name(path), "3d/zahnrad ä.model");
        }
        assert_eq!(targets("Objects/a", "3d/root"), ["3d/objects/a", "objects/a"]);
        assert_eq!(targets("/Objects/a", "3d/root"), ["objects/a", "objects/a"]);
    }
}
