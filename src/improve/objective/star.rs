//! The cost of a star: the tetrahedra from a set of triangles, its *bases*, to one apex.
//!
//! Smoothing, collapse and insertion all keep the bases and try several apexes. So the bases are loaded once, in
//! groups of eight, in f32, and in a frame of their own where the star has about unit size. Each apex then takes a few
//! vector operations for each group.
//!
//! A tetrahedron that f32 cannot vouch for goes to [`Objective::cost_of_new`], which is exact about validity. So
//! single precision blurs costs a little, but never lets an inverted or oversize tetrahedron through.

use super::cost::{INVALID, Objective};
use super::eight_tets::EightTets;
use super::lanes::{Lanes, Mask, Vectors, WIDTH, each_lane, splat, with_widest_vectors};
use crate::kernel::{Powers, Vertex};
use glam::{DMat3, DVec3};

/// A star counts as at least this large, so that its scale is finite.
const LEAST_SIZE: f64 = 1e-100;
/// The longest squared ray, in the star's frame, for which a product of eight lengths is far inside the range of f32.
const LONGEST_SAFE_RAY: f32 = 1e4;
/// Up to these shares of the bounds on squared length and on volume, f32 is right that a tetrahedron keeps them.
/// A volume is the less accurate, since its terms cancel.
const SAFE_SHARE_OF_LENGTH: f64 = 0.9999;
const SAFE_SHARE_OF_VOLUME: f64 = 0.99;
/// The same for the badness, which has the square of a volume that may be off by a tenth.
const SAFE_SHARE_OF_BADNESS: f64 = 0.75;
/// A squared gradient beyond this comes from a volume that f32 has lost, and is left out.
const STEEPEST_GRADIENT: f32 = 1e16;

/// Eight bases.
#[derive(Clone, Copy)]
struct Group {
    corners: [Vectors; 3],
    /// [`Vertex::NONE`] in unused lanes, whose `corners` are left over from earlier stars.
    vertices: [[Vertex; WIDTH]; 3],
}

impl Group {
    const NO_VERTICES: [[Vertex; WIDTH]; 3] = [[Vertex::NONE; WIDTH]; 3];

    #[inline(always)]
    fn used_lanes(&self) -> Mask {
        Mask(each_lane!(i => if self.vertices[0][i].is_some() { u32::MAX } else { 0 }))
    }

    /// The used lanes whose base does not have `vertex`.
    #[inline(always)]
    fn lanes_without(&self, vertex: Vertex) -> Mask {
        let [a, b, c] = &self.vertices;
        Mask(each_lane!(i => {
            let counts = a[i].is_some() & (a[i] != vertex) & (b[i] != vertex) & (c[i] != vertex);
            if counts { u32::MAX } else { 0 }
        }))
    }
}

/// The bases that were loaded last. One `Star` serves many in turn, and keeps its memory.
#[derive(Default)]
pub(in crate::improve) struct Star {
    bases: Vec<[Vertex; 3]>,
    groups: Vec<Group>,
    /// The star's frame: a point is at (point − origin) × scale in it.
    origin: DVec3,
    scale: f64,
    /// The apex that was tried last, and the cost on each base with it.
    last_apex: DVec3,
    last_costs: Vec<Lanes>,
    last_narrow_tets: u32,
}

/// How a star pulls on its apex. The Gauss-Newton step is the solution of stiffness × step = force, in model units.
pub(in crate::improve) struct Pull {
    pub force: DVec3,
    pub stiffness: DMat3,
}

impl Star {
    /// Takes in the bases that `list` puts into an empty list, for apexes near `origin`.
    /// Each is counter-clockwise as the apex is to see it.
    #[inline]
    pub fn load(&mut self, positions: &[DVec3], origin: DVec3, list: impl FnOnce(&mut Vec<[Vertex; 3]>)) {
        self.bases.clear();
        list(&mut self.bases);
        self.fill_groups(positions, origin);
    }

