//! Carving: the quick way to tetrahedralize a polyhedron.
//!
//! It makes the Delaunay tetrahedralization of the polyhedron's vertices. If that has every face of the boundary, then
//! no tetrahedron is partly inside, and those inside are the answer: a Delaunay tetrahedron is constrained Delaunay
//! too. If a face is not there, carving gives up.

use crate::kernel::{Point, Points, Vertex};
use crate::tets::{Delaunay, Face, Tet, add_enclosure};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// The radius of the enclosure. It is so large that the spheres of all but the flattest tetrahedra miss its corners.
/// Where one does not, a face goes missing, and carving gives up.
const FAR: f64 = (1_u64 << 50) as f64;

/// A Delaunay tetrahedralization of its own, used again for each polyhedron.
pub(super) struct Carver {
    delaunay: Delaunay,
    enclosure: [Vertex; 4],
    scratch: Vec<Tet>,
}

impl Carver {
    /// `add_point` stores the four corners of a tetrahedron around all other points.
    pub fn new(add_point: impl FnMut(Point) -> Vertex) -> Self {
        let enclosure = add_enclosure(add_point, DVec3::ZERO, FAR);
        Self { delaunay: Delaunay::default(), enclosure, scratch: Vec::new() }
    }

    /// The Delaunay tetrahedra of `vertices` that are inside `boundary`, which faces inward.
    /// Returns nothing if a face of the boundary is not Delaunay, or the boundary is not closed.
    pub fn carve(
        &mut self,
        points: &Points,
        boundary: &[[Vertex; 3]],
        vertices: &[Vertex],
    ) -> Option<Vec<[Vertex; 4]>> {
        self.delaunay.reset(self.enclosure);
        self.delaunay.insert_all(points, vertices.to_vec()).ok()?;

        let mut faces = Vec::with_capacity(boundary.len());
        for &[a, b, c] in boundary {
            // A face points out of its tetrahedron, so the reversed triangle belongs to the one inside.
            faces.push(self.delaunay.tets.find_face([a, c, b], &mut self.scratch)?);
        }
        self.flood_inside(faces)
    }

    /// The tetrahedra of the `boundary` faces, and all that can be reached from them without passing one.
    fn flood_inside(&mut self, boundary: Vec<Face>) -> Option<Vec<[Vertex; 4]>> {
        let tets = &mut self.delaunay.tets;
        let mut stack: Vec<Tet> = boundary.iter().map(|face| face.tet()).collect();
        let boundary = FxHashSet::from_iter(boundary);
        let mut inside = Vec::new();
        tets.clear_marks();
        while let Some(tet) = stack.pop() {
            let corners = tets.corners(tet);
            let has_leaked = corners.iter().any(|corner| self.enclosure.contains(corner));
            if has_leaked {
                return None;
            }
            if !tets.is_marked(tet) {
                tets.mark(tet);
                inside.push(corners);
                let open_faces = tet.faces().filter(|face| !boundary.contains(face));
                stack.extend(open_faces.map(|face| tets.across(face).tet()));
            }
        }
        Some(inside)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recover::tests::{inward_boundary, l_shape, total_volume};
    use crate::testing::complexes::surface_of;
    use crate::testing::shapes::{self, Shape};

    /// The volume that carving finds in a shape, after taking some faces out of its boundary.
    fn carved_volume(shape: &Shape, holes: usize) -> Option<f64> {
        let mut surface = surface_of(shape);
        let boundary = inward_boundary(&surface);
        let vertices: Vec<_> = Vertex::range(surface.points.len()).collect();
        let mut carver = Carver::new(|point| surface.points.push(point));
        let tets = carver.carve(&surface.points, &boundary[holes..], &vertices)?;
        Some(total_volume(&surface.points, &tets))
    }

    #[test]
    fn carving_leaves_out_the_notch_of_an_l() {
        assert!((carved_volume(&l_shape(), 0).unwrap() - l_shape().volume()).abs() < 1e-15);
    }

    #[test]
    fn carving_gives_up_on_a_face_that_is_not_delaunay() {
        assert_eq!(carved_volume(&shapes::twisted_prism(3, 0.5), 0), None);
    }

    #[test]
    fn carving_gives_up_on_a_boundary_with_a_hole() {
        assert_eq!(carved_volume(&l_shape(), 1), None);
    }
}
