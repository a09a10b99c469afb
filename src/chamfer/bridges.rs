//! Plans the cuts: orthogonal bridges (§4.2), rectangles along acute edges, and simpler bridges (§4.4).
//!
//! ```text
//!            B                      A and B are at the chamfer radius from V. AP and BQ are square to the edges,
//!          .´ `Q                    and AP, PQ and QB are equally long. The pentagon at V is cut off.
//!       .´      \
//!     .´         P - - - - - -      If VA is acute, the strip between it and the dashed line goes too,
//!    V __________|____________      and A is not needed.
//!                A
//! ```

use super::acute::{Acute, is_clearly_acute};
use super::outline::{Corner, Outline};
use super::{Cuts, Settings};
use crate::complex::SurfaceMesh;
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{FacetId, Vertex, ordered};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The widest corner that three edges can bridge and stay convex when a rectangle moves P. Wider ones are divided.
const WIDEST_WEDGE: f64 = 2.0 * std::f64::consts::FRAC_PI_3 + 1e-3;

pub(super) struct Bridge {
    pub corner: Corner,
    pub radius: f64,
    /// From the first arm to the last, relative to the vertex. A closed loop if the corner has no arms.
    pub path: SmallVec<[DVec3; 6]>,
    /// Whether each end is the corner of a rectangle, instead of a point on the arm.
    pub has_strip: [bool; 2],
    arm_directions: [DVec3; 2],
}

pub(super) struct Plan {
    /// Sorted by vertex.
    pub bridges: Vec<Bridge>,
    /// Facets to filter out, because an acute edge of theirs has no room for a cut of the least size.
    pub too_fine: Vec<FacetId>,
    pub cuts: Cuts,
}

/// The length of each of a wedge's three bridge edges, for a radius of 1.
fn bridge_edge(angle: f64) -> f64 {
    let (sin, cos) = (angle / wedges(angle) / 2.0).sin_cos();
    2.0 * sin / (1.0 + 2.0 * cos)
}

fn wedges(angle: f64) -> f64 {
    (angle / WIDEST_WEDGE).ceil().max(1.0)
}

pub(super) fn plan(surface: &SurfaceMesh, outline: &Outline, acute: &Acute, settings: &Settings) -> Plan {
    // With a third of the room each, no two cuts can meet.
    let radius_at =
        |&vertex: &Vertex| (vertex, outline.room_at_vertex(surface, vertex, 3.0 * settings.max_radius) / 3.0);
    let radii: Vec<_> = acute.vertices.par_iter().with_min_len(256).map(radius_at).collect();
    let radii: FxHashMap<Vertex, f64> =
        radii.into_iter().filter(|&(_, radius)| 3.0 * radius >= settings.min_feature).collect();

    // The width of the rectangle on the left of each acute edge, as the facet there runs along it.
    let mut widths: FxHashMap<(FacetId, [Vertex; 2]), f64> = FxHashMap::default();
    for corner in &outline.corners {
        let Some([first, last]) = corner.arms else { continue };
        let most = radii.get(&corner.vertex).map_or(0.0, |radius| radius * bridge_edge(corner.angle));
        for ends in [[corner.vertex, first], [last, corner.vertex]]
            .into_iter()
            .filter(|&ends| acute.edges.contains(&ordered(ends)))
        {
            let width = widths.entry((surface.triangle(corner.triangle).facet, ends)).or_insert(most);
            *width = outline.room_at_segment(surface, ends, 3.0 * width.min(most)) / 3.0;
        }
    }
    let too_fine = widths
        .iter()
        .filter(|&(_, &width)| 10.0 * width <= settings.min_feature)
        .map(|(&(facet, _), _)| facet)
        .collect();

    let bridge = |corner: &Corner| {
        let (vertex, facet) = (corner.vertex, surface.triangle(corner.triangle).facet);
        let strips = corner.arms.map_or([None; 2], |[first, last]| {
            [[vertex, first], [last, vertex]].map(|ends| widths.get(&(facet, ends)).copied())
        });
        Some(Bridge::new(*corner, *radii.get(&vertex)?, strips))
    };
    Plan {
        bridges: outline.corners.iter().filter_map(bridge).collect(),
        too_fine,
        cuts: Cuts { vertices: radii.len(), edges: acute.edges.len() },
    }
}

