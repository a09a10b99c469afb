//! Adds up the shapes of all tetrahedra.

use super::groups::summarise_patches;
use super::shape::{Shape, greatest, least, min_dihedral};
use crate::api::{AngleStatistics, ErrorKind, Histogram, Mesh, Quality, RegionSummary, Result, Tags, WorstElement};
use crate::kernel::box_tree::Bounds;
use crate::verify::{centroid, check_layout, corners_of, unit_near};
use rayon::prelude::*;
use std::ops::Range;

/// A tetrahedron is poor if a dihedral angle is nearer than this to 0° or 180°.
pub(super) const POOR_ANGLE: f64 = 10.0;
const WORST_COUNT: usize = 10;
const ANGLE_BINS: usize = 36;
const RATIO_BINS: usize = 20;
const LENGTH_BINS: usize = 256;
/// More than the error of an angle, so that those of exactly 45°, 60° or 90° all fall in the bin that they start.
const ANGLE_ERROR: f64 = 1e-5;

impl Mesh {
    /// Measures the mesh. It fails if the arrays do not fit together.
    pub fn quality(&self) -> Result<Quality> {
        check_layout(self, ErrorKind::Input).map(|()| measure(self))
    }

    /// The smallest dihedral angle of each tetrahedron, in degrees. It fails if the arrays do not fit together.
    pub fn min_dihedral_angles(&self) -> Result<Vec<f64>> {
        check_layout(self, ErrorKind::Input)?;
        Ok(self.tetrahedra.par_iter().map(|corners| min_dihedral(&corners_of(self, corners))).collect())
    }
}

/// Measures a mesh whose indices are in range. It need have no regions, boundary or names.
pub(crate) fn measure(mesh: &Mesh) -> Quality {
    let count = mesh.tetrahedra.len();
    let mut quality = Quality {
        vertices: mesh.vertices.len(),
        tetrahedra: count,
        boundary_triangles: mesh.boundary.len(),
        ..Quality::default()
    };
    if count == 0 {
        return quality;
    }
    let diagonal = Bounds::of(mesh.vertices.iter().map(|&vertex| vertex.into())).diagonal();
    let (unit, inverse_unit) = unit_near(2.0 * diagonal);
    // The pieces do not depend on the number of threads, so neither does the rounding of the sums.
    let piece = count.div_ceil(64).max(2048);
    let tallies: Vec<Tally> = (0..count.div_ceil(piece))
        .into_par_iter()
        .map(|index| Tally::of(mesh, index * piece..count.min((index + 1) * piece), inverse_unit))
        .collect();
    let total = tallies.iter().fold(Tally::new(mesh), Tally::merged);

    let shape = |tetrahedron: usize| Shape::precisely(&corners_of(mesh, &mesh.tetrahedra[tetrahedron]));
    quality.face_angles = total.faces.finish(4 * count, |index| shape(index).face_angles);
    quality.dihedral_angles = total.dihedrals.finish(count, |index| shape(index).dihedral_angles);
    // JSON has no infinity.
    quality.volume = total.volume.clamp(f64::MIN, f64::MAX);
    quality.max_volume = total.max_volume.min(f64::MAX);
    (quality.min_edge, quality.max_edge) = (total.min_edge, total.max_edge);
    quality.poor_tetrahedra = total.poor;
    quality.poor_percent = 100.0 * total.poor as f64 / count as f64;
    quality.min_radius_ratio = total.min_ratio;
    quality.mean_radius_ratio = total.ratio_sum / count as f64;
    quality.radius_ratios = even_histogram(&total.ratios, 1.0);
    quality.edge_lengths = length_histogram(&total.lengths, unit);
    quality.worst = total.worst.iter().map(|&(_, tetrahedron)| describe(mesh, tetrahedron)).collect();
    let tags = Tags::of(mesh);
    quality.regions = (total.regions.iter().zip(&mesh.region_names).zip(&tags.regions))
        .map(|((&(tetrahedra, volume), name), &tag)| RegionSummary {
            name: name.clone(),
            tag,
            tetrahedra,
            volume: volume.clamp(f64::MIN, f64::MAX),
        })
        .collect();
    quality.patches = summarise_patches(mesh, &tags, unit);
    quality
}

