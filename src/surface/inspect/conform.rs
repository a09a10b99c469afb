//! Divides faces that are in contact, so that they share their corners and edges.
//!
//! Two bodies may touch along a side that each has triangulated in its own way. That is no defect, but the mesher needs
//! one triangulation of the interface. Cutting gives it, with a new vertex wherever two edges cross. Most of those are
//! only where diagonals cross, and are removed again. No given vertex moves.
//!
//! ```text
//!    ┌───┐     ┌───┐        ┌───┐        ┌───┐
//!    │ ╱ │  +  │ ╲ │   →    │ ╳ │   →    │ ╱ │
//!    └───┘     └───┘        └───┘        └───┘
//! ```

use super::flaw::Flaw;
use crate::api::{DefectKind, Result};
use crate::surface::cut::cut;
use crate::surface::intersect::Intersections;
use crate::surface::soup::{Soup, remove_needless_vertices};

/// Relative to the largest coordinate, how far a new vertex may be off its edges from rounding alone.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The conforming soup. `None` if the rounding of the new vertices leaves intersections, which are added to `flaws`.
pub(super) fn conform(soup: &Soup, contacts: &Intersections, flaws: &mut Vec<Flaw>) -> Result<Option<Soup>> {
    let mut divided = soup.clone();
    cut(&mut divided, contacts, usize::MAX)?;

    let bounds = soup.bounds();
    let tolerance = ROUNDING * bounds.low.abs().max(bounds.high.abs()).max_element();
    let mut simplified = divided.clone();
    let removed = remove_needless_vertices(&mut simplified, tolerance);
    if removed > 0 && Intersections::of(&simplified)?.is_empty() {
        return Ok(Some(simplified));
    }

    let left = Intersections::of(&divided)?;
    flaws.extend(Flaw::of_faces(DefectKind::IntersectingTriangle, &divided, left.witnesses()));
    Ok(left.is_empty().then_some(divided))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    #[test]
    fn a_vertex_is_added_only_where_the_borders_of_two_sides_cross() {
        let bars = soup(&[cuboid([0.0, 1.0, 0.0], [5.0, 2.0, 1.0]), cuboid([1.0, 0.0, 1.0], [3.0, 4.0, 2.0])].concat());
        let conforming = conform(&bars, &Intersections::of(&bars).unwrap(), &mut Vec::new()).unwrap().unwrap();
        assert_eq!((used_vertex_count(&conforming), &conforming.vertices[..16]), (16 + 4, &bars.vertices[..]));
        assert!(conforming.is_closed());
        let interface = conforming.faces.iter().copied().filter(|face| face.weight == 0).collect();
        assert_eq!(total_area(&Soup { faces: interface, ..conforming }), 2.0);
    }
}
