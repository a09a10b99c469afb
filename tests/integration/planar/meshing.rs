//! The 2D mesher against checks that share no code with it.
//!
//! `TETCHAM_SEEDS=N` runs N times as many random domains. The ignored test takes a folder from `TETCHAM_DOMAINS`.

use crate::common::dataset;
use glam::DVec2;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};
use std::f64::consts::TAU;
use std::path::Path;
use tetcham::planar::{Domain, Mesh, Method, Options, Region, Report, Zone, triangulate};
use tetcham::{Boundary, ErrorKind, Length};

type Exact = [BigRational; 2];

fn exact(point: DVec2) -> Exact {
    point.to_array().map(|value| BigRational::from_float(value).unwrap())
}

fn from_to(from: DVec2, to: DVec2) -> Exact {
    let ([x0, y0], [x1, y1]) = (exact(from), exact(to));
    [x1 - x0, y1 - y0]
}

fn cross([a, b]: &Exact, [c, d]: &Exact) -> BigRational {
    a * d - b * c
}

fn coord(point: DVec2) -> robust::Coord<f64> {
    robust::Coord { x: point.x, y: point.y }
}

fn orient([a, b, c]: [DVec2; 3]) -> f64 {
    robust::orient2d(coord(a), coord(b), coord(c))
}

fn points<const N: usize>(mesh: &Mesh, vertices: [u32; N]) -> [DVec2; N] {
    vertices.map(|vertex| mesh.vertices[vertex as usize].into())
}

fn turns<T: Copy>([a, b, c]: [T; 3]) -> [[T; 3]; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
}

/// Whether the angle at the first point is under `degrees`. Close calls are made in rational numbers.
fn is_under([apex, a, b]: [DVec2; 3], degrees: f64) -> bool {
    let estimate = (a - apex).perp_dot(b - apex).abs().atan2((a - apex).dot(b - apex)).to_degrees();
    if (estimate - degrees).abs() > 1e-3 {
        return estimate < degrees;
    }
    let (u, v) = (from_to(apex, a), from_to(apex, b));
    cross(&u, &v).abs() < (&u[0] * &v[0] + &u[1] * &v[1]) * BigRational::from_float(degrees.to_radians().tan()).unwrap()
}

/// The exact area that directed edges enclose, rounded.
fn enclosed(edges: impl Iterator<Item = [DVec2; 2]>) -> f64 {
    // Whole multiples of 2^-200 need no common denominator, which is what makes rational sums slow.
    let whole =
        |value: f64| BigRational::from_float(value * 2f64.powi(200)).filter(|it| it.is_integer()).unwrap().to_integer();
    let terms = edges.map(|[a, b]| whole(a.x) * whole(b.y) - whole(a.y) * whole(b.x));
    terms.reduce(|sum, term| sum + term).unwrap().to_f64().unwrap() * 2f64.powi(-401)
}

fn ring_area(ring: &[[f64; 2]]) -> f64 {
    enclosed((0..ring.len()).map(|i| [ring[i].into(), ring[(i + 1) % ring.len()].into()])).abs()
}

/// Checks that the triangles are positive and pair up, and returns the corner opposite each directed edge.
fn check_triangles(mesh: &Mesh) -> HashMap<[u32; 2], u32> {
    assert!(mesh.triangles.iter().all(|&corners| orient(points(mesh, corners)) > 0.0));
    let apexes: HashMap<_, _> = mesh.triangles.iter().flat_map(|&it| turns(it)).map(|[a, b, c]| ([a, b], c)).collect();
    assert_eq!(apexes.len(), 3 * mesh.triangles.len(), "triangles overlap");
    assert_eq!(apexes.values().collect::<HashSet<_>>().len(), mesh.vertices.len(), "a vertex is unused");
    let distinct: HashSet<_> = mesh.vertices.iter().map(|point| point.map(|value| (value + 0.0).to_bits())).collect();
    assert_eq!(distinct.len(), mesh.vertices.len());
    let listed: HashSet<_> = mesh.boundary.iter().copied().collect();
    assert!(listed.iter().all(|edge| apexes.contains_key(edge)));
    for (&[a, b], &c) in &apexes {
        match apexes.get(&[b, a]) {
            None => assert!(listed.contains(&[a, b]), "the outline leaves the segments"),
            Some(_) if a > b || listed.contains(&[a, b]) || listed.contains(&[b, a]) => {}
            Some(&d) => assert!(is_delaunay(points(mesh, [a, b, c, d]))),
        }
    }
    apexes
}

