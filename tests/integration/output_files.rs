//! Statistics, checks, writers and readers, on meshes that are made here without the mesher.

use std::collections::BTreeMap;
use std::fs;
use tetcham::{ErrorKind, FaultKind, Length, Mesh, MshVersion, Options, Order, OutputFiles, Surface, WriteOptions};

/// A cube of `n`³ cells of six tetrahedra each, with two regions and a patch for each side.
fn grid(n: u32, size: f64) -> Mesh {
    let mut mesh = Mesh::default();
    let position = |index: u32, n: u32| [index % n, index / n % n, index / (n * n)];
    mesh.vertices =
        (0..(n + 1).pow(3)).map(|at| position(at, n + 1).map(|i| f64::from(i) / f64::from(n) * size)).collect();
    let strides = [1, n + 1, (n + 1) * (n + 1)];
    for [x, y, z] in (0..n.pow(3)).map(|cell| position(cell, n)) {
        let low = x + y * strides[1] + z * strides[2];
        for [i, j] in [[0, 1], [1, 2], [2, 0]] {
            let (high, middle) = (low + strides.iter().sum::<u32>(), low + strides[i] + strides[j]);
            mesh.tetrahedra.extend([[low, low + strides[i], middle, high], [low, middle, low + strides[j], high]]);
            mesh.regions.extend([u32::from(2 * z >= n); 2]);
        }
    }
    let mut sides: BTreeMap<u32, Vec<[u32; 3]>> = BTreeMap::new();
    for face in mesh.tetrahedra.iter().flat_map(|&[a, b, c, d]| [[b, c, d], [a, d, c], [a, b, d], [a, c, b]]) {
        let is_on = |side: &u32| face.iter().all(|&at| position(at, n + 1)[*side as usize / 2] == side % 2 * n);
        (0..6).filter(is_on).for_each(|side| sides.entry(side).or_default().push(face));
    }
    (mesh.patches, mesh.boundary) =
        sides.iter().flat_map(|(&side, faces)| faces.iter().map(move |&f| (side, f))).unzip();
    mesh.region_names = vec!["lower".into(), "upper".into()];
    mesh.patch_names = ["left", "right", "front", "back", "bottom", "top"].map(Into::into).into();
    mesh
}

fn cube(size: f64) -> Surface {
    let mesh = grid(1, size);
    Surface::new(mesh.vertices, mesh.boundary).unwrap()
}

fn fault_kinds(mesh: &Mesh) -> Vec<FaultKind> {
    mesh.faults().unwrap().iter().map(|fault| fault.kind).collect()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    crate::common::assert_near(value, expected, 1e-7);
}

#[test]
fn a_grid_has_its_known_figures_at_any_scale() {
    for size in [1e-100, 1.0, 3.0, 1e100] {
        let mesh = grid(4, size);
        assert_eq!(fault_kinds(&mesh), []);
        let quality = mesh.quality().unwrap();
        assert_eq!((quality.vertices, quality.tetrahedra, quality.boundary_triangles), (125, 384, 192));
        assert_near(quality.volume, size.powi(3));
        assert_near(quality.min_edge, size / 4.0);
        assert_near(quality.max_edge, size / 4.0 * 3f64.sqrt());
        assert_near(quality.face_angles.min, 0.5f64.sqrt().atan().to_degrees());
        assert_near(quality.face_angles.mean_min, (45.0 + quality.face_angles.min) / 2.0);
        assert_near(quality.dihedral_angles.mean_min, 45.0);
        assert_near(quality.dihedral_angles.max, 90.0);
        assert_near(quality.min_radius_ratio, 3f64.sqrt() / (1.0 + 2f64.sqrt()));
        let counts = &quality.dihedral_angles.histogram.counts;
        assert_eq!([counts[9], counts[12], counts[18]], [2 * 384, 384, 3 * 384]);
        let lengths = &quality.edge_lengths;
        assert_eq!(lengths.counts.iter().sum::<u64>(), 6 * 384);
        assert!(lengths.bounds[0] <= quality.min_edge && quality.max_edge < lengths.bounds[lengths.counts.len()]);
        assert_eq!(quality.poor_tetrahedra, 0);
        assert_near(quality.regions[1].volume, size.powi(3) / 2.0);
        let top = &quality.patches[5];
        assert_eq!((top.name.as_str(), top.tag, top.normal), ("top", 6, [0.0, 0.0, 1.0]));
        assert_near(top.area, size * size);
        top.centroid.iter().zip([0.5, 0.5, 1.0]).for_each(|(value, share)| assert_near(*value, share * size));
    }
}

#[test]
fn the_worst_element_is_found_with_any_number_of_threads() {
    let mut mesh = grid(12, 12.0);
    let moved = mesh.vertices.iter().position(|&vertex| vertex == [5.0, 5.0, 5.0]).unwrap();
    mesh.vertices[moved][0] = 5.99;
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let quality = pool(1).install(|| mesh.quality()).unwrap();
    assert_eq!(quality, pool(3).install(|| mesh.quality()).unwrap());
    assert!(quality.poor_tetrahedra > 0 && quality.worst[0].min_dihedral < 1.0);
    assert!(mesh.tetrahedra[quality.worst[0].tetrahedron].contains(&(moved as u32)));
}

