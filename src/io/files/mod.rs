//! Files on disk.

mod input;
mod output;

pub(crate) use input::{LARGEST_FILE, extension, load, load_text, load_unicode, parse_file, unreadable};

pub use output::OutputFiles;
