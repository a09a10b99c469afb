//! The public methods of [`Surface`] that inspect and repair it without meshing it.

use super::inspect::survey;
use super::plc::Plc;
use super::prepare::{build_plc, prepare};
use crate::api::{ErrorKind, Inspection, Label, NameBy, Options, Result, Surface};
use crate::kernel::{RegionId, Vertex};

impl Surface {
    /// What the surface is, what is wrong with it, and what meshing it with `options` would repair.
    ///
    /// A surface that cannot be meshed is no error here: [`Inspection::problem`] says why.
    pub fn inspect(&self, options: &Options) -> Result<Inspection> {
        Ok(self.inspect_plc(options)?.0)
    }

    /// [`Self::inspect`], and [`Self::repaired`] unless there is a problem, from one repair. It is for the command line,
    /// and no part of the API.
    #[doc(hidden)]
    pub fn inspect_and_repair(&self, options: &Options) -> Result<(Inspection, Option<Self>)> {
        let (inspection, plc) = self.inspect_plc(options)?;
        Ok((inspection, plc.as_ref().map(Self::of_plc)))
    }

    fn inspect_plc(&self, options: &Options) -> Result<(Inspection, Option<Plc>)> {
        let mut inspection = Inspection::default();
        match build_plc(self, &Options { stage_statistics: true, ..options.clone() }, &mut inspection) {
            Ok(plc) => Ok((inspection, Some(plc))),
            Err(error) if error.kind() == ErrorKind::Input => {
                Ok((Inspection { problem: Some(error.to_string()), ..inspection }, None))
            }
            Err(error) => Err(error),
        }
    }

    /// The valid surface that would be meshed with `options`. Each region is a closed body that faces outward, and each
    /// sheet within one an object of its own.
    pub fn repaired(&self, options: &Options) -> Result<Self> {
        Ok(Self::of_plc(&prepare(self, options)?.plc))
    }

    fn of_plc(plc: &Plc) -> Self {
        let mut triangles = outward_triangles(plc);
        triangles.sort_by_key(OutwardTriangle::group);
        let vertices = plc.vertices.iter().map(|&vertex| vertex.into()).collect();
        let mut surface = Self { vertices, ..Self::default() };
        for group in triangles.chunk_by(|a, b| a.group() == b.group()) {
            let patch = plc.patch_names[group[0].patch as usize].clone();
            let label = match plc.region_names.get(group[0].region.index()) {
                Some(region) => Label { object: region.clone(), group: patch, is_patch: true, ..Label::default() },
                None => Label { object: patch, is_sheet: true, ..Label::default() },
            };
            surface.add_group(label, group.iter().map(|triangle| triangle.corners.map(|corner| corner.0)));
        }
        surface
    }

    /// The triangles that have a defect, in one named group for each kind, to look at in a viewer.
    pub fn defective_triangles(&self) -> Result<Self> {
        let flaws = survey(self, NameBy::Content, &mut Inspection::default())?.flaws;
        let mut surface = Self::default();
        for group in flaws.chunk_by(|a, b| a.kind == b.kind) {
            let first = surface.vertices.len() as u32;
            surface.vertices.extend(group.iter().flat_map(|flaw| flaw.triangle.map(<[f64; 3]>::from)));
            let triangles = (0..group.len() as u32).map(|index| [0, 1, 2].map(|corner| first + 3 * index + corner));
            surface.add_group(Label { group: group[0].kind.noun().replace(' ', "_"), ..Label::default() }, triangles);
        }
        Ok(surface)
    }

    fn add_group(&mut self, label: Label, triangles: impl Iterator<Item = [u32; 3]>) {
        self.triangles.extend(triangles);
        self.tags.resize(self.triangles.len(), self.labels.len() as u32);
        self.labels.push(label);
    }
}

/// A triangle of a PLC, turned to look out of one region.
struct OutwardTriangle {
    corners: [Vertex; 3],
    region: RegionId,
    patch: u32,
}

impl OutwardTriangle {
    fn group(&self) -> (RegionId, u32) {
        (self.region, self.patch)
    }
}

/// A triangle of an interface comes twice, once for each region. One of a sheet within a region is of none.
fn outward_triangles(plc: &Plc) -> Vec<OutwardTriangle> {
    let mut triangles = Vec::new();
    for ((&[a, b, c], &[behind, front]), &patch) in plc.triangles.iter().zip(&plc.sides).zip(&plc.patches) {
        let region = if behind == front { RegionId::NONE } else { behind };
        triangles.push(OutwardTriangle { corners: [a, b, c], region, patch });
        if front != RegionId::OUTSIDE && front != behind {
            triangles.push(OutwardTriangle { corners: [a, c, b], region: front, patch });
        }
    }
    triangles
}
