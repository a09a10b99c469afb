//! Checks a user's mesh, and completes its list of triangles.
//!
//! Other programs list some of the boundary or none of it, facing either way, and leave vertices unused.

use super::whole::{Whole, drop_unused_vertices, sorted, used_vertices};
use crate::api::digits::short_point;
use crate::api::{Error, Inspection, Mesh, Result, make_unique};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{RegionId, Units};
use crate::surface::Plc;
use crate::verify::{Border, centroid, faces_behind, given_borders, missing_edges};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// The names of the patches for the faces that the mesh does not list.
const BOUNDARY_PATCH: &str = "boundary";
const INTERFACE_PATCH: &str = "interface";

/// Without curved edges and unused vertices.
pub(super) fn tidied<'a>(mesh: &'a Mesh, warnings: &mut Vec<String>) -> Cow<'a, Mesh> {
    let mut mesh = Cow::Borrowed(mesh);
    if !mesh.curved_edges.is_empty() {
        warnings.push(format!("curved edges that are straight now: {}", mesh.curved_edges.len()));
        mesh.to_mut().curved_edges.clear();
    }
    let unused = used_vertices(&mesh).into_iter().filter(|is_used| !is_used).count();
    if unused > 0 {
        warnings.push(format!("vertices that no element has, and that are left out: {unused}"));
        drop_unused_vertices(mesh.to_mut());
    }
    mesh
}

/// The mesh in the mesher's units, and those. It is an error if it is not valid.
pub(super) fn checked(given: &Mesh, warnings: &mut Vec<String>) -> Result<(Whole, Units)> {
    let borders = given_borders(given)?;
    if let Some(ends) = missing_edges(given).into_iter().min() {
        return Err(stray("line", given.points(&ends.map(|end| end.0))));
    }
    let mut mesh = Mesh { point_fields: Vec::new(), ..given.clone() };
    drop_repeated_triangles(&mut mesh, warnings);
    let sides = list_borders(&mut mesh, &borders)?;
    let units = Units::fitting(&Vec::from_iter(mesh.vertices.iter().map(|&vertex| DVec3::from(vertex))));
    for vertex in &mut mesh.vertices {
        *vertex = units.to_mesher_exactly(DVec3::from(*vertex))?.into();
    }
    Ok((Whole::new(mesh, sides), units))
}

fn stray<const N: usize>(kind: &str, corners: [DVec3; N]) -> Error {
    Error::input(format!("the mesh is not valid: a {kind} is on no tetrahedron")).at(centroid(corners))
}

/// A face can be in one patch only.
fn drop_repeated_triangles(mesh: &mut Mesh, warnings: &mut Vec<String>) {
    let mut first_patches = FxHashMap::default();
    let mut contested = None;
    for (triangle, patch) in std::mem::take(&mut mesh.boundary).into_iter().zip(std::mem::take(&mut mesh.patches)) {
        match first_patches.get(&sorted(triangle)) {
            Some(&first) if first != patch => contested = contested.or(Some((triangle, [first, patch]))),
            Some(_) => {}
            None => {
                first_patches.insert(sorted(triangle), patch);
                mesh.boundary.push(triangle);
                mesh.patches.push(patch);
            }
        }
    }
    if let Some((triangle, patches)) = contested {
        let [first, second] = patches.map(|patch| &mesh.patch_names[patch as usize]);
        let place = short_point(centroid(mesh.points(&triangle)).into());
        warnings
            .push(format!("a triangle in two patches stays in the first, as with {first:?} and {second:?} at {place}"));
    }
}

/// Turns the triangles of the boundary outward, and adds the missing borders. Returns the sides of all.
fn list_borders(mesh: &mut Mesh, borders: &[Border]) -> Result<Vec<[RegionId; 2]>> {
    let by_corners: FxHashMap<_, _> = borders.iter().map(|border| (sorted(border.corners), border)).collect();
    let sheets = Vec::from_iter(mesh.boundary.iter().copied().filter(|&it| !by_corners.contains_key(&sorted(it))));
    let mut sheet_faces = if sheets.is_empty() { Vec::new() } else { faces_behind(mesh, &sheets) }.into_iter();
    let mut sides = Vec::with_capacity(borders.len() + sheets.len());
    for index in 0..mesh.boundary.len() {
        let triangle @ [a, b, c] = mesh.boundary[index];
        sides.push(match by_corners.get(&sorted(triangle)) {
            Some(border) if [[a, b, c], [b, c, a], [c, a, b]].contains(&border.corners) => border.sides,
            Some(&&Border { sides: [behind, RegionId::OUTSIDE], .. }) => {
                mesh.boundary[index] = [a, c, b];
                [behind, RegionId::OUTSIDE]
            }
            Some(&&Border { sides: [behind, in_front], .. }) => [in_front, behind],
            None => {
                let face = sheet_faces.next().flatten().ok_or_else(|| stray("triangle", mesh.points(&triangle)))?;
                [RegionId(mesh.regions[face.tet()]); 2]
            }
        });
    }
    if sides.len() < borders.len() + sheets.len() {
        add_unlisted(mesh, borders, &mut sides);
    }
    Ok(sides)
}

fn add_unlisted(mesh: &mut Mesh, borders: &[Border], sides: &mut Vec<[RegionId; 2]>) {
    let listed: FxHashSet<_> = mesh.boundary.iter().copied().map(sorted).collect();
    let unlisted = borders.iter().filter(|border| !listed.contains(&sorted(border.corners)));
    let (outer, inner): (Vec<&Border>, _) = unlisted.partition(|border| border.sides[1] == RegionId::OUTSIDE);
    for (name, members) in [(BOUNDARY_PATCH, outer), (INTERFACE_PATCH, inner)] {
        if !members.is_empty() {
            let patch = add_patch(mesh, name);
            mesh.boundary.extend(members.iter().map(|border| border.corners));
            mesh.patches.resize(mesh.boundary.len(), patch);
            sides.extend(members.iter().map(|border| border.sides));
        }
    }
}

/// It takes no other group's name or tag.
fn add_patch(mesh: &mut Mesh, name: &str) -> u32 {
    let mut names = [&mesh.region_names[..], &mesh.patch_names, &[name.to_owned()]].concat();
    make_unique(&mut names);
    let mut tags = crate::api::Tags::of(mesh);
    tags.patches.push(tags.first_free());
    mesh.tags = Some(tags);
    mesh.patch_names.extend(names.pop());
    mesh.patch_names.len() as u32 - 1
}

/// The figures of the given boundary.
pub(super) fn inspection(plc: &Plc, units: Units) -> Inspection {
    let Bounds { low, high } = Bounds::of(plc.vertices.iter().copied());
    let (volume, area) = plc.volume_and_area();
    let to_model = |value, dimension| (0..dimension).fold(value, |value: f64, _| units.to_model(value)).min(f64::MAX);
    Inspection {
        vertices: FxHashSet::from_iter(plc.triangles.as_flattened()).len(),
        triangles: plc.triangles.len(),
        bounds: [low, high].map(|corner| units.to_model(corner).into()),
        regions: plc.region_names.clone(),
        patches: plc.patch_names.clone(),
        area: to_model(area, 2),
        volume: to_model(volume, 3),
        ..Inspection::default()
    }
}
