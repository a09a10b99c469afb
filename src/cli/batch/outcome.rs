//! How meshing one model went. A worker prints this as JSON, and the model's record holds it.

use serde::{Deserialize, Serialize};
use tetcham::{Error, ErrorKind, Inspection, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Ok,
    /// The input cannot be read or meshed.
    Invalid,
    /// It needs more time, memory or tetrahedra than it may have.
    Limit,
    /// A crash, or a mesh that could not be written.
    Failed,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::Ok, Self::Invalid, Self::Limit, Self::Failed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Invalid => "invalid",
            Self::Limit => "limit",
            Self::Failed => "failed",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    /// The error, or else the warnings.
    pub message: String,
    /// Whether the cause lay with the machine, so that the next run should try again.
    pub transient: bool,
    /// The most memory that the worker held, where the system tells.
    pub peak_mb: Option<f64>,
    pub read_seconds: Option<f64>,
    pub write_seconds: Option<f64>,
    /// What is known of a model that has no report.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input: Option<Inspection>,
    pub report: Option<Report>,
}

impl Outcome {
    pub fn new(status: Status, message: impl Into<String>) -> Self {
        Self {
            status,
            message: message.into(),
            transient: false,
            peak_mb: None,
            read_seconds: None,
            write_seconds: None,
            input: None,
            report: None,
        }
    }

    pub fn of_error(error: &Error) -> Self {
        let status = match error.kind() {
            // An option can be wrong for one model alone, such as the name of a patch.
            ErrorKind::Input | ErrorKind::Usage => Status::Invalid,
            ErrorKind::Limit => Status::Limit,
            _ => Status::Failed,
        };
        // A disk that is full may have room next time.
        let transient = error.kind() == ErrorKind::Output;
        Self { transient, ..Self::new(status, error.to_string()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_error_has_its_status_and_only_a_failed_write_is_transient() {
        for (kind, status, transient) in [
            (ErrorKind::Usage, Status::Invalid, false),
            (ErrorKind::Input, Status::Invalid, false),
            (ErrorKind::Limit, Status::Limit, false),
            (ErrorKind::Internal, Status::Failed, false),
            (ErrorKind::Output, Status::Failed, true),
        ] {
            let outcome = Outcome::of_error(&Error::new(kind, "why"));
            assert_eq!((outcome.status, outcome.transient, outcome.message.as_str()), (status, transient, "why"));
        }
    }

    #[test]
    fn a_status_has_one_name_on_the_terminal_and_in_files() {
        for status in Status::ALL {
            assert_eq!(serde_json::to_value(status).unwrap(), status.name());
        }
    }
}
