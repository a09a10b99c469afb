//! Valid solids: their regions, patches and figures.

use crate::common::assert_near;
use crate::common::shapes::*;
use glam::DVec3;
use tetcham::{ErrorKind, Length, Options, Surface};

/// The number of regions and voids, and the volume.
#[track_caller]
fn solid(parts: &[Vec<Triangle>]) -> (usize, usize, f64) {
    let inspection = valid(&surface(&parts.concat()));
    (inspection.regions.len(), inspection.voids, inspection.volume)
}

fn read(name: &str, text: &str) -> Surface {
    Surface::from_bytes(text, name).unwrap()
}

#[test]
fn a_box_has_its_figures() {
    let found = valid(&surface(&cuboid([0.0; 3], [1.0, 2.0, 4.0])));
    assert_eq!((found.vertices, found.triangles, found.shells), (8, 12, 1));
    assert_eq!((found.volume, found.area, found.bounds), (8.0, 28.0, [[0.0; 3], [1.0, 2.0, 4.0]]));
    assert_eq!((found.acute_vertices, found.acute_edges), (Some(0), Some(0)));
    assert_near(found.smallest_angle.unwrap().value, 0.25_f64.atan().to_degrees(), 1e-12);
    // Skew diagonals of two neighbouring sides are abc / √(a²b² + b²c² + c²a²) apart.
    assert_near(found.smallest_feature.unwrap().value, 8.0 / 84.0_f64.sqrt(), 1e-12);
    assert_eq!(found.patches, ["patch_1", "patch_2", "patch_3", "patch_4", "patch_5", "patch_6"]);
}

#[test]
fn acute_features_are_counted() {
    let [o, x, y, z] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let corner = valid(&surface(&[[o, y, x], [o, x, z], [o, z, y], [x, y, z]]));
    assert_eq!((corner.acute_vertices, corner.acute_edges), (Some(3), Some(3)));
}

#[test]
fn the_smallest_feature_may_be_between_two_edges() {
    let found = valid(&surface(
        &[cuboid([0.0, 2.0, 0.0], [5.0, 3.0, 1.0]), cuboid([2.0, 0.0, 1.125], [3.0, 5.0, 2.0])].concat(),
    ));
    assert_near(found.smallest_feature.unwrap().value, 0.125, 1e-12);
}

#[test]
fn winding_numbers_give_voids_and_inclusions() {
    let [large, middle, small] = [cube(0.0, 6.0), cube(1.0, 5.0), cube(2.0, 4.0)];
    assert_eq!(solid(&[large.clone(), cube(7.0, 8.0)]), (2, 0, 217.0));
    assert_eq!(solid(&[large.clone(), reversed(&middle)]), (1, 1, 152.0));
    assert_eq!(solid(&[middle.clone(), large.clone()]), (2, 0, 216.0));
    assert_eq!(solid(&[small.clone(), large.clone(), reversed(&middle)]), (2, 1, 160.0));
    assert_eq!(solid(&[large.clone(), middle.clone(), small]), (3, 0, 216.0));
    assert_eq!(solid(&[reversed(&large)]), (1, 0, 216.0));
    assert_eq!(solid(&[reversed(&large), middle]), (1, 1, 152.0));
}

#[test]
fn bodies_may_touch() {
    let unit = cube(0.0, 1.0);
    assert_eq!(solid(&[unit.clone(), cube(1.0, 2.0)]), (2, 0, 2.0));
    assert_eq!(solid(&[unit.clone(), cuboid([1.0, 1.0, 0.0], [2.0, 2.0, 1.0])]), (2, 0, 2.0));
    assert_eq!(solid(&[unit.clone(), cuboid([1.0, 1.0, 0.5], [2.0, 2.0, 1.5])]), (2, 0, 2.0));
    assert_eq!(solid(&[unit.clone(), cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0])]), (2, 0, 2.0));
    assert_eq!(solid(&[unit.clone(), cuboid([1.0, 0.25, 0.25], [2.0, 0.75, 0.75])]), (2, 0, 1.25));
    assert_eq!(solid(&[unit, cuboid([1.0, 0.5, 0.5], [2.0, 1.5, 1.5])]), (2, 0, 2.0));
}

#[test]
fn an_interface_with_two_triangulations_gets_no_new_vertex() {
    let pair = [cube(0.0, 1.0), crossed_cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0])].concat();
    for triangles in [&pair, &moved(&pair, |p| DVec3::new(p.x + 3.0 * p.y + p.z, p.y, p.z))] {
        let conforming = surface(triangles).repaired(&strict()).unwrap();
        assert_eq!((conforming.vertices().len(), conforming.triangles().len()), (12, 24));
        assert_eq!(valid(&conforming).area, valid(&surface(triangles)).area);
    }
}

#[test]
fn grid_cubes_make_a_region_each() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..20 {
        let mut cubes = vec![cube(0.0, 1.0)];
        for cell in 1..27 {
            let low = [cell % 3, cell / 3 % 3, cell / 9].map(f64::from);
            let make = if rng.bool() { cuboid } else { crossed_cuboid };
            cubes.extend((rng.u32(0..4) > 0).then(|| make(low, low.map(|x| x + 1.0))));
        }
        let (regions, _, volume) = solid(&cubes);
        assert_eq!((regions, volume), (cubes.len(), cubes.len() as f64));
    }
}

