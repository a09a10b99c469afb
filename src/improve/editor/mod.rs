//! A mesh under edit by one thread, and the books that are kept on it.
//!
//! The [`Editor`] makes no edit itself. It answers what operations ask (what does this cost? may this move?), and is
//! told what they did. All of its methods are in this file.
//!
//! # Invariants
//!
//! - A cached cost is that of the tetrahedron as it is. So an operation calls [`Editor::adopt`] for each tetrahedron
//!   that it makes, and [`Editor::note_change`] or [`Editor::set_cost`] for each whose shape it changes.
//! - A series of edits can be taken back. So an operation first calls [`Editor::announce_change`].
//! - A face is *constrained* if its label names a facet, or [`BLOCK_BORDER`]. Both of its sides have the same label.
//! - Every face without a neighbour is constrained, so it is always safe to step across one that is not.

mod agenda;
mod cancellation;
mod context;
mod journal;
mod scratch;

pub(super) use agenda::Attempt;
pub(super) use cancellation::Cancellation;
pub(super) use context::Context;

use super::objective::{FLAT, Objective};
use crate::complex::{Carrier, TetLabel, VolumeMesh};
use crate::kernel::{FacetId, RegionId, Vertex};
use crate::tets::{EDGES, Face, Tet};
use agenda::Agenda;
use cancellation::Countdown;
use glam::DVec3;
use journal::Journal;
use rayon::prelude::*;
use scratch::Scratch;

/// The label of a face whose other tetrahedron is in another block. To operations it is a facet that is never edited.
pub(super) const BLOCK_BORDER: FacetId = FacetId(u32::MAX - 1);

/// More tetrahedra than one insertion usually adds.
const TETS_FOR_A_POINT: usize = 32;

/// Whether a mesh of `tets` tetrahedra can take another point and stay under `max_tets`.
pub(super) fn has_room_for_a_point(tets: usize, max_tets: usize) -> bool {
    tets + TETS_FOR_A_POINT < max_tets
}

/// A mesh between rounds of edits, and the work that is left on it.
#[derive(Clone, Default)]
pub(super) struct Work {
    pub mesh: VolumeMesh,
    /// For each vertex, whether the tetrahedra at it still need a look.
    pub is_pending: Vec<bool>,
}

impl Work {
    /// Runs `edit` with an editor of the mesh, which adds no point beyond `max_tets` tetrahedra.
    pub fn edit<T>(&mut self, context: &Context, max_tets: usize, edit: impl FnOnce(&mut Editor) -> T) -> T {
        let mut editor = Editor::new(std::mem::take(self), context, max_tets);
        let result = edit(&mut editor);
        self.is_pending = editor.agenda.pending(&editor.is_shared);
        self.mesh = editor.mesh;
        result
    }
}

pub(super) struct Editor<'a> {
    pub mesh: VolumeMesh,
    pub context: Context<'a>,
    pub agenda: Agenda,
    pub scratch: Scratch,
    pub journal: Journal,
    /// The tetrahedra that the last flip or insertion made, or that the last collapse stretched.
    pub created: Vec<Tet>,
    /// For each tetrahedron its cost, or NaN until that is asked for.
    costs: Vec<f32>,
    /// For each vertex, whether another block has it too.
    is_shared: Vec<bool>,
    max_tets: usize,
    countdown: Countdown,
}

/// Costs.
impl Editor<'_> {
    #[inline(always)]
    pub fn cost(&mut self, tet: Tet) -> f64 {
        debug_assert!(self.mesh.tets.exists(tet));
        if self.costs[tet].is_nan() {
            self.costs[tet] = self.context.objective.cost(self.mesh.shape(tet)) as f32;
        }
        f64::from(self.costs[tet])
    }

    #[inline]
    pub fn total_cost(&mut self, tets: &[Tet]) -> f64 {
        tets.iter().map(|&tet| self.cost(tet)).sum()
    }

    /// The cost of a tetrahedron that is not there yet. It is invalid if it is not positive, or is oversize.
    #[inline(always)]
    pub fn cost_of_new(&self, corners: [Vertex; 4]) -> f64 {
        self.context.objective.cost_of_new(self.mesh.shape_of(corners))
    }

    /// Whether an edit would make a face angle under the target where there was none. No gain in cost allows that.
    /// Only removing a flat tetrahedron, or meeting the size bounds, comes first.
    pub fn spoils_faces(&self, old: &[Tet], mut new: impl Iterator<Item = [DVec3; 4]>) -> bool {
        let objective = &self.context.objective;
        let is_excuse = |shape| objective.has_narrow_face(shape) || objective.cost(shape) >= FLAT;
        self.context.keeps_face_angles
            && new.any(|shape| objective.has_narrow_face(shape))
            && !old.iter().any(|&tet| is_excuse(self.mesh.shape(tet)))
    }

    /// Fills the cache of costs, on all cores.
    pub fn find_all_costs(&mut self) {
        /// Fewer than this are not worth handing to another thread.
        const TETS_PER_TASK: usize = 2048;
        let Self { mesh, costs, context, .. } = self;
        costs.par_iter_mut().enumerate().with_min_len(TETS_PER_TASK).for_each(|(index, cost)| {
            let tet = Tet::new(index);
            if cost.is_nan() && mesh.tets.exists(tet) {
                *cost = context.objective.cost(mesh.shape(tet)) as f32;
            }
        });
    }
}

