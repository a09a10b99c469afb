//! The files that hold one size for each vertex of a mesh beside them, in the order of its vertices.
//!
//! ```text
//!   Medit's .sol                                         TetGen's .mtr
//!   MeshVersionFormatted 2   Dimension 3                 COUNT 1
//!   SolAtVertices  COUNT  1 1   then the sizes           then the sizes
//!   End
//! ```
//!
//! Both can also hold tensors, for elements that are stretched. Those are refused.

use crate::api::{Error, Result};
use crate::io::text::ByteScanner;

const NOT_SCALAR: &str = "it must have one scalar for each vertex, and no vector or tensor";

pub(crate) fn read_sol(scanner: &mut ByteScanner) -> Result<Vec<f64>> {
    let mut words = std::iter::from_fn(|| scanner.word());
    if !words.any(|word| word.eq_ignore_ascii_case(b"SolAtVertices")) {
        return Err(Error::input("SolAtVertices is missing"));
    }
    let [count, fields, kind]: [usize; 3] = [scanner.number()?, scanner.number()?, scanner.number()?];
    if [fields, kind] == [1, 1] { scanner.numbers(count) } else { Err(Error::input(NOT_SCALAR)) }
}

pub(crate) fn read_mtr(scanner: &mut ByteScanner) -> Result<Vec<f64>> {
    let [count, components]: [usize; 2] = [scanner.number()?, scanner.number()?];
    if components == 1 { scanner.numbers(count) } else { Err(Error::input(NOT_SCALAR)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scalars_are_read_and_tensors_and_short_files_refused() {
        let sol = |text: &str| read_sol(&mut ByteScanner::new(text.as_bytes())).ok();
        let mtr = |text: &str| read_mtr(&mut ByteScanner::new(text.as_bytes())).ok();
        assert_eq!(
            sol("MeshVersionFormatted 2\nDimension 3\nSolAtVertices\n2\n1 1\n0.5\n2e0\nEnd"),
            Some(vec![0.5, 2.0])
        );
        assert_eq!(mtr("# sizes\n2 1\n0.5\n2\n"), Some(vec![0.5, 2.0]));
        assert_eq!(
            [sol("SolAtVertices 1 1 3 1 0 1 0 0 1"), sol("End"), mtr("1 6 1 0 1 0 0 1"), mtr("2 1 1")],
            [None, None, None, None]
        );
    }
}
