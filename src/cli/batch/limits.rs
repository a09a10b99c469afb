//! The time and memory that one model may take.

use super::outcome::{Outcome, Status};
use crate::cli::errors::usage;
use crate::cli::values::positive;
use serde::{Deserialize, Serialize};
use std::time::Duration;
use tetcham::Result;

const BYTES_IN_A_MEGABYTE: f64 = (1 << 20) as f64;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    seconds: f64,
    /// Of resident memory.
    megabytes: Option<f64>,
}

impl Limits {
    /// Refuses a limit on memory where it could not be enforced.
    pub fn new(seconds: f64, bytes: Option<u64>) -> Result<Self> {
        if bytes.is_some() && peak_megabytes(std::process::id()).is_none() {
            return Err(usage("--memory needs Linux, with /proc"));
        }
        Ok(Self { seconds, megabytes: bytes.map(|bytes| bytes as f64 / BYTES_IN_A_MEGABYTE) })
    }

    /// The outcome of a worker with this peak, if that is over the limit.
    pub fn out_of_memory(&self, peak_mb: Option<f64>) -> Option<Outcome> {
        let limit = self.megabytes?;
        (peak_mb? > limit).then(|| over_limit(format!("it needs more than {limit} MB (--memory)"), peak_mb))
    }

    /// The outcome of a worker that is still running after `elapsed`, if that is over the limit.
    pub fn out_of_time(&self, elapsed: Duration, peak_mb: Option<f64>) -> Option<Outcome> {
        let limit = self.seconds;
        (elapsed.as_secs_f64() > limit).then(|| over_limit(format!("no result in {limit} s (--timeout)"), peak_mb))
    }
}

fn over_limit(message: String, peak_mb: Option<f64>) -> Outcome {
    Outcome { peak_mb, ..Outcome::new(Status::Limit, message) }
}

/// Bytes, from a number with K, M, G or T, which are powers of 1024. A `B` or `iB` may follow.
pub fn parse_size(text: &str) -> Result<u64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_ascii_uppercase();
    let prefix = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let number = positive(number)?;
    let Some(power) = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix) else {
        return Err(usage("the unit must be K, M, G or T"));
    };
    let bytes = libm::ldexp(number, 10 * power as i32);
    // No process is that small, so the user has most likely left out the unit.
    if bytes < BYTES_IN_A_MEGABYTE {
        return Err(usage("the least is 1M, and a number without a unit is in bytes"));
    }
    Ok(bytes as u64)
}

/// The most resident memory that a living process has held. Only Linux tells, as the "high-water mark".
pub fn peak_megabytes(process: u32) -> Option<f64> {
    megabytes(process, "VmHWM:")
}

/// What a process and those under it hold now, as a worker and its CAD converter do.
pub fn megabytes_with_children(process: u32) -> f64 {
    let threads = std::fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let lists = threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok());
    let children: Vec<u32> = lists.collect::<String>().split_whitespace().flat_map(str::parse).collect();
    megabytes(process, "VmRSS:").unwrap_or(0.0) + children.into_iter().map(megabytes_with_children).sum::<f64>()
}

fn megabytes(process: u32, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let (_, rest) = status.split_once(field)?;
    let kilobytes: f64 = rest.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_1024() {
        for (text, bytes) in [("1048576", 1 << 20), ("2048k", 2 << 20), ("1.5GB", 3 << 29), ("2 TiB", 2 << 40)] {
            assert_eq!(parse_size(text).unwrap(), bytes, "{text}");
        }
        for text in ["500", "1023K", "0G", "-1G", "8X", "G", "8é"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_limit_may_be_reached_but_not_passed() {
        let limits = Limits { seconds: 2.0, megabytes: Some(100.0) };
        assert!(limits.out_of_memory(Some(100.0)).is_none() && limits.out_of_memory(None).is_none());
        assert!(Limits { megabytes: None, ..limits }.out_of_memory(Some(1e9)).is_none());
        assert!(limits.out_of_time(Duration::from_secs(2), None).is_none());
        for outcome in [limits.out_of_memory(Some(101.0)), limits.out_of_time(Duration::from_secs(3), Some(101.0))] {
            let outcome = outcome.unwrap();
            assert_eq!((outcome.status, outcome.peak_mb, outcome.transient), (Status::Limit, Some(101.0), false));
        }
    }
}
