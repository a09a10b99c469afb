//! From a domain to its [`Graph`]: the constrained Delaunay triangulation, with each triangle's part.
//!
//! 1. [`resolve`] inserts the vertices and segments, merging those that coincide and splitting those that cross.
//! 2. [`parts`] finds what the segments enclose, and names it.
//! 3. [`assemble`] makes a segment of each constrained edge, and gives it a patch.
//!
//! No vertex is added but at a crossing.

mod defects;
mod hull;
mod order;
mod parts;
mod polygons;
mod resolve;

use super::api::{Domain, Options};
use super::complex::{Cdt, Graph, Part, Patch, Segment};
use crate::api::{Error, Result};
use crate::kernel::Vertex;
use glam::DVec2;
use resolve::{Enclosure, InputSegment, Resolved};

/// Triangulates a domain that has passed [`Domain::check`].
pub(super) fn build(domain: &Domain, options: &Options, warnings: &mut Vec<String>) -> Result<Graph> {
    let has_only_points = domain.segments.is_empty() && domain.polygons.is_empty();
    let enclosure = if options.convex_hull || has_only_points { Enclosure::ConvexHull } else { Enclosure::Segments };
    if let Some(graph) = build_within(enclosure, domain, options, warnings)? {
        return Ok(graph);
    }

    let may_fall_back = enclosure == Enclosure::Segments && domain.polygons.is_empty() && !options.strict;
    if may_fall_back {
        warnings.push("the segments enclose nothing, so the convex hull was meshed, as with --convex-hull".into());
        if let Some(graph) = build_within(Enclosure::ConvexHull, domain, options, warnings)? {
            return Ok(graph);
        }
    }
    Err(Error::input("the domain encloses no area outside its holes"))
}

/// Gives no graph, and no warnings, if no triangle is inside.
fn build_within(
    enclosure: Enclosure,
    domain: &Domain,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Option<Graph>> {
    let mut resolved = resolve::resolve(domain, options, enclosure)?;
    let parts = parts::label(&mut resolved, domain)?;
    if resolved.cdt.inside().next().is_none() {
        return Ok(None);
    }
    warnings.append(&mut resolved.warnings);
    warnings.extend(warn_of_vertices_outside(&resolved.cdt));
    assemble(resolved, parts, domain).map(Some)
}

/// Numbers the segments in the order of the input segments that they came from.
fn assemble(resolved: Resolved, parts: Vec<Part>, domain: &Domain) -> Result<Graph> {
    let Resolved { cdt, scale, inputs, constraints, .. } = resolved;
    let mut by_source: Vec<_> = constraints.into_iter().map(|(ends, sources)| (sources, ends)).collect();
    by_source.sort_unstable();

    let mut segments = Vec::new();
    for (sources, ends) in by_source {
        let edge = cdt.find_edge(ends).ok_or_else(|| cdt.internal_error("a segment is lost", ends[0]))?;
        // As in Triangle's files, a segment without a marker has 1 on the outline and 0 elsewhere.
        let is_on_outline = cdt.inner_sides(edge).count() == 1;
        let marker = first_marker(&sources, domain).unwrap_or(i32::from(is_on_outline));
        segments.push(Segment { ends, patch: Patch::Marker(marker) });
    }
    Ok(Graph::new(cdt, scale, inputs, segments, parts))
}

/// The marker of the first of these segments that has one.
fn first_marker(sources: &[InputSegment], domain: &Domain) -> Option<i32> {
    let markers = sources.iter().filter_map(|source| domain.segment_markers.get(source.index()));
    markers.copied().find(|&marker| marker != 0)
}

fn warn_of_vertices_outside(cdt: &Cdt) -> Option<String> {
    let is_outside = |&vertex: &Vertex| !cdt.ring(vertex).any(|edge| cdt.is_inside(edge.triangle()));
    let mut outside = cdt.vertices().filter(is_outside);
    let DVec2 { x, y } = cdt.point(outside.next()?);
    let count = 1 + outside.count();
    Some(format!("vertices outside the domain were left out: {count}, such as at ({x:?}, {y:?})"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::*;
    use proptest::prelude::*;

    #[test]
    fn segments_keep_their_order_and_markers_and_else_mark_the_outline() {
        let mut domain = rectangle(4.0, 4.0);
        // A diagonal, and the top side once more.
        domain.segments.extend([[0, 2], [3, 2]]);
        domain.segment_markers = vec![5, 0, 0, -3, 0, 9];
        let patches = Vec::from_iter(graph_of(&domain).segments.iter().map(|segment| segment.patch));
        assert_eq!(patches, [5, 1, 9, -3, 0].map(Patch::Marker));
    }

    #[test]
    fn an_open_chain_falls_back_on_its_hull_unless_strict() {
        let mut domain = rectangle(4.0, 2.0);
        domain.segments.pop();
        let mut warnings = Vec::new();
        let graph = build(&domain, &Options::default(), &mut warnings).unwrap();
        assert_near(area_of(&graph.cdt), 8.0);
        assert!(matches!(&warnings[..], [only] if only.starts_with("the segments enclose nothing")));

        let refusal = build(&domain, &options(|o| o.strict = true), &mut warnings).err().unwrap();
        assert!(refusal.to_string().contains("encloses no area"));
    }

    #[test]
    fn a_vertex_outside_is_reported_unless_the_hull_takes_it_in() {
        let mut domain = rectangle(4.0, 2.0);
        domain.vertices.push([6.0, 1.0]);
        let mut warnings = Vec::new();
        let with_hull = build(&domain, &options(|o| o.convex_hull = true), &mut warnings).unwrap();
        assert_near(area_of(&with_hull.cdt), 10.0);
        assert!(warnings.is_empty());

        build(&domain, &Options::default(), &mut warnings).unwrap();
        assert_eq!(warnings, ["vertices outside the domain were left out: 1, such as at (6.0, 1.0)"]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn any_tangle_gives_a_valid_graph_of_its_whole_square(domain in tangle()) {
            let graph = graph_of(&domain);
            assert_valid(&graph);
            assert_near(area_of(&graph.cdt), TANGLE_AREA);
        }
    }
}
