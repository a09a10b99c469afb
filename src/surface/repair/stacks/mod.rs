//! Gives flat sheets that lie on each other up to rounding the same triangles, so that they merge.
//!
//! Cutting them exactly would follow the noise: they weave through each other, and would be shredded. So each *stack*
//! of them is treated as plane. The edges that matter, its *creases*, get a vertex where they cross, and the stack is
//! triangulated again as a whole. Each new triangle is then made once for each layer that covers it.
//!
//! ```text
//!   ┌───────┐                ┌───────┐
//!   │   ┌───┼───┐            │ 1 ┌───●───┐        Two sheets from the front, with only their creases.
//!   │   │   │   │     →      │   │ 2 │   │        ● are the new vertices, and the numbers say
//!   └───┼───┘   │            └───●───┘ 1 │        how many layers cover each part.
//!       └───────┘                └───────┘
//! ```
//!
//! The faces around the stack are split at the new vertices too, so a closed soup stays closed.

mod find;
mod stack;

use super::edge_splits::EdgeSplits;
use super::gaps::{Targets, close_gaps};
use crate::api::{Options, Result, Stage};
use crate::surface::soup::{Edges, Face, Soup};
use find::overlapping_sets;
use rayon::prelude::*;
use stack::{FaceCounts, Stack};

/// A stack whose new vertices make its creases cross again gets a second pass.
const MOST_PASSES: usize = 2;

/// Merges the sheets that are nearer to each other than `width`. Returns the number of gaps that this closed.
pub(super) fn merge_stacks(soup: &mut Soup, width: f64, options: &Options) -> Result<usize> {
    let mut changes = 0;
    for _ in 0..MOST_PASSES {
        options.checkpoint(Stage::Surface, soup.faces.len())?;
        // Only creases that cross strictly are split below. So one that ends on another must split it here.
        changes += close_gaps(soup, width, Targets::Edges);
        let sets = overlapping_sets(soup, width);
        if sets.is_empty() {
            break;
        }
        let face_counts: FaceCounts = Edges::new(soup).iter().map(|uses| (uses[0].ends, uses.len())).collect();
        let with_crossings = |faces| {
            let stack = Stack::new(soup, faces, &face_counts, width)?;
            Some((stack.crossings(soup)?, stack))
        };
        let (crossings, stacks): (Vec<_>, Vec<_>) = sets.into_par_iter().filter_map(with_crossings).unzip();
        let crossings: Vec<_> = crossings.into_iter().flatten().collect();
        let splits = EdgeSplits::new(soup, &crossings);

        let with_new_faces = |stack| Some((stack, Stack::triangulate(stack, soup, &splits)?));
        let replacements: Vec<_> = stacks.par_iter().filter_map(with_new_faces).collect();
        let merged_count = replacements.len();
        replace_faces(soup, replacements);
        splits.apply(soup);
        changes += crossings.len() + merged_count;
        if merged_count == stacks.len() {
            break;
        }
    }
    Ok(changes)
}

/// Puts each stack's new faces in the place of its old ones.
fn replace_faces(soup: &mut Soup, replacements: Vec<(&Stack, Vec<Face>)>) {
    let mut is_replaced = vec![false; soup.faces.len()];
    for (stack, new_faces) in replacements {
        for &face in &stack.faces {
            is_replaced[face] = true;
        }
        // The old faces and the new ones are all within the thickness of the stack.
        let corners = new_faces.iter().flat_map(|face| face.corners);
        let displacement = soup.max_displacement(corners.clone()) + stack.thickness;
        for corner in corners {
            soup.displacement[corner] = displacement;
        }
        is_replaced.resize(is_replaced.len() + new_faces.len(), false);
        soup.faces.extend(new_faces);
    }
    let kept = soup.face_handles().filter(|&face| !is_replaced[face]);
    soup.faces = kept.map(|face| soup.faces[face]).collect();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::intersect::Intersections;
    use crate::surface::tests::*;
    use glam::DVec3;
    use proptest::prelude::*;

    const WIDTH: f64 = 1e-5;

    fn merged(mut soup: Soup) -> (Soup, usize) {
        let changes = merge_stacks(&mut soup, WIDTH, &Options::default()).unwrap();
        (soup, changes)
    }

    fn interface_area(soup: &Soup) -> f64 {
        total_area(&Soup {
            faces: soup.faces.iter().copied().filter(|face| face.weight == 0).collect(),
            ..soup.clone()
        })
    }

    #[test]
    fn bars_that_lie_across_each_other_get_an_interface_if_they_are_near_enough() {
        let bars = |gap: f64| {
            soup(&[cuboid([0.0, 1.0, 0.0], [5.0, 2.0, 1.0]), cuboid([1.0, 0.0, 1.0 + gap], [3.0, 4.0, 2.0])].concat())
        };
        let (soup, changes) = merged(bars(WIDTH / 2.0));
        assert!(soup.is_closed() && Intersections::of(&soup).unwrap().is_empty());
        // The four crossings of their outlines, and the stack.
        assert_eq!((soup.vertices.len(), changes), (16 + 4, 4 + 1));
        assert_near(interface_area(&soup), 2.0, 1e-9);
        assert_eq!(merged(bars(2.0 * WIDTH)).1, 0);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn a_box_on_another_shares_just_their_overlap_after_rounding(boxes in grid_boxes(2..3)) {
            let lower = [boxes[0][0].with_z(0.0), boxes[0][1].with_z(1.0)];
            let upper = [boxes[1][0].with_z(1.0), boxes[1][1].with_z(2.0)];
            let overlap = (lower[1].min(upper[1]) - lower[0].max(upper[0])).max(DVec3::ZERO);
            let turn = glam::DQuat::from_scaled_axis(DVec3::new(0.3, 0.5, 0.7));
            let rounded = soup(&moved(&cuboids(&[lower, upper]), |point| (turn * point).as_vec3().as_dvec3()));
            let (soup, _) = merged(rounded);
            prop_assert!(soup.is_closed());
            assert_near(interface_area(&soup), overlap.x * overlap.y, 1e-4);
        }
    }
}
