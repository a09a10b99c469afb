//! What may stand between two commas: numbers, names and the labels of faces.

use crate::api::Result;
use crate::io::shared::replace_unless;
use crate::io::text::{fortran_number, number};

/// The label of the face opposite each corner of a tetrahedron.
pub(super) const FACE_LABELS: [&str; 4] = ["S3", "S4", "S2", "S1"];

/// CalculiX reads no more characters of a number.
const FIELD_WIDTH: usize = 20;
/// With this many after the first, the digits give back any f64.
const MOST_DECIMALS: usize = 16;

/// A coordinate, which may have Fortran's exponent. One that is left blank is 0.
pub(super) fn parse_real(field: &[u8]) -> Result<f64> {
    if field.is_empty() {
        return Ok(0.0);
    }
    number(field).or_else(|error| fortran_number(&String::from_utf8_lossy(field)).ok_or(error))
}

/// `value` in full if that fits a field, and else with as many digits as do.
pub(super) fn print_real(value: f64) -> String {
    let full = zmij::Buffer::new().format_finite(value).to_owned();
    if full.len() <= FIELD_WIDTH {
        return full;
    }
    for decimals in (0..=MOST_DECIMALS).rev() {
        let scientific = format!("{value:.decimals$e}");
        for text in as_fraction(&scientific).into_iter().chain([scientific]) {
            // Near the greatest f64, rounding up would overflow.
            if text.len() <= FIELD_WIDTH && text.parse().is_ok_and(f64::is_finite) {
                return text;
            }
        }
    }
    full
}

/// `-1.5e-2` as `-.015`, which has room for more digits. `None` unless the exponent is negative.
fn as_fraction(scientific: &str) -> Option<String> {
    let (mantissa, exponent) = scientific.split_once("e-")?;
    let sign = if mantissa.starts_with('-') { "-" } else { "" };
    let zeros = "0".repeat(exponent.parse::<usize>().ok()? - 1);
    let digits = mantissa.replace(['-', '.'], "");
    Some(format!("{sign}.{zeros}{digits}"))
}

/// The name of a set starts with a letter, and is none of the two sets that hold everything.
pub(super) fn set_name(name: &str, kind: &str) -> String {
    let name = replace_unless(name, |c| c.is_ascii_alphanumeric());
    let is_reserved = ["Nall", "Eall"].iter().any(|reserved| name.eq_ignore_ascii_case(reserved));
    if name.starts_with(|c: char| !c.is_ascii_alphabetic()) || is_reserved { format!("{kind}_{name}") } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_fit_a_field_and_keep_all_the_digits_that_do() {
        assert_eq!(print_real(0.1), "0.1");
        assert_eq!(print_real(-0.012345678901234567), "-.012345678901234567");
        assert_eq!(print_real(-1.2345678901234567e-100), "-1.234567890123e-100");
        let mut rng = fastrand::Rng::with_seed(1);
        let random = (0..2000).map(|_| f64::from_bits(rng.u64(..))).filter(|value| value.is_normal());
        for value in random.chain([f64::MAX, f64::MIN]) {
            let text = print_real(value);
            assert!(text.len() <= FIELD_WIDTH, "{text}");
            assert!((parse_real(text.as_bytes()).unwrap() / value - 1.0).abs() < 1e-12, "{text}");
        }
    }

    #[test]
    fn names_start_with_a_letter_and_avoid_the_reserved() {
        let names = ["inlet 1.a", "7", "EALL"].map(|name| set_name(name, "patch"));
        assert_eq!(names, ["inlet_1_a", "patch_7", "patch_EALL"]);
    }
}