fn is_delaunay([a, b, c, d]: [DVec2; 4]) -> bool {
    robust::incircle(coord(a), coord(b), coord(c), coord(d)) <= 0.0
}

/// Checks the triangles, and returns their exact area.
fn area_of(mesh: &Mesh) -> f64 {
    let apexes = check_triangles(mesh);
    enclosed(mesh.boundary.iter().filter(|&&[a, b]| !apexes.contains_key(&[b, a])).map(|&ends| points(mesh, ends)))
}

/// The vertices at which two segments of a mesh meet at less than 60°.
fn acute_corners(mesh: &Mesh) -> Vec<DVec2> {
    let mut arms = vec![Vec::new(); mesh.vertices.len()];
    mesh.boundary.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).for_each(|[a, b]| arms[a as usize].push(b));
    let is_acute = |apex: u32, arms: &[u32]| {
        arms.iter().any(|&a| arms.iter().any(|&b| a < b && is_under(points(mesh, [apex, a, b]), 60.0)))
    };
    (0..).zip(&arms).filter(|(apex, arms)| is_acute(*apex, arms)).map(|(apex, _)| points(mesh, [apex])[0]).collect()
}

/// Checks that edges cover each segment but for `is_cut` places, with their ends within `reach` of it.
fn check_segments(domain: &Domain, mesh: &Mesh, reach: f64, is_cut: impl Fn(DVec2) -> bool) {
    for ends in &domain.segments {
        let [a, b] = ends.map(|end| DVec2::from(domain.vertices[end as usize]));
        let is_on = |point: &DVec2| orient([a, b, *point]).abs() <= reach * a.distance(b);
        let along = |point: DVec2| (point - a).dot(b - a) / a.distance(b);
        let edges = mesh.boundary.iter().map(|&ends| points(mesh, ends)).filter(|ends| ends.iter().all(is_on));
        let mut spans: Vec<_> = edges.map(|[p, q]| [along(p).min(along(q)), along(p).max(along(q))]).collect();
        spans.sort_by(|one, other| one[0].total_cmp(&other[0]));
        let mut covered = 0.0;
        for [from, to] in spans.into_iter().filter(|span| span[0] < a.distance(b)).chain([[a.distance(b); 2]]) {
            let mut gap =
                [covered, f64::midpoint(covered, from), from].into_iter().map(|at| a.lerp(b, at / a.distance(b)));
            assert!(from <= covered + reach || gap.all(&is_cut), "a part of the segment from {a} to {b} is missing");
            covered = to.max(covered);
        }
    }
}

/// Meshes a domain, and checks all that the options promise. Without an `area`, that of the unrefined mesh is taken.
fn mesh_and_check(domain: &Domain, options: &Options, area: Option<f64>) -> (Mesh, Report) {
    let (mesh, report) = triangulate(domain, options).unwrap();
    let plain = triangulate(domain, &with(|it| it.refine = false)).unwrap().0;
    let inputs = domain.vertices.iter().map(|&point| DVec2::from(point));
    let (low, high) = (inputs.clone().reduce(DVec2::min).unwrap(), inputs.reduce(DVec2::max).unwrap());
    let reach = 64.0 * f64::EPSILON * low.abs().max(high.abs()).max_element();
    let is_chamfered = options.boundary == Boundary::Chamfered;
    let radius = match options.chamfer_radius {
        Some(Length::Absolute(radius)) => radius,
        _ => low.distance(high) * if is_chamfered { 0.02 } else { 1.0 / 3.0 },
    };
    let corners = acute_corners(&plain);
    let corner_near = |points: &[DVec2]| {
        let holds = |corner: &&DVec2| points.iter().all(|point| point.distance(**corner) <= radius + reach);
        corners.iter().filter(holds).min_by(|a, b| a.distance(points[0]).total_cmp(&b.distance(points[0]))).copied()
    };

    check_segments(domain, &mesh, reach, |point| is_chamfered && corner_near(&[point]).is_some());
    let bridges =
        mesh.boundary.iter().zip(&mesh.patches).filter(|(_, patch)| mesh.patch_names[**patch as usize] == "chamfer");
    let cut_off: f64 = (bridges.map(|(&ends, _)| points(&mesh, ends)))
        .map(|[p, q]| orient([q, p, corner_near(&[p.midpoint(q)]).expect("a chamfer is at a corner")]) / 2.0)
        .inspect(|&area| assert!(is_chamfered && area > 0.0))
        .sum();
    let length: f64 = report.quality.patches.iter().map(|patch| patch.measure).sum();
    let (wanted, found) = (area.unwrap_or_else(|| area_of(&plain)), area_of(&mesh) + cut_off);
    assert!((found - wanted).abs() <= length * reach, "the area is {found}, not {wanted}");

    let proved = if options.delaunay || options.method == Method::Ruppert { 20.7 } else { 28.6 };
    let target = options.min_angle.unwrap_or(proved).min(proved);
    for triangle in mesh.triangles.iter().map(|&corners| points(&mesh, corners)) {
        if turns(triangle).into_iter().any(|turn| is_under(turn, target)) {
            assert!(!is_chamfered && corner_near(&triangle).is_some(), "{triangle:?} has a small angle");
        }
    }
    if options.delaunay {
        check_dual(&mesh, found - cut_off);
    }
    (mesh, report)
}

