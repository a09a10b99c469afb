//! Replaces one set of tetrahedra by another.

use super::{Cell, Face, Tet, Tets, slot_of};
use crate::kernel::Vertex;
use rayon::prelude::*;

/// A scratch table that pairs up equal faces.
#[derive(Clone, Default)]
pub(super) struct Pairing {
    slots: Vec<Slot>,
    mask: usize,
    round: u32,
}

#[derive(Clone, Copy)]
struct Slot {
    key: [Vertex; 3],
    face: Face,
    round: u32,
}

impl Pairing {
    fn start(&mut self, keys: usize) {
        let size = (4 * keys).next_power_of_two().max(256);
        if self.slots.len() < size || self.round == u32::MAX {
            (self.slots, self.round) = (vec![Slot { key: [Vertex::NONE; 3], face: Face::NONE, round: 0 }; size], 0);
        }
        self.mask = size - 1;
        self.round += 1;
    }

    /// The face that was given earlier with this key. If there is none, remembers this one.
    #[inline(always)]
    fn pair(&mut self, key: [Vertex; 3], face: Face) -> Option<Face> {
        let mixed =
            (u64::from(key[0].0) << 32 | u64::from(key[1].0)) ^ u64::from(key[2].0).wrapping_mul(0x2545_f491_4f6c_dd1d);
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
    [low, Vertex(a.0 ^ b.0 ^ c.0 ^ low.0 ^ high.0), high]
}

impl Tets {
    /// Adds a tetrahedron without neighbours.
    #[inline(always)]
    pub fn add(&mut self, corners: [Vertex; 4]) -> Tet {
        let cell = Cell { corners, across: [Face::NONE; 4] };
        let tet = if let Some(tet) = self.free.pop() {
            self.cells[tet] = cell;
            self.stamps[tet] = 0;
            tet
        } else {
            self.cells.push(cell);
            self.stamps.push(0);
            Tet::new(self.cells.len() - 1)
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
        whole
            .cells
            .par_extend(rayon::iter::repeat_n(Cell { corners: [Vertex::NONE; 4], across: [Face::NONE; 4] }, count));
        let (mut rest, mut shares) = (&mut whole.cells[..], Vec::new());
        for &(part, names) in parts {
            shares.push((
                Tet::new(count - rest.len()),
                rest.split_off_mut(..part.len()).unwrap_or_default(),
                part,
                names,
            ));
        }
        let copy = |(first, cells, part, names): (Tet, &mut [Cell], &Self, &[Vertex])| {
            let mut copies = vec![Tet::NONE; part.slots()];
            part.iter().zip(first.0..).for_each(|(tet, copy)| copies[tet] = Tet(copy));
            for (cell, tet) in cells.iter_mut().zip(part.iter()) {
                let Cell { corners, across } = part.cells[tet];
                for slot in 0..4 {
                    cell.corners[slot] = names[corners[slot]];
                    cell.across[slot] = copies
                        .get(across[slot].tet().index())
                        .map_or(Face::NONE, |copy| copy.face(across[slot].slot()));
                }
            }
            names
                .iter()
                .zip(&part.homes)
                .filter_map(|(&name, &home)| Some((name, *copies.get(home.index())?)))
                .collect::<Vec<_>>()
        };
        let homes: Vec<_> = shares.into_par_iter().map(copy).collect();
        homes.into_iter().flatten().for_each(|(vertex, home)| whole.set_incident_tet(vertex, home));
        whole
    }

    /// Removes a tetrahedron. The caller mends its neighbours and its vertices' homes.
    #[inline(always)]
    pub fn remove(&mut self, tet: Tet) {
        self.cells[tet].corners[0] = Vertex::NONE;
        self.free.push(tet);
    }

    /// Removes all tetrahedra, at a cost that does not depend on the number of vertices.
    pub fn clear(&mut self) {
        for cell in self.cells.drain(..).filter(|cell| cell.corners[0].is_some()) {
            cell.corners.into_iter().for_each(|vertex| self.homes[vertex] = Tet::NONE);
        }
        self.free.clear();
        self.stamps.clear();
    }

    #[inline(always)]
    pub fn set_incident_tet(&mut self, vertex: Vertex, tet: Tet) {
        if vertex.index() >= self.homes.len() {
            self.homes.resize(vertex.index() + 1, Tet::NONE);
        }
        self.homes[vertex] = tet;
    }

    pub fn rename_corner(&mut self, tet: Tet, old: Vertex, new: Vertex) {
        let corners = &mut self.cells[tet].corners;
        corners[slot_of(*corners, old)] = new;
    }

    /// Makes two faces neighbours. `other` may be [`Face::NONE`].
    #[inline(always)]
    pub fn link(&mut self, face: Face, other: Face) {
        self.cells[face.tet()].across[face.slot()] = other;
        if other.is_some() {
            self.cells[other.tet()].across[other.slot()] = face;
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
            self.link(tet.face(3), outer);
            for (side, from, to) in [(tet.face(0), b, c), (tet.face(1), c, a), (tet.face(2), a, b)] {
                if let Some(partner) = self.pairing.pair([from.min(to), from.max(to), Vertex(0)], side) {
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
        for face in old.iter().copied().flat_map(Tet::faces) {
            let outer = self.across(face);
            if outer.is_none() || !self.is_marked(outer.tet()) {
                self.pairing.pair(sorted(self.triangle(face)), face);
                if outer.is_some() {
                    self.link(outer, Face::NONE);
                }
            }
        }
        for &corners in new {
            let tet = self.add(corners);
            for face in tet.faces() {
                match self.pairing.pair(sorted(self.triangle(face)), face) {
                    Some(former) if self.is_marked(former.tet()) => {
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
