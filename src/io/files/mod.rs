//! Files on disk, whatever their format. A reader gets bytes or text from here, and a writer gets a stream.

mod input;
mod output;

pub(super) use input::{LARGEST_FILE, extension, load, load_text, load_unicode, parse_mesh_file, unreadable};
pub use output::OutputFiles;
