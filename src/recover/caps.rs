//! Finds the subsegments that would get a *cap*: a flat tetrahedron made of their two subfacets.
//!
//! ```text
//!              c                 Seen from outside. The surface bends down along a b, but only just, and the angles at
//!      a ______________ b        c and d sum to over 180°. The sphere through all four then bulges far out into empty
//!              d                 space, so a b c d is a Delaunay tetrahedron, and it is inside the solid.
//! ```
//!
//! Caps are the flattest tetrahedra of all, as the bend can be mere rounding. Refinement splits those that it sees, and
//! the rest are in the chamfers. No point in space can be in such a sphere, so the subsegment has to be split.

use crate::complex::{EdgeKind, SurfaceMesh};
use crate::kernel::Vertex;

/// The cosine of 1°. A cap on a sharper bend is no worse than the needles around it.
const LEAST_FLAT_COSINE: f64 = 0.999_85;

/// The cotangents of the two angles must sum to under minus this. Four points on one circle make no cap, and no split
/// would tell them apart.
const CLEAR_EXCESS: f64 = 1e-3;

/// The subsegments of at least `min_length` that would get a cap.
pub(super) fn find_capped(surface: &SurfaceMesh, min_length: f64) -> Vec<[Vertex; 2]> {
    let subsegments = surface.edges().filter(|(_, edge)| edge.kind == EdgeKind::Segment).map(|(ends, _)| ends);
    subsegments
        .filter(|&[a, b]| surface.points.offset(a, b).length() >= min_length && is_capped(surface, [a, b]))
        .collect()
}

fn is_capped(surface: &SurfaceMesh, ends @ [a, b]: [Vertex; 2]) -> bool {
    let &[one, other] = surface.triangles_on(ends) else { return false };
    let points = &surface.points;
    let [c, d] = [one, other].map(|triangle| surface.triangle(triangle).apex(ends));
    let [(normal_c, dot_c), (normal_d, dot_d)] = [c, d].map(|apex| {
        let [u, v] = [points.offset(apex, a), points.offset(apex, b)];
        (u.cross(v), u.dot(v))
    });
    let is_flat = -normal_c.dot(normal_d) > LEAST_FLAT_COSINE * normal_c.length() * normal_d.length();
    if !(is_flat && dot_c / normal_c.length() + dot_d / normal_d.length() < -CLEAR_EXCESS) {
        return false;
    }
    let side = points.orient3d(surface.triangle(one).corners, d);
    !side.is_zero() && surface.facet_of(one).has_solid(side.is_positive())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complexes::surface_of;
    use crate::testing::shapes::Shape;
    use glam::dvec3;

    /// A prism on a rhombus. The ends of the rhombus's long diagonal are raised by `ridge`, and joined by an edge.
    fn capped_edges(width: f64, ridge: f64, min_length: f64) -> usize {
        let ring = |z: f64, ridge: f64| {
            vec![dvec3(0.0, -width, z), dvec3(1.0, 0.0, z + ridge), dvec3(0.0, width, z), dvec3(-1.0, 0.0, z + ridge)]
        };
        let top = ring(1.0, ridge);
        let mut shape = Shape::loft("ridge".to_owned(), &[ring(0.0, 0.0), top.clone()]);
        shape.triangles.truncate(shape.triangles.len() - 2);
        shape.triangles.extend([[top[1], top[2], top[3]], [top[3], top[0], top[1]]]);
        find_capped(&surface_of(&shape.mapped(|point| point / 2.0)), min_length).len()
    }

    #[test]
    fn only_a_slight_convex_bend_between_wide_angles_gets_a_cap() {
        assert_eq!(capped_edges(0.5, 1e-6, 0.0), 1);
        assert_eq!(capped_edges(0.5, -1e-6, 0.0), 0, "concave");
        assert_eq!(capped_edges(0.5, 0.1, 0.0), 0, "sharp");
        assert_eq!(capped_edges(1.5, 1e-6, 0.0), 0, "narrow angles");
        assert_eq!(capped_edges(0.5, 1e-6, 9.0), 0, "too short");
    }
}
