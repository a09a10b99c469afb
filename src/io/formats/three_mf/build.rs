//! Follows the references of a build through all parts, to a graph of objects.
//!
//! Components can multiply without bound: thirty objects that each hold the next one twice make a billion copies. So
//! this visits each object once, and counts what would be placed before anything is copied.

use super::model::{Model, Object, Reference};
use super::package::Package;
use super::slicers::Purpose;
use crate::api::{Error, Result};
use crate::io::text::quoted;
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

/// The most vertices and triangles that copies of objects may add to those in the file: about a gigabyte.
const MOST_COPIED: u64 = 20_000_000;
/// Placing an object costs as much as this many of its triangles.
const COST_OF_OBJECT: u64 = 16;
/// Far deeper than any assembly, and shallow enough for the stack.
const DEEPEST_NESTING: usize = 64;

pub(super) struct Build {
    /// Of the root part, in millimetres.
    pub unit: f64,
    pub items: Vec<Link>,
    pub nodes: Vec<Node>,
}

/// A reference that has been followed.
pub(super) struct Link {
    /// An index into [`Build::nodes`].
    pub node: usize,
    /// From the unit of the object's part to that of the reference's.
    pub transform: DAffine3,
    pub purpose: Purpose,
}

pub(super) struct Node {
    pub object: Object,
    pub components: Vec<Link>,
    /// What placing it makes, with its components.
    size: u64,
}

impl Build {
    pub fn read(mut package: Package) -> Result<Self> {
        let (name, mut root) = package.load_root()?;
        let (unit, items) = (root.unit, std::mem::take(&mut root.items));
        let mut linker = Linker { package, parts: FxHashMap::default(), nodes: Vec::new() };
        linker.add_part(&name, root)?;
        let items = linker.follow_all(items, &name, 0)?;

        let stored: u64 = linker.nodes.iter().map(|node| own_size(&node.object)).sum();
        if linker.size_of(&items) > stored + MOST_COPIED {
            return Err(Error::limit(format!(
                "copies of its objects add more than {MOST_COPIED} vertices and triangles"
            )));
        }
        Ok(Self { unit, items, nodes: linker.nodes })
    }
}

fn own_size(object: &Object) -> u64 {
    COST_OF_OBJECT + (object.vertices.len() + object.triangles.len()) as u64
}

enum Visit {
    NotYet(Object),
    /// Its components are being followed.
    Open,
    Done(usize),
}

struct Part {
    unit: f64,
    /// By their ids.
    objects: FxHashMap<String, Visit>,
}

struct Linker<'a> {
    package: Package<'a>,
    /// Those that have been loaded, by their names.
    parts: FxHashMap<String, Part>,
    nodes: Vec<Node>,
}

impl Linker<'_> {
    fn add_part(&mut self, name: &str, model: Model) -> Result<()> {
        let mut objects = FxHashMap::default();
        for (id, object) in model.objects {
            if objects.contains_key(&id) {
                return Err(Error::input(format!("{name} has two objects {}", quoted(id))));
            }
            objects.insert(id, Visit::NotYet(object));
        }
        self.parts.insert(name.to_owned(), Part { unit: model.unit, objects });
        Ok(())
    }

    fn size_of(&self, links: &[Link]) -> u64 {
        links.iter().fold(0, |sum, link| self.nodes[link.node].size.saturating_add(sum))
    }

    fn follow_all(&mut self, references: Vec<Reference>, source: &str, depth: usize) -> Result<Vec<Link>> {
        references.into_iter().map(|reference| self.follow(reference, source, depth)).collect()
    }

    fn follow(&mut self, reference: Reference, source: &str, depth: usize) -> Result<Link> {
        let part = reference.path.map_or_else(|| source.to_owned(), |path| self.package.target(&path, source));
        if !self.parts.contains_key(&part) {
            let model = self.package.load(&part)?;
            self.add_part(&part, model)?;
        }
        let node = self.node(&part, &reference.id, depth)?;
        let change_of_unit = DAffine3::from_scale(DVec3::splat(self.parts[&part].unit / self.parts[source].unit));
        let purpose = reference.purpose.unwrap_or(self.nodes[node].object.purpose);
        Ok(Link { node, transform: reference.transform * change_of_unit, purpose })
    }

    fn visit(&mut self, part: &str, id: &str) -> Result<&mut Visit> {
        let visit = self.parts.get_mut(part).and_then(|part| part.objects.get_mut(id));
        visit.ok_or_else(|| Error::input(format!("{part} has no object {}", quoted(id))))
    }

    fn node(&mut self, part: &str, id: &str, depth: usize) -> Result<usize> {
        let node = match std::mem::replace(self.visit(part, id)?, Visit::Open) {
            Visit::Done(node) => node,
            Visit::Open => return Err(Error::input(format!("object {} contains itself", quoted(id)))),
            Visit::NotYet(_) if depth == DEEPEST_NESTING => {
                return Err(Error::limit(format!("object {} is nested over {DEEPEST_NESTING} deep", quoted(id))));
            }
            Visit::NotYet(mut object) => {
                let components = self.follow_all(std::mem::take(&mut object.components), part, depth + 1)?;
                let size = self.size_of(&components).saturating_add(own_size(&object));
                self.nodes.push(Node { object, components, size });
                self.nodes.len() - 1
            }
        };
        *self.visit(part, id)? = Visit::Done(node);
        Ok(node)
    }
}
