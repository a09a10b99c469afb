//! The objects and the build of one model part of a 3MF package, as the file has them.

use super::paths::part_name;
use super::slicers::{Purpose, Settings};
use super::xml::{Element, for_each_element};
use crate::api::{Error, Result};
use crate::io::shared::read_name;
use crate::io::text::quoted;
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

const PRODUCTION: &str = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06";
const SLICE: &str = "http://schemas.microsoft.com/3dmanufacturing/slice/2015/07";
/// A file may require these. We follow the second, and the others do not change a shape.
const KNOWN_EXTENSIONS: [&str; 5] = [
    "http://schemas.microsoft.com/3dmanufacturing/core/2015/02",
    PRODUCTION,
    SLICE,
    "http://schemas.microsoft.com/3dmanufacturing/material/2015/02",
    "http://schemas.microsoft.com/3dmanufacturing/trianglesets/2021/07",
];

pub(super) struct Model {
    /// In millimetres.
    pub unit: f64,
    /// With their ids, in the order of the file.
    pub objects: Vec<(String, Object)>,
    /// The build.
    pub items: Vec<Reference>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    pub purpose: Purpose,
    pub vertices: Vec<DVec3>,
    /// Their corners are in range.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, unless it is empty, and all are material.
    pub purposes: Vec<Purpose>,
    pub components: Vec<Reference>,
}

/// A build item or a component: an object of some part, and where to put it.
#[derive(Clone)]
pub(super) struct Reference {
    /// As it is written. There is none for an object of the same part.
    pub path: Option<String>,
    pub id: String,
    pub transform: DAffine3,
    /// If a slicer gives one, it counts in place of the object's own.
    pub purpose: Option<Purpose>,
}

/// The model part that the package's relationships point to.
pub(super) fn root_part(relationships: &str) -> Result<Option<String>> {
    let mut target = None;
    for_each_element(relationships, |element| {
        if element.attribute("Type")?.is_some_and(|kind| kind.ends_with("/3dmodel")) {
            target = Some(part_name(&element.required("Target")?));
        }
        Ok(())
    })?;
    Ok(target)
}

impl Model {
    /// Objects do not nest, so each vertex, triangle and component belongs to the last object that began.
    pub fn parse(text: &str) -> Result<Self> {
        let mut model = Self { unit: 1.0, objects: Vec::new(), items: Vec::new() };
        for_each_element(text, |element| {
            match (element.name(), model.objects.last_mut()) {
                (name @ ("beamlattice" | "booleanshape" | "displacementmesh" | "levelset"), _) => {
                    return Err(Error::input(format!("a {name} cannot be read: export the model as plain triangles")));
                }
                _ if !element.is_core => {}
                ("model", _) => {
                    check_extensions(element)?;
                    model.unit = unit(element)?;
                }
                ("item", _) => model.items.push(reference(element)?),
                ("object", _) => model.objects.push((element.required("id")?.trim().into(), empty_object(element)?)),
                ("component", Some((_, object))) => object.components.push(reference(element)?),
                ("vertex", Some((_, object))) => object.vertices.push(vertex(element)?),
                ("triangle", Some((_, object))) => object.triangles.push(triangle(element, object.vertices.len())?),
                ("metadata", Some((_, object))) if model.items.is_empty() => {
                    object.purpose = object.purpose.max(Purpose::of_metadata(element)?);
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(model)
    }
}

impl Object {
    pub fn apply(&mut self, Settings { mut volumes, components }: Settings) -> Result<()> {
        volumes.retain(|(_, purpose)| *purpose != Purpose::Material);
        let mut marked = 0;
        for (range, purpose) in volumes {
            self.purposes.resize(self.triangles.len(), Purpose::Material);
            let own = self.purposes.get_mut(range).filter(|own| marked + own.len() <= self.triangles.len());
            let own = own.ok_or_else(|| Error::input("its volumes do not fit its triangles"))?;
            own.fill(purpose);
            marked += own.len();
        }
        // Two components may share an object and differ in purpose, so their places count before their ids.
        let by_id: FxHashMap<_, _> = components.iter().map(|(id, purpose)| (id, purpose)).collect();
        for (place, component) in self.components.iter_mut().enumerate() {
            let in_place = components.get(place).filter(|(id, _)| *id == component.id).map(|(_, purpose)| purpose);
            component.purpose = in_place.or(by_id.get(&component.id).copied()).copied();
        }
        Ok(())
    }
}

fn check_extensions(model: &Element) -> Result<()> {
    for prefix in model.attribute("requiredextensions")?.unwrap_or_default().split_ascii_whitespace() {
        let namespace = model.namespace_of(prefix).unwrap_or(prefix);
        if !KNOWN_EXTENSIONS.contains(&namespace) {
            let name: String = namespace.chars().take(200).collect();
            return Err(Error::input(format!(
                "it requires the extension {name:?}: export the model as plain triangles"
            )));
        }
    }
    Ok(())
}

fn unit(element: &Element) -> Result<f64> {
    match element.attribute("unit")?.as_deref().unwrap_or("millimeter") {
        "micron" => Ok(0.001),
        "millimeter" => Ok(1.0),
        "centimeter" => Ok(10.0),
        "inch" => Ok(25.4),
        "foot" => Ok(304.8),
        "meter" => Ok(1000.0),
        other => Err(Error::input(format!("{} is not a unit", quoted(other)))),
    }
}

fn empty_object(element: &Element) -> Result<Object> {
    if element.attribute_of(SLICE, "meshresolution")?.is_some_and(|resolution| resolution == "lowres") {
        return Err(Error::input("its triangles only stand in for the slices of an extension: export the whole model"));
    }
    let name = read_name(&element.attribute("name")?.unwrap_or_default())?;
    let purpose = Purpose::of_type(&element.attribute("type")?.unwrap_or_default());
    Ok(Object { name, purpose, ..Object::default() })
}

fn vertex(element: &Element) -> Result<DVec3> {
    let coordinate = |name: &str| number(&element.required(name)?);
    Ok(DVec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?))
}

fn triangle(element: &Element, vertex_count: usize) -> Result<[u32; 3]> {
    let corner = |name: &str| {
        let text = element.required(name)?;
        let index = text.trim().parse().ok().filter(|&index: &u32| (index as usize) < vertex_count);
        index.ok_or_else(|| Error::input(format!("the object has no vertex {}", quoted(&*text))))
    };
    Ok([corner("v1")?, corner("v2")?, corner("v3")?])
}

fn reference(element: &Element) -> Result<Reference> {
    let path = element.attribute_of(PRODUCTION, "path")?.map(String::from);
    let transform = match element.attribute("transform")? {
        Some(text) => transform(&text)?,
        None => DAffine3::IDENTITY,
    };
    Ok(Reference { path, id: element.required("objectid")?.trim().into(), transform, purpose: None })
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
