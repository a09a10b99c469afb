//! Reads Triangle's `.poly` and `.node` files.

use crate::api::{Error, Result};
use crate::io::files::{load_text, unreadable};
use crate::io::text::{Parsed, number, quoted};
use crate::planar::{Domain, Region};
use std::path::Path;

pub(crate) fn read_node(path: &Path) -> Result<Domain> {
    let mut domain = Domain::default();
    add_node_file(path, &mut domain).map(|_| domain)
}

pub(crate) fn read_poly(path: &Path) -> Result<Domain> {
    let (text, mut domain) = (load_text(path)?, Domain::default());
    domain.files.push(path.to_owned());
    let mut records = Records::new(&text);
    let mut first = vertices(&mut records, &mut domain).map_err(|why| records.blame(path, why))?;
    if domain.vertices.is_empty() {
        first = add_node_file(&path.with_extension("node"), &mut domain)
            .map_err(|error| unreadable(path, format!("its vertices should be in {error}")))?;
    }
    rest_of_poly(&mut records, &mut domain, first).map_err(|why| records.blame(path, why))?;
    Ok(domain)
}

/// Returns the number of the first vertex.
fn add_node_file(path: &Path, domain: &mut Domain) -> Result<i32> {
    let text = load_text(path)?;
    domain.files.push(path.to_owned());
    let mut records = Records::new(&text);
    let first = vertices(&mut records, domain).and_then(|first| records.finish().map(|()| first));
    first.map_err(|why| records.blame(path, why))
}

/// The lines that have something on them besides a comment.
struct Records<'a> {
    lines: std::str::Lines<'a>,
    line_number: usize,
    words: Vec<&'a str>,
}

impl<'a> Records<'a> {
    fn new(text: &'a str) -> Self {
        Self { lines: text.lines(), line_number: 0, words: Vec::new() }
    }

    fn blame(&self, path: &Path, why: String) -> Error {
        unreadable(path, format!("line {}: {why}", self.line_number.max(1)))
    }

    /// Returns false at the end of the file.
    fn advance(&mut self) -> bool {
        self.words.clear();
        while self.words.is_empty() {
            let Some(line) = self.lines.next() else { return false };
            let data = line.split('#').next().unwrap_or_default();
            self.words.extend(data.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()));
            self.line_number += 1;
        }
        true
    }

    fn expect(&mut self, what: &str, least: usize, most: usize) -> Parsed<()> {
        match (self.advance(), self.words.len()) {
            (false, _) => Err(format!("the file ends where {what} should be")),
            (_, found) if found < least => Err(format!("{what} needs {least} numbers, and there are {found}")),
            // Decimal commas would otherwise be misread without a word.
            (_, found) if found > most && number(self.words[most]).is_ok() => {
                Err(format!("by its header, {what} has at most {most} numbers, and there are {found}"))
            }
            _ => Ok(()),
        }
    }

    fn finish(&mut self) -> Parsed<()> {
        if self.advance() { Err("there is more than the counts in the file announce".into()) } else { Ok(()) }
    }

    /// Zero if the line is too short to have it.
    fn integer(&self, index: usize) -> Parsed<i32> {
        let Some(word) = self.words.get(index) else { return Ok(0) };
        let value = number(word).ok().filter(|&value| f64::from(value as i32) == value);
        value.map(|value| value as i32).ok_or_else(|| format!("{} is not a whole number of 32 bits", quoted(word)))
    }

    fn count(&self, index: usize) -> Parsed<usize> {
        self.integer(index)?.try_into().map_err(|_| "a count is negative".into())
    }

    /// The count of a section that a file may end without.
    fn optional_count(&mut self, what: &str) -> Parsed<usize> {
        if self.advance() && self.words.get(1).is_some_and(|word| number(word).is_ok()) {
            return Err(format!("the number of {what} should stand alone here; is a count above too low?"));
        }
        self.count(0)
    }

    fn point(&self) -> Parsed<[f64; 2]> {
        Ok([number(self.words[1])?, number(self.words[2])?])
    }
}

/// Returns the number of the first vertex.
fn vertices(records: &mut Records, domain: &mut Domain) -> Parsed<i32> {
    records.expect("the header", 1, 4)?;
    let (count, dimension, attributes) = (records.count(0)?, records.count(1)?, records.count(2)?);
    let (markers, mut first) = (records.count(3)?.min(1), 0);
    if dimension != 2 && dimension != 0 {
        return Err(format!("the vertices have {dimension} coordinates, and a planar domain has 2"));
    }
    for index in 0..count as i32 {
        records.expect("a vertex", 3, 3 + attributes + markers)?;
        match records.integer(0)? {
            number @ (0 | 1) if index == 0 => first = number,
            number if number != first + index => {
                return Err(format!("vertices must be numbered in order from 0 or 1, and this one is {number}"));
            }
            _ => {}
        }
        domain.vertices.push(records.point()?);
        domain.vertex_markers.push(if markers == 1 { records.integer(3 + attributes)? } else { 0 });
    }
    if attributes > 0 && count > 0 {
        domain.warnings.push("the attributes of the vertices are not carried into the mesh".into());
    }
    Ok(first)
}

fn rest_of_poly(records: &mut Records, domain: &mut Domain, first: i32) -> Parsed<()> {
    records.expect("the number of segments", 1, 2)?;
    let (count, markers) = (records.count(0)?, records.count(1)?.min(1));
    let numbers = first..first + domain.vertices.len() as i32;
    for _ in 0..count {
        records.expect("a segment", 3, 4)?;
        let end = |index| match records.integer(index)? {
            number if numbers.contains(&number) => Ok((number - first) as u32),
            number => Err(format!("there is no vertex {number}: they go from {first} to {}", numbers.end - 1)),
        };
        domain.segments.push([end(1)?, end(2)?]);
        domain.segment_markers.push(if markers == 1 { records.integer(3)? } else { 0 });
    }
    for _ in 0..records.optional_count("holes")? {
        records.expect("a hole", 3, 3)?;
        domain.holes.push(records.point()?);
    }
    for _ in 0..records.optional_count("regions")? {
        records.expect("a region", 4, 5)?;
        let name = (number(records.words[3])? + 0.0).to_string();
        let max_area = records.words.get(4).map(|word| number(word)).transpose()?.filter(|&area| area > 0.0);
        domain.regions.push(Region { point: records.point()?, name, max_area });
    }
    records.finish()
}
