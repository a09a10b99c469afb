//! Reads OBJ.
//!
//! An unknown statement is passed over with a warning, unless it looks like a damaged vertex or face. One lost vertex
//! would shift the numbers of all that follow, and give another surface without any other sign.

use crate::api::{Result, Surface};
use crate::io::shared::{Purpose, SurfaceBuilder, read_name};
use crate::io::text::{Scanner, Seek, quoted};

/// Statements that have no bearing on the solid.
const IGNORED: [&str; 12] = ["vn", "vt", "vp", "s", "l", "p", "mg", "lod", "bevel", "c_interp", "d_interp", "vc"];
/// Those that name a file. A Windows path may end in a backslash, which does not continue the line.
const IGNORED_WITH_PATH: [&str; 3] = ["mtllib", "maplib", "usemap"];
/// What programs write for a group or a material that has no name.
const NO_NAMES: [&str; 4] = ["", "default", "(null)", "None"];

/// OBJ has no header, so a line that starts with `v` is its sign.
pub(crate) fn has_vertex(mut scanner: Scanner) -> bool {
    while let Some(word) = scanner.any_word() {
        if word.eq_ignore_ascii_case("v") {
            return true;
        }
        scanner.end_line();
    }
    false
}

pub(crate) fn read(scanner: &mut Scanner, purpose: Purpose) -> Result<Surface> {
    let mut reader = Reader { purpose, ..Reader::default() };
    while let Some(keyword) = scanner.any_word() {
        reader.statement(keyword, scanner)?;
        scanner.end_line();
    }
    let count = reader.builder.vertices.len();
    if reader.greatest_number as usize > count {
        let message =
            format!("{} uses vertex {}, but there are only {count}", reader.greatest_user, reader.greatest_number);
        return Err(scanner.error_at(reader.greatest_position, message));
    }
    reader.builder.warnings.extend(reader.first_unknown);
    reader.builder.finish()
}

#[derive(Default)]
struct Reader {
    purpose: Purpose,
    builder: SurfaceBuilder,
    object: String,
    group: String,
    material: String,
    /// The name of the points and lines to come.
    set: String,
    /// Scratch space for one statement.
    corners: Vec<u32>,
    /// The greatest vertex number that is used, where, and by what. A face may come before its vertices, so it is
    /// checked at the end.
    greatest_number: u32,
    greatest_position: usize,
    greatest_user: &'static str,
    /// The warning about the first unknown statement.
    first_unknown: Option<String>,
}

impl Reader {
    fn statement(&mut self, keyword: &str, scanner: &mut Scanner) -> Result<()> {
        let is = |other: &str| keyword.eq_ignore_ascii_case(other);
        if is("v") {
            self.builder.vertices.push(scanner.point(Seek::ThisLine)?);
        } else if is("f") || is("fo") {
            self.face(scanner)?;
        } else if is("l") && self.purpose == Purpose::Embedding {
            self.line(scanner)?;
        } else if is("p") && self.purpose == Purpose::Embedding {
            self.points(scanner)?;
        } else if is("o") {
            self.object = name(scanner)?;
            self.set.clone_from(&self.object);
            self.builder.label().object.clone_from(&self.object);
        } else if is("g") {
            self.group = name(scanner)?;
            self.set.clone_from(if NO_NAMES.contains(&self.group.as_str()) { &self.object } else { &self.group });
            self.rename_patch();
        } else if is("usemtl") {
            self.material = name(scanner)?;
            self.rename_patch();
        } else if IGNORED_WITH_PATH.into_iter().any(is) {
            rest_of_statement(scanner);
        } else if is("surf") {
            return Err(scanner.error("free-form surfaces cannot be read: export the model as polygons"));
        } else if lacks_its_space(keyword) {
            return Err(scanner.unexpected(keyword, "\"v\" or \"f\" and then a space"));
        } else if !IGNORED.into_iter().any(is) && self.first_unknown.is_none() {
            let warning = scanner.error(format!("{} and any other unknown statements are ignored", quoted(keyword)));
            self.first_unknown = Some(warning.to_string());
        }
        Ok(())
    }

