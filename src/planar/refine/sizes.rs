//! The bounds on edges and areas, and the *ideal* length that new edges aim at.
//!
//! Bounds are hard: a triangle over one is always split. Splitting only at circumcentres would leave edges of all
//! lengths from half the bound up, and so more triangles than are needed. Aiming a little under the bound gives
//! nearly equilateral triangles that just pass.
//!
//! The bounds on edges are those of the size field of 3D, read in the plane z = 0.

use crate::api::{self as spatial, Error, Result};
use crate::kernel::{Triangle, Units};
use crate::planar::api::Options;
use crate::planar::complex::{Cdt, Graph, Part, PartId};
use crate::planar::shape::{Shape, centroid};
use crate::sizing::Sizing;
use crate::triangles::HalfEdge;
use glam::{DVec2, DVec3};

/// Keeps the bounds true however the reader of the mesh rounds.
const MARGIN: f64 = 1.0 - 1e-9;
/// The area of the equilateral triangle of side 1, which is √3 / 4.
const EQUILATERAL_AREA: f64 = 0.433_012_701_892_219_4;
/// The ideal edge, as a share of the bound on edges. A higher aim makes larger triangles, but more of the edges that
/// close the gaps between them are then over the bound, and must be split.
const EDGE_AIM: f64 = 0.87;
/// The same for the side of the equilateral triangle whose area is the bound.
const AREA_AIM: f64 = 0.93;

pub(super) fn unreachable_size(place: DVec2) -> Error {
    Error::limit("f64 is too coarse to meet the size bound").at(place.extend(0.0))
}

/// Where nothing bounds a size, the bound and the ideal are infinite.
pub(crate) struct Sizes<'a> {
    edges: Sizing<'a>,
    /// For each [`PartId`].
    max_areas: Vec<f64>,
    /// For each [`PartId`], the ideal edge as far as the bounds that are the same all over it go.
    ideals: Vec<f64>,
}

impl<'a> Sizes<'a> {
    /// `edge_bounds` is [`Options::edge_bounds`].
    pub fn new(graph: &Graph, options: &Options, edge_bounds: &'a spatial::Options) -> Result<Self> {
        let max_areas = area_bounds(&graph.parts, options)?;
        let edges =
            Sizing::new(edge_bounds, graph.scale.diagonal(), Units::SAME, |_, name| patch_as_triangles(graph, name))?;
        let ideal = |max_area: &f64| (EDGE_AIM * edges.max_edge).min(AREA_AIM * (max_area / EQUILATERAL_AREA).sqrt());
        Ok(Self { ideals: max_areas.iter().map(ideal).collect(), edges, max_areas })
    }

    #[inline(always)]
    pub(super) fn is_too_large(&self, shape: &Shape, part: PartId) -> bool {
        shape.area > self.max_areas[part] * MARGIN || self.has_too_long_edge(shape)
    }

    #[inline(always)]
    fn has_too_long_edge(&self, shape: &Shape) -> bool {
        if !self.edges.varies() {
            return shape.longest_squared > self.edges.max_edge * self.edges.max_edge * MARGIN;
        }
        let Shape { from, to, apex, .. } = *shape;
        [[from, to], [to, apex], [apex, from]].into_iter().any(|edge| self.is_too_long(edge))
    }

    #[inline]
    fn is_too_long(&self, [a, b]: [DVec2; 2]) -> bool {
        self.edges.edge_excess(a.extend(0.0), b.extend(0.0)) > MARGIN
    }

    /// The length that new edges should have at a point of a part.
    #[inline]
    pub(super) fn ideal(&self, point: DVec2, part: PartId) -> f64 {
        let ideal = self.ideals[part];
        if self.edges.varies() { ideal.min(EDGE_AIM * self.edges.at(point.extend(0.0))) } else { ideal }
    }

    /// The length of an edge, in ideal edges of its finer side.
    pub(super) fn length_in_ideals(&self, cdt: &Cdt, edge: HalfEdge) -> f64 {
        let [a, b] = cdt.end_points(edge);
        let ideals = cdt.inner_sides(edge).map(|side| self.ideal(a.midpoint(b), cdt.part(side.triangle())));
        a.distance(b) / ideals.fold(f64::INFINITY, f64::min)
    }

    /// A lower bound on the number of triangles that the bounds ask for.
    pub(super) fn fewest_triangles(&self, cdt: &Cdt) -> f64 {
        // Of the triangles within a bound on edges, the equilateral one is the largest.
        let equilateral = EQUILATERAL_AREA * self.edges.max_edge * self.edges.max_edge;
        let needed_in = |triangle: Triangle| {
            let largest = equilateral.min(self.max_areas[cdt.part(triangle)]);
            Shape::of(cdt.points_of(triangle)).area / largest
        };
        cdt.inside().map(needed_in).sum()
    }

