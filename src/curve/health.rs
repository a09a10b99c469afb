//! The *health* of an element: its least scaled Jacobian, or less if its corners have lost much of their shape.
//!
//! An element of the straight mesh is in good health, however poor it is. So going back to that always helps.

use super::mesh::CurvedMesh;
use crate::kernel::Powers;
use crate::kernel::explicit::orient3d;
use crate::sizing::Sizing;
use crate::tets::measures::Measures;
use glam::DVec3;

/// Under this, nodes are moved…
pub(super) const GOOD: f64 = 0.4;
/// …under this, edges are split…
pub(super) const FAIR: f64 = 0.2;
/// …and under this, they are left straight. Nearer to zero, a solver's strains mean nothing, and its rounding could
/// change the sign.
pub(super) const LEAST: f64 = 0.02;
/// Corners lose nothing as long as their dihedral angles have this sine, which is that of 15°.
const HARMLESS_SINE: f64 = 0.26;

#[derive(Clone, Copy)]
pub(super) struct Health {
    /// It is tight only under [`GOOD`].
    pub jacobian: f64,
    /// [`GOOD`] times the cube of the share that is left of the least sine. It is zero over the size bounds.
    pub corners: f64,
}

impl Health {
    pub fn of(mesh: &CurvedMesh, corners: [u32; 4], sizing: &Sizing) -> Self {
        let (element, flat) = (mesh.element(corners), mesh.flat_shape(corners));
        let is_straight = element.bulges == [DVec3::ZERO; 6];
        let corners = if element.corners == flat {
            GOOD
        } else if sizing.is_bounded() && sizing.excess(element.corners) > 1.0 {
            0.0
        } else {
            let needed = least_sine(flat).clamp(f64::MIN_POSITIVE, HARMLESS_SINE);
            GOOD * (least_sine(element.corners) / needed).clamp(-1.0, 1.0).cubed()
        };
        Self { jacobian: if is_straight { 1.0 } else { element.least_scaled_jacobian(GOOD) }, corners }
    }

    /// At most [`GOOD`].
    pub fn value(self) -> f64 {
        self.jacobian.min(self.corners)
    }
}

pub(super) fn health(mesh: &CurvedMesh, tet: u32, sizing: &Sizing) -> f64 {
    Health::of(mesh, mesh.corners(tet), sizing).value()
}

/// Of the dihedral angles. It is not positive unless the tetrahedron is, by the exact test.
pub(super) fn least_sine(shape @ [a, b, c, d]: [DVec3; 4]) -> f64 {
    let sine = Measures::new(shape).least_dihedral_sine().sqrt();
    if orient3d(a, b, c, d).is_positive() { sine } else { -sine }
}
