//! The scalar fields that a file has on its nodes, of which one is to be the sizes.

use crate::api::{Error, Result};
use rustc_hash::FxHashMap;

/// The name of the field that is taken if there are several.
const SIZE: &str = "size";

/// For each name, the values by the file's numbers of the nodes.
#[derive(Default)]
pub(crate) struct NodeValues(Vec<(String, FxHashMap<i64, f64>)>);

impl NodeValues {
    /// A field may come in several parts, and a later value of a node replaces an earlier one.
    pub fn add(&mut self, name: &str, values: impl Iterator<Item = (i64, f64)>) {
        let is_size = |name: &str| name.eq_ignore_ascii_case(SIZE);
        match self.0.iter().position(|(own, _)| own == name) {
            Some(field) => self.0[field].1.extend(values),
            // Two names that are not the one are enough to tell that there is a choice.
            None if is_size(name) => self.0.insert(0, (name.to_owned(), values.collect())),
            None if self.0.len() < 2 => self.0.push((name.to_owned(), values.collect())),
            None => {}
        }
        self.0.truncate(2);
    }

    /// Of the field called `size`, or else of the only one.
    pub fn sizes_at(&self, nodes: &[i64]) -> Result<Vec<f64>> {
        let values = match &self.0[..] {
            [(_, only)] => only,
            [(name, values), _] if name.eq_ignore_ascii_case(SIZE) => values,
            _ => return Err(Error::input(format!("it has no scalar field on its points that is called {SIZE:?}"))),
        };
        let size = |node| values.get(node).copied().ok_or_else(|| Error::input(format!("node {node} has no size")));
        nodes.iter().map(size).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_field_called_size_is_taken_or_else_the_only_one() {
        let sizes = |names: &[&str], node| {
            let mut values = NodeValues::default();
            names.iter().zip(1..).for_each(|(name, value)| values.add(name, [(7, f64::from(value))].into_iter()));
            values.sizes_at(&[node]).ok()
        };
        assert_eq!([sizes(&["h"], 7), sizes(&["a", "b", "Size", "c"], 7)], [Some(vec![1.0]), Some(vec![3.0])]);
        assert_eq!([sizes(&[], 7), sizes(&["a", "b"], 7), sizes(&["size"], 8)], [None, None, None]);
    }
}
