//! Gathers the vertices, polygons, points, lines and names that the reader of a surface finds.
//!
//! Polygons are triangulated only at the end, since a file may list them before their vertices. The order of the
//! vertices and of the faces stays that of the file.

use crate::api::{Label, Loose, Result, Surface};
use crate::surface::triangulate_polygon;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// What a file is read for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Purpose {
    /// Its faces bound a solid.
    #[default]
    Solid,
    /// Its points, lines and faces go into a solid that other files bound.
    Embedding,
}

/// Named sets of points or of lines, in the order in which their names first came.
#[derive(Default)]
pub(crate) struct LooseSets<const CORNERS: usize> {
    sets: Vec<(String, Vec<[u32; CORNERS]>)>,
    by_name: FxHashMap<String, usize>,
}

impl<const CORNERS: usize> LooseSets<CORNERS> {
    /// The reader must see to it that the corners exist in the end.
    pub fn add(&mut self, name: &str, corners: [u32; CORNERS]) {
        let set = *self.by_name.entry(name.to_owned()).or_insert_with(|| {
            self.sets.push((name.to_owned(), Vec::new()));
            self.sets.len() - 1
        });
        self.sets[set].1.push(corners);
    }

    /// What a file has besides its solid may be a leftover, so it may be outside.
    fn finish(self, vertices: &[[f64; 3]]) -> Vec<Loose<CORNERS>> {
        let place = |corners: [u32; CORNERS]| corners.map(|corner| vertices[corner as usize]);
        let loose = |(name, elements): (_, Vec<_>)| Loose {
            name,
            elements: elements.into_iter().map(place).collect(),
            may_be_outside: true,
        };
        self.sets.into_iter().map(loose).collect()
    }
}

struct Polygon {
    corner_count: usize,
    /// The number of its label.
    tag: u32,
}

#[derive(Default)]
pub(crate) struct SurfaceBuilder {
    pub vertices: Vec<[f64; 3]>,
    pub warnings: Vec<String>,
    pub loose_points: LooseSets<1>,
    pub loose_lines: LooseSets<2>,
    polygons: Vec<Polygon>,
    /// The corners of all the polygons, one after another.
    corners: Vec<u32>,
    label: Label,
    /// The number of `label`, once a polygon has used it. It saves hashing the names for each polygon.
    tag: Option<u32>,
    tags: FxHashMap<Label, u32>,
}

impl SurfaceBuilder {
    /// The label of the polygons to come.
    pub fn label(&mut self) -> &mut Label {
        self.tag = None;
        &mut self.label
    }

    /// The reader must see to it that the corners exist in the end.
    #[inline]
    pub fn add_polygon(&mut self, corners: &[u32]) {
        let fresh = self.tags.len() as u32;
        let tag = *self.tag.get_or_insert_with(|| *self.tags.entry(self.label.clone()).or_insert(fresh));
        self.corners.extend(corners);
        self.polygons.push(Polygon { corner_count: corners.len(), tag });
    }

    pub fn finish(mut self) -> Result<Surface> {
        Surface::check_size(self.vertices.len().max(self.corners.len() / 3))?;
        let mut triangles = Vec::with_capacity(self.polygons.len());
        let mut tags = Vec::with_capacity(self.polygons.len());
        let mut left_out = 0;
        let mut start = 0;
        for polygon in &self.polygons {
            let corners = &self.corners[start..start + polygon.corner_count];
            start += polygon.corner_count;
            match *corners {
                [] | [_] | [_, _] => left_out += 1,
                [a, b, c] => triangles.push([a, b, c]),
                _ => triangles.extend(self.triangulate(corners)),
            }
            tags.resize(triangles.len(), polygon.tag);
        }
        if left_out > 0 {
            self.warnings.push(format!("{left_out} faces with under three corners are left out"));
        }

        let mut labels = vec![Label::default(); self.tags.len()];
        for (label, tag) in self.tags {
            labels[tag as usize] = label;
        }
        let mut surface = Surface::labelled(self.vertices, triangles, tags, labels)?;
        surface.points = self.loose_points.finish(&surface.vertices);
        surface.lines = self.loose_lines.finish(&surface.vertices);
        surface.warnings = self.warnings;
        Ok(surface)
    }

    /// The positions of some vertices.
    pub fn points(&self, vertices: &[u32]) -> Vec<DVec3> {
        vertices.iter().map(|&vertex| DVec3::from(self.vertices[vertex as usize])).collect()
    }

    fn triangulate(&self, corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
        let triangles = triangulate_polygon(&self.points(corners));
        triangles.into_iter().map(|triangle| triangle.map(|corner| corners[corner as usize]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polygons_may_come_first_and_a_name_that_returns_is_one_label() {
        let mut builder = SurfaceBuilder::default();
        for (group, corners) in [("a", &[0, 1, 2, 3][..]), ("b", &[0, 1]), ("b", &[2, 1, 0]), ("a", &[3, 2, 1])] {
            builder.label().group = group.into();
            builder.add_polygon(corners);
        }
        builder.vertices = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        let surface = builder.finish().unwrap();
        assert_eq!(surface.triangles(), [[0, 1, 2], [0, 2, 3], [2, 1, 0], [3, 2, 1]]);
        assert_eq!(surface.tags, [0, 0, 1, 0]);
        assert_eq!(surface.labels[1].group, "b");
        assert_eq!(surface.warnings, ["1 faces with under three corners are left out"]);
    }
}
