//! The little of XML that 3MF needs: elements in order, and their attributes. Namespaces are ignored, since programs
//! choose their own prefixes.

use crate::api::{Error, Result};
use crate::io::text::error_at;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;
use std::fmt::Display;

/// Calls `visit` with each element and its local name, and puts the line on any error.
pub(super) fn for_each_element(text: &str, mut visit: impl FnMut(&BytesStart, &str) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    let mut depth = 0;
    loop {
        let result = match reader.read_event() {
            Ok(Event::Start(element)) => {
                depth += 1;
                visit(&element, element.local_name().into_inner())
            }
            Ok(Event::Empty(element)) => visit(&element, element.local_name().into_inner()),
            Ok(Event::End(_)) => {
                depth -= 1;
                Ok(())
            }
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err(Error::input("the XML is cut short")),
            Ok(_) => Ok(()),
            Err(error) => Err(malformed(error)),
        };
        result.map_err(|error| error_at(text, reader.buffer_position() as usize, error))?;
    }
}

pub(super) fn attribute<'a>(element: &'a BytesStart, name: &str) -> Result<Option<Cow<'a, str>>> {
    // The check for repeated attributes would run again for each name that is asked for.
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if attribute.key.local_name().into_inner() == name {
            return attribute.normalized_value(XmlVersion::Implicit1_0).map(Some).map_err(malformed);
        }
    }
    Ok(None)
}

pub(super) fn required<'a>(element: &'a BytesStart, name: &str) -> Result<Cow<'a, str>> {
    attribute(element, name)?.ok_or_else(|| Error::input(format!("the attribute {name} is missing")))
}

fn malformed(error: impl Display) -> Error {
    Error::input(error.to_string())
}
