//! The little of XML that 3MF needs: elements in order, with their namespaces and attributes.

use crate::api::{Error, Result};
use crate::io::text::in_line;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{NamespaceResolver, QName, ResolveResult};
use quick_xml::{NsReader, XmlVersion};
use std::borrow::Cow;
use std::fmt::Display;

/// Far deeper than the elements of any specification.
const DEEPEST: u16 = 256;

pub(super) struct Element<'a> {
    start: &'a BytesStart<'a>,
    resolver: &'a NamespaceResolver,
    /// All that follows its tag.
    rest: &'a str,
    /// Whether it is of the root's namespace, as are all the elements around it. An extension may use the same names.
    pub is_core: bool,
}

/// Calls `visit` with each element, and puts the line on any error.
pub(super) fn for_each_element(text: &str, mut visit: impl FnMut(&Element) -> Result<()>) -> Result<()> {
    let mut reader = NsReader::from_str(text);
    let mut nesting = Nesting::default();
    loop {
        let event = reader.read_event();
        let (resolver, position) = (reader.resolver(), reader.buffer_position() as usize);
        let mut enter = |start: &BytesStart| {
            let is_core = nesting.enter(resolver.resolve_element(start.name()).0)?;
            visit(&Element { start, resolver, rest: text.get(position..).unwrap_or_default(), is_core })
        };
        let result = match event {
            Ok(Event::Start(start)) => enter(&start),
            Ok(Event::Empty(start)) => enter(&start).map(|()| nesting.leave()),
            Ok(Event::End(_)) => {
                nesting.leave();
                Ok(())
            }
            Ok(Event::Eof) if nesting.depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err(Error::input("the XML is cut short")),
            Ok(_) => Ok(()),
            Err(error) => Err(malformed(error)),
        };
        result.map_err(|error| in_line(text, position, error))?;
    }
}

#[derive(Default)]
struct Nesting {
    depth: u16,
    /// How many of the open elements are of the core. They are the outermost.
    core_depth: u16,
    root_namespace: Option<String>,
}

impl Nesting {
    /// Returns whether the element is of the core.
    fn enter(&mut self, namespace: ResolveResult) -> Result<bool> {
        if self.depth == DEEPEST {
            return Err(Error::limit(format!("its elements are nested over {DEEPEST} deep")));
        }
        let namespace = match &namespace {
            ResolveResult::Bound(namespace) => namespace.0,
            ResolveResult::Unbound => "",
            ResolveResult::Unknown(prefix) => prefix,
        };
        let root_namespace = self.root_namespace.get_or_insert_with(|| namespace.to_owned());
        let is_core = self.core_depth == self.depth && namespace == root_namespace;
        self.depth += 1;
        self.core_depth += u16::from(is_core);
        Ok(is_core)
    }

    fn leave(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        self.core_depth = self.core_depth.min(self.depth);
    }
}

impl Element<'_> {
    /// Without its prefix.
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    /// What stands before the next tag.
    pub fn text(&self) -> &str {
        self.rest.split('<').next().unwrap_or_default().trim()
    }

    /// The namespace that a prefix stands for here.
    pub fn namespace_of(&self, prefix: &str) -> Option<&str> {
        match self.resolver.resolve_element(QName(&format!("{prefix}:_"))).0 {
            ResolveResult::Bound(namespace) => Some(namespace.0),
            _ => None,
        }
    }

    /// One without a prefix.
    pub fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        self.find_attribute(|key| key.into_inner() == name)
    }

    /// One of an extension. Some programs do not declare its prefix, so only another namespace rules it out.
    pub fn attribute_of(&self, namespace: &str, name: &str) -> Result<Option<Cow<'_, str>>> {
        self.find_attribute(|key| match self.resolver.resolve_attribute(key) {
            (ResolveResult::Bound(other), _) if other.0 != namespace => false,
            (_, local) => local.into_inner() == name,
        })
    }

    pub fn required(&self, name: &str) -> Result<Cow<'_, str>> {
        self.attribute(name)?.ok_or_else(|| Error::input(format!("the attribute {name} is missing")))
    }

    fn find_attribute(&self, is_wanted: impl Fn(QName) -> bool) -> Result<Option<Cow<'_, str>>> {
        // The check for repeated attributes would run again for each name that is asked for.
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            if is_wanted(attribute.key) {
                return attribute.normalized_value(XmlVersion::Implicit1_0).map(Some).map_err(malformed);
            }
        }
        Ok(None)
    }
}

fn malformed(error: impl Display) -> Error {
    Error::input(error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_core_is_the_namespace_of_the_root_under_any_prefix() {
        let text = r#"<a xmlns="core" xmlns:c="core" xmlns:e="else"><e:b><c/></e:b><c:d/><e xmlns="else"/><f/></a>"#;
        let mut core = String::new();
        let note = |element: &Element| {
            core.extend(element.is_core.then(|| element.name()));
            Ok(())
        };
        for_each_element(text, note).unwrap();
        assert_eq!(core, "adf");
    }

    #[test]
    fn nesting_has_a_limit() {
        assert_eq!(for_each_element(&"<a>".repeat(300), |_| Ok(())).unwrap_err().kind(), crate::ErrorKind::Limit);
    }
}
