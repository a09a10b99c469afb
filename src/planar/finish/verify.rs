//! Checks a finished mesh, exactly, in the numbers that will be written.
//!
//! No search for triangles that overlap is needed. If all triangles are positive, the number of them over a point is
//! the number of times that their sides wind around it. Paired sides cancel, which leaves the unpaired ones. If those
//! are all on segments, the triangles cover each part of the domain evenly, or not at all. Which parts were wanted is
//! the one thing that a plain mesh cannot tell.

use super::adjacency::{Adjacency, Side};
use crate::api::{Error, Result};
use crate::kernel::plane::{encroaches, in_circle, orient};
use crate::kernel::{Vertex, ordered};
use crate::planar::api::Mesh;
use glam::DVec2;
use rustc_hash::FxHashSet;

/// Fails unless the triangles are positive, and end only at segments.
pub(crate) fn check_tiling(mesh: &Mesh, adjacency: &Adjacency) -> Result<()> {
    check_orientation(mesh)?;
    if let Some(vertex) = adjacency.overlap {
        return Err(fault(mesh, "triangles overlap", vertex));
    }
    check_boundary(mesh, adjacency)
}

fn check_orientation(mesh: &Mesh) -> Result<()> {
    for &corners in &mesh.triangles {
        let [a, b, c] = mesh.points(corners);
        if !orient(a, b, c).is_positive() {
            return Err(fault(mesh, "a triangle is flat or inverted", corners[0]));
        }
    }
    Ok(())
}

/// Fails unless regions end only at edges of [`Mesh::boundary`], and each of those is an edge of a triangle.
fn check_boundary(mesh: &Mesh, adjacency: &Adjacency) -> Result<()> {
    let key = |ends: [u32; 2]| ordered(ends.map(Vertex));
    let mut unmet: FxHashSet<[Vertex; 2]> = mesh.boundary.iter().copied().map(key).collect();
    // Few vertices are on a segment, so this spares most edges the hash table.
    let mut is_on_segment = vec![false; mesh.vertices.len()];
    for &end in mesh.boundary.as_flattened() {
        is_on_segment[end as usize] = true;
    }

    let region = |side: Side| mesh.regions[side.triangle() as usize];
    for (side, twin) in adjacency.edges() {
        let [from, to, _] = side.vertices(mesh);
        let is_listed = if is_on_segment[from as usize] { unmet.remove(&key([from, to])) } else { false };
        if !is_listed && twin.map(region) != Some(region(side)) {
            return Err(fault(mesh, "a region ends where there is no segment", from));
        }
    }
    match unmet.into_iter().min() {
        Some([from, _]) => Err(fault(mesh, "a part of a segment is not an edge", from.0)),
        None => Ok(()),
    }
}

fn fault(mesh: &Mesh, what: &str, vertex: u32) -> Error {
    let [x, y] = mesh.vertices[vertex as usize];
    Error::internal(what).at([x, y, 0.0])
}

/// The middle of an edge that is not Delaunay, or of an edge of the outline that has a circumcentre beyond it.
pub(crate) fn find_non_delaunay(mesh: &Mesh, adjacency: &Adjacency) -> Option<DVec2> {
    adjacency.edges().find_map(|(side, twin)| {
        let [a, b, c] = mesh.points(side.vertices(mesh));
        let is_at_fault = match twin {
            Some(twin) => {
                let [_, _, opposite] = mesh.points(twin.vertices(mesh));
                in_circle([a, b, c], opposite)
            }
            // The centre is beyond an edge just if the angle opposite is obtuse.
            None => encroaches(c, a, b),
        };
        is_at_fault.then(|| a.midpoint(b))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::{options, square_mesh, tangle};
    use crate::planar::triangulate;
    use glam::dvec2;
    use proptest::prelude::*;
    use proptest::sample::Index;

    /// What is wrong with a mesh after a change, or nothing.
    fn complaint(mut mesh: Mesh, change: impl FnOnce(&mut Mesh)) -> String {
        change(&mut mesh);
        check_tiling(&mesh, &Adjacency::of(&mesh)).err().map(|error| error.to_string()).unwrap_or_default()
    }

    #[test]
    fn each_kind_of_broken_mesh_is_caught() {
        let check = |change: fn(&mut Mesh)| complaint(square_mesh(), change);
        assert_eq!(check(|_| {}), "");
        assert!(check(|mesh| mesh.vertices[3] = [0.5, 0.5]).contains("flat"));
        assert!(check(|mesh| mesh.triangles[1] = [0, 1, 3]).contains("overlap"));
        assert!(check(|mesh| mesh.triangles.truncate(1)).contains("no segment"));
        assert!(check(|mesh| mesh.regions[1] = 1).contains("no segment"));
        assert!(check(|mesh| mesh.boundary.push([1, 3])).contains("not an edge"));
    }

    #[test]
    fn a_triangle_one_rounding_away_from_flat_passes_and_its_mirror_image_does_not() {
        assert_eq!(complaint(square_mesh(), |mesh| mesh.vertices[3] = [0.5, 0.5f64.next_up()]), "");
        assert!(complaint(square_mesh(), |mesh| mesh.vertices[3] = [0.5, 0.5f64.next_down()]).contains("inverted"));
    }

    #[test]
    fn a_right_angle_and_four_points_on_a_circle_are_still_delaunay() {
        let place = |mesh: &Mesh| find_non_delaunay(mesh, &Adjacency::of(mesh));
        let mut mesh = square_mesh();
        assert_eq!(place(&mesh), None);
        mesh.vertices[3] = [0.125, 0.875];
        assert_eq!(place(&mesh), Some(dvec2(0.5, 0.5)));

        mesh.triangles.truncate(1);
        assert_eq!(place(&mesh), None);
        mesh.vertices[2] = [1.5, 1.0];
        assert_eq!(place(&mesh), Some(dvec2(0.75, 0.5)));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(48))]

        #[test]
        fn no_triangle_can_be_dropped_doubled_or_turned_over_unseen(domain in tangle(), pick: Index) {
            let (mesh, _) = triangulate(&domain, &options(|o| o.max_area = Some(2.0))).unwrap();
            let index = pick.index(mesh.triangles.len());
            let doubled = complaint(mesh.clone(), |mesh| {
                mesh.triangles.push(mesh.triangles[index]);
                mesh.regions.push(mesh.regions[index]);
            });
            prop_assert!(doubled.contains("overlap"));
            prop_assert!(complaint(mesh.clone(), |mesh| mesh.triangles[index].swap(0, 1)).contains("inverted"));

            // Without a triangle that has segments all round, the rest is a right mesh of a domain with a hole.
            let [a, b, c] = mesh.triangles[index];
            let is_on_segment = |[p, q]: [u32; 2]| mesh.boundary.contains(&[p, q]) || mesh.boundary.contains(&[q, p]);
            if ![[a, b], [b, c], [c, a]].into_iter().all(is_on_segment) {
                let dropped = complaint(mesh, |mesh| {
                    mesh.triangles.remove(index);
                    mesh.regions.remove(index);
                });
                prop_assert!(dropped.contains("no segment"));
            }
        }
    }
}