    fn fill_groups(&mut self, positions: &[DVec3], origin: DVec3) {
        // Two corners are a good enough guess at the size. What is far off that scale is measured in f64.
        let [a, b] = self.bases.first().map_or([origin; 2], |base| [positions[base[0]], positions[base[1]]]);
        let size = (a - origin).abs().max((b - origin).abs()).max_element();
        let scale = 1.0 / size.max(LEAST_SIZE);
        self.origin = origin;
        self.scale = scale;

        let count = self.bases.len().div_ceil(WIDTH);
        self.groups.resize(count, Group { corners: Default::default(), vertices: Group::NO_VERTICES });
        self.last_costs.resize(count, splat(0.0));
        for (group, bases) in self.groups.iter_mut().zip(self.bases.chunks(WIDTH)) {
            group.vertices = Group::NO_VERTICES;
            // `take` tells the compiler that the lane is in range.
            for (lane, base) in bases.iter().enumerate().take(WIDTH) {
                for (corner, &vertex) in base.iter().enumerate() {
                    let point = ((positions[vertex] - origin) * scale).as_vec3();
                    let [x, y, z] = &mut group.corners[corner].0;
                    (x.0[lane], y.0[lane], z.0[lane]) = (point.x, point.y, point.z);
                    group.vertices[corner][lane] = vertex;
                }
            }
        }
    }

    #[inline]
    pub fn bases(&self) -> &[[Vertex; 3]] {
        &self.bases
    }

    /// The total cost with this apex. It is at least [`INVALID`] if a tetrahedron is not positive or is oversize.
    #[inline]
    pub fn cost(&mut self, objective: &Objective, positions: &[DVec3], apex: DVec3) -> f64 {
        self.cost_without(objective, positions, apex, Vertex::NONE, f64::INFINITY)
    }

    /// [`Self::cost`] if the apex is a corner of the bases. The bases at that corner get no tetrahedron.
    /// A cost of `limit` or more may come back as [`INVALID`].
    #[inline]
    pub fn cost_from_corner(&mut self, objective: &Objective, positions: &[DVec3], corner: Vertex, limit: f64) -> f64 {
        self.cost_without(objective, positions, positions[corner], corner, limit)
    }

    /// The cost on one base. `apex` must be the one that was tried last, and must have been valid.
    #[inline]
    pub fn last_cost(&self, base: usize, apex: DVec3) -> f32 {
        debug_assert_eq!(apex, self.last_apex);
        self.last_costs[base / WIDTH].0[base % WIDTH]
    }

    /// How many tetrahedra had a face angle under the target, with the apex that was tried last, if that was valid.
    #[inline]
    pub fn last_narrow_tets(&self) -> u32 {
        self.last_narrow_tets
    }

    /// The total cost on the bases that do not have the vertex `except`.
    fn cost_without(
        &mut self,
        objective: &Objective,
        positions: &[DVec3],
        apex: DVec3,
        except: Vertex,
        limit: f64,
    ) -> f64 {
        self.last_apex = apex;
        let local_apex = self.in_frame(apex);
        let limits = SafeLimits::new(objective, self.scale);
        let shape = |&[a, b, c]: &[Vertex; 3]| [positions[a], positions[b], positions[c], apex];
        let Self { groups, last_costs, bases, .. } = self;
        let mut narrow = splat(0.0);
        let total = with_widest_vectors(
            #[inline(always)]
            || {
                let mut total = splat(0.0);
                for (index, (group, costs)) in groups.iter().zip(last_costs).enumerate() {
                    let counted = group.lanes_without(except);
                    let tets = EightTets::new(&group.corners, local_apex);
                    let inverted = splat(0.0).exceeds(tets.volume).and(tets.is_certain);
                    if inverted.and(counted).any() {
                        return INVALID;
                    }
                    let found = tets.cost(objective);
                    *costs = found.total.only(counted);
                    narrow = narrow + splat(1.0).only(found.has_narrow_face.and(counted));
                    let doubtful =
                        counted.without(limits.vouch_for(&tets).without(found.badness.exceeds(limits.badness)));
                    if doubtful.any() {
                        for lane in (0..WIDTH).filter(|&lane| doubtful.0[lane] != 0) {
                            costs.0[lane] = cost_in_f64(objective, shape(&bases[index * WIDTH + lane]));
                            if f64::from(costs.0[lane]) >= INVALID {
                                return INVALID;
                            }
                        }
                    }
                    total = total + *costs;
                    if total.sum() >= limit {
                        return INVALID;
                    }
                }
                total.sum()
            },
        );
        self.last_narrow_tets = narrow.sum() as u32;
        // The lanes know only the bounds that hold everywhere. Local ones are dear to look up, so they come last.
        let has_local_bounds = objective.sizing.is_some_and(|sizing| sizing.varies());
        let is_oversize = |base: &[Vertex; 3]| !base.contains(&except) && objective.is_oversize(shape(base));
        if total < INVALID && has_local_bounds && self.bases.iter().any(is_oversize) { INVALID } else { total }
    }

