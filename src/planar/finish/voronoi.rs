//! The Voronoi dual of a conforming Delaunay mesh.

use crate::api::{Error, Result};
use crate::planar::api::mesh::Mesh;
use crate::planar::finish::adjacency::{Adjacency, Side};
use crate::planar::finish::verify::find_non_delaunay;
use crate::planar::shape::Shape;
use rustc_hash::FxHashMap;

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
    /// The walls between cells.
    pub edges: Vec<[u32; 2]>,
    /// For each wall, the edge of the mesh that it bisects at a right angle, from its left to its right.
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
        let overlap = adjacency.overlap.map(|vertex| self.points([vertex])[0]);
        if let Some(place) = overlap.or_else(|| find_non_delaunay(self, &adjacency)) {
            return Err(
                Error::usage("a Voronoi dual needs the option `delaunay`: the mesh is not so").at(place.extend(0.0))
            );
        }
        let centre = |shape: Shape| shape.on_bisector(shape.centre_height()).into();
        let vertices = self.triangles.iter().map(|&corners| centre(Shape::of(self.points(corners)))).collect();
        let mut dual = Voronoi { vertices, ..Voronoi::default() };
        let mut middles = FxHashMap::default();
        for (side, twin) in adjacency.edges() {
            let [from, to, _] = side.vertices(self);
            let start = twin.map(Side::triangle).unwrap_or_else(|| {
                let [a, b] = self.points([from, to]);
                *middles.entry([from, to]).or_insert(dual.add(a.midpoint(b).into()))
            });
            dual.edges.push([start, side.triangle()]);
            dual.dual_edges.push([from, to]);
        }
        for (site, first) in first_sides(self, &adjacency) {
            let turn = |side: &Side| adjacency.twin(side.previous()).filter(|&next| next != first);
            let fan: Vec<Side> = std::iter::successors(Some(first), turn).collect();
            let mut cell: Vec<u32> = fan.iter().map(|side| side.triangle()).collect();
            let ends = [[fan[fan.len() - 1].vertices(self)[2], site], [site, first.vertices(self)[1]]];
            if let [Some(&last), Some(&first)] = ends.map(|edge| middles.get(&edge)) {
                cell.extend([last, dual.add(self.vertices[site as usize]), first]);
            }
            dual.cells.push(cell);
            dual.sites.push(site);
        }
        Ok(dual)
    }
}

/// The side from which to go round each fan of triangles, in the order of the vertices. A fan that is open starts
/// on the outline.
fn first_sides(mesh: &Mesh, adjacency: &Adjacency) -> Vec<(u32, Side)> {
    let (mut firsts, mut has_cell) = (Vec::new(), vec![false; mesh.vertices.len()]);
    let is_open = |side: &Side| adjacency.twin(*side).is_none();
    for side in adjacency.sides().filter(is_open).chain(adjacency.sides().filter(|side| !is_open(side))) {
        let site = side.vertices(mesh)[0];
        if !std::mem::replace(&mut has_cell[site as usize], true) || is_open(&side) {
            firsts.push((site, side));
        }
    }
    firsts.sort_by_key(|&(site, _)| site);
    firsts
}

impl Voronoi {
    fn add(&mut self, point: [f64; 2]) -> u32 {
        self.vertices.push(point);
        self.vertices.len() as u32 - 1
    }
}
