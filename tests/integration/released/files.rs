//! The reports and meshes of release 0.1.0 open whole. Frozen: add to this file, never change it.

use super::{stored, stored_json, stored_text};
use crate::common::json::lost_values;
use crate::common::{assert_near, dataset};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;
use tetcham::{Conformance, Fault, Inspection, Mesh, Options, Quality, Report, Surface, planar, tetrahedralize};

/// The names of the patches and then the regions of the stored mesh, in the order of their tags, which count from 1.
const NAMES: [&str; 13] = [
    "copper_1",
    "copper_2",
    "copper_3",
    "copper_steel",
    "copper_4",
    "copper_5",
    "steel_1",
    "steel_2",
    "steel_3",
    "steel_4",
    "steel_5",
    "copper",
    "steel",
];

/// Reads `stored` as a `T`, and sees that writing that gives back every value.
#[track_caller]
fn assert_survives<T: Serialize + DeserializeOwned>(stored: &Value) {
    let read: T = serde_json::from_value(stored.clone()).unwrap();
    assert_eq!(lost_values(stored, &serde_json::to_value(read).unwrap()), [""; 0]);
}

#[test]
fn every_field_of_a_report_survives_reading() {
    assert_survives::<Report>(&stored_json("reports/mesh-wedge.json"));
    assert_survives::<Report>(&stored_json("reports/mesh-repaired.json"));
    assert_survives::<Report>(&stored_json("batch/reports/models/two_materials.stl.json")["report"]);
    assert_survives::<planar::Report>(&stored_json("reports/mesh2d-plate.json"));
    assert_survives::<planar::Report>(&stored_json("reports/mesh2d-spike.json"));
    assert_survives::<Inspection>(&stored_json("reports/inspect-open.json"));
    assert_survives::<Inspection>(&stored_json("reports/inspect-sheet.json"));
    for verdict in ["reports/stats-conforming.json", "reports/stats-faults.json"].map(stored_json) {
        assert_survives::<Vec<Fault>>(&verdict["faults"]);
        assert_survives::<Conformance>(&verdict["conformance"]);
        assert_survives::<Quality>(&verdict["quality"]);
    }
}

/// The numbers on each line of one of TetGen's files, without its header and its line numbers.
fn rows<T: std::str::FromStr<Err: std::fmt::Debug>>(file: &str) -> Vec<Vec<T>> {
    let numbers = |line: &str| line.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
    stored_text(file).lines().skip(1).map(numbers).collect()
}

/// A triangle with its least corner first, which keeps the way it faces.
fn least_first(corners: &[u32]) -> Vec<u32> {
    let least = (0..3).min_by_key(|&at| corners[at]).unwrap();
    (0..3).map(|step| corners[(least + step) % 3]).collect()
}

/// The expected values come from the plainest of the stored files, without any of the readers under test.
#[test]
fn every_mesh_reads_back_with_its_values() {
    let vertices: Vec<Vec<f64>> = rows("meshes/order1.node");
    let [tetrahedra, triangles]: [Vec<Vec<u32>>; 2] = ["meshes/order1.ele", "meshes/order1.face"].map(rows);
    assert_eq!((vertices.len(), tetrahedra.len(), triangles.len()), (12, 12, 22));

    for order in [1, 2] {
        for ending in [".msh", "-v4.msh", ".vtu", ".inp", ".mesh", ".node"] {
            let file = format!("meshes/order{order}{ending}");
            let mesh = Mesh::read(stored(&file)).unwrap();
            let name_of = |kind: &str, tag: u32| match ending {
                ".mesh" | ".node" => format!("{kind}_{tag}"),
                _ => NAMES[tag as usize - 1].to_owned(),
            };
            assert_eq!(Vec::from_iter(mesh.vertices.iter().map(Vec::from)), vertices, "{file}");
            assert_eq!(mesh.faults().unwrap(), [], "{file}");

            let stored: Vec<_> = tetrahedra.iter().map(|row| (row[..4].to_vec(), name_of("region", row[4]))).collect();
            let read = mesh.tetrahedra.iter().zip(&mesh.regions).map(|(corners, &region)| {
                (corners.map(|corner| corner + 1).to_vec(), mesh.region_names[region as usize].clone())
            });
            assert_eq!(Vec::from_iter(read), stored, "{file}");

            // Some formats list the triangles patch by patch.
            let stored = triangles.iter().map(|row| (least_first(row), name_of("patch", row[3])));
            let read = mesh.boundary.iter().zip(&mesh.patches).map(|(corners, &patch)| {
                (least_first(&corners.map(|corner| corner + 1)), mesh.patch_names[patch as usize].clone())
            });
            assert_eq!(BTreeSet::from_iter(read), BTreeSet::from_iter(stored), "{file}");
            assert_eq!(mesh.boundary.len(), triangles.len(), "{file}");
        }
    }
}

