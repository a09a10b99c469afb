//! Text, in and out.
//!
//! On the way in, [`decode`](fn@decode) turns the bytes of a model into text, however it was saved. Then one of two
//! scanners takes words and numbers from it:
//!
//! | | [`Scanner`] | [`ByteScanner`] |
//! |---|---|---|
//! | For | Surfaces, which any program or person may have written | Meshes, which meshers and solvers write |
//! | Over | Decoded text | Bytes, since binary arrays stand between the lines |
//! | Line ends | Matter, and may be LF, CR or both | Are blanks, unless a line is asked for |
//! | Numbers | Also with Fortran's exponents and decimal commas | Plain |
//!
//! On the way out, [`write_lines`] formats long runs of lines on all threads.

mod byte_scanner;
mod decode;
mod lines;
mod messages;
mod numbers;
mod scanner;

pub(super) use byte_scanner::{ByteScanner, find};
pub(super) use decode::{UTF_8_MARK, decode};
pub(super) use lines::{write_lines, write_point, write_records};
pub(super) use messages::{in_line, quoted};
pub(super) use numbers::{finite_number, fortran_number, number, whole_number};
pub(super) use scanner::{Scanner, Seek};
