//! Decides which cells are solid, and which of them make one region.

use super::cells::{Cells, EXTERIOR};
use crate::api::{Error, Result};
use crate::kernel::geometry::{area, normal};
use crate::surface::soup::{Edges, Face, Groups, NO_TAG, Sets, Soup};
use std::collections::BTreeMap;

/// Cells that count as one: a region, a void or the exterior.
#[derive(Clone, Copy)]
pub(in crate::surface) struct Space {
    pub is_solid: bool,
    /// The label that most of its outside wall has.
    pub tag: u32,
}

pub(in crate::surface) struct Solid {
    /// The exterior, and then the others in the order of their first faces.
    pub spaces: Vec<Space>,
    /// For each face, the spaces behind it and in front of it. They are the same if the face bounds nothing.
    pub sides: Vec<[u32; 2]>,
    /// The faces where bodies overlap.
    pub overlaps: Vec<u32>,
    /// The walls of the empty cells where an inside-out body overlaps another.
    pub cancelled: Vec<u32>,
    /// How many cells were too thin to keep.
    pub slivers: usize,
}

impl Solid {
    /// The soup must be closed and free of intersections. A cell thinner than `thinnest` joins a neighbour.
    pub fn new(soup: &Soup, edges: &Edges, thinnest: f64) -> Result<Self> {
        let cells = Cells::new(soup, edges, &[])?;
        let winding = winding_numbers(soup, &cells)?;
        let owners = sliver_owners(soup, &cells, &winding, thinnest);
        let is_solid = |cell: u32| winding[owners[cell as usize] as usize] != 0;

        let (mut sets, mut overlaps) = (Sets::new(winding.len()), Vec::new());
        owners.iter().zip(0..).for_each(|(&owner, cell)| sets.join(owner, cell));
        for (index, face) in soup.faces.iter().enumerate() {
            let [behind, front] = cells.beside(index);
            // An inclusion is a part of its own, and counts only once above the cell that it lies in.
            let base = winding[cells.host[cells.shells[index][0] as usize] as usize];
            let is_doubled = |cell: u32| owners[cell as usize] == cell && (winding[cell as usize] - base).abs() > 1;
            let is_overlap = face.weight != 0 && (is_doubled(behind) || is_doubled(front));
            if is_overlap {
                overlaps.push(index as u32);
            }
            let touches_sliver = [behind, front].iter().any(|&cell| owners[cell as usize] != cell);
            if is_solid(behind) == is_solid(front) && (!is_solid(behind) || (is_overlap && !touches_sliver)) {
                sets.join(behind, front);
            }
        }
        cells.cell.iter().zip(0..).for_each(|(&cell, shell)| sets.join(cell, shell));
        let (space_of, count) = sets.numbered();

        let mut spaces = vec![Space { is_solid: false, tag: NO_TAG }; count];
        cells.cell.iter().for_each(|&cell| spaces[space_of[cell as usize] as usize].is_solid = is_solid(cell));
        let sides: Vec<_> = cells.shells.iter().map(|shells| shells.map(|shell| space_of[shell as usize])).collect();
        let mut votes = BTreeMap::<(u32, u32), f64>::new();
        for (index, face) in soup.faces.iter().enumerate().filter(|&(index, _)| sides[index][0] != sides[index][1]) {
            for (side, shell) in cells.shells[index].into_iter().enumerate() {
                if cells.cell[shell as usize] == shell {
                    let tag = face.tag(side ^ usize::from(winding[shell as usize] < 0));
                    *votes.entry((sides[index][side], tag)).or_default() += area(soup.points(face.corners));
                }
            }
        }
        winners(&votes).for_each(|(space, tag)| spaces[space as usize].tag = tag);
        let slivers = owners.iter().zip(0..).filter(|&(&owner, cell)| owner != cell).count();
        Ok(Self { spaces, sides, overlaps, cancelled: cancelled(&cells, &winding, &owners), slivers })
    }

    pub fn is_solid(&self, space: u32) -> bool {
        self.spaces[space as usize].is_solid
    }

    /// The faces that bound a region, weighted so that the winding number is 1 in every region.
    pub fn boundary(&self, soup: &Soup) -> Vec<Face> {
        let bounding = soup.faces.iter().zip(&self.sides).filter(|(_, [behind, front])| behind != front);
        let weigh = |(&face, &[behind, front]): (&Face, &[u32; 2])| {
            let face = Face { weight: i32::from(self.is_solid(behind)) - i32::from(self.is_solid(front)), ..face };
            if face.weight < 0 { face.turned() } else { face }
        };
        bounding.map(weigh).collect()
    }
}