#[test]
fn each_kind_of_fault_is_told_apart() {
    let broken = |change: fn(&mut Mesh)| {
        let mut mesh = grid(2, 2.0);
        change(&mut mesh);
        fault_kinds(&mesh)
    };
    assert_eq!(broken(|mesh| mesh.vertices[13][0] = 2.0f64.next_down()), []);
    assert_eq!(broken(|mesh| mesh.vertices[13][0] = 2.0f64.next_up()), [FaultKind::InvertedTetrahedra]);
    assert_eq!(broken(|mesh| mesh.vertices[13][0] = 2.0), [FaultKind::FlatTetrahedra, FaultKind::CoincidentVertices]);
    assert_eq!(broken(|mesh| mesh.vertices.push([9.0; 3])), [FaultKind::UnusedVertices]);
    assert_eq!(broken(|mesh| mesh.boundary[0] = [0, 2, 8]), [FaultKind::StrayTriangles]);
    let doubled = broken(|mesh| {
        mesh.tetrahedra.push(mesh.tetrahedra[7]);
        mesh.regions.push(0);
    });
    assert_eq!(doubled, [FaultKind::WronglySharedFaces]);
}

#[test]
fn conformance_allows_rounding_and_no_more() {
    let faults = |mesh: &Mesh, size, tolerance| -> Vec<FaultKind> {
        let fit = mesh.conformance(&cube(size), &Options::default(), tolerance).unwrap();
        fit.faults.iter().map(|fault| fault.kind).collect()
    };
    for size in [1e-30, 0.7, 1e30] {
        assert_eq!(faults(&grid(3, size), size, None), []);
    }
    let mut dented = grid(2, 1.0);
    dented.vertices[4][2] = 1e-11;
    assert!(faults(&dented, 1.0, None).contains(&FaultKind::FacesOffSurface));
    assert_eq!(faults(&dented, 1.0, Some(Length::Absolute(1e-10))), []);

    let mut hollow = grid(3, 1.0);
    hollow.tetrahedra.remove(13 * 6);
    hollow.regions.pop();
    assert_eq!(faults(&hollow, 1.0, None), [FaultKind::FacesOffSurface, FaultKind::WrongVolume]);
    let too_small = faults(&grid(1, 0.5), 1.0, None);
    assert!(
        too_small.contains(&FaultKind::MissingInputVertices) && too_small.contains(&FaultKind::UncoveredInputTriangles)
    );
}

/// Each format with each of its options.
fn variants() -> impl Iterator<Item = (&'static str, WriteOptions)> {
    let formats = ["a.msh", "b.msh", "a.vtu", "a.mesh", "a.inp", "a.node"].into_iter();
    formats.flat_map(|name| [(name, false), (name, true)]).map(|(name, quadratic)| {
        let mut options = WriteOptions::default();
        options.order = if quadratic { Order::Quadratic } else { Order::Linear };
        options.msh_version = if name == "b.msh" { MshVersion::V4_1 } else { MshVersion::V2_2 };
        (name, options)
    })
}

#[test]
fn every_format_reads_back_as_it_was_written() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), grid(3, 0.7));
    for (name, options) in variants() {
        let path = folder.path().join(name);
        mesh.write_with(&path, &options).unwrap();
        let mut read = Mesh::read(&path).unwrap();
        if name == "a.mesh" || name == "a.node" {
            assert_eq!(read.region_names, ["region_7", "region_8"]);
            (read.region_names, read.patch_names) = (mesh.region_names.clone(), mesh.patch_names.clone());
        }
        assert_eq!(read, mesh, "{name} with {options:?}");
    }
    let neighbours = fs::read_to_string(folder.path().join("a.neigh")).unwrap();
    assert_eq!(neighbours.matches("-1").count(), mesh.boundary.len());
    for name in ["a.stl", "a.obj"] {
        mesh.write(folder.path().join(name)).unwrap();
        let boundary = Surface::read(folder.path().join(name)).unwrap();
        let fit = mesh.conformance(&boundary, &Options::default(), None).unwrap();
        assert_eq!((fit.faults, fit.inexact_vertices), (vec![], 0));
    }
}

