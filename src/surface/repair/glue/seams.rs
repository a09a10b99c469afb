//! Closes the fine features along the *seams*, where a glued interface ends.
//!
//! The two bodies seldom end at quite the same line. That leaves ledges and lips no wider than the glue, and vertices
//! where the edges of one cross those of the other. They are closed as any gap is, but at the width of the glue.

use crate::api::{Options, RepairKind, Result};
use crate::kernel::{Triangle, Vertex, ordered};
use crate::surface::regions::Bodies;
use crate::surface::repair::draft::{Draft, is_worth_retrying};
use crate::surface::repair::gaps::close_gaps_at;
use crate::surface::repair::near::near_pairs;
use crate::surface::repair::resolve::resolve;
use crate::surface::soup::{Edges, Soup};
use rustc_hash::FxHashSet;

/// Relative to the glue, the widest gap that each pass closes. One pass can leave needles for the next.
const WIDTHS: [f64; 3] = [1.25, 1.0, 0.5];

/// The draft is a valid solid, and stays one. A pass that fails is dropped.
pub(in crate::surface::repair) fn close_seams(
    mut draft: Draft,
    width: f64,
    resolution: f64,
    options: &Options,
) -> Result<Draft> {
    for share in WIDTHS {
        let mut closed = draft.clone();
        let reach = seam_reach(&closed.soup, &closed.bodies, share * width);
        let changes = close_gaps_at(&mut closed.soup, &reach);
        if changes == 0 {
            break;
        }
        closed.log.add(RepairKind::GapClosed, changes);
        match resolve(closed, resolution, options) {
            Ok(closed) => draft = closed,
            Err(error) if is_worth_retrying(&error) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(draft)
}

/// `width` for each vertex that is on a crease within that of a seam, and zero for the others.
fn seam_reach(soup: &Soup, bodies: &Bodies, width: f64) -> Vec<f64> {
    let joints: FxHashSet<_> = bodies.joints.iter().map(|joint| ordered([joint.fixed, joint.pushed])).collect();
    let is_glued = |face: Triangle| {
        let face = &soup.faces[face];
        let beside: Vec<_> = bodies.rises(soup, face).iter().map(|(body, _)| body).collect();
        let is_joint = <[_; 2]>::try_from(beside).is_ok_and(|pair| joints.contains(&pair)) || bodies.is_single();
        face.weight == 0 && !face.is_sheet() && is_joint
    };
    let mut reach = vec![0.0; soup.vertices.len()];
    for uses in Edges::new(soup).iter().filter(|uses| uses.len() > 2 && uses.iter().any(|edge| is_glued(edge.face))) {
        for end in uses[0].ends {
            reach[end] = width;
        }
    }
    let on_seam = reach.clone();
    let all: Vec<f64> = soup.used_vertices().into_iter().map(|is_used| if is_used { width } else { 0.0 }).collect();
    for (vertex, face) in near_pairs(soup, &all) {
        let vertex: Vertex = vertex;
        if is_glued(face) && soup.faces[face].corners.iter().any(|&corner| on_seam[corner] > 0.0) {
            reach[vertex] = width;
        }
    }
    reach
}
