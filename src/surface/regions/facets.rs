//! Turns facets that have no orientation, with points that mark holes and regions, into closed bodies.
//!
//! That is how TetGen's formats describe a domain. Without orientation there are no winding numbers, but there are
//! [`Cells`]. Each enclosed cell is a body unless it holds a hole point, and a facet between two bodies is given to
//! both.

use super::cells::{Cell, Cells};
use super::names::PLAIN_PATCH;
use crate::api::{Error, Label, Result, Surface};
use crate::surface::cut::cut;
use crate::surface::intersect::Intersections;
use crate::surface::soup::{Edges, Side, Soup};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// A point that says what the cell around it is.
pub(crate) struct Seed {
    pub point: [f64; 3],
    /// The name of the region, or `None` for a hole.
    pub region: Option<String>,
    /// A bound on the volume of its tetrahedra.
    pub max_volume: Option<f64>,
}

/// One outward-facing body for each enclosed cell that is no hole. Facets that enclose nothing come back as they are.
pub(crate) fn orient_facets(facets: Surface, seeds: &[Seed]) -> Result<Surface> {
    let soup = conforming(&facets)?;
    // Scaling must not make a far seed infinite.
    let far = DVec3::splat(f64::MAX);
    let points: Vec<_> = seeds.iter().map(|seed| (DVec3::from(seed.point) / soup.unit).clamp(-far, far)).collect();
    let cells = Cells::new(&soup, &Edges::new(&soup), &points)?;
    if cells.of_shell.iter().all(|&cell| cell == Cell::EXTERIOR) {
        return Ok(facets);
    }
    let names = region_names(&cells, seeds);
    let max_volumes = cells.of_seed.iter().copied().zip(seeds.iter().map(|seed| seed.max_volume)).collect();
    let mut bodies = bodies(&soup, &cells, &names, &max_volumes, &facets.labels);
    if bodies.triangles.is_empty() {
        return Err(Error::input("every space that the facets enclose is marked as a hole"));
    }
    bodies.rounding_step = facets.rounding_step;
    bodies.warnings = facets.warnings;
    bodies.warnings.extend(warnings(&soup, &cells, &names, seeds));
    Ok(bodies)
}

/// The facets, divided where one ends on another. It is an error if they cross.
fn conforming(facets: &Surface) -> Result<Soup> {
    let mut soup = Soup::weld(facets);
    soup.merge_faces();
    let mut found = Intersections::of(&soup)?;
    if !found.is_empty() && found.pairs.iter().all(|pair| pair.piercing.is_none()) {
        cut(&mut soup, &found, usize::MAX)?;
        found = Intersections::of(&soup)?;
    }
    let piercing = found.pairs.iter().find_map(|pair| pair.piercing);
    let corner = found.witnesses().next().map(|face| soup.triangle(face)[0]);
    match piercing.or(corner) {
        Some(location) => Err(Error::input("two facets intersect").at(soup.in_model(location))),
        None => Ok(soup),
    }
}

/// For each cell, the name of its region, which may be empty, or `None` if it is not to be meshed.
///
/// A hole point wins over any region point, and of several region points the last.
fn region_names<'a>(cells: &Cells, seeds: &'a [Seed]) -> Vec<Option<&'a str>> {
    let mut names = vec![Some(""); cells.table_size()];
    names[Cell::EXTERIOR] = None;
    for (seed, &cell) in seeds.iter().zip(&cells.of_seed) {
        if names[cell].is_some() {
            names[cell] = seed.region.as_deref();
        }
    }
    names
}

