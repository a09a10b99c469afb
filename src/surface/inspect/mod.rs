//! Finds the defects of a surface, and measures a valid one.
//!
//! [`survey()`] decides, exactly, whether the input is a valid solid, and lists its [flaws](flaw) if not. It moves no
//! vertex. [`figures`] has the sizes, angles and gaps that an inspection reports.

mod conform;
mod figures;
mod flaw;
mod survey;

pub(super) use figures::{measure_features, measure_size};
pub(super) use survey::{Survey, survey};