    /// The pull on `apex`. Each tetrahedron pulls along the gradient g of the logarithm of the sine of its worst
    /// dihedral angle, with a weight w that says how fast its cost falls with that: force = Σ w g, stiffness = Σ w g
    /// gᵀ.
    pub fn pull(&self, objective: &Objective, apex: DVec3) -> Pull {
        let local_apex = self.in_frame(apex);
        // The sums live outside, or the compiler would vectorise across them and not along their lanes.
        let mut sums = [splat(0.0); 9];
        with_widest_vectors(
            #[inline(always)]
            || {
                for group in &self.groups {
                    let tets = EightTets::new(&group.corners, local_apex);
                    let gradient = tets.gradient();
                    let counted = group.used_lanes().and(splat(STEEPEST_GRADIENT).exceeds(gradient.length_squared()));
                    let gradient @ Vectors([gx, gy, gz]) = gradient.only(counted);
                    let Vectors([fx, fy, fz]) = gradient.times(tets.weight(objective).only(counted));
                    let terms = [fx, fy, fz, fx * gx, fx * gy, fx * gz, fy * gy, fy * gz, fz * gz];
                    for (sum, term) in sums.iter_mut().zip(terms) {
                        *sum = *sum + term;
                    }
                }
            },
        );
        let [x, y, z, xx, xy, xz, yy, yz, zz] = sums.map(Lanes::sum);
        Pull {
            force: DVec3::new(x, y, z) / self.scale,
            stiffness: DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz]),
        }
    }

    /// A point in the star's frame, in all lanes.
    #[inline(always)]
    fn in_frame(&self, point: DVec3) -> Vectors {
        let point = ((point - self.origin) * self.scale).as_vec3();
        Vectors([splat(point.x), splat(point.y), splat(point.z)])
    }
}

/// The squared length and the sixfold volume, in a star's frame, up to which a tetrahedron surely keeps its bounds.
struct SafeLimits {
    length: Lanes,
    volume: Lanes,
    /// Likewise the badness up to which it surely keeps the least angle.
    badness: Lanes,
}

impl SafeLimits {
    #[inline(always)]
    fn new(objective: &Objective, scale: f64) -> Self {
        let max_edge = objective.sizing.map_or(f64::INFINITY, |sizing| sizing.max_edge);
        let max_volume = objective.sizing.map_or(f64::INFINITY, |sizing| sizing.max_volume);
        Self {
            length: splat(((max_edge * scale).squared() * SAFE_SHARE_OF_LENGTH) as f32),
            volume: splat((6.0 * max_volume * scale.cubed() * SAFE_SHARE_OF_VOLUME) as f32),
            badness: splat((objective.badness_at_least_angle * SAFE_SHARE_OF_BADNESS) as f32),
        }
    }

    /// The lanes whose cost in f32 can be trusted. The edges of the bases are not new, so only the rays are measured.
    #[inline(always)]
    fn vouch_for(&self, tets: &EightTets) -> Mask {
        let longest_ray = tets.longest_ray();
        let is_in_range = splat(LONGEST_SAFE_RAY).exceeds(longest_ray);
        let may_be_oversize = longest_ray.exceeds(self.length).or(tets.volume.exceeds(self.volume));
        tets.is_certain.and(is_in_range).without(may_be_oversize)
    }
}

