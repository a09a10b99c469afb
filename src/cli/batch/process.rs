//! Runs a worker process under limits of time and memory.

use super::record::{Outcome, Status};
use crate::cli::interrupt;
use crate::cli::values::{positive, usage};
use serde::{Deserialize, Serialize};
use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use tetcham::{Error, ErrorKind, Result};

const POLL: Duration = Duration::from_millis(20);
const MEGABYTE: f64 = (1 << 20) as f64;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    seconds: f64,
    megabytes: Option<f64>,
}

impl Limits {
    pub fn new(seconds: f64, bytes: Option<u64>) -> Result<Self> {
        if bytes.is_some() && peak_megabytes(std::process::id()).is_none() {
            return Err(usage("--memory needs Linux, with /proc"));
        }
        Ok(Self { seconds, megabytes: bytes.map(|bytes| bytes as f64 / MEGABYTE) })
    }

    fn memory_outcome(&self, peak_mb: Option<f64>) -> Option<Outcome> {
        let limit = self.megabytes.filter(|&limit| peak_mb.is_some_and(|peak| peak > limit))?;
        Some(Outcome { peak_mb, ..Outcome::new(Status::Limit, format!("it needs more than {limit} MB (--memory)")) })
    }
}

/// Bytes, from a number with K, M, G or T, which are powers of 1024.
pub fn parse_size(text: &str) -> Result<u64> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = text[digits.len()..].to_ascii_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit);
    let bytes = positive(digits)? * 1024f64.powi(power.ok_or_else(|| usage("the unit must be K, M, G or T"))? as i32);
    if bytes < MEGABYTE {
        Err(usage("the least is 1M, and a number without a unit is in bytes"))
    } else {
        Ok(bytes as u64)
    }
}

/// The most memory that a living process has held.
pub fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

/// Ends the process whichever way the wait for it ends.
struct Worker(Child);

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Starts a process. The receiver gets all that it printed, once it has ended.
fn start(mut command: Command) -> io::Result<(Worker, Receiver<Vec<u8>>)> {
    let (mut reader, writer) = io::pipe()?;
    // The worker ends itself when its input closes, which happens however this process dies.
    command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
    // Ctrl-C must reach this process alone, or the worker's death would be recorded as a failure.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let worker = Worker(command.spawn()?);
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let mut printed = Vec::new();
        let _ = reader.read_to_end(&mut printed);
        let _ = sender.send(printed);
    })?;
    Ok((worker, receiver))
}

/// It fails only if the batch must stop. Whatever happens to the worker is an outcome.
pub fn supervise(command: Command, limits: Limits) -> Result<Outcome> {
    let trouble = |error| Error::new(ErrorKind::Internal, format!("cannot run a worker process: {error}"));
    let began = Instant::now();
    let (mut worker, receiver) = start(command).map_err(trouble)?;
    let mut peak_mb = None;
    let printed = loop {
        match receiver.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => interrupt::check()?,
            ended => break ended.unwrap_or_default(),
        }
        peak_mb = peak_megabytes(worker.0.id()).or(peak_mb);
        if let Some(outcome) = limits.memory_outcome(peak_mb) {
            return Ok(outcome);
        }
        if began.elapsed().as_secs_f64() > limits.seconds {
            let message = format!("no result in {} s (--timeout)", limits.seconds);
            return Ok(Outcome { peak_mb, ..Outcome::new(Status::Limit, message) });
        }
    };
    let status = worker.0.wait().map_err(trouble)?;
    let printed = String::from_utf8_lossy(&printed);
    let told = printed.lines().next_back().and_then(|line| serde_json::from_str(line).ok());
    let outcome = told.unwrap_or_else(|| Outcome { peak_mb, ..crash(status, &printed) });
    Ok(limits.memory_outcome(outcome.peak_mb).unwrap_or(outcome))
}

/// The outcome of a worker that ended without telling one.
fn crash(status: ExitStatus, printed: &str) -> Outcome {
    let last_words = printed.lines().rfind(|line| !line.trim().is_empty() && !line.starts_with("note:"));
    let last_words = last_words.map(|line| format!(": {}", line.trim_start_matches("error: "))).unwrap_or_default();
    if printed.contains("memory allocation of") {
        return Outcome { transient: true, ..Outcome::new(Status::Limit, "the machine has too little memory") };
    }
    let message = format!("the process ended with {status}{last_words}");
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
