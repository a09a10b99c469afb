//! `tetcham report`: one table from the records in several batch folders.
//!
//! The folders need not be finished, or even belong together. What is missing or odd becomes a note, on stderr and on
//! the page, so that a part is never taken for the whole.

use super::folder::Folder;
use super::manifest::Manifest;
use super::table::{Row, Table};
use crate::cli::console;
use crate::cli::errors::bad_input;
use crate::cli::paths::require_extension;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use tetcham::{OutputFiles, Result};

/// A note names this many things and counts the rest, so that a batch that has hardly begun does not fill the page.
const MOST_LISTED: usize = 100;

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
    for path in &args.outputs {
        require_extension(path, "a report", &["html", "csv"])?;
    }
    OutputFiles::check(&args.outputs, &args.folders)?;

    let mut merged = Merged::default();
    for path in &args.folders {
        merged.add_folder(path);
    }
    let Merged { manifests, rows, mut notes } = merged;
    let Some(first) = manifests.first() else { return Err(bad_input(notes.join("; "))) };
    if manifests.iter().any(|manifest| manifest.job != first.job) {
        notes.push("the folders were made with different options or versions".to_owned());
    }
    notes.extend(missing_shards(&manifests));

    let table = Table::new(rows.into_values().collect());
    table.write(&args.outputs, &notes)?;
    notes.iter().for_each(console::warn);
    console::print_summary(&format!("{}\n", table.counts()));
    Ok(ExitCode::SUCCESS)
}

/// What the folders so far hold.
#[derive(Default)]
struct Merged {
    manifests: Vec<Manifest>,
    /// By the model's name. Of two rows for one model, the later folder's counts.
    rows: BTreeMap<String, Row>,
    notes: Vec<String>,
}

impl Merged {
    fn add_folder(&mut self, path: &Path) {
        let folder = Folder::new(path);
        let path = path.display();
        let manifest = match folder.manifest() {
            Ok(manifest) => manifest,
            Err(error) => {
                self.notes.push(format!("{path} is not the folder of a batch: batch.json: {error}"));
                return;
            }
        };
        let rows: Vec<_> = manifest.models.par_iter().map(|model| finished_row(&folder, &manifest, model)).collect();

        let mut unfinished = Vec::new();
        let mut repeated = Vec::new();
        for (model, row) in manifest.models.iter().zip(rows) {
            match row {
                None => unfinished.push(model),
                Some(row) => repeated.extend(self.rows.insert(model.clone(), row).map(|replaced| replaced.model)),
            }
        }
        self.notes.extend(listed(&format!("not yet done in {path}"), unfinished));
        self.notes.extend(listed(&format!("repeated in {path}, which counts"), repeated));
        self.manifests.push(manifest);
    }
}

/// A record of another job is left from an earlier run, and the last run has not yet come to its model.
fn finished_row(folder: &Folder, manifest: &Manifest, model: &str) -> Option<Row> {
    let record = folder.record(model)?;
    (record.job == manifest.job).then(|| Row::of(&record))
}

/// One set of models, divided into a number of shards.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Split<'a> {
    names_sha256: &'a str,
    count: usize,
}

/// A note for each split that lacks a shard.
fn missing_shards(manifests: &[Manifest]) -> Vec<String> {
    let mut present: BTreeMap<Split, BTreeSet<usize>> = BTreeMap::new();
    for Manifest { names_sha256, shard, .. } in manifests {
        present.entry(Split { names_sha256, count: shard.count }).or_default().insert(shard.index);
    }
    let mut notes = Vec::new();
    for (Split { count, .. }, indices) in present {
        let missing = (0..count).filter(|index| !indices.contains(index));
        notes.extend(listed("missing shards", missing.map(|index| format!("{index}/{count}"))));
    }
    notes
}

/// `label` and the first of the items, if there are any.
fn listed(label: &str, items: impl IntoIterator<Item = impl ToString>) -> Option<String> {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(MOST_LISTED).map(|item| item.to_string()).collect();
    if shown.is_empty() {
        return None;
    }
    let note = format!("{label}: {}", shown.join(", "));
    Some(match items.count() {
        0 => note,
        more => format!("{note} and {more} more"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::batch::manifest::Shard;
    use crate::cli::batch::tests::{job, released};

    #[test]
    fn a_long_list_is_cut_and_an_empty_one_is_no_note() {
        assert_eq!([listed("a", 0..0), listed("a", 0..2)], [None, Some("a: 0, 1".to_owned())]);
        assert!(listed("a", 0..100).unwrap().ends_with(", 99"));
        assert!(listed("a", 0..103).unwrap().ends_with(", 99 and 3 more"));
    }

    #[test]
    fn a_shard_counts_only_for_its_own_models_and_split() {
        let shard = |names: &str, index, count| Manifest {
            names_sha256: names.to_owned(),
            ..Manifest::new(job(""), Shard { index, count }, &[])
        };
        assert_eq!(missing_shards(&[shard("a", 1, 2), shard("a", 0, 2)]), [""; 0]);
        let notes = missing_shards(&[shard("a", 0, 2), shard("a", 1, 3), shard("b", 1, 2)]);
        assert_eq!(notes, ["missing shards: 1/2", "missing shards: 0/3, 2/3", "missing shards: 0/2"]);
    }

    #[test]
    fn unfinished_and_repeated_models_are_noted() {
        let mut merged = Merged::default();
        for folder in ["models", "stopped", "stopped"] {
            merged.add_folder(&released(folder));
        }
        assert_eq!((merged.manifests.len(), merged.rows.len()), (2, 1));
        let [not_a_batch, unfinished, _, repeated] = &merged.notes[..] else { panic!("{:?}", merged.notes) };
        assert!(not_a_batch.contains("is not the folder of a batch"));
        assert!(unfinished.starts_with("not yet done") && unfinished.ends_with(": last.obj"));
        assert!(repeated.starts_with("repeated") && repeated.ends_with(": corner.obj"));
    }

    #[test]
    fn a_record_of_another_job_is_not_finished() {
        let folder = Folder::new(&released("stopped"));
        let mut manifest = folder.manifest().unwrap();
        assert!(finished_row(&folder, &manifest, "corner.obj").is_some());
        manifest.job = job("");
        assert!(finished_row(&folder, &manifest, "corner.obj").is_none());
    }
}
