//! Reads `.msh`.
//!
//! A binary file has the same sections and, but for the elements of 2.2, the same numbers in the same order. So one
//! reader serves both, through [`Reader::int`], [`Reader::size`] and [`Reader::real`].

use super::element_types::{EDGE_ORDER, element_type};
use crate::api::{Error, MshVersion, Result};
use crate::io::shared::{ElementKind, ElementType, MeshBuilder, NO_GROUP, read_name};
use crate::io::text::{ByteScanner, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) fn read(bytes: &[u8], builder: &mut MeshBuilder) -> Result<()> {
    builder.set_edge_order(EDGE_ORDER);
    ByteScanner::run(bytes, |scanner| {
        let layout = Layout::read(scanner)?;
        let (physical_tags, by_partitioning) = Default::default();
        let mut reader = Reader { scanner, layout, builder, physical_tags, by_partitioning, may_repeat: false };
        while let Some(word) = reader.scanner.word() {
            let Some(name) = word.strip_prefix(b"$") else {
                return Err(Error::input(format!("{} starts no section", quoted(word))));
            };
            reader.scanner.rest_of_line();
            reader.section(name)?;
        }
        if reader.may_repeat && builder.tetrahedra.keep_first_groups::<4>() | builder.triangles.keep_first_groups::<3>()
        {
            builder.leave_out(FURTHER_GROUPS);
        }
        Ok(())
    })
}

const FURTHER_GROUPS: &str = "all but the first physical group of an element";

/// What the section `$MeshFormat` says.
struct Layout {
    version: MshVersion,
    is_binary: bool,
}

impl Layout {
    fn read(scanner: &mut ByteScanner) -> Result<Self> {
        scanner.skip_past(b"$MeshFormat")?;
        let number: f64 = scanner.number()?;
        let is_binary = scanner.number::<u8>()? != 0;
        let number_size: u8 = scanner.number()?;
        let version = match number {
            2.0..3.0 => MshVersion::V2_2,
            4.1 => MshVersion::V4_1,
            _ => {
                return Err(Error::input(format!("version {number} of the format is not supported, only 2.2 and 4.1")));
            }
        };
        scanner.rest_of_line();
        // A binary 1 shows the byte order.
        if is_binary && (number_size != 8 || scanner.raw()? != 1i32.to_le_bytes()) {
            return Err(Error::input("a binary file must be little-endian, with 8-byte numbers"));
        }
        scanner.skip_past(b"$EndMeshFormat")?;
        Ok(Self { version, is_binary })
    }
}

/// A dimension, and a tag among the entities of that.
type Entity = (i64, i64);

struct Reader<'a, 'b> {
    scanner: &'a mut ByteScanner<'b>,
    layout: Layout,
    builder: &'a mut MeshBuilder,
    /// The first physical tag of each entity.
    physical_tags: FxHashMap<Entity, i64>,
    /// The entities that are not of the mesh itself: cuts between partitions, and copies of a neighbour's elements.
    by_partitioning: FxHashSet<Entity>,
    /// Whether an entity of 2.2 has come with two physical tags.
    may_repeat: bool,
}

impl Reader<'_, '_> {
    /// Reads a section from after its first line to its end mark.
    fn section(&mut self, name: &[u8]) -> Result<()> {
        let end = [b"$End", name].concat();
        match (name, self.layout.version) {
            (b"PhysicalNames", _) => self.physical_names()?,
            (b"NodeData", _) if self.builder.node_values.is_some() => self.node_data()?,
            (b"Nodes", MshVersion::V2_2) => self.nodes()?,
            (b"ParametricNodes", MshVersion::V2_2) => self.parametric_nodes()?,
            (b"Elements", MshVersion::V2_2) if self.layout.is_binary => self.element_runs()?,
            (b"Elements", MshVersion::V2_2) => self.element_lines()?,
            (b"Entities", MshVersion::V4_1) => self.entities(Self::entity)?,
            (b"PartitionedEntities", MshVersion::V4_1) => self.partitioned_entities()?,
            (b"Nodes", MshVersion::V4_1) => self.node_blocks()?,
            (b"Elements", MshVersion::V4_1) => self.element_blocks()?,
            (b"NodeData" | b"ElementData" | b"ElementNodeData" | b"Periodic", _) => {
                self.builder.leave_out(format!("its section ${}", name.escape_ascii()));
                return self.scanner.skip_past(&end);
            }
            _ => return self.scanner.skip_past(&end),
        }
        if self.scanner.word() != Some(&end) {
            return Err(Error::input(format!("{} belongs here", quoted(&end))));
        }
        Ok(())
    }

