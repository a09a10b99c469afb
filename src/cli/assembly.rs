//! The options that say how bodies go together, for every command that prepares a surface.
//!
//! They are part of a batch's stored settings. Defaults are not stored, so older records stay as they are.

use super::paths::needed_node_file;
use super::values::{checked, size};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::str::FromStr;
use tetcham::{Embedding, Length, NameBy, Options, Overlap, Result};

const HEADING: &str = "Assemblies";

#[derive(clap::Args, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assembly {
    /// Which body gets the space where differently named bodies overlap; merge unites them [default: smaller]
    #[arg(long, value_name = "RULE", value_parser = ["smaller", "first", "last", "merge"], help_heading = HEADING)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    overlap: Option<String>,
    /// Make one interface of surfaces of different bodies that face each other within this distance
    #[arg(long, value_name = "L", value_parser = checked(size), help_heading = HEADING)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    glue: Option<String>,
    /// Name regions by the names inside their files, or by the files' own [default: content]
    #[arg(long, value_name = "SOURCE", value_parser = ["content", "file"], help_heading = HEADING)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    name_by: Option<String>,
    /// Make the points, lines and sheets of this file vertices, edges and faces of the mesh; may be repeated
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub embed: Vec<PathBuf>,
}

impl Assembly {
    /// The default options with these. The embedded files are read, and scaled as the surface is.
    pub fn options(&self, scale: Option<f64>) -> Result<Options> {
        let mut options = Options::default();
        options.overlap = parsed::<Overlap>(self.overlap.as_deref())?.unwrap_or_default();
        options.glue = parsed::<Length>(self.glue.as_deref())?;
        options.name_by = parsed::<NameBy>(self.name_by.as_deref())?.unwrap_or_default();
        for path in &self.embed {
            let mut embedding = Embedding::read(path)?;
            if let Some(factor) = scale {
                embedding.scale(factor)?;
            }
            options.embed.push(embedding);
        }
        Ok(options)
    }

    /// All the files that are read for these `models`. No output may take the place of one.
    pub fn files_read_with(&self, models: &[PathBuf]) -> Vec<PathBuf> {
        let named = models.iter().chain(&self.embed);
        named.clone().filter_map(|path| needed_node_file(path)).chain(named.cloned()).collect()
    }
}

fn parsed<T: FromStr<Err = tetcham::Error>>(text: Option<&str>) -> Result<Option<T>> {
    text.map(T::from_str).transpose()
}
