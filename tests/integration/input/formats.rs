//! Readers: every spelling gives the same surface, and every damaged file a clear error.

use crate::common::shapes::*;
use std::io::{Cursor, Write};
use tetcham::{ErrorKind, Options, Surface};

const LOW: [f64; 3] = [0.0, -1.5, 0.25];
const HIGH: [f64; 3] = [1.0, 0.5, 4.25];

/// The box's corners and sides as lines of text.
fn lines(vertex_start: &str, face_start: &str, first: usize) -> String {
    let vertices = corners(LOW, HIGH).map(|p| format!("{vertex_start}{:e} {:e} {:e}\n", p.x, p.y, p.z));
    let faces = QUADS.map(|quad| quad.map(|v| v + first)).map(|[a, b, c, d]| format!("{face_start}{a} {b} {c} {d}\n"));
    vertices.concat() + &faces.concat()
}

fn ply_header(format: &str) -> String {
    let properties = "property double x\nproperty double y\nproperty double z\n";
    format!("ply\nformat {format} 1.0\nelement vertex 8\n{properties}element face 6\n")
        + "property list uchar int vertex_indices\nend_header\n"
}

fn texts() -> [(&'static str, String); 4] {
    [
        ("box.stl", stl("box", &cuboid(LOW, HIGH))),
        ("box.obj", "mtllib missing.mtl\n".to_owned() + &lines("v ", "f ", 1)),
        ("box.off", "OFF\n8 6 0\n".to_owned() + &lines("", "4 ", 0)),
        ("box.ply", ply_header("ascii") + &lines("", "4 ", 0)),
    ]
}

fn binary_stl(header: &str) -> Vec<u8> {
    let mut bytes = [format!("{header:80}").as_bytes(), &12_u32.to_le_bytes()].concat();
    for triangle in cuboid(LOW, HIGH) {
        let values = [f32::NAN; 3].into_iter().chain(triangle.into_iter().flat_map(|p| p.as_vec3().to_array()));
        bytes.extend(values.flat_map(f32::to_le_bytes).chain([0, 0]));
    }
    bytes
}

fn binary_ply(is_big_endian: bool) -> Vec<u8> {
    let mut bytes = ply_header(if is_big_endian { "binary_big_endian" } else { "binary_little_endian" }).into_bytes();
    let values = corners(LOW, HIGH).into_iter().flat_map(|p| p.to_array());
    bytes.extend(values.flat_map(if is_big_endian { f64::to_be_bytes } else { f64::to_le_bytes }));
    for quad in QUADS.map(|quad| quad.map(|corner| corner as u32)) {
        bytes.push(4);
        bytes.extend(quad.into_iter().flat_map(if is_big_endian { u32::to_be_bytes } else { u32::to_le_bytes }));
    }
    bytes
}

#[track_caller]
fn assert_is_the_box(bytes: impl Into<Vec<u8>>, name: &str) {
    let read = Surface::from_bytes(bytes, name).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(triangles(&read), cuboid(LOW, HIGH), "{name}");
}

#[track_caller]
fn assert_refused(bytes: impl Into<Vec<u8>>, name: &str, words: &str) {
    let error = Surface::from_bytes(bytes, name).unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{error}");
}

#[test]
fn text_is_read_however_it_was_saved() {
    for (name, text) in texts() {
        let utf_16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let marked = format!("\u{feff}{text}");
        for bytes in
            [utf_16(&marked, u16::to_le_bytes), utf_16(&marked, u16::to_be_bytes), utf_16(&text, u16::to_le_bytes)]
        {
            assert_is_the_box(bytes, name);
        }
        let changes = [("\n", "\r\n"), ("\n", "\r"), ("\n", " \n\n"), (" ", "\t"), (" ", "\u{a0}"), ("-", "\u{2212}")];
        let numbers = [("e0", "D+00"), ("0e0", "-0"), ("1e0", "+1."), ("e-1", "E-001"), ("2.5e-1", "0.025+001")];
        changes.into_iter().chain(numbers).for_each(|(old, new)| assert_is_the_box(text.replace(old, new), name));
        for spelling in
            [marked, text.to_uppercase(), text.trim_end().into(), text.clone() + "\x1a", text.replace('.', ",")]
        {
            assert_is_the_box(spelling, name);
        }
        ["box", "box.stl", "box.OBJ", "box.ply", "box.3mf"].iter().for_each(|name| assert_is_the_box(&*text, name));
    }
}

#[test]
fn stl_is_told_by_its_length() {
    for header in ["", "solid box", "ply", "PK\x03\x04"] {
        assert_is_the_box(binary_stl(header), "box.obj");
    }
    assert_is_the_box([binary_stl("solid box"), b"\r\nendsolid".to_vec()].concat(), "box");
    assert_is_the_box([binary_stl("solid box"), vec![0; 100]].concat(), "box.stl");
    let mut uncounted = binary_stl("");
    uncounted[80] = 0;
    assert_is_the_box(uncounted.clone(), "box.stl");
    assert_is_the_box([uncounted, b"\r\n".to_vec()].concat(), "box.stl");
    for filler in [0xff, 0x1a, 0xcd] {
        assert_is_the_box([binary_stl(""), vec![filler; 100]].concat(), "box.stl");
    }
    let joined = Surface::from_bytes(binary_stl("solid box").repeat(3), "boxes.stl").unwrap();
    assert_eq!(triangles(&joined), cuboid(LOW, HIGH).repeat(3));
    assert_refused(&binary_stl("").repeat(2)[..1300], "boxes.stl", "after 10 of its 12 triangles");
}

#[test]
fn text_stl_has_many_forms() {
    let text = stl("box", &cuboid(LOW, HIGH));
    for (old, new) in
        [("\n", " "), ("0 0 0", "nan -1.#IND00 inf"), (" box", ""), ("endf", "end f"), ("box", "a facet #1\0\0")]
    {
        assert_is_the_box(text.replace(old, new), "box.stl");
    }
    let legacy: Vec<_> =
        text.replace("box", "Geh@use").bytes().map(|byte| if byte == b'@' { 0xe4 } else { byte }).collect();
    assert_eq!(valid(&Surface::from_bytes(legacy, "box.stl").unwrap()).regions, ["Gehäuse"]);
}

#[test]
fn obj_has_many_forms() {
    let start =
        "mtllib C:\\parts\\\nv 0 0 0 1\nv 1 0 0 0.5 0.5 0.5\nv 0 1 0 # third\nv 0 0 \\\n 6\nvn 0 0 1\nl 1 2 3\n";
    let text =
        start.to_owned() + "f -4 -2 -3\nf 1/1 2/1 \\\r\n 4/1\nf 2//1 3//1 4//1#last but one\nf 3/1/1 1/1/1 4/1/1";
    assert_eq!(valid(&Surface::from_bytes(text, "tet.obj").unwrap()).volume, 1.0);
}

#[test]
fn non_convex_polygons_are_triangulated_inside() {
    // An L, starting at a corner that does not see all of it, with a vertex on a straight edge.
    let outline = [(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (1, 0), (2, 0)];
    let mut text: String = [0, 1].iter().flat_map(|z| outline.map(|(x, y)| format!("v {x} {y} {z}\n"))).collect();
    text += "f 7 6 5 4 3 2 1\nf 8 9 10 11 12 13 14\n";
    text.extend((1..=7).map(|i| format!("f {i} {} {} {}\n", i % 7 + 1, i % 7 + 8, i + 7)));
    let found = valid(&Surface::from_bytes(text, "l.obj").unwrap());
    assert_eq!((found.volume, found.area, found.triangles), (3.0, 14.0, 24));
}

#[test]
fn ply_is_read_in_both_byte_orders_and_as_strips() {
    assert_is_the_box(binary_ply(false), "box.ply");
    assert_is_the_box(binary_ply(true), "box.ply");
    let longer = Surface::from_bytes([binary_ply(false), vec![3; 13]].concat(), "box.ply").unwrap();
    assert!(longer.inspect(&Options::default()).unwrap().warnings[0].ends_with("the last element is ignored"));
    let header = ply_header("ascii").replace("vertex 8", "vertex 4").replace("face 6", "tristrips 1");
    let strips = header + "0 0 0\n1 0 0\n0 1 0\n0 0 6\n9 0 2 1 3 0 -1 2 0 3\n";
    assert_eq!(valid(&Surface::from_bytes(strips, "tet.ply").unwrap()).volume, 1.0);
}

#[test]
fn a_file_that_is_cut_short_is_never_half_read() {
    let [text_stl, _, off, ply] = texts().map(|(name, text)| (name, text.into_bytes()));
    let binaries = [("box.stl", binary_stl("solid box")), ("box.ply", binary_ply(false)), ("box.3mf", three_mf(ITEM))];
    for (name, bytes) in [text_stl, off, ply].into_iter().chain(binaries) {
        for length in 0..bytes.len() {
            match Surface::from_bytes(&bytes[..length], name) {
                Ok(read) => assert_eq!(triangles(&read), cuboid(LOW, HIGH), "{name} cut at {length}"),
                Err(error) => assert_eq!(error.kind(), ErrorKind::Input),
            }
        }
    }
    assert_refused(&binary_stl("")[..300], "box.stl", "offset 300: the file ends after 4 of its 12 triangles");
    assert_refused("v 0 0 0\nv 1 0 0\nv 0 1", "a.obj", "a.obj: line 3: the file ends before a coordinate");
}

#[test]
fn a_cut_within_the_last_index_is_noticed() {
    let unused = "v 9 9 9\n".repeat(8);
    let whole = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{unused}v 0 0 6\nf 1 3 2\nf 1 2 12\nf 3 1 12\nf 2 3 12");
    assert_eq!(valid(&Surface::from_bytes(&*whole, "tet.obj").unwrap()).volume, 1.0);
    assert_refused(&whole[..whole.len() - 1], "tet.obj", "ends within the number of a vertex");
}

#[test]
fn errors_say_what_and_where() {
    assert_refused("v 0 0 0\r\nv 1 nan 0\r\n", "a.obj", "line 2: the coordinate \"nan\" is not a finite number");
    for printed in ["1.#INF00", "-1.#IND00", "1.#QNAN0", "1.#J"] {
        assert_refused(format!("v 0 0 0\nv 0 0 {printed}\n"), "a.obj", "line 2: the coordinate");
    }
    assert_refused("v 0 0 0\nv 1e999 0 0\n", "a.obj", "line 2");
    assert_refused("v 0 0 0\nf 1 1 2\ng x\n", "a.obj", "line 2: a face uses vertex 2, but there are only 1");
    assert_refused("v 0 0 0\nf 1 1 -2\n", "a.obj", "line 2: expected the number of a vertex");
    assert_refused("v 1,234 0 0\nv 0.5 0 0\n", "a.obj", "line 1: the comma in \"1,234\" is ambiguous");
    assert_refused("v 1, 2, 3\n", "a.obj", "commas cannot separate");
    assert_refused("OFF\n99999999999999 1 0\n0 0 0\n", "a.off", "cut short");
    assert_refused("<html></html>", "a.stl", "is not STL");
    assert_refused("", "a.stl", "empty");
    let mut bytes = binary_stl("");
    bytes[146..150].copy_from_slice(&f32::INFINITY.to_le_bytes());
    assert_refused(bytes, "a.stl", "offset 134: triangle 2");
}

const ITEM: &str = r#"</resources><build><item objectid="1"/></build>"#;

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A model whose object 1 is the box. `rest` closes the resources.
fn model(unit: &str, rest: &str) -> String {
    let vertices = corners(LOW, HIGH).map(|p| format!(r#"<vertex x="{}" y="{}" z="{}"/>"#, p.x, p.y, p.z)).concat();
    let triangle = |a, b, c| format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#);
    let triangles = QUADS.map(|[a, b, c, d]| triangle(a, b, c) + &triangle(a, c, d)).concat();
    let mesh = format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>");
    format!(
        r#"<?xml version="1.0"?><model unit="{unit}"><resources><object id="1" name="A &amp; B">{mesh}</object>{rest}</model>"#
    )
}

fn three_mf(rest: &str) -> Vec<u8> {
    archive(&[("3D/3dmodel.model", &model("millimeter", rest))])
}

#[test]
fn three_mf_has_units_components_and_transforms() {
    assert_is_the_box(three_mf(ITEM), "box.3mf");
    let root = r#"<object id="2"><components><component objectid="1" p:path="/3D/Objects/box.model"/>
        <component objectid="1" transform="-2 0 0 0 1 0 0 0 1 -1 0 0"/></components></object></resources>
        <build><item objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 10"/></build>"#;
    let relationships = r#"<Relationships><Relationship Target="/Root.model" Type="a/3dmodel"/></Relationships>"#;
    let parts =
        [("Root.model", model("centimeter", root)), ("3D/Objects/box.model", model("centimeter", "</resources>"))];
    let bytes = archive(&[("_rels/.rels", relationships), (parts[0].0, &parts[0].1), (parts[1].0, &parts[1].1)]);
    let read = Surface::from_bytes(bytes, "pair.3mf").unwrap();
    let found = valid(&read);
    assert_eq!((found.volume, found.bounds), (24_000.0, [[-5.0, -30.0, 102.5], [15.0, 10.0, 142.5]]));
    assert_eq!(found.regions, ["A & B", "A & B_2"]);
    assert_eq!(triangles(&read).iter().map(|[a, b, c]| a.dot(b.cross(*c))).sum::<f64>(), 6.0 * 24_000.0);
}

#[test]
fn three_mf_cannot_expand_without_bound() {
    let object = |id: u32, inner: u32| {
        let component = format!(r#"<component objectid="{inner}"/>"#);
        format!(r#"<object id="{id}"><components>{component}{component}</components></object>"#)
    };
    let build = |id: u32| ITEM.replace('1', &id.to_string());
    assert_refused(three_mf(&(object(2, 2) + &build(2))), "loop.3mf", "contains itself");
    let doubling = (2..=50).map(|id| object(id, id - 1)).collect::<String>() + &build(50);
    assert_eq!(Surface::from_bytes(three_mf(&doubling), "many.3mf").unwrap_err().kind(), ErrorKind::Limit);
    // The size that the directory of the archive gives.
    let mut bytes = three_mf(ITEM);
    let entry = bytes.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_eq!(Surface::from_bytes(bytes, "large.3mf").unwrap_err().kind(), ErrorKind::Limit);
}

/// The nodes of nested cubes, from 1.
fn nodes(cubes: &[(f64, f64)]) -> String {
    let points = cubes.iter().flat_map(|&(low, high)| corners([low; 3], [high; 3]));
    let rows: String = points.zip(1..).map(|(p, i)| format!("{i} {} {} {}\n", p.x, p.y, p.z)).collect();
    format!("{} 3 0 0\n{rows}", 8 * cubes.len())
}

#[test]
fn smesh_has_markers_holes_and_regions() {
    // Facets may face either way.
    let facet = |cube: usize, mut quad: [usize; 4]| {
        if quad[0] == 0 {
            quad.reverse();
        }
        format!("4 {} {}\n", quad.map(|v| (8 * cube + v + 1).to_string()).join(" "), 10 * (cube + 1))
    };
    let facets: String = (0..3).flat_map(|cube| QUADS.map(|quad| facet(cube, quad))).collect();
    let start = nodes(&[(0.0, 5.0), (1.0, 4.0), (2.0, 3.0)]) + "18 1\n" + &facets;
    let text = start.clone() + "1 # holes\n1 2.5 2.5 2.5\n2\n1 0.5 0.5 0.5 7 -1\n2 1.5 1.5 1.5 8.0\n";
    for name in ["nest.smesh", "nest.poly", "nest.txt"] {
        let found = valid(&Surface::from_bytes(&*text, name).unwrap());
        assert_eq!((found.volume, found.voids), (124.0, 1));
        assert_eq!([found.regions, found.patches].concat(), ["7", "8", "10", "20", "30"]);
    }
    assert_eq!(valid(&Surface::from_bytes(start.clone() + "0\n", "nest.smesh").unwrap()).regions.len(), 3);
    assert_refused(start + "1\n1 1 2 2\n", "nest.smesh", "lies on a facet at (1.0, 2.0, 2.0)");
    assert_refused("3 2 0 0\n", "flat.poly", "mesh2d");
}

#[test]
fn poly_facets_have_holes_and_nodes_may_be_in_their_own_file() {
    let all = [corners([0.0; 3], [3.0, 3.0, 1.0]), corners([1.0, 1.0, 0.0], [2.0, 2.0, 1.0])].concat();
    let rows: String = all.iter().zip(0..).map(|(p, i)| format!("{i} {} {} {}\n", p.x, p.y, p.z)).collect();
    let polygon = |side: usize, first: usize| format!("4 {}\n", QUADS[side].map(|v| (v + first).to_string()).join(" "));
    let sides: String = (0..8).map(|side| format!("1 0 1\n{}", polygon(side % 4, side / 4 * 8))).collect();
    let caps = [0, 1].map(|z| format!("2 1 2\n{}{}1 1.5 1.5 {z}\n", polygon(4 + z, 0), polygon(4 + z, 8))).concat();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ring.poly");
    std::fs::write(&path, format!("0 3 0 0\n10 1\n{sides}{caps}0\n")).unwrap();
    assert!(Surface::read(&path).unwrap_err().to_string().contains(".node"));
    std::fs::write(path.with_extension("node"), format!("16 3 0 0\n{rows}")).unwrap();
    let found = valid(&Surface::read(&path).unwrap());
    assert_eq!((found.volume, found.area), (8.0, 32.0));
    assert_eq!([found.regions, found.patches].concat(), ["ring", "1", "2"]);
}

#[test]
fn written_surfaces_read_back_with_their_digits_and_names() {
    let (left, right) = (cube(0.0, 1.0), cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]));
    let text = stl("a\\ #b", &moved(&left, tilt)) + &stl("endsolid", &moved(&right, tilt));
    let given = Surface::from_bytes(text, "pair.stl").unwrap().repaired(&Options::default()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let [_, _, obj] = ["out.stl", "out.off", "out.obj"].map(|name| {
        given.write(folder.path().join(name)).unwrap();
        let read = Surface::read(folder.path().join(name)).unwrap();
        assert_eq!(triangles(&read), triangles(&given));
        valid(&read)
    });
    assert_eq!((obj.regions, obj.patches.len()), (vec!["a___b".into(), "endsolid".into()], 11));
    let (objects, _) = tobj::load_obj(folder.path().join("out.obj"), &tobj::LoadOptions::default()).unwrap();
    assert_eq!(objects.iter().map(|object| object.mesh.indices.len()).sum::<usize>(), 3 * 24);
}
