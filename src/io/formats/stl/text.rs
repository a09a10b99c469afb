//! Reads text STL, word by word, since programs disagree about everything else: case, line ends, `end facet` with a
//! blank, facets of more than three vertices, and whether there is a `solid` at all.

use crate::api::{Result, Surface};
use crate::io::shared::{SurfaceBuilder, read_name};
use crate::io::text::{Scanner, Seek};
use smallvec::SmallVec;

/// How many words after a name are searched for a `vertex`. It keeps the time for a file of one line linear.
const LOOK_AHEAD: usize = 64;

pub(crate) fn read_text(scanner: &mut Scanner) -> Result<Surface> {
    let mut builder = SurfaceBuilder::default();
    let mut is_in_solid = false;
    while let Some(word) = scanner.any_word() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        let starts = |keyword: &str| word.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword));
        if is("facet") {
            read_facet(scanner, &mut builder)?;
        } else if starts("solid") {
            let name = read_name(scanner.raw_text(|line| name_length(line, "facet ")));
            builder.label().object = name.map_err(|error| scanner.locate(error))?;
            is_in_solid = true;
        } else if starts("endsolid") {
            scanner.raw_text(|line| name_length(line, "solid "));
            is_in_solid = false;
        } else if is("end") {
            scanner.raw_text(str::len);
            is_in_solid = false;
        } else if is("color") {
            scanner.end_line();
        } else if is_in_solid || has_more_vertices(scanner.clone()) {
            return Err(scanner.unexpected(word, "\"facet\" or \"endsolid\""));
        } else {
            builder.warnings.push("the text after the last \"endsolid\" is ignored".into());
            break;
        }
    }
    if is_in_solid {
        return Err(scanner.error("the file ends before \"endsolid\": it is cut short"));
    }
    builder.finish()
}

/// How much of a line after `solid` or `endsolid` is the name. That is all of it, unless the file goes on in the same
/// line: with the keyword `next`, and a vertex soon after.
fn name_length(line: &str, next: &str) -> usize {
    let starts_next = |&at: &usize| {
        line.as_bytes()[at..].get(..next.len()).is_some_and(|word| word.eq_ignore_ascii_case(next.as_bytes()))
    };
    let has_vertex = |&at: &usize| line[at..].split_ascii_whitespace().take(LOOK_AHEAD).any(is_vertex);
    let mut word_starts = line.match_indices([' ', '\t']).map(|(blank, _)| blank + 1);
    word_starts.find(starts_next).filter(has_vertex).unwrap_or(line.len())
}

fn is_vertex(word: &str) -> bool {
    word.eq_ignore_ascii_case("vertex")
}

fn has_more_vertices(mut scanner: Scanner) -> bool {
    std::iter::from_fn(|| scanner.any_word()).any(is_vertex)
}

/// Reads from after `facet` to `endfacet`. Whatever stands before the first vertex is passed over.
fn read_facet(scanner: &mut Scanner, builder: &mut SurfaceBuilder) -> Result<()> {
    let first = builder.vertices.len();
    let mut previous = "";
    loop {
        let word = scanner.expect("\"endfacet\"", Seek::AnyLine)?;
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        let has_begun = builder.vertices.len() > first;
        if is("vertex") {
            let mut coordinate = || scanner.coordinate(Seek::AnyLine);
            builder.vertices.push([coordinate()?, coordinate()?, coordinate()?]);
        } else if is("endfacet") || (is("facet") && previous.eq_ignore_ascii_case("end")) {
            break;
        } else if is("facet") || (has_begun && !(is("endloop") || is("end") || is("loop"))) {
            return Err(scanner.unexpected(word, "\"vertex\", \"endloop\" or \"endfacet\""));
        }
        previous = word;
    }
    let corners: SmallVec<[u32; 4]> = (first as u32..builder.vertices.len() as u32).collect();
    if corners.len() < 3 {
        return Err(scanner.error(format!("a facet has {} vertices, and needs three", corners.len())));
    }
    builder.add_polygon(&corners);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::{Spacing, corners, spelled_point};
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn facet([normal, a, b, c]: &[impl std::fmt::Display; 4]) -> String {
        format!("facet normal {normal}\nouter loop\nvertex {a}\nvertex {b}\nvertex {c}\nendloop\nendfacet\n")
    }

    /// `stl_io` reads none of this: see `docs/dependencies.md`.
    #[test]
    fn every_digit_and_every_solid_is_kept_even_on_one_line() {
        let facet = facet(&["-1.#IND nan x", "0.1 0 0", "16777217 0 0", "0 1 0"]);
        let text = format!("SOLID left part\n{facet}endsolid\nsolid right\n{facet}endsolid right\n");
        for text in [text.clone(), text.replace('\n', " ")] {
            let surface = read_text(&mut Scanner::new(&text)).unwrap();
            assert_eq!(corners(&surface), [[[0.1, 0.0, 0.0], [16_777_217.0, 0.0, 0.0], [0.0, 1.0, 0.0]]; 2]);
            assert!(surface.runs().map(|(label, _)| label.object.as_str()).eq(["left part", "right"]));
        }
    }

    #[test]
    fn a_keyword_within_a_name_stays_in_it() {
        let line = " the facet cutter";
        assert_eq!(name_length(line, "facet "), line.len());
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn stl_io_reads_the_same_triangles_in_f32(
            facets in prop::collection::vec(prop::array::uniform4(spelled_point()), 1..8),
            spacing in Spacing::any(),
        ) {
            let body: String = facets.iter().map(facet).collect();
            let text = format!("solid part\n{}endsolid part\n", spacing.apply(&body));

            let ours = corners(&Surface::from_bytes(text.clone(), "part.stl").unwrap());
            let ours: Vec<_> = ours.iter().map(|points| points.map(|point| point.map(|value| value as f32))).collect();
            let mut file = std::io::Cursor::new(text);
            let theirs = stl_io::create_stl_reader(&mut file).unwrap();
            let theirs: Vec<_> = theirs.map(|triangle| triangle.unwrap().vertices.map(|point| point.0)).collect();
            prop_assert_eq!(ours.len(), facets.len());
            prop_assert_eq!(ours, theirs);
        }
    }
}
