//! A surface that has passed the exact test.

use super::bodies::Bodies;
use super::solid::Solid;
use crate::api::Result;
use crate::surface::soup::{Edges, Soup};

/// A closed soup whose faces meet only in shared corners and edges, and the solid that they bound.
pub(crate) struct Valid {
    pub soup: Soup,
    pub edges: Edges,
    pub solid: Solid,
}

impl Valid {
    /// The caller has found the soup closed and free of intersections. Every cell is kept, however thin.
    pub fn new(soup: Soup, edges: Edges, bodies: &Bodies) -> Result<Self> {
        let solid = Solid::new(&soup, &edges, bodies, 0.0)?;
        Ok(Self { soup, edges, solid })
    }

    #[cfg(test)]
    pub fn of(soup: Soup) -> Self {
        let edges = Edges::new(&soup);
        Self::new(soup, edges, &Bodies::default()).unwrap()
    }
}
