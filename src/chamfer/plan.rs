//! Plans the cuts: a radius for each acute vertex, a rectangle on each side of each acute edge, and from these a bridge
//! for each corner at such a vertex (§4.1, §4.2). The surface does not change yet.
//!
//! Each cut gets a third of its local feature size, the distance to the nearest thing that it does not touch. A bridge
//! reaches at most 1.33 radii from its vertex, which is under half of that distance. So no cut meets another, and a
//! part of every facet is left.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::acute::AcuteFeatures;
use super::bridge::{Bridge, unit_edge_length};
use super::corners::{Corner, End, FacetEdge};
use super::outline::Outline;
use super::settings::Settings;
use crate::complex::SurfaceMesh;
use crate::kernel::{FacetId, Vertex, ordered};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The local feature size over the size of a cut: a share for the cut, one for the cut opposite, and one between them.
const SHARES: f64 = 3.0;

/// A rectangle may be this many times narrower than the filter's tolerance. It is only a part of a radius, which is
/// only a part of the feature size, so the tolerance itself would drop facets that are well above it.
const NARROWEST_RECTANGLE: f64 = 10.0;

/// The fewest vertices that are worth handing to a thread.
const VERTICES_PER_TASK: usize = 256;

/// How many acute features were cut off.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cuts {
    pub vertices: usize,
    pub edges: usize,
    /// Whether any vertex was acute, even one with no room for a cut.
    pub has_acute_vertex: bool,
}

pub(super) struct Plan {
    /// Sorted by vertex.
    pub bridges: Vec<Bridge>,
    /// The facets that have no room for the rectangle on an acute edge. While there are any, the plan cannot be used.
    pub too_fine: Vec<FacetId>,
    pub cuts: Cuts,
}

type Radii = FxHashMap<Vertex, f64>;
/// The width of the rectangle on the left of each acute edge.
type Widths = FxHashMap<FacetEdge, f64>;

impl Plan {
    pub fn new(surface: &SurfaceMesh, settings: &Settings) -> Self {
        let outline = Outline::new(surface);
        let acute = AcuteFeatures::find(surface, &outline);
        let radii = choose_radii(&outline, &acute, settings);
        let widths = choose_widths(&outline, &acute, &radii);

        let too_narrow = widths.iter().filter(|&(_, &width)| NARROWEST_RECTANGLE * width <= settings.min_feature);
        Self {
            bridges: outline.corners.iter().filter_map(|corner| bridge_across(corner, &radii, &widths)).collect(),
            too_fine: too_narrow.map(|(edge, _)| edge.facet).collect(),
            cuts: Cuts {
                vertices: radii.len(),
                edges: acute.edges.len(),
                has_acute_vertex: !acute.vertices.is_empty(),
            },
        }
    }

    /// About how many points the cuts add. Most bridges share their ends with others, so it is one for each edge.
    pub fn estimated_points(&self) -> usize {
        self.bridges.iter().map(|bridge| bridge.path.len() - 1).sum()
    }
}

/// The radius of each acute vertex. One whose feature size is under the tolerance gets none and is not cut, since
/// refinement stops before it comes down to that size.
fn choose_radii(outline: &Outline, acute: &AcuteFeatures, settings: &Settings) -> Radii {
    let with_radius = |&vertex: &Vertex| {
        let feature_size = outline.feature_size_at_vertex(vertex, SHARES * settings.max_radius);
        (vertex, feature_size / SHARES)
    };
    let radii: Vec<_> = acute.vertices.par_iter().with_min_len(VERTICES_PER_TASK).map(with_radius).collect();
    radii.into_iter().filter(|&(_, radius)| SHARES * radius >= settings.min_feature).collect()
}

/// A rectangle is as wide as the shorter of the bridge edges at its two ends, unless a vertex along it leaves less
/// room. If one of its ends is not cut, its width is 0.
fn choose_widths(outline: &Outline, acute: &AcuteFeatures, radii: &Radii) -> Widths {
    let mut widths = Widths::default();
    for corner in &outline.corners {
        let arms = End::BOTH.into_iter().filter_map(|end| corner.edge(end));
        for edge in arms.filter(|edge| acute.edges.contains(&ordered(edge.ends))) {
            let bridge_edge = radii.get(&corner.vertex).map_or(0.0, |radius| radius * unit_edge_length(corner.angle));
            // Each edge comes up twice, once from the corner at each end.
            let width = widths.entry(edge).or_insert(bridge_edge);
            let widest = width.min(bridge_edge);
            *width = outline.feature_size_at_segment(edge.ends, SHARES * widest) / SHARES;
        }
    }
    widths
}

