//! `tetcham report`.

use super::folder::{Folder, Manifest};
use super::table::{Row, Table};
use crate::cli::console;
use crate::cli::paths::require_extension;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::ExitCode;
use tetcham::{Error, ErrorKind, OutputFiles, Result};

/// Make one report from one or several batch folders, and name what is missing from them
#[derive(clap::Args)]
pub struct Args {
    /// The folders that `batch` wrote; they need not be finished
    #[arg(value_name = "OUTDIR", required = true)]
    folders: Vec<PathBuf>,
    /// Where to write the page (.html) or the merged table (.csv); may be repeated
    #[arg(short, long = "output", value_name = "R", required = true)]
    outputs: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    args.outputs.iter().try_for_each(|path| require_extension(path, "a report", &["html", "csv"]))?;
    OutputFiles::check(&args.outputs, &args.folders)?;
    let (mut notes, mut manifests, mut rows) = (Vec::new(), Vec::new(), BTreeMap::new());
    for path in &args.folders {
        let folder = Folder::new(path);
        let manifest = match folder.manifest() {
            Ok(manifest) => manifest,
            Err(error) => {
                notes.push(format!("{} is not the folder of a batch: batch.json: {error}", path.display()));
                continue;
            }
        };
        let row = |model: &String| folder.record(model).filter(|it| it.job == manifest.job).map(|it| Row::of(&it));
        let found: Vec<Option<Row>> = manifest.models.par_iter().map(row).collect();
        let unfinished = manifest.models.iter().zip(&found).filter(|(_, row)| row.is_none()).map(|(model, _)| model);
        notes.extend(listed(&format!("not yet done in {}", path.display()), unfinished));
        let repeated = found.into_iter().flatten().filter_map(|row| rows.insert(row.model.clone(), row));
        notes.extend(listed(&format!("repeated in {}, which counts", path.display()), repeated.map(|row| row.model)));
        manifests.push(manifest);
    }
    if manifests.is_empty() {
        return Err(Error::new(ErrorKind::Input, notes.join("\n")));
    }
    if manifests.iter().any(|manifest| manifest.job != manifests[0].job) {
        notes.push("the folders were made with different options or versions".to_owned());
    }
    notes.extend(missing_shards(&manifests));

    let table = Table::new(rows.into_values().collect());
    table.write(&args.outputs, &notes)?;
    notes.iter().for_each(console::warn);
    console::print_summary(&format!("{}\n", table.counts()));
    Ok(ExitCode::SUCCESS)
}

/// A note for each split of a set of models that lacks a shard.
fn missing_shards(manifests: &[Manifest]) -> Vec<String> {
    let mut splits: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
    for manifest in manifests {
        splits.entry((&manifest.names_sha256, manifest.shard.count)).or_default().insert(manifest.shard.index);
    }
    let note = |((_, count), present): ((_, usize), BTreeSet<usize>)| {
        listed(
            "missing shards",
            (0..count).filter(|index| !present.contains(index)).map(|index| format!("{index}/{count}")),
        )
    };
    splits.into_iter().filter_map(note).collect()
}

/// `label` and the first of the items, if there are any.
fn listed(label: &str, mut items: impl Iterator<Item = impl ToString>) -> Option<String> {
    let shown: Vec<String> = items.by_ref().take(100).map(|item| item.to_string()).collect();
    let more = Some(items.count()).filter(|&more| more > 0).map(|more| format!(" and {more} more"));
    (!shown.is_empty()).then(|| format!("{label}: {}{}", shown.join(", "), more.unwrap_or_default()))
}
