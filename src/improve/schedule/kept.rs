//! Gives a kept surface its own triangles back, by taking off the points that recovery has put on it.
//!
//! A point that is [lifted](lift) leaves thin tetrahedra on the surface, and its neighbour has to fit under those. One
//! after another along an edge, the room would shrink in a geometric series. So a turn takes only points that are no
//! neighbours, which halves their number, and sweeps make room for the next.

use super::rounds::Rounds;
use super::sweep::sweep_without_insertion;
use crate::api::{Error, Result};
use crate::complex::Carrier;
use crate::improve::editor::Editor;
use crate::improve::operations::{VertexStar, collapse_by_force, lift};
use crate::kernel::Vertex;
use crate::tets::Tet;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The first sweep after a turn only moves and collapses, and the second flips too.
const SWEEPS_PER_TURN: usize = 2;
/// Far more than halving takes, and few enough for the agenda to count their sweeps.
const MOST_TURNS: usize = 100;
/// After so many turns in a row that took no point off, more sweeps are not going to make room.
const MOST_IDLE_TURNS: usize = 3;

/// It is an error if a point has to stay.
pub(super) fn clear_kept_facets(rounds: &mut Rounds) -> Result<()> {
    if !rounds.context.facets.iter().any(|facet| facet.is_kept) {
        return Ok(());
    }
    rounds.on_whole(|editor| {
        editor.context.keeps_face_angles = false;
        clear(editor)
    })?
}

fn clear(editor: &mut Editor) -> Result<()> {
    let mut stars = stars_on_kept_facets(editor);
    let mut idle_turns = 0;
    for _ in 0..MOST_TURNS {
        if stars.is_empty() || idle_turns == MOST_IDLE_TURNS {
            break;
        }
        take_off_apart(editor, &stars);
        sweep_without_insertion(editor, SWEEPS_PER_TURN);
        let left = stars_on_kept_facets(editor);
        idle_turns = if left.len() < stars.len() { 0 } else { idle_turns + 1 };
        stars = left;
    }
    match stars.keys().next() {
        Some(&vertex) => {
            Err(Error::limit("no mesh in f64 was found that keeps the surface").at(editor.mesh.at(vertex)))
        }
        None => Ok(()),
    }
}

/// The Steiner points on kept facets, each with all its tetrahedra.
fn stars_on_kept_facets(editor: &Editor) -> BTreeMap<Vertex, Vec<Tet>> {
    let tets = &editor.mesh.tets;
    let kept = tets.iter().flat_map(Tet::faces).filter(|&face| editor.is_kept(editor.mesh.facet_of(face)));
    let mut is_steiner = vec![false; editor.mesh.positions.len()];
    for vertex in kept.flat_map(|face| tets.triangle(face)) {
        is_steiner[vertex] = !matches!(editor.carrier(vertex), Carrier::Input(_));
    }
    let mut stars: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for tet in tets.iter() {
        for corner in tets.corners(tet).into_iter().filter(|&corner| is_steiner[corner]) {
            stars.entry(corner).or_default().push(tet);
        }
    }
    stars
}

/// Takes off as many points as it can of which no two are neighbours. So the listed stars stay true.
fn take_off_apart(editor: &mut Editor, stars: &BTreeMap<Vertex, Vec<Tet>>) {
    let mut disturbed = FxHashSet::default();
    for (&vertex, star) in stars {
        if disturbed.contains(&vertex) || !editor.may_go_on() {
            continue;
        }
        let neighbours: Vec<_> = star.iter().flat_map(|&tet| editor.mesh.tets.corners(tet)).collect();
        let is_collapsed = VertexStar::gather(editor, vertex).is_some_and(|mut star| collapse_by_force(&mut star));
        if is_collapsed || lift(editor, vertex, star) {
            disturbed.extend(neighbours);
        }
    }
}
