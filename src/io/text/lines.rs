//! Fast output of long runs of records.

use rayon::prelude::*;
use std::io::{self, Write};

/// Writes what `record` makes of each index below `count`, in order. Blocks of records are made in parallel.
pub(crate) fn write_records(
    out: &mut dyn Write,
    count: usize,
    record: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    const BLOCK: usize = 2048;
    let mut blocks = vec![Vec::new(); 16];
    for start in (0..count).step_by(BLOCK * blocks.len()) {
        let used = blocks.len().min((count - start).div_ceil(BLOCK));
        blocks[..used].par_iter_mut().enumerate().for_each(|(block, bytes)| {
            bytes.clear();
            (start + block * BLOCK..count).take(BLOCK).for_each(|index| record(index, bytes));
        });
        blocks[..used].iter().try_for_each(|bytes| out.write_all(bytes))?;
    }
    Ok(())
}

/// A line of values, with spaces between them unless it is told otherwise.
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

    /// Ends the line in place of its last separator.
    #[inline]
    pub fn end(&mut self) -> &mut Self {
        self.bytes.pop();
        self.bytes.push(b'\n');
        self
    }

    #[inline]
    pub fn integer(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(value))
    }

    /// Indices, counted from 1.
    #[inline]
    pub fn numbers(&mut self, indices: &[u32]) -> &mut Self {
        indices.iter().fold(self, |line, &index| line.integer(u64::from(index) + 1))
    }

    /// The fewest digits that read back as the same numbers.
    #[inline]
    pub fn point<const N: usize>(&mut self, point: [f64; N]) -> &mut Self {
        point.iter().fold(self, |line, &value| line.word(zmij::Buffer::new().format_finite(value)))
    }
}

/// Writes a line for each index below `count`. `fill` must put something on it.
pub(crate) fn write_lines(out: &mut dyn Write, count: usize, fill: impl Fn(usize, &mut Line) + Sync) -> io::Result<()> {
    write_records(out, count, |index, bytes| {
        let mut line = Line { bytes, separator: b' ' };
        fill(index, &mut line);
        line.end();
    })
}

/// The indices of `groups` that have each value below `count`.
pub(crate) fn members(groups: &[u32], count: usize) -> Vec<Vec<u32>> {
    let mut members = vec![Vec::new(); count];
    groups.iter().zip(0..).for_each(|(&group, index)| members[group as usize].push(index));
    members
}

pub(crate) fn write_point(out: &mut dyn Write, start: &str, [x, y, z]: [f64; 3]) -> io::Result<()> {
    writeln!(out, "{start}{x:?} {y:?} {z:?}")
}
