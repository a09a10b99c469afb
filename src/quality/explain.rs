//! Looks in the input for the reason why a tetrahedron is poor.
//!
//! No mesher can put a good element into a sharp wedge, or span a tiny feature with a large one. A user who is told so
//! knows to change the model and not the options. The verdict is a heuristic: it compares the element's worst angle
//! with what the input offers at its corners.

use super::shape::POOR_ANGLE;
use super::surroundings::Surroundings;
use crate::api::{Cause, Mesh, Quality, WorstElement};
use crate::kernel::Units;
use crate::surface::Plc;
use crate::tets::NODE_EDGES;
use crate::verify::Unit;
use rayon::prelude::*;

/// A feature accounts for a tetrahedron whose worst angle is no more than this many times sharper than its own.
/// More would excuse elements that the mesher could have made better.
const SLACK: f64 = 4.0;

/// Gives a cause to each of the worst elements that is poor. The mesh is in the model's units, and `plc` in `units`.
pub(crate) fn explain(quality: &mut Quality, mesh: &Mesh, plc: &Plc, units: Units) {
    quality.worst.par_iter_mut().filter(|element| margin(element) < POOR_ANGLE).for_each(|element| {
        element.cause = Some(find_cause(element, mesh, plc, units));
    });
}

/// How near the dihedral angles come to 0° or 180°, in degrees.
fn margin(element: &WorstElement) -> f64 {
    element.min_dihedral.min(180.0 - element.max_dihedral)
}

/// Why one element is poor. It takes two passes over the input. The units are as for [`explain`].
pub(crate) fn find_cause(element: &WorstElement, mesh: &Mesh, plc: &Plc, units: Units) -> Cause {
    let largest = plc.vertices.iter().map(|vertex| vertex.abs().max_element()).fold(0.0, f64::max);
    let unit = Unit::near(largest);
    let corners = mesh.points(&mesh.tetrahedra[element.tetrahedron]);
    let corners = corners.map(|corner| units.to_mesher(corner) * unit.inverse);
    let surroundings = Surroundings::new(plc, unit, corners);
    // Under the resolution of the coordinates all angles are alike.
    let sharp = (SLACK * margin(element).to_radians()).clamp(f64::EPSILON, POOR_ANGLE.to_radians());

    let angles = [surroundings.sharpest_wedge(), surroundings.sharpest_corner()];
    if let Some(angle) = angles.into_iter().find(|&angle| angle < sharp) {
        return Cause::InputAngle { degrees: angle.to_degrees() };
    }
    // From the far end of an edge, a feature is seen under an angle of about its size over that length.
    let longest_edge = NODE_EDGES.iter().map(|&[i, j]| corners[i].distance(corners[j])).fold(0.0, f64::max);
    let size = surroundings.smallest_feature();
    if size < sharp * longest_edge {
        Cause::TinyFeature { size: units.to_model(size * unit.size) }
    } else {
        Cause::Unforced
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Surface;
    use crate::quality::measure;
    use crate::testing::meshes::{one_tetrahedron, unscaled_plc};
    use crate::testing::shapes::block;
    use crate::verify::check_sound;
    use glam::DVec3;

    /// The input that a mesh fills exactly.
    fn boundary_of(mesh: &Mesh) -> Plc {
        let surface = Surface::new(mesh.vertices.clone(), check_sound(mesh).unwrap()).unwrap();
        unscaled_plc(&surface)
    }

    fn cause(mesh: &Mesh, plc: &Plc) -> Option<Cause> {
        let mut quality = measure(mesh);
        explain(&mut quality, mesh, plc, Units::SAME);
        quality.worst[0].cause
    }

    #[test]
    fn a_sharp_wedge_explains_the_element_in_it() {
        let rise = 2f64.to_radians().tan();
        let mesh = one_tetrahedron([[0.0, 1.0, 0.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.0, rise]]);
        let Some(Cause::InputAngle { degrees }) = cause(&mesh, &boundary_of(&mesh)) else { panic!("no input angle") };
        assert!((degrees - 2.0).abs() < 1e-9, "{degrees}");
    }

    #[test]
    fn a_thin_plate_explains_a_sliver_and_a_thick_one_does_not() {
        let sliver = one_tetrahedron([[8.0, 9.0, 0.0], [10.0, 9.0, 0.0], [9.0, 10.0, 0.01], [9.0, 8.0, 0.01]]);
        let plate = |thickness: f64| unscaled_plc(&block(DVec3::new(18.0, 18.0, thickness)).surface());
        let Some(Cause::TinyFeature { size }) = cause(&sliver, &plate(0.01)) else { panic!("no tiny feature") };
        assert!((size - 0.01).abs() < 1e-12);
        assert_eq!(cause(&sliver, &plate(5.0)), Some(Cause::Unforced));
    }

    #[test]
    fn a_good_element_needs_no_cause() {
        let mesh = one_tetrahedron([[1.0, 1.0, 1.0], [-1.0, 1.0, -1.0], [1.0, -1.0, -1.0], [-1.0, -1.0, 1.0]]);
        assert_eq!(cause(&mesh, &boundary_of(&mesh)), None);
        assert!((measure(&mesh).min_radius_ratio - 1.0).abs() < 1e-12);
    }
}
