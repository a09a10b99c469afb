//! Puts a domain into a triangulation, and so resolves its duplicate points and crossing segments.

use crate::api::{Error, Result, Stage};
use crate::kernel::box_tree::Bounds;
use crate::kernel::plane::orient;
use crate::kernel::{Triangle, Vertex, ordered};
use crate::planar::api::domain::{Domain, LARGEST};
use crate::planar::api::options::Options;
use crate::planar::build::order::insertion_order;
use crate::planar::complex::cdt::{Cavity, Cdt};
use crate::planar::shape::segment_distance;
use crate::triangles::{Constraints, HalfEdge, Stop, Trace};
use glam::DVec2;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// The indices of the input segments that run along an edge. An edge of the convex hull may have none.
pub(crate) type Sources = SmallVec<[u32; 2]>;

/// The lengths that the domain's size and the precision of its coordinates set.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub bounds: Bounds,
    /// What rounding can account for, 16 to 32 units in the last place. Things this near are taken to touch.
    pub tolerance: f64,
}

impl Scale {
    fn of(points: &[DVec2]) -> Result<Self> {
        let bounds = Bounds::of(points.iter().map(|point| point.extend(0.0)));
        let scale =
            Self { bounds, tolerance: bounds.low.abs().max(bounds.high.abs()).max_element() * 16.0 * f64::EPSILON };
        if bounds.diagonal() < scale.resolution().max(1.0 / LARGEST) {
            return Err(Error::input("the domain is too small for the precision of its coordinates").at(bounds.low));
        }
        Ok(scale)
    }

    /// The shortest edge beside which a point can still be placed well.
    pub fn resolution(&self) -> f64 {
        64.0 * self.tolerance
    }
}

/// A defect that can be resolved.
#[derive(Clone, Copy)]
enum Defect {
    Duplicate,
    NoLength,
    Crossing,
    Graze,
}

/// For each [`Defect`]: what one is, and what was done to them.
const DEFECTS: [(&str, &str); 4] = [
    ("two vertices coincide", "duplicate vertices were merged"),
    ("a segment has no length", "segments without length were dropped"),
    ("two segments cross", "crossing segments were split"),
    (
        "a vertex is within rounding of a segment, but not on it",
        "vertices within rounding of a segment were joined to it",
    ),
];

/// The constrained Delaunay triangulation of a domain.
pub(crate) struct Resolved {
    pub mesh: Cdt,
    pub scale: Scale,
    /// The vertex that each input vertex became.
    pub vertices: Vec<Vertex>,
    /// The fixed edges.
    pub pieces: FxHashMap<[Vertex; 2], Sources>,
    pub warnings: Vec<String>,
}

pub(crate) fn resolve(domain: &Domain, options: &Options, with_hull: bool) -> Result<Resolved> {
    let points: Vec<DVec2> = domain.vertices.iter().map(|&point| point.into()).collect();
    let scale = Scale::of(&points)?;
    let mut resolver = Resolver {
        options,
        mesh: Cdt::new(scale.bounds.centre().truncate(), scale.bounds.diagonal()),
        tolerance: scale.tolerance,
        cavity: Cavity::default(),
        pieces: FxHashMap::default(),
        pending: Vec::new(),
        defects: [(0, DVec2::ZERO); 4],
        steps: 0,
    };
    let (mut vertices, mut last) = (vec![Vertex::NONE; points.len()], None);
    for index in insertion_order(&points) {
        let (point, count) = (points[index as usize], resolver.mesh.vertex_count());
        let vertex = resolver.add_point(point, last)?;
        if vertex.index() < count {
            resolver.note(Defect::Duplicate, point)?;
        }
        (vertices[index as usize], last) = (vertex, Some(vertex));
    }
    // In the input's order, a fan of segments would first cross between neighbours, where rounding moves the point most.
    let starts: Vec<DVec2> = domain.segments.iter().map(|&[start, _]| points[start as usize]).collect();
    for index in insertion_order(&starts) {
        let ends = domain.segments[index as usize].map(|end| vertices[end as usize]);
        if ends[0] == ends[1] {
            resolver.note(Defect::NoLength, resolver.mesh.point(ends[0]))?;
        }
        resolver.add_segment(ends, smallvec![index])?;
    }
    if with_hull {
        for ends in convex_hull(&resolver.mesh, vertices.clone()) {
            resolver.add_segment(ends, Sources::new())?;
        }
    }
    resolver.check(domain, &vertices, scale.resolution())?;
    let found = resolver.defects.iter().zip(DEFECTS).filter(|((count, _), _)| *count > 0);
    let warnings =
        found.map(|((count, at), (_, done))| format!("{done}: {count}, such as at ({:?}, {:?})", at.x, at.y));
    Ok(Resolved { warnings: warnings.collect(), mesh: resolver.mesh, scale, vertices, pieces: resolver.pieces })
}

