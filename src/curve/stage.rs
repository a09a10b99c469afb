//! The stage as a whole: snap, mend, and check the distance.

use super::health::{FAIR, GOOD, LEAST, health};
use super::mesh::{CurvedMesh, sorted};
use super::pieces::flat_pieces;
use super::relax::relax;
use super::snap::{edges_off_input, snap};
use super::split::{split_best_edge, split_longest_edge};
use super::straighten::{give_up_one_node, put_back};
use crate::api::{Mesh, Options, Result, Stage};
use crate::kernel::RegionId;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::sizing::Sizing;
use crate::surface::Original;
use glam::DVec3;
use rayon::prelude::*;
use std::ops::ControlFlow;

/// How often the weak elements get a turn to move their nodes, and how often the weakest of what is left are split.
const RELAXATIONS: usize = 4;
const SPLITTINGS: usize = 4;
/// A split adds at most about so many tetrahedra.
const TETS_PER_SPLIT: usize = 32;
/// The share of the tolerance that the bound may lose by looking at flat pieces.
const FLATNESS_SHARE: f64 = 0.085;
/// How many turns come between two reports of progress.
const PROGRESS_INTERVAL: usize = 256;

/// Lengths are in the mesher's units.
pub(crate) struct Settings<'a> {
    pub original: &'a Original<'a>,
    pub sizing: &'a Sizing<'a>,
    pub max_tets: usize,
}

pub(crate) struct Curved {
    pub mesh: Mesh,
    pub sides: Vec<[RegionId; 2]>,
    /// A bound on how far the curved surface is from the input's triangles. None if it is the straight one.
    pub distance: Option<f64>,
    pub split_edges: usize,
    /// The middles of the edges that are left straight, though they are off the input.
    pub straight_edges: Vec<DVec3>,
}

/// `sides` has the regions behind and in front of each triangle of the mesh.
pub(crate) fn curve(mesh: Mesh, sides: Vec<[RegionId; 2]>, settings: &Settings, options: &Options) -> Result<Curved> {
    let vertex_count = mesh.vertices.len();
    options.checkpoint(Stage::Curve, mesh.tetrahedra.len())?;
    let mut work = Work { mesh: CurvedMesh::new(mesh, sides), settings, options, turns: 0 };
    snap(&mut work.mesh, settings.original);
    work.meet_size_bounds()?;
    work.move_nodes()?;
    for _ in 0..SPLITTINGS {
        if !work.split_edges()? {
            break;
        }
        work.move_nodes()?;
    }
    let distance = work.give_up_where_needed()?;

    let Work { mesh, .. } = work;
    let straight_edges = edges_off_input(&mesh, settings.original).into_iter().map(|edge| mesh.middle(edge)).collect();
    let split_edges = mesh.nodes.len() - vertex_count;
    let (mesh, sides) = mesh.finish();
    Ok(Curved { mesh, sides, distance, split_edges, straight_edges })
}

struct Work<'a> {
    mesh: CurvedMesh,
    settings: &'a Settings<'a>,
    options: &'a Options,
    turns: usize,
}

