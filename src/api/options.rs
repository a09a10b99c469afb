//! What the caller can ask of the mesher.

use super::callback::Callback;
use super::embedding::Embedding;
use super::error::{Error, Result};
use super::length::Length;
use super::progress::{Progress, Stage};
use super::size_field::SizeField;
use super::surface::Surface;
use std::borrow::Cow;
use std::ffi::OsString;
use std::str::FromStr;

/// The face angle, in degrees, that Delaunay refinement is proved to reach: a radius-edge ratio of 2.
pub(crate) const PROVED_ANGLE: f64 = 14.47;
/// The default growth of sizes, in length per length. Less gives smoother changes of size, and costs elements.
pub(crate) const GRADATION: f64 = 0.5;
/// A CAD file has no triangles to keep, so it has this tolerance by default.
pub(crate) const CAD_TOLERANCE: Length = Length::Percent(0.1);
/// The default bend, in degrees, that parts two patches. A 45° bevel is over it, and a faceted cylinder of more than
/// twelve sides is under it.
const FEATURE_ANGLE: f64 = 30.0;

/// What the mesh fills.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// Exactly the input.
    #[default]
    Exact,
    /// The input less the neighbourhood of its acute features. Every angle of a triangle meets the target.
    Chamfered,
}

/// Which body owns the space where differently named bodies overlap. It parses from its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlap {
    /// The one with less volume.
    #[default]
    Smaller,
    /// The one that was given first.
    First,
    /// The one that was given last.
    Last,
    /// They are united into one region.
    Merge,
}

impl FromStr for Overlap {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        match word {
            "smaller" => Ok(Self::Smaller),
            "first" => Ok(Self::First),
            "last" => Ok(Self::Last),
            "merge" => Ok(Self::Merge),
            _ => Err(Error::usage(format!("{word:?} is not one of smaller, first, last and merge"))),
        }
    }
}

/// Where the names of regions come from. It parses from its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameBy {
    /// The names inside the files, or else the files' own.
    #[default]
    Content,
    /// The files' names, whatever the files say inside.
    File,
}

impl FromStr for NameBy {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        match word {
            "content" => Ok(Self::Content),
            "file" => Ok(Self::File),
            _ => Err(Error::usage(format!("{word:?} is neither content nor file"))),
        }
    }
}

/// Where a local bound on edge length holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Zone {
    /// A ball.
    Sphere {
        /// Its centre.
        centre: [f64; 3],
        /// Its radius, in model units.
        radius: f64,
    },
    /// A box along the axes.
    Box {
        /// Its least coordinates.
        low: [f64; 3],
        /// Its greatest coordinates.
        high: [f64; 3],
    },
    /// The patch of this name.
    Patch(String),
    /// The region of this name.
    Region(String),
}

