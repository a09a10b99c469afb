//! What becomes of several bodies, walls and sheets.

use super::*;
use crate::api::{Embedding, ErrorKind, Label, Length, NameBy, Overlap, Tags};
use crate::kernel::RegionId;
use crate::kernel::geometry::{area, normal};
use crate::surface::regions::orient_facets;
use crate::surface::tests::*;
use glam::{DQuat, DVec3};
use proptest::prelude::*;
use std::f64::consts::TAU;

fn named(parts: &[(&str, &[[DVec3; 3]])]) -> Surface {
    labelled(&Vec::from_iter(parts.iter().map(|&(name, triangles)| (object(name), triangles))))
}

fn prepared(parts: &[(&str, &[[DVec3; 3]])], options: &Options) -> Prepared {
    prepare(&named(parts), options).unwrap()
}

fn with_rule(overlap: Overlap) -> Options {
    Options { overlap, ..Options::default() }
}

fn with_glue(width: f64) -> Options {
    Options { glue: Some(Length::Absolute(width)), ..Options::default() }
}

fn volumes(plc: &Plc) -> Vec<(&str, f64)> {
    let mut volumes: Vec<_> = plc.region_names.iter().map(|name| (name.as_str(), 0.0)).collect();
    for (index, sides) in plc.sides.iter().enumerate() {
        let triangle = plc.positions(index);
        for (region, sign) in sides.iter().zip([1.0, -1.0]).filter(|(region, _)| region.is_some()) {
            volumes[*region].1 += sign * triangle[0].dot(normal(triangle)) / 6.0;
        }
    }
    volumes.sort_by_key(|&(name, _)| name);
    volumes
}

/// `expected` is in the order of the names.
#[track_caller]
fn assert_volumes(plc: &Plc, expected: &[(&str, f64)], tolerance: f64) {
    let found = volumes(plc);
    let is_near = |(a, b): (&(&str, f64), &(&str, f64))| a.0 == b.0 && (a.1 - b.1).abs() <= tolerance;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?}");
}

fn area_where(plc: &Plc, holds: impl Fn(usize) -> bool) -> f64 {
    (0..plc.triangles.len()).filter(|&index| holds(index)).map(|index| area(plc.positions(index))).sum()
}

fn patch_area(plc: &Plc, name: &str) -> f64 {
    area_where(plc, |index| plc.patch_names[plc.patches[index] as usize] == name)
}

fn interface_area(plc: &Plc) -> f64 {
    area_where(plc, |index| plc.sides[index][1] != RegionId::OUTSIDE)
}

#[track_caller]
fn assert_says(prepared: &Prepared, text: &str) {
    assert!(prepared.warnings.iter().any(|warning| warning.contains(text)), "{:#?}", prepared.warnings);
}

fn turned(triangles: &[[DVec3; 3]], round: fn(f64) -> f64) -> Triangles {
    moved(triangles, |point| (DQuat::from_scaled_axis(DVec3::new(0.3, 0.5, 0.7)) * point).map(round))
}

fn to_f32(value: f64) -> f64 {
    f64::from(value as f32)
}

fn to_six_digits(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap()
}

/// Turns radii and heights about z. The solid is on the left of the profile.
fn lathe(profile: &[[f64; 2]], sides: u32) -> Triangles {
    let at = |side: u32, [radius, z]: [f64; 2]| {
        let (sine, cosine) = libm::sincos(TAU * f64::from(side % sides) / f64::from(sides));
        DVec3::new(radius * cosine, radius * sine, z)
    };
    let quads = (0..sides).flat_map(|side| {
        profile.windows(2).flat_map(move |ends| {
            quad([at(side, ends[0]), at(side + 1, ends[0]), at(side + 1, ends[1]), at(side, ends[1])])
        })
    });
    quads.filter(|&triangle| area(triangle) > 0.0).collect()
}

fn pin(low: f64, high: f64, sides: u32) -> Triangles {
    lathe(&[[0.0, low], [3.0, low], [3.0, high], [0.0, high]], sides)
}

fn bush() -> Triangles {
    lathe(&[[3.0, 0.0], [6.0, 0.0], [6.0, 10.0], [3.0, 10.0], [3.0, 0.0]], 48)
}

fn square(low: f64, high: f64, z: f64) -> Triangles {
    quad([[low, low, z], [high, low, z], [high, high, z], [low, high, z]])
}

