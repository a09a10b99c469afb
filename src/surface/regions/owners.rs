//! Gives each cell to one of the bodies that cover it.
//!
//! A body *covers* a cell if its winding number there is not zero, or in 3MF if that is positive. Where several do,
//! the overlap rule picks one.
//!
//! ```text
//!   ┌───────────┐                ┌───────────┐
//!   │ A     ┌───┼───┐            │ A     ┌───┴───┐
//!   │       │A B│ B │     →      │       │   B   │        B is the smaller.
//!   │       └───┼───┘            │       └───┬───┘
//!   └───────────┘                └───────────┘
//! ```
//!
//! Names do not change what an inner shell that faces inward means: a body that is inside out, and lies wholly within
//! others, is a *void* in them.

use super::bodies::{Bodies, Body, Joint};
use super::cells::{Cell, Cells};
use super::slivers::{Measure, heirs, measures};
use super::winding::winding_numbers;
use crate::api::Result;
use crate::kernel::{Vertex, ordered};
use crate::surface::soup::{Cover, Groups, Soup};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// What gluing leaves of a body is dust only if it has less than this share of all that the body owns.
const GLUE_DUST_SHARE: f64 = 0.01;

/// Two bodies that overlap.
#[derive(Clone, Copy)]
pub(crate) struct Sharing {
    /// The one that outranks the other.
    pub winner: Body,
    pub loser: Body,
    pub volume: f64,
}

/// Its tables are indexed by [`Cell`].
pub(super) struct Ownership {
    pub winding: Vec<Cover<Body>>,
    /// The cell that each counts as, which is itself unless it is a sliver.
    pub heirs: Vec<Cell>,
    /// Before slivers go to their heirs.
    owners: Vec<Body>,
    /// They are zero where nothing depends on them: for a single body that keeps every cell.
    pub measures: Vec<Measure>,
    /// Without inclusions that keep their space, and without what only gluing has made overlap.
    pub sharings: Vec<Sharing>,
}

impl Ownership {
    pub fn new(soup: &Soup, cells: &Cells, bodies: &Bodies, thinnest: f64) -> Result<Self> {
        let mut winding = winding_numbers(soup, cells, bodies)?;
        for cover in &mut winding {
            *cover = cover.iter().filter(|&(body, number)| bodies.covers(body, number)).collect();
        }
        let needs_measures = thinnest > 0.0 || !bodies.is_single();
        let measures = if needs_measures { measures(soup, cells) } else { vec![Measure::default(); winding.len()] };
        let mut is_sliver: Vec<_> =
            measures.iter().map(|cell| thinnest > 0.0 && cell.is_thinner_than(thinnest)).collect();

        let kept = Cell::enumerate(&winding).filter(|&(cell, _)| !is_sliver[cell]);
        let is_void = voids(bodies, kept.map(|(_, cover)| cover));
        let claims: Vec<_> = winding.iter().map(|cover| claimants(bodies, &is_void, cover)).collect();
        let ranking = Ranking::new(bodies, shared_volumes(&claims, &measures, &is_sliver));
        let best = |claimants: &Claimants| claimants.iter().copied().reduce(|a, b| ranking.winner(a, b));
        let owners: Vec<_> = claims.iter().map(|claimants| best(claimants).unwrap_or(Body::NONE)).collect();

        let mut owned = vec![0.0; bodies.count()];
        for (&owner, measure) in owners.iter().zip(&measures).filter(|(owner, _)| owner.is_some()) {
            owned[owner] += measure.volume;
        }
        for (cell, width) in between_glued_bodies(soup, cells, bodies) {
            let is_dust = match claims[cell][..] {
                [] => true,
                [body] => measures[cell].volume < GLUE_DUST_SHARE * owned[body],
                _ => false,
            };
            is_sliver[cell] |= is_dust && measures[cell].is_thinner_than(width);
        }
        let heirs = heirs(soup, cells, &is_sliver, |cell| owners[cell].is_some());
        Ok(Self { winding, heirs, owners, measures, sharings: ranking.sharings(soup) })
    }

    /// Gives these cells to their neighbours too.
    pub fn give_away(&mut self, soup: &Soup, cells: &Cells, is_dust: impl Fn(Cell) -> bool) {
        let is_sliver: Vec<_> =
            Cell::enumerate(&self.heirs).map(|(cell, &heir)| heir != cell || is_dust(cell)).collect();
        self.heirs = heirs(soup, cells, &is_sliver, |cell| self.owners[cell].is_some());
    }

    /// [`Body::NONE`] if the cell is empty.
    pub fn owner(&self, cell: Cell) -> Body {
        self.owners[self.heirs[cell]]
    }
}

/// For each body, whether it is a void: inside out wherever it is, and within one that is not.
fn voids<'a>(bodies: &Bodies, covers: impl Iterator<Item = &'a Cover<Body>>) -> Vec<bool> {
    let mut is_void = vec![None; bodies.count()];
    for cover in covers {
        let has_host = cover.iter().any(|(_, number)| number > 0);
        for (body, number) in cover.iter() {
            *is_void[body].get_or_insert(true) &= number < 0 && has_host;
        }
    }
    is_void.into_iter().map(Option::unwrap_or_default).collect()
}

