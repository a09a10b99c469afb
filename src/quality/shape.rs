//! The angles and sizes of one tetrahedron, at any scale.

use crate::kernel::geometry::angle;
use crate::verify::{OUTWARD_FACES, unit_near};
use glam::DVec3;
use std::array::from_fn;

/// The corners of each edge, in the order of VTK's and Abaqus's mid-edge nodes.
pub(crate) const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]];

/// Nearer to ±1 than this, a cosine no longer tells its angle well: about 0.008°.
const TRUSTED_COSINE: f64 = 1.0 - 1e-8;

// Unlike `f64::min` and `f64::max`, these two are single instructions.
#[inline(always)]
pub(super) fn least(values: &[f64]) -> f64 {
    values[1..].iter().fold(values[0], |best, &value| if value < best { value } else { best })
}

#[inline(always)]
pub(super) fn greatest(values: &[f64]) -> f64 {
    values[1..].iter().fold(values[0], |best, &value| if value > best { value } else { best })
}

/// The arc cosine in degrees, to within 2e-6 and without a branch: Abramowitz and Stegun, 4.4.46.
#[inline(always)]
fn arc_cosine(cosine: f64) -> f64 {
    const TERMS: [f64; 7] =
        [0.0066700901, -0.0170881256, 0.0308918810, -0.0501743046, 0.0889789874, -0.2145988016, 1.5707963050];
    let x = cosine.abs();
    let acute = (1.0 - x).sqrt() * TERMS.iter().fold(-0.0012624911, |sum, term| sum * x + term);
    90.0 - (90.0 - acute.to_degrees()) * 1f64.copysign(cosine)
}

/// The edges of a tetrahedron in the order of [`EDGES`], in a unit near its own size.
struct Frame {
    edges: [DVec3; 6],
    unit: f64,
}

impl Frame {
    #[inline(always)]
    fn new(corners: &[DVec3; 4]) -> Self {
        let edges: [DVec3; 6] = from_fn(|edge| corners[EDGES[edge][1]] - corners[EDGES[edge][0]]);
        let (unit, inverse) = unit_near((edges[0].abs() + edges[2].abs() + edges[3].abs()).element_sum());
        Self { edges: from_fn(|edge| edges[edge] * inverse), unit }
    }

    /// The outward normal of the face opposite each corner, as long as twice its area.
    #[inline(always)]
    fn normals(&self) -> [DVec3; 4] {
        let [ab, bc, ac, ad, bd, _] = self.edges;
        [bc.cross(bd), ad.cross(ac), ab.cross(ad), ac.cross(ab)]
    }
}

/// The cosine of the dihedral angle at each of [`EDGES`], which lies between the faces opposite the other corners.
#[inline(always)]
fn dihedral_cosines(normals: &[DVec3; 4], lengths: &[f64; 4]) -> [f64; 6] {
    const FACES: [[usize; 2]; 6] = [[2, 3], [0, 3], [1, 3], [1, 2], [0, 2], [0, 1]];
    from_fn(|edge| {
        let [i, j] = FACES[edge];
        -normals[i].dot(normals[j]) / (lengths[i] * lengths[j])
    })
}

/// Angles are in degrees.
pub(crate) struct Shape {
    /// Three a face.
    pub face_angles: [f64; 12],
    /// In the order of [`EDGES`].
    pub dihedral_angles: [f64; 6],
    /// In the order of [`EDGES`].
    pub edge_lengths: [f64; 6],
    pub volume: f64,
    pub radius_ratio: f64,
}

