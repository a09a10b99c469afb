//! What `mesh`, `remesh`, `mesh2d` and `stats` say about a mesh on the terminal: lines of a label and a text.

use super::console::printable;
use std::path::PathBuf;
use tetcham::digits::{rough_angle, short, short_angle, short_point};
use tetcham::{
    AngleStatistics, Changes, Coverage, CurvedQuality, Curving, InterfaceSummary, LineSetSummary, PatchSummary,
    PointSetSummary, Quality, RegionSummary, Remeshing, Report, Stage,
};

/// Longer lists, of patches for one, are cut short unless they are asked for, so that a summary fits one screen.
pub const SHORT_LIST: usize = 12;

/// One labelled line.
pub fn line(label: &str, text: impl AsRef<str>) -> String {
    format!("{label:<16}{}\n", text.as_ref())
}

pub fn stage_name(stage: Stage) -> String {
    format!("{stage:?}").to_lowercase()
}

fn angles(angles: &AngleStatistics) -> String {
    let [min, max] = [angles.min, angles.max].map(short_angle);
    let [mean_min, mean_max] = [angles.mean_min, angles.mean_max].map(rough_angle);
    format!("{min}° to {max}°, mean smallest {mean_min}°, mean largest {mean_max}°")
}

/// The counts, sizes and angles, and the worst element if it is poor.
pub fn quality(quality: &Quality) -> String {
    let Quality { tetrahedra, vertices, boundary_triangles, poor_tetrahedra, poor_percent, .. } = *quality;
    let mut lines = vec![
        line("mesh", format!("{tetrahedra} tetrahedra, {vertices} vertices, {boundary_triangles} boundary triangles")),
        line("volume", short(quality.volume)),
        line("edges", format!("{} to {}", short(quality.min_edge), short(quality.max_edge))),
        line("face angles", angles(&quality.face_angles)),
        line("dihedral angles", angles(&quality.dihedral_angles)),
        line("poor", format!("{poor_tetrahedra} ({poor_percent:.2} %) with a dihedral angle outside 10° to 170°")),
    ];
    if poor_tetrahedra > 0
        && let Some(worst) = quality.worst.first()
    {
        let why = worst.cause.map(|why| format!(", {why}")).unwrap_or_default();
        lines.push(line("worst", format!("at {}{why}", short_point(worst.position))));
    }
    lines.extend(quality.curved.as_ref().map(curved));
    lines.concat()
}

fn curved(curved: &CurvedQuality) -> String {
    let (least, place) = (short(curved.min_scaled_jacobian), short_point(curved.position));
    line("curved", format!("{} tetrahedra, which make the volume {}", curved.tetrahedra, short(curved.volume)))
        + &line("scaled Jacobian", format!("at least {least}, at {place}"))
}

/// How regions, patches and sets are listed.
#[derive(Clone, Copy)]
pub struct Listing {
    /// Whether a list longer than [`SHORT_LIST`] is shown too.
    pub in_full: bool,
    /// Tags are those of the files that we write, which a file from elsewhere need not have.
    pub with_tags: bool,
}

impl Listing {
    fn label(self, kind: &str, tag: u32) -> String {
        if self.with_tags { format!("{kind} {tag}") } else { kind.to_owned() }
    }

    fn region(self, region: &RegionSummary) -> String {
        let figures = format!("{} tetrahedra, volume {}", region.tetrahedra, short(region.volume));
        line(&self.label("region", region.tag), format!("{}: {figures}", printable(&region.name)))
    }

    fn patch(self, patch: &PatchSummary) -> String {
        // Three decimals are enough to tell which way a patch faces.
        let normal = short_point(patch.normal.map(|value| (value * 1e3).round() / 1e3));
        let figures = format!("area {}, centroid {}, normal {normal}", short(patch.area), short_point(patch.centroid));
        line(&self.label("patch", patch.tag), format!("{}: {figures}", printable(&patch.name)))
    }

    fn line_set(self, set: &LineSetSummary) -> String {
        let figures = format!("{} edges, length {}", set.edges, short(set.length));
        line(&self.label("lines", set.tag), format!("{}: {figures}", printable(&set.name)))
    }