/// One triangle for each side of a face that bounds a region. Its label is the facet's, with the region as its object.
/// A face within a region is a sheet.
fn bodies(
    soup: &Soup,
    cells: &Cells,
    region_names: &[Option<&str>],
    max_volumes: &FxHashMap<Cell, Option<f64>>,
    facet_labels: &[Label],
) -> Surface {
    let vertices = soup.vertices.iter().map(|&vertex| soup.in_model(vertex).into()).collect();
    let mut bodies = Surface { vertices, ..Surface::default() };
    let mut new_tags = FxHashMap::default();
    for handle in soup.face_handles() {
        let [behind, front] = cells.beside(handle);
        let face = soup.faces[handle];
        let (facet_tag, is_sheet) = (face.tag(Side::Behind), behind == front);
        for &(cell, outward) in &[(behind, face), (front, face.turned())][..if is_sheet { 1 } else { 2 }] {
            let Some(region) = region_names[cell] else { continue };
            let object = if is_sheet { PLAIN_PATCH } else { region };
            let max_volume_bits = max_volumes.get(&cell).copied().flatten().map(f64::to_bits);
            let tag = *new_tags.entry((object, facet_tag, is_sheet, max_volume_bits)).or_insert_with(|| {
                let facet = facet_labels[facet_tag].clone();
                bodies.labels.push(Label { object: object.into(), is_sheet, max_volume_bits, ..facet });
                bodies.labels.len() as u32 - 1
            });
            bodies.triangles.push(outward.corners.map(|corner| corner.0));
            bodies.tags.push(tag);
        }
    }
    bodies
}

fn warnings(soup: &Soup, cells: &Cells, region_names: &[Option<&str>], seeds: &[Seed]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (seed, &cell) in seeds.iter().zip(&cells.of_seed) {
        if cell == Cell::EXTERIOR && seed.region.is_some() {
            warnings.push(format!("the region point {:?} is outside the facets", seed.point));
        }
    }
    let is_loose = |&[behind, front]: &[Cell; 2]| behind == front && region_names[behind].is_none();
    let loose = soup.face_handles().map(|face| cells.beside(face)).filter(is_loose).count();
    if loose > 0 {
        warnings.push(format!("{loose} triangles of facets with empty space on both sides are left out"));
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    fn seed(place: f64, region: Option<&str>) -> Seed {
        Seed { point: [place; 3], region: region.map(String::from), max_volume: None }
    }

    /// One cube in another, with their triangles turned either way.
    fn nested() -> Surface {
        let all = [cube(0.0, 3.0), cube(1.0, 2.0)].concat();
        surface(&[&all[..5], &reversed(&all[5..17]), &all[17..]].concat())
    }

    #[test]
    fn each_cell_becomes_a_closed_body_with_the_name_of_its_seed() {
        let bodies = orient_facets(nested(), &[seed(1.5, Some("core")), seed(9.0, Some("lost"))]).unwrap();
        assert_eq!((bodies.triangles.len(), volume(&welded(&bodies))), (36, 27.0));
        assert!(welded(&bodies).is_closed());
        assert_eq!(bodies.labels, [object(""), object("core")]);
        assert_eq!(bodies.warnings, ["the region point [9.0, 9.0, 9.0] is outside the facets"]);
    }

    #[test]
    fn a_hole_point_wins_over_a_region_point() {
        let hollow = orient_facets(nested(), &[seed(1.5, None), seed(1.25, Some("core"))]).unwrap();
        assert_eq!(volume(&welded(&hollow)), 26.0);
        assert!(orient_facets(nested(), &[seed(1.5, None), seed(0.5, None)]).is_err());
    }

    #[test]
    fn a_facet_may_end_on_others_but_not_cross_them() {
        let divided = |low: f64, high: f64| {
            let divider = quad([[low, low, 1.0], [high, low, 1.0], [high, high, 1.0], [low, high, 1.0]]);
            orient_facets(surface(&[cube(0.0, 3.0), divider].concat()), &[seed(0.5, None)])
        };
        assert_eq!(volume(&welded(&divided(0.0, 3.0).unwrap())), 18.0);
        assert!(divided(-1.0, 4.0).unwrap_err().to_string().contains("two facets intersect"));
    }
}
