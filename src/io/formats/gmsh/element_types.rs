//! Gmsh's codes for the types of elements. Each name ends in the number of nodes.

use crate::api::{Error, Result};
use crate::io::shared::ElementType;

pub(super) const POINT_1: i64 = 15;
pub(super) const LINE_2: i64 = 1;
pub(super) const LINE_3: i64 = 8;
pub(super) const TRIANGLE_3: i64 = 2;
pub(super) const TRIANGLE_6: i64 = 9;
pub(super) const TETRAHEDRON_4: i64 = 4;
pub(super) const TETRAHEDRON_10: i64 = 11;

const LINE_4: i64 = 26;
const TRIANGLE_10: i64 = 21;
const QUADRILATERAL_4: i64 = 3;
const QUADRILATERAL_8: i64 = 16;
const QUADRILATERAL_9: i64 = 10;
const TETRAHEDRON_20: i64 = 29;

/// An unknown type is an error, since nothing else says how many nodes to pass over.
pub(super) fn element_type(code: i64) -> Result<ElementType> {
    Ok(match code {
        TETRAHEDRON_4 => ElementType::tetrahedron(4),
        TETRAHEDRON_10 => ElementType::tetrahedron(10),
        TETRAHEDRON_20 => ElementType::tetrahedron(20),
        TRIANGLE_3 => ElementType::triangle(3),
        TRIANGLE_6 => ElementType::triangle(6),
        TRIANGLE_10 => ElementType::triangle(10),
        POINT_1 => ElementType::POINT,
        LINE_2 => ElementType::line(2),
        LINE_3 => ElementType::line(3),
        LINE_4 => ElementType::line(4),
        QUADRILATERAL_4 => ElementType::ignored(4),
        QUADRILATERAL_8 => ElementType::ignored(8),
        QUADRILATERAL_9 => ElementType::ignored(9),
        // Hexahedra, prisms and pyramids: linear, quadratic, and quadratic without nodes on their faces.
        5..=7 | 12..=14 | 17..=19 => ElementType::OTHER_VOLUME,
        _ => return Err(Error::input(format!("elements of type {code} are not supported"))),
    })
}
