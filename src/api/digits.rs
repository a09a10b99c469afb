//! Numbers as people read them, in warnings and in the command line's summaries.

use std::ops::Range;

/// Numbers of these sizes are written without an exponent. Others would have zeros that the eye must count.
const WITHOUT_EXPONENT: Range<f64> = 1e-4..1e7;
/// With this many decimals, every f64 under 180 is written as less than 180.
const MOST_DECIMALS: usize = 14;
/// A coordinate under this share of a point's largest is taken for rounding noise, which would only distract.
const NOISE: f64 = 1e-12;

/// `value` to four significant digits.
pub fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 {
        // Also for -0.
        "0".to_owned()
    } else if WITHOUT_EXPONENT.contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// An angle to four significant digits, or to as many as tell it from 180°, which would mean a flat element.
pub fn short_angle(degrees: f64) -> String {
    let text = short(degrees);
    if text != "180" {
        return text;
    }
    let mut longer = (2..=MOST_DECIMALS).map(|decimals| format!("{degrees:.decimals$}"));
    longer.find(|longer| longer.starts_with("179")).unwrap_or(text)
}

/// An angle to one decimal, unless that would round it to 0° or 180°.
pub fn rough_angle(degrees: f64) -> String {
    let text = format!("{degrees:.1}");
    if text == "0.0" || text == "180.0" { short_angle(degrees) } else { text }
}

/// A point, with each coordinate to four significant digits.
pub fn short_point(point: [f64; 3]) -> String {
    let largest = point.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let cleaned = point.map(|value| if value.abs() < NOISE * largest { 0.0 } else { value });
    format!("({})", cleaned.map(short).join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_number_has_four_digits_and_an_exponent_only_when_far_from_one() {
        let numbers = [-0.0, 0.5, -1.23456, 123_456.0, 1e-4, 9.999e-5, 9_999_000.0, 9_999_999.0, f64::NAN];
        assert_eq!(numbers.map(short), ["0", "0.5", "-1.235", "123500", "0.0001", "9.999e-5", "9999000", "1e7", "NaN"]);
    }

    #[test]
    fn only_a_flat_angle_is_written_as_flat() {
        let angles = [0.0, 1e-20, 90.0, 179.94, 179.99, 179.99996, 180f64.next_down(), 180.0];
        let written = ["0", "1e-20", "90", "179.9", "179.99", "179.99996", "179.99999999999997", "180"];
        assert_eq!(angles.map(short_angle), written);
    }

    #[test]
    fn noise_is_judged_beside_the_largest_coordinate() {
        assert_eq!(short_point([-2.0, 1e-15, 1e-9]), "(-2, 0, 1e-9)");
        assert_eq!(short_point([0.0, 1e-15, 0.0]), "(0, 1e-15, 0)");
    }
}
