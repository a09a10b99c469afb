//! The part of the surface that was filtered or chamfered, for asking how near a point is to it.
//!
//! It is no constraint of refinement, so no rule about encroachment keeps vertices away from it. But recovery puts it
//! back, and a vertex that is close to it would then make flat tetrahedra. The paper removes such vertices afterwards
//! (§6). Here they are never inserted.
//!
//! The loose edges of embedded lines are part of it, since no chamfer takes away the acute angles that they make.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

use crate::complex::{State, SurfaceMesh};
use crate::kernel::box_tree::{Bounds, BoxTree};
use glam::DVec3;

pub(super) struct InactiveSurface {
    /// An edge is one with a corner twice.
    triangles: Vec<[DVec3; 3]>,
    tree: BoxTree,
}

impl InactiveSurface {
    pub fn new(surface: &SurfaceMesh) -> Self {
        let inactive = surface.numbered_triangles().filter(|(_, triangle)| triangle.state != State::Active);
        let lines = surface.loose_edges().into_iter().map(|[a, b]| [a, b, b].map(|end| surface.points.at(end)));
        let triangles: Vec<_> = inactive.map(|(index, _)| surface.positions(index)).chain(lines).collect();
        Self { tree: BoxTree::new(triangles.iter().copied().map(Bounds::of)), triangles }
    }

    /// Whether any of it is nearer to `point` than `distance`.
    pub fn is_within(&self, distance: f64, point: DVec3) -> bool {
        self.tree.any_triangle_within(distance, point, |item| self.triangles[item as usize])
    }
}
