//! Embedded points and lines.

use super::shapes::{self, Shape};
use super::{corners, options, other_warnings, volume};
use crate::api::Loose;
use crate::kernel::geometry::segment_distance_squared;
use crate::testing::seed;
use crate::{Boundary, Embedding, ErrorKind, Length, Mesh, Options, Report, Surface, tetrahedralize};
use fastrand::Rng;
use glam::{DQuat, DVec3, dvec3};

/// Bodies, and what is to be embedded in them.
#[derive(Clone)]
struct Scene {
    bodies: Vec<Shape>,
    points: Vec<DVec3>,
    lines: Vec<[DVec3; 2]>,
}

impl Scene {
    fn in_cube(points: &[[f64; 3]], lines: &[[[f64; 3]; 2]]) -> Self {
        let points = points.iter().copied().map(DVec3::from).collect();
        Self { bodies: vec![shapes::cube()], points, lines: lines.iter().map(|ends| ends.map(DVec3::from)).collect() }
    }

    /// The unit cube as two bodies, one on the other.
    fn layered(self) -> Self {
        let lower = shapes::cube().mapped(|point| point.with_z(point.z / 2.0));
        let mirrored = lower.mapped(|point| point.with_z(1.0 - point.z)).inside_out();
        Self { bodies: vec![lower, mirrored], ..self }
    }

    fn mapped(&self, map: impl Fn(DVec3) -> DVec3 + Copy) -> Self {
        Self {
            bodies: self.bodies.iter().map(|body| body.mapped(map)).collect(),
            points: self.points.iter().copied().map(map).collect(),
            lines: self.lines.iter().map(|ends| ends.map(map)).collect(),
        }
    }

    /// Itself, turned, and turned and rounded to f32.
    fn variants(self, rng: &mut Rng) -> [Self; 3] {
        let turn = DQuat::from_array([(); 4].map(|()| rng.f64() - 0.5)).normalize();
        let turned = self.mapped(|point| turn * point);
        let rounded = turned.mapped(|point| point.as_vec3().as_dvec3());
        [self, turned, rounded]
    }

    fn solid(&self) -> Surface {
        let triangles = self.bodies.iter().flat_map(|body| body.triangles.clone()).collect();
        Shape { name: String::new(), triangles }.surface()
    }

    fn with_sets(&self, mut surface: Surface, may_be_outside: bool) -> Surface {
        let points = self.points.iter().map(|point| [point.to_array()]).collect();
        let lines = self.lines.iter().map(|ends| ends.map(Into::into)).collect();
        surface.points.push(Loose { name: "sensors".into(), elements: points, may_be_outside });
        surface.lines.push(Loose { name: "wires".into(), elements: lines, may_be_outside });
        surface
    }

    fn try_mesh(&self, options: &Options) -> crate::Result<(Mesh, Report)> {
        let embed = vec![Embedding::of(self.with_sets(Surface::default(), false))];
        tetrahedralize(&self.solid(), &Options { embed, ..options.clone() })
    }

    /// Checks the sets by other means than the pipeline's own verification.
    #[track_caller]
    fn mesh(&self, options: &Options) -> (Mesh, Report) {
        let (mesh, report) = self.try_mesh(options).unwrap_or_else(|error| panic!("{error}: {:?}", self.lines));
        let points = mesh.point_sets.iter().flat_map(|set| &set.vertices).map(|&vertex| corners(&mesh, [vertex])[0]);
        assert_eq!(points.collect::<Vec<_>>(), self.points);
        let mut edges = mesh.line_sets.iter().flat_map(|set| &set.edges);
        for &[start, end] in &self.lines {
            let mut reached = start;
            while reached != end {
                let edge = edges.next().unwrap();
                let [from, to] = corners(&mesh, *edge);
                assert!(mesh.tetrahedra.iter().any(|tet| edge.iter().all(|end| tet.contains(end))));
                assert!(from == reached && segment_distance_squared(to, start, end) < 1e-11, "{from} {to}");
                reached = to;
            }
        }
        assert_eq!(edges.next(), None);
        let filled: f64 = mesh.tetrahedra.iter().map(|&tet| volume(corners(&mesh, tet))).sum();
        let slack = if options.tolerance.is_some() { 0.02 } else { 1e-5 };
        assert!((filled / self.bodies.iter().map(Shape::volume).sum::<f64>() - 1.0).abs() < slack, "{filled}");
        let is_about_rounding = |warning: &&str| warning.contains("was moved by") || warning.contains("were bent by");
        assert!(other_warnings(&report).iter().all(is_about_rounding), "{:?}", report.warnings);
        (mesh, report)
    }
}

fn within_tolerance() -> Options {
    options(|options| options.tolerance = Some(Length::Percent(0.1)))
}

