//! One module a format.

pub(crate) mod abaqus;
pub(crate) mod geojson;
pub(crate) mod gmsh;
pub(crate) mod medit;
pub(crate) mod obj;
pub(crate) mod off;
pub(crate) mod ply;
pub(crate) mod stl;
pub(crate) mod svg;
pub(crate) mod tetgen;
pub(crate) mod three_mf;
pub(crate) mod triangle;
pub(crate) mod vtu;
pub(crate) mod wkt;
