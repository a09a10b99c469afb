//! Proves that the tetrahedra of each region fill exactly the space that the listed triangles give to it.
//!
//! A *border* is a face with different regions on its two sides, of which one may be the outside. The borders are found
//! anew from the corners and the regions of the tetrahedra. They must be just the triangles that the mesh lists, each
//! once, facing the same way, and with the regions that its facet has behind and in front.
//!
//! All tetrahedra are positive and meet face to face. So the number of a region's tetrahedra that cover a point is the
//! winding number of its borders around the point. [`super::conformity`] has shown that the listed triangles wind as
//! the input does, except near it. So a point is covered once by the region that the input puts it in, and by no other.
//!
//! The triangles of inner sheets are no borders. Each must be a face, with its facet's region on both sides.

use super::faces::{faces_behind, least_first, outward_triangle};
use super::geometry::centroid;
use super::validity::{BorderFaces, borders_of_part, sound_borders};
use crate::api::{Error, ErrorKind, Mesh, Result};
use crate::kernel::RegionId;
use crate::tets::Face;
use rayon::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Border {
    pub corners: [u32; 3],
    /// The regions behind and in front. The lesser is behind, so the outside is always in front.
    pub sides: [RegionId; 2],
}

impl Border {
    /// The one form of a border, from whichever corner and side it is given.
    fn new([a, b, c]: [u32; 3], [behind, in_front]: [RegionId; 2]) -> Self {
        if behind < in_front {
            Self { corners: least_first([a, b, c]), sides: [behind, in_front] }
        } else {
            Self { corners: least_first([a, c, b]), sides: [in_front, behind] }
        }
    }
}

/// Checks exactly that a mesh of our own is valid, and that its borders are the triangles of `mesh.boundary`. For each
/// of those, `sides` has the regions that should be behind it and in front of it.
pub(crate) fn check_partition(mesh: &Mesh, sides: &[[RegionId; 2]]) -> Result<()> {
    mesh.check_layout(ErrorKind::Internal)?;
    debug_assert_eq!(sides.len(), mesh.boundary.len());
    let found = borders_of(mesh, sound_borders(mesh, ErrorKind::Internal)?);
    compare(mesh, found, listed_borders(mesh, sides))
}

/// The same for a mesh that passed before some tetrahedra were replaced. The corners of the old and of the new ones are
/// `touched`. A face without such a corner has the tetrahedra that it had, so only the others are looked at.
pub(crate) fn check_partition_near(mesh: &Mesh, sides: &[[RegionId; 2]], is_touched: &[bool]) -> Result<()> {
    mesh.check_layout(ErrorKind::Internal)?;
    let is_near = |corners: &[u32]| corners.iter().any(|&corner| is_touched[corner as usize]);
    let near = mesh.tetrahedra.iter().zip(&mesh.regions).filter(|(corners, _)| is_near(*corners));
    let (tetrahedra, regions) = near.map(|(&corners, &region)| (corners, region)).unzip();
    let (vertices, region_names) = (mesh.vertices.clone(), mesh.region_names.clone());
    let part = Mesh { vertices, tetrahedra, regions, region_names, ..Mesh::default() };
    let mut found = borders_of(&part, borders_of_part(&part)?);
    found.retain(|border| is_near(&border.corners));
    compare(&part, found, listed_borders(mesh, sides).filter(|border| is_near(&border.corners)))
}

fn listed_borders(mesh: &Mesh, sides: &[[RegionId; 2]]) -> impl Iterator<Item = Border> {
    mesh.boundary.iter().zip(sides).map(|(&corners, &sides)| Border::new(corners, sides))
}

fn compare(mesh: &Mesh, mut found: Vec<Border>, listed: impl Iterator<Item = Border>) -> Result<()> {
    let (sheets, mut listed): (Vec<_>, Vec<_>) = listed.partition(|border| border.sides[0] == border.sides[1]);
    check_inner_sheets(mesh, &sheets)?;
    found.par_sort_unstable();
    listed.par_sort_unstable();

    // Where two sorted lists first differ, the lesser entry is one that the other list lacks.
    let common = found.iter().zip(&listed).take_while(|(one, other)| one == other).count();
    match found.get(common).into_iter().chain(listed.get(common)).min() {
        Some(odd) => Err(Error::internal("verification failed: a region does not end at its facets")
            .at(centroid(mesh.points(&odd.corners)))),
        None => Ok(()),
    }
}

/// The borders of a user's mesh, whose indices are in range, or the first of its faults. Its triangles play no part.
pub(crate) fn given_borders(mesh: &Mesh) -> Result<Vec<Border>> {
    Ok(borders_of(mesh, sound_borders(mesh, ErrorKind::Input)?))
}

/// A triangle that is listed twice fails, since only one copy is given a face.
fn check_inner_sheets(mesh: &Mesh, sheets: &[Border]) -> Result<()> {
    if sheets.is_empty() {
        return Ok(());
    }
    let both_ways: Vec<_> =
        sheets.iter().flat_map(|&Border { corners: [a, b, c], .. }| [[a, b, c], [a, c, b]]).collect();
    let faces = faces_behind(mesh, &both_ways);
    for (sheet, faces) in sheets.iter().zip(faces.chunks(2)) {
        if !faces.iter().all(|face| face.is_some_and(|face| RegionId(mesh.regions[face.tet()]) == sheet.sides[0])) {
            let place = centroid(mesh.points(&sheet.corners));
            return Err(Error::internal("verification failed: an inner sheet is not within its region").at(place));
        }
    }
    Ok(())
}

