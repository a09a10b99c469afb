//! Printing that survives a closed pipe, and keeps a file's text from steering the terminal.
//!
//! Results go to stdout, and warnings and errors to stderr. `println!` is not used, since it panics when the reader has
//! gone away, as in `tetcham stats a.msh | head -1`.

use super::errors::internal;
use std::fmt::Display;
use std::io::{self, Write};
use tetcham::{Error, ErrorKind, Result};

/// Writes a result to stdout. A reader that has gone away is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Output, format!("cannot write to the standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints the summary of work that is already done, which a failure to print must not undo.
pub fn print_summary(text: &str) {
    if let Err(error) = print(text) {
        warn(error);
    }
}

pub fn warn(message: impl Display) {
    // If stderr fails, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "warning: {}", printable(message));
}

pub fn error(message: impl Display) {
    let _ = writeln!(io::stderr(), "error: {}", printable(message));
}

/// Whether a character moves the cursor, starts a command of the terminal, or turns the direction of what follows.
fn steers(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with its control characters spelled out.
pub fn printable(text: impl Display) -> String {
    let spell = |c: char| if steers(c) { c.escape_default().to_string() } else { c.to_string() };
    text.to_string().chars().map(spell).collect()
}

/// `value` as JSON that people can read too.
pub fn json(value: &impl serde::Serialize) -> Result<String> {
    // JSON itself escapes only the controls of ASCII. The others can stand only within its strings.
    let spell = |c: char| if steers(c) && c != '\n' { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    Ok(serde_json::to_string_pretty(value).map_err(internal)?.chars().map(spell).collect::<String>() + "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_steer_the_terminal() {
        assert_eq!(printable("é\u{1b}[2J\r\u{9b}\nb\u{202e}"), "é\\u{1b}[2J\\r\\u{9b}\\nb\\u{202e}");
        assert_eq!(json(&"é\u{1b}\u{7f}\u{9b}\n").unwrap(), "\"é\\u001b\\u007f\\u009b\\n\"\n");
    }
}
