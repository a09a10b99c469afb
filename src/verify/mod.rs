//! Is a mesh right?

mod conformity;

pub(crate) use conformity::Outlines;
