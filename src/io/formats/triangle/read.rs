//! Reads Triangle's `.poly` and `.node`.

use super::records::Records;
use crate::api::{Error, Result};
use crate::io::files::{load_text, unreadable};
use crate::planar::{Domain, Region};
use std::path::Path;

pub(crate) fn read_node(path: &Path) -> Result<Domain> {
    let mut reader = Reader::default();
    reader.node_file(path)?;
    Ok(reader.domain)
}

pub(crate) fn read_poly(path: &Path) -> Result<Domain> {
    let text = load_text(path)?;
    let mut records = Records::new(&text);
    let mut reader = Reader::default();
    reader.domain.files.push(path.to_owned());
    reader.vertices(&mut records).map_err(|error| records.locate(error).within(path.display()))?;
    if reader.domain.vertices.is_empty() {
        let blame = |error| unreadable(path, format!("its vertices should be in {error}"));
        reader.node_file(&path.with_extension("node")).map_err(blame)?;
    }
    reader.rest_of_poly(&mut records).map_err(|error| records.locate(error).within(path.display()))?;
    Ok(reader.domain)
}

#[derive(Default)]
struct Reader {
    domain: Domain,
    /// The number of the first vertex: 0 or 1.
    first: i32,
}

impl Reader {
    fn node_file(&mut self, path: &Path) -> Result<()> {
        let text = load_text(path)?;
        self.domain.files.push(path.to_owned());
        let mut records = Records::new(&text);
        let result = self.vertices(&mut records).and_then(|()| records.expect_end());
        result.map_err(|error| records.locate(error).within(path.display()))
    }

    fn rest_of_poly(&mut self, records: &mut Records) -> Result<()> {
        self.segments(records)?;
        self.holes(records)?;
        self.regions(records)?;
        records.expect_end()
    }

    fn vertices(&mut self, records: &mut Records) -> Result<()> {
        records.expect("the header", 1..=4)?;
        let count = records.count(0)?;
        let dimension = records.count(1)?;
        let attributes = records.count(2)?;
        let has_markers = records.count(3)? > 0;
        // It is 0 if the header leaves it out.
        if dimension != 2 && dimension != 0 {
            return Err(Error::input(format!("the vertices have {dimension} coordinates, and a planar domain has 2")));
        }
        let marker_column = 3 + attributes;
        for index in 0..count as i32 {
            records.expect("a vertex", 3..=marker_column + usize::from(has_markers))?;
            let number = records.integer(0)?;
            if index == 0 && number == 1 {
                self.first = 1;
            }
            if number != self.first + index {
                let message = format!("vertices must be numbered in order from 0 or 1, and this one is {number}");
                return Err(Error::input(message));
            }
            self.domain.vertices.push(records.point()?);
            self.domain.vertex_markers.push(if has_markers { records.integer(marker_column)? } else { 0 });
        }
        if attributes > 0 && count > 0 {
            self.domain.warnings.push("the attributes of the vertices are not carried into the mesh".into());
        }
        Ok(())
    }

    fn segments(&mut self, records: &mut Records) -> Result<()> {
        records.expect("the number of segments", 1..=2)?;
        let count = records.count(0)?;
        let has_markers = records.count(1)? > 0;
        for _ in 0..count {
            records.expect("a segment", 3..=4)?;
            let ends = [self.vertex(records.integer(1)?)?, self.vertex(records.integer(2)?)?];
            self.domain.segments.push(ends);
            self.domain.segment_markers.push(if has_markers { records.integer(3)? } else { 0 });
        }
        Ok(())
    }

    /// The index of the vertex that has this number in the file.
    fn vertex(&self, number: i32) -> Result<u32> {
        let first = self.first;
        let last = first + self.domain.vertices.len() as i32 - 1;
        if !(first..=last).contains(&number) {
            return Err(Error::input(format!("there is no vertex {number}: they go from {first} to {last}")));
        }
        Ok((number - first) as u32)
    }

    fn holes(&mut self, records: &mut Records) -> Result<()> {
        for _ in 0..records.optional_count("holes")? {
            records.expect("a hole", 3..=3)?;
            self.domain.holes.push(records.point()?);
        }
        Ok(())
    }

    fn regions(&mut self, records: &mut Records) -> Result<()> {
        for _ in 0..records.optional_count("regions")? {
            records.expect("a region", 4..=5)?;
            // Adding zero turns −0 into 0.
            let name = (records.real(3)? + 0.0).to_string();
            let max_area = Some(records.real(4)?).filter(|&area| area > 0.0);
            self.domain.regions.push(Region { point: records.point()?, name, max_area });
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_poly_file_takes_its_vertices_and_their_numbering_from_the_node_file() {
        let folder = tempfile::tempdir().unwrap();
        let [poly, node] = ["a.poly", "a.node"].map(|name| folder.path().join(name));
        std::fs::write(&node, "3 2 1 1\n1 0 0 9.5 4\n2 1 0 9.5\n3 0 1 9.5 -1\n").unwrap();
        std::fs::write(&poly, "0 2 0 0\n1 0\n1 3 1 8\n1\n1 5 5\n2\n1 0.1 0.1 -0 -1\n2 0.2 0.2 7 0.5\n").unwrap();
        let domain = read_poly(&poly).unwrap();
        assert_eq!(domain.files, [poly, node]);
        assert_eq!(domain.vertex_markers, [4, 0, -1]);
        assert_eq!((domain.segments, domain.segment_markers), (vec![[2, 0]], vec![0]));
        assert_eq!(domain.holes, [[5.0, 5.0]]);
        let bounded = Region { max_area: Some(0.5), ..Region::new([0.2; 2], "7") };
        assert_eq!(domain.regions, [Region::new([0.1; 2], "0"), bounded]);
        assert_eq!(domain.warnings.len(), 1);
    }
}