    /// Reads the rest of the line into `corners`. `user` says what the statement is.
    fn read_corners(&mut self, scanner: &mut Scanner, user: &'static str) -> Result<()> {
        self.corners.clear();
        while let Some(word) = scanner.word() {
            let Some(number) = vertex_number(word, self.builder.vertices.len()) else {
                return Err(scanner.unexpected(word, "the number of a vertex"));
            };
            if number > self.greatest_number {
                self.greatest_number = number;
                self.greatest_position = scanner.position();
                self.greatest_user = user;
            }
            self.corners.push(number - 1);
        }
        Ok(())
    }

    fn points(&mut self, scanner: &mut Scanner) -> Result<()> {
        self.read_corners(scanner, "a point")?;
        if self.corners.is_empty() {
            return Err(scanner.error("a point needs a vertex"));
        }
        self.corners.iter().for_each(|&vertex| self.builder.loose_points.add(&self.set, [vertex]));
        Ok(())
    }

    fn line(&mut self, scanner: &mut Scanner) -> Result<()> {
        self.read_corners(scanner, "a line")?;
        if self.corners.len() < 2 {
            return Err(scanner.error("a line needs two vertices or more"));
        }
        self.corners.windows(2).for_each(|ends| self.builder.loose_lines.add(&self.set, [ends[0], ends[1]]));
        Ok(())
    }

    fn face(&mut self, scanner: &mut Scanner) -> Result<()> {
        self.read_corners(scanner, "a face")?;
        if self.corners.len() < 3 && scanner.is_finished() {
            return Err(scanner.error("the last face has under three corners: the file is cut short"));
        }
        self.builder.add_polygon(&self.corners);
        Ok(())
    }

    fn rename_patch(&mut self) {
        let names: Vec<_> =
            [&*self.group, &*self.material].into_iter().filter(|name| !NO_NAMES.contains(name)).collect();
        self.builder.label().group = names.join("_");
    }
}

/// Whether a word such as `v1.5` or `f,1` is a vertex or a face that has run into its first number.
fn lacks_its_space(keyword: &str) -> bool {
    keyword.strip_prefix(['v', 'V', 'f', 'F']).is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
}

fn name(scanner: &mut Scanner) -> Result<String> {
    read_name(rest_of_statement(scanner)).map_err(|error| scanner.locate(error))
}

/// The rest of the line, up to a comment that stands apart. A name such as `Material #25` keeps its `#`.
fn rest_of_statement<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    scanner.raw_text(|line| line.find(" # ").or_else(|| line.find("\t#")).unwrap_or(line.len()))
}

