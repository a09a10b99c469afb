//! Runs each stage with the settings that the options imply, and keeps the report.

use super::model::Model;
use crate::api::{Boundary, Error, Mesh, PROVED_ANGLE, Quality, Report, Result, Stage};
use crate::complex::{Complex, Facet, Merge, State, SurfaceMesh, VolumeMesh};
use crate::kernel::geometry::angle;
use crate::quality::{self};
use crate::recover::{self, Method};
use crate::tets::{FACES, Tet};
use crate::verify::Outlines;
use crate::{chamfer, improve, refine};
use glam::DVec3;
use std::time::Instant;

/// About how many tetrahedra inside the solid one point of the refinement brings, with what recovery adds.
const TETS_PER_POINT: usize = 7;

/// A mesh that is still to be verified, and how many faces its structure had without a neighbour.
pub(crate) struct Draft {
    mesh: Mesh,
    outer_faces: usize,
}

/// The errors of all stages but [`Self::verify`] have their places at the mesher's scale.
pub(crate) struct Run<'a> {
    pub model: &'a Model<'a>,
    pub report: Report,
    budget: usize,
    /// The tolerance of the filter and of Delaunay refinement.
    min_feature: f64,
    clock: Instant,
}

impl<'a> Run<'a> {
    pub fn new(model: &'a Model<'a>, report: Report, clock: Instant) -> Result<Self> {
        let mut run = Self { model, report, budget: model.budget()?, min_feature: model.filter_tolerance(), clock };
        if model.min_angle() > PROVED_ANGLE {
            run.report.warnings.push(format!("--min-angle above the proved {PROVED_ANGLE}° is best effort"));
        }
        run.finished(Stage::Surface);
        Ok(run)
    }

    fn finished(&mut self, stage: Stage) {
        let seconds = std::mem::replace(&mut self.clock, Instant::now()).elapsed().as_secs_f64();
        match self.report.seconds.iter_mut().find(|(other, _)| *other == stage) {
            Some((_, total)) => *total += seconds,
            None => self.report.seconds.push((stage, seconds)),
        }
    }

    /// The most points that Delaunay refinement may end with.
    fn max_points(&self) -> usize {
        match self.model.options.boundary {
            Boundary::Exact if self.model.improves() => self.model.budget_for_shape(self.budget) / TETS_PER_POINT,
            Boundary::Exact => self.budget / TETS_PER_POINT,
            // The count of tetrahedra is checked in the end. Even a thin wall has two for each point.
            Boundary::Chamfered => self.budget / 2 + 8,
        }
    }

    pub fn surface(&mut self, merge: Merge) -> (SurfaceMesh, Outlines) {
        let surface = SurfaceMesh::new(self.model.plc, merge);
        let outlines = Outlines::new(&surface);
        self.finished(Stage::Surface);
        (surface, outlines)
    }

    /// Filters more until the chamfers fit the budget.
    pub fn chamfer(&mut self, mut surface: SurfaceMesh) -> Result<SurfaceMesh> {
        let (model, asked) = (self.model, self.min_feature);
        model.options.checkpoint(Stage::Chamfer, 0)?;
        let max_radius = model.options.chamfer_radius.map_or(model.diagonal, |radius| model.length(radius));
        let most_points = if model.options.boundary == Boundary::Exact { self.max_points() / 2 } else { usize::MAX };
        let cuts = loop {
            match chamfer::chamfer(
                &mut surface,
                &chamfer::Settings { min_feature: self.min_feature, max_radius, most_points },
            ) {
                Some(cuts) => break cuts,
                None => self.min_feature = (2.0 * self.min_feature).max(1e-5 * model.diagonal),
            }
        };
        if self.min_feature > asked {
            let size = self.min_feature / model.scale;
            self.report.warnings.push(format!(
                "to fit the budget, facets narrower than {size:.2e} were filtered; --max-tets changes that"
            ));
        }
        (self.report.coverage.chamfered_vertices, self.report.coverage.chamfered_edges) = (cuts.vertices, cuts.edges);
        self.finished(Stage::Chamfer);
        Ok(surface)
    }

