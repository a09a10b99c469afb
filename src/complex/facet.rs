//! A facet: a flat part of the input, and the plane that it lies in.
//!
//! The plane is given by three of the facet's own vertices, its *frame*. A Steiner point that is defined as a
//! combination of those is exactly in the plane, however it rounds.
//!
//! A face of a model that was turned is flat only up to the rounding of its coordinates. It still makes one facet, so
//! that the turned model meshes like the upright one. Such a facet is not `is_planar`: all its vertices are within
//! [`FLATNESS`] of the plane, but not in it.

use crate::kernel::{Point, RegionId, Sign, Triangle, Vertex, explicit, geometry, shorten};
use crate::surface::Plc;
use glam::DVec3;

/// How far from one plane rounding can have left the vertices of a flat face, when coordinates are at most 1.
pub(crate) const FLATNESS: f64 = 16.0 * f64::EPSILON;

/// A vertex with a barycentric coordinate beyond this takes the place of that corner of the frame, which multiplies
/// the frame's area by as much. Above 1, so that rounding cannot swap two corners back and forth.
const WIDENING: f64 = 1.5;

/// The least part of the unit normal that must be along the axis. The largest part is at least 1/√3, or 0.58.
const LEAST_ALONG_AXIS: f64 = 0.5;

/// Which triangles count as coplanar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merge {
    /// Those within [`FLATNESS`] of one plane.
    UpToRounding,
    Exactly,
}

#[derive(Clone, Debug)]
pub(crate) struct Facet {
    frame: Frame,
    /// Of unit length, toward the front.
    pub normal: DVec3,
    /// The axis to look along for tests in the plane.
    pub axis: usize,
    /// How the facet's triangles turn, seen from the tip of that axis.
    pub facing: Sign,
    /// Whether all its vertices are exactly in the plane.
    pub is_planar: bool,
    /// The regions behind and in front.
    pub sides: [RegionId; 2],
    /// An index into the names of the patches.
    pub patch: u32,
    /// Whether it is one triangle, which has to be a face of the mesh as it is.
    pub is_kept: bool,
}

/// Three well-spread input vertices, and coordinates (u, v) in their plane: `origin + u spans[0] + v spans[1]`.
#[derive(Clone, Debug)]
struct Frame {
    corners: [Vertex; 3],
    origin: DVec3,
    spans: [DVec3; 2],
    /// Dot products with these give u and v.
    duals: [DVec3; 2],
}

impl Frame {
    /// Also returns the normal, whose length is twice the area.
    fn new(corners: [Vertex; 3], plc: &Plc) -> (Self, DVec3) {
        let [a, b, c] = corners.map(|corner| plc.vertices[corner]);
        let normal = geometry::accurate_normal([a, b, c]);
        let duals = [(c - a).cross(normal), normal.cross(b - a)].map(|dual| dual / normal.length_squared());
        (Self { corners, origin: a, spans: [b - a, c - a], duals }, normal)
    }

    fn coordinates(&self, position: DVec3) -> [f64; 2] {
        self.duals.map(|dual| (position - self.origin).dot(dual))
    }
}

impl Facet {
    /// The facet of one triangle.
    pub(super) fn new(plc: &Plc, seed: Triangle) -> Self {
        let (frame, normal) = Frame::new(plc.triangles[seed], plc);
        let (axis, facing) = best_view(plc.triangles[seed].map(|corner| plc.vertices[corner]), normal);
        let (sides, patch, is_kept) = (plc.sides[seed], plc.patches[seed], plc.is_kept(seed.index()));
        Self { frame, normal: normal.normalize_or_zero(), axis, facing, is_planar: true, sides, patch, is_kept }
    }

    /// The facet with `vertex` added, if that keeps it flat.
    pub(super) fn extended(&self, vertex: Vertex, plc: &Plc, merge: Merge) -> Option<Self> {
        let position = plc.vertices[vertex];
        let [u, v] = self.frame.coordinates(position);
        let weights = DVec3::new(1.0 - u - v, u, v).abs();
        // The rounding of the frame's own corners tilts the plane, and far from them that counts for more.
        let is_near = self.height(position).abs() <= FLATNESS / 2.0 * weights.max_element().max(1.0);
        let [a, b, c] = self.frame.corners.map(|corner| plc.vertices[corner]);
        let is_coplanar = explicit::orient3d(a, b, c, position).is_zero();
        if !(is_coplanar || is_near && merge == Merge::UpToRounding) {
            return None;
        }
        let mut wider = Self { is_planar: self.is_planar && is_coplanar, ..self.clone() };
        if weights.max_element() > WIDENING {
            wider.replace_corner(weights.max_position(), vertex, plc);
        }
        // A frame that is a needle can be tilted any way. Keep to planes that the axis shows well.
        wider.has_clear_view().then_some(wider)
    }

    fn replace_corner(&mut self, slot: usize, vertex: Vertex, plc: &Plc) {
        let mut corners = self.frame.corners;
        corners[slot] = vertex;
        let (frame, normal) = Frame::new(corners, plc);
        let toward_front = if normal.dot(self.normal) < 0.0 { -normal } else { normal };
        self.frame = frame;
        self.normal = toward_front.normalize_or_zero();
    }

