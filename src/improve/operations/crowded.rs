//! Splits a long edge that has vertices close beside it.
//!
//! ```text
//!     --o---o---o---o---o--            --o---o---o---o---o--
//!       `-. `.  |  .' .-'        →       |`. | .'|`. | .'|         Each vertex beside the edge makes a flat
//!     a=====================b          a=========•=========b       tetrahedron with it.
//! ```
//!
//! Refinement leaves such edges on finely faceted surfaces: its guard keeps a new point from coming that close to the
//! vertices of the next crease. No edit within the ring of the edge can help. A point opposite one of those vertices
//! does, with its Delaunay cavity, which takes in the whole stack of flat tetrahedra.

use super::site::Site;
use super::split::insert_delaunay;
use crate::improve::editor::Editor;
use crate::kernel::Vertex;
use crate::kernel::geometry::parameter_on_line;
use crate::tets::Tet;

/// A vertex is beside an edge if it is nearer to it than this share of its length…
const NEAR: f64 = 0.25;
/// …and its foot is at least this share from both ends.
const LEAST_PIECE: f64 = 0.1;

/// Splits an edge of `tet` opposite the vertex beside it that is nearest to its middle, if there is one, whatever that
/// costs. The new tetrahedra are listed in `editor.created`.
pub(in crate::improve) fn split_if_crowded(editor: &mut Editor, tet: Tet, ends: [Vertex; 2]) -> bool {
    let mesh = &editor.mesh;
    let [a, b] = ends.map(|end| mesh.at(end));
    let ring = mesh.tets.ring(tet, ends);
    let foot_if_beside = |&vertex: &Vertex| {
        let foot = parameter_on_line(mesh.at(vertex), a, b);
        let is_near = mesh.at(vertex).distance_squared(a.lerp(b, foot)) < NEAR * NEAR * a.distance_squared(b);
        (is_near && (LEAST_PIECE..1.0 - LEAST_PIECE).contains(&foot)).then_some(foot)
    };
    let feet = ring.vertices.iter().filter_map(foot_if_beside);
    let Some(foot) = feet.min_by(|p, q| (p - 0.5).abs().total_cmp(&(q - 0.5).abs())) else { return false };
    Site::on_edge(editor, ends, &ring, a.lerp(b, foot)).is_some_and(|site| insert_delaunay(editor, site, 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, default_objective};
    use glam::{DVec3, dvec3};

    #[test]
    fn an_edge_is_split_opposite_a_vertex_beside_it_and_else_left() {
        for (gap, is_split) in [(0.5, true), (4.0, false)] {
            let points = [DVec3::ZERO, 8.0 * DVec3::X, dvec3(3.0, gap, 0.0), dvec3(4.0, 1.0, 5.0)];
            let mut model = Model::new(&points, &[[0, 1, 2, 3]]);
            assert_eq!(model.edit(|editor| split_if_crowded(editor, Tet(0), [0, 1].map(Vertex))), is_split);
            assert_eq!(model.newest_vertex().0, if is_split { 3.0 * DVec3::X } else { points[3] });
        }
    }

    #[test]
    fn a_split_makes_no_edge_over_the_size_bound() {
        let points = [DVec3::ZERO, 8.0 * DVec3::X, dvec3(3.0, 0.5, 0.0), dvec3(4.0, 1.0, 5.0)];
        let mut model = Model::new(&points, &[[0, 1, 2, 3]]);
        // The new edge to the last corner is 5.2 long, and that one's old edges are up to 6.5.
        for (max_edge, is_split) in [(7.0, true), (5.0, false)] {
            model.options.max_edge = Some(max_edge.into());
            model.with_settings(1.0, usize::MAX, |settings| {
                let mut objective = default_objective();
                objective.sizing = Some(settings.sizing);
                let split = |editor: &mut Editor| split_if_crowded(editor, Tet(0), [0, 1].map(Vertex));
                assert_eq!(model.with_context(objective, |context| model.work().edit(&context, 100, split)), is_split);
            });
        }
    }
}
