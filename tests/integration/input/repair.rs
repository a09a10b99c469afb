//! Defective surfaces: what is found, and the solid that repair makes of them.

use crate::common::assert_near;
use crate::common::shapes::*;
use glam::{DQuat, DVec3};
use tetcham::DefectKind::*;
use tetcham::{ErrorKind, Inspection, Options, RepairKind, Surface};

/// Checks that strict mode refuses the triangles, and that repair makes a valid solid with this volume of them.
#[track_caller]
fn repaired(triangles: &[Triangle], volume: f64) -> Inspection {
    let given = surface(triangles);
    let refusal = given.repaired(&strict()).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Input);
    assert_near(valid(&given.repaired(&Options::default()).unwrap()).volume, volume, 1e-5);
    let inspection = given.inspect(&Options::default()).unwrap();
    assert!(inspection.warnings[0].starts_with("the surface was repaired"));
    assert_eq!(refusal.location(), Some(inspection.defects[0].locations[0]));
    assert_eq!(refusal.to_string().matches(" at (").count(), inspection.defects.len(), "{refusal}");
    inspection
}

fn count(inspection: &Inspection, kind: RepairKind) -> usize {
    inspection.repairs.iter().filter(|repair| repair.kind == kind).map(|repair| repair.count).sum()
}

#[test]
fn overlapping_cubes_are_united() {
    let parts = [cube(0.0, 2.0), cuboid([1.0, 0.5, 1.25], [3.0, 2.5, 3.25])].concat();
    for given in [parts.clone(), moved(&parts, tilt)] {
        let found = repaired(&given, 16.0 - 1.125);
        assert_eq!((found.defects[0].kind, found.regions.len(), found.patches.len()), (IntersectingTriangle, 1, 12));
        assert!(found.max_displacement < 1e-14);
        // Two corners go, and the six where an edge pierces a side come. Diagonals leave nothing behind.
        assert_eq!(surface(&given).repaired(&Options::default()).unwrap().vertices().len(), 20);
    }
}

#[test]
fn cubes_that_overlap_on_shared_planes_are_united() {
    let parts = [cube(0.0, 2.0), cuboid([1.0, 0.0, 0.0], [3.0, 2.0, 2.0])].concat();
    assert_eq!(repaired(&parts, 12.0).regions.len(), 1);
    assert_eq!(repaired(&moved(&parts, tilt), 12.0).regions.len(), 1);
    assert_eq!(repaired(&[cube(0.0, 2.0), cube(0.0, 1.0)].concat(), 8.0).defects[0].kind, OverlappingTriangle);
}

#[test]
fn a_shared_side_that_differs_by_rounding_stays_an_interface() {
    let parts = [cube(0.0, 1.0), crossed_cuboid([1.0, 0.25, 0.25], [2.0, 0.75, 1.5])].concat();
    let found = repaired(&moved(&parts, |point| tilt(point).as_vec3().as_dvec3()), 1.625);
    assert_eq!((found.regions.len(), found.voids), (2, 0));
    assert_near(found.area, 6.0 + 4.75 - 0.75, 1e-5);
}

/// Exact cuts of such sheets follow the noise, and leave thousands of slivers.
#[test]
fn sheets_that_lie_on_each_other_but_for_rounding_merge_cleanly() {
    const SIDES: usize = 48;
    let disc = |shift: DVec3| {
        let corner = move |i: usize, z: f64| {
            let (y, x) = ((i % SIDES) as f64 * std::f64::consts::TAU / SIDES as f64).sin_cos();
            DVec3::new(x, y, z) + shift
        };
        let sides = (0..SIDES).flat_map(move |i| {
            [
                [corner(i, 0.0), corner(i + 1, 0.0), corner(i + 1, 0.5)],
                [corner(i, 0.0), corner(i + 1, 0.5), corner(i, 0.5)],
            ]
        });
        let caps = (1..SIDES - 1).flat_map(move |i| {
            [[corner(0, 0.0), corner(i + 1, 0.0), corner(i, 0.0)], [corner(0, 0.5), corner(i, 0.5), corner(i + 1, 0.5)]]
        });
        sides.chain(caps)
    };
    let shifts = [DVec3::ZERO, DVec3::new(0.61, 0.13, 0.0), DVec3::new(0.27, 0.53, 0.0)];
    let upright: Vec<_> = shifts.into_iter().flat_map(disc).collect();
    let exact = valid(&surface(&upright).repaired(&Options::default()).unwrap());
    let rounded = moved(&upright, |point| (tilt(point) + 3.0).as_vec3().as_dvec3());
    let found = repaired(&rounded, exact.volume);
    assert_eq!((found.regions.len(), found.voids, count(&found, RepairKind::SliverRemoved)), (1, 0, 0));
    assert_eq!(valid(&surface(&rounded).repaired(&Options::default()).unwrap()).vertices, exact.vertices);
    assert!(found.smallest_feature.unwrap().value > 1e-4);
}

