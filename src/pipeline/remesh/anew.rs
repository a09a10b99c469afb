//! Meshes the solid anew within a tolerance, where its exact boundary keeps a mesh poor or too fine.

use super::standing::Standing;
use super::whole::Whole;
use crate::api::digits::short_point;
use crate::api::{Length, Mesh, Options, Report, Result, SizeField, Surface, make_unique};
use crate::kernel::Units;
use crate::pipeline::model::{Frame, Model};
use crate::pipeline::rescue::OnBug;
use crate::pipeline::{mesh_and_report, tolerance};
use crate::surface::find_crossing;
use rayon::prelude::*;

/// A new mesh of the given `whole` with its report, if it is better than the `rival` that the passes made, or they
/// made none. Otherwise `report` may get a warning.
pub(super) fn if_better(
    whole: &Whole,
    rival: Option<Standing>,
    model: &Model,
    tolerance: Length,
    report: &mut Report,
) -> Result<Option<(Mesh, Report)>> {
    let mut plc = whole.plc(false);
    plc.drop_unused_vertices();
    if let Some(place) = find_crossing(&plc)? {
        let place = short_point(model.units.to_model(place).into());
        report.warnings.push(format!("the boundary meets itself at {place}, so it stays exact"));
        return Ok(None);
    }
    // Patches of one name would be united.
    make_unique(&mut plc.patch_names);
    plc.patch_stems.iter_mut().zip(&plc.patch_names).for_each(|(stem, name)| stem.name.clone_from(name));

    let mut options = Options { stage_statistics: false, ..model.options.clone() };
    if !model.sizing.is_set_everywhere() {
        options.size_field = Some(present_sizes(whole, model.units)?);
    }
    let frame = Frame { options: &options, ..**model };
    let mut fresh = report.clone();
    fresh.warnings.push("the boundary was in the way, so all was meshed anew within --tolerance".into());
    match tolerance::within(tolerance, &Surface::default(), plc, frame, fresh, mesh_and_report) {
        Ok((mesh, fresh)) => Ok(rival
            .is_none_or(|rival| is_better(&mesh, rival, model.units))
            .then(|| named_as(&whole.mesh, mesh, fresh))),
        Err(error) if OnBug::from_environment().is_final(&error) => Err(error),
        Err(error) => {
            report.warnings.push(format!("with --tolerance, {error}; the boundary stays exact"));
            Ok(None)
        }
    }
}

/// A field that the mesh just fits, so that the new one is no coarser.
fn present_sizes(whole: &Whole, units: Units) -> Result<SizeField> {
    let sizes = whole.longest_edges().into_iter().map(|size| units.to_model(size)).collect();
    let vertices = whole.mesh.vertices.iter().map(|vertex| vertex.map(|coordinate| units.to_model(coordinate)));
    SizeField::new(vertices.collect(), whole.mesh.tetrahedra.clone(), sizes)
}

fn is_better(mesh: &Mesh, old: Standing, units: Units) -> bool {
    let shapes = mesh.tetrahedra.par_iter().map(|corners| mesh.points(corners).map(|it| units.to_mesher(it)));
    let new = Standing::of(shapes);
    old.poor > 0 && new.is_sounder_than(old) || new.is_coarser_than(old) && new.poor == 0
}

/// The groups are those of `old`, in their order, but the mesher has made their names unique and knows no tags.
fn named_as(old: &Mesh, mut mesh: Mesh, mut report: Report) -> (Mesh, Report) {
    mesh.patch_names.clone_from(&old.patch_names);
    mesh.line_sets.iter_mut().zip(&old.line_sets).for_each(|(set, old)| set.name.clone_from(&old.name));
    mesh.point_sets.iter_mut().zip(&old.point_sets).for_each(|(set, old)| set.name.clone_from(&old.name));
    mesh.tags.clone_from(&old.tags);
    report.quality = crate::quality::measure(&mesh);
    (mesh, report)
}
