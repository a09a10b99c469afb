//! Sums, extremes and counts over a range of tetrahedra.
//!
//! Each thread tallies ranges of its own, and the tallies are merged in order. Where values tie, the earlier
//! tetrahedron wins, both within a range and in a merge, so extremes do not depend on how the ranges were cut.

use super::bins::{ANGLE_BINS, LENGTH_BINS, RATIO_BINS, angle_bin, even_histogram, length_bin, ratio_bin};
use super::shape::{POOR_ANGLE, Shape, greatest, least};
use crate::api::{AngleStatistics, Mesh};
use crate::tets::Tet;
use crate::verify::Unit;
use std::ops::Range;

/// How many of the worst tetrahedra a report lists.
const WORST_COUNT: usize = 10;

/// An angle in degrees, and the tetrahedron that has it.
#[derive(Clone, Copy)]
pub(super) struct Witness {
    pub degrees: f64,
    pub tet: Tet,
}

/// One kind of angle over many elements: faces for face angles, and tetrahedra for dihedral angles.
pub(super) struct AngleTally {
    min: Witness,
    max: Witness,
    /// The sums of each element's least and greatest angle.
    min_sum: f64,
    max_sum: f64,
    counts: [u64; ANGLE_BINS],
}

impl AngleTally {
    const EMPTY: Self = Self {
        min: Witness { degrees: f64::MAX, tet: Tet(0) },
        max: Witness { degrees: f64::MIN, tet: Tet(0) },
        min_sum: 0.0,
        max_sum: 0.0,
        counts: [0; ANGLE_BINS],
    };

    /// Adds the angles of one element, and returns its margin: how near they come to 0° or 180°.
    #[inline(always)]
    fn add(&mut self, angles: &[f64], tet: Tet) -> f64 {
        let (min, max) = (least(angles), greatest(angles));
        self.widen(Witness { degrees: min, tet }, Witness { degrees: max, tet });
        self.min_sum += min;
        self.max_sum += max;
        for &angle in angles {
            self.counts[angle_bin(angle)] += 1;
        }
        least(&[min, 180.0 - max])
    }

    #[inline(always)]
    fn widen(&mut self, min: Witness, max: Witness) {
        if min.degrees < self.min.degrees {
            self.min = min;
        }
        if max.degrees > self.max.degrees {
            self.max = max;
        }
    }

    fn merge(&mut self, other: &Self) {
        self.widen(other.min, other.max);
        self.min_sum += other.min_sum;
        self.max_sum += other.max_sum;
        add_counts(&mut self.counts, &other.counts);
    }