/// The vertex of a corner such as `7/1/3`, counted from 1. A negative number counts back from the last so far.
fn vertex_number(corner: &str, so_far: usize) -> Option<u32> {
    let number: i64 = corner.split('/').next()?.parse().ok()?;
    let from_start = if number < 0 { so_far as i64 + 1 + number } else { number };
    u32::try_from(from_start).ok().filter(|&number| number > 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::{Spacing, corners, spelled_point};
    use crate::testing::seeded;
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    /// `tobj` loses or refuses each of these things: see `docs/dependencies.md`.
    #[test]
    fn the_order_of_vertices_and_all_three_names_are_kept() {
        let text = "o body\nV 1D0 0 0\nv 0 2 0\rv 0 0 3\ng inlet\nusemtl Steel #2 # shiny\nf 3 1 \\\n2 # last\n";
        let surface = read(&mut Scanner::new(text), Purpose::Solid).unwrap();
        assert_eq!(surface.vertices(), [[1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]]);
        assert_eq!(surface.triangles(), [[2, 0, 1]]);
        assert_eq!([&surface.labels[0].object, &surface.labels[0].group], ["body", "inlet_Steel #2"]);
    }

    #[test]
    fn a_missing_vertex_is_blamed_on_the_line_that_uses_it() {
        let error = read(&mut Scanner::new("f 1 2 1\nf 1 3 2\nv 0 0 0\nv 1 0 0\n"), Purpose::Solid).unwrap_err();
        assert_eq!(error.to_string(), "line 2: a face uses vertex 3, but there are only 2");
    }

    #[derive(Clone, Debug)]
    enum Statement {
        Vertex(String),
        /// Three of the vertices so far, and what follows each of their numbers.
        Triangle {
            corners: [Index; 3],
            counts_back: bool,
            suffix: &'static str,
        },
        /// Four new vertices, and the face on them. Both readers split it from its first corner.
        Rectangle {
            width: u8,
            height: u8,
        },
        Group(u8),
        Ignored(&'static str),
    }

    fn statement() -> impl Strategy<Value = Statement> {
        let triangle = (any::<[Index; 3]>(), any::<bool>(), select(&["", "/1", "//1", "/1/1"][..]));
        let triangle =
            triangle.prop_map(|(corners, counts_back, suffix)| Statement::Triangle { corners, counts_back, suffix });
        prop_oneof![
            3 => spelled_point().prop_map(Statement::Vertex),
            3 => triangle,
            1 => (1..9u8, 1..9u8).prop_map(|(width, height)| Statement::Rectangle { width, height }),
            1 => (0..3u8).prop_map(Statement::Group),
            1 => select(&["# f 1 2 3", "s off", "s 2", "vt 0.5 1", "vn 1 0 0"][..]).prop_map(Statement::Ignored),
        ]
    }

    fn file(statements: &[Statement]) -> String {
        let mut text = String::from("v 0 0 0\nvt 0 0\nvn 0 0 1\ng start\n");
        let mut vertices = 1;
        for statement in statements {
            text += &match statement {
                Statement::Vertex(point) => {
                    vertices += 1;
                    format!("v {point}\n")
                }
                Statement::Triangle { corners, counts_back, suffix } => {
                    let sign = if *counts_back { "-" } else { "" };
                    let corner = |index: &Index| format!("{sign}{}{suffix}", index.index(vertices) + 1);
                    format!("f {}\n", corners.each_ref().map(corner).join(" "))
                }
                Statement::Rectangle { width, height } => {
                    vertices += 4;
                    format!("v 0 0 1\nv {width} 0 1\nv {width} {height} 1\nv 0 {height} 1\nf -4 -3 -2 -1\n")
                }
                Statement::Group(number) => format!("g side_{number}\n"),
                Statement::Ignored(line) => format!("{line}\n"),
            };
        }
        text
    }

    /// The group and the corners of each triangle, as `tobj` reads them.
    fn read_with_tobj(text: &str) -> Vec<(String, [[f64; 3]; 3])> {
        let options = tobj::LoadOptions { triangulate: true, ..Default::default() };
        let no_materials = |_: &std::path::Path| Err(tobj::LoadError::OpenFileFailed);
        let (models, _) = tobj::load_obj_buf(&mut text.as_bytes(), &options, no_materials).unwrap();
        let mut triangles = Vec::new();
        for tobj::Model { name, mesh } in models {
            // On an indented line, `tobj` leaves the keyword in the name.
            let name = name.split_whitespace().last().unwrap();
            let points = mesh.positions.as_chunks().0;
            for triangle in mesh.indices.as_chunks().0 {
                triangles.push((name.to_owned(), triangle.map(|corner| points[corner as usize])));
            }
        }
        triangles
    }

    proptest! {
        #![proptest_config(seeded(128))]

        #[test]
        fn tobj_reads_the_same_triangles_in_the_same_groups(
            statements in prop::collection::vec(statement(), 1..30),
            spacing in Spacing::any(),
        ) {
            let text = spacing.apply(&file(&statements));
            let surface = Surface::from_bytes(text.clone(), "part.obj").unwrap();
            let groups = surface.tags.iter().map(|&tag| surface.labels[tag as usize].group.clone());
            prop_assert_eq!(groups.zip(corners(&surface)).collect::<Vec<_>>(), read_with_tobj(&text));
            prop_assert!(surface.warnings.is_empty());
        }
    }
}
