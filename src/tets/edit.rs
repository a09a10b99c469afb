//! Replaces one set of tetrahedra by another.

use super::{Cell, Face, NONE, Tet, Tets, faces_of, slot_of, tet_of};
use crate::kernel::Vertex;
use rayon::prelude::*;

/// A scratch table that pairs up equal faces.
#[derive(Clone, Default)]
pub(super) struct Pairing {
    slots: Vec<Slot>,
    mask: usize,
    round: u32,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    key: [Vertex; 3],
    face: Face,
    round: u32,
}

impl Pairing {
    fn start(&mut self, keys: usize) {
        let size = (4 * keys).next_power_of_two().max(256);
        if self.slots.len() < size || self.round == u32::MAX {
            (self.slots, self.round) = (vec![Slot::default(); size], 0);
        }
        self.mask = size - 1;
        self.round += 1;
    }

    /// The face that was given earlier with this key. If there is none, remembers this one.
    #[inline(always)]
    fn pair(&mut self, key: [Vertex; 3], face: Face) -> Option<Face> {
        let mixed =
            (u64::from(key[0]) << 32 | u64::from(key[1])) ^ u64::from(key[2]).wrapping_mul(0x2545_f491_4f6c_dd1d);
        let mut index = (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
        loop {
            let slot = &mut self.slots[index & self.mask];
            if slot.round != self.round {
                *slot = Slot { key, face, round: self.round };
                return None;
            }
            if slot.key == key {
                return Some(slot.face);
            }
            index += 1;
        }
    }
}

#[inline(always)]
fn sorted([a, b, c]: [Vertex; 3]) -> [Vertex; 3] {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    [low, a ^ b ^ c ^ low ^ high, high]
}

impl Tets {
    /// Adds a tetrahedron without neighbours.
    #[inline(always)]
    pub fn add(&mut self, corners: [Vertex; 4]) -> Tet {
        let cell = Cell { corners, across: [NONE; 4] };
        let tet = if let Some(tet) = self.free.pop() {
            self.cells[tet as usize] = cell;
            self.stamps[tet as usize] = 0;
            tet
        } else {
            self.cells.push(cell);
            self.stamps.push(0);
            (self.cells.len() - 1) as Tet
        };
        for vertex in corners {
            self.set_incident_tet(vertex, tet);
        }
        tet
    }

    /// The tetrahedra of all parts, in order, with each part's vertices renamed by its list.
    pub fn concatenate(parts: &[(&Self, &[Vertex])]) -> Self {
        let count = parts.iter().map(|(part, _)| part.len()).sum();
        let mut whole = Self { stamps: vec![0; count], ..Self::default() };
        whole.cells.par_extend(rayon::iter::repeat_n(Cell { corners: [NONE; 4], across: [NONE; 4] }, count));
        let (mut rest, mut shares) = (&mut whole.cells[..], Vec::new());
        for &(part, names) in parts {
            shares.push((
                (count - rest.len()) as Tet,
                rest.split_off_mut(..part.len()).unwrap_or_default(),
                part,
                names,
            ));
        }
        let copy = |(first, cells, part, names): (Tet, &mut [Cell], &Self, &[Vertex])| {
            let mut copies = vec![NONE; part.slots()];
            part.iter().zip(first..).for_each(|(tet, copy)| copies[tet as usize] = copy);
            for (cell, tet) in cells.iter_mut().zip(part.iter()) {
                let Cell { corners, across } = part.cells[tet as usize];
                for slot in 0..4 {
                    cell.corners[slot] = names[corners[slot] as usize];
                    cell.across[slot] =
                        copies.get(tet_of(across[slot]) as usize).map_or(NONE, |copy| 4 * copy + (across[slot] & 3));
                }
            }
            names
                .iter()
                .zip(&part.homes)
                .filter_map(|(&name, &home)| Some((name, *copies.get(home as usize)?)))
                .collect::<Vec<_>>()
        };
        let homes: Vec<_> = shares.into_par_iter().map(copy).collect();
        homes.into_iter().flatten().for_each(|(vertex, home)| whole.set_incident_tet(vertex, home));
        whole
    }

