//! The one error type.
//!
//! A message starts in lower case and has no full stop, so that each caller on the way up can put the name of a file
//! or a part before it. The kind decides the exit code of the command line.

use std::fmt::{self, Display};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Whose problem an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option has a value that makes no sense.
    Usage,
    /// The input cannot be read or cannot be meshed.
    Input,
    /// A limit was hit, and no valid mesh can be given within it.
    Limit,
    /// The output cannot be written.
    Output,
    /// The caller asked to stop.
    Cancelled,
    /// A fault in tetcham.
    Internal,
}

/// What went wrong, and where in the model if that is known.
///
/// ```
/// let error = tetcham::Surface::read("missing.stl").unwrap_err();
/// assert_eq!((error.kind(), error.location()), (tetcham::ErrorKind::Input, None));
/// assert!(error.to_string().starts_with("missing.stl: "));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    location: Option<[f64; 3]>,
}

impl Error {
    /// An error without a location.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), location: None }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn cancelled(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Cancelled, message)
    }

    pub(crate) fn internal(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Internal, message)
    }

    /// The same error, at a place in the model.
    pub(crate) fn at(self, location: impl Into<[f64; 3]>) -> Self {
        Self { location: Some(location.into()), ..self }
    }

    /// The same error, with what it happened in before its message.
    pub(crate) fn within(self, whole: impl Display) -> Self {
        Self { message: format!("{whole}: {}", self.message), ..self }
    }

    /// Whose problem this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The place in the model, in its own coordinates. In 2D, z is 0.
    pub fn location(&self) -> Option<[f64; 3]> {
        self.location
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let place = self.location.map(|[x, y, z]| format!(" at ({x:?}, {y:?}, {z:?})"));
        // A message that lists several places has this one among them.
        let place = place.filter(|place| !self.message.contains(place));
        write!(formatter, "{}{}", self.message, place.unwrap_or_default())
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_place_is_printed_once_after_the_context_and_the_message() {
        let place = [1.0, 2.0, 0.5];
        let error = Error::input("a hole").at(place).within("part.stl");
        assert_eq!(error.to_string(), "part.stl: a hole at (1.0, 2.0, 0.5)");
        let listing = "a hole at (1.0, 2.0, 0.5), and more";
        assert_eq!(Error::input(listing).at(place).to_string(), listing);
    }
}
