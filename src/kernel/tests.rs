//! Checks the kernel as a whole, on degenerate mixes of explicit and implicit points.

use super::formulas::Sphere;
use super::reference::{Exact, Q, determinant, dot, q, sign, sub, volume};
use super::{Point, Points, Sign, Vertex, explicit, stages};
use fastrand::Rng;
use glam::DVec3;
use num_traits::{One, Signed, ToPrimitive};

/// Explicit points on a tiny grid, some moved by an ulp, then implicit points on those and on each other.
fn cloud(rng: &mut Rng) -> (Points, Vec<Exact>) {
    let scale = [1.0, 0.1, 1e-30, 1e30, 1.0 / 3.0][rng.usize(..5)];
    let shift = [0.0, 0.0, 1e-17, 1e9][rng.usize(..4)];
    let (mut points, mut exact) = (Points::default(), Vec::<Exact>::new());
    for _ in 0..8 {
        let position = [(); 3].map(|()| (f64::from(rng.i32(-1..=1)) + shift) * scale);
        let position = position.map(|x| if x != 0.0 && rng.u8(..12) == 0 { x.next_up() } else { x });
        points.push(Point::Explicit(position.into()));
        exact.push(position.map(q));
    }
    for _ in 0..5 {
        let [a, b, c] = [(); 3].map(|()| Vertex(rng.u32(..points.len() as u32)));
        let [u, v] = [(); 2].map(|()| [0.5, 0.25, 1.0 / 3.0, rng.f64()][rng.usize(..4)]);
        let v = if rng.bool() { 0.0 } else { v };
        points.push(match v {
            0.0 => Point::OnEdge { ends: [a, b], t: u },
            _ => Point::OnTriangle { corners: [a, b, c], u, v },
        });
        let [a, b, c] = [a, b, c].map(|i| &exact[i]);
        exact.push(std::array::from_fn(|k| (Q::one() - q(u) - q(v)) * &a[k] + q(u) * &b[k] + q(v) * &c[k]));
    }
    (points, exact)
}

/// Calls `check` on five different points of a cloud, many times. Every other time they are all explicit.
fn for_random_tuples(seed: u64, mut check: impl FnMut(&Points, [Vertex; 5], [&Exact; 5])) {
    let mut rng = Rng::with_seed(seed);
    for _ in 0..100 {
        let (points, exact) = cloud(&mut rng);
        for round in 0..10 {
            let mut ids: Vec<Vertex> = Vertex::range(if round % 2 == 0 { 8 } else { points.len() }).collect();
            rng.shuffle(&mut ids);
            let ids: [Vertex; 5] = std::array::from_fn(|i| ids[i]);
            check(&points, ids, ids.map(|i| &exact[i]));
        }
    }
}

#[test]
fn orientation_and_angles_match_rationals() {
    let mut zeros = 0;
    for_random_tuples(1, |points, [i, j, k, l, _], [a, b, c, d, _]| {
        let expected = sign(&volume([a, b, c, d]));
        zeros += usize::from(expected.is_zero());
        assert_eq!(points.orient3d([i, j, k], l), expected);
        let (u, v, w) = (sub(b, a), sub(c, a), sub(d, a));
        let turn = sign(&(&u[0] * &v[1] - &u[1] * &v[0]));
        assert_eq!(points.orient2d([i, j, k], 2), turn);
        assert_eq!(points.dot_sign(i, j, k), sign(&dot(&u, &v)));
        let dihedral = dot(&v, &w) * dot(&u, &u) - dot(&u, &v) * dot(&u, &w);
        assert_eq!(points.dihedral_sign([i, j], k, l), sign(&dihedral));
        if [i, j, k, l].iter().all(|&id| id < Vertex(8)) {
            let [a, b, c, d] = [i, j, k, l].map(|id| points.at(id));
            assert_eq!(explicit::orient3d(a, b, c, d), expected);
            assert_eq!(explicit::orient2d(a, b, c, 2), turn);
        }
    });
    assert!(zeros > 100, "the input must be degenerate often, and was {zeros} times");
}