    fn point_set(self, set: &PointSetSummary) -> String {
        line(&self.label("points", set.tag), format!("{}: {} vertices", printable(&set.name), set.vertices))
    }

    /// The lines, or only their number if they are too many.
    fn list(self, plural: &str, lines: impl ExactSizeIterator<Item = String>) -> String {
        if self.in_full || lines.len() <= SHORT_LIST {
            lines.collect()
        } else {
            line(plural, format!("{}; --patches lists them", lines.len()))
        }
    }
}

fn interface(interface: &InterfaceSummary) -> String {
    let [one, other] = interface.regions.each_ref().map(printable);
    line("interface", format!("{one} and {other}: area {}", short(interface.area)))
}

/// The regions and where they touch, the patches, and the sets.
pub fn groups(quality: &Quality, listing: Listing) -> String {
    let regions = quality.regions.iter().map(|region| listing.region(region));
    let patches: Vec<_> = quality.patches.iter().filter(|patch| patch.triangles > 0).collect();
    let patches = patches.into_iter().map(|patch| listing.patch(patch));
    let line_sets = quality.line_sets.iter().map(|set| listing.line_set(set));
    let point_sets = quality.point_sets.iter().map(|set| listing.point_set(set));
    [
        listing.list("regions", regions),
        listing.list("interfaces", quality.interfaces.iter().map(interface)),
        listing.list("patches", patches),
        listing.list("line sets", line_sets),
        listing.list("point sets", point_sets),
    ]
    .concat()
}

/// What `remesh` started from.
pub fn changes(report: &Report) -> String {
    let describe = |changes: &Changes| {
        let &Changes { given_tetrahedra: count, given_poor_tetrahedra: poor, unchanged_tetrahedra, .. } = changes;
        let least = short_angle(changes.given_min_dihedral);
        line("given", format!("{count} tetrahedra, {poor} poor, least dihedral angle {least}°"))
            + &line("unchanged", format!("{unchanged_tetrahedra} tetrahedra"))
    };
    report.changes.as_ref().map(describe).unwrap_or_default()
}

/// How near the boundary is to the input, if it need not be exact.
pub fn remeshing(report: &Report) -> String {
    let describe = |Remeshing { distance, tolerance, .. }: &Remeshing| {
        line("distance", format!("at most {}, where {} is allowed", short(*distance), short(*tolerance)))
    };
    report.remeshing.as_ref().map(describe).unwrap_or_default()
}

pub fn joined_faces(report: &Report) -> String {
    match report.joined_faces.len() {
        0 => String::new(),
        count => line("narrow faces", format!("{count} joined a neighbour; the report lists them")),
    }
}

pub fn curving(report: &Report) -> String {
    let describe = |Curving { split_edges, straight_edges, .. }: &Curving| {
        line("curving", format!("{split_edges} edges split, {straight_edges} left straight"))
    };
    report.curving.as_ref().map(describe).unwrap_or_default()
}

/// How much the paper's stages covered. There is nothing to say if they did not run.
pub fn coverage(report: &Report) -> String {
    if report.seconds.iter().all(|&(stage, _)| stage != Stage::Refine) {
        return String::new();
    }
    let coverage = &report.coverage;
    let Coverage { chamfered_percent, filtered_percent, .. } = coverage;
    let refined_percent = short_of_whole(coverage.refined_percent);
    let areas =
        format!("{refined_percent:.1} % refined, {chamfered_percent:.1} % chamfered, {filtered_percent:.1} % filtered");
    let refined = |percent| line("refined", format!("{:.1} % of the volume", short_of_whole(percent)));
    let lines = [Some(line("surface area", areas)), coverage.refined_volume_percent.map(refined), cuts(coverage)];
    lines.into_iter().flatten().collect()
}

/// Only all but rounding may show as 100.0 %, which tells the user that a guarantee holds.
fn short_of_whole(percent: f64) -> f64 {
    if percent > 100.0 - 1e-9 { percent } else { percent.min(99.9) }
}

