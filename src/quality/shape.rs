//! The angles and sizes of one tetrahedron, at any scale.
//!
//! Every element of every mesh is measured, so angles come from cosines and a polynomial, without a branch or a call.
//! A cosine says little about an angle near 0° or 180°, and those are the angles that a user looks at. There
//! [`precise_angles`] takes over.

use crate::kernel::Powers;
use crate::kernel::geometry::angle;
use crate::tets::{FACES, NODE_EDGES};
use crate::verify::Unit;
use glam::DVec3;
use std::array::from_fn;

/// A tetrahedron is poor if a dihedral angle is nearer than this to 0° or 180°.
pub(crate) const POOR_ANGLE: f64 = 10.0;

/// The two faces at each of [`NODE_EDGES`]: those opposite the other two corners.
const FACES_AT_EDGES: [[usize; 2]; 6] = [[2, 3], [0, 3], [1, 3], [1, 2], [0, 2], [0, 1]];

/// Nearer to ±1 than this, a cosine no longer tells its angle well: about 0.008°.
const TRUSTED_COSINE: f64 = 1.0 - 1e-8;
/// A shorter normal, in a [`Frame`], has lost too many digits to cancellation.
const TRUSTED_NORMAL: f64 = 1e-6;

/// The twelve face angles and then the six dihedral angles, in one array so that one loop makes them all.
type Angles = [f64; 18];
const FIRST_DIHEDRAL: usize = 12;

/// Angles are in degrees.
pub(super) struct Shape {
    /// Three for the face opposite each corner.
    pub face_angles: [f64; 12],
    /// In the order of [`NODE_EDGES`].
    pub dihedral_angles: [f64; 6],
    /// In the order of [`NODE_EDGES`].
    pub edge_lengths: [f64; 6],
    /// Negative if the tetrahedron is inverted.
    pub volume: f64,
    /// Three times the inradius over the circumradius: 1 when regular and 0 when flat.
    pub radius_ratio: f64,
}

impl Shape {
    /// Angles are good to 1e-5°, and to rounding where they are extreme.
    #[inline]
    pub fn of(corners: &[DVec3; 4]) -> Self {
        let frame = Frame::new(corners);
        let Frame { edges, unit } = frame;
        let normals = frame.normals();
        let double_areas: [f64; 4] = from_fn(|face| normals[face].length());
        let lengths: [f64; 6] = from_fn(|edge| edges[edge].length());

        let mut cosines: Angles = [0.0; 18];
        cosines[..FIRST_DIHEDRAL].copy_from_slice(face_cosines(&edges, &lengths).as_flattened());
        cosines[FIRST_DIHEDRAL..].copy_from_slice(&dihedral_cosines(&normals, &double_areas));
        // One branch for all, and none for each. A NaN, from an edge or face of no size, is not trusted.
        let are_trusted = cosines.iter().fold(true, |trusted, cosine| trusted & (cosine.abs() < TRUSTED_COSINE));
        let angles = if are_trusted { from_fn(|index| arc_cosine(cosines[index])) } else { precise_angles(corners) };

        // With D = 6 × the volume, the inradius is D / Σ double_areas, and the circumradius is |to_centre| / 2D.
        let determinant = -edges[3].dot(normals[3]);
        let to_centre =
            normals[1] * lengths[0].squared() + normals[2] * lengths[2].squared() + normals[3] * lengths[3].squared();
        let ratio = 6.0 * determinant * determinant / (double_areas.iter().sum::<f64>() * to_centre.length());
        Self {
            face_angles: from_fn(|index| angles[index]),
            dihedral_angles: from_fn(|edge| angles[FIRST_DIHEDRAL + edge]),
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
            dihedral_angles: from_fn(|edge| angles[FIRST_DIHEDRAL + edge]),
            ..Self::of(corners)
        }
    }
}

