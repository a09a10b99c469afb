//! The input at the mesher's scale, and what the options ask for in those units.

use crate::api::{Boundary, Error, Length, Options, PROVED_ANGLE, Result};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{RegionId, Vertex, geometry};
use crate::sizing::Sizing;
use crate::surface::{Locator, Plc};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// The paper's τ, as a share of the diagonal.
const PAPER_MIN_FEATURE: f64 = 1e-4;
/// The size at which Delaunay refinement hands over to improvement, as a share of the diagonal. Chamfers of smaller
/// features only add points that improvement takes back, and constrained refinement runs on all cores.
const HANDOVER: f64 = 0.02;
/// Nothing smaller drives refinement, whatever the options say: f64 could not hold well-shaped elements of that size.
const PRECISION_FLOOR: f64 = 1e-11;
/// The default budget of a mesh without size bounds is this, or [`TETS_PER_TRIANGLE`] if that is more.
const DEFAULT_BUDGET: usize = 2_000_000;
const TETS_PER_TRIANGLE: usize = 30;
/// The default budget that size bounds may fill. It takes about 8 GB.
const DEFAULT_SIZED_BUDGET: usize = 50_000_000;
/// Faces are numbered in 32 bits, four to a tetrahedron.
const MOST_TETS: usize = 900_000_000;

pub(crate) struct Model<'a> {
    /// Scaled by a power of two, which is exact, so that the largest coordinate is between 1/2 and 1.
    pub plc: &'a Plc,
    pub locator: Locator<'a>,
    pub sizing: Sizing<'a>,
    pub pinched_edges: FxHashSet<[Vertex; 2]>,
    pub scale: f64,
    pub diagonal: f64,
    pub options: &'a Options,
}

/// Scales `plc` as [`Model`] needs it, and returns the factor.
pub(crate) fn normalise(plc: &mut Plc) -> Result<f64> {
    let largest = plc.vertices.iter().map(|vertex| vertex.abs().max_element()).fold(0.0, f64::max);
    let exponent = (largest.to_bits() >> 52).clamp(2, 2044);
    let scale = f64::from_bits((2045 - exponent) << 52);
    if let Some(&vertex) = plc.vertices.iter().find(|&&vertex| vertex * scale / scale != vertex) {
        return Err(Error::input("the coordinates span more orders of magnitude than f64 can work with").at(vertex));
    }
    plc.vertices.iter_mut().for_each(|vertex| *vertex *= scale);
    Ok(scale)
}

/// Refuses what makes no sense, before any work is done.
pub(crate) fn check_options(options: &Options) -> Result<()> {
    let is_length =
        |length: Option<Length>| length.is_none_or(|length| (0.0..f64::INFINITY).contains(&length.resolve(1.0)));
    let rules = [
        (options.min_angle.is_none_or(|angle| (0.0..60.0).contains(&angle)), "--min-angle must be from 0 to under 60"),
        (
            options.min_dihedral.is_none_or(|angle| (0.0..70.0).contains(&angle)),
            "--min-dihedral must be from 0 to under 70",
        ),
        (is_length(options.min_feature), "--min-feature must be a finite length"),
        (
            is_length(options.chamfer_radius) && options.chamfer_radius.is_none_or(|radius| radius.resolve(1.0) > 0.0),
            "--chamfer-radius must be above zero",
        ),
        (options.max_tets != Some(0), "--max-tets must be above zero"),
        (options.threads.is_none_or(|threads| (1..=1024).contains(&threads)), "--threads must be from 1 to 1024"),
        (options.refine || options.boundary == Boundary::Exact, "--boundary chamfered cannot go with --no-refine"),
    ];
    rules.into_iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(Error::usage(rule)))
}

impl<'a> Model<'a> {
    pub fn new(plc: &'a Plc, scale: f64, options: &'a Options) -> Result<Self> {
        let diagonal = Bounds::of(plc.vertices.iter().copied()).diagonal();
        let patch = |name: &str| {
            let number = plc.patch_names.iter().position(|other| other == name)? as u32;
            Some(
                (0..plc.triangles.len())
                    .filter(|&index| plc.patches[index] == number)
                    .map(|index| plc.positions(index))
                    .collect(),
            )
        };
        let sizing = Sizing::new(options, diagonal / scale, scale, patch)?;
        let (locator, pinched_edges) = rayon::join(|| Locator::new(plc), || plc.pinched_edges());
        Ok(Self { plc, locator, sizing, pinched_edges, scale, diagonal, options })
    }

    /// Moves the place of an error from the mesher's scale to the model's.
    pub fn in_model_units(&self, error: Error) -> Error {
        match error.location() {
            Some(location) => error.at(DVec3::from(location) / self.scale),
            None => error,
        }
    }

