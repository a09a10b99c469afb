//! Tries again in a plainer way when meshing fails, and tells the user.
//!
//! Where features are as fine as rounding, the points that refinement puts on them can leave no valid f64 mesh, and so
//! can treating them as flat. Fewer points, and then fewer assumptions, still give a verified mesh, if a poorer one.

use super::stages::Run;
use crate::api::{ErrorKind, Mesh, Result};
use crate::complex::Merge;

/// One way to mesh.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub merge: Merge,
    /// Whether chamfering and Delaunay refinement run.
    pub refines: bool,
}

/// Each with what the warning says of it.
const PLAINER: [(Attempt, &str); 2] = [
    (Attempt { merge: Merge::UpToRounding, refines: false }, "Delaunay refinement was left out"),
    (Attempt { merge: Merge::Exactly, refines: false }, "Delaunay refinement was left out, and all input edges kept"),
];

/// If no attempt works, the error is that of the first, which is the one that the user asked for.
pub(super) fn first_that_works(run: &mut Run, mesh: impl Fn(&mut Run, Attempt) -> Result<Mesh>) -> Result<Mesh> {
    let refines = run.model.options.refine;
    let warnings_before = run.report.warnings.len();
    let first_error = match mesh(run, Attempt { merge: Merge::UpToRounding, refines }) {
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Internal) => error,
        result => return result,
    };
    // Without refinement, the first of the plainer ways is what just failed.
    for &(attempt, change) in if refines { &PLAINER[..] } else { &PLAINER[1..] } {
        run.report.warnings.truncate(warnings_before);
        run.report.warnings.push(format!("{first_error}; {change}"));
        match mesh(run, attempt) {
            Err(error) if error.kind() != ErrorKind::Cancelled => {}
            result => return result,
        }
    }
    Err(first_error)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{Error, Options, Report};
    use crate::kernel::Units;
    use crate::pipeline::model::Model;
    use crate::testing::shapes;
    use std::cell::RefCell;

    /// The result when the attempts fail in these ways and the next one works, and the warnings then.
    fn after_failures(refine: bool, failures: &[ErrorKind]) -> (Result<Mesh>, Vec<String>) {
        let (plc, options) = (shapes::cube().plc(), Options { refine, ..Options::default() });
        let model = Model::new(&plc, Units::SAME, &options).unwrap();
        let mut run = Run::new(&model, Report::default(), std::time::Instant::now()).unwrap();
        let failures = RefCell::new(failures.iter().enumerate());
        let result = first_that_works(&mut run, |run, _| match failures.borrow_mut().next() {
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
    fn the_first_error_is_reported_unless_the_caller_cancels() {
        let error = |failures| after_failures(true, failures).0.unwrap_err().to_string();
        assert_eq!(error(&[ErrorKind::Limit; 3]), "failure 0");
        assert_eq!(error(&[ErrorKind::Usage]), "failure 0");
        assert_eq!(error(&[ErrorKind::Limit, ErrorKind::Cancelled]), "failure 1");
    }
}