/// The smallest dihedral angle alone, at a fraction of the cost of a whole [`Shape`].
#[inline]
pub(crate) fn min_dihedral(corners: &[DVec3; 4]) -> f64 {
    let normals = Frame::new(corners).normals();
    let double_areas: [f64; 4] = from_fn(|face| normals[face].length());
    let cosine = greatest(&dihedral_cosines(&normals, &double_areas));
    if cosine < TRUSTED_COSINE && least(&double_areas) > TRUSTED_NORMAL {
        arc_cosine(cosine)
    } else {
        least(&precise_angles(corners)[FIRST_DIHEDRAL..])
    }
}

/// The edges of a tetrahedron in the order of [`NODE_EDGES`], in a unit near its own size.
struct Frame {
    edges: [DVec3; 6],
    unit: f64,
}

impl Frame {
    #[inline(always)]
    fn new(corners: &[DVec3; 4]) -> Self {
        let edges: [DVec3; 6] = from_fn(|edge| corners[NODE_EDGES[edge][1]] - corners[NODE_EDGES[edge][0]]);
        let [ab, _, ac, ad, ..] = edges;
        let unit = Unit::near((ab.abs() + ac.abs() + ad.abs()).element_sum());
        Self { edges: from_fn(|edge| edges[edge] * unit.inverse), unit: unit.size }
    }

    /// The outward normal of the face opposite each corner, as long as twice its area.
    #[inline(always)]
    fn normals(&self) -> [DVec3; 4] {
        let [ab, bc, ac, ad, bd, _] = self.edges;
        [bc.cross(bd), ad.cross(ac), ab.cross(ad), ac.cross(ab)]
    }
}

/// The cosines of the three angles of the face opposite each corner.
#[inline(always)]
fn face_cosines(edges: &[DVec3; 6], lengths: &[f64; 6]) -> [[f64; 3]; 4] {
    let [ab, bc, ac, ad, bd, cd]: [DVec3; 6] = from_fn(|edge| edges[edge] * lengths[edge].recip());
    // Of a face pqr: the directions p → q, q → r and p → r.
    let cosines = |pq: DVec3, qr: DVec3, pr: DVec3| [pq.dot(pr), -pq.dot(qr), qr.dot(pr)];
    [cosines(bc, cd, bd), cosines(ac, cd, ad), cosines(ab, bd, ad), cosines(ab, bc, ac)]
}

/// The cosine of the dihedral angle at each of [`NODE_EDGES`]. The angle is 180° less that between the outward normals.
#[inline(always)]
fn dihedral_cosines(normals: &[DVec3; 4], lengths: &[f64; 4]) -> [f64; 6] {
    from_fn(|edge| {
        let [i, j] = FACES_AT_EDGES[edge];
        -normals[i].dot(normals[j]) / (lengths[i] * lengths[j])
    })
}

/// The arc cosine in degrees, to within 2e-6 and without a branch: Abramowitz and Stegun, 4.4.46.
#[inline(always)]
fn arc_cosine(cosine: f64) -> f64 {
    const LEADING_TERM: f64 = -0.0012624911;
    const TERMS: [f64; 7] =
        [0.0066700901, -0.0170881256, 0.0308918810, -0.0501743046, 0.0889789874, -0.2145988016, 1.5707963050];
    let x = cosine.abs();
    let acute = (1.0 - x).sqrt() * TERMS.iter().fold(LEADING_TERM, |sum, term| sum * x + term);
    // A negative cosine mirrors the angle about 90°.
    90.0 - (90.0 - acute.to_degrees()) * 1f64.copysign(cosine)
}

/// All angles from an arc tangent, which is as good near 0° and 180° as anywhere.
#[cold]
fn precise_angles(corners: &[DVec3; 4]) -> Angles {
    let faces = FACES.map(|face| face.map(|corner| corners[corner]));
    let normals = faces.map(needle_normal);
    let face_angle = |face: usize, corner: usize| {
        let [apex, ahead, behind] = from_fn(|step| faces[face][(corner + step) % 3]);
        angle(rescaled(ahead - apex), rescaled(behind - apex))
    };
    let dihedral_angle = |[i, j]: [usize; 2]| angle(normals[i], -normals[j]);
    from_fn(|index| match index.checked_sub(FIRST_DIHEDRAL) {
        None => face_angle(index / 3, index % 3).to_degrees(),
        Some(edge) => dihedral_angle(FACES_AT_EDGES[edge]).to_degrees(),
    })
}

