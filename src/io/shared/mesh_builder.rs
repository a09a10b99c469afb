//! Gathers nodes and elements under the numbers that a file gives them, and makes a [`Mesh`] of them.
//!
//! A file's numbers may start anywhere, have gaps, and be used before they are defined, so they are looked up only at
//! the end. A mesh has only the corners of tetrahedra and triangles. Nodes that serve something else, such as the
//! middles of edges, are no vertices. A node that nothing at all uses stays, so that it is reported as a fault.
//! Lines and points make sets if they are in a group, and on vertices of the mesh.

use super::extras::Extras;
use super::mid_nodes::MidNodes;
use super::node_values::NodeValues;
use crate::api::{Error, LineSet, Mesh, PointSet, Result, SizeField};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The group of elements that are in none.
pub(crate) const NO_GROUP: i64 = 0;

/// What an element is to us.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ElementKind {
    Tetrahedron,
    Triangle,
    Line,
    Point,
    /// A quadrilateral or the like, which says nothing about the volume.
    Ignored,
    /// A hexahedron, a prism or the like, without which the mesh would have a hole.
    OtherVolume,
}

/// A kind of element, and how many nodes a file lists for it.
#[derive(Clone, Copy)]
pub(crate) struct ElementType {
    pub kind: ElementKind,
    pub nodes: usize,
}

impl ElementType {
    /// The first such element is an error, so its nodes are never read.
    pub const OTHER_VOLUME: Self = Self { kind: ElementKind::OtherVolume, nodes: 0 };

    pub const POINT: Self = Self { kind: ElementKind::Point, nodes: 1 };

    pub fn tetrahedron(nodes: usize) -> Self {
        Self { kind: ElementKind::Tetrahedron, nodes }
    }

    pub fn triangle(nodes: usize) -> Self {
        Self { kind: ElementKind::Triangle, nodes }
    }

    pub fn line(nodes: usize) -> Self {
        Self { kind: ElementKind::Line, nodes }
    }

    pub fn ignored(nodes: usize) -> Self {
        Self { kind: ElementKind::Ignored, nodes }
    }
}

/// The elements of one kind, in the file's own numbers.
#[derive(Default)]
pub(crate) struct Elements {
    /// The nodes at the corners of all the elements, one after another.
    pub corners: Vec<i64>,
    /// The group of each element.
    pub groups: Vec<i64>,
    /// The names of the groups that have one.
    pub names: BTreeMap<i64, String>,
}

impl Elements {
    /// The index of each element's group, and the names and the numbers of those in use, in the order of the numbers.
    fn number_groups(&mut self, kind: &str) -> (Vec<u32>, Vec<String>, Vec<i64>) {
        // Groups come in long runs, so there is little to sort.
        let mut used: Vec<i64> = self.groups.chunk_by(i64::eq).map(|run| run[0]).collect();
        used.sort_unstable();
        used.dedup();
        let indices = self.groups.iter().map(|group| used.partition_point(|other| other < group) as u32).collect();
        let name = |group| self.names.remove(group).unwrap_or_else(|| format!("{kind}_{group}"));
        (indices, used.iter().map(name).collect(), used)
    }

    /// Adds a line or a point to a set, unless its group is none.
    pub fn add_to_set(&mut self, corners: &[i64], group: i64) {
        if group != NO_GROUP {
            self.corners.extend_from_slice(corners);
            self.groups.push(group);
        }
    }

    /// Of an element that is listed again for another group, drops that listing. Returns whether there was one.
    pub fn keep_first_groups<const CORNERS: usize>(&mut self) -> bool {
        let count = self.groups.len();
        let mut first_groups = FxHashMap::default();
        let all = self.corners.as_chunks::<CORNERS>().0.iter().zip(&self.groups);
        let kept = all.filter(|&(corners, group)| *first_groups.entry(corners).or_insert(group) == group);
        let (corners, groups): (Vec<[i64; CORNERS]>, _) = kept.map(|(&corners, &group)| (corners, group)).unzip();
        (self.corners, self.groups) = (corners.into_flattened(), groups);
        self.groups.len() < count
    }

    /// The number, the name and the elements of each group, without those that have a node which is no `vertex`.
    fn into_sets<const N: usize>(
        mut self,
        vertex: impl Fn(i64) -> Option<u32>,
    ) -> impl Iterator<Item = (i64, (String, Vec<[u32; N]>))> {
        let mut sets = BTreeMap::<i64, Vec<_>>::new();
        for (nodes, &group) in self.corners.as_chunks::<N>().0.iter().zip(&self.groups) {
            let vertices = nodes.map(&vertex);
            if !vertices.contains(&None) {
                sets.entry(group).or_default().push(vertices.map(Option::unwrap_or_default));
            }
        }
        let mut name = move |group| self.names.remove(&group).unwrap_or_else(|| group.to_string());
        sets.into_iter().map(move |(group, set)| (group, (name(group), set)))
    }
}

