//! Runs each stage with the settings that the options imply, and keeps the report.
//!
//! A stage knows nothing of options or budgets but the numbers that it is given here. When it cannot do all that was
//! asked, it says so, and that becomes a warning or an error here.

use super::budget::Budget;
use super::coverage::{Refined, note_cuts};
use super::model::{Frame, Model};
use super::{curving, export, guarantee, kept, poor};
use crate::api::{Coverage, Error, Mesh, PROVED_ANGLE, Quality, Report, Result, Stage};
use crate::complex::{Complex, Facet, Merge, State, SurfaceMesh, VolumeMesh};
use crate::kernel::RegionId;
use crate::recover::{CapLimits, Limits, Method, Outcome};
use crate::refine::Shortfall;
use crate::surface::Plc;
use crate::verify::InputFacets;
use crate::{chamfer, improve, quality, recover, refine, verify};
use glam::DVec3;
use std::time::Instant;

/// How each warning starts that says what was given up for the budget.
const FOR_THE_BUDGET: &str = "to fit the budget";
/// About how many tetrahedra inside the solid one point of the refinement brings, with what recovery adds.
const TETS_PER_POINT: usize = 7;
/// When the filter must widen from nothing, it starts at this share of the diagonal.
const FIRST_WIDENED_FILTER: f64 = 1e-5;
/// Delaunay refinement aims at this many times the sine of the least face angle, so that rounding does not miss it.
const FACE_SINE_MARGIN: f64 = 1.0002;
/// Beyond so many [twins](Limits::spare_twins) of its points, it is better to start again without refinement.
const SPARE_TWINS: usize = 100_000;
/// Improvement ends with better angles if it starts from a CDT. But where that takes more Steiner points than this, it
/// would spend its time and its budget on taking them back.
const MOST_POINTS_FOR_A_CDT: usize = 30_000;
/// Recovery may add at least this many points. Improvement takes many of them back, so a small budget does not bind it
/// yet.
const RECOVERY_ALLOWANCE: usize = 1_000_000;
/// A remeshed surface forces few small angles, so improvement aims at this least dihedral angle.
const REMESHED_GOAL: f64 = 18.0;

/// A mesh that is still to be verified.
pub(super) struct Draft {
    mesh: Mesh,
    borders: Borders,
}

/// What is known of where a draft's regions should end.
enum Borders {
    /// At its listed triangles, each of which has these regions behind and in front.
    Exact(Vec<[RegionId; 2]>),
    /// A chamfered mesh ends short of the facets. Its structure had this many faces without a neighbour.
    Chamfered { outer_faces: usize },
}

impl Borders {
    /// The faces are paired afresh from the list of corners, so this does not trust the mesher's neighbours.
    fn check(&self, mesh: &Mesh) -> Result<()> {
        match *self {
            Self::Exact(ref sides) => verify::check_partition(mesh, sides),
            Self::Chamfered { outer_faces } if verify::check_sound(mesh)?.len() == outer_faces => Ok(()),
            Self::Chamfered { .. } => {
                Err(Error::internal("verification failed: the boundary is not where the subfacets are"))
            }
        }
    }
}

/// One call of the mesher. The places in its stages' errors are in the mesher's units until [`Self::verified`].
pub(super) struct Run<'a> {
    pub model: &'a Model<'a>,
    pub report: Report,
    budget: Budget,
    /// The size below which features are filtered, and Delaunay refinement stops. It grows to fit the budget.
    min_feature: f64,
    /// Whether the surface has no acute angle, and nothing was kept from refinement. The paper's bound then holds
    /// everywhere.
    is_plain: bool,
    /// What Delaunay refinement left, until it is known how much of that stays.
    refined: Refined,
    /// When the last stage ended.
    clock: Instant,
}

impl<'a> Run<'a> {
    /// Runs `work` on a PLC that is in the mesher's units.
    pub fn on<T>(plc: &Plc, frame: Frame, report: Report, work: impl FnOnce(&mut Run) -> Result<T>) -> Result<T> {
        let clock = Instant::now();
        work(&mut Run::new(&Model::new(plc, frame)?, report, clock)?)
    }

