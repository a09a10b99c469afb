//! Writes a tetrahedral mesh as `.msh`.
//!
//! Each patch and region is one physical group and one entity, both with its tag. Triangles are numbered first.

use super::element_types::{TETRAHEDRON_4, TETRAHEDRON_10, TRIANGLE_3, TRIANGLE_6};
use crate::api::{Order, Tags};
use crate::io::shared::{Element, Names, Nodes, members};
use crate::io::text::write_lines;
use crate::kernel::box_tree::Bounds;
use std::io::{self, Write};

/// Gmsh's mid-edge nodes are on the edges 01 12 02 03 23 13.
const EDGE_ORDER: [usize; 6] = [0, 1, 2, 3, 5, 4];

/// The sections `$MeshFormat` and `$PhysicalNames`, for a mesh whose regions have this dimension.
pub(super) fn write_head(
    out: &mut dyn Write,
    version: &str,
    dimension: u8,
    tags: &Tags,
    names: &Names,
) -> io::Result<()> {
    writeln!(out, "$MeshFormat\n{version} 0 8\n$EndMeshFormat")?;
    writeln!(out, "$PhysicalNames\n{}", tags.patches.len() + tags.regions.len())?;
    for (tag, name) in tags.patches.iter().zip(&names.patches) {
        writeln!(out, "{} {tag} \"{name}\"", dimension - 1)?;
    }
    for (tag, name) in tags.regions.iter().zip(&names.regions) {
        writeln!(out, "{dimension} {tag} \"{name}\"")?;
    }
    writeln!(out, "$EndPhysicalNames")
}

/// The elements of one dimension.
struct Layer<'a> {
    nodes: &'a Nodes<'a>,
    dimension: u8,
    element_type: i64,
    /// For each element, an index into `tags`.
    groups: &'a [u32],
    tags: &'a [u32],
    first_number: usize,
}

impl<'a> Layer<'a> {
    /// The triangles, and the tetrahedra.
    fn both(nodes: &'a Nodes, tags: &'a Tags) -> [Self; 2] {
        let mesh = nodes.mesh;
        let (triangle, tetrahedron) = match nodes.order {
            Order::Linear => (TRIANGLE_3, TETRAHEDRON_4),
            Order::Quadratic => (TRIANGLE_6, TETRAHEDRON_10),
        };
        [
            Self {
                nodes,
                dimension: 2,
                element_type: triangle,
                groups: &mesh.patches,
                tags: &tags.patches,
                first_number: 1,
            },
            Self {
                nodes,
                dimension: 3,
                element_type: tetrahedron,
                groups: &mesh.regions,
                tags: &tags.regions,
                first_number: 1 + mesh.boundary.len(),
            },
        ]
    }

    fn element(&self, index: usize) -> Element {
        match self.dimension {
            2 => self.nodes.triangle(index),
            _ => self.nodes.tetrahedron(index).with_edge_order(EDGE_ORDER),
        }
    }

    /// One for each group that has elements.
    fn entities(&self) -> Vec<Entity<'_>> {
        let groups = self.tags.iter().zip(members(self.groups, self.tags.len()));
        let entities = groups.map(|(&tag, members)| Entity { layer: self, tag, members });
        entities.filter(|entity| !entity.members.is_empty()).collect()
    }
}

/// The elements of one group.
struct Entity<'a> {
    layer: &'a Layer<'a>,
    tag: u32,
    members: Vec<u32>,
}

impl Entity<'_> {
    fn bounds(&self) -> Bounds {
        self.members.iter().fold(Bounds::EMPTY, |bounds, &index| {
            let element = self.layer.element(index as usize);
            bounds.union(&Bounds::of(element.iter().map(|&node| self.layer.nodes.point(node as usize).into())))
        })
    }
}

