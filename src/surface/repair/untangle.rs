//! Removes all intersections by iterative snap rounding, after Lazard and Valque.
//!
//! An exact cut leaves no intersection, but its new points are rational, and rounding them to f64 can make new ones.
//! Those are among features as fine as the rounding, and cutting again would only make finer ones. So before each
//! further cut, the corners of the faces that still intersect are rounded to a grid, on which such features collapse.
//! The grid doubles each round. Nothing here proves that this ends, so the rounds and the work are limited.

use super::draft::Draft;
use crate::api::{Error, Options, RepairKind, Result, Stage};
use crate::kernel::Vertex;
use crate::surface::cut::cut;
use crate::surface::intersect::Intersections;
use crate::surface::soup::{Positions, Soup};
use glam::DVec3;

/// By then the grid is 256 times the resolution, and a coarser one would change the model too much.
const MOST_ROUNDS: u32 = 20;
/// The first grid, relative to the resolution. A coarse one makes new intersections of its own.
const FINEST_GRID: f64 = 1.0 / 1024.0;
/// With full effort, a round may leave this many times as many pairs as it had faces and pairs.
const FULL_GROWTH: usize = 2;
/// A brief effort takes on one pair for this many faces, which costs little beside the search for them.
const BRIEF_FACES_PER_PAIR: usize = 16;
/// Beyond a few, it takes on only so many for each change. More mean that one spot is being shredded, and that is no
/// better for being in a large model.
const BRIEF_PAIRS_PER_CHANGE: usize = 1;
const BRIEF_FEW_PAIRS: usize = 4096;
/// So many more pairs are always allowed, so that a small model does not meet a limit by chance: after a round with
/// full effort, at the start of a brief one, and after a round of that.
const FULL_SLACK: usize = 1000;
const BRIEF_FIRST_SLACK: usize = 400;
const BRIEF_SLACK: usize = 64;

/// How many intersecting pairs, and crossings of three faces, are put up with. The limits bound the time.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    /// Repair fails if this does.
    Full,
    /// After so many changes, which can be done without.
    Brief { changes: usize },
}

impl Effort {
    fn first_limit(self, faces: usize) -> usize {
        match self {
            Self::Full => usize::MAX,
            Self::Brief { changes } => {
                let by_changes = (BRIEF_PAIRS_PER_CHANGE * changes).max(BRIEF_FEW_PAIRS);
                by_changes.min(faces / BRIEF_FACES_PER_PAIR) + BRIEF_FIRST_SLACK
            }
        }
    }

    /// The limit after a round with so many faces and pairs. Beyond it, snapping is making things worse.
    fn next_limit(self, faces: usize, pairs: usize) -> usize {
        match self {
            Self::Full => FULL_GROWTH * (faces + pairs) + FULL_SLACK,
            Self::Brief { .. } => pairs + BRIEF_SLACK,
        }
    }
}

/// Leaves no two faces of a closed soup intersecting, and none flat. `resolution` must be a power of two.
pub(super) fn untangle(draft: &mut Draft, resolution: f64, effort: Effort, options: &Options) -> Result<()> {
    let Draft { soup, log, .. } = draft;
    let mut limit = effort.first_limit(soup.faces.len());
    for round in 0.. {
        options.checkpoint(Stage::Surface, soup.faces.len())?;
        let mut found = Intersections::at_most(soup, limit)?;
        let Some(witness) = found.witnesses().next() else { break };
        if round == MOST_ROUNDS {
            let message = format!("the surface still intersects itself after {round} rounds of repair");
            return Err(Error::input(message).at(soup.in_model(soup.triangle(witness)[0])));
        }
        // The first cut is mostly enough, and moves no given vertex.
        if round > 0 {
            let grid = FINEST_GRID * resolution * f64::from(1 << (round - 1));
            log.add(RepairKind::VertexSnapped, snap(soup, &found, grid));
            found = Intersections::at_most(soup, limit)?;
        }
        let next_limit = effort.next_limit(soup.faces.len(), found.pairs.len());
        log.add(RepairKind::TriangleCut, cut(soup, &found, limit)?);
        limit = limit.min(next_limit);
    }
    Ok(())
}

/// Rounds the corners of the offending faces to the grid, and with them any other vertex that rounds to the same point,
/// which would else be left very near to it. Returns how many vertices moved.
fn snap(soup: &mut Soup, found: &Intersections, grid: f64) -> usize {
    let rounded = |point: DVec3| {
        // Adding zero turns −0 into +0, as in welding.
        let on_grid = (point / grid).round() * grid + 0.0;
        if on_grid.is_finite() { on_grid } else { point }
    };
    let mut targets = Positions::default();
    for corner in found.all_faces().flat_map(|face| soup.faces[face].corners) {
        targets.get_or_insert(rounded(soup.at(corner)), corner);
    }
    let mut moved = 0;
    for vertex in Vertex::range(soup.vertices.len()) {
        let point = soup.at(vertex);
        let target = rounded(point);
        if target != point && targets.contains(target) {
            soup.displacement[vertex] += target.distance(point);
            soup.vertices[vertex] = target;
            moved += 1;
        }
    }
    soup.weld_again();
    moved
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::ErrorKind;
    use crate::kernel::Triangle;
    use crate::surface::tests::*;

    const RESOLUTION: f64 = 1.0 / (1 << 20) as f64;

    /// Unit cubes at different angles, each of which has one side through the same point, but for rounding.
    fn cubes_through_one_point(count: i32) -> Draft {
        let cube = cuboid([-0.3, -0.6, 0.0], [0.7, 0.4, 1.0]);
        let turn = |i: f64| glam::DQuat::from_scaled_axis(DVec3::new(0.3 + i, 0.5 * i * i, 0.7 - i));
        let turned = (0..count).flat_map(|i| moved(&cube, |point| turn(f64::from(i)) * point + 0.9));
        Draft::new(soup(&turned.collect::<Vec<_>>()))
    }

    #[test]
    fn snapping_moves_the_offenders_and_whatever_rounds_to_the_same_points() {
        let points =
            [[0.25, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, -0.375], [7.25; 3], [9.0, 0.0, 0.0]];
        let mut soup = indexed_soup(&points, &[[0, 1, 2], [3, 4, 5]]);
        assert_eq!(snap(&mut soup, &Intersections { flat: vec![Triangle(0)], pairs: Vec::new() }, 1.0), 2);
        assert_eq!(soup.faces[1].corners, [0, 4, 5].map(Vertex));
        assert_eq!(soup.triangle(Triangle(1)), triangle([[0.0; 3], points[4], points[5]]));
        assert_eq!(soup.displacement[0], 0.375);
    }

    /// Three planes meet in one point. Five meet in ten, which here are too near each other for f64.
    #[test]
    fn a_clean_crossing_needs_no_snapping_and_one_as_fine_as_rounding_does() {
        for (count, needs_snapping) in [(2, false), (5, true)] {
            let mut draft = cubes_through_one_point(count);
            untangle(&mut draft, RESOLUTION, Effort::Full, &Options::default()).unwrap();
            assert_eq!(draft.log.count(RepairKind::VertexSnapped) > 0, needs_snapping);
            assert!(draft.soup.is_closed() && Intersections::of(&draft.soup).unwrap().is_empty());
            assert_near(volume(&draft.soup), f64::from(count), RESOLUTION);
        }
    }

    #[test]
    fn a_brief_effort_gives_up_on_many_intersections() {
        let error =
            untangle(&mut cubes_through_one_point(16), RESOLUTION, Effort::Brief { changes: 1 }, &Options::default())
                .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