#[derive(Default)]
pub(crate) struct MeshBuilder {
    pub tetrahedra: Elements,
    pub triangles: Elements,
    pub lines: Elements,
    pub points: Elements,
    /// None unless the curved edges are wanted.
    pub mid_nodes: Option<MidNodes>,
    /// None unless the fields on the nodes are wanted.
    pub node_values: Option<NodeValues>,
    /// None unless the tags and the point fields are wanted.
    pub extras: Option<Extras>,
    /// The number and the position of each node. Its index here is its row.
    numbers: Vec<i64>,
    positions: Vec<[f64; 3]>,
    /// The nodes that elements use other than as the corners that we keep.
    passed_over: Vec<i64>,
}

impl MeshBuilder {
    pub fn with_curved_edges() -> Self {
        Self { mid_nodes: Some(MidNodes::default()), ..Self::default() }
    }

    pub fn with_node_values() -> Self {
        Self { node_values: Some(NodeValues::default()), ..Self::default() }
    }

    pub fn with_extras() -> Self {
        Self { extras: Some(Extras::default()), ..Self::default() }
    }

    /// Notes something in the file that the mesh will not have, if anyone is to be told.
    pub fn leave_out(&mut self, what: impl Into<String>) {
        self.extras.as_mut().map(|extras| extras.left_out.insert(what.into()));
    }

    /// In the order of the file.
    pub fn node_numbers(&self) -> &[i64] {
        &self.numbers
    }

    /// For a format that has another [order](MidNodes::edge_order) than most.
    pub fn set_edge_order(&mut self, order: [usize; 6]) {
        self.mid_nodes.iter_mut().for_each(|nodes| nodes.edge_order = order);
    }

    /// Notes that the nodes after the corners of some tetrahedra cannot be taken for those of their edges.
    pub fn note_other_nodes(&mut self) {
        self.mid_nodes.iter_mut().for_each(|nodes| nodes.has_other_kind = true);
    }

    pub fn node(&mut self, number: i64, point: [f64; 3]) -> Result<()> {
        if !point.iter().all(|value| value.is_finite()) {
            return Err(Error::input(format!("node {number} has a coordinate that is not finite")));
        }
        self.numbers.push(number);
        self.positions.push(point);
        Ok(())
    }

    /// In every format the corners come first among the `nodes`.
    pub fn element(&mut self, kind: ElementKind, nodes: &[i64], group: i64) -> Result<()> {
        let (elements, corner_count) = match kind {
            ElementKind::Tetrahedron => (&mut self.tetrahedra, 4),
            ElementKind::Triangle => (&mut self.triangles, 3),
            ElementKind::Line | ElementKind::Point | ElementKind::Ignored => {
                match (kind, nodes) {
                    (ElementKind::Line, &[from, to, ..]) => self.lines.add_to_set(&[from, to], group),
                    (ElementKind::Point, &[node]) => self.points.add_to_set(&[node], group),
                    _ => self.leave_out("its elements of other kinds, such as quadrilaterals"),
                }
                self.passed_over.extend_from_slice(nodes);
                return Ok(());
            }
            ElementKind::OtherVolume => {
                return Err(Error::input("the mesh has volume elements that are not tetrahedra"));
            }
        };
        let too_few = || Error::input("an element has too few nodes");
        let (corners, others) = nodes.split_at_checked(corner_count).ok_or_else(too_few)?;
        elements.corners.extend_from_slice(corners);
        elements.groups.push(group);
        self.passed_over.extend_from_slice(others);
        if let (Some(nodes), ElementKind::Tetrahedron) = (&mut self.mid_nodes, kind) {
            nodes.add(corners, others);
        }
        if let Some(extras) = &mut self.extras {
            extras.has_mid_nodes |= !others.is_empty();
        }
        Ok(())
    }

    /// Only the corners of tetrahedra need a size.
    pub fn finish_size_field(self) -> Result<SizeField> {
        let mut corners = Rows::of(&self.numbers)?.find(&self.tetrahedra.corners)?;
        let mut rows = corners.clone();
        rows.sort_unstable();
        rows.dedup();
        corners.iter_mut().for_each(|corner| *corner = rows.partition_point(|row| row < corner) as u32);
        let (nodes, vertices): (Vec<_>, _) =
            rows.into_iter().map(|row| (self.numbers[row as usize], self.positions[row as usize])).unzip();
        let sizes = self.node_values.unwrap_or_default().sizes_at(&nodes)?;
        SizeField::new(vertices, corners.as_chunks().0.to_vec(), sizes)
    }

    #[cfg(test)]
    pub fn finish(self) -> Result<Mesh> {
        Ok(self.finish_with_warnings()?.0)
    }