    /// This section is text in a binary file too.
    fn physical_names(&mut self) -> Result<()> {
        for _ in 0..self.count_line()? {
            let dimension: u8 = self.scanner.number()?;
            let tag = self.scanner.number()?;
            let name = read_name(String::from_utf8_lossy(self.scanner.rest_of_line()).trim_matches('"'))?;
            let elements = match dimension {
                0 => &mut self.builder.points,
                1 => &mut self.builder.lines,
                2 => &mut self.builder.triangles,
                3 => &mut self.builder.tetrahedra,
                _ => continue,
            };
            elements.names.insert(tag, name);
        }
        Ok(())
    }

    /// Three lists of tags, as text and each after its count: the name, the time, and the step, the number of components
    /// and the number of nodes. Then each node has its number and its components.
    fn node_data(&mut self) -> Result<()> {
        let string_count = self.count_line()?;
        let strings = self.several(string_count, Self::quoted_line)?;
        let time_count = self.scanner.number()?;
        self.scanner.numbers::<f64>(time_count)?;
        let integer_count = self.count_line()?;
        let [_step, components, count, ..] = self.several(integer_count, Self::count_line)?[..] else {
            return Err(Error::input("the node data do not say how many they are"));
        };
        let mut scalars = Vec::new();
        for _ in 0..count {
            if let (node, &[value]) = (self.int()?, &self.several(components, Self::real)?[..]) {
                scalars.push((node, value));
            }
        }
        if let Some(fields) = self.builder.node_values.as_mut().filter(|_| components == 1) {
            fields.add(strings.first().map_or("", String::as_str), scalars.into_iter());
        }
        Ok(())
    }

    fn quoted_line(&mut self) -> Result<String> {
        let line = self.scanner.line().ok_or_else(|| Error::input("the file ends too early"))?;
        read_name(String::from_utf8_lossy(line).trim_matches('"'))
    }

    // Version 2.2

    fn nodes(&mut self) -> Result<()> {
        for _ in 0..self.count_line()? {
            let number = self.int()?;
            self.node(number)?;
        }
        Ok(())
    }

    fn parametric_nodes(&mut self) -> Result<()> {
        for _ in 0..self.count_line()? {
            let number = self.int()?;
            self.node(number)?;
            let [dimension, _entity] = [self.int()?, self.int()?];
            self.several(if dimension < 3 { dimension } else { 0 }, Self::real)?;
        }
        Ok(())
    }

    /// In text, each element has its own type and number of tags.
    fn element_lines(&mut self) -> Result<()> {
        for _ in 0..self.count_line()? {
            let [_number, code, tag_count] = [self.int()?, self.int()?, self.int()?];
            self.tagged_element(element_type(code)?, tag_count)?;
        }
        Ok(())
    }

    /// In binary, a run of elements shares them.
    fn element_runs(&mut self) -> Result<()> {
        let mut left = self.count_line()?;
        while left > 0 {
            let [code, count, tag_count] = [self.int()?, self.int()?.max(1), self.int()?];
            let element = element_type(code)?;
            for _ in 0..count {
                let _number = self.int()?;
                self.tagged_element(element, tag_count)?;
            }
            left -= count;
        }
        Ok(())
    }

    /// The tags of an element, of which the first is physical and the second its entity, and its nodes.
    fn tagged_element(&mut self, element: ElementType, tag_count: i64) -> Result<()> {
        let tags = self.several(tag_count, Self::int)?;
        let nodes = self.several(element.nodes as i64, Self::int)?;
        let [group, entity] = [0, 1].map(|index| tags.get(index).copied().unwrap_or(NO_GROUP));
        if let ElementKind::Tetrahedron | ElementKind::Triangle = element.kind {
            let dimension = if element.kind == ElementKind::Triangle { 2 } else { 3 };
            self.may_repeat |= *self.physical_tags.entry((dimension, entity)).or_insert(group) != group;
        }
        self.builder.element(element.kind, &nodes, group)
    }

    // Version 4.1

    fn entities(&mut self, read: fn(&mut Self, i64) -> Result<()>) -> Result<()> {
        let counts = self.several(4, Self::size)?;
        for (dimension, count) in (0..).zip(counts) {
            for _ in 0..count {
                read(self, dimension)?;
            }
        }
        Ok(())
    }

    fn entity(&mut self, dimension: i64) -> Result<()> {
        let tag = self.int()?;
        self.rest_of_entity((dimension, tag))
    }

    fn partitioned_entities(&mut self) -> Result<()> {
        let [_partitions, ghost_count] = [self.size()?, self.size()?];
        for _ in 0..ghost_count {
            let [ghost, _partition] = [self.int()?, self.int()?];
            self.by_partitioning.insert((3, ghost));
        }
        self.entities(Self::partitioned_entity)
    }

