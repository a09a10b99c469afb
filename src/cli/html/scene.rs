//! A mesh as the arrays that `faces.js` unpacks: little-endian numbers in base64.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::DVec3;
use serde_json::{Value, json};
use tetcham::{Mesh, Result};

/// A tetrahedron takes 28 characters, so this many make a page of over 40 MB. Of a larger mesh the page gives up the
/// sound inner tetrahedra, so that a browser can still open it.
const MOST_TETRAHEDRA: usize = 1_500_000;
/// The dihedral angle, in degrees, under which the report calls a tetrahedron poor.
const POOR_ANGLE: f64 = 10.0;

/// `worst` has the tetrahedra that the page can jump to.
pub fn pack(mesh: &Mesh, worst: &[usize]) -> Result<Value> {
    let angles = mesh.min_dihedral_angles()?;
    let shown = if mesh.tetrahedra.len() <= MOST_TETRAHEDRA {
        (0..mesh.tetrahedra.len()).collect()
    } else {
        worth_showing(mesh, &angles, worst)
    };
    let whole_degrees: Vec<u8> = shown.iter().map(|&index| angles[index] as u8).collect();
    let worst_among_shown: Vec<_> = worst.iter().map(|worst| shown.partition_point(|index| index < worst)).collect();
    Ok(json!({
        "points": base64(in_unit_ball(&mesh.vertices).flatten().map(f32::to_bits)),
        "tetrahedra": base64(shown.iter().flat_map(|&index| mesh.tetrahedra[index])),
        "regions": base64(shown.iter().map(|&index| mesh.regions[index])),
        "angles": STANDARD.encode(whole_degrees),
        "boundary": base64(mesh.boundary.iter().flatten().copied()),
        "patches": base64(mesh.patches.iter().copied()),
        "lines": base64(mesh.line_sets.iter().flat_map(|set| set.edges.as_flattened()).copied()),
        "dots": base64(mesh.point_sets.iter().flat_map(|set| &set.vertices).copied()),
        "worst": worst_among_shown,
    }))
}

/// The tetrahedra that may have a face on the boundary, the poor ones and the `worst`, in ascending order.
fn worth_showing(mesh: &Mesh, min_angles: &[f64], worst: &[usize]) -> Vec<usize> {
    let mut is_on_boundary = vec![false; mesh.vertices.len()];
    for &vertex in mesh.boundary.as_flattened() {
        is_on_boundary[vertex as usize] = true;
    }
    let is_shown = |&index: &usize| {
        let boundary_corners = mesh.tetrahedra[index].iter().filter(|&&vertex| is_on_boundary[vertex as usize]).count();
        boundary_corners >= 3 || min_angles[index] < POOR_ANGLE || worst.contains(&index)
    };
    (0..mesh.tetrahedra.len()).filter(is_shown).collect()
}

/// The points moved and scaled into a ball of radius 1, where f32 can hold them whatever the model's units and place.
fn in_unit_ball(vertices: &[[f64; 3]]) -> impl Iterator<Item = [f32; 3]> {
    let points = vertices.iter().copied().map(DVec3::from);
    let low = points.clone().fold(DVec3::MAX, DVec3::min);
    let high = points.clone().fold(DVec3::MIN, DVec3::max);
    let centre = low.midpoint(high);
    // Halving first, and `hypot`, keep huge coordinates from overflowing.
    let half = high / 2.0 - low / 2.0;
    let radius = libm::hypot(libm::hypot(half.x, half.y), half.z);
    points.map(move |point| ((point - centre) / radius).as_vec3().to_array())
}

fn base64(words: impl Iterator<Item = u32>) -> String {
    STANDARD.encode(words.flat_map(u32::to_le_bytes).collect::<Vec<u8>>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_model_of_any_size_and_place_fits_the_ball() {
        for (scale, shift) in [(1.0, 0.0), (1e-300, 0.0), (1e300, 0.0), (1.0, 1e12)] {
            let corners = [[0.0, 0.0, 0.0], [6.0, 8.0, 0.0]].map(|point| point.map(|value| value * scale + shift));
            assert_eq!(Vec::from_iter(in_unit_ball(&corners)), [[-0.6, -0.8, 0.0], [0.6, 0.8, 0.0]], "{scale}");
        }
    }

    #[test]
    fn a_large_mesh_keeps_its_outer_poor_and_worst_tetrahedra() {
        let [outer, inner] = [[0, 1, 2, 3], [0, 1, 3, 4]];
        let mut mesh = Mesh::default();
        mesh.vertices = vec![[0.0; 3]; 5];
        mesh.boundary = vec![[0, 1, 2]];
        mesh.tetrahedra = vec![inner, outer, inner, inner];
        assert_eq!(worth_showing(&mesh, &[10.0, 50.0, 9.9, 50.0], &[3]), [1, 2, 3]);
    }
}
