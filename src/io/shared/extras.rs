//! What a mesh needs beyond its elements, if it is to be written again as its file had it.

use crate::api::{Mesh, PointField, Tags};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

#[derive(Default)]
pub(crate) struct Extras {
    /// Each has values for the nodes in the order of the file, but perhaps not for all.
    fields: Vec<PointField>,
    /// The index of each of their names.
    indices: FxHashMap<String, usize>,
    /// Each reads on after "left out of the mesh:".
    pub(super) left_out: BTreeSet<String>,
    pub(super) has_mid_nodes: bool,
}

impl Extras {
    /// A field may come in pieces, in the order of their nodes.
    pub fn add_field(&mut self, name: &str, components: usize, values: Vec<f64>) {
        let index = *self.indices.entry(name.to_owned()).or_insert(self.fields.len());
        match self.fields.get_mut(index) {
            Some(field) => field.values.extend(values),
            None => self.fields.push(PointField { name: name.to_owned(), components, values }),
        }
    }

    /// `numbers` are the file's own for the patches, regions, lines and points. `is_vertex` is for each of its nodes.
    /// Returns the warnings.
    pub(super) fn add_to(mut self, mesh: &mut Mesh, numbers: [Vec<i64>; 4], is_vertex: &[bool]) -> Vec<String> {
        mesh.tags = Some(tags_for(&numbers));
        for PointField { name, components, values } in self.fields {
            if components.checked_mul(is_vertex.len()) == Some(values.len()) && components > 0 {
                let rows = values.chunks(components).zip(is_vertex).filter(|(_, is_vertex)| **is_vertex);
                let values = rows.flat_map(|(row, _)| row).copied().collect();
                mesh.point_fields.push(PointField { name, components, values });
            } else {
                self.left_out.insert(format!("the point field {name:?}, which does not fit the points"));
            }
        }
        if self.has_mid_nodes {
            self.left_out.insert("its nodes other than corners, so all edges are straight".into());
        }
        self.left_out.into_iter().map(|what| format!("left out of the given mesh: {what}")).collect()
    }
}

/// A number that is negative, or too large for most formats, gives way to the lowest that is free.
fn tags_for(numbers: &[Vec<i64>; 4]) -> Tags {
    let as_tag = |&number: &i64| i32::try_from(number).ok().and_then(|number| u32::try_from(number).ok());
    let taken: FxHashSet<u32> = numbers.iter().flatten().filter_map(as_tag).collect();
    let mut free = (1..).filter(|tag| !taken.contains(tag));
    let [patches, regions, line_sets, point_sets] =
        numbers.each_ref().map(|own| own.iter().filter_map(|number| as_tag(number).or_else(|| free.next())).collect());
    Tags { patches, regions, line_sets, point_sets }
}
