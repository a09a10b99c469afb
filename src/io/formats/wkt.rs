//! Well-known text, as GIS programs export it. We read any number of geometries in a file.
//!
//! ```text
//! geometry   = [SRID=n;] KIND [Z | M | ZM] body
//! list(item) = EMPTY | ( item , item , ... )
//! point      = x y [z [m]]
//!
//! POINT, LINESTRING   list(point)            MULTIPOINT           list(point | list(point))
//! POLYGON             list(list(point))      MULTILINESTRING      list(list(point))
//! GEOMETRYCOLLECTION  list(geometry)         MULTIPOLYGON         list(list(list(point)))
//! ```
//!
//! Each polygon or multipolygon is a region, named 1, 2 and so on. Lines become segments, and points vertices.
//! Heights, measures and the reference system are passed over. `docs/dependencies.md` says why this is not a crate.

use crate::api::{Error, Result};
use crate::io::text::{fortran_number, quoted};
use crate::planar::Domain;

/// Keeps nested collections from overflowing the stack.
const DEEPEST: usize = 64;

pub(crate) fn read(text: &str) -> Result<Domain> {
    let mut parser = Parser { rest: text, domain: Domain::default(), regions: 0 };
    while !parser.peek().is_empty() {
        parser.geometry(0).map_err(|error| error.within(place(text, parser.rest)))?;
        parser.accept(";");
    }
    Ok(parser.domain)
}

/// Where `rest` starts in `text`. A file is often one long line, so the column matters.
fn place(text: &str, rest: &str) -> String {
    let before = &text[..text.len() - rest.len()];
    let line = before.split('\n').count();
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    format!("line {line}, column {column}")
}

/// Recursive descent. A method that fails leaves `rest` at the token that it could not use.
struct Parser<'a> {
    rest: &'a str,
    domain: Domain,
    /// How many have been named.
    regions: usize,
}

/// What follows the keyword of a geometry.
#[derive(Clone, Copy)]
enum Body {
    Line,
    Lines,
    Points,
    Polygon,
    Polygons,
    Collection,
}

impl<'a> Parser<'a> {
    fn geometry(&mut self, depth: usize) -> Result<()> {
        self.skip_reference_system();
        let body = self.keyword(depth)?;
        if matches!(body, Body::Polygon | Body::Polygons) {
            self.regions += 1;
        }
        match body {
            Body::Line => self.line(),
            Body::Lines => self.each(Self::line),
            Body::Points => self.each(Self::lone_point),
            Body::Polygon => self.polygon(),
            Body::Polygons => self.each(Self::polygon),
            Body::Collection => self.each(|parser| parser.geometry(depth + 1)),
        }
    }

    /// PostGIS puts it before a geometry.
    fn skip_reference_system(&mut self) {
        if self.peek().to_ascii_uppercase().starts_with("SRID=") {
            self.advance();
            self.accept(";");
        }
    }

    /// The kind of a geometry, with any `Z` and `M` on it or after it.
    fn keyword(&mut self, depth: usize) -> Result<Body> {
        let body = match self.peek().to_ascii_uppercase().trim_end_matches(['Z', 'M']) {
            "POINT" | "LINESTRING" => Body::Line,
            "MULTILINESTRING" => Body::Lines,
            "MULTIPOINT" => Body::Points,
            "POLYGON" => Body::Polygon,
            "MULTIPOLYGON" => Body::Polygons,
            "GEOMETRYCOLLECTION" if depth < DEEPEST => Body::Collection,
            "GEOMETRYCOLLECTION" => {
                return Err(Error::limit(format!("collections are nested more than {DEEPEST} deep")));
            }
            _ => return Err(self.unexpected("a point, line string, polygon or collection")),
        };
        self.advance();
        if matches!(self.peek().to_ascii_uppercase().as_str(), "Z" | "M" | "ZM") {
            self.advance();
        }
        Ok(body)
    }

    fn polygon(&mut self) -> Result<()> {
        let rings = self.list(|parser| parser.list(Self::point))?;
        self.domain.add_polygon(self.regions.to_string(), &rings);
        Ok(())
    }