type Claimants = SmallVec<[Body; 2]>;

/// The bodies that may own a cell, largest first. Each void takes out the largest, which leaves what lies in the void.
fn claimants(bodies: &Bodies, is_void: &[bool], cover: &Cover<Body>) -> Claimants {
    let mut solids: Claimants = cover.iter().map(|(body, _)| body).filter(|&body| !is_void[body]).collect();
    let void_count = cover.iter().len() - solids.len();
    solids.sort_by(|&a, &b| bodies.volumes[b].total_cmp(&bodies.volumes[a]));
    solids.into_iter().skip(void_count).collect()
}

/// The volume that each two bodies claim together. The lesser body is first.
type SharedVolumes = BTreeMap<[Body; 2], f64>;

fn shared_volumes(claims: &[Claimants], measures: &[Measure], is_sliver: &[bool]) -> SharedVolumes {
    let mut volumes = SharedVolumes::new();
    for (cell, claimants) in Cell::enumerate(claims).filter(|&(cell, _)| !is_sliver[cell]) {
        for (index, &a) in claimants.iter().enumerate() {
            for &b in &claimants[..index] {
                *volumes.entry(ordered([a, b])).or_default() += measures[cell].volume;
            }
        }
    }
    volumes
}

/// Decides between two bodies that claim a cell.
struct Ranking<'a> {
    bodies: &'a Bodies,
    shared_volumes: SharedVolumes,
    /// The fixed body of each pair that overlaps only by its glue.
    fixed: FxHashMap<[Body; 2], Body>,
}

impl<'a> Ranking<'a> {
    fn new(bodies: &'a Bodies, shared_volumes: SharedVolumes) -> Self {
        let is_only_glue = |&(&pair, joint): &(&[Body; 2], &Joint)| {
            shared_volumes.get(&ordered(pair)).is_none_or(|&volume| volume <= joint.most_volume)
        };
        let fixed = bodies.joints.iter().filter(is_only_glue).map(|(&pair, _)| (ordered(pair), pair[0])).collect();
        Self { bodies, shared_volumes, fixed }
    }

    fn winner(&self, a: Body, b: Body) -> Body {
        let by_rule = if self.bodies.outranks(a, b) { a } else { b };
        self.fixed.get(&ordered([a, b])).copied().unwrap_or(by_rule)
    }

    fn sharings(&self, soup: &Soup) -> Vec<Sharing> {
        if self.shared_volumes.is_empty() {
            return Vec::new();
        }
        let meeting = meeting_bodies(soup, self.bodies);
        let overlaps = self.shared_volumes.iter().filter(|(pair, _)| !self.fixed.contains_key(*pair));
        let sharings = overlaps.map(|(&[a, b], &volume)| {
            let winner = self.winner(a, b);
            Sharing { winner, loser: if winner == a { b } else { a }, volume }
        });
        // Of two bodies that overlap though their surfaces do not meet, one is within the other.
        let is_inclusion = |&Sharing { winner, loser, .. }: &Sharing| {
            !meeting.contains(&ordered([winner, loser])) && self.bodies.is_smaller(winner, loser)
        };
        sharings.filter(|sharing| !is_inclusion(sharing)).collect()
    }
}

/// The pairs of bodies whose surfaces have a vertex in common.
fn meeting_bodies(soup: &Soup, bodies: &Bodies) -> FxHashSet<[Body; 2]> {
    let mut visits = Vec::new();
    for face in &soup.faces {
        for (tag, _) in soup.shares.get(face.shares) {
            visits.extend(face.corners.map(|corner| (corner, bodies.of(tag))));
        }
    }
    visits.sort_unstable();
    visits.dedup();
    let bodies_at = Groups::new(soup.vertices.len(), visits.into_iter());
    let pairs_at = |vertex| {
        let here: &[Body] = bodies_at.of(vertex);
        (0..here.len()).flat_map(move |index| here[..index].iter().map(move |&lesser| [lesser, here[index]]))
    };
    Vertex::range(soup.vertices.len()).flat_map(pairs_at).collect()
}

/// The cells that both bodies of a joint border on, each with the width of that joint.
fn between_glued_bodies(soup: &Soup, cells: &Cells, bodies: &Bodies) -> Vec<(Cell, f64)> {
    if bodies.joints.is_empty() {
        return Vec::new();
    }
    let mut borders = FxHashSet::default();
    for face in soup.face_handles() {
        for (tag, _) in soup.shares.get(soup.faces[face].shares) {
            borders.extend(cells.beside(face).map(|cell| (cell, bodies.of(tag))));
        }
    }
    let mut between = Vec::new();
    for &(cell, fixed) in &borders {
        let joints = bodies.joints.range([fixed, Body(0)]..[fixed, Body::NONE]);
        let bordering = joints.filter(|&(&[_, pushed], _)| borders.contains(&(cell, pushed)));
        between.extend(bordering.map(|(_, joint)| (cell, joint.width)));
    }
    between
}
