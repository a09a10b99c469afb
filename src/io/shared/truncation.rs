//! Notices a text file that is cut within the last number of its last face, which leaves a well-formed file.
//!
//! If `f 7 8 123` is cut to `f 7 8 12`, the last triangle points at a far vertex, and leaves a hole where it belonged.
//! Repair would mend that into something else, without a word. The sign is a vertex whose number starts with the same
//! digits, and that would close the hole:
//!
//! ```text
//!            123
//!           /   \          open edges
//!   next = 7 --- 8 = previous
//!           \   /          the last triangle, as it was read
//!            12
//! ```

use crate::api::Surface;

/// Each candidate costs a pass over all the edges, so a large fan is not tried to its end.
const MOST_CANDIDATES: usize = 64;

/// Whether the last triangle does not fit its neighbours, but would if the number that ends `text` had more digits.
pub(crate) fn ends_within_an_index(text: &str, surface: &Surface) -> bool {
    let digits = &text[text.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
    // OFF and PLY count their vertices from 0, and OBJ from 1.
    [0, 1].into_iter().any(|first| is_cut_short(digits, first, surface.triangles()))
}

fn is_cut_short(digits: &str, first: u32, triangles: &[[u32; 3]]) -> bool {
    let Some(vertex) = digits.parse::<u32>().ok().and_then(|number| number.checked_sub(first)) else { return false };
    let Some((last, others)) = triangles.split_last() else { return false };
    let Some(slot) = last.iter().position(|&corner| corner == vertex) else { return false };
    let next = last[(slot + 1) % 3];
    let previous = last[(slot + 2) % 3];

    let edges = || others.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let has_edge = |wanted: [u32; 2]| edges().any(|edge| edge == wanted);
    let is_open = |from: u32, to: u32| has_edge([from, to]) && !has_edge([to, from]);
    let fits = |corner: u32| is_open(next, corner) && is_open(corner, previous);
    if fits(vertex) {
        return false;
    }
    let neighbours = edges().filter(|&[from, _]| from == next).map(|[_, to]| to);
    let candidates = neighbours.filter(|neighbour| (neighbour + first).to_string().starts_with(digits));
    candidates.take(MOST_CANDIDATES).any(fits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_that_could_grow_to_close_the_hole_is_suspect() {
        let ending_in = |last: u32| [[0, 2, 1], [0, 1, 34], [1, 2, 34], [2, 0, last]];
        assert!(is_cut_short("3", 0, &ending_in(3)));
        assert!(is_cut_short("3", 1, &[[0, 5, 1], [0, 1, 34], [1, 5, 34], [5, 0, 2]]));
        assert!(!is_cut_short("34", 0, &ending_in(34)));
        assert!(!is_cut_short("4", 0, &ending_in(4)));
        // A line end follows the number, so it is whole.
        assert!(!is_cut_short("", 0, &ending_in(3)));
    }
}
