//! The check on subfacets that positive volumes make needless, except among flat tetrahedra.
//!
//! An edit within a facet keeps the plane and the outline of its subfacets. It keeps the facet only if it also turns
//! none of them over. Otherwise it makes a *pleat*, which may reach far beyond the facet:
//!
//! ```text
//!     c-.               c-.
//!      \ `-.            |\ `-.          The flip of a b to c d, where a is a reflex corner. The subfacet b c d covers
//!       a---b     →     | a   b         the notch too, and a c d, which is turned over, takes the notch away again.
//!      / .-'            |/ .-'
//!     d-'               d-'
//! ```
//!
//! In an exact plane, a subfacet that is turned over has an inverted tetrahedron. But a facet is flat only up to
//! rounding. A needle in it may stand at any angle, and the tetrahedra on it may reach around to the facet's front.
//!
//! That takes a tetrahedron which is [`FLAT`]. Any other is so high that it stays positive when its corners are put
//! into the plane exactly, and then the exact argument holds.

use super::vertex_star::VertexStar;
use crate::complex::ROUNDING_WIDTH;
use crate::improve::editor::Editor;
use crate::improve::objective::FLAT;
use crate::kernel::Vertex;
use crate::kernel::geometry::is_narrow;
use crate::tets::Face;
use glam::DVec3;

/// Whether a subfacet would be turned over, by more than rounding, if its corner `moved` were at `position`.
#[inline]
pub(super) fn turns_over(editor: &Editor, subfacet: Face, moved: Vertex, position: DVec3) -> bool {
    let mesh = &editor.mesh;
    let facet = &editor.context.facets[mesh.facet_of(subfacet)];
    let [a, b, c] = mesh.tets.triangle(subfacet).map(|corner| if corner == moved { position } else { mesh.at(corner) });
    let shape = if mesh.is_behind(subfacet, facet) { [a, b, c] } else { [a, c, b] };
    !facet.is_upright(shape) && !is_narrow(shape, ROUNDING_WIDTH)
}

/// Whether a move of the star's vertex to `position`, where the star costs less, would turn over a subfacet at it.
#[inline]
pub(super) fn makes_a_pleat(star: &VertexStar, position: DVec3) -> bool {
    if star.cost < FLAT {
        return false;
    }
    let editor = &*star.editor;
    editor.scratch.link.iter().any(|&opposite| {
        let mut subfacets = opposite.tet().faces().filter(|&face| face != opposite && editor.is_constrained(face));
        subfacets.any(|subfacet| turns_over(editor, subfacet, star.vertex, position))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, REGULAR, scattered_points};
    use crate::tets::Tet;

    #[test]
    fn a_subfacet_turns_over_when_a_corner_crosses_the_opposite_edge_by_more_than_rounding() {
        // This has both sides of an interface too.
        Model::two_cubes(&scattered_points()).edit(|editor| {
            let faces = editor.mesh.tets.iter().flat_map(Tet::faces);
            for subfacet in faces.filter(|&face| editor.is_constrained(face)) {
                let corners = editor.mesh.tets.triangle(subfacet);
                let [a, b, c] = corners.map(|corner| editor.mesh.at(corner));
                for (share, expected) in [(0.5, false), (0.0, false), (-1e-15, false), (-1e-12, true), (-1.0, true)] {
                    assert_eq!(turns_over(editor, subfacet, corners[0], b.midpoint(c).lerp(a, share)), expected);
                }
            }
        });
    }

    #[test]
    fn a_vertex_among_flat_tetrahedra_may_not_leave_its_subfacets() {
        let [a, b, c, _] = REGULAR;
        Model::split_regular((a + b + c) / 3.0).edit(|editor| {
            let star = VertexStar { cost: FLAT, ..VertexStar::gather(editor, Vertex(4)).unwrap() };
            assert!(!makes_a_pleat(&star, (2.0 * a + b + c) / 4.0) && !makes_a_pleat(&star, a));
            assert!(makes_a_pleat(&star, a + b - c));
        });
    }
}