fn check_dual(mesh: &Mesh, area: f64) {
    let apexes = check_triangles(mesh);
    for &[a, b] in &mesh.boundary {
        let across = apexes.get(&[b, a]);
        assert!(across.is_none_or(|&d| is_delaunay(points(mesh, [a, b, apexes[&[a, b]], d]))));
    }
    let dual = mesh.voronoi().unwrap();
    let at = |vertex: u32| DVec2::from(dual.vertices[vertex as usize]);
    let fan =
        |cell: &Vec<u32>| cell.windows(2).map(|pair| orient([cell[0], pair[0], pair[1]].map(at)) / 2.0).sum::<f64>();
    assert!(dual.cells.iter().all(|cell| fan(cell) > 0.0));
    assert!((dual.cells.iter().map(fan).sum::<f64>() / area - 1.0).abs() < 1e-6);
    assert_eq!(dual.sites.iter().collect::<HashSet<_>>().len(), mesh.vertices.len());
    for (edge, &sites) in dual.edges.iter().zip(&dual.dual_edges) {
        let ([left, right], [p, q]) = (points(mesh, sites), edge.map(at));
        let noise = 1e-4 * left.distance(right).max(p.distance(left));
        assert!([p, q].iter().all(|end| (end.distance(left) - end.distance(right)).abs() <= noise));
        assert!((q - p).dot((right - left).perp().normalize()) >= -noise, "a Voronoi edge has a negative length");
    }
}

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Chew's method and Ruppert's, each exact and chamfered, and a conforming Delaunay mesh.
fn mode(index: u64) -> Options {
    with(|options| {
        options.boundary = if index % 5 % 2 == 1 { Boundary::Chamfered } else { Boundary::Exact };
        options.method = if index % 5 < 2 { Method::Chew } else { Method::Ruppert };
        options.delaunay = index % 5 == 4;
    })
}

fn for_seeds(count: u64, test: impl Fn(u64, &mut fastrand::Rng)) {
    for seed in 0..count * std::env::var("TETCHAM_SEEDS").map_or(1, |factor| factor.parse().unwrap()) {
        eprintln!("seed {seed}");
        test(seed, &mut fastrand::Rng::with_seed(seed));
    }
}

/// A rotation, scaling and shift, after which nothing is exactly straight.
fn motion(rng: &mut fastrand::Rng) -> impl Fn([f64; 2]) -> [f64; 2] + use<> {
    let turn = DVec2::from_angle(rng.f64() * TAU) * 10f64.powi(rng.i32(-6..7));
    let shift = DVec2::new(rng.f64(), rng.f64()) * 10f64.powi(rng.i32(0..4));
    move |point| turn.rotate(DVec2::from(point) + shift).into()
}

/// In radians: 0.01° for the first five seeds, which try every mode, and then up to 60°.
fn sharp_angle(seed: u64, rng: &mut fastrand::Rng) -> f64 {
    (0.01 * if seed < 5 { 1.0 } else { 6000f64.powf(rng.f64().sqrt()) }).to_radians()
}

fn square(side: f64) -> [[f64; 2]; 4] {
    [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]]
}

fn polygon(ring: &[[f64; 2]]) -> Domain {
    let mut domain = Domain::default();
    domain.add_polygon("part", &[ring]);
    domain
}

