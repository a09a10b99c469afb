//! Text in and out.

pub(crate) mod byte_scanner;
pub(crate) mod decode;
pub(crate) mod lines;
pub(crate) mod scanner;

pub(crate) use decode::{Parsed, decode, number, quoted};
