//! A table of points, as a script or a spreadsheet saves it: `.xyz`, `.csv` or `.txt`.
//!
//! ```text
//! name, x, y, z        a header, which may be left out if the rows have nothing but x, y and z
//! left, 0.5, 1, 2      a row for each point
//! ```
//!
//! Semicolons, tabs, commas or spaces divide the columns. A column `name` puts the points in sets, and others are
//! passed over. A line that starts with `#` is a comment, unless it may be a name such as `#1`.

use crate::api::{Error, Result, Surface};
use crate::io::shared::{SurfaceBuilder, read_name};
use crate::io::text::finite_number;

/// The first of these that the first row has divides the columns. If it has none, spaces do.
const SEPARATORS: [char; 3] = [';', '\t', ','];

/// Lines must end in `\n`.
pub(crate) fn read(text: &str) -> Result<Surface> {
    let mut builder = SurfaceBuilder::default();
    let mut layout: Option<Layout> = None;
    for (line, number) in text.lines().zip(1..) {
        let starts_with_name = layout.as_ref().is_some_and(|layout| layout.name == Some(0));
        let is_comment = line.trim_start().starts_with(if starts_with_name { "# " } else { "#" });
        if is_comment || !line.contains(char::is_alphanumeric) {
            continue;
        }
        let is_first = layout.is_none();
        let layout = layout.get_or_insert_with(|| Layout::of(line));
        if is_first && layout.has_header {
            continue;
        }
        let (name, point) = layout.row(line).map_err(|error| error.within(format!("line {number}")))?;
        builder.loose_points.add(&name, [builder.vertices.len() as u32]);
        builder.vertices.push(point);
    }
    builder.finish()
}

/// What the first row says about all of them.
struct Layout {
    separator: Option<char>,
    has_header: bool,
    columns: usize,
    /// The columns of x, y and z.
    coordinates: [usize; 3],
    name: Option<usize>,
}

impl Layout {
    fn of(first_row: &str) -> Self {
        let separator = SEPARATORS.into_iter().find(|&separator| first_row.trim().contains(separator));
        let plain = Self { separator, has_header: false, columns: 3, coordinates: [0, 1, 2], name: None };
        let headings = plain.fields(first_row);
        // A unit may follow, as in `X (mm)`.
        let is =
            |heading: &str, word| heading.split([' ', '(', '[']).next().is_some_and(|it| it.eq_ignore_ascii_case(word));
        match ["x", "y", "z", "name"].map(|word| headings.iter().position(|heading| is(heading, word))) {
            [Some(x), Some(y), Some(z), name] => {
                Self { has_header: true, columns: headings.len(), coordinates: [x, y, z], name, ..plain }
            }
            _ => plain,
        }
    }

    /// Without quotes, and without the empty ones that a spreadsheet leaves at the end.
    fn fields<'a>(&self, row: &'a str) -> Vec<&'a str> {
        let mut is_quoted = false;
        let is_separator = |character| {
            is_quoted ^= character == '"';
            !is_quoted && Some(character) == self.separator
        };
        let mut fields: Vec<_> = match self.separator {
            Some(_) => row.split(is_separator).map(|field| field.trim().trim_matches('"')).collect(),
            None => row.split_whitespace().collect(),
        };
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        fields
    }

    /// The name of the point's set, which may be empty, and its position.
    fn row(&self, row: &str) -> Result<(String, [f64; 3])> {
        let fields = self.fields(row);
        if fields.len() > self.columns || self.coordinates.iter().any(|&column| column >= fields.len()) {
            let rule = match self.has_header {
                true => format!("the header has {}", self.columns),
                false => "without a header that names x, y and z it must have 3".to_owned(),
            };
            return Err(Error::input(format!("the row has {} values, and {rule}", fields.len())));
        }
        let [x, y, z] = self.coordinates.map(|column| self.number(fields[column]));
        Ok((read_name(self.name.and_then(|column| fields.get(column)).unwrap_or(&""))?, [x?, y?, z?]))
    }

    /// Spreadsheets divide with semicolons where the comma is decimal. Elsewhere it could mark thousands.
    fn number(&self, field: &str) -> Result<f64> {
        let with_decimal_comma = (self.separator == Some(';')).then(|| finite_number(&field.replace(',', ".")).ok());
        with_decimal_comma.flatten().map_or_else(|| finite_number(field), Ok)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_separator_and_any_order_of_named_columns_give_the_same_points() {
        for text in [
            "# sensors\n 0.5  1 2\n\n3 4 5e0",
            "0.5,1,2,\n,,,\n3, 4, 5,\n",
            "X (mm);Y (mm);Z (mm)\n0,5;1;2\n3;4;5\n",
            "id\t\"z\"\ty\tx\tnote\n1\t2\t1\t0.5\tfirst one\n2\t5\t4\t3\n",
        ] {
            let [set] = &read(text).unwrap().points[..] else { panic!("not one set in {text:?}") };
            assert_eq!((set.name.as_str(), &set.elements[..]), ("", &[[[0.5, 1.0, 2.0]], [[3.0, 4.0, 5.0]]][..]));
        }
    }

    #[test]
    fn a_column_of_names_makes_sets() {
        let sets = read("Name,x,y,z\n#1,0,0,0\n# a note\n\"b, c\",1,1,1\n#1,2,2,2\n").unwrap().points;
        assert_eq!(
            Vec::from_iter(sets.iter().map(|set| (set.name.as_str(), set.elements.len()))),
            [("#1", 2), ("b, c", 1)]
        );
    }

    #[test]
    fn columns_are_never_guessed() {
        let error = |text| read(text).unwrap_err().to_string();
        assert!(error("1 0 0 0\n").starts_with("line 1: the row has 4 values, and without a header"));
        assert_eq!(error("x,y,z\n0,5,1,2\n"), "line 2: the row has 4 values, and the header has 3");
        assert_eq!(error("0 0 0\n\n0 nan 0\n"), "line 3: \"nan\" is not a finite number");
    }
}