fn describe(mesh: &Mesh, tetrahedron: usize) -> WorstElement {
    let corners = corners_of(mesh, &mesh.tetrahedra[tetrahedron]);
    let shape = Shape::precisely(&corners);
    WorstElement {
        tetrahedron,
        position: centroid(corners).into(),
        min_dihedral: least(&shape.dihedral_angles),
        max_dihedral: greatest(&shape.dihedral_angles),
        min_face_angle: least(&shape.face_angles),
        radius_ratio: shape.radius_ratio,
        cause: None,
    }
}

fn even_histogram(counts: &[u64], top: f64) -> Histogram {
    let bounds = (0..=counts.len()).map(|bin| top * bin as f64 / counts.len() as f64).collect();
    Histogram { bounds, counts: counts.to_vec() }
}

/// The bin of a length under 1, from the exponent of its square.
#[inline(always)]
fn length_bin(length: f64) -> usize {
    (((length * length).to_bits() >> 52) as usize + LENGTH_BINS).saturating_sub(1023).min(LENGTH_BINS - 1)
}

fn length_histogram(counts: &[u64], unit: f64) -> Histogram {
    let first = counts.iter().position(|&count| count > 0).unwrap_or(0);
    let end = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
    let bound = |bin: usize| if bin == 0 { 0.0 } else { unit * 0.5f64.powi((LENGTH_BINS - bin) as i32).sqrt() };
    Histogram { bounds: (first..=end).map(bound).collect(), counts: counts[first..end].to_vec() }
}

fn add_counts(totals: &mut [u64], counts: &[u64]) {
    totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
}

struct AngleTally {
    /// The extreme angles, each with its tetrahedron.
    min: (f64, usize),
    max: (f64, usize),
    min_sum: f64,
    max_sum: f64,
    counts: [u64; ANGLE_BINS],
}

impl AngleTally {
    const EMPTY: Self =
        Self { min: (f64::MAX, 0), max: (f64::MIN, 0), min_sum: 0.0, max_sum: 0.0, counts: [0; ANGLE_BINS] };

    /// Adds the angles of one element, and returns how near they come to 0° or 180°.
    #[inline(always)]
    fn add(&mut self, angles: &[f64], tetrahedron: usize) -> f64 {
        let (min, max) = (least(angles), greatest(angles));
        self.note((min, tetrahedron), (max, tetrahedron), min, max);
        for angle in angles {
            let bin = ((angle + ANGLE_ERROR) * (ANGLE_BINS as f64 / 180.0)) as u8;
            self.counts[usize::from(bin).min(ANGLE_BINS - 1)] += 1;
        }
        least(&[min, 180.0 - max])
    }

    #[inline(always)]
    fn note(&mut self, min: (f64, usize), max: (f64, usize), min_sum: f64, max_sum: f64) {
        if min.0 < self.min.0 {
            self.min = min;
        }
        if max.0 > self.max.0 {
            self.max = max;
        }
        self.min_sum += min_sum;
        self.max_sum += max_sum;
    }

    fn merge(&mut self, other: &Self) {
        self.note(other.min, other.max, other.min_sum, other.max_sum);
        add_counts(&mut self.counts, &other.counts);
    }

    fn finish<const N: usize>(&self, elements: usize, precise_angles: impl Fn(usize) -> [f64; N]) -> AngleStatistics {
        AngleStatistics {
            min: least(&precise_angles(self.min.1)),
            max: greatest(&precise_angles(self.max.1)),
            mean_min: self.min_sum / elements as f64,
            mean_max: self.max_sum / elements as f64,
            histogram: even_histogram(&self.counts, 180.0),
        }
    }
}