#[test]
fn polygons_with_spikes_down_to_a_hundredth_of_a_degree() {
    for_seeds(30, |seed, rng| {
        let (count, half_width) = (rng.u32(4..20), (sharp_angle(seed, rng) / 2.0).tan() * 0.2);
        let mut ring = vec![[1.0, -half_width], [1.2, 0.0], [1.0, half_width]];
        for index in 1..count {
            let direction = DVec2::from_angle((f64::from(index) + 0.5 * rng.f64() - 0.25) / f64::from(count) * TAU);
            ring.push((direction * (0.05 + rng.f64())).into());
        }
        let ring: Vec<_> = ring.into_iter().map(motion(rng)).collect();
        let mut options = mode(seed);
        options.max_edge = (seed % 3 == 0).then_some(Length::Percent(4.0));
        let (mesh, report) = mesh_and_check(&polygon(&ring), &options, Some(ring_area(&ring)));
        assert!(report.warnings.is_empty(), "{:?}", report.warnings);
        assert!(options.boundary == Boundary::Chamfered || mesh.vertices[..ring.len()] == ring);
    });
}

/// No mesh of these has good angles everywhere outside the thin wedges (Shewchuk 2000, §2).
#[test]
fn fans_of_inner_segments_down_to_a_hundredth_of_a_degree() {
    for_seeds(20, |seed, rng| {
        let (moved, mut direction) = (motion(rng), 0.0);
        let ring = square(4.0).map(&moved);
        let mut domain = polygon(&ring);
        for arm in 0..rng.u32(2..6) {
            let tip = 2.0 + DVec2::from_angle(direction) * (0.5 + rng.f64());
            domain.add_line(&[moved([2.0, 2.0]), moved(tip.into())]);
            direction += sharp_angle(if arm == 0 { seed } else { 5 }, rng).max(f64::from(arm) * 0.002);
        }
        let mut options = mode(seed);
        options.chamfer_radius = Some((0.04 * DVec2::from(ring[0]).distance(ring[1].into())).into());
        let report = mesh_and_check(&domain, &options, Some(ring_area(&ring))).1;
        assert!(report.warnings.is_empty(), "{:?}", report.warnings);
    });
}

/// On a small grid, segments overlap, end on one another and cross three at a point; moved, they nearly do.
#[test]
fn crossing_segments_and_duplicate_points_are_resolved() {
    for_seeds(100, |seed, rng| {
        let (moved, side) = (motion(rng), rng.u8(2..7));
        let place = |point| if seed % 2 == 0 { point } else { moved(point) };
        let mut vertices = square(side.into()).map(place).to_vec();
        vertices.extend((0..rng.u32(2..16)).map(|_| place([(); 2].map(|()| rng.u8(0..=side).into()))));
        let mut segments = vec![[0, 1], [1, 2], [2, 3], [3, 0]];
        segments.extend((0..rng.u32(1..12)).map(|_| [(); 2].map(|()| rng.u32(0..vertices.len() as u32))));
        let area = ring_area(&vertices[..4]);
        mesh_and_check(&Domain::new(vertices, segments), &mode(seed), Some(area));
    });
}

#[test]
fn many_segments_through_nearly_one_point_cross_at_one_vertex() {
    let mut domain = polygon(&square(1.0));
    for step in 0..200 {
        let arm = 0.4 * DVec2::from_angle(f64::from(step) / 400.0 * TAU);
        domain.add_line(&[(0.5 + arm).into(), (0.5 - arm).into()]);
    }
    let mesh = triangulate(&domain, &with(|it| it.refine = false)).unwrap().0;
    assert_eq!(mesh.vertices.len(), domain.vertices.len() + 1);
}

#[test]
fn strict_names_each_defect_and_its_place() {
    let defects = [
        (vec![[1.0, 1.0], [1.0, 1.0]], vec![], "two vertices coincide", [1.0, 1.0]),
        (vec![], vec![[0, 2], [1, 3]], "two segments cross", [1.5, 1.5]),
        (vec![], vec![[2, 2]], "a segment has no length", [3.0, 3.0]),
        (vec![[1.0, 1e-17]], vec![], "within rounding of a segment", [1.0, 1e-17]),
    ];
    for (vertices, segments, words, [x, y]) in defects {
        let domain = Domain::new(
            [&square(3.0)[..], &vertices].concat(),
            [vec![[0, 1], [1, 2], [2, 3], [3, 0]], segments].concat(),
        );
        let error = triangulate(&domain, &with(|it| it.strict = true)).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!((error.kind(), error.location()), (ErrorKind::Input, Some([x, y, 0.0])));
        assert_eq!(mesh_and_check(&domain, &Options::default(), Some(9.0)).1.warnings.len(), 1);
    }
}

