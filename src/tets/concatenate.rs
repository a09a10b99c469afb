//! Joins meshes that were edited apart into one.
//!
//! Each part gets a run of the whole's handles, in order and without its removed tetrahedra. The runs are known
//! beforehand, so the parts are copied on all threads.
//!
//! ```text
//!   parts    a0 (removed) a2 a3      b0 b1 (removed)
//!   whole    a0 a2 a3 b0 b1
//! ```

use super::handles::{Face, Tet};
use super::structure::{Cell, Tets};
use crate::kernel::Vertex;
use rayon::prelude::*;

/// One part, and the cells of the whole that are to hold it.
struct Share<'a> {
    part: &'a Tets,
    /// For each vertex of the part, the same vertex of the whole.
    names: &'a [Vertex],
    first: Tet,
    cells: &'a mut [Cell],
}

impl Tets {
    /// The tetrahedra of all parts, in order, with each part's vertices renamed by its list.
    ///
    /// Faces where two parts meet are left on the boundary, for the caller to link.
    pub fn concatenate(parts: &[(&Self, &[Vertex])]) -> Self {
        let count = parts.iter().map(|(part, _)| part.len()).sum();
        let mut whole = Self::default();
        whole.stamps = vec![0; count];
        let blank = Cell { corners: [Vertex::NONE; 4], across: [Face::NONE; 4] };
        whole.cells.par_extend(rayon::iter::repeat_n(blank, count));

        let mut shares = Vec::new();
        let mut unshared = &mut whole.cells[..];
        for &(part, names) in parts {
            let first = Tet::new(count - unshared.len());
            let (cells, rest) = unshared.split_at_mut(part.len());
            shares.push(Share { part, names, first, cells });
            unshared = rest;
        }

        // Parts share vertices, so these are set afterwards, in order: the last part that has a vertex wins.
        let incident: Vec<_> = shares.into_par_iter().map(Share::copy).collect();
        incident.into_iter().flatten().for_each(|(vertex, tet)| whole.set_incident_tet(vertex, tet));
        whole
    }
}

impl Share<'_> {
    /// Fills the cells, and returns an incident tetrahedron for each vertex that the part still has.
    fn copy(self) -> Vec<(Vertex, Tet)> {
        let Self { part, names, first, cells } = self;
        let mut copies = vec![Tet::NONE; part.slots()];
        part.iter().enumerate().for_each(|(offset, tet)| copies[tet] = Tet::new(first.index() + offset));
        // A handle that stands for none is beyond the end of any table.
        let copy_of = |tet: Tet| copies.get(tet.index());

        for (cell, tet) in cells.iter_mut().zip(part.iter()) {
            let Cell { corners, across } = part.cells[tet];
            for slot in 0..4 {
                cell.corners[slot] = names[corners[slot]];
                let other = across[slot];
                cell.across[slot] = copy_of(other.tet()).map_or(Face::NONE, |copy| copy.face(other.slot()));
            }
        }
        names.iter().zip(&part.incident).filter_map(|(&name, &tet)| Some((name, *copy_of(tet)?))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid_points, seeded};
    use crate::tets::tests::{boundary_faces, from_corners, tetrahedralize};
    use proptest::prelude::*;

    #[test]
    fn parts_that_meet_are_left_to_be_linked() {
        let (part, empty) = (from_corners(&[[0, 1, 2, 3]]), Tets::default());
        let (above, below) = ([0, 1, 2, 3].map(Vertex), [0, 2, 1, 4].map(Vertex));
        let mut whole = Tets::concatenate(&[(&part, &above), (&empty, &[]), (&part, &below)]);
        assert_eq!(boundary_faces(&whole).len(), 8);
        whole.link(Tet(0).face(3), Tet(1).face(3));
        whole.validate().unwrap();
    }

    proptest! {
        #![proptest_config(seeded(24))]

        /// Insertion leaves removed tetrahedra all over each part.
        #[test]
        fn the_whole_has_each_part_in_order_without_gaps(sets in prop::collection::vec(grid_points(3, 1..8), 1..4)) {
            let parts: Vec<_> = sets.into_iter().map(|positions| tetrahedralize(positions).0.tets).collect();
            let names: Vec<Vec<_>> = (0..3).map(|part| (0..12).rev().map(|i| Vertex(3 * i + part)).collect()).collect();
            let named: Vec<_> = parts.iter().zip(names.iter().map(Vec::as_slice)).collect();
            let whole = Tets::concatenate(&named);

            prop_assert_eq!(whole.validate(), Ok(()));
            prop_assert_eq!(whole.slots(), whole.len());
            prop_assert_eq!(boundary_faces(&whole).len(), 4 * parts.len());
            let mut copies = whole.iter();
            for (part, names) in named {
                for tet in part.iter() {
                    let copy = copies.next().map(|copy| whole.corners(copy));
                    prop_assert_eq!(copy, Some(part.corners(tet).map(|vertex| names[vertex])));
                }
            }
        }
    }
}
