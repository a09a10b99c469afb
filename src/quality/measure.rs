//! Measures all the tetrahedra of a mesh, and fills in its [`Quality`].
//!
//! The figures are the same to the last bit on any number of threads. Each is finite, since JSON has no infinity.

use super::bins::{even_histogram, length_histogram};
use super::curved::summarise_curved;
use super::interfaces::summarise_interfaces;
use super::patches::summarise_patches;
use super::sets::{summarise_line_sets, summarise_point_sets};
use super::shape::{Shape, greatest, least, min_dihedral};
use super::tally::{RegionTally, Tally};
use crate::api::{ErrorKind, Mesh, Quality, RegionSummary, Result, Tags, WorstElement};
use crate::kernel::box_tree::Bounds;
use crate::tets::Tet;
use crate::verify::{Unit, centroid};
use rayon::prelude::*;

/// The tetrahedra are cut into at most this many ranges. More would use more threads, and take longer to merge.
const MOST_RANGES: usize = 64;
/// A shorter range is not worth a tally of its own.
const SHORTEST_RANGE: usize = 2048;

impl Mesh {
    /// Measures the mesh. It fails if the arrays do not fit together.
    pub fn quality(&self) -> Result<Quality> {
        self.check_layout(ErrorKind::Input)?;
        Ok(measure(self))
    }

    /// The smallest dihedral angle of each tetrahedron, in degrees. It fails if the arrays do not fit together.
    pub fn min_dihedral_angles(&self) -> Result<Vec<f64>> {
        self.check_layout(ErrorKind::Input)?;
        Ok(self.tetrahedra.par_iter().map(|corners| min_dihedral(&self.points(corners))).collect())
    }
}

/// Measures a mesh whose indices are in range. It need have no regions, boundary or names.
pub(crate) fn measure(mesh: &Mesh) -> Quality {
    let count = mesh.tetrahedra.len();
    let counts = Quality {
        vertices: mesh.vertices.len(),
        tetrahedra: count,
        boundary_triangles: mesh.boundary.len(),
        ..Quality::default()
    };
    if count == 0 {
        return counts;
    }
    let diagonal = Bounds::of(mesh.vertices.iter().map(|&vertex| vertex.into())).diagonal();
    let unit = Unit::near(2.0 * diagonal);
    let total = tally_all(mesh, unit);
    let tags = Tags::of(mesh);
    let shape = |tet: Tet| Shape::precisely(&mesh.points(&mesh.tetrahedra[tet]));
    Quality {
        volume: finite(total.volume),
        max_volume: total.max_volume.min(f64::MAX),
        min_edge: total.min_edge,
        max_edge: total.max_edge,
        face_angles: total.face_angles.finish(4 * count, |tet| shape(tet).face_angles),
        dihedral_angles: total.dihedral_angles.finish(count, |tet| shape(tet).dihedral_angles),
        poor_tetrahedra: total.poor,
        poor_percent: 100.0 * total.poor as f64 / count as f64,
        min_radius_ratio: total.min_ratio,
        mean_radius_ratio: total.ratio_sum / count as f64,
        radius_ratios: even_histogram(&total.ratio_counts, 1.0),
        edge_lengths: length_histogram(&total.length_counts, unit.size),
        worst: total.worst.iter().map(|witness| describe(mesh, witness.tet)).collect(),
        regions: summarise_regions(mesh, &tags, &total.regions),
        patches: summarise_patches(mesh, &tags, unit.size),
        interfaces: summarise_interfaces(mesh, unit.size),
        line_sets: summarise_line_sets(mesh, &tags, unit.size),
        point_sets: summarise_point_sets(mesh, &tags),
        curved: summarise_curved(mesh, total.volume),
        ..counts
    }
}

/// The ranges do not depend on the number of threads, so neither does the rounding of the sums.
fn tally_all(mesh: &Mesh, unit: Unit) -> Tally {
    let count = mesh.tetrahedra.len();
    let length = count.div_ceil(MOST_RANGES).max(SHORTEST_RANGE);
    let tally_range = |index: usize| Tally::of(mesh, index * length..count.min((index + 1) * length), unit);
    let tallies: Vec<Tally> = (0..count.div_ceil(length)).into_par_iter().map(tally_range).collect();
    let mut total = Tally::empty(mesh);
    for tally in &tallies {
        total.merge(tally);
    }
    total
}

fn finite(volume: f64) -> f64 {
    volume.clamp(f64::MIN, f64::MAX)
}

fn summarise_regions(mesh: &Mesh, tags: &Tags, tallies: &[RegionTally]) -> Vec<RegionSummary> {
    let summarise = |(region, tally): (usize, &RegionTally)| RegionSummary {
        name: mesh.region_names[region].clone(),
        tag: tags.regions[region],
        tetrahedra: tally.tetrahedra,
        volume: finite(tally.volume),
    };
    tallies.iter().enumerate().map(summarise).collect()
}

fn describe(mesh: &Mesh, tet: Tet) -> WorstElement {
    let corners = mesh.points(&mesh.tetrahedra[tet]);
    let shape = Shape::precisely(&corners);
    WorstElement {
        tetrahedron: tet.index(),
        position: centroid(corners).into(),
        min_dihedral: least(&shape.dihedral_angles),
        max_dihedral: greatest(&shape.dihedral_angles),
        min_face_angle: least(&shape.face_angles),
        radius_ratio: shape.radius_ratio,
        cause: None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::cubes;

    /// Each tetrahedron of a cube has dihedral angles of 45°, 45°, 60° and three of 90°.
    #[test]
    fn a_block_of_several_ranges_has_its_known_figures() {
        let quality = measure(&cubes(8));
        let count = 6 * 8 * 8 * 8;
        assert!(count as usize > SHORTEST_RANGE);
        let bins = &quality.dihedral_angles.histogram.counts;
        assert_eq!([bins[45 / 5], bins[60 / 5], bins[90 / 5]], [2 * count, count, 3 * count]);
        assert!((quality.dihedral_angles.min - 45.0).abs() < 1e-12);
        assert!((quality.regions[0].volume - 512.0).abs() < 1e-9);
        assert_eq!((quality.min_edge, quality.max_edge, quality.poor_tetrahedra), (1.0, 3f64.sqrt(), 0));
    }

    #[test]
    fn a_volume_beyond_f64_is_still_a_number() {
        let mut mesh = cubes(1);
        mesh.vertices.as_flattened_mut().iter_mut().for_each(|value| *value *= 1e150);
        let quality = measure(&mesh);
        assert_eq!([quality.volume, quality.max_volume, quality.regions[0].volume], [f64::MAX; 3]);
    }
}
