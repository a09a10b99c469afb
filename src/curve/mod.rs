//! Curves a finished mesh: puts the nodes of its boundary and interfaces on the input, and keeps every element valid.
//!
//! ```text
//!         . ' ' o ' ' .            A curved edge bulges from its middle to a node on the input. Where that would
//!      o- - - - + - - - -o         fold an element, the nodes around it move, then an edge is split, and only then
//!       `.             .'          is the edge left straight.
//! ```
//!
//! Each module uses only those above it:
//!
//! | Module | Its job |
//! |---|---|
//! | [`mesh`] | The mesh under edit, which remembers the straight one |
//! | [`health`] | The one measure of an element |
//! | [`snap`] | Where each node of the surface belongs |
//! | [`relax`] | Moves the nodes that are free to |
//! | [`split`] | Splits an edge |
//! | [`straighten`] | Gives up, as little as it must |
//! | [`pieces`] | The curved surface as flat triangles, to bound its distance |
//! | [`stage`] | The steps in order |

mod health;
mod mesh;
mod pieces;
mod relax;
mod snap;
mod split;
mod stage;
mod straighten;

pub(crate) use stage::{Curved, Settings, curve};
