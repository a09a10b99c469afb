//! The files that `tetcham mesh2d` reads and writes.
#![cfg(feature = "cli")]

use base64::Engine;
use std::fs;
use std::process::Command;
use tempfile::TempDir;
use tetcham::ErrorKind;
use tetcham::planar::{Domain, Options, Zone, triangulate};

const PLATE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/planar/plate.poly");
const NODES: &str = "4 2 0 1\n1 0 0 7\n2 2 0 0\n3 2 1.5 0\n4 0 1.5 0\n";
const SEGMENTS: &str = "4 1\n1 1 2 5\n2 2 3 0\n3 3 4 0\n4 4 1 -2\n0\n1\n1 1 1 2.5 -1\n";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Self(folder)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The exit code and what went to stderr.
    fn run(&self, input: &str, options: &str) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tetcham"));
        let output =
            command.current_dir(&self.0).args(["mesh2d", input]).args(options.split_whitespace()).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    }

    /// The bytes of an array in a `.vtu` file.
    fn array(&self, file: &str, name: &str) -> Vec<u8> {
        let text = self.text(file);
        let encoded = text.split(&format!("Name=\"{name}\"")).nth(1).unwrap().split(['>', '<']).nth(1).unwrap();
        let bytes = base64::engine::general_purpose::STANDARD.decode(encoded).unwrap();
        assert_eq!(bytes[..8], (bytes.len() as u64 - 8).to_le_bytes());
        bytes[8..].to_vec()
    }
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> tetcham::Result<Domain> {
    Domain::read(Folder::with(&[(name, bytes.as_ref())]).0.path().join(name))
}

/// The name and area of each region.
fn regions(domain: &Domain) -> String {
    let regions = triangulate(domain, &Options::default()).unwrap().1.quality.regions;
    regions.iter().map(|region| format!("{}={} ", region.name, region.measure as f32)).collect()
}

