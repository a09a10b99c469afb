//! The cost of all the tetrahedra from a set of triangles to one apex, eight at a time.
//!
//! This is [`Metric::cost`] in single precision. A tetrahedron whose volume that cannot vouch for goes to the exact
//! version, so validity never rests on it.

use super::cost::{INVALID, Metric};
use super::lanes::{Lanes, Mask, Vectors, WIDTH, each_lane, splat, widely};
use crate::kernel::Vertex;
use glam::{DMat3, DVec3};

#[derive(Clone, Copy)]
struct Group {
    corners: [Vectors; 3],
    /// [`Vertex::NONE`] in unused lanes.
    vertices: [[Vertex; WIDTH]; 3],
}

#[derive(Default)]
pub(super) struct Star {
    /// Counter-clockwise from the apex.
    pub bases: Vec<[Vertex; 3]>,
    /// The cost on each base, for the apex that was tried last.
    costs: Vec<Lanes>,
    groups: Vec<Group>,
    origin: DVec3,
    scale: f64,
}

/// Eight tetrahedra. Index `i` stands for base corner `i`, or for the base edge or side face opposite it.
struct Shapes {
    rays: [Vectors; 3],
    side_normals: [Vectors; 3],
    base_normal: Vectors,
    /// Squared lengths and squared doubled areas.
    ray_lengths: [Lanes; 3],
    base_lengths: [Lanes; 3],
    side_areas: [Lanes; 3],
    base_area: Lanes,
    volume: Lanes,
    /// The volume squared over the squared sine of the dihedral angle, at each ray and at each base edge.
    at_rays: [Lanes; 3],
    at_edges: [Lanes; 3],
    worst: Lanes,
    is_certain: Mask,
}

impl Shapes {
    #[inline(always)]
    fn new(&Group { corners: [a, b, c], .. }: &Group, apex: Vectors) -> Self {
        let (u, v, w) = (a.minus(apex), b.minus(apex), c.minus(apex));
        let side_normals = [v.cross(w), w.cross(u), u.cross(v)];
        let base_normal = b.minus(a).cross(c.minus(a));
        let ray_lengths @ [lu, lv, lw] = [u.squared(), v.squared(), w.squared()];
        let base_lengths = [c.minus(b).squared(), a.minus(c).squared(), b.minus(a).squared()];
        let side_areas @ [sa, sb, sc] =
            [side_normals[0].squared(), side_normals[1].squared(), side_normals[2].squared()];
        let (base_area, volume) = (base_normal.squared(), splat(0.0) - u.dot(side_normals[0]));
        let at_rays = [sb * sc / lu, sc * sa / lv, sa * sb / lw];
        let at_edges =
            [sa * base_area / base_lengths[0], sb * base_area / base_lengths[1], sc * base_area / base_lengths[2]];
        let worst = at_rays[0].max(at_rays[1]).max(at_rays[2]).max(at_edges[0].max(at_edges[1]).max(at_edges[2]));
        // Each ray is within 3e-7 of the reach, so the volume is within 2e-6 of reach × √(Σ products of two lengths).
        let reach = lu.max(lv).max(lw.max(apex.squared()));
        let is_certain = (volume * volume).exceeds(splat(1e-9) * reach * (lu * lv + lv * lw + lw * lu) + splat(1e-20));
        Self {
            rays: [u, v, w],
            side_normals,
            base_normal,
            ray_lengths,
            base_lengths,
            side_areas,
            base_area,
            volume,
            at_rays,
            at_edges,
            worst,
            is_certain,
        }
    }

    #[inline(always)]
    fn badness(&self, metric: &Metric) -> Lanes {
        splat(metric.unit as f32) * self.worst / (self.volume * self.volume)
    }

    /// What side `i` and ray `i` take from the gradient of the logarithm of the worst sine, where they are part of it.
    #[inline(always)]
    fn steepening(&self, [i, j, k]: [usize; 3]) -> Vectors {
        let has_side = (self.at_edges[i].max(self.at_rays[j]).max(self.at_rays[k])).equals(self.worst);
        let has_ray = self.at_rays[i].equals(self.worst);
        let widening = self.rays[j].minus(self.rays[k]).cross(self.side_normals[i]);
        let lengthening = self.rays[i].times((splat(1.0) / self.ray_lengths[i]).only(has_ray));
        widening.times((splat(1.0) / self.side_areas[i]).only(has_side)).plus(lengthening)
    }

