//! What several formats need, so that a format's own module holds only its grammar.
//!
//! A reader pours what it finds into a [`SurfaceBuilder`] or a [`MeshBuilder`]. A writer of meshes takes its elements
//! from [`Nodes`], which hides their order, and its [`Names`] ready for a file.

mod allowance;
mod binary;
mod extras;
mod groups;
mod mesh_builder;
mod mid_nodes;
mod names;
mod node_values;
mod nodes;
mod sets;
mod surface_builder;
mod truncation;

pub(super) use allowance::Allowance;
pub(super) use binary::{ByteOrder, NumberType};
pub(super) use groups::{members, named_patches};
pub(super) use mesh_builder::{ElementKind, ElementType, MeshBuilder, NO_GROUP};
pub(super) use names::{Names, first_as_word, read_name, replace_unless};
pub(super) use nodes::{Element, Nodes};
pub(super) use surface_builder::{Purpose, SurfaceBuilder};
pub(super) use truncation::ends_within_an_index;
