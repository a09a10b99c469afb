//! What a tetrahedron costs. Every improving edit lowers the sum, so improvement ends.
//!
//! Each element has a price, and pays more the nearer a dihedral angle is to 0° or 180°. That makes one rule of when
//! to add a point and when to take one away.

use crate::api::PROVED_ANGLE;
use crate::complex::FLATNESS;
use crate::kernel::explicit::orient3d;
use crate::sizing::Sizing;
use glam::DVec3;

/// The cost of a tetrahedron that is flat or inverted: more than any number of valid ones that an edit can make.
pub(super) const INVALID: f64 = 1e9;
/// The cost of one that is positive only by the luck of rounding. No price pays for it: among such tetrahedra, positive
/// volumes no longer prove that an edit keeps the connectivity sound.
pub(super) const FLAT: f64 = 1e6;
/// The height up to which a tetrahedron is [`FLAT`].
pub(super) const FLAT_HEIGHT: f64 = 4.0 * FLATNESS;

#[derive(Clone, Copy)]
pub(super) struct Metric<'a> {
    /// The bounds that new tetrahedra must keep, if there are any.
    pub sizing: Option<&'a Sizing<'a>>,
    /// The squared sine of the dihedral angle whose penalty is 1.
    pub unit: f64,
    /// Beyond this badness the penalty grows only logarithmically, or angles that the input forces would buy any
    /// number of elements.
    pub knee: f64,
    pub price: f64,
    /// The squared sine of the face-angle target.
    pub face_target: f64,
    pub face_weight: f64,
    /// Each unit of badness above this costs `overshoot_weight` more.
    pub target: f64,
    pub overshoot_weight: f64,
}

/// The squares of a tetrahedron's edge lengths and doubled face areas, and six times its volume.
struct Measures {
    /// In the order of [`crate::tets::EDGES`].
    lengths: [f64; 6],
    areas: [f64; 4],
    volume: f64,
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Measures {
    #[inline(always)]
    fn new([a, b, c, d]: [DVec3; 4]) -> Self {
        let (u, v, w) = (b - a, c - a, d - a);
        let (n1, n2, n3) = (v.cross(w), w.cross(u), u.cross(v));
        let n0 = (c - b).cross(d - b);
        Self {
            lengths: [
                u.dot(u),
                v.dot(v),
                w.dot(w),
                c.distance_squared(b),
                d.distance_squared(b),
                d.distance_squared(c),
            ],
            areas: [n0.length_squared(), n1.length_squared(), n2.length_squared(), n3.length_squared()],
            volume: u.dot(n1),
        }
    }

    /// For each edge, the squared sine of its dihedral angle times all four areas over the volume squared.
    #[inline(always)]
    fn openings(&self) -> [f64; 6] {
        let ([a, b, c, d], l) = (self.areas, self.lengths);
        [l[0] * a * b, l[1] * a * c, l[2] * a * d, l[3] * b * c, l[4] * b * d, l[5] * c * d]
    }

    /// One over the least squared sine of a dihedral angle.
    #[inline(always)]
    fn flatness(&self) -> f64 {
        let (o, [a, b, c, d]) = (self.openings(), self.areas);
        let least = lesser(lesser(lesser(o[0], o[1]), lesser(o[2], o[3])), lesser(o[4], o[5]));
        (a * b) * (c * d) / (self.volume * self.volume * least)
    }

    /// For each face, the product of its two greatest squared lengths. Its area over that is its least squared sine.
    #[inline(always)]
    fn spans(&self) -> [f64; 4] {
        let l = self.lengths;
        let span = |p: f64, q: f64, r: f64| greater(p * q, greater(p, q) * r);
        [span(l[3], l[4], l[5]), span(l[1], l[2], l[5]), span(l[0], l[2], l[4]), span(l[0], l[1], l[3])]
    }
}

fn sine_squared(degrees: f64) -> f64 {
    degrees.to_radians().sin().powi(2)
}

impl<'a> Metric<'a> {
    pub fn new(face_target: f64, dihedral_target: Option<f64>) -> Self {
        let unit = sine_squared(30.0);
        Self {
            sizing: None,
            unit,
            knee: unit / sine_squared(if dihedral_target.is_some() { 6.0 } else { 18.0 }),
            price: 0.2,
            face_target: sine_squared(face_target),
            face_weight: if face_target > PROVED_ANGLE { 20.0 } else { 2.0 },
            target: unit / sine_squared(dihedral_target.unwrap_or(90.0).max(1.0)),
            overshoot_weight: if dihedral_target.is_some() { 100.0 } else { 0.0 },
        }
    }

    /// A metric that keeps growing steeply down to a dihedral angle of `degrees`.
    pub fn with_knee(self, degrees: f64) -> Self {
        Self { knee: self.unit / sine_squared(degrees), ..self }
    }

    /// The cost of a tetrahedron whose worst dihedral angle is `degrees`, and whose faces are good.
    pub fn cost_at(&self, degrees: f64) -> f64 {
        self.price + self.penalty(self.unit / sine_squared(degrees))
    }

    #[inline(always)]
    fn penalty(&self, badness: f64) -> f64 {
        let capped = lesser(badness, self.knee);
        let overshoot = self.overshoot_weight * greater(capped - self.target, 0.0);
        if badness <= self.knee {
            capped * capped + overshoot
        } else {
            // `min` also catches the NaN of a tetrahedron whose measures underflow.
            capped * capped * (1.0 + 2.0 * logarithm((badness / self.knee).min(1e40))) + overshoot
        }
    }

    #[inline(always)]
    pub fn cost(&self, shape: [DVec3; 4]) -> f64 {
        let (u, v, w) = (shape[1] - shape[0], shape[2] - shape[0], shape[3] - shape[0]);
        let volume = u.dot(v.cross(w));
        let is_certain =
            volume * volume > 1e-28 * u.length_squared() * v.length_squared() * w.length_squared() + 1e-250;
        let is_valid =
            if is_certain { volume > 0.0 } else { orient3d(shape[0], shape[1], shape[2], shape[3]).is_positive() };
        if !is_valid {
            return INVALID;
        }
        let measures = Measures::new(shape);
        let [a, b, c, d] = measures.areas;
        if volume * volume <= FLAT_HEIGHT * FLAT_HEIGHT * greater(greater(a, b), greater(c, d)) {
            return FLAT;
        }
        let mut cost =
            self.price + self.penalty(if is_certain { self.unit * measures.flatness() } else { f64::INFINITY });
        let (spans, areas) = (measures.spans(), measures.areas);
        // Few faces miss the target, so the divisions wait until one does.
        if (0..4).fold(false, |misses, face| misses | (self.face_target * spans[face] > areas[face])) {
            let widest = (0..4).fold(0.0, |widest, face| greater(spans[face] / areas[face], widest));
            cost += self.face_weight * (0.5 + logarithm((self.face_target * widest).min(1e40)));
        }
        cost
    }

    /// The cost of a tetrahedron that an edit would make, which must also keep the size bounds.
    #[inline(always)]
    pub fn cost_of_new(&self, shape: [DVec3; 4]) -> f64 {
        if self.sizing.is_some_and(|sizing| sizing.excess(shape) > 1.0) { INVALID } else { self.cost(shape) }
    }
}

/// The natural logarithm to within 0.01, rising and continuous. Unlike `ln`, it is the same on every machine.
#[inline]
pub(super) fn logarithm(value: f64) -> f64 {
    let bits = value.to_bits();
    let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52) - 1.0;
    (f64::from((bits >> 52) as i32 - 1023) + fraction * (1.3466 - 0.3466 * fraction)) * std::f64::consts::LN_2
}
