//! 3MF: a ZIP archive of XML parts.
//!
//! ```text
//! _rels/.rels            names the root part, which is usually:
//! 3D/3dmodel.model       <model unit="millimeter">
//!                          <object id="1" name="bolt">   <vertex x y z/> ...  <triangle v1 v2 v3/> ...
//!                          <object id="2">               <component objectid="1" transform="..." path="..."/> ...
//!                          <build>                       <item objectid="2" transform="..."/> ...
//! ```
//!
//! An item of the build places an object, and an object may place others as components, also from other parts. We
//! take the triangles of all that is placed, in millimetres, and the name of each object as that of a body. What
//! [`slicers`] do not print as material is subtracted or left out. Shapes that are not triangles, such as beam
//! lattices, and extensions that we do not know but the file requires, are refused, since the solid would be wrong
//! without them.

mod build;
mod model;
mod package;
mod paths;
mod place;
mod slicers;
mod xml;

pub(crate) use place::read;