fn cuts(coverage: &Coverage) -> Option<String> {
    let &Coverage { chamfered_vertices: vertices, chamfered_edges: edges, uncut_vertices, uncut_edges, .. } = coverage;
    let counts =
        format!("{vertices} of {} vertices, {edges} of {} edges", vertices + uncut_vertices, edges + uncut_edges);
    let unfit = match coverage.unfit_cuts {
        0 => String::new(),
        count => format!("; {count} cuts did not fit"),
    };
    Some(line("acute features", format!("{:.1} % cut: {counts}{unfit}", short_of_whole(coverage.cut_percent?))))
}

/// There is nothing to say of the usual way.
pub fn recovery(report: &Report) -> String {
    let how = "by reconnection, since a constrained Delaunay mesh would put too many points on the surface";
    if report.reconnected { line("recovery", how) } else { String::new() }
}

/// Each stage with its seconds.
pub fn stage_times(seconds: &[(Stage, f64)]) -> Vec<String> {
    seconds.iter().map(|&(stage, seconds)| format!("{} {seconds:.2}", stage_name(stage))).collect()
}

pub fn written(files: &[PathBuf]) -> String {
    let names: Vec<_> = files.iter().map(|file| printable(file.display())).collect();
    line("wrote", names.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use tetcham::{Cause, WorstElement};

    #[test]
    fn no_angle_is_rounded_to_a_flat_one() {
        let mut flat = AngleStatistics::default();
        (flat.min, flat.max, flat.mean_min, flat.mean_max) = (1e-7, 179.9999, 0.02, 179.99);
        assert_eq!(angles(&flat), "1e-7° to 179.9999°, mean smallest 0.02°, mean largest 179.99°");
        assert_eq!(rough_angle(45.04), "45.0");
    }

    #[test]
    fn nearly_all_is_not_shown_as_all() {
        let shown = [99.96, 100.0 - 1e-7, 100.0 - 1e-12].map(|percent| format!("{:.1}", short_of_whole(percent)));
        assert_eq!(shown, ["99.9", "99.9", "100.0"]);
    }

    #[test]
    fn the_cuts_are_shown_if_there_was_anything_to_cut() {
        let mut coverage = Coverage::default();
        assert_eq!(cuts(&coverage), None);
        (coverage.chamfered_vertices, coverage.uncut_vertices, coverage.uncut_edges) = (1, 4, 3);
        (coverage.cut_percent, coverage.unfit_cuts) = (Some(12.5), 2);
        let expected = "acute features  12.5 % cut: 1 of 5 vertices, 0 of 3 edges; 2 cuts did not fit\n";
        assert_eq!(cuts(&coverage).unwrap(), expected);
    }

    #[test]
    fn the_worst_element_is_named_only_if_it_is_poor() {
        let mut worst = WorstElement::default();
        worst.position = [1.0, 2.0, 3.0];
        worst.cause = Some(Cause::Unforced);
        let mut figures = Quality::default();
        figures.worst.push(worst);
        assert!(!quality(&figures).contains("worst"));
        figures.poor_tetrahedra = 1;
        assert!(quality(&figures).ends_with("worst           at (1, 2, 3), not forced by the input next to it\n"));
    }

    #[test]
    fn a_long_list_is_counted_unless_it_is_asked_for() {
        let mut region = RegionSummary::default();
        region.name = "steel".into();
        region.tag = 7;
        let listed = |count, listing| {
            let mut figures = Quality::default();
            figures.regions = vec![region.clone(); count];
            groups(&figures, listing)
        };
        let tagged = Listing { in_full: false, with_tags: true };
        assert_eq!(listed(SHORT_LIST, tagged), "region 7        steel: 0 tetrahedra, volume 0\n".repeat(SHORT_LIST));
        assert_eq!(listed(13, tagged), "regions         13; --patches lists them\n");
        let full = Listing { in_full: true, with_tags: false };
        assert_eq!(listed(13, full), "region          steel: 0 tetrahedra, volume 0\n".repeat(13));
    }
}