fn plain_scenes() -> Vec<Scene> {
    let sensors = [[0.3, 0.7, 0.6], [0.25, 0.6, 1.0], [0.0, 0.0, 0.4], [1.0; 3], [0.5, 0.5, 0.0], [0.3, 0.7, 0.6]];
    let wells = [[[0.3, 0.6, 1.0], [0.3, 0.6, 0.0]], [[0.7, 0.3, 1.0], [0.6, 0.3, 0.2]]];
    let on_boundary = [[[0.2, 0.5, 1.0], [0.8, 0.5, 1.0]], [[0.0, 0.0, 0.3], [0.0, 0.0, 0.7]]];
    let cross = [[[0.2, 0.5, 0.5], [0.8, 0.5, 0.5]], [[0.5, 0.2, 0.5], [0.5, 0.8, 0.5]]];
    let overlapping = [cross[0], [[0.6, 0.5, 0.5], [0.0, 0.5, 0.5]], cross[0]];
    let near_miss = [cross[0], cross[1].map(|[x, y, z]| [x, y, z + 0.005])];
    vec![
        Scene::in_cube(&sensors, &[]),
        Scene::in_cube(&[], &wells).layered(),
        Scene::in_cube(&[], &on_boundary),
        Scene::in_cube(&[[0.35, 0.5, 0.5]], &cross),
        Scene::in_cube(&[], &cross).layered(),
        Scene::in_cube(&[], &overlapping),
        Scene::in_cube(&[], &near_miss),
    ]
}

#[test]
fn plain_points_and_lines_get_good_elements() {
    let mut rng = Rng::with_seed(seed());
    for (index, scene) in plain_scenes().into_iter().enumerate() {
        let [upright, turned, rounded] = scene.variants(&mut rng);
        for options in [options(|_| {}), within_tolerance()] {
            assert_eq!(upright.mesh(&options).1.warnings, [""; 0], "{index}");
            assert_eq!(turned.mesh(&options).1.warnings, [""; 0], "{index}");
            assert_eq!(rounded.mesh(&options).1.quality.poor_tetrahedra, 0, "{index}");
        }
    }
}

#[test]
fn they_outlast_size_bounds_and_need_no_refinement() {
    for scene in plain_scenes() {
        scene.mesh(&options(|options| options.max_edge = Some(Length::Percent(8.0))));
        scene.mesh(&options(|options| options.refine = false));
        scene.mesh(&options(|options| options.improve = false));
    }
}

#[test]
fn lines_on_a_grid_meet_each_other_and_the_surface_in_every_way() {
    let mut rng = Rng::with_seed(seed());
    for _ in 0..6 {
        let mut point = || [(); 3].map(|()| f64::from(rng.u8(0..=4)) / 4.0);
        let lines: Vec<_> = (0..8).map(|_| [point(), point()]).filter(|[from, to]| from != to).collect();
        for scene in Scene::in_cube(&[point(), point()], &lines).layered().variants(&mut rng) {
            scene.mesh(&options(|_| {}));
            scene.mesh(&within_tolerance());
        }
    }
}

#[test]
fn many_fibres_give_one_mesh_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(seed());
    let fibres: Vec<_> = (0..30).map(|_| [0.0, 1.0].map(|z| [rng.f64(), rng.f64(), z])).collect();
    let scene = Scene::in_cube(&[], &fibres);
    let fine = options(|options| options.max_edge = Some(Length::Percent(7.0)));
    let [one, three] = [1, 3].map(|threads| scene.mesh(&Options { threads: Some(threads), ..fine.clone() }).0);
    assert!(one.tetrahedra.len() > 10_000, "the mesh is too small to be cut into blocks");
    assert!(one == three);
}

#[test]
fn a_tolerance_keeps_points_on_a_curved_boundary_and_just_under_it() {
    let globe = shapes::globe(48);
    let middle = globe.triangles.as_flattened().iter().sum::<DVec3>() / (3 * globe.triangles.len()) as f64;
    let on_surface: Vec<_> = globe.triangles.iter().step_by(97).map(|[a, b, c]| (a + b + c) / 3.0).collect();
    let points =
        on_surface.iter().zip([0.0, 0.002].into_iter().cycle()).map(|(point, depth)| point.lerp(middle, depth));
    let [a, b, _] = globe.triangles[globe.triangles.len() / 2];
    let scene = Scene { points: points.collect(), lines: vec![[a, b], [on_surface[2], middle]], bodies: vec![globe] };
    let (mesh, report) = scene.mesh(&options(|options| options.tolerance = Some(Length::Percent(0.3))));
    assert!(2 * report.remeshing.unwrap().triangles < scene.bodies[0].triangles.len());
    for (index, vertex) in mesh.point_sets[0].vertices.iter().enumerate() {
        assert_eq!(mesh.boundary.as_flattened().contains(vertex), index % 2 == 0);
    }
}