/// A normal of any length, from the two shorter edges, which is accurate for a needle too.
pub(crate) fn needle_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    let edges = [b - a, c - b, a - c];
    let longest = DVec3::from(edges.map(|edge| edge.abs().element_sum())).max_position();
    let [first, second] = [1, 2].map(|step| rescaled(edges[(longest + step) % 3]));
    rescaled(first.cross(second))
}

/// `vector` scaled exactly to a length near 1.
fn rescaled(vector: DVec3) -> DVec3 {
    vector * Unit::near(vector.abs().max_element()).inverse
}

/// Unlike `f64::min`, which must pass over a NaN, this takes a single instruction a value.
#[inline(always)]
pub(super) fn least(values: &[f64]) -> f64 {
    values[1..].iter().fold(values[0], |best, &value| if value < best { value } else { best })
}

/// The counterpart of [`least`].
#[inline(always)]
pub(super) fn greatest(values: &[f64]) -> f64 {
    values[1..].iter().fold(values[0], |best, &value| if value > best { value } else { best })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::CORNER;

    #[test]
    fn the_corner_of_a_cube_has_its_known_shape_at_any_scale() {
        let slant = 2f64.sqrt().atan().to_degrees();
        for scale in [1.0, 1e-90, 1e90] {
            let shape = Shape::precisely(&CORNER.map(|corner| DVec3::from(corner) * scale));
            for (found, known) in shape.dihedral_angles.into_iter().zip([90.0, slant, 90.0, 90.0, slant, slant]) {
                assert!((found - known).abs() < 1e-12);
            }
            assert!((shape.volume / scale.powi(3) - 1.0 / 6.0).abs() < 1e-15);
            assert!((shape.radius_ratio - (3f64.sqrt() - 1.0)).abs() < 1e-15);
        }
    }

    #[test]
    fn a_collapsed_tetrahedron_has_numbers_and_no_nan() {
        let shape = Shape::of(&[DVec3::ZERO, DVec3::ZERO, DVec3::X, DVec3::Y]);
        assert_eq!((shape.volume, shape.radius_ratio), (0.0, 0.0));
        assert!(shape.face_angles.iter().chain(&shape.dihedral_angles).all(|angle| (0.0..=180.0).contains(angle)));
    }

    #[test]
    fn the_arc_cosine_keeps_its_bound() {
        for cosine in (-1000..=1000).map(|step| f64::from(step) / 1000.0) {
            assert!((arc_cosine(cosine) - cosine.acos().to_degrees()).abs() < 2e-6, "{cosine}");
        }
    }

    #[test]
    fn fast_angles_agree_with_precise_ones() {
        // The two list the angles of a face in different orders.
        let angles = |shape: &Shape| {
            let mut angles = [&shape.face_angles[..], &shape.dihedral_angles].concat();
            angles[..FIRST_DIHEDRAL].chunks_mut(3).for_each(|face| face.sort_by(f64::total_cmp));
            angles
        };
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..3000 {
            let squash = DVec3::new(1.0, 10f64.powi(-(round % 5)), 10f64.powi(-(round % 11)));
            let corners = [(); 4].map(|()| DVec3::new(rng.f64(), rng.f64(), rng.f64()) * squash);
            let precise = Shape::precisely(&corners);
            for (a, b) in angles(&Shape::of(&corners)).into_iter().zip(angles(&precise)) {
                assert!((a - b).abs() < 1e-5, "{a} and {b} in {corners:?}");
            }
            assert!((min_dihedral(&corners) - least(&precise.dihedral_angles)).abs() < 1e-5);
        }
    }
}
