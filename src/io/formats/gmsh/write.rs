//! Gmsh `.msh`, versions 2.2 and 4.1, as text.
//!
//! Each patch and region is one physical group and one entity, both with its tag. Triangles come first.

use crate::api::Tags;
use crate::io::parts::names::Names;
use crate::io::parts::nodes::{Element, Nodes};
use crate::io::text::lines::{members, write_lines};
use crate::kernel::box_tree::Bounds;
use std::io::{self, Write};

/// The elements of one dimension.
struct Layer<'a> {
    dimension: u8,
    element_type: u8,
    /// For each element, an index into `tags` and `names`.
    groups: &'a [u32],
    tags: Vec<u32>,
    names: Vec<String>,
    first_number: usize,
}

impl<'a> Layer<'a> {
    fn both(nodes: &Nodes<'a>) -> [Self; 2] {
        let (mesh, tags, names) = (nodes.mesh, Tags::of(nodes.mesh), Names::words(nodes.mesh));
        let types = if nodes.quadratic { [9, 11] } else { [2, 4] };
        let layer = |dimension, element_type, groups, tags, names, first_number| Self {
            dimension,
            element_type,
            groups,
            tags,
            names,
            first_number,
        };
        [
            layer(2, types[0], &mesh.patches[..], tags.patches, names.patches, 1),
            layer(3, types[1], &mesh.regions[..], tags.regions, names.regions, 1 + mesh.boundary.len()),
        ]
    }

    fn physical_groups(&self) -> Groups<'_> {
        (self.dimension, &self.tags, &self.names)
    }

    fn element(&self, nodes: &Nodes, index: usize) -> Element {
        match self.dimension {
            2 => nodes.triangle(index),
            _ => nodes.tetrahedron(index).with_edge_order([0, 1, 2, 3, 5, 4]),
        }
    }
}

/// The physical groups of one dimension: that dimension, their tags and their names.
type Groups<'a> = (u8, &'a [u32], &'a [String]);

pub(crate) fn write_head(out: &mut dyn Write, version: &str, groups: [Groups; 2]) -> io::Result<()> {
    writeln!(out, "$MeshFormat\n{version} 0 8\n$EndMeshFormat")?;
    writeln!(out, "$PhysicalNames\n{}", groups[0].1.len() + groups[1].1.len())?;
    for (dimension, tags, names) in groups {
        for (tag, name) in tags.iter().zip(names) {
            writeln!(out, "{dimension} {tag} \"{name}\"")?;
        }
    }
    writeln!(out, "$EndPhysicalNames")
}

pub(crate) fn write_2_2(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let layers = Layer::both(nodes);
    write_head(out, "2.2", layers.each_ref().map(Layer::physical_groups))?;
    writeln!(out, "$Nodes\n{}", nodes.count())?;
    write_lines(out, nodes.count(), |node, line| {
        line.integer(node + 1).point(nodes.point(node));
    })?;
    writeln!(out, "$EndNodes\n$Elements\n{}", layers[0].groups.len() + layers[1].groups.len())?;
    for layer in &layers {
        write_lines(out, layer.groups.len(), |index, line| {
            let tag = layer.tags[layer.groups[index] as usize];
            line.integer(layer.first_number + index).integer(layer.element_type).word("2").integer(tag).integer(tag);
            line.numbers(&layer.element(nodes, index));
        })?;
    }
    writeln!(out, "$EndElements")
}

pub(crate) fn write_4_1(out: &mut dyn Write, nodes: &Nodes) -> io::Result<()> {
    let layers = Layer::both(nodes);
    write_head(out, "4.1", layers.each_ref().map(Layer::physical_groups))?;
    let mut entities = Vec::new();
    for layer in &layers {
        let groups = members(layer.groups, layer.tags.len()).into_iter().zip(&layer.tags);
        entities.extend(groups.filter(|(members, _)| !members.is_empty()).map(|(members, tag)| (layer, tag, members)));
    }
    let surfaces = entities.partition_point(|(layer, ..)| layer.dimension == 2);
    writeln!(out, "$Entities\n0 0 {surfaces} {}", entities.len() - surfaces)?;
    write_lines(out, entities.len(), |entity, line| {
        let (layer, tag, members) = &entities[entity];
        let bounds = members.iter().fold(Bounds::EMPTY, |bounds, &index| {
            let element = layer.element(nodes, index as usize);
            bounds.union(&Bounds::of(element.iter().map(|&node| nodes.point(node as usize).into())))
        });
        line.integer(**tag)
            .point(bounds.low.to_array())
            .point(bounds.high.to_array())
            .word("1")
            .integer(**tag)
            .word("0");
    })?;

    // One block on the first volume holds all the nodes, which keeps their order in every reader.
    let count = nodes.count();
    writeln!(out, "$EndEntities\n$Nodes\n1 {count} 1 {count}\n3 {} 0 {count}", entities[surfaces].1)?;
    write_lines(out, count, |node, line| {
        line.integer(node + 1);
    })?;
    write_lines(out, count, |node, line| {
        line.point(nodes.point(node));
    })?;

    let count = layers[0].groups.len() + layers[1].groups.len();
    writeln!(out, "$EndNodes\n$Elements\n{} {count} 1 {count}", entities.len())?;
    for (layer, tag, members) in &entities {
        writeln!(out, "{} {tag} {} {}", layer.dimension, layer.element_type, members.len())?;
        write_lines(out, members.len(), |member, line| {
            let index = members[member] as usize;
            line.integer(layer.first_number + index).numbers(&layer.element(nodes, index));
        })?;
    }
    writeln!(out, "$EndElements")
}
