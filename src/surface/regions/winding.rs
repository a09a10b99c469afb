//! The winding number of each body in each cell.
//!
//! It is zero in the exterior, and rises by a face's weight from the cell in front of it to the cell behind. Because
//! the surface is closed, every way to a cell gives the same number, so one flood from the exterior finds them all.

use super::bodies::{Bodies, Body};
use super::cells::{Cell, Cells};
use crate::api::{Error, Result};
use crate::kernel::Triangle;
use crate::surface::soup::{Cover, Groups, Soup};

/// A table that is indexed by [`Cell`].
pub(super) fn winding_numbers(soup: &Soup, cells: &Cells, bodies: &Bodies) -> Result<Vec<Cover<Body>>> {
    let steps = steps_between_cells(soup, cells);
    let mut winding = vec![None; cells.table_size()];
    winding[Cell::EXTERIOR] = Some(Cover::default());
    let mut pending = vec![(Cell::EXTERIOR, Cover::default())];
    while let Some((cell, numbers)) = pending.pop() {
        for &Step { to, face, sign } in steps.of(cell) {
            let mut beyond = numbers.clone();
            beyond.add_multiple(&bodies.rises(soup, &soup.faces[face]), sign);
            match &winding[to] {
                None => {
                    winding[to] = Some(beyond.clone());
                    pending.push((to, beyond));
                }
                Some(known) if *known == beyond => {}
                Some(_) => return Err(Error::internal("the winding numbers of a closed surface disagree")),
            }
        }
    }
    Ok(winding.into_iter().map(Option::unwrap_or_default).collect())
}

/// The way through a face to a neighbouring cell.
#[derive(Clone, Copy)]
struct Step {
    to: Cell,
    face: Triangle,
    /// 1 from the front of the face to its back, and else −1.
    sign: i32,
}

fn steps_between_cells(soup: &Soup, cells: &Cells) -> Groups<Cell, Step> {
    let mut faces: Vec<_> = soup.face_handles().collect();
    // The faces of a body mostly follow each other, so this keeps the list short.
    faces.dedup_by_key(|&mut face| (cells.beside(face), soup.faces[face].weight, soup.faces[face].shares));
    let both_ways = faces.iter().flat_map(|&face| {
        let [behind, front] = cells.beside(face);
        [(front, Step { to: behind, face, sign: 1 }), (behind, Step { to: front, face, sign: -1 })]
    });
    Groups::new(cells.table_size(), both_ways)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::soup::Edges;
    use crate::surface::tests::*;
    use glam::DVec3;
    use proptest::prelude::*;

    #[test]
    fn a_surface_that_is_not_closed_has_no_winding_numbers() {
        let mut soup = soup(&cube(0.0, 1.0));
        soup.faces[3].weight = 2;
        assert!(
            winding_numbers(&soup, &Cells::new(&soup, &Edges::new(&soup), &[]).unwrap(), &Bodies::default()).is_err()
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn nested_cubes_add_their_weights(weights in proptest::array::uniform3(-2..=2)) {
            let mut soup = soup(&[cube(0.0, 9.0), cube(1.0, 8.0), cube(2.0, 7.0)].concat());
            for (index, face) in soup.faces.iter_mut().enumerate() {
                face.weight = weights[index / 12];
            }
            let cells = Cells::new(&soup, &Edges::new(&soup), &[-0.5, 0.5, 1.5, 2.5].map(DVec3::splat)).unwrap();
            let winding = winding_numbers(&soup, &cells, &Bodies::default()).unwrap();
            let [a, b, c] = weights;
            let found: Vec<_> = cells.of_seed.iter().map(|&cell| winding[cell].total()).collect();
            prop_assert_eq!(found, [0, a, a + b, a + b + c]);
        }
    }
}
