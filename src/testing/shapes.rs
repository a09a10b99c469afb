//! Solids that are hard to mesh.

use crate::kernel::geometry;
use crate::kernel::geometry::position_key;
use crate::surface::Plc;
use crate::{Options, Surface};
use fastrand::Rng;
use glam::{DQuat, DVec2, DVec3, IVec3, dvec2, dvec3};
use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

#[derive(Clone, Default)]
pub(crate) struct Shape {
    pub name: String,
    pub triangles: Vec<[DVec3; 3]>,
}

impl Shape {
    fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), triangles: Vec::new() }
    }

    pub fn surface(&self) -> Surface {
        let vertices = self.triangles.as_flattened().iter().map(|corner| corner.to_array()).collect();
        Surface::new(vertices, (0..self.triangles.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect())
            .unwrap()
    }

    /// At the mesher's scale.
    pub fn plc(&self) -> Plc {
        let mut plc = crate::surface::prepare(&self.surface(), &Options::default()).unwrap().plc;
        crate::pipeline::to_mesher_units(&mut plc).unwrap();
        plc
    }

    pub fn welded(&self) -> Vec<[f64; 3]> {
        let mut seen = HashSet::new();
        self.triangles
            .as_flattened()
            .iter()
            .filter(|&&corner| seen.insert(position_key(corner)))
            .map(|corner| corner.to_array())
            .collect()
    }

    pub fn volume(&self) -> f64 {
        self.triangles
            .iter()
            .map(|&triangle| geometry::normal(triangle).dot(triangle[0] - self.triangles[0][0]) / 6.0)
            .sum()
    }

    /// The area of the triangles that are given once, and so are not an interface between two bodies.
    pub fn outer_area(&self) -> f64 {
        let key = |triangle: &[DVec3; 3]| {
            let mut key = triangle.map(position_key);
            key.sort_unstable();
            key
        };
        let mut seen = HashSet::new();
        self.triangles
            .iter()
            .map(|triangle| geometry::area(*triangle) * if seen.insert(key(triangle)) { 1.0 } else { -1.0 })
            .sum()
    }

    pub fn mapped(&self, map: impl Fn(DVec3) -> DVec3) -> Self {
        Self { name: self.name.clone(), triangles: self.triangles.iter().map(|triangle| triangle.map(&map)).collect() }
    }

    pub fn rotated(&self, rng: &mut Rng) -> Self {
        let turn = DQuat::from_array([(); 4].map(|()| rng.f64() - 0.5)).normalize();
        Self { name: format!("{} turned by {turn}", self.name), ..self.mapped(|point| turn * point) }
    }

    pub fn inside_out(&self) -> Self {
        Self { name: self.name.clone(), triangles: self.triangles.iter().map(|&[a, b, c]| [a, c, b]).collect() }
    }

    pub fn with(mut self, other: Self) -> Self {
        self.name = format!("{} with {}", self.name, other.name);
        self.triangles.extend(other.triangles);
        self
    }

    fn quad(&mut self, [a, b, c, d]: [DVec3; 4]) {
        self.triangles.extend([[a, b, c], [a, c, d]]);
    }

    /// Adds a planar polygon, counter-clockwise about `normal`, by clipping ears.
    fn polygon(&mut self, mut ring: Vec<DVec3>, normal: DVec3) {
        let turn = |a, b, c| geometry::normal([a, b, c]).dot(normal);
        while ring.len() >= 3 {
            let ear = |i: usize| [0, 1, 2].map(|step| ring[(i + step) % ring.len()]);
            let is_ear = |[a, b, c]: [DVec3; 3], margin: f64| {
                let is_outside = |p| turn(a, b, p).min(turn(b, c, p)).min(turn(c, a, p)) < -margin;
                turn(a, b, c) > margin && ring.iter().all(|&p| [a, b, c].contains(&p) || is_outside(p))
            };
            // A triangle as flat as rounding could fold over when the shape is turned, so it is the last resort.
            let index =
                [1e-9, 0.0].iter().find_map(|&margin| (0..ring.len()).find(|&i| is_ear(ear(i), margin))).unwrap();
            self.triangles.push(ear(index));
            ring.remove((index + 1) % ring.len());
        }
    }

    /// Joins two rings that are counter-clockwise from above.
    fn band(&mut self, low: &[DVec3], high: &[DVec3]) {
        (0..low.len())
            .map(|i| (i, (i + 1) % low.len()))
            .for_each(|(i, j)| self.quad([low[i], low[j], high[j], high[i]]));
    }

    /// Joins the rings, and closes the first and the last, which are level.
    pub fn loft(name: String, rings: &[Vec<DVec3>]) -> Self {
        let mut shape = Self::new(name);
        rings.windows(2).for_each(|pair| shape.band(&pair[0], &pair[1]));
        shape.polygon(rings[0].iter().rev().copied().collect(), -DVec3::Z);
        shape.polygon(rings[rings.len() - 1].clone(), DVec3::Z);
        shape
    }
}