#[test]
fn the_rule_says_who_gets_an_overlap() {
    let parts = [("large", &cube(0.0, 3.0)[..]), ("small", &cube(2.0, 4.0))];
    let smaller = prepared(&parts, &Options::default());
    assert_volumes(&smaller.plc, &[("large", 26.0), ("small", 8.0)], 1e-12);
    assert_says(&smaller, r#""small" and "large" overlap in a volume of 1,"#);
    assert_near(patch_area(&smaller.plc, "large_small_1"), 1.0, 1e-12);
    assert_volumes(&prepared(&parts, &with_rule(Overlap::First)).plc, &[("large", 27.0), ("small", 7.0)], 1e-12);
    assert_volumes(&prepared(&parts, &with_rule(Overlap::Last)).plc, &[("large", 26.0), ("small", 8.0)], 1e-12);
    assert_volumes(&prepared(&parts, &with_rule(Overlap::Merge)).plc, &[("large", 34.0)], 1e-12);
}

#[test]
fn one_name_is_one_body_unless_its_files_differ() {
    let (first, second) = (cube(0.0, 3.0), cube(2.0, 4.0));
    assert_volumes(&prepared(&[("a", &first), ("a", &second)], &Options::default()).plc, &[("a", 34.0)], 1e-12);
    let in_file = Label { file: "part".into(), ..Label::default() };
    let files = labelled(&[(in_file.clone(), &first), (in_file, &second)]);
    assert_volumes(&prepare(&files, &Options::default()).unwrap().plc, &[("part", 26.0), ("part_2", 8.0)], 1e-12);
}

#[test]
fn an_inclusion_is_no_overlap_unless_the_rule_takes_its_space() {
    let parts = [("host", &cube(0.0, 3.0)[..]), ("core", &cube(1.0, 2.0))];
    assert!(prepared(&parts, &with_rule(Overlap::Last)).warnings.is_empty());
    let first = prepared(&parts, &with_rule(Overlap::First));
    assert_volumes(&first.plc, &[("host", 27.0)], 1e-12);
    assert_says(&first, r#""core" is left with no volume"#);
}

#[test]
fn an_inside_out_body_is_a_void_only_if_it_is_wholly_within_another() {
    let (host, lead) = (cube(0.0, 5.0), cuboid([2.0, 2.0, 2.0], [3.0, 3.0, 6.0]));
    let hollow =
        prepared(&[("host", &host), ("void", &reversed(&cube(1.0, 4.0))), ("lead", &lead)], &with_rule(Overlap::First));
    assert_volumes(&hollow.plc, &[("host", 98.0), ("lead", 1.0), ("lead_2", 2.0)], 1e-12);
    assert_says(&hollow, r#""void" is left with no volume"#);
    let crossing = prepared(&[("host", &host), ("lead", &reversed(&lead))], &Options::default());
    assert_volumes(&crossing.plc, &[("host", 122.0), ("lead", 4.0)], 1e-12);
}

#[test]
fn a_crumb_that_an_overlap_cuts_off_stays_in_the_region_of_its_body() {
    let parts =
        [("host", &cuboid([0.0; 3], [2.0, 2.0, 200.0])[..]), ("slab", &cuboid([-1.0, -1.0, 1.0], [3.0, 3.0, 2.0]))];
    assert_volumes(&prepared(&parts, &Options::default()).plc, &[("host", 796.0), ("slab", 16.0)], 1e-9);
}

#[test]
fn a_flush_end_has_the_patch_of_the_body_that_gets_it() {
    let fibre = cuboid([1.0, 1.0, 0.0], [2.0, 2.0, 3.0]);
    let plc = prepared(&[("matrix", &cube(0.0, 3.0)), ("fibre", &fibre)], &Options::default()).plc;
    assert_eq!(["fibre_1", "fibre_2", "fibre_3"].map(|name| patch_area(&plc, name)), [1.0, 1.0, 0.0]);
}

#[test]
fn faces_that_coincide_up_to_rounding_are_one_interface() {
    let [binary, text]: [fn(f64) -> f64; 2] = [to_f32, to_six_digits];
    for [of_base, of_post] in [[binary; 2], [text; 2], [text, binary]] {
        let base = turned(&cuboid([-9.0, -9.0, -4.0], [9.0, 9.0, 0.0]), of_base);
        let mut surface = named(&[("base", &base), ("post", &turned(&pin(0.0, 12.0, 16), of_post))]);
        surface.scale(1.0 + 1e-7).unwrap();
        let plc = prepare(&surface, &Options::default()).unwrap().plc;
        assert_volumes(&plc, &[("base", 1296.0), ("post", 330.64)], 0.03);
        assert_near(patch_area(&plc, "base_post"), 27.553, 0.01);
    }
}

#[test]
fn a_valid_contact_loses_its_hairline_features_and_keeps_its_patches() {
    // Its corners are next to the diagonal of the top of the base.
    let post = cuboid([1.0, 1.0 + 1e-15, 4.0], [2.0, 2.0 + 1e-14, 6.0]);
    let parts = [("base", &cube(0.0, 4.0)[..]), ("post", &post)];
    let untouched = prepared(&parts, &Options { strict: true, ..Options::default() }).plc;
    let joined = prepared(&parts, &Options::default()).plc;
    assert_eq!((joined.vertices.len(), &joined.region_names), (16, &untouched.region_names));
    assert_eq!(joined.patch_names, untouched.patch_names);
    for name in &joined.patch_names {
        assert_near(patch_area(&joined, name), patch_area(&untouched, name), 1e-12);
    }
}

#[test]
fn a_flat_gap_is_told_of_and_the_value_to_try_glues_it() {
    let lid = cuboid([1.0, 1.0, 4.004], [3.0, 3.0, 5.0]);
    let parts = [("base", &cube(0.0, 4.0)[..]), ("lid", &lid)];
    assert_says(&prepared(&parts, &Options::default()), r#""base" and "lid" nearly touch, within 0.004; --glue 0.005"#);
    let glued = prepared(&parts, &with_glue(0.005));
    assert_volumes(&glued.plc, &[("base", 64.0), ("lid", 4.0)], 1e-12);
    let [contact] = &glued.inspection.glued[..] else { panic!() };
    assert_eq!((&*contact.fixed, &*contact.moved), ("base", "lid"));
    assert_near(contact.area, 4.0, 1e-3);
    assert_near(contact.distance, 0.004, 1e-12);
    assert_eq!(interface_area(&prepared(&parts, &with_glue(0.003)).plc), 0.0);
}

#[test]
fn a_curved_contact_becomes_one_patch_wherever_the_pin_ends() {
    for [low, high] in [[0.0, 10.0], [-3.0, 14.0], [2.0, 7.0], [4.0, 14.0]] {
        let glued = prepared(&[("bush", &bush()), ("pin", &pin(low, high, 36))], &with_glue(0.02));
        let length = f64::min(high, 10.0) - f64::max(low, 0.0);
        assert_volumes(&glued.plc, &[("bush", 845.8), ("pin", 28.13 * (high - low))], 1.5);
        assert_near(patch_area(&glued.plc, "bush_pin"), 18.83 * length, 0.3);
        assert!(glued.inspection.overlaps.is_empty() && glued.inspection.voids == 0);
    }
}

#[test]
fn a_body_that_is_nearly_flush_with_its_host_is_glued_without_a_skin() {
    let (host, core) = (pin(0.0, 10.0, 40), pin(4.0, 6.0, 33));
    let plc = prepared(&[("host", &host), ("core", &core)], &with_glue(0.02)).plc;
    assert_volumes(&plc, &[("core", 56.2), ("host", 112.6), ("host_2", 112.6)], 1.5);
    assert_near(interface_area(&plc), 2.0 * 28.1, 0.5);
}

#[test]
fn bodies_that_nearly_touch_within_a_host_are_told_of() {
    let parts =
        [("air", &cube(-4.0, 9.0)[..]), ("a", &cube(0.0, 4.0)), ("b", &cuboid([1.0, 1.0, 4.01], [3.0, 3.0, 5.0]))];
    assert_says(&prepared(&parts, &Options::default()), r#""a" and "b" nearly touch"#);
}

#[test]
fn a_layer_that_is_thinner_than_the_glue_is_not_glued_across() {
    let layer = |low: f64, high: f64| cuboid([0.0, 0.0, low], [4.0, 4.0, high]);
    let parts = [("a", &layer(0.0, 1.0)[..]), ("film", &layer(1.0, 1.05)), ("b", &layer(1.05, 3.0))];
    assert_volumes(&prepared(&parts, &with_glue(0.1)).plc, &[("a", 16.0), ("b", 31.2), ("film", 0.8)], 1e-12);
}

#[test]
fn a_shim_and_a_coat_that_are_thinner_than_the_glue_stay() {
    let (lower, upper) = (cube(0.0, 4.0), cuboid([0.0, 0.0, 4.02], [4.0, 4.0, 5.0]));
    let shim = cuboid([1.0, 1.0, 4.0], [2.0, 3.0, 4.02]);
    let plc = prepared(&[("a", &lower), ("shim", &shim), ("b", &upper)], &with_glue(0.05)).plc;
    assert_volumes(&plc, &[("a", 64.0), ("b", 15.68), ("shim", 0.04)], 1e-12);
    let coated = prepared(&[("coat", &lower), ("core", &cube(0.01, 3.99))], &with_glue(0.05));
    assert!(coated.warnings.is_empty() && coated.plc.region_names.len() == 2);
}

#[test]
fn bodies_that_meet_only_at_an_edge_are_not_glued() {
    let diagonal = cuboid([3.97, 0.0, 4.01], [8.0, 4.0, 8.0]);
    assert!(prepared(&[("a", &cube(0.0, 4.0)), ("b", &diagonal)], &with_glue(0.03)).inspection.glued.is_empty());
}

#[test]
fn glue_that_is_wider_than_the_bodies_leaves_them_whole() {
    let plate = |z: f64| cuboid([0.0, 0.0, z], [4.0, 4.0, z + 0.125]);
    let plc = prepared(&[("a", &plate(0.0)), ("b", &plate(0.125))], &with_glue(3.0)).plc;
    assert_volumes(&plc, &[("a", 2.0), ("b", 2.0)], 1e-12);
}

#[test]
fn the_sides_of_a_thin_wall_are_not_glued_to_each_other() {
    let hollow = [cube(0.0, 4.0), reversed(&cube(0.01, 3.99))].concat();
    let glued = prepared(&[("can", &hollow)], &with_glue(0.1));
    assert!(glued.warnings.is_empty() && glued.inspection.voids == 1);
}

/// Three cells in a row. Each piece faces its own way, and the first has no end unless `is_closed`.
fn walled_cells(is_closed: bool) -> Prepared {
    let cell = |x: f64, length: f64| cuboid([x, 0.0, 0.0], [x + length, 1.0, 1.0]);
    let (left, middle, right) = (cell(0.0, 1.0), cell(1.0, 2.0), cell(3.0, 3.0));
    let left_wall = [&left[..if is_closed { 2 } else { 0 }], &left[4..]].concat();
    let parts = [
        ("left", &left_wall[..]),
        ("first_wall", &middle[..2]),
        ("middle", &reversed(&middle[4..])),
        ("second_wall", &right[..2]),
        ("right", &right[2..]),
    ];
    prepared(&parts, &Options::default())
}

#[test]
fn walls_that_are_given_once_close_a_region_for_each_cell() {
    for is_closed in [true, false] {
        let plc = walled_cells(is_closed).plc;
        assert_volumes(&plc, &[("left", 1.0), ("middle", 2.0), ("right", 3.0)], 1e-12);
        assert_eq!(["first_wall", "second_wall"].map(|name| patch_area(&plc, name)), [1.0; 2]);
    }
}

#[test]
fn a_named_sheet_stays_within_a_body_even_if_it_is_bent() {
    let tent = lathe(&[[1.0, 0.0], [0.0, 1.0]], 4);
    let plc = prepared(&[("block", &cube(-2.0, 2.0)), ("crack", &tent)], &Options::default()).plc;
    assert_volumes(&plc, &[("block", 64.0)], 1e-12);
    assert_near(patch_area(&plc, "crack"), 12.0_f64.sqrt(), 1e-12);
    assert_eq!(plc.sides.last(), Some(&[RegionId(0); 2]));
}

#[test]
fn a_sheet_through_a_body_parts_it_and_is_trimmed() {
    let parted = prepared(&[("block", &cube(0.0, 4.0)), ("fault", &square(-1.0, 5.0, 1.0))], &Options::default());
    assert_volumes(&parted.plc, &[("block", 48.0), ("block_2", 16.0)], 1e-12);
    assert_near(patch_area(&parted.plc, "fault"), 16.0, 1e-12);
    assert_says(&parted, r#"the sheet "fault" was trimmed: an area of 20 "#);
}

#[test]
fn a_sheet_that_ends_on_the_walls_up_to_rounding_parts_the_body() {
    let strips = (0..8).map(|strip| f64::from(strip) * 2.5);
    let sheet = strips.flat_map(|x| quad([[x, 0.0, 5.0], [x + 2.5, 0.0, 5.0], [x + 2.5, 20.0, 5.0], [x, 20.0, 5.0]]));
    let [block, fault] = [cube(0.0, 20.0), sheet.collect()].map(|part| turned(&part, to_six_digits));
    let plc = prepared(&[("block", &block), ("fault", &fault)], &Options::default()).plc;
    assert_eq!(plc.region_names, ["block", "block_2"]);
    assert_near(interface_area(&plc), 400.0, 0.01);
}

#[test]
fn a_closed_embedded_sheet_encloses_a_region_of_the_body_around_it() {
    let embed = vec![Embedding::of(named(&[("bubble", &cube(1.0, 2.0))]))];
    let plc = prepared(&[("block", &cube(0.0, 4.0))], &Options { embed, ..Options::default() }).plc;
    assert_volumes(&plc, &[("block", 63.0), ("block_2", 1.0)], 1e-12);
}

#[test]
fn a_sheet_may_be_given_for_both_its_sides() {
    let crack = [square(1.0, 2.0, 1.0), reversed(&square(1.0, 2.0, 1.0))].concat();
    let plc = prepared(&[("block", &cube(0.0, 4.0)), ("crack", &crack)], &Options::default()).plc;
    assert_eq!(patch_area(&plc, "crack"), 1.0);
}

#[test]
fn an_embedded_sheet_changes_no_name_and_must_reach_into_the_solid() {
    let with_sheet_at = |z: f64| {
        let embed = vec![Embedding::of(named(&[("baffle", &square(1.0, 2.0, z))]))];
        prepare(&surface(&cube(0.0, 4.0)), &Options { embed, strict: true, ..Options::default() })
    };
    let plain = prepare(&surface(&cube(0.0, 4.0)), &Options::default()).unwrap().plc;
    for z in [1.0, 4.0] {
        let Prepared { plc, warnings, .. } = with_sheet_at(z).unwrap();
        assert_eq!((&plc.patch_names[..6], &plc.region_names), (&plain.patch_names[..], &plain.region_names));
        assert!(warnings.is_empty() && patch_area(&plc, "baffle") == 1.0);
    }
    let error = with_sheet_at(5.0).err().unwrap();
    assert_eq!((error.kind(), error.location().unwrap()[2]), (ErrorKind::Input, 5.0));
}

#[test]
fn an_inner_facet_without_a_marker_is_numbered_after_the_regions() {
    let facets = surface(&[cube(0.0, 4.0), square(1.0, 2.0, 1.0)].concat());
    let plc = prepare(&orient_facets(facets, &[]).unwrap(), &Options::default()).unwrap().plc;
    assert_eq!(Tags::new(&plc.patch_names, &plc.region_names).regions, [7]);
    assert_eq!(patch_area(&plc, "patch_8"), 1.0);
}

#[test]
fn each_open_end_gets_a_cap_and_a_missing_triangle_does_not() {
    let (lower, upper) = (lathe(&[[1.0, 0.0], [1.0, 2.0], [1.0, 3.0]], 24), lathe(&[[1.0, 3.0], [2.0, 9.0]], 24));
    let plc = prepared(&[("lower", &[&lower[..1], &lower[2..]].concat()), ("upper", &upper)], &Options::default()).plc;
    assert_eq!(plc.patch_names, ["lower", "upper", "lower_cap", "upper_cap"]);
    assert_near(patch_area(&plc, "upper_cap"), 4.0 * patch_area(&plc, "lower_cap"), 1e-12);
}

#[test]
fn an_exporters_name_gives_way_to_the_files_on_request() {
    let label = Label { file: "bone".into(), ..object("Created by stlwrite.m") };
    let surface = labelled(&[(label, &cube(0.0, 1.0))]);
    assert_says(&prepare(&surface, &Options::default()).unwrap(), "--name-by file");
    let by_file = prepare(&surface, &Options { name_by: NameBy::File, ..Options::default() }).unwrap();
    assert!(by_file.plc.region_names == ["bone"] && by_file.warnings.is_empty());
}

proptest! {
    #![proptest_config(crate::testing::seeded(48))]

    #[test]
    fn each_box_keeps_what_the_later_ones_leave_of_it(boxes in grid_boxes(2..5), is_turned: bool) {
        let names = ["a", "b", "c", "d"];
        let place = |body: Triangles| if is_turned { turned(&body, to_f32) } else { body };
        let bodies: Vec<_> = boxes.iter().map(|&[low, high]| place(cuboid(low, high))).collect();
        let parts: Vec<_> = names.into_iter().zip(bodies.iter().map(Vec::as_slice)).collect();
        let plc = prepared(&parts, &with_rule(Overlap::Last)).plc;
        for (index, name) in names.into_iter().enumerate().take(boxes.len()) {
            let own = volumes(&plc).into_iter().filter(|(region, _)| region.starts_with(name));
            let found: f64 = own.map(|(_, volume)| volume).sum();
            assert_near(found, union_volume(&boxes[index..]) - union_volume(&boxes[index + 1..]), 1e-3);
        }
    }
}
