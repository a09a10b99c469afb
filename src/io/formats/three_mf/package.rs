//! The parts of a 3MF archive, which are unpacked only when something refers to them.

use super::model::{Model, Object, Reference, part_name, root_part};
use crate::api::{Error, Result};
use crate::io::files::LARGEST_FILE;
use crate::io::text::decode;
use rustc_hash::FxHashMap;
use std::fmt::Display;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// An archive may unpack to this many times its size, so that a small file cannot fill the memory. Real models stay
/// under 20.
const MOST_COMPRESSION: u64 = 200;
/// Any archive may unpack to this many bytes.
const LEAST_ALLOWANCE: u64 = 64 << 20;

const RELATIONSHIPS: &str = "_rels/.rels";
const USUAL_ROOT: &str = "3d/3dmodel.model";

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// How many more bytes may be unpacked.
    allowance: u64,
    /// The model parts that have been loaded, by their [`part_name`].
    models: FxHashMap<String, Model>,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        // The directory of an archive is at its end.
        let size = bytes.len() as u64;
        let damaged = |error| Error::input(format!("offset {size}: the archive is damaged or cut short: {error}"));
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let allowance = (MOST_COMPRESSION * size).clamp(LEAST_ALLOWANCE, LARGEST_FILE);
        Ok(Self { archive, allowance, models: FxHashMap::default() })
    }

    /// The model part that has the build.
    pub fn load_root(&mut self) -> Result<&Model> {
        let named = match self.unpack(RELATIONSHIPS)? {
            Some(text) => root_part(&text)?,
            None => None,
        };
        self.load(named.as_deref().unwrap_or(USUAL_ROOT))
    }

    pub fn load(&mut self, name: &str) -> Result<&Model> {
        if !self.models.contains_key(name) {
            let text = self.unpack(name)?.ok_or_else(|| Error::input(format!("the archive has no {name}")))?;
            let model = Model::parse(&text, name).map_err(|error| error.within(name))?;
            self.models.insert(name.into(), model);
        }
        Ok(&self.models[name])
    }

    /// The part of the reference must have been loaded.
    pub fn object(&self, Reference { part, id, .. }: &Reference) -> Result<&Object> {
        self.models[part].objects.get(id).ok_or_else(|| Error::input(format!("{part} has no object {id:?}")))
    }

    /// The text of the part with this name, if there is one.
    fn unpack(&mut self, name: &str) -> Result<Option<String>> {
        let found = self.archive.file_names().position(|other| other.is_ok_and(|other| part_name(&other) == name));
        let Some(index) = found else { return Ok(None) };
        let damaged = |reason: &dyn Display| Error::input(format!("{name} cannot be unpacked: {reason}"));
        let part = self.archive.by_index(index).map_err(|error| damaged(&error))?;

        let size = part.size();
        let too_large = || Error::limit(format!("{name} unpacks to {size} bytes, which is too much for this archive"));
        self.allowance = self.allowance.checked_sub(size).ok_or_else(too_large)?;
        // The size is only the archive's word. One byte more shows it to be false.
        let mut bytes = Vec::new();
        part.take(size + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        if bytes.len() as u64 != size {
            return Err(damaged(&"it does not have the size that the archive gives"));
        }
        let text = decode(&bytes).ok_or_else(|| damaged(&"it is not text"))?;
        Ok(Some(text.into_owned()))
    }
}
