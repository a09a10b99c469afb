//! A program that calls every function of release 0.1.0. Frozen: add to this file, never change it.

use super::{stored, stored_text};
use crate::common::assert_near;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use tetcham::{
    Boundary, Cause, DefectKind, Error, ErrorKind, FaultKind, Length, Mesh, MshVersion, Options, Order, OutputFiles,
    RepairKind, Result, Stage, Surface, WriteOptions, Zone, chamfered_surface, planar, tetrahedralize,
};

/// Sums of a few thousand terms are good to this share.
const ROUNDING: f64 = 1e-9;

/// The corner of the unit cube, of volume 1/6.
fn corner() -> Surface {
    let vertices = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    Surface::new(vertices, vec![[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]).unwrap()
}

fn square(side: f64) -> [[f64; 2]; 4] {
    [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]]
}

#[track_caller]
fn kind_of<T: Debug>(result: Result<T>) -> ErrorKind {
    result.unwrap_err().kind()
}

#[test]
fn the_defaults_are_the_released_ones() {
    let options = Options::default();
    assert_eq!((options.boundary, options.gradation, options.feature_angle), (Boundary::Exact, 0.5, 30.0));
    assert!(options.refine && options.improve && !options.strict && !options.stage_statistics);
    assert_eq!([options.min_angle, options.min_dihedral, options.max_volume], [None; 3]);
    assert_eq!([options.chamfer_radius, options.min_feature, options.max_edge, options.enclosure], [None; 4]);
    assert_eq!((options.max_tets, options.threads, options.local_sizes), (None, None, Vec::new()));

    let options = planar::Options::default();
    assert_eq!((options.boundary, options.method, options.gradation), (Boundary::Exact, planar::Method::Chew, 0.5));
    assert!(options.refine && !options.strict && !options.convex_hull && !options.delaunay);
    assert_eq!([options.min_angle, options.max_area], [None; 2]);
    assert_eq!([options.chamfer_radius, options.min_feature, options.max_edge], [None; 3]);
    assert!(options.max_triangles.is_none() && options.region_areas.is_empty() && options.local_sizes.is_empty());

    let options = WriteOptions::default();
    assert_eq!((options.order, options.msh_version), (Order::Linear, MshVersion::V2_2));
    assert_eq!((Order::default(), MshVersion::default()), (Order::Linear, MshVersion::V2_2));
    assert_eq!((Boundary::default(), planar::Method::default()), (Boundary::Exact, planar::Method::Chew));
}

#[test]
fn lengths_and_errors_convert() -> Result<()> {
    for (text, length) in [("0.5", Length::Absolute(0.5)), ("2%", Length::Percent(2.0))] {
        assert_eq!((text.parse::<Length>()?, length.to_string().as_str()), (length, text));
    }
    assert_eq!(Length::from(3.0), Length::Absolute(3.0));
    assert_eq!(kind_of("long".parse::<Length>()), ErrorKind::Usage);

    let error = Error::new(ErrorKind::Internal, "why");
    assert_eq!((error.kind(), error.location(), error.to_string().as_str()), (ErrorKind::Internal, None, "why"));
    Ok(())
}

/// A stored file may hold any variant, so each keeps its name in JSON.
#[test]
fn variants_keep_their_names_and_their_order() {
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(variants: &[T], names: &str) {
        let names = serde_json::Value::from_iter(names.split_whitespace());
        assert_eq!(serde_json::to_value(variants).unwrap(), names);
        assert_eq!(serde_json::from_value::<Vec<T>>(names).unwrap(), variants);
    }
    use DefectKind::*;
    use FaultKind::*;
    use RepairKind::*;
    let stages = [Stage::Surface, Stage::Chamfer, Stage::Refine, Stage::Cdt, Stage::Improve, Stage::Verify];
    check(&stages, "surface chamfer refine cdt improve verify");
    let defects = [
        DegenerateTriangle,
        DuplicateTriangle,
        OpenEdge,
        MisorientedEdge,
        IntersectingTriangle,
        OverlappingTriangle,
        LooseTriangle,
    ];
    check(
        &defects,
        "degenerate_triangle duplicate_triangle open_edge misoriented_edge intersecting_triangle overlapping_triangle \
         loose_triangle",
    );
    let repairs = [
        DegenerateRemoved,
        DuplicateRemoved,
        GapClosed,
        TriangleFlipped,
        WallShared,
        HoleFilled,
        SheetRemoved,
        TriangleCut,
        VertexSnapped,
        SliverRemoved,
        TriangleRemoved,
    ];
    check(
        &repairs,
        "degenerate_removed duplicate_removed gap_closed triangle_flipped wall_shared hole_filled sheet_removed \
         triangle_cut vertex_snapped sliver_removed triangle_removed",
    );
    assert!(defects.is_sorted() && repairs.is_sorted());
    let faults = [
        FlatTetrahedra,
        InvertedTetrahedra,
        WronglySharedFaces,
        CoincidentVertices,
        UnusedVertices,
        StrayTriangles,
        MissingInputVertices,
        FacesOffSurface,
        UncoveredInputTriangles,
        WrongVolume,
    ];
    check(
        &faults,
        "flat_tetrahedra inverted_tetrahedra wrongly_shared_faces coincident_vertices unused_vertices stray_triangles \
         missing_input_vertices faces_off_surface uncovered_input_triangles wrong_volume",
    );

    let causes = r#"[{"kind":"input_angle","degrees":1.0},{"kind":"tiny_feature","size":2.0},{"kind":"unforced"}]"#;
    assert!(matches!(
        serde_json::from_str::<[Cause; 3]>(causes).unwrap(),
        [Cause::InputAngle { degrees: 1.0, .. }, Cause::TinyFeature { size: 2.0, .. }, Cause::Unforced]
    ));
}

