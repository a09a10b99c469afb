//! Tests the one promise of a PLC that a valid mesh does not make for its boundary.

use super::intersect::Intersections;
use super::plc::Plc;
use super::soup::Soup;
use crate::api::{Result, Surface};
use glam::DVec3;

/// A place where two triangles have more in common than corners and edges.
pub(crate) fn find_crossing(plc: &Plc) -> Result<Option<DVec3>> {
    let vertices = plc.vertices.iter().map(|vertex| vertex.to_array()).collect();
    let triangles = plc.triangles.iter().map(|corners| corners.map(|corner| corner.0)).collect();
    let mut soup = Soup::weld(&Surface::new(vertices, triangles)?);
    soup.merge_faces();
    let first = Intersections::of(&soup)?.pairs.into_iter().next();
    Ok(first.map(|pair| soup.in_model(pair.piercing.unwrap_or_else(|| soup.triangle(pair.faces[0])[0]))))
}
