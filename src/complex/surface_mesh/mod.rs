//! The surface as the mesher refines it: facets, each with a constrained Delaunay triangulation of its own.
//!
//! One surface lives through chamfering, refinement and recovery. What the filter and the chamfers take away stays in
//! it under another [`State`], so putting it back is only a change of label.

mod edit;
mod facets;
mod locate;

pub(crate) use facets::{FLATNESS, Facet, Merge};
pub(crate) use locate::Place;

use crate::kernel::{FacetId, Point, Points, Triangle, Vertex, ordered, shorten, third_corner};
use crate::surface::Plc;
use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The part of the input that a vertex lies on, and may move along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    /// The input vertex of this number, which never moves.
    Input(Vertex),
    /// The input segment between these vertices.
    Segment([Vertex; 2]),
    Facet(FacetId),
    Space,
}

impl Carrier {
    /// The input segment that an edge would be part of, going by the carriers of its ends alone.
    #[inline]
    pub fn segment_between(ends: [Self; 2]) -> Option<[Vertex; 2]> {
        match ends {
            [Self::Input(a), Self::Input(b)] => Some(ordered([a, b])),
            [Self::Segment(one), Self::Segment(other)] => (one == other).then_some(one),
            [Self::Segment(whole), Self::Input(end)] | [Self::Input(end), Self::Segment(whole)] => {
                whole.contains(&end).then_some(whole)
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// A constraint of Delaunay refinement.
    Active,
    Chamfered,
    Filtered,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum EdgeKind {
    /// Inside a facet, and free to flip.
    #[default]
    Free,
    /// Inside a facet, but held for now: the border of a chamfer, or a fold of a facet that is not exactly flat.
    Seam,
    /// Part of a crease or a patch border of the input.
    Segment,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FacetTriangle {
    pub corners: [Vertex; 3],
    pub facet: FacetId,
    pub state: State,
}

impl FacetTriangle {
    pub fn edges(&self) -> [[Vertex; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }

    /// The corners, starting at `first`.
    pub fn starting_at(&self, first: Vertex) -> [Vertex; 3] {
        let [a, b, c] = self.corners;
        if first == a {
            [a, b, c]
        } else if first == b {
            [b, c, a]
        } else {
            [c, a, b]
        }
    }

    /// The corner that is not on the edge.
    pub fn apex(&self, ends: [Vertex; 2]) -> Vertex {
        third_corner(self.corners, ends)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Edge {
    pub triangles: SmallVec<[Triangle; 4]>,
    pub kind: EdgeKind,
}

#[inline]
fn key([a, b]: [Vertex; 2]) -> u64 {
    u64::from(a.min(b).0) << 32 | u64::from(a.max(b).0)
}

#[derive(Clone)]
pub(crate) struct SurfaceMesh {
    /// Every point of the mesher, on the surface or not. The input's come first.
    pub points: Points,
    pub carriers: Vec<Carrier>,
    pub facets: Vec<Facet>,
    triangles: Vec<FacetTriangle>,
    /// The triangles that edits have changed or added since the caller last emptied this list.
    touched: Vec<Triangle>,
    edges: FxHashMap<u64, Edge>,
    /// For each vertex on the surface, a triangle that has it.
    homes: Vec<Triangle>,
    /// Whether all triangles that meet at a free edge are exactly coplanar. See [`Self::freeze_folds`].
    folds_frozen: bool,
}

impl SurfaceMesh {
    /// The coordinates of `plc` must be at most 1 in size.
    pub fn new(plc: &Plc, merge: Merge) -> Self {
        let mut surface = Self {
            points: Points::explicit(plc.vertices.iter().copied()),
            carriers: Vertex::range(plc.vertices.len()).map(Carrier::Input).collect(),
            facets: Vec::new(),
            triangles: Vec::with_capacity(plc.triangles.len()),
            touched: Vec::new(),
            edges: FxHashMap::with_capacity_and_hasher(2 * plc.triangles.len(), Default::default()),
            homes: vec![Triangle(0); plc.vertices.len()],
            folds_frozen: false,
        };
        for &corners in &plc.triangles {
            surface.add_triangle(FacetTriangle { corners, facet: FacetId::NONE, state: State::Active });
        }
        surface.find_facets(plc, merge);
        surface.make_delaunay();
        surface
    }

    #[inline]
    pub fn edge(&self, ends: [Vertex; 2]) -> Option<&Edge> {
        self.edges.get(&key(ends))
    }

    #[inline]
    pub fn triangle(&self, index: Triangle) -> FacetTriangle {
        self.triangles[index]
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    pub fn triangles(&self) -> impl Iterator<Item = FacetTriangle> + Clone {
        self.triangles.iter().copied()
    }

    pub fn numbered_triangles(&self) -> impl Iterator<Item = (Triangle, FacetTriangle)> {
        Triangle::enumerate(self.triangles())
    }

    pub fn set_state(&mut self, triangle: Triangle, state: State) {
        self.triangles[triangle].state = state;
    }

    /// The triangles that edits have changed or added since [`Self::forget_changes`], some more than once.
    pub fn changed_triangles(&self) -> &[Triangle] {
        &self.touched
    }

    pub fn forget_changes(&mut self) {
        self.touched.clear();
    }

    #[inline]
    pub fn facet_of(&self, triangle: Triangle) -> &Facet {
        &self.facets[self.triangle(triangle).facet]
    }

    #[inline]
    pub fn positions(&self, triangle: Triangle) -> [DVec3; 3] {
        self.triangle(triangle).corners.map(|vertex| self.points.at(vertex))
    }

    /// The triangles on an edge; none if there is no such edge.
    #[inline]
    pub fn triangles_on(&self, ends: [Vertex; 2]) -> &[Triangle] {
        self.edge(ends).map_or(&[], |edge| &edge.triangles)
    }

    /// The triangle with these corners, in any order.
    #[inline]
    pub fn find_triangle(&self, [a, b, c]: [Vertex; 3]) -> Option<Triangle> {
        self.triangles_on([a, b]).iter().copied().find(|&index| self.triangle(index).apex([a, b]) == c)
    }

    /// Whether the edge exists and is a segment or a seam.
    #[inline]
    pub fn is_constrained(&self, ends: [Vertex; 2]) -> bool {
        self.edge(ends).is_some_and(|edge| edge.kind != EdgeKind::Free)
    }

    /// Whether the edge is held and borders an active triangle.
    #[inline]
    pub fn is_active_border(&self, ends: [Vertex; 2]) -> bool {
        let is_active = |&index: &Triangle| self.triangle(index).state == State::Active;
        self.edge(ends).is_some_and(|edge| edge.kind != EdgeKind::Free && edge.triangles.iter().any(is_active))
    }

    /// The triangle on the other side of a free edge.
    #[inline]
    pub fn across(&self, triangle: Triangle, ends: [Vertex; 2]) -> Option<Triangle> {
        self.edge(ends)
            .filter(|edge| edge.kind == EdgeKind::Free)
            .map(|edge| Triangle(edge.triangles[0].0 ^ edge.triangles[1].0 ^ triangle.0))
    }

    /// Each edge once, in the order of the triangles.
    pub fn edges(&self) -> impl Iterator<Item = ([Vertex; 2], &Edge)> {
        Triangle::enumerate(&self.triangles).flat_map(move |(index, triangle)| {
            let edges = triangle.edges().into_iter().map(move |ends| (ends, &self.edges[&key(ends)]));
            edges.filter(move |(_, edge)| edge.triangles[0] == index)
        })
    }

    pub fn add_point(&mut self, point: Point, carrier: Carrier) -> Vertex {
        self.carriers.push(carrier);
        self.points.push(point)
    }

    /// Takes back the newest point, which no triangle may use.
    pub fn pop_point(&mut self) {
        self.carriers.pop();
        self.points.pop();
    }

    /// Adds the point at about `t` along a held edge, give or take `slack` of its length.
    pub fn add_edge_point(&mut self, ends: [Vertex; 2], t: f64, slack: f64) -> Vertex {
        let edge = &self.edges[&key(ends)];
        let carrier = match (edge.kind, ends.map(|end| self.carriers[end])) {
            (EdgeKind::Segment, [whole @ Carrier::Segment(_), _] | [_, whole @ Carrier::Segment(_)]) => whole,
            (EdgeKind::Segment, _) => Carrier::Segment(ordered(ends)),
            _ => Carrier::Facet(self.triangle(edge.triangles[0]).facet),
        };
        let afresh = match carrier {
            Carrier::Segment(whole) if ends.iter().any(|&end| self.points.is_long(end)) => {
                self.on_whole(whole, ends, t, slack)
            }
            _ => None,
        };
        self.add_point(afresh.unwrap_or(Point::OnEdge { ends, t: shorten(t, slack) }), carrier)
    }

    /// The same point defined on the input segment, if one f64 can place it well enough. A row of points that are each
    /// defined on the one before would grow longer with every one.
    fn on_whole(&self, whole: [Vertex; 2], ends: [Vertex; 2], t: f64, slack: f64) -> Option<Point> {
        /// More than the error of the parameters here.
        const NOISE: f64 = 8.0 * f64::EPSILON;
        let along = self.points.offset(whole[0], whole[1]);
        let [from, to] = ends.map(|end| self.points.offset(whole[0], end).dot(along) / along.length_squared());
        let (room, slack) = (t.min(1.0 - t) * (to - from).abs(), slack * (to - from).abs());
        (slack > NOISE && room > 4.0 * slack)
            .then(|| Point::OnEdge { ends: whole, t: shorten(from + t * (to - from), slack) })
    }

    /// Adds a point in the plane of a facet, within about `slack` of `position`.
    pub fn add_facet_point(&mut self, facet: FacetId, position: DVec3, slack: f64) -> Vertex {
        self.add_point(self.facets[facet].point_near(position, slack), Carrier::Facet(facet))
    }

    /// Checks that edges and triangles agree, that no triangle is folded over, and that free edges are Delaunay.
    #[cfg(test)]
    pub fn validate(&self) -> Result<(), String> {
        for (index, triangle) in Triangle::enumerate(&self.triangles) {
            let name = format!("triangle {:?}", triangle.corners);
            if !self.turn(triangle.facet, triangle.corners).is_positive() {
                return Err(format!("{name} is flat or folded over"));
            }
            for ends in triangle.edges() {
                if !self.triangles_on(ends).contains(&index) {
                    return Err(format!("{name} is not listed on its edge {ends:?}"));
                }
                if self.across(index, ends).is_some_and(|other| self.triangle(other).facet != triangle.facet) {
                    return Err(format!("{name} meets another facet at the free edge {ends:?}"));
                }
                if self.quad(ends).is_some_and(|quad| self.should_flip(&quad)) {
                    return Err(format!("the edge {ends:?} of {name} is not Delaunay"));
                }
            }
        }
        Ok(())
    }
}
