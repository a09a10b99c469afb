//! 3MF: the objects of the build, placed by their transforms, in millimetres.

mod model;

use crate::api::{Error, Result, Surface};
use crate::io::files::LARGEST_FILE;
use crate::io::parts::surface_builder::Builder;
use crate::io::text;
use glam::DAffine3;
use model::{Model, Object, Reference, start_part};
use rustc_hash::FxHashMap;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// An archive may unpack to this many times its size, or to [`SMALL_ARCHIVE`] bytes. Real models stay under 20.
const MOST_COMPRESSION: u64 = 200;
const SMALL_ARCHIVE: u64 = 64 << 20;
/// Components can multiply without bound. These limit the objects, vertices and triangles that they make.
const MOST_PLACED: u64 = 100_000_000;
const DEEPEST_NESTING: usize = 64;

struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// How many more bytes may be unpacked.
    allowance: u64,
    /// The model parts, by their names in lower case.
    models: FxHashMap<String, Model>,
    sizes: FxHashMap<(String, String), u64>,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Surface> {
    let damaged = |error| Error::input(format!("offset {}: the archive is damaged or cut short: {error}", bytes.len()));
    let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let allowance = (MOST_COMPRESSION * bytes.len() as u64).clamp(SMALL_ARCHIVE, LARGEST_FILE);
    let mut package = Package { archive, allowance, models: FxHashMap::default(), sizes: FxHashMap::default() };
    let relationships = package.unpack("_rels/.rels")?.map(|text| start_part(&text)).transpose()?;
    let root = relationships.flatten().unwrap_or_else(|| "3d/3dmodel.model".into());
    package.load(&root)?;
    let (items, unit) = (package.models[&root].items.clone(), package.models[&root].unit);
    if items.iter().try_fold(0, |sum, item| Ok(package.size(item, 0)?.saturating_add(sum)))? > MOST_PLACED {
        return Err(Error::limit(format!("its components make more than {MOST_PLACED} vertices and triangles")));
    }
    let mut builder = Builder::default();
    if unit != 1.0 {
        builder.warnings.push(format!("coordinates are multiplied by {unit}, to give millimetres"));
    }
    let to_millimetres = DAffine3::from_scale(glam::DVec3::splat(unit));
    items.iter().try_for_each(|item| package.place(item, to_millimetres, &mut builder))?;
    builder.finish()
}

impl Package<'_> {
    /// The text of the part with this name, if there is one.
    fn unpack(&mut self, name: &str) -> Result<Option<String>> {
        let found =
            self.archive.file_names().position(|other| other.is_ok_and(|other| model::part_name(&other) == name));
        let Some(index) = found else { return Ok(None) };
        let damaged = |error: &dyn std::fmt::Display| Error::input(format!("{name} cannot be unpacked: {error}"));
        let part = self.archive.by_index(index).map_err(|error| damaged(&error))?;
        let (size, mut bytes) = (part.size(), Vec::new());
        let too_large = || Error::limit(format!("{name} unpacks to {size} bytes, which is too much for this archive"));
        self.allowance = self.allowance.checked_sub(size).ok_or_else(too_large)?;
        part.take(size + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        if bytes.len() as u64 != size {
            return Err(damaged(&"it does not have the size that the archive gives"));
        }
        Ok(Some(text::decode(&bytes).ok_or_else(|| damaged(&"it is not text"))?.into_owned()))
    }

    fn load(&mut self, name: &str) -> Result<()> {
        if !self.models.contains_key(name) {
            let text = self.unpack(name)?.ok_or_else(|| Error::input(format!("the archive has no {name}")))?;
            self.models.insert(name.into(), Model::parse(&text, name).map_err(|error| error.within(name))?);
        }
        Ok(())
    }

    fn object(&self, Reference { part, id, .. }: &Reference) -> Result<&Object> {
        self.models[part].objects.get(id).ok_or_else(|| Error::input(format!("{part} has no object {id:?}")))
    }

    /// Loads what a reference needs, and counts the elements that placing it makes.
    fn size(&mut self, reference: &Reference, depth: usize) -> Result<u64> {
        let key = (reference.part.clone(), reference.id.clone());
        if let Some(&size) = self.sizes.get(&key) {
            return Ok(size);
        }
        if depth == DEEPEST_NESTING {
            return Err(nested_too_deeply(reference));
        }
        self.load(&reference.part)?;
        let object = self.object(reference)?;
        let mut size = 1 + (object.vertices.len() + object.triangles.len()) as u64;
        for component in object.components.clone() {
            size = size.saturating_add(self.size(&component, depth + 1)?);
        }
        self.sizes.insert(key, size);
        Ok(size)
    }

    fn place(&self, item: &Reference, transform: DAffine3, builder: &mut Builder) -> Result<()> {
        let mut pending = vec![(item, transform, "")];
        while let Some((reference, outer, outer_name)) = pending.pop() {
            let (object, transform) = (self.object(reference)?, outer * reference.transform);
            if object.is_support {
                continue;
            }
            let name = if object.name.is_empty() { outer_name } else { &object.name };
            name.clone_into(&mut builder.label().object);
            let (first, is_mirrored) = (builder.vertices.len() as u32, transform.matrix3.determinant() < 0.0);
            builder
                .vertices
                .extend(object.vertices.iter().map(|&vertex| transform.transform_point3(vertex).to_array()));
            for &[a, b, c] in &object.triangles {
                builder.add_polygon(&if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner));
            }
            pending.extend(object.components.iter().rev().map(|component| (component, transform, name)));
        }
        Ok(())
    }
}

fn nested_too_deeply(reference: &Reference) -> Error {
    Error::input(format!("object {:?} contains itself, or is nested over {DEEPEST_NESTING} deep", reference.id))
}
