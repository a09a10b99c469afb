//! Gathers nodes and elements under the numbers that a file gives them.

use crate::api::Mesh;
use crate::io::text::Parsed;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What an element is to us.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Tetrahedron,
    Triangle,
    /// A point, a line or a quadrilateral, which says nothing about the volume.
    Ignored,
    /// A hexahedron, a prism or the like, without which the mesh would have a hole.
    OtherVolume,
}

/// The elements of one kind, as node numbers, and the group of each.
#[derive(Default)]
pub(crate) struct Elements {
    pub corners: Vec<i64>,
    pub groups: Vec<i64>,
    pub names: BTreeMap<i64, String>,
}

impl Elements {
    /// The index of each element's group, and the names of those in use, in the order of their numbers.
    fn number_groups(&mut self, kind: &str) -> (Vec<u32>, Vec<String>) {
        let mut used: Vec<i64> = self.groups.chunk_by(i64::eq).map(|run| run[0]).collect();
        used.sort_unstable();
        used.dedup();
        let indices = self.groups.iter().map(|group| used.partition_point(|other| other < group) as u32).collect();
        let name = |group| self.names.remove(group).unwrap_or_else(|| format!("{kind}_{group}"));
        (indices, used.iter().map(name).collect())
    }
}

#[derive(Default)]
pub(crate) struct Builder {
    nodes: Vec<(i64, [f64; 3])>,
    pub tetrahedra: Elements,
    pub triangles: Elements,
    /// The nodes that elements use other than as the corners that we keep.
    passed_over: Vec<i64>,
}

impl Builder {
    pub fn node(&mut self, number: i64, point: [f64; 3]) -> Parsed<()> {
        if !point.iter().all(|value| value.is_finite()) {
            return Err(format!("node {number} has a coordinate that is not finite"));
        }
        self.nodes.push((number, point));
        Ok(())
    }

    pub fn element(&mut self, kind: Kind, nodes: &[i64], group: i64) -> Parsed<()> {
        let (elements, count) = match kind {
            Kind::Tetrahedron => (&mut self.tetrahedra, 4),
            Kind::Triangle => (&mut self.triangles, 3),
            Kind::Ignored => {
                self.passed_over.extend_from_slice(nodes);
                return Ok(());
            }
            Kind::OtherVolume => return Err("the mesh has volume elements that are not tetrahedra".to_owned()),
        };
        let (corners, others) = nodes.split_at_checked(count).ok_or("an element has too few nodes")?;
        elements.corners.extend_from_slice(corners);
        elements.groups.push(group);
        self.passed_over.extend_from_slice(others);
        Ok(())
    }

    pub fn finish(mut self) -> Parsed<Mesh> {
        if self.tetrahedra.groups.is_empty() {
            return Err("the file has no tetrahedra".to_owned());
        }
        let mut places = FxHashMap::default();
        if let Some(((number, _), _)) =
            self.nodes.iter().zip(0..).find(|&(node, at)| places.insert(node.0, at).is_some())
        {
            return Err(format!("node {number} is defined twice"));
        }
        let find = |numbers: &[i64]| -> Parsed<Vec<u32>> {
            let missing = |number| format!("an element uses node {number}, which the file does not define");
            numbers.iter().map(|number| places.get(number).copied().ok_or_else(|| missing(number))).collect()
        };
        let (tetrahedra, triangles) = (find(&self.tetrahedra.corners)?, find(&self.triangles.corners)?);

        // A node that nothing at all uses stays, to be reported.
        let mut is_kept = vec![true; self.nodes.len()];
        find(&self.passed_over)?.into_iter().for_each(|place| is_kept[place as usize] = false);
        tetrahedra.iter().chain(&triangles).for_each(|&place| is_kept[place as usize] = true);
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        for (&(_, point), is_kept) in self.nodes.iter().zip(is_kept) {
            indices.push(vertices.len() as u32);
            vertices.extend(is_kept.then_some(point));
        }
        let index = |place: u32| indices[place as usize];
        let (regions, region_names) = self.tetrahedra.number_groups("region");
        let (patches, patch_names) = self.triangles.number_groups("patch");
        Ok(Mesh {
            vertices,
            tetrahedra: tetrahedra.as_chunks().0.iter().map(|corners| corners.map(index)).collect(),
            regions,
            boundary: triangles.as_chunks().0.iter().map(|corners| corners.map(index)).collect(),
            patches,
            region_names,
            patch_names,
        })
    }
}
