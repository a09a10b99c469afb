//! How the caller watches the mesher, and stops it.

use super::callback::Callback;
use super::error::{Error, Result};

/// A step of the pipeline. Steps may be left out or repeated, and their order differs between 2D and 3D.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stage {
    /// Welding, inspection and repair.
    Surface,
    /// Filtering and chamfering.
    Chamfer,
    /// Delaunay refinement.
    Refine,
    /// The constrained Delaunay tetrahedralization.
    Cdt,
    /// Constrained refinement, flips, smoothing and collapses.
    Improve,
    /// Verification and statistics.
    Verify,
    /// Remeshing the surface within [`Options::tolerance`](crate::Options::tolerance), which comes before chamfering.
    Remesh,
    /// Curving the edges, for [`Options::curved`](crate::Options::curved), which comes before verification.
    Curve,
}

/// How far meshing has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The step that is running.
    pub stage: Stage,
    /// The elements that exist so far.
    pub elements: usize,
}

impl Progress {
    /// Tells the hook how far we are, and fails if it wants to stop.
    pub(crate) fn tell(self, hook: Option<&Callback<Self, bool>>) -> Result<()> {
        if hook.is_none_or(|hook| hook.call(self)) { Ok(()) } else { Err(Error::cancelled("meshing was cancelled")) }
    }
}
