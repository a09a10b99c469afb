//! Makes a valid solid of a defective surface.
//!
//! The first steps close the surface, so that it has a winding number. All later ones keep it closed. They may use
//! tolerances freely, because the result counts only once the exact test finds no intersection in it.

mod gaps;
mod holes;
mod log;
mod orient;
mod pinch;
mod sheets;
mod untangle;

use crate::api::{DefectKind, Error, ErrorKind, Inspection, Options, RepairKind, Result};
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::area;
use crate::surface::intersect::Intersections;
use crate::surface::regions::{Solid, Valid};
use crate::surface::soup::{Edges, Soup, power_of_two_below, remove_needless_vertices};
use gaps::Joints;
use glam::DVec3;
use log::{Guess, LARGE_SHARE, Log};
use untangle::Effort;

/// Relative to the model's size, the finest detail that repair keeps: several times the noise of f32.
const RESOLUTION: f64 = 8.0 * f32::EPSILON as f64;
/// Vertices merge from this many times as far as other gaps close. Two that are only a little farther apart make
/// needles, whose sides would be joined to everything along them.
const MERGE_REACH: f64 = 16.0;
/// Relative to the resolution, a gap that the mesher may find too fine for f64.
const TINY: f64 = 1.0 / (1 << 17) as f64;
/// A model in f32 is rounded more coarsely the farther it is from the origin. That counts up to this many times its size.
const FARTHEST: f64 = 16.0;
/// Far from the origin, the resolution is still this many times the precision of f64.
const LEAST_ULPS: f64 = 256.0;
/// A model counts as at most this many times as large as its median triangle.
const MOST_FACES_ACROSS: f64 = 4096.0;
/// Relative to the grid, the widest gap that each pass of polishing closes.
const POLISH_WIDTHS: [f64; 5] = [1.0 / 4.0, 1.0 / 8.0, 1.0 / 32.0, 1.0 / 128.0, 1.0 / 512.0];

/// So few pairs of intersecting faces are quickly cut.
const FEW_TANGLES: usize = 1000;
/// How much coarser the resolution is in a second try, when the first fails or leaves tiny features.
const COARSENING: f64 = 8.0;
/// Relative to the model, the widest crack that is closed: at first, and if that leaves the surface in pieces.
const WIDEST_CRACKS: [f64; 2] = [1e-4, 1e-2];

/// A surface under repair.
#[derive(Clone)]
struct Patient {
    soup: Soup,
    log: Log,
}

/// Repairs the defects that `inspection` lists, and adds to it what was done.
pub(super) fn repair(soup: Soup, options: &Options, inspection: &mut Inspection) -> Result<Valid> {
    let mut log = Log::default();
    log.area = soup.faces.iter().map(|face| area(soup.points(face.corners))).sum();
    for defect in &inspection.defects {
        match defect.kind {
            DefectKind::DegenerateTriangle => log.add(RepairKind::DegenerateRemoved, defect.count),
            DefectKind::DuplicateTriangle => log.add(RepairKind::DuplicateRemoved, defect.count),
            _ => {}
        }
    }
    let (size, grid) = size_and_resolution(&soup);
    let Patient { soup, log } = Patient { soup, log }.closed(size).solid(grid, options)?;
    log.report(soup.unit * soup.drift.iter().fold(0.0, |most, &drift| drift.max(most)), inspection);
    let edges = Edges::new(&soup);
    Valid::new(soup, edges)
}

impl Patient {
    fn closed(self, size: f64) -> Self {
        let close = |Self { mut soup, mut log }, widest: f64| {
            log.add(RepairKind::GapClosed, gaps::close_cracks(&mut soup, size, widest));
            orient::orient(&mut soup, &mut log);
            holes::fill_holes(&mut soup, &mut log);
            Self { soup, log }
        };
        let careful = close(self.clone(), WIDEST_CRACKS[0]);
        let lost = careful.log.left_out.share;
        let bold = (lost > LARGE_SHARE).then(|| close(self, WIDEST_CRACKS[1]));
        let told = |bold: Self| bold.telling("the surface was in loose pieces, so wider cracks were closed".into());
        bold.filter(|bold| bold.log.left_out.share < lost / 2.0).map_or(careful, told)
    }

    fn telling(mut self, second_try: String) -> Self {
        self.log.second_tries.push(second_try);
        self
    }

    /// Joining things in a cluster as fine as the resolution only tangles it. Then it is left as it was.
    fn joined(self, join: impl FnOnce(&mut Soup) -> Result<usize>) -> Result<Self> {
        let mut next = self.clone();
        let changes = join(&mut next.soup)?;
        next.log.add(RepairKind::GapClosed, changes);
        let tangles = |soup: &Soup| Intersections::of(soup).map_or(usize::MAX, |found| found.pairs.len());
        let excess = if changes == 0 { 0 } else { tangles(&next.soup).saturating_sub(FEW_TANGLES) };
        Ok(if excess > 0 && excess / 2 > tangles(&self.soup) { self } else { next })
    }

