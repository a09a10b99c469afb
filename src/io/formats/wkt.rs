//! Reads well-known text: any number of points, lines and polygons, and collections of them.

use crate::io::text::{Parsed, number, quoted};
use crate::planar::Domain;

/// Keeps nested collections from overflowing the stack.
const DEEPEST: usize = 64;

pub(crate) fn parse(text: &str) -> Parsed<Domain> {
    let mut parser = Parser { rest: text, domain: Domain::default(), named: 0 };
    while !parser.peek().is_empty() {
        if let Err(why) = parser.geometry(0) {
            let read = &text[..text.len() - parser.rest.len()];
            let column = read.chars().rev().take_while(|&c| c != '\n').count() + 1;
            return Err(format!("line {}, column {column}: {why}", read.split('\n').count()));
        }
        parser.accept(";");
    }
    Ok(parser.domain)
}

struct Parser<'a> {
    rest: &'a str,
    domain: Domain,
    /// How many regions have been named.
    named: usize,
}

impl<'a> Parser<'a> {
    /// The next word or sign. It is empty at the end.
    fn peek(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        let end = self.rest.find(|c: char| c.is_whitespace() || "(),;".contains(c));
        &self.rest[..end.map_or(self.rest.len(), |end| end.max(1))]
    }

    fn accept(&mut self, wanted: &str) -> bool {
        let found = self.peek().eq_ignore_ascii_case(wanted);
        self.rest = &self.rest[if found { wanted.len() } else { 0 }..];
        found
    }

    fn unexpected<T>(&mut self, wanted: &str) -> Parsed<T> {
        Err(match self.peek() {
            "" => format!("the file ends where {wanted} should be"),
            word => format!("{} stands where {wanted} should be", quoted(word)),
        })
    }

    /// `EMPTY`, or items with commas between them and brackets around them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.accept("EMPTY") {
            return Ok(Vec::new());
        } else if !self.accept("(") {
            return self.unexpected("an opening bracket");
        }
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        if self.accept(")") { Ok(items) } else { self.unexpected("a comma or a closing bracket") }
    }

    /// Heights and measures are passed over.
    fn point(&mut self) -> Parsed<[f64; 2]> {
        let mut values = [0.0; 4];
        for (index, value) in values.iter_mut().enumerate() {
            let word = self.peek();
            match number(word) {
                Ok(number) => (*value, self.rest) = (number, &self.rest[word.len()..]),
                Err(_) if index < 2 => return self.unexpected("a finite number"),
                Err(_) => break,
            }
        }
        Ok([values[0], values[1]])
    }

    fn line(&mut self) -> Parsed<()> {
        self.list(Self::point).map(|points| self.domain.add_line(&points))
    }

    fn polygon(&mut self) -> Parsed<()> {
        let rings = self.list(|parser| parser.list(Self::point))?;
        self.domain.add_polygon(self.named.to_string(), &rings);
        Ok(())
    }

    fn geometry(&mut self, depth: usize) -> Parsed<()> {
        let word = self.peek();
        if word.to_ascii_uppercase().starts_with("SRID=") {
            self.accept(word);
            self.accept(";");
        }
        let word = self.peek();
        let kind = word.to_ascii_uppercase();
        let kind = kind.trim_end_matches(['Z', 'M']);
        let body: fn(&mut Self, usize) -> Parsed<()> = match kind {
            "POINT" | "LINESTRING" => |parser, _| parser.line(),
            "MULTILINESTRING" => |parser, _| parser.list(Self::line).map(drop),
            "MULTIPOINT" => |parser, _| parser.list(Self::lone_point).map(drop),
            "POLYGON" => |parser, _| parser.polygon(),
            "MULTIPOLYGON" => |parser, _| parser.list(Self::polygon).map(drop),
            "GEOMETRYCOLLECTION" if depth < DEEPEST => {
                |parser, depth| parser.list(|inner| inner.geometry(depth + 1)).map(drop)
            }
            "GEOMETRYCOLLECTION" => return Err(format!("collections are nested more than {DEEPEST} deep")),
            _ => return self.unexpected("a point, line string, polygon or collection"),
        };
        self.named += usize::from(kind.ends_with("POLYGON"));
        self.accept(word);
        let _ = self.accept("Z") || self.accept("M") || self.accept("ZM");
        body(self, depth)
    }

    /// A member of a `MULTIPOINT`, which may have brackets of its own.
    fn lone_point(&mut self) -> Parsed<()> {
        if number(self.peek()).is_ok() { self.point().map(|point| self.domain.add_line(&[point])) } else { self.line() }
    }
}
