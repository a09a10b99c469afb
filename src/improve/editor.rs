//! A volume under edit, with the cost of each tetrahedron and a note of where things have changed.

use super::cavity::Cavity;
use super::cost::Metric;
use super::pulse::Pulse;
use super::star::Star;
use crate::complex::{Carrier, Facet, TetLabel, VolumeMesh};
use crate::kernel::geometry::parameter_on_line;
use crate::kernel::{FacetId, RegionId, Vertex};
use crate::tets::{EDGES, FACES, Face, Ring, Tet, Tets};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// The wall of a face whose other tetrahedron is in another block.
pub(super) const BORDER: FacetId = FacetId(u32::MAX - 1);

/// More tetrahedra than one insertion usually adds.
pub(super) const ROOM_FOR_A_POINT: usize = 32;

/// How many edits are tried between two calls of the progress hook.
const STEPS_PER_PULSE: u32 = 1024;

/// What no edit changes.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub metric: Metric<'a>,
    pub facets: &'a [Facet],
    pub input: &'a [DVec3],
    /// The input edges along which two parts of the solid touch. Each part sees only its own side, so neither may edit.
    pub pinched: &'a FxHashSet<[Vertex; 2]>,
    pub pinched_ends: &'a FxHashSet<Vertex>,
    pub pulse: &'a Pulse<'a>,
}

impl Context<'_> {
    /// The point of `carrier` that is nearest to `position`, up to rounding.
    #[inline]
    pub fn project(&self, carrier: Carrier, position: DVec3) -> DVec3 {
        match carrier {
            Carrier::Space => position,
            Carrier::Facet(facet) => self.facets[facet].project(position),
            Carrier::Segment(ends) => {
                let [a, b] = ends.map(|end| self.input[end]);
                a + (b - a) * parameter_on_line(position, a, b)
            }
            Carrier::Input(vertex) => self.input[vertex],
        }
    }
}

/// What an edge lies on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Seat {
    Space,
    Facet(FacetId),
    Segment([Vertex; 2]),
    /// On the border of the block, or pinched.
    Locked,
}

#[derive(Clone, Copy)]
pub(super) enum Attempt {
    Flip = 1,
    Insertion = 2,
    Split = 4,
    Resize = 8,
}

/// A set of vertices that is emptied at no cost.
#[derive(Default)]
pub(super) struct VertexSet {
    /// For each vertex, the last round in which it was in the set.
    rounds: Vec<u32>,
    round: u32,
}

impl VertexSet {
    /// Also makes room for this many vertices.
    #[inline]
    pub fn clear(&mut self, vertices: usize) {
        if self.round == u32::MAX {
            *self = Self::default();
        }
        self.round += 1;
        self.rounds.resize(vertices, 0);
    }

    /// Whether the vertex is new.
    #[inline(always)]
    pub fn insert(&mut self, vertex: Vertex) -> bool {
        std::mem::replace(&mut self.rounds[vertex], self.round) != self.round
    }
}

pub(super) struct Editor<'a> {
    pub mesh: VolumeMesh,
    pub context: &'a Context<'a>,
    /// NaN until it is asked for.
    costs: Vec<f32>,
    /// For each tetrahedron, a bit for each [`Attempt`] that has not been made since it changed.
    untried: Vec<u8>,
    /// The vertices that another block has too.
    pub is_shared: Vec<bool>,
    /// For each vertex, the last sweep in which a tetrahedron at it changed.
    pub changed: Vec<u8>,
    pub sweep: u8,
    /// No point is added beyond this many tetrahedra.
    pub max_tets: usize,
    /// The tetrahedra that the last edit made.
    pub created: Vec<Tet>,
    /// The faces opposite the vertex that was gathered last.
    pub around: Vec<Face>,
    /// For searches in the mesh.
    pub scratch: Vec<Tet>,
    pub star: Star,
    pub targets: Vec<u64>,
    pub seen: VertexSet,
    pub cavity: Cavity,
    /// Counts down to the next call of the progress hook, and stays at zero once that has said no.
    steps_left: u32,
}

/// Whether an edit pays. The margin covers rounding, so that no series of edits can go round in a circle.
#[inline]
pub(super) fn to_beat(old_cost: f64) -> f64 {
    old_cost * (1.0 - 1e-4) - 0.01
}

