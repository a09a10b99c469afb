//! From a surface to a PLC: the steps in order.

use super::inspect::{Flaw, check_edges, check_solid, measure_features, measure_size, merge_faces, summarise};
use super::intersect::Intersections;
use super::plc::Plc;
use super::regions::{Role, Valid, enclose, make_unique, patches, roles};
use super::repair::repair;
use super::soup::{Edges, Soup};
use crate::api::{Error, ErrorKind, Inspection, Label, Options, Result, Stage, Surface};
use crate::kernel::{RegionId, Vertex};

pub(crate) struct Prepared {
    pub plc: Plc,
    pub inspection: Inspection,
    pub warnings: Vec<String>,
}

/// The valid PLC that a surface stands for. A valid solid keeps its vertices and their order.
pub(crate) fn prepare(surface: &Surface, options: &Options) -> Result<Prepared> {
    let mut inspection = Inspection::default();
    let plc = build(surface, options, &mut inspection)?;
    Ok(Prepared { plc, warnings: std::mem::take(&mut inspection.warnings), inspection })
}

impl Surface {
    /// What the surface is, what is wrong with it, and what meshing it with `options` would repair.
    ///
    /// A surface that cannot be meshed is no error here: [`Inspection::problem`] says why.
    pub fn inspect(&self, options: &Options) -> Result<Inspection> {
        let mut inspection = Inspection::default();
        match build(self, &Options { stage_statistics: true, ..options.clone() }, &mut inspection) {
            Ok(_) => {}
            Err(error) if error.kind() == ErrorKind::Input => inspection.problem = Some(error.to_string()),
            Err(error) => return Err(error),
        }
        Ok(inspection)
    }

    /// The valid surface that would be meshed with `options`. Each region is a closed body that faces outward.
    pub fn repaired(&self, options: &Options) -> Result<Self> {
        let plc = prepare(self, options)?.plc;
        let mut walls = Vec::new();
        for ((&[a, b, c], &[behind, front]), &patch) in plc.triangles.iter().zip(&plc.sides).zip(&plc.patches) {
            walls.push(((behind, patch), [a, b, c]));
            walls.extend((front != RegionId::OUTSIDE).then_some(((front, patch), [a, c, b])));
        }
        walls.sort_by_key(|wall| wall.0);
        let mut surface =
            Self { vertices: plc.vertices.iter().map(|&vertex| vertex.into()).collect(), ..Self::default() };
        for run in walls.chunk_by(|a, b| a.0 == b.0) {
            let (region, patch) = run[0].0;
            let (object, group) = (plc.region_names[region].clone(), plc.patch_names[patch as usize].clone());
            surface.add_group(
                Label { object, group, is_patch: true, ..Label::default() },
                run.iter().map(|wall| wall.1.map(|corner| corner.0)),
            );
        }
        Ok(surface)
    }

    /// The triangles that have a defect, in one named group for each kind, to look at in a viewer.
    pub fn defective_triangles(&self) -> Result<Self> {
        let mut surface = Self::default();
        for run in survey(self, &mut Inspection::default())?.flaws.chunk_by(|a, b| a.kind == b.kind) {
            let first = surface.vertices.len() as u32;
            surface.vertices.extend(run.iter().flat_map(|flaw| flaw.triangle.map(<[f64; 3]>::from)));
            let triangles = (0..run.len() as u32).map(|index| [0, 1, 2].map(|corner| first + 3 * index + corner));
            surface.add_group(Label { group: run[0].kind.noun().replace(' ', "_"), ..Label::default() }, triangles);
        }
        Ok(surface)
    }

    fn add_group(&mut self, label: Label, triangles: impl Iterator<Item = [u32; 3]>) {
        self.triangles.extend(triangles);
        self.tags.resize(self.triangles.len(), self.labels.len() as u32);
        self.labels.push(label);
    }
}

/// The input as it is.
struct Survey {
    soup: Soup,
    roles: Vec<Role>,
    flaws: Vec<Flaw>,
    valid: Option<Valid>,
}

