//! Finds the acute corners of a domain, and cuts them off or rings them.
//!
//! ```text
//!              p ______
//!        ___--|
//! apex <___   | bridge
//!           --|______
//!              q
//! ```
//! Both sides are split at one radius. A chamfered mesh leaves the triangle `apex p q` out. The bridge makes obtuse
//! angles with the sides, and nothing can be seen through it, so what is left has no acute corner. In an exact mesh
//! the triangle stays, and refinement leaves the small angles in it alone.

use crate::api::{Error, Length, Result, Stage};
use crate::kernel::{RegionId, Vertex, ordered};
use crate::planar::api::options::Options;
use crate::planar::complex::cdt::{Cavity, FRAME};
use crate::planar::complex::graph::{Graph, Place, Segment};
use crate::planar::shape::degrees_between;
use crate::triangles::{HalfEdge, Trace};

use rustc_hash::FxHashMap;

/// Sides that meet at 60° or more cannot drive each other's splitting. The margin is for rounded input.
pub(crate) const ACUTE: f64 = 59.999;
/// The chamfer radius of a chamfered mesh if none is given.
const DEFAULT_CUT: Length = Length::Percent(2.0);

/// The chamfer radius at each vertex with an acute corner.
pub(crate) type Radii = FxHashMap<Vertex, f64>;

/// An acute angle inside the domain between two neighbouring segments.
struct Wedge {
    /// The two segments, counter-clockwise.
    sides: [u32; 2],
    degrees: f64,
    /// The shortest edge from the apex. No other feature is within √3/2 of that in the wedge.
    reach: f64,
}

/// Returns the radii of the corners that are still in the domain, and the number of all.
pub(crate) fn protect(graph: &mut Graph, options: &Options) -> Result<(Radii, usize)> {
    let corners = Vertex::range(graph.mesh.vertex_count()).skip(FRAME).map(|apex| (apex, wedges_at(graph, apex)));
    let corners: Vec<_> = corners.filter(|(_, wedges)| !wedges.is_empty()).collect();
    let bound = options.chamfer_radius.or(options.is_chamfered().then_some(DEFAULT_CUT));
    let bound = bound.map_or(f64::INFINITY, |length| length.resolve(graph.scale.bounds.diagonal()));
    let mut radii = Radii::default();
    for (index, (apex, wedges)) in corners.iter().enumerate() {
        if index % 1024 == 0 {
            options.checkpoint(Stage::Chamfer, graph.mesh.slot_count())?;
        }
        // A third leaves as much of a side between two cuts.
        let radius = wedges.iter().fold(bound, |radius, wedge| radius.min(wedge.reach / 3.0));
        let mut cuts = Cuts { apex: *apex, radius, made: FxHashMap::default() };
        if options.is_chamfered() {
            cuts.chamfer(graph, wedges)?;
        } else {
            for wedge in wedges.iter().filter(|wedge| wedge.degrees < options.target_angle()) {
                // A side that f64 cannot split stays whole, and the triangles that this leaves poor are reported.
                let _ = wedge.sides.map(|side| cuts.cut(graph, side));
            }
            radii.insert(*apex, radius);
        }
    }
    Ok((radii, corners.len()))
}

fn wedges_at(graph: &Graph, apex: Vertex) -> Vec<Wedge> {
    let mesh = &graph.mesh;
    let arm = |edge: HalfEdge| mesh.point(mesh.tip(edge)) - mesh.point(apex);
    let starts = mesh.ring(apex).filter(|&edge| mesh.is_constrained(edge) && mesh.is_inside(edge.triangle()));
    let wedge_from = |first: HalfEdge| {
        let (mut edge, mut degrees, mut reach) = (first, 0.0, arm(first).length());
        loop {
            let next = mesh.twin(edge.previous());
            (degrees, reach) = (degrees + degrees_between(arm(edge), arm(next)), reach.min(arm(next).length()));
            if degrees >= ACUTE {
                return None;
            } else if mesh.is_constrained(next) {
                return Some(Wedge { sides: [first, next].map(|side| graph.segment_of(side)), degrees, reach });
            }
            edge = next;
        }
    };
    starts.filter_map(wedge_from).collect()
}

/// The cuts about one apex.
struct Cuts {
    apex: Vertex,
    radius: f64,
    /// The cut point on each segment.
    made: FxHashMap<u32, Vertex>,
}

impl Cuts {
    fn cut(&mut self, graph: &mut Graph, segment: u32) -> Option<Vertex> {
        if let Some(&vertex) = self.made.get(&segment) {
            return Some(vertex);
        }
        let mesh = &graph.mesh;
        let edge = mesh.ring(self.apex).find(|&edge| mesh.is_constrained(edge) && graph.segment_of(edge) == segment)?;
        let [from, to] = mesh.end_points(edge);
        let (point, mut cavity) = (graph.point_along(edge, self.radius / from.distance(to), 0.0), Cavity::default());
        if !cavity.open_on(mesh, point, edge) || cavity.vertex_within(mesh, graph.scale.tolerance).is_some() {
            return None;
        }
        let vertex = graph.split(edge, &mut cavity);
        self.made.insert(segment, vertex);
        Some(vertex)
    }

    fn chamfer(&mut self, graph: &mut Graph, wedges: &[Wedge]) -> Result<()> {
        let apex = graph.mesh.point(self.apex);
        let too_fine = || Error::limit("a corner is too sharp or too small to be cut in f64").at(apex.extend(0.0));
        for wedge in wedges {
            let [Some(p), Some(q)] = wedge.sides.map(|side| self.cut(graph, side)) else { return Err(too_fine()) };

            let Trace::Clear(crossed) = graph.mesh.trace([p, q], |_| false) else { return Err(too_fine()) };
            graph.mesh.constrain([p, q], crossed)?;
            let bridge = graph.mesh.find_edge([p, q]).filter(|&edge| graph.mesh.apex(edge) == self.apex);
            graph.mesh.set_region(bridge.ok_or_else(too_fine)?.triangle(), RegionId::OUTSIDE);
            graph.subsegments.insert(ordered([p, q]), graph.segments.len() as u32);
            graph.segments.push(Segment { ends: [p, q], marker: None });
            [p, q].into_iter().for_each(|end| graph.places[end] = Place::Input);
        }
        Ok(())
    }
}