#[test]
fn the_surface_is_led_through_a_point_within_rounding_and_the_user_is_told() {
    for point in [[0.3, 0.6, 1.0 + 5e-7], [0.3, 0.6, 1.0 - 5e-7], [0.3, 1.0, 1.0 + 5e-7], [1.0, 1.0, 1.0 + 5e-7]] {
        let (mesh, report) = Scene::in_cube(&[point], &[]).mesh(&options(|_| {}));
        assert!(mesh.boundary.as_flattened().contains(&mesh.point_sets[0].vertices[0]));
        assert!(matches!(&report.warnings[..], [one] if one.starts_with("the surface was moved by up to 5")));
    }
}

#[test]
fn a_computed_circle_closes() {
    for height in [0.5, 1.0] {
        let at = |step: u32| {
            let (sin, cos) = libm::sincos(std::f64::consts::TAU * f64::from(step) / 12.0);
            [0.5 + 0.3 * cos, 0.5 + 0.3 * sin, height]
        };
        assert_ne!(at(0), at(12));
        let ring: Vec<_> = (0..12).map(|step| [at(step), at(step + 1)]).collect();
        let (mesh, report) = Scene::in_cube(&[], &ring).try_mesh(&options(|_| {})).unwrap();
        let edges = &mesh.line_sets[0].edges;
        assert_eq!(edges[0][0], edges[edges.len() - 1][1]);
        assert!(matches!(&report.warnings[..], [one] if one.contains("were merged")), "{:?}", report.warnings);
    }
}

#[test]
fn a_line_in_a_face_may_start_just_beside_a_point() {
    let mut rng = Rng::with_seed(seed());
    for _ in 0..10 {
        let start = [0.3, 0.4, 1.0].map(|value| value + 1e-8 * (rng.f64() - 0.5));
        Scene::in_cube(&[[0.3, 0.4, 1.0]], &[[start, [0.8, 0.7, 1.0]]]).mesh(&options(|_| {}));
    }
}

#[test]
fn what_is_outside_is_an_error_with_its_set_and_its_place() {
    let refusal = |scene: Scene| {
        let error = scene.try_mesh(&options(|_| {})).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        (error.to_string(), error.location().unwrap())
    };
    for outside in [[0.5, 0.5, 1.0001], [1e300, 0.0, 0.0]] {
        let (message, place) = refusal(Scene::in_cube(&[[0.5; 3], outside], &[]));
        assert!(message.starts_with("a point of the set \"sensors\" is outside") && place == outside, "{message}");
    }
    let (message, place) = refusal(Scene::in_cube(&[], &[[[0.5; 3], [0.5, 0.5, 2.0]]]));
    assert!(message.starts_with("a line of the set \"wires\" is outside") && place == [0.5, 0.5, 2.0], "{message}");

    let mut bridge = Scene::in_cube(&[], &[[[0.5, 0.3, 0.5], [2.5, 0.3, 0.5]]]);
    bridge.bodies.push(shapes::cube().mapped(|point| point + dvec3(2.0, 0.0, 0.0)));
    assert_eq!(refusal(bridge).1, [1.5, 0.3, 0.5]);
}

#[test]
fn the_loose_nodes_of_a_solid_may_be_outside_and_lines_may_have_no_length() {
    let scene = Scene::in_cube(&[[2.0; 3], [0.5; 3]], &[[[0.3, 0.6, 0.5], [0.3, 0.6, 3.0]], [[0.2; 3]; 2]]);
    let surface = scene.with_sets(scene.solid(), true);
    let (mesh, report) = tetrahedralize(&surface, &options(|_| {})).unwrap();
    assert_eq!(report.warnings.iter().filter(|warning| warning.contains("left out")).count(), 3);
    assert_eq!(mesh.point_sets[0].vertices.len(), 1);
    let last = *mesh.line_sets[0].edges.last().unwrap();
    assert_eq!(mesh.vertices[last[1] as usize], [0.3, 0.6, 1.0]);
    assert!(mesh.conformance(&surface, &options(|_| {}), None).unwrap().faults.is_empty());

    let chamfered = options(|options| options.boundary = Boundary::Chamfered);
    assert!(tetrahedralize(&surface, &chamfered).unwrap().1.warnings[0].contains("left out"));
    assert_eq!(scene.try_mesh(&chamfered).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_set_gives_way_to_the_names_that_are_taken() {
    let mut surface = shapes::cube().surface();
    let (plain, _) = tetrahedralize(&surface, &options(|_| {})).unwrap();
    let region = &plain.region_names[0];
    for name in [region, "a", "a", "a_2"] {
        surface.points.push(Loose { name: name.into(), elements: vec![[[0.5; 3]]], may_be_outside: false });
    }
    let (mesh, _) = tetrahedralize(&surface, &options(|_| {})).unwrap();
    assert_eq!((&mesh.region_names, &mesh.patch_names), (&plain.region_names, &plain.patch_names));
    let names: Vec<_> = mesh.point_sets.iter().map(|set| &set.name).collect();
    assert!(names[0].starts_with(&format!("{region}_")) && !mesh.patch_names.contains(names[0]));
    assert_eq!(names[1..], ["a", "a_3", "a_2"]);
}
