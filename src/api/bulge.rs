//! How the faces of a CAD model bulge over the triangles that stand for them.

use glam::DVec3;

/// The way from the middle of an edge to the true surface. The three of a triangle make it a quadratic patch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bulge {
    /// Two vertices of the surface.
    pub ends: [u32; 2],
    pub way: DVec3,
}

/// A quadratic patch is at most this many times its greatest bulge off its triangle, which it can be at the centroid.
pub(crate) const PEAK_PER_BULGE: f64 = 4.0 / 3.0;
