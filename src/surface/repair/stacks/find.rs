//! Finds the faces that lie on each other, in f64.

use crate::kernel::Triangle;
use crate::kernel::geometry::normal;
use crate::surface::intersect::PairTree;
use crate::surface::repair::overlay::Overlay;
use crate::surface::soup::{Groups, Numbering, Sets, Soup};
use glam::DVec3;

/// More overlapping pairs of faces than this are left to the exact cut.
const MOST_PAIRS: usize = 5_000_000;
/// Faces whose normals have a smaller cosine cross, however small they are. It is lax, since a needle's normal is
/// noisy.
const LEAST_COSINE: f64 = 0.9;
/// Relative to the width, an overlap that is only the rounding between two neighbours in one sheet.
const HAIRLINE: f64 = 1.0 / 16.0;

/// The sets of two or more faces that overlaps connect.
pub(super) fn overlapping_sets(soup: &Soup, width: f64) -> Vec<Vec<Triangle>> {
    let pairs = PairTree::for_distances(soup, width).find(MOST_PAIRS, |first, second| {
        lies_on(soup.triangle(first), soup.triangle(second), width).then_some([first, second])
    });
    let mut sets = Sets::new(soup.faces.len());
    for [first, second] in pairs.unwrap_or_default() {
        sets.join(first, second);
    }
    let Numbering { set_of, count } = sets.numbered::<usize>();
    let members = Groups::new(count, set_of.iter().copied().zip(soup.face_handles()));
    (0..count).map(|set| members.of(set)).filter(|faces| faces.len() > 1).map(<[Triangle]>::to_vec).collect()
}

/// Whether two triangles overlap by more than a hairline, and are within `width` of each other there.
fn lies_on(first: [DVec3; 3], second: [DVec3; 3], width: f64) -> bool {
    if normal(first).normalize_or_zero().dot(normal(second).normalize_or_zero()).abs() < LEAST_COSINE {
        return false;
    }
    Overlay::new(first, second, HAIRLINE * width).is_some_and(|overlay| overlay.distance() < width)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    const BASE: [[f64; 3]; 3] = [[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]];

    fn lies_on_base(other: [[f64; 3]; 3]) -> bool {
        lies_on(triangle(BASE), triangle(other), 0.01)
    }

    #[test]
    fn only_the_height_over_the_overlap_counts() {
        assert!(lies_on_base([[3.0, 0.5, 0.0], [99.0, 0.0, 0.5], [99.0, 9.0, 0.5]]));
        assert!(!lies_on_base([[3.0, 0.5, 0.0], [99.0, 0.0, 5.0], [99.0, 9.0, 5.0]]));
    }

    #[test]
    fn neighbours_in_one_sheet_do_not_lie_on_each_other() {
        assert!(!lies_on_base([[0.0, 1e-4, 0.0], [2.0, -2.0, 0.0], [4.0, 1e-4, 0.0]]));
        assert!(lies_on_base([[0.0, 1e-3, 0.0], [2.0, -2.0, 0.0], [4.0, 1e-3, 0.0]]));
    }

    #[test]
    fn a_chain_of_overlaps_is_one_set() {
        let at = |x: f64| triangle(BASE).map(|corner| corner + DVec3::X * x);
        assert_eq!(overlapping_sets(&soup(&[0.0, 20.0, 6.0, 3.0].map(at)), 0.01), [[0, 2, 3].map(Triangle)]);
    }
}
