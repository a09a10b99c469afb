//! Joins the sides of faces into shells: the connected pieces of the boundary of a cell.
//!
//! Around an edge, the faces divide space into wedges. The two sides that look into one wedge belong to one shell.
//!
//! ```text
//!          A │ B
//!            │              Three faces on one edge, seen along it.
//!            ●              Their six sides pair up in the three wedges A, B and C.
//!        A ╱   ╲ B
//!         ╱ C C ╲
//! ```
//!
//! A hollow ball has four shells, since each of its two spheres has two sides. Neither the weights of the faces nor
//! the way that they are turned make a difference. The faces must not intersect.

use crate::kernel::explicit::orient3d;
use crate::kernel::handles::handle;
use crate::kernel::{Sign, Triangle};
use crate::surface::soup::{EdgeUse, Edges, Numbering, Sets, Side, Soup, keys};
use smallvec::SmallVec;

handle! {
    /// A shell. They are numbered in the order of their first faces.
    Shell
}

keys!(Shell);

impl Shell {
    /// The one that is thought of as lying around everything. It has no faces.
    pub const AT_INFINITY: Self = Self(0);
}

pub(crate) struct Shells {
    /// For each face, the shells behind it and in front of it.
    pub beside: Vec<[Shell; 2]>,
    /// With [`Shell::AT_INFINITY`].
    pub count: usize,
}

impl Shells {
    pub fn new(soup: &Soup, edges: &Edges) -> Self {
        // Member 0 is the shell at infinity.
        let member = |face: Triangle, side: Side| 1 + 2 * face.index() + side as usize;
        let mut sides = Sets::new(1 + 2 * soup.faces.len());
        let mut join_across_wedge = |first: &EdgeUse, next: &EdgeUse| {
            sides.join(member(first.face, first.leading_side()), member(next.face, next.trailing_side()));
        };
        for uses in edges.iter() {
            // Two faces are in order as they are.
            let sorted = (uses.len() > 2).then(|| in_turning_order(soup, uses));
            let uses = sorted.as_deref().unwrap_or(uses);
            for pair in uses.windows(2) {
                join_across_wedge(&pair[0], &pair[1]);
            }
            join_across_wedge(&uses[uses.len() - 1], &uses[0]);
        }
        let Numbering { set_of, count } = sides.numbered();
        Self { beside: set_of[1..].as_chunks().0.to_vec(), count }
    }
}

/// The faces about their edge by the right-hand rule, so that the leading side of each looks at the next.
fn in_turning_order(soup: &Soup, uses: &[EdgeUse]) -> SmallVec<[EdgeUse; 4]> {
    let [a, b] = uses[0].ends.map(|end| soup.at(end));
    // Positive if `to` is less than half a turn ahead of `from`. That is an order only within a half turn.
    let turn = |from: &EdgeUse, to: &EdgeUse| orient3d(a, b, soup.at(from.apex), soup.at(to.apex));
    let mut sorted = SmallVec::from_slice(uses);
    sorted[1..].sort_by(|p, q| {
        // First come the faces less than half a turn after the first, then the one opposite it, and then the rest.
        let by_half_turn = turn(&uses[0], q).cmp(&turn(&uses[0], p));
        by_half_turn.then_with(|| Sign::Zero.cmp(&turn(p, q)))
    });
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use proptest::prelude::*;

    fn shell_count(triangles: &[[glam::DVec3; 3]]) -> usize {
        let soup = soup(triangles);
        Shells::new(&soup, &Edges::new(&soup)).count - 1
    }

    #[test]
    fn a_closed_surface_has_two_shells_however_it_is_turned_and_an_open_one_has_one() {
        let cube = cube(0.0, 1.0);
        assert_eq!(shell_count(&cube), 2);
        assert_eq!(shell_count(&[&cube[..5], &reversed(&cube[5..])].concat()), 2);
        assert_eq!(shell_count(&cube[1..]), 1);
    }

    #[test]
    fn cubes_share_their_outer_shell_through_an_edge_but_not_through_a_vertex() {
        assert_eq!(shell_count(&[cube(0.0, 1.0), cuboid([1.0, 1.0, 0.0], [2.0, 2.0, 1.0])].concat()), 3);
        assert_eq!(shell_count(&[cube(0.0, 1.0), cube(1.0, 2.0)].concat()), 4);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn faces_are_sorted_about_their_edge(eighths in Just((0..8).collect::<Vec<u32>>()).prop_shuffle()) {
            let around = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
            let apexes = around.map(|[x, y]| [f64::from(x), f64::from(y), 0.0]);
            let faces: Vec<_> = eighths.iter().map(|&apex| [8, 9, apex]).collect();
            let soup = indexed_soup(&[&apexes[..], &[[0.0; 3], [0.0, 0.0, 1.0]]].concat(), &faces);
            let edges = Edges::new(&soup);
            let sorted = in_turning_order(&soup, edges.iter().last().unwrap());
            let found: Vec<_> = sorted.iter().map(|edge| edge.apex.0).collect();
            prop_assert_eq!(found, (0..8).map(|step| (eighths[0] + step) % 8).collect::<Vec<_>>());
        }
    }
}
