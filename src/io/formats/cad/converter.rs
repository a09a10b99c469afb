//! Runs `tetcham-step` on a file. However the kernel fails, that is an error about this one file.

use super::answer::{self, INSTALL};
use super::format::CadFormat;
use crate::api::{CAD_TOLERANCE, Error, Length, Options, Result, Stage, Surface};
use crate::io::files::LARGEST_FILE;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

const PROGRAM: &str = "tetcham-step";
/// The share of the tolerance that the kernel's triangles aim at. Less costs time, and more costs elements.
const DEVIATION_SHARE: f64 = 0.1;
/// The environment variable that says after how many seconds the kernel counts as hanging.
const TIME_LIMIT: &str = "TETCHAM_STEP_SECONDS";
/// By default it is after so many, and so many more for each megabyte. That is several times what an assembly takes.
const SPARE_SECONDS: f64 = 120.0;
const SECONDS_PER_MEGABYTE: f64 = 60.0;
/// How often the limit and the progress hook are looked at.
const POLL: Duration = Duration::from_millis(50);

/// Gives triangles that are fine enough for the tolerance of `options`.
pub(crate) fn read(path: &Path, format: CadFormat, options: &Options) -> Result<Surface> {
    // The converter opens the file anew, and finds beside it those that an assembly refers to.
    let file = path.metadata().ok().filter(|file| file.is_file());
    let size = file.ok_or_else(|| Error::input(format!("{} cannot be read from a pipe", format.name())))?.len();
    options.check_tolerance()?;
    let deviation = match options.tolerance.unwrap_or(CAD_TOLERANCE) {
        Length::Absolute(length) => Length::Absolute(DEVIATION_SHARE * length),
        Length::Percent(percent) => Length::Percent(DEVIATION_SHARE * percent),
    };
    let mut command = command(options)?;
    command
        .args(["--format", &format.name().to_ascii_lowercase(), &format!("--deviation={deviation}"), "--"])
        .arg(path);
    let seconds = time_limit(std::env::var(TIME_LIMIT).ok().as_deref(), size)?;
    let printed = run(command, seconds, options)?;
    answer::parse(&printed, &path.file_stem().unwrap_or_default().to_string_lossy())
}

/// The converter of the options, or else the installed one.
fn command(options: &Options) -> Result<Command> {
    if let [program, arguments @ ..] = &options.cad_converter[..] {
        let mut command = Command::new(program);
        command.args(arguments);
        return Ok(command);
    }
    installed_converter().map(Command::new)
}

/// The one beside this program, or else the first on the path.
pub(crate) fn installed_converter() -> Result<PathBuf> {
    let name = format!("{PROGRAM}{}", std::env::consts::EXE_SUFFIX);
    let beside = std::env::current_exe().map(|own| own.with_file_name(&name));
    let path = std::env::var_os("PATH").unwrap_or_default();
    let on_path = std::env::split_paths(&path).map(|folder| Path::new(".").join(folder).join(&name));
    let found = beside.into_iter().chain(on_path).find(|program| program.is_file());
    found.ok_or_else(|| Error::input(format!("a CAD file needs the converter {PROGRAM}: {INSTALL}")))
}

fn time_limit(setting: Option<&str>, file_size: u64) -> Result<f64> {
    let Some(text) = setting else {
        return Ok((SPARE_SECONDS + SECONDS_PER_MEGABYTE * file_size as f64 / 1e6).round());
    };
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds.ok_or_else(|| Error::usage(format!("{TIME_LIMIT} must be a number above zero, and is {text:?}")))
}

/// What the command prints, if it succeeds in time.
fn run(command: Command, seconds: f64, options: &Options) -> Result<Vec<u8>> {
    let cannot_run = |error: io::Error| Error::input(format!("cannot run {PROGRAM}: {error}"));
    let start = Instant::now();
    let mut converter = Converter::start(command).map_err(cannot_run)?;
    let go_on = || {
        if start.elapsed().as_secs_f64() > seconds {
            return Err(Error::limit(format!("OpenCASCADE gave no result in {seconds} s; {TIME_LIMIT} changes that")));
        }
        options.checkpoint(Stage::Surface, 0)
    };
    let receive = |pipe: &Receiver<Vec<u8>>| loop {
        match pipe.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => go_on()?,
            ended => return Ok(ended.unwrap_or_default()),
        }
    };
    let (printed, complaints) = (receive(&converter.stdout)?, receive(&converter.stderr)?);
    loop {
        match converter.process.try_wait().map_err(cannot_run)? {
            Some(status) if status.success() => return Ok(printed),
            Some(status) => return Err(crash(status, &String::from_utf8_lossy(&complaints))),
            None => go_on()?,
        }
        std::thread::sleep(POLL / 10);
    }
}