#[test]
fn surfaces_are_built_inspected_and_repaired() -> Result<()> {
    let mut surface = corner();
    surface.scale(6.0)?;
    assert_eq!((surface.vertices()[1], surface.triangles()[0]), ([6.0, 0.0, 0.0], [1, 2, 3]));
    assert_near(surface.inspect(&Options::default())?.volume, 36.0, ROUNDING);
    assert_eq!(kind_of(Surface::new(Vec::new(), vec![[0, 1, 2]])), ErrorKind::Input);
    assert_eq!(kind_of(Surface::read(stored("models/broken.off"))), ErrorKind::Input);

    let mut open = Surface::default();
    open.append(Surface::from_bytes(stored_text("models/open.obj"), "open.obj")?);
    let mut options = Options::default();
    let inspection = open.inspect(&options)?;
    let open_edges = inspection.defects.iter().find(|defect| defect.kind == DefectKind::OpenEdge).unwrap();
    let filled = inspection.repairs.iter().find(|repair| repair.kind == RepairKind::HoleFilled).unwrap();
    assert_eq!((open_edges.count, filled.count), (3, 1));
    assert!(!open.defective_triangles()?.triangles().is_empty());
    assert_eq!(open.repaired(&options)?.triangles().len(), 4);

    options.strict = true;
    let refusal = tetrahedralize(&open, &options).unwrap_err();
    assert!(refusal.kind() == ErrorKind::Input && refusal.location().is_some());
    Ok(())
}

#[test]
fn a_solid_is_meshed_with_every_option_and_checked() -> Result<()> {
    let mut options = Options::default();
    options.min_angle = Some(15.0);
    options.min_dihedral = Some(12.0);
    options.chamfer_radius = Some(Length::Percent(5.0));
    options.min_feature = Some(Length::Percent(1.0));
    options.max_edge = Some(Length::Absolute(0.9));
    options.max_volume = Some(0.05);
    options.local_sizes = vec![
        (Zone::Sphere { centre: [0.0; 3], radius: 0.1 }, 0.5.into()),
        (Zone::Box { low: [2.5, 0.0, 0.0], high: [3.0, 0.5, 0.5] }, 0.5.into()),
        (Zone::Patch("copper_steel".into()), 0.5.into()),
    ];
    options.gradation = 1.0;
    options.max_tets = Some(100_000);
    options.feature_angle = 45.0;
    options.threads = Some(2);
    options.stage_statistics = true;
    let surface = Surface::read(stored("models/two_materials.stl"))?;
    let (mesh, report) = tetrahedralize(&surface, &options)?;

    assert_eq!(mesh.region_names, ["copper", "steel"]);
    assert_eq!((report.schema_version, report.quality.tetrahedra), (1, mesh.tetrahedra.len()));
    assert!(report.quality_after_refinement.is_some() && report.quality_after_cdt.is_some());
    let quality = mesh.quality()?;
    assert!(quality.max_edge <= 0.9 && quality.max_volume <= 0.05);
    assert_near(quality.volume, 3.0, ROUNDING);
    let least = mesh.min_dihedral_angles()?.into_iter().fold(180.0, f64::min);
    assert_near(least, quality.dihedral_angles.min, 1e-4);
    assert_eq!(mesh.faults()?, []);
    assert_eq!(mesh.conformance(&surface, &options, None)?.faults, []);
    assert_ne!(mesh.conformance(&corner(), &Options::default(), Some(Length::Percent(1.0)))?.faults, []);

    let mut inverted = mesh;
    inverted.tetrahedra[0].swap(0, 1);
    assert!(inverted.faults()?.iter().any(|fault| fault.kind == FaultKind::InvertedTetrahedra && fault.count == 1));
    Ok(())
}