/// What the parts of the mesh lie on, and which of them are fixed.
impl Editor<'_> {
    #[inline]
    pub fn carrier(&self, vertex: Vertex) -> Carrier {
        self.mesh.carriers[vertex]
    }

    /// Whether another block has the vertex too.
    #[inline]
    pub fn is_shared(&self, vertex: Vertex) -> bool {
        self.is_shared[vertex]
    }

    /// Whether a vertex is in the mesh, and may move or go.
    #[inline]
    pub fn is_movable(&self, vertex: Vertex) -> bool {
        let carrier = self.carrier(vertex);
        let is_fixed =
            matches!(carrier, Carrier::Input(_)) || self.is_shared[vertex] || self.context.is_pinched(carrier);
        !is_fixed && self.mesh.tets.incident_tet(vertex).is_some()
    }

    /// The input segment that an edge would be part of, going by the carriers of its ends alone.
    pub fn segment_between(&self, ends: [Vertex; 2]) -> Option<[Vertex; 2]> {
        Carrier::segment_between(ends.map(|end| self.carrier(end)))
    }

    /// Whether an edge is part of one of [`Context::pinched_edges`].
    pub fn is_pinched_edge(&self, ends: [Vertex; 2]) -> bool {
        let pinched = self.context.pinched_edges;
        !pinched.is_empty() && self.segment_between(ends).is_some_and(|segment| pinched.contains(&segment))
    }

    /// Whether an edge is part of one of [`Context::line_edges`].
    #[inline]
    pub fn is_line_edge(&self, ends: [Vertex; 2]) -> bool {
        let lines = self.context.line_edges;
        !lines.is_empty() && self.segment_between(ends).is_some_and(|segment| lines.contains(&segment))
    }

    /// The edges of some tetrahedra that are parts of embedded lines, once for each tetrahedron that has them.
    #[inline]
    pub fn line_edges_of(&self, tets: &[Tet]) -> impl Iterator<Item = (Tet, [Vertex; 2])> {
        let tets = if self.context.line_edges.is_empty() { &[] } else { tets };
        let edges = tets.iter().flat_map(|&tet| {
            let corners = self.mesh.tets.corners(tet);
            EDGES.map(|[i, j, ..]| (tet, [corners[i], corners[j]]))
        });
        edges.filter(|&(_, ends)| self.is_line_edge(ends))
    }

    /// Whether a face is a subfacet, or on the border of the block.
    #[inline(always)]
    pub fn is_constrained(&self, face: Face) -> bool {
        self.mesh.facet_of(face).is_some()
    }

    /// Whether the faces with this label get no point: those of a kept facet.
    #[inline]
    pub fn is_kept(&self, label: FacetId) -> bool {
        self.context.facets.get(label.index()).is_some_and(|facet| facet.is_kept)
    }

    #[inline]
    pub fn region(&self, tet: Tet) -> RegionId {
        self.mesh.labels[tet].region
    }

    /// The corners of a face, counter-clockwise as its own tetrahedron sees them.
    #[inline]
    pub fn base(&self, face: Face) -> [DVec3; 3] {
        let [a, c, b] = self.mesh.tets.triangle(face);
        [self.mesh.at(a), self.mesh.at(b), self.mesh.at(c)]
    }
}

