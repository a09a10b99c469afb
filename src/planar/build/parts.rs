//! Decides which triangles are inside the domain, and gives each part its name.
//!
//! The constrained edges cut the triangulation into parts. Each rule here overrides those before it:
//!
//! 1. With no polygons, every part is inside and unnamed. Else a part takes the name of the last polygon that covers
//!    it, and one that none covers is outside, unless the whole convex hull is wanted.
//! 2. The part that touches the frame is outside.
//! 3. A part with a hole's point in it is outside.
//! 4. A part that is still inside takes its name and its area bound from the last region whose point is in it.

use super::polygons::covering_polygons;
use super::resolve::{Enclosure, Resolved};
use crate::api::{Error, Result};
use crate::kernel::box_tree::Bounds;
use crate::kernel::plane::orient;
use crate::kernel::{Triangle, Vertex};
use crate::planar::api::Domain;
use crate::planar::complex::{Cdt, Part, PartId};
use crate::triangles::{Constraints, HalfEdge, Stop};
use glam::DVec2;

/// The name of the region that nothing names, as in Triangle's files.
const UNNAMED: &str = "0";

/// Labels each triangle with [`PartId::OUTSIDE`], or with its place among the parts that are returned.
pub(super) fn label(resolved: &mut Resolved, domain: &Domain) -> Result<Vec<Part>> {
    let count = number_parts(&mut resolved.cdt);
    let exterior = parts_on_frame(&resolved.cdt);

    // For each part, what it is, or none if it is outside.
    let mut parts = name_after_polygons(resolved, domain, &exterior, count);
    for &part in &exterior {
        parts[part] = None;
    }
    let mut strays = remove_holes(&mut parts, resolved, domain, &exterior)?;
    strays.extend(name_after_regions(&mut parts, resolved, domain)?);
    if let Some([x, y]) = strays.first() {
        let count = strays.len();
        let warning = format!("points of holes or regions are outside the domain: {count}, such as ({x:?}, {y:?})");
        resolved.warnings.push(warning);
    }

    let cdt = &mut resolved.cdt;
    for triangle in cdt.slots() {
        if parts[cdt.part(triangle)].is_none() {
            cdt.set_part(triangle, PartId::OUTSIDE);
        }
    }
    // No triangle refers to a part that is outside. It keeps its place only so that the others keep theirs.
    Ok(parts.into_iter().map(|part| part.unwrap_or_else(|| unbounded(""))).collect())
}

/// A part with no bound on area.
fn unbounded(name: &str) -> Part {
    Part { name: name.to_owned(), max_area: f64::INFINITY }
}

/// Puts every triangle in a part, even those that will be outside, and returns the number of parts.
fn number_parts(cdt: &mut Cdt) -> usize {
    let mut count = 0;
    for triangle in cdt.slots() {
        if cdt.part(triangle).is_none() {
            cdt.flood(triangle, PartId::new(count));
            count += 1;
        }
    }
    count
}

/// The part between the frame and the domain, and the frame's mirror image. Both touch every corner of the frame.
fn parts_on_frame(cdt: &Cdt) -> Vec<PartId> {
    cdt.ring(Vertex(0)).map(|edge| cdt.part(edge.triangle())).collect()
}

fn name_after_polygons(resolved: &Resolved, domain: &Domain, exterior: &[PartId], count: usize) -> Vec<Option<Part>> {
    if domain.polygons.is_empty() {
        return vec![Some(unbounded(UNNAMED)); count];
    }
    let covers = covering_polygons(resolved, &domain.polygons, exterior, count);
    let part_under = |cover: Option<usize>| match (cover, resolved.enclosure) {
        (Some(polygon), _) => Some(unbounded(&domain.polygons[polygon].name)),
        (None, Enclosure::ConvexHull) => Some(unbounded(UNNAMED)),
        (None, Enclosure::Segments) => None,
    };
    covers.into_iter().map(part_under).collect()
}

/// Returns the points of the holes that nothing encloses.
fn remove_holes(
    parts: &mut [Option<Part>],
    resolved: &Resolved,
    domain: &Domain,
    exterior: &[PartId],
) -> Result<Vec<[f64; 2]>> {
    let mut strays = Vec::new();
    for &hole in &domain.holes {
        match part_at(resolved, hole.into(), "a hole's point")? {
            Some(part) if !exterior.contains(&part) => parts[part] = None,
            _ => strays.push(hole),
        }
    }
    Ok(strays)
}

/// Returns the points of the regions that are outside.
fn name_after_regions(parts: &mut [Option<Part>], resolved: &Resolved, domain: &Domain) -> Result<Vec<[f64; 2]>> {
    let mut strays = Vec::new();
    for region in &domain.regions {
        match part_at(resolved, region.point.into(), "a region's point")? {
            Some(part) if parts[part].is_some() => {
                let max_area = region.max_area.unwrap_or(f64::INFINITY);
                parts[part] = Some(Part { name: region.name.clone(), max_area });
            }
            _ => strays.push(region.point),
        }
    }
    Ok(strays)
}

