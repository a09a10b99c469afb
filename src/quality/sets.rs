//! The size of each set of lines or points.

use crate::api::{LineSet, LineSetSummary, Mesh, PointSet, PointSetSummary, Tags};

/// `unit` is a power of two near the size of the mesh. Lengths are taken in it, so that their squares stay in range.
pub(super) fn summarise_line_sets(mesh: &Mesh, tags: &Tags, unit: f64) -> Vec<LineSetSummary> {
    let add_length = |sum: f64, edge: &[u32; 2]| {
        let [from, to] = mesh.points(edge);
        sum + ((to - from) / unit).length()
    };
    let summarise = |(set, &tag): (&LineSet, _)| LineSetSummary {
        name: set.name.clone(),
        tag,
        edges: set.edges.len(),
        length: (set.edges.iter().fold(0.0, add_length) * unit).min(f64::MAX),
    };
    mesh.line_sets.iter().zip(&tags.line_sets).map(summarise).collect()
}

pub(super) fn summarise_point_sets(mesh: &Mesh, tags: &Tags) -> Vec<PointSetSummary> {
    let summarise =
        |(set, &tag): (&PointSet, _)| PointSetSummary { name: set.name.clone(), tag, vertices: set.vertices.len() };
    mesh.point_sets.iter().zip(&tags.point_sets).map(summarise).collect()
}

#[cfg(test)]
mod tests {
    use crate::testing::meshes::corner_with_sets;

    #[test]
    fn sets_have_their_sizes_and_the_tags_after_the_regions() {
        let quality = corner_with_sets().quality().unwrap();
        let ([wire], [tips]) = (&quality.line_sets[..], &quality.point_sets[..]) else { panic!("not one of each") };
        assert_eq!((wire.name.as_str(), wire.tag, wire.edges, wire.length), ("wire", 3, 2, 2.0));
        assert_eq!((tips.name.as_str(), tips.tag, tips.vertices), ("tips", 4, 2));
    }
}
