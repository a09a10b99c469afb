//! Abaqus and CalculiX `.inp` with one numbering of its nodes.
//!
//! An element's region is the last element set that lists it. Element-based surfaces become patches.

use super::write::FACE_LABELS;
use crate::io::parts::mesh_builder::{Builder, Kind};
use crate::io::text::Parsed;
use crate::io::text::byte_scanner::{Scanner, number, quoted};
use crate::tets::FACES;
use rustc_hash::FxHashMap;

/// What the data lines under the last keyword hold.
enum Block {
    Nodes,
    Elements { kind: Kind, nodes: usize, set: i64 },
    ElementSet { set: i64, is_generated: bool },
    Surface { patch: i64 },
    Other,
}

struct Reader<'a> {
    builder: &'a mut Builder,
    /// For the number of each tetrahedron, its index.
    tetrahedra: FxHashMap<i64, usize>,
    /// The group of each set, by its name in capitals.
    sets: FxHashMap<String, i64>,
    /// The indices of the tetrahedra in each set.
    members: Vec<Vec<usize>>,
    /// An element that goes on in the next line.
    unfinished: Vec<i64>,
}

pub(crate) fn read(bytes: &[u8], builder: &mut Builder) -> Parsed<()> {
    let (tetrahedra, sets) = Default::default();
    let mut reader = Reader { builder, tetrahedra, sets, members: Vec::new(), unfinished: Vec::new() };
    Scanner::run(bytes, |text| {
        let mut block = Block::Other;
        while let Some(line) = text.line() {
            let fields = line.split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
            let fields: Vec<_> = fields.filter(|field| !field.is_empty()).collect();
            match line {
                [b'*', b'*', ..] => {}
                [b'*', ..] => block = reader.check_finished().and_then(|()| reader.keyword(&fields))?,
                _ => reader.data(&block, &fields)?,
            }
        }
        reader.check_finished()
    })
}

impl Reader<'_> {
    fn check_finished(&self) -> Parsed<()> {
        self.unfinished.first().map_or(Ok(()), |element| Err(format!("element {element} has too few nodes")))
    }

    fn set(&mut self, name: Option<String>) -> i64 {
        let name = name.unwrap_or_else(|| "elements".to_owned());
        *self.sets.entry(name.to_uppercase()).or_insert_with(|| {
            self.builder.tetrahedra.names.insert(self.members.len() as i64, name);
            self.members.push(Vec::new());
            self.members.len() as i64 - 1
        })
    }

    fn keyword(&mut self, fields: &[&[u8]]) -> Parsed<Block> {
        let parameter = |name: &str| {
            fields[1..].iter().find_map(|field| {
                let field = String::from_utf8_lossy(field);
                let (key, value) = field.split_once('=').unwrap_or((&field, ""));
                key.trim().eq_ignore_ascii_case(name).then(|| value.trim().to_owned())
            })
        };
        let kind = parameter("TYPE").unwrap_or_default().to_uppercase();
        Ok(match fields[0].to_ascii_uppercase().as_slice() {
            b"*INCLUDE" => return Err("*INCLUDE is not followed: name the file that holds the mesh".to_owned()),
            b"*NODE" => Block::Nodes,
            b"*ELEMENT" => {
                let digits = kind.split_once("3D").filter(|(family, _)| family.ends_with('C')).map(|(_, rest)| rest);
                let (kind, nodes) = match digits.map(|rest| rest.trim_end_matches(char::is_alphabetic)) {
                    Some("4") => (Kind::Tetrahedron, 4),
                    Some("10") => (Kind::Tetrahedron, 10),
                    Some(_) => (Kind::OtherVolume, 0),
                    None => (Kind::Ignored, 0),
                };
                Block::Elements { kind, nodes, set: self.set(parameter("ELSET")) }
            }
            b"*ELSET" => {
                Block::ElementSet { set: self.set(parameter("ELSET")), is_generated: parameter("GENERATE").is_some() }
            }
            b"*SURFACE" if kind.is_empty() || kind == "ELEMENT" => {
                let patch = self.builder.triangles.names.len() as i64;
                self.builder.triangles.names.insert(patch, parameter("NAME").unwrap_or_default());
                Block::Surface { patch }
            }
            _ => Block::Other,
        })
    }

    /// The tetrahedra that an element's number or a set's name stands for.
    fn named(&self, field: &[u8]) -> Vec<usize> {
        match number(field) {
            Ok(element) => self.tetrahedra.get(&element).copied().into_iter().collect(),
            Err(_) => (self.sets.get(&String::from_utf8_lossy(field).to_uppercase()))
                .map_or_else(Vec::new, |&set| self.members[set as usize].clone()),
        }
    }

    fn join(&mut self, set: i64, tetrahedra: Vec<usize>) {
        for index in tetrahedra {
            if std::mem::replace(&mut self.builder.tetrahedra.groups[index], set) != set {
                self.members[set as usize].push(index);
            }
        }
    }

    fn data(&mut self, block: &Block, fields: &[&[u8]]) -> Parsed<()> {
        let integers = || fields.iter().map(|field| number(field)).collect::<Parsed<Vec<i64>>>();
        match (block, fields) {
            (Block::Nodes, [node, x, y, z, ..]) => self.builder.node(number(node)?, [real(x)?, real(y)?, real(z)?])?,
            (Block::Nodes, _) => return Err("a node needs a number and three coordinates".to_owned()),
            (&Block::Elements { kind, nodes, set }, _) => {
                self.unfinished.extend(integers()?);
                if self.unfinished.len() > nodes {
                    let numbers = std::mem::take(&mut self.unfinished);
                    self.builder.element(kind, &numbers[1..], set)?;
                    if kind == Kind::Tetrahedron {
                        let index = self.builder.tetrahedra.groups.len() - 1;
                        self.tetrahedra.insert(numbers[0], index);
                        self.members[set as usize].push(index);
                    }
                }
            }
            (&Block::ElementSet { set, is_generated: true }, _) => {
                let (first, last, step) = match integers()?[..] {
                    [first, last] => (first, last, 1),
                    [first, last, step] if step > 0 => (first, last, step),
                    _ => return Err("a generated set needs a first element, a last one and a step".to_owned()),
                };
                let is_listed =
                    |element: i64| (first..=last).contains(&element) && element.abs_diff(first) % step as u64 == 0;
                let listed = self.tetrahedra.iter().filter(|&(&element, _)| is_listed(element));
                self.join(set, listed.map(|(_, &index)| index).collect());
            }
            (&Block::ElementSet { set, .. }, _) => fields.iter().for_each(|field| self.join(set, self.named(field))),
            (&Block::Surface { patch }, [elements, label]) => {
                for index in self.named(elements) {
                    let corner = FACE_LABELS.iter().position(|known| known.as_bytes().eq_ignore_ascii_case(label));
                    let corner = corner.ok_or_else(|| format!("a tetrahedron has no face {}", quoted(label)))?;
                    let face = FACES[corner].map(|at| self.builder.tetrahedra.corners[4 * index + at]);
                    self.builder.element(Kind::Triangle, &face, patch)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Fortran may write an exponent with D.
fn real(field: &[u8]) -> Parsed<f64> {
    number(field).or_else(|reason| String::from_utf8_lossy(field).replace(['d', 'D'], "e").parse().map_err(|_| reason))
}
