//! Inner sheets: facets with the same region on both sides.

use super::shapes::{self, Shape};
use super::{corners, options, other_warnings, volume};
use crate::kernel::{RegionId, Vertex, geometry};
use crate::pipeline::tetrahedralize_prepared;
use crate::surface::{Prepared, prepare};
use crate::testing::seed;
use crate::{Boundary, Length, Mesh, Options, Report, Zone};
use fastrand::Rng;
use glam::{DQuat, DVec2, DVec3, dvec3};
use std::f64::consts::TAU;

const PATCH: &str = "sheet";

/// A solid of one region, and a sheet that conforms to it.
struct Cracked {
    solid: Shape,
    sheet: Shape,
}

impl Cracked {
    fn new(name: &str, solid: Shape, triangles: Vec<[DVec3; 3]>) -> Self {
        Self { solid, sheet: Shape { name: name.into(), triangles } }
    }

    fn mapped(&self, map: impl Fn(DVec3) -> DVec3) -> Self {
        Self { solid: self.solid.mapped(&map), sheet: self.sheet.mapped(&map) }
    }

    fn prepared(&self, options: &Options) -> Prepared {
        let mut prepared = prepare(&self.solid.surface(), options).unwrap();
        let plc = &mut prepared.plc;
        for triangle in &self.sheet.triangles {
            plc.triangles.push(triangle.map(|corner| {
                Vertex::new(plc.vertices.iter().position(|&other| other == corner).unwrap_or_else(|| {
                    plc.vertices.push(corner);
                    plc.vertices.len() - 1
                }))
            }));
            plc.sides.push([RegionId(0); 2]);
            plc.patches.push(plc.patch_names.len() as u32);
        }
        let mut stem = plc.patch_stems[0].clone();
        (stem.name, stem.origin) = (PATCH.into(), crate::surface::Origin::Named);
        plc.patch_stems.push(stem);
        plc.patch_names.push(PATCH.into());
        prepared
    }

    /// Checks the volume, and the sheet's area and facing, within a share `slack`.
    #[track_caller]
    fn mesh(&self, options: &Options, slack: f64) -> (Mesh, Report) {
        let name = &self.sheet.name;
        let result = tetrahedralize_prepared(self.prepared(options), options);
        let (mesh, report) = result.unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(other_warnings(&report), [""; 0], "{name}");
        let filled: f64 = mesh.tetrahedra.iter().map(|&tet| volume(corners(&mesh, tet))).sum();
        assert!((filled / self.solid.volume() - 1.0).abs() < slack, "{name}: the volume is {filled}");
        let [(area, normal), (given_area, given_normal)] =
            [&sheet_of(&mesh), &self.sheet.triangles].map(|triangles| area_and_normal(triangles));
        assert!((area / given_area - 1.0).abs() < slack, "{name}: the area is {area}, not {given_area}");
        assert!(normal.distance(given_normal) < slack * area, "{name}: the sheet faces {normal}");
        (mesh, report)
    }
}

fn sheet_of(mesh: &Mesh) -> Vec<[DVec3; 3]> {
    let listed = mesh.boundary.iter().zip(&mesh.patches);
    let own = listed.filter(|&(_, &patch)| mesh.patch_names[patch as usize] == PATCH);
    own.map(|(&triangle, _)| corners(mesh, triangle)).collect()
}

fn area_and_normal(triangles: &[[DVec3; 3]]) -> (f64, DVec3) {
    let each = || triangles.iter().copied();
    (each().map(geometry::area).sum(), each().map(geometry::normal).sum::<DVec3>() / 2.0)
}

/// A fan in the middle of the unit cube, whose rim has these radii in turn.
fn fan(name: &str, sides: usize, radii: [f64; 2]) -> Cracked {
    let middle = DVec3::splat(0.5);
    let rim =
        |i: usize| middle + (DVec2::from_angle(TAU * (i % sides) as f64 / sides as f64) * radii[i % 2]).extend(0.0);
    Cracked::new(name, shapes::cube(), (0..sides).map(|i| [middle, rim(i), rim(i + 1)]).collect())
}

fn saddle(cells: u32) -> Cracked {
    let at = |i: u32, j: u32| {
        let [x, y] = [i, j].map(|step| 0.6 * f64::from(step) / f64::from(cells) - 0.3);
        dvec3(x, y, x * y) + 0.5
    };
    let cell = |i, j| [[at(i, j), at(i + 1, j), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i, j + 1)]];
    let triangles = (0..cells).flat_map(|i| (0..cells).flat_map(move |j| cell(i, j)));
    Cracked::new("saddle", shapes::cube(), triangles.collect())
}

