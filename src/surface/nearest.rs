//! Tells which triangle of the input each boundary triangle of a mesh stands for.

use super::kept::triangle_key;
use crate::api::{Error, ErrorKind, Mesh, Result, Surface};
use crate::kernel::Units;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::triangle_distance_squared;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

impl Surface {
    /// For each triangle of [`Mesh::boundary`], the index of the triangle here that has the same corners, or else of the
    /// one that is nearest to its centroid.
    ///
    /// ```
    /// let surface = tetcham::Surface::read("datasets/schoenhardt.stl")?;
    /// let mut options = tetcham::Options::default();
    /// options.keep_surface = true;
    /// let (mesh, _) = tetcham::tetrahedralize(&surface, &options)?;
    /// let mut nearest = surface.nearest_triangles(&mesh)?;
    /// nearest.sort();
    /// assert_eq!(nearest, [0, 1, 2, 3, 4, 5, 6, 7]);
    /// # Ok::<(), tetcham::Error>(())
    /// ```
    pub fn nearest_triangles(&self, mesh: &Mesh) -> Result<Vec<u32>> {
        mesh.check_layout(ErrorKind::Input)?;
        let units = Units::fitting(&self.vertices.iter().map(|&vertex| vertex.into()).collect::<Vec<_>>());
        let scaled = |corners: [DVec3; 3]| corners.map(|corner| units.to_mesher(corner));
        let shapes: Vec<_> = (0..self.triangles.len()).map(|index| scaled(self.positions(index))).collect();
        // A needle may be nearer to its neighbour than rounding can tell. Of equal triangles the first wins.
        let own: FxHashMap<_, _> =
            shapes.iter().enumerate().rev().map(|(index, &shape)| (triangle_key(shape), index as u32)).collect();
        let tree = BoxTree::new(shapes.iter().copied().map(Bounds::of));
        let nearest = |corners| {
            let shape @ [a, b, c] = scaled(mesh.points(corners));
            let centroid = (a + b + c) / 3.0;
            let distance = |item: u32| triangle_distance_squared(centroid, shapes[item as usize]);
            let found = own.get(&triangle_key(shape)).copied();
            found.or_else(|| Some(tree.nearest(centroid, f64::INFINITY, distance)?.0))
        };
        let found: Option<_> = mesh.boundary.par_iter().map(nearest).collect();
        found.ok_or_else(|| Error::input("the surface has no triangle within reach of the mesh"))
    }
}
