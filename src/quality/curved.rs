//! The figures of the curved elements.

use crate::api::{CurvedQuality, Mesh};
use crate::verify::{MidNodes, centroid};
use rayon::prelude::*;

/// `straight_volume` is that of the mesh with straight edges.
pub(super) fn summarise_curved(mesh: &Mesh, straight_volume: f64) -> Option<CurvedQuality> {
    if mesh.curved_edges.is_empty() {
        return None;
    }
    let nodes = MidNodes::of(mesh);
    let measure = |corners: &[u32; 4]| {
        let (element, unit) = nodes.curved_element(corners)?;
        let gain = (element.volume() - element.straight_jacobian() / 6.0) * unit.size * unit.size * unit.size;
        Some((element.least_scaled_jacobian(1.0), gain, *corners))
    };
    // The sum is taken in order, so that it does not depend on the threads.
    let elements: Vec<_> = mesh.tetrahedra.par_iter().filter_map(measure).collect();
    let &(least, _, corners) = elements.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    let volume = straight_volume + elements.iter().map(|element| element.1).sum::<f64>();
    Some(CurvedQuality {
        tetrahedra: elements.len(),
        min_scaled_jacobian: least.min(1.0),
        position: centroid(mesh.points(&corners)).into(),
        volume: if volume.is_finite() { volume } else { f64::MAX },
    })
}