pub(crate) fn write_2_2(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let mesh = nodes.mesh;
    let tags = Tags::of(mesh);
    write_head(out, "2.2", 3, &tags, &Names::words(mesh))?;
    writeln!(out, "$Nodes\n{}", nodes.count())?;
    write_lines(out, nodes.count(), |node, line| {
        line.integer(node + 1).point(nodes.point(node));
    })?;
    writeln!(out, "$EndNodes\n$Elements\n{}", mesh.boundary.len() + mesh.tetrahedra.len())?;
    for layer in Layer::both(nodes, &tags) {
        write_lines(out, layer.groups.len(), |index, line| {
            let tag = layer.tags[layer.groups[index] as usize];
            line.integer(layer.first_number + index).integer(layer.element_type);
            // Two tags: that of the physical group, and that of the entity.
            line.word("2").integer(tag).integer(tag).numbers(&layer.element(index));
        })?;
    }
    writeln!(out, "$EndElements")
}

pub(crate) fn write_4_1(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let tags = Tags::of(nodes.mesh);
    write_head(out, "4.1", 3, &tags, &Names::words(nodes.mesh))?;
    let layers = Layer::both(nodes, &tags);
    let [surfaces, volumes] = layers.each_ref().map(Layer::entities);
    let entities: Vec<&Entity> = surfaces.iter().chain(&volumes).collect();

    writeln!(out, "$Entities\n0 0 {} {}", surfaces.len(), volumes.len())?;
    write_lines(out, entities.len(), |index, line| {
        let entity = entities[index];
        let bounds = entity.bounds();
        line.integer(entity.tag).point(bounds.low.to_array()).point(bounds.high.to_array());
        // One physical tag, and no bounding entities.
        line.word("1").integer(entity.tag).word("0");
    })?;
    writeln!(out, "$EndEntities")?;
    write_node_block(out, nodes, &volumes[0])?;
    write_element_blocks(out, &entities)
}

/// One block on one volume holds all the nodes, which keeps their order in every reader.
fn write_node_block(out: &mut dyn Write, nodes: &Nodes, volume: &Entity) -> io::Result<()> {
    let count = nodes.count();
    writeln!(out, "$Nodes\n1 {count} 1 {count}\n3 {} 0 {count}", volume.tag)?;
    write_lines(out, count, |node, line| {
        line.integer(node + 1);
    })?;
    write_lines(out, count, |node, line| {
        line.point(nodes.point(node));
    })?;
    writeln!(out, "$EndNodes")
}

fn write_element_blocks(out: &mut dyn Write, entities: &[&Entity]) -> io::Result<()> {
    let count: usize = entities.iter().map(|entity| entity.members.len()).sum();
    writeln!(out, "$Elements\n{} {count} 1 {count}", entities.len())?;
    for Entity { layer, tag, members } in entities {
        writeln!(out, "{} {tag} {} {}", layer.dimension, layer.element_type, members.len())?;
        write_lines(out, members.len(), |member, line| {
            let index = members[member] as usize;
            line.integer(layer.first_number + index).numbers(&layer.element(index));
        })?;
    }
    writeln!(out, "$EndElements")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::written_corner;

    #[test]
    fn version_2_2_has_tags_on_elements_and_gmshs_order_of_mid_edge_nodes() {
        let text = written_corner(write_2_2, Order::Quadratic);
        assert!(text.contains("$PhysicalNames\n2\n2 1 \"base\"\n3 2 \"solid\"\n"), "{text}");
        assert!(text.contains("$Elements\n2\n1 9 2 1 1 1 3 2 7 6 5\n2 11 2 2 2 1 2 3 4 5 6 7 8 10 9\n"), "{text}");
    }

    #[test]
    fn version_4_1_has_an_entity_and_a_block_for_each_group() {
        let text = written_corner(write_4_1, Order::Linear);
        let entities = "$Entities\n0 0 1 1\n1 0.0 0.0 0.0 1.0 1.0 0.0 1 1 0\n2 0.0 0.0 0.0 1.0 1.0 1.0 1 2 0\n";
        assert!(text.contains(entities) && text.contains("$Nodes\n1 4 1 4\n3 2 0 4\n1\n2\n3\n4\n"), "{text}");
        assert!(text.ends_with("$Elements\n2 2 1 2\n2 1 2 1\n1 1 3 2\n3 2 4 1\n2 1 2 3 4\n$EndElements\n"), "{text}");
    }
}
