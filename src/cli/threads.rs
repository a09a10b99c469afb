//! How many threads a command works on.

use super::errors::usage;
use super::values::count;
use tetcham::{Error, ErrorKind, Result};

/// A larger number is more likely a slip than a machine, and would cost a stack for each thread.
///
/// The library has the same limit on `Options::threads`, but cannot check this one: the command line leaves that
/// option unset and sizes the global pool, so that reading and writing use it too.
const MOST_THREADS: usize = 1024;

/// The value of `--threads` or `--jobs`.
pub fn parse(text: &str) -> Result<usize> {
    match count(text)? {
        threads @ ..=MOST_THREADS => Ok(threads),
        _ => Err(usage(format!("the most is {MOST_THREADS}"))),
    }
}

/// Sets the number of threads for all that follows: reading, meshing and writing. `None` takes all cores.
pub fn start(count: Option<usize>) -> Result<()> {
    let built = rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).build_global();
    built.map_err(|error| Error::new(ErrorKind::Limit, format!("cannot start the threads: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use tetcham::{Options, Surface};

    #[test]
    fn the_limit_is_the_librarys() {
        assert_eq!(parse(&MOST_THREADS.to_string()).unwrap(), MOST_THREADS);
        assert!(parse(&(MOST_THREADS + 1).to_string()).is_err() && parse("0").is_err());

        let mut options = Options::default();
        options.threads = Some(MOST_THREADS + 1);
        let refusal = tetcham::tetrahedralize(&Surface::default(), &options).unwrap_err();
        assert!(refusal.to_string().ends_with(&format!(" to {MOST_THREADS}")), "{refusal}");
    }
}
