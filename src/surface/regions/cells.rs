//! The cells into which faces that do not intersect divide space.
//!
//! Sides of faces that look at each other across an edge belong to one *shell*. Faces that are connected by edges
//! form a *part*. A part has one outer shell, and each of its other shells is the outside wall of a cell.

use super::rays::{Hit, Ray, cast};
use crate::api::{Error, Result};
use crate::kernel::Sign;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::explicit::orient3d;
use crate::surface::intersect::viewpoint;
use crate::surface::soup::{Edges, Sets, Soup, Wing};
use glam::DVec3;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// The cell that reaches to infinity. Every other cell has the number of the shell around it.
pub(in crate::surface) const EXTERIOR: u32 = 0;

pub(in crate::surface) struct Cells {
    /// For each face, the shells behind it and in front of it.
    pub shells: Vec<[u32; 2]>,
    /// For each shell, the cell that it looks into.
    pub cell: Vec<u32>,
    /// For each shell, the cell that its part lies in.
    pub host: Vec<u32>,
    /// The cell of each of the seeds.
    pub seeds: Vec<u32>,
}

impl Cells {
    pub fn new(soup: &Soup, edges: &Edges, seeds: &[DVec3]) -> Result<Self> {
        let (shells, shell_count) = shells(soup, edges);
        let mut parts = Sets::new(shell_count);
        shells.iter().for_each(|&[behind, front]| parts.join(behind, front));
        // The exterior has no faces, and so is a part of its own.
        let (part_of, part_count) = parts.numbered();
        let part = |shell: u32| part_of[shell as usize] as usize - 1;
        let (mut bounds, mut first_faces) = (vec![Bounds::EMPTY; part_count - 1], vec![0; part_count - 1]);
        for (face, &[shell, _]) in shells.iter().enumerate().rev() {
            bounds[part(shell)] = bounds[part(shell)].union(&Bounds::of(soup.triangle(face as u32)));
            first_faces[part(shell)] = face as u32;
        }

        // Each ray counts how often it enters and leaves each shell. What is left over is where it starts and ends.
        let (mut rays, mut tallies) = (Vec::new(), Vec::new());
        for &face in &first_faces {
            let (axis, turn) = viewpoint(soup.triangle(face)).ok_or_else(|| Error::internal("a face has no area"))?;
            rays.push(Ray::new(soup.triangle(face), axis));
            tallies.push(BTreeMap::from([(shells[face as usize][usize::from(turn.is_positive())], 1)]));
        }
        rays.extend(seeds.iter().map(|&seed| Ray::new([seed; 3], 0)));
        tallies.resize(rays.len(), BTreeMap::new());
        let origins: Vec<_> = rays.iter().map(|ray| Bounds::of([ray.origin()])).collect();
        let tree = BoxTree::new(bounds.iter().copied());
        for (ray, origin) in rays.iter_mut().zip(&origins) {
            ray.end = f64::MIN;
            tree.overlapping(origin, |around| ray.end = ray.end.max(bounds[around as usize].high[ray.axis]));
        }
        let mut seed_on_face = None;
        cast(soup, &rays, |ray, face, hit| match (hit, shells[face as usize]) {
            (Hit::Leaves(side), shells) if bounds[part(shells[0])].overlaps(&origins[ray]) => {
                *tallies[ray].entry(shells[side]).or_default() -= 1;
                *tallies[ray].entry(shells[1 - side]).or_default() += 1;
            }
            (Hit::StartsOn, _) if ray >= first_faces.len() => seed_on_face = Some(origins[ray].low),
            _ => {}
        });
        if let Some(seed) = seed_on_face {
            return Err(Error::input("a hole or region point lies on a facet").at(seed * soup.unit));
        }

        let around = |ray: usize| tallies[ray].iter().filter(|&(_, &net)| net < 0).map(|(&shell, _)| shell);
        let depths: Vec<_> = (0..first_faces.len()).map(|ray| around(ray).count()).collect();
        let innermost = |ray: usize| around(ray).max_by_key(|&shell| depths[part(shell)]).unwrap_or(EXTERIOR);
        let hosts: Vec<_> = (0..rays.len()).map(innermost).collect();
        let (mut cell, mut host) = (vec![EXTERIOR], vec![EXTERIOR]);
        for shell in 1..shell_count as u32 {
            let is_outer = tallies[part(shell)].get(&shell) == Some(&1);
            host.push(hosts[part(shell)]);
            cell.push(if is_outer { hosts[part(shell)] } else { shell });
        }
        Ok(Self { shells, cell, host, seeds: hosts[first_faces.len()..].to_vec() })
    }

    /// The cells behind and in front of a face.
    pub fn beside(&self, face: usize) -> [u32; 2] {
        self.shells[face].map(|shell| self.cell[shell as usize])
    }
}

/// The shells on both sides of each face, numbered from 1, and one more than the last number.
fn shells(soup: &Soup, edges: &Edges) -> (Vec<[u32; 2]>, usize) {
    let mut sides = Sets::new(1 + 2 * soup.faces.len());
    let mut join = |wing: &Wing, next: &Wing| {
        sides.join(1 + 2 * wing.face + u32::from(wing.forward), 1 + 2 * next.face + u32::from(!next.forward));
    };
    for wings in edges.iter() {
        let sorted = (wings.len() > 2).then(|| in_turning_order(soup, wings));
        let wings = sorted.as_deref().unwrap_or(wings);
        wings.windows(2).for_each(|pair| join(&pair[0], &pair[1]));
        join(&wings[wings.len() - 1], &wings[0]);
    }
    let (numbers, count) = sides.numbered();
    (numbers[1..].as_chunks().0.to_vec(), count)
}

/// The wings counter-clockwise about their edge, so that the front of a forward wing looks at the next.
fn in_turning_order(soup: &Soup, wings: &[Wing]) -> SmallVec<[Wing; 4]> {
    let [a, b] = wings[0].ends.map(|end| soup.at(end));
    let turn = |from: &Wing, to: &Wing| orient3d(a, b, soup.at(from.tip), soup.at(to.tip));
    let mut sorted = SmallVec::from_slice(wings);
    sorted[1..].sort_by(|p, q| turn(&wings[0], q).cmp(&turn(&wings[0], p)).then_with(|| Sign::Zero.cmp(&turn(p, q))));
    sorted
}
