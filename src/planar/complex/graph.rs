//! The labelled triangulation together with its segments: the value that the later stages pass on.

use crate::api::{Error, Result};
use crate::kernel::{Point, Points, Vertex, ordered, shorten};
use crate::planar::api::domain::Domain;
use crate::planar::api::options::Options;
use crate::planar::build::regions::{Face, label};
use crate::planar::build::resolve::{Resolved, Scale, resolve};
use crate::planar::complex::cdt::{Cavity, Cdt, FRAME};
use crate::planar::shape::parameter;
use crate::triangles::HalfEdge;
use glam::DVec2;
use rustc_hash::FxHashMap;

/// A straight constraint with no vertex of the resolved domain on it but its ends.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub ends: [Vertex; 2],
    /// `None` for the bridge across a chamfered corner.
    pub marker: Option<i32>,
}

impl Segment {
    pub fn patch_name(&self) -> String {
        self.marker.map_or_else(|| "chamfer".to_owned(), |marker| marker.to_string())
    }
}

/// Where a vertex is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Input,
    /// Between the ends of this segment.
    Segment(u32),
    Free,
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub mesh: Cdt,
    pub scale: Scale,
    /// The vertex that each input vertex became.
    pub inputs: Vec<Vertex>,
    pub places: Vec<Place>,
    pub segments: Vec<Segment>,
    /// The segment that each fixed edge is a part of.
    pub subsegments: FxHashMap<[Vertex; 2], u32>,
    /// What the regions of the triangles are indices into.
    pub faces: Vec<Face>,
}

impl Graph {
    pub fn new(domain: &Domain, options: &Options, warnings: &mut Vec<String>) -> Result<Self> {
        let build = |with_hull| {
            let mut resolved = resolve(domain, options, with_hull)?;
            let faces = label(&mut resolved, domain, with_hull)?;
            let has_area = resolved.mesh.inside().next().is_some();
            Ok(has_area.then_some((resolved, faces)))
        };
        let with_hull = options.convex_hull || domain.segments.is_empty() && domain.polygons.is_empty();
        let mut built: Result<_> = build(with_hull);
        if matches!(built, Ok(None)) && !with_hull && domain.polygons.is_empty() && !options.strict {
            warnings.push("the segments enclose nothing, so the convex hull was meshed, as with --convex-hull".into());
            built = build(true);
        }
        let (resolved, faces) = built?.ok_or_else(|| Error::input("the domain encloses no area outside its holes"))?;
        warnings.extend_from_slice(&resolved.warnings);
        let graph = Self::from_resolved(resolved, domain, faces)?;
        graph.warn_of_strays(warnings);
        Ok(graph)
    }

    fn from_resolved(resolved: Resolved, domain: &Domain, faces: Vec<Face>) -> Result<Self> {
        let Resolved { mesh, scale, vertices, pieces, .. } = resolved;
        let mut pieces: Vec<_> = pieces.into_iter().collect();
        pieces.sort_unstable_by(|a, b| (&a.1, a.0).cmp(&(&b.1, b.0)));
        let mut segments = Vec::new();
        for (ends, sources) in pieces {
            let edge = mesh.find_edge(ends).ok_or_else(|| mesh.fault("a segment is lost", ends[0]))?;
            let mut markers = sources.iter().filter_map(|&source| domain.segment_markers.get(source as usize).copied());
            // As in Triangle's files, the outline is 1 where it has no marker.
            let is_outline = mesh.is_inside(edge.triangle()) != mesh.is_inside(mesh.twin(edge).triangle());
            segments.push(Segment { ends, marker: markers.find(|&marker| marker != 0).or(Some(is_outline.into())) });
        }
        Ok(Self {
            places: vec![Place::Input; mesh.vertex_count()],
            subsegments: segments.iter().map(|segment| segment.ends).zip(0..).collect(),
            mesh,
            scale,
            inputs: vertices,
            segments,
            faces,
        })
    }

    fn warn_of_strays(&self, warnings: &mut Vec<String>) {
        let mesh = &self.mesh;
        let is_stray = |&vertex: &Vertex| !mesh.ring(vertex).any(|edge| mesh.is_inside(edge.triangle()));
        let mut strays = Vertex::range(mesh.vertex_count()).skip(FRAME).filter(is_stray);
        if let Some(DVec2 { x, y }) = strays.next().map(|first| mesh.point(first)) {
            let count = 1 + strays.count();
            warnings.push(format!("vertices outside the domain were left out: {count}, such as at ({x:?}, {y:?})"));
        }
    }

    /// The index of the segment that a fixed edge is a part of.
    pub fn segment_of(&self, edge: HalfEdge) -> u32 {
        self.subsegments[&ordered(self.mesh.ends(edge))]
    }

    /// The point `share` of the way along a fixed edge, give or take `slack` of that way.
    ///
    /// It is defined on the whole segment and rounded once, so that errors do not add up from split to split. The
    /// slack goes into a short parameter, with which the point is often exactly on the segment.
    pub fn point_along(&self, edge: HalfEdge, share: f64, slack: f64) -> DVec2 {
        let [a, b] = self.segments[self.segment_of(edge) as usize].ends.map(|end| self.mesh.point(end));
        let [from, to] = self.mesh.end_points(edge).map(|end| parameter(end, a, b));
        let t = shorten(from + (to - from) * share, (to - from).abs() * slack);
        let mut points = Points::explicit([a.extend(0.0), b.extend(0.0)]);
        let point = points.push(Point::OnEdge { ends: [0, 1].map(Vertex), t });
        points.at(point).truncate()
    }

    /// Fills a cavity that was opened on the fixed `edge`.
    pub fn split(&mut self, edge: HalfEdge, cavity: &mut Cavity) -> Vertex {
        let (ends, segment) = (self.mesh.ends(edge), self.segment_of(edge));
        let vertex = cavity.fill(&mut self.mesh);
        self.places.push(Place::Segment(segment));
        self.subsegments.remove(&ordered(ends));
        self.subsegments.extend(ends.map(|end| ([end, vertex], segment)));
        vertex
    }
}