    /// The statistics of this many `elements`. The two extremes are measured again, with `precise_angles`.
    pub fn finish<const N: usize>(&self, elements: usize, precise_angles: impl Fn(Tet) -> [f64; N]) -> AngleStatistics {
        AngleStatistics {
            min: least(&precise_angles(self.min.tet)),
            max: greatest(&precise_angles(self.max.tet)),
            mean_min: self.min_sum / elements as f64,
            mean_max: self.max_sum / elements as f64,
            histogram: even_histogram(&self.counts, 180.0),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct RegionTally {
    pub tetrahedra: usize,
    pub volume: f64,
}

pub(super) struct Tally {
    pub face_angles: AngleTally,
    pub dihedral_angles: AngleTally,
    pub poor: usize,
    pub volume: f64,
    pub max_volume: f64,
    pub min_edge: f64,
    pub max_edge: f64,
    pub min_ratio: f64,
    pub ratio_sum: f64,
    pub ratio_counts: [u64; RATIO_BINS],
    pub length_counts: [u64; LENGTH_BINS],
    /// The least margins of dihedral angles, ascending.
    pub worst: Vec<Witness>,
    pub regions: Vec<RegionTally>,
}

impl Tally {
    pub fn empty(mesh: &Mesh) -> Self {
        Self {
            face_angles: AngleTally::EMPTY,
            dihedral_angles: AngleTally::EMPTY,
            poor: 0,
            volume: 0.0,
            max_volume: 0.0,
            min_edge: f64::MAX,
            max_edge: 0.0,
            min_ratio: 1.0,
            ratio_sum: 0.0,
            ratio_counts: [0; RATIO_BINS],
            length_counts: [0; LENGTH_BINS],
            worst: Vec::new(),
            regions: vec![RegionTally::default(); mesh.region_names.len()],
        }
    }

    /// `unit` is longer than any edge of the mesh.
    pub fn of(mesh: &Mesh, tetrahedra: Range<usize>, unit: Unit) -> Self {
        let mut tally = Self::empty(mesh);
        for tet in tetrahedra.map(Tet::new) {
            let shape = Shape::of(&mesh.points(&mesh.tetrahedra[tet]));
            tally.add_angles(&shape, tet);
            tally.add_sizes(&shape, unit);
            // A mesh between two stages has no regions.
            if let Some(&region) = mesh.regions.get(tet.index())
                && let Some(region) = tally.regions.get_mut(region as usize)
            {
                region.tetrahedra += 1;
                region.volume += shape.volume;
            }
        }
        tally
    }

    #[inline(always)]
    fn add_angles(&mut self, shape: &Shape, tet: Tet) {
        for face in shape.face_angles.chunks_exact(3) {
            self.face_angles.add(face, tet);
        }
        let margin = self.dihedral_angles.add(&shape.dihedral_angles, tet);
        self.poor += usize::from(margin < POOR_ANGLE);
        self.rank(Witness { degrees: margin, tet });
    }

    #[inline(always)]
    fn add_sizes(&mut self, shape: &Shape, unit: Unit) {
        self.volume += shape.volume;
        self.max_volume = greatest(&[self.max_volume, shape.volume]);
        self.min_edge = least(&[self.min_edge, least(&shape.edge_lengths)]);
        self.max_edge = greatest(&[self.max_edge, greatest(&shape.edge_lengths)]);
        self.min_ratio = least(&[self.min_ratio, shape.radius_ratio]);
        self.ratio_sum += shape.radius_ratio;
        self.ratio_counts[ratio_bin(shape.radius_ratio)] += 1;
        for length in shape.edge_lengths {
            self.length_counts[length_bin(length * unit.inverse)] += 1;
        }
    }

    /// Puts a margin among the worst, if it belongs there.
    #[inline(always)]
    fn rank(&mut self, margin: Witness) {
        if self.worst.get(WORST_COUNT - 1).is_none_or(|last| margin.degrees < last.degrees) {
            let place = self.worst.partition_point(|other| other.degrees <= margin.degrees);
            self.worst.insert(place, margin);
            self.worst.truncate(WORST_COUNT);
        }
    }

    /// Adds the tally of the range that comes next.
    pub fn merge(&mut self, other: &Self) {
        self.face_angles.merge(&other.face_angles);
        self.dihedral_angles.merge(&other.dihedral_angles);
        self.poor += other.poor;
        self.volume += other.volume;
        self.max_volume = self.max_volume.max(other.max_volume);
        self.min_edge = self.min_edge.min(other.min_edge);
        self.max_edge = self.max_edge.max(other.max_edge);
        self.min_ratio = self.min_ratio.min(other.min_ratio);
        self.ratio_sum += other.ratio_sum;
        add_counts(&mut self.ratio_counts, &other.ratio_counts);
        add_counts(&mut self.length_counts, &other.length_counts);
        for &margin in &other.worst {
            self.rank(margin);
        }
        for (region, more) in self.regions.iter_mut().zip(&other.regions) {
            region.tetrahedra += more.tetrahedra;
            region.volume += more.volume;
        }
    }
}

fn add_counts(totals: &mut [u64], counts: &[u64]) {
    for (total, count) in totals.iter_mut().zip(counts) {
        *total += count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::cubes;

    #[test]
    fn extremes_and_counts_do_not_depend_on_the_cut() {
        let mut mesh = cubes(2);
        mesh.vertices[13] = [1.0, 1.0, 1.9375];
        let count = mesh.tetrahedra.len();
        let tally = |range| Tally::of(&mesh, range, Unit::near(4.0));
        let exact_parts = |tally: &Tally| {
            let worst: Vec<Tet> = tally.worst.iter().map(|witness| witness.tet).collect();
            let angles = [&tally.face_angles, &tally.dihedral_angles].map(|it| (it.min.tet, it.max.tet, it.counts));
            let extremes = [tally.min_edge, tally.max_edge, tally.min_ratio, tally.max_volume];
            (worst, angles, extremes, tally.poor, tally.ratio_counts, tally.length_counts, tally.regions[0].tetrahedra)
        };
        let whole = tally(0..count);
        assert!(whole.poor > 0 && whole.worst.len() == WORST_COUNT);
        for cut in 0..=count {
            let mut merged = tally(0..cut);
            merged.merge(&tally(cut..count));
            assert_eq!(exact_parts(&merged), exact_parts(&whole), "cut at {cut}");
            assert!((merged.volume - 8.0).abs() < 1e-12);
        }
    }
}
