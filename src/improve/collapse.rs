//! Takes back a point by merging it into a neighbour.

use super::cost::{FLAT, INVALID};
use super::editor::{Editor, to_beat};
use crate::complex::Carrier;
use crate::kernel::Vertex;
use crate::tets::{Face, Tet, slot_of};

impl Editor<'_> {
    /// Tries the nearest few neighbours of a vertex that was just gathered and whose tetrahedra cost `cost`.
    pub(super) fn collapse(&mut self, vertex: Vertex, cost: f64, tries: usize) -> bool {
        let (mut limit, mut best) = (to_beat(cost).min(INVALID / 2.0), None);
        self.rank_targets(vertex);
        let mut previous = 0;
        for _ in 0..tries {
            let next = self.targets.iter().map(|&key| if key > previous { key } else { u64::MAX }).min();
            let Some(key) = next.filter(|&key| key != u64::MAX) else { break };
            let target = Vertex(key as u32);
            let sum = self.star.cost(&self.context.metric, &self.mesh.positions, self.mesh.at(target), target);
            if sum < limit && self.keeps_walls(vertex, target) && (cost < FLAT || !self.folds(vertex, target)) {
                (limit, best) = (sum, Some(target));
            }
            previous = key;
        }
        best.map(|target| self.merge(vertex, target)).is_some()
    }

    /// Lists the neighbours on the same segment or facet, as keys that sort by distance.
    fn rank_targets(&mut self, vertex: Vertex) {
        let (carrier, mesh, targets, seen) = (self.carrier(vertex), &self.mesh, &mut self.targets, &mut self.seen);
        seen.clear(mesh.positions.len());
        seen.insert(vertex);
        targets.resize(3 * self.star.bases.len() + 1, 0);
        let mut count = 0;
        // There is no branch on whether a neighbour is new, since no processor could guess it.
        let mut list = |other: Vertex| {
            targets[count] = u64::from(other.0);
            count += usize::from(seen.insert(other));
        };
        if carrier == Carrier::Space {
            self.star.bases.iter().for_each(|base| base[..2].iter().copied().for_each(&mut list));
        } else {
            for &opposite in &self.around {
                for face in opposite.tet().faces().filter(|&face| (face != opposite) & (mesh.facet_of(face).is_some()))
                {
                    mesh.tets.triangle(face).into_iter().for_each(&mut list);
                }
            }
        }
        targets.truncate(count);
        if matches!(carrier, Carrier::Segment(_)) {
            targets.retain(|&other| Carrier::segment_between([carrier, mesh.carriers[other as usize]]).is_some());
        }
        let position = mesh.at(vertex);
        for key in targets {
            *key |=
                (mesh.at(Vertex(*key as u32)).distance_squared(position).to_bits() | 1 << 32) & !u64::from(u32::MAX);
        }
    }

    /// Whether merging would make an edge or a face that the mesh has elsewhere.
    fn folds(&mut self, vertex: Vertex, target: Vertex) -> bool {
        let old: Vec<_> = self.around.iter().copied().map(Face::tet).collect();
        old.iter().any(|&tet| {
            let corners = self.mesh.tets.corners(tet);
            !corners.contains(&target)
                && self.repeats_a_part(corners.map(|corner| if corner == vertex { target } else { corner }), &old)
        })
    }

    /// The two faces of each tetrahedron on the edge become one, so they cannot both be walls.
    fn keeps_walls(&self, vertex: Vertex, target: Vertex) -> bool {
        self.around.iter().copied().map(Face::tet).all(|tet| {
            let corners = self.mesh.tets.corners(tet);
            !corners.contains(&target)
                || [vertex, target].iter().any(|&end| self.mesh.facet_of(tet.face(slot_of(corners, end))).is_none())
        })
    }

    /// ```text
    ///     v ----- t           t        Each tetrahedron on the edge is squeezed flat, and its two neighbours meet.
    ///      \  ×  /     →      |        The other tetrahedra at v take t in its place.
    ///       a = b           a = b
    /// ```
    pub(super) fn merge(&mut self, vertex: Vertex, target: Vertex) {
        self.created.clear();
        for index in 0..self.around.len() {
            let tet = self.around[index].tet();
            let corners = self.mesh.tets.corners(tet);
            if !corners.contains(&target) {
                self.created.push(tet);
                continue;
            }
            let faces = [vertex, target].map(|end| tet.face(slot_of(corners, end)));
            let [one, other] = faces.map(|face| self.mesh.tets.across(face));
            let (kept, partner) = (one.min(other), one.max(other));
            self.mesh.tets.link(kept, partner);
            self.set_walls(kept, self.mesh.facet_of(faces[0]).min(self.mesh.facet_of(faces[1])));
            corners.into_iter().for_each(|corner| self.mesh.tets.set_incident_tet(corner, kept.tet()));
            self.mesh.tets.remove(tet);
        }
        for index in 0..self.created.len() {
            self.mesh.tets.rename_corner(self.created[index], vertex, target);
            self.note_change(self.created[index]);
        }
        self.mesh.tets.set_incident_tet(vertex, Tet::NONE);
    }
}
