//! Facet recovery: replaces the tetrahedra that cross a facet by others that have it as faces. It adds no vertex.
//!
//! ```text
//!         p                  p                  p
//!       / | \              /   \              /   \       Seen edge on, with a b missing. The tetrahedra that cross
//!      /  |  \            /front\            /     \      it make a cavity. The missing part cuts the cavity in two,
//!     a - | - b    →     a       b    →     a-------b     and each half gets a constrained Delaunay
//!      \  |  /            \ back/            \     /      tetrahedralization (CDT) of its own.
//!       \ | /              \   /              \   /
//!         q                  q                  q
//! ```
//!
//! All subsegments must be edges of the tetrahedralization. Then the CDT exists (Shewchuk 1998), and so do those of the
//! two halves, which are parts of it. No tetrahedron outside the cavity changes, because a new constraint only hides
//! vertices: a circumsphere that held no visible vertex still holds none. Nor is a recovered subfacet lost again, since
//! only faces that cross a facet go, and the surface does not cross itself. So one pass over the subfacets is enough.

use super::cavity::Cavity;
use super::polyhedron::{Method, Tetrahedralizer};
use crate::api::{Error, Options, Result, Stage};
use crate::complex::Complex;
use crate::kernel::{Triangle, Vertex};
use crate::tets::Tet;
use rustc_hash::FxHashSet;

/// How many subfacets pass between two reports of progress, at which the user can cancel.
const CHECKPOINT_INTERVAL: usize = 4096;

/// Makes every subfacet a face of the tetrahedralization.
pub(super) fn recover(complex: &mut Complex, method: Method, options: &Options) -> Result<()> {
    let mut tetrahedralizer = Tetrahedralizer::new(&mut complex.surface, method);
    let mut created = Vec::new();
    for subfacet in Triangle::range(complex.surface.triangle_count()) {
        if subfacet.index() % CHECKPOINT_INTERVAL == 0 {
            options.checkpoint(Stage::Cdt, complex.delaunay.tets.len())?;
        }
        let corners = complex.surface.triangle(subfacet).corners;
        if complex.find_face(corners).is_some() {
            continue;
        }
        let location = complex.surface.points.at(corners[0]);
        let failure = || Error::internal("a facet cannot be recovered").at(location);

        let missing = MissingPart::around(complex, subfacet);
        let first = missing.crossing_tet.ok_or_else(failure)?;
        let points = &mut complex.surface.points;
        let cavity = Cavity::grow(points, &mut complex.delaunay.tets, &missing.subfacets, first).ok_or_else(failure)?;

        let mut replacement = Vec::new();
        for half in [&cavity.in_front, &cavity.behind] {
            replacement.extend(tetrahedralizer.tetrahedralize(points, half).ok_or_else(failure)?);
        }
        complex.delaunay.tets.replace(&cavity.tets, &replacement, &mut created, |_, _| {});
    }
    Ok(())
}

/// Missing subfacets of one facet that missing edges connect. All edges around them are in the tetrahedralization.
struct MissingPart {
    subfacets: Vec<[Vertex; 3]>,
    /// A tetrahedron that crosses them. Only a surface that is not valid has none.
    crossing_tet: Option<Tet>,
}

impl MissingPart {
    /// The part that has `seed`, which must be missing.
    fn around(complex: &mut Complex, seed: Triangle) -> Self {
        let mut part = Self { subfacets: Vec::new(), crossing_tet: None };
        let mut stack = vec![seed];
        let mut seen = FxHashSet::from_iter([seed]);
        while let Some(triangle) = stack.pop() {
            let subfacet = complex.surface.triangle(triangle);
            part.subfacets.push(subfacet.corners);
            for ends in subfacet.edges() {
                if let Some(tet) = complex.find_edge(ends) {
                    if part.crossing_tet.is_none() {
                        part.crossing_tet = crossing_tet_at_edge(complex, subfacet.corners, ends, tet);
                    }
                } else if let Some(neighbour) = complex.surface.across(triangle, ends)
                    && seen.insert(neighbour)
                {
                    stack.push(neighbour);
                }
            }
        }
        part
    }
}

/// Of the tetrahedra around an edge of `subfacet`, the one that the subfacet runs into. `start` is any of them.
fn crossing_tet_at_edge(complex: &Complex, subfacet: [Vertex; 3], ends: [Vertex; 2], start: Tet) -> Option<Tet> {
    // A turn about the edge passes the plane twice. From behind to the front, it passes the subfacet's side of the
    // edge.
    let ring = complex.delaunay.tets.ring(start, ends);
    let side = |i: usize| complex.surface.points.orient3d(subfacet, ring.vertices[i]);
    let crossing = (0..ring.tets.len()).find(|&i| side(i).is_negative() && side(i + 1).is_positive())?;
    Some(ring.tets[crossing])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recover::tests::{bottom_of, cube_with, pierced_cube};
    use crate::recover::validate;
    use crate::testing::complexes::vertex_at;
    use glam::dvec3;

    #[test]
    fn the_missing_part_spreads_over_a_missing_diagonal_and_stops_at_segments() {
        let mut complex = pierced_cube();
        let bottom = bottom_of(&complex);
        let part = MissingPart::around(&mut complex, bottom[0]);
        assert_eq!(part.subfacets, bottom.map(|triangle| complex.surface.triangle(triangle).corners));

        let corners = complex.delaunay.tets.corners(part.crossing_tet.unwrap());
        for z in [0.125, -0.125] {
            assert!(corners.contains(&vertex_at(&complex.surface, [0.5, 0.5, z])));
        }
    }

    #[test]
    fn recovery_brings_back_every_subfacet_and_changes_only_what_crosses_one() {
        for method in [Method::DelaunayFirst, Method::GiftWrap] {
            let mut complex = pierced_cube();
            let all_tets = |complex: &Complex| -> FxHashSet<_> {
                complex.delaunay.tets.iter().map(|tet| complex.delaunay.tets.corners(tet)).collect()
            };
            let before = all_tets(&complex);
            recover(&mut complex, method, &Options::default()).unwrap();
            validate(&complex).unwrap();

            let subfacets: Vec<_> = complex.surface.triangles().map(|triangle| triangle.corners).collect();
            assert!(subfacets.into_iter().all(|corners| complex.find_face(corners).is_some()));
            // The four tetrahedra around the piercing edge become two on each side.
            let after = all_tets(&complex);
            assert_eq!([before.difference(&after).count(), after.difference(&before).count()], [4, 4]);
        }
    }

    #[test]
    fn a_vertex_in_the_middle_of_a_subfacet_is_an_error() {
        let mut complex = cube_with(&[dvec3(0.5, 0.25, 0.0)]);
        let error = recover(&mut complex, Method::DelaunayFirst, &Options::default()).unwrap_err();
        assert!(error.to_string().contains("a facet cannot be recovered"), "{error}");
    }
}
