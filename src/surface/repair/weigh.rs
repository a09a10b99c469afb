//! Chooses the weight of each sheet so that the edges where sheets meet are closed.
//!
//! A face's *weight* is the winding number behind it, less that in front. Around a closed edge the weights add up to
//! zero, and what is left around an open one is its *imbalance*.
//!
//! Within a sheet the faces agree, so only the edges of its border can be open. A sheet counts once, forward or
//! backward, or it is an interface, with weight 0. That mends two bodies whose common side was given only once:
//!
//! ```text
//!   ┌── 1 ──┬── 1 ──┐            ┌── 1 ──┬── 1 ──┐
//!   │       1       │     →      │       0       │        The numbers are weights.
//!   └───────┴───────┘            └───────┴───────┘
//! ```
//!
//! The choice is greedy. Each sheet in turn takes the weight that leaves its border least open.

use super::log::Log;
use super::sheets::Sheet;
use crate::api::RepairKind;
use crate::kernel::Triangle;
use crate::surface::soup::{EdgeUse, Edges, Groups, Soup, imbalance};
use std::collections::BTreeMap;

/// `sheets` are in order of area, so that a small sheet gives way to the large ones around it.
pub(super) fn weigh_sheets(soup: &mut Soup, sheets: &[Sheet], log: &mut Log) {
    let edges = Edges::new(soup);
    let mut balance = Balance::new(soup, &edges);
    for Sheet { faces, .. } in sheets {
        let border = balance.border_of(faces);
        let old = soup.faces[faces[0]].weight;
        let new = balance.best_weight(&border, old);
        balance.add(&border, new - old);
        for &face in faces {
            soup.faces[face].weight = new.abs();
            if new < 0 {
                soup.faces[face].reverse();
            }
        }
        if new < 0 {
            log.add(RepairKind::TriangleFlipped, faces.len());
        } else if new == 0 && old != 0 {
            log.add(RepairKind::WallShared, faces.len());
        }
    }
}

/// The edges of a sheet's border, by index. With each, what one more unit of weight adds to its imbalance.
type Border = BTreeMap<usize, i32>;

/// The imbalance of every edge, kept up to date as weights change.
struct Balance<'a> {
    uses: Vec<&'a [EdgeUse]>,
    imbalances: Vec<i32>,
    /// The index of each edge of a face, and the direction in which the face runs along it.
    edges_of_face: Groups<Triangle, (usize, i32)>,
}

impl<'a> Balance<'a> {
    fn new(soup: &Soup, edges: &'a Edges) -> Self {
        let uses: Vec<_> = edges.iter().collect();
        let imbalances = uses.iter().map(|uses| imbalance(uses, &soup.faces)).collect();
        let by_face = uses
            .iter()
            .enumerate()
            .flat_map(|(index, uses)| uses.iter().map(move |edge| (edge.face, (index, edge.direction()))));
        let edges_of_face = Groups::new(soup.faces.len(), by_face);
        Self { uses, imbalances, edges_of_face }
    }

    /// The edges within the sheet are run both ways, and cancel.
    fn border_of(&self, faces: &[Triangle]) -> Border {
        let mut border = Border::new();
        for &(edge, direction) in faces.iter().flat_map(|&face| self.edges_of_face.of(face)) {
            *border.entry(edge).or_default() += direction;
        }
        border.retain(|_, direction| *direction != 0);
        border
    }

    fn best_weight(&self, border: &Border, old: i32) -> i32 {
        let left_open = |new: i32| -> i64 {
            border
                .iter()
                .map(|(&edge, direction)| i64::from(self.imbalances[edge] + direction * (new - old)).abs())
                .sum()
        };
        // Weight 0 would close any loose sheet too, but only one that ends on other sheets all around is an interface.
        let may_be_interface = left_open(0) == 0 && border.keys().all(|&edge| self.uses[edge].len() > 2);
        // The first of the best wins. So an interface stays one, and a sheet of duplicates counts once, if they can.
        let choices: &[i32] = match old {
            0 => &[0, 1, -1],
            _ if may_be_interface => &[1, old, -1, 0],
            _ => &[1, old, -1],
        };
        choices.iter().copied().min_by_key(|&new| left_open(new)).unwrap_or(old)
    }

    fn add(&mut self, border: &Border, weight: i32) {
        for (&edge, direction) in border {
            self.imbalances[edge] += direction * weight;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::sheets::oriented_sheets;
    use super::*;
    use crate::surface::tests::*;
    use glam::DVec3;

    fn weighed(parts: &[&[[DVec3; 3]]]) -> (Soup, Log) {
        let (mut soup, mut log) = (soup(&parts.concat()), Log::default());
        let mut sheets = oriented_sheets(&mut soup);
        sheets.sort_by(|a, b| a.area.total_cmp(&b.area));
        weigh_sheets(&mut soup, &sheets, &mut log);
        (soup, log)
    }

    #[test]
    fn a_common_side_that_is_given_once_becomes_an_interface() {
        let (soup, log) = weighed(&[&cube(0.0, 1.0), &cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0])[2..]]);
        assert!(soup.is_closed());
        assert_eq!((volume(&soup), log.count(RepairKind::WallShared)), (2.0, 2));
    }

    #[test]
    fn a_side_whose_weight_differs_is_brought_into_line() {
        let whole = cube(0.0, 1.0);
        let (soup, log) = weighed(&[&whole[2..], &reversed(&whole[..2]).repeat(2)]);
        assert!(soup.is_closed());
        assert_eq!((volume(&soup), log.count(RepairKind::TriangleFlipped)), (1.0, 2));
    }

    #[test]
    fn a_doubled_body_counts_once_and_a_loose_sheet_is_no_interface() {
        assert_eq!(volume(&weighed(&[&cube(0.0, 1.0).repeat(2)]).0), 1.0);
        assert_eq!(weighed(&[&cube(0.0, 1.0)[..2]]).0.faces[0].weight, 1);
    }
}