#[test]
fn points_alone_give_their_convex_hull() {
    for_seeds(10, |seed, rng| {
        let moved = motion(rng);
        let grid = (0..144).map(|index| moved([f64::from(index % 12), f64::from(index / 12)])).collect();
        let (mesh, _) =
            mesh_and_check(&Domain::new(grid, vec![]), &mode(seed), Some(ring_area(&square(11.0).map(moved))));
        assert_eq!((mesh.triangles.len(), mesh.boundary.len()), (242, 44));
    });
}

#[test]
fn holes_regions_and_markers_reach_the_mesh() {
    let mut domain = Domain::default();
    domain.add_line(&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [0.0, 0.0]]);
    domain.add_line(&[[1.0, 0.0], [1.0, 4.0]]);
    domain.add_line(&[[2.0, 1.0], [3.0, 1.0], [3.0, 3.0], [2.0, 3.0], [2.0, 1.0]]);
    domain.holes.push([2.5, 2.0]);
    domain.regions.push(Region::new([0.5, 2.0], "strip"));
    domain.regions[0].max_area = Some(0.01);
    let (mesh, report) = mesh_and_check(&domain, &with(|it| it.region_areas = vec![("0".into(), 0.2)]), Some(14.0));
    let groups = report.quality.regions.iter().chain(&report.quality.patches);
    let measures: Vec<_> = groups.map(|group| (group.name.as_str(), group.measure as f32)).collect();
    assert_eq!(measures, [("strip", 4.0), ("0", 10.0), ("1", 16.0), ("2", 4.0), ("3", 6.0)]);
    let areas = mesh.triangles.iter().map(|&corners| orient(points(&mesh, corners)) / 2.0).zip(&mesh.regions);
    assert!(areas.clone().all(|(area, &region)| area <= [0.01, 0.2][region as usize]));
    assert!(areas.clone().any(|(area, _)| area > 0.1));

    domain.holes[0] = [2.0, 2.0];
    assert!(triangulate(&domain, &Options::default()).unwrap_err().to_string().contains("on a segment"));
}

#[test]
fn polygons_may_share_edges_nest_and_overlap() {
    let shifted = |side, by: f64| square(side).map(|[x, y]| [x + by, y + by]);
    let mut domain = Domain::default();
    domain.add_polygon("frame", &[square(8.0), shifted(4.0, 2.0)]);
    domain.add_polygon("island", &[shifted(1.0, 2.0)]);
    domain.add_polygon("patch", &[shifted(2.0, 7.0)]);
    let report = mesh_and_check(&domain, &Options::default(), Some(52.0)).1;
    assert_eq!(report.quality.regions.iter().map(|region| region.measure as f32).collect::<Vec<_>>(), [47.0, 1.0, 4.0]);
}

#[test]
fn every_edge_meets_the_size_at_its_middle() {
    let wanted = |point: DVec2| {
        let zones = [0.02 + 0.5 * (point.distance(DVec2::ONE) - 0.3).max(0.0), 0.05 + 0.5 * (point.x - 3.0).abs()];
        zones.into_iter().fold((0.03 + 0.4 * point.y).min(0.5), f64::min)
    };
    let mut domain = polygon(&square(4.0));
    domain.add_line(&[[3.0, 0.0], [3.0, 4.0]]);
    for index in [0, 4] {
        let mut options = mode(index);
        options.max_edge = Some(0.5.into());
        options.set_size_function(|[_, y]| 0.03 + 0.4 * y);
        options.local_sizes = vec![
            (Zone::Circle { centre: [1.0, 1.0], radius: 0.3 }, 0.02.into()),
            (Zone::Patch("2".into()), 0.05.into()),
        ];
        let mesh = mesh_and_check(&domain, &options, Some(16.0)).0;
        let edges = mesh.triangles.iter().flat_map(|&corners| turns(points(&mesh, corners)));
        let shares: Vec<f64> = edges.map(|[a, b, _]| a.distance(b) / wanted(a.midpoint(b))).collect();
        assert!(shares.iter().all(|&share| share <= 1.0));
        assert!(shares.iter().sum::<f64>() > 0.6 * shares.len() as f64, "the mesh is finer than it need be");
    }
}

fn plate() -> Domain {
    Domain::read(dataset("planar/plate.poly")).unwrap()
}

#[test]
fn targets_beyond_the_proof_end_and_say_what_they_missed() {
    for (degrees, is_reached) in [(32.0, true), (40.0, false), (59.0, false)] {
        let mut options = mode(1);
        options.min_angle = Some(degrees);
        let report = mesh_and_check(&plate(), &options, None).1;
        assert_eq!(report.quality.angles.min >= degrees, is_reached);
        assert_eq!(report.warnings.iter().any(|warning| warning.contains("best effort")), !is_reached);
        assert!(report.quality.angles.min >= 32.0 && report.quality.triangles < 5000);
    }
}

