//! The 2D mesher.

mod files;
mod meshing;