#[test]
fn a_damaged_file_is_an_input_error_or_a_mesh_but_never_a_panic() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), grid(1, 1.0));
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, options) in variants() {
        let path = folder.path().join(name);
        mesh.write_with(&path, &options).unwrap();
        let whole = fs::read(&path).unwrap();
        fs::write(&path, &whole[..whole.len() / 3]).unwrap();
        assert_eq!(Mesh::read(&path).unwrap_err().kind(), ErrorKind::Input, "{name}");
        for _ in 0..100 {
            let (mut bytes, at) = (whole.clone(), rng.usize(..whole.len()));
            let insert = rng.choice(["", "-", "9", " 99999999999999999 ", "\n", "e999", "="]).unwrap();
            bytes.splice(at..whole.len().min(at + rng.usize(..3)), insert.bytes());
            fs::write(&path, bytes).unwrap();
            if let Err(error) = Mesh::read(&path).and_then(|read| read.faults().and(read.quality())) {
                assert_eq!(error.kind(), ErrorKind::Input);
            }
        }
    }
}

#[test]
fn names_stay_names_and_stay_apart() {
    let (folder, mut mesh) = (tempfile::tempdir().unwrap(), grid(2, 1.0));
    let long = "é".repeat(200);
    mesh.patch_names = ["a\"\n$EndPhysicalNames", "x\n*STEP", "<b>&", "", "Nall", &long].map(Into::into).into();
    mesh.region_names = vec!["same".into(), "SAME".into()];
    for name in ["a.msh", "a.vtu", "a.inp"] {
        mesh.write(folder.path().join(name)).unwrap();
        let read = Mesh::read(folder.path().join(name)).unwrap();
        assert_eq!((&read.patches, &read.regions), (&mesh.patches, &mesh.regions), "{name}");
        assert_eq!(read.region_names, ["same", "SAME_2"]);
        assert_eq!(read.patch_names[1], "x__STEP");
        assert!(read.patch_names.iter().all(|name| (1..=80).contains(&name.len())));
    }
}

#[test]
fn numbered_groups_keep_their_numbers_and_no_tag_is_used_twice() {
    let mut mesh = grid(2, 1.0);
    mesh.patch_names = ["7", "wall", "patch_1", "0", "-3", "patch_20"].map(Into::into).into();
    mesh.region_names = vec!["region_1".into(), "30".into()];
    let quality = mesh.quality().unwrap();
    assert_eq!(quality.patches.iter().map(|patch| patch.tag).collect::<Vec<_>>(), [7, 2, 1, 3, 4, 20]);
    assert_eq!(quality.regions.iter().map(|region| region.tag).collect::<Vec<_>>(), [5, 30]);
}

#[test]
fn an_element_that_a_format_would_spoil_is_refused_with_its_place() {
    let (folder, mut mesh) = (tempfile::tempdir().unwrap(), grid(2, -2e-20));
    mesh.tetrahedra.iter_mut().for_each(|corners| corners.swap(0, 1));
    mesh.vertices[13][0] = (-2e-20f64).next_up();
    assert_eq!(fault_kinds(&mesh), []);
    let mut quadratic = WriteOptions::default();
    quadratic.order = Order::Quadratic;
    for result in [mesh.write(folder.path().join("a.inp")), mesh.write_with(folder.path().join("a.msh"), &quadratic)] {
        let error = result.unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.location().is_some(), "{error}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    mesh.write(folder.path().join("a.msh")).unwrap();
}

#[test]
fn arrays_that_do_not_fit_together_are_an_error() {
    let (folder, mut mesh) = (tempfile::tempdir().unwrap(), grid(1, 1.0));
    mesh.tetrahedra[0][0] = 8;
    assert_eq!(mesh.write(folder.path().join("a.vtu")).unwrap_err().kind(), ErrorKind::Usage);
    assert!(mesh.quality().is_err() && Mesh::default().faults().is_err());
}

#[test]
fn files_appear_together_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let [older, fresh, blocked] = ["older", "fresh", "blocked"].map(|name| folder.path().join(name));
    fs::write(&older, "before").unwrap();
    let stage = || {
        let mut files = OutputFiles::new();
        [&older, &fresh, &blocked].iter().for_each(|path| files.add(path, |out| out.write_all(b"after")).unwrap());
        files
    };
    let files = stage();
    fs::create_dir(&blocked).unwrap();
    assert_eq!(files.commit().unwrap_err().kind(), ErrorKind::Output);
    fs::remove_dir(&blocked).unwrap();
    drop(stage());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(&older).unwrap(), "before");

    let normal = fs::metadata(&older).unwrap().permissions();
    stage().commit().unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    assert_eq!(fs::read_to_string(&older).unwrap(), "after");
    assert_eq!(fs::metadata(&fresh).unwrap().permissions(), normal);
}

#[test]
fn a_hook_stops_a_file_part_way_and_leaves_nothing() {
    let (folder, mut files) = (tempfile::tempdir().unwrap(), OutputFiles::new());
    files.set_progress_hook(|bytes| bytes < 100_000);
    files.add_mesh(&grid(1, 1.0), folder.path().join("small.msh"), &WriteOptions::default()).unwrap();
    let large = files.add_mesh(&grid(20, 1.0), folder.path().join("large.msh"), &WriteOptions::default());
    assert_eq!(large.unwrap_err().kind(), ErrorKind::Cancelled);
    drop(files);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
