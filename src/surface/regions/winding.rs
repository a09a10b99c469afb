//! The winding number of each cell.
//!
//! It is zero in the exterior, and rises by a face's weight from the cell in front of it to the cell behind. Because
//! the surface is closed, every way to a cell gives the same number, so one flood from the exterior finds them all.

use super::cells::{Cell, Cells};
use crate::api::{Error, Result};
use crate::surface::soup::{Groups, Soup};

/// A table that is indexed by [`Cell`].
pub(super) fn winding_numbers(soup: &Soup, cells: &Cells) -> Result<Vec<i32>> {
    let steps = steps_between_cells(soup, cells);
    let mut winding = vec![None; cells.table_size()];
    let mut pending = vec![(Cell::EXTERIOR, 0)];
    while let Some((cell, number)) = pending.pop() {
        match winding[cell] {
            None => {
                winding[cell] = Some(number);
                pending.extend(steps.of(cell).iter().map(|&(next, rise)| (next, number + rise)));
            }
            Some(known) if known == number => {}
            Some(_) => return Err(Error::internal("the winding numbers of a closed surface disagree")),
        }
    }
    Ok(winding.into_iter().map(Option::unwrap_or_default).collect())
}

/// For each cell, its neighbours, each with the rise of the winding number on the way there.
fn steps_between_cells(soup: &Soup, cells: &Cells) -> Groups<Cell, (Cell, i32)> {
    let mut steps = Vec::new();
    for face in soup.face_handles() {
        let step = (cells.beside(face), soup.faces[face].weight);
        // The faces of a body mostly follow each other, so this keeps the list short.
        if steps.last() != Some(&step) {
            steps.push(step);
        }
    }
    let both_ways =
        steps.iter().flat_map(|&([behind, front], rise)| [(front, (behind, rise)), (behind, (front, -rise))]);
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
        assert!(winding_numbers(&soup, &Cells::new(&soup, &Edges::new(&soup), &[]).unwrap()).is_err());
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
            let winding = winding_numbers(&soup, &cells).unwrap();
            let [a, b, c] = weights;
            prop_assert_eq!(Vec::from_iter(cells.of_seed.iter().map(|&cell| winding[cell])), [0, a, a + b, a + b + c]);
        }
    }
}
