//! Merges coplanar triangles of one patch into facets.

use super::{EdgeKind, SurfaceMesh, key};
use crate::kernel::{FacetId, Point, RegionId, Sign, Triangle, Vertex, explicit, geometry, shorten};
use crate::surface::Plc;
use glam::DVec3;

/// How far from one plane rounding can have left the vertices of a flat face, when coordinates are at most 1.
pub(crate) const FLATNESS: f64 = 16.0 * f64::EPSILON;

/// Which triangles count as coplanar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merge {
    /// Those within [`FLATNESS`] of one plane, so that a rotated model has the facets of the upright one.
    UpToRounding,
    Exactly,
}

#[derive(Clone, Debug)]
pub(crate) struct Facet {
    /// Three well-spread input vertices that span the plane.
    frame: [Vertex; 3],
    origin: DVec3,
    spans: [DVec3; 2],
    /// Dot products with these give a point's coordinates along `spans`.
    duals: [DVec3; 2],
    /// Of unit length, toward the front.
    pub normal: DVec3,
    /// The axis to look along for tests in the plane, and how the facet's triangles then turn.
    pub axis: usize,
    pub facing: Sign,
    /// Whether all its vertices are exactly in the plane.
    pub is_planar: bool,
    /// The regions behind and in front.
    pub sides: [RegionId; 2],
    pub patch: u32,
}

impl Facet {
    fn new(plc: &Plc, seed: Triangle) -> Self {
        let frame = plc.triangles[seed];
        let [a, b, c] = frame.map(|vertex| plc.vertices[vertex]);
        let normal = geometry::accurate_normal([a, b, c]);
        // The normal of a needle may be too rough to name an axis that shows it.
        let mut axes = [0, 1, 2];
        axes.sort_by(|&i, &j| normal[j].abs().total_cmp(&normal[i].abs()));
        let mut views = axes.into_iter().map(|axis| (axis, explicit::orient2d(a, b, c, axis)));
        let (axis, facing) = views.find(|(_, facing)| !facing.is_zero()).unwrap_or((0, Sign::Positive));
        let (sides, patch) = (plc.sides[seed], plc.patches[seed]);
        let blank = [DVec3::ZERO; 2];
        let mut facet =
            Self { frame, origin: a, spans: blank, duals: blank, normal, axis, facing, is_planar: true, sides, patch };
        facet.set_frame(frame, plc);
        facet
    }

    fn set_frame(&mut self, frame: [Vertex; 3], plc: &Plc) {
        let [a, b, c] = frame.map(|vertex| plc.vertices[vertex]);
        let normal = geometry::accurate_normal([a, b, c]);
        let toward = if normal.dot(self.normal) < 0.0 { -normal } else { normal };
        (self.frame, self.origin, self.spans, self.normal) = (frame, a, [b - a, c - a], toward.normalize_or_zero());
        self.duals = [(c - a).cross(normal), normal.cross(b - a)].map(|dual| dual / normal.length_squared());
    }

    /// The signed distance of `position` from the plane.
    #[inline]
    pub fn height(&self, position: DVec3) -> f64 {
        (position - self.origin).dot(self.normal)
    }

    /// The nearest point of the plane, up to rounding.
    #[inline]
    pub fn project(&self, position: DVec3) -> DVec3 {
        let mut foot = position - self.normal * self.height(position);
        if self.is_upright() {
            foot[self.axis] = self.origin[self.axis];
        }
        foot
    }

    /// Whether the plane is square to an axis.
    #[inline]
    fn is_upright(&self) -> bool {
        self.spans[0][self.axis] == 0.0 && self.spans[1][self.axis] == 0.0
    }

    /// A point with few bits near `position`, exactly in the plane if the facet is planar.
    pub(super) fn point_near(&self, position: DVec3, slack: f64) -> Point {
        if self.is_upright() || !self.is_planar {
            return Point::Explicit(self.project(position.map(|coordinate| shorten(coordinate, slack))));
        }
        let [u, v] =
            [0, 1].map(|i| shorten((position - self.origin).dot(self.duals[i]), slack / self.spans[i].length()));
        Point::OnTriangle { corners: self.frame, u, v }
    }