fn circle(sides: usize, radius: f64, phase: f64, z: f64) -> Vec<DVec3> {
    (0..sides).map(|i| (DVec2::from_angle(phase + TAU * i as f64 / sides as f64) * radius).extend(z)).collect()
}

pub(crate) fn prism(name: String, outline: &[DVec2], height: f64) -> Shape {
    Shape::loft(name, &[0.0, height].map(|z| outline.iter().map(|point| point.extend(z)).collect()))
}

pub(crate) fn block(size: DVec3) -> Shape {
    prism(format!("block {size}"), &[DVec2::ZERO, dvec2(size.x, 0.0), size.truncate(), dvec2(0.0, size.y)], size.z)
}

pub(crate) fn cube() -> Shape {
    block(DVec3::ONE)
}

pub(crate) fn wedge(degrees: f64) -> Shape {
    prism(format!("wedge {degrees}°"), &[DVec2::ZERO, DVec2::X, DVec2::from_angle(degrees.to_radians())], 0.5)
}

/// A block with a cut that narrows to its middle.
pub(crate) fn slit(degrees: f64) -> Shape {
    let gap = degrees.to_radians().tan();
    let outline = [[-1.0, -1.0], [1.0, -1.0], [1.0, 0.0], [0.0, 0.0], [1.0, gap], [1.0, 1.0], [-1.0, 1.0]];
    prism(format!("slit {degrees}°"), &outline.map(DVec2::from), 1.0)
}

/// A spike if `radius` is small, and a fan of many triangles at one vertex if `sides` is large.
pub(crate) fn cone(sides: usize, radius: f64) -> Shape {
    let (mut shape, ring) =
        (Shape::new(format!("cone of {sides} sides, radius {radius}")), circle(sides, radius, 0.0, 0.0));
    shape.triangles.extend((0..sides).map(|i| [ring[i], ring[(i + 1) % sides], DVec3::Z]));
    shape.polygon(ring.into_iter().rev().collect(), -DVec3::Z);
    shape
}

/// The chamfering paper's figure 3: a tetrahedron whose tip is just above its base.
pub(crate) fn tent(height: f64) -> Shape {
    Shape { name: format!("tent {height}"), ..cone(3, 1.0).mapped(|point| point.with_z(point.z * height)) }
}

/// The chamfering paper's figure 8: a channel with one thin wall.
pub(crate) fn thin_wall(thickness: f64) -> Shape {
    let outline =
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.7, 1.0], [0.7, 0.3], [thickness, 0.3], [thickness, 0.9], [0.0, 1.0]];
    prism(format!("wall {thickness}"), &outline.map(DVec2::from), 1.0)
}

/// With three sides this is Schönhardt's polyhedron, which has no tetrahedralization on its own vertices.
pub(crate) fn twisted_prism(sides: usize, twist: f64) -> Shape {
    Shape::loft(
        format!("prism of {sides} sides twisted by {twist}"),
        &[circle(sides, 1.0, 0.0, 0.0), circle(sides, 1.0, twist, 1.0)],
    )
}

/// All vertices are on one sphere, up to rounding.
pub(crate) fn globe(sides: usize) -> Shape {
    let ring = |i: usize| {
        let (sin, cos) = (PI * i as f64 / sides as f64).sin_cos();
        circle(sides, sin, 0.0, -cos)
    };
    Shape::loft(format!("globe {sides}"), &(1..sides).map(ring).collect::<Vec<_>>())
}

/// A rod with many vertices along it, through a ring with many around it. Its Delaunay tetrahedralization is quadratic.
pub(crate) fn rod_through_ring(count: usize) -> Shape {
    let levels: Vec<_> = (0..count).map(|i| circle(3, 0.02, 0.0, i as f64 / count as f64 - 0.5)).collect();
    let mut shape = Shape::loft(format!("rod through a ring of {count}"), &levels);
    let rings = [(1.0, 0.0), (1.1, -0.05), (1.1, 0.05)].map(|(radius, z)| circle(count, radius, 0.0, z));
    (0..3).for_each(|i| shape.band(&rings[i], &rings[(i + 1) % 3]));
    shape
}