    /// Fails if a triangle is over a bound. Refinement leaves one only where f64 has no room for another point.
    pub fn verify(&self, cdt: &Cdt) -> Result<()> {
        for triangle in cdt.inside() {
            let points = cdt.points_of(triangle);
            if self.is_too_large(&Shape::of(points), cdt.part(triangle)) {
                return Err(unreachable_size(centroid(points)));
            }
        }
        Ok(())
    }
}

/// For each part, the least of its own bound, the bound for its name, and the bound for all.
fn area_bounds(parts: &[Part], options: &Options) -> Result<Vec<f64>> {
    let for_all = options.max_area.unwrap_or(f64::INFINITY);
    // Without refinement, the bounds that came with the domain are set aside.
    let unnamed_bound = |part: &Part| if options.refine { part.max_area.min(for_all) } else { f64::INFINITY };
    let mut bounds: Vec<f64> = parts.iter().map(unnamed_bound).collect();
    for (name, for_name) in &options.region_areas {
        if !parts.iter().any(|part| part.name == *name) {
            return Err(Error::usage(format!("there is no region named {name:?}")));
        }
        for (bound, _) in bounds.iter_mut().zip(parts).filter(|(_, part)| part.name == *name) {
            *bound = bound.min(*for_name);
        }
    }
    Ok(bounds)
}

/// The segments of a patch, if it has any. The size field takes triangles, so each has one end twice.
fn patch_as_triangles(graph: &Graph, name: &str) -> Option<Vec<[DVec3; 3]>> {
    let mut triangles = Vec::new();
    for segment in graph.segments.iter().filter(|segment| segment.patch.name() == name) {
        let [a, b] = graph.cdt.points_at(segment.ends).map(|end| end.extend(0.0));
        triangles.push([a, b, b]);
    }
    (!triangles.is_empty()).then_some(triangles)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::api::Zone;
    use crate::planar::tests::{assert_near, edge_at, graph_of, options, rectangle};
    use glam::dvec2;

    /// Looks at the sizes of a rectangle of 4 by 3, whose bottom is the patch 7.
    fn with_sizes<T>(options: Options, look: impl FnOnce(&Sizes, &Cdt) -> T) -> Result<T> {
        let mut domain = rectangle(4.0, 3.0);
        domain.segment_markers = vec![7];
        let graph = graph_of(&domain);
        Ok(look(&Sizes::new(&graph, &options, &options.edge_bounds())?, &graph.cdt))
    }

    #[test]
    fn the_least_bound_on_an_area_holds() {
        let parts = [("a", 1.0), ("a", 9.0), ("b", 9.0)].map(|(name, max_area)| Part { name: name.into(), max_area });
        let bounded = options(|o| (o.max_area, o.region_areas) = (Some(4.0), vec![("a".into(), 2.0)]));
        assert_eq!(area_bounds(&parts, &bounded).unwrap(), [1.0, 2.0, 4.0]);
        assert_eq!(area_bounds(&parts, &options(|o| o.refine = false)).unwrap(), [f64::INFINITY; 3]);
        assert!(area_bounds(&parts[2..], &bounded).is_err());
    }

    #[test]
    fn a_triangle_exactly_at_a_bound_is_over_it() {
        let passes = |options| with_sizes(options, |sizes, cdt| sizes.verify(cdt).is_ok()).unwrap();
        for (factor, expected) in [(1.0, false), (1.000_001, true)] {
            assert_eq!(passes(options(|o| o.max_area = Some(6.0 * factor))), expected);
            assert_eq!(passes(options(|o| o.max_edge = Some((5.0 * factor).into()))), expected);
            assert_eq!(passes(options(|o| o.set_size_function(move |_| 5.0 * factor))), expected);
        }
    }

    #[test]
    fn the_ideal_grows_away_from_a_patch() {
        let near = |name: &str| options(|o| o.local_sizes.push((Zone::Patch(name.into()), 1.0.into())));
        let check = |sizes: &Sizes, cdt: &Cdt| {
            let bottom = edge_at(cdt, [0.0, 0.0], [4.0, 0.0]);
            assert_near(sizes.length_in_ideals(cdt, bottom), 4.0 / EDGE_AIM);
            assert_near(sizes.ideal(dvec2(1.0, 2.0), cdt.part(bottom.triangle())), 2.0 * EDGE_AIM);
        };
        with_sizes(near("7"), check).unwrap();
        assert!(with_sizes(near("8"), check).is_err());
    }

    #[test]
    fn the_fewest_triangles_are_the_area_over_the_largest_triangle() {
        let fewest = |options| with_sizes(options, |sizes, cdt| sizes.fewest_triangles(cdt)).unwrap();
        assert_eq!(fewest(Options::default()), 0.0);
        assert_near(fewest(options(|o| o.max_area = Some(0.5))), 24.0);
        assert_near(fewest(options(|o| o.max_edge = Some(2.0.into()))), 12.0 / 3f64.sqrt());
    }
}
