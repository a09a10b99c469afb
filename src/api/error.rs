//! The one error type.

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