    /// Only a builder [with extras](Self::with_extras) has any.
    pub fn finish_with_warnings(mut self) -> Result<(Mesh, Vec<String>)> {
        if self.tetrahedra.groups.is_empty() {
            return Err(Error::input("the file has no tetrahedra"));
        }
        let rows = Rows::of(&self.numbers)?;
        let tetrahedron_rows = rows.find(&self.tetrahedra.corners)?;
        let triangle_rows = rows.find(&self.triangles.corners)?;

        let mut is_kept = vec![true; self.positions.len()];
        for row in rows.find(&self.passed_over)? {
            is_kept[row as usize] = false;
        }
        for &row in tetrahedron_rows.iter().chain(&triangle_rows) {
            is_kept[row as usize] = true;
        }
        let mut vertices = Vec::new();
        let mut vertex_of_row = Vec::new();
        for (&point, &is_kept) in self.positions.iter().zip(&is_kept) {
            vertex_of_row.push(vertices.len() as u32);
            if is_kept {
                vertices.push(point);
            }
        }

        let vertex = |row: u32| vertex_of_row[row as usize];
        let position = |node| self.positions[rows.0[&node] as usize].into();
        let curved_edges = self.mid_nodes.map(|nodes| nodes.curved_edges(|node| vertex(rows.0[&node]), position));
        let (regions, region_names, region_tags) = self.tetrahedra.number_groups("region");
        let (patches, patch_names, patch_tags) = self.triangles.number_groups("patch");
        let vertex_of_node = |node| rows.0.get(&node).filter(|&&row| is_kept[row as usize]).map(|&row| vertex(row));
        let (line_tags, line_sets): (_, Vec<_>) = self.lines.into_sets(vertex_of_node).unzip();
        let (point_tags, point_sets): (_, Vec<_>) = self.points.into_sets::<1>(vertex_of_node).unzip();
        let line_sets = line_sets.into_iter().map(|(name, edges)| LineSet { name, edges });
        let point_sets = point_sets.into_iter().map(|(name, it)| PointSet { name, vertices: it.into_flattened() });
        let mut mesh = Mesh {
            vertices,
            tetrahedra: tetrahedron_rows.as_chunks().0.iter().map(|corners| corners.map(vertex)).collect(),
            regions,
            boundary: triangle_rows.as_chunks().0.iter().map(|corners| corners.map(vertex)).collect(),
            patches,
            region_names,
            patch_names,
            line_sets: line_sets.collect(),
            point_sets: point_sets.collect(),
            curved_edges: curved_edges.transpose()?.unwrap_or_default(),
            ..Mesh::default()
        };
        let numbers = [patch_tags, region_tags, line_tags, point_tags];
        let warnings = self.extras.map(|extras| extras.add_to(&mut mesh, numbers, &is_kept));
        Ok((mesh, warnings.unwrap_or_default()))
    }
}

/// For the number of each node, its row.
struct Rows(FxHashMap<i64, u32>);

impl Rows {
    fn of(numbers: &[i64]) -> Result<Self> {
        let mut rows = FxHashMap::default();
        for (row, &number) in (0..).zip(numbers) {
            if rows.insert(number, row).is_some() {
                return Err(Error::input(format!("node {number} is defined twice")));
            }
        }
        Ok(Self(rows))
    }

    fn find(&self, numbers: &[i64]) -> Result<Vec<u32>> {
        let missing = |number| Error::input(format!("an element uses node {number}, which the file does not define"));
        numbers.iter().map(|number| self.0.get(number).copied().ok_or_else(|| missing(number))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each node is at its own number.
    fn with_nodes(numbers: &[i64]) -> MeshBuilder {
        let mut builder = MeshBuilder::default();
        builder.element(ElementKind::Tetrahedron, &[10, 20, 30, -4, 99], 8).unwrap();
        for &number in numbers {
            builder.node(number, [number as f64; 3]).unwrap();
        }
        builder
    }

    #[test]
    fn corners_and_unused_nodes_stay_and_groups_go_by_number() {
        let mut builder = with_nodes(&[30, 99, 20, 7, 10, -4]);
        builder.element(ElementKind::Ignored, &[10, 20], 0).unwrap();
        builder.element(ElementKind::Tetrahedron, &[20, 10, 30, -4], 3).unwrap();
        builder.tetrahedra.names.extend([(8, "steel".into()), (9, "unused".into())]);
        let mesh = builder.finish().unwrap();
        assert_eq!(mesh.vertices, [30.0, 20.0, 7.0, 10.0, -4.0].map(|value| [value; 3]));
        assert_eq!(mesh.tetrahedra, [[3, 1, 0, 4], [1, 3, 0, 4]]);
        assert_eq!(mesh.regions, [1, 0]);
        assert_eq!(mesh.region_names, ["region_3", "steel"]);
    }

    #[test]
    fn a_set_has_only_lines_that_are_in_a_group_and_between_vertices() {
        let mut builder = with_nodes(&[10, 20, 30, -4, 99]);
        for (nodes, group) in [([20, 10], 5), ([10, 30], NO_GROUP), ([10, 99], 5), ([99, 30], 6)] {
            builder.element(ElementKind::Line, &nodes, group).unwrap();
        }
        assert_eq!(builder.finish().unwrap().line_sets, [LineSet { name: "5".into(), edges: vec![[1, 0]] }]);
    }

    #[test]
    fn each_node_is_defined_exactly_once() {
        let error = |numbers| with_nodes(numbers).finish().unwrap_err().to_string();
        assert_eq!(error(&[10, 20, 30, -4, 99, 20]), "node 20 is defined twice");
        assert!(error(&[10, 20, 30, -4]).contains("uses node 99"));
    }
}