#[test]
fn quality_gives_way_to_the_budget_and_promises_do_not() {
    let (full, _) = triangulate(&plate(), &Options::default()).unwrap();
    for budget in [full.triangles.len() - 1, full.triangles.len() * 2 / 3] {
        let (mesh, report) = triangulate(&plate(), &with(|it| it.max_triangles = Some(budget))).unwrap();
        assert!((budget / 2..=budget).contains(&mesh.triangles.len()) && report.warnings[0].contains("budget"));
        assert!((area_of(&mesh) / area_of(&full) - 1.0).abs() < 1e-13);
    }
    let tight: [fn(&mut Options); 3] =
        [|it| it.max_area = Some(0.01), |it| it.boundary = Boundary::Chamfered, |it| it.max_triangles = Some(3)];
    for change in tight {
        let mut options = with(|it| it.max_triangles = Some(full.triangles.len() * 2 / 3));
        change(&mut options);
        assert_eq!(triangulate(&plate(), &options).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn features_under_the_least_size_do_not_drive_refinement() {
    let mut domain = polygon(&square(1.0));
    domain.add_line(&[[0.1, 1e-9], [0.8, 1e-9]]);
    let (mesh, report) = triangulate(&domain, &with(|it| it.min_feature = Some(1e-6.into()))).unwrap();
    assert!(mesh.triangles.len() < 100 && report.warnings[0].contains("--min-feature"));
    assert_eq!(area_of(&mesh), 1.0);
    check_segments(&domain, &mesh, 0.0, |_| false);
}

#[test]
fn the_mesh_does_not_depend_on_the_unit_of_length() {
    let mesh = triangulate(&plate(), &Options::default()).unwrap().0;
    for factor in [2f64.powi(-150), 2f64.powi(150)] {
        let mut domain = plate();
        let seeds = domain.regions.iter_mut().map(|region| {
            region.max_area = region.max_area.map(|area| area * factor * factor);
            &mut region.point
        });
        domain.vertices.iter_mut().chain(&mut domain.holes).chain(seeds).flatten().for_each(|value| *value *= factor);
        assert_eq!(triangulate(&domain, &Options::default()).unwrap().0.triangles, mesh.triangles);
    }
}

#[test]
fn what_cannot_be_meshed_is_refused_with_the_reason() {
    let triangle = |last| Domain::new(vec![[0.0, 0.0], [1.0, 1.0], last], vec![]);
    let (input, usage, plain) = (ErrorKind::Input, ErrorKind::Usage, Options::default);
    let cases = [
        (Domain::default(), plain(), input, "at least 3"),
        (triangle([2.0, 2.0]), plain(), input, "no area"),
        (triangle([f64::NAN, 0.0]), plain(), input, "vertex 2"),
        (Domain::new(square(1.0).to_vec(), vec![[0, 4]]), plain(), input, "vertex 4"),
        (Domain::new(square(1.0).to_vec(), vec![[0, 1]]), with(|it| it.strict = true), input, "no area"),
        (plate(), with(|it| it.min_angle = Some(60.0)), usage, "--min-angle"),
        (plate(), with(|it| it.region_areas = vec![("none".into(), 1.0)]), usage, "no region"),
        (plate(), with(|it| it.max_area = Some(1e-30)), ErrorKind::Limit, "size bounds"),
        (plate(), with(|it| it.set_size_function(|_| 0.0)), ErrorKind::Limit, "size"),
        (plate(), with(|it| it.set_progress_hook(|_| false)), ErrorKind::Cancelled, "cancelled"),
    ];
    for (domain, options, kind, words) in cases {
        let error = triangulate(&domain, &options).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{words}: {error}");
    }
}

fn check_folder(folder: impl AsRef<Path>) {
    let paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        eprintln!("{}", path.display());
        (0..5).for_each(|index| _ = mesh_and_check(&Domain::read(&path).unwrap(), &mode(index), None));
    }
}

#[test]
fn the_example_domains_mesh_in_every_mode() {
    check_folder(dataset("planar"));
}

#[test]
#[ignore = "needs a folder of domains in TETCHAM_DOMAINS"]
fn a_folder_of_domains_meshes_in_every_mode() {
    check_folder(std::env::var("TETCHAM_DOMAINS").unwrap());
}
