//! Notices a text file that is cut within the last number of its last face, which leaves a well-formed file.

use crate::api::Surface;

/// Whether the last triangle does not fit its neighbours, but would if the number that ends `text` had more digits.
/// The file counts its vertices from `first`.
pub(crate) fn ends_within_an_index(text: &str, surface: &Surface, first: u32) -> bool {
    let digits = &text[text.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
    let Some((vertex, (&last, others))) =
        digits.parse::<u32>().ok().and_then(|number| number.checked_sub(first)).zip(surface.triangles().split_last())
    else {
        return false;
    };
    let Some(slot) = last.iter().position(|&corner| corner == vertex) else { return false };
    let (next, previous) = (last[(slot + 1) % 3], last[(slot + 2) % 3]);
    let edges = || others.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let is_open =
        |[from, to]: [u32; 2]| edges().any(|edge| edge == [from, to]) && !edges().any(|edge| edge == [to, from]);
    let fits = |corner: u32| is_open([next, corner]) && is_open([corner, previous]);
    let candidates = edges().filter(|&[from, _]| from == next).map(|[_, to]| to);
    !fits(vertex) && candidates.filter(|other| (other + first).to_string().starts_with(digits)).take(64).any(fits)
}
