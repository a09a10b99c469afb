//! Decides which triangles are inside the domain, and in which region.

use crate::api::{Error, Result};
use crate::kernel::box_tree::Bounds;
use crate::kernel::plane::orient;
use crate::kernel::{RegionId, Triangle, Vertex, ordered};
use crate::planar::api::domain::Domain;
use crate::planar::build::resolve::Resolved;
use crate::triangles::{Constraints, HalfEdge, Stop};
use glam::DVec2;

/// The name of the region that nothing names, as in Triangle's files.
const UNNAMED: &str = "0";

/// A face of the graph: triangles that reach one another without crossing a segment.
#[derive(Clone)]
pub(crate) struct Face {
    pub name: String,
    pub max_area: f64,
}

/// Sets the region of each triangle to `OUTSIDE`, or to its index in the returned faces.
pub(crate) fn label(resolved: &mut Resolved, domain: &Domain, with_hull: bool) -> Result<Vec<Face>> {
    let mesh = &mut resolved.mesh;
    let mut count = 0;
    for triangle in mesh.slots() {
        if !mesh.is_inside(triangle) {
            mesh.flood(triangle, RegionId(count));
            count += 1;
        }
    }
    let face = |name: &str| Face { name: name.to_owned(), max_area: f64::INFINITY };
    let mut faces = vec![Some(face(UNNAMED)); count as usize];
    let on_frame: Vec<_> = mesh.ring(Vertex(0)).map(|edge| mesh.region(edge.triangle())).collect();
    if !domain.polygons.is_empty() {
        for (slot, polygon) in faces.iter_mut().zip(covering_polygons(resolved, domain, &on_frame, count)) {
            *slot = polygon.map(|index| face(&domain.polygons[index].name)).or(slot.take().filter(|_| with_hull));
        }
    }
    on_frame.iter().for_each(|&index| faces[index] = None);

    let mut strays = Vec::new();
    for &hole in &domain.holes {
        match face_at(resolved, hole.into(), "a hole's point")?.filter(|index| !on_frame.contains(index)) {
            Some(index) => faces[index] = None,
            None => strays.push(hole),
        }
    }
    for region in &domain.regions {
        match face_at(resolved, region.point.into(), "a region's point")?.and_then(|index| faces[index].as_mut()) {
            Some(face) => {
                *face = Face { name: region.name.clone(), max_area: region.max_area.unwrap_or(f64::INFINITY) }
            }
            None => strays.push(region.point),
        }
    }
    if let Some([x, y]) = strays.first() {
        let count = strays.len();
        resolved
            .warnings
            .push(format!("points of holes or regions are outside the domain: {count}, such as ({x:?}, {y:?})"));
    }

    let mesh = &mut resolved.mesh;
    for triangle in mesh.slots() {
        if faces[mesh.region(triangle)].is_none() {
            mesh.set_region(triangle, RegionId::OUTSIDE);
        }
    }
    Ok(faces.into_iter().map(|slot| slot.unwrap_or_else(|| face(""))).collect())
}

/// The face that holds `point`, or none if it is far outside.
fn face_at(resolved: &Resolved, point: DVec2, what: &str) -> Result<Option<RegionId>> {
    let mesh = &resolved.mesh;
    if !resolved.scale.bounds.overlaps(&Bounds::of([point.extend(0.0)])) {
        return Ok(None);
    }
    let triangle = match mesh.locate(point, Triangle(0), Constraints::Pass) {
        Stop::Inside(edge) | Stop::At(edge) => edge.triangle(),
    };
    let region = mesh.region(triangle);
    let differs = |edge: HalfEdge| mesh.region(edge.triangle()) != region;
    let is_on_border = triangle.edges().into_iter().any(|edge| match mesh.end_points(edge) {
        [from, _] if from == point => mesh.ring(mesh.origin(edge)).any(differs),
        [from, to] => differs(mesh.twin(edge)) && orient(from, to, point).is_zero(),
    });
    if is_on_border {
        return Err(Error::input(format!("{what} is on a segment, so it could mean either side")).at(point.extend(0.0)));
    }
    Ok(Some(region))
}

/// For each face, the last polygon that covers it: going in from the frame, a polygon's segment enters or leaves it.
fn covering_polygons(resolved: &Resolved, domain: &Domain, on_frame: &[RegionId], count: u32) -> Vec<Option<usize>> {
    let mesh = &resolved.mesh;
    let mut borders = vec![Vec::new(); count as usize];
    for edge in mesh.slots().flat_map(Triangle::edges).filter(|&edge| mesh.is_constrained(edge)) {
        borders[mesh.region(edge.triangle())].push(edge);
    }
    let polygon_of = |&segment: &u32| {
        let index = domain.polygons.partition_point(|polygon| polygon.segments.end <= segment as usize);
        domain.polygons.get(index).filter(|polygon| polygon.segments.start <= segment as usize).map(|_| index)
    };
    let mut covers: Vec<Option<Vec<usize>>> = vec![None; count as usize];
    on_frame.iter().for_each(|&face| covers[face] = Some(Vec::new()));
    let mut stack = on_frame.to_vec();
    while let Some(face) = stack.pop() {
        for edge in std::mem::take(&mut borders[face]) {
            let behind = mesh.region(mesh.twin(edge).triangle());
            if covers[behind].is_some() {
                continue;
            }
            let mut cover = covers[face].clone().unwrap_or_default();
            for polygon in resolved.pieces.get(&ordered(mesh.ends(edge))).into_iter().flatten().filter_map(polygon_of) {
                match cover.binary_search(&polygon) {
                    Ok(position) => _ = cover.remove(position),
                    Err(position) => cover.insert(position, polygon),
                }
            }
            covers[behind] = Some(cover);
            stack.push(behind);
        }
    }
    covers.into_iter().map(|cover| cover?.last().copied()).collect()
}