/// Out of line, since it is rare and would crowd the registers of the vector loop.
#[inline(never)]
fn cost_in_f64(objective: &Objective, shape: [DVec3; 4]) -> f32 {
    objective.cost_of_new(shape) as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::improve::fixtures::{REGULAR, bipyramid, default_objective, sizing};
    use crate::testing::{grid_point, seeded};
    use glam::dvec3;
    use proptest::prelude::*;

    /// The surface of a bipyramid, as a point inside sees it.
    fn closed_star(positions: &[DVec3], origin: DVec3) -> Star {
        let sides = positions.len() - 2;
        let edges = (0..sides).map(|i| [2 + i, 2 + (i + 1) % sides]);
        let bases = edges.flat_map(|[p, q]| [[0, p, q], [1, q, p]]).map(|base| base.map(Vertex::new));
        let mut star = Star::default();
        star.load(positions, origin, |list| list.extend(bases));
        star
    }

    fn scalar_costs(star: &Star, objective: &Objective, positions: &[DVec3], apex: DVec3) -> Vec<f64> {
        let cost = |&[a, b, c]: &[Vertex; 3]| objective.cost_of_new([positions[a], positions[b], positions[c], apex]);
        star.bases().iter().map(cost).collect()
    }

    proptest! {
        #![proptest_config(seeded(256))]

        /// The stars have from one to three groups, and the apex is inside, on or outside them.
        #[test]
        fn a_star_costs_what_its_tetrahedra_do(
            sides in 3..11_usize,
            height in 1..8,
            apex in grid_point(7),
            size in prop::sample::select(vec![1.0, 1e-9]),
            targets in prop::sample::select(vec![(14.0, None), (25.0, Some(20.0))]),
        ) {
            let mut positions = bipyramid(sides, f64::from(height) / 4.0);
            positions.iter_mut().for_each(|point| *point *= size);
            let apex = (apex - 3.0) / 8.0 * size;
            let objective = Objective::new(targets.0, targets.1);
            let mut star = closed_star(&positions, DVec3::ZERO);
            let total = star.cost(&objective, &positions, apex);
            let expected = scalar_costs(&star, &objective, &positions, apex);
            if expected.contains(&INVALID) {
                prop_assert!(total >= INVALID);
            } else {
                prop_assert!((total / expected.iter().sum::<f64>() - 1.0).abs() < 1e-4);
                for (base, cost) in expected.iter().enumerate() {
                    prop_assert!((f64::from(star.last_cost(base, apex)) / cost - 1.0).abs() < 1e-3);
                }
            }
        }
    }

    #[test]
    fn validity_is_exact_where_f32_sees_no_difference() {
        let positions = [dvec3(0.1, 0.2, 0.7), dvec3(0.9, 0.1, 0.7), dvec3(0.3, 0.8, 0.7)];
        let mut star = Star::default();
        star.load(&positions, DVec3::ONE, |bases| bases.push([0, 1, 2].map(Vertex)));
        let mut cost_at = |z| star.cost(&default_objective(), &positions, dvec3(0.4, 0.4, z));
        assert!(cost_at(0.7_f64.next_up()) < INVALID);
        assert!(cost_at(0.7) >= INVALID);
        assert!(cost_at(0.7_f64.next_down()) >= INVALID);
    }

    #[test]
    fn size_bounds_are_exact_where_f32_sees_no_difference() {
        let positions = [0.2 * DVec3::X, 0.2 * DVec3::Y, -0.2 * DVec3::X];
        let everywhere = Options { max_edge: Some(1.0.into()), ..Options::default() };
        let mut local = Options::default();
        local.set_size_function(|_| 1.0);
        for options in [everywhere, local] {
            let sizing = sizing(&options);
            let mut objective = default_objective();
            objective.sizing = Some(&sizing);
            let mut star = Star::default();
            star.load(&positions, DVec3::Z, |bases| bases.push([0, 1, 2].map(Vertex)));
            let greatest_height = 0.96_f64.sqrt();
            assert!(star.cost(&objective, &positions, DVec3::Z * (greatest_height - 1e-8)) < INVALID);
            assert!(star.cost(&objective, &positions, DVec3::Z * (greatest_height + 1e-8)) >= INVALID);
        }
    }

    #[test]
    fn a_corner_as_the_apex_leaves_its_own_bases_out() {
        let mut star = Star::default();
        let inward = crate::tets::FACES.map(|[a, b, c]| [a, c, b].map(Vertex::new));
        star.load(&REGULAR, DVec3::ZERO, |bases| bases.extend(inward));
        let objective = default_objective();
        let cost = objective.cost(REGULAR);
        assert!((star.cost_from_corner(&objective, &REGULAR, Vertex(2), 1.01 * cost) - cost).abs() < 1e-6);
        assert_eq!(star.cost_from_corner(&objective, &REGULAR, Vertex(2), 0.99 * cost), INVALID);
    }

    /// Under the knee, and with good faces, the cost is badness² and its gradient is −4 times the force.
    #[test]
    fn the_force_is_down_the_slope_of_the_cost() {
        let positions = bipyramid(5, 1.1);
        let apex = dvec3(0.13, -0.07, 0.11);
        let objective = default_objective();
        let star = closed_star(&positions, apex);
        let total = |apex| scalar_costs(&star, &objective, &positions, apex).iter().sum::<f64>();
        let slope = DVec3::from(DVec3::AXES.map(|axis| (total(apex + axis * 1e-6) - total(apex - axis * 1e-6)) / 2e-6));
        let force = star.pull(&objective, apex).force * star.scale * star.scale;
        assert!((slope + 4.0 * force).length() < 1e-3 * slope.length(), "{slope} against {force}");
    }
}