/// Chazelle's polyhedron: notches from above and from below whose edges nearly touch, on a saddle.
pub(crate) fn chazelle(notches: usize, gap: f64) -> Shape {
    let mut shape = Shape::new(format!("Chazelle {notches} {gap}"));
    let (side, width) = (notches as f64 + 1.0, 0.1);
    // The top's profile across y at each end in x. The bottom is the same with x and y swapped, upside down.
    let profile = |end: f64, level: f64, lift: f64| {
        let notch =
            |i: usize| [(i as f64 - width, level), (i as f64, end * i as f64 / side + lift), (i as f64 + width, level)];
        let points = [(0.0, level)].into_iter().chain((1..=notches).flat_map(notch)).chain([(side, level)]);
        points.map(|(across, z)| dvec3(end, across, z)).collect::<Vec<_>>()
    };
    let top = [0.0, side].map(|end| profile(end, side + 1.0, gap));
    let bottom =
        [0.0, side].map(|end| profile(end, -1.0, 0.0).iter().map(|p| dvec3(p.y, p.x, p.z)).collect::<Vec<_>>());
    let last = top[0].len() - 1;
    for i in 0..last {
        shape.quad([top[0][i], top[1][i], top[1][i + 1], top[0][i + 1]]);
        shape.quad([bottom[0][i], bottom[1][i], bottom[1][i + 1], bottom[0][i + 1]]);
    }
    let reversed = |points: &[DVec3]| points.iter().rev().copied().collect::<Vec<_>>();
    shape.polygon([top[0].clone(), vec![bottom[1][0], bottom[0][0]]].concat(), -DVec3::X);
    shape.polygon([reversed(&top[1]), vec![bottom[0][last], bottom[1][last]]].concat(), DVec3::X);
    shape.polygon([bottom[0].clone(), vec![top[1][0], top[0][0]]].concat(), -DVec3::Y);
    shape.polygon([reversed(&bottom[1]), vec![top[0][last], top[1][last]]].concat(), DVec3::Y);
    shape
}

/// A union of unit cubes, which may touch at edges and vertices and enclose voids.
pub(crate) fn voxels(cells: &[IVec3]) -> Shape {
    let mut shape = Shape::new(format!("voxels {:?}", cells.iter().map(IVec3::to_array).collect::<Vec<_>>()));
    for (&cell, axis) in cells.iter().flat_map(|cell| (0..3).map(move |axis| (cell, axis))) {
        let [w, u, v] = [0, 1, 2].map(|step| IVec3::AXES[(axis + step) % 3]);
        for (neighbour, origin, u, v) in [(cell + w, cell + w, u, v), (cell - w, cell, v, u)] {
            if !cells.contains(&neighbour) {
                shape.quad([origin, origin + u, origin + u + v, origin + v].map(|corner| corner.as_dvec3()));
            }
        }
    }
    shape
}

pub(crate) fn random_voxels(rng: &mut Rng) -> Shape {
    voxels(&(0..27).filter(|&i| i == 0 || rng.bool()).map(|i| IVec3::new(i % 3, i / 3 % 3, i / 9)).collect::<Vec<_>>())
}

/// A globe whose vertices are pushed in and out, so that nearly every angle is acute.
pub(crate) fn urchin(rng: &mut Rng) -> Shape {
    let seed = rng.u64(..);
    let push = |point: DVec3| {
        point
            * (0.2
                + Rng::with_seed(position_key(point).iter().fold(seed, |hash, word| hash.rotate_left(21) ^ word)).f64())
    };
    Shape { name: format!("urchin {seed}"), ..globe(6).mapped(push) }
}

/// A block whose top is a fan of `sides` triangles that rise and fall by `height` in turn. `sides` must be even.
pub(crate) fn saddle(sides: usize, height: f64) -> Shape {
    let mut shape = Shape::new(format!("saddle of {sides} sides, height {height}"));
    let wave = |(i, point): (usize, DVec3)| point.with_z(if i % 2 == 0 { height } else { -height });
    let rim: Vec<_> = circle(sides, 1.0, 0.0, 0.0).into_iter().enumerate().map(wave).collect();
    let base = circle(sides, 1.0, 0.0, -1.0 - height);
    shape.triangles.extend((0..sides).map(|i| [rim[i], rim[(i + 1) % sides], DVec3::ZERO]));
    shape.band(&base, &rim);
    shape.polygon(base.into_iter().rev().collect(), -DVec3::Z);
    shape
}

/// A leaning spike, a wedge, a slit, a saddle, and a drum of needles. Their angles go down to about `least`, in
/// radians.
pub(crate) fn acute_families(rng: &mut Rng, least: f64) -> [Shape; 5] {
    let [spike, wedge_angle, slit_angle, height, twist] = [(); 5].map(|()| 0.7 * least.powf(rng.f64()));
    let lean = dvec3(rng.f64(), rng.f64(), 0.0) * spike;
    [
        cone(rng.usize(3..7), spike).mapped(|point| point + point.z * lean),
        wedge(wedge_angle.to_degrees()),
        slit(slit_angle.to_degrees()),
        saddle(2 * rng.usize(2..6), height),
        twisted_prism(rng.usize(12..40), 0.1 * twist).mapped(|point| point * dvec3(0.2, 0.2, 1.0)),
    ]
}

/// One of each kind, at angles that are quick to refine.
pub(crate) fn assortment() -> Vec<Shape> {
    let mut rng = Rng::with_seed(7);
    let bodies = [random_voxels(&mut rng), urchin(&mut rng), urchin(&mut rng), chazelle(2, 0.2), rod_through_ring(12)];
    [
        cube(),
        wedge(20.0),
        slit(10.0),
        cone(3, 0.1),
        cone(24, 1.0),
        tent(0.2),
        thin_wall(0.1),
        twisted_prism(3, 0.5),
        globe(8),
    ]
    .into_iter()
    .chain(bodies)
    .collect()
}
