//! Adds a point near a bad tetrahedron, if one of several candidates lowers the cost.

use super::cavity::{Growth, Site};
use super::cost::INVALID;
use super::editor::{Attempt, Editor, to_beat};
use crate::kernel::geometry::{normal, squared_lengths};
use crate::tets::{EDGES, FACES, Tet};
use glam::DVec3;

/// How far beside a sliver a point in space starts, relative to the sliver's width.
const OFFSET: f64 = 0.4;
/// A point must gain this much, or the next sweep would only take it back.
const LEAST_GAIN: f64 = 0.5;
/// A candidate that still costs this many times too much after a move is given up.
const HOPELESS: f64 = 3.0;

impl Editor<'_> {
    /// Tries points on the first `edges` edges of `tet`, and then beside it.
    pub(super) fn insert_near(&mut self, tet: Tet, edges: usize) -> bool {
        if !self.has_room() {
            return false;
        }
        let (corners, shape) = (self.mesh.tets.corners(tet), self.mesh.shape(tet));
        let (lengths, walls) = (squared_lengths(shape), self.mesh.labels[tet].facets);
        // A sliver under a nearly flat crease goes only if the crease is split.
        let is_crease = |edge: usize| walls[EDGES[edge][2]].is_some() && walls[EDGES[edge][3]].is_some();
        let mut order = [0, 1, 2, 3, 4, 5];
        order.sort_unstable_by_key(|&edge| std::cmp::Reverse((is_crease(edge), lengths[edge].to_bits(), edge)));
        for [i, j, ..] in order.into_iter().take(edges).map(|edge| EDGES[edge]) {
            let ends = [corners[i], corners[j]];
            let site = self.site_on_edge(ends, &self.mesh.tets.ring(tet, ends), shape[i].midpoint(shape[j]));
            if site.is_some_and(|site| self.insert_if_it_pays(site)) {
                return true;
            }
        }
        let widest = FACES
            .map(|face| normal(face.map(|corner| shape[corner])))
            .into_iter()
            .fold(DVec3::ZERO, |a, b| if b.length_squared() > a.length_squared() { b } else { a });
        let (centroid, offset) = (shape.iter().sum::<DVec3>() / 4.0, widest / widest.length().sqrt() * OFFSET);
        offset.is_finite()
            && [offset, -offset]
                .into_iter()
                .any(|offset| self.insert_if_it_pays(Site::in_space(centroid + offset, tet)))
    }

    /// Starts from the Delaunay cavity, then grows it and moves the point in turn, each for the other.
    fn insert_if_it_pays(&mut self, mut site: Site) -> bool {
        self.start_cavity(&site);
        let is_hidden = |editor: &Self, face| {
            let base = editor.base(face);
            site.facets.is_empty()
                && site.seeds.contains(&face.tet())
                && normal(base).dot(site.position - base[0]) <= 0.0
        };
        let is_grown = matches!(self.grow_delaunay(&site, 0.0, is_hidden), Growth::Complete);
        // If the point pays, these are replaced anyway.
        self.give_up(&self.large_cavity(), Attempt::Insertion);
        if !is_grown || !self.shrink(&site, 0.1) {
            return false;
        }
        let (mut cost, mut limit) = (f64::INFINITY, 0.0);
        for round in 0..3 {
            if self.grow_by_cost(&site) || round == 0 {
                self.trace_rim(&site);
                cost = self.load_rim(site.position);
                let tets = std::mem::take(&mut self.cavity.tets);
                limit = to_beat(self.total_cost(&tets)).min(INVALID / 2.0) - LEAST_GAIN;
                self.cavity.tets = tets;
            }
            if cost < limit || cost >= INVALID {
                break;
            }
            let Some(moved) = self.better_apex(site.carrier, site.position, cost) else { break };
            (site.position, cost) = moved;
            if cost > HOPELESS * limit {
                break;
            }
        }
        let pays = cost < limit && self.is_sound(&site);
        if pays {
            self.fill_cavity(&site);
        }
        pays
    }
}
