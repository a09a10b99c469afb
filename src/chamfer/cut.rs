//! Carries out the planned cuts: puts the bridges into the surface, and marks what they cut off.
//!
//! The border of a cut is made of *seams*: edges inside a facet that are constrained for now. They are the edges of the
//! bridges and the long sides of the rectangles, and each is directed to have the part to cut off on its left.
//!
//! ```text
//!             B                                  B'
//!          .´  ↖ Q                           Q' ↙  `.
//!       .´        ↖                           ↙       `.
//!    .´  cut off    P ←──────────────────── P'  cut off  `.
//!   V _________________________________________________ V'
//! ```
//!
//! Together with the facet's own segments the seams enclose that part, so a flood from their left marks just it. The
//! new points are implicit (§4.3.1), so the surface keeps its shape. A cut that is as fine as rounding may not fit. Its
//! whole facet then counts as filtered, which is always safe, and the report counts the cut.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use super::acute::Features;
use super::bridge::Bridge;
use super::corners::{End, FacetEdge};
use super::filter::drop_facets;
use crate::complex::{Place, State, SurfaceMesh};
use crate::kernel::{FacetId, Triangle, Vertex, ordered};
use rustc_hash::{FxHashMap, FxHashSet};

/// How far a point may move to get short parameters, as a share of the shortest edge of its bridge. The angles then
/// change by far less than what still counts as a right angle.
const SLACK: f64 = 1e-5;

/// The points where bridges end on segments, by the acute vertex and the segment's far end.
type ArmPoints = FxHashMap<[Vertex; 2], Vertex>;

/// The cuts that did not fit.
pub(super) struct Unfit {
    /// At how many vertices.
    pub count: usize,
    /// The acute features that lost their cut with those facets.
    pub lost: Features,
}

/// Cuts along `bridges`, which must be sorted by vertex.
pub(super) fn apply(surface: &mut SurfaceMesh, bridges: &[Bridge]) -> Unfit {
    debug_assert!(bridges.is_sorted_by_key(|bridge| bridge.corner.vertex));
    let arm_points = split_arms(surface, bridges);
    let mut seams = Seams::default();
    let mut unfit: Vec<(Vertex, FacetId)> = Vec::new();
    for bridge in bridges {
        match insert_path(surface, bridge, &arm_points) {
            Some(path) => seams.add_bridge(bridge, &path),
            None => unfit.push((bridge.corner.vertex, bridge.corner.facet)),
        }
    }

    for (vertex, seam) in &seams.all {
        let is_inserted = surface.insert_seam(seam.facet, seam.ends);
        if !is_inserted {
            unfit.push((*vertex, seam.facet));
        }
    }
    // Only when all seams are there do they keep a flood in.
    for (_, seam) in &seams.all {
        let left = triangles_left_of(surface, seam.ends).next();
        if let Some(triangle) = left {
            surface.flood(triangle, State::Chamfered);
        }
    }
    let (vertices, facets): (FxHashSet<_>, Vec<_>) = unfit.into_iter().unzip();
    drop_facets(surface, &facets);
    Unfit { count: vertices.len(), lost: features_in(bridges, &facets.into_iter().collect()) }
}

/// The acute features that have a bridge or a rectangle in one of `facets`.
fn features_in(bridges: &[Bridge], facets: &FxHashSet<FacetId>) -> Features {
    let (mut vertices, mut edges) = (FxHashSet::default(), FxHashSet::default());
    for bridge @ Bridge { corner, .. } in bridges.iter().filter(|bridge| facets.contains(&bridge.corner.facet)) {
        vertices.insert(corner.vertex);
        let acute_arms = End::BOTH.into_iter().filter(|&end| bridge.has_rectangle(end));
        edges.extend(acute_arms.filter_map(|end| corner.edge(end)).map(|edge| ordered(edge.ends)));
    }
    Features { vertices: vertices.len(), edges: edges.len() }
}

