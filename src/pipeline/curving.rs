//! Runs the curving stage on a mesh in the model's units, and tells the user what it left straight.

use super::model::Model;
use crate::api::digits::short_point;
use crate::api::{Curving, Mesh, Report, Result};
use crate::curve::{Curved, Settings, curve};
use crate::kernel::RegionId;
use glam::DVec3;

/// `sides` has the regions behind and in front of each triangle. An exact boundary is on the input as it is.
pub(super) fn curved(
    mut mesh: Mesh,
    sides: Vec<[RegionId; 2]>,
    model: &Model,
    max_tets: usize,
    report: &mut Report,
) -> Result<(Mesh, Vec<[RegionId; 2]>)> {
    report.curving = Some(Curving::default());
    let (Some(original), units) = (model.original, model.units) else { return Ok((mesh, sides)) };
    move_nodes(&mut mesh, |point| units.to_mesher(point));
    let settings = Settings { original, sizing: &model.sizing, max_tets };
    let Curved { mut mesh, sides, distance, split_edges, straight_edges } =
        curve(mesh, sides, &settings, model.options)?;
    move_nodes(&mut mesh, |point| units.to_model(point));

    if let (Some(remeshing), Some(distance)) = (&mut report.remeshing, distance) {
        remeshing.distance = units.to_model(distance) + report.input.cad_deviation.unwrap_or(0.0);
    }
    report.curving = Some(Curving { split_edges, straight_edges: straight_edges.len() });
    if let Some(&place) = straight_edges.first() {
        let (count, place) = (straight_edges.len(), short_point(units.to_model(place).into()));
        report.warnings.push(format!(
            "edges that stay straight, off the input: {count}, as at {place}; a smaller --tolerance may help"
        ));
    }
    Ok((mesh, sides))
}

fn move_nodes(mesh: &mut Mesh, map: impl Fn(DVec3) -> DVec3) {
    for point in mesh.vertices.iter_mut().chain(mesh.curved_edges.iter_mut().map(|edge| &mut edge.node)) {
        *point = map(DVec3::from(*point)).into();
    }
}