    pub fn new(model: &'a Model<'a>, report: Report, clock: Instant) -> Result<Self> {
        kept::check_sizes(model.plc, &model.sizing, model)?;
        let mut run = Self {
            model,
            report,
            budget: Budget::of(model)?,
            min_feature: model.filter_tolerance(),
            is_plain: false,
            refined: Refined::default(),
            clock,
        };
        if model.min_angle() > PROVED_ANGLE {
            run.report.warnings.push(format!("--min-angle above the proved {PROVED_ANGLE}° is best effort"));
        }
        run.finished(Stage::Surface);
        Ok(run)
    }

    /// Charges the time since the last call to `stage`.
    fn finished(&mut self, stage: Stage) {
        let seconds = std::mem::replace(&mut self.clock, Instant::now()).elapsed().as_secs_f64();
        match self.report.seconds.iter_mut().find(|(other, _)| *other == stage) {
            Some((_, total)) => *total += seconds,
            None => self.report.seconds.push((stage, seconds)),
        }
    }

    fn warn_of_budget(&mut self, given_up: String) {
        self.report.warnings.push(budget_warning(&given_up));
    }

    /// After another warning of the budget, slivers are no news.
    fn warn_of_sliver(&mut self, location: DVec3) {
        if !is_budget_spent(&self.report) {
            let place = export::place(location, self.model);
            self.warn_of_budget(format!("slivers were not split, such as the one at {place}"));
        }
    }

    /// The most points that Delaunay refinement may end with.
    fn max_points(&self) -> usize {
        if self.model.improves() {
            self.budget.for_shape / TETS_PER_POINT
        } else if self.model.is_exact() {
            self.budget.tets / TETS_PER_POINT
        } else {
            // The count of tetrahedra is checked in the end, so this need only be generous. Even a thin wall has two
            // for each point. A plain box has fewer, so its eight corners come on top.
            self.budget.tets / 2 + 8
        }
    }

    /// The statistics of a mesh between two stages.
    fn measure(&self, volume: &VolumeMesh, facets: &[Facet]) -> Option<Quality> {
        let mesh = export::mesh(volume, &volume.subfacets(facets), facets, self.model);
        (!mesh.tetrahedra.is_empty()).then(|| quality::measure(&mesh))
    }

    /// Also notes the facets as they are now, which the finished mesh will be checked against.
    pub fn find_facets(&mut self, merge: Merge) -> (SurfaceMesh, InputFacets) {
        let surface = SurfaceMesh::new(self.model.plc, merge);
        let input_facets = InputFacets::new(&surface);
        self.finished(Stage::Surface);
        (surface, input_facets)
    }

    /// Widens the filter until the chamfers leave half of the points to refinement.
    pub fn chamfer(&mut self, mut surface: SurfaceMesh) -> Result<SurfaceMesh> {
        let model = self.model;
        model.options.checkpoint(Stage::Chamfer, 0)?;
        let acute = chamfer::count_acute(&surface);
        let asked = self.min_feature;
        let mut settings = chamfer::Settings {
            min_feature: asked,
            max_radius: model.options.chamfer_radius.map_or(model.diagonal, |radius| model.length(radius)),
            most_points: if model.is_exact() { self.max_points() / 2 } else { usize::MAX },
        };
        let cuts = loop {
            match chamfer::chamfer(&mut surface, &settings) {
                Some(cuts) => break cuts,
                None => settings.min_feature = (2.0 * settings.min_feature).max(FIRST_WIDENED_FILTER * model.diagonal),
            }
        };
        self.min_feature = settings.min_feature;
        if self.min_feature > asked {
            let size = model.units.to_model(self.min_feature);
            self.warn_of_budget(format!("facets narrower than {size:.2e} were filtered"));
        }
        self.is_plain = acute.vertices == 0
            && surface.loose_edges().is_empty()
            && surface.triangles().all(|triangle| triangle.state == State::Active);
        if self.is_plain {
            // Refinement is sure to end, so it need not hand over early, and improvement keeps the angles that it
            // reaches.
            self.min_feature = self.min_feature.min(model.spacings()[0]);
        }
        note_cuts(&mut self.report.coverage, acute, cuts);
        self.finished(Stage::Chamfer);
        Ok(surface)
    }