/// Splits each segment that bridges end on, once for all its facets.
fn split_arms(surface: &mut SurfaceMesh, bridges: &[Bridge]) -> ArmPoints {
    let mut arm_points = ArmPoints::default();
    for at_vertex in bridges.chunk_by(|a, b| a.corner.vertex == b.corner.vertex) {
        let vertex = at_vertex[0].corner.vertex;
        let slack = SLACK * at_vertex.iter().map(|it| it.shortest_edge().min(it.radius)).fold(f64::INFINITY, f64::min);

        let ends_of = |bridge: &Bridge| End::BOTH.map(|end| Some((bridge.arm_under(end)?, bridge.depth(end))));
        for (far_end, depth) in at_vertex.iter().flat_map(ends_of).flatten() {
            if arm_points.contains_key(&[vertex, far_end]) {
                continue;
            }
            // The cut at the far end may have shortened the segment already.
            let next = arm_points.get(&[far_end, vertex]).copied().unwrap_or(far_end);
            let length = surface.points.offset(vertex, next).length();
            let point = surface.add_edge_point([vertex, next], depth / length, slack / length);
            surface.insert(Place::Edge([vertex, next]), point);
            arm_points.insert([vertex, far_end], point);
        }
    }
    arm_points
}

/// Inserts the points of a bridge that are inside its facet, and returns all of its points in order.
/// Returns nothing if one does not fit.
fn insert_path(surface: &mut SurfaceMesh, bridge: &Bridge, arm_points: &ArmPoints) -> Option<Vec<Vertex>> {
    let corner = &bridge.corner;
    let [on_first_arm, on_last_arm] = End::BOTH.map(|end| Some(arm_points[&[corner.vertex, bridge.arm_under(end)?]]));
    let in_facet = usize::from(on_first_arm.is_some())..bridge.path.len() - usize::from(on_last_arm.is_some());
    let slack = SLACK * bridge.shortest_edge();

    let mut inserted: Vec<Vertex> = Vec::new();
    for &offset in &bridge.path[in_facet] {
        // The walk to a point cannot cross a segment, so it must start in this corner.
        let start = match inserted.last() {
            Some(&previous) => surface.incident_triangle(previous),
            None => first_triangle(surface, bridge, on_first_arm)?,
        };
        let point = surface.add_facet_point(corner.facet, surface.points.at(corner.vertex) + offset, slack);
        let Ok(place) = surface.locate(start, point) else {
            surface.pop_point();
            return None;
        };
        surface.insert(place, point);
        inserted.push(point);
    }
    Some(on_first_arm.into_iter().chain(inserted).chain(on_last_arm).collect())
}

/// The triangle on the first arm of a bridge's corner. Splits and flips may have replaced the one that was planned
/// with.
fn first_triangle(surface: &SurfaceMesh, bridge: &Bridge, on_first_arm: Option<Vertex>) -> Option<Triangle> {
    let corner = &bridge.corner;
    let Some(next) = on_first_arm.or(corner.arm(End::First)) else { return Some(corner.triangle) };
    triangles_left_of(surface, [corner.vertex, next]).find(|&triangle| surface.triangle(triangle).facet == corner.facet)
}

/// The triangles that run along an edge in its direction.
fn triangles_left_of(surface: &SurfaceMesh, [from, to]: [Vertex; 2]) -> impl Iterator<Item = Triangle> {
    let triangles = surface.triangles_on([from, to]).iter().copied();
    triangles.filter(move |&triangle| surface.triangle(triangle).starting_at(from)[1] == to)
}

/// Collects the seams, bridge by bridge.
#[derive(Default)]
struct Seams {
    /// Each with the vertex whose bridge brought it.
    all: Vec<(Vertex, FacetEdge)>,
    /// For each acute edge, the end of its rectangle that is known. The second completes the long side.
    rectangle_ends: FxHashMap<FacetEdge, Vertex>,
}

impl Seams {
    fn add_bridge(&mut self, bridge: &Bridge, path: &[Vertex]) {
        let seam = |ends| (bridge.corner.vertex, FacetEdge { facet: bridge.corner.facet, ends });
        self.all.extend(path.windows(2).map(|pair| seam([pair[0], pair[1]])));

        let [first, last] = [path[0], path[path.len() - 1]];
        let is_loop = bridge.corner.arms.is_none();
        if is_loop {
            self.all.push(seam([last, first]));
        }
        // The long side of a rectangle leads from the last point of one bridge to the first point of another.
        if let Some(other) = self.other_end_of_rectangle(bridge, End::First, first) {
            self.all.push(seam([other, first]));
        }
        if let Some(other) = self.other_end_of_rectangle(bridge, End::Last, last) {
            self.all.push(seam([last, other]));
        }
    }

