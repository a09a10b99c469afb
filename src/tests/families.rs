//! Every valid solid gets a mesh, in any position.

use super::shapes::{self, Shape};
use super::{mesh_exactly, options, other_warnings};
use crate::{ErrorKind, tetrahedralize};
use fastrand::Rng;
use glam::{DVec3, IVec3, dvec2};

/// Set `TETCHAM_SEED` to hunt with other seeds than CI's.
fn rng(salt: u64) -> Rng {
    Rng::with_seed(salt + std::env::var("TETCHAM_SEED").map_or(0, |seed| 1000 * seed.parse::<u64>().unwrap()))
}

/// Upright and turned, with and without refinement and improvement.
#[track_caller]
fn mesh_every_way(shape: &Shape, rng: &mut Rng) {
    for shape in [shape, &shape.rotated(rng)] {
        mesh_exactly(shape, &options(|options| options.refine = false));
        mesh_exactly(shape, &options(|options| (options.improve, options.min_feature) = (false, "1%".parse().ok())));
        mesh_exactly(shape, &options(|options| options.max_tets = Some(20_000)));
    }
}

#[test]
fn wedges_slits_and_spikes_down_to_a_thousandth_of_a_degree() {
    let mut rng = rng(1);
    for degrees in [30.0_f64, 1.0, 0.03, 0.001] {
        for shape in
            [shapes::wedge(degrees), shapes::slit(degrees), shapes::cone(rng.usize(3..7), degrees.to_radians())]
        {
            mesh_every_way(&shape, &mut rng);
        }
    }
}

#[test]
fn the_flat_tetrahedron_and_the_thin_wall_of_the_paper() {
    let mut rng = rng(2);
    for size in [1e-1, 1e-3, 1e-6, 1e-10] {
        mesh_every_way(&shapes::tent(size), &mut rng);
        mesh_every_way(&shapes::thin_wall(size), &mut rng);
    }
}

#[test]
fn fans_twisted_prisms_and_chazelles_polyhedron() {
    let mut rng = rng(3);
    mesh_every_way(&shapes::cone(rng.usize(100..200), 1.0), &mut rng);
    for sides in 3..7 {
        mesh_every_way(&shapes::twisted_prism(sides, 0.1 + 0.8 * rng.f64()), &mut rng);
    }
    mesh_every_way(&shapes::chazelle(4, 1e-4), &mut rng);
}

#[test]
fn cospherical_points_and_a_line_through_a_circle() {
    let mut rng = rng(4);
    mesh_every_way(&shapes::globe(rng.usize(8..20)), &mut rng);
    mesh_every_way(&shapes::rod_through_ring(rng.usize(30..50)), &mut rng);
}

#[test]
fn unions_of_grid_cubes_and_jagged_solids() {
    let mut rng = rng(5);
    for _ in 0..6 {
        mesh_every_way(&shapes::random_voxels(&mut rng), &mut rng);
        mesh_every_way(&shapes::urchin(&mut rng), &mut rng);
    }
}

#[test]
fn bodies_that_touch_share_an_interface_or_enclose_a_void() {
    let mut rng = rng(6);
    let on_tip = shapes::cone(5, 0.3).mapped(|point| -point + DVec3::Z * 2.0).inside_out();
    let pair = shapes::voxels(&[IVec3::ZERO]).with(shapes::voxels(&[IVec3::X]));
    let void = shapes::cube().with(shapes::cube().mapped(|point| point * 0.5 + 0.25).inside_out());
    for shape in [
        shapes::voxels(&[IVec3::ZERO, IVec3::ONE]),
        shapes::voxels(&[IVec3::ZERO, IVec3::new(1, 1, 0)]),
        shapes::cone(4, 1.0).with(on_tip),
        void,
    ] {
        mesh_every_way(&shape, &mut rng);
        mesh_exactly(&shape, &options(|options| options.max_edge = Some(0.3.into())));
    }
    mesh_every_way(&pair, &mut rng);
    let (mesh, _) =
        mesh_exactly(&pair.mapped(|point| point * 2.0), &options(|options| options.max_edge = Some(0.25.into())));
    for (&tet, &region) in mesh.tetrahedra.iter().zip(&mesh.regions) {
        assert_eq!(super::corners(&mesh, tet).iter().sum::<DVec3>().x > 8.0, region == 1);
    }
}

#[test]
fn forced_collapses_make_no_flat_tetrahedra_on_a_moved_solid() {
    let mut rng = rng(11);
    let skewed = shapes::cube().mapped(|point| point + DVec3::X * point.z);
    for shape in [skewed, shapes::wedge(30.0), shapes::cone(4, 1.0)].iter().cycle().take(120) {
        let (mesh, _) = mesh_exactly(&shape.rotated(&mut rng).mapped(|point| point + 15.0), &options(|_| {}));
        assert!(
            mesh.tetrahedra.iter().all(|&tet| !crate::kernel::geometry::is_flat(super::corners(&mesh, tet), 1e-12))
        );
    }
}

