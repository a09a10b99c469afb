//! Gives each cell that is too thin to keep to one of its neighbours.
//!
//! Sheets that nearly coincide leave slivers of solid and of void between them when they are cut. The thickness of a
//! cell is taken to be twice its volume over its area, which is right for a plate. A sliver goes to the neighbour that
//! it shares the most area with. One among other slivers waits until some of those have an heir.

use super::cells::{Cell, Cells};
use super::votes::Votes;
use crate::kernel::geometry::{area, normal};
use crate::surface::soup::Soup;
use glam::DVec3;

/// A crack is better filled than opened, so the area shared with a solid neighbour counts this many times.
const SOLID_BONUS: f64 = 4.0;

/// For each cell, the cell that it counts as: itself, or the one that takes it over if it `is_sliver`.
pub(super) fn heirs(soup: &Soup, cells: &Cells, is_sliver: &[bool], is_solid: impl Fn(Cell) -> bool) -> Vec<Cell> {
    let mut heirs: Vec<_> = Cell::range(cells.table_size()).collect();
    if !is_sliver.contains(&true) {
        return heirs;
    }
    let mut needs_heir = is_sliver.to_vec();
    loop {
        let mut votes = Votes::new();
        for face in soup.face_handles() {
            let [behind, front] = cells.beside(face);
            for (cell, neighbour) in [(behind, front), (front, behind)] {
                if needs_heir[cell] && !needs_heir[neighbour] {
                    let heir = heirs[neighbour];
                    let bonus = if is_solid(heir) { SOLID_BONUS } else { 1.0 };
                    votes.add(cell, heir, bonus * area(soup.triangle(face)));
                }
            }
        }
        if votes.is_empty() {
            return heirs;
        }
        for (cell, heir) in votes.winners() {
            heirs[cell] = heir;
            needs_heir[cell] = false;
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Measure {
    /// The volume is a sum of cones from here. A point of the cell itself keeps a tiny volume from being lost.
    origin: Option<DVec3>,
    pub volume: f64,
    area: f64,
}

impl Measure {
    pub fn is_thinner_than(&self, thickness: f64) -> bool {
        2.0 * self.volume < thickness * self.area
    }
}

/// For each cell. The exterior gets no area, so it is never thin.
pub(super) fn measures(soup: &Soup, cells: &Cells) -> Vec<Measure> {
    let mut measures = vec![Measure::default(); cells.table_size()];
    for face in soup.face_handles() {
        let [behind, front] = cells.beside(face);
        if behind == front {
            continue;
        }
        let triangle = soup.triangle(face);
        for (cell, outward) in [(behind, 1.0), (front, -1.0)] {
            let measure = &mut measures[cell];
            let origin = *measure.origin.get_or_insert(triangle[0]);
            measure.volume += outward * (triangle[0] - origin).dot(normal(triangle)) / 6.0;
            measure.area += area(triangle);
        }
    }
    measures[Cell::EXTERIOR] = Measure::default();
    measures
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::soup::Edges;
    use crate::surface::tests::*;

    /// Stacks plates on the unit square between these heights. For each, the plate that owns it, unless the exterior
    /// does.
    fn owning_plates(heights: &[f64], thinnest: f64) -> Vec<Option<usize>> {
        let plates = heights.windows(2).flat_map(|z| cuboid([0.0, 0.0, z[0]], [1.0, 1.0, z[1]]));
        let soup = soup(&plates.collect::<Vec<_>>());
        let middles: Vec<_> = heights.windows(2).map(|z| DVec3::new(0.5, 0.5, z[0].midpoint(z[1]))).collect();
        let cells = Cells::new(&soup, &Edges::new(&soup), &middles).unwrap();
        let is_sliver: Vec<_> = measures(&soup, &cells).iter().map(|cell| cell.is_thinner_than(thinnest)).collect();
        let heirs = heirs(&soup, &cells, &is_sliver, |cell| cell != Cell::EXTERIOR);
        cells.of_seed.iter().map(|&cell| cells.of_seed.iter().position(|&plate| plate == heirs[cell])).collect()
    }

    #[test]
    fn a_plate_is_a_sliver_if_it_is_thinner_than_the_limit() {
        assert_eq!(owning_plates(&[0.0, 0.001], 0.0009), [Some(0)]);
        assert_eq!(owning_plates(&[0.0, 0.001], 0.0011), [None]);
    }

    #[test]
    fn a_sliver_joins_the_body_under_it_though_it_shares_more_area_with_the_exterior() {
        assert_eq!(owning_plates(&[0.0, 1.0, 1.001], 0.01), [Some(0), Some(0)]);
    }
}
