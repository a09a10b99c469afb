//! Closes the fine features along the *seams*, where a glued interface ends.
//!
//! The two bodies seldom end at quite the same line. That leaves ledges and lips no wider than the glue, which are
//! closed as any gap is. A seam then has the vertices of both rims, of which those of the pushed one go if they can.
//!
//! ```text
//!    ●─────●─────●
//!     ○───○───○───○     →     ●○───○─●─○──●○     →     ●─────●─────●
//! ```

use super::contacts::Contact;
use crate::api::{Options, RepairKind, Result};
use crate::kernel::{Triangle, Vertex};
use crate::surface::regions::Bodies;
use crate::surface::repair::draft::{Draft, is_worth_retrying};
use crate::surface::repair::gaps::close_gaps_at;
use crate::surface::repair::near::{near_pairs, uniform_reach};
use crate::surface::repair::resolve::resolve;
use crate::surface::soup::{Edges, Positions, Soup, thin_out_borders};
use glam::DVec3;

/// Relative to the glue, the widest ledge. A pushed surface ends a little beyond the widest gap.
const WIDEST_LEDGE: f64 = 1.25;
/// One pass can leave needles for the next.
const MOST_PASSES: usize = 4;

/// Where the vertices of the pushed faces are, and those of the fixed ones.
pub(crate) struct Pushed([Positions; 2]);

impl Pushed {
    pub(super) fn new(soup: &Soup, contacts: &[Contact]) -> Self {
        let faces = contacts.iter().flat_map(|contact| &contact.faces);
        let pushed: Vec<_> = faces.clone().flat_map(|&(face, _)| soup.triangle(face)).collect();
        let fixed: Vec<_> = faces.flat_map(|(_, fixed)| fixed).flat_map(|&face| soup.triangle(face)).collect();
        Self([Positions::of(&pushed), Positions::of(&fixed)])
    }

    /// Whether only the pushed side has a vertex at this point.
    fn has(&self, point: DVec3) -> bool {
        let [pushed, fixed] = &self.0;
        pushed.contains(point) && !fixed.contains(point)
    }
}

/// The draft is a valid solid, and stays one. A pass that fails is dropped, and if it is the first, the log says so.
pub(crate) fn close_seams(
    mut draft: Draft,
    pushed: &Pushed,
    width: f64,
    resolution: f64,
    options: &Options,
) -> Result<Draft> {
    let ledge = WIDEST_LEDGE * width;
    for pass in 0..MOST_PASSES {
        let mut closed = draft.clone();
        let Draft { soup, bodies, log } = &mut closed;
        let is_near = near_seams(soup, bodies, ledge);
        let reach: Vec<_> = is_near.iter().map(|&is_near| if is_near { ledge } else { 0.0 }).collect();
        let gap_count = close_gaps_at(soup, &reach);
        let near = Vertex::range(is_near.len()).filter(|&vertex| is_near[vertex]).collect();
        if gap_count + thin_out_borders(soup, near, |point| pushed.has(point), width) == 0 {
            break;
        }
        log.add(RepairKind::GapClosed, gap_count);
        match resolve(closed, resolution, options) {
            Ok(closed) => draft = closed,
            Err(error) if is_worth_retrying(&error) => {
                draft.log.has_open_seams = pass == 0;
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(draft)
}

/// For each vertex, whether it is on a seam, or within `width` of a glued face that is.
fn near_seams(soup: &Soup, bodies: &Bodies, width: f64) -> Vec<bool> {
    let mut is_on_seam = vec![false; soup.vertices.len()];
    for uses in Edges::new(soup).iter() {
        if uses.len() > 2 && uses.iter().any(|edge| is_glued(soup, bodies, edge.face)) {
            uses[0].ends.into_iter().for_each(|end| is_on_seam[end] = true);
        }
    }
    let mut is_near = is_on_seam.clone();
    for (vertex, face) in near_pairs(soup, &uniform_reach(soup, width)) {
        is_near[vertex] |=
            soup.faces[face].corners.iter().any(|&corner| is_on_seam[corner]) && is_glued(soup, bodies, face);
    }
    is_near
}

/// Whether a face is an interface of two bodies that were glued. Within a single body, any interface may be.
fn is_glued(soup: &Soup, bodies: &Bodies, face: Triangle) -> bool {
    let face = &soup.faces[face];
    let is_of_joint = match Vec::from_iter(bodies.rises(soup, face).iter())[..] {
        [(a, _), (b, _)] => bodies.joints.contains_key(&[a, b]) || bodies.joints.contains_key(&[b, a]),
        _ => bodies.is_single(),
    };
    is_of_joint && face.weight == 0 && !face.is_sheet()
}
