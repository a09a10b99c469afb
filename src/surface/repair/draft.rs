//! A surface under repair.

use super::log::Log;
use super::scale::Scale;
use crate::api::{Error, ErrorKind};
use crate::surface::regions::{Bodies, Role};
use crate::surface::soup::{Face, Soup};

/// The input, as the survey has left it.
pub(crate) struct Given<'a> {
    /// Merged. It has shares if it has more than one label.
    pub soup: Soup,
    /// The triangles that are known to be sheets, on the vertices of the soup. Each must reach into the solid.
    pub sheets: Vec<Face>,
    pub roles: &'a [Role],
    /// What the files were rounded to, in the model's units.
    pub rounding_step: f64,
}

impl Given<'_> {
    pub(super) fn scale(&self) -> Scale {
        Scale::of(&self.soup, self.rounding_step / self.soup.unit)
    }
}

/// A step that may make things worse works on a clone, so that what is dropped leaves no trace in the log either.
#[derive(Clone)]
pub(super) struct Draft {
    pub soup: Soup,
    pub log: Log,
    pub bodies: Bodies,
}

impl Draft {
    pub fn new(soup: Soup) -> Self {
        Self { log: Log::new(&soup), soup, bodies: Bodies::default() }
    }
}

/// Whether a step failed on this geometry, so that another try may do better. A cancellation or a bug must get through.
pub(super) fn is_worth_retrying(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Input | ErrorKind::Limit)
}
