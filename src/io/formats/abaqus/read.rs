//! Reads an `.inp` file.
//!
//! An element may be in many sets, but in only one region: that of the last set that lists it. Files list the set of
//! all elements first, so the more particular one wins. In a file of [instances](super::instances) most sets are for
//! loads, so only those of an element's own part count, and one with a section wins.
//!
//! A name or a number that stands for no tetrahedron is passed over, since sets and surfaces of shells or beams are
//! written the same way.

use super::fields::{FACE_LABELS, parse_real};
use super::instances::{Instances, Scope};
use super::lines::{Keyword, Line};
use crate::api::{Error, Result, composed};
use crate::io::shared::{Allowance, ElementKind, ElementType, MeshBuilder};
use crate::io::text::{ByteScanner, number, quoted};
use crate::tets::{FACES, Tet};
use rustc_hash::{FxHashMap, FxHashSet};

/// These make or move nodes and elements by rules, and the mesh would be wrong without them.
const GENERATORS: [&str; 7] = ["SYSTEM", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"];
/// What an element costs of the allowance each time that a set stands for it.
const BYTES_PER_MEMBER: u64 = 16;

pub(crate) fn read(bytes: &[u8], builder: &mut MeshBuilder) -> Result<()> {
    let mut reader = Reader {
        builder,
        instances: Instances::of(bytes),
        allowance: Allowance::for_file(bytes),
        tetrahedra: FxHashMap::default(),
        sets: FxHashMap::default(),
        members: Vec::new(),
        node_sets: FxHashMap::default(),
        unfinished: Vec::new(),
        body: Body::default(),
    };
    ByteScanner::run(bytes, |scanner| {
        let (mut block, mut scope) = (Block::Other, Scope::default());
        while let Some(line) = Line::read(scanner) {
            match line {
                Line::Keyword(keyword) => {
                    reader.check_finished()?;
                    block = reader.start_block(&keyword, scanner)?;
                    scope = reader.instances.scope_of_data(&keyword)?;
                }
                Line::Data(fields) => reader.data(block, &scope, fields)?,
            }
        }
        reader.check_finished()?;
        reader.end_instance()
    })?;
    reader.drop_nodes_of_groups();
    Ok(())
}

/// What the data lines under the last keyword hold. Sets and patches are numbered as they first appear.
#[derive(Clone, Copy)]
enum Block {
    Nodes,
    Elements { element: ElementType, set: i64 },
    Set { set: i64, is_generated: bool, is_region: bool },
    NodeSet { set: i64 },
    Surface { patch: i64 },
    Generator(&'static str),
    Other,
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

/// What is kept of an instance until it ends.
#[derive(Default)]
struct Body {
    nodes: FxHashSet<i64>,
    used_nodes: Vec<i64>,
    /// The sets that have a section, by their keys.
    sections: Vec<String>,
}

struct Reader<'a> {
    builder: &'a mut MeshBuilder,
    instances: Instances,
    allowance: Allowance,
    /// The tetrahedra by their numbers.
    tetrahedra: FxHashMap<i64, Tet>,
    /// The number of each set, by its [key](Scope::key).
    sets: FxHashMap<String, i64>,
    /// The tetrahedra in each set. One may be there twice.
    members: Vec<Vec<Tet>>,
    /// The number of each node set, by its key.
    node_sets: FxHashMap<String, i64>,
    /// The number and the first nodes of an element that goes on in the next line.
    unfinished: Vec<i64>,
    body: Body,
}

impl Reader<'_> {
    fn check_finished(&self) -> Result<()> {
        match self.unfinished.first().map(|&element| self.instances.scope.own_number(element)) {
            Some(element) => Err(Error::input(format!("element {element} has too few nodes"))),
            None => Ok(()),
        }
    }

    fn start_block(&mut self, keyword: &Keyword, scanner: &mut ByteScanner) -> Result<Block> {
        let type_name = keyword.get("TYPE").unwrap_or_default().to_uppercase();
        let [is_generated, is_internal] = ["GENERATE", "INTERNAL"].map(|flag| keyword.has(flag));
        Ok(match keyword.name.as_str() {
            name @ ("INCLUDE" | "NODE" | "ELEMENT") if name == "INCLUDE" || keyword.has("INPUT") => {
                return Err(Error::input(format!("the file of *{name} is not followed: name one that holds the mesh")));
            }
            "NODE" if keyword.get("SYSTEM").is_some_and(|system| !system.eq_ignore_ascii_case("R")) => {
                return Err(Error::input("nodes in cylindrical or spherical coordinates are not supported"));
            }
            "NODE" => Block::Nodes,
            "ELEMENT" => Block::Elements { element: element_type(&type_name), set: self.set(keyword)? },
            "ELSET" => {
                let is_of_assembly = self.instances.count > 0 && !self.instances.scope.is_instance();
                Block::Set { set: self.set(keyword)?, is_generated, is_region: !is_internal && !is_of_assembly }
            }
            "NSET" if !is_generated && !is_internal => Block::NodeSet { set: self.node_set(keyword)? },
            "SURFACE" if type_name.is_empty() || type_name == "ELEMENT" => {
                let (patch, name) = (self.builder.triangles.names.len() as i64, keyword.name_in("NAME", "")?);
                let name = self.qualified(name)?;
                self.builder.triangles.names.insert(patch, name);
                Block::Surface { patch }
            }
            name => {
                self.follow_structure(keyword, scanner)?;
                GENERATORS.into_iter().find(|&generator| generator == name).map_or(Block::Other, Block::Generator)
            }
        })
    }

    fn follow_structure(&mut self, keyword: &Keyword, scanner: &mut ByteScanner) -> Result<()> {
        match keyword.name.as_str() {
            "PART" => self.instances.start_part(keyword, scanner)?,
            "INSTANCE" => self.instances.start_instance(keyword, scanner, &self.allowance)?,
            "ENDPART" if !self.instances.end_part(scanner) => {}
            "ENDPART" | "ENDINSTANCE" => self.end_instance()?,
            "SOLIDSECTION" if self.instances.scope.is_instance() => {
                self.body.sections.push(self.instances.scope.key(&keyword.name_in("ELSET", "")?));
            }
            _ => {}
        }
        Ok(())
    }

    fn end_instance(&mut self) -> Result<()> {
        let scope = std::mem::take(&mut self.instances.scope);
        let Body { nodes, used_nodes, sections } = std::mem::take(&mut self.body);
        if let Some(&node) = used_nodes.iter().find(|node| !nodes.contains(node)) {
            let node = scope.own_number(node);
            return Err(Error::input(format!("an element uses node {node}, which its part does not define")));
        }
        for &set in sections.iter().filter_map(|key| self.sets.get(key)) {
            for tet in self.members_of(set)? {
                self.builder.tetrahedra.groups[tet] = set;
            }
        }
        Ok(())
    }

    /// With the name of its instance, if there are several. That can be long, so it counts as an expansion.
    fn qualified(&self, name: String) -> Result<String> {
        let prefix = &self.instances.scope.prefix;
        self.allowance.spend(prefix.len() as u64)?;
        Ok(if self.instances.count > 1 { format!("{prefix}{name}") } else { name })
    }

    /// The set that a keyword names. It is made if it is new.
    fn set(&mut self, keyword: &Keyword) -> Result<i64> {
        let name = keyword.name_in("ELSET", "elements")?;
        let (key, name) = (self.instances.scope.key(&name), self.qualified(name)?);
        Ok(*self.sets.entry(key).or_insert_with(|| {
            let set = self.members.len() as i64;
            self.builder.tetrahedra.names.insert(set, name);
            self.members.push(Vec::new());
            set
        }))
    }

    /// The same for nodes. Numbers start at 1, since 0 is no set.
    fn node_set(&mut self, keyword: &Keyword) -> Result<i64> {
        let name = keyword.name_in("NSET", "nodes")?;
        let fresh = self.node_sets.len() as i64 + 1;
        let set = *self.node_sets.entry(self.instances.scope.key(&name)).or_insert(fresh);
        let name = self.qualified(name)?;
        self.builder.points.names.entry(set).or_insert(name);
        Ok(set)
    }

    /// A node set with the name of a surface or of an element set only repeats that.
    fn drop_nodes_of_groups(&mut self) {
        let MeshBuilder { tetrahedra, triangles, points, .. } = self.builder;
        let names: FxHashSet<_> =
            triangles.names.values().chain(tetrahedra.names.values()).map(|it| it.to_uppercase()).collect();
        let repeats = points.names.iter().filter(|(_, name)| names.contains(&name.to_uppercase()));
        let repeats: FxHashSet<_> = repeats.map(|(set, _)| set).collect();
        let members = points.corners.iter().zip(&points.groups);
        (points.corners, points.groups) = members.filter(|(_, set)| !repeats.contains(set)).unzip();
    }

    fn data(&mut self, block: Block, scope: &Scope, mut fields: Vec<&[u8]>) -> Result<()> {
        if !matches!(block, Block::Nodes) {
            fields.retain(|field| !field.is_empty());
        }
        match (block, &fields[..]) {
            (Block::Nodes, &[node, x, y, z, ..]) => self.node(scope, node, [x, y, z])?,
            (Block::Nodes, _) => return Err(Error::input("a node needs a number and three coordinates")),
            (Block::Elements { element, set }, _) => self.element_line(element, set, scope, &fields)?,
            (Block::Set { set, is_generated: true, is_region }, _) => {
                self.join(set, self.generated(scope, &fields)?, is_region);
            }
            (Block::Set { set, is_region, .. }, _) => {
                for field in fields {
                    self.join(set, self.named(scope, field)?, is_region);
                }
            }
            (Block::NodeSet { set }, _) => {
                for node in fields.iter().filter_map(|field| self.instances.number(scope, field).ok()) {
                    self.builder.points.add_to_set(&[node], set);
                }
            }
            (Block::Surface { patch }, [elements, label]) => {
                self.add_faces(patch, self.named(scope, elements)?, label)?
            }
            (Block::Generator(name), _) => {
                return Err(Error::input(format!("*{name} is not supported: write out the nodes and elements")));
            }
            (Block::Surface { .. } | Block::Other, _) => {}
        }
        Ok(())
    }

    fn node(&mut self, scope: &Scope, own: &[u8], [x, y, z]: [&[u8]; 3]) -> Result<()> {
        let (own, point) = (number(own)?, scope.place([parse_real(x)?, parse_real(y)?, parse_real(z)?]));
        let node = scope.number(own)?;
        if scope.is_instance() && !self.body.nodes.insert(node) {
            return Err(Error::input(format!("node {own} is defined twice")));
        }
        if !scope.is_instance() && self.instances.count > 0 {
            // The nodes of an assembly are reference points, and no element need have them.
            self.builder.element(ElementKind::Ignored, &[node], 0)?;
        }
        self.builder.node(node, point)
    }

    fn element_line(&mut self, element: ElementType, set: i64, scope: &Scope, fields: &[&[u8]]) -> Result<()> {
        for field in fields {
            self.unfinished.push(self.instances.number(scope, field)?);
        }
        if self.unfinished.len() < 1 + element.nodes {
            return Ok(());
        }
        let (tet, nodes) = (Tet::new(self.builder.tetrahedra.groups.len()), &self.unfinished[1..]);
        self.builder.element(element.kind, nodes, set)?;
        if scope.is_instance() {
            self.body.used_nodes.extend(nodes);
        }
        if element.kind == ElementKind::Tetrahedron {
            self.tetrahedra.insert(self.unfinished[0], tet);
            self.members[set as usize].push(tet);
        }
        self.unfinished.clear();
        Ok(())
    }

    fn add_faces(&mut self, patch: i64, tetrahedra: Vec<Tet>, label: &[u8]) -> Result<()> {
        let slot = FACE_LABELS.iter().position(|known| known.as_bytes().eq_ignore_ascii_case(label));
        for tet in tetrahedra {
            let slot = slot.ok_or_else(|| Error::input(format!("a tetrahedron has no face {}", quoted(label))))?;
            let triangle = FACES[slot].map(|corner| self.builder.tetrahedra.corners[4 * tet.index() + corner]);
            self.builder.element(ElementKind::Triangle, &triangle, patch)?;
        }
        Ok(())
    }

    /// The tetrahedra that an element's number or a set's name stands for.
    fn named(&self, scope: &Scope, field: &[u8]) -> Result<Vec<Tet>> {
        if let Ok(element) = self.instances.number(scope, field) {
            return Ok(Vec::from_iter(self.tetrahedra.get(&element).copied()));
        }
        let set = self.sets.get(&scope.key(&composed(&String::from_utf8_lossy(field))));
        set.map_or(Ok(Vec::new()), |&set| self.members_of(set))
    }

    /// Each once.
    fn members_of(&self, set: i64) -> Result<Vec<Tet>> {
        let (members, mut seen) = (&self.members[set as usize], FxHashSet::default());
        self.allowance.spend(BYTES_PER_MEMBER * members.len() as u64)?;
        Ok(members.iter().copied().filter(|&tet| seen.insert(tet)).collect())
    }

    /// The tetrahedra that `FIRST, LAST, STEP` stands for.
    fn generated(&self, scope: &Scope, fields: &[&[u8]]) -> Result<Vec<Tet>> {
        let (first, last, step) = match fields.iter().map(|field| number(field)).collect::<Result<Vec<i64>>>()?[..] {
            [first, last] => (scope.number(first)?, scope.number(last)?, 1),
            [first, last, step] if step > 0 => (scope.number(first)?, scope.number(last)?, step as u64),
            _ => return Err(Error::input("a generated set needs a first element, a last one and a step")),
        };
        let (steps, all) = (last.abs_diff(first) / step, self.tetrahedra.len() as u64);
        self.allowance.spend(BYTES_PER_MEMBER * steps.min(all))?;
        if steps < all {
            let elements = (first..=last).step_by(step as usize);
            return Ok(elements.filter_map(|element| self.tetrahedra.get(&element).copied()).collect());
        }
        // The range is vast, so the loop is over the tetrahedra.
        let is_listed =
            |element: i64| (first..=last).contains(&element) && element.abs_diff(first).is_multiple_of(step);
        let mut listed: Vec<_> =
            self.tetrahedra.iter().filter(|&(&it, _)| is_listed(it)).map(|(_, &tet)| tet).collect();
        listed.sort_unstable();
        Ok(listed)
    }

    fn join(&mut self, set: i64, tetrahedra: Vec<Tet>, is_region: bool) {
        if is_region {
            tetrahedra.iter().for_each(|&tet| self.builder.tetrahedra.groups[tet] = set);
        }
        self.members[set as usize].extend(tetrahedra);
    }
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
        assert!(error("*System\n*Element, input=more.inp\n").contains("not followed"));
        assert_eq!(error("*System\n1, 0, 0\n"), "line 10: *SYSTEM is not supported: write out the nodes and elements");
    }

    /// A part of one tetrahedron, and then `assembly`.
    fn with_part(assembly: &str) -> String {
        let sets = "*Elset, elset=Steel\n1\n*Elset, elset=Tip\n1\n*Solid Section, elset=steel\n,\n";
        format!("*Part, name=Pin\n{NODES}*Element, type=C3D4\n1, 1, 2, 3, 4\n{sets}*End Part\n*Assembly\n{assembly}")
    }

    #[test]
    fn each_instance_is_placed_and_has_the_region_of_its_section() {
        let assembly = "*Instance, name=A, part=PIN\n*End Instance\n\
            *Instance, name=B, part=Pin\n10., , 0.\n9, 0, 0, 9, 0, 1, 90\n*End Instance\n*Node\n1, 5, 5, 5\n\
            *Elset, elset=_Load, internal, instance=B\n1,\n*Elset, elset=Fixed\nA.1\n\
            *Surface, name=Load\n_Load, S1\n*Surface, name=Base\nA.Tip, S1\n*Nset, nset=Probe, instance=B\n4\n";
        let mesh = read_mesh(read, with_part(assembly)).unwrap();
        assert_eq!(mesh.vertices[..4], CORNER);
        let placed = mesh.vertices[4..].iter().map(|vertex| vertex.map(|value| (value * 1e9).round() / 1e9));
        assert!(placed.eq([[9.0, 1.0, 0.0], [9.0, 2.0, 0.0], [8.0, 1.0, 0.0], [9.0, 1.0, 1.0]]));
        assert_eq!(mesh.tetrahedra, [[0, 1, 2, 3], [4, 5, 6, 7]]);
        assert_eq!([mesh.region_names, mesh.patch_names], [["A.Steel", "B.Steel"], ["Load", "Base"]]);
        assert_eq!((mesh.boundary, &mesh.point_sets[0].vertices), (vec![[4, 6, 5], [0, 2, 1]], &vec![7]));
    }

    #[test]
    fn a_part_is_there_only_as_its_instances_unless_the_file_has_none() {
        let other = with_part("").replace("Pin", "Nut");
        let regions = |file: String| read_mesh(read, file).unwrap().region_names;
        assert_eq!(regions(other.clone() + &with_part("*Instance, name=A, part=Pin\n*End Instance\n")), ["Steel"]);
        assert_eq!(regions(other + &with_part("")), ["Nut.Steel", "Pin.Steel"]);
        let error = read_mesh(read, with_part("*Instance, name=A, part=Nut\n")).unwrap_err();
        assert!(error.to_string().contains("there is no part \"Nut\""), "{error}");
    }

    #[test]
    fn instances_cannot_expand_without_bound() {
        let part = format!("*Part, name=P\n**{}\n*End Part\n", "x".repeat(1 << 17));
        let instances: String =
            (0..2000).map(|name| format!("*Instance, name={name}, part=P\n*End Instance\n")).collect();
        assert_eq!(read_mesh(read, part + &instances).unwrap_err().kind(), crate::ErrorKind::Limit);
    }
}
