//! `batch.json`: what the last run in a folder set out to do, from which `tetcham report` tells what is missing.

use super::digest;
use super::models::Model;
use super::record::{Job, SCHEMA_VERSION};
use crate::cli::errors::usage;
use serde::{Deserialize, Serialize};
use std::str::FromStr;
use tetcham::{Error, Result};

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub schema_version: u32,
    pub job: Job,
    pub shard: Shard,
    /// The SHA-256 of the names of all models in all shards. Shards that belong together have the same.
    pub names_sha256: String,
    /// The names of the models in this shard.
    pub models: Vec<String>,
}

impl Manifest {
    pub fn new(job: Job, shard: Shard, all_models: &[Model]) -> Self {
        let all_names: Vec<&str> = all_models.iter().map(|model| model.name.as_str()).collect();
        // No name has a NUL in it, so no two lists give the same text.
        let names_sha256 = digest::of_bytes(all_names.join("\0").as_bytes());
        let models = shard.select(all_models).iter().map(|model| model.name.clone()).collect();
        Self { schema_version: SCHEMA_VERSION, job, shard, names_sha256, models }
    }
}

/// One of `count` parts of the models, which can run on machines that know nothing of each other.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    /// From 0 to under `count`.
    pub index: usize,
    pub count: usize,
}

impl Shard {
    /// Items are dealt out like cards, so that a run of large models with like names does not fall to one shard.
    pub fn select<T>(self, all: &[T]) -> Vec<&T> {
        all.iter().skip(self.index).step_by(self.count).collect()
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some((index, count)) = text.split_once('/')
            && let (Ok(index), Ok(count)) = (index.parse(), count.parse())
            && index < count
        {
            return Ok(Self { index, count });
        }
        Err(usage("it needs the form I/N, with I from 0 to N - 1"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::batch::tests::job;

    #[test]
    fn a_shard_has_an_index_under_its_count() {
        assert_eq!("2/3".parse::<Shard>().unwrap(), Shard { index: 2, count: 3 });
        for text in ["3/3", "0/0", "-1/3", "1", "1/2/3"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }

    #[test]
    fn shards_share_out_the_models_and_know_that_they_belong_together() {
        let manifest = |index, names: &[&str]| {
            let model = |name: &&str| Model { name: name.to_string(), path: name.into(), size: 0 };
            Manifest::new(job(""), Shard { index, count: 2 }, &Vec::from_iter(names.iter().map(model)))
        };
        let [even, odd] = [0, 1].map(|index| manifest(index, &["a", "b", "c"]));
        assert!(even.models == ["a", "c"] && odd.models == ["b"]);
        assert_eq!(even.names_sha256, odd.names_sha256);
        assert_ne!(even.names_sha256, manifest(0, &["ab", "c"]).names_sha256);
    }
}
