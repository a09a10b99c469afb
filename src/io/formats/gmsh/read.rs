//! Gmsh `.msh`, versions 2.2 and 4.1, as text or binary. Groups are the physical tags.

use crate::io::parts::mesh_builder::{Builder, Kind};
use crate::io::text::Parsed;
use crate::io::text::byte_scanner::{Scanner, quoted};
use rustc_hash::FxHashMap;

pub(crate) fn read(bytes: &[u8], builder: &mut Builder) -> Parsed<()> {
    Scanner::run(bytes, |text| {
        text.skip_past(b"$MeshFormat")?;
        let (version, is_binary, size): (f64, u8, u8) = (text.number()?, text.number()?, text.number()?);
        if !(2.0..3.0).contains(&version) && version != 4.1 {
            return Err(format!("version {version} of the format is not supported, only 2.2 and 4.1"));
        }
        text.rest_of_line();
        if is_binary != 0 && (size != 8 || text.raw()? != 1i32.to_le_bytes()) {
            return Err("a binary file must be little-endian, with 8-byte numbers".to_owned());
        }
        text.skip_past(b"$EndMeshFormat")?;
        let mut reader = Reader { text, is_binary: is_binary != 0, builder, physical_tags: FxHashMap::default() };
        while let Some(word) = reader.text.word() {
            let section = word.strip_prefix(b"$").ok_or_else(|| format!("{} starts no section", quoted(word)))?;
            reader.text.rest_of_line();
            reader.section(section, version == 4.1)?;
        }
        Ok(())
    })
}

/// The kind and the number of nodes of an element type.
fn element_type(code: i64) -> Parsed<(Kind, usize)> {
    Ok(match code {
        4 => (Kind::Tetrahedron, 4),
        11 => (Kind::Tetrahedron, 10),
        29 => (Kind::Tetrahedron, 20),
        2 => (Kind::Triangle, 3),
        9 => (Kind::Triangle, 6),
        21 => (Kind::Triangle, 10),
        15 => (Kind::Ignored, 1),
        1 => (Kind::Ignored, 2),
        8 => (Kind::Ignored, 3),
        3 | 26 => (Kind::Ignored, 4),
        16 => (Kind::Ignored, 8),
        10 => (Kind::Ignored, 9),
        5..=7 | 12..=14 | 17..=19 => (Kind::OtherVolume, 0),
        _ => return Err(format!("elements of type {code} are not supported")),
    })
}

struct Reader<'a, 'b> {
    text: &'a mut Scanner<'b>,
    is_binary: bool,
    builder: &'a mut Builder,
    /// The first physical tag of each entity, by its dimension and its own tag.
    physical_tags: FxHashMap<(i64, i64), i64>,
}

impl Reader<'_, '_> {
    fn int(&mut self) -> Parsed<i64> {
        if self.is_binary { Ok(i32::from_le_bytes(self.text.raw()?).into()) } else { self.text.number() }
    }

    fn size(&mut self) -> Parsed<i64> {
        if self.is_binary { Ok(i64::from_le_bytes(self.text.raw()?)) } else { self.text.number() }
    }

    fn real(&mut self) -> Parsed<f64> {
        if self.is_binary { Ok(f64::from_le_bytes(self.text.raw()?)) } else { self.text.number() }
    }

    fn several<T>(&mut self, count: i64, read: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        (0..count).map(|_| read(self)).collect()
    }

    fn node(&mut self, number: i64) -> Parsed<()> {
        let point = [self.real()?, self.real()?, self.real()?];
        self.builder.node(number, point)
    }

    /// A count on a line of its own, which is text in a binary file too.
    fn count(&mut self) -> Parsed<i64> {
        let count = self.text.number()?;
        self.text.rest_of_line();
        Ok(count)
    }

    fn section(&mut self, name: &[u8], is_version_4: bool) -> Parsed<()> {
        let end = [b"$End", name].concat();
        match (name, is_version_4) {
            (b"PhysicalNames", _) => self.names(),
            (b"Entities", true) => self.entities(),
            (b"Nodes", true) => self.node_blocks(),
            (b"Elements", true) => self.element_blocks(),
            (b"Nodes", false) => (0..self.count()?).try_for_each(|_| self.int().and_then(|number| self.node(number))),
            (b"Elements", false) => self.elements(),
            _ => return self.text.skip_past(&end),
        }?;
        if self.text.word() == Some(&end) { Ok(()) } else { Err(format!("{} belongs here", quoted(&end))) }
    }

    fn names(&mut self) -> Parsed<()> {
        for _ in 0..self.count()? {
            let (dimension, tag): (u8, i64) = (self.text.number()?, self.text.number()?);
            let name = String::from_utf8_lossy(self.text.rest_of_line()).trim_matches('"').to_owned();
            match dimension {
                2 => self.builder.triangles.names.insert(tag, name),
                3 => self.builder.tetrahedra.names.insert(tag, name),
                _ => None,
            };
        }
        Ok(())
    }

    fn elements(&mut self) -> Parsed<()> {
        let mut left = self.count()?;
        while left > 0 {
            // Text has the type and the number of tags in each element. Binary has them once for a run.
            let [first, second, tag_count] = [self.int()?, self.int()?, self.int()?];
            let (code, run) = if self.is_binary { (first, second.max(1)) } else { (second, 1) };
            let (kind, nodes) = element_type(code)?;
            for _ in 0..run {
                self.several(self.is_binary.into(), Self::int)?;
                let group = self.several(tag_count, Self::int)?.first().copied().unwrap_or(0);
                let nodes = self.several(nodes as i64, Self::int)?;
                self.builder.element(kind, &nodes, group)?;
            }
            left -= run;
        }
        Ok(())
    }

    fn entities(&mut self) -> Parsed<()> {
        for (count, dimension) in self.several(4, Self::size)?.into_iter().zip(0..) {
            for _ in 0..count {
                let entity = self.int()?;
                self.several(if dimension == 0 { 3 } else { 6 }, Self::real)?;
                let tag_count = self.size()?;
                if let Some(&tag) = self.several(tag_count, Self::int)?.first() {
                    self.physical_tags.insert((dimension, entity), tag);
                }
                let bounding_count = if dimension == 0 { 0 } else { self.size()? };
                self.several(bounding_count, Self::int)?;
            }
        }
        Ok(())
    }

    fn node_blocks(&mut self) -> Parsed<()> {
        for _ in 0..self.several(4, Self::size)?[0] {
            let [dimension, _, is_parametric, count] = [self.int()?, self.int()?, self.int()?, self.size()?];
            for number in self.several(count, Self::size)? {
                self.node(number)?;
                self.several(if is_parametric == 0 { 0 } else { dimension }, Self::real)?;
            }
        }
        Ok(())
    }

    fn element_blocks(&mut self) -> Parsed<()> {
        for _ in 0..self.several(4, Self::size)?[0] {
            let [dimension, entity, code, count] = [self.int()?, self.int()?, self.int()?, self.size()?];
            let (kind, nodes) = element_type(code)?;
            let group = self.physical_tags.get(&(dimension, entity)).copied().unwrap_or(0);
            for _ in 0..count {
                let numbers = self.several(1 + nodes as i64, Self::size)?;
                self.builder.element(kind, &numbers[1..], group)?;
            }
        }
        Ok(())
    }
}