    /// Notes `point` as an end of the rectangle at an end of `bridge`, if there is one. Returns its other end, if
    /// known.
    fn other_end_of_rectangle(&mut self, bridge: &Bridge, end: End, point: Vertex) -> Option<Vertex> {
        if !bridge.has_rectangle(end) {
            return None;
        }
        self.rectangle_ends.insert(bridge.corner.edge(end)?, point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chamfer::corners::find_corners;
    use crate::chamfer::share;
    use crate::chamfer::tests::cube_with_vertex_in_bottom;
    use crate::complex::Carrier;
    use crate::testing::complexes::{positions_on, surface_of, vertex_at};
    use crate::testing::shapes;
    use glam::DVec3;
    use std::f64::consts::SQRT_2;

    /// The length of a bridge edge in a right angle, for a radius of 1.
    const EDGE: f64 = 2.0 - SQRT_2;

    /// Cuts a cube at some vertices, with rectangles of `width` on the edges between them.
    fn cut(surface: &mut SurfaceMesh, vertices: &[Vertex], radius: f64, width: Option<f64>) -> Unfit {
        let mut bridges = Vec::new();
        for corner in find_corners(surface).into_iter().filter(|corner| vertices.contains(&corner.vertex)) {
            let width_at = |end| width.filter(|_| corner.arm(end).is_some_and(|arm| vertices.contains(&arm)));
            bridges.push(Bridge::new(corner, radius, End::BOTH.map(width_at)));
        }
        let unfit = apply(surface, &bridges);
        surface.validate().unwrap();
        unfit
    }

    #[track_caller]
    fn assert_area(cube: &SurfaceMesh, state: State, expected: f64) {
        let area = 6.0 * share(cube, state) / 100.0;
        assert!((area - expected).abs() < 1e-5, "{area} is {state:?}, not {expected}");
    }

    /// What a bridge cuts from a right angle: a square without one corner.
    fn pentagon(radius: f64) -> f64 {
        radius * radius * (1.0 - (1.0 - EDGE).powi(2) / 2.0)
    }

    fn ends_of_x_edge(cube: &SurfaceMesh) -> [Vertex; 2] {
        [DVec3::ZERO, DVec3::X].map(|position| vertex_at(cube, position))
    }

    #[test]
    fn both_ends_of_an_edge_lose_three_pentagons_and_each_arm_gets_one_point() {
        let mut cube = surface_of(&shapes::cube());
        let ends = ends_of_x_edge(&cube);
        cut(&mut cube, &ends, 0.25, None);
        assert_area(&cube, State::Chamfered, 6.0 * pentagon(0.25));
        assert_eq!(positions_on(&cube, |carrier| matches!(carrier, Carrier::Segment(_))).len(), 6);
        assert_eq!(positions_on(&cube, |carrier| matches!(carrier, Carrier::Facet(_))).len(), 12);
    }

    #[test]
    fn rectangles_join_the_pentagons_and_leave_their_edge_whole() {
        let mut cube = surface_of(&shapes::cube());
        let ends = ends_of_x_edge(&cube);
        let width = 0.25 * EDGE;
        cut(&mut cube, &ends, 0.25, Some(width));
        assert_area(&cube, State::Chamfered, 6.0 * pentagon(0.25) + 2.0 * 0.5 * width);
        assert!(cube.is_constrained(ends) && !cube.is_active_border(ends));
    }

    #[test]
    fn a_vertex_inside_a_facet_loses_a_hexagon() {
        let (mut cube, vertex) = cube_with_vertex_in_bottom();
        assert_eq!(cut(&mut cube, &[vertex], 0.125, None).count, 0);
        // An equilateral triangle around the circle, without three tips whose sides are a quarter of its own.
        assert_area(&cube, State::Chamfered, 27_f64.sqrt() * 0.125 * 0.125 * (1.0 - 3.0 / 16.0));
    }

    #[test]
    fn a_cut_that_does_not_fit_is_counted_and_filters_its_facet() {
        let (mut cube, vertex) = cube_with_vertex_in_bottom();
        let Unfit { count, lost } = cut(&mut cube, &[vertex], 0.5, None);
        assert_eq!([count, lost.vertices, lost.edges], [1, 1, 0]);
        assert_area(&cube, State::Filtered, 1.0);
        assert_area(&cube, State::Active, 5.0);
    }
}
