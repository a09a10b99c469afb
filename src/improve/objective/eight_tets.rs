//! The cost of eight tetrahedra with a common apex, and its gradient, in f32.
//!
//! ```text
//!          apex             The base a b c is counter-clockwise as the apex sees it.
//!         / | \             Ray i runs from the apex to corner i of the base.
//!        /  |  \            Base edge i and side face i are opposite that corner.
//!       a - | - c
//!        \  |  /            The dihedral angle at ray i is between sides j and k,
//!           b               and the one at base edge i is between side i and the base.
//! ```
//!
//! The formulas are those of [`super::cost`] and [`crate::tets::measures`]. As there, lengths and doubled areas are
//! squared. Everything is inlined, and written out without `map`, so that it is compiled for the caller's vector width.

use super::cost::{FACE_STEP, Objective};
use super::lanes::{Lanes, Mask, Vectors, splat};
use super::logarithm::logarithms;

/// Each ray is within 3e-7 of the reach, the greatest length that went into it. So the volume is within 2e-6 of
/// reach × √(Σ products of two squared lengths). This is the square of 16 times that error.
const SQUARED_VOLUME_ERROR: f32 = 1e-9;
/// Below this squared volume the products may have underflowed, and their error is not relative.
const UNDERFLOW: f32 = 1e-20;

pub(super) struct EightTets {
    rays: [Vectors; 3],
    side_normals: [Vectors; 3],
    base_normal: Vectors,
    ray_lengths: [Lanes; 3],
    base_lengths: [Lanes; 3],
    side_areas: [Lanes; 3],
    base_area: Lanes,
    /// The squared volume over the squared sine of the dihedral angle: at each ray, at each base edge, and the most.
    at_rays: [Lanes; 3],
    at_base_edges: [Lanes; 3],
    worst: Lanes,
    /// Six times the volume, with its sign.
    pub volume: Lanes,
    /// Where that sign is right for sure.
    pub is_certain: Mask,
}

pub(super) struct Costs {
    pub total: Lanes,
    pub badness: Lanes,
    /// The lanes with a face angle under the target.
    pub has_narrow_face: Mask,
}

impl EightTets {
    #[inline(always)]
    pub fn new(&[a, b, c]: &[Vectors; 3], apex: Vectors) -> Self {
        let rays @ [u, v, w] = [a.minus(apex), b.minus(apex), c.minus(apex)];
        let side_normals @ [na, nb, nc] = [v.cross(w), w.cross(u), u.cross(v)];
        let base_normal = b.minus(a).cross(c.minus(a));
        let volume = splat(0.0) - u.dot(na);

        let ray_lengths @ [lu, lv, lw] = [u.length_squared(), v.length_squared(), w.length_squared()];
        let base_lengths @ [la, lb, lc] =
            [c.minus(b).length_squared(), a.minus(c).length_squared(), b.minus(a).length_squared()];
        let side_areas @ [sa, sb, sc] = [na.length_squared(), nb.length_squared(), nc.length_squared()];
        let base_area = base_normal.length_squared();

        let at_rays = [sb * sc / lu, sc * sa / lv, sa * sb / lw];
        let at_base_edges = [sa * base_area / la, sb * base_area / lb, sc * base_area / lc];
        let worst = greatest(at_rays).max(greatest(at_base_edges));

        let reach = lu.max(lv).max(lw.max(apex.length_squared()));
        let error = splat(SQUARED_VOLUME_ERROR) * reach * (lu * lv + lv * lw + lw * lu) + splat(UNDERFLOW);
        Self {
            rays,
            side_normals,
            base_normal,
            ray_lengths,
            base_lengths,
            side_areas,
            base_area,
            at_rays,
            at_base_edges,
            worst,
            volume,
            is_certain: (volume * volume).exceeds(error),
        }
    }

    /// The squared length of the longest edge at the apex.
    #[inline(always)]
    pub fn longest_ray(&self) -> Lanes {
        greatest(self.ray_lengths)
    }