/// Options of the mesher. Start from `Options::default()` and set fields.
///
/// ```
/// use tetcham::{Length, Options, Surface, Zone, tetrahedralize};
///
/// let mut options = Options::default();
/// options.max_edge = Some(Length::Percent(25.0));
/// options.local_sizes.push((Zone::Sphere { centre: [0.0; 3], radius: 0.1 }, Length::Percent(10.0)));
/// let (mesh, _) = tetrahedralize(&Surface::read("datasets/schoenhardt.stl")?, &options)?;
/// assert!(mesh.tetrahedra.len() > 50);
/// # Ok::<(), tetcham::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What the mesh fills.
    pub boundary: Boundary,
    /// How far the boundary and the interfaces may be from the input, and the input from them. `None` keeps them exact,
    /// or is 0.1 % for a CAD file.
    /// [`Surface::inspect`](crate::Surface::inspect) and `repaired` show the surface before that.
    pub tolerance: Option<Length>,
    /// Whether the triangles of the boundary and the interfaces are the input's own: none is split, flipped or merged.
    pub keep_surface: bool,
    /// Whether to put the vertices and the mid-edge nodes of the boundary and the interfaces on the input, which gives
    /// [`Mesh::curved_edges`](crate::Mesh::curved_edges). It needs a tolerance.
    pub curved: bool,
    /// The face-angle target in degrees. `None` is the default of 14.47, the proved bound; more is best effort.
    pub min_angle: Option<f64>,
    /// A dihedral-angle target in degrees, which is best effort and costs elements.
    pub min_dihedral: Option<f64>,
    /// An upper bound on how far from an acute feature the chamfers cut.
    pub chamfer_radius: Option<Length>,
    /// Features smaller than this stay in the mesh, but do not drive refinement. Zero turns the filter off.
    pub min_feature: Option<Length>,
    /// The size of feature at which chamfering and Delaunay refinement hand over to improvement. By default it is 2 %,
    /// or `min_feature` if that is set. It is never less than `min_feature`.
    pub handover: Option<Length>,
    /// A hard upper bound on every edge.
    pub max_edge: Option<Length>,
    /// A hard upper bound on every tetrahedron's volume.
    pub max_volume: Option<f64>,
    /// Upper bounds on the edges within zones.
    pub local_sizes: Vec<(Zone, Length)>,
    /// Upper bounds on the edges, from a background mesh.
    pub size_field: Option<SizeField>,
    /// How fast the size may grow away from a zone or within a field, in length per length.
    pub gradation: f64,
    /// The most tetrahedra that the mesh may have. `None` picks a budget from the input and the sizes.
    pub max_tets: Option<usize>,
    /// Whether to refine. Without it the result is the constrained Delaunay tetrahedralization of the input.
    pub refine: bool,
    /// Whether to improve the enriched constrained Delaunay tetrahedralization.
    pub improve: bool,
    /// Whether to refuse a defective surface instead of repairing it.
    pub strict: bool,
    /// Which body owns the space where differently named bodies overlap.
    pub overlap: Overlap,
    /// Surfaces of different bodies that face each other within this distance become one interface.
    pub glue: Option<Length>,
    /// Where the names of regions come from.
    pub name_by: NameBy,
    /// Points, lines and sheets that become vertices, edges and faces of the mesh.
    pub embed: Vec<Embedding>,
    /// A surface without named patches is split where normals differ by more than this many degrees.
    pub feature_angle: f64,
    /// Also mesh the space around the part, in a box that is this much larger on every side.
    pub enclosure: Option<Length>,
    /// How many threads mesh. `None` uses the current rayon pool, as all other calls do.
    /// The mesh does not depend on it.
    pub threads: Option<usize>,
    /// Whether the report also measures the mesh between stages, which takes time.
    pub stage_statistics: bool,
    /// The program that reads CAD files and its first arguments, or nothing for `tetcham-step`.
    pub(crate) cad_converter: Vec<OsString>,
    pub(crate) size_function: Option<Callback<[f64; 3], f64>>,
    pub(crate) progress_hook: Option<Callback<Progress, bool>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            boundary: Boundary::Exact,
            tolerance: None,
            keep_surface: false,
            curved: false,
            min_angle: None,
            min_dihedral: None,
            chamfer_radius: None,
            min_feature: None,
            handover: None,
            max_edge: None,
            max_volume: None,
            local_sizes: Vec::new(),
            size_field: None,
            gradation: GRADATION,
            max_tets: None,
            refine: true,
            improve: true,
            strict: false,
            overlap: Overlap::Smaller,
            glue: None,
            name_by: NameBy::Content,
            embed: Vec::new(),
            feature_angle: FEATURE_ANGLE,
            enclosure: None,
            threads: None,
            stage_statistics: false,
            cad_converter: Vec::new(),
            size_function: None,
            progress_hook: None,
        }
    }
}

impl Options {
    /// Bounds each edge by the value of `size` at its midpoint. It may be called from several threads.
    pub fn set_size_function(&mut self, size: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static) {
        self.size_function = Some(Callback::new(size));
    }

    /// Calls `hook` several times a second, from any thread. If it returns `false`, meshing stops with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    ///
    /// ```
    /// use tetcham::{ErrorKind, Options, Stage, Surface, tetrahedralize};
    ///
    /// let mut options = Options::default();
    /// options.set_progress_hook(|progress| progress.stage != Stage::Cdt);
    /// let result = tetrahedralize(&Surface::read("datasets/schoenhardt.stl")?, &options);
    /// assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), tetcham::Error>(())
    /// ```
    pub fn set_progress_hook(&mut self, hook: impl Fn(Progress) -> bool + Send + Sync + 'static) {
        self.progress_hook = Some(Callback::new(hook));
    }

    /// It is for the Python package, whose converter need not be on the path, and no part of the API.
    #[doc(hidden)]
    pub fn set_cad_converter(&mut self, command: Vec<OsString>) {
        self.cad_converter = command;
    }

    /// With the defaults that depend on the kind of surface.
    pub(crate) fn for_surface(&self, surface: &Surface) -> Cow<'_, Self> {
        let may_remesh = self.boundary == Boundary::Exact && !self.keep_surface;
        if self.tolerance.is_none() && may_remesh && surface.cad_deviation().is_some() {
            return Cow::Owned(Self { tolerance: Some(CAD_TOLERANCE), ..self.clone() });
        }
        Cow::Borrowed(self)
    }

    /// Refuses a `tolerance` that suits no model.
    pub(crate) fn check_tolerance(&self) -> Result<()> {
        match self.tolerance.map(|length| length.resolve(1.0)) {
            Some(length) if !(length > 0.0 && length.is_finite()) => {
                Err(Error::usage("--tolerance must be above zero"))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a `glue` that suits no model.
    pub(crate) fn check_glue(&self) -> Result<()> {
        // The sign and the finiteness of a length do not depend on the model's size.
        match self.glue.map(|length| length.resolve(1.0)) {
            Some(length) if !(length > 0.0 && length.is_finite()) => Err(Error::usage("--glue must be above zero")),
            Some(_) if self.strict => Err(Error::usage("--glue cannot go with --strict, since it moves the surface")),
            _ => Ok(()),
        }
    }

    /// Reports progress, and fails if the caller wants to stop. Long loops call it now and then.
    pub(crate) fn checkpoint(&self, stage: Stage, elements: usize) -> Result<()> {
        Progress { stage, elements }.tell(self.progress_hook.as_ref())
    }
}
