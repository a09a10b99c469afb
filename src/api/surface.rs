//! The surface as it was given.
//!
//! Its coordinates are finite, its indices are in range, and each triangle has a label. Nothing else is promised:
//! `surface/` finds out what the triangles enclose.

use super::bulge::{Bulge, PEAK_PER_BULGE};
use super::error::{Error, Result};
use super::names::composed;
use super::rounding::rounding_step;
use glam::DVec3;

/// The most triangles or vertices that a surface may have. Indices of corners and sides then fit in 32 bits.
const MOST_ELEMENTS: usize = 200_000_000;

/// What the input calls a triangle. A name that is not given is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub file: String,
    /// Tells apart files of one name.
    pub file_number: u32,
    /// An STL solid, or an OBJ or 3MF object.
    pub object: String,
    /// An OBJ group or material, or a boundary marker.
    pub group: String,
    /// Whether the group is known to be a patch, and not a whole body.
    pub is_patch: bool,
    /// Whether the triangle is known to be a sheet within the solid, and to bound nothing.
    pub is_sheet: bool,
    /// Whether space is solid only where its winding number is positive, as in 3MF, and not wherever that is not zero.
    pub has_positive_fill: bool,
    /// Whether it is one face of a CAD model. The object is then its solid, and the group its own name.
    pub is_cad_face: bool,
    /// The bits of a bound on the volume of the tetrahedra behind it. Unlike the number, they can be hashed.
    pub max_volume_bits: Option<u64>,
}

/// A named set of points, with one corner each, or of straight lines, with two. They belong to no triangle.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Loose<const CORNERS: usize> {
    pub name: String,
    pub elements: Vec<[[f64; 3]; CORNERS]>,
    /// Whether an element outside the solid is left out with a warning. If not, it is an error.
    pub may_be_outside: bool,
}

/// Triangles as they were given, with the names of their bodies and patches. It need not be welded or valid.
///
/// ```
/// let vertices = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 6.0]];
/// let surface = tetcham::Surface::new(vertices, vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
/// let inspection = surface.inspect(&tetcham::Options::default())?;
/// assert!(inspection.defects.is_empty());
/// assert_eq!(inspection.volume, 1.0);
/// # Ok::<(), tetcham::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Surface {
    pub(crate) vertices: Vec<[f64; 3]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// For each triangle, an index into `labels`.
    pub(crate) tags: Vec<u32>,
    pub(crate) labels: Vec<Label>,
    /// The points that are to be vertices of the mesh.
    pub(crate) points: Vec<Loose<1>>,
    /// The lines that are to be edges of the mesh.
    pub(crate) lines: Vec<Loose<2>>,
    /// Of the edges on CAD faces. One that is not listed has none.
    pub(crate) bulges: Vec<Bulge>,
    /// The coarsest step that the coordinates of a file were rounded to, or zero. It is scaled with them.
    pub(crate) rounding_step: f64,
    /// What the reader assumed or left out.
    pub(crate) warnings: Vec<String>,
}

impl Surface {
    /// A surface from plain arrays. Triangles run counter-clockwise when seen from outside.
    pub fn new(vertices: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        let tags = vec![0; triangles.len()];
        Self::labelled(vertices, triangles, tags, vec![Label::default()])
    }

    /// A surface whose triangles have names. Each of `tags` is an index into `labels`.
    pub(crate) fn labelled(
        vertices: Vec<[f64; 3]>,
        triangles: Vec<[u32; 3]>,
        tags: Vec<u32>,
        labels: Vec<Label>,
    ) -> Result<Self> {
        debug_assert_eq!(tags.len(), triangles.len());
        Self::check_size(vertices.len().max(triangles.len()))?;
        if let Some(index) = vertices.as_flattened().iter().position(|value| !value.is_finite()) {
            return Err(Error::input(format!("vertex {} has a coordinate that is not finite", index / 3)));
        }
        if let Some(index) = triangles.as_flattened().iter().position(|&vertex| vertex as usize >= vertices.len()) {
            let triangle = index / 3;
            let vertex = triangles.as_flattened()[index];
            let count = vertices.len();
            return Err(Error::input(format!("triangle {triangle} uses vertex {vertex}, but there are only {count}")));
        }
        let rounding_step = rounding_step(vertices.as_flattened());
        Ok(Self { vertices, triangles, tags, labels, rounding_step, ..Self::default() })
    }

    /// Fails if a surface may not have this many vertices, or triangles.
    pub(crate) fn check_size(elements: usize) -> Result<()> {
        if elements > MOST_ELEMENTS {
            return Err(Error::limit(format!("a surface may have at most {MOST_ELEMENTS} triangles or vertices")));
        }
        Ok(())
    }

