//! Size bounds are hard, in every mode.

use super::{corners, mesh_exactly, options, other_warnings, shapes, volume};
use crate::tets::EDGES;
use crate::{Boundary, ErrorKind, Mesh, Zone, tetrahedralize};
use glam::DVec3;

/// The longest edge whose midpoint is `within`.
fn longest_edge(mesh: &Mesh, within: impl Fn(DVec3) -> bool) -> f64 {
    let edges = mesh.tetrahedra.iter().flat_map(|tet| EDGES.map(|[i, j, ..]| corners(mesh, [tet[i], tet[j]])));
    edges.filter(|[a, b]| within(a.midpoint(*b))).map(|[a, b]| a.distance(b)).fold(0.0, f64::max)
}

#[test]
fn edges_and_volumes_are_bounded_in_chamfered_and_filtered_zones_too() {
    let mut rng = fastrand::Rng::with_seed(1);
    for shape in [
        shapes::wedge(0.01),
        shapes::slit(1.0),
        shapes::cone(4, 0.001),
        shapes::urchin(&mut rng),
        shapes::thin_wall(1e-7),
    ] {
        for (shape, refine, improve) in [
            (&shape, true, true),
            (&shape.rotated(&mut rng), true, true),
            (&shape, true, false),
            (&shape.rotated(&mut rng), false, false),
        ] {
            let options = |edge: Option<f64>, volume| {
                options(|options| {
                    (options.max_edge, options.max_volume, options.refine, options.improve, options.min_feature) =
                        (edge.map(Into::into), volume, refine, improve, "2%".parse().ok())
                })
            };
            assert!(longest_edge(&mesh_exactly(shape, &options(Some(0.3), None)).0, |_| true) <= 0.3);
            let bound = shape.volume() / 300.0;
            let (mesh, _) = mesh_exactly(shape, &options(None, Some(bound)));
            assert!(mesh.tetrahedra.iter().all(|&tet| volume(corners(&mesh, tet)) <= bound));
        }
    }
}

#[test]
fn the_chamfered_mesh_keeps_a_size_bound() {
    let options = options(|options| (options.boundary, options.max_edge) = (Boundary::Chamfered, Some(0.2.into())));
    let (mesh, report) = tetrahedralize(&shapes::wedge(40.0).surface(), &options).unwrap();
    assert!(longest_edge(&mesh, |_| true) <= 0.2 && other_warnings(&report).is_empty());
}

#[test]
fn local_sizes_hold_in_their_zones_and_grow_at_the_gradation() {
    let cube = shapes::cube();
    let (plain, _) = mesh_exactly(&cube, &options(|_| {}));
    let top =
        plain.boundary.iter().position(|&face| corners(&plain, face).iter().all(|corner| corner.z == 1.0)).unwrap();
    type Distance = fn(DVec3) -> f64;
    let zones: [(Zone, Distance); 3] = [
        (Zone::Sphere { centre: [0.5; 3], radius: 0.1 }, |point| (point.distance(DVec3::splat(0.5)) - 0.1).max(0.0)),
        (Zone::Box { low: [-1.0; 3], high: [0.2; 3] }, |point| (point - 0.2).max(DVec3::ZERO).length()),
        (Zone::Patch(plain.patch_names[plain.patches[top] as usize].clone()), |point| 1.0 - point.z),
    ];
    for (zone, distance) in zones {
        let (mesh, _) = mesh_exactly(
            &cube,
            &options(|options| (options.local_sizes, options.gradation) = (vec![(zone, 0.06.into())], 0.4)),
        );
        for reach in [1e-9, 0.1, 0.3] {
            assert!((0.02..=0.06 + 0.4 * reach).contains(&longest_edge(&mesh, |point| distance(point) <= reach)));
        }
        assert!(longest_edge(&mesh, |_| true) > 0.2);
    }
}

#[test]
fn a_callback_sets_the_size() {
    let (mesh, _) = mesh_exactly(&shapes::cube(), &options(|options| options.set_size_function(|[x, ..]| 0.08 + x)));
    assert!(longest_edge(&mesh, |point| point.x < 0.02) <= 0.1 && longest_edge(&mesh, |_| true) > 0.3);
}

#[test]
fn a_size_beyond_the_budget_is_refused_with_an_estimate() {
    let ball = Zone::Sphere { centre: [0.5; 3], radius: 0.3 };
    for options in [
        options(|options| options.max_edge = Some(1e-4.into())),
        options(|options| options.local_sizes = vec![(ball, 1e-4.into())]),
        options(|options| options.set_size_function(|_| 0.0)),
    ] {
        let error = tetrahedralize(&shapes::cube().surface(), &options).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("need about"), "{error}");
    }
}
