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
use crate::kernel::Triangle;
use crate::surface::regions::Bodies;
use crate::surface::repair::draft::{Draft, is_worth_retrying};
use crate::surface::repair::gaps::close_gaps_at;
use crate::surface::repair::near::{gap_squared, near_pairs, uniform_reach};
use crate::surface::repair::resolve::resolve;
use crate::surface::soup::{Edges, Positions, Soup, thin_out_borders};
use glam::DVec3;

/// Relative to the glue, the widest ledge. A pushed surface ends a little beyond the widest gap.
const WIDEST_LEDGE: f64 = 1.25;
/// Nor is it wider than this share of the usual short edge of the contact. Closing would wreck triangles that small, and
/// a ledge as wide as they are makes no slivers among them.
const EDGE_SHARE: f64 = 0.25;
/// Nor than this share of the thickness of a body at it, whose two sides would be joined.
const THICKNESS_SHARE: f64 = 0.4;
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

/// How wide a ledge may be closed at the end of a contact.
pub(super) fn widest_ledge(soup: &Soup, contact: &Contact, width: f64) -> f64 {
    let shortest_edge = |&face: &Triangle| {
        let [a, b, c] = soup.triangle(face);
        a.distance(b).min(b.distance(c)).min(c.distance(a))
    };
    let median = |mut lengths: Vec<f64>| {
        let middle = lengths.len() / 2;
        *lengths.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    let pushed = median(contact.faces.iter().map(|(face, _)| shortest_edge(face)).collect());
    let fixed = median(contact.faces.iter().flat_map(|(_, fixed)| fixed).map(shortest_edge).collect());
    (WIDEST_LEDGE * width).min(EDGE_SHARE * pushed.min(fixed))
}

/// The draft is a valid solid, and stays one. A pass that fails is dropped, and if it is the first, the log says so.
pub(crate) fn close_seams(mut draft: Draft, pushed: &Pushed, resolution: f64, options: &Options) -> Result<Draft> {
    for pass in 0..MOST_PASSES {
        let mut closed = draft.clone();
        let Draft { soup, bodies, log } = &mut closed;
        let reach = reach_near_seams(soup, bodies);
        let gap_count = close_gaps_at(soup, &reach);
        if gap_count + thin_out_borders(soup, &reach, |point| pushed.has(point)) == 0 {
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

/// For each vertex, the widest ledge of its joint if it is on a seam, or that near to a glued face at one, and else zero.
fn reach_near_seams(soup: &Soup, bodies: &Bodies) -> Vec<f64> {
    let mut on_seam = vec![0.0; soup.vertices.len()];
    for uses in Edges::new(soup).iter().filter(|uses| uses.len() > 2) {
        let ledge = uses.iter().map(|edge| ledge_of(soup, bodies, edge.face)).fold(0.0, f64::max);
        for end in uses[0].ends {
            on_seam[end] = ledge.max(on_seam[end]);
        }
    }
    let mut reach = on_seam.clone();
    for (vertex, face) in near_pairs(soup, &uniform_reach(soup, on_seam.iter().copied().fold(0.0, f64::max))) {
        let (corners, ledge) = (soup.faces[face].corners, ledge_of(soup, bodies, face));
        if corners.iter().any(|&corner| on_seam[corner] > 0.0) && gap_squared(soup, vertex, corners) < ledge * ledge {
            reach[vertex] = ledge.max(reach[vertex]);
        }
    }
    for face in &soup.faces {
        for body in face
            .tags
            .into_iter()
            .chain(soup.shares.get(face.shares).map(|(tag, _)| tag))
            .map(|tag| bodies.of(tag))
            .filter(|body| body.is_some())
        {
            face.corners
                .iter()
                .for_each(|&corner| reach[corner] = reach[corner].min(THICKNESS_SHARE * bodies.thicknesses[body]));
        }
    }
    reach
}

/// That of the joint whose interface a face is, or zero. Within a single body, any interface may be glued.
fn ledge_of(soup: &Soup, bodies: &Bodies, face: Triangle) -> f64 {
    let face = &soup.faces[face];
    let joint = match Vec::from_iter(bodies.rises(soup, face).iter())[..] {
        _ if face.weight != 0 || face.is_sheet() => None,
        [(a, _), (b, _)] => bodies.joints.get(&[a, b]).or_else(|| bodies.joints.get(&[b, a])),
        _ => bodies.joints.values().next().filter(|_| bodies.is_single()),
    };
    joint.map_or(0.0, |joint| joint.ledge)
}
