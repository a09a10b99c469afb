//! `tetcham mesh2d`, and the files that it writes.

use crate::common::place::Place;
use crate::common::shapes::{NODES, SEGMENTS};
use base64::Engine;
use tetcham::planar::{Domain, Options, Zone, triangulate};

/// The bytes of an array in a `.vtu` file.
fn array(place: &Place, file: &str, name: &str) -> Vec<u8> {
    let text = place.read(file);
    let encoded = text.split(&format!("Name=\"{name}\"")).nth(1).unwrap().split(['>', '<']).nth(1).unwrap();
    let bytes = base64::engine::general_purpose::STANDARD.decode(encoded).unwrap();
    assert_eq!(bytes[..8], (bytes.len() as u64 - 8).to_le_bytes());
    bytes[8..].to_vec()
}

#[test]
fn markers_and_regions_reach_each_text_format() {
    let place = Place::with(&[]);
    place.write("a.poly", format!("{NODES}{SEGMENTS}"));
    place.write("points.node", NODES);
    assert_eq!(place.run("mesh2d a.poly -o b.ele -o b.msh", 0).err, "");
    assert_eq!(place.read("b.node"), "4 2 0 1\n1 0.0 0.0 7\n2 2.0 0.0 5\n3 2.0 1.5 1\n4 0.0 1.5 1\n");
    let points = Domain::read(place.path("points.node")).unwrap();
    let triangles = triangulate(&points, &Options::default()).unwrap().0.triangles;
    let [one, other] = [0, 1].map(|index| triangles[index].map(|vertex| (vertex + 1).to_string()).join(" "));
    assert_eq!(place.read("b.ele"), format!("2 3 1\n1 {one} 2.5\n2 {other} 2.5\n"));
    let edges = place.read("b.edge");
    assert!(
        edges.starts_with("5 1\n")
            && [" 1 2 5\n", " 2 3 1\n", " 4 1 -2\n", " 0\n"].iter().all(|edge| edges.contains(edge))
    );
    let wanted = format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n1 2 \"patch_-2\"\n1 1 \"patch_1\"\n1 5 \"patch_5\"\n\
         2 3 \"region_2.5\"\n$EndPhysicalNames\n$Nodes\n4\n1 0.0 0.0 0\n2 2.0 0.0 0\n3 2.0 1.5 0\n4 0.0 1.5 0\n$EndNodes\n\
         $Elements\n6\n1 1 2 5 5 1 2\n2 1 2 1 1 2 3\n3 1 2 1 1 3 4\n4 1 2 2 2 4 1\n\
         5 2 2 3 3 {one}\n6 2 2 3 3 {other}\n$EndElements\n"
    );
    assert_eq!(place.read("b.msh"), wanted);
}

#[test]
fn the_command_writes_the_librarys_mesh_and_dual() {
    let place = Place::with(&[("a.poly", "planar/plate.poly")]);
    place.run("mesh2d a.poly -o a.vtu -o a.svg --voronoi v.vtu --report r.json --size-circle 4,3,0.5,0.1", 0);
    let mut options = Options::default();
    options.delaunay = true;
    options.local_sizes.push((Zone::Circle { centre: [4.0, 3.0], radius: 0.5 }, 0.1.into()));
    let (mesh, report) = triangulate(&Domain::read(place.path("a.poly")).unwrap(), &options).unwrap();
    let bytes = |indices: &[u32]| indices.iter().flat_map(|index| index.to_le_bytes()).collect::<Vec<_>>();
    let points: Vec<u8> = mesh.vertices.iter().flat_map(|&[x, y]| [x, y, 0.0]).flat_map(f64::to_le_bytes).collect();
    assert_eq!(array(&place, "a.vtu", "Points"), points);
    assert_eq!(
        array(&place, "a.vtu", "connectivity"),
        bytes(&[mesh.triangles.concat(), mesh.boundary.concat()].concat())
    );
    assert_eq!(array(&place, "v.vtu", "connectivity"), bytes(&mesh.voronoi().unwrap().cells.concat()));
    assert_eq!(place.read("a.svg").matches('M').count(), mesh.triangles.len() + mesh.boundary.len());
    assert_eq!(serde_json::from_str::<tetcham::planar::Report>(&place.read("r.json")).unwrap().quality, report.quality);
}

#[test]
fn a_name_stays_text_in_every_format() {
    let feature = r#"{"type": "Feature", "properties": {"name": "a\"<b>&\n$EndNodes"},
                      "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1]]]}}"#;
    let place = Place::with(&[]);
    place.write("a.geojson", feature);
    place.run("mesh2d a.geojson -o a.svg -o a.vtu -o a.msh", 0);
    assert!(place.read("a.svg").contains("<title>region a&quot;&lt;b&gt;&amp; $EndNodes</title>"));
    assert!(place.read("a.vtu").contains("Name=\"region:a__b____EndNodes\""));
    assert!(place.read("a.msh").contains("\n2 2 \"a__b____EndNodes\"\n"));
}

#[test]
fn a_name_in_a_code_page_gives_a_warning() {
    let feature = b"{\"type\": \"Feature\",\n\"id\": \"caf\xe9\", \"geometry\": {\"type\": \"MultiPoint\",\
                    \"coordinates\": [[0, 0], [1, 0], [0, 1]]}}";
    let place = Place::with(&[]);
    place.write("a.geojson", feature);
    let message = place.run("mesh2d a.geojson", 0).err;
    assert!(message.contains("line 2 is not UTF-8"), "{message}");
}

#[test]
fn a_run_that_fails_changes_no_file() {
    let place = Place::with(&[]);
    place.write("a.poly", format!("0 2 0 1\n{SEGMENTS}"));
    place.write("a.node", NODES);
    place.write("a.msh", "older");
    let cases = [
        ("a.poly", "-o a.ele", 2, "is an input"),
        ("a.poly", "-o a.msh -o a.stl", 2, "extension"),
        ("a.poly", "--min-angle 75", 2, "--min-angle"),
        ("a.poly", "--size-patch 9=1", 2, "no patch"),
        ("a.poly", "-o a.msh -o missing/a.vtu", 1, "cannot write"),
        ("b.poly", "", 3, "b.poly"),
        ("a.poly", "--max-area 0.01 --max-triangles 50", 4, "--max-triangles"),
    ];
    for (input, options, code, words) in cases {
        let message = place.run(&format!("mesh2d {input} {options}"), code).err;
        assert!(message.contains(words), "{options}: {message}");
        assert_eq!((place.read("a.msh").as_str(), place.read("a.node").as_str()), ("older", NODES));
        assert_eq!(place.files(""), ["a.msh", "a.node", "a.poly"]);
    }
    place.run("mesh2d a.poly", 0);
    assert!(place.read("a.msh").starts_with("$MeshFormat"));
}
