//! The state of Delaunay refinement, and the one way in which it changes: by committing a vertex.
//!
//! A vertex is first *proposed*: it gets a point and a cavity, and [`Refiner::encroached`] gets what it encroaches on.
//! Then it is either committed or taken back. Between two vertices, this holds:
//!
//! - The tetrahedralization is Delaunay, and has every corner of an active triangle.
//! - Each active subsegment or subfacet that is missing or encroached, and each bad tetrahedron, is in the queues or
//!   among the slivers, unless it was looked at and not split.

use super::inactive::InactiveSurface;
use super::queues::{Job, Queues};
use super::settings::Settings;
use super::sides::Sides;
use crate::api::Result;
use crate::complex::{Carrier, Complex, Place, State};
use crate::kernel::{Triangle, Vertex};
use crate::surface::Locator;
use crate::tets::Tet;
use glam::DVec3;

pub(super) struct Refiner<'a> {
    pub complex: &'a mut Complex,
    pub settings: &'a Settings<'a>,
    pub sides: Sides<'a>,
    pub inactive: InactiveSurface,
    pub queues: Queues,
    /// The subsegments and subfacets that the proposed vertex encroaches on.
    pub encroached: Vec<Job>,
    /// Subfacets that stay encroached, because the tolerance forbids the split.
    pub given_up: Vec<Job>,
    /// Slivers wait here until all else is done, since most of them go by themselves.
    pub slivers: Vec<Tet>,
    /// How many rounds of [`slivers`](super::slivers) have begun.
    pub sliver_rounds: usize,
    /// A corner of a sliver that the budget had no room for.
    pub unsplit_sliver: Option<DVec3>,
    /// For each vertex in space, whether it is inside the solid. The entries of other vertices mean nothing.
    is_inside: Vec<bool>,
}

impl<'a> Refiner<'a> {
    /// Tetrahedralizes the active part of a new complex, and queues everything.
    pub fn new(complex: &'a mut Complex, locator: &'a Locator<'a>, settings: &'a Settings<'a>) -> Result<Self> {
        complex.insert_corners(|triangle| triangle.state == State::Active)?;

        let surface = &complex.surface;
        let mut queues = Queues::new(complex.diagonal);
        for (ends, _) in surface.edges().filter(|&(ends, _)| surface.is_active_border(ends)) {
            queues.push(Job::Subsegment(ends));
        }
        for triangle in surface.triangles().filter(|triangle| triangle.state == State::Active) {
            queues.push(Job::Subfacet(triangle.corners));
        }
        queues.push_tets(complex.delaunay.tets.iter());

        let (inactive, sides) = (InactiveSurface::new(surface), Sides::new(surface, locator));
        // The only vertices in space so far are the corners of the enclosure.
        let is_inside = vec![false; surface.points.len()];
        Ok(Self {
            complex,
            settings,
            sides,
            inactive,
            queues,
            encroached: Vec::new(),
            given_up: Vec::new(),
            slivers: Vec::new(),
            sliver_rounds: 0,
            unsplit_sliver: None,
            is_inside,
        })
    }

    /// The active subfacet with these corners, unless a split or a flip has replaced it.
    pub fn active_subfacet(&self, corners: [Vertex; 3]) -> Option<Triangle> {
        let surface = &self.complex.surface;
        surface.find_triangle(corners).filter(|&triangle| surface.triangle(triangle).state == State::Active)
    }

    /// Whether a vertex is not on the surface.
    #[inline]
    pub fn is_in_space(&self, vertex: Vertex) -> bool {
        self.complex.surface.carriers[vertex] == Carrier::Space
    }

    /// Whether a vertex is neither in the solid nor on its surface.
    #[inline]
    pub fn is_outside(&self, vertex: Vertex) -> bool {
        self.is_in_space(vertex) && !self.is_inside[vertex]
    }

    /// Inserts the proposed vertex, which is not on the surface.
    pub fn commit_in_space(&mut self, vertex: Vertex, is_inside: bool) {
        debug_assert!(self.is_in_space(vertex));
        self.is_inside.resize(vertex.index() + 1, false);
        self.is_inside[vertex] = is_inside;
        self.commit(vertex);
    }

    /// Inserts the proposed vertex, also at its `place` in the surface.
    pub fn commit_on_surface(&mut self, vertex: Vertex, place: Place) {
        self.commit(vertex);
        self.complex.surface.insert(place, vertex);
        self.queue_changed_subfacets();
    }

    /// Inserts the proposed vertex in the tetrahedralization, and queues all that this can have spoiled there.
    fn commit(&mut self, vertex: Vertex) {
        self.complex.delaunay.commit(vertex);
        self.queues.push_tets(self.complex.delaunay.created.iter().copied());
        for job in self.encroached.drain(..) {
            self.queues.push(job);
        }
    }

    /// Queues the active subfacets that edits of the surface have made since the last call.
    pub fn queue_changed_subfacets(&mut self) {
        let surface = &mut self.complex.surface;
        let mut changed = surface.changed_triangles().to_vec();
        surface.forget_changes();
        changed.sort_unstable();
        changed.dedup();
        for triangle in changed.into_iter().map(|index| surface.triangle(index)) {
            if triangle.state == State::Active {
                self.queues.push(Job::Subfacet(triangle.corners));
            }
        }
    }
}
