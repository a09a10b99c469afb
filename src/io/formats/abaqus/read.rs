//! Reads an `.inp` file that has one numbering of its nodes.
//!
//! An element may be in many sets, but in only one region: that of the last set that lists it. Files list the set of
//! all elements first, so the more particular one wins. A name or a number that stands for no tetrahedron is passed
//! over, since sets and surfaces of shells or beams are written the same way.

use super::fields::{FACE_LABELS, parse_real};
use crate::api::{Error, Result};
use crate::io::shared::{ElementKind, ElementType, MeshBuilder};
use crate::io::text::{ByteScanner, number, quoted};
use crate::tets::{FACES, Tet};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) fn read(bytes: &[u8], builder: &mut MeshBuilder) -> Result<()> {
    let mut reader = Reader {
        builder,
        tetrahedra: FxHashMap::default(),
        sets: FxHashMap::default(),
        members: Vec::new(),
        node_sets: FxHashMap::default(),
        unfinished: Vec::new(),
    };
    ByteScanner::run(bytes, |scanner| {
        let mut block = Block::Other;
        while let Some(line) = scanner.line() {
            let fields = line.split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
            let fields: Vec<_> = fields.filter(|field| !field.is_empty()).collect();
            match line {
                [b'*', b'*', ..] => {}
                [b'*', ..] => {
                    reader.check_finished()?;
                    block = reader.start_block(fields[0], &Parameters(&fields[1..]))?;
                }
                _ => reader.data(block, &fields)?,
            }
        }
        reader.check_finished()
    })?;
    reader.drop_nodes_of_groups();
    Ok(())
}

/// What the data lines under the last keyword hold. Sets and patches are numbered as they first appear.
#[derive(Clone, Copy)]
enum Block {
    Nodes,
    Elements { element: ElementType, set: i64 },
    ListedSet { set: i64 },
    GeneratedSet { set: i64 },
    NodeSet { set: i64 },
    Surface { patch: i64 },
    Other,
}

/// The fields after a keyword, each `NAME=VALUE` or a bare `NAME`.
struct Parameters<'a>(&'a [&'a [u8]]);

impl Parameters<'_> {
    fn get(&self, name: &str) -> Option<String> {
        self.0.iter().find_map(|field| {
            let field = String::from_utf8_lossy(field);
            let (key, value) = field.split_once('=').unwrap_or((&field, ""));
            key.trim().eq_ignore_ascii_case(name).then(|| value.trim().to_owned())
        })
    }
}

/// The name of a solid element has `C3D` and its number of nodes, with letters for its variant: `C3D10MH`, `DC3D4`.
/// Each line of any other element is passed over by itself, so its number of nodes need not be known.
fn element_type(name: &str) -> ElementType {
    let solid = name.split_once("3D").filter(|(family, _)| family.ends_with('C'));
    match solid.map(|(_, rest)| rest.trim_end_matches(char::is_alphabetic)) {
        Some("4") => ElementType::tetrahedron(4),
        Some("10") => ElementType::tetrahedron(10),
        Some(_) => ElementType::OTHER_VOLUME,
        None => ElementType::ignored(0),
    }
}

struct Reader<'a> {
    builder: &'a mut MeshBuilder,
    /// The tetrahedra by their numbers in the file.
    tetrahedra: FxHashMap<i64, Tet>,
    /// The number of each set, by its name in capitals.
    sets: FxHashMap<String, i64>,
    /// The tetrahedra in each set.
    members: Vec<Vec<Tet>>,
    /// The number of each node set, by its name in capitals.
    node_sets: FxHashMap<String, i64>,
    /// The number and the first nodes of an element that goes on in the next line.
    unfinished: Vec<i64>,
}

