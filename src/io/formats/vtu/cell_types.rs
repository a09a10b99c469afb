//! VTK's codes for the types of cells.

use crate::io::shared::ElementKind;

pub(super) const VERTEX: u8 = 1;
pub(super) const LINE: u8 = 3;
pub(super) const TRIANGLE: u8 = 5;
pub(super) const POLYGON: u8 = 7;
pub(super) const TETRAHEDRON: u8 = 10;
pub(super) const QUADRATIC_LINE: u8 = 21;
pub(super) const QUADRATIC_TRIANGLE: u8 = 22;
pub(super) const QUADRATIC_TETRAHEDRON: u8 = 24;
const LAGRANGE_TRIANGLE: u8 = 69;
const LAGRANGE_TETRAHEDRON: u8 = 71;
const BIQUADRATIC_TRIANGLE: u8 = 34;
const BEZIER_TRIANGLE: u8 = 76;
pub(super) const BEZIER_TETRAHEDRON: u8 = 78;

pub(super) fn element_kind(code: u8) -> ElementKind {
    match code {
        TETRAHEDRON | QUADRATIC_TETRAHEDRON | LAGRANGE_TETRAHEDRON | BEZIER_TETRAHEDRON => ElementKind::Tetrahedron,
        TRIANGLE | QUADRATIC_TRIANGLE | BIQUADRATIC_TRIANGLE | LAGRANGE_TRIANGLE | BEZIER_TRIANGLE => {
            ElementKind::Triangle
        }
        LINE | QUADRATIC_LINE => ElementKind::Line,
        VERTEX => ElementKind::Point,
        // The other linear cells without volume, and then curves, quadrilaterals and polygons of higher order.
        0..TETRAHEDRON | 23 | 28 | 30 | 35 | 36 | 68 | 70 | 75 | 77 => ElementKind::Ignored,
        _ => ElementKind::OtherVolume,
    }
}
