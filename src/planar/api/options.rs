//! What the caller can ask of the 2D mesher.

use crate::api::{self as spatial, Boundary, Callback, Error, GRADATION, Length, Progress, Result, Stage};

/// The angle in degrees up to which Ruppert's method is proved to end, where no corner is acute (Rand 2011, §1).
const RUPPERT_ANGLE: f64 = 20.7;
/// The same for Chew's second method with off-centres, which is the result of Rand 2011.
const CHEW_ANGLE: f64 = 28.6;

/// The rule by which Delaunay refinement places its points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Chew's second method with off-centres, which reaches 28.6°.
    #[default]
    Chew,
    /// Ruppert's method with off-centres, which reaches 20.7°.
    Ruppert,
}

/// Where a local bound on edge length holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Zone {
    /// A disc.
    Circle {
        /// Its centre.
        centre: [f64; 2],
        /// Its radius, in model units.
        radius: f64,
    },
    /// A rectangle along the axes.
    Box {
        /// Its least coordinates.
        low: [f64; 2],
        /// Its greatest coordinates.
        high: [f64; 2],
    },
    /// The patch of this name.
    Patch(String),
}

impl Zone {
    /// The zone of 3D that meets the plane z = 0 in this one.
    fn in_space(&self) -> spatial::Zone {
        let lift = |[x, y]: [f64; 2]| [x, y, 0.0];
        match *self {
            Self::Circle { centre, radius } => spatial::Zone::Sphere { centre: lift(centre), radius },
            Self::Box { low, high } => spatial::Zone::Box { low: lift(low), high: lift(high) },
            Self::Patch(ref name) => spatial::Zone::Patch(name.clone()),
        }
    }
}

/// Options of the 2D mesher. Start from `Options::default()` and set fields.
///
/// ```
/// use tetcham::planar::{Domain, Options, Zone, triangulate};
///
/// let mut options = Options::default();
/// options.max_area = Some(0.5);
/// options.local_sizes.push((Zone::Circle { centre: [4.0, 3.0], radius: 0.5 }, 0.1.into()));
/// options.set_progress_hook(|progress| progress.elements < 1_000_000);
/// let (_, report) = triangulate(&Domain::read("datasets/planar/plate.poly")?, &options)?;
/// assert!(report.quality.max_area <= 0.5);
/// # Ok::<(), tetcham::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What the mesh fills.
    pub boundary: Boundary,
    /// How to refine.
    pub method: Method,
    /// The angle target in degrees. `None` is what the method reaches; more is best effort.
    pub min_angle: Option<f64>,
    /// An upper bound on how far from an acute corner the cut goes, or small angles remain.
    pub chamfer_radius: Option<Length>,
    /// Features smaller than this stay in the mesh, but do not drive refinement.
    pub min_feature: Option<Length>,
    /// A hard upper bound on every edge.
    pub max_edge: Option<Length>,
    /// A hard upper bound on every triangle's area.
    pub max_area: Option<f64>,
    /// Hard upper bounds on the areas within the regions of these names, besides those that the domain has.
    pub region_areas: Vec<(String, f64)>,
    /// Upper bounds on the edges within zones.
    pub local_sizes: Vec<(Zone, Length)>,
    /// How fast the size may grow away from a zone, in length per length.
    pub gradation: f64,
    /// The most triangles that the mesh may have. `None` picks a budget from the input and the sizes.
    pub max_triangles: Option<usize>,
    /// Whether to refine. Without it the result is the constrained Delaunay triangulation of the input.
    pub refine: bool,
    /// Whether to refuse a defective domain instead of resolving its defects.
    pub strict: bool,
    /// Whether the convex hull encloses the domain too.
    pub convex_hull: bool,
    /// Whether the mesh must be Delaunay across segments too, with no circumcentre beyond a segment, as
    /// [`Mesh::voronoi`](crate::planar::Mesh::voronoi) needs. This implies Ruppert's method.
    pub delaunay: bool,
    size_function: Option<Callback<[f64; 3], f64>>,
    progress_hook: Option<Callback<Progress, bool>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            boundary: Boundary::Exact,
            method: Method::Chew,
            min_angle: None,
            chamfer_radius: None,
            min_feature: None,
            max_edge: None,
            max_area: None,
            region_areas: Vec::new(),
            local_sizes: Vec::new(),
            gradation: GRADATION,
            max_triangles: None,
            refine: true,
            strict: false,
            convex_hull: false,
            delaunay: false,
            size_function: None,
            progress_hook: None,
        }
    }
}

impl Options {
    /// Bounds each edge by the value of `size` at its midpoint. It may be called from several threads.
    pub fn set_size_function(&mut self, size: impl Fn([f64; 2]) -> f64 + Send + Sync + 'static) {
        self.size_function = Some(Callback::new(move |[x, y, _]: [f64; 3]| size([x, y])));
    }