/// A crack that reaches the floor of the unit cube along a line that ends inside the floor.
fn edge_crack() -> Cracked {
    let [a, b] = [dvec3(0.3, 0.5, 0.0), dvec3(0.7, 0.5, 0.0)];
    let [p, q, r, s] = [DVec3::ZERO, DVec3::X, dvec3(1.0, 1.0, 0.0), DVec3::Y];
    let mut solid = shapes::cube();
    solid.triangles.retain(|triangle| triangle.iter().any(|corner| corner.z > 0.0));
    solid.triangles.extend([[p, a, b], [p, b, q], [q, b, r], [r, b, a], [r, a, s], [s, a, p]]);
    let up = dvec3(0.0, 0.1, 0.5);
    Cracked::new("edge crack", solid, vec![[a, b, b + up], [a, b + up, a + up]])
}

/// Three blades on one edge, and a disc whose halves face opposite ways.
fn odd_sheets() -> [Cracked; 2] {
    let [low, high] = [0.3, 0.7].map(|z| dvec3(0.5, 0.5, z));
    let blade = |turn: f64| [low, high, (DVec2::from_angle(turn * TAU / 3.0) * 0.3).extend(0.0) + 0.5];
    let mut two_faced = fan("two-faced", 8, [0.3; 2]);
    two_faced.sheet.triangles[..4].iter_mut().for_each(|triangle| triangle.swap(1, 2));
    [Cracked::new("blades", shapes::cube(), [0.0, 1.0, 2.0].map(blade).into()), two_faced]
}

/// Each upright, turned, and turned and rounded to f32.
fn assortment() -> Vec<Cracked> {
    let mut rng = Rng::with_seed(seed());
    let mut all = vec![fan("disc", 24, [0.2; 2]), fan("star", 10, [0.35, 0.2]), saddle(5), edge_crack()];
    all.extend(odd_sheets());
    for index in 0..all.len() {
        let turn = DQuat::from_array([(); 4].map(|()| rng.f64() - 0.5)).normalize();
        let turned = all[index].mapped(|point| turn * point);
        all.extend([turned.mapped(|point| point.as_vec3().as_dvec3()), turned]);
    }
    all
}

#[test]
fn a_sheet_is_listed_once_among_good_elements() {
    for cracked in assortment() {
        let (_, report) = cracked.mesh(&options(|_| {}), 1e-12);
        assert_eq!(report.quality.poor_tetrahedra, 0, "{}", cracked.sheet.name);
    }
}

#[test]
fn a_sheet_outlasts_size_bounds_and_needs_no_refinement() {
    for cracked in assortment() {
        cracked.mesh(&options(|options| options.max_edge = Some(Length::Percent(10.0))), 1e-12);
        cracked.mesh(&options(|options| options.refine = false), 1e-12);
        cracked.mesh(&options(|options| options.improve = false), 1e-12);
    }
}

#[test]
fn a_sheet_may_have_a_size_of_its_own() {
    let sized = options(|options| options.local_sizes = vec![(Zone::Patch(PATCH.into()), Length::Percent(2.0))]);
    let (mesh, _) = fan("star", 10, [0.35, 0.2]).mesh(&sized, 1e-12);
    let lengths = sheet_of(&mesh).into_iter().flat_map(|[a, b, c]| [a.distance(b), b.distance(c), c.distance(a)]);
    assert!(lengths.fold(0.0, f64::max) <= 0.02 * 3_f64.sqrt());
}

#[test]
fn a_tolerance_coarsens_a_sheet_and_keeps_its_free_border() {
    let within = options(|options| options.tolerance = Some(Length::Percent(0.1)));
    for cracked in assortment() {
        cracked.mesh(&within, 0.02);
    }
    for dense in [saddle(30), fan("disc", 500, [0.3; 2])] {
        let (mesh, report) = dense.mesh(&within, 0.02);
        assert!(2 * sheet_of(&mesh).len() < dense.sheet.triangles.len());
        assert_eq!(report.quality.poor_tetrahedra, 0);
    }
}

#[test]
fn a_chamfered_mesh_has_a_sheet_once() {
    let chamfered = options(|options| options.boundary = Boundary::Chamfered);
    let square = fan("square", 4, [0.3; 2]);
    let (mesh, _) = tetrahedralize_prepared(square.prepared(&chamfered), &chamfered).unwrap();
    let (area, normal) = area_and_normal(&sheet_of(&mesh));
    assert!(area > 0.1 && area < 0.18 + 1e-12 && (normal.z - area).abs() < 1e-12, "{area} {normal}");
}
