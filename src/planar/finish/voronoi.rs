//! The Voronoi dual of a conforming Delaunay mesh.
//!
//! The cell of a vertex, its *site*, is the points that are nearer to it than to any other. The corners of the cell
//! are the circumcentres of the triangles around the site, in their order. On the outline those triangles do not come
//! full circle, and the cell is closed along the outline:
//!
//! ```text
//!            c ----- c
//!          /           \            c  circumcentres
//!         c             c           m  the midpoints of the two edges of the outline at the site
//!         |             |
//!   ===== m === site == m =====
//! ```
//!
//! The cells tile the domain because the mesh is Delaunay and no circumcentre is beyond the outline.

use super::adjacency::{Adjacency, Side};
use super::verify::find_non_delaunay;
use crate::api::{Error, Result};
use crate::planar::api::Mesh;
use crate::planar::shape::Shape;
use rustc_hash::FxHashMap;

/// For each side on the outline, by its start and its end, the vertex of the dual at its middle.
type Midpoints = FxHashMap<[u32; 2], u32>;

/// The Voronoi diagram of a mesh's vertices, cut off at its outline: the control volumes of a finite-volume method.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Voronoi {
    /// The circumcentre of each triangle, then points of the outline. Triangles with one circle give equal points.
    pub vertices: Vec<[f64; 2]>,
    /// Polygons, counter-clockwise.
    pub cells: Vec<Vec<u32>>,
    /// For each cell, its vertex of the mesh. A vertex at which parts of the mesh only touch has a cell in each.
    pub sites: Vec<u32>,
    /// The edges between cells.
    pub edges: Vec<[u32; 2]>,
    /// For each of `edges`, the edge of the mesh that it bisects at a right angle, from its left to its right.
    pub dual_edges: Vec<[u32; 2]>,
}

impl Mesh {
    /// The Voronoi dual. The mesh must have been made with [`Options::delaunay`](crate::planar::Options::delaunay).
    ///
    /// ```
    /// use tetcham::planar::{Domain, Options, triangulate};
    ///
    /// let mut options = Options::default();
    /// options.delaunay = true;
    /// let (mesh, _) = triangulate(&Domain::read("datasets/planar/plate.poly")?, &options)?;
    /// assert_eq!(mesh.voronoi()?.cells.len(), mesh.vertices.len());
    /// # Ok::<(), tetcham::Error>(())
    /// ```
    pub fn voronoi(&self) -> Result<Voronoi> {
        self.check_layout()?;
        let adjacency = Adjacency::of(self);
        require_delaunay(self, &adjacency)?;

        // The number of a triangle is also that of its circumcentre.
        let centres = self.triangles.iter().map(|&corners| Shape::of(self.points(corners)).circumcentre().into());
        let mut dual = Voronoi { vertices: centres.collect(), ..Voronoi::default() };
        let midpoints = dual.add_edges(self, &adjacency);
        for first in first_sides(self, &adjacency) {
            dual.add_cell(self, &fan_from(first, &adjacency), &midpoints);
        }
        Ok(dual)
    }
}

impl Voronoi {
    /// Adds an edge across each edge of the mesh: from centre to centre, or from the outline to a centre.
    fn add_edges(&mut self, mesh: &Mesh, adjacency: &Adjacency) -> Midpoints {
        let mut midpoints = Midpoints::default();
        for (side, twin) in adjacency.edges() {
            let [from, to, _] = side.vertices(mesh);
            let start = match twin {
                Some(twin) => twin.triangle(),
                None => {
                    let [a, b] = mesh.points([from, to]);
                    let midpoint = self.add_vertex(a.midpoint(b).into());
                    midpoints.insert([from, to], midpoint);
                    midpoint
                }
            };
            self.edges.push([start, side.triangle()]);
            self.dual_edges.push([from, to]);
        }
        midpoints
    }

    /// Adds the cell of the vertex that the sides of `fan` start at.
    fn add_cell(&mut self, mesh: &Mesh, fan: &[Side], midpoints: &Midpoints) {
        let [site, first_neighbour, _] = fan[0].vertices(mesh);
        let [_, _, last_neighbour] = fan[fan.len() - 1].vertices(mesh);
        let mut cell: Vec<u32> = fan.iter().map(|side| side.triangle()).collect();
        if let Some(&before) = midpoints.get(&[last_neighbour, site])
            && let Some(&after) = midpoints.get(&[site, first_neighbour])
        {
            cell.extend([before, self.add_vertex(mesh.vertices[site as usize]), after]);
        }
        self.cells.push(cell);
        self.sites.push(site);
    }