    /// Calls `hook` several times a second, from any thread. If it returns `false`, meshing stops with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn set_progress_hook(&mut self, hook: impl Fn(Progress) -> bool + Send + Sync + 'static) {
        self.progress_hook = Some(Callback::new(hook));
    }

    /// Tells the progress hook, and fails if that cancels the run.
    pub(crate) fn checkpoint(&self, stage: Stage, elements: usize) -> Result<()> {
        Progress { stage, elements }.tell(self.progress_hook.as_ref())
    }

    /// The bounds on edges in the plane z = 0, where the size field of 3D can serve them.
    pub(crate) fn edge_bounds(&self) -> spatial::Options {
        spatial::Options {
            max_edge: self.max_edge,
            local_sizes: self.local_sizes.iter().map(|(zone, size)| (zone.in_space(), *size)).collect(),
            gradation: self.gradation,
            size_function: self.size_function.clone(),
            ..spatial::Options::default()
        }
    }

    pub(crate) fn is_chamfered(&self) -> bool {
        self.boundary == Boundary::Chamfered
    }

    /// Whether no vertex may be inside the diametral circle of a subsegment.
    pub(crate) fn follows_ruppert(&self) -> bool {
        self.delaunay || self.refine && self.method == Method::Ruppert
    }

    /// The highest target for which refinement is sure to end.
    pub(crate) fn proved_angle(&self) -> f64 {
        if self.follows_ruppert() { RUPPERT_ANGLE } else { CHEW_ANGLE }
    }

    pub(crate) fn target_angle(&self) -> f64 {
        if self.refine { self.min_angle.unwrap_or(self.proved_angle()) } else { 0.0 }
    }

    fn has_size_bound(&self) -> bool {
        self.max_area.is_some()
            || !self.region_areas.is_empty()
            || self.max_edge.is_some()
            || !self.local_sizes.is_empty()
            || self.size_function.is_some()
    }

    /// Fails if a value is out of range, or if two options contradict each other. The size field checks its own.
    pub(crate) fn check(&self) -> Result<()> {
        let require = |holds: bool, rule: &str| if holds { Ok(()) } else { Err(Error::usage(rule)) };
        // Only the sign of these matters here, which is the same for any diagonal.
        let chamfer_radius = self.chamfer_radius.map_or(f64::INFINITY, |length| length.resolve(1.0));
        let min_feature = self.min_feature.map_or(0.0, |length| length.resolve(1.0));

        let is_angle_in_range = self.min_angle.is_none_or(|angle| (0.0..60.0).contains(&angle));
        require(is_angle_in_range, "--min-angle must be from 0 to below 60")?;
        require(self.max_area.is_none_or(|area| area > 0.0), "--max-area must be above zero")?;
        require(self.region_areas.iter().all(|&(_, area)| area > 0.0), "--region-area must be above zero")?;
        require(self.max_triangles != Some(0), "--max-triangles must be above zero")?;
        require(chamfer_radius >= f64::MIN_POSITIVE, "--chamfer-radius must be above zero")?;
        require(min_feature >= 0.0, "--min-feature must not be negative")?;

        let needs_refinement = self.has_size_bound() || self.is_chamfered() || self.min_angle.is_some();
        require(
            self.refine || !needs_refinement,
            "--no-refine goes with no angle, no size bound and no chamfered boundary",
        )?;
        require(
            !self.is_chamfered() || min_feature == 0.0,
            "--min-feature would leave small angles, which --boundary chamfered rules out",
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::options;

    #[test]
    fn the_target_is_what_the_method_reaches_unless_one_is_given() {
        assert_eq!(Options::default().target_angle(), 28.6);
        assert_eq!(options(|o| o.method = Method::Ruppert).target_angle(), 20.7);
        assert_eq!(options(|o| o.delaunay = true).target_angle(), 20.7);
        assert_eq!(options(|o| o.min_angle = Some(33.0)).target_angle(), 33.0);
        assert_eq!(options(|o| o.refine = false).target_angle(), 0.0);
    }

    #[test]
    fn a_complaint_names_the_option_at_fault() {
        let culprit = |change: fn(&mut Options)| {
            let message = options(change).check().unwrap_err().to_string();
            message.split(' ').next().unwrap().to_owned()
        };
        Options::default().check().unwrap();
        assert_eq!(culprit(|o| o.min_angle = Some(60.0)), "--min-angle");
        assert_eq!(culprit(|o| o.max_area = Some(f64::NAN)), "--max-area");
        assert_eq!(culprit(|o| o.region_areas.push(("a".into(), 0.0))), "--region-area");
        assert_eq!(culprit(|o| o.max_triangles = Some(0)), "--max-triangles");
        assert_eq!(culprit(|o| o.chamfer_radius = Some(0.0.into())), "--chamfer-radius");
        assert_eq!(culprit(|o| o.min_feature = Some((-1.0).into())), "--min-feature");
        assert_eq!(culprit(|o| (o.refine, o.max_area) = (false, Some(1.0))), "--no-refine");
        assert_eq!(culprit(|o| (o.boundary, o.min_feature) = (Boundary::Chamfered, Some(0.1.into()))), "--min-feature");
    }
}
