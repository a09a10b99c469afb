//! Nudging: moves a Steiner point a very little within its carrier, whether or not that pays.

use super::pleats::makes_a_pleat;
use super::vertex_star::VertexStar;
use crate::improve::editor::Editor;
use crate::improve::objective::INVALID;

/// The share of the way to a neighbour. It is far over rounding, and changes no angle that anyone could see.
const SHARE: f64 = 1e-6;

/// Takes the first step toward a neighbour that leaves the star valid.
pub(in crate::improve) fn nudge(star: &mut VertexStar) -> bool {
    debug_assert!(star.is_current());
    let (start, carrier) = (star.position, star.editor.carrier(star.vertex));
    for neighbour in star.editor.scratch.star.bases().as_flattened().to_vec() {
        let Editor { mesh, scratch, context, .. } = &mut *star.editor;
        let position = context.project(carrier, start.lerp(mesh.at(neighbour), SHARE));
        if position != start
            && scratch.star.cost(&context.objective, &mesh.positions, position) < INVALID
            && !makes_a_pleat(star, position)
        {
            star.move_to(position, false);
            return true;
        }
    }
    false
}
