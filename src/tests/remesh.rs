//! Remeshing of given meshes.

use super::{corners, options, other_warnings, shapes, volume};
use crate::kernel::geometry::{area, position_key, squared_lengths};
use crate::testing::meshes::cubes;
use crate::{Embedding, ErrorKind, Mesh, Options, PointField, Report, Surface, Tags, Zone, remesh, tetrahedralize};
use fastrand::Rng;
use glam::{DVec3, ivec3};
use std::collections::BTreeSet;

fn sized(max_edge: f64) -> Options {
    options(|options| options.max_edge = Some(max_edge.into()))
}

fn meshed(surface: &Surface, options: &Options) -> Mesh {
    tetrahedralize(surface, options).unwrap().0
}

fn placed<const N: usize>(mesh: &Mesh, cells: &[[u32; N]]) -> BTreeSet<BTreeSet<[u64; 3]>> {
    cells.iter().map(|&cell| corners(mesh, cell).map(position_key).into()).collect()
}

/// The volume of each region, and then the area of each of the first `patches`.
fn measures(mesh: &Mesh, patches: usize) -> Vec<f64> {
    let mut sums = vec![0.0; mesh.region_names.len() + mesh.patch_names.len()];
    let (volumes, areas) = sums.split_at_mut(mesh.region_names.len());
    mesh.tetrahedra
        .iter()
        .zip(&mesh.regions)
        .for_each(|(&it, &own)| volumes[own as usize] += volume(corners(mesh, it)));
    mesh.boundary.iter().zip(&mesh.patches).for_each(|(&it, &own)| areas[own as usize] += area(corners(mesh, it)));
    sums.truncate(mesh.region_names.len() + patches);
    sums
}

/// Remeshes with the exact boundary, and checks the result by other means than the pipeline's own verification.
#[track_caller]
fn remeshed(given: &Mesh, options: &Options) -> (Mesh, Report) {
    let (mesh, report) = remesh(given, options).unwrap();
    assert_eq!(mesh.faults().unwrap(), []);
    let [before, after] = [given, &mesh].map(|mesh| measures(mesh, given.patch_names.len()));
    assert!(before.iter().zip(&after).all(|(a, b)| (a - b).abs() <= 1e-10 * a), "{before:?} {after:?}");
    assert!(mesh.region_names == given.region_names && mesh.patch_names.starts_with(&given.patch_names));
    if let Some(bound) = options.max_edge {
        assert!(report.quality.max_edge <= bound.resolve(1.0));
    }
    let common = placed(given, &given.tetrahedra).intersection(&placed(&mesh, &mesh.tetrahedra)).count();
    assert!(report.changes.as_ref().unwrap().unchanged_tetrahedra <= common);
    (mesh, report)
}

#[test]
fn a_good_mesh_that_fits_stays_as_it_is() {
    let given = meshed(&Surface::read("datasets/two_materials.stl").unwrap(), &sized(0.4));
    for options in [Options::default(), sized(0.4)] {
        assert!(remeshed(&given, &options).0 == given);
    }
}

#[test]
fn every_kind_of_solid_is_improved_refined_and_coarsened() {
    let mut rng = Rng::with_seed(1);
    let pinched = shapes::voxels(&[ivec3(0, 0, 0), ivec3(1, 1, 0)]);
    for shape in shapes::assortment().into_iter().chain([pinched]) {
        for shape in [shape.rotated(&mut rng), shape] {
            let (raw, before) = tetrahedralize(&shape.surface(), &options(|options| options.refine = false)).unwrap();
            let (better, after) = remeshed(&raw, &Options::default());
            let [old, new] = [&before, &after].map(|report| report.quality.dihedral_angles.min);
            assert!(new >= old * (1.0 - 1e-9), "{}: from {old} to {new}", shape.name);
            let (fine, _) = remeshed(&better, &sized(before.quality.max_edge / 5.0));
            let (coarse, report) = remeshed(&fine, &sized(before.quality.max_edge));
            assert!(
                coarse.tetrahedra.len() <= fine.tetrahedra.len() + 20 * report.changes.unwrap().given_poor_tetrahedra
            );
        }
    }
}

