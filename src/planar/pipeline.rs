//! The stages in order.

use super::api::{Domain, Mesh, Options, Quality, Report, SCHEMA_VERSION};
use super::finish::{self, Adjacency};
use super::refine::{self, Sizes};
use super::{build, corners};
use crate::api::{Error, Result, Stage};
use std::time::Instant;

/// Fills a planar domain with triangles. The mesh has been verified.
///
/// ```
/// use tetcham::planar::{Domain, Options, triangulate};
///
/// let corners = vec![[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [0.0, 1.0]];
/// let domain = Domain::new(corners, vec![[0, 1], [1, 2], [2, 3], [3, 0]]);
/// let (mesh, report) = triangulate(&domain, &Options::default())?;
/// assert_eq!(mesh.vertices[..4], domain.vertices);
/// assert!(report.quality.angles.min >= 28.6);
/// # Ok::<(), tetcham::Error>(())
/// ```
pub fn triangulate(domain: &Domain, options: &Options) -> Result<(Mesh, Report)> {
    options.check()?;
    domain.check()?;
    let mut warnings = domain.warnings.clone();
    let mut stopwatch = Stopwatch::start();

    let mut graph = build::build(domain, options, &mut warnings)?;
    let edge_bounds = options.edge_bounds();
    let sizes = Sizes::new(&graph, options, &edge_bounds)?;
    stopwatch.lap(Stage::Cdt);

    let corners = corners::protect(&mut graph, options)?;
    stopwatch.lap(Stage::Chamfer);

    let graph = refine::refine(graph, &sizes, &corners.radii, options, &mut warnings)?;
    stopwatch.lap(Stage::Refine);

    let mesh = finish::extract(&graph, domain)?;
    options.checkpoint(Stage::Verify, mesh.triangles.len())?;
    sizes.verify(&graph.cdt)?;
    // The checks that remain need memory of their own.
    drop(graph);
    let quality = verify_and_measure(&mesh, options)?;
    stopwatch.lap(Stage::Verify);

    let seconds = stopwatch.seconds;
    Ok((mesh, Report { schema_version: SCHEMA_VERSION, acute_corners: corners.count, quality, seconds, warnings }))
}

/// Fails unless the mesh tiles its domain, and keeps what the options promise of its triangles.
fn verify_and_measure(mesh: &Mesh, options: &Options) -> Result<Quality> {
    let checkpoint = || options.checkpoint(Stage::Verify, mesh.triangles.len());
    checkpoint()?;
    let adjacency = Adjacency::of(mesh);
    checkpoint()?;
    finish::check_tiling(mesh, &adjacency)?;
    if options.delaunay
        && let Some(place) = finish::find_non_delaunay(mesh, &adjacency)
    {
        return Err(Error::limit("f64 is too coarse to make the mesh Delaunay").at(place.extend(0.0)));
    }

    checkpoint()?;
    let quality = finish::measure(mesh, options.target_angle());
    let promised_angle = options.target_angle().min(options.proved_angle());
    if options.is_chamfered() && quality.angles.min < promised_angle {
        let [x, y] = quality.worst;
        return Err(Error::limit("a feature is too small for f64 to keep the angle bound").at([x, y, 0.0]));
    }
    Ok(quality)
}

/// Times the stages, each from the end of the one before.
struct Stopwatch {
    lap_start: Instant,
    seconds: Vec<(Stage, f64)>,
}

impl Stopwatch {
    fn start() -> Self {
        Self { lap_start: Instant::now(), seconds: Vec::new() }
    }

    fn lap(&mut self, stage: Stage) {
        let now = Instant::now();
        self.seconds.push((stage, (now - self.lap_start).as_secs_f64()));
        self.lap_start = now;
    }
}
