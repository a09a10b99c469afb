//! Triangulates polygons: the faces of a file, and the holes in a surface.
//!
//! A flat polygon gets its constrained Delaunay triangulation, as seen along an axis ([`projection`]). A warped or
//! tangled one has none, and gets the triangulation of least area ([`least_area`](mod@least_area)). That takes cubic
//! time, so a long outline is first halved at a short chord, and each half is tried afresh.

mod least_area;
mod projection;

pub(super) use projection::triangulate_around;
pub(crate) use projection::triangulate_facet;

use super::soup::power_of_two_below;
use crate::kernel::geometry::normal;
use glam::DVec3;
use least_area::least_area;
use projection::triangulate_if_flat;

/// Longer outlines are halved before the search for the least area.
const LONGEST_SEARCHED: usize = 100;
/// Longer outlines are halved before anything else, to bound the time that a tangled one can take.
const LONGEST_PROJECTED: usize = 100_000;
/// About how many corners are tried as the start of a chord, which keeps the search for one linear.
const CHORD_STARTS: usize = 100;
/// The halves of a quadrilateral face the same way if the product of their normals is over this share of the square of
/// their sum. Under it, one half is a needle or folded back.
const LEAST_AGREEMENT: f64 = 1e-5;

/// Triangles whose joint boundary is the outline, as indices into it. It may be non-convex, warped or tangled.
pub(crate) fn triangulate_polygon(outline: &[DVec3]) -> Vec<[u32; 3]> {
    let unit = power_of_two_below(outline.iter().fold(0.0, |most, point| point.abs().max_element().max(most)));
    let points: Vec<_> = outline.iter().map(|&point| point / unit).collect();
    if splits_from_first_corner(&points) {
        return vec![[0, 1, 2], [0, 2, 3]];
    }
    let mut triangles = Vec::new();
    let mut pending: Vec<Vec<u32>> = vec![(0..points.len() as u32).collect()];
    while let Some(mut part) = pending.pop() {
        let own: Vec<_> = part.iter().map(|&index| points[index as usize]).collect();
        if let Some(found) = triangulate_whole(&own) {
            triangles.extend(found.iter().map(|corners| corners.map(|corner| part[corner as usize])));
        } else {
            let Chord { start, edges } = short_chord(&own);
            part.rotate_left(start);
            pending.push([&part[edges..], &part[..1]].concat());
            pending.push(part[..=edges].to_vec());
        }
    }
    triangles
}

/// Other programs split a warped quadrilateral from its first corner, and the choice changes the solid.
fn splits_from_first_corner(outline: &[DVec3]) -> bool {
    let &[a, b, c, d] = outline else { return false };
    let (first, second) = (normal([a, b, c]), normal([a, c, d]));
    first.dot(second) > LEAST_AGREEMENT * (first + second).length_squared()
}

/// None if the outline is too long to do in one piece.
fn triangulate_whole(outline: &[DVec3]) -> Option<Vec<[u32; 3]>> {
    if (4..=LONGEST_PROJECTED).contains(&outline.len())
        && let Some(triangles) = triangulate_if_flat(outline)
    {
        return Some(triangles);
    }
    (outline.len() <= LONGEST_SEARCHED).then(|| least_area(outline))
}

/// The line from corner `start` of an outline to the corner so many `edges` on.
#[derive(Clone, Copy)]
struct Chord {
    start: usize,
    edges: usize,
}

/// A short chord that leaves at least a quarter of the outline on each side.
fn short_chord(outline: &[DVec3]) -> Chord {
    let count = outline.len();
    let starts = (0..count).step_by(1 + count / CHORD_STARTS);
    let chords = starts.flat_map(|start| (count / 4..=count / 2).map(move |edges| Chord { start, edges }));
    let length = |&Chord { start, edges }: &Chord| outline[start].distance_squared(outline[(start + edges) % count]);
    chords.min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(Chord { start: 0, edges: count / 2 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid_point, seeded};
    use glam::dvec3;
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    /// The edges of the triangles that no other cancels must be the outline's.
    fn assert_bounded_by_outline(outline: &[DVec3]) {
        let count = outline.len() as u32;
        let of_triangles = triangulate_polygon(outline).into_iter().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        let backward = (0..count).map(|corner| [(corner + 1) % count, corner]);
        let mut balance = BTreeMap::new();
        for [from, to] in of_triangles.chain(backward) {
            let ends = [from, to].map(|end| outline[end as usize].to_array().map(f64::to_bits));
            *balance.entry(ends).or_insert(0) += 1;
            *balance.entry([ends[1], ends[0]]).or_insert(0) -= 1;
        }
        assert!(balance.values().all(|&times| times == 0));
    }

    #[test]
    fn a_quadrilateral_is_split_from_its_first_corner_unless_that_folds_it() {
        let warped = [DVec3::ZERO, DVec3::X, dvec3(1.0, 1.0, 0.5), DVec3::Y];
        assert_eq!(triangulate_polygon(&warped), [[0, 1, 2], [0, 2, 3]]);
        let dart = [DVec3::ZERO, dvec3(2.0, 1.0, 0.0), dvec3(4.0, 0.0, 0.0), dvec3(2.0, 3.0, 0.0)];
        assert!(triangulate_polygon(&dart).iter().all(|corners| corners.contains(&1) && corners.contains(&3)));
    }

    #[test]
    fn a_long_warped_outline_is_halved_and_still_closed() {
        let saddle = (0..300).map(|step| glam::DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 300.0));
        assert_bounded_by_outline(&saddle.map(|point| point.extend(3.0 * point.x * point.y)).collect::<Vec<_>>());
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn any_outline_is_the_boundary_of_its_triangles(outline in prop::collection::vec(grid_point(4), 3..9), is_flat: bool) {
            let outline: Vec<_> = outline.into_iter().map(|point| if is_flat { point.with_z(0.0) } else { point }).collect();
            assert_bounded_by_outline(&outline);
        }
    }
}