#[test]
fn holes_are_filled_with_a_warning() {
    let found = repaired(&cube(0.0, 1.0)[1..], 1.0);
    assert_eq!((defects(&found), count(&found, RepairKind::HoleFilled)), (vec![(OpenEdge, 3)], 1));
    assert!(found.warnings[1].starts_with("LARGE HOLES"));
    assert_eq!(count(&repaired(&cube(0.0, 1.0)[4..], 1.0), RepairKind::HoleFilled), 2);
}

#[test]
fn flipped_triangles_are_turned_back() {
    let whole = cube(0.0, 1.0);
    let found = repaired(&[reversed(&whole[..3]), whole[3..].to_vec()].concat(), 1.0);
    assert_eq!((defects(&found), count(&found, RepairKind::TriangleFlipped)), (vec![(MisorientedEdge, 7)], 3));
    let void = reversed(&cube(1.0, 2.0));
    assert_eq!(repaired(&[cube(0.0, 3.0), reversed(&void[..1]), void[1..].to_vec()].concat(), 26.0).voids, 1);
}

#[test]
fn a_shell_whose_triangles_face_either_way_is_placed_by_what_is_around_it() {
    let mostly_reversed = |shell: &[Triangle]| [reversed(&shell[..7]), shell[7..].to_vec()].concat();
    let (outer, void) = (cube(0.0, 3.0), reversed(&cube(1.0, 2.0)));
    for hollow in [[mostly_reversed(&outer), void.clone()], [mostly_reversed(&outer), mostly_reversed(&void)]] {
        assert_eq!(repaired(&hollow.concat(), 26.0).voids, 1);
    }
    let found = repaired(&[cube(0.0, 2.0), mostly_reversed(&cube(1.0, 3.0))].concat(), 15.0);
    assert_eq!(count(&found, RepairKind::TriangleFlipped), 7);
}

#[test]
fn what_the_winding_number_takes_away_is_named() {
    let pin = reversed(&cuboid([1.0, 1.25, -1.0], [2.0, 2.25, 4.0]));
    assert!(repaired(&[cube(0.0, 3.0), pin].concat(), 26.0).warnings[1].starts_with("AN INSIDE-OUT BODY OVERLAPS"));
    let two_sided = [cube(0.0, 1.0), cube(2.0, 4.0), reversed(&cube(2.0, 4.0))].concat();
    assert!(repaired(&two_sided, 1.0).warnings[1].starts_with("LARGE PARTS LEFT OUT"));
    let apart = [&cube(0.0, 1.0)[..], &reversed(&cube(2.0, 3.0)), &cube(0.0, 1.0)[..1]].concat();
    assert_eq!(repaired(&apart, 2.0).warnings.len(), 1);
}

#[test]
fn wide_cracks_are_closed_rather_than_the_body_lost() {
    let apart = cube(0.0, 1.0).into_iter().zip(1..).map(|(triangle, i)| triangle.map(|p| p + f64::from(i) * 3e-4));
    let found = surface(&apart.collect::<Vec<_>>()).inspect(&Options::default()).unwrap();
    assert_eq!((count(&found, RepairKind::SheetRemoved), count(&found, RepairKind::HoleFilled)), (0, 0));
    assert_near(found.volume, 1.0, 0.01);
    assert!(found.warnings[1].ends_with("wider cracks were closed"));
}

#[test]
fn an_inside_out_body_with_a_defect_is_solid() {
    assert_eq!(repaired(&reversed(&cube(0.0, 2.0))[1..], 8.0).regions.len(), 1);
}

#[test]
fn a_doubled_surface_counts_once() {
    let hollow = [cube(0.0, 3.0), reversed(&cube(1.0, 2.0))].concat();
    assert_eq!(defects(&repaired(&hollow.repeat(2), 26.0)), [(DuplicateTriangle, 24)]);
    assert_eq!(defects(&repaired(&[&hollow[..], &hollow[..1]].concat(), 26.0)), [(DuplicateTriangle, 1)]);
    assert_eq!(defects(&repaired(&[cube(0.0, 1.0), reversed(&cube(0.0, 1.0))].concat(), 1.0)), [(LooseTriangle, 12)]);
}

