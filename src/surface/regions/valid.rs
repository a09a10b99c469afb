//! A surface that has passed the exact test.

use super::solid::Solid;
use crate::api::Result;
use crate::surface::soup::{Edges, Soup};

/// Faces that meet only in shared corners and edges, and the solid that they bound.
pub(in crate::surface) struct Valid {
    pub soup: Soup,
    pub edges: Edges,
    pub solid: Solid,
}

impl Valid {
    pub fn new(soup: Soup, edges: Edges) -> Result<Self> {
        Ok(Self { solid: Solid::new(&soup, &edges, 0.0)?, soup, edges })
    }
}