#[test]
fn a_valid_solid_is_kept_at_any_scale_and_place() {
    let hollow = [cube(0.0, 3.0), reversed(&cube(1.0, 2.0))].concat();
    for (scale, shift) in [(1e-300, 0.0), (1e-30, 0.0), (1e30, 0.0), (1e300, 0.0), (1.0, 1e12), (1e-310, 0.0)] {
        let given = moved(&hollow, |point| tilt(point) * scale + shift);
        let found = valid(&surface(&given));
        assert_eq!((found.regions.len(), found.voids, found.patches.len()), (1, 1, 12), "scale {scale}");
        let kept = surface(&given).repaired(&Options::default()).unwrap();
        assert_eq!(triangles(&kept), given);
        assert_eq!(kept.vertices()[..3], given[0].map(<[f64; 3]>::from));
        serde_json::from_str::<tetcham::Inspection>(&serde_json::to_string(&found).unwrap()).unwrap();
    }
    let wide = valid(&surface(&[cube(1e-300, 2e-300), cube(1e300, 2e300)].concat()));
    assert_eq!(wide.regions.len(), 2);
}

#[test]
fn closed_solids_name_regions_and_are_split_into_patches() {
    let text = stl("steel", &cube(0.0, 1.0)) + &stl("copper", &cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]));
    let found = valid(&read("pair.stl", &text));
    assert_eq!(found.regions, ["steel", "copper"]);
    assert_eq!(found.patches[..3], ["steel_1", "steel_copper", "steel_2"]);
    assert_eq!(found.patches.len(), 11);
    let nested = stl("core", &cube(1.0, 2.0)) + &stl("shell", &cube(0.0, 3.0)) + &stl("shell", &cube(4.0, 5.0));
    assert_eq!(valid(&read("nested.stl", &nested)).regions, ["core", "shell", "shell_2"]);
}

#[test]
fn open_solids_name_patches() {
    let duct = cube(0.0, 1.0);
    let found =
        valid(&read("duct.stl", &(stl("in", &duct[..2]) + &stl("out", &duct[2..4]) + &stl("wall", &duct[4..]))));
    assert_eq!((found.regions, found.patches), (vec!["duct".into()], vec!["in".into(), "out".into(), "wall".into()]));
}

#[test]
fn files_name_regions_when_their_solids_do_not() {
    let mut both = read("a/left.stl", &stl("Model", &cube(0.0, 1.0)));
    both.append(read("b/right.stl", &stl("Model", &cube(2.0, 3.0))));
    both.append(read("third.stl", &stl("", &cube(4.0, 5.0))));
    assert_eq!(valid(&both).regions, ["left", "right", "third"]);
}

#[test]
fn obj_groups_and_materials_name_patches() {
    let text =
        "o tet\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\ng base\nf 1 3 2\ng side\nf 1 2 4\nf 2 3 4\nusemtl red\nf 3 1 4\n";
    let found = valid(&read("model.obj", text));
    assert_eq!(found.regions, ["tet"]);
    assert_eq!(found.patches, ["base", "side", "side_red"]);
}

#[test]
fn the_feature_angle_never_splits_a_flat_face() {
    let tilted = surface(&moved(&cube(0.0, 1.0), |point| tilt(point).as_vec3().as_dvec3()));
    let patches = |angle: f64| {
        let mut options = Options::default();
        options.feature_angle = angle;
        tilted.inspect(&options).map(|found| found.patches.len()).map_err(|error| error.kind())
    };
    assert_eq!([0.0, 89.0, 91.0, f64::NAN].map(patches), [Ok(6), Ok(6), Ok(1), Err(ErrorKind::Usage)]);
}

#[test]
fn an_enclosure_fills_the_whole_box() {
    let hollow = surface(&[cube(0.0, 3.0), reversed(&cube(1.0, 2.0))].concat());
    let mut options = Options::default();
    options.enclosure = Some(Length::Absolute(1.0));
    let found = hollow.inspect(&options).unwrap();
    assert_eq!(found.regions, ["body", "enclosure", "cavity"]);
    assert_eq!(found.patches[12..], ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"]);
    assert_eq!(valid(&hollow.repaired(&options).unwrap()).volume, 125.0);
    options.enclosure = Some(Length::Absolute(1e-30));
    assert_eq!(hollow.inspect(&options).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn arrays_are_checked() {
    assert!(Surface::new(vec![[0.0, f64::NAN, 0.0]], vec![]).unwrap_err().to_string().contains("vertex 0"));
    assert!(Surface::new(vec![[0.0; 3]], vec![[0, 0, 1]]).unwrap_err().to_string().contains("triangle 0"));
    assert_eq!(surface(&cube(0.0, 1e300)).scale(1e10).unwrap_err().kind(), ErrorKind::Usage);
}
