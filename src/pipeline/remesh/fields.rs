//! Carries the point fields of the given mesh over to the new one.

use super::whole::Whole;
use crate::api::{Mesh, PointField};
use crate::kernel::Units;
use crate::tets::Interpolator;
use glam::DVec3;
use rayon::prelude::*;

/// A vertex that is where it was keeps its values bit for bit. Any other is in a tetrahedron that was replaced.
pub(super) fn interpolated(whole: &Whole, given: &Mesh, units: Units) -> Vec<PointField> {
    let places = whole.mesh.vertices.par_iter().map(|&vertex| DVec3::from(vertex));
    values_at(places, given, &whole.replaced, units)
}

/// For a mesh in the model's units that has nothing of the given one but its shape.
pub(super) fn interpolated_anew(mut mesh: Mesh, given: &Mesh, units: Units) -> Mesh {
    let places = mesh.vertices.par_iter().map(|&vertex| units.to_mesher(DVec3::from(vertex)));
    mesh.point_fields = values_at(places, given, &given.tetrahedra, units);
    mesh
}

fn values_at(
    places: impl IndexedParallelIterator<Item = DVec3>,
    given: &Mesh,
    tetrahedra: &[[u32; 4]],
    units: Units,
) -> Vec<PointField> {
    if given.point_fields.is_empty() {
        return Vec::new();
    }
    let former: Vec<_> = given.vertices.iter().map(|&vertex| units.to_mesher(DVec3::from(vertex))).collect();
    let interpolator = Interpolator::new(former.clone(), tetrahedra);
    let unless_in_place = |(vertex, place)| (former.get(vertex) != Some(&place)).then(|| interpolator.at(place));
    let weights: Vec<_> = places.enumerate().map(unless_in_place).collect();
    let carry_over = |field: &PointField| {
        let value = |vertex: usize, component: usize| match &weights[vertex] {
            None => field.at(vertex)[component],
            Some(found) => found.as_ref().map_or(f64::NAN, |it| it.blend(|corner| field.at(corner)[component])),
        };
        let indices = 0..weights.len() * field.components;
        let values = indices.map(|index| value(index / field.components, index % field.components)).collect();
        PointField { name: field.name.clone(), components: field.components, values }
    };
    given.point_fields.iter().map(carry_over).collect()
}
