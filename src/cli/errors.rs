//! The errors that the command line makes itself, and the exit code of each kind.

use std::fmt::Display;
use std::io;
use std::path::Path;
use tetcham::{Error, ErrorKind};

/// What `--help` says about [`exit_code`].
pub const EXIT_CODES: &str = "Exit codes: 0 done; 1 our fault, an output cannot be written, or a model of a batch is not ok; \
    2 wrong usage; 3 input unreadable or not meshable; 4 a limit was hit.";

pub fn exit_code(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Usage => 2,
        ErrorKind::Input => 3,
        ErrorKind::Limit => 4,
        // What a shell reports for a process that Ctrl-C ended: 128 plus the number of SIGINT.
        ErrorKind::Cancelled => 130,
        _ => 1,
    }
}

pub fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

pub fn bad_input(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message)
}

pub fn internal(cause: impl Display) -> Error {
    Error::new(ErrorKind::Internal, cause.to_string())
}

pub fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write {}: {cause}", path.display()))
}
