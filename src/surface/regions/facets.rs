//! Turns facets that have no orientation, with points that mark holes and regions, into closed bodies.

use super::cells::{Cells, EXTERIOR};
use crate::api::{Error, Label, Result, Surface};
use crate::surface::cut::cut;
use crate::surface::intersect::Intersections;
use crate::surface::soup::{Edges, Soup};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// A point that says what the cell around it is.
pub(crate) struct Seed {
    pub point: [f64; 3],
    /// The name of the region, or `None` for a hole.
    pub region: Option<String>,
}

/// One outward-facing body for each enclosed cell that is no hole. Facets that enclose nothing come back as they are.
pub(crate) fn orient_facets(facets: Surface, seeds: &[Seed]) -> Result<Surface> {
    let soup = conforming(&facets)?;
    let far = DVec3::splat(f64::MAX);
    let points: Vec<_> = seeds.iter().map(|seed| (DVec3::from(seed.point) / soup.unit).clamp(-far, far)).collect();
    let cells = Cells::new(&soup, &Edges::new(&soup), &points)?;
    if cells.cell.iter().all(|&cell| cell == EXTERIOR) {
        return Ok(facets);
    }
    let mut bodies = Surface { warnings: facets.warnings, ..Surface::default() };
    let mut regions = vec![Some(""); cells.cell.len()];
    regions[EXTERIOR as usize] = None;
    for (seed, &cell) in seeds.iter().zip(&cells.seeds) {
        let region = &mut regions[cell as usize];
        *region = region.and(seed.region.as_deref());
        if cell == EXTERIOR && seed.region.is_some() {
            bodies.warnings.push(format!("the region point {:?} is outside the facets", seed.point));
        }
    }

    bodies.vertices = soup.vertices.iter().map(|&vertex| (vertex * soup.unit).into()).collect();
    let (mut tags, mut loose) = (FxHashMap::default(), 0);
    for (index, face) in soup.faces.iter().enumerate() {
        let [behind, front] = cells.beside(index);
        loose += usize::from(behind == front);
        for (cell, corners) in [(behind, face.corners), (front, face.turned().corners)] {
            let Some(region) = regions[cell as usize].filter(|_| behind != front) else { continue };
            bodies.triangles.push(corners);
            bodies.tags.push(*tags.entry((region, face.tag(0))).or_insert_with(|| {
                bodies.labels.push(Label { object: region.into(), ..facets.labels[face.tag(0) as usize].clone() });
                bodies.labels.len() as u32 - 1
            }));
        }
    }
    if loose > 0 {
        bodies.warnings.push(format!("{loose} triangles of facets with the same space on both sides are left out"));
    }
    if bodies.triangles.is_empty() {
        return Err(Error::input("every space that the facets enclose is marked as a hole"));
    }
    Ok(bodies)
}

/// The facets, divided where one ends on another.
fn conforming(facets: &Surface) -> Result<Soup> {
    let mut soup = Soup::weld(facets);
    soup.merge_faces();
    let mut found = Intersections::of(&soup)?;
    if !found.is_empty() && found.pairs.iter().all(|pair| pair.piercing.is_none()) {
        cut(&mut soup, &found, usize::MAX)?;
        found = Intersections::of(&soup)?;
    }
    let faces = found.pairs.iter().map(|pair| pair.faces[0]).chain(found.flat.iter().copied());
    match found.pairs.iter().filter_map(|pair| pair.piercing).chain(faces.map(|face| soup.triangle(face)[0])).next() {
        Some(location) => Err(Error::input("two facets intersect").at(location * soup.unit)),
        None => Ok(soup),
    }
}