fn crash(status: ExitStatus, complaints: &str) -> Error {
    let last_words = complaints.lines().map(str::trim).rfind(|line| !line.is_empty());
    let reason = last_words.map(|line| format!(", after {line:?}")).unwrap_or_default();
    Error::input(format!("OpenCASCADE crashed on it: {PROGRAM} ended with {status}{reason}"))
}

/// A running process, which is ended when this is dropped. Each pipe gives all that came through it, once it closes.
struct Converter {
    process: Child,
    stdout: Receiver<Vec<u8>>,
    stderr: Receiver<Vec<u8>>,
}

impl Converter {
    /// `command` is taken, since it holds the writing ends of the pipes.
    fn start(mut command: Command) -> io::Result<Self> {
        let ((stdout, to_stdout), (stderr, to_stderr)) = (drained_pipe()?, drained_pipe()?);
        command.stdin(Stdio::null()).stdout(to_stdout).stderr(to_stderr);
        end_with_this_thread(&mut command);
        Ok(Self { process: command.spawn()?, stdout, stderr })
    }
}

impl Drop for Converter {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// A pipe holds little, so a thread reads it all the while.
fn drained_pipe() -> io::Result<(Receiver<Vec<u8>>, io::PipeWriter)> {
    let ((reader, writer), (sender, receiver)) = (io::pipe()?, mpsc::channel());
    std::thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        let _ = reader.take(LARGEST_FILE).read_to_end(&mut bytes);
        let _ = sender.send(bytes);
    })?;
    Ok((receiver, writer))
}

/// A process that is killed drops nothing, and a kernel that hangs looks at nothing. So the system has to end it.
#[cfg(target_os = "linux")]
fn end_with_this_thread(command: &mut Command) {
    use rustix::process::{Signal, getpid, getppid, set_parent_process_death_signal};
    let parent = getpid();
    let ask_for_signal = move || {
        set_parent_process_death_signal(Some(Signal::KILL))?;
        if getppid() == Some(parent) { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
    };
    // SAFETY: between fork and exec the closure makes two system calls. It takes no lock and allocates nothing.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, ask_for_signal) };
}

/// Elsewhere the converter watches its parent itself.
#[cfg(not(target_os = "linux"))]
fn end_with_this_thread(command: &mut Command) {
    command.stdin(Stdio::piped()).env("TETCHAM_STEP_ENDS_WITH_INPUT", "1");
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::ErrorKind;

    fn run_script(script: &str, seconds: f64, options: &Options) -> Result<Vec<u8>> {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        run(command, seconds, options)
    }

    #[test]
    fn a_crash_is_an_error_of_the_input_with_the_last_words() {
        let error = run_script("echo half; echo bad face >&2; kill -SEGV $$", 60.0, &Options::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(error.to_string().contains("SIGSEGV") && error.to_string().ends_with("\"bad face\""), "{error}");
    }

    #[test]
    fn a_hang_ends_at_the_limit_or_when_the_caller_cancels() {
        let mut options = Options::default();
        for script in ["exec sleep 600", "exec sleep 600 >&- 2>&-"] {
            assert_eq!(run_script(script, 0.1, &options).unwrap_err().kind(), ErrorKind::Limit);
        }
        options.set_progress_hook(|_| false);
        assert_eq!(run_script("exec sleep 600", 600.0, &options).unwrap_err().kind(), ErrorKind::Cancelled);
    }

    #[test]
    fn the_time_limit_grows_with_the_file_unless_it_is_set() {
        assert_eq!([time_limit(None, 2_000_000).unwrap(), time_limit(Some("7.5"), 2_000_000).unwrap()], [240.0, 7.5]);
        assert!(time_limit(Some("soon"), 0).is_err() && time_limit(Some("0"), 0).is_err());
    }
}
