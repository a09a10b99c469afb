//! Size bounds are hard, in every mode.

use super::{corners, mesh_exactly, options, other_warnings, shapes, volume};
use crate::testing::meshes::cubes;
use crate::tets::EDGES;
use crate::{Boundary, ErrorKind, Mesh, SizeField, Surface, Zone, tetrahedralize};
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

#[test]
fn a_size_holds_in_its_region_and_grows_in_the_next() {
    // Copper is from x = 0 to 1, and steel from there to 3.
    let surface = Surface::read("datasets/two_materials.stl").unwrap();
    let sized = |name: &str| options(|options| options.local_sizes.push((Zone::Region(name.into()), 0.2.into())));
    let (mesh, _) = tetrahedralize(&surface, &sized("copper")).unwrap();
    assert!(longest_edge(&mesh, |middle| middle.x <= 1.0) <= 0.2 && longest_edge(&mesh, |middle| middle.x > 2.0) > 0.5);
    assert_eq!(tetrahedralize(&surface, &sized("lead")).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn the_volume_bound_of_a_plc_holds_in_its_region_alone_and_is_scaled_with_it() {
    // Two pyramids on one triangle. Both are of the material 7.
    let nodes = "5 3 0 0\n1 0 0 0\n2 3 0 0\n3 0 3 0\n4 1 1 2\n5 1 1 -2\n";
    let facets = "7 0\n3 1 2 3\n3 1 2 4\n3 2 3 4\n3 3 1 4\n3 1 2 5\n3 2 3 5\n3 3 1 5\n";
    let text = format!("{nodes}{facets}0\n2\n1 1 1 1 7 0.01\n2 1 1 -1 7 -1\n");
    let mut surface = Surface::from_bytes(text, "a.smesh").unwrap();
    surface.scale(2.0).unwrap();
    for (tolerance, refine) in [(None, true), (Some(0.01.into()), true), (None, false)] {
        let options = options(|options| (options.tolerance, options.refine) = (tolerance, refine));
        let (mesh, report) = tetrahedralize(&surface, &options).unwrap();
        let shapes = || mesh.tetrahedra.iter().map(|&tet| corners(&mesh, tet));
        let largest = |side: f64| {
            shapes().filter(|shape| side * shape.iter().sum::<DVec3>().z > 0.0).map(volume).fold(0.0, f64::max)
        };
        assert_eq!((0.05..=0.08).contains(&largest(1.0)), refine, "{}", largest(1.0));
        assert!(largest(-1.0) > 0.1 && other_warnings(&report).is_empty());
    }
}

#[test]
fn a_size_field_is_a_hard_bound_that_the_mesh_follows() {
    // The background covers only the lower half of the block.
    let (background, shape) = (cubes(1), shapes::block(DVec3::new(1.0, 1.0, 2.0)));
    let size = |point: DVec3| 0.1 + 0.2 * point.z.min(1.0);
    let sizes = background.vertices.iter().map(|&vertex| size(vertex.into())).collect();
    let field = SizeField::new(background.vertices, background.tetrahedra, sizes).unwrap();
    let (mesh, _) = mesh_exactly(&shape, &options(|options| options.size_field = Some(field)));
    let edges = mesh.tetrahedra.iter().flat_map(|tet| EDGES.map(|[i, j, ..]| corners(&mesh, [tet[i], tet[j]])));
    let shares: Vec<_> = edges.map(|[a, b]| a.distance(b) / size(a.midpoint(b))).collect();
    assert!(shares.iter().all(|&share| share <= 1.0) && shares.iter().sum::<f64>() > 0.65 * shares.len() as f64);
}
