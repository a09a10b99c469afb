//! The input in the mesher's units, and the lengths and angles that the options ask for in those units.

use crate::api::{Boundary, Length, Options, PROVED_ANGLE, Result};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{RegionId, Units, Vertex};
use crate::sizing::{Part, Sizing};
use crate::surface::{Locator, Original, Plc};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// The paper's τ, as a share of the diagonal.
const PAPER_MIN_FEATURE: f64 = 1e-4;
/// The size at which Delaunay refinement hands over to improvement, as a share of the diagonal. Chamfers of smaller
/// features only add points that improvement takes back, and constrained refinement runs on all cores.
const HANDOVER: f64 = 0.02;
/// Nothing smaller drives refinement, whatever the options say: f64 could not hold well-shaped elements of that size.
const SMALLEST_FEATURE: f64 = 1e-11;
/// By default improvement first refines to this many times the least feature, and further only where that pays.
const FIRST_SPACING: f64 = 10.0;

/// What the lengths of the options are measured by. It is that of the input, even if the surface is remeshed.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub units: Units,
    /// Of the box around the input.
    pub diagonal: f64,
    pub options: &'a Options,
    /// The input, if the surface is remeshed and the mesh is to be curved.
    pub original: Option<&'a Original<'a>>,
}

impl<'a> Frame<'a> {
    /// The input is in the mesher's units already.
    pub fn new(input: &Plc, units: Units, options: &'a Options) -> Self {
        Self { units, diagonal: Bounds::of(input.vertices.iter().copied()).diagonal(), options, original: None }
    }

    /// A length of the options, in the mesher's units.
    pub fn length(&self, length: Length) -> f64 {
        self.units.to_mesher(length.resolve(self.units.to_model(self.diagonal)))
    }

    /// The size bounds, with the patches and the regions that `plc` has.
    pub fn sizing(&self, plc: &Plc) -> Result<Sizing<'a>> {
        let part = |kind, name: &str| match kind {
            Part::Patch => patch_triangles(plc, name),
            Part::Region => {
                Some(triangles_around(plc, RegionId::new(plc.region_names.iter().position(|own| own == name)?)))
            }
        };
        let mut sizing = Sizing::new(self.options, self.units.to_model(self.diagonal), self.units, part)?;
        // Without refinement, only the sizes that the user has asked for add points.
        for &(region, max_volume) in plc.max_volumes.iter().filter(|_| self.options.refine) {
            sizing.bound_region(triangles_around(plc, region), max_volume);
        }
        Ok(sizing)
    }

    /// Whether the mesh fills the whole solid.
    pub fn is_exact(&self) -> bool {
        self.options.boundary == Boundary::Exact
    }

    /// The size below which features drive no refinement of any kind.
    pub fn min_feature(&self) -> f64 {
        let default = if self.is_exact() { PAPER_MIN_FEATURE * self.diagonal } else { 0.0 };
        self.options.min_feature.map_or(default, |length| self.length(length)).max(SMALLEST_FEATURE)
    }
}

/// What no stage from chamfering on changes.
pub(super) struct Model<'a> {
    pub plc: &'a Plc,
    pub locator: Locator<'a>,
    pub sizing: Sizing<'a>,
    /// See [`Plc::pinched_edges`].
    pub pinched_edges: FxHashSet<[Vertex; 2]>,
    /// See [`Plc::line_edges`].
    pub line_edges: FxHashSet<[Vertex; 2]>,
    frame: Frame<'a>,
}

impl<'a> std::ops::Deref for Model<'a> {
    type Target = Frame<'a>;

    fn deref(&self) -> &Frame<'a> {
        &self.frame
    }
}

/// Changes a PLC from the model's units to the mesher's.
pub(crate) fn to_mesher_units(plc: &mut Plc) -> Result<Units> {
    let units = Units::fitting(&plc.vertices);
    for vertex in &mut plc.vertices {
        *vertex = units.to_mesher_exactly(*vertex)?;
    }
    Ok(units)
}

/// The triangles of the patch of a name, if there is one. That of a CAD face may have none.
fn patch_triangles(plc: &Plc, name: &str) -> Option<Vec<[DVec3; 3]>> {
    let patch = plc.patch_names.iter().position(|other| other == name)? as u32;
    let members = plc.triangles.iter().zip(&plc.patches).filter(|&(_, &other)| other == patch);
    Some(members.map(|(corners, _)| corners.map(|corner| plc.vertices[corner])).collect())
}

fn triangles_around(plc: &Plc, region: RegionId) -> Vec<[DVec3; 3]> {
    let bounds_it = |&triangle: &usize| plc.sides[triangle].contains(&region) && !plc.is_inner_sheet(triangle);
    (0..plc.triangles.len()).filter(bounds_it).map(|triangle| plc.positions(triangle)).collect()
}

impl<'a> Model<'a> {
    /// The PLC is in the mesher's units already.
    pub fn new(plc: &'a Plc, frame: Frame<'a>) -> Result<Self> {
        let sizing = frame.sizing(plc)?;
        let (locator, pinched_edges) = rayon::join(|| Locator::new(plc), || plc.pinched_edges());
        Ok(Self { plc, locator, sizing, pinched_edges, line_edges: plc.line_edges(), frame })
    }

    /// Whether the improvement stage works on quality.
    pub fn improves(&self) -> bool {
        self.options.improve && self.options.refine && self.is_exact()
    }

    /// The size below which features are filtered, and Delaunay refinement stops.
    pub fn filter_tolerance(&self) -> f64 {
        let default = if self.options.min_feature.is_none() { HANDOVER * self.diagonal } else { 0.0 };
        let handover = self.options.handover.map_or(default, |length| self.length(length));
        if self.improves() { self.min_feature().max(handover) } else { self.min_feature() }
    }

    /// Whether only what is as fine as rounding is kept from refinement.
    pub fn is_unfiltered(&self) -> bool {
        self.filter_tolerance() <= SMALLEST_FEATURE
    }

    /// The least spacing of the points that improvement adds for shape: at first, and at the very least.
    pub fn spacings(&self) -> [f64; 2] {
        let least = self.min_feature();
        [if self.options.min_feature.is_none() { FIRST_SPACING * least } else { least }, least]
    }

    /// The target for face angles, in degrees.
    pub fn min_angle(&self) -> f64 {
        self.options.min_angle.unwrap_or(PROVED_ANGLE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes;

    #[test]
    fn the_filter_is_coarse_only_if_improvement_follows_and_the_user_gave_no_size() {
        let plc = shapes::cube().plc();
        let shares = |options: Options| {
            let model = Model::new(&plc, Frame::new(&plc, Units::SAME, &options)).unwrap();
            [model.filter_tolerance(), model.min_feature()].map(|size| (size / model.diagonal * 1e6).round())
        };
        assert_eq!(shares(Options::default()), [20_000.0, 100.0]);
        assert_eq!(shares(Options { improve: false, ..Options::default() }), [100.0; 2]);
        assert_eq!(shares(Options { min_feature: Some(Length::Percent(0.5)), ..Options::default() }), [5000.0; 2]);
        assert_eq!(shares(Options { boundary: Boundary::Chamfered, ..Options::default() }), [0.0; 2]);
    }

    #[test]
    fn a_coordinate_that_would_underflow_is_refused_at_its_place() {
        let tiny = DVec3::new(1e-300, 0.0, 0.0);
        let mut plc = Plc { vertices: vec![DVec3::splat(1e300), tiny], ..Plc::default() };
        assert_eq!(to_mesher_units(&mut plc).unwrap_err().location(), Some(tiny.to_array()));
    }
}