    /// The vertices, not welded.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// The triangles, as indices into [`Self::vertices`].
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// Those of the corners of a triangle.
    pub(crate) fn positions(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|corner| self.vertices[corner as usize].into())
    }

    /// Adds the triangles of `other`, with their names. Bodies that touch are meshed as one conforming mesh.
    pub fn append(&mut self, other: Self) {
        let (first_vertex, first_label) = (self.vertices.len() as u32, self.labels.len() as u32);
        self.vertices.extend(other.vertices);
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|vertex| vertex + first_vertex)));
        self.tags.extend(other.tags.iter().map(|tag| tag + first_label));
        // Triangles that come from no file have only their names to tell them apart.
        let renumber = |label: Label| match label.file.is_empty() {
            true => label,
            false => Label { file_number: label.file_number + first_label, ..label },
        };
        self.labels.extend(other.labels.into_iter().map(renumber));
        let moved = |bulge: Bulge| Bulge { ends: bulge.ends.map(|vertex| vertex + first_vertex), ..bulge };
        self.bulges.extend(other.bulges.into_iter().map(moved));
        self.points.extend(other.points);
        self.lines.extend(other.lines);
        self.rounding_step = self.rounding_step.max(other.rounding_step);
        self.warnings.extend(other.warnings);
    }

    /// Multiplies every coordinate by `factor`, which must be positive.
    pub fn scale(&mut self, factor: f64) -> Result<()> {
        if !(factor > 0.0 && factor.is_finite() && self.coordinates().all(|value| (*value * factor).is_finite())) {
            return Err(Error::usage(format!("the scale {factor:?} must be positive and keep coordinates finite")));
        }
        self.coordinates().for_each(|value| *value *= factor);
        self.bulges.iter_mut().for_each(|bulge| bulge.way *= factor);
        for bits in self.labels.iter_mut().filter_map(|label| label.max_volume_bits.as_mut()) {
            *bits = (f64::from_bits(*bits) * factor * factor * factor).to_bits();
        }
        self.rounding_step *= factor;
        Ok(())
    }

    fn coordinates(&mut self) -> impl Iterator<Item = &mut f64> {
        let points = self.points.iter_mut().flat_map(|set| set.elements.as_flattened_mut());
        let ends = self.lines.iter_mut().flat_map(|set| set.elements.as_flattened_mut());
        self.vertices.iter_mut().chain(points).chain(ends).flatten()
    }

    /// How far the faces of a CAD model are from its triangles. None if the triangles are the model.
    pub(crate) fn cad_deviation(&self) -> Option<f64> {
        let greatest = || self.bulges.iter().map(|bulge| bulge.way.length()).fold(0.0, f64::max);
        self.labels.iter().any(|label| label.is_cad_face).then(|| PEAK_PER_BULGE * greatest())
    }

    /// The runs of triangles that have one label.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (&Label, &[[u32; 3]])> {
        let mut start = 0;
        self.tags.chunk_by(u32::eq).map(move |tags| {
            let triangles = &self.triangles[start..start + tags.len()];
            start += tags.len();
            (&self.labels[tags[0] as usize], triangles)
        })
    }

    /// Bodies without a name of their own are named after their file.
    pub(crate) fn set_file_name(&mut self, stem: &str) {
        let stem = composed(stem);
        self.labels.iter_mut().for_each(|label| label.file.clone_from(&stem));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triangle(file: &str) -> Surface {
        let mut surface = Surface::new(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]).unwrap();
        surface.set_file_name(file);
        surface
    }

    #[test]
    fn appended_triangles_keep_their_vertices_and_labels() {
        let mut surface = triangle("a");
        surface.append(triangle("b"));
        let runs: Vec<_> = surface.runs().map(|(label, triangles)| (label.file.as_str(), triangles.to_vec())).collect();
        assert_eq!(runs, [("a", vec![[0, 1, 2]]), ("b", vec![[3, 4, 5]])]);
    }

    #[test]
    fn points_and_lines_are_scaled_too() {
        let mut surface = triangle("a");
        surface.points.push(Loose { elements: vec![[[1.0, 2.0, 3.0]]], ..Loose::default() });
        surface.lines.push(Loose { elements: vec![[[1.0; 3], [4.0; 3]]], ..Loose::default() });
        surface.scale(2.0).unwrap();
        assert_eq!(surface.points[0].elements, [[[2.0, 4.0, 6.0]]]);
        assert_eq!(surface.lines[0].elements, [[[2.0; 3], [8.0; 3]]]);
    }

    #[test]
    fn a_scale_that_overflows_changes_nothing() {
        let mut surface = triangle("a");
        surface.scale(1e300).unwrap();
        assert!(surface.scale(1e300).is_err() && surface.scale(0.0).is_err());
        assert_eq!(surface.vertices()[1], [1e300, 0.0, 0.0]);
    }
}
