//! The triangles and their neighbours, and the few writes that every edit is made of.
//!
//! An edit reads the [`Side`]s around the triangles that it replaces, retires those triangles, and sets new ones from
//! the sides. Setting a triangle also tells its neighbours and the [`Lookup`], so no edit has to.

use super::half_edge::HalfEdge;
use crate::kernel::{Triangle, Vertex};

/// Finds an edge from its two ends. Which way is fastest depends on the user, so each brings its own.
pub(crate) trait Lookup: Sized {
    /// A half-edge from the first of `ends` to the second.
    fn find<Label: Copy>(mesh: &Triangulation<Label, Self>, ends: [Vertex; 2]) -> Option<HalfEdge>;

    /// Hears of each triangle that an edit replaces, before any new one is set.
    #[inline(always)]
    fn retire(&mut self, _triangle: Triangle, _corners: [Vertex; 3]) {}

    /// Hears that a slot has `new` corners. The `old` ones are [`Vertex::NONE`] if it was empty.
    fn record(&mut self, triangle: Triangle, old: [Vertex; 3], new: [Vertex; 3]);
}

/// With a label of up to five bytes, two of these fill a cache line.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Slot<Label> {
    corners: [Vertex; 3],
    twins: [HalfEdge; 3],
    is_constrained: [bool; 3],
    label: Label,
}

/// All that a triangle knows of one of its edges.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub origin: Vertex,
    pub twin: HalfEdge,
    pub is_constrained: bool,
}

impl Side {
    /// An edge with nothing behind it.
    #[inline(always)]
    pub fn border(origin: Vertex) -> Self {
        Self { origin, twin: HalfEdge::NONE, is_constrained: true }
    }

    /// An edge that may be flipped.
    #[inline(always)]
    pub fn free(origin: Vertex, twin: HalfEdge) -> Self {
        Self { origin, twin, is_constrained: false }
    }
}

/// Triangles that each have a `Label`, such as a region or a facet, which their parts inherit.
#[derive(Clone)]
pub(crate) struct Triangulation<Label, L> {
    slots: Vec<Slot<Label>>,
    /// The slots of removed triangles.
    vacant: Vec<Triangle>,
    pub lookup: L,
}

impl<Label: Copy, L: Lookup> Triangulation<Label, L> {
    pub fn new(lookup: L, capacity: usize) -> Self {
        Self { slots: Vec::with_capacity(capacity), vacant: Vec::new(), lookup }
    }

    /// One more than the highest index of a triangle.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// Every slot in order, even one that is vacant since a vertex was removed.
    pub fn slots(&self) -> impl Iterator<Item = Triangle> + Clone + use<Label, L> {
        (0..self.slot_count()).map(Triangle::new)
    }

    #[inline(always)]
    pub fn corners(&self, triangle: Triangle) -> [Vertex; 3] {
        self.slots[triangle].corners
    }

    #[inline(always)]
    pub fn label(&self, triangle: Triangle) -> Label {
        self.slots[triangle].label
    }

    #[inline(always)]
    pub fn origin(&self, edge: HalfEdge) -> Vertex {
        self.slots[edge.triangle()].corners[edge.corner()]
    }

    #[inline(always)]
    pub fn tip(&self, edge: HalfEdge) -> Vertex {
        self.origin(edge.next())
    }

    /// The corner opposite `edge`.
    #[inline(always)]
    pub fn apex(&self, edge: HalfEdge) -> Vertex {
        self.origin(edge.previous())
    }

    #[inline(always)]
    pub fn ends(&self, edge: HalfEdge) -> [Vertex; 2] {
        [self.origin(edge), self.tip(edge)]
    }

    /// The same edge in the neighbour, or [`HalfEdge::NONE`] on the border.
    #[inline(always)]
    pub fn twin(&self, edge: HalfEdge) -> HalfEdge {
        self.slots[edge.triangle()].twins[edge.corner()]
    }

    #[inline(always)]
    pub fn is_constrained(&self, edge: HalfEdge) -> bool {
        self.slots[edge.triangle()].is_constrained[edge.corner()]
    }

    #[inline(always)]
    pub fn has_constrained_edge(&self, triangle: Triangle) -> bool {
        self.slots[triangle].is_constrained != [false; 3]
    }

    /// The half-edge of `triangle` that starts at one of its corners.
    #[inline]
    pub fn edge_from(&self, triangle: Triangle, corner: Vertex) -> HalfEdge {
        let corners = self.corners(triangle);
        debug_assert!(corners.contains(&corner));
        triangle.edge(usize::from(corners[1] == corner) + 2 * usize::from(corners[2] == corner))
    }

    /// The half-edge of `triangle` between two of its corners, whichever way it runs.
    #[inline]
    pub fn edge_between(&self, triangle: Triangle, [a, b]: [Vertex; 2]) -> HalfEdge {
        let edge = self.edge_from(triangle, a);
        if self.tip(edge) == b { edge } else { edge.previous() }
    }

    /// A half-edge from the first of `ends` to the second.
    #[inline]
    pub fn find_edge(&self, ends: [Vertex; 2]) -> Option<HalfEdge> {
        L::find(self, ends)
    }

    /// A half-edge between two vertices. On the border there is only one, which may run either way.
    #[inline]
    pub fn find_either_way(&self, [a, b]: [Vertex; 2]) -> Option<HalfEdge> {
        self.find_edge([a, b]).or_else(|| self.find_edge([b, a]))
    }

