//! A mesh gives each element its group, and many formats want each group with its elements.

use super::names::Names;
use crate::api::Mesh;

/// For each of `count` groups, the elements that `groups` puts in it, ascending.
pub(crate) fn members(groups: &[u32], count: usize) -> Vec<Vec<u32>> {
    let mut members = vec![Vec::new(); count];
    for (element, &group) in (0..).zip(groups) {
        members[group as usize].push(element);
    }
    members
}

/// The name of each patch that has triangles, as a word, and the indices of those.
pub(crate) fn named_patches(mesh: &Mesh) -> impl Iterator<Item = (String, Vec<u32>)> {
    let patches = Names::words(mesh).patches.into_iter().zip(members(&mesh.patches, mesh.patch_names.len()));
    patches.filter(|(_, triangles)| !triangles.is_empty())
}