impl<'a> Editor<'a> {
    pub fn new(mesh: VolumeMesh, context: &'a Context<'a>, changed: Vec<u8>, max_tets: usize) -> Self {
        let (costs, mut is_shared) = (vec![f32::NAN; mesh.tets.slots()], vec![false; mesh.positions.len()]);
        for tet in mesh.tets.iter().filter(|&tet| mesh.labels[tet].facets.contains(&BORDER)) {
            let border =
                tet.faces().filter(|&face| mesh.facet_of(face) == BORDER).flat_map(|face| mesh.tets.triangle(face));
            border.for_each(|vertex| is_shared[vertex] = true);
        }
        let is_pending =
            |tet: Tet| mesh.tets.exists(tet) && mesh.tets.corners(tet).iter().any(|&corner| changed[corner] > 0);
        let untried = Tet::range(mesh.tets.slots()).map(|tet| if is_pending(tet) { u8::MAX } else { 0 }).collect();
        let (created, around, scratch, star, targets, seen, cavity) = Default::default();
        Self {
            mesh,
            context,
            costs,
            untried,
            is_shared,
            changed,
            sweep: 1,
            max_tets,
            created,
            around,
            scratch,
            star,
            targets,
            seen,
            cavity,
            steps_left: 0,
        }
    }

    #[inline(always)]
    pub fn cost(&mut self, tet: Tet) -> f64 {
        if self.costs[tet].is_nan() {
            self.costs[tet] = self.context.metric.cost(self.mesh.shape(tet)) as f32;
        }
        f64::from(self.costs[tet])
    }

    /// Finds every cost now, on all cores.
    pub fn cost_all(&mut self) {
        let (mesh, metric) = (&self.mesh, &self.context.metric);
        self.costs.par_iter_mut().enumerate().with_min_len(2048).for_each(|(tet, cost)| {
            if cost.is_nan() && mesh.tets.exists(Tet::new(tet)) {
                *cost = metric.cost(mesh.shape(Tet::new(tet))) as f32;
            }
        });
    }

    #[inline]
    pub fn total_cost(&mut self, tets: &[Tet]) -> f64 {
        tets.iter().map(|&tet| self.cost(tet)).sum()
    }

    #[inline(always)]
    pub fn cost_of_new(&self, corners: [Vertex; 4]) -> f64 {
        self.context.metric.cost_of_new(self.mesh.shape_of(corners))
    }

    #[inline]
    pub fn carrier(&self, vertex: Vertex) -> Carrier {
        self.mesh.carriers[vertex]
    }

    /// Whether a vertex is in the mesh and may move or go.
    #[inline]
    pub fn is_movable(&self, vertex: Vertex) -> bool {
        let is_fixed =
            matches!(self.carrier(vertex), Carrier::Input(_)) || self.is_shared[vertex] || self.is_pinched(vertex);
        !is_fixed && self.mesh.tets.incident_tet(vertex).is_some()
    }

    #[inline]
    pub fn is_pinched(&self, vertex: Vertex) -> bool {
        !self.context.pinched.is_empty()
            && match self.carrier(vertex) {
                Carrier::Input(number) => self.context.pinched_ends.contains(&number),
                Carrier::Segment(ends) => self.context.pinched.contains(&ends),
                _ => false,
            }
    }

    pub fn segment_between(&self, ends: [Vertex; 2]) -> Option<[Vertex; 2]> {
        Carrier::segment_between(ends.map(|end| self.carrier(end)))
    }

    pub fn is_pinched_edge(&self, ends: [Vertex; 2]) -> bool {
        !self.context.pinched.is_empty()
            && self.segment_between(ends).is_some_and(|whole| self.context.pinched.contains(&whole))
    }

    /// The places in a ring whose faces are walls.
    #[inline]
    pub fn walls_of(&self, ring: &Ring) -> SmallVec<[usize; 4]> {
        (usize::from(ring.is_closed())..ring.faces.len())
            .filter(|&index| self.mesh.facet_of(ring.faces[index]).is_some())
            .collect()
    }

    pub fn seat(&self, ends: [Vertex; 2], ring: &Ring) -> Seat {
        let mut walls = ring.faces[usize::from(ring.is_closed())..]
            .iter()
            .map(|&face| self.mesh.facet_of(face))
            .filter(|&wall| wall.is_some());
        let Some(first) = walls.next() else { return Seat::Space };
        let (count, is_mixed, is_cut) = walls.fold((1, false, first == BORDER), |(count, is_mixed, is_cut), wall| {
            (count + 1, is_mixed || wall != first, is_cut || wall == BORDER)
        });
        if is_cut || self.is_pinched_edge(ends) {
            Seat::Locked
        } else if count == 2 && !is_mixed {
            Seat::Facet(first)
        } else {
            self.segment_between(ends).map_or(Seat::Locked, Seat::Segment)
        }
    }

