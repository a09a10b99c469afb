//! The exact intersection test and the PLC's promises, against plain rational arithmetic.

use super::intersect::{Intersections, PairTree};
use super::prepare;
use super::soup::{Soup, rotations};
use crate::api::{Length, Options, Surface};
use crate::kernel::RegionId;
use glam::DVec3;
use num_rational::Ratio;
use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

type Point = [Ratio<i128>; 3];

fn minus(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] - b[axis])
}

fn cross(a: Point, b: Point) -> Point {
    from_fn(|axis| a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3])
}

fn dot(a: Point, b: Point) -> Ratio<i128> {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

/// Clips one triangle to the other, and looks for a corner of the result off what the two share.
fn intersect_improperly(first: [Point; 3], second: [Point; 3]) -> bool {
    let (zero, [a, b, c]) = (Ratio::from(0), second);
    let normal = cross(minus(b, a), minus(c, a));
    let walls = rotations(second).map(|[from, to, _]| (from, cross(normal, minus(to, from))));
    let mut polygon = first.to_vec();
    for (origin, inward) in [(a, normal), (a, normal.map(|value| -value))].into_iter().chain(walls) {
        let mut kept = Vec::new();
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let [start, end] = [from, to].map(|point| dot(minus(point, origin), inward));
            kept.extend((start >= zero).then_some(from));
            if start * end < zero {
                kept.push(from_fn(|axis| from[axis] + (to[axis] - from[axis]) * (start / (start - end))));
            }
        }
        polygon = kept;
    }
    let shared: Vec<_> = first.into_iter().filter(|corner| second.contains(corner)).collect();
    polygon.iter().any(|&point| match shared[..] {
        [from, to] => cross(minus(to, from), minus(point, from)) != [zero; 3],
        _ => !shared.contains(&point),
    })
}

/// Tetrahedra with corners on a small grid, where every kind of contact is common.
fn grid_tetrahedra(rng: &mut fastrand::Rng, count: u32, size: u32) -> Surface {
    let vertices = (0..4 * count).map(|_| from_fn(|_| f64::from(rng.u32(0..size)))).collect();
    let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
    Surface::new(vertices, (0..count).flat_map(|tet| faces.map(|face| face.map(|v| 4 * tet + v))).collect()).unwrap()
}

/// Two cones on one random ring, so that stars are closed and often wind twice or fold over.
fn grid_spindle(rng: &mut fastrand::Rng, ring: u32) -> Surface {
    let vertices = (0..ring + 2).map(|_| from_fn(|_| f64::from(rng.u32(0..5)))).collect();
    let triangles = (0..ring).flat_map(|i| [[ring, i, (i + 1) % ring], [ring + 1, (i + 1) % ring, i]]);
    Surface::new(vertices, triangles.collect()).unwrap()
}

#[test]
fn intersections_agree_with_rational_clipping() {
    let (mut rng, mut total) = (fastrand::Rng::with_seed(1), 0);
    for case in 0..400 {
        let surface = if case % 2 == 0 {
            grid_tetrahedra(&mut rng, 3, 2 + case % 3)
        } else {
            grid_spindle(&mut rng, 3 + case % 5)
        };
        let mut soup = Soup::weld(&surface);
        soup.merge_faces();
        let found = Intersections::of(&soup).unwrap();
        let exact = |face: u32| soup.triangle(face).map(|p| (p * soup.unit).to_array().map(|x| Ratio::from(x as i128)));
        let is_flat = |[a, b, c]: [Point; 3]| cross(minus(b, a), minus(c, a)) == [Ratio::from(0); 3];
        let (flat, proper): (Vec<u32>, _) = (0..soup.faces.len() as u32).partition(|&face| is_flat(exact(face)));
        assert_eq!(found.flat, flat);
        let all = proper.iter().flat_map(|&a| proper.iter().map(move |&b| [a, b])).filter(|[a, b]| a < b);
        let expected: BTreeSet<_> = all.filter(|&[a, b]| intersect_improperly(exact(a), exact(b))).collect();
        let pairs = found.pairs.iter().map(|pair| pair.faces).map(|[a, b]| [a.min(b), a.max(b)]);
        assert_eq!(pairs.collect::<BTreeSet<_>>(), expected, "case {case}");
        total += expected.len();
    }
    assert!(total > 2000);
}

