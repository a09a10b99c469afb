//! Iterative snap rounding, after Lazard and Valque: cut exactly, round, and where that leaves intersections,
//! move the vertices to a coarser grid and cut again.

use super::log::Log;
use crate::api::{Error, Options, RepairKind, Result, Stage};
use crate::surface::cut::cut;
use crate::surface::intersect::Intersections;
use crate::surface::soup::{Positions, Soup};
use glam::DVec3;

const MOST_ROUNDS: u32 = 20;
/// The first grid, relative to the resolution. It doubles each round. A coarse one makes new intersections of its own.
const FINEST_GRID: f64 = 1.0 / 1024.0;

/// How many intersecting pairs, and crossings of three faces, are put up with.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    Full,
    /// For a change that can be done without.
    Brief,
}

impl Effort {
    fn at_first(self, faces: usize) -> usize {
        match self {
            Self::Full => usize::MAX,
            Self::Brief => faces / 16 + 400,
        }
    }

    /// Beyond this, snapping is making things worse.
    fn after(self, faces: usize, pairs: usize) -> usize {
        match self {
            Self::Full => 2 * (faces + pairs) + 1000,
            Self::Brief => pairs + 64,
        }
    }
}

/// Leaves no two faces of a closed soup intersecting, and none flat. `grid` must be a power of two.
pub(super) fn untangle(soup: &mut Soup, grid: f64, effort: Effort, options: &Options, log: &mut Log) -> Result<()> {
    let mut most_pairs = effort.at_first(soup.faces.len());
    for round in 0.. {
        options.checkpoint(Stage::Surface, soup.faces.len())?;
        let mut found = Intersections::at_most(soup, most_pairs)?;
        let Some(face) = faces(&found).next() else { break };
        if round == MOST_ROUNDS {
            let message = format!("the surface still intersects itself after {round} rounds of repair");
            return Err(Error::input(message).at(soup.triangle(face)[0] * soup.unit));
        }
        if round > 0 {
            log.add(RepairKind::VertexSnapped, snap(soup, &found, FINEST_GRID * grid * f64::from(1 << (round - 1))));
            found = Intersections::at_most(soup, most_pairs)?;
        }
        let next = effort.after(soup.faces.len(), found.pairs.len());
        log.add(RepairKind::TriangleCut, cut(soup, &found, most_pairs)?);
        most_pairs = most_pairs.min(next);
    }
    Ok(())
}

fn faces(found: &Intersections) -> impl Iterator<Item = u32> {
    found.pairs.iter().flat_map(|pair| pair.faces).chain(found.flat.iter().copied())
}

/// Rounds the corners of the offending faces to the grid, and with them any vertex in the same cell of it.
fn snap(soup: &mut Soup, found: &Intersections, grid: f64) -> usize {
    const COLD: u32 = u32::MAX;
    let rounded =
        |point: DVec3| Some((point / grid).round() * grid + 0.0).filter(|point| point.is_finite()).unwrap_or(point);
    let mut cells = Positions::default();
    faces(found).flat_map(|face| soup.triangle(face)).for_each(|corner| _ = cells.index(rounded(corner), 0));
    let mut moved = 0;
    for (vertex, drift) in soup.vertices.iter_mut().zip(&mut soup.drift) {
        let target = rounded(*vertex);
        if target != *vertex && cells.index(target, COLD) != COLD {
            *drift += target.distance(*vertex);
            *vertex = target;
            moved += 1;
        }
    }
    let mut positions = Positions::of(&soup.vertices);
    for corner in soup.faces.iter_mut().flat_map(|face| &mut face.corners) {
        let first = positions.index(soup.vertices[*corner as usize], *corner);
        soup.drift[first as usize] = soup.drift[first as usize].max(soup.drift[*corner as usize]);
        *corner = first;
    }
    soup.merge_faces();
    moved
}
