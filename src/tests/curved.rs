//! What curving promises.

use super::shapes::{self, Shape};
use super::{options, other_warnings};
use crate::api::Bulge;
use crate::kernel::geometry::triangle_distance_squared;
use crate::kernel::{edges_of, ordered};
use crate::verify::MidNodes;
use crate::{
    Embedding, ErrorKind, FaultKind, Length, Mesh, Options, Order, Report, Surface, WriteOptions, tetrahedralize,
};
use fastrand::Rng;
use glam::{DVec3, dvec3};
use std::f64::consts::PI;

fn curved_within(percent: f64) -> Options {
    options(|options| (options.tolerance, options.curved) = (Some(Length::Percent(percent)), true))
}

#[track_caller]
fn mesh_curved(surface: &Surface, options: &Options) -> (Mesh, Report) {
    let (mesh, report) = tetrahedralize(surface, options).unwrap();
    let remeshing = report.remeshing.as_ref().unwrap();
    assert!(mesh.faults().unwrap().is_empty() && remeshing.distance <= remeshing.tolerance);
    assert!(report.quality.curved.as_ref().is_none_or(|curved| curved.min_scaled_jacobian > 0.019));
    (mesh, report)
}

/// The ends and the node of each edge of the boundary, once.
fn surface_edges(mesh: &Mesh) -> Vec<[DVec3; 3]> {
    let nodes = MidNodes::of(mesh);
    let mut edges: Vec<_> = mesh.boundary.iter().flat_map(|&corners| edges_of(corners)).map(ordered).collect();
    edges.sort_unstable();
    edges.dedup();
    edges.into_iter().map(|ends| [mesh.points(&ends)[0], mesh.points(&ends)[1], nodes.on(ends)]).collect()
}

fn edges_off(shape: &Shape, mesh: &Mesh) -> usize {
    let is_on =
        |&node: &DVec3| shape.triangles.iter().any(|&triangle| triangle_distance_squared(node, triangle) < 1e-20);
    surface_edges(mesh).iter().filter(|nodes| !nodes.iter().all(is_on)).count()
}

fn cylinder() -> Shape {
    shapes::twisted_prism(96, 0.0)
}

#[test]
fn all_nodes_are_on_the_input_and_those_of_a_rim_on_the_rim() {
    let shape = cylinder();
    for max_edge in [None, Some(0.3)] {
        let options = Options { max_edge: max_edge.map(Length::from), ..curved_within(2.0) };
        let (mesh, report) = mesh_curved(&shape.surface(), &options);
        assert_eq!((edges_off(&shape, &mesh), other_warnings(&report)), (0, vec![]));
        let is_on_rim = |node: &DVec3| node.z == 0.0 && node.truncate().length() > 0.999;
        assert!(surface_edges(&mesh).iter().filter(|nodes| nodes.iter().all(is_on_rim)).count() >= 8);
        assert!((report.quality.curved.unwrap().volume / shape.volume() - 1.0).abs() < 2e-3);
        assert!(max_edge.is_some() || report.quality.volume < 0.98 * shape.volume());
        assert!(report.quality.max_edge <= max_edge.unwrap_or(f64::INFINITY));
    }
}

#[test]
fn the_edges_that_stay_off_the_input_are_counted_and_told() {
    let mut rng = Rng::with_seed(3);
    let mut told = 0;
    for shape in [shapes::wedge(2.0), shapes::cone(40, 0.05), shapes::globe(16), shapes::saddle(40, 0.3)] {
        let shape = shape.rotated(&mut rng);
        let (mesh, report) = mesh_curved(&shape.surface(), &curved_within(1.0));
        let straight = report.curving.as_ref().unwrap().straight_edges;
        assert!(edges_off(&shape, &mesh) <= straight, "{}: {straight}", shape.name);
        assert_eq!(report.warnings.iter().any(|warning| warning.contains("stay straight")), straight > 0);
        told += straight;
    }
    assert!(told > 0);
}

