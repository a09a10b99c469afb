//! The stages in order.

use super::finish::{extract, verify};
use super::{corners, refine};
use crate::api::{Error, Result, Stage};
use crate::planar::api::domain::Domain;
use crate::planar::api::mesh::Mesh;
use crate::planar::api::options::Options;
use crate::planar::api::report::{Quality, Report, SCHEMA_VERSION};
use crate::planar::complex::graph::Graph;
use crate::planar::finish::adjacency::Adjacency;
use crate::planar::refine::sizes::Sizes;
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
    let (mut warnings, mut seconds, mut start) = (domain.warnings.clone(), Vec::new(), Instant::now());
    let mut done = |stage| seconds.push((stage, std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64()));

    let mut graph = Graph::new(domain, options, &mut warnings)?;
    let edge_bounds = options.edge_bounds();
    let sizes = Sizes::new(&graph, options, &edge_bounds)?;
    done(Stage::Cdt);
    let (radii, acute_corners) = corners::protect(&mut graph, options)?;
    done(Stage::Chamfer);
    let graph = refine::refine(graph, &sizes, &radii, options, &mut warnings)?;
    done(Stage::Refine);

    let mesh = extract::extract(&graph, domain)?;
    let checkpoint = || options.checkpoint(Stage::Verify, mesh.triangles.len());
    checkpoint().and_then(|()| verify::check_sizes(&graph, &sizes))?;
    drop(graph);
    let adjacency = checkpoint().map(|()| Adjacency::of(&mesh))?;
    checkpoint().and_then(|()| verify::check_tiling(&mesh, &adjacency))?;
    if let Some(place) = options.delaunay.then(|| verify::find_non_delaunay(&mesh, &adjacency)).flatten() {
        return Err(Error::limit("f64 is too coarse to make the mesh Delaunay").at(place.extend(0.0)));
    }
    let quality = checkpoint().map(|()| Quality::of(&mesh, options.target_angle()))?;
    let [x, y] = quality.worst;
    if options.is_chamfered() && quality.angles.min < options.target_angle().min(options.proved_angle()) {
        return Err(Error::limit("a feature is too small for f64 to keep the angle bound").at([x, y, 0.0]));
    }
    done(Stage::Verify);
    Ok((mesh, Report { schema_version: SCHEMA_VERSION, acute_corners, quality, seconds, warnings }))
}