    pub fn chamfer_and_refine(&mut self, surface: SurfaceMesh) -> Result<Complex> {
        let mut complex = Complex::new(self.chamfer(surface)?);
        let model = self.model;
        let is_exact = model.options.boundary == Boundary::Exact;
        // Improvement removes slivers at less cost, and meets the size bounds on all cores.
        let is_last_word = !model.improves();
        let settings = refine::Settings {
            ratio: if is_last_word { 0.4999 / model.min_angle().to_radians().sin() } else { 2.0 },
            removes_slivers: is_last_word,
            min_feature: self.min_feature,
            max_points: self.max_points(),
            restores_surface: is_exact,
            sizing: is_last_word.then_some(&model.sizing),
        };
        if let Some(shortfall) = refine::refine(&mut complex, &model.locator, &settings, model.options)? {
            if !is_exact {
                let message = format!(
                    "the angle and size bounds need more than the {} tetrahedra that --max-tets allows",
                    self.budget
                );
                return Err(Error::limit(message + "; --min-feature leaves tiny features out, such as the one")
                    .at(shortfall.location));
            }
            self.min_feature = self.min_feature.max(shortfall.size);
            let (size, [x, y, z]) = (shortfall.size / model.scale, (shortfall.location / model.scale).to_array());
            self.report.warnings.push(format!(
                "to fit the budget, features under {size:.2e} were not refined, such as the one at ({x:?}, {y:?}, {z:?}); --max-tets changes that"
            ));
        }
        if model.improves() {
            refine::seed_interior(&mut complex, &model.locator, &model.plc.vertices, model.min_feature());
        }
        let coverage = &mut self.report.coverage;
        coverage.min_feature = self.min_feature / model.scale;
        [coverage.refined_percent, coverage.chamfered_percent, coverage.filtered_percent] =
            [State::Active, State::Chamfered, State::Filtered].map(|state| chamfer::share(&complex.surface, state));
        if model.options.stage_statistics && is_exact {
            let inside = refine::wholly_inside(&mut complex, &model.locator, |_| true);
            self.report.quality_after_refinement = self.measure(&inside, &complex.surface.facets);
        }
        self.finished(Stage::Refine);
        Ok(complex)
    }

    pub fn leave_unrefined(&mut self, surface: SurfaceMesh) -> Complex {
        self.report.coverage = Default::default();
        self.report.coverage.filtered_percent = 100.0;
        self.report.quality_after_refinement = None;
        Complex::new(surface)
    }

    fn measure(&self, volume: &VolumeMesh, facets: &[Facet]) -> Option<Quality> {
        (volume.tets.len() > 0).then(|| {
            quality::measure(&volume.to_mesh(&volume.subfacets(facets), facets, self.model.plc, self.model.scale))
        })
    }

    pub fn recover(&mut self, complex: &mut Complex, is_refined: bool) -> Result<VolumeMesh> {
        // Improvement takes many of recovery's points back, so a small budget does not bind it yet.
        // Among very many close edges, each point of refinement needs a twin on all of them. It is better to start again.
        let points = complex.surface.points.len();
        let max_points = match is_refined {
            true => 5 * points + 100_000,
            false => points + self.model.budget_for_shape(self.budget).max(1_000_000),
        };
        let sizing = &self.model.sizing;
        if sizing.is_bounded() {
            // Improvement cannot split these, so they get their size now.
            let is_too_long = |[a, b]: [DVec3; 2]| {
                a.distance(b) > 1e-9
                    && (sizing.edge_excess(a, b) > 0.5 || a.distance(b).powi(3) > 6.0 * sizing.max_volume)
            };
            complex.surface.subdivide(&self.model.pinched_edges, is_too_long);
        }
        recover::recover(complex, Method::DelaunayFirst, max_points, self.model.options)?;
        let volume = recover::label_regions(complex)?;
        if self.model.options.stage_statistics {
            self.report.quality_after_cdt = self.measure(&volume, &complex.surface.facets);
        }
        self.finished(Stage::Cdt);
        Ok(volume)
    }

