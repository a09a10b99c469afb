//! Makes one interface of two surfaces that face each other across a small gap or overlap.
//!
//! Cutting such surfaces along each other would follow their faceting, and leave slivers of both kinds. So one of the
//! two stays *fixed*, and the other is *pushed* until it is behind that everywhere. The fixed body gets the overlap,
//! which makes its own triangles the interface. A surface that faces a flat one is just laid on it.
//! Where the surface of a body weaves through that of one around it, the outer is drawn back in the same way.
//!
//! ```text
//!        fixed                   fixed                   fixed
//!    ─╮ ╭───╮ ╭─             ┄┄┄┄┄┄┄┄┄┄┄┄┄
//!   ──┼─┼───┼─┼──     →      ─╮ ╭───╮ ╭─      →      ─╮ ╭───╮ ╭─
//!     ╰─╯   ╰─╯               ╰─╯   ╰─╯               ╰─╯   ╰─╯
//!       pushed                  pushed                  pushed
//! ```
//!
//! | Step | File | |
//! |---|---|---|
//! | 1 | [`contacts`] | Finds the faces that face each other, and chooses the side to push |
//! | 2 | [`push`] | Moves the vertices of that side |
//! | 3 | [`seams`] | After the cut, closes the ledges and needles that are left where an interface ends |

mod contacts;
mod push;
mod seams;

pub(super) use contacts::FACING_COSINE;
pub(super) use seams::{Pushed, close_seams};

use super::draft::Draft;
use super::log::Glue;
use crate::api::Result;
use crate::surface::regions::Joint;
use crate::surface::soup::Side;

/// Relative to the width, how deep an overlap gluing can make: it may start that deep, and be pushed as far again.
const DEEPEST: f64 = 3.0;

/// Pushes the shells of a closed draft together where they are within `width`, and notes that in its bodies and its log.
/// The faces of different bodies must not be merged yet, and are left unwelded.
pub(super) fn glue(Draft { soup, log, bodies }: &mut Draft, width: f64, resolution: f64) -> Result<Pushed> {
    let shells = contacts::Shells::new(soup, bodies);
    let contacts = contacts::find(soup, &shells, bodies, width, resolution)?;
    bodies.thicknesses = shells.body_thicknesses(bodies);
    let distances = push::push(soup, &shells, &contacts, width, resolution);
    for (contact, pushed_by) in contacts.iter().zip(distances) {
        let (pushed_face, fixed_faces) = &contact.faces[0];
        let tags = [fixed_faces[0], *pushed_face].map(|face| soup.faces[face].tag(Side::Behind));
        log.glued.push(Glue { tags, area: contact.area, distance: contact.widest.max(pushed_by) });
        let joint = bodies.joints.entry(tags.map(|tag| bodies.of(tag))).or_insert(Joint {
            width,
            ledge: f64::MAX,
            most_volume: 0.0,
        });
        joint.ledge = joint.ledge.min(seams::widest_ledge(soup, contact, width));
        joint.most_volume += if contact.is_flush { 0.0 } else { DEEPEST * width * contact.pushed_area };
    }
    Ok(Pushed::new(soup, &contacts))
}