    fn add_vertex(&mut self, point: [f64; 2]) -> u32 {
        self.vertices.push(point);
        self.vertices.len() as u32 - 1
    }
}

/// The caller may have made the mesh with other options, or changed it.
fn require_delaunay(mesh: &Mesh, adjacency: &Adjacency) -> Result<()> {
    let overlap = adjacency.overlap.map(|vertex| mesh.vertices[vertex as usize].into());
    match overlap.or_else(|| find_non_delaunay(mesh, adjacency)) {
        Some(place) => {
            Err(Error::usage("a Voronoi dual needs the option `delaunay`: the mesh is not so").at(place.extend(0.0)))
        }
        None => Ok(()),
    }
}

/// The side from which to go round each fan of triangles, in the order of their sites.
fn first_sides(mesh: &Mesh, adjacency: &Adjacency) -> Vec<Side> {
    let site = |side: Side| side.vertices(mesh)[0] as usize;
    // Each side on the outline starts an open fan. A site may have several.
    let mut firsts: Vec<Side> = adjacency.sides().filter(|&side| adjacency.twin(side).is_none()).collect();
    let mut has_fan = vec![false; mesh.vertices.len()];
    for &side in &firsts {
        has_fan[site(side)] = true;
    }
    // Any other site has one closed fan, which may start anywhere.
    for side in adjacency.sides() {
        if !has_fan[site(side)] {
            has_fan[site(side)] = true;
            firsts.push(side);
        }
    }
    firsts.sort_by_cached_key(|&side| site(side));
    firsts
}

/// The sides that start where `first` does, counter-clockwise from it, up to the outline or once round.
fn fan_from(first: Side, adjacency: &Adjacency) -> Vec<Side> {
    let turn = |side: &Side| adjacency.twin(side.previous()).filter(|&next| next != first);
    std::iter::successors(Some(first), turn).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::*;
    use crate::planar::triangulate;
    use glam::DVec2;
    use proptest::prelude::*;

    fn corners(dual: &Voronoi, cell: usize) -> Vec<DVec2> {
        dual.cells[cell].iter().map(|&corner| dual.vertices[corner as usize].into()).collect()
    }

    fn signed_area(polygon: &[DVec2]) -> f64 {
        polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(a, b)| a.perp_dot(*b) / 2.0).sum()
    }

    #[test]
    fn each_corner_of_a_square_gets_a_quarter() {
        let dual = square_mesh().voronoi().unwrap();
        assert_eq!(dual.sites, [0, 1, 2, 3]);
        assert_eq!(dual.edges.len(), 5);
        for (corner, expected) in corners(&dual, 1).into_iter().zip([[0.5, 0.5], [0.5, 0.0], [1.0, 0.0], [1.0, 0.5]]) {
            assert_near(corner.distance(expected.into()), 0.0);
        }
        for cell in 0..4 {
            assert_near(signed_area(&corners(&dual, cell)), 0.25);
        }
    }

    #[test]
    fn a_vertex_at_which_two_triangles_only_touch_has_a_cell_in_each() {
        let mut mesh = square_mesh();
        mesh.vertices.push([0.5, 0.5]);
        mesh.vertex_markers.push(0);
        mesh.triangles = vec![[0, 1, 4], [2, 3, 4]];
        assert_eq!(mesh.voronoi().unwrap().sites, [0, 1, 2, 3, 4, 4]);
    }

    #[test]
    fn a_mesh_that_is_not_delaunay_is_refused_with_the_place() {
        let mut mesh = square_mesh();
        mesh.vertices[3] = [0.125, 0.875];
        assert_eq!(mesh.voronoi().unwrap_err().location(), Some([0.5, 0.5, 0.0]));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(16))]

        #[test]
        fn the_cells_fill_the_domain_and_no_site_is_nearer_to_a_corner_than_its_own(domain in tangle()) {
            let (mesh, _) = triangulate(&domain, &options(|o| o.delaunay = true)).unwrap();
            let dual = mesh.voronoi().unwrap();
            let mut area = 0.0;
            for (cell, &site) in dual.sites.iter().enumerate() {
                let polygon = corners(&dual, cell);
                area += signed_area(&polygon);
                for corner in polygon {
                    let distance = |site: &[f64; 2]| corner.distance((*site).into());
                    let nearest = mesh.vertices.iter().map(distance).fold(f64::INFINITY, f64::min);
                    assert_near(distance(&mesh.vertices[site as usize]), nearest);
                }
            }
            assert_near(area, TANGLE_AREA);
        }
    }
}