#[test]
fn any_scale_and_far_from_the_origin() {
    let mut rng = rng(7);
    for shape in [shapes::slit(5.0), shapes::twisted_prism(3, 0.5)] {
        for (scale, shift) in [(1e-30, 0.0), (1e30, 0.0), (1.0, 1e7), (1e-30, 1e3)] {
            mesh_every_way(&shape.mapped(|point| (point + shift) * scale), &mut rng);
        }
    }
}

#[test]
fn a_rotation_does_not_multiply_the_elements() {
    let mut rng = rng(8);
    let cylinder = shapes::twisted_prism(48, 0.0);
    let [upright, turned] =
        [&cylinder, &cylinder.rotated(&mut rng)].map(|shape| mesh_exactly(shape, &options(|_| {})).0.tetrahedra.len());
    assert!(2 * turned < 3 * upright, "{upright} became {turned}");
}

#[test]
fn edges_and_triangles_as_fine_as_rounding() {
    let mut rng = rng(9);
    for size in [1e-17, 1e-15, 1e-13] {
        let corners = [dvec2(size, 0.0), dvec2(1.0, 0.0), dvec2(0.5, 1.0), dvec2(0.0, size)];
        let bevelled = shapes::prism(format!("fine bevel {size:e}"), &corners, 1.0);
        let corners = [dvec2(0.0, 0.0), dvec2(0.3, -size), dvec2(1.0, 0.0), dvec2(0.5, 1.0)];
        for shape in [bevelled, shapes::prism(format!("fine bulge {size:e}"), &corners, 1.0)] {
            let slope = rng.f64();
            let sheared = shape.mapped(|point| point + DVec3::Z * point.x * slope);
            for shape in [shape, sheared] {
                mesh_exactly(&shape, &options(|_| {}));
                mesh_exactly(&shape, &options(|options| options.refine = false));
                // A size bound forces points onto the fine features, and f64 may have no room for them.
                let sized = options(|options| options.max_edge = Some(0.3.into()));
                match tetrahedralize(&shape.surface(), &sized) {
                    Err(error) if size < 1e-14 => {
                        assert!(error.kind() == ErrorKind::Limit && error.location().is_some(), "{error}")
                    }
                    _ => _ = mesh_exactly(&shape, &sized),
                }
            }
        }
    }
}

#[test]
fn the_mesh_is_the_same_for_any_number_of_threads() {
    let shape = shapes::slit(5.0).rotated(&mut rng(10));
    let [one, two, five] = [1, 2, 5].map(|threads| {
        mesh_exactly(
            &shape,
            &options(|options| (options.threads, options.max_edge) = (Some(threads), Some(0.17.into()))),
        )
        .0
    });
    assert!(one.tetrahedra.len() > 15_000, "it must take several blocks");
    assert!(one == two && one == five);
}

#[test]
fn quality_gives_way_to_the_budget_with_a_warning() {
    let shape = shapes::thin_wall(0.01);
    let (full, report) = mesh_exactly(&shape, &options(|_| {}));
    assert_eq!(other_warnings(&report), [""; 0]);
    for improve in [true, false] {
        for budget in [full.tetrahedra.len() / 3, 150] {
            let (mesh, report) =
                mesh_exactly(&shape, &options(|options| (options.max_tets, options.improve) = (Some(budget), improve)));
            assert!(mesh.tetrahedra.len() <= budget);
            assert!(
                other_warnings(&report).iter().any(|warning| warning.contains("--max-tets")),
                "{budget}: {:?}",
                report.warnings
            );
        }
    }
    let error = tetrahedralize(&shape.surface(), &options(|options| options.max_tets = Some(3))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn a_single_refusal_stops_improvement_in_the_middle_of_a_block() {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::Relaxed;
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let options = options(|options| {
        (options.max_edge, options.threads) = (Some(crate::Length::Percent(3.0)), Some(1));
        options
            .set_progress_hook(|progress| progress.stage != crate::Stage::Improve || CALLS.fetch_add(1, Relaxed) != 30);
    });
    assert_eq!(tetrahedralize(&shapes::cube().surface(), &options).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(CALLS.load(Relaxed), 31);
}

#[test]
fn the_progress_hook_can_cancel() {
    let options = options(|options| options.set_progress_hook(|progress| progress.stage != crate::Stage::Improve));
    assert_eq!(tetrahedralize(&shapes::cube().surface(), &options).unwrap_err().kind(), ErrorKind::Cancelled);
}
