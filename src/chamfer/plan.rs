//! Plans the cuts: a radius for each acute vertex, a rectangle on each side of each acute edge, and from these a bridge
//! for each corner at such a vertex (§4.1, §4.2). The surface does not change yet.
//!
//! Each cut gets a third of its local feature size, the distance to the nearest thing that it does not touch. A bridge
//! reaches at most 1.33 radii from its vertex, which is under half of that distance. So no cut meets another, and a
//! part of every facet is left. Where [`needles`] are cut deeper, they too take under half of the way.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::acute::{AcuteFeatures, Features};
use super::bridge::{Bridge, unit_edge_length};
use super::corners::{Corner, End, FacetEdge};
use super::needles::{self, Reach};
use super::outline::Outline;
use super::room::Room;
use super::settings::Settings;
use crate::complex::SurfaceMesh;
use crate::kernel::{FacetId, ordered};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The local feature size over the size of a cut: a share for the cut, one for the cut opposite, and one between them.
const SHARES: f64 = 3.0;

/// A rectangle may be this many times narrower than the filter's tolerance. It is only a part of a radius, which is
/// only a part of the feature size, so the tolerance itself would drop facets that are well above it.
const NARROWEST_RECTANGLE: f64 = 10.0;

/// The fewest vertices that are worth handing to a thread.
const VERTICES_PER_TASK: usize = 256;

pub(super) struct Plan {
    /// Sorted by vertex.
    pub bridges: Vec<Bridge>,
    /// The facets that have no room for the rectangle on an acute edge. While there are any, the plan cannot be used.
    pub too_fine: Vec<FacetId>,
    pub cut: Features,
}

/// One for each corner of the outline. It is nothing where the vertex is not cut.
type Reaches = Vec<Option<Reach>>;
/// The width of the rectangle on the left of each acute edge.
type Widths = FxHashMap<FacetEdge, f64>;

impl Plan {
    pub fn new(surface: &SurfaceMesh, settings: &Settings) -> Self {
        let outline = Outline::new(surface);
        let acute = AcuteFeatures::find(surface, &outline.corners);
        let reaches = choose_reaches(surface, &outline, &acute, settings);
        let widths = choose_widths(&outline, &acute, &reaches);
        let cut_corners = outline.corners.iter().zip(reaches).filter_map(|(corner, reach)| Some((corner, reach?)));
        let bridges: Vec<_> =
            cut_corners.map(|(corner, reach)| bridge_across(surface, corner, reach, &widths)).collect();

        let too_narrow = widths.iter().filter(|&(_, &width)| NARROWEST_RECTANGLE * width <= settings.min_feature);
        Self {
            too_fine: too_narrow.map(|(edge, _)| edge.facet).collect(),
            cut: Features {
                vertices: bridges.chunk_by(|a, b| a.corner.vertex == b.corner.vertex).count(),
                edges: acute.edges.len(),
            },
            bridges,
        }
    }

    /// About how many points the cuts add. Most bridges share their ends with others, so it is one for each edge.
    pub fn estimated_points(&self) -> usize {
        self.bridges.iter().map(|bridge| bridge.path.len() - 1).sum()
    }
}

/// An acute vertex whose feature size is under the tolerance is not cut, since refinement stops before it comes down to
/// that size.
fn choose_reaches(surface: &SurfaceMesh, outline: &Outline, acute: &AcuteFeatures, settings: &Settings) -> Reaches {
    let reaches_at = |corners: &[Corner]| {
        let vertex = corners[0].vertex;
        acute.vertices.binary_search(&vertex).ok()?;
        let feature_size = outline.feature_size_at_vertex(vertex, SHARES * settings.max_radius);
        let is_shared = |arm| !acute.edges.contains(&ordered([vertex, arm]));
        (feature_size >= settings.min_feature)
            .then(|| needles::reaches(surface, corners, [feature_size / SHARES, settings.max_radius], is_shared))
    };
    let by_vertex: Vec<_> = outline.corners.chunk_by(|a, b| a.vertex == b.vertex).collect();
    let tasks = by_vertex.into_par_iter().with_min_len(VERTICES_PER_TASK);
    tasks
        .flat_map_iter(|corners| {
            let reaches = reaches_at(corners);
            (0..corners.len()).map(move |index| Some(reaches.as_ref()?[index]))
        })
        .collect()
}

/// A rectangle is as wide as the shorter of the bridge edges at its two ends, unless a vertex along it leaves less
/// room. If one of its ends is not cut, its width is 0.
fn choose_widths(outline: &Outline, acute: &AcuteFeatures, reaches: &Reaches) -> Widths {
    let mut widths = Widths::default();
    for (corner, reach) in outline.corners.iter().zip(reaches) {
        let arms = End::BOTH.into_iter().filter_map(|end| corner.edge(end));
        for edge in arms.filter(|edge| acute.edges.contains(&ordered(edge.ends))) {
            let bridge_edge = reach.map_or(0.0, |reach| reach.radius * unit_edge_length(corner.angle));
            // Each edge comes up twice, once from the corner at each end.
            let width = widths.entry(edge).or_insert(bridge_edge);
            let widest = width.min(bridge_edge);
            *width = outline.feature_size_at_segment(edge.ends, SHARES * widest) / SHARES;
        }
    }
    widths
}

fn bridge_across(surface: &SurfaceMesh, corner: &Corner, reach: Reach, widths: &Widths) -> Bridge {
    let width_at = |end| widths.get(&corner.edge(end)?).copied();
    let mut bridge = Bridge::new(*corner, reach.radius, End::BOTH.map(width_at));
    for end in End::BOTH.into_iter().filter(|end| end.of(reach.depths) > reach.radius) {
        bridge.deepen(end, end.of(reach.depths), Room::of(surface, corner));
    }
    bridge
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
        assert_eq!([plan.bridges.len(), plan.too_fine.len(), plan.cut.vertices, plan.cut.edges], [0; 4]);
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
        let cuts = Plan::new(&surface, &settings(0.0, 1.0)).cut;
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
        let reach =
            |corner: &Corner| Some(Reach::even([0.1, 0.05][ends.iter().position(|&end| end == corner.vertex)?]));
        let reaches = outline.corners.iter().map(reach).collect();
        let widths = choose_widths(&outline, &AcuteFeatures::find(&surface, &outline.corners), &reaches);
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
        assert_eq!([plan.cut.vertices, plan.too_fine.len()], [0, 2 * 3]);
        assert!(plan.too_fine.iter().all(|&facet| surface.facets[facet].normal.z == 0.0));
    }
}