/// A tall slanted cylinder whose caps are fans from a rim vertex: the worst case for upright boxes.
fn needle_cylinder(sides: u32) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let turn = glam::DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 0.5).normalize(), 0.9);
    let rim = |i: u32| glam::DVec2::from_angle(std::f64::consts::TAU * f64::from(i % sides) / f64::from(sides));
    let vertices = (0..2 * sides).map(|i| turn * rim(i).extend(f64::from(i / sides) * 5.0)).collect();
    let walls =
        (0..sides).map(|i| (i, (i + 1) % sides)).flat_map(|(i, j)| [[i, j, sides + j], [i, sides + j, sides + i]]);
    let caps = (2..sides).flat_map(|i| [[0, i, i - 1], [sides, sides + i - 1, sides + i]]);
    (vertices, walls.chain(caps).collect())
}

#[test]
fn needles_and_fans_give_a_linear_number_of_pairs() {
    let count = |sides: u32| {
        let (vertices, triangles) = needle_cylinder(sides);
        let tree = PairTree::new(&vertices, &triangles, &vec![true; vertices.len()], 0.0);
        tree.find(usize::MAX, |_, _| Some(())).unwrap().len()
    };
    let (small, large) = (count(1000), count(8000));
    assert!(large < 12 * small && large < 40 * 32_000, "{small} and {large} pairs");
}

#[test]
fn oriented_boxes_lose_no_pair_that_touches() {
    let (vertices, triangles) = needle_cylinder(200);
    let touch = |a: u32, b: u32| triangles[a as usize].iter().any(|vertex| triangles[b as usize].contains(vertex));
    let tree = PairTree::new(&vertices, &triangles, &vec![false; vertices.len()], 0.0);
    let found = tree.find(usize::MAX, |a, b| touch(a, b).then_some(())).unwrap().len();
    let all = (0..triangles.len() as u32).flat_map(|a| (0..a).map(move |b| (a, b)));
    assert_eq!(found, all.filter(|&(a, b)| touch(a, b)).count());
}

#[test]
fn every_region_of_a_plc_is_closed_and_faces_outward() {
    let mut rng = fastrand::Rng::with_seed(2);
    for case in 0..150 {
        let options = Options { enclosure: (case % 2 == 0).then_some(Length::Percent(10.0)), ..Options::default() };
        let plc = match prepare(&grid_tetrahedra(&mut rng, 4, 3 + case % 4), &options) {
            Ok(prepared) => prepared.plc,
            Err(error) => panic!("case {case}: {error}"),
        };
        let (mut balance, mut volumes) = (BTreeMap::<_, i32>::new(), vec![0.0; plc.region_names.len()]);
        for (&corners, &[behind, front]) in plc.triangles.iter().zip(&plc.sides) {
            assert!(behind != RegionId::OUTSIDE && behind != front);
            let [a, b, c] = corners.map(|corner| plc.vertices[corner]);
            for (region, sign) in [(behind, 1), (front, -1)].into_iter().filter(|side| side.0 != RegionId::OUTSIDE) {
                volumes[region] += f64::from(sign) * a.dot(b.cross(c));
                for [a, b, _] in rotations(corners) {
                    *balance.entry((region, a.min(b), a.max(b))).or_default() += if a < b { sign } else { -sign };
                }
            }
        }
        assert!(balance.values().all(|&sum| sum == 0) && volumes.iter().all(|&volume| volume > 0.0), "case {case}");
        let vertices = plc.vertices.iter().map(|&vertex| vertex.into()).collect();
        let mut soup = Soup::weld(
            &Surface::new(vertices, plc.triangles.iter().map(|corners| corners.map(|corner| corner.0)).collect())
                .unwrap(),
        );
        assert!(soup.merge_faces().is_empty() && Intersections::of(&soup).unwrap().is_empty(), "case {case}");
        assert_eq!((soup.vertices.len(), soup.faces.len()), (plc.vertices.len(), plc.triangles.len()));
    }
}