/// The part that holds `point`, or none if it is beyond the domain's box, where it may be beyond the frame too.
fn part_at(resolved: &Resolved, point: DVec2, what: &str) -> Result<Option<PartId>> {
    if !resolved.scale.bounds.overlaps(&Bounds::of([point.extend(0.0)])) {
        return Ok(None);
    }
    let cdt = &resolved.cdt;
    let (Stop::Inside(edge) | Stop::At(edge)) = cdt.locate(point, Triangle(0), Constraints::Pass);
    if touches_another_part(cdt, point, edge.triangle()) {
        return Err(Error::input(format!("{what} is on a segment, so it could mean either side")).at(point.extend(0.0)));
    }
    Ok(Some(cdt.part(edge.triangle())))
}

/// Whether a point of the closed `triangle` is also on a triangle of another part.
fn touches_another_part(cdt: &Cdt, point: DVec2, triangle: Triangle) -> bool {
    let is_in_another_part = |edge: HalfEdge| cdt.part(edge.triangle()) != cdt.part(triangle);
    triangle.edges().into_iter().any(|edge| {
        let [from, to] = cdt.end_points(edge);
        if from == point {
            cdt.ring(cdt.origin(edge)).any(is_in_another_part)
        } else {
            is_in_another_part(cdt.twin(edge)) && orient(from, to, point).is_zero()
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::api::{Options, Region};
    use crate::planar::build::resolve::resolve;
    use crate::planar::shape::Shape;
    use crate::planar::tests::{rectangle, square};
    use std::collections::BTreeMap;

    /// The area under each name, as in "a 3, b 4", and then any warnings.
    fn summary(domain: &Domain, enclosure: Enclosure) -> Result<String> {
        let mut resolved = resolve(domain, &Options::default(), enclosure)?;
        let parts = label(&mut resolved, domain)?;
        let mut areas = BTreeMap::<&str, f64>::new();
        for triangle in resolved.cdt.inside() {
            let name = &parts[resolved.cdt.part(triangle)].name;
            *areas.entry(name).or_default() += Shape::of(resolved.cdt.points_of(triangle)).area;
        }
        let lines = areas.iter().map(|(name, area)| format!("{name} {area}")).chain(resolved.warnings);
        Ok(Vec::from_iter(lines).join(", "))
    }

    /// A square of side 6 around one of side 2.
    fn nested() -> Domain {
        let mut domain = rectangle(6.0, 6.0);
        let [a, b, c, d] = square(2.0, 4.0);
        domain.add_line(&[a, b, c, d, a]);
        domain
    }

    #[test]
    fn a_point_names_or_removes_its_own_part_alone() {
        let mut domain = nested();
        assert_eq!(summary(&domain, Enclosure::Segments).unwrap(), "0 36");
        domain.regions = vec![Region::new([3.0, 3.0], "early"), Region::new([3.5, 3.0], "core")];
        assert_eq!(summary(&domain, Enclosure::Segments).unwrap(), "0 32, core 4");
        domain.holes.push([1.0, 1.0]);
        assert_eq!(summary(&domain, Enclosure::Segments).unwrap(), "core 4");
    }

    #[test]
    fn a_point_far_away_or_in_a_hole_is_reported() {
        let mut domain = nested();
        domain.holes = vec![[3.0, 3.0], [1e9, 0.0]];
        domain.regions.push(Region::new([3.0, 3.0], "lost"));
        assert_eq!(
            summary(&domain, Enclosure::Segments).unwrap(),
            "0 32, points of holes or regions are outside the domain: 2, such as (1000000000.0, 0.0)"
        );
    }

    #[test]
    fn a_point_on_a_segment_is_refused_only_between_two_parts() {
        let mut domain = nested();
        domain.add_line(&[[1.0, 1.0], [1.0, 5.0]]);
        for (hole, is_clear) in [([3.0, 2.0], false), ([2.0, 2.0], false), ([1.0, 3.0], true), ([1.0, 1.0], true)] {
            domain.holes = vec![hole];
            assert_eq!(summary(&domain, Enclosure::Segments).is_ok(), is_clear, "{hole:?}");
        }
    }

    #[test]
    fn the_later_polygon_wins_and_one_may_fill_the_hole_of_another() {
        let mut domain = Domain::default();
        domain.add_polygon("hidden", &[square(0.0, 1.0)]);
        domain.add_polygon("ring", &[square(0.0, 8.0), square(2.0, 6.0)]);
        domain.add_polygon("island", &[square(3.0, 5.0)]);
        domain.add_polygon("patch", &[square(7.0, 8.0)]);
        assert_eq!(summary(&domain, Enclosure::Segments).unwrap(), "island 4, patch 1, ring 47");
        assert_eq!(summary(&domain, Enclosure::ConvexHull).unwrap(), "0 12, island 4, patch 1, ring 47");
    }
}
