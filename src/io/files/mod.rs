//! Files on disk, whatever their format. All access to the file system by readers and writers goes through here.

mod input;
mod output;

pub(super) use input::{LARGEST_FILE, extension, load, load_text, load_unicode, parse_mesh_file, unreadable};
pub use output::OutputFiles;
