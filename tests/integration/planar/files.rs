//! The files that the 2D mesher reads.

use crate::common::dataset;
use crate::common::shapes::{NODES, SEGMENTS};
use tetcham::ErrorKind;
use tetcham::planar::{Domain, Options, triangulate};

fn read(name: &str, bytes: impl AsRef<[u8]>) -> tetcham::Result<Domain> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    Domain::read(path)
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
    let fields = Domain::read(dataset("planar/fields.geojson")).unwrap();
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
        (("a.json", r#"{"type":"Polygon","coordinates":[[[0,0],[1]]]}"#.into()), "ring 0: position 1"),
        (("a.geojson", "[".repeat(100_000)), "line 1"),
        (("a.dxf", String::new()), "extension"),
    ];
    for ((name, text), words) in cases {
        let error = read(name, text).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{words}: {error}");
    }
    let error = read("a.wkt", "GEOMETRYCOLLECTION(".repeat(100_000)).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("nested"), "{error}");
}
