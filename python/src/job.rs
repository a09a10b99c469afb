//! Runs native work without the GIL, and turns its errors into Python's.
//!
//! Python sees Ctrl-C only on its main thread, and only while that runs. So the work goes to other threads, and the
//! calling one waits, looking for signals now and then. A signal, or an exception in a callback, marks the [`Job`] as
//! stopped, which the work learns through its progress hook.

use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;
use tetcham::{Error, ErrorKind, OutputFiles};

/// How often Python gets to see its signals. Each look takes the GIL from other threads for a moment.
const POLL: Duration = Duration::from_millis(50);
/// That of a process's main thread, on which the command line works.
const STACK: usize = 8 << 20;

/// The exception of `tetcham._errors` that stands for `error`.
pub fn raise(error: Error) -> PyErr {
    Python::attach(|py| {
        let arguments = (format!("{:?}", error.kind()), error.to_string(), error.location());
        let made = py.import("tetcham._errors").and_then(|module| module.call_method1("from_native", arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| raise(Error::new(ErrorKind::Internal, error.to_string())))
}

/// Runs `work` on threads of its own. Rayon's global ones would be missing in a forked process, which would hang.
fn in_pool<T: Send>(work: impl FnOnce() -> tetcham::Result<T> + Send) -> tetcham::Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK).build();
    pool.map_err(|error| Error::new(ErrorKind::Limit, format!("cannot start the threads: {error}")))?.install(work)
}

type Outcome<T> = mpsc::Receiver<tetcham::Result<T>>;

/// A result that nobody waits for any more is dropped before the thread ends.
fn start<T: Send + 'static>(
    work: impl FnOnce() -> tetcham::Result<T> + Send + 'static,
) -> PyResult<(JoinHandle<bool>, Outcome<T>)> {
    let (sender, receiver) = mpsc::channel();
    Ok((std::thread::Builder::new().spawn(move || sender.send(in_pool(work)).is_ok())?, receiver))
}

/// What Python's thread and the workers share.
#[derive(Default)]
pub struct Job {
    stopped: AtomicBool,
    /// What a callback raised.
    failure: Mutex<Option<PyErr>>,
}

impl Job {
    pub fn new() -> Arc<Self> {
        Arc::default()
    }

    pub fn goes_on(&self) -> bool {
        !self.stopped.load(Ordering::Relaxed)
    }

    /// Calls into Python from a worker, unless the job has stopped. An exception stops it.
    pub fn call<T>(&self, callback: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if !self.goes_on() {
            return None;
        }
        match Python::try_attach(callback)? {
            Ok(value) => Some(value),
            Err(error) => {
                self.failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
                self.stopped.store(true, Ordering::Relaxed);
                None
            }
        }
    }

    /// Returns at once on Ctrl-C, however long the work takes to reach its next checkpoint and end.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce() -> tetcham::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (_, receiver) = start(work)?;
        self.wait(py, receiver)
    }

    fn wait<T: Send>(&self, py: Python, mut receiver: Outcome<T>) -> PyResult<T> {
        loop {
            // A receiver cannot be shared between threads, so it is moved into the closure and back.
            let received;
            (received, receiver) = py.detach(move || (receiver.recv_timeout(POLL), receiver));
            let failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner).take();
            if let Some(error) = failure.or_else(|| py.check_signals().err()) {
                self.stopped.store(true, Ordering::Relaxed);
                return Err(error);
            }
            match received {
                Ok(result) => return result.map_err(raise),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return Err(raise(Error::new(ErrorKind::Internal, "this is a fault in tetcham, which panicked")));
                }
            }
        }
    }
}

/// Writes the files that `stage` adds, unless Ctrl-C comes first.
pub fn write(py: Python, stage: impl FnOnce(&mut OutputFiles) -> tetcham::Result<()> + Send + 'static) -> PyResult<()> {
    let job = Job::new();
    let mut files = OutputFiles::new();
    let watched = job.clone();
    files.set_progress_hook(move |_| watched.goes_on());
    let (writer, receiver) = start(move || stage(&mut files).map(|()| files))?;
    let staged = job.wait(py, receiver);
    // A stopped writer must remove its temporary files before Python can exit. `staged` tells of any panic.
    py.detach(|| drop(writer.join()));
    staged?.commit().map_err(raise)
}