#[test]
fn slivers_go_and_the_rest_of_a_uniform_mesh_stays() {
    let mut given = cubes(10);
    // Each of these comes within a hundredth of a face of its star.
    for vertex in [3 + 11 * 3 + 121 * 3, 7 + 11 * 7 + 121 * 6] {
        given.vertices[vertex][0] += 0.99;
    }
    let (mesh, report) = remeshed(&given, &Options::default());
    let changes = report.changes.unwrap();
    assert!(changes.given_poor_tetrahedra > 0 && changes.given_min_dihedral < 1.0);
    assert!(report.quality.dihedral_angles.min > 12.0 && changes.unchanged_tetrahedra > 5800, "{changes:?}");
    assert_eq!((mesh.boundary.len(), &mesh.patch_names[..]), (1200, &["boundary".to_owned()][..]));
}

#[test]
fn a_zone_refines_only_near_itself() {
    let given = cubes(12);
    let zone = (Zone::Sphere { centre: [0.0; 3], radius: 1.5 }, 0.6.into());
    let (mesh, report) = remeshed(&given, &options(|options| options.local_sizes.push(zone)));
    let is_far = |cell: &BTreeSet<[u64; 3]>| cell.iter().all(|key| DVec3::from(key.map(f64::from_bits)).length() > 9.0);
    let far = |mesh: &Mesh| Vec::from_iter(placed(mesh, &mesh.tetrahedra).into_iter().filter(is_far));
    assert!(far(&given).len() > 6000 && far(&given) == far(&mesh));
    let shapes = mesh.tetrahedra.iter().map(|&tet| corners(&mesh, tet));
    let within = shapes.filter(|shape| shape.iter().all(|corner| corner.length() < 1.5));
    assert!(within.flat_map(squared_lengths).reduce(f64::max).unwrap() <= 0.36);
    assert!(report.quality.dihedral_angles.min > 20.0);
}

#[test]
fn coarsening_gives_about_the_mesh_that_the_size_would() {
    let surface = shapes::cube().rotated(&mut Rng::with_seed(2)).surface();
    let (mesh, report) = remeshed(&meshed(&surface, &sized(0.1)), &sized(0.3));
    assert!((mesh.tetrahedra.len() as f64) < 1.3 * meshed(&surface, &sized(0.3)).tetrahedra.len() as f64);
    assert!(report.quality.dihedral_angles.min > 20.0 && other_warnings(&report).is_empty());
}

#[test]
fn a_kept_surface_keeps_its_triangles_while_the_inside_is_coarsened() {
    let given = meshed(&shapes::cube().surface(), &sized(0.1));
    let (mesh, _) = remeshed(&given, &Options { keep_surface: true, ..sized(0.5) });
    assert!(placed(&mesh, &mesh.boundary) == placed(&given, &given.boundary));
    assert!(2 * mesh.tetrahedra.len() < given.tetrahedra.len());
    let error = remesh(&given, &Options { keep_surface: true, ..sized(0.05) }).unwrap_err();
    assert!(error.kind() == ErrorKind::Usage && error.to_string().contains("keeps the edge from"), "{error}");
}

fn cube_with_sets() -> Mesh {
    let sheet = Surface::new(vec![[0.2, 0.2, 0.3], [0.8, 0.2, 0.3], [0.5, 0.8, 0.4]], vec![[0, 1, 2]]).unwrap();
    let embed = vec![
        Embedding::points("probe", &[[0.3, 0.3, 0.8]]).unwrap(),
        Embedding::line("wire", &[[0.9, 0.9, 0.7], [0.1, 0.6, 0.7]]).unwrap(),
        Embedding::sheet("crack", sheet).unwrap(),
    ];
    meshed(&shapes::cube().surface(), &Options { embed, ..sized(0.3) })
}

