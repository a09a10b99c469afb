//! Edge removal and multi-face removal (Shewchuk, "Two discrete optimization algorithms for the topological
//! improvement of tetrahedral meshes", 2002), with sums of costs where that has the worst quality.

use super::cost::{FLAT, INVALID};
use super::editor::{Editor, Seat, to_beat};
use crate::complex::TetLabel;
use crate::kernel::{FacetId, RegionId, Vertex, third_corner};
use crate::tets::{EDGES, Face, Tet, slot_of};
use smallvec::SmallVec;

/// The most vertices around an edge that is tried.
const WIDEST_RING: usize = 7;

/// Tetrahedra to be, with their regions.
type Plan = SmallVec<[([Vertex; 4], RegionId); 16]>;

impl Editor<'_> {
    /// Tries the flips that would remove `tet`, and does the first that pays.
    /// Nearly all of the gain is in rings of three or four, so the rest is only for a thorough look.
    pub(super) fn flip(&mut self, tet: Tet, is_thorough: bool) -> bool {
        let corners = self.mesh.tets.corners(tet);
        let most = if is_thorough { WIDEST_RING - 1 } else { 4 };
        let removes = |editor: &mut Self, [i, j, k, l]: [usize; 4]| {
            // An open ring has one vertex more than it has tetrahedra.
            let is_open = editor.mesh.facet_of(tet.face(k)).is_some() || editor.mesh.facet_of(tet.face(l)).is_some();
            !editor.mesh.tets.ring_exceeds(tet, [k, l], most - usize::from(is_open))
                && editor.remove_edge(tet, [corners[i], corners[j]])
        };
        EDGES.into_iter().any(|edge| removes(self, edge))
            || is_thorough && tet.faces().any(|face| self.remove_faces(face))
    }

    /// ```text
    ///       a                 a
    ///      /|\               / \        The ring of vertices around a b is a polygon. Each of its triangles makes
    ///     r-|-r     →       r===r       one tetrahedron with a and one with b. In a facet the ring is cut in
    ///      \|/               \ /        two, and the side that closes each half is the facet's new edge.
    ///       b                 b
    /// ```
    fn remove_edge(&mut self, tet: Tet, ends @ [a, b]: [Vertex; 2]) -> bool {
        let ring = self.mesh.tets.ring(tet, ends);
        let count = ring.tets.len();
        let seat = self.seat(ends, &ring);
        let walls = if matches!(seat, Seat::Facet(_)) { self.walls_of(&ring) } else { SmallVec::new() };
        let (spans, facet): (&[(usize, usize)], _) = match seat {
            Seat::Space => (&[(0, count - 1)], FacetId::NONE),
            Seat::Facet(facet) if ring.is_closed() => (&[(walls[0], walls[1]), (walls[1], walls[0] + count)], facet),
            Seat::Facet(facet) => (&[(0, count)], facet),
            _ => return false,
        };
        let (mut budget, mut plan) = (to_beat(self.total_cost(&ring.tets)).min(INVALID), Plan::new());
        for &(from, to) in spans {
            let mut polygon = [Vertex::NONE; WIDEST_RING];
            (from..=to).for_each(|index| {
                polygon[index - from] = ring.vertices[if index > count { index - count } else { index }]
            });
            let region = self.mesh.labels[ring.tets[from % count]].region;
            match self.triangulate(ends, &polygon[..=to - from], budget, region, &mut plan) {
                Some(cost) => budget -= cost,
                None => return false,
            }
        }
        if facet.is_none() {
            return self.carry_out(&ring.tets, &plan, &[]);
        }
        let [c, d] = [0, 1].map(|wall| ring.vertices[walls[wall]]);
        // Where the facet is not quite flat, the other diagonal can be there already without a tetrahedron between.
        let is_peeled = spans.iter().any(|&(from, to)| to == from + 1);
        if !is_peeled && self.mesh.tets.find_edge([c, d], &mut self.scratch).is_some() {
            return false;
        }
        self.carry_out(&ring.tets, &plan, &[([a, c, d], facet), ([b, c, d], facet)])
    }

    /// Finds the cheapest triangulation of a ring by dynamic programming, if it costs less than `budget`.
    fn triangulate(
        &self,
        [a, b]: [Vertex; 2],
        polygon: &[Vertex],
        budget: f64,
        region: RegionId,
        plan: &mut Plan,
    ) -> Option<f64> {
        let pair = |i: usize, k: usize, j: usize| {
            [[polygon[i], polygon[k], polygon[j], b], [polygon[k], polygon[i], polygon[j], a]]
        };
        let last = polygon.len() - 1;
        let (mut best, mut choice) = ([[0.0; WIDEST_RING]; WIDEST_RING], [[0_u8; WIDEST_RING]; WIDEST_RING]);
        for width in 2..=last {
            let mut is_possible = false;
            for (i, j) in (0..=last - width).map(|i| (i, i + width)) {
                best[i][j] = budget;
                for k in i + 1..j {
                    let mut cost = best[i][k] + best[k][j];
                    for corners in pair(i, k, j) {
                        if cost < best[i][j] {
                            cost += self.cost_of_new(corners);
                        }
                    }
                    if cost < best[i][j] {
                        (best[i][j], choice[i][j], is_possible) = (cost, k as u8, true);
                    }
                }
            }
            if width == 2 && !is_possible {
                return None;
            }
        }
        let cost = Some(best[0][last]).filter(|&cost| cost < budget)?;
        let mut stack: SmallVec<[_; 8]> = smallvec::smallvec![(0, last)];
        while let Some((i, j)) = stack.pop() {
            if j > i + 1 {
                let k = usize::from(choice[i][j]);
                plan.extend(pair(i, k, j).map(|corners| (corners, region)));
                stack.extend([(i, k), (k, j)]);
            }
        }
        Some(cost)
    }

    /// The reverse of edge removal: joins the apexes of a face, and removes it and others that lie between them.
    fn remove_faces(&mut self, face: Face) -> bool {
        if self.mesh.facet_of(face).is_some() {
            return false;
        }
        let other = self.mesh.tets.across(face);
        let mut old: SmallVec<[Tet; 16]> = smallvec::smallvec![face.tet(), other.tet()];
        let (mut budget, mut plan) = (to_beat(self.total_cost(&old)), Plan::new());
        let [p, q, r] = self.mesh.tets.triangle(face);
        for edge in [[p, q], [q, r], [r, p]] {
            budget -= self.extend_removal([face, other], edge, 2, &mut old, &mut plan);
            if budget < -4.0 {
                return false;
            }
        }
        let is_distinct = (1..old.len()).all(|i| !old[..i].contains(&old[i]));
        budget > 0.0
            && is_distinct
            && plan.iter().all(|&(corners, _)| self.cost_of_new(corners) < INVALID)
            && self.carry_out(&old, &plan, &[])
    }

    /// Plans what is beyond one edge of a face that goes: a new tetrahedron, or the next face and what is beyond that.
    /// Returns the change in cost.
    fn extend_removal(
        &mut self,
        sides: [Face; 2],
        [u, w]: [Vertex; 2],
        depth: u32,
        old: &mut SmallVec<[Tet; 16]>,
        plan: &mut Plan,
    ) -> f64 {
        let tets = &self.mesh.tets;
        let [a, b] = sides.map(|side| tets.apex(side));
        let (corners, region) = ([a, b, u, w], self.region_of(sides[0]));
        let stop = self.cost_of_new(corners);
        let behind = third_corner(tets.triangle(sides[0]), [u, w]);
        let exits = sides.map(|side| side.tet().face(slot_of(tets.corners(side.tet()), behind)));
        if depth > 0 && exits.iter().all(|&exit| self.mesh.facet_of(exit).is_none()) {
            let entries = exits.map(|exit| tets.across(exit));
            let next = [(entries[0], a), (entries[1], b)]
                .map(|(entry, apex)| entry.tet().face(slot_of(tets.corners(entry.tet()), apex)));
            if tets.across(next[0]) == next[1] && self.mesh.facet_of(next[0]).is_none() {
                let (ahead, marks) = (tets.apex(entries[0]), (old.len(), plan.len()));
                old.extend(next.map(Face::tet));
                let mut go_on = -self.total_cost(&next.map(Face::tet));
                for edge in [[u, ahead], [ahead, w]] {
                    if go_on < stop.min(INVALID / 2.0) {
                        go_on += self.extend_removal(next, edge, depth - 1, old, plan);
                    }
                }
                if go_on < stop.min(INVALID / 2.0) {
                    return go_on;
                }
                old.truncate(marks.0);
                plan.truncate(marks.1);
            }
        }
        plan.push((corners, region));
        stop
    }

    /// Replaces `old` by `plan`. Outer faces keep their walls, and `new_walls` lie in the facets given.
    fn carry_out(&mut self, old: &[Tet], plan: &Plan, new_walls: &[([Vertex; 3], FacetId)]) -> bool {
        if self.total_cost(old) >= FLAT && plan.iter().any(|&(corners, _)| self.repeats_a_part(corners, old)) {
            return false;
        }
        let tets = &self.mesh.tets;
        // A flat tetrahedron that is peeled off leaves its inner faces to its neighbours.
        let is_bared = |face: &Face| {
            new_walls.iter().any(|(wall, _)| wall.iter().all(|corner| tets.triangle(*face).contains(corner)))
        };
        let bared: SmallVec<[Face; 2]> = old.iter().copied().flat_map(Tet::faces).filter(is_bared).collect();
        if bared.iter().any(|&face| self.mesh.facet_of(face).is_some()) {
            return false;
        }
        let bared: SmallVec<[Face; 2]> = bared.into_iter().map(|face| tets.across(face)).collect();
        let new: SmallVec<[[Vertex; 4]; 16]> = plan.iter().map(|&(corners, _)| corners).collect();
        let (mut kept, labels): (SmallVec<[(Face, FacetId); 16]>, _) = (SmallVec::new(), &self.mesh.labels);
        let mut created = std::mem::take(&mut self.created);
        self.mesh.tets.replace(old, &new, &mut created, |face, former| {
            kept.push((face, labels[former.tet()].facets[former.slot()]))
        });
        for (&tet, &(_, region)) in created.iter().zip(plan) {
            self.adopt(tet, TetLabel { facets: [FacetId::NONE; 4], region });
        }
        kept.into_iter().for_each(|(face, wall)| self.mesh.set_facet(face, wall));
        for &face in &bared {
            self.note_change(face.tet());
            self.mesh
                .tets
                .triangle(face)
                .into_iter()
                .for_each(|vertex| self.mesh.tets.set_incident_tet(vertex, face.tet()));
        }
        for &(wall, facet) in new_walls {
            let mut faces = bared.iter().copied().chain(created.iter().copied().flat_map(Tet::faces));
            if let Some(face) =
                faces.find(|&face| wall.iter().all(|corner| self.mesh.tets.triangle(face).contains(corner)))
            {
                self.set_walls(face, facet);
            }
        }
        self.created = created;
        true
    }
}