    pub fn length(&self, length: Length) -> f64 {
        length.resolve(self.diagonal / self.scale) * self.scale
    }

    /// Whether the improvement stage works on quality.
    pub fn improves(&self) -> bool {
        self.options.improve && self.options.refine && self.options.boundary == Boundary::Exact
    }

    /// The size below which features drive no refinement of any kind.
    pub fn min_feature(&self) -> f64 {
        let default = if self.options.boundary == Boundary::Exact { PAPER_MIN_FEATURE * self.diagonal } else { 0.0 };
        self.options.min_feature.map_or(default, |length| self.length(length)).max(PRECISION_FLOOR)
    }

    /// The tolerance of the filter and of Delaunay refinement.
    pub fn filter_tolerance(&self) -> f64 {
        let is_tuned = self.improves() && self.options.min_feature.is_none();
        if is_tuned { self.min_feature().max(HANDOVER * self.diagonal) } else { self.min_feature() }
    }

    /// The least spacing of the points that improvement adds for shape: at first, and at the very least.
    pub fn floors(&self) -> [f64; 2] {
        [
            if self.options.min_feature.is_none() { 10.0 * self.min_feature() } else { self.min_feature() },
            self.min_feature(),
        ]
    }

    pub fn min_angle(&self) -> f64 {
        self.options.min_angle.unwrap_or(PROVED_ANGLE)
    }

    /// The most tetrahedra that the mesh may have. Fails if the size bounds alone need more.
    pub fn budget(&self) -> Result<usize> {
        let unsized_budget = DEFAULT_BUDGET.max(TETS_PER_TRIANGLE * self.plc.triangles.len());
        if !self.sizing.is_bounded() {
            return Ok(self.options.max_tets.unwrap_or(unsized_budget).min(MOST_TETS));
        }
        let (budget, needed) = (
            self.options.max_tets.unwrap_or(DEFAULT_SIZED_BUDGET.max(unsized_budget)).min(MOST_TETS),
            self.tets_for_sizes(),
        );
        if needed > budget as f64 {
            return Err(Error::limit(format!(
                "the size bounds need about {needed:.1e} tetrahedra, and --max-tets allows {budget}"
            )));
        }
        Ok(budget)
    }

    /// The part of the budget that shape alone may ask for.
    pub fn budget_for_shape(&self, budget: usize) -> usize {
        self.options.max_tets.map_or(DEFAULT_BUDGET.max(TETS_PER_TRIANGLE * self.plc.triangles.len()), |_| budget)
    }

    /// An estimate on the low side, so that nothing is refused that would have fitted.
    fn tets_for_sizes(&self) -> f64 {
        let per_volume = |edge: f64| (20.0 / edge.powi(3)).max(1.5 / self.sizing.max_volume);
        let outer = (0..self.plc.triangles.len())
            .filter(|&index| self.plc.sides[index][1] == RegionId::OUTSIDE)
            .map(|index| self.plc.positions(index));
        let origin = self.plc.vertices[0];
        let (volume, area) = outer.fold((0.0, 0.0), |(volume, area), triangle| {
            (volume + geometry::normal(triangle).dot(triangle[0] - origin) / 6.0, area + geometry::area(triangle))
        });
        let uniform = (volume * per_volume(self.sizing.max_edge)).max(3.0 * area / self.sizing.max_edge.powi(2));
        if !self.sizing.varies() {
            return uniform;
        }
        // Sums over an octree that is finer where the size at a cell's middle is small.
        let bounds = Bounds::of(self.plc.vertices.iter().copied());
        let (mut cells, mut sum) =
            (std::collections::VecDeque::from([(bounds.centre(), (bounds.high - bounds.low) / 2.0)]), 0.0);
        for visited in 0.. {
            let Some((middle, half)) = cells.pop_front() else { break };
            let size = self.sizing.at(middle);
            if visited < 8192 && (visited < 73 || size < half.length()) {
                let corners = (0..8).map(|corner| {
                    DVec3::select(glam::BVec3::new(corner & 1 > 0, corner & 2 > 0, corner & 4 > 0), half, -half)
                });
                cells.extend(corners.map(|corner| (middle + corner / 2.0, half / 2.0)));
            } else if self.locator.region_at(middle) != RegionId::OUTSIDE {
                let largest = DVec3::AXES
                    .iter()
                    .flat_map(|&axis| [axis, -axis])
                    .map(|axis| self.sizing.at(middle + axis * half))
                    .fold(size, f64::max);
                sum += 8.0 * half.element_product() * per_volume(largest);
            }
        }
        uniform.max(sum)
    }
}