impl Work<'_> {
    fn take_turn(&mut self) -> Result<()> {
        self.turns += 1;
        match self.turns % PROGRESS_INTERVAL {
            0 => self.options.checkpoint(Stage::Curve, self.mesh.cells.tetrahedra.len()),
            _ => Ok(()),
        }
    }

    fn health(&self, tet: u32) -> f64 {
        health(&self.mesh, tet, self.settings.sizing)
    }

    fn weaker_than(&self, least: f64) -> Vec<u32> {
        (0..self.mesh.cells.tetrahedra.len() as u32).into_par_iter().filter(|&tet| self.health(tet) < least).collect()
    }

    fn has_room(&self) -> bool {
        self.mesh.cells.tetrahedra.len() + TETS_PER_SPLIT <= self.settings.max_tets
    }

    /// A vertex that has moved outward has stretched its edges. What this leaves over its bound is put back later.
    fn meet_size_bounds(&mut self) -> Result<()> {
        let Settings { original, sizing, .. } = *self.settings;
        let mut waiting = if sizing.is_bounded() { self.weaker_than(LEAST) } else { Vec::new() };
        for _ in 0..SPLITTINGS {
            for tet in std::mem::take(&mut waiting) {
                self.take_turn()?;
                if sizing.excess(self.mesh.element(self.mesh.corners(tet)).corners) > 1.0 && self.has_room() {
                    waiting.extend(split_longest_edge(&mut self.mesh, tet, original, sizing));
                }
            }
        }
        Ok(())
    }

    fn move_nodes(&mut self) -> Result<()> {
        let Settings { original, sizing, .. } = *self.settings;
        let mut waiting = self.weaker_than(GOOD);
        for _ in 0..RELAXATIONS {
            let mut changed = Vec::new();
            for tet in waiting {
                self.take_turn()?;
                if relax(&mut self.mesh, tet, original, sizing) {
                    changed.extend(self.mesh.corners(tet));
                }
            }
            waiting = sorted(sorted(changed).into_iter().flat_map(|vertex| self.mesh.node(vertex).tets.clone()));
        }
        Ok(())
    }

    /// Returns whether any was split.
    fn split_edges(&mut self) -> Result<bool> {
        let Settings { original, sizing, .. } = *self.settings;
        let mut has_split = false;
        for tet in self.weaker_than(FAIR) {
            self.take_turn()?;
            if self.health(tet) < FAIR && self.has_room() {
                has_split |= split_best_edge(&mut self.mesh, tet, original, sizing);
            }
        }
        Ok(has_split)
    }

    /// Leaves no element under the least health.
    fn give_up_on_invalid(&mut self) -> Result<()> {
        let Settings { original, sizing, .. } = *self.settings;
        let mut waiting = self.weaker_than(LEAST);
        while let Some(tet) = waiting.pop() {
            self.take_turn()?;
            // No move takes another element under the least health.
            if self.health(tet) < LEAST && !(relax(&mut self.mesh, tet, original, sizing) && self.health(tet) >= LEAST)
            {
                waiting.extend(give_up_one_node(&mut self.mesh, tet, sizing));
            }
        }
        Ok(())
    }

    /// Goes back to the straight surface around the places that fail the check, ever wider, until none does.
    fn give_up_where_needed(&mut self) -> Result<Option<f64>> {
        let original = self.settings.original;
        loop {
            self.give_up_on_invalid()?;
            let (pieces, flatness) = flat_pieces(&self.mesh, FLATNESS_SHARE * original.tolerance);
            let places = match original.distance_to(pieces, (original.tolerance - flatness).max(0.0))? {
                Ok(distance) => return Ok(Some(distance + flatness)),
                Err(places) => places,
            };
            self.options.checkpoint(Stage::Curve, self.mesh.cells.tetrahedra.len())?;
            let mut radius = 0.0;
            while !self.put_back_near(&places, radius) {
                // Coordinates are at most 1.
                if radius > 2.0 {
                    return Ok(None);
                }
                radius = 2.0 * radius + original.tolerance;
            }
        }
    }

    /// Puts back the triangles whose curved shape may be within `radius` of a place. Returns whether any changed.
    fn put_back_near(&mut self, places: &[DVec3], radius: f64) -> bool {
        let mesh = &self.mesh;
        let tree = BoxTree::new(places.iter().map(|&place| Bounds::of([place]).grown(radius)));
        let is_near = |corners: &&[u32; 3]| {
            let own = Bounds::of(corners.map(|corner| mesh.at(corner))).grown(self.settings.original.tolerance);
            tree.search(|bounds| bounds.overlaps(&own), |_| ControlFlow::Break(())).is_some()
        };
        let vertices = sorted(mesh.cells.boundary.iter().filter(is_near).flatten().copied());
        vertices.into_iter().fold(false, |has_changed, vertex| put_back(&mut self.mesh, vertex) | has_changed)
    }
}