    #[inline(always)]
    fn cost(&self, metric: &Metric) -> Lanes {
        let (badness, knee, one) = (self.badness(metric), splat(metric.knee as f32), splat(1.0));
        let capped = badness.min(knee);
        let penalty = capped * capped * (one + splat(2.0) * (badness / knee).max(one).logarithm());
        let ([u, v, w], [a, b, c]) = (self.ray_lengths, self.base_lengths);
        let sides = (span(a, v, w) / self.side_areas[0])
            .max(span(b, w, u) / self.side_areas[1])
            .max(span(c, u, v) / self.side_areas[2]);
        let shortfall = sides.max(span(a, b, c) / self.base_area) * splat(metric.face_target as f32);
        let faces =
            (splat(metric.face_weight as f32) * (splat(0.5) + shortfall.logarithm())).only(shortfall.exceeds(one));
        splat(metric.price as f32)
            + penalty
            + faces
            + splat(metric.overshoot_weight as f32) * (capped - splat(metric.target as f32)).max(splat(0.0))
    }
}

#[inline(always)]
fn span(p: Lanes, q: Lanes, r: Lanes) -> Lanes {
    (p * q).max(p.max(q) * r)
}

impl Star {
    /// Takes in `bases`, for apexes near `origin`.
    pub fn load(&mut self, positions: &[DVec3], origin: DVec3) {
        let first = self.bases.first().map_or([origin; 2], |base| [positions[base[0]], positions[base[1]]]);
        let size = (first[0] - origin).abs().max((first[1] - origin).abs()).max_element();
        // Products of eight lengths must fit f32. What is far off this scale is measured in f64.
        (self.origin, self.scale) = (origin, 1.0 / size.max(1e-100));
        self.groups.resize(
            self.bases.len().div_ceil(WIDTH),
            Group { corners: Default::default(), vertices: [[Vertex::NONE; WIDTH]; 3] },
        );
        self.costs.resize(self.groups.len(), splat(0.0));
        for (group, bases) in self.groups.iter_mut().zip(self.bases.chunks(WIDTH)) {
            group.vertices = [[Vertex::NONE; WIDTH]; 3];
            for (lane, base) in bases.iter().enumerate().take(WIDTH) {
                for (corner, &vertex) in base.iter().enumerate() {
                    let point = ((positions[vertex] - origin) * self.scale).as_vec3();
                    let [x, y, z] = &mut group.corners[corner].0;
                    (x.0[lane], y.0[lane], z.0[lane], group.vertices[corner][lane]) =
                        (point.x, point.y, point.z, vertex);
                }
            }
        }
    }

    #[inline(always)]
    fn local(&self, apex: DVec3) -> Vectors {
        let point = ((apex - self.origin) * self.scale).as_vec3();
        Vectors([splat(point.x), splat(point.y), splat(point.z)])
    }

    /// The cost on one base, for the apex of the last call of [`Self::cost`], if that was valid.
    #[inline]
    pub fn last_cost(&self, base: usize) -> f32 {
        self.costs[base / WIDTH].0[base % WIDTH]
    }