/// What operations report.
impl Editor<'_> {
    /// To be called before tetrahedra are removed, or a corner of theirs is moved or renamed.
    #[inline]
    pub fn announce_change(&mut self, tets: impl IntoIterator<Item = Tet>) {
        if self.journal.is_open() {
            tets.into_iter().for_each(|tet| self.journal.save(&self.mesh, tet));
        }
    }

    /// [`Self::announce_change`] for the tetrahedra of `scratch.link`.
    #[inline]
    pub fn announce_change_of_star(&mut self) {
        if self.journal.is_open() {
            self.scratch.link.iter().for_each(|face| self.journal.save(&self.mesh, face.tet()));
        }
    }

    pub fn add_vertex(&mut self, position: DVec3, carrier: Carrier) -> Vertex {
        let vertex = Vertex::new(self.mesh.positions.len());
        self.mesh.positions.push(position);
        self.mesh.carriers.push(carrier);
        self.is_shared.push(false);
        self.agenda.add_vertex();
        vertex
    }

    /// Gives a new tetrahedron its label, and puts it on the agenda.
    #[inline]
    pub fn adopt(&mut self, tet: Tet, label: TetLabel) {
        if tet.index() >= self.costs.len() {
            let slots = self.mesh.tets.slots();
            self.costs.resize(slots, f32::NAN);
            self.agenda.grow_to(slots);
            self.mesh.labels.resize(slots, label);
        }
        self.mesh.labels[tet] = label;
        if self.journal.is_open() {
            self.journal.touch(tet);
        }
        self.note_change(tet);
    }

    /// Forgets the cost of a tetrahedron, and puts it and its corners on the agenda.
    #[inline]
    pub fn note_change(&mut self, tet: Tet) {
        self.costs[tet] = f32::NAN;
        self.agenda.note_change(tet, self.mesh.tets.corners(tet));
    }

    /// Caches a cost that an operation has found anyway.
    #[inline]
    pub fn set_cost(&mut self, tet: Tet, cost: f32) {
        self.costs[tet] = cost;
    }

    /// Labels both sides of a face with a facet, or with none.
    pub fn set_facet_on_both_sides(&mut self, face: Face, facet: FacetId) {
        self.mesh.set_facet(face, facet);
        let other = self.mesh.tets.across(face);
        if other.is_some() {
            self.mesh.set_facet(other, facet);
        }
    }
}

/// Series of edits that may be taken back.
impl Editor<'_> {
    pub fn begin_series(&mut self) {
        self.journal.open(&self.mesh);
    }

    /// Keeps the series, or gives every tetrahedron and vertex of before it its handle, place and label again.
    pub fn end_series(&mut self, is_kept: bool) {
        self.journal.close();
        if is_kept {
            return;
        }
        for tet in self.journal.undo(&mut self.mesh) {
            self.costs[tet] = f32::NAN;
        }
        self.is_shared.truncate(self.mesh.positions.len());
        self.agenda.truncate_vertices(self.mesh.positions.len());
    }
}

/// What the schedule asks before it tries an edit.
impl Editor<'_> {
    /// Whether a tetrahedron exists and is due an attempt. It is not due that again until it changes.
    #[inline]
    pub fn take_attempt(&mut self, tet: Tet, attempt: Attempt) -> bool {
        self.agenda.take(tet, attempt) && self.mesh.tets.exists(tet)
    }

    /// False once the caller has cancelled. Every long loop asks before each edit that it tries.
    #[inline]
    pub fn may_go_on(&mut self) -> bool {
        self.countdown.tick(self.context.cancellation)
    }

    /// Whether the budget of tetrahedra allows another point.
    pub fn has_room(&self) -> bool {
        has_room_for_a_point(self.mesh.tets.len(), self.max_tets)
    }
}

impl<'a> Editor<'a> {
    /// Changes the objective, and forgets all costs.
    pub fn set_objective(&mut self, objective: Objective<'a>) {
        self.context.objective = objective;
        self.costs.fill(f32::NAN);
    }

    fn new(Work { mesh, is_pending }: Work, context: &Context<'a>, max_tets: usize) -> Self {
        debug_assert_eq!(is_pending.len(), mesh.positions.len());
        Self {
            context: *context,
            journal: Journal::default(),
            agenda: Agenda::new(&mesh.tets, &is_pending),
            scratch: Scratch::default(),
            created: Vec::new(),
            costs: vec![f32::NAN; mesh.tets.slots()],
            is_shared: find_shared_vertices(&mesh),
            max_tets,
            countdown: Countdown::default(),
            mesh,
        }
    }
}

/// For each vertex, whether it is on the border of the block.
fn find_shared_vertices(mesh: &VolumeMesh) -> Vec<bool> {
    let mut is_shared = vec![false; mesh.positions.len()];
    for tet in mesh.tets.iter().filter(|&tet| mesh.labels[tet].facets.contains(&BLOCK_BORDER)) {
        for face in tet.faces().filter(|&face| mesh.facet_of(face) == BLOCK_BORDER) {
            for vertex in mesh.tets.triangle(face) {
                is_shared[vertex] = true;
            }
        }
    }
    is_shared
}
