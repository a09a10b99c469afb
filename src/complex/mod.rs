//! What the stages hand on: the input's facets with their triangulations, and the tetrahedra around them.
//!
//! ```text
//!  Plc ──▶ SurfaceMesh ──▶ Complex ──────────────────▶ VolumeMesh ──▶ Mesh
//!          chamfer         refine, recover             improve
//!          facets and      the same, with tetrahedra   only the tetrahedra inside, which know
//!          subfacets       that fill all of space      the facets that their faces lie in
//!          └────────── implicit points ──────────┘     └─ rounded points ─┘
//! ```

mod carrier;
mod facet;
mod in_space;
mod surface_mesh;
mod volume_mesh;

pub(crate) use carrier::Carrier;
pub(crate) use facet::{FLATNESS, Facet, Merge};
pub(crate) use in_space::Complex;
pub(crate) use surface_mesh::{EdgeKind, Place, State, SurfaceMesh, facets_of};
pub(crate) use volume_mesh::{ROUNDING_WIDTH, Subfacet, TetLabel, VolumeMesh};