    /// The total cost with this apex, leaving out the bases that have the vertex `except`.
    /// It is at least [`INVALID`] if a tetrahedron is flat, inverted or over a size bound.
    pub fn cost(&mut self, metric: &Metric, positions: &[DVec3], apex: DVec3, except: Vertex) -> f64 {
        let point = self.local(apex);
        let (max_edge, max_volume) =
            metric.sizing.map_or((f64::INFINITY, f64::INFINITY), |sizing| (sizing.max_edge, sizing.max_volume));
        let longest = splat(((max_edge * self.scale).powi(2) * 0.9999) as f32);
        let largest = splat((6.0 * max_volume * self.scale.powi(3) * 0.99) as f32);
        let shape = |&[a, b, c]: &[Vertex; 3]| [positions[a], positions[b], positions[c], apex];
        let Self { groups, costs, bases, .. } = self;
        let total = widely(
            #[inline(always)]
            || {
                let mut total = splat(0.0);
                for (index, (group, cost)) in groups.iter().zip(costs).enumerate() {
                    let [a, b, c] = &group.vertices;
                    let counts = Mask(
                        each_lane!(i => if (a[i].is_some()) & (a[i] != except) & (b[i] != except) & (c[i] != except) { u32::MAX } else { 0 }),
                    );
                    let shapes = Shapes::new(group, point);
                    if splat(0.0).exceeds(shapes.volume).and(shapes.is_certain).and(counts).any() {
                        return INVALID;
                    }
                    *cost = shapes.cost(metric).only(counts);
                    let reach = shapes.ray_lengths[0].max(shapes.ray_lengths[1]).max(shapes.ray_lengths[2]);
                    let is_sure = shapes
                        .is_certain
                        .and(splat(1e4).exceeds(reach))
                        .without(reach.exceeds(longest).or(shapes.volume.exceeds(largest)));
                    let doubtful = counts.without(is_sure);
                    if doubtful.any() {
                        for lane in (0..WIDTH).filter(|&lane| doubtful.0[lane] != 0) {
                            cost.0[lane] = exact_cost(metric, shape(&bases[index * WIDTH + lane]));
                            if f64::from(cost.0[lane]) >= INVALID {
                                return INVALID;
                            }
                        }
                    }
                    total = total + *cost;
                }
                total.sum()
            },
        );
        let is_oversize = |base: &[Vertex; 3]| {
            !base.contains(&except) && metric.sizing.is_some_and(|sizing| sizing.excess(shape(base)) > 1.0)
        };
        if total < INVALID && metric.sizing.is_some_and(|sizing| sizing.varies()) && self.bases.iter().any(is_oversize)
        {
            INVALID
        } else {
            total
        }
    }

    /// The force on the apex, and the Gauss-Newton stiffness against it, in model units.
    ///
    /// Each tetrahedron pulls along the gradient of the logarithm of the sine of its worst dihedral angle, which is
    /// volume × length / (area × area), as hard as its cost falls with that.
    pub fn pull(&self, metric: &Metric, apex: DVec3) -> (DVec3, DMat3) {
        let point = self.local(apex);
        // The sums live outside, or the compiler would vectorise across them and not along their lanes.
        let mut sums = [splat(0.0); 9];
        widely(
            #[inline(always)]
            || {
                for group in &self.groups {
                    let shapes = Shapes::new(group, point);
                    let mut gradient = shapes.base_normal.times(splat(1.0) / shapes.volume);
                    gradient = gradient.minus(shapes.steepening([0, 1, 2]));
                    gradient = gradient.minus(shapes.steepening([1, 2, 0]));
                    gradient = gradient.minus(shapes.steepening([2, 0, 1]));
                    let counts = Mask(each_lane!(i => if group.vertices[0][i].is_some() { u32::MAX } else { 0 }))
                        .and(splat(1e16).exceeds(gradient.squared()));
                    let capped = shapes.badness(metric).min(splat(metric.knee as f32));
                    let [gx, gy, gz] =
                        [gradient.0[0].only(counts), gradient.0[1].only(counts), gradient.0[2].only(counts)];
                    let overshoot =
                        splat(metric.overshoot_weight as f32 / 2.0).only(capped.exceeds(splat(metric.target as f32)));
                    let [px, py, pz] = Vectors([gx, gy, gz]).times((capped * (capped + overshoot)).only(counts)).0;
                    for (sum, term) in
                        sums.iter_mut().zip([px, py, pz, px * gx, px * gy, px * gz, py * gy, py * gz, pz * gz])
                    {
                        *sum = *sum + term;
                    }
                }
            },
        );
        let [x, y, z, xx, xy, xz, yy, yz, zz] = sums.map(Lanes::sum);
        (DVec3::new(x, y, z) / self.scale, DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz]))
    }
}

#[inline(never)]
fn exact_cost(metric: &Metric, shape: [DVec3; 4]) -> f32 {
    metric.cost_of_new(shape) as f32
}
