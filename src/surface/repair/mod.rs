//! Makes a valid solid of a defective surface.
//!
//! The first steps close the surface, so that it has winding numbers, which say what is solid. All later ones keep it
//! closed. They may use tolerances freely, because the result counts only once the exact test finds no intersection in
//! it. So a tolerance can make the result better or worse, but never invalid.
//!
//! | | Step | Modules | What it does |
//! |---|---|---|---|
//! | [`closing`] | Cracks | [`gaps`] | Joins open edges that nearly meet |
//! | | Parts | [`parts`] | Sorts the labels into bodies, each of which is closed on its own, and sheets |
//! | | Orientation | [`orient`], [`walls`], [`weigh`] | Turns faces so that few edges are left open |
//! | | Holes | [`holes`] | Fills what is still open |
//! | [`glue`] | Contacts | [`nearness`], [`glue`] | Finds the bodies that nearly touch, and pushes them together |
//! | [`resolve`] | Gaps | [`gaps`], [`stacks`] | Makes what nearly coincides do so exactly |
//! | | Intersections | [`untangle`] | Cuts exactly, rounds, and repeats until none is left |
//! | | The solid | [`boundary`] | Keeps the faces that bound a region |
//! | | Tidying | [`tidy`], [`pinch`] | Removes the fine features that cutting has left |
//!
//! [`steps`] has them in order, and [`scale`] and [`widths`] the lengths that their tolerances are relative to.
//! [`joining`] takes a valid surface through them if its bodies or sheets need it, and [`log`] and [`report`] tell what
//! was done. `docs/repair.md` and `docs/assemblies.md` describe the same for users.

mod boundary;
mod closing;
mod draft;
mod edge_splits;
mod gaps;
mod glue;
mod holes;
mod joining;
mod log;
mod near;
mod nearness;
mod orient;
mod overlay;
mod parts;
mod pinch;
mod report;
mod resolve;
mod scale;
mod sheets;
mod stacks;
mod steps;
mod tidy;
mod untangle;
mod walls;
mod weigh;
mod widths;

pub(super) use boundary::NO_VOLUME;
pub(super) use draft::Given;
pub(super) use joining::join;
pub(super) use steps::repair;
