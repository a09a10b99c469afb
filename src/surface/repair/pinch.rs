//! Joins edges that pass each other without quite touching.
//!
//! Such a gap is far from any vertex, so [`gaps`](super::gaps) does not see it. Both edges are led through one new
//! vertex there, as [`edge_splits`](super::edge_splits) shows.

use super::edge_splits::EdgeSplits;
use super::gaps::{Targets, close_gaps};
use crate::surface::intersect::{PairTree, Passing, passings};
use crate::surface::soup::{Edges, Face, Soup};
use rustc_hash::FxHashSet;

/// More close pairs of faces than this, and one for every [`FACES_PER_PAIR`], mean sheets that lie on each other.
const FEW_PAIRS: usize = 48;
const FACES_PER_PAIR: usize = 64;
/// Such sheets would be shredded, so they are joined only across gaps that are this much narrower.
const NARROW_SHARE: f64 = 1.0 / 4096.0;
/// The new edges of one pass can pass a border in turn.
const MOST_BORDER_PASSES: usize = 6;
/// A wall seldom has so many more faces along a border than the sheet has.
const MOST_PAIRS_PER_BORDER: usize = 4096;

#[derive(Clone, Copy)]
pub(super) enum Boldness {
    /// Joins across the full width, if there are few such gaps.
    Bold,
    /// Joins only across gaps that are far narrower.
    Careful,
}

/// Joins edges that come closer than `width`. Returns the number of gaps that this closed.
pub(super) fn pinch_edges(soup: &mut Soup, width: f64, boldness: Boldness) -> usize {
    let face_count = soup.faces.len();
    let wide = match boldness {
        Boldness::Bold => find_passings(soup, width, FEW_PAIRS + face_count / FACES_PER_PAIR),
        Boldness::Careful => None,
    };
    let found = wide.or_else(|| find_passings(soup, NARROW_SHARE * width, face_count)).unwrap_or_default();
    EdgeSplits::new(soup, &found).apply(soup);
    found.len()
}

/// Joins the free borders of sheets to the edges that they pass within `width`. A border that lies in a wall, and has
/// its vertices there already, then consists of edges of the wall. Returns the number of gaps that this closed.
pub(super) fn pinch_free_borders(soup: &mut Soup, width: f64) -> usize {
    let mut total = 0;
    for _ in 0..MOST_BORDER_PASSES {
        if !soup.faces.iter().any(Face::is_sheet) {
            break;
        }
        let edges = Edges::new(soup);
        let free: FxHashSet<_> = edges.iter().filter(|uses| uses.len() == 1).map(|uses| uses[0].ends).collect();
        let is_at_border = |passing: &Passing| passing.edges.iter().any(|edge| free.contains(edge));
        let found =
            find_chosen_passings(soup, width, MOST_PAIRS_PER_BORDER * free.len(), is_at_border).unwrap_or_default();
        if found.is_empty() {
            break;
        }
        EdgeSplits::new(soup, &found).apply(soup);
        total += found.len() + close_gaps(soup, width, Targets::Edges);
    }
    total
}

/// Whether any two edges pass within `width` of each other, away from their ends.
pub(super) fn has_passing(soup: &Soup, width: f64) -> bool {
    // With a limit of zero, the search ends at the first.
    find_passings(soup, width, 0).is_none()
}

/// The edges that pass within `width` of each other, away from their ends. `None` if over `limit` pairs of faces do.
fn find_passings(soup: &Soup, width: f64, limit: usize) -> Option<Vec<Passing>> {
    find_chosen_passings(soup, width, limit, |_| true)
}

fn find_chosen_passings(
    soup: &Soup,
    width: f64,
    limit: usize,
    is_chosen: impl Fn(&Passing) -> bool + Sync,
) -> Option<Vec<Passing>> {
    let is_narrow = |passing: &Passing| passing.distance_squared < width * width;
    let is_clear_of_ends = |passing: &Passing| {
        passing.edges.as_flattened().iter().all(|&end| soup.at(end).distance(passing.point) > width)
    };
    let by_pair = PairTree::for_distances(soup, width).find(limit, |first, second| {
        let all = passings(|end| soup.at(end), soup.faces[first].corners, soup.faces[second].corners, width);
        let near: Vec<_> = all.into_iter().filter(is_narrow).filter(is_clear_of_ends).filter(&is_chosen).collect();
        (!near.is_empty()).then_some(near)
    })?;
    // Each face on the one edge has found the passing with each face on the other.
    let mut found: Vec<_> = by_pair.into_iter().flatten().collect();
    found.sort_by_key(|passing| passing.edges);
    found.dedup_by_key(|passing| passing.edges);
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use glam::DVec3;

    /// Pairs of tetrahedra, in each of which an edge of one passes just over an edge of the other.
    fn crossed_wedges(count: i32, gap: f64) -> Soup {
        let corners = [[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, -1.0, -1.0], [0.0, 1.0, -1.0]];
        let lower = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(|face| triangle(face.map(|i| corners[i])));
        let pair = [lower.to_vec(), moved(&lower, |point| DVec3::new(point.y, point.x, gap - point.z))].concat();
        soup(&(0..count).flat_map(|i| moved(&pair, |point| point + DVec3::X * 4.0 * f64::from(i))).collect::<Vec<_>>())
    }

    #[test]
    fn two_edges_that_nearly_touch_get_one_vertex() {
        let mut soup = crossed_wedges(1, 0.001);
        assert_eq!([0.0009, 0.0011].map(|width| has_passing(&soup, width)), [false, true]);
        assert_eq!(pinch_edges(&mut soup, 0.0011, Boldness::Bold), 1);
        assert!(soup.is_closed() && !has_passing(&soup, 0.0011));
        assert_eq!((soup.faces.len(), &soup.vertices[8..], soup.displacement[8]), (12, &[DVec3::ZERO][..], 0.001));
    }

    #[test]
    fn a_careful_pass_or_one_among_many_gaps_closes_only_far_narrower_ones() {
        for (count, boldness) in [(1, Boldness::Careful), (20, Boldness::Bold)] {
            assert_eq!(pinch_edges(&mut crossed_wedges(count, 1e-3), 0.01, boldness), 0);
            assert_eq!(pinch_edges(&mut crossed_wedges(count, 1e-6), 0.01, boldness), count as usize);
        }
    }
}
