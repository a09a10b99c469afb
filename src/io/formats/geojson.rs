//! GeoJSON: objects that each have a `type`.
//!
//! ```text
//! FeatureCollection    "features": [Feature, ...]
//! Feature              "geometry": a geometry or null,  "properties": {"name": ...},  "id": ...
//! GeometryCollection   "geometries": [a geometry, ...]
//! Point                "coordinates": [x, y]
//! LineString           "coordinates": [[x, y], ...]                   and MultiPoint
//! Polygon              "coordinates": [outline, hole, ...]            and MultiLineString
//! MultiPolygon         "coordinates": [[outline, hole, ...], ...]
//! ```
//!
//! Each polygon or multipolygon is a region. It has its feature's name or id, or else its own number from 1. Lines
//! become segments, and points vertices. Coordinates are taken as Cartesian, and heights are passed over.

use crate::api::{Error, Result};
use crate::io::shared::read_name;
use crate::io::text::quoted;
use crate::planar::Domain;
use serde_json::Value;

/// The points of a line or a ring.
type Line = Vec<[f64; 2]>;

pub(crate) fn read(text: &str) -> Result<Domain> {
    // `serde_json` limits the depth of nesting, and so that of our recursion.
    let root: Value = serde_json::from_str(text).map_err(|error| Error::input(error.to_string()))?;
    let mut reader = Reader { domain: Domain::default(), regions: 0 };
    reader.object(&root, None)?;
    if let Some(index) = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)) {
        let warning = format!("line {} is not UTF-8, as GeoJSON must be, so names may be garbled", index + 1);
        reader.domain.warnings.push(warning);
    }
    Ok(reader.domain)
}

struct Reader {
    domain: Domain,
    /// How many polygons and multipolygons there have been.
    regions: usize,
}

impl Reader {
    /// `name` is that of the feature that the object is in.
    fn object(&mut self, object: &Value, name: Option<&str>) -> Result<()> {
        let coordinates = &object["coordinates"];
        match object["type"].as_str().ok_or_else(|| Error::input("an object has no \"type\""))? {
            "FeatureCollection" => _ = each(&object["features"], "feature", |item| self.object(item, name))?,
            "GeometryCollection" => _ = each(&object["geometries"], "geometry", |item| self.object(item, name))?,
            "Feature" if object["geometry"].is_null() => {}
            "Feature" => self.object(&object["geometry"], feature_name(object).transpose()?.as_deref())?,
            "Polygon" => self.add_region(name, &[rings(coordinates)?]),
            "MultiPolygon" => self.add_region(name, &each(coordinates, "polygon", rings)?),
            "LineString" => self.domain.add_line(&line(coordinates)?),
            "MultiLineString" => each(coordinates, "line", line)?.iter().for_each(|line| self.domain.add_line(line)),
            "Point" => self.domain.add_line(&[point(coordinates)?]),
            "MultiPoint" => line(coordinates)?.into_iter().for_each(|point| self.domain.add_line(&[point])),
            other => return Err(Error::input(format!("{} is not a type of GeoJSON", quoted(other)))),
        }
        Ok(())
    }

    fn add_region(&mut self, name: Option<&str>, polygons: &[Vec<Line>]) {
        self.regions += 1;
        let name = name.map_or_else(|| self.regions.to_string(), str::to_owned);
        for rings in polygons {
            self.domain.add_polygon(&name, rings);
        }
    }
}

fn feature_name(feature: &Value) -> Option<Result<String>> {
    [&feature["properties"]["name"], &feature["id"]].into_iter().find_map(|value| match value {
        Value::String(text) => Some(read_name(text)),
        Value::Number(number) => Some(Ok(number.to_string())),
        _ => None,
    })
}

/// Reads each item of an array. Parsed JSON has no lines, so an error says which item it was, from 0.
fn each<T>(array: &Value, what: &str, mut read: impl FnMut(&Value) -> Result<T>) -> Result<Vec<T>> {
    let items = array.as_array().ok_or_else(|| Error::input(format!("the list that holds each {what} is missing")))?;
    let read_item = |(index, item)| read(item).map_err(|error| error.within(format!("{what} {index}")));
    items.iter().enumerate().map(read_item).collect()
}

fn rings(polygon: &Value) -> Result<Vec<Line>> {
    each(polygon, "ring", line)
}

fn line(positions: &Value) -> Result<Line> {
    each(positions, "position", point)
}

fn point(position: &Value) -> Result<[f64; 2]> {
    match (position[0].as_f64(), position[1].as_f64()) {
        (Some(x), Some(y)) => Ok([x, y]),
        _ => Err(Error::input("a position needs two numbers")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::{Options, triangulate};
    use serde_json::json;

    #[test]
    fn a_region_has_a_name_or_an_id_or_its_number() {
        let triangle = |x: i32| json!({"type": "Polygon", "coordinates": [[[x, 0, 9], [x + 1, 0], [x, 1]]]});
        let features = json!([
            {"type": "Feature", "id": 8, "properties": {"name": "wood"}, "geometry": triangle(0)},
            {"type": "Feature", "geometry": null},
            {"type": "Feature", "id": 9, "properties": null, "geometry": triangle(2)},
            {"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [triangle(4)]}},
        ]);
        let domain = read(&json!({"type": "FeatureCollection", "features": features}).to_string()).unwrap();
        let (mesh, _) = triangulate(&domain, &Options::default()).unwrap();
        assert_eq!(mesh.region_names, ["wood", "9", "3"]);
    }

    #[test]
    fn an_error_gives_the_path_to_its_item() {
        let error = read(r#"{"type": "MultiPolygon", "coordinates": [[], [[[0, 0], [1, "2"]]]]}"#).unwrap_err();
        assert_eq!(error.to_string(), "polygon 1: ring 0: position 1: a position needs two numbers");
    }
}