    fn partitioned_entity(&mut self, dimension: i64) -> Result<()> {
        let (entity, parent) = ((dimension, self.int()?), (self.int()?, self.int()?));
        let partition_count = self.size()?;
        self.several(partition_count, Self::int)?;
        if parent.0 != dimension {
            self.by_partitioning.insert(entity);
        } else if let Some(&group) = self.physical_tags.get(&parent) {
            self.physical_tags.insert(entity, group);
        }
        self.rest_of_entity(entity)
    }

    fn rest_of_entity(&mut self, entity @ (dimension, _): Entity) -> Result<()> {
        // A point has a position in place of a box, and nothing bounds it.
        let is_point = dimension == 0;
        let _box = self.several(if is_point { 3 } else { 6 }, Self::real)?;
        let tag_count = self.size()?;
        if tag_count > 1 {
            self.builder.leave_out(FURTHER_GROUPS);
        }
        if let Some(&tag) = self.several(tag_count, Self::int)?.first() {
            // The sign tells which way the entity faces in the group.
            self.physical_tags.insert(entity, tag.saturating_abs());
        }
        if !is_point {
            let bounding_count = self.size()?;
            self.several(bounding_count, Self::int)?;
        }
        Ok(())
    }

    fn node_blocks(&mut self) -> Result<()> {
        for _ in 0..self.block_count()? {
            let [dimension, _entity, is_parametric, count] = [self.int()?, self.int()?, self.int()?, self.size()?];
            let parameter_count = if is_parametric == 0 { 0 } else { dimension };
            for number in self.several(count, Self::size)? {
                self.node(number)?;
                self.several(parameter_count, Self::real)?;
            }
        }
        Ok(())
    }

    fn element_blocks(&mut self) -> Result<()> {
        for _ in 0..self.block_count()? {
            let [dimension, entity, code, count] = [self.int()?, self.int()?, self.int()?, self.size()?];
            let mut element = element_type(code)?;
            if self.by_partitioning.contains(&(dimension, entity)) && element.kind != ElementKind::OtherVolume {
                element.kind = ElementKind::Ignored;
            }
            let group = self.physical_tags.get(&(dimension, entity)).copied().unwrap_or(NO_GROUP);
            for _ in 0..count {
                let _number = self.size()?;
                let nodes = self.several(element.nodes as i64, Self::size)?;
                self.builder.element(element.kind, &nodes, group)?;
            }
        }
        Ok(())
    }

    /// The first of the four numbers that start a section. We have no use for the others.
    fn block_count(&mut self) -> Result<i64> {
        Ok(self.several(4, Self::size)?[0])
    }

    // Numbers

    fn node(&mut self, number: i64) -> Result<()> {
        let point = [self.real()?, self.real()?, self.real()?];
        self.builder.node(number, point)
    }

    /// A count on a line of its own, which is text in a binary file too.
    fn count_line(&mut self) -> Result<i64> {
        let count = self.scanner.number()?;
        self.scanner.rest_of_line();
        Ok(count)
    }