/// The bridge of a corner, if its vertex is cut.
fn bridge_across(corner: &Corner, radii: &Radii, widths: &Widths) -> Option<Bridge> {
    let radius = *radii.get(&corner.vertex)?;
    let width_at = |end| widths.get(&corner.edge(end)?).copied();
    Some(Bridge::new(*corner, radius, End::BOTH.map(width_at)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chamfer::tests::settings;
    use crate::testing::complexes::{surface_of, vertex_at};
    use crate::testing::shapes;
    use glam::DVec3;

    /// The bridges at the origin, where a wedge has an end of its sharpest edge.
    fn at_origin(surface: &SurfaceMesh, settings: &Settings) -> Vec<Bridge> {
        let origin = vertex_at(surface, DVec3::ZERO);
        Plan::new(surface, settings).bridges.into_iter().filter(|bridge| bridge.corner.vertex == origin).collect()
    }

    #[test]
    fn a_cube_needs_no_cut() {
        let plan = Plan::new(&surface_of(&shapes::cube()), &settings(0.0, 1.0));
        assert_eq!([plan.bridges.len(), plan.too_fine.len(), plan.cuts.vertices, plan.cuts.edges], [0; 4]);
    }

    #[test]
    fn the_radius_is_a_third_of_the_feature_size_or_the_most_allowed() {
        // The wedge is 0.5 high.
        let surface = surface_of(&shapes::wedge(60.0));
        for (max_radius, expected) in [(1.0, 0.5 / 3.0), (0.125, 0.125)] {
            let radii: Vec<_> =
                at_origin(&surface, &settings(0.0, max_radius)).iter().map(|bridge| bridge.radius).collect();
            assert_eq!(radii, [expected; 3]);
        }
    }

    #[test]
    fn only_the_facets_on_an_acute_edge_get_a_rectangle() {
        let surface = surface_of(&shapes::wedge(60.0));
        let cuts = Plan::new(&surface, &settings(0.0, 1.0)).cuts;
        assert_eq!([cuts.vertices, cuts.edges], [6, 3]);
        for bridge in at_origin(&surface, &settings(0.0, 1.0)) {
            for end in End::BOTH {
                let is_vertical = bridge.arm_direction(end).z > 0.99;
                assert_eq!(bridge.has_rectangle(end), is_vertical);
            }
        }
    }

    #[test]
    fn the_smaller_end_decides_the_width_of_a_rectangle() {
        let surface = surface_of(&shapes::wedge(60.0));
        let ends = [0.0, 0.5].map(|z| vertex_at(&surface, [0.0, 0.0, z]));
        let outline = Outline::new(&surface);
        let radii = Radii::from_iter([(ends[0], 0.1), (ends[1], 0.05)]);
        let widths = choose_widths(&outline, &AcuteFeatures::find(&surface, &outline), &radii);
        assert_eq!(widths.len(), 2 * 3);
        for (edge, width) in widths {
            let is_cut = ordered(edge.ends) == ordered(ends);
            let expected = if is_cut { 0.05 * (2.0 - std::f64::consts::SQRT_2) } else { 0.0 };
            assert!((width - expected).abs() < 1e-15, "{edge:?} has {width}");
        }
    }

    #[test]
    fn the_facets_of_an_acute_edge_whose_ends_are_under_the_tolerance_are_too_fine() {
        let surface = surface_of(&shapes::wedge(60.0));
        assert_eq!(Plan::new(&surface, &settings(0.4, 1.0)).too_fine, []);
        let plan = Plan::new(&surface, &settings(0.6, 1.0));
        assert_eq!([plan.cuts.vertices, plan.too_fine.len()], [0, 2 * 3]);
        assert!(plan.too_fine.iter().all(|&facet| surface.facets[facet].normal.z == 0.0));
    }
}