    pub fn improve(&mut self, volume: VolumeMesh, facets: &[Facet]) -> Result<VolumeMesh> {
        let model = self.model;
        let settings = improve::Settings {
            input: &model.plc.vertices,
            pinched_edges: &model.pinched_edges,
            facets,
            sizing: &model.sizing,
            spacings: model.floors(),
            max_tets_for_shape: model.budget_for_shape(self.budget),
            max_tets: self.budget,
            improves_quality: model.improves(),
        };
        let improve::Improved { mesh: volume, shortfall } = improve::improve(volume, &settings, model.options)?;
        if let Some([x, y, z]) = shortfall.map(|place| (place / model.scale).to_array()) {
            self.report.warnings.push(format!("to fit the budget, thin parts were refined less, such as the one at ({x:?}, {y:?}, {z:?}); --max-tets changes that"));
        }
        self.finished(Stage::Improve);
        Ok(volume)
    }

    /// The chamfered mode's mesh. What the filter kept from being refined is left out, so that the bounds hold.
    pub fn keep_wholly_inside(&mut self, complex: &mut Complex) -> Result<VolumeMesh> {
        let model = self.model;
        let bound = model.min_angle().min(PROVED_ANGLE).to_radians();
        let is_good = |shape: [DVec3; 4]| {
            let corners = FACES.into_iter().flat_map(|[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
            model.sizing.excess(shape) <= 1.0
                && corners.map(|[a, b, c]| angle(shape[b] - shape[a], shape[c] - shape[a])).all(|angle| angle >= bound)
        };
        let left_out = std::sync::atomic::AtomicUsize::new(0);
        let volume = refine::wholly_inside(complex, &model.locator, |shape| {
            let is_kept = is_good(shape);
            left_out.fetch_add(usize::from(!is_kept), std::sync::atomic::Ordering::Relaxed);
            is_kept
        });
        if let count @ 1.. = left_out.into_inner() {
            self.report.warnings.push(format!(
                "{count} tetrahedra at filtered features miss the bounds, and were left out; see --min-feature"
            ));
        }
        if volume.tets.len() == 0 {
            return Err(Error::limit(
                "no tetrahedron is wholly inside; try a smaller --min-feature or --chamfer-radius",
            ));
        }
        self.finished(Stage::Refine);
        Ok(volume)
    }

    /// Checks what only the volume can show, and gives it the model's units.
    pub fn draft(&self, volume: VolumeMesh, facets: &[Facet], outlines: Option<&Outlines>) -> Result<Draft> {
        let (model, count) = (self.model, volume.tets.len());
        model.options.checkpoint(Stage::Verify, count)?;
        if count > self.budget {
            return Err(Error::limit(format!(
                "the mesh needs {count} tetrahedra, and --max-tets allows {}",
                self.budget
            )));
        }
        let walls = volume.subfacets(facets);
        let (mesh, conformity) = rayon::join(
            || volume.to_mesh(&walls, facets, model.plc, model.scale),
            || outlines.map_or(Ok(()), |outlines| outlines.check(&volume, &walls, facets, &model.plc.vertices)),
        );
        conformity?;
        if let Some(corner) = model.sizing.is_bounded().then(|| volume.find_oversize(&model.sizing)).flatten() {
            return Err(Error::internal("verification failed: a tetrahedron is over its size bound").at(corner));
        }
        let outer_faces = volume.tets.iter().flat_map(Tet::faces).filter(|&face| volume.tets.across(face).is_none());
        Ok(Draft { mesh, outer_faces: outer_faces.count() })
    }

    /// Checks the numbers that will be written, and measures them.
    pub fn verify(&mut self, Draft { mesh, outer_faces }: Draft) -> Result<Mesh> {
        let model = self.model;
        if crate::verify::check_sound(&mesh)?.len() != outer_faces {
            return Err(Error::internal("verification failed: the boundary is not where the walls are"));
        }
        self.report.quality = quality::measure(&mesh);
        if model.options.stage_statistics {
            let vertices = model.plc.vertices.iter().map(|&vertex| vertex / model.scale).collect();
            quality::explain(&mut self.report.quality, &mesh, &crate::surface::Plc { vertices, ..model.plc.clone() });
        }
        self.finished(Stage::Verify);
        Ok(mesh)
    }
}