#[test]
fn a_flat_solid_has_no_curved_edge() {
    let (mesh, report) = mesh_curved(&shapes::cube().rotated(&mut Rng::with_seed(1)).surface(), &curved_within(0.1));
    assert!(mesh.curved_edges.is_empty() && report.curving.unwrap().straight_edges == 0);
}

#[test]
fn nodes_follow_the_faces_of_a_cad_model_and_not_its_triangles() {
    let mut surface = shapes::twisted_prism(24, 0.0).surface();
    let bulge = |ends: [u32; 2]| {
        let [a, b] = ends.map(|end| DVec3::from(surface.vertices[end as usize]));
        let middle = a.midpoint(b).with_z(0.0);
        (middle.length() > 0.99).then(|| Bulge { ends, way: middle.normalize() - middle })
    };
    surface.bulges = surface.triangles.iter().flat_map(|&corners| edges_of(corners)).filter_map(bulge).collect();
    surface.labels.iter_mut().for_each(|label| label.is_cad_face = true);
    surface.scale(3.0).unwrap();
    let (_, report) = mesh_curved(&surface, &curved_within(2.0));
    assert!((report.quality.curved.unwrap().volume / (27.0 * PI) - 1.0).abs() < 2e-3);
    assert!((report.input.cad_deviation.unwrap() - 4.0 * (1.0 - (PI / 24.0).cos())).abs() < 1e-12);
}

#[test]
fn embedded_points_and_lines_stay_and_threads_change_nothing() {
    let (point, line) = ([0.9, 0.1, 0.5], [[0.0, 0.9, 0.2], [0.0, 0.9, 0.8]]);
    let embed = vec![Embedding::points("probe", &[point]).unwrap(), Embedding::line("wire", &line).unwrap()];
    let with_threads = |threads| Options { embed: embed.clone(), threads: Some(threads), ..curved_within(2.0) };
    let [(mesh, _), (other, _)] = [1, 3].map(|threads| mesh_curved(&cylinder().surface(), &with_threads(threads)));
    assert!(mesh == other && mesh.vertices[mesh.point_sets[0].vertices[0] as usize] == point);
    let nodes = MidNodes::of(&mesh);
    assert!(
        mesh.line_sets[0].edges.iter().all(|&ends| nodes.on(ends).with_z(0.0).distance(dvec3(0.0, 0.9, 0.0)) < 1e-12)
    );
}

#[test]
fn curved_edges_come_back_from_every_format_and_a_folded_element_is_a_fault() {
    let (mut mesh, _) = mesh_curved(&cylinder().surface(), &curved_within(2.0));
    let folder = tempfile::tempdir().unwrap();
    let quadratic = WriteOptions { order: Order::Quadratic, ..WriteOptions::default() };
    for path in ["a.msh", "a.vtu", "a.mesh", "a.inp", "a.node"].map(|name| folder.path().join(name)) {
        mesh.write_with(&path, &quadratic).unwrap();
        let read = Mesh::read_curved(&path).unwrap().curved_edges;
        assert_eq!(read.len(), mesh.curved_edges.len(), "{path:?}");
        let pairs = read.iter().zip(&mesh.curved_edges);
        assert!(
            pairs.into_iter().all(|(a, b)| a.ends == b.ends && DVec3::from(a.node).distance(b.node.into()) < 1e-12)
        );
        assert!(Mesh::read(&path).unwrap().curved_edges.is_empty());
    }
    mesh.curved_edges[0].node = mesh.vertices[mesh.curved_edges[0].ends[0] as usize];
    assert_eq!(mesh.faults().unwrap()[0].kind, FaultKind::FoldedTetrahedra);
    assert_eq!(mesh.write_with(folder.path().join("b.vtu"), &quadratic).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn curving_an_exact_boundary_is_wrong_usage() {
    let error = tetrahedralize(&cylinder().surface(), &options(|options| options.curved = true)).unwrap_err();
    assert!(error.kind() == ErrorKind::Usage && error.to_string().contains("--tolerance"));
}