fn survey(surface: &Surface, inspection: &mut Inspection) -> Result<Survey> {
    Surface::check_size(surface.vertices.len().max(surface.triangles.len()))?;
    let mut soup = Soup::weld(surface);
    (inspection.vertices, inspection.triangles) = (soup.vertices.len(), soup.faces.len());
    if !soup.faces.is_empty() {
        inspection.bounds = [soup.bounds().low, soup.bounds().high].map(|corner| (corner * soup.unit).into());
    }
    let mut flaws = merge_faces(&mut soup);
    let (intersections, edges) = rayon::join(
        || Intersections::of(&soup),
        || {
            let edges = Edges::new(&soup);
            check_edges(&soup, &edges, inspection, &mut flaws);
            edges
        },
    );
    let roles = roles(&surface.labels, &soup, &edges);
    let valid = check_solid(&soup, edges, &intersections?, &mut flaws)?;
    inspection.defects = summarise(&mut flaws);
    Ok(Survey { soup, roles, flaws, valid })
}

fn build(surface: &Surface, options: &Options, inspection: &mut Inspection) -> Result<Plc> {
    if !(0.0..=180.0).contains(&options.feature_angle) {
        return Err(Error::usage(format!("the feature angle {} is not between 0 and 180", options.feature_angle)));
    }
    inspection.warnings.clone_from(&surface.warnings);
    if surface.triangles.is_empty() {
        return Err(Error::input("the surface has no triangles"));
    }
    options.checkpoint(Stage::Surface, 0)?;
    let Survey { soup, roles, valid, .. } = survey(surface, inspection)?;
    let valid = match valid {
        Some(valid) => valid,
        None if options.strict => {
            let defects: Vec<_> = inspection.defects.iter().map(ToString::to_string).collect();
            let error = Error::input(format!("the surface is not a valid solid: {}", defects.join("; ")));
            return Err(match inspection.defects.iter().find_map(|defect| defect.locations.first()) {
                Some(&first) => error.at(first),
                None => error,
            });
        }
        None => repair(soup, options, inspection)?,
    };
    measure_size(&valid, inspection);
    if options.stage_statistics {
        measure_features(&valid, inspection);
    }
    let plc = assemble(&valid, &roles, options)?;
    (inspection.regions, inspection.patches) = (plc.region_names.clone(), plc.patch_names.clone());
    Ok(plc)
}

fn assemble(valid: &Valid, roles: &[Role], options: &Options) -> Result<Plc> {
    let Valid { soup, solid, .. } = valid;
    let spaces = || solid.spaces.iter().enumerate();
    let bodies =
        spaces().filter(|(_, space)| space.is_solid).map(|(index, space)| (index, &*roles[space.tag as usize].body));
    let empty = spaces().filter(|(_, space)| !space.is_solid && options.enclosure.is_some());
    let empty = empty.map(|(index, _)| (index, if index == 0 { "enclosure" } else { "cavity" }));
    let (meshed, mut region_names): (Vec<_>, Vec<_>) =
        bodies.chain(empty).map(|(index, name)| (index, name.to_owned())).unzip();
    make_unique(&mut region_names);
    let (mut regions, mut space_names) =
        (vec![RegionId::OUTSIDE; solid.spaces.len()], vec![String::new(); solid.spaces.len()]);
    for (region, &space) in meshed.iter().enumerate() {
        (regions[space], space_names[space]) = (RegionId::new(region), region_names[region].clone());
    }
    let (patches, patch_names) = patches(valid, roles, &space_names, options.feature_angle);
    let mut plc = Plc { patches, patch_names, region_names, ..Plc::default() };

    let mut renumbered = vec![None; soup.vertices.len()];
    soup.faces.iter().flat_map(|face| face.corners).for_each(|vertex| renumbered[vertex as usize] = Some(0));
    for (&vertex, number) in soup.vertices.iter().zip(&mut renumbered).filter(|(_, number)| number.is_some()) {
        if vertex * soup.unit / soup.unit != vertex {
            return Err(Error::input("the model is too small for f64 to hold a new vertex").at(vertex * soup.unit));
        }
        *number = Some(plc.vertices.len() as u32);
        plc.vertices.push(vertex * soup.unit);
    }
    for (face, sides) in soup.faces.iter().zip(&solid.sides) {
        let [a, b, c] = face.corners.map(|vertex| Vertex(renumbered[vertex as usize].unwrap_or_default()));
        let [behind, front] = sides.map(|space| regions[space as usize]);
        let faces_out = solid.is_solid(sides[0]);
        plc.triangles.push(if faces_out { [a, b, c] } else { [a, c, b] });
        plc.sides.push(if faces_out { [behind, front] } else { [front, behind] });
    }
    if let Some(margin) = options.enclosure {
        enclose(&mut plc, margin, regions[0])?;
    }
    Ok(plc)
}