    #[inline]
    pub fn set_label(&mut self, triangle: Triangle, label: Label) {
        self.slots[triangle].label = label;
    }

    /// Relabels `seed`, and spreads across unconstrained edges for as long as that changes a label.
    pub fn flood(&mut self, seed: Triangle, relabel: impl Fn(Label) -> Label)
    where
        Label: PartialEq,
    {
        let mut stack = vec![seed];
        while let Some(triangle) = stack.pop() {
            let label = relabel(self.label(triangle));
            if label != self.label(triangle) {
                self.set_label(triangle, label);
                let open = triangle.edges().into_iter().filter(|&edge| !self.is_constrained(edge));
                stack.extend(open.map(|edge| self.twin(edge).triangle()));
            }
        }
    }

    /// Adds a counter-clockwise triangle that has no neighbours yet.
    pub fn add(&mut self, corners: [Vertex; 3], label: Label) -> Triangle {
        let triangle = self.reserve(label);
        self.set(triangle, corners.map(Side::border), label);
        triangle
    }

    /// Makes twins of two half-edges of the border.
    pub fn join(&mut self, edge: HalfEdge, twin: HalfEdge, is_constrained: bool) {
        debug_assert!(self.twin(edge).is_none() && self.twin(twin).is_none());
        debug_assert_eq!(self.ends(edge), [self.tip(twin), self.origin(twin)]);
        self.slots[edge.triangle()].twins[edge.corner()] = twin;
        self.slots[twin.triangle()].twins[twin.corner()] = edge;
        self.set_constrained(edge, is_constrained);
    }

    /// Constrains an inner edge, or frees it. A freed edge may not be Delaunay.
    pub fn set_constrained(&mut self, edge: HalfEdge, is_constrained: bool) {
        debug_assert!(self.twin(edge).is_some(), "the border is always constrained");
        for half in [edge, self.twin(edge)] {
            self.slots[half.triangle()].is_constrained[half.corner()] = is_constrained;
        }
    }

    #[inline(always)]
    pub(super) fn side(&self, edge: HalfEdge) -> Side {
        Side { origin: self.origin(edge), twin: self.twin(edge), is_constrained: self.is_constrained(edge) }
    }

    /// An empty slot for a triangle that is about to be set.
    #[inline]
    pub(super) fn reserve(&mut self, label: Label) -> Triangle {
        self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(Self::empty_slot(label));
            Triangle::new(self.slots.len() - 1)
        })
    }

    /// Empties the slot of a retired triangle. Until it is used again it shows `label`.
    pub(super) fn vacate(&mut self, triangle: Triangle, label: Label) {
        self.slots[triangle] = Self::empty_slot(label);
        self.vacant.push(triangle);
    }

    fn empty_slot(label: Label) -> Slot<Label> {
        Slot { corners: [Vertex::NONE; 3], twins: [HalfEdge::NONE; 3], is_constrained: [true; 3], label }
    }

    /// Tells the lookup that a triangle is about to be replaced.
    #[inline(always)]
    pub(super) fn retire(&mut self, triangle: Triangle) {
        self.lookup.retire(triangle, self.slots[triangle].corners);
    }

    /// Fills a slot, and makes the triangles behind its sides its neighbours.
    #[inline(always)]
    pub(super) fn set(&mut self, triangle: Triangle, [a, b, c]: [Side; 3], label: Label) {
        let corners = [a.origin, b.origin, c.origin];
        self.lookup.record(triangle, self.slots[triangle].corners, corners);
        self.slots[triangle] = Slot {
            corners,
            twins: [a.twin, b.twin, c.twin],
            is_constrained: [a.is_constrained, b.is_constrained, c.is_constrained],
            label,
        };
        self.tell_twin(a.twin, triangle.edge(0));
        self.tell_twin(b.twin, triangle.edge(1));
        self.tell_twin(c.twin, triangle.edge(2));
    }

    /// [`HalfEdge::NONE`] is in no slot, so one test serves for the border and for the bounds.
    #[inline(always)]
    fn tell_twin(&mut self, twin: HalfEdge, edge: HalfEdge) {
        if let Some(slot) = self.slots.get_mut(twin.triangle().index()) {
            slot.twins[twin.corner()] = edge;
        }
    }

    /// Makes two edges of the border out of an inner one.
    pub(super) fn part(&mut self, edge: HalfEdge) {
        self.set_constrained(edge, true);
        for half in [edge, self.twin(edge)] {
            self.slots[half.triangle()].twins[half.corner()] = HalfEdge::NONE;
        }
    }

    /// Checks that twins agree, that the border is constrained, and that the lookup finds every edge.
    #[cfg(test)]
    pub fn validate_connectivity(&self) -> Result<(), String> {
        for edge in self.slots().filter(|triangle| !self.vacant.contains(triangle)).flat_map(Triangle::edges) {
            let (ends @ [a, b], twin) = (self.ends(edge), self.twin(edge));
            let agrees = match twin {
                HalfEdge::NONE => self.is_constrained(edge),
                _ => {
                    (self.twin(twin), self.ends(twin)) == (edge, [b, a])
                        && self.is_constrained(twin) == self.is_constrained(edge)
                }
            };
            if !agrees {
                return Err(format!("the edge {ends:?} does not match its twin"));
            }
            if self.find_edge(ends).is_none_or(|found| self.ends(found) != ends) {
                return Err(format!("the edge {ends:?} cannot be found"));
            }
        }
        Ok(())
    }
}
