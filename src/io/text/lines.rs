//! Fast output of long runs of records.
//!
//! Turning numbers into digits takes longer than writing them. So threads each fill a block of records, and the blocks
//! are written in order. The bytes do not depend on the threads.

use rayon::prelude::*;
use std::io::{self, Write};

/// Enough work to hand to a thread.
const RECORDS_PER_BLOCK: usize = 2048;
/// How many blocks are filled between two writes. It bounds the memory, and also the threads that can help.
const BLOCKS_AT_A_TIME: usize = 16;

/// Writes what `record` makes of each index below `count`, in order.
pub(crate) fn write_records(
    out: &mut dyn Write,
    count: usize,
    record: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let mut blocks = vec![Vec::new(); BLOCKS_AT_A_TIME];
    for start in (0..count).step_by(RECORDS_PER_BLOCK * BLOCKS_AT_A_TIME) {
        let used = BLOCKS_AT_A_TIME.min((count - start).div_ceil(RECORDS_PER_BLOCK));
        blocks[..used].par_iter_mut().enumerate().for_each(|(block, bytes)| {
            bytes.clear();
            let first = start + block * RECORDS_PER_BLOCK;
            for index in first..count.min(first + RECORDS_PER_BLOCK) {
                record(index, bytes);
            }
        });
        for bytes in &blocks[..used] {
            out.write_all(bytes)?;
        }
    }
    Ok(())
}

/// Writes a line for each index below `count`. `fill` must put something on it.
pub(crate) fn write_lines(out: &mut dyn Write, count: usize, fill: impl Fn(usize, &mut Line) + Sync) -> io::Result<()> {
    write_records(out, count, |index, bytes| {
        let mut line = Line { bytes, separator: b' ' };
        fill(index, &mut line);
        line.end();
    })
}

/// A line of values. Each is followed by a separator, which is a space unless the line is told otherwise.
pub(crate) struct Line<'a> {
    bytes: &'a mut Vec<u8>,
    separator: u8,
}

impl Line<'_> {
    pub fn with_commas(&mut self) -> &mut Self {
        self.separator = b',';
        self
    }

    #[inline]
    pub fn word(&mut self, word: &str) -> &mut Self {
        self.bytes.extend_from_slice(word.as_bytes());
        self.bytes.push(self.separator);
        self
    }

    #[inline]
    pub fn integer(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(value))
    }

    /// Indices that count from 0, as numbers that count from 1.
    #[inline]
    pub fn numbers(&mut self, indices: &[u32]) -> &mut Self {
        for &index in indices {
            self.integer(u64::from(index) + 1);
        }
        self
    }

    /// The fewest digits that read back as the same numbers.
    #[inline]
    pub fn point<const N: usize>(&mut self, point: [f64; N]) -> &mut Self {
        for value in point {
            self.word(zmij::Buffer::new().format_finite(value));
        }
        self
    }

    /// Ends the line in place of its last separator. More values start another line.
    #[inline]
    pub fn end(&mut self) -> &mut Self {
        debug_assert_eq!(self.bytes.last(), Some(&self.separator), "the line is empty");
        self.bytes.pop();
        self.bytes.push(b'\n');
        self
    }
}

/// A single line of a surface: `start`, and a point with the fewest digits that read back the same.
pub(crate) fn write_point(out: &mut dyn Write, start: &str, [x, y, z]: [f64; 3]) -> io::Result<()> {
    writeln!(out, "{start}{x:?} {y:?} {z:?}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::written;

    #[test]
    fn lines_keep_their_order_at_the_ends_of_blocks() {
        for count in [0, 1, RECORDS_PER_BLOCK, RECORDS_PER_BLOCK * BLOCKS_AT_A_TIME + 1] {
            let text = written(|out| write_lines(out, count, |index, line| _ = line.integer(index)));
            assert!(text.lines().map(|line| line.parse::<usize>().unwrap()).eq(0..count), "{count}");
        }
    }

    #[test]
    fn separators_stand_only_between_values() {
        let text = written(|out| {
            write_lines(out, 1, |_, line| {
                line.word("v").point([0.1, -2.0]).end().with_commas().numbers(&[0, u32::MAX]);
            })
        });
        assert_eq!(text, "v 0.1 -2.0\n1,4294967296\n");
    }
}
