//! What `mesh` and `stats` say about a mesh on the terminal.

use super::console::{printable, short};
use tetcham::{AngleStatistics, Cause, Quality, Report, Stage};

/// Longer lists of regions or patches are cut short unless they are asked for.
pub const SHORT_LIST: usize = 12;

pub fn stage_name(stage: Stage) -> String {
    format!("{stage:?}").to_lowercase()
}

pub fn point(point: [f64; 3]) -> String {
    // Rounding noise in one coordinate would only distract.
    let noise = 1e-12 * point.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    format!("({})", point.map(|value| short(if value.abs() < noise { 0.0 } else { value })).join(", "))
}

pub fn cause(cause: Cause) -> String {
    match cause {
        Cause::InputAngle { degrees, .. } => format!("in an input angle of {}°", short(degrees)),
        Cause::TinyFeature { size, .. } => format!("on an input feature of size {}", short(size)),
        _ => "not forced by the input next to it".to_owned(),
    }
}

fn angles(angles: &AngleStatistics) -> String {
    let (min, max) = (short(angles.min), short(angles.max));
    format!("{min}° to {max}°, mean smallest {:.1}°, mean largest {:.1}°", angles.mean_min, angles.mean_max)
}

/// One labelled line.
pub fn line(label: &str, text: impl AsRef<str>) -> String {
    format!("{label:<16}{}\n", text.as_ref())
}

pub fn quality(quality: &Quality) -> String {
    let Quality { tetrahedra, vertices, boundary_triangles, poor_tetrahedra, poor_percent, .. } = quality;
    let mut text = [
        line("mesh", format!("{tetrahedra} tetrahedra, {vertices} vertices, {boundary_triangles} boundary triangles")),
        line("volume", short(quality.volume)),
        line("edges", format!("{} to {}", short(quality.min_edge), short(quality.max_edge))),
        line("face angles", angles(&quality.face_angles)),
        line("dihedral angles", angles(&quality.dihedral_angles)),
        line("poor", format!("{poor_tetrahedra} ({poor_percent:.2} %) with a dihedral angle outside 10° to 170°")),
    ]
    .concat();
    if let Some(worst) = quality.worst.first().filter(|_| *poor_tetrahedra > 0) {
        let why = worst.cause.map(|why| format!(", {}", cause(why))).unwrap_or_default();
        text += &line("worst", format!("at {}{why}", point(worst.position)));
    }
    text
}

/// How regions and patches are listed.
#[derive(Clone, Copy)]
pub struct Listing {
    pub in_full: bool,
    /// Tags are those of the files that we write, which a file from elsewhere need not have.
    pub with_tags: bool,
}

pub fn groups(quality: &Quality, Listing { in_full, with_tags }: Listing) -> String {
    let label = |kind: &str, tag: u32| if with_tags { format!("{kind} {tag}") } else { kind.to_owned() };
    let regions = quality.regions.iter().map(|region| {
        let figures = format!("{} tetrahedra, volume {}", region.tetrahedra, short(region.volume));
        line(&label("region", region.tag), format!("{}: {figures}", printable(&region.name)))
    });
    let patches = quality.patches.iter().map(|patch| {
        let normal = point(patch.normal.map(|value| (value * 1e3).round() / 1e3));
        let figures = format!("area {}, centroid {}, normal {normal}", short(patch.area), point(patch.centroid));
        line(&label("patch", patch.tag), format!("{}: {figures}", printable(&patch.name)))
    });
    let list = |label: &str, lines: &mut dyn ExactSizeIterator<Item = String>| match lines.len() {
        count if count > SHORT_LIST && !in_full => line(label, format!("{count}; --patches lists them")),
        _ => lines.collect(),
    };
    list("regions", &mut { regions }) + &list("patches", &mut { patches })
}

/// The share of the surface that was refined, and the time.
pub fn work(report: &Report, read_seconds: f64, write_seconds: f64) -> String {
    let coverage = &report.coverage;
    let shares = format!(
        "{:.1} % refined, {:.1} % chamfered, {:.1} % filtered",
        coverage.refined_percent, coverage.chamfered_percent, coverage.filtered_percent
    );
    let stages = report.seconds.iter().map(|&(stage, seconds)| format!("{} {seconds:.2}, ", stage_name(stage)));
    let seconds = format!("read {read_seconds:.2}, {}write {write_seconds:.2}", stages.collect::<String>());
    let was_refined = report.seconds.iter().any(|&(stage, _)| stage == Stage::Refine);
    (if was_refined { line("surface area", shares) } else { String::new() }) + &line("seconds", seconds)
}