#[test]
fn a_poly_file_reads_the_same_in_any_spelling() {
    let plain = format!("{NODES}{SEGMENTS}");
    let from_zero = "# from 0\n4 2 0 1\n0 0 0 7\n1 2D0 0\n\n2, 2., +.15E1, 0 # c\n3\t0 1.5 0\n\
                     4 1\n0 0 1 5\n1 1 2\n2 2 3 0\n3 3 0 -2\n0\n1\n0 1 1 2.50";
    let spellings = [
        plain.clone().into_bytes(),
        from_zero.into(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")).into(),
        [b"# caf\xe9\r", plain.replace('\n', "\r").as_bytes()].concat(),
        format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for bytes in spellings {
        let domain = read("a.POLY", bytes).unwrap();
        assert_eq!(domain.vertices, [[0.0, 0.0], [2.0, 0.0], [2.0, 1.5], [0.0, 1.5]]);
        assert_eq!(domain.segments, [[0, 1], [1, 2], [2, 3], [3, 0]]);
        assert_eq!((&domain.vertex_markers[..], &domain.segment_markers[..]), (&[7, 0, 0, 0][..], &[5, 0, 0, -2][..]));
        assert_eq!(regions(&domain), "2.5=3 ");
    }
    assert_eq!(regions(&read("a.node", NODES).unwrap()), "0=3 ");
}

#[test]
fn polygons_become_regions() {
    let wkt = "SRID=4326;multipolygon z (((0 0 9,4 0 9,4 4 9,0 4 9,0 0 9),(1 1 0,2 1 0,2 2 0,1 2 0)), EMPTY, ((5 0 1,6 0 1,6 1 1)))\n\
               GEOMETRYCOLLECTION(MULTIPOINT(3 3,(3 2)), LINESTRING(3 1,3.5 1), POLYGON((4 0,5 0,5 4,4 4,4 0)))";
    let domain = read("a.wkt", wkt).unwrap();
    assert_eq!(regions(&domain), "1=15.5 2=4 ");
    assert!([[3.0, 3.0], [3.0, 2.0], [3.5, 1.0]].iter().all(|point| domain.vertices.contains(point)));
    let fields = Domain::read(PLATE.replace("plate.poly", "fields.geojson")).unwrap();
    assert_eq!(regions(&fields), "meadow=8200 wood=7300 ");
}

#[test]
fn a_broken_file_is_refused_with_the_place() {
    let poly = |from: &str, to: &str| ("a.poly", format!("{NODES}{SEGMENTS}").replacen(from, to, 1));
    let cases = [
        (poly("2 1.5", "2 nan"), "line 4: \"nan\" is not a finite number"),
        (poly("2 1.5", "2 1,5"), "line 4: by its header"),
        (poly("3 2 1.5", "7 2 1.5"), "line 4: vertices must be numbered in order"),
        (poly("4 2 0 1", "4 3 0 1"), "line 1: the vertices have 3 coordinates"),
        (poly("3 3 4", "3 3 5"), "line 9: there is no vertex 5"),
        (poly("4 1\n", "3 1\n"), "line 10: the number of holes should stand alone"),
        (poly("0\n1\n", "0\n2000000000\n"), "the file ends where a region should be"),
        (("a.poly", format!("0 2 0 1\n{SEGMENTS}")), "a.node"),
        (("a.poly", String::new()), "the header"),
        (("a.wkt", "POLYGON((0 0,\n 1 0, 1 x))".into()), "line 2, column 9: \"x\""),
        (("a.wkt", "GEOMETRYCOLLECTION(".repeat(100_000)), "nested"),
        (("a.json", r#"{"type":"Polygon","coordinates":[[[0,0],[1]]]}"#.into()), "ring 0: position 1"),
        (("a.geojson", "[".repeat(100_000)), "line 1"),
        (("a.dxf", String::new()), "extension"),
    ];
    for ((name, text), words) in cases {
        let error = read(name, text).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{words}: {error}");
    }
}

#[test]
fn markers_and_regions_reach_each_text_format() {
    let folder = Folder::with(&[("a.poly", format!("{NODES}{SEGMENTS}").as_bytes())]);
    assert_eq!(folder.run("a.poly", "-o b.ele -o b.msh"), (0, String::new()));
    assert_eq!(folder.text("b.node"), "4 2 0 1\n1 0.0 0.0 7\n2 2.0 0.0 5\n3 2.0 1.5 1\n4 0.0 1.5 1\n");
    let triangles = triangulate(&read("a.node", NODES).unwrap(), &Options::default()).unwrap().0.triangles;
    let [one, other] = [0, 1].map(|index| triangles[index].map(|vertex| (vertex + 1).to_string()).join(" "));
    assert_eq!(folder.text("b.ele"), format!("2 3 1\n1 {one} 2.5\n2 {other} 2.5\n"));
    let edges = folder.text("b.edge");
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
    assert_eq!(folder.text("b.msh"), wanted);
}

#[test]
fn the_command_writes_the_librarys_mesh_and_dual() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run(PLATE, "-o a.vtu -o a.svg --voronoi v.vtu --report r.json --size-circle 4,3,0.5,0.1").0, 0);
    let mut options = Options::default();
    options.delaunay = true;
    options.local_sizes.push((Zone::Circle { centre: [4.0, 3.0], radius: 0.5 }, 0.1.into()));
    let (mesh, report) = triangulate(&Domain::read(PLATE).unwrap(), &options).unwrap();
    let bytes = |indices: &[u32]| indices.iter().flat_map(|index| index.to_le_bytes()).collect::<Vec<_>>();
    let points: Vec<u8> = mesh.vertices.iter().flat_map(|&[x, y]| [x, y, 0.0]).flat_map(f64::to_le_bytes).collect();
    assert_eq!(folder.array("a.vtu", "Points"), points);
    assert_eq!(
        folder.array("a.vtu", "connectivity"),
        bytes(&[mesh.triangles.concat(), mesh.boundary.concat()].concat())
    );
    assert_eq!(folder.array("v.vtu", "connectivity"), bytes(&mesh.voronoi().unwrap().cells.concat()));
    assert_eq!(folder.text("a.svg").matches('M').count(), mesh.triangles.len() + mesh.boundary.len());
    assert_eq!(
        serde_json::from_str::<tetcham::planar::Report>(&folder.text("r.json")).unwrap().quality,
        report.quality
    );
}

#[test]
fn a_name_stays_text_in_every_format() {
    let feature = r#"{"type": "Feature", "properties": {"name": "a\"<b>&\n$EndNodes"},
                      "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1]]]}}"#;
    let folder = Folder::with(&[("a.geojson", feature.as_bytes())]);
    assert_eq!(folder.run("a.geojson", "-o a.svg -o a.vtu -o a.msh").0, 0);
    assert!(folder.text("a.svg").contains("<title>region a&quot;&lt;b&gt;&amp; $EndNodes</title>"));
    assert!(folder.text("a.vtu").contains("Name=\"region:a__b____EndNodes\""));
    assert!(folder.text("a.msh").contains("\n2 2 \"a__b____EndNodes\"\n"));
}

#[test]
fn a_name_in_a_code_page_gives_a_warning() {
    let feature = b"{\"type\": \"Feature\",\n\"id\": \"caf\xe9\", \"geometry\": {\"type\": \"MultiPoint\",\
                    \"coordinates\": [[0, 0], [1, 0], [0, 1]]}}";
    let (code, message) = Folder::with(&[("a.geojson", feature)]).run("a.geojson", "");
    assert!(code == 0 && message.contains("line 2 is not UTF-8"), "{message}");
}

#[test]
fn a_run_that_fails_changes_no_file() {
    let poly = format!("0 2 0 1\n{SEGMENTS}");
    let folder = Folder::with(&[("a.poly", poly.as_bytes()), ("a.node", NODES.as_bytes()), ("a.msh", b"older")]);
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
        let (found, message) = folder.run(input, options);
        assert!(found == code && message.contains(words), "{options}: {found}, {message}");
        assert_eq!((folder.text("a.msh").as_str(), folder.text("a.node").as_str()), ("older", NODES));
        assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 3);
    }
    assert_eq!(folder.run("a.poly", "").0, 0);
    assert!(folder.text("a.msh").starts_with("$MeshFormat"));
}