#[test]
fn sets_sheets_tags_and_linear_fields_survive_each_kind_of_change() {
    let mut given = cube_with_sets();
    let field = |[x, y, z]: [f64; 3]| [x + 2.0 * y, 1.0 - z];
    let values = given.vertices.iter().copied().flat_map(field).collect();
    given.point_fields.push(PointField { name: "u".into(), components: 2, values });
    given.tags = Some(Tags { regions: vec![0], line_sets: vec![1], point_sets: vec![1], patches: (11..18).collect() });
    let fine = remeshed(&given, &sized(0.12)).0;
    for mesh in [remeshed(&fine, &sized(0.6)).0, fine] {
        assert_eq!(mesh.tags, given.tags);
        assert_eq!(mesh.vertices[mesh.point_sets[0].vertices[0] as usize], [0.3, 0.3, 0.8]);
        let wire = &mesh.line_sets[0].edges;
        assert!(wire.len() >= 8 && wire.windows(2).all(|pair| pair[0][1] == pair[1][0]));
        assert_eq!(mesh.vertices[wire[0][0] as usize], [0.9, 0.9, 0.7]);
        let expected: Vec<_> = mesh.vertices.iter().copied().flat_map(field).collect();
        assert_eq!(mesh.point_fields[0].values.len(), expected.len());
        assert!(mesh.point_fields[0].values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}

#[test]
fn a_tolerance_frees_a_crumpled_boundary_and_leaves_a_good_mesh_alone() {
    let within = |options| Options { tolerance: Some(0.01.into()), ..options };
    let mut given = cubes(8);
    let mut rng = Rng::with_seed(3);
    given.vertices.iter_mut().flatten().for_each(|coordinate| *coordinate += 1e-4 * rng.f64());
    let values = given.vertices.iter().map(|vertex| vertex[0]).collect();
    given.point_fields.push(PointField { name: "x".into(), components: 1, values });
    assert_eq!(remeshed(&given, &within(Options::default())).0.tetrahedra, given.tetrahedra);
    assert_eq!(remeshed(&given, &sized(6.0)).0.boundary.len(), 768);

    let (mesh, report) = remesh(&given, &within(sized(6.0))).unwrap();
    assert!(mesh.boundary.len() < 200 && report.warnings[0].contains("meshed anew"), "{:?}", report.warnings);
    assert!(report.remeshing.unwrap().distance <= 0.01 && (report.quality.volume - 512.0).abs() < 1.0);
    assert!(mesh.point_fields[0].values.iter().zip(&mesh.vertices).all(|(x, at)| (x - at[0]).abs() < 0.01));
}

#[test]
fn triangles_that_face_inward_or_repeat_and_unused_vertices_are_put_right() {
    let mut given = cubes(1);
    given.vertices.push([0.0; 3]);
    (given.boundary, given.patches) = (vec![[0, 1, 3], [3, 1, 0]], vec![0, 1]);
    given.patch_names = vec!["boundary".into(), "again".into()];
    let (mesh, report) = remesh(&given, &Options::default()).unwrap();
    assert_eq!((mesh.vertices.len(), mesh.boundary.len(), mesh.boundary[0]), (8, 12, [0, 3, 1]));
    assert_eq!(mesh.patch_names, ["boundary", "again", "boundary_2"]);
    assert_eq!(Tags::of(&mesh).regions, Tags::of(&given).regions);
    assert!(report.warnings[0].ends_with("left out: 1") && report.warnings[1].contains("in two patches"));
}

#[test]
fn an_invalid_mesh_is_refused_with_its_place() {
    let refusal = |spoil: fn(&mut Mesh)| {
        let mut mesh = cubes(1);
        spoil(&mut mesh);
        let error = remesh(&mesh, &Options::default()).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.location().is_some(), "{error}");
        error.to_string()
    };
    assert!(refusal(|mesh| mesh.tetrahedra[0].swap(0, 1)).contains("1 inverted tetrahedron at (0.75, 0.5, 0.25)"));
    let stray_triangle = |mesh: &mut Mesh| {
        (mesh.boundary, mesh.patches, mesh.patch_names) = (vec![[1, 2, 4]], vec![0], vec!["stray".into()]);
    };
    assert!(refusal(stray_triangle).contains("a triangle is on no tetrahedron"));
    let stray_line = |mesh: &mut Mesh| mesh.line_sets.push(crate::LineSet { name: "l".into(), edges: vec![[1, 2]] });
    assert!(refusal(stray_line).contains("a line is on no tetrahedron at (0.5, 0.5, 0"));
}

#[test]
fn senseless_options_a_small_budget_and_a_cancellation_are_errors() {
    let kind = |options: Options| remesh(&cubes(2), &options).unwrap_err().kind();
    assert_eq!(kind(options(|options| options.refine = false)), ErrorKind::Usage);
    assert_eq!(kind(Options { max_tets: Some(100), ..sized(0.3) }), ErrorKind::Limit);
    let mut cancelled = sized(0.3);
    cancelled.set_progress_hook(|progress| progress.stage != crate::Stage::Improve);
    assert_eq!(kind(cancelled), ErrorKind::Cancelled);
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let zone = (Zone::Box { low: [0.0; 3], high: [2.0; 3] }, 0.5.into());
    let on = |threads| Options { threads: Some(threads), local_sizes: vec![zone.clone()], ..sized(4.0) };
    assert!(remeshed(&cubes(14), &on(1)).0 == remeshed(&cubes(14), &on(3)).0);
}