    /// Whether a new tetrahedron has an edge or a face that is in the mesh, but not among the `old` ones it replaces.
    /// That is impossible among valid tetrahedra, so only edits of flat or inverted ones need to ask.
    pub fn repeats_a_part(&mut self, corners: [Vertex; 4], old: &[Tet]) -> bool {
        let (tets, mut scratch) = (&mut self.mesh.tets, Vec::new());
        let is_old = |tets: &Tets, part: &[Vertex]| {
            old.iter().any(|&tet| part.iter().all(|vertex| tets.corners(tet).contains(vertex)))
        };
        let edges = EDGES.map(|[i, j, ..]| [corners[i], corners[j]]);
        let mut faces = FACES
            .into_iter()
            .flat_map(|[i, j, k]| [[i, j, k], [i, k, j]])
            .map(|face| face.map(|corner| corners[corner]));
        edges.into_iter().any(|edge| !is_old(tets, &edge) && tets.find_edge(edge, &mut scratch).is_some())
            || faces.any(|face| !is_old(tets, &face) && tets.find_face(face, &mut scratch).is_some())
    }

    /// False once the caller has cancelled. Every long loop asks before each edit that it tries.
    #[inline]
    pub fn goes_on(&mut self) -> bool {
        if self.steps_left == 0 && self.context.pulse.check().is_ok() {
            self.steps_left = STEPS_PER_PULSE;
        }
        self.steps_left.checked_sub(1).map(|left| self.steps_left = left).is_some()
    }

    pub fn has_room(&self) -> bool {
        self.mesh.tets.len() + ROOM_FOR_A_POINT < self.max_tets
    }

    pub fn add_vertex(&mut self, position: DVec3, carrier: Carrier) -> Vertex {
        self.mesh.positions.push(position);
        self.mesh.carriers.push(carrier);
        self.is_shared.push(false);
        self.changed.push(self.sweep);
        Vertex::new(self.mesh.positions.len() - 1)
    }

    /// Gives a new tetrahedron its label.
    #[inline]
    pub fn adopt(&mut self, tet: Tet, label: TetLabel) {
        if tet.index() >= self.costs.len() {
            self.costs.resize(self.mesh.tets.slots(), f32::NAN);
            self.untried.resize(self.mesh.tets.slots(), 0);
            self.mesh.labels.resize(self.mesh.tets.slots(), label);
        }
        self.mesh.labels[tet] = label;
        self.note_change(tet);
    }

    #[inline]
    pub fn note_change(&mut self, tet: Tet) {
        (self.costs[tet], self.untried[tet]) = (f32::NAN, u8::MAX);
        self.mesh.tets.corners(tet).into_iter().for_each(|corner| self.changed[corner] = self.sweep);
    }

    #[inline]
    pub fn set_cost(&mut self, tet: Tet, cost: f32) {
        self.costs[tet] = cost;
    }

    pub fn renew(&mut self, tet: Tet) {
        self.untried[tet] = u8::MAX;
    }

    /// Whether `attempt` is still to be made on a tetrahedron. From now on it is not.
    #[inline]
    pub fn is_due(&mut self, tet: Tet, attempt: Attempt) -> bool {
        let untried = &mut self.untried[tet];
        let is_due = *untried & attempt as u8 != 0;
        *untried &= !(attempt as u8);
        is_due && self.mesh.tets.exists(tet)
    }

    /// Spares `tets` an attempt that has failed after a search through all of them. Each would make the same search.
    pub fn give_up(&mut self, tets: &[Tet], attempt: Attempt) {
        tets.iter().for_each(|&tet| self.untried[tet] &= !(attempt as u8));
    }

    /// Puts both sides of a face in a facet.
    pub fn set_walls(&mut self, face: Face, facet: FacetId) {
        self.mesh.set_facet(face, facet);
        if self.mesh.tets.across(face).is_some() {
            self.mesh.set_facet(self.mesh.tets.across(face), facet);
        }
    }

    #[inline]
    pub fn region_of(&self, face: Face) -> RegionId {
        self.mesh.labels[face.tet()].region
    }
}
