//! Sizes on a background mesh.

use super::error::{Error, Result};

/// A bound on the length of edges at each vertex of a tetrahedral mesh. It is interpolated linearly, and takes the
/// nearest value outside. Where it would grow faster than [`Options::gradation`](crate::Options::gradation), it is lowered.
///
/// ```
/// let vertices = vec![[0.0, 0.0, 0.0], [200.0, 0.0, 0.0], [0.0, 10.0, 0.0], [0.0, 0.0, 10.0]];
/// let mut options = tetcham::Options::default();
/// options.size_field = Some(tetcham::SizeField::new(vertices, vec![[0, 1, 2, 3]], vec![4.0, 20.0, 4.0, 4.0])?);
/// let (_, report) = tetcham::tetrahedralize(&tetcham::Surface::read("datasets/beam.stl")?, &options)?;
/// assert!(report.quality.min_edge < 4.0 && report.quality.max_edge > 10.0);
/// # Ok::<(), tetcham::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SizeField {
    pub(crate) vertices: Vec<[f64; 3]>,
    pub(crate) tetrahedra: Vec<[u32; 4]>,
    pub(crate) sizes: Vec<f64>,
}

impl SizeField {
    /// There is one of `sizes` for each vertex. The corners of a tetrahedron may be in any order.
    pub fn new(vertices: Vec<[f64; 3]>, tetrahedra: Vec<[u32; 4]>, sizes: Vec<f64>) -> Result<Self> {
        let fail = |message: String| Err(Error::input(message));
        if tetrahedra.is_empty() {
            return fail("the size field has no tetrahedra".into());
        }
        if sizes.len() != vertices.len() {
            return fail(format!("the size field has {} sizes for {} vertices", sizes.len(), vertices.len()));
        }
        if let Some(vertex) = tetrahedra.as_flattened().iter().find(|&&vertex| vertex as usize >= vertices.len()) {
            return fail(format!("the size field uses vertex {vertex}, but has only {}", vertices.len()));
        }
        if let Some(index) = vertices.as_flattened().iter().position(|value| !value.is_finite()) {
            return fail(format!("vertex {} of the size field is not finite", index / 3));
        }
        if let Some(vertex) = sizes.iter().position(|&size| !(size > 0.0 && size.is_finite())) {
            let message = format!("a size must be positive and finite, and is {}", sizes[vertex]);
            return Err(Error::input(message).at(vertices[vertex]));
        }
        Ok(Self { vertices, tetrahedra, sizes })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::meshes::CORNER;

    #[test]
    fn a_size_that_is_not_positive_and_finite_is_refused_with_its_place() {
        let field = |corners, sizes: &[f64]| SizeField::new(CORNER.to_vec(), vec![corners], sizes.to_vec());
        for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            assert_eq!(field([0, 1, 2, 3], &[1.0, 1.0, bad, 1.0]).unwrap_err().location(), Some(CORNER[2]));
        }
        assert!(field([0, 1, 2, 3], &[1.0; 3]).is_err() && field([0, 1, 2, 4], &[1.0; 4]).is_err());
    }
}
