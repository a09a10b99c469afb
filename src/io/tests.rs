//! What the tests of the formats share.

use super::shared::{MeshBuilder, Nodes};
use crate::api::{Mesh, Order, Result, Surface};
use crate::testing::meshes::{CORNER, corner_with_sets, one_tetrahedron};
use proptest::prelude::*;
use proptest::string::string_regex;
use std::io::{self, Write};

/// What a writer writes.
pub(super) fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// What a writer makes of [`one_tetrahedron`] on [`CORNER`].
pub(super) fn written_corner(write: fn(&mut dyn Write, &Nodes) -> io::Result<()>, order: Order) -> String {
    written(|out| write(out, &Nodes::new(&one_tetrahedron(CORNER), order).unwrap()))
}

/// What a writer makes of [`corner_with_sets`].
pub(super) fn written_with_sets(write: fn(&mut dyn Write, &Nodes) -> io::Result<()>, order: Order) -> String {
    written(|out| write(out, &Nodes::new(&corner_with_sets(), order).unwrap()))
}

/// What a reader of meshes makes of a file.
pub(super) fn read_mesh(read: fn(&[u8], &mut MeshBuilder) -> Result<()>, file: impl AsRef<[u8]>) -> Result<Mesh> {
    let mut builder = MeshBuilder::default();
    read(file.as_ref(), &mut builder)?;
    builder.finish()
}

/// The unit square as two triangles in the regions `left` and `7`, with its bottom edge as the patch `5`.
pub(super) fn square() -> crate::planar::Mesh {
    crate::planar::Mesh {
        vertices: vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        vertex_markers: vec![9, 0, 0, 0],
        triangles: vec![[0, 2, 3], [0, 1, 2]],
        regions: vec![0, 1],
        boundary: vec![[0, 1]],
        patches: vec![0],
        region_names: vec!["left".into(), "7".into()],
        patch_names: vec!["5".into()],
    }
}

/// The positions of each triangle's corners, which do not depend on how a reader numbers vertices.
pub(super) fn corners(surface: &Surface) -> Vec<[[f64; 3]; 3]> {
    surface.triangles().iter().map(|triangle| triangle.map(|corner| surface.vertices()[corner as usize])).collect()
}

/// Three numbers, each in any of the spellings that C's `printf` and people produce.
pub(super) fn spelled_point() -> impl Strategy<Value = String> {
    let number = r"[+-]?([0-9]{1,4}(\.[0-9]{0,14})?|\.[0-9]{1,8})([eE][+-]?0?[0-9])?";
    string_regex(&[number; 3].join(" ")).unwrap()
}

/// White space that means the same as one space, and as one line feed.
#[derive(Clone, Debug)]
pub(super) struct Spacing {
    blanks: Vec<&'static str>,
    line_ends: Vec<&'static str>,
}

impl Spacing {
    pub fn any() -> impl Strategy<Value = Self> {
        let some_of = |choices: &'static [&str]| prop::collection::vec(prop::sample::select(choices), 1..6);
        let blanks = some_of(&[" ", "   ", "\t", " \t"]);
        let line_ends = some_of(&["\n", "\r\n", " \n", "\n\n", "\n\t", "\r\n  "]);
        (blanks, line_ends).prop_map(|(blanks, line_ends)| Self { blanks, line_ends })
    }

    pub fn apply(&self, text: &str) -> String {
        let mut spaced = String::new();
        for (index, character) in text.chars().enumerate() {
            match character {
                ' ' => spaced.push_str(self.blanks[index % self.blanks.len()]),
                '\n' => spaced.push_str(self.line_ends[index % self.line_ends.len()]),
                _ => spaced.push(character),
            }
        }
        spaced
    }
}
