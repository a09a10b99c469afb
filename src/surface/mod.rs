//! Triangles in, a valid piecewise linear complex ([`Plc`]) out.
//!
//! ```text
//!              weld            survey                          assemble
//!   Surface ─────────→ Soup ───────────── valid ───→ Valid ─────────────→ Plc
//!                               │                      ↑
//!                               └──── defective ── repair
//! ```
//!
//! [`prepare()`] takes these steps. Each module uses only those above it:
//!
//! | Module | Its job |
//! |---|---|
//! | [`plc`] | What the later stages start from |
//! | [`soup`] | The welded surface, which may have any defect, and local edits of it |
//! | [`intersect`] | Finds the faces that intersect, exactly, and those that nearly do |
//! | [`crossing`] | Asks that of triangles that come from a mesh |
//! | [`cut`] | Cuts faces where they intersect |
//! | [`polygon`] | Triangulates the faces of a file, and holes |
//! | [`regions`] | Finds and names the regions that a valid surface encloses |
//! | [`inspect`] | Decides whether a surface is valid, and measures it |
//! | [`repair`] | Makes a valid solid of one that is not |
//! | [`embed`](mod@embed) | Adds points and lines to a PLC |
//! | [`remesh`](mod@remesh) | Makes a PLC of well-shaped triangles, within a tolerance of another |
//! | [`kept`] | Finds the triangles that `--keep-surface` keeps |
//! | [`nearest`] | Finds the input triangle that a triangle of a mesh stands for |
//! | [`prepare`](mod@prepare) | The steps in order |
//! | [`subtract`](mod@subtract) | Takes solids away from another |
//! | [`methods`] | The public methods of [`Surface`](crate::Surface) that show their results |

mod crossing;
mod cut;
mod embed;
mod inspect;
mod intersect;
mod kept;
mod methods;
mod nearest;
mod plc;
mod polygon;
mod prepare;
mod regions;
mod remesh;
mod repair;
mod soup;
mod subtract;
#[cfg(test)]
mod tests;

pub(crate) use crossing::find_crossing;
pub(crate) use plc::{Origin, Plc, Set, Stem};
pub(crate) use polygon::{triangulate_facet, triangulate_polygon};
pub(crate) use prepare::{Prepared, prepare};
pub(crate) use regions::{Locator, Seed, orient_facets};
pub(crate) use remesh::{
    Facing, Leeway, Original, RemeshSettings, Remeshed, TrueFaces, join_narrow_faces, remesh, unite_patches,
};
pub(crate) use subtract::Tools;