    /// [`Objective::cost`], in the lanes where the volume is certain and positive.
    #[inline(always)]
    pub fn cost(&self, objective: &Objective) -> Costs {
        let one = splat(1.0);
        let knee = splat(objective.knee as f32);
        let badness = self.badness(objective);
        let capped = badness.min(knee);
        let dihedral_penalty = capped * capped * (one + splat(2.0) * logarithms((badness / knee).max(one)));

        let shortfall = self.inverse_face_sine() * splat(objective.face_target as f32);
        let face_penalty = splat(objective.face_weight as f32) * (splat(FACE_STEP as f32) + logarithms(shortfall));

        let overshoot = (capped - splat(objective.dihedral_target as f32)).max(splat(0.0));
        let has_narrow_face = shortfall.exceeds(one);
        let total = splat(objective.price as f32)
            + dihedral_penalty
            + face_penalty.only(has_narrow_face)
            + splat(objective.overshoot_weight as f32) * overshoot;
        Costs { total, badness, has_narrow_face }
    }

    /// The gradient, with respect to the apex, of the logarithm of the sine of the worst dihedral angle.
    ///
    /// That sine is volume × length / (area × area), so the gradient is a sum with one term for each factor.
    #[inline(always)]
    pub fn gradient(&self) -> Vectors {
        let of_volume = self.base_normal.times(splat(1.0) / self.volume);
        of_volume
            .minus(self.loss_to_side_and_ray([0, 1, 2]))
            .minus(self.loss_to_side_and_ray([1, 2, 0]))
            .minus(self.loss_to_side_and_ray([2, 0, 1]))
    }

    /// How fast the cost falls as the logarithm of that sine rises, up to a constant factor. Face angles are left out.
    #[inline(always)]
    pub fn weight(&self, objective: &Objective) -> Lanes {
        let capped = self.badness(objective).min(splat(objective.knee as f32));
        let misses_target = capped.exceeds(splat(objective.dihedral_target as f32));
        capped * (capped + splat(objective.overshoot_weight as f32 / 2.0).only(misses_target))
    }

    #[inline(always)]
    fn badness(&self, objective: &Objective) -> Lanes {
        splat(objective.unit as f32) * self.worst / (self.volume * self.volume)
    }

    /// One over the squared sine of the least face angle.
    #[inline(always)]
    fn inverse_face_sine(&self) -> Lanes {
        let [u, v, w] = self.ray_lengths;
        let [a, b, c] = self.base_lengths;
        let of_sides = [
            long_edge_product(a, v, w) / self.side_areas[0],
            long_edge_product(b, w, u) / self.side_areas[1],
            long_edge_product(c, u, v) / self.side_areas[2],
        ];
        greatest(of_sides).max(long_edge_product(a, b, c) / self.base_area)
    }

    /// What the area of side `i` and the length of ray `i` take from the gradient, where they are in the worst sine.
    #[inline(always)]
    fn loss_to_side_and_ray(&self, [i, j, k]: [usize; 3]) -> Vectors {
        let has_side = greatest([self.at_base_edges[i], self.at_rays[j], self.at_rays[k]]).equals(self.worst);
        let has_ray = self.at_rays[i].equals(self.worst);
        let widening = self.rays[j].minus(self.rays[k]).cross(self.side_normals[i]);
        let of_side = widening.times((splat(1.0) / self.side_areas[i]).only(has_side));
        let of_ray = self.rays[i].times((splat(1.0) / self.ray_lengths[i]).only(has_ray));
        of_side.plus(of_ray)
    }
}

#[inline(always)]
fn greatest([a, b, c]: [Lanes; 3]) -> Lanes {
    a.max(b).max(c)
}

/// The product of the two greatest of three lengths.
#[inline(always)]
fn long_edge_product(p: Lanes, q: Lanes, r: Lanes) -> Lanes {
    (p * q).max(p.max(q) * r)
}
