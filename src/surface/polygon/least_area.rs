//! The triangulation of least area of any closed outline, by dynamic programming.
//!
//! The best for the corners from `first` to `last` is some triangle `first middle last`, with the best for `first` to
//! `middle` and the best for `middle` to `last`.

use crate::kernel::geometry::area;
use glam::DVec3;

/// What the square of a chord's length costs beside area: only enough to choose among triangulations of a flat part.
const CHORD_WEIGHT: f64 = 1e-6;

#[derive(Clone, Copy, Default)]
struct Best {
    cost: f64,
    middle: usize,
}

/// The triangles, as indices into the outline.
pub(super) fn least_area(outline: &[DVec3]) -> Vec<[u32; 3]> {
    let count = outline.len();
    let mut best = vec![vec![Best::default(); count]; count];
    for span in 2..count {
        for (first, last) in (span..count).map(|last| (last - span, last)) {
            let through = |middle: usize| {
                let own = area([first, middle, last].map(|corner| outline[corner]));
                Best { cost: own + best[first][middle].cost + best[middle][last].cost, middle }
            };
            let mut choice =
                (first + 1..last).map(through).min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or_default();
            choice.cost += CHORD_WEIGHT * outline[first].distance_squared(outline[last]);
            best[first][last] = choice;
        }
    }

    let mut triangles = Vec::new();
    let mut chords = vec![(0, count.saturating_sub(1))];
    while let Some((first, last)) = chords.pop() {
        if last > first + 1 {
            let middle = best[first][last].middle;
            triangles.push([first, middle, last].map(|corner| corner as u32));
            chords.extend([(first, middle), (middle, last)]);
        }
    }
    triangles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_squares_on_a_hinge_are_filled_as_they_are() {
        let outline = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1]];
        let outline = outline.map(|point| glam::IVec3::from(point).as_dvec3());
        let areas =
            least_area(&outline).into_iter().map(|corners| area(corners.map(|corner| outline[corner as usize])));
        assert_eq!(areas.collect::<Vec<_>>(), [0.5; 4]);
    }
}
