//! A folder of `src/` names only itself and the folders before it.

use super::modules::Module;
use super::resolve::name_under_root;
use std::collections::BTreeSet;

/// A sentence on each path that runs against `order`. Here paths count as they are written, and re-exports count too.
pub fn faults(modules: &[Module], order: &[String]) -> BTreeSet<String> {
    let rank = |name: &str| order.iter().position(|other| other == name);
    let mut faults = BTreeSet::new();
    for (id, module) in modules.iter().enumerate() {
        let Some((folder, _)) = module.file.split_once('/') else { continue };
        let own_rank = rank(folder).unwrap_or_else(|| panic!("`{folder}` is not in docs/architecture.md"));
        let paths = module.imports.iter().map(|import| &import.path).chain(&module.mentions);
        for name in paths.filter_map(|path| name_under_root(modules, id, path)) {
            // What `lib.rs` re-exports has no rank, since it would hide which folder is used.
            if rank(name).is_none_or(|rank| rank > own_rank) {
                faults.insert(format!("{} uses crate::{name}", module.file));
            }
        }
    }
    faults
}