/// The sums and extremes over a range of tetrahedra.
struct Tally {
    faces: AngleTally,
    dihedrals: AngleTally,
    poor: usize,
    volume: f64,
    max_volume: f64,
    min_edge: f64,
    max_edge: f64,
    min_ratio: f64,
    ratio_sum: f64,
    ratios: [u64; RATIO_BINS],
    lengths: [u64; LENGTH_BINS],
    /// How near a tetrahedron's dihedral angles come to 0° or 180°, and its index. Ascending.
    worst: Vec<(f64, usize)>,
    /// The count and volume of each region.
    regions: Vec<(usize, f64)>,
}

impl Tally {
    fn new(mesh: &Mesh) -> Self {
        Self {
            faces: AngleTally::EMPTY,
            dihedrals: AngleTally::EMPTY,
            poor: 0,
            volume: 0.0,
            max_volume: 0.0,
            min_edge: f64::MAX,
            max_edge: 0.0,
            min_ratio: 1.0,
            ratio_sum: 0.0,
            ratios: [0; RATIO_BINS],
            lengths: [0; LENGTH_BINS],
            worst: Vec::new(),
            regions: vec![(0, 0.0); mesh.region_names.len()],
        }
    }

    fn of(mesh: &Mesh, range: Range<usize>, inverse_unit: f64) -> Self {
        let mut tally = Self::new(mesh);
        for index in range {
            let shape = Shape::of(&corners_of(mesh, &mesh.tetrahedra[index]));
            for face in shape.face_angles.chunks_exact(3) {
                tally.faces.add(face, index);
            }
            let margin = tally.dihedrals.add(&shape.dihedral_angles, index);
            tally.poor += usize::from(margin < POOR_ANGLE);
            tally.rank(margin, index);
            tally.volume += shape.volume;
            tally.max_volume = greatest(&[tally.max_volume, shape.volume]);
            tally.min_edge = least(&[tally.min_edge, least(&shape.edge_lengths)]);
            tally.max_edge = greatest(&[tally.max_edge, greatest(&shape.edge_lengths)]);
            tally.min_ratio = least(&[tally.min_ratio, shape.radius_ratio]);
            tally.ratio_sum += shape.radius_ratio;
            tally.ratios[usize::from((shape.radius_ratio * RATIO_BINS as f64) as u8).min(RATIO_BINS - 1)] += 1;
            for length in shape.edge_lengths {
                tally.lengths[length_bin(length * inverse_unit)] += 1;
            }
            if let Some(region) = mesh.regions.get(index).and_then(|&region| tally.regions.get_mut(region as usize)) {
                *region = (region.0 + 1, region.1 + shape.volume);
            }
        }
        tally
    }

    #[inline(always)]
    fn rank(&mut self, margin: f64, tetrahedron: usize) {
        if self.worst.get(WORST_COUNT - 1).is_none_or(|last| margin < last.0) {
            self.worst.insert(self.worst.partition_point(|other| other.0 <= margin), (margin, tetrahedron));
            self.worst.truncate(WORST_COUNT);
        }
    }

    fn merged(mut self, other: &Self) -> Self {
        self.faces.merge(&other.faces);
        self.dihedrals.merge(&other.dihedrals);
        self.poor += other.poor;
        self.volume += other.volume;
        self.max_volume = self.max_volume.max(other.max_volume);
        self.min_edge = self.min_edge.min(other.min_edge);
        self.max_edge = self.max_edge.max(other.max_edge);
        self.min_ratio = self.min_ratio.min(other.min_ratio);
        self.ratio_sum += other.ratio_sum;
        add_counts(&mut self.ratios, &other.ratios);
        add_counts(&mut self.lengths, &other.lengths);
        other.worst.iter().for_each(|&(margin, tetrahedron)| self.rank(margin, tetrahedron));
        for (region, more) in self.regions.iter_mut().zip(&other.regions) {
            *region = (region.0 + more.0, region.1 + more.1);
        }
        self
    }
}
