//! The parts of a 3MF archive, which are unpacked only when something refers to them.

use super::model::{Model, root_part};
use super::paths::{part_name, targets};
use super::slicers::{SETTINGS_PARTS, read_settings};
use crate::api::{Error, Result};
use crate::io::files::LARGEST_FILE;
use crate::io::shared::Allowance;
use crate::io::text::{decode, quoted};
use rustc_hash::FxHashMap;
use std::fmt::Display;
use std::io::{Cursor, Read};
use zip::ZipArchive;

const RELATIONSHIPS: &str = "_rels/.rels";
const USUAL_ROOT: &str = "3d/3dmodel.model";
/// In bytes. The name of a part is joined to each relative path in it.
const LONGEST_PATH: usize = 1024;

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The index in the archive of each [`part_name`].
    entries: FxHashMap<String, usize>,
    allowance: Allowance,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        // The directory of an archive is at its end.
        let size = bytes.len();
        let damaged = |error| Error::input(format!("offset {size}: the archive is damaged or cut short: {error}"));
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut entries = FxHashMap::default();
        for (index, name) in archive.file_names().enumerate() {
            if let Ok(name) = name {
                entries.entry(part_name(&name)).or_insert(index);
            }
        }
        Ok(Self { archive, entries, allowance: Allowance::for_file(bytes) })
    }

    /// The model part that has the build, with what slicers say of its objects, and its name.
    pub fn load_root(&mut self) -> Result<(String, Model)> {
        let named = self.parse(RELATIONSHIPS, root_part)?.flatten();
        let name = named.unwrap_or_else(|| USUAL_ROOT.to_owned());
        let mut root = self.load(&name)?;
        let mut settings = FxHashMap::default();
        for part in SETTINGS_PARTS {
            self.parse(part, |text| read_settings(text, &mut settings))?;
        }
        for (id, object) in &mut root.objects {
            if let Some(settings) = settings.remove(id) {
                object.apply(settings).map_err(|error| error.within(format!("object {}", quoted(id))))?;
            }
        }
        Ok((name, root))
    }

    pub fn load(&mut self, name: &str) -> Result<Model> {
        if name.len() > LONGEST_PATH {
            return Err(Error::limit(format!("the path {} is longer than {LONGEST_PATH} bytes", quoted(name))));
        }
        self.parse(name, Model::parse)?.ok_or_else(|| Error::input(format!("the archive has no {name}")))
    }

    /// The name of the part that a path in the part `source` stands for.
    pub fn target(&self, path: &str, source: &str) -> String {
        let [right, lenient] = targets(path, source);
        if self.entries.contains_key(&right) { right } else { lenient }
    }

    /// What `parse` makes of the text of the part with this name, if there is one.
    fn parse<T>(&mut self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let Some(&index) = self.entries.get(name) else { return Ok(None) };
        let damaged = |reason: &dyn Display| Error::input(format!("{name} cannot be unpacked: {reason}"));
        let part = self.archive.by_index(index).map_err(|error| damaged(&error))?;

        let size = part.size();
        self.allowance.spend(size).map_err(|error| error.within(name))?;
        if size > LARGEST_FILE {
            return Err(Error::limit(format!("{name} is larger than {} GiB", LARGEST_FILE >> 30)));
        }
        // The size is only the archive's word. One byte more shows it to be false.
        let mut bytes = Vec::new();
        part.take(size + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        if bytes.len() as u64 != size {
            return Err(damaged(&"it does not have the size that the archive gives"));
        }
        let text = decode(&bytes).ok_or_else(|| damaged(&"it is not text"))?;
        parse(&text).map(Some).map_err(|error| error.within(name))
    }
}