    fn several<T>(&mut self, count: i64, read: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..count).map(|_| read(self)).collect()
    }

    /// C's `int`.
    fn int(&mut self) -> Result<i64> {
        if self.layout.is_binary { Ok(i32::from_le_bytes(self.scanner.raw()?).into()) } else { self.scanner.number() }
    }

    /// C's `size_t`.
    fn size(&mut self) -> Result<i64> {
        if self.layout.is_binary { Ok(i64::from_le_bytes(self.scanner.raw()?)) } else { self.scanner.number() }
    }

    /// C's `double`.
    fn real(&mut self) -> Result<f64> {
        if self.layout.is_binary { Ok(f64::from_le_bytes(self.scanner.raw()?)) } else { self.scanner.number() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::read_mesh;
    use crate::testing::meshes::{CORNER, one_tetrahedron};

    const NAMES: &str = "$PhysicalNames\n2\n2 5 \"base\"\n3 5 \"solid\"\n$EndPhysicalNames\n$Notes\n$ 1\n$EndNotes\n";

    /// A file from a sketch in which `i7`, `s7` and `r7` are an int, a size and a real, and `|` is a line end.
    fn file(version: &str, is_binary: bool, sketch: &str) -> Vec<u8> {
        let mut bytes = format!("$MeshFormat\n{version} {} 8\n", u8::from(is_binary)).into_bytes();
        bytes.extend(if is_binary { &b"\x01\0\0\0\n"[..] } else { b"" });
        bytes.extend(format!("$EndMeshFormat\n{NAMES}").bytes());
        for word in sketch.split_whitespace() {
            match word.split_at(1) {
                ("i", value) if is_binary => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
                ("s", value) if is_binary => bytes.extend(value.parse::<i64>().unwrap().to_le_bytes()),
                ("r", value) if is_binary => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
                ("i" | "s" | "r", value) => bytes.extend(format!("{value} ").bytes()),
                _ => bytes.extend(word.replace('|', "\n").bytes()),
            }
        }
        bytes
    }

    #[test]
    fn version_2_2_is_read_as_text_and_binary() {
        let nodes = "$Nodes|4| i1 r0 r0 r0 i2 r1 r0 r0 i3 r0 r1 r0 i9 r0 r0 r1 |$EndNodes|";
        let lines = "i1 i15 i0 i1   i2 i2 i2 i5 i8 i1 i3 i2   i3 i4 i2 i5 i8 i1 i2 i3 i9";
        let runs = "i15 i1 i0 i1 i1   i2 i1 i2 i2 i5 i8 i1 i3 i2   i4 i1 i2 i3 i5 i8 i1 i2 i3 i9";
        for (is_binary, elements) in [(false, lines), (true, runs)] {
            let sketch = format!("{nodes} $Elements|3| {elements} |$EndElements|");
            assert_eq!(read_mesh(read, file("2.2", is_binary, &sketch)).unwrap(), one_tetrahedron(CORNER));
        }
    }

    #[test]
    fn version_2_2_may_have_parameters_and_an_element_in_two_groups() {
        let nodes = "$ParametricNodes|4| i1 r0 r0 r0 i0 i1   i2 r1 r0 r0 i1 i1 r7   i3 r0 r1 r0 i2 i1 r7 r7
            i9 r0 r0 r1 i3 i1 |$EndParametricNodes|";
        let with_second_group = |group: u32| {
            let elements =
                format!("i1 i2 i2 i5 i8 i1 i3 i2   i2 i4 i2 i5 i8 i1 i2 i3 i9   i3 i4 i2 i{group} i8 i1 i2 i3 i9");
            read_mesh(read, file("2.2", false, &format!("{nodes} $Elements|3| {elements} |$EndElements|"))).unwrap()
        };
        assert_eq!(with_second_group(6), one_tetrahedron(CORNER));
        // Twice in one group is a fault of the mesh, and must be seen.
        assert_eq!(with_second_group(5).tetrahedra.len(), 2);
    }

    #[test]
    fn partitions_have_the_groups_of_their_entities_and_their_cuts_and_ghosts_are_left_out() {
        let sketch =
            "$Entities| s0 s0 s1 s1   i8 r0 r0 r0 r1 r1 r0 s1 i-5 s0   i8 r0 r0 r0 r1 r1 r1 s1 i5 s0 |$EndEntities|
            $PartitionedEntities| s2 s1 i30 i2   s0 s0 s2 s1
            i20 i2 i8 s1 i1 r0 r0 r0 r1 r1 r0 s0 s0   i21 i3 i8 s2 i1 i2 r0 r0 r0 r1 r1 r1 s1 i5 s0
            i20 i3 i8 s1 i1 r0 r0 r0 r1 r1 r1 s1 i5 s0 |$EndPartitionedEntities|
            $Nodes| s1 s4 s1 s9   i3 i20 i0 s4 s1 s2 s3 s9 r0 r0 r0 r1 r0 r0 r0 r1 r0 r0 r0 r1 |$EndNodes|
            $Elements| s4 s4 s1 s4   i2 i20 i2 s1 s1 s1 s3 s2   i2 i21 i2 s1 s2 s2 s3 s9
            i3 i20 i4 s1 s3 s1 s2 s3 s9   i3 i30 i4 s1 s4 s2 s1 s3 s9 |$EndElements|";
        for is_binary in [false, true] {
            assert_eq!(read_mesh(read, file("4.1", is_binary, sketch)).unwrap(), one_tetrahedron(CORNER));
        }
    }

    #[test]
    fn version_4_1_takes_groups_from_entities_and_passes_over_parameters() {
        let sketch = "$Entities| s1 s0 s1 s1   i8 r0 r0 r0 s0
            i8 r0 r0 r0 r1 r1 r0 s1 i5 s0   i8 r0 r0 r0 r1 r1 r1 s2 i5 i6 s1 i8 |$EndEntities|
            $Nodes| s2 s4 s1 s9   i2 i8 i1 s3 s1 s2 s3 r0 r0 r0 r7 r7 r1 r0 r0 r7 r7 r0 r1 r0 r7 r7
            i3 i8 i0 s1 s9 r0 r0 r1 |$EndNodes|
            $Elements| s2 s2 s1 s2   i2 i8 i2 s1 s1 s1 s3 s2   i3 i8 i4 s1 s2 s1 s2 s3 s9 |$EndElements|";
        for is_binary in [false, true] {
            assert_eq!(read_mesh(read, file("4.1", is_binary, sketch)).unwrap(), one_tetrahedron(CORNER));
        }
        let error = read_mesh(read, file("4", false, sketch)).unwrap_err();
        assert!(error.to_string().starts_with("line 2: version 4 of the format is not supported"));
    }
}
