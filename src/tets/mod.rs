//! The one tetrahedral structure, and Delaunay insertion into it.
//!
//! A tetrahedron knows its four corners and, for each face, the same face as its neighbour has it. A vertex knows one
//! tetrahedron. Edges and triangles are not stored: they are found by walking from neighbour to neighbour.
//!
//! # Numbering and signs
//!
//! ```text
//!          3           Corner 1 is nearest to you, and corner 3 is above the others.
//!        / | \
//!       /  |  \        Every tetrahedron is positive: corner 3 sees 0 1 2 counter-clockwise,
//!      0- -|- -2       and det(p1 − p0, p2 − p0, p3 − p0) > 0.
//!       \  |  /
//!        \ | /         A corner's number, 0 to 3, is its *slot*.
//!          1
//!
//!   face   corners     Face i is opposite corner i, and is known as 4 × tetrahedron + i.
//!    0     1 2 3       Its corners are counter-clockwise from outside, so it faces outward:
//!    1     0 3 2       orient3d(face, p) is positive for a p beyond it, and negative for corner i.
//!    2     0 1 3       The neighbour has the same corners the other way round.
//!    3     0 2 1
//!
//!   edge   ends  others
//!    0     0 1   2 3   The ends and then the others are again a positive tetrahedron.
//!    1     0 2   3 1   So, with your right thumb along the edge from its first end,
//!    2     0 3   1 2   your fingers curl through the tetrahedron from the first
//!    3     1 2   0 3   of the others to the second.
//!    4     1 3   2 0
//!    5     2 3   0 1
//! ```
//!
//! # Where things are
//!
//! | To find | Look in |
//! |---|---|
//! | The tables above, and the handles | [`numbering`], [`handles`] |
//! | The structure, its invariants and its smallest edits; marks for searches | [`structure`], [`marks`] |
//! | What is around a vertex, and around an edge | [`star`], [`ring`] |
//! | Edits that keep the invariants | [`replace`], [`concatenate`] |
//! | Delaunay insertion, and a good order for it | [`delaunay`], [`order`] |
//! | The worst angles of one tetrahedron, quickly | [`measures`] |
//! | Values between the vertices of a plain list of tetrahedra | [`interpolation`] |

mod concatenate;
mod delaunay;
mod handles;
mod interpolation;
mod marks;
pub(crate) mod measures;
mod numbering;
mod order;
mod pairing;
mod quadratic;
mod replace;
mod ring;
mod star;
mod structure;
#[cfg(test)]
mod tests;

pub(crate) use delaunay::{Delaunay, add_enclosure};
pub(crate) use handles::{Face, Tet};
pub(crate) use interpolation::Interpolator;
pub(crate) use numbering::{EDGES, FACES, slot_of};
pub(crate) use order::z_order;
pub(crate) use quadratic::{NODE_EDGES, QuadraticTet};
pub(crate) use ring::Ring;
pub(crate) use structure::Tets;
