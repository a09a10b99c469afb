//! Writes a tetrahedral mesh as `.msh`.
//!
//! Each patch, region and set is one physical group and one entity, both with its tag. Only a point is an entity of
//! its own, since such an entity has one position. Lines and points come last, so they change no other's number.

use super::element_types::{
    EDGE_ORDER, LINE_2, LINE_3, POINT_1, TETRAHEDRON_4, TETRAHEDRON_10, TRIANGLE_3, TRIANGLE_6,
};
use crate::api::{Order, Tags};
use crate::io::shared::{Element, Names, Nodes, members};
use crate::io::text::write_lines;
use crate::kernel::box_tree::Bounds;
use std::io::{self, Write};

/// The sections `$MeshFormat` and `$PhysicalNames`, for a mesh whose regions have this dimension.
pub(super) fn write_head(
    out: &mut dyn Write,
    version: &str,
    dimension: u8,
    tags: &Tags,
    names: &Names,
) -> io::Result<()> {
    writeln!(out, "$MeshFormat\n{version} 0 8\n$EndMeshFormat")?;
    let kinds = [
        (0, &tags.point_sets, &names.point_sets),
        (1, &tags.line_sets, &names.line_sets),
        (dimension - 1, &tags.patches, &names.patches),
        (dimension, &tags.regions, &names.regions),
    ];
    writeln!(out, "$PhysicalNames\n{}", kinds.iter().map(|(_, tags, _)| tags.len()).sum::<usize>())?;
    for (dimension, tags, names) in kinds {
        for (tag, name) in tags.iter().zip(names) {
            writeln!(out, "{dimension} {tag} \"{name}\"")?;
        }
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
    /// The triangles, tetrahedra, lines and points, in the order of their numbers.
    fn all(nodes: &'a Nodes, tags: &'a Tags) -> [Self; 4] {
        let mesh = nodes.mesh;
        let (line, triangle, tetrahedron) = match nodes.order {
            Order::Linear => (LINE_2, TRIANGLE_3, TETRAHEDRON_4),
            Order::Quadratic => (LINE_3, TRIANGLE_6, TETRAHEDRON_10),
        };
        let mut next_number = 1;
        [
            (2, triangle, &mesh.patches, &tags.patches),
            (3, tetrahedron, &mesh.regions, &tags.regions),
            (1, line, &nodes.lines.sets, &tags.line_sets),
            (0, POINT_1, &nodes.points.sets, &tags.point_sets),
        ]
        .map(|(dimension, element_type, groups, tags)| {
            let first_number = next_number;
            next_number += groups.len();
            Self { nodes, dimension, element_type, groups, tags, first_number }
        })
    }

    fn element(&self, index: usize) -> Element {
        match self.dimension {
            0 => self.nodes.point_element(index),
            1 => self.nodes.line(index),
            2 => self.nodes.triangle(index),
            _ => self.nodes.tetrahedron(index).with_edge_order(EDGE_ORDER),
        }
    }

    fn physical_tag(&self, index: usize) -> u32 {
        self.tags[self.groups[index] as usize]
    }

    fn entity_tag(&self, index: usize) -> u32 {
        if self.dimension == 0 { index as u32 + 1 } else { self.physical_tag(index) }
    }

    /// One for each point, or for each group that has elements.
    fn entities(&self) -> Vec<Entity<'_>> {
        let all_members = match self.dimension {
            0 => (0..self.groups.len() as u32).map(|point| vec![point]).collect(),
            _ => members(self.groups, self.tags.len()),
        };
        let entity = |members: Vec<u32>| {
            let first = *members.first()? as usize;
            Some(Entity { layer: self, tag: self.entity_tag(first), physical_tag: self.physical_tag(first), members })
        };
        all_members.into_iter().filter_map(entity).collect()
    }
}