impl Reader<'_> {
    fn check_finished(&self) -> Result<()> {
        match self.unfinished.first() {
            Some(element) => Err(Error::input(format!("element {element} has too few nodes"))),
            None => Ok(()),
        }
    }

    fn start_block(&mut self, keyword: &[u8], parameters: &Parameters) -> Result<Block> {
        let type_name = parameters.get("TYPE").unwrap_or_default().to_uppercase();
        Ok(match keyword.to_ascii_uppercase().as_slice() {
            b"*INCLUDE" => return Err(Error::input("*INCLUDE is not followed: name the file that holds the mesh")),
            b"*NODE" => Block::Nodes,
            b"*ELEMENT" => Block::Elements { element: element_type(&type_name), set: self.set(parameters) },
            b"*ELSET" if parameters.get("GENERATE").is_some() => Block::GeneratedSet { set: self.set(parameters) },
            b"*ELSET" => Block::ListedSet { set: self.set(parameters) },
            b"*NSET" if parameters.get("GENERATE").is_none() => Block::NodeSet { set: self.node_set(parameters) },
            b"*SURFACE" if type_name.is_empty() || type_name == "ELEMENT" => {
                let patch = self.builder.triangles.names.len() as i64;
                self.builder.triangles.names.insert(patch, parameters.get("NAME").unwrap_or_default());
                Block::Surface { patch }
            }
            _ => Block::Other,
        })
    }

    /// The set that a keyword names. It is made if it is new.
    fn set(&mut self, parameters: &Parameters) -> i64 {
        let name = parameters.get("ELSET").unwrap_or_else(|| "elements".to_owned());
        *self.sets.entry(name.to_uppercase()).or_insert_with(|| {
            let set = self.members.len() as i64;
            self.builder.tetrahedra.names.insert(set, name);
            self.members.push(Vec::new());
            set
        })
    }

    /// The same for nodes. Numbers start at 1, since 0 is no set.
    fn node_set(&mut self, parameters: &Parameters) -> i64 {
        let name = parameters.get("NSET").unwrap_or_else(|| "nodes".to_owned());
        let fresh = self.node_sets.len() as i64 + 1;
        let set = *self.node_sets.entry(name.to_uppercase()).or_insert(fresh);
        self.builder.points.names.entry(set).or_insert(name);
        set
    }

    /// A node set with the name of a surface or of an element set only repeats that.
    fn drop_nodes_of_groups(&mut self) {
        let names = self.builder.triangles.names.values().chain(self.builder.tetrahedra.names.values());
        let repeats: FxHashSet<i64> =
            names.filter_map(|name| self.node_sets.get(&name.to_uppercase())).copied().collect();
        let points = &mut self.builder.points;
        let members = points.corners.iter().zip(&points.groups);
        (points.corners, points.groups) = members.filter(|(_, set)| !repeats.contains(set)).unzip();
    }

    fn data(&mut self, block: Block, fields: &[&[u8]]) -> Result<()> {
        match (block, fields) {
            (Block::Nodes, [node, x, y, z, ..]) => {
                self.builder.node(number(node)?, [parse_real(x)?, parse_real(y)?, parse_real(z)?])?;
            }
            (Block::Nodes, _) => return Err(Error::input("a node needs a number and three coordinates")),
            (Block::Elements { element, set }, _) => self.element_line(element, set, fields)?,
            (Block::GeneratedSet { set }, _) => self.join(set, self.generated(fields)?),
            (Block::ListedSet { set }, _) => {
                for field in fields {
                    self.join(set, self.named(field));
                }
            }
            (Block::NodeSet { set }, _) => {
                for node in fields.iter().filter_map(|field| number(field).ok()) {
                    self.builder.points.add_to_set(&[node], set);
                }
            }
            (Block::Surface { patch }, [elements, label]) => self.surface_line(patch, elements, label)?,
            (Block::Surface { .. } | Block::Other, _) => {}
        }
        Ok(())
    }

    fn element_line(&mut self, element: ElementType, set: i64, fields: &[&[u8]]) -> Result<()> {
        self.unfinished.extend(integers(fields)?);
        if self.unfinished.len() < 1 + element.nodes {
            return Ok(());
        }
        let tet = Tet::new(self.builder.tetrahedra.groups.len());
        self.builder.element(element.kind, &self.unfinished[1..], set)?;
        if element.kind == ElementKind::Tetrahedron {
            self.tetrahedra.insert(self.unfinished[0], tet);
            self.members[set as usize].push(tet);
        }
        self.unfinished.clear();
        Ok(())
    }

    fn surface_line(&mut self, patch: i64, elements: &[u8], label: &[u8]) -> Result<()> {
        let slot = FACE_LABELS.iter().position(|known| known.as_bytes().eq_ignore_ascii_case(label));
        for tet in self.named(elements) {
            let slot = slot.ok_or_else(|| Error::input(format!("a tetrahedron has no face {}", quoted(label))))?;
            let triangle = FACES[slot].map(|corner| self.builder.tetrahedra.corners[4 * tet.index() + corner]);
            self.builder.element(ElementKind::Triangle, &triangle, patch)?;
        }
        Ok(())
    }

    /// The tetrahedra that an element's number or a set's name stands for.
    fn named(&self, field: &[u8]) -> Vec<Tet> {
        if let Ok(element) = number(field) {
            return Vec::from_iter(self.tetrahedra.get(&element).copied());
        }
        match self.sets.get(&String::from_utf8_lossy(field).to_uppercase()) {
            Some(&set) => self.members[set as usize].clone(),
            None => Vec::new(),
        }
    }

    /// The tetrahedra that `FIRST, LAST, STEP` stands for. The range may be vast, so the loop is over the tetrahedra.
    fn generated(&self, fields: &[&[u8]]) -> Result<Vec<Tet>> {
        let (first, last, step) = match integers(fields)?[..] {
            [first, last] => (first, last, 1),
            [first, last, step] if step > 0 => (first, last, step as u64),
            _ => return Err(Error::input("a generated set needs a first element, a last one and a step")),
        };
        let is_listed =
            |element: i64| (first..=last).contains(&element) && element.abs_diff(first).is_multiple_of(step);
        Ok(self.tetrahedra.iter().filter(|&(&element, _)| is_listed(element)).map(|(_, &tet)| tet).collect())
    }

    /// Makes `set` the region of some tetrahedra. Those that have it already are not listed twice.
    fn join(&mut self, set: i64, tetrahedra: Vec<Tet>) {
        for tet in tetrahedra {
            let region = &mut self.builder.tetrahedra.groups[tet];
            if *region != set {
                *region = set;
                self.members[set as usize].push(tet);
            }
        }
    }
}

