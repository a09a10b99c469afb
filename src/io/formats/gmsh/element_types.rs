//! Gmsh's codes for the types of elements. Each name ends in the number of nodes.

use crate::api::{Error, Result};
use crate::io::shared::ElementType;

/// Gmsh's mid-edge nodes are on the edges 01 12 02 03 23 13.
pub(super) const EDGE_ORDER: [usize; 6] = [0, 1, 2, 3, 5, 4];

pub(super) const POINT_1: i64 = 15;
pub(super) const LINE_2: i64 = 1;
pub(super) const LINE_3: i64 = 8;
pub(super) const TRIANGLE_3: i64 = 2;
pub(super) const TRIANGLE_6: i64 = 9;
pub(super) const TETRAHEDRON_4: i64 = 4;
pub(super) const TETRAHEDRON_10: i64 = 11;

/// The codes of each shape by its order, from 1. Such an element has nodes all through it…
const LINES: [i64; 10] = [LINE_2, LINE_3, 26, 27, 28, 62, 63, 64, 65, 66];
const TRIANGLES: [i64; 10] = [TRIANGLE_3, TRIANGLE_6, 21, 23, 25, 42, 43, 44, 45, 46];
const QUADRILATERALS: [i64; 10] = [3, 10, 36, 37, 38, 47, 48, 49, 50, 51];
const TETRAHEDRA: [i64; 10] = [TETRAHEDRON_4, TETRAHEDRON_10, 29, 30, 31, 71, 72, 73, 74, 75];
/// …and an incomplete one only on its edges.
const INCOMPLETE_TRIANGLES: [i64; 10] = [TRIANGLE_3, TRIANGLE_6, 20, 22, 24, 52, 53, 54, 55, 56];
const INCOMPLETE_QUADRILATERALS: [i64; 10] = [3, 16, 39, 40, 41, 57, 58, 59, 60, 61];
const INCOMPLETE_TETRAHEDRA: [i64; 10] = [TETRAHEDRON_4, TETRAHEDRON_10, 137, 32, 33, 79, 80, 81, 82, 83];

/// The element of an order.
type Shape = fn(usize) -> ElementType;

const FAMILIES: [([i64; 10], Shape); 7] = [
    (TETRAHEDRA, |order| ElementType::tetrahedron((order + 1) * (order + 2) * (order + 3) / 6)),
    (TRIANGLES, |order| ElementType::triangle((order + 1) * (order + 2) / 2)),
    (LINES, |order| ElementType::line(order + 1)),
    (QUADRILATERALS, |order| ElementType::ignored((order + 1) * (order + 1))),
    (INCOMPLETE_TETRAHEDRA, |order| ElementType::tetrahedron(4 + 6 * (order - 1))),
    (INCOMPLETE_TRIANGLES, |order| ElementType::triangle(3 * order)),
    (INCOMPLETE_QUADRILATERALS, |order| ElementType::ignored(4 * order)),
];

/// An unknown type is an error, since nothing else says how many nodes to pass over.
pub(super) fn element_type(code: i64) -> Result<ElementType> {
    let of_family = |(codes, shape): &([i64; 10], Shape)| Some(shape(1 + codes.iter().position(|&it| it == code)?));
    match code {
        POINT_1 => Ok(ElementType::POINT),
        // Hexahedra, prisms and pyramids: linear, quadratic, and of higher orders.
        5..=7 | 12..=14 | 17..=19 | 90..=132 => Ok(ElementType::OTHER_VOLUME),
        _ => {
            let unknown = || Error::input(format!("elements of type {code} are not supported"));
            FAMILIES.iter().find_map(of_family).ok_or_else(unknown)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_of_nodes_are_those_of_the_manual() {
        let listed = [(20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21), (28, 6), (29, 20), (30, 35), (31, 56)];
        for (code, nodes) in listed.into_iter().chain([(10, 9), (16, 8), (137, 16)]) {
            assert_eq!(element_type(code).unwrap().nodes, nodes, "{code}");
        }
    }
}