    /// Sheets that weave through each other just above the resolution are shredded. A coarser one merges them.
    fn solid(self, grid: f64, options: &Options) -> Result<Self> {
        let resolve = |mut patient: Self, grid: f64| {
            patient.log.add(RepairKind::GapClosed, gaps::merge_vertices(&mut patient.soup, MERGE_REACH * grid));
            let Self { mut soup, mut log } = patient
                .joined(|soup| sheets::merge_sheets(soup, grid, options))?
                .joined(|soup| Ok(gaps::close_gaps(soup, grid, Joints::EdgesAndFaces)))?;
            keep_boundary(&mut soup, grid, Effort::Full, options, &mut log)?;
            polish(&mut soup, grid, options, &mut log)?;
            Ok::<_, Error>(Self { soup, log })
        };
        let fine = resolve(self.clone(), grid);
        let faces = |result: &Result<Self>| result.as_ref().map_or(usize::MAX, |patient| patient.soup.faces.len());
        let is_final = |result: &Result<Self>| match result {
            Ok(patient) => !patient.log.has_tiny_features,
            Err(error) => !matches!(error.kind(), ErrorKind::Input | ErrorKind::Limit),
        };
        if is_final(&fine) {
            return fine;
        }
        let why = format!("repair failed or left tiny features, so it was done again {COARSENING} times as coarsely");
        let coarse = resolve(self.telling(why), COARSENING * grid);
        if is_final(&coarse) || faces(&coarse) < faces(&fine) { coarse } else { fine }
    }
}

/// The size that tolerances are relative to, and the grid. A stray vertex far away changes neither.
fn size_and_resolution(soup: &Soup) -> (f64, f64) {
    let median = |measure: fn([DVec3; 3]) -> f64| {
        let mut values: Vec<_> = soup.faces.iter().map(|face| measure(soup.points(face.corners))).collect();
        let middle = values.len() / 2;
        if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
    };
    let size = (soup.bounds().high - soup.bounds().low).max_element();
    let size = size.min(MOST_FACES_ACROSS * median(|triangle| Bounds::of(triangle).diagonal()));
    let distance = median(|[corner, _, _]| corner.abs().max_element());
    let precision = LEAST_ULPS * f64::EPSILON * distance;
    let is_single = soup.vertices.iter().all(|vertex| vertex.as_vec3().as_dvec3() == *vertex);
    let reach = if is_single { distance.min(FARTHEST * size) } else { 0.0 };
    (size, power_of_two_below(precision.max(RESOLUTION * size.max(reach))))
}

/// Removes the fine features that cutting leaves. That can make new ones, so each pass reaches less far, and the result
/// is that of the last pass that left no tiny ones.
fn polish(soup: &mut Soup, grid: f64, options: &Options, log: &mut Log) -> Result<()> {
    let has_tiny = |soup: &Soup| gaps::has_gap(soup, TINY * grid) || pinch::has_passing(soup, TINY * grid);
    let mut earlier = Vec::new();
    for (pass, width) in POLISH_WIDTHS.map(|share| share * grid).into_iter().enumerate() {
        let (mut polished, mut longer_log) = (soup.clone(), log.clone());
        let removed = remove_needless_vertices(&mut polished, width);
        let closed = gaps::merge_vertices(&mut polished, MERGE_REACH * width)
            + gaps::close_gaps(&mut polished, width, Joints::EdgesAndFaces)
            + pinch::pinch_edges(&mut polished, width, pass == 0);
        if removed + closed == 0 {
            return Ok(());
        }
        longer_log.add(RepairKind::GapClosed, closed);
        let result = match polished.faces.len() > soup.faces.len() + soup.faces.len() / 8 + FEW_TANGLES {
            true => Err(Error::limit("polishing shreds the surface")),
            false => keep_boundary(&mut polished, width, Effort::Brief, options, &mut longer_log),
        };
        match result {
            Ok(()) => earlier.push((std::mem::replace(soup, polished), std::mem::replace(log, longer_log))),
            Err(error) if !matches!(error.kind(), ErrorKind::Input | ErrorKind::Limit) => return Err(error),
            Err(_) if has_tiny(soup) => {}
            Err(_) => return Ok(()),
        }
    }
    if has_tiny(soup) {
        match earlier.into_iter().rfind(|(soup, _)| !has_tiny(soup)) {
            Some(better) => (*soup, *log) = better,
            None => log.has_tiny_features = true,
        }
    }
    Ok(())
}

/// Resolves the intersections of a closed soup, and keeps the faces that bound the solid.
fn keep_boundary(soup: &mut Soup, grid: f64, effort: Effort, options: &Options, log: &mut Log) -> Result<()> {
    untangle::untangle(soup, grid, effort, options, log)?;
    let solid = Solid::new(soup, &Edges::new(soup), 2.0 * grid)?;
    let boundary = solid.boundary(soup);
    if boundary.is_empty() {
        return Err(Error::input("the surface encloses no volume").at(soup.at(0) * soup.unit));
    }
    let note = |guess: &mut Guess, face: u32| {
        let triangle = soup.triangle(face);
        guess.add(area(triangle) / log.area, triangle.iter().sum::<DVec3>() / 3.0 * soup.unit);
    };
    let is_adrift = |&face: &u32| !solid.sides[face as usize].iter().any(|&space| solid.is_solid(space));
    (0..soup.faces.len() as u32).filter(is_adrift).for_each(|face| note(&mut log.left_out, face));
    solid.cancelled.iter().for_each(|&face| note(&mut log.cancelled, face));
    log.add(RepairKind::SliverRemoved, solid.slivers);
    log.add(RepairKind::TriangleRemoved, soup.faces.len() - boundary.len());
    soup.faces = boundary;
    Ok(())
}