#[test]
fn each_mode_fills_what_it_says() -> Result<()> {
    let quality_with = |change: fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        tetrahedralize(&corner(), &options).map(|(_, report)| report.quality)
    };
    assert_eq!(quality_with(|options| options.refine = false)?.tetrahedra, 1);
    assert_near(quality_with(|options| options.improve = false)?.volume, 1.0 / 6.0, ROUNDING);
    assert_near(quality_with(|options| options.enclosure = Some(1.0.into()))?.volume, 27.0, ROUNDING);
    assert!(quality_with(|options| options.set_size_function(|_| 0.5))?.max_edge <= 0.5);
    let chamfered = quality_with(|options| options.boundary = Boundary::Chamfered)?;
    assert!(chamfered.volume < 1.0 / 6.0 && chamfered.face_angles.min >= 14.47);
    assert!(chamfered_surface(&corner(), &Options::default())?.triangles().len() > 4);

    assert_eq!(kind_of(quality_with(|options| options.min_angle = Some(75.0))), ErrorKind::Usage);
    assert_eq!(kind_of(quality_with(|options| options.set_progress_hook(|_| false))), ErrorKind::Cancelled);
    let too_fine = quality_with(|options| {
        options.max_edge = Some(0.01.into());
        options.max_tets = Some(10);
    });
    assert_eq!(kind_of(too_fine), ErrorKind::Limit);
    Ok(())
}

#[test]
fn a_hook_hears_of_the_stages() -> Result<()> {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let mut options = Options::default();
    let log = heard.clone();
    options.set_progress_hook(move |progress| {
        log.lock().unwrap().push((progress.stage, progress.elements));
        true
    });
    tetrahedralize(&corner(), &options)?;
    let heard = heard.lock().unwrap();
    assert_eq!(heard[0].0, Stage::Surface);
    assert!(heard.iter().any(|&(_, elements)| elements > 0));
    Ok(())
}

#[test]
fn a_domain_is_meshed_with_every_option() -> Result<()> {
    let mut domain = planar::Domain::new(square(4.0).into(), vec![[0, 1], [1, 2], [2, 3], [3, 0]]);
    domain.vertex_markers = vec![7, 0, 0, 0];
    domain.segment_markers = vec![5, 6, 6, 6];
    domain.add_line(&[[1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.0, 2.0], [1.0, 1.0]]);
    domain.holes.push([1.5, 1.5]);
    let mut plate = planar::Region::new([3.0, 3.0], "plate");
    plate.max_area = Some(0.5);
    domain.regions.push(plate);

    let mut options = planar::Options::default();
    options.method = planar::Method::Ruppert;
    options.min_angle = Some(20.0);
    options.chamfer_radius = Some(Length::Percent(2.0));
    options.min_feature = Some(Length::Percent(0.1));
    options.max_edge = Some(1.0.into());
    options.max_area = Some(0.4);
    options.region_areas.push(("plate".into(), 0.2));
    options.local_sizes = vec![
        (planar::Zone::Circle { centre: [3.0, 3.0], radius: 0.1 }, 0.3.into()),
        (planar::Zone::Box { low: [0.0, 3.0], high: [1.0, 4.0] }, 0.3.into()),
        (planar::Zone::Patch("5".into()), 0.3.into()),
    ];
    options.gradation = 1.0;
    options.max_triangles = Some(100_000);
    options.strict = true;
    options.delaunay = true;
    options.set_size_function(|[x, _]| 0.8 + x);
    let (mesh, report) = planar::triangulate(&domain, &options)?;

    assert_eq!((&mesh.region_names[..], mesh.vertex_markers[0]), (&["plate".to_owned()][..], 7));
    assert_eq!((report.schema_version, report.quality.triangles), (1, mesh.triangles.len()));
    assert!(report.quality.max_area <= 0.2 && report.quality.max_edge <= 1.0 && report.quality.angles.min >= 20.0);
    assert_near(report.quality.area, 15.0, ROUNDING);
    assert_eq!(mesh.voronoi()?.cells.len(), mesh.vertices.len());

    options.set_progress_hook(|_| false);
    assert_eq!(kind_of(planar::triangulate(&domain, &options)), ErrorKind::Cancelled);
    Ok(())
}

