//! Reads GeoJSON. Coordinates are taken as Cartesian, and heights are passed over.

use crate::io::text::{Parsed, quoted};
use crate::planar::Domain;
use serde_json::Value;

pub(crate) fn parse(text: &str) -> Parsed<Domain> {
    let root: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let mut reader = Reader { domain: Domain::default(), named: 0 };
    reader.object(&root, None)?;
    if let Some(index) = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)) {
        reader
            .domain
            .warnings
            .push(format!("line {} is not UTF-8, as GeoJSON must be, so names may be garbled", index + 1));
    }
    Ok(reader.domain)
}

struct Reader {
    domain: Domain,
    /// How many polygons and multipolygons there have been.
    named: usize,
}

impl Reader {
    fn object(&mut self, object: &Value, name: Option<&str>) -> Parsed<()> {
        let coordinates = &object["coordinates"];
        let lines = match object["type"].as_str().ok_or("an object has no \"type\"")? {
            "FeatureCollection" => {
                return each(&object["features"], "feature", |item| self.object(item, name)).map(drop);
            }
            "GeometryCollection" => {
                return each(&object["geometries"], "geometry", |item| self.object(item, name)).map(drop);
            }
            "Feature" if object["geometry"].is_null() => return Ok(()),
            "Feature" => {
                let name = [&object["properties"]["name"], &object["id"]].into_iter().find_map(|value| match value {
                    Value::String(text) => Some(text.clone()),
                    Value::Number(number) => Some(number.to_string()),
                    _ => None,
                });
                return self.object(&object["geometry"], name.as_deref());
            }
            kind @ ("Polygon" | "MultiPolygon") => {
                let rings = |polygon: &Value| each(polygon, "ring", line);
                let polygons =
                    if kind == "Polygon" { vec![rings(coordinates)?] } else { each(coordinates, "polygon", rings)? };
                self.named += 1;
                let name = name.map_or_else(|| self.named.to_string(), str::to_owned);
                polygons.iter().for_each(|rings| self.domain.add_polygon(&name, rings));
                return Ok(());
            }
            "Point" => vec![vec![point(coordinates)?]],
            "MultiPoint" => line(coordinates)?.into_iter().map(|point| vec![point]).collect(),
            "LineString" => vec![line(coordinates)?],
            "MultiLineString" => each(coordinates, "line", line)?,
            kind => return Err(format!("{} is not a type of GeoJSON", quoted(kind))),
        };
        lines.iter().for_each(|line| self.domain.add_line(line));
        Ok(())
    }
}

/// Reads each item of an array, and says in an error which it was.
fn each<T>(array: &Value, what: &str, mut read: impl FnMut(&Value) -> Parsed<T>) -> Parsed<Vec<T>> {
    let items = array.as_array().ok_or_else(|| format!("the list that holds each {what} is missing"))?;
    items.iter().enumerate().map(|(index, item)| read(item).map_err(|why| format!("{what} {index}: {why}"))).collect()
}

fn line(positions: &Value) -> Parsed<Vec<[f64; 2]>> {
    each(positions, "position", point)
}

fn point(position: &Value) -> Parsed<[f64; 2]> {
    position[0].as_f64().zip(position[1].as_f64()).map(Into::into).ok_or_else(|| "a position needs two numbers".into())
}
