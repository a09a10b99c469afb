//! The numbers of patches and regions in files and reports.
//!
//! Solvers refer to groups by number, so the numbers must be easy to foresee. A name such as `7` or `patch_7` asks for
//! that number, which keeps the markers of a TetGen input. Patches ask before regions. Every group that asks for
//! nothing, or for what it cannot have, gets the lowest number that is left.

use super::mesh::Mesh;
use rustc_hash::FxHashSet;

/// The tag of each patch and of each region. They are positive, and no two are alike, even of different dimensions.
pub(crate) struct Tags {
    pub patches: Vec<u32>,
    pub regions: Vec<u32>,
}

impl Tags {
    pub fn of(mesh: &Mesh) -> Self {
        Self::new(&mesh.patch_names, &mesh.region_names)
    }

    pub fn new(patch_names: &[String], region_names: &[String]) -> Self {
        let names = patch_names.iter().chain(region_names);
        let mut tags = vec![0; patch_names.len() + region_names.len()];
        let mut taken = FxHashSet::default();
        for (tag, name) in tags.iter_mut().zip(names) {
            if let Some(wanted @ 1..) = number_in(name)
                && taken.insert(wanted as u32)
            {
                *tag = wanted as u32;
            }
        }
        let free = (1..).filter(|number| !taken.contains(number));
        for (tag, number) in tags.iter_mut().filter(|tag| **tag == 0).zip(free) {
            *tag = number;
        }
        let regions = tags.split_off(patch_names.len());
        Self { patches: tags, regions }
    }
}

/// The number of a group that has no name but its number.
pub(crate) fn number_in(name: &str) -> Option<i32> {
    let digits = ["patch_", "region_"].iter().find_map(|prefix| name.strip_prefix(prefix));
    digits.unwrap_or(name).parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_granted_first_and_the_rest_fill_the_gaps() {
        let patches = ["inlet", "patch_1", "-4", "7", "0"].map(String::from);
        let regions = ["7", "region_3"].map(String::from);
        let tags = Tags::new(&patches, &regions);
        assert_eq!(tags.patches, [2, 1, 4, 7, 5]);
        assert_eq!(tags.regions, [6, 3]);
    }
}