/// For each voter, its choice with the most votes, or the first of those.
fn winners(votes: &BTreeMap<(u32, u32), f64>) -> impl Iterator<Item = (u32, u32)> {
    let mut best = BTreeMap::new();
    for (&(voter, choice), &amount) in votes {
        let leader = best.entry(voter).or_insert((choice, amount));
        if amount > leader.1 {
            *leader = (choice, amount);
        }
    }
    best.into_iter().map(|(voter, (choice, _))| (voter, choice))
}

/// The faces between a body and an enclosed empty cell that has winding numbers of both signs around it.
fn cancelled(cells: &Cells, winding: &[i32], owners: &[u32]) -> Vec<u32> {
    let number = |cell: u32| if owners[cell as usize] == cell { winding[cell as usize] } else { 0 };
    let wall = |face: usize| {
        let [behind, front] = cells.beside(face);
        let (empty, full) = if number(behind) == 0 { (behind, front) } else { (front, behind) };
        let is_wall = empty != EXTERIOR && winding[empty as usize] == 0 && number(full) != 0;
        is_wall.then(|| (face as u32, empty as usize, usize::from(number(full) > 0)))
    };
    let walls: Vec<_> = (0..cells.shells.len()).filter_map(wall).collect();
    let mut signs = vec![[false; 2]; winding.len()];
    walls.iter().for_each(|&(_, cell, sign)| signs[cell][sign] = true);
    walls.into_iter().filter(|&(_, cell, _)| signs[cell] == [true; 2]).map(|(face, ..)| face).collect()
}

fn winding_numbers(soup: &Soup, cells: &Cells) -> Result<Vec<i32>> {
    let mut steps: Vec<_> = Vec::new();
    for (index, face) in soup.faces.iter().enumerate() {
        let step = (cells.beside(index), face.weight);
        if steps.last() != Some(&step) {
            steps.push(step);
        }
    }
    let both_ways =
        steps.iter().flat_map(|&([behind, front], rise)| [(front, (behind, rise)), (behind, (front, -rise))]);
    let neighbours = Groups::new(cells.cell.len(), both_ways);
    let mut winding = vec![None; cells.cell.len()];
    let mut pending = vec![(EXTERIOR, 0)];
    while let Some((cell, number)) = pending.pop() {
        match winding[cell as usize].replace(number) {
            None => pending.extend(neighbours.of(cell).iter().map(|&(next, rise)| (next, number + rise))),
            Some(known) if known == number => {}
            Some(_) => return Err(Error::internal("the winding numbers of a closed surface disagree")),
        }
    }
    Ok(winding.into_iter().map(Option::unwrap_or_default).collect())
}

/// For each cell itself, or the neighbour that takes it over because it is thinner than `thinnest`.
fn sliver_owners(soup: &Soup, cells: &Cells, winding: &[i32], thinnest: f64) -> Vec<u32> {
    /// A crack is better filled than opened, so a solid neighbour wins unless it has a much smaller share.
    const SOLID_BONUS: f64 = 4.0;
    let mut owners: Vec<u32> = (0..winding.len() as u32).collect();
    if thinnest == 0.0 {
        return owners;
    }
    let mut measures = vec![(None, 0.0, 0.0); winding.len()];
    let walls = || (0..soup.faces.len()).map(|face| (soup.triangle(face as u32), cells.beside(face)));
    for (triangle, [behind, front]) in walls().filter(|(_, [behind, front])| behind != front) {
        for (cell, sign) in [(behind, 1.0), (front, -1.0)] {
            let (origin, volume, wall) = &mut measures[cell as usize];
            *volume += sign * (triangle[0] - *origin.get_or_insert(triangle[0])).dot(normal(triangle)) / 6.0;
            *wall += area(triangle);
        }
    }
    let mut is_pending: Vec<_> = measures.iter().map(|&(_, volume, wall)| 2.0 * volume < thinnest * wall).collect();
    is_pending[EXTERIOR as usize] = false;
    loop {
        let mut votes = BTreeMap::<(u32, u32), f64>::new();
        for (triangle, [behind, front]) in walls() {
            for (cell, other) in [(behind, front), (front, behind)] {
                if is_pending[cell as usize] && !is_pending[other as usize] {
                    let owner = owners[other as usize];
                    let bonus = if winding[owner as usize] == 0 { 1.0 } else { SOLID_BONUS };
                    *votes.entry((cell, owner)).or_default() += bonus * area(triangle);
                }
            }
        }
        if votes.is_empty() {
            return owners;
        }
        for (cell, owner) in winners(&votes) {
            (owners[cell as usize], is_pending[cell as usize]) = (owner, false);
        }
    }
}
