//! Runs a worker process under limits of time and memory.
//!
//! The worker's stdout and stderr share one pipe, whose last line is its outcome as JSON. If that line is anything
//! else, the worker has died, and the line is the best reason there is.

use super::limits::{Limits, megabytes_with_children, peak_megabytes};
use super::outcome::{Outcome, Status};
use crate::cli::errors::internal;
use crate::cli::interrupt;
use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use tetcham::Result;

/// How often the limits and Ctrl-C are looked at. Each look reads a file of `/proc`, and between two looks a worker can
/// grow past its limit. The end of a worker is noticed at once.
const POLL: Duration = Duration::from_millis(20);

/// A cluster ends a job with a signal to each of its processes, in any order. So after a worker was killed, the batch
/// waits this long for its own.
const WAIT_FOR_SIGNAL: Duration = Duration::from_millis(250);

/// It fails only if the batch must stop. Whatever happens to the worker is an outcome.
pub fn supervise(command: Command, limits: Limits) -> Result<Outcome> {
    let cannot_run = |error| internal(format!("cannot run a worker process: {error}"));
    let start = Instant::now();
    let mut worker = Worker::start(command).map_err(cannot_run)?;
    let mut peak_mb = None;
    let printed = loop {
        match worker.printed.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => interrupt::check()?,
            ended => break ended.unwrap_or_default(),
        }
        let process = worker.process.id();
        peak_mb = greater(peak_mb, peak_megabytes(process).map(|own| own.max(megabytes_with_children(process))));
        if let Some(outcome) = limits.out_of_memory(peak_mb).or_else(|| limits.out_of_time(start.elapsed(), peak_mb)) {
            return Ok(outcome);
        }
    };

    let status = worker.process.wait().map_err(cannot_run)?;
    if was_killed(status) {
        std::thread::sleep(WAIT_FOR_SIGNAL);
        interrupt::check()?;
    }
    let printed = String::from_utf8_lossy(&printed);
    let mut outcome = printed_outcome(&printed).unwrap_or_else(|| crash(status, &printed));
    // The worker knows its own true peak. Judging by that keeps the status from depending on when the last look was.
    outcome.peak_mb = greater(outcome.peak_mb, peak_mb);
    Ok(limits.out_of_memory(outcome.peak_mb).unwrap_or(outcome))
}

fn greater(one: Option<f64>, other: Option<f64>) -> Option<f64> {
    one.into_iter().chain(other).reduce(f64::max)
}

/// A running process, which is ended when this is dropped.
struct Worker {
    process: Child,
    /// Gets all that the process printed, once it has ended.
    printed: Receiver<Vec<u8>>,
}

impl Worker {
    /// `command` is taken, since it holds the pipe's writing end, and the reader sees no end until that is closed.
    fn start(mut command: Command) -> io::Result<Self> {
        let (mut reader, writer) = io::pipe()?;
        // The worker ends itself when its input closes, which happens however this process dies.
        command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
        // Ctrl-C must reach this process alone, or the worker's death would be recorded as a failure.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);

        let (sender, printed) = mpsc::channel();
        let worker = Self { process: command.spawn()?, printed };
        // A pipe holds little, so it must be read while the worker runs.
        std::thread::Builder::new().spawn(move || {
            let mut bytes = Vec::new();
            let _ = reader.read_to_end(&mut bytes);
            let _ = sender.send(bytes);
        })?;
        Ok(worker)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn printed_outcome(printed: &str) -> Option<Outcome> {
    serde_json::from_str(printed.lines().next_back()?).ok()
}

/// The outcome of a worker that ended without telling one.
fn crash(status: ExitStatus, printed: &str) -> Outcome {
    // Rust's runtime prints this before it aborts.
    if printed.contains("memory allocation of") {
        return Outcome { transient: true, ..Outcome::new(Status::Limit, "the machine has too little memory") };
    }
    let mut message = format!("the process ended with {status}");
    // The runtime's last line may be a note on how to get a backtrace.
    if let Some(reason) = printed.lines().rfind(|line| !line.trim().is_empty() && !line.starts_with("note:")) {
        message += ": ";
        message += reason.trim_start_matches("error: ");
    }
    Outcome { transient: was_killed(status), ..Outcome::new(Status::Failed, message) }
}

/// Whether a signal from outside ended the process, rather than a fault of its own.
#[cfg(unix)]
fn was_killed(status: ExitStatus) -> bool {
    let faults = [libc::SIGSEGV, libc::SIGABRT, libc::SIGILL, libc::SIGFPE];
    std::os::unix::process::ExitStatusExt::signal(&status).is_some_and(|signal| !faults.contains(&signal))
}

#[cfg(not(unix))]
fn was_killed(_: ExitStatus) -> bool {
    false
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::cli::batch::tests::limits;
    use std::os::unix::process::ExitStatusExt;

    /// The outcome of a shell script that stands in for the worker.
    fn outcome_of(script: &str, seconds: f64) -> Outcome {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        supervise(command, limits(seconds)).unwrap()
    }

    #[test]
    fn the_last_line_is_the_outcome_however_much_comes_before() {
        let told = serde_json::to_string(&Outcome::new(Status::Invalid, "why")).unwrap();
        let outcome = outcome_of(&format!("printf '%200000s\\n' noise >&2; echo '{told}'"), 60.0);
        assert_eq!((outcome.status, outcome.message.as_str()), (Status::Invalid, "why"));
    }

    #[test]
    fn a_worker_that_dies_leaves_its_last_words() {
        let outcome = outcome_of("printf 'first\\nerror: why\\n\\nnote: how\\n' >&2; exit 3", 60.0);
        assert_eq!((outcome.status, outcome.transient), (Status::Failed, false));
        assert_eq!(outcome.message, "the process ended with exit status: 3: why");
    }

    #[test]
    fn a_worker_that_never_ends_is_stopped() {
        // Its input stays open, so `read` waits for ever.
        assert_eq!(outcome_of("read line", 0.001).status, Status::Limit);
    }

    #[test]
    fn only_a_death_that_the_machine_caused_is_tried_again() {
        let died = |signal, printed| {
            let outcome = crash(ExitStatus::from_raw(signal), printed);
            (outcome.status, outcome.transient)
        };
        assert_eq!(died(libc::SIGKILL, ""), (Status::Failed, true));
        assert_eq!(died(libc::SIGSEGV, ""), (Status::Failed, false));
        assert_eq!(died(libc::SIGABRT, "memory allocation of 8 bytes failed"), (Status::Limit, true));
    }
}