#[test]
fn t_junctions_cracks_and_degenerate_triangles_are_closed() {
    let mut split = cube(0.0, 1.0);
    let [a, b, c] = split.remove(0);
    let middle = a.midpoint(b);
    split.extend([[a, middle, c], [middle, b, c]]);
    assert_eq!(defects(&repaired(&moved(&split, tilt), 1.0)), [(OpenEdge, 3)]);
    split.extend([[a, b, middle], [a, a, c]]);
    assert_eq!(defects(&repaired(&split, 1.0)), [(DegenerateTriangle, 2)]);

    let apart = cube(0.0, 1.0).into_iter().zip(1..).map(|(triangle, i)| triangle.map(|p| p + f64::from(i) * 1e-7));
    let found = repaired(&apart.collect::<Vec<_>>(), 1.0);
    assert_eq!((count(&found, RepairKind::HoleFilled), found.patches.len()), (0, 6));
    assert!((1e-6..1e-5).contains(&found.max_displacement), "{}", found.max_displacement);
}

#[test]
fn a_single_interface_divides_two_regions() {
    let right = cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]);
    assert_eq!(repaired(&[&cube(0.0, 1.0)[..], &right[2..]].concat(), 2.0).regions.len(), 2);
}

#[test]
fn a_sheet_is_refused_alone_and_dropped_beside_a_body() {
    let warped = moved(&cube(5.0, 6.0)[..2], |p| p + DVec3::X * (0.01 * p.y * p.z));
    for sheet in [&cube(5.0, 6.0)[..2], &warped] {
        let error = surface(sheet).repaired(&Options::default()).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains("encloses no volume"), "{error}");
        let found = repaired(&[&cube(0.0, 1.0), sheet].concat(), 1.0);
        assert_eq!(count(&found, RepairKind::SheetRemoved), 1);
        assert!(found.warnings[1].starts_with("LARGE PARTS LEFT OUT: sheets that enclose nothing have 14.3 %"));
    }
}

#[test]
fn repair_works_at_any_scale() {
    let parts = [cube(0.0, 2.0), cuboid([1.0, 0.5, 1.25], [3.0, 2.5, 3.25])].concat();
    for (scale, shift) in [(1e-300, 0.0), (1e300, 0.0), (1.0, 1e9)] {
        let given = surface(&moved(&parts[1..], |point| tilt(point) * scale + shift));
        let result = triangles(&given.repaired(&Options::default()).unwrap());
        assert_eq!(valid(&surface(&result)).regions.len(), 1);
        let back = moved(&result, |point| (point - shift) / scale);
        assert_near(back.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum(), 14.875, 1e-5);
    }
}

#[test]
fn patches_survive_repair() {
    let (duct, lump) = (cube(0.0, 2.0), cube(1.5, 3.0));
    let text = stl("inlet", &duct[..2]) + &stl("wall", &duct[2..]) + &stl("lump", &lump);
    let found = Surface::from_bytes(text, "duct.stl").unwrap().inspect(&Options::default()).unwrap();
    assert_eq!(found.patches, ["inlet", "wall", "lump"]);
}

fn winding_number(triangles: &[Triangle], point: DVec3) -> i32 {
    let angle = |triangle: &Triangle| {
        let [a, b, c] = triangle.map(|corner| (corner - point).normalize());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    (triangles.iter().map(angle).sum::<f64>() / std::f64::consts::TAU).round() as i32
}

/// Copies that differ by a tiny turn cross in slivers that rounding to f64 cannot keep apart.
#[test]
fn tangles_keep_what_they_enclose() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut random = || DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0;
    for case in 0..32 {
        let size = 10.0_f64.powf(-f64::from(case) / 2.0);
        let copy = |copy: i32| {
            let (turn, shift) = (DQuat::from_scaled_axis(random() * size), random() * size * 0.3);
            let body = moved(&cube(-0.5, 0.5), |point| tilt(turn * point + shift));
            if copy == 3 { reversed(&body) } else { body }
        };
        let given: Vec<_> = (0..4).flat_map(copy).collect();
        let result =
            surface(&given).repaired(&Options::default()).unwrap_or_else(|error| panic!("case {case}: {error}"));
        valid(&result);
        for point in (0..100).map(|_| random()) {
            let expected = i32::from(winding_number(&given, point) != 0);
            assert_eq!(winding_number(&triangles(&result), point), expected, "case {case}");
        }
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let copy = |i: i32| moved(&cube(0.0, 1.0), |point| tilt(point) + DVec3::new(0.7, 0.1, 0.2) * f64::from(i));
    let given = surface(&(0..150).flat_map(copy).collect::<Vec<_>>());
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        triangles(&pool.install(|| given.repaired(&Options::default())).unwrap())
    });
    assert_eq!(one, many);
}
