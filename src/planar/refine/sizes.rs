//! The bounds on edges and areas.

use crate::api as spatial;
use crate::api::{Error, Result};
use crate::kernel::RegionId;
use crate::planar::api::options::Options;
use crate::planar::build::regions::Face;
use crate::planar::complex::graph::Graph;
use crate::planar::shape::Shape;
use crate::sizing::Sizing;
use glam::DVec2;

/// Keeps the bounds true however the reader of the mesh rounds.
const MARGIN: f64 = 1.0 - 1e-9;
/// √3 / 4.
const EQUILATERAL_AREA: f64 = 0.433_012_701_892_219_4;
/// New edges aim at this share of the bound on edges, so that the triangles between them are within it too.
const EDGE_AIM: f64 = 0.87;
/// The same for the side of the equilateral triangle whose area is the bound.
const AREA_AIM: f64 = 0.93;

pub(crate) fn unreachable_size(place: DVec2) -> Error {
    Error::limit("f64 is too coarse to meet the size bound").at(place.extend(0.0))
}

pub(crate) struct Sizes<'a> {
    edges: Sizing<'a>,
    /// For each face of the graph.
    areas: Vec<f64>,
    /// For each face, the ideal edge as far as the bounds that are the same all over it go.
    ideals: Vec<f64>,
}

impl<'a> Sizes<'a> {
    /// `edge_bounds` is [`Options::edge_bounds`].
    pub fn new(graph: &Graph, options: &Options, edge_bounds: &'a spatial::Options) -> Result<Self> {
        let patch = |name: &str| {
            let segments = graph.segments.iter().filter(|segment| segment.patch_name() == name);
            let flat = segments.map(|segment| [0, 1, 1].map(|end| graph.mesh.point(segment.ends[end]).extend(0.0)));
            Some(flat.collect::<Vec<_>>()).filter(|triangles| !triangles.is_empty())
        };
        let everywhere = options.max_area.unwrap_or(f64::INFINITY);
        let own = |face: &Face| if options.refine { face.max_area.min(everywhere) } else { f64::INFINITY };
        let mut areas: Vec<f64> = graph.faces.iter().map(own).collect();
        for (name, bound) in &options.region_areas {
            if !graph.faces.iter().any(|face| face.name == *name) {
                return Err(Error::usage(format!("there is no region named {name:?}")));
            }
            let named = areas.iter_mut().zip(&graph.faces).filter(|(_, face)| face.name == *name);
            named.for_each(|(area, _)| *area = area.min(*bound));
        }
        let edges = Sizing::new(edge_bounds, graph.scale.bounds.diagonal(), crate::kernel::Units::SAME, patch)?;
        let ideal = |area: &f64| (EDGE_AIM * edges.max_edge).min(AREA_AIM * (area / EQUILATERAL_AREA).sqrt());
        Ok(Self { ideals: areas.iter().map(ideal).collect(), edges, areas })
    }

    #[inline]
    pub fn is_too_long(&self, [a, b]: [DVec2; 2]) -> bool {
        self.edges.edge_excess(a.extend(0.0), b.extend(0.0)) > MARGIN
    }

    #[inline(always)]
    pub fn is_too_large(&self, shape: &Shape, face: RegionId) -> bool {
        let Shape { from, to, apex, .. } = *shape;
        shape.area > self.areas[face] * MARGIN
            || if self.edges.varies() {
                [[from, to], [to, apex], [apex, from]].into_iter().any(|edge| self.is_too_long(edge))
            } else {
                shape.longest_squared > self.edges.max_edge * self.edges.max_edge * MARGIN
            }
    }

    /// The length that new edges should have at a point of a face.
    #[inline]
    pub fn ideal(&self, point: DVec2, face: RegionId) -> f64 {
        let ideal = self.ideals[face];
        if self.edges.varies() { ideal.min(EDGE_AIM * self.edges.at(point.extend(0.0))) } else { ideal }
    }

    /// A lower bound on the number of triangles that the bounds ask for.
    pub fn fewest_triangles(&self, graph: &Graph) -> f64 {
        let equilateral = EQUILATERAL_AREA * self.edges.max_edge * self.edges.max_edge;
        let largest = |triangle| equilateral.min(self.areas[graph.mesh.region(triangle)]);
        graph.mesh.inside().map(|triangle| Shape::of(graph.mesh.points_of(triangle)).area / largest(triangle)).sum()
    }
}
