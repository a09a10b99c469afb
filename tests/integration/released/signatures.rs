//! Every public item of release 0.1.0, with its exact type. Frozen: add to this file, never change it.
//!
//! The check is that it compiles. `program.rs` runs the same items. The hidden module `probes` is not in the promise.
#![allow(dead_code, reason = "these items are only compiled")]
#![allow(clippy::type_complexity, reason = "the types are spelled out on purpose")]

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::{Debug, Display};
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use tetcham::{
    AngleStatistics, Boundary, Cause, Conformance, Coverage, Defect, DefectKind, Error, ErrorKind, Extreme, Fault,
    FaultKind, Histogram, Inspection, Length, Mesh, MshVersion, Options, Order, OutputFiles, PatchSummary, Progress,
    Quality, RegionSummary, Repair, RepairKind, Report, Result, Stage, Surface, WorstElement, WriteOptions, Zone,
    planar,
};

/// Each of the types meets the bounds.
macro_rules! implement {
    ([$($bounds:tt)+] for $($type:ty),+ $(,)?) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

/// Each field is public, has this type, and can be moved out. A raw pointer admits no coercion to a like type.
macro_rules! fields {
    ($owner:ty { $($field:ident: $type:ty),+ $(,)? }) => {
        const _: fn($owner) = |owner| {
            $(
                let value = owner.$field;
                let _: *const $type = &raw const value;
            )+
        };
    };
}

/// Each variant is a plain value.
macro_rules! variants {
    ($owner:ty { $($variant:ident),+ $(,)? }) => {
        const _: &[$owner] = &[$(<$owner>::$variant),+];
    };
}

mod traits {
    use super::*;

    // Callbacks keep these three from being unwind-safe.
    implement!([Debug + Default + Send + Sync + Unpin + 'static] for Options, planar::Options, OutputFiles);
    implement!([Clone] for Options, planar::Options);
    implement!([Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static] for
        AngleStatistics, Boundary, Cause, Conformance, Coverage, Defect, DefectKind, Error, ErrorKind, Extreme, Fault,
        FaultKind, Histogram, Inspection, Length, Mesh, MshVersion, Order, PatchSummary, Progress, Quality,
        RegionSummary, Repair, RepairKind, Report, Stage, Surface, WorstElement, WriteOptions, Zone, planar::Domain,
        planar::GroupSummary, planar::Mesh, planar::Method, planar::Quality, planar::Region, planar::Report,
        planar::Voronoi, planar::Zone,
    );
    implement!([Default] for
        AngleStatistics, Boundary, Conformance, Coverage, Extreme, Histogram, Inspection, Mesh, MshVersion, Order,
        PatchSummary, Quality, RegionSummary, Report, Surface, WorstElement, WriteOptions, planar::Domain,
        planar::GroupSummary, planar::Mesh, planar::Method, planar::Quality, planar::Report, planar::Voronoi,
    );
    implement!([Copy] for Cause, Extreme, Length, Progress);
    implement!([Copy + Eq] for
        Boundary, DefectKind, ErrorKind, FaultKind, MshVersion, Order, RepairKind, Stage, planar::Method,
    );
    implement!([Ord] for DefectKind, RepairKind);
    implement!([PartialEq] for
        AngleStatistics, Cause, Conformance, Defect, Extreme, Fault, Histogram, Length, Mesh, PatchSummary, Quality,
        RegionSummary, Repair, WorstElement, Zone, planar::GroupSummary, planar::Mesh, planar::Quality, planar::Region,
        planar::Voronoi, planar::Zone,
    );
    implement!([Serialize + DeserializeOwned] for
        AngleStatistics, Cause, Conformance, Coverage, Defect, DefectKind, Extreme, Fault, FaultKind, Histogram,
        Inspection, PatchSummary, Quality, RegionSummary, Repair, RepairKind, Report, Stage, WorstElement,
        planar::GroupSummary, planar::Quality, planar::Report,
    );
    implement!([Display] for Defect, Error, Fault, Length, Repair);
    implement!([std::error::Error] for Error);
    implement!([From<f64> + FromStr<Err = Error>] for Length);
}

mod enums {
    use super::*;

    variants!(Boundary { Exact, Chamfered });
    variants!(Cause { Unforced });
    variants!(DefectKind {
        DegenerateTriangle,
        DuplicateTriangle,
        OpenEdge,
        MisorientedEdge,
        IntersectingTriangle,
        OverlappingTriangle,
        LooseTriangle,
    });
    variants!(ErrorKind { Usage, Input, Limit, Output, Cancelled, Internal });
    variants!(FaultKind {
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
    });
    variants!(MshVersion { V2_2, V4_1 });
    variants!(Order { Linear, Quadratic });
    variants!(RepairKind {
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
    });
    variants!(Stage { Surface, Chamfer, Refine, Cdt, Improve, Verify });
    variants!(planar::Method { Chew, Ruppert });

    const _: [fn(f64) -> Length; 2] = [Length::Absolute, Length::Percent];
    const _: fn([f64; 3], f64) -> Zone = |centre, radius| Zone::Sphere { centre, radius };
    const _: fn([f64; 3], [f64; 3]) -> Zone = |low, high| Zone::Box { low, high };
    const _: fn(String) -> Zone = Zone::Patch;
    const _: fn([f64; 2], f64) -> planar::Zone = |centre, radius| planar::Zone::Circle { centre, radius };
    const _: fn([f64; 2], [f64; 2]) -> planar::Zone = |low, high| planar::Zone::Box { low, high };
    const _: fn(String) -> planar::Zone = planar::Zone::Patch;
    const _: fn(Cause) -> Option<f64> = |cause| match cause {
        Cause::InputAngle { degrees, .. } => Some(degrees),
        Cause::TinyFeature { size, .. } => Some(size),
        _ => None,
    };
}

mod structs {
    use super::*;

    fields!(Options {
        boundary: Boundary, min_angle: Option<f64>, min_dihedral: Option<f64>, chamfer_radius: Option<Length>,
        min_feature: Option<Length>, max_edge: Option<Length>, max_volume: Option<f64>,
        local_sizes: Vec<(Zone, Length)>, gradation: f64, max_tets: Option<usize>, refine: bool, improve: bool,
        strict: bool, feature_angle: f64, enclosure: Option<Length>, threads: Option<usize>, stage_statistics: bool,
    });
    fields!(WriteOptions { order: Order, msh_version: MshVersion });
    fields!(Progress { stage: Stage, elements: usize });
    fields!(Mesh {
        vertices: Vec<[f64; 3]>, tetrahedra: Vec<[u32; 4]>, regions: Vec<u32>, boundary: Vec<[u32; 3]>,
        patches: Vec<u32>, region_names: Vec<String>, patch_names: Vec<String>,
    });
    fields!(Report {
        schema_version: u32, input: Inspection, coverage: Coverage, quality: Quality,
        quality_after_refinement: Option<Quality>, quality_after_cdt: Option<Quality>, seconds: Vec<(Stage, f64)>,
        warnings: Vec<String>,
    });
    fields!(Coverage {
        min_feature: f64,
        chamfered_vertices: usize,
        chamfered_edges: usize,
        filtered_percent: f64,
        chamfered_percent: f64,
        refined_percent: f64,
    });
    fields!(Inspection {
        vertices: usize, triangles: usize, shells: usize, non_manifold_edges: usize, bounds: [[f64; 3]; 2],
        defects: Vec<Defect>, repairs: Vec<Repair>, max_displacement: f64, problem: Option<String>,
        regions: Vec<String>, patches: Vec<String>, voids: usize, area: f64, volume: f64,
        smallest_angle: Option<Extreme>, smallest_feature: Option<Extreme>, acute_vertices: Option<usize>,
        acute_edges: Option<usize>, warnings: Vec<String>,
    });
    fields!(Extreme { value: f64, location: [f64; 3] });
    fields!(Defect { kind: DefectKind, count: usize, locations: Vec<[f64; 3]> });
    fields!(Repair { kind: RepairKind, count: usize });
    fields!(Quality {
        vertices: usize, tetrahedra: usize, boundary_triangles: usize, volume: f64, max_volume: f64, min_edge: f64,
        max_edge: f64, face_angles: AngleStatistics, dihedral_angles: AngleStatistics, poor_tetrahedra: usize,
        poor_percent: f64, min_radius_ratio: f64, mean_radius_ratio: f64, radius_ratios: Histogram,
        edge_lengths: Histogram, worst: Vec<WorstElement>, regions: Vec<RegionSummary>, patches: Vec<PatchSummary>,
    });
    fields!(AngleStatistics { min: f64, max: f64, mean_min: f64, mean_max: f64, histogram: Histogram });
    fields!(Histogram { bounds: Vec<f64>, counts: Vec<u64> });
    fields!(WorstElement {
        tetrahedron: usize, position: [f64; 3], min_dihedral: f64, max_dihedral: f64, min_face_angle: f64,
        radius_ratio: f64, cause: Option<Cause>,
    });
    fields!(RegionSummary { name: String, tag: u32, tetrahedra: usize, volume: f64 });
    fields!(PatchSummary { name: String, tag: u32, triangles: usize, area: f64, centroid: [f64; 3], normal: [f64; 3] });
    fields!(Fault { kind: FaultKind, count: usize, location: [f64; 3] });
    fields!(Conformance {
        tolerance: f64, distance: f64, volume_error: f64, inexact_vertices: usize, faults: Vec<Fault>,
        warnings: Vec<String>,
    });

    fields!(planar::Domain {
        vertices: Vec<[f64; 2]>, segments: Vec<[u32; 2]>, vertex_markers: Vec<i32>, segment_markers: Vec<i32>,
        holes: Vec<[f64; 2]>, regions: Vec<planar::Region>,
    });
    fields!(planar::Region { point: [f64; 2], name: String, max_area: Option<f64> });
    fields!(planar::Options {
        boundary: Boundary, method: planar::Method, min_angle: Option<f64>, chamfer_radius: Option<Length>,
        min_feature: Option<Length>, max_edge: Option<Length>, max_area: Option<f64>, region_areas: Vec<(String, f64)>,
        local_sizes: Vec<(planar::Zone, Length)>, gradation: f64, max_triangles: Option<usize>, refine: bool,
        strict: bool, convex_hull: bool, delaunay: bool,
    });
    fields!(planar::Mesh {
        vertices: Vec<[f64; 2]>, vertex_markers: Vec<i32>, triangles: Vec<[u32; 3]>, regions: Vec<u32>,
        boundary: Vec<[u32; 2]>, patches: Vec<u32>, region_names: Vec<String>, patch_names: Vec<String>,
    });
    fields!(planar::Report {
        schema_version: u32, acute_corners: usize, quality: planar::Quality, seconds: Vec<(Stage, f64)>,
        warnings: Vec<String>,
    });
    fields!(planar::Quality {
        vertices: usize, triangles: usize, boundary_edges: usize, area: f64, max_area: f64, min_edge: f64,
        max_edge: f64, angles: AngleStatistics, target_angle: f64, poor_triangles: usize, worst: [f64; 2],
        regions: Vec<planar::GroupSummary>, patches: Vec<planar::GroupSummary>,
    });
    fields!(planar::GroupSummary { name: String, tag: u32, elements: usize, measure: f64 });
    fields!(planar::Voronoi {
        vertices: Vec<[f64; 2]>, cells: Vec<Vec<u32>>, sites: Vec<u32>, edges: Vec<[u32; 2]>, dual_edges: Vec<[u32; 2]>,
    });
}

mod functions {
    use super::*;

    const _: fn(Result<u8>) -> std::result::Result<u8, Error> = std::convert::identity;
    const _: fn(&Surface, &Options) -> Result<(Mesh, Report)> = tetcham::tetrahedralize;
    const _: fn(&Surface, &Options) -> Result<Surface> = tetcham::chamfered_surface;

    const _: fn(&Error) -> ErrorKind = Error::kind;
    const _: fn(&Error) -> Option<[f64; 3]> = Error::location;

    const _: fn(Vec<[f64; 3]>, Vec<[u32; 3]>) -> Result<Surface> = Surface::new;
    const _: fn(&Surface) -> &[[f64; 3]] = Surface::vertices;
    const _: fn(&Surface) -> &[[u32; 3]] = Surface::triangles;
    const _: fn(&mut Surface, Surface) = Surface::append;
    const _: fn(&mut Surface, f64) -> Result<()> = Surface::scale;
    const _: fn(&Surface, &Options) -> Result<Inspection> = Surface::inspect;
    const _: fn(&Surface, &Options) -> Result<Surface> = Surface::repaired;
    const _: fn(&Surface) -> Result<Surface> = Surface::defective_triangles;

    const _: fn(&Mesh) -> Result<Quality> = Mesh::quality;
    const _: fn(&Mesh) -> Result<Vec<f64>> = Mesh::min_dihedral_angles;
    const _: fn(&Mesh) -> Result<Vec<Fault>> = Mesh::faults;
    const _: fn(&Mesh, &Surface, &Options, Option<Length>) -> Result<Conformance> = Mesh::conformance;

    const _: fn() -> OutputFiles = OutputFiles::new;
    const _: fn(OutputFiles) -> Result<()> = OutputFiles::commit;

    const _: fn(&planar::Domain, &planar::Options) -> Result<(planar::Mesh, planar::Report)> = planar::triangulate;
    const _: fn(Vec<[f64; 2]>, Vec<[u32; 2]>) -> planar::Domain = planar::Domain::new;
    const _: fn(&mut planar::Domain, &[[f64; 2]]) = planar::Domain::add_line;
    const _: fn(&planar::Domain) -> &[PathBuf] = planar::Domain::files;
    const _: fn(&planar::Mesh) -> Result<planar::Voronoi> = planar::Mesh::voronoi;
}

/// Each of these functions takes any type with the released bounds, so a bound cannot be added unnoticed.
mod generic_functions {
    use super::*;

    fn of_paths<P: AsRef<Path>, Q: AsRef<Path>>() {
        let _: fn(P) -> Result<Surface> = Surface::read;
        let _: fn(&Surface, P) -> Result<()> = Surface::write;

        let _: fn(P) -> Result<Mesh> = Mesh::read;
        let _: fn(P) -> Result<Vec<PathBuf>> = Mesh::files_for;
        let _: fn(&Mesh, P) -> Result<()> = Mesh::write;
        let _: fn(&Mesh, P, &WriteOptions) -> Result<()> = Mesh::write_with;

        let _: fn(&[P], &[Q]) -> Result<()> = OutputFiles::check;
        let _: fn(&mut OutputFiles, &Mesh, P, &WriteOptions) -> Result<()> = OutputFiles::add_mesh;
        let _: fn(&mut OutputFiles, &Surface, P) -> Result<()> = OutputFiles::add_surface;
        let _: fn(&mut OutputFiles, &planar::Mesh, P) -> Result<()> = OutputFiles::add_planar_mesh;
        let _: fn(&mut OutputFiles, &planar::Voronoi, P) -> Result<()> = OutputFiles::add_voronoi;

        let _: fn(P) -> Result<planar::Domain> = planar::Domain::read;
        let _: fn(P) -> Result<Vec<PathBuf>> = planar::Mesh::files_for;
        let _: fn(&planar::Mesh, P) -> Result<()> = planar::Mesh::write;
        let _: fn(P) -> Result<Vec<PathBuf>> = planar::Voronoi::files_for;
        let _: fn(&planar::Voronoi, P) -> Result<()> = planar::Voronoi::write;
    }

    fn of_contents<P: AsRef<Path>, B: Into<Vec<u8>>, W: FnOnce(&mut dyn Write) -> io::Result<()>>() {
        let _: fn(B, P) -> Result<Surface> = Surface::from_bytes;
        let _: fn(&mut OutputFiles, P, W) -> Result<()> = OutputFiles::add;
    }

    fn of_names<S: Into<String>, R: AsRef<[[f64; 2]]>>() {
        let _: fn(ErrorKind, S) -> Error = Error::new;
        let _: fn([f64; 2], S) -> planar::Region = planar::Region::new;
        let _: fn(&mut planar::Domain, S, &[R]) = planar::Domain::add_polygon;
    }

    fn of_callbacks<Size, PlanarSize, Hook, FileHook>()
    where
        Size: Fn([f64; 3]) -> f64 + Send + Sync + 'static,
        PlanarSize: Fn([f64; 2]) -> f64 + Send + Sync + 'static,
        Hook: Fn(Progress) -> bool + Send + Sync + 'static,
        FileHook: Fn(u64) -> bool + Send + Sync + 'static,
    {
        let _: fn(&mut Options, Size) = Options::set_size_function;
        let _: fn(&mut Options, Hook) = Options::set_progress_hook;
        let _: fn(&mut planar::Options, PlanarSize) = planar::Options::set_size_function;
        let _: fn(&mut planar::Options, Hook) = planar::Options::set_progress_hook;
        let _: fn(&mut OutputFiles, FileHook) = OutputFiles::set_progress_hook;
    }
}
