//! Turns a valid surface into a [`Plc`]: in the model's coordinates, with named regions and patches.

use super::enclosure::enclose;
use super::names::{PLAIN_PATCH, Role};
use super::patches::{Patches, patch_names, patches};
use super::solid::Solid;
use super::spaces::SpaceId;
use super::valid::Valid;
use crate::api::{Error, Options, Result, Tags, make_unique};
use crate::kernel::{RegionId, Vertex};
use crate::surface::plc::Plc;
use crate::surface::soup::Soup;
use glam::DVec3;

/// The vertices and the faces keep their order.
pub(crate) fn assemble(valid: &Valid, roles: &[Role], options: &Options) -> Result<Plc> {
    let Valid { soup, solid, .. } = valid;
    let (meshed_spaces, region_names) = meshed_spaces(solid, roles, options);
    let mut region_of_space = vec![RegionId::OUTSIDE; solid.spaces.len()];
    let mut space_names = vec![String::new(); solid.spaces.len()];
    for (region, &space) in RegionId::enumerate(&meshed_spaces) {
        region_of_space[space] = region;
        space_names[space] = region_names[region].clone();
    }
    let Patches { of_face: patches, stems: patch_stems } = patches(valid, roles, &space_names, options.feature_angle);
    let (vertices, renumbered) = used_vertices_in_model(soup)?;

    let patch_names = patch_names(&patch_stems);
    let mut plc = Plc { vertices, patches, patch_names, patch_stems, region_names, ..Plc::default() };
    for (region, &space) in RegionId::enumerate(&meshed_spaces).filter(|&(_, &space)| solid.is_solid(space)) {
        plc.max_volumes.extend(roles[solid.spaces[space].tag].max_volume.map(|volume| (region, volume)));
    }
    for (face, &[behind, front]) in soup.faces.iter().zip(&solid.sides) {
        // Each triangle of a PLC has a body behind it.
        let (corners, sides) = if solid.is_solid(behind) {
            (face.corners, [behind, front])
        } else {
            (face.turned().corners, [front, behind])
        };
        plc.triangles.push(corners.map(|corner| renumbered[corner]));
        plc.sides.push(sides.map(|space| region_of_space[space]));
    }
    if let Some(margin) = options.enclosure {
        enclose(&mut plc, margin, region_of_space[SpaceId::EXTERIOR])?;
    }
    number_plain_sheet(&mut plc);
    debug_assert!(plc.sides.iter().all(|&[behind, _]| behind != RegionId::OUTSIDE));
    Ok(plc)
}

/// The inner facets that have no marker get a name that asks for the number after all others, which keep theirs.
fn number_plain_sheet(plc: &mut Plc) {
    let is_plain_sheet = |patch: usize| plc.patch_stems[patch].is_given() && plc.patch_names[patch] == PLAIN_PATCH;
    let within_regions = plc.patches.iter().zip(&plc.sides).filter(|(_, [behind, front])| behind == front);
    let Some(sheet) = within_regions.map(|(&patch, _)| patch as usize).find(|&patch| is_plain_sheet(patch)) else {
        return;
    };
    let mut others = plc.patch_names.clone();
    others.remove(sheet);
    let Tags { patches, regions, .. } = Tags::new(&others, &plc.region_names);
    let name = format!("{PLAIN_PATCH}_{}", patches.into_iter().chain(regions).max().unwrap_or(0) + 1);
    plc.patch_stems[sheet].name.clone_from(&name);
    plc.patch_names[sheet] = name;
}

/// The space and the name of each region. The bodies come first. With an enclosure, the empty spaces follow.
fn meshed_spaces(solid: &Solid, roles: &[Role], options: &Options) -> (Vec<SpaceId>, Vec<String>) {
    let (mut meshed, empty): (Vec<_>, Vec<_>) =
        SpaceId::range(solid.spaces.len()).partition(|&space| solid.is_solid(space));
    if options.enclosure.is_some() {
        meshed.extend(empty);
    }
    let name = |&space: &SpaceId| match space {
        SpaceId::EXTERIOR => "enclosure".to_owned(),
        _ if solid.is_solid(space) => roles[solid.spaces[space].tag].body.clone(),
        _ => "cavity".to_owned(),
    };
    let mut names: Vec<_> = meshed.iter().map(name).collect();
    make_unique(&mut names);
    (meshed, names)
}

/// The positions of the vertices that faces use, and the new handle of each of those.
fn used_vertices_in_model(soup: &Soup) -> Result<(Vec<DVec3>, Vec<Vertex>)> {
    let is_used = soup.used_vertices();
    let mut positions = Vec::new();
    let mut renumbered = vec![Vertex::NONE; soup.vertices.len()];
    for vertex in Vertex::range(soup.vertices.len()).filter(|&vertex| is_used[vertex]) {
        let position = soup.in_model(soup.at(vertex));
        // Scaling back is exact unless it underflows, and then the surface would not be the one that was tested.
        if position / soup.unit != soup.at(vertex) {
            return Err(Error::input("the model is too small for f64 to hold a new vertex").at(position));
        }
        renumbered[vertex] = Vertex::new(positions.len());
        positions.push(position);
    }
    Ok((positions, renumbered))
}

#[cfg(test)]
mod tests {
    use super::super::names::roles;
    use super::*;
    use crate::api::Length;
    use crate::surface::tests::*;

    #[test]
    fn an_enclosure_makes_regions_of_the_exterior_and_the_voids() {
        let hollow = surface(&[cube(0.0, 3.0), reversed(&cube(1.0, 2.0))].concat());
        let valid = Valid::of(welded(&hollow));
        let roles = roles(&hollow.labels, crate::api::NameBy::Content, &valid.soup, &valid.edges);
        assert_eq!(assemble(&valid, &roles, &Options::default()).unwrap().region_names, ["body"]);
        let options = Options { enclosure: Some(Length::Percent(10.0)), ..Options::default() };
        let plc = assemble(&valid, &roles, &options).unwrap();
        assert_eq!(plc.region_names, ["body", "enclosure", "cavity"]);
        let [body, enclosure, cavity] = [0, 1, 2].map(RegionId);
        let expected = [[body, enclosure], [body, cavity], [enclosure, RegionId::OUTSIDE]];
        assert_eq!([0, 12, 24].map(|face| plc.sides[face]), expected);
    }

    #[test]
    fn unused_vertices_go_and_one_that_cannot_be_scaled_back_is_an_error() {
        let soup = indexed_soup(&[[1.0, 0.0, 0.0], [9.0; 3], [0.0, 1.0, 0.0], [0.0, 0.0, 0.1]], &[[0, 2, 3]]);
        let (positions, renumbered) = used_vertices_in_model(&Soup { unit: 2.0, ..soup.clone() }).unwrap();
        assert_eq!(positions, [DVec3::X * 2.0, DVec3::Y * 2.0, DVec3::Z * 0.2]);
        assert_eq!(renumbered, [Vertex(0), Vertex::NONE, Vertex(1), Vertex(2)]);
        assert!(used_vertices_in_model(&Soup { unit: f64::MIN_POSITIVE, ..soup }).is_err());
    }
}
