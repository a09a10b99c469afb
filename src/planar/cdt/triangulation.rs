//! The triangles, their neighbours, and walks among them.

use crate::kernel::Sign;
use crate::kernel::plane::orient;
use glam::DVec2;

pub(in crate::planar) type Vertex = u32;

/// The number of vertices of the frame, a large triangle around everything. They come first.
pub(in crate::planar) const FRAME: Vertex = 3;
/// The region of a triangle that is not part of the mesh.
pub(in crate::planar) const OUTSIDE: u32 = u32::MAX;

/// A directed edge, with its triangle on the left: 4 × triangle + the index of the corner that it starts at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::planar) struct Edge(u32);

impl Edge {
    #[inline(always)]
    pub fn new(triangle: u32, corner: usize) -> Self {
        Self(4 * triangle + corner as u32)
    }

    #[inline(always)]
    pub fn all_of(triangle: u32) -> [Self; 3] {
        [Self::new(triangle, 0), Self::new(triangle, 1), Self::new(triangle, 2)]
    }

    #[inline(always)]
    pub fn triangle(self) -> u32 {
        self.0 / 4
    }

    #[inline(always)]
    fn corner(self) -> usize {
        self.0 as usize % 4
    }

    #[inline(always)]
    pub fn next(self) -> Self {
        Self(if self.corner() == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    #[inline(always)]
    pub fn previous(self) -> Self {
        Self(if self.corner() == 0 { self.0 + 2 } else { self.0 - 1 })
    }
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Triangle {
    corners: [Vertex; 3],
    twins: [Edge; 3],
    region: u32,
    fixed: [bool; 3],
}

/// All that a triangle needs to know of one of its edges.
#[derive(Clone, Copy)]
pub(in crate::planar) struct Wall {
    pub from: Vertex,
    /// The same edge in the triangle behind the wall.
    pub twin: Edge,
    pub fixed: bool,
}

/// Where a walk ended.
pub(in crate::planar) enum Location {
    /// In this triangle or on its border, but on no fixed edge.
    Inside(u32),
    /// At this fixed edge: the point is on it, or behind it.
    Fixed(Edge),
}

/// A mirror image behind the frame closes the surface, so that every edge has a twin and every ring is whole.
#[derive(Clone)]
pub(in crate::planar) struct Triangulation {
    points: Vec<DVec2>,
    /// For each vertex, an edge that starts there.
    spokes: Vec<Edge>,
    triangles: Vec<Triangle>,
    vacant: Vec<u32>,
}

impl Triangulation {
    /// An empty frame that holds the disc of `radius` about `centre` with room to spare.
    pub fn new(centre: DVec2, radius: f64) -> Self {
        let triangle = |corners, other| Triangle {
            corners,
            twins: [2, 1, 0].map(|corner| Edge::new(other, corner)),
            region: OUTSIDE,
            fixed: [true; 3],
        };
        Self {
            points: [(-8.0, -4.0), (8.0, -4.0), (0.0, 8.0)].map(|tip| centre + DVec2::from(tip) * radius).to_vec(),
            spokes: Edge::all_of(0).to_vec(),
            triangles: vec![triangle([0, 1, 2], 1), triangle([0, 2, 1], 0)],
            vacant: Vec::new(),
        }
    }

    /// The number of vertices ever added.
    pub fn vertex_count(&self) -> u32 {
        self.points.len() as u32
    }

    /// One more than the highest index of a triangle.
    pub fn slot_count(&self) -> u32 {
        self.triangles.len() as u32
    }

    /// The triangles that are part of the mesh.
    pub fn inside(&self) -> impl Iterator<Item = u32> {
        (0..self.slot_count()).filter(|&triangle| self.is_inside(triangle))
    }

    #[inline(always)]
    pub fn point(&self, vertex: Vertex) -> DVec2 {
        self.points[vertex as usize]
    }

    #[inline(always)]
    pub fn corners(&self, triangle: u32) -> [Vertex; 3] {
        self.triangles[triangle as usize].corners
    }

    #[inline(always)]
    pub fn points_of(&self, triangle: u32) -> [DVec2; 3] {
        let [a, b, c] = self.corners(triangle);
        [self.point(a), self.point(b), self.point(c)]
    }

    #[inline(always)]
    pub fn region(&self, triangle: u32) -> u32 {
        self.triangles[triangle as usize].region
    }

    #[inline(always)]
    pub fn is_inside(&self, triangle: u32) -> bool {
        self.region(triangle) != OUTSIDE
    }

    #[inline(always)]
    pub fn origin(&self, edge: Edge) -> Vertex {
        self.triangles[edge.triangle() as usize].corners[edge.corner()]
    }

    #[inline(always)]
    pub fn tip(&self, edge: Edge) -> Vertex {
        self.origin(edge.next())
    }

    /// The corner opposite `edge`.
    #[inline(always)]
    pub fn apex(&self, edge: Edge) -> Vertex {
        self.origin(edge.previous())
    }

    #[inline(always)]
    pub fn ends(&self, edge: Edge) -> [Vertex; 2] {
        [self.origin(edge), self.tip(edge)]
    }

    #[inline(always)]
    pub fn end_points(&self, edge: Edge) -> [DVec2; 2] {
        [self.point(self.origin(edge)), self.point(self.tip(edge))]
    }

    #[inline(always)]
    pub fn twin(&self, edge: Edge) -> Edge {
        self.triangles[edge.triangle() as usize].twins[edge.corner()]
    }

    /// Whether the edge is a constraint.
    #[inline(always)]
    pub fn is_fixed(&self, edge: Edge) -> bool {
        self.triangles[edge.triangle() as usize].fixed[edge.corner()]
    }

    #[inline(always)]
    pub fn has_fixed_edge(&self, triangle: u32) -> bool {
        self.triangles[triangle as usize].fixed != [false; 3]
    }

    #[inline(always)]
    pub(super) fn wall(&self, edge: Edge) -> Wall {
        Wall { from: self.origin(edge), twin: self.twin(edge), fixed: self.is_fixed(edge) }
    }

    pub fn spoke(&self, vertex: Vertex) -> Edge {
        self.spokes[vertex as usize]
    }

    /// The edges that start at `vertex`, counter-clockwise.
    pub fn ring(&self, vertex: Vertex) -> impl Iterator<Item = Edge> {
        let first = self.spoke(vertex);
        std::iter::successors(Some(first), move |edge| Some(self.twin(edge.previous())).filter(|&next| next != first))
    }

    /// Searches about both ends at once, so that the cost is that of the smaller ring.
    pub fn find_edge(&self, [from, to]: [Vertex; 2]) -> Option<Edge> {
        self.ring(from).zip(self.ring(to)).find_map(|(out, back)| {
            (self.tip(out) == to).then_some(out).or_else(|| (self.tip(back) == from).then(|| self.twin(back)))
        })
    }

    /// Walks from a triangle to a point within the frame, and past fixed edges unless they `block`.
    #[inline]
    pub fn locate(&self, point: DVec2, mut triangle: u32, block: bool) -> Location {
        // A walk that always tries the edges in one order can go round in circles where edges are fixed.
        let mut turn = 0u32;
        'walk: loop {
            let mut edge = Edge::new(triangle, (turn >> 16) as usize % 3);
            turn = turn.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let mut found = Location::Inside(triangle);
            for _ in 0..3 {
                let [from, to] = self.end_points(edge);
                match orient(from, to, point) {
                    Sign::Negative if block && self.is_fixed(edge) => return Location::Fixed(edge),
                    Sign::Negative => {
                        triangle = self.twin(edge).triangle();
                        continue 'walk;
                    }
                    Sign::Zero if self.is_fixed(edge) => found = Location::Fixed(edge),
                    _ => {}
                }
                edge = edge.next();
            }
            return found;
        }
    }

    /// Gives `region` to all the triangles that `seed` reaches without crossing a fixed edge. Returns their number.
    pub fn flood(&mut self, seed: u32, region: u32) -> usize {
        let (mut stack, mut count) = (vec![seed], 0);
        while let Some(triangle) = stack.pop() {
            if self.region(triangle) != region {
                self.set_region(triangle, region);
                count += 1;
                let open = Edge::all_of(triangle).into_iter().filter(|&edge| !self.is_fixed(edge));
                stack.extend(open.map(|edge| self.twin(edge).triangle()));
            }
        }
        count
    }

    pub fn set_region(&mut self, triangle: u32, region: u32) {
        self.triangles[triangle as usize].region = region;
    }

    pub(super) fn set_fixed(&mut self, edge: Edge, fixed: bool) {
        for side in [edge, self.twin(edge)] {
            self.triangles[side.triangle() as usize].fixed[side.corner()] = fixed;
        }
    }

    /// A vertex for a triangle that is about to be set.
    #[inline]
    pub(super) fn add_vertex(&mut self, point: DVec2) -> Vertex {
        self.points.push(point);
        self.spokes.push(Edge(0));
        self.vertex_count() - 1
    }

    /// A slot for a triangle that is about to be set.
    #[inline]
    pub(super) fn add_triangle(&mut self) -> u32 {
        self.vacant.pop().unwrap_or_else(|| {
            self.triangles.push(self.triangles[1]);
            self.slot_count() - 1
        })
    }

    pub(super) fn remove_triangle(&mut self, triangle: u32) {
        self.set_region(triangle, OUTSIDE);
        self.vacant.push(triangle);
    }

    /// Fills a slot, and makes the triangles behind the walls its neighbours.
    #[inline(always)]
    pub(super) fn set(&mut self, triangle: u32, [a, b, c]: [Wall; 3], region: u32) {
        self.triangles[triangle as usize] = Triangle {
            corners: [a.from, b.from, c.from],
            twins: [a.twin, b.twin, c.twin],
            region,
            fixed: [a.fixed, b.fixed, c.fixed],
        };
        for (wall, edge) in [a, b, c].into_iter().zip(Edge::all_of(triangle)) {
            self.triangles[wall.twin.triangle() as usize].twins[wall.twin.corner()] = edge;
            self.spokes[wall.from as usize] = edge;
        }
    }
}