fn integers(fields: &[&[u8]]) -> Result<Vec<i64>> {
    fields.iter().map(|field| number(field)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::read_mesh;
    use crate::testing::meshes::CORNER;

    const NODES: &str = "*Heading\nany, text\n*Node\n1, 0, 0, 0\n2, 1.D0, 0, 0\n** a note\n3, 0, 1, 0\n4, 0, 0, 1\n";

    #[test]
    fn the_last_set_is_the_region_and_surfaces_are_patches() {
        let rest = "*Element, type=DC3D4, elset=All\n10, 1, 2,\n3, 4\n20, 1, 2, 3, 4\n30, 2, 3, 1, 4\n\
                    *Element, type=S3\n40, 1, 2, 3\n\
                    *Elset, elset=odd, generate\n10, 9000000000000, 20\n*Elset, elset=Last\n30, 40, unknown\n\
                    *Surface, name=top\nLAST, s3\n40, SPOS\n*Surface, name=nodes, type=NODE\n10, S1\n";
        let mesh = read_mesh(read, format!("{NODES}{rest}")).unwrap();
        assert_eq!(mesh.vertices, CORNER);
        assert_eq!(mesh.regions, [1, 0, 2]);
        assert_eq!(mesh.region_names, ["All", "odd", "Last"]);
        assert_eq!((mesh.boundary, mesh.patch_names), (vec![[2, 0, 3]], vec!["top".into()]));
    }

    #[test]
    fn what_would_leave_a_hole_is_refused() {
        let error = |rest: &str| read_mesh(read, format!("{NODES}{rest}")).unwrap_err().to_string();
        assert_eq!(error("*ELEMENT, TYPE=C3D10\n7, 1, 2, 3, 4\n*STEP\n"), "line 11: element 7 has too few nodes");
        assert!(error("*ELEMENT, TYPE=C3D8R\n7, 1, 2\n").contains("not tetrahedra"));
        assert!(error("*INCLUDE, INPUT=more.inp\n").contains("not followed"));
    }
}