    /// Removes a tetrahedron. The caller mends its neighbours and its vertices' homes.
    #[inline(always)]
    pub fn remove(&mut self, tet: Tet) {
        self.cells[tet as usize].corners[0] = NONE;
        self.free.push(tet);
    }

    /// Removes all tetrahedra, at a cost that does not depend on the number of vertices.
    pub fn clear(&mut self) {
        for cell in self.cells.drain(..).filter(|cell| cell.corners[0] != NONE) {
            cell.corners.into_iter().for_each(|vertex| self.homes[vertex as usize] = NONE);
        }
        self.free.clear();
        self.stamps.clear();
    }

    #[inline(always)]
    pub fn set_incident_tet(&mut self, vertex: Vertex, tet: Tet) {
        if vertex as usize >= self.homes.len() {
            self.homes.resize(vertex as usize + 1, NONE);
        }
        self.homes[vertex as usize] = tet;
    }

    pub fn rename_corner(&mut self, tet: Tet, old: Vertex, new: Vertex) {
        let corners = &mut self.cells[tet as usize].corners;
        corners[slot_of(*corners, old) as usize] = new;
    }

    /// Makes two faces neighbours. `other` may be [`NONE`].
    #[inline(always)]
    pub fn link(&mut self, face: Face, other: Face) {
        self.cells[tet_of(face) as usize].across[face as usize & 3] = other;
        if other != NONE {
            self.cells[tet_of(other) as usize].across[other as usize & 3] = face;
        }
    }

    /// Replaces `cavity` by one tetrahedron from each face of `rim` to `apex`.
    ///
    /// `created[i]` stands on `rim[i]` with its face 3. Side faces that find no partner are left on the boundary.
    pub fn replace_by_star(&mut self, cavity: &[Tet], rim: &[Face], apex: Vertex, created: &mut Vec<Tet>) {
        created.clear();
        self.pairing.start(2 * rim.len());
        for &face in rim {
            let ([a, c, b], outer) = (self.triangle(face), self.across(face));
            let tet = self.add([a, b, c, apex]);
            self.link(4 * tet + 3, outer);
            for (side, from, to) in [(4 * tet, b, c), (4 * tet + 1, c, a), (4 * tet + 2, a, b)] {
                if let Some(partner) = self.pairing.pair([from.min(to), from.max(to), 0], side) {
                    self.link(side, partner);
                }
            }
            created.push(tet);
        }
        cavity.iter().for_each(|&tet| self.remove(tet));
    }

    /// Replaces `old` by `new`, and calls `inherit(new face, old face)` for each outer face that stays.
    pub fn replace(
        &mut self,
        old: &[Tet],
        new: &[[Vertex; 4]],
        created: &mut Vec<Tet>,
        mut inherit: impl FnMut(Face, Face),
    ) {
        created.clear();
        self.pairing.start(2 * (old.len() + new.len()));
        self.clear_marks();
        old.iter().for_each(|&tet| self.mark(tet));
        for face in old.iter().copied().flat_map(faces_of) {
            let outer = self.across(face);
            if outer == NONE || !self.is_marked(tet_of(outer)) {
                self.pairing.pair(sorted(self.triangle(face)), face);
                if outer != NONE {
                    self.link(outer, NONE);
                }
            }
        }
        for &corners in new {
            let tet = self.add(corners);
            for face in faces_of(tet) {
                match self.pairing.pair(sorted(self.triangle(face)), face) {
                    Some(former) if self.is_marked(tet_of(former)) => {
                        self.link(face, self.across(former));
                        inherit(face, former);
                    }
                    Some(partner) => self.link(face, partner),
                    None => {}
                }
            }
            created.push(tet);
        }
        old.iter().for_each(|&tet| self.remove(tet));
    }
}
