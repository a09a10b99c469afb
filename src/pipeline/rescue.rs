//! Tries again in a plainer way when meshing fails, and tells the user.
//!
//! Where features are as fine as rounding, the points that refinement puts on them can leave no valid f64 mesh, and so
//! can treating them as flat. Fewer points, and then fewer assumptions, still give a verified mesh, if a poorer one.
//! That is a limit of f64, and no bug.
//!
//! The same often gets around a bug, which serves a user. But a test would then pass with a mere warning. So whoever
//! looks for bugs gets no rescue from an internal error: see [`OnBug`].

use super::stages::Run;
use crate::api::{Error, ErrorKind, Mesh, Result};
use crate::complex::Merge;
use std::ffi::OsStr;

/// The environment variable that chooses [`OnBug`]: `0` for a rescue, and anything else for a failure.
const FAIL_ON_BUG: &str = "TETCHAM_FAIL_ON_BUG";

/// What becomes of an internal error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OnBug {
    Rescue,
    Fail,
}

impl OnBug {
    pub fn from_environment() -> Self {
        Self::given(std::env::var_os(FAIL_ON_BUG).as_deref())
    }

    /// Without a setting, an internal error is treated as a `debug_assert!` is.
    fn given(setting: Option<&OsStr>) -> Self {
        let fails = setting.map_or(cfg!(any(test, debug_assertions)), |value| value != "0");
        if fails { Self::Fail } else { Self::Rescue }
    }

    /// Whether no other attempt may follow this error.
    pub fn is_final(self, error: &Error) -> bool {
        match error.kind() {
            ErrorKind::Limit => false,
            ErrorKind::Internal => self == Self::Fail,
            _ => true,
        }
    }
}

/// One way to mesh.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub merge: Merge,
    /// Whether chamfering and Delaunay refinement run. A kept surface gets seeds and reconnection in their place.
    pub refines: bool,
}

/// Each with what the warning says of it.
const PLAINER: [(Attempt, &str); 2] = [
    (Attempt { merge: Merge::UpToRounding, refines: false }, "Delaunay refinement was left out"),
    (Attempt { merge: Merge::Exactly, refines: false }, "Delaunay refinement was left out, and all input edges kept"),
];
/// A kept surface has no merged triangles in any case.
const PLAINER_IF_KEPT: (Attempt, &str) =
    (Attempt { merge: Merge::Exactly, refines: false }, "meshing started from a constrained Delaunay mesh instead");

/// If no attempt works, the error is that of the first, which is the one that the user asked for.
pub(super) fn first_that_works(
    run: &mut Run,
    on_bug: OnBug,
    mesh: impl Fn(&mut Run, Attempt) -> Result<Mesh>,
) -> Result<Mesh> {
    let is_kept = run.model.options.keep_surface;
    let refines = if is_kept { run.model.improves() } else { run.model.options.refine };
    let warnings_before = run.report.warnings.len();
    let first_error = match mesh(run, Attempt { merge: Merge::UpToRounding, refines }) {
        Err(error) if !on_bug.is_final(&error) => error,
        result => return result,
    };
    // Without refinement, the first of the plainer ways is what just failed.
    let plainer = if is_kept { &[PLAINER_IF_KEPT][..] } else { &PLAINER };
    for &(attempt, change) in &plainer[usize::from(!refines)..] {
        run.report.warnings.truncate(warnings_before);
        run.report.warnings.push(format!("{first_error}; {change}"));
        match mesh(run, attempt) {
            Err(error) if !on_bug.is_final(&error) => {}
            result => return result,
        }
    }
    Err(first_error)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{Options, Report};
    use crate::kernel::Units;
    use crate::pipeline::model::{Frame, Model};
    use crate::testing::shapes;
    use std::cell::RefCell;

    /// The result when the attempts fail in these ways and the next one works, and the warnings then.
    fn after_failures(refine: bool, failures: &[ErrorKind]) -> (Result<Mesh>, Vec<String>) {
        outcome(OnBug::Rescue, refine, failures)
    }

    fn outcome(on_bug: OnBug, refine: bool, failures: &[ErrorKind]) -> (Result<Mesh>, Vec<String>) {
        let (plc, options) = (shapes::cube().plc(), Options { refine, ..Options::default() });
        let model = Model::new(&plc, Frame::new(&plc, Units::SAME, &options)).unwrap();
        let mut run = Run::new(&model, Report::default(), std::time::Instant::now()).unwrap();
        let failures = RefCell::new(failures.iter().enumerate());
        let result = first_that_works(&mut run, on_bug, |run, _| match failures.borrow_mut().next() {
            Some((number, &kind)) => {
                run.report.warnings.push("of a mesh that was thrown away".into());
                Err(Error::new(kind, format!("failure {number}")))
            }
            None => Ok(Mesh::default()),
        });
        (result, run.report.warnings)
    }

    #[test]
    fn a_rescue_leaves_one_warning_with_the_first_error_and_what_was_given_up() {
        assert!(after_failures(true, &[]).1.is_empty());
        assert_eq!(after_failures(true, &[ErrorKind::Limit]).1, ["failure 0; Delaunay refinement was left out"]);
        let last = ["failure 0; Delaunay refinement was left out, and all input edges kept"];
        assert_eq!(after_failures(true, &[ErrorKind::Internal, ErrorKind::Limit]).1, last);
        assert_eq!(after_failures(false, &[ErrorKind::Limit]).1, last);
    }

    #[test]
    fn on_request_a_bug_in_any_attempt_is_an_error_and_a_limit_is_still_rescued() {
        use ErrorKind::{Internal, Limit};
        let error = |failures| outcome(OnBug::Fail, true, failures).0.err().map(|error| error.kind());
        assert_eq!(error(&[Internal]), Some(Internal));
        assert_eq!(error(&[Limit, Internal]), Some(Internal));
        assert_eq!(error(&[Limit, Limit, Internal]), Some(Internal));
        assert_eq!(error(&[Limit, Limit]), None);
    }

    #[test]
    fn tests_fail_on_a_bug_unless_told_not_to() {
        let chosen = [None, Some("1"), Some("0")].map(|setting| OnBug::given(setting.map(OsStr::new)));
        assert_eq!(chosen, [OnBug::Fail, OnBug::Fail, OnBug::Rescue]);
    }

    #[test]
    fn the_first_error_is_reported_unless_the_caller_cancels() {
        let error = |failures| after_failures(true, failures).0.unwrap_err().to_string();
        assert_eq!(error(&[ErrorKind::Limit; 3]), "failure 0");
        assert_eq!(error(&[ErrorKind::Usage]), "failure 0");
        assert_eq!(error(&[ErrorKind::Limit, ErrorKind::Cancelled]), "failure 1");
    }
}
