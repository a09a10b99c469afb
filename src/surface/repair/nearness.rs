//! Finds the bodies whose surfaces are a narrow gap or overlap apart, from samples of their surfaces.
//!
//! Bodies that merely curve past each other, or cross, have gaps of every width. Those that were meant to touch have
//! a large area within a narrow one.

use super::glue::FACING_COSINE;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{area, normal, triangle_distance_squared};
use crate::surface::soup::Tag;
use glam::DVec3;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Relative to the diagonal, the widest gap that is looked at.
const FARTHEST: f64 = 0.02;
/// A contact has this share of its samples within a quarter of that.
const NARROW_SHARE: f64 = 0.8;
/// Each body gets so many samples, or fewer if there would be more than [`MOST_SAMPLES`] in all, but [`FEWEST_SAMPLES`].
const SAMPLES: usize = 1024;
const MOST_SAMPLES: usize = 32_768;
const FEWEST_SAMPLES: usize = 64;
/// So few samples may be near by chance.
const FEW_SAMPLES: usize = 3;
/// The steps of a sequence that fills the unit square evenly: the inverse of the plastic number, and its square.
const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// A triangle that looks out of a body.
#[derive(Clone, Copy)]
pub(super) struct Outer {
    pub corners: [DVec3; 3],
    pub body: usize,
    pub tag: Tag,
}

/// Two bodies that nearly touch, or of which one is nearly flush with the other.
pub(super) struct Nearness {
    /// A label of each.
    pub tags: [Tag; 2],
    /// The widest gap or overlap that was found between them.
    pub gap: f64,
    /// Whether they are flush, and the same one is always outside. What is between them is then a coat.
    pub is_coated: bool,
}

/// The triangles of each body must follow each other.
pub(super) fn near_bodies(triangles: &[Outer]) -> Vec<Nearness> {
    let bodies: Vec<_> = triangles.chunk_by(|a, b| a.body == b.body).collect();
    if bodies.len() < 2 {
        return Vec::new();
    }
    let farthest = FARTHEST * Bounds::of(triangles.iter().flat_map(|triangle| triangle.corners)).diagonal();
    let tree = BoxTree::new(triangles.iter().map(|triangle| Bounds::of(triangle.corners)));
    let faced = |(own, point): (&Outer, DVec3)| {
        let distance_squared = |item: u32| match &triangles[item as usize] {
            other if other.body == own.body => f64::INFINITY,
            other => triangle_distance_squared(point, other.corners),
        };
        let (item, squared) = tree.nearest(point, farthest * farthest, distance_squared)?;
        let (other, gap) = (&triangles[item as usize], squared.sqrt());
        let [own_normal, other_normal] = [own, other].map(|triangle| normal(triangle.corners).normalize_or_zero());
        // A point beyond the edge of the other is nearer to its plane than to it.
        let height = (point - other.corners[0]).dot(other_normal);
        let is_over = height.abs() >= -FACING_COSINE * gap - f64::EPSILON;
        let cosine = own_normal.dot(other_normal);
        (is_over && -cosine.abs() < FACING_COSINE).then_some(([*own, *other], cosine > 0.0, gap.copysign(height)))
    };
    let count = (MOST_SAMPLES / bodies.len()).clamp(FEWEST_SAMPLES, SAMPLES);
    let found: Vec<_> = bodies.par_iter().flat_map_iter(|body| samples(body, count).filter_map(faced)).collect();

    let mut by_pair = BTreeMap::<_, (_, Vec<f64>)>::new();
    for (mut pair, is_flush, gap) in found {
        // The sign tells whether the lesser body is the outer.
        let gap = if pair[0].body < pair[1].body { gap } else { -gap };
        pair.sort_by_key(|triangle| triangle.body);
        let tags = pair.map(|triangle| triangle.tag);
        by_pair.entry((pair.map(|triangle| triangle.body), is_flush)).or_insert((tags, Vec::new())).1.push(gap);
    }
    let nearness = |((_, is_flush), (tags, gaps)): (_, (_, Vec<f64>))| {
        let is_coated = is_flush && gaps.iter().all(|gap| gap.is_sign_negative() == gaps[0].is_sign_negative());
        Some(Nearness { tags, gap: narrow_gap(gaps.into_iter().map(f64::abs).collect(), farthest)?, is_coated })
    };
    by_pair.into_iter().filter_map(nearness).collect()
}

/// Points that are spread evenly by area, each with its triangle.
fn samples(triangles: &[Outer], count: usize) -> impl Iterator<Item = (&Outer, DVec3)> {
    let running_area = |sum: &mut f64, triangle: &Outer| {
        *sum += area(triangle.corners);
        Some(*sum)
    };
    let areas: Vec<_> = triangles.iter().scan(0.0, running_area).collect();
    (0..count).map(move |index| {
        let place = index as f64 + 0.5;
        let before = areas.partition_point(|&sum| sum < areas[areas.len() - 1] * place / count as f64);
        let triangle = &triangles[before.min(triangles.len() - 1)];
        let [u, v] = STEPS.map(|step| (place * step).fract());
        let [a, b, c] = triangle.corners;
        (triangle, a.lerp(b.lerp(c, v), u.sqrt()))
    })
}

/// The widest gap of the contact that these gaps are samples of, if they are.
fn narrow_gap(mut gaps: Vec<f64>, farthest: f64) -> Option<f64> {
    /// The widest gap of a contact is within this many times the width that most of it has.
    const SPREAD: f64 = 4.0;
    gaps.sort_by(f64::total_cmp);
    let usual = gaps[(NARROW_SHARE * gaps.len() as f64) as usize];
    let is_contact = gaps.len() > FEW_SAMPLES && SPREAD * usual < farthest;
    is_contact.then(|| gaps.into_iter().rfind(|&gap| gap <= SPREAD * usual).unwrap_or(usual))
}
