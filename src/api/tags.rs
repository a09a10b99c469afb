//! The numbers of patches, regions and sets in files and reports.
//!
//! Solvers refer to groups by number, so the numbers must be easy to foresee. A name such as `7` or `patch_7` asks for
//! that number, which keeps the markers of a TetGen input. Patches ask before regions. Every group that asks for
//! nothing, or for what it cannot have, gets the lowest number that is left. Sets of lines and points choose only
//! then, in the same way, so that embedding something changes no other number.
//!
//! Those tags are positive, and no two are alike, even of different dimensions. A mesh that has the tags of its file
//! keeps them instead, whatever they are.

use super::mesh::{Mesh, Tags};
use rustc_hash::FxHashSet;

impl Tags {
    pub(crate) fn of(mesh: &Mesh) -> Self {
        if let Some(tags) = &mesh.tags {
            return tags.clone();
        }
        let mut tags = Self::new(&mesh.patch_names, &mesh.region_names);
        let taken = tags.patches.iter().chain(&tags.regions).copied().collect();
        let names = mesh.line_sets.iter().map(|set| &set.name).chain(mesh.point_sets.iter().map(|set| &set.name));
        tags.line_sets = deal(names, taken);
        tags.point_sets = tags.line_sets.split_off(mesh.line_sets.len());
        tags
    }

    /// For a mesh without sets.
    pub(crate) fn new(patch_names: &[String], region_names: &[String]) -> Self {
        let mut patches = deal(patch_names.iter().chain(region_names), FxHashSet::default());
        let regions = patches.split_off(patch_names.len());
        Self { patches, regions, line_sets: Vec::new(), point_sets: Vec::new() }
    }

    /// The lowest positive number that no group has.
    pub(crate) fn first_free(&self) -> u32 {
        let all = [&self.patches, &self.regions, &self.line_sets, &self.point_sets];
        let taken: FxHashSet<u32> = all.into_iter().flatten().copied().collect();
        (1..).find(|number| !taken.contains(number)).unwrap_or_default()
    }

    /// For a format in which 0 stands for no group.
    pub(crate) fn without_zero(mut self) -> Self {
        let kinds: [fn(&mut Self) -> &mut Vec<u32>; 4] =
            [|it| &mut it.patches, |it| &mut it.regions, |it| &mut it.line_sets, |it| &mut it.point_sets];
        for kind in kinds {
            if let Some(group) = kind(&mut self).iter().position(|&tag| tag == 0) {
                kind(&mut self)[group] = self.first_free();
            }
        }
        self
    }
}

/// For each name, a number that is not yet `taken`.
fn deal<'a>(names: impl Iterator<Item = &'a String>, mut taken: FxHashSet<u32>) -> Vec<u32> {
    let grant = |name: &String| match number_in(name) {
        Some(wanted @ 1..) if taken.insert(wanted as u32) => wanted as u32,
        _ => 0,
    };
    let mut tags: Vec<u32> = names.map(grant).collect();
    let free = (1..).filter(|number| !taken.contains(number));
    for (tag, number) in tags.iter_mut().filter(|tag| **tag == 0).zip(free) {
        *tag = number;
    }
    tags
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

    #[test]
    fn sets_take_what_patches_and_regions_leave() {
        let mut mesh = crate::testing::meshes::corner_with_sets();
        for (name, lines, points) in [("1", 3, 4), ("3", 4, 3), ("9", 3, 9)] {
            mesh.point_sets[0].name = name.into();
            let Tags { patches, regions, line_sets, point_sets } = Tags::of(&mesh);
            assert_eq!([patches, regions, line_sets, point_sets], [[1], [2], [lines], [points]], "{name}");
        }
    }
}
