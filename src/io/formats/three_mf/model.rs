//! The XML parts of a 3MF package.

use crate::api::{Error, Result};
use crate::io::text::quoted;
use crate::io::text::scanner::Scanner;
use glam::{DAffine3, DVec3};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// A build item or a component.
#[derive(Clone)]
pub(crate) struct Reference {
    pub part: String,
    pub id: String,
    pub transform: DAffine3,
}

#[derive(Default)]
pub(crate) struct Object {
    pub name: String,
    /// Whether it is only there to hold a print up.
    pub is_support: bool,
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub components: Vec<Reference>,
}

pub(crate) struct Model {
    /// In millimetres.
    pub unit: f64,
    pub objects: FxHashMap<String, Object>,
    pub items: Vec<Reference>,
}

/// Names of parts are compared without regard to case or a leading slash.
pub(crate) fn part_name(name: &str) -> String {
    name.trim_start_matches('/').to_ascii_lowercase()
}

/// The model part that the package's relationships point to.
pub(crate) fn start_part(relationships: &str) -> Result<Option<String>> {
    let mut target = None;
    for_each_element(relationships, |element, _| {
        if attribute(element, "Type")?.is_some_and(|kind| kind.ends_with("/3dmodel")) {
            target = Some(part_name(&required(element, "Target")?));
        }
        Ok(())
    })?;
    Ok(target)
}

impl Model {
    pub fn parse(text: &str, part: &str) -> Result<Self> {
        let mut model = Self { unit: 1.0, objects: FxHashMap::default(), items: Vec::new() };
        let mut objects: Vec<(String, Object)> = Vec::new();
        for_each_element(text, |element, name| {
            match (name, objects.last_mut()) {
                ("model", _) => model.unit = unit(element)?,
                ("item", _) => model.items.push(reference(element, part)?),
                ("object", _) => {
                    let name = attribute(element, "name")?.unwrap_or_default().into_owned();
                    let is_support = attribute(element, "type")?.is_some_and(|kind| kind.ends_with("support"));
                    objects.push((
                        required(element, "id")?.into_owned(),
                        Object { name, is_support, ..Object::default() },
                    ));
                }
                ("component", Some((_, object))) => object.components.push(reference(element, part)?),
                ("vertex", Some((_, object))) => {
                    let coordinate = |name: &str| number(&required(element, name)?);
                    object.vertices.push(DVec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?));
                }
                ("triangle", Some((_, object))) => {
                    let corner = |name: &str| {
                        let text = required(element, name)?;
                        let index =
                            text.trim().parse().ok().filter(|&index: &u32| (index as usize) < object.vertices.len());
                        index.ok_or_else(|| Error::input(format!("the object has no vertex {}", quoted(&text))))
                    };
                    object.triangles.push([corner("v1")?, corner("v2")?, corner("v3")?]);
                }
                ("beamlattice" | "booleanshape" | "displacementmesh" | "levelset", _) => {
                    return Err(Error::input(format!("a {name} cannot be read: export the model as plain triangles")));
                }
                _ => {}
            }
            Ok(())
        })?;
        model.objects.extend(objects);
        Ok(model)
    }
}

/// Calls `visit` with each element and its local name, and puts the line on any error.
fn for_each_element(text: &str, mut visit: impl FnMut(&BytesStart, &str) -> Result<()>) -> Result<()> {
    let (mut reader, mut depth) = (Reader::from_str(text), 0);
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
            Err(error) => Err(Error::input(error.to_string())),
        };
        let boundary = |end: usize| (0..=end).rfind(|&position| text.is_char_boundary(position)).unwrap_or(0);
        result.map_err(|error| Scanner::new(text).error_at(boundary(reader.buffer_position() as usize), error))?;
    }
}

fn attribute<'a>(element: &'a BytesStart, name: &str) -> Result<Option<Cow<'a, str>>> {
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| Error::input(error.to_string()))?;
        if attribute.key.local_name().into_inner() == name {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            return value.map(Some).map_err(|error| Error::input(error.to_string()));
        }
    }
    Ok(None)
}

fn required<'a>(element: &'a BytesStart, name: &str) -> Result<Cow<'a, str>> {
    attribute(element, name)?.ok_or_else(|| Error::input(format!("the attribute {name} is missing")))
}

fn number(text: &str) -> Result<f64> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let hint = if text.contains(',') { ": 3MF has no decimal commas" } else { "" };
    value.ok_or_else(|| Error::input(format!("{} is not a finite number{hint}", quoted(text))))
}

fn unit(element: &BytesStart) -> Result<f64> {
    match attribute(element, "unit")?.as_deref().unwrap_or("millimeter") {
        "micron" => Ok(0.001),
        "millimeter" => Ok(1.0),
        "centimeter" => Ok(10.0),
        "inch" => Ok(25.4),
        "foot" => Ok(304.8),
        "meter" => Ok(1000.0),
        other => Err(Error::input(format!("{} is not a unit", quoted(other)))),
    }
}

fn reference(element: &BytesStart, own_part: &str) -> Result<Reference> {
    let part = attribute(element, "path")?.map_or_else(|| own_part.to_owned(), |path| part_name(&path));
    let mut transform = DAffine3::IDENTITY;
    if let Some(text) = attribute(element, "transform")? {
        let numbers: Vec<_> = text.split_ascii_whitespace().map(number).collect::<Result<_>>()?;
        let numbers = numbers.try_into().map_err(|_| Error::input("a transform needs twelve numbers"))?;
        transform = DAffine3::from_cols_array(&numbers);
    }
    Ok(Reference { part, id: required(element, "objectid")?.into_owned(), transform })
}