    /// To a domain, a point is a line without segments.
    fn line(&mut self) -> Result<()> {
        let points = self.list(Self::point)?;
        self.domain.add_line(&points);
        Ok(())
    }

    /// A member of a `MULTIPOINT`, which may have brackets of its own.
    fn lone_point(&mut self) -> Result<()> {
        if finite(self.peek()).is_none() {
            return self.line();
        }
        let point = self.point()?;
        self.domain.add_line(&[point]);
        Ok(())
    }

    /// A height and a measure may follow, whether the keyword announced them or not.
    fn point(&mut self) -> Result<[f64; 2]> {
        let mut coordinate = || self.number().ok_or_else(|| self.unexpected("a finite number"));
        let point = [coordinate()?, coordinate()?];
        let _height = self.number();
        let _measure = self.number();
        Ok(point)
    }

    /// `EMPTY`, or items with commas between them and brackets around them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if self.accept("EMPTY") {
            return Ok(Vec::new());
        }
        if !self.accept("(") {
            return Err(self.unexpected("an opening bracket"));
        }
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        if self.accept(")") { Ok(items) } else { Err(self.unexpected("a comma or a closing bracket")) }
    }

    /// A list of items that add themselves to the domain.
    fn each(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.list(item).map(drop)
    }

    /// The next token, a word or a sign. It is empty at the end.
    fn peek(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        match self.rest.find(|c: char| c.is_whitespace() || matches!(c, '(' | ')' | ',' | ';')) {
            Some(0) => &self.rest[..1],
            Some(end) => &self.rest[..end],
            None => self.rest,
        }
    }

    fn advance(&mut self) {
        let length = self.peek().len();
        self.rest = &self.rest[length..];
    }

    /// Takes the next token if it is `wanted`.
    fn accept(&mut self, wanted: &str) -> bool {
        let is_next = self.peek().eq_ignore_ascii_case(wanted);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Takes the next token if it is a finite number.
    fn number(&mut self) -> Option<f64> {
        let token = self.peek();
        // Most points have no height, and finding that by a failed parse would be slow.
        if matches!(token, "," | ")") {
            return None;
        }
        let value = finite(token)?;
        self.rest = &self.rest[token.len()..];
        Some(value)
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        Error::input(match self.peek() {
            "" => format!("the file ends where {wanted} should be"),
            token => format!("{} stands where {wanted} should be", quoted(token)),
        })
    }
}

fn finite(token: &str) -> Option<f64> {
    fortran_number(token).filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_triangle() {
        for text in [
            "POLYGON ((0 0, 2 0, 0 1, 0 0))",
            "srid=4326;polygonz((0 0 5,2D0 0 5,0 1 5));",
            "POLYGON ((0 0 5, 2 0 5, 0 1 5))",
            "POINT EMPTY\nMULTIPOLYGON ZM (EMPTY, ((0 0 5 6, 2 0 5 6, 0 1 5 6)))",
            "GEOMETRYCOLLECTION (MULTIPOINT (0 0, (2 0), EMPTY), MULTILINESTRING ((0 0, 2 0), (2 0, 0 1, 0 0)))",
        ] {
            let domain = read(text).unwrap();
            assert_eq!(domain.vertices, [[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]], "{text}");
            assert_eq!(domain.segments, [[0, 1], [1, 2], [2, 0]], "{text}");
        }
    }

    #[test]
    fn an_error_has_its_line_and_column() {
        let too_deep = "GEOMETRYCOLLECTION(".repeat(DEEPEST + 1);
        for (text, start) in [
            ("POINT (0 0)\nPOINT (0 1e999)", "line 2, column 10: \"1e999\" stands where a finite number"),
            ("POINT (0 0), (1 1)", "line 1, column 12: \",\" stands where a point, line string"),
            ("POINT (1 2 3 4 5)", "line 1, column 16: \"5\" stands where a comma"),
            ("POLYGON ((0 0)", "line 1, column 15: the file ends where a comma"),
            (&too_deep, "line 1, column 1217: collections are nested"),
        ] {
            let error = read(text).unwrap_err().to_string();
            assert!(error.starts_with(start), "{error}");
        }
    }
}
