//! The statistics of a finished mesh, in one pass over its triangles.

use crate::api::AngleStatistics;
use crate::planar::api::{GroupSummary, Mesh, Quality};
use crate::planar::shape::{Shape, centroid, degrees_between};
use crate::quality::{ANGLE_BINS, even_histogram};

const BINS_PER_DEGREE: f64 = ANGLE_BINS as f64 / 180.0;

/// A triangle with an angle under `target_angle` counts as poor.
pub(crate) fn measure(mesh: &Mesh, target_angle: f64) -> Quality {
    let tags = mesh.tags();
    let histogram = even_histogram(&[0; ANGLE_BINS], 180.0);
    let mut quality = Quality {
        vertices: mesh.vertices.len(),
        triangles: mesh.triangles.len(),
        boundary_edges: mesh.boundary.len(),
        min_edge: f64::INFINITY,
        angles: AngleStatistics { min: 180.0, histogram, ..AngleStatistics::default() },
        target_angle,
        regions: empty_groups(&mesh.region_names, tags.regions),
        patches: empty_groups(&mesh.patch_names, tags.patches),
        ..Quality::default()
    };
    for (&corners, &region) in mesh.triangles.iter().zip(&mesh.regions) {
        let shape = Shape::of(mesh.points(corners));
        add_angles(&mut quality, &shape);
        add_sizes(&mut quality, &shape);
        add_element(&mut quality.regions[region as usize], shape.area);
    }
    for (&ends, &patch) in mesh.boundary.iter().zip(&mesh.patches) {
        let [a, b] = mesh.points(ends);
        add_element(&mut quality.patches[patch as usize], a.distance(b));
    }
    quality.area = quality.regions.iter().map(|region| region.measure).sum();
    // Up to here the means are sums.
    quality.angles.mean_min /= mesh.triangles.len() as f64;
    quality.angles.mean_max /= mesh.triangles.len() as f64;
    quality
}

fn empty_groups(names: &[String], tags: Vec<u32>) -> Vec<GroupSummary> {
    let group = |(name, tag): (&String, u32)| GroupSummary { name: name.clone(), tag, ..GroupSummary::default() };
    names.iter().zip(tags).map(group).collect()
}

#[inline]
fn add_element(group: &mut GroupSummary, measure: f64) {
    group.elements += 1;
    group.measure += measure;
}

#[inline]
fn add_angles(quality: &mut Quality, shape: &Shape) {
    let Shape { from, to, apex, .. } = *shape;
    let least = shape.min_angle();
    let second = degrees_between(to - from, apex - from);
    let third = 180.0 - least - second;
    let greatest = second.max(third);

    let angles = &mut quality.angles;
    if least < angles.min {
        angles.min = least;
        quality.worst = centroid([from, to, apex]).into();
    }
    angles.max = angles.max.max(greatest);
    angles.mean_min += least;
    angles.mean_max += greatest;
    for angle in [least, second, third] {
        let bin = (angle * BINS_PER_DEGREE) as usize;
        angles.histogram.counts[bin.min(ANGLE_BINS - 1)] += 1;
    }
    quality.poor_triangles += usize::from(least < quality.target_angle);
}

#[inline]
fn add_sizes(quality: &mut Quality, shape: &Shape) {
    quality.max_area = quality.max_area.max(shape.area);
    quality.min_edge = quality.min_edge.min(shape.shortest_squared.sqrt());
    quality.max_edge = quality.max_edge.max(shape.longest_squared.sqrt());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planar::tests::assert_near;

    #[test]
    fn two_triangles_of_known_shape_give_their_own_figures() {
        // Their angles are 53.1° and twice 63.4°, and 19.4°, 33.7° and 126.9°.
        let mesh = Mesh {
            vertices: vec![[0.0, 0.0], [5.0, 0.0], [3.0, 4.0], [-3.0, 0.0]],
            triangles: vec![[0, 1, 2], [3, 0, 2]],
            regions: vec![1, 0],
            boundary: vec![[0, 1], [3, 0], [0, 2]],
            patches: vec![0, 0, 1],
            region_names: vec!["thin".into(), "stout".into()],
            patch_names: vec!["7".into(), "3".into()],
            ..Mesh::default()
        };
        let quality = measure(&mesh, 28.6);
        assert_eq!([quality.area, quality.max_area, quality.min_edge], [16.0, 10.0, 3.0]);
        assert_near(quality.max_edge, 52f64.sqrt());
        assert_eq!((quality.poor_triangles, quality.worst), (1, [0.0, 4.0 / 3.0]));

        let degrees = |rise: f64, run: f64| libm::atan2(rise, run).to_degrees();
        let least = degrees(4.0, 3.0) - degrees(4.0, 6.0);
        assert_near(quality.angles.min, least);
        assert_near(quality.angles.max, degrees(4.0, -3.0));
        assert_near(quality.angles.mean_min, (least + degrees(4.0, 3.0)) / 2.0);
        assert_near(quality.angles.mean_max, (degrees(4.0, -3.0) + degrees(4.0, 2.0)) / 2.0);
        let bins = quality.angles.histogram.counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        assert_eq!(Vec::from_iter(bins), [(3, &1), (6, &1), (10, &1), (12, &2), (25, &1)]);

        let rows = |groups: &[GroupSummary]| Vec::from_iter(groups.iter().map(|group| (group.elements, group.measure)));
        assert_eq!(rows(&quality.regions), [(1, 6.0), (1, 10.0)]);
        assert_eq!(rows(&quality.patches), [(2, 8.0), (1, 5.0)]);
        assert_eq!([quality.patches[0].tag, quality.patches[1].tag], [7, 3]);
    }
}
