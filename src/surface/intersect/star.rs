//! Proves, in linear time, that no two of the triangles around a vertex intersect.
//!
//! Look down a line through the vertex. If every triangle is seen counter-clockwise, and together they go around the
//! line exactly once, then each has a sector to itself, and they meet only in the edges between the sectors.
//!
//! ```text
//!      c ───── b
//!     ╱ ╲     ╱ ╲
//!    ╱   ╲   ╱   ╲
//!   d ──── v ──── a          The link a b c d e f passes the mark once,
//!    ╲   ╱   ╲ · ╱           between f and a.
//!     ╲ ╱     ╲ ╱  · mark
//!      e ───── f
//! ```
//!
//! At the rim of a sheet the link is a path. The mark is then its start, which it must not reach again.
//!
//! The line is guessed in f64, and the proof is exact. A bad guess only means that the pairs are tested one by one.

use crate::kernel::Vertex;
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::normal;
use crate::surface::soup::Soup;
use glam::DVec3;
use smallvec::SmallVec;

/// Where turns are counted. Any direction gives a valid proof, but this one is unlikely to be in a plane with a
/// model's edges, where the predicates are slow.
const MARK_DIRECTION: DVec3 = DVec3::new(0.3719, 0.5843, 0.7211);
/// How often the guess is corrected before it is tried as it is.
const MOST_CORRECTIONS: usize = 16;
/// A triangle whose normal has a smaller cosine than this with the guess is seen edge-on, or from behind.
const LEAST_COSINE: f64 = 0.01;
/// The guess is then tilted to about this cosine. More would soon hide another triangle.
const CORRECTED_COSINE: f64 = 0.2;

/// Whether the triangles between `vertex` and its `link` are proved not to intersect each other.
pub(super) fn is_simple_star(soup: &Soup, vertex: Vertex, link: &[[Vertex; 2]]) -> bool {
    let shape = shape_of(link);
    if link.is_empty() || matches!(shape, Shape::Other) {
        return false;
    }
    let centre = soup.at(vertex);
    let size = (soup.at(link[0][0]) - centre).abs().max_element();
    let eye = centre + direction_that_sees_all(soup, vertex, link) * size;
    let (mark, last) = match shape {
        Shape::Open { first, last } => (soup.at(first), last),
        _ => (centre + MARK_DIRECTION * size, Vertex::NONE),
    };
    if !(eye.is_finite() && mark.is_finite()) {
        return false;
    }
    let is_counter_clockwise = |from: DVec3, to: DVec3| orient3d(centre, from, to, eye).is_positive();
    let is_past_mark = |end: Vertex| is_counter_clockwise(mark, soup.at(end));
    // A path that ends on the mark has its last edge on its first.
    let passes_mark = |&&[a, b]: &&[Vertex; 2]| {
        !is_past_mark(a) && if b == last { !is_counter_clockwise(soup.at(b), mark) } else { is_past_mark(b) }
    };
    link.iter().all(|&[a, b]| is_counter_clockwise(soup.at(a), soup.at(b)))
        && link.iter().filter(passes_mark).count() == 1
}

/// What the edges of a link make, besides any loops.
enum Shape {
    Closed,
    /// One path, as at the rim of a sheet.
    Open {
        first: Vertex,
        last: Vertex,
    },
    Other,
}

/// Goes by how many edges leave each vertex, and how many arrive at it.
fn shape_of(link: &[[Vertex; 2]]) -> Shape {
    let sorted_ends = |end: usize| {
        let mut ends: SmallVec<[Vertex; 16]> = link.iter().map(|edge| edge[end]).collect();
        ends.sort_unstable();
        ends
    };
    let (starts, ends) = (sorted_ends(0), sorted_ends(1));
    if starts == ends {
        return Shape::Closed;
    }
    let has_repeats = |sorted: &[Vertex]| sorted.windows(2).any(|pair| pair[0] == pair[1]);
    let only_in = |own: &[Vertex], other: &[Vertex]| -> SmallVec<[Vertex; 2]> {
        own.iter().copied().filter(|vertex| other.binary_search(vertex).is_err()).collect()
    };
    match (&only_in(&starts, &ends)[..], &only_in(&ends, &starts)[..]) {
        (&[first], &[last]) if !has_repeats(&starts) && !has_repeats(&ends) => Shape::Open { first, last },
        _ => Shape::Other,
    }
}

/// A guess at a direction from which all triangles show their fronts: the mean normal, tilted toward any that do not.
fn direction_that_sees_all(soup: &Soup, vertex: Vertex, link: &[[Vertex; 2]]) -> DVec3 {
    let unit_normal = |&[a, b]: &[Vertex; 2]| normal(soup.points([vertex, a, b])).normalize_or_zero();
    let normals: SmallVec<[DVec3; 16]> = link.iter().map(unit_normal).collect();
    let mut up = normals.iter().sum::<DVec3>().normalize_or_zero();
    for _ in 0..MOST_CORRECTIONS {
        let Some(&averted) = normals.iter().find(|normal| normal.dot(up) < LEAST_COSINE) else { break };
        up = (up + averted * (CORRECTED_COSINE - averted.dot(up))).normalize_or_zero();
    }
    up
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::indexed_soup;

    /// Whether the star is simple whose link visits these corners of a pentagon under its vertex.
    fn is_simple(path: &[u32]) -> bool {
        let pentagon = [[2.0, 0.0], [1.0, 2.0], [-2.0, 1.0], [-2.0, -1.0], [1.0, -2.0]].map(|[x, y]| [x, y, 0.0]);
        let soup = indexed_soup(&[&pentagon[..], &[[0.0, 0.0, 1.0]]].concat(), &[]);
        let link: Vec<_> = path.windows(2).map(|edge| [Vertex(edge[0]), Vertex(edge[1])]).collect();
        is_simple_star(&soup, Vertex(5), &link)
    }

    #[test]
    fn a_star_that_goes_around_once_is_simple_from_either_side() {
        assert!(is_simple(&[0, 1, 2, 3, 4, 0]));
        assert!(is_simple(&[0, 4, 3, 2, 1, 0]));
    }

    #[test]
    fn an_open_star_is_simple_until_it_reaches_its_start_again() {
        assert!(is_simple(&[0, 1]) && is_simple(&[0, 1, 2, 3, 4]));
        assert!(!is_simple(&[0, 2, 4, 1]));
        let points = [[1, 0], [0, 1], [-1, 0], [0, -1], [2, 0], [0, 0]].map(|[x, y]| [x.into(), y.into(), 0.0]);
        let link = [[0, 1], [1, 2], [2, 3], [3, 4]].map(|edge| edge.map(Vertex));
        let with_edges = |count| is_simple_star(&indexed_soup(&points, &[]), Vertex(5), &link[..count]);
        assert_eq!([2, 3, 4].map(with_edges), [true, true, false]);
    }

    #[test]
    fn a_star_that_is_folded_or_wound_twice_is_not() {
        assert!(!is_simple(&[0, 2, 1, 3, 4, 0]));
        assert!(!is_simple(&[0, 2, 4, 1, 3, 0]));
    }
}