#[test]
fn the_meshes_of_a_batch_have_the_figures_of_their_records() {
    for model in ["corner.obj", "open.obj", "two_materials.stl"] {
        let recorded = &stored_json(&format!("batch/reports/models/{model}.json"))["report"]["quality"];
        for format in ["msh", "vtu"] {
            let mesh = Mesh::read(stored(&format!("batch/meshes/models/{model}.{format}"))).unwrap();
            assert_eq!(recorded["vertices"], mesh.vertices.len());
            assert_eq!(recorded["tetrahedra"], mesh.tetrahedra.len());
            assert_eq!(recorded["boundary_triangles"], mesh.boundary.len());
            assert_near(mesh.quality().unwrap().volume, recorded["volume"].as_f64().unwrap(), 1e-12);
        }
    }
}

#[test]
fn surfaces_and_planar_points_read_back_with_their_values() {
    let bits = |point: &[f64]| Vec::from_iter(point.iter().map(|value| value.to_bits()));
    let vertices: BTreeSet<_> = rows("meshes/order1.node").iter().map(|point| bits(point)).collect();
    for file in ["meshes/boundary.stl", "meshes/boundary.obj"] {
        let surface = Surface::read(stored(file)).unwrap();
        assert_eq!(BTreeSet::from_iter(surface.vertices().iter().map(|point| bits(point))), vertices, "{file}");
        let inspection = surface.inspect(&Options::default()).unwrap();
        assert_eq!(inspection.triangles, 22, "{file}");
        assert_eq!(inspection.patches, NAMES[..11], "{file}");
        assert_near(inspection.volume, 0.003, 1e-12);
    }

    let repaired = Surface::read(stored("meshes/repaired.off")).unwrap();
    assert_eq!(repaired.vertices(), [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
    assert_eq!(repaired.triangles(), [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]);

    let points = planar::Domain::read(stored("meshes/planar.node")).unwrap();
    let read = points.vertices.iter().zip(&points.vertex_markers).map(|(&[x, y], &marker)| vec![x, y, marker.into()]);
    assert_eq!(Vec::from_iter(read), rows::<f64>("meshes/planar.node"));
}

/// A solver's input names regions and patches by tag or by name, so both must stay when the mesh itself changes.
#[test]
fn the_examples_keep_the_names_and_tags_of_their_regions_and_patches() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mesh.msh");
    let assert_has_groups_of = |example: &str| {
        let written = fs::read_to_string(&file).unwrap();
        let groups = &written[written.find("$PhysicalNames").unwrap()..written.find("$Nodes").unwrap()];
        assert_eq!(groups, stored_text(&format!("groups/{example}.txt")), "{example}");
    };
    for stem in ["beam", "bracket", "hollow_cube", "schoenhardt", "spike", "two_materials", "wedge"] {
        let example = format!("{stem}.stl");
        let (mesh, _) = tetrahedralize(&Surface::read(dataset(&example)).unwrap(), &Options::default()).unwrap();
        mesh.write(&file).unwrap();
        assert_has_groups_of(&example);
    }
    for example in ["fields.geojson", "plate.poly", "spike.wkt"] {
        let domain = planar::Domain::read(dataset("planar").join(example)).unwrap();
        let (mesh, _) = planar::triangulate(&domain, &planar::Options::default()).unwrap();
        mesh.write(&file).unwrap();
        assert_has_groups_of(example);
    }
}
