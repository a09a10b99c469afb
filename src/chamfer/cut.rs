//! Carries out a plan: adds its points to the surface, sews its seams, and marks what they cut off.

use super::bridges::{Bridge, Plan};
use super::filter::drop_facets;
use crate::complex::{Place, State, SurfaceMesh};
use crate::kernel::{FacetId, Vertex};
use rustc_hash::FxHashMap;

/// How far a point may move to get short parameters, relative to the shortest edge of its bridge.
const SLACK: f64 = 1e-5;

pub(super) fn apply(surface: &mut SurfaceMesh, plan: &Plan) {
    let on_arms = split_arms(surface, plan);
    // Each seam has its facet, and the part to cut off on its left.
    let mut seams: Vec<(FacetId, [Vertex; 2])> = Vec::new();
    let mut strip_ends: FxHashMap<(FacetId, [Vertex; 2]), Vertex> = FxHashMap::default();
    let mut failed = Vec::new();
    for bridge in &plan.bridges {
        let (vertex, facet) = (bridge.corner.vertex, surface.triangle(bridge.corner.triangle).facet);
        let Some(path) = insert_path(surface, bridge, &on_arms) else {
            failed.push(facet);
            continue;
        };
        seams.extend(path.windows(2).map(|pair| (facet, [pair[0], pair[1]])));
        let (start, end) = (path[0], path[path.len() - 1]);
        let Some([first, last]) = bridge.corner.arms else {
            seams.push((facet, [end, start]));
            continue;
        };
        if bridge.has_strip[0]
            && let Some(other) = strip_ends.insert((facet, [vertex, first]), start)
        {
            seams.push((facet, [other, start]));
        }
        if bridge.has_strip[1]
            && let Some(other) = strip_ends.insert((facet, [last, vertex]), end)
        {
            seams.push((facet, [end, other]));
        }
    }
    failed.extend(seams.iter().filter(|&&(facet, ends)| !surface.insert_seam(facet, ends)).map(|&(facet, _)| facet));
    for &(_, [a, b]) in &seams {
        if let Some(&left) =
            surface.triangles_on([a, b]).iter().find(|&&index| surface.triangle(index).starting_at(a)[1] == b)
        {
            surface.flood(left, State::Chamfered);
        }
    }
    // A cut as fine as rounding may not fit. Its facet then counts as filtered, which the report shows.
    drop_facets(surface, &failed);
}

/// Adds the points where bridges start on segments, keyed by the vertex and the segment's other end.
fn split_arms(surface: &mut SurfaceMesh, plan: &Plan) -> FxHashMap<[Vertex; 2], Vertex> {
    let mut on_arms = FxHashMap::default();
    for group in plan.bridges.chunk_by(|a, b| a.corner.vertex == b.corner.vertex) {
        let (vertex, radius) = (group[0].corner.vertex, group[0].radius);
        let slack = SLACK * group.iter().map(Bridge::shortest_edge).fold(radius, f64::min);
        let arms = group.iter().filter_map(|bridge| Some(bridge.corner.arms?.into_iter().zip(bridge.has_strip)));
        for (arm, _) in arms.flatten().filter(|(_, has_strip)| !has_strip) {
            if !on_arms.contains_key(&[vertex, arm]) {
                let ends = [vertex, on_arms.get(&[arm, vertex]).copied().unwrap_or(arm)];
                let length = surface.points.offset(ends[0], ends[1]).length();
                let point = surface.add_edge_point(ends, radius / length, slack / length);
                surface.insert(Place::Edge(ends), point);
                on_arms.insert([vertex, arm], point);
            }
        }
    }
    on_arms
}

fn insert_path(
    surface: &mut SurfaceMesh,
    bridge: &Bridge,
    on_arms: &FxHashMap<[Vertex; 2], Vertex>,
) -> Option<Vec<Vertex>> {
    let (vertex, facet) = (bridge.corner.vertex, surface.triangle(bridge.corner.triangle).facet);
    let on_arm =
        |end: usize| bridge.corner.arms.filter(|_| !bridge.has_strip[end]).map(|arms| on_arms[&[vertex, arms[end]]]);
    // A triangle of this corner: the one on the first arm, as the facet runs along it.
    let next = bridge.corner.arms.map(|[first, _]| on_arm(0).unwrap_or(first));
    let mut path = Vec::with_capacity(bridge.path.len());
    for (index, &offset) in bridge.path.iter().enumerate() {
        let known = [0, bridge.path.len() - 1].iter().position(|&end| end == index).and_then(on_arm);
        if let Some(point) = known {
            path.push(point);
            continue;
        }
        let start =
            match (path.last(), next) {
                (Some(&previous), _) if Some(previous) != on_arm(0) => surface.incident_triangle(previous),
                (_, Some(next)) => surface.triangles_on([vertex, next]).iter().copied().find(|&t| {
                    surface.triangle(t).facet == facet && surface.triangle(t).starting_at(vertex)[1] == next
                })?,
                (_, None) => bridge.corner.triangle,
            };
        let point = surface.add_facet_point(facet, surface.points.at(vertex) + offset, SLACK * bridge.shortest_edge());
        let Ok(place) = surface.locate(start, point) else {
            surface.pop_point();
            return None;
        };
        surface.insert(place, point);
        path.push(point);
    }
    Some(path)
}