/// The elements of one group, or one point.
struct Entity<'a> {
    layer: &'a Layer<'a>,
    tag: u32,
    physical_tag: u32,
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
    let tags = Tags::of(mesh).without_zero();
    write_head(out, "2.2", 3, &tags, &Names::quotable(mesh))?;
    writeln!(out, "$Nodes\n{}", nodes.count())?;
    write_lines(out, nodes.count(), |node, line| {
        line.integer(node + 1).point(nodes.point(node));
    })?;
    let layers = Layer::all(nodes, &tags);
    writeln!(out, "$EndNodes\n$Elements\n{}", layers.iter().map(|layer| layer.groups.len()).sum::<usize>())?;
    for layer in layers {
        write_lines(out, layer.groups.len(), |index, line| {
            line.integer(layer.first_number + index).integer(layer.element_type);
            // Two tags: that of the physical group, and that of the entity.
            line.word("2").integer(layer.physical_tag(index)).integer(layer.entity_tag(index));
            line.numbers(&layer.element(index));
        })?;
    }
    writeln!(out, "$EndElements")
}

pub(crate) fn write_4_1(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let tags = Tags::of(nodes.mesh).without_zero();
    write_head(out, "4.1", 3, &tags, &Names::quotable(nodes.mesh))?;
    let layers = Layer::all(nodes, &tags);
    let [surfaces, volumes, curves, points] = layers.each_ref().map(Layer::entities);
    let entities: Vec<&Entity> = [&points, &curves, &surfaces, &volumes].into_iter().flatten().collect();

    writeln!(out, "$Entities\n{} {} {} {}", points.len(), curves.len(), surfaces.len(), volumes.len())?;
    write_lines(out, entities.len(), |index, line| {
        let entity = entities[index];
        let bounds = entity.bounds();
        line.integer(entity.tag).point(bounds.low.to_array());
        // One physical tag. All but a point also have a box, and a count of bounding entities.
        match entity.layer.dimension {
            0 => line.word("1").integer(entity.physical_tag),
            _ => line.point(bounds.high.to_array()).word("1").integer(entity.physical_tag).word("0"),
        };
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
    for Entity { layer, tag, members, .. } in entities {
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
    use crate::io::tests::{written_corner, written_with_sets};

    #[test]
    fn version_2_2_has_tags_on_elements_and_gmshs_order_of_mid_edge_nodes() {
        let text = written_corner(write_2_2, Order::Quadratic);
        assert!(text.contains("$PhysicalNames\n2\n2 1 \"base\"\n3 2 \"solid\"\n"), "{text}");
        assert!(text.contains("$Elements\n2\n1 9 2 1 1 1 3 2 7 6 5\n2 11 2 2 2 1 2 3 4 5 6 7 8 10 9\n"), "{text}");
    }

    #[test]
    fn each_point_is_an_entity_and_a_quadratic_line_ends_in_its_middle() {
        let text = written_with_sets(write_2_2, Order::Quadratic);
        assert!(text.contains("$PhysicalNames\n4\n0 4 \"tips\"\n1 3 \"wire\"\n2 1 \"base\"\n"), "{text}");
        assert!(text.contains("\n3 8 2 3 3 4 1 8\n4 8 2 3 3 1 2 5\n5 15 2 4 1 4\n6 15 2 4 2 2\n$End"), "{text}");
        let text = written_with_sets(write_4_1, Order::Linear);
        let entities = "$Entities\n2 1 1 1\n1 0.0 0.0 1.0 1 4\n2 1.0 0.0 0.0 1 4\n3 0.0 0.0 0.0 1.0 0.0 1.0 1 3 0\n";
        assert!(text.contains(entities), "{text}");
    }

    #[test]
    fn version_4_1_has_an_entity_and_a_block_for_each_group() {
        let text = written_corner(write_4_1, Order::Linear);
        let entities = "$Entities\n0 0 1 1\n1 0.0 0.0 0.0 1.0 1.0 0.0 1 1 0\n2 0.0 0.0 0.0 1.0 1.0 1.0 1 2 0\n";
        assert!(text.contains(entities) && text.contains("$Nodes\n1 4 1 4\n3 2 0 4\n1\n2\n3\n4\n"), "{text}");
        assert!(text.ends_with("$Elements\n2 2 1 2\n2 1 2 1\n1 1 3 2\n3 2 4 1\n2 1 2 3 4\n$EndElements\n"), "{text}");
    }
}