    fn refine_settings(&self) -> refine::Settings<'a> {
        let model = self.model;
        // Improvement removes slivers at less cost, and meets the size bounds on all cores. It also ends with better
        // angles if it starts from the more even points of the plain rules.
        let has_last_word = !model.improves();
        let min_angle = if has_last_word { model.min_angle() } else { PROVED_ANGLE };
        refine::Settings {
            face_sine: FACE_SINE_MARGIN * libm::sin(min_angle.to_radians()),
            // Besides, the proof must hold where the bound is promised, or where no tolerance would end refinement.
            keeps_gabriel: !has_last_word || !model.is_exact() || model.is_unfiltered(),
            spares_points: has_last_word,
            removes_slivers: has_last_word,
            min_feature: self.min_feature,
            max_points: self.max_points(),
            restores_surface: model.is_exact(),
            sizing: has_last_word.then_some(&model.sizing),
        }
    }

    pub fn refine(&mut self, surface: SurfaceMesh) -> Result<Complex> {
        let model = self.model;
        let mut complex = Complex::new(surface);
        let settings = self.refine_settings();
        match refine::refine(&mut complex, &model.locator, &settings, model.options)? {
            Some(Shortfall::Bounds { size, location }) => self.accept_shortfall(size, location)?,
            Some(Shortfall::Slivers(location)) => self.warn_of_sliver(location),
            None => {}
        }
        self.note_coverage(&complex);
        if model.improves() && !self.is_plain {
            refine::seed_interior(&mut complex, &model.locator, &model.plc.vertices, model.min_feature());
        }
        if model.options.stage_statistics && model.is_exact() {
            let inside = refine::wholly_inside(&mut complex, &model.locator, |_| true);
            self.report.quality_after_refinement = self.measure(&inside, &complex.surface.facets);
        }
        self.finished(Stage::Refine);
        Ok(complex)
    }

    /// The budget stopped refinement at `size`. An exact mesh is only the poorer for it, but a chamfered one would
    /// break its promise.
    fn accept_shortfall(&mut self, size: f64, location: DVec3) -> Result<()> {
        if !self.model.is_exact() {
            let message = format!(
                "the angle and size bounds need more than the {} tetrahedra that --max-tets allows; \
                 --min-feature leaves tiny features out, such as the one",
                self.budget.tets
            );
            return Err(Error::limit(message).at(location));
        }
        self.min_feature = self.min_feature.max(size);
        let (size, place) = (self.model.units.to_model(size), export::place(location, self.model));
        self.warn_of_budget(format!("features under {size:.2e} were not refined, such as the one at {place}"));
        Ok(())
    }

    fn note_coverage(&mut self, complex @ Complex { surface, .. }: &Complex) {
        self.refined = Refined::of(complex, self.model.min_angle());
        let coverage = &mut self.report.coverage;
        coverage.min_feature = self.model.units.to_model(self.min_feature);
        coverage.chamfered_percent = chamfer::share(surface, State::Chamfered);
        coverage.filtered_percent = chamfer::share(surface, State::Filtered);
    }

    fn note_refined(&mut self, volume: &VolumeMesh) {
        let shares = std::mem::take(&mut self.refined).shares(volume, self.model.plc);
        self.report.coverage.refined_percent = shares.area;
        self.report.coverage.refined_volume_percent = Some(shares.volume);
    }

    /// Stands in for chamfering and refinement, and clears what an earlier attempt reported of them.
    pub fn leave_unrefined(&mut self, surface: SurfaceMesh) -> Complex {
        self.report.coverage = Coverage { filtered_percent: 100.0, ..Coverage::default() };
        self.report.quality_after_refinement = None;
        self.refined = Refined::default();
        Complex::new(surface)
    }

    /// The same for a kept surface, on which they would put points. Improvement refines the inside, from some seeds.
    pub fn seed(&mut self, surface: SurfaceMesh) -> Result<Complex> {
        let model = self.model;
        let mut complex = self.leave_unrefined(surface);
        complex.insert_corners(|_| true)?;
        refine::seed_interior(&mut complex, &model.locator, &model.plc.vertices, model.min_feature());
        Ok(complex)
    }

    pub fn recover(&mut self, complex: &mut Complex, is_refined: bool) -> Result<VolumeMesh> {
        let points = complex.surface.points.len();
        let limits = Limits {
            max_points: points + self.budget.for_shape.max(RECOVERY_ALLOWANCE),
            spare_twins: if is_refined { SPARE_TWINS } else { usize::MAX },
        };
        self.size_pinched_edges(&mut complex.surface);
        let removes_slivers = is_refined && !self.model.improves();
        let caps = removes_slivers.then(|| CapLimits { min_length: self.min_feature, max_points: self.max_points() });
        // Each point on a kept surface has to be taken off again, and reconnection adds the fewest.
        let is_kept = self.model.options.keep_surface;
        let points_for_a_cdt = if is_kept { 0 } else { MOST_POINTS_FOR_A_CDT };
        // An attempt without refinement is the last resort, and so takes the way that has a proof.
        let reconnects_after = (is_refined && self.model.improves()).then_some(points_for_a_cdt);
        let settings = recover::Settings { method: Method::DelaunayFirst, limits, caps, reconnects_after };
        let outcome =
            recover::recover(complex, settings, self.model.options).inspect_err(|_| self.finished(Stage::Cdt))?;
        self.report.reconnected = outcome == Outcome::Reconnected;
        if removes_slivers
            && let Some(location) =
                refine::split_recovered_slivers(complex, &self.model.locator, &self.refine_settings())
        {
            self.warn_of_sliver(location);
        }
        let volume = recover::label_regions(complex)?;
        if is_refined && !is_kept {
            self.note_refined(&volume);
        }
        if self.model.options.stage_statistics {
            self.report.quality_after_cdt = self.measure(&volume, &complex.surface.facets);
        }
        self.finished(Stage::Cdt);
        Ok(volume)
    }

    /// Improvement cannot split an edge along which the solid touches itself, so those get their size now.
    fn size_pinched_edges(&self, surface: &mut SurfaceMesh) {
        let sizing = &self.model.sizing;
        if sizing.is_bounded() && !self.model.options.keep_surface {
            surface.subdivide(&self.model.pinched_edges, |[a, b]| sizing.leaves_no_room(a, b));
        }
    }

    pub fn improve(&mut self, volume: VolumeMesh, facets: &[Facet]) -> Result<VolumeMesh> {
        let model = self.model;
        let is_remeshed = self.report.remeshing.as_ref().is_some_and(|remeshing| remeshing.distance > 0.0);
        let settings = improve::Settings {
            input: &model.plc.vertices,
            pinched_edges: &model.pinched_edges,
            line_edges: &model.line_edges,
            facets,
            sizing: &model.sizing,
            spacings: model.spacings(),
            max_tets_for_shape: self.budget.for_shape,
            max_tets: self.budget.tets,
            improves_quality: model.improves(),
            goal: is_remeshed.then_some(REMESHED_GOAL),
            least_angle: 0.0,
        };
        let improve::Improved { mesh: volume, shortfall } = improve::improve(volume, &settings, model.options)?;
        if let Some(location) = shortfall {
            let place = export::place(location, model);
            self.warn_of_budget(format!("thin parts were refined less, such as the one at {place}"));
        }
        self.finished(Stage::Improve);
        Ok(volume)
    }

    /// The chamfered mode's mesh. What the filter kept from being refined is left out, so that the bounds hold.
    pub fn keep_wholly_inside(&mut self, complex: &mut Complex) -> Result<VolumeMesh> {
        let (volume, misses) = guarantee::within_bounds(complex, self.model)?;
        if misses > 0 {
            let (place, option) = match self.model.is_unfiltered() {
                true => ("features or chamfers as fine as rounding", "--chamfer-radius and --min-feature"),
                false => ("filtered features", "--min-feature"),
            };
            let warning = format!("{misses} tetrahedra at {place} miss the bounds, and were left out; see {option}");
            self.report.warnings.push(warning);
        }
        if volume.tets.len() == 0 {
            return Err(Error::limit(
                "no tetrahedron is wholly inside; try a smaller --min-feature or --chamfer-radius",
            ));
        }
        self.note_refined(&volume);
        self.finished(Stage::Refine);
        Ok(volume)
    }

    /// Checks what only the volume mesh can show: the budget, the facets if `input` has them, and the sizes.
    pub fn draft(&self, volume: VolumeMesh, facets: &[Facet], input: Option<&InputFacets>) -> Result<Draft> {
        let (model, count, allowed) = (self.model, volume.tets.len(), self.budget.tets);
        model.options.checkpoint(Stage::Verify, count)?;
        if count > allowed {
            return Err(Error::limit(format!("the mesh needs {count} tetrahedra, and --max-tets allows {allowed}")));
        }
        let subfacets = volume.subfacets(facets);
        let (mut mesh, conformity) = rayon::join(
            || export::mesh(&volume, &subfacets, facets, model),
            || input.map_or(Ok(()), |input| input.check(&volume, &subfacets, facets)),
        );
        conformity?;
        export::add_sets(&mut mesh, &volume, model);
        if model.sizing.is_bounded()
            && let Some(corner) = volume.find_oversize(&model.sizing)
        {
            return Err(Error::internal("verification failed: a tetrahedron is over its size bound").at(corner));
        }
        let borders = match input {
            Some(_) => Borders::Exact(subfacets.iter().map(|subfacet| facets[subfacet.facet].sides).collect()),
            None => Borders::Chamfered { outer_faces: volume.outer_face_count() },
        };
        Ok(Draft { mesh, borders })
    }

    pub fn curve(&mut self, draft: Draft) -> Result<Draft> {
        match draft {
            Draft { mesh, borders: Borders::Exact(sides) } if self.model.options.curved => {
                let (mesh, sides) = curving::curved(mesh, sides, self.model, self.budget.tets, &mut self.report)?;
                self.finished(Stage::Curve);
                Ok(Draft { mesh, borders: Borders::Exact(sides) })
            }
            draft => Ok(draft),
        }
    }

    /// Runs `stages`, and then checks and measures the very numbers that will be written.
    pub fn verified(&mut self, stages: impl FnOnce(&mut Self) -> Result<Draft>) -> Result<Mesh> {
        let Draft { mesh, borders } = stages(self).map_err(|error| export::error(error, self.model))?;
        let (verdict, quality) = rayon::join(|| borders.check(&mesh), || quality::measure(&mesh));
        verdict?;
        verify::check_sets(&mesh, self.model.plc, self.model.units)?;
        self.report.quality = quality;
        if self.model.options.stage_statistics {
            quality::explain(&mut self.report.quality, &mesh, self.model.plc, self.model.units);
        }
        let is_budget_spent = is_budget_spent(&self.report);
        self.report.warnings.extend(poor::warning(&mesh, &self.report.quality, self.model, is_budget_spent));
        self.finished(Stage::Verify);
        Ok(mesh)
    }
}

pub(super) fn is_budget_spent(report: &Report) -> bool {
    report.warnings.iter().any(|warning| warning.starts_with(FOR_THE_BUDGET))
}

pub(super) fn budget_warning(given_up: &str) -> String {
    format!("{FOR_THE_BUDGET}, {given_up}; --max-tets changes that")
}
