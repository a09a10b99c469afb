//! The lines of an `.inp` file, split into their fields.

use crate::api::Result;
use crate::io::shared::read_name;
use crate::io::text::ByteScanner;

pub(super) enum Line<'a> {
    Keyword(Keyword),
    /// A field that is left blank is empty.
    Data(Vec<&'a [u8]>),
}

pub(super) struct Keyword {
    /// In capitals, without its star and its blanks.
    pub name: String,
    /// Each `NAME=VALUE` or bare `NAME`. The name is spelled as the keyword's is.
    parameters: Vec<(String, String)>,
}

impl<'a> Line<'a> {
    /// The next that is no comment.
    pub fn read(scanner: &mut ByteScanner<'a>) -> Option<Self> {
        let line = std::iter::from_fn(|| scanner.line()).find(|line| !line.starts_with(b"**"))?;
        Some(match line.strip_prefix(b"*") {
            Some(line) => Self::Keyword(Keyword::read(line, scanner)),
            None => Self::Data(fields(line).collect()),
        })
    }
}

impl Keyword {
    fn read<'a>(mut line: &'a [u8], scanner: &mut ByteScanner<'a>) -> Self {
        let mut all: Vec<_> = fields(line).collect();
        while line.ends_with(b",")
            && let Some(next) = continuation(scanner)
        {
            all.extend(fields(next));
            line = next;
        }
        let parameter = |field: &&[u8]| {
            let field = String::from_utf8_lossy(field);
            let (name, value) = field.split_once('=').unwrap_or((&field, ""));
            (spelled_plainly(name), value.trim().trim_matches('"').to_owned())
        };
        Self { name: parameter(&all[0]).0, parameters: all[1..].iter().map(parameter).collect() }
    }

    pub fn get(&self, parameter: &str) -> Option<&str> {
        self.parameters.iter().find(|(name, _)| name == parameter).map(|(_, value)| value.as_str())
    }

    pub fn has(&self, parameter: &str) -> bool {
        self.get(parameter).is_some()
    }

    /// The name that a parameter gives, or else `default`.
    pub fn name_in(&self, parameter: &str, default: &str) -> Result<String> {
        read_name(self.get(parameter).unwrap_or(default))
    }
}

/// Takes the next line if it has parameters. Some programs end a keyword line with a comma that continues nothing.
fn continuation<'a>(scanner: &mut ByteScanner<'a>) -> Option<&'a [u8]> {
    let start = scanner.position();
    let is_flag = |field: &[u8]| [b"GENERATE", b"INTERNAL"].iter().any(|flag| field.eq_ignore_ascii_case(*flag));
    let line = scanner.line().filter(|line| line[0] != b'*' && (line.contains(&b'=') || fields(line).any(is_flag)));
    if line.is_none() {
        scanner.seek(start);
    }
    line
}

fn spelled_plainly(word: &str) -> String {
    word.split_whitespace().collect::<String>().to_ascii_uppercase()
}

/// A comma between quotes is part of a name.
fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let is_separator = move |&byte: &u8| {
        is_quoted ^= byte == b'"';
        byte == b',' && !is_quoted
    };
    line.split(is_separator).map(<[u8]>::trim_ascii)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_may_go_on_in_the_next_line_and_have_a_comma_in_a_name() {
        let mut scanner = ByteScanner::new(b"** a note\n*Solid section,\n el set = \"a, b\" ,\ninternal,\n1, , 2");
        let Some(Line::Keyword(keyword)) = Line::read(&mut scanner) else { panic!() };
        assert_eq!(
            (&*keyword.name, keyword.get("ELSET"), keyword.has("INTERNAL")),
            ("SOLIDSECTION", Some("a, b"), true)
        );
        let Some(Line::Data(fields)) = Line::read(&mut scanner) else { panic!() };
        assert_eq!(fields, ["1", "", "2"].map(str::as_bytes));
    }
}