impl Bridge {
    fn new(corner: Corner, radius: f64, strips: [Option<f64>; 2]) -> Self {
        let (count, side) = (wedges(corner.angle), radius * bridge_edge(corner.angle));
        let point = |angle: f64, offset: f64| {
            corner.direction(angle) * radius + corner.direction(angle + std::f64::consts::FRAC_PI_2) * offset
        };
        let mut path = SmallVec::new();
        path.extend((corner.arms.is_some() && strips[0].is_none()).then(|| point(0.0, 0.0)));
        for wedge in 0..count as usize {
            let [from, to] = [wedge, wedge + 1].map(|border| corner.angle * border as f64 / count);
            path.push(point(from, strips[0].filter(|_| wedge == 0).unwrap_or(side)));
            path.push(point(to, -strips[1].filter(|_| wedge + 1 == count as usize).unwrap_or(side)));
        }
        path.extend((corner.arms.is_some() && strips[1].is_none()).then(|| point(corner.angle, 0.0)));
        let arm_directions = [corner.axes[0], corner.direction(corner.angle)];
        Self { corner, radius, path, has_strip: strips.map(|strip| strip.is_some()), arm_directions }
    }

    pub fn shortest_edge(&self) -> f64 {
        self.path.windows(2).map(|pair| pair[0].distance(pair[1])).fold(f64::INFINITY, f64::min)
    }

    /// The direction in which the bridge leaves its first (0) or last (1) point.
    fn leaving(&self, end: usize) -> DVec3 {
        let last = self.path.len() - 1;
        if end == 0 { self.path[1] - self.path[0] } else { self.path[last - 1] - self.path[last] }
    }
}

impl Plan {
    /// Drops the inner points of bridges, shortest first, wherever that makes no acute angle.
    pub fn simplify(&mut self) {
        for group in self.bridges.chunk_by_mut(|a, b| a.corner.vertex == b.corner.vertex) {
            let mut order: Vec<usize> = (0..group.len()).filter(|&index| group[index].corner.arms.is_some()).collect();
            // Coarse lengths, so that rounding does not reorder equal bridges.
            order.sort_by_cached_key(|&index| (group[index].shortest_edge() / group[index].radius * 997.0) as u32);
            for index in order {
                let inner = 1..group[index].path.len() - 1;
                if !try_without(group, index, inner.clone()) {
                    inner.rev().for_each(|point| _ = try_without(group, index, point..point + 1));
                }
            }
        }
    }
}

/// Removes some points of one of a vertex's bridges, unless that makes an acute angle or does not pass around the vertex.
fn try_without(group: &mut [Bridge], index: usize, points: std::ops::Range<usize>) -> bool {
    let original = group[index].path.clone();
    group[index].path.drain(points.clone());
    let bridge = &group[index];
    let path = &bridge.path;
    let (from, to, [x, y]) = (path[points.start - 1], path[points.start], bridge.corner.axes);
    let is_clear = segment_distance_squared(DVec3::ZERO, from, to) > 0.24 * bridge.radius * bridge.radius
        && from.cross(to).dot(x.cross(y)) > 0.0;
    let bends_sharply = path.windows(3).any(|run| is_clearly_acute(run[0] - run[1], run[2] - run[1]));
    let meets_sharply = |end: usize| {
        let arm =
            |bridge: &Bridge, end: usize| bridge.corner.arms.filter(|_| !bridge.has_strip[end]).map(|arms| arms[end]);
        let ends = (0..group.len()).flat_map(|other| [(other, 0), (other, 1)]).filter(|&other| other != (index, end));
        let mut neighbours = ends
            .filter(|&(other, its_end)| arm(bridge, end).is_some() && arm(&group[other], its_end) == arm(bridge, end));
        is_clearly_acute(bridge.leaving(end), bridge.arm_directions[end])
            || neighbours.any(|(other, its_end)| is_clearly_acute(bridge.leaving(end), group[other].leaving(its_end)))
    };
    let is_simpler = is_clear && !bends_sharply && !meets_sharply(0) && !meets_sharply(1);
    if !is_simpler {
        group[index].path = original;
    }
    is_simpler
}