    /// The facet with `vertex` added, if that keeps it flat. A vertex far outside the frame widens the frame.
    fn extended(&self, vertex: Vertex, plc: &Plc, merge: Merge) -> Option<Self> {
        let position = plc.vertices[vertex];
        let [u, v] = self.duals.map(|dual| (position - self.origin).dot(dual));
        let weights = DVec3::new(1.0 - u - v, u, v).abs();
        let is_near = self.height(position).abs() <= FLATNESS / 2.0 * weights.max_element().max(1.0);
        let [a, b, c] = self.frame.map(|vertex| plc.vertices[vertex]);
        let is_coplanar = explicit::orient3d(a, b, c, position).is_zero();
        if !(is_coplanar || is_near && merge == Merge::UpToRounding) {
            return None;
        }
        let mut wider = Self { is_planar: self.is_planar && is_coplanar, ..self.clone() };
        if weights.max_element() > 1.5 {
            let mut frame = self.frame;
            frame[weights.max_position()] = vertex;
            wider.set_frame(frame, plc);
        }
        // A frame that is a needle can be tilted any way. Keep to planes that the axis shows well.
        (wider.normal[self.axis].abs() > 0.5).then_some(wider)
    }
}

impl SurfaceMesh {
    /// Grows facets from the largest triangles, whose planes are the surest, then marks their borders as segments.
    pub(super) fn find_facets(&mut self, plc: &Plc, merge: Merge) {
        let mut seeds: Vec<_> = Triangle::range(self.triangles.len()).collect();
        // Single precision and a stable sort keep equal triangles in the same order when the model is moved.
        seeds.sort_by_cached_key(|&seed| std::cmp::Reverse((geometry::area(self.positions(seed)) as f32).to_bits()));
        let mut members = Vec::new();
        for seed in seeds {
            if self.triangle(seed).facet.is_some() {
                continue;
            }
            let mut facet = self.grow_facet(plc, seed, merge, &mut members);
            let mut positions = members.iter().flat_map(|&member| self.positions(member));
            if !facet.is_planar && positions.any(|position| facet.height(position).abs() > FLATNESS) {
                members.iter().for_each(|&member| self.triangles[member].facet = FacetId::NONE);
                facet = self.grow_facet(plc, seed, Merge::Exactly, &mut members);
            }
            self.facets.push(facet);
        }
        let triangles = &self.triangles;
        for edge in self.edges.values_mut() {
            let is_inner = matches!(edge.triangles[..], [s, t] if triangles[s].facet == triangles[t].facet);
            edge.kind = if is_inner { EdgeKind::Free } else { EdgeKind::Segment };
        }
    }

    fn grow_facet(&mut self, plc: &Plc, seed: Triangle, merge: Merge, members: &mut Vec<Triangle>) -> Facet {
        let (mut facet, number) = (Facet::new(plc, seed), FacetId::new(self.facets.len()));
        members.clear();
        members.push(seed);
        self.triangles[seed].facet = number;
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            next += 1;
            for ends in self.triangle(member).edges() {
                let [s, t] = self.edges[&key(ends)].triangles[..] else { continue };
                let other = if s == member { t } else { s };
                let neighbour = self.triangle(other);
                let is_alike = (plc.sides[other], plc.patches[other]) == (facet.sides, facet.patch);
                if neighbour.facet.is_some() || !is_alike || neighbour.starting_at(ends[1])[1] != ends[0] {
                    continue;
                }
                let [a, b, c] = self.positions(other);
                if let Some(wider) = facet.extended(neighbour.apex(ends), plc, merge)
                    && explicit::orient2d(a, b, c, facet.axis) == facet.facing
                {
                    facet = wider;
                    self.triangles[other].facet = number;
                    members.push(other);
                }
            }
        }
        facet
    }
}