impl Shape {
    /// Angles are good to 1e-5°, and to rounding where they are extreme.
    #[inline]
    pub fn of(corners: &[DVec3; 4]) -> Self {
        let frame = Frame::new(corners);
        let Frame { edges, unit } = frame;
        let normals = frame.normals();
        let areas: [f64; 4] = from_fn(|face| normals[face].length());
        let lengths: [f64; 6] = from_fn(|edge| edges[edge].length());
        let [ab, bc, ac, ad, bd, cd]: [DVec3; 6] = from_fn(|edge| edges[edge] * lengths[edge].recip());
        let mut cosines = [0.0; 18];
        for (face, [u, v, w]) in [[bc, cd, bd], [ac, cd, ad], [ab, bd, ad], [ab, bc, ac]].into_iter().enumerate() {
            cosines[3 * face..][..3].copy_from_slice(&[u.dot(w), -u.dot(v), v.dot(w)]);
        }
        cosines[12..].copy_from_slice(&dihedral_cosines(&normals, &areas));
        let angles = if cosines.iter().fold(true, |trusted, cosine| trusted & (cosine.abs() < TRUSTED_COSINE)) {
            from_fn(|index| arc_cosine(cosines[index]))
        } else {
            precise_angles(corners)
        };

        let determinant = -edges[3].dot(normals[3]);
        let to_centre =
            normals[1] * lengths[0].powi(2) + normals[2] * lengths[2].powi(2) + normals[3] * lengths[3].powi(2);
        let ratio = 6.0 * determinant * determinant / (areas.iter().sum::<f64>() * to_centre.length());
        Self {
            face_angles: from_fn(|index| angles[index]),
            dihedral_angles: from_fn(|index| angles[12 + index]),
            edge_lengths: from_fn(|edge| lengths[edge] * unit),
            volume: determinant / 6.0 * unit * unit * unit,
            radius_ratio: if ratio > 0.0 { ratio.min(1.0) } else { 0.0 },
        }
    }

    /// Angles are good to rounding.
    pub fn precisely(corners: &[DVec3; 4]) -> Self {
        let angles = precise_angles(corners);
        Self {
            face_angles: from_fn(|index| angles[index]),
            dihedral_angles: from_fn(|index| angles[12 + index]),
            ..Self::of(corners)
        }
    }
}

/// The smallest dihedral angle alone, at a fraction of the cost of a whole [`Shape`].
#[inline]
pub(crate) fn min_dihedral(corners: &[DVec3; 4]) -> f64 {
    let normals = Frame::new(corners).normals();
    let areas: [f64; 4] = from_fn(|face| normals[face].length());
    let cosine = greatest(&dihedral_cosines(&normals, &areas));
    if cosine < TRUSTED_COSINE && least(&areas) > 1e-6 {
        arc_cosine(cosine)
    } else {
        least(&precise_angles(corners)[12..])
    }
}

/// `vector` scaled exactly to a length near 1.
pub(crate) fn rescaled(vector: DVec3) -> DVec3 {
    vector * unit_near(vector.abs().max_element()).1
}

/// A normal of any length, from the two shorter edges, which is accurate for a needle too.
pub(crate) fn needle_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    let edges = [b - a, c - b, a - c];
    let sizes = DVec3::from(edges.map(|edge| edge.abs().element_sum()));
    let longest = sizes.max_position();
    rescaled(rescaled(edges[(longest + 1) % 3]).cross(rescaled(edges[(longest + 2) % 3])))
}

/// The twelve face angles, then the six dihedral angles.
#[cold]
fn precise_angles(corners: &[DVec3; 4]) -> [f64; 18] {
    let faces = OUTWARD_FACES.map(|face| face.map(|corner| corners[corner]));
    let normals = faces.map(needle_normal);
    from_fn(|index| {
        if index < 12 {
            let [apex, ahead, behind] = from_fn(|step| faces[index / 3][(index + step) % 3]);
            return angle(rescaled(ahead - apex), rescaled(behind - apex)).to_degrees();
        }
        let mut sides = (0..4).filter(|face| !EDGES[index - 12].contains(face)).map(|face| normals[face]);
        let [first, second] = from_fn(|_| sides.next().unwrap_or_default());
        angle(first, -second).to_degrees()
    })
}