struct Resolver<'a> {
    options: &'a Options,
    mesh: Cdt,
    tolerance: f64,
    cavity: Cavity,
    pieces: FxHashMap<[Vertex; 2], Sources>,
    /// Pieces of segments that are yet to be fixed.
    pending: Vec<([Vertex; 2], Sources)>,
    /// For each [`Defect`], how often it was met and where first.
    defects: [(usize, DVec2); 4],
    steps: usize,
}

impl Resolver<'_> {
    fn note(&mut self, defect: Defect, point: DVec2) -> Result<()> {
        if self.options.strict {
            return Err(Error::input(DEFECTS[defect as usize].0).at(point.extend(0.0)));
        }
        let (count, first) = self.defects[defect as usize];
        self.defects[defect as usize] = (count + 1, if count == 0 { point } else { first });
        Ok(())
    }

    fn checkpoint(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps % 4096 == 1 {
            self.options.checkpoint(Stage::Cdt, self.mesh.slot_count())?;
        }
        Ok(())
    }

    /// Adds a vertex, unless there is one within the tolerance.
    fn add_point(&mut self, point: DVec2, near: Option<Vertex>) -> Result<Vertex> {
        self.checkpoint()?;
        let mut start = near.map_or(Triangle(0), |near| self.mesh.spoke(near).triangle());
        let triangle = loop {
            match self.mesh.locate(point, start, Constraints::Pass) {
                Stop::Inside(edge) => break edge.triangle(),
                Stop::At(edge) => {
                    start = edge.triangle();
                    let piece = self.take_piece(edge);
                    self.pending.push(piece);
                }
            }
        };
        self.cavity.open(&self.mesh, point, triangle);
        Ok(self.cavity.vertex_within(&self.mesh, self.tolerance).unwrap_or_else(|| self.cavity.fill(&mut self.mesh)))
    }

    fn take_piece(&mut self, edge: HalfEdge) -> ([Vertex; 2], Sources) {
        let ends = self.mesh.ends(edge);
        self.mesh.free(edge);
        (ends, self.pieces.remove(&ordered(ends)).unwrap_or_default())
    }

    /// Whether `point` is between the two ends, and within the tolerance of the line through them.
    fn touches(&self, point: DVec2, ends: [Vertex; 2]) -> bool {
        let [a, b] = ends.map(|end| self.mesh.point(end));
        (point - a).dot(b - point) > 0.0 && segment_distance(point, a, b) <= self.tolerance
    }

    fn add_segment(&mut self, ends: [Vertex; 2], sources: Sources) -> Result<()> {
        self.pending.push((ends, sources));
        // Bending a piece through a vertex can make it cross others, so nothing else bounds the work.
        let mut allowance = 1000 + 32 * self.mesh.vertex_count();
        while let Some((ends, sources)) = self.pending.pop() {
            self.checkpoint()?;
            allowance = allowance.checked_sub(1).ok_or_else(|| {
                Error::input("segments cross too near one another for f64").at(self.mesh.point(ends[0]).extend(0.0))
            })?;
            if ends[0] == ends[1] {
                continue;
            }
            match self.mesh.trace(ends, |point| self.touches(point, ends)) {
                Trace::Clear(crossed) => {
                    self.mesh.constrain(ends, crossed)?;
                    self.pieces.entry(ordered(ends)).or_default().extend(sources);
                }
                Trace::Vertex(vertex) => {
                    let [a, b, point] = [ends[0], ends[1], vertex].map(|vertex| self.mesh.point(vertex));
                    if !sources.is_empty() && !orient(a, b, point).is_zero() {
                        self.note(Defect::Graze, point)?;
                    }
                    self.bend((ends, sources), vertex);
                }
                Trace::Constraint(edge) => self.cross((ends, sources), edge)?,
                Trace::Outside => return Err(self.mesh.fault("a segment has no first triangle", ends[0])),
            }
        }
        Ok(())
    }

    /// Fails unless each segment's pieces lie within `reach` of it, and add up to all of it.
    fn check(&self, domain: &Domain, vertices: &[Vertex], reach: f64) -> Result<()> {
        let ends_of = |segment: usize| domain.segments[segment].map(|end| self.mesh.point(vertices[end as usize]));
        let mut covered = vec![0.0; domain.segments.len()];
        for (ends, sources) in &self.pieces {
            for &source in sources {
                let ([a, b], [p, q]) = (ends_of(source as usize), ends.map(|end| self.mesh.point(end)));
                let is_near = segment_distance(p, a, b).max(segment_distance(q, a, b)) <= reach;
                covered[source as usize] += if is_near { p.distance(q) } else { f64::NEG_INFINITY };
            }
        }
        let is_short =
            |&(segment, length): &(usize, f64)| matches!(ends_of(segment), [a, b] if length < a.distance(b) - reach);
        match covered.into_iter().enumerate().find(is_short) {
            Some((segment, _)) => {
                Err(Error::input(format!("segment {segment} cannot be kept in place in f64; it starts"))
                    .at(ends_of(segment)[0].extend(0.0)))
            }
            None => Ok(()),
        }
    }

    fn bend(&mut self, ([from, to], sources): ([Vertex; 2], Sources), through: Vertex) {
        self.pending.extend([([through, to], sources.clone()), ([from, through], sources)]);
    }

    /// Leads a piece and the fixed edge that it crosses through one vertex.
    fn cross(&mut self, piece: ([Vertex; 2], Sources), edge: HalfEdge) -> Result<()> {
        let other = self.take_piece(edge);
        let vertex = match piece.0.into_iter().find(|&end| self.touches(self.mesh.point(end), other.0)) {
            Some(end) => end,
            None => {
                let [[a, b], [c, d]] = [piece.0, other.0].map(|ends| ends.map(|end| self.mesh.point(end)));
                // Both heights exceed the tolerance and so their own errors, which keeps the point near both lines.
                let [below, above] = [c, d].map(|end| (b - a).perp_dot(end - a).abs());
                self.add_point(c + (d - c) * (below / (below + above).max(f64::MIN_POSITIVE)), Some(other.0[0]))?
            }
        };
        if !piece.1.is_empty() && !other.1.is_empty() {
            self.note(Defect::Crossing, self.mesh.point(vertex))?;
        }
        self.bend(piece, vertex);
        self.bend(other, vertex);
        Ok(())
    }
}

/// The edges of the convex hull, by a lower and an upper monotone chain.
fn convex_hull(mesh: &Cdt, mut vertices: Vec<Vertex>) -> Vec<[Vertex; 2]> {
    let key = |vertex: &Vertex| mesh.point(*vertex) + 0.0;
    vertices.sort_unstable_by(|a, b| key(a).x.total_cmp(&key(b).x).then_with(|| key(a).y.total_cmp(&key(b).y)));
    vertices.dedup();
    let mut edges = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<Vertex> = Vec::new();
        for vertex in &vertices {
            while matches!(&chain[..], [.., a, b] if orient(key(a), key(b), key(vertex)).is_negative()) {
                chain.pop();
            }
            chain.push(*vertex);
        }
        edges.extend(chain.windows(2).map(|pair| [pair[0], pair[1]]));
        vertices.reverse();
    }
    edges
}
