//! Splits the long edges that refinement has left among flat tetrahedra, before the sweeps.
//!
//! One such edge can spoil dozens of tetrahedra, which the last pass would have to take on one by one. A split may also
//! make new ones, so it is taken back unless it lessens how far the tetrahedra that it touches fall short, in sum. Each
//! edge is tried once, and only while it is several spacings long, so this ends.

use super::rounds::Rounds;
use super::scan::tets_under;
use super::settings::Settings;
use crate::api::Result;
use crate::complex::VolumeMesh;
use crate::improve::editor::Editor;
use crate::improve::objective::logarithm;
use crate::improve::operations::split_if_crowded;
use crate::kernel::geometry::squared_lengths;
use crate::kernel::{Vertex, ordered};
use crate::tets::measures::{least_sine_squared, sine_squared};
use crate::tets::{EDGES, Tet};
use glam::DVec3;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// A tetrahedron is flat if a dihedral angle is within this of 0° or 180°. The sweeps cure most that are better.
const FLAT_ANGLE: f64 = 8.0;
/// An edge is long from this many spacings. Features under the spacing are not to drive refinement.
const LONG_IN_SPACINGS: f64 = 4.0;
/// Beyond this, one thread would take seconds, and the borders of blocks are a small part of the mesh.
const MOST_TETS_IN_ONE_PIECE: usize = 1_000_000;

pub(super) fn split_crowded_edges(rounds: &mut Rounds, settings: &Settings) -> Result<()> {
    if rounds.tet_count() > MOST_TETS_IN_ONE_PIECE {
        return split_crowded_edges_in_blocks(rounds, settings);
    }
    rounds.on_whole(|editor| split_all(editor, least_length(settings)))
}

/// On all threads, though the borders of blocks keep some long edges from being split.
pub(super) fn split_crowded_edges_in_blocks(rounds: &mut Rounds, settings: &Settings) -> Result<()> {
    rounds.make_all_pending();
    rounds.on_blocks(|editor| split_all(editor, least_length(settings)))
}

fn least_length(Settings { spacings: [spacing, _], .. }: &Settings) -> f64 {
    LONG_IN_SPACINGS * spacing
}

fn split_all(editor: &mut Editor, least_length: f64) {
    let flat = sine_squared(FLAT_ANGLE);
    let is_flat = |mesh: &VolumeMesh, tet| mesh.tets.exists(tet) && least_sine_squared(mesh.shape(tet)) < flat;
    let mut queue = VecDeque::from(tets_under(&editor.mesh, flat));
    let mut tried = FxHashSet::default();
    while let Some(tet) = queue.pop_front() {
        if !editor.has_room() || !editor.may_go_on() {
            return;
        }
        if is_flat(&editor.mesh, tet)
            && let Some(ends) = longest_edge(&editor.mesh, tet, least_length)
            && tried.insert(ordered(ends))
            && split_if_it_helps(editor, tet, ends, flat)
        {
            queue.extend(&editor.created);
        }
    }
}

/// None if even that is under `least_length`.
fn longest_edge(mesh: &VolumeMesh, tet: Tet, least_length: f64) -> Option<[Vertex; 2]> {
    let edges = EDGES.into_iter().zip(squared_lengths(mesh.shape(tet)));
    let ([i, j, ..], length) = edges.max_by(|a, b| a.1.total_cmp(&b.1))?;
    (length > least_length * least_length).then(|| [i, j].map(|slot| mesh.tets.corners(tet)[slot]))
}

fn split_if_it_helps(editor: &mut Editor, tet: Tet, ends: [Vertex; 2], flat: f64) -> bool {
    // In orders of magnitude, so that many flat tetrahedra count for more than one that is flatter.
    let shortfall = |shape: [DVec3; 4]| logarithm((flat / least_sine_squared(shape)).max(1.0));
    editor.begin_series();
    let helps = split_if_crowded(editor, tet, ends) && {
        let old: f64 = editor.journal.old_shapes().map(shortfall).sum();
        let new: f64 = editor.journal.new_tets(&editor.mesh).map(|tet| shortfall(editor.mesh.shape(tet))).sum();
        new < old
    };
    editor.end_series(helps);
    helps
}