#[test]
fn each_planar_mode_fills_what_it_says() -> Result<()> {
    let mut dart = planar::Domain::default();
    dart.add_polygon("dart", &[[[0.0, 0.0], [4.0, 2.0], [0.0, 4.0], [1.0, 2.0]]]);
    let quality_with = |change: fn(&mut planar::Options)| {
        let mut options = planar::Options::default();
        change(&mut options);
        planar::triangulate(&dart, &options).map(|(_, report)| report.quality)
    };
    let plain = quality_with(|options| options.refine = false)?;
    assert_eq!((plain.triangles, plain.area), (2, 6.0));
    assert_near(quality_with(|options| options.convex_hull = true)?.area, 8.0, ROUNDING);
    let chamfered = quality_with(|options| options.boundary = Boundary::Chamfered)?;
    assert!(chamfered.area < 6.0 && chamfered.poor_triangles == 0);
    Ok(())
}

#[test]
fn files_are_written_alone_and_together() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let (mesh, _) = tetrahedralize(&corner(), &Options::default())?;
    let mut options = planar::Options::default();
    options.delaunay = true;
    let (flat, _) = planar::triangulate(&planar::Domain::new(square(1.0).into(), Vec::new()), &options)?;
    let dual = flat.voronoi()?;
    let mut quadratic = WriteOptions::default();
    quadratic.order = Order::Quadratic;
    quadratic.msh_version = MshVersion::V4_1;

    mesh.write(path("linear.msh"))?;
    mesh.write_with(path("quadratic.msh"), &quadratic)?;
    corner().write(path("surface.off"))?;
    flat.write(path("flat.svg"))?;
    dual.write(path("dual.vtu"))?;
    assert_eq!(Mesh::read(path("quadratic.msh"))?.tetrahedra, mesh.tetrahedra);
    assert!(fs::read_to_string(path("quadratic.msh")).unwrap().starts_with("$MeshFormat\n4.1 "));
    assert_eq!(kind_of(mesh.write(path("missing/a.msh"))), ErrorKind::Output);

    fs::create_dir(path("set")).unwrap();
    let mut files = OutputFiles::new();
    files.add_mesh(&mesh, path("set/quadratic.msh"), &quadratic)?;
    files.add_surface(&corner(), path("set/surface.off"))?;
    files.add_planar_mesh(&flat, path("set/flat.svg"))?;
    files.add_voronoi(&dual, path("set/dual.vtu"))?;
    files.add(path("set/note.txt"), |out| out.write_all(b"note"))?;
    assert!(!path("set/note.txt").exists());
    files.commit()?;
    assert_eq!(fs::read(path("set/note.txt")).unwrap(), b"note");
    for name in ["quadratic.msh", "surface.off", "flat.svg", "dual.vtu"] {
        assert_eq!(fs::read(path("set").join(name)).unwrap(), fs::read(path(name)).unwrap(), "{name}");
    }

    let mut stopped = OutputFiles::default();
    stopped.set_progress_hook(|_| false);
    assert_eq!(kind_of(stopped.add(path("long.txt"), |out| out.write_all(&vec![0; 1 << 20]))), ErrorKind::Cancelled);
    OutputFiles::check(&[path("new.msh")], &[path("surface.off")])?;
    assert_eq!(kind_of(OutputFiles::check(&[path("surface.off")], &[path("surface.off")])), ErrorKind::Usage);
    Ok(())
}

#[test]
fn the_files_of_a_format_are_known_beforehand() -> Result<()> {
    let paths = |names: &str| names.split(' ').map(PathBuf::from).collect::<Vec<_>>();
    assert_eq!(Mesh::files_for("a.node")?, paths("a.node a.ele a.face a.neigh"));
    assert_eq!(planar::Mesh::files_for(Path::new("a.node"))?, paths("a.node a.ele a.edge"));
    assert_eq!(planar::Voronoi::files_for("a.svg")?, paths("a.svg"));
    assert_eq!(kind_of(Mesh::files_for("a.no-such-format")), ErrorKind::Usage);
    assert_eq!(planar::Domain::read(stored("meshes/planar.node"))?.files(), [stored("meshes/planar.node")]);
    Ok(())
}