#[test]
fn in_sphere_matches_a_real_perturbation() {
    let mut ties = 0;
    for_random_tuples(2, |points, ids, exact| {
        if !sign(&volume([exact[0], exact[1], exact[2], exact[3]])).is_positive() {
            return;
        }
        let lifted = |lift: &dyn Fn(usize) -> Q| {
            let row = |i: usize| [exact[i].to_vec(), vec![lift(i), Q::one()]].concat();
            -determinant((0..5).map(row).collect())
        };
        let plain = sign(&lifted(&|i| dot(exact[i], exact[i])));
        let tet = [ids[0], ids[1], ids[2], ids[3]];
        assert_eq!(stages::unbounded(&Sphere, &points.operand(ids[4]), &tet.map(|id| points.operand(id))), plain);
        // The determinant is linear in the lifts, so on a tie any steep enough lifts stand for infinitesimal ones.
        let rank = |i: usize| ids.iter().filter(|&&id| id < ids[i]).count() as i32;
        let expected = if plain.is_zero() { sign(&lifted(&|i| q(2f64.powi(900)).pow(rank(i)))) } else { plain };
        ties += usize::from(plain.is_zero());
        assert_eq!(points.in_sphere(tet, ids[4]), expected.is_positive());
    });
    assert!(ties > 10, "the input must be cospherical often, and was {ties} times");
}

#[test]
fn encroachment_matches_the_rational_centre() {
    for_random_tuples(3, |points, [i, j, k, l, _], [a, b, c, d, _]| {
        let (u, v, w) = (sub(b, a), sub(c, a), sub(d, a));
        let (uu, uv, vv) = (dot(&u, &u), dot(&u, &v), dot(&v, &v));
        let gram = &uu * &vv - &uv * &uv;
        if gram.is_positive() {
            let (s, t) = (&vv * (&uu - &uv) / &gram, &uu * (&vv - &uv) / &gram);
            let depth = s * dot(&u, &w) + t * dot(&v, &w) - dot(&w, &w);
            assert_eq!(points.in_diametral_sphere([i, j, k], l), sign(&depth));
        }
    });
}

#[test]
fn ties_break_alike_in_a_plane_and_in_space() {
    let mut rng = Rng::with_seed(4);
    let circle = [(5, 0), (4, 3), (3, 4), (0, 5), (-3, 4), (-5, 0), (-4, -3), (0, -5)];
    let mut positions: Vec<_> = circle.iter().map(|&(x, y)| DVec3::new(x.into(), y.into(), 0.0)).collect();
    positions.push(DVec3::new(1.0, 2.0, 3.0));
    for _ in 0..200 {
        rng.shuffle(&mut positions);
        let points = Points::explicit(positions.iter().copied());
        let (mut flat, apex): (Vec<Vertex>, Vec<Vertex>) = Vertex::range(9).partition(|&id| points.at(id).z == 0.0);
        rng.shuffle(&mut flat);
        let mut base = [flat[0], flat[1], flat[2]];
        let in_plane = points.in_circle(base, flat[3], 2);
        if points.orient3d(base, apex[0]).is_negative() {
            base.swap(0, 1);
        }
        assert_eq!(points.in_sphere([base[0], base[1], base[2], apex[0]], flat[3]), in_plane);
    }
}

#[test]
fn implicit_points_round_to_nearest() {
    for_random_tuples(5, |points, [id, ..], [exact, ..]| {
        assert_eq!(points.at(id).to_array(), exact.each_ref().map(|x| x.to_f64().unwrap()));
    });
}

#[test]
fn extreme_magnitudes_neither_overflow_nor_underflow() {
    for size in [5e-324, 1e-200, 1e200, f64::MAX] {
        let [x, y, z] = DVec3::AXES.map(|axis| axis * size);
        assert_eq!(explicit::orient3d(DVec3::ZERO, x, y, z), Sign::Positive);
        assert_eq!(explicit::orient3d(-x, x, z, y), Sign::Negative);
        assert_eq!(explicit::orient2d(-x, x, y, 2), Sign::Positive);
    }
}
