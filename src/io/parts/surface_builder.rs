//! Collects what a reader finds.

use crate::api::{Label, Result, Surface};
use crate::surface::triangulate_polygon;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// Polygons wait until the end, since a file may list them before their vertices.
#[derive(Default)]
pub(crate) struct Builder {
    pub vertices: Vec<[f64; 3]>,
    pub warnings: Vec<String>,
    corners: Vec<u32>,
    /// Each polygon's number of corners, and its label.
    polygons: Vec<(usize, u32)>,
    label: Label,
    tag: Option<u32>,
    tags: FxHashMap<Label, u32>,
}

impl Builder {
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
        self.polygons.push((corners.len(), tag));
    }

    pub fn finish(mut self) -> Result<Surface> {
        Surface::check_size(self.vertices.len().max(self.corners.len() / 3))?;
        let (mut triangles, mut tags) =
            (Vec::with_capacity(self.polygons.len()), Vec::with_capacity(self.polygons.len()));
        let (mut rest, mut lines) = (&self.corners[..], 0);
        for (count, tag) in self.polygons {
            let corners;
            (corners, rest) = rest.split_at(count);
            match *corners {
                [] | [_] | [_, _] => lines += 1,
                [a, b, c] => triangles.push([a, b, c]),
                _ => {
                    let outline: Vec<_> = corners.iter().map(|&v| DVec3::from(self.vertices[v as usize])).collect();
                    let found = triangulate_polygon(&outline);
                    triangles.extend(found.iter().map(|triangle| triangle.map(|corner| corners[corner as usize])));
                }
            }
            tags.resize(triangles.len(), tag);
        }
        if lines > 0 {
            self.warnings.push(format!("{lines} faces with under three corners are left out"));
        }
        let mut labels = vec![Label::default(); self.tags.len()];
        self.tags.into_iter().for_each(|(label, tag)| labels[tag as usize] = label);
        let mut surface = Surface::labelled(self.vertices, triangles, tags, labels)?;
        surface.warnings = self.warnings;
        Ok(surface)
    }
}
