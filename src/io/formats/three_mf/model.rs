//! The objects and the build of one model part of a 3MF package, as the file has them.

use super::xml::{attribute, for_each_element, required};
use crate::api::{Error, Result};
use crate::io::text::quoted;
use glam::{DAffine3, DVec3};
use quick_xml::events::BytesStart;
use rustc_hash::FxHashMap;

pub(super) struct Model {
    /// In millimetres.
    pub unit: f64,
    /// By their ids.
    pub objects: FxHashMap<String, Object>,
    /// The build.
    pub items: Vec<Reference>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    /// Whether it is only there to hold a print up.
    pub is_support: bool,
    pub vertices: Vec<DVec3>,
    /// Their corners are in range.
    pub triangles: Vec<[u32; 3]>,
    pub components: Vec<Reference>,
}

/// A build item or a component: an object of some part, and where to put it.
#[derive(Clone)]
pub(super) struct Reference {
    pub part: String,
    pub id: String,
    pub transform: DAffine3,
}

/// Names of parts are compared without regard to case or a leading slash.
pub(super) fn part_name(name: &str) -> String {
    name.trim_start_matches('/').to_ascii_lowercase()
}

/// The model part that the package's relationships point to.
pub(super) fn root_part(relationships: &str) -> Result<Option<String>> {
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
    /// Objects do not nest, so each vertex, triangle and component belongs to the last object that began.
    pub fn parse(text: &str, part: &str) -> Result<Self> {
        let mut model = Self { unit: 1.0, objects: FxHashMap::default(), items: Vec::new() };
        let mut objects: Vec<(String, Object)> = Vec::new();
        for_each_element(text, |element, name| {
            match (name, objects.last_mut()) {
                ("model", _) => model.unit = unit(element)?,
                ("item", _) => model.items.push(reference(element, part)?),
                ("object", _) => {
                    let object = empty_object(element)?;
                    objects.push((required(element, "id")?.into_owned(), object));
                }
                ("component", Some((_, object))) => object.components.push(reference(element, part)?),
                ("vertex", Some((_, object))) => object.vertices.push(vertex(element)?),
                ("triangle", Some((_, object))) => object.triangles.push(triangle(element, object.vertices.len())?),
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

fn empty_object(element: &BytesStart) -> Result<Object> {
    let name = attribute(element, "name")?.unwrap_or_default().into_owned();
    // The types are `support` and `solidsupport`.
    let is_support = attribute(element, "type")?.is_some_and(|kind| kind.ends_with("support"));
    Ok(Object { name, is_support, ..Object::default() })
}

fn vertex(element: &BytesStart) -> Result<DVec3> {
    let coordinate = |name: &str| number(&required(element, name)?);
    Ok(DVec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?))
}

fn triangle(element: &BytesStart, vertex_count: usize) -> Result<[u32; 3]> {
    let corner = |name: &str| {
        let text = required(element, name)?;
        let index = text.trim().parse().ok().filter(|&index: &u32| (index as usize) < vertex_count);
        index.ok_or_else(|| Error::input(format!("the object has no vertex {}", quoted(&*text))))
    };
    Ok([corner("v1")?, corner("v2")?, corner("v3")?])
}

fn reference(element: &BytesStart, own_part: &str) -> Result<Reference> {
    let part = attribute(element, "path")?.map_or_else(|| own_part.to_owned(), |path| part_name(&path));
    let transform = match attribute(element, "transform")? {
        Some(text) => transform(&text)?,
        None => DAffine3::IDENTITY,
    };
    Ok(Reference { part, id: required(element, "objectid")?.into_owned(), transform })
}

/// Twelve numbers: the images of the three axes, and then of the origin.
fn transform(text: &str) -> Result<DAffine3> {
    let numbers: Vec<_> = text.split_ascii_whitespace().map(number).collect::<Result<_>>()?;
    let numbers = numbers.try_into().map_err(|_| Error::input("a transform needs twelve numbers"))?;
    Ok(DAffine3::from_cols_array(&numbers))
}

fn number(text: &str) -> Result<f64> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| {
        let hint = if text.contains(',') { ": 3MF has no decimal commas" } else { "" };
        Error::input(format!("{} is not a finite number{hint}", quoted(text)))
    })
}