fn borders_of(mesh: &Mesh, faces: BorderFaces) -> Vec<Border> {
    let region = |face: Face| RegionId(mesh.regions[face.tet()]);
    let border = |face, in_front| Border::new(outward_triangle(mesh, face), [region(face), in_front]);
    let outer = faces.outer.into_iter().map(|face| border(face, RegionId::OUTSIDE));
    outer.chain(faces.interfaces.into_iter().map(|[face, other]| border(face, region(other)))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const OUTSIDE: RegionId = RegionId::OUTSIDE;

    /// Whether it passes: two tetrahedra on the interface 0 1 2, each a region, after `spoil`.
    fn passes(spoil: impl FnOnce(&mut Mesh, &mut Vec<[RegionId; 2]>)) -> bool {
        let mut mesh = Mesh {
            vertices: vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0]],
            tetrahedra: vec![[0, 1, 2, 3], [0, 2, 1, 4]],
            regions: vec![0, 1],
            boundary: vec![[0, 1, 2], [0, 1, 3], [1, 2, 3], [2, 0, 3], [1, 0, 4], [2, 1, 4], [0, 2, 4]],
            region_names: vec!["upper".into(), "lower".into()],
            patch_names: vec!["all".into()],
            ..Mesh::default()
        };
        let [upper, lower] = [0, 1].map(RegionId);
        let mut sides = [&[[lower, upper]][..], &[[upper, OUTSIDE]; 3], &[[lower, OUTSIDE]; 3]].concat();
        spoil(&mut mesh, &mut sides);
        mesh.patches = vec![0; mesh.boundary.len()];
        check_partition(&mesh, &sides).is_ok()
    }

    #[test]
    fn a_right_mesh_passes_from_any_corner_of_its_triangles() {
        assert!(passes(|_, _| ()));
        assert!(passes(|mesh, _| mesh.boundary.iter_mut().for_each(|corners| corners.rotate_left(1))));
    }

    #[test]
    fn wrong_regions_fail() {
        for regions in [[0, 0], [1, 1], [1, 0], [0, 2]] {
            assert!(!passes(|mesh, _| mesh.regions = regions.into()), "{regions:?}");
        }
    }

    #[test]
    fn an_inner_sheet_is_a_face_within_its_region_and_is_listed_once() {
        let passes_with = |sheets: &[[u32; 3]], region| {
            passes(|mesh, sides| {
                mesh.regions = vec![0, 0];
                mesh.boundary.splice(..1, sheets.iter().copied());
                *sides = [vec![[RegionId(region); 2]; sheets.len()], vec![[RegionId(0), OUTSIDE]; 6]].concat();
            })
        };
        assert!(passes_with(&[[0, 1, 2]], 0) && passes_with(&[[0, 2, 1]], 0));
        assert!(!passes_with(&[[0, 1, 2]], 1) && !passes_with(&[[0, 1, 2], [0, 2, 1]], 0));
        assert!(!passes_with(&[[0, 3, 4]], 0) && !passes_with(&[[0, 1, 3]], 0));
    }

    #[test]
    fn no_triangle_can_be_dropped_repeated_or_turned() {
        for index in 0..7 {
            assert!(!passes(|mesh, sides| {
                mesh.boundary.remove(index);
                sides.remove(index);
            }));
            assert!(!passes(|mesh, sides| {
                mesh.boundary.push(mesh.boundary[index]);
                sides.push(sides[index]);
            }));
            assert!(!passes(|mesh, _| mesh.boundary[index].swap(0, 1)));
        }
    }

    #[test]
    fn a_triangle_that_is_no_face_fails_though_the_count_is_right() {
        assert!(!passes(|mesh, _| mesh.boundary[1] = [0, 3, 4]));
    }

    #[test]
    fn a_crack_along_an_interface_fails() {
        assert!(!passes(|mesh, _| {
            mesh.vertices.push([0.0, 0.0, -1e-300]);
            mesh.tetrahedra[1][0] = 5;
            mesh.boundary[4][1] = 5;
            mesh.boundary[6][0] = 5;
        }));
    }

    #[test]
    fn an_inverted_tetrahedron_fails_though_its_faces_are_right() {
        assert!(!passes(|mesh, _| mesh.vertices[4][2] = 0.5));
    }

    #[test]
    fn a_check_near_some_vertices_sees_a_hole_there_and_none_elsewhere() {
        let mut mesh = crate::testing::meshes::cubes(4);
        let borders = given_borders(&mesh).unwrap();
        (mesh.boundary, mesh.patches) = borders.iter().map(|border| (border.corners, 0)).unzip();
        mesh.patch_names.push("all".into());
        let sides: Vec<_> = borders.iter().map(|border| border.sides).collect();
        let passes_near = |mesh: &Mesh, vertex| {
            check_partition_near(mesh, &sides, &Vec::from_iter((0..125).map(|other| other == vertex))).is_ok()
        };
        assert!(passes_near(&mesh, 0) && passes_near(&mesh, 62));
        let inner = mesh.tetrahedra.iter().position(|corners| corners[0] == 62).unwrap();
        mesh.tetrahedra.remove(inner);
        mesh.regions.pop();
        assert!(passes_near(&mesh, 0) && !passes_near(&mesh, 62));
    }
}
