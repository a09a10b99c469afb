//! One module a format. Each opens with a sketch of the format, and says what we take from it.
//!
//! | Module | Surface | Tetrahedral mesh | 2D domain | 2D mesh |
//! |---|---|---|---|---|
//! | [`stl`], [`obj`] | read, write | write its boundary | | |
//! | [`off`] | read, write | | | |
//! | [`ply`], [`three_mf`], [`cad`] | read | | | |
//! | [`point_rows`] | read, as points to embed | | | |
//! | [`tetgen`] | read | read, write | | |
//! | [`gmsh`], [`vtu`] | | read, write | | write |
//! | [`medit`], [`abaqus`] | | read, write | | |
//! | [`sizes`] | | read its sizes | | |
//! | [`triangle`] | | | read | write |
//! | [`wkt`], [`geojson`] | | | read | |
//! | [`svg`] | | | | write |
//!
//! No format uses another. A writer may take it that the arrays of its mesh fit together.

pub(super) mod abaqus;
pub(super) mod cad;
pub(super) mod geojson;
pub(super) mod gmsh;
pub(super) mod medit;
pub(super) mod obj;
pub(super) mod off;
pub(super) mod ply;
pub(super) mod point_rows;
pub(super) mod sizes;
pub(super) mod stl;
pub(super) mod svg;
pub(super) mod tetgen;
pub(super) mod three_mf;
pub(super) mod triangle;
pub(super) mod vtu;
pub(super) mod wkt;