    /// Whether it has the same region on both sides.
    #[inline]
    pub fn is_inner_sheet(&self) -> bool {
        self.sides[0] == self.sides[1]
    }

    /// Whether there is solid in front of it, or else behind it.
    #[inline]
    pub fn has_solid(&self, in_front: bool) -> bool {
        self.sides[usize::from(in_front)] != RegionId::OUTSIDE
    }

    /// Whether the axis shows the plane well. It does unless the facet is one triangle, too thin to have a normal.
    #[inline]
    pub fn has_clear_view(&self) -> bool {
        self.normal[self.axis].abs() > LEAST_ALONG_AXIS
    }

    /// Whether a triangle turns as the facet's own do, seen along the axis. The test is exact.
    #[inline]
    pub fn is_upright(&self, [a, b, c]: [DVec3; 3]) -> bool {
        explicit::orient2d(a, b, c, self.axis) == self.facing
    }

    /// The signed distance of `position` from the plane.
    #[inline]
    pub fn height(&self, position: DVec3) -> f64 {
        (position - self.frame.origin).dot(self.normal)
    }

    /// The nearest point of the plane: exactly in it if it is square to an axis, and else up to rounding.
    #[inline]
    pub fn project(&self, position: DVec3) -> DVec3 {
        let mut foot = position - self.normal * self.height(position);
        if self.is_square_to_axis() {
            foot[self.axis] = self.frame.origin[self.axis];
        }
        foot
    }

    #[inline]
    fn is_square_to_axis(&self) -> bool {
        self.frame.spans.iter().all(|span| span[self.axis] == 0.0)
    }

    /// A point with few bits within about `slack` of `position`, exactly in the plane if the facet is planar.
    pub(super) fn point_near(&self, position: DVec3, slack: f64) -> Point {
        if self.is_square_to_axis() || !self.is_planar {
            return Point::Explicit(self.project(position.map(|coordinate| shorten(coordinate, slack))));
        }
        let coordinates = self.frame.coordinates(position);
        let [u, v] = [0, 1].map(|i| shorten(coordinates[i], slack / self.frame.spans[i].length()));
        Point::OnTriangle { corners: self.frame.corners, u, v }
    }
}

/// The axis nearest to the normal, and how the triangle turns from its tip.
/// The normal of a needle may be so rough that this axis shows it edge on. Then the next one serves.
fn best_view([a, b, c]: [DVec3; 3], normal: DVec3) -> (usize, Sign) {
    let mut axes = [0, 1, 2];
    axes.sort_by(|&i, &j| normal[j].abs().total_cmp(&normal[i].abs()));
    let mut views = axes.into_iter().map(|axis| (axis, explicit::orient2d(a, b, c, axis)));
    views.find(|(_, facing)| !facing.is_zero()).unwrap_or((0, Sign::Positive))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Points;

    /// A triangle in the plane x + y + z = 1/4, and one more vertex.
    fn slope_and(extra: DVec3) -> Plc {
        Plc {
            vertices: vec![DVec3::X / 4.0, DVec3::Y / 4.0, DVec3::Z / 4.0, extra],
            triangles: vec![[0, 1, 2].map(Vertex)],
            sides: vec![[RegionId(0), RegionId::OUTSIDE]],
            patches: vec![0],
            ..Plc::default()
        }
    }

    #[test]
    fn a_vertex_joins_if_it_is_in_the_plane_or_within_rounding_of_it() {
        let is_planar = |lift: f64, merge| {
            let plc = slope_and(DVec3::new(0.25, 0.25, -0.25 + lift));
            Facet::new(&plc, Triangle(0)).extended(Vertex(3), &plc, merge).map(|facet| facet.is_planar)
        };
        assert_eq!(is_planar(0.0, Merge::Exactly), Some(true));
        assert_eq!(is_planar(f64::EPSILON, Merge::Exactly), None);
        assert_eq!(is_planar(f64::EPSILON, Merge::UpToRounding), Some(false));
        assert_eq!(is_planar(2.0 * FLATNESS, Merge::UpToRounding), None);
    }

    #[test]
    fn a_far_vertex_widens_the_frame_and_the_front_stays_the_front() {
        let plc = slope_and(DVec3::new(0.5, 0.5, -0.75));
        let facet = Facet::new(&plc, Triangle(0)).extended(Vertex(3), &plc, Merge::Exactly).unwrap();
        assert_eq!(facet.frame.corners, [0, 1, 3].map(Vertex));
        assert!(facet.normal.abs_diff_eq(DVec3::ONE.normalize(), 1e-15));
    }

    #[test]
    fn a_steiner_point_is_exactly_in_a_slanted_plane() {
        let plc = slope_and(DVec3::ZERO);
        let wanted = DVec3::splat(1.0 / 12.0);
        let mut points = Points::explicit(plc.vertices.iter().copied());
        let point = points.push(Facet::new(&plc, Triangle(0)).point_near(wanted, 1e-6));
        assert!(points.orient3d(plc.triangles[0], point).is_zero());
        assert!(points.at(point).distance(wanted) < 2e-6);
    }
}
