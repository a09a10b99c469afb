//! The numbers of patches and regions in files.

use crate::api::Mesh;
use rustc_hash::FxHashSet;

/// The numbers that files give to patches and regions: positive, and no two alike.
///
/// A name such as `7` or `patch_7` asks for that number, which keeps the markers of a PLC. Patches ask first.
pub(crate) struct Tags {
    pub patches: Vec<u32>,
    pub regions: Vec<u32>,
}

impl Tags {
    pub fn of(mesh: &Mesh) -> Self {
        Self::new(&mesh.patch_names, &mesh.region_names)
    }

    pub fn new(patch_names: &[String], region_names: &[String]) -> Self {
        let mut taken = FxHashSet::default();
        let names = patch_names.iter().chain(region_names);
        let granted: Vec<_> = names
            .map(|name| number_in(name).and_then(|n| u32::try_from(n).ok()).filter(|&n| n > 0 && taken.insert(n)))
            .collect();
        let mut free = (1..).filter(|tag| !taken.contains(tag));
        let mut patches: Vec<u32> = granted.into_iter().filter_map(|tag| tag.or_else(|| free.next())).collect();
        let regions = patches.split_off(patch_names.len());
        Self { patches, regions }
    }
}

/// The number of a group that has no name but its number.
pub(crate) fn number_in(name: &str) -> Option<i32> {
    let digits = ["patch_", "region_"].iter().find_map(|prefix| name.strip_prefix(prefix));
    digits.unwrap_or(name).parse().ok()
}
