//! The operations: which edits keep the topology and the features, and which of those pay.

use super::cost::{derivatives, least_sine_squared, outer};
use super::edit::Edit;
use super::features::{Curve, Hold};
use super::remesher::Remesher;
use super::sheets::Sheets;
use crate::kernel::{Powers, Triangle, Vertex, third_corner};
use glam::{DMat3, DVec3};
use smallvec::SmallVec;

/// A smaller gain is not worth the checks of an edit.
const LEAST_GAIN: f64 = 0.1;
/// A slide must promise this much before its vertex is projected.
const LEAST_PROMISE: f64 = 0.3;
/// A flip must raise the squared sine of the least angle by this factor, so that flips cannot go round in a circle.
const LEAST_FLIP_FACTOR: f64 = 1.001;
/// How many of its nearest neighbours a vertex tries to collapse into, and to meet halfway.
const COLLAPSE_TRIES: usize = 4;
const MERGE_TRIES: usize = 2;
/// The hub of more triangles than this stays until flips have taken some away. Its checks would take quadratic time.
const LARGEST_STAR: usize = 64;
/// What it costs a vertex to leave the plane of a good triangle by the tolerance, in a step of Newton's method.
const STIFFNESS: f64 = 0.5;
/// A poorer triangle holds it more firmly, up to this penalty. Beyond that, shape comes first.
const STIFFEST_PENALTY: f64 = 30.0;
/// The shares of that step that are tried. The stand-in for the Hessian errs toward short steps.
const STEP_SHARES: [f64; 2] = [1.3, 0.5];
/// A vertex that is within this share of the tolerance of its place on a blade stays.
const LEAST_LIFT: f64 = 0.1;

/// How firmly creases and their corners are held. Borders and seams always are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Creases {
    /// They merge only with others within the tolerance.
    Kept,
    /// Only the tolerance holds them. This is for the places where keeping them forces a poor triangle.
    Blunted,
}

/// Merges a vertex into one of its neighbours within `reach`.
pub(super) fn collapse(remesher: &mut Remesher, vertex: Vertex, reach: f64, creases: Creases) -> bool {
    let sheets = &remesher.sheets;
    let mut offers: SmallVec<[(f64, Vertex); 8]> = SmallVec::new();
    for (_, target) in nearest_neighbours(sheets, vertex, reach) {
        if may_merge(remesher, vertex, target, creases) {
            let gain = remesher.gain(&Edit::gather(sheets, &[vertex], target, sheets.at(target)));
            if gain > LEAST_GAIN && keeps_topology(sheets, vertex, target) {
                offers.push((gain, target));
            }
        }
    }
    offers.sort_by(|a, b| b.0.total_cmp(&a.0));
    offers.into_iter().any(|(_, target)| {
        let edit = Edit::gather(&remesher.sheets, &[vertex], target, remesher.sheets.at(target));
        remesher.attempt(&edit)
    })
}

/// Merges a vertex and its nearest like neighbour halfway, which stretches their triangles less than a collapse does.
pub(super) fn merge(remesher: &mut Remesher, vertex: Vertex) -> bool {
    for (_, other) in nearest_neighbours(&remesher.sheets, vertex, f64::INFINITY).into_iter().take(MERGE_TRIES) {
        let sheets = &remesher.sheets;
        let curve = sheets.curve_on([vertex, other]);
        let is_plain = |end: Vertex| {
            let node = &sheets.nodes[end];
            !is_fixed(sheets, end)
                && node.hold == Hold::None
                && node.curves.len() == if curve.is_some() { 2 } else { 0 }
        };
        if !is_plain(vertex) || !is_plain(other) {
            continue;
        }
        let mut edit = Edit::gather(sheets, &[vertex, other], other, sheets.at(vertex).midpoint(sheets.at(other)));
        if remesher.gain(&edit) > 0.0 && keeps_topology(sheets, vertex, other) {
            let Some(position) = remesher.place(&edit, curve) else { continue };
            edit.position = position;
            if remesher.gain(&edit) > LEAST_GAIN && remesher.attempt(&edit) {
                return true;
            }
        }
    }
    false
}

/// With their squared distances, the nearest first.
fn nearest_neighbours(sheets: &Sheets, vertex: Vertex, reach: f64) -> SmallVec<[(f64, Vertex); 16]> {
    let neighbours =
        sheets.link(vertex).map(|[other, _]| (sheets.at(other).distance_squared(sheets.at(vertex)), other));
    let mut near: SmallVec<[_; 16]> = neighbours.filter(|(squared, _)| *squared < reach * reach).collect();
    near.sort_unstable_by_key(|&(squared, other)| (squared.to_bits(), other));
    near.dedup();
    near.truncate(COLLAPSE_TRIES);
    near
}

/// Whether the features at a vertex allow it to go into `target`.
fn may_merge(remesher: &Remesher, vertex: Vertex, target: Vertex, creases: Creases) -> bool {
    let sheets = &remesher.sheets;
    let node = &sheets.nodes[vertex];
    let along = sheets.curve_on([vertex, target]);
    let is_close = || sheets.at(vertex).distance(sheets.at(target)) <= remesher.tolerance;
    let may_leave_corner = || match node.hold {
        Hold::None => true,
        _ => creases == Creases::Blunted || sheets.nodes[target].hold >= Hold::Corner && is_close(),
    };
    match sheets.curve_at(vertex) {
        _ if is_fixed(sheets, vertex) => false,
        None => true,
        Some(Curve::Crease) if creases == Creases::Blunted => true,
        Some(Curve::Crease) => {
            (along.is_some() || sheets.curve_at(target).is_some() && is_close()) && may_leave_corner()
        }
        Some(_) if border_count(sheets, vertex) == 2 => along >= Some(Curve::Border) && may_leave_corner(),
        Some(_) => along == Some(Curve::Border) && border_count(sheets, target) > 2 && is_close(),
    }
}

fn is_fixed(sheets: &Sheets, vertex: Vertex) -> bool {
    sheets.nodes[vertex].hold == Hold::Pinned || sheets.nodes[vertex].star.len() > LARGEST_STAR
}

fn border_count(sheets: &Sheets, vertex: Vertex) -> usize {
    sheets.nodes[vertex].curves.iter().filter(|(_, curve)| *curve >= Curve::Border).count()
}

/// The link condition, on sheets and on borders (Dey, Edelsbrunner, Guha and Nekhayev 1999): the two vertices have no
/// more in common than the triangles on their edge.
fn keeps_topology(sheets: &Sheets, vertex: Vertex, target: Vertex) -> bool {
    let ends = [vertex, target];
    let tips: SmallVec<[Vertex; 4]> =
        sheets.triangles_on(ends).map(|triangle| third_corner(sheets.faces[triangle].corners, ends)).collect();
    let is_border = |ends| sheets.curve_on(ends) >= Some(Curve::Border);
    let is_shared_beyond_tips = |&other: &Vertex| {
        other != target && !tips.contains(&other) && sheets.triangles_on([other, target]).next().is_some()
    };
    let closes_a_tetrahedron = |rim: [Vertex; 2]| {
        rim.iter().all(|end| tips.contains(end))
            && sheets.triangles_on(rim).any(|triangle| sheets.faces[triangle].corners.contains(&target))
    };
    !tips.iter().any(|&tip| is_border([vertex, tip]) && is_border([target, tip]))
        && sheets.link(vertex).all(|rim| !rim.iter().any(is_shared_beyond_tips) && !closes_a_tetrahedron(rim))
}

/// Swaps an edge for the other diagonal of its two triangles, if that raises their least angle.
pub(super) fn flip(remesher: &mut Remesher, ends: [Vertex; 2], creases: Creases) -> bool {
    let sheets = &remesher.sheets;
    if sheets.curve_on(ends) > (creases == Creases::Blunted).then_some(Curve::Crease) || sheets.lines.has_edge(ends) {
        return false;
    }
    let triangles: SmallVec<[Triangle; 2]> = sheets.triangles_on(ends).collect();
    let [one, other] = triangles[..] else { return false };
    let faces = [&sheets.faces[one], &sheets.faces[other]];
    let tips = faces.map(|face| third_corner(face.corners, ends));
    let ([a, b], [c, d]) = (ends.map(|end| sheets.at(end)), tips.map(|tip| sheets.at(tip)));
    let least = |one, other| least_sine_squared(one).min(least_sine_squared(other));
    let pays = least([c, d, a], [c, d, b]) > LEAST_FLIP_FACTOR * least([a, b, c], [a, b, d]);
    if !pays || faces[0].patch != faces[1].patch || sheets.triangles_on(tips).next().is_some() {
        return false;
    }
    // The new triangles must face as the second does, so that had better not be the needle.
    let triangles = if faces[0].penalty > faces[1].penalty { [one, other] } else { [other, one] };
    let edit = Edit::flip(sheets, ends, triangles);
    remesher.attempt(&edit)
}

/// Puts a vertex on an edge, at the share `along` of its length, and moves it to the input if it can. It need not pay.
pub(super) fn split(remesher: &mut Remesher, ends: [Vertex; 2], along: f64) -> bool {
    let sheets = &remesher.sheets;
    let [a, b] = ends.map(|end| sheets.at(end));
    let on_edge = a + (b - a) * along;
    let mut edit = Edit::split(sheets, ends, on_edge);
    if sheets.lines.has_edge(ends) {
        return split_line(remesher, ends, &edit);
    }
    // A point that the input draws far aside need not shorten the edge, and then refinement might not end.
    let shortens = |point: &DVec3| point.distance(on_edge) < along.min(1.0 - along) * a.distance(b) / 2.0;
    let on_input = remesher.place(&edit, sheets.curve_on(ends)).filter(shortens);
    on_input.into_iter().chain([on_edge]).any(|position| {
        edit.position = position;
        remesher.attempt(&edit)
    })
}

/// The new vertex stays on the embedded line, wherever the input is.
fn split_line(remesher: &mut Remesher, ends: [Vertex; 2], edit: &Edit) -> bool {
    let is_split = remesher.attempt(edit);
    if is_split {
        let sheets = &mut remesher.sheets;
        sheets.nodes[edit.apex].hold = Hold::Pinned;
        sheets.lines.split(ends, edit.apex).into_iter().for_each(|half| sheets.lines.add(half));
    }
    is_split
}

/// Moves a vertex over the input, or along its curve, and returns the gain if it did. A blunted one may leave both.
pub(super) fn slide(remesher: &mut Remesher, vertex: Vertex, creases: Creases) -> Option<f64> {
    let sheets = &remesher.sheets;
    let node = &sheets.nodes[vertex];
    let curve = sheets.curve_at(vertex).filter(|&curve| creases == Creases::Kept || curve > Curve::Crease);
    let is_held = match curve {
        Some(Curve::Border | Curve::Seam) => node.hold != Hold::None || border_count(sheets, vertex) != 2,
        Some(Curve::Crease) => node.hold != Hold::None,
        None => false,
    };
    if is_held || is_fixed(sheets, vertex) {
        return None;
    }
    let start = sheets.at(vertex);
    let step = newton_step(remesher, vertex, curve)?;
    let mut edit = Edit::gather(sheets, &[vertex], vertex, start);
    STEP_SHARES.into_iter().find_map(|share| {
        edit.position = start + step * share;
        if remesher.gain(&edit) < LEAST_PROMISE {
            return None;
        }
        if creases == Creases::Kept || curve.is_some() {
            edit.position = remesher.place(&edit, curve)?;
        } else if !remesher.is_near_input(&edit) {
            return None;
        }
        let gain = remesher.gain(&edit);
        (gain > LEAST_GAIN && remesher.attempt(&edit)).then_some(gain)
    })
}

/// Moves a vertex of a blade to where it belongs, if it is not there. It need not pay.
pub(super) fn lift(remesher: &mut Remesher, vertex: Vertex) -> bool {
    let sheets = &remesher.sheets;
    let start = sheets.at(vertex);
    let is_on_blade = remesher.walls.distance_to_blade_edge(start).is_some();
    if !is_on_blade || is_fixed(sheets, vertex) || sheets.nodes[vertex].hold != Hold::None {
        return false;
    }
    let mut edit = Edit::gather(sheets, &[vertex], vertex, start);
    let place = remesher.place(&edit, sheets.curve_at(vertex));
    place.filter(|place| place.distance(start) > LEAST_LIFT * remesher.tolerance).is_some_and(|place| {
        edit.position = place;
        remesher.attempt(&edit)
    })
}

/// Leaving the planes of its triangles costs a vertex too. So it follows a rounded edge, which is no curve.
fn newton_step(remesher: &Remesher, vertex: Vertex, curve: Option<Curve>) -> Option<DVec3> {
    let sheets = &remesher.sheets;
    let node = &sheets.nodes[vertex];
    let stiffness = STIFFNESS / remesher.tolerance.squared();
    let (mut gradient, mut hessian) = (DVec3::ZERO, DMat3::ZERO);
    for &triangle in &node.star {
        let face = &sheets.faces[triangle];
        let [a, b] = face.opposite(vertex);
        let (slope, curvature) = derivatives([sheets.at(vertex), sheets.at(a), sheets.at(b)]);
        gradient += slope;
        hessian += curvature + outer(face.normal) * (stiffness * face.penalty.min(STIFFEST_PENALTY).sqrt());
    }
    let mut along = node.curves.iter().filter(|entry| Some(entry.1) == curve).map(|entry| sheets.at(entry.0));
    let step = match (along.next(), along.next(), along.next()) {
        (Some(before), Some(after), None) => {
            let direction = after - before;
            direction * (-gradient.dot(direction) / direction.dot(hessian * direction))
        }
        _ => -(hessian.try_inverse()? * gradient),
    };
    step.is_finite().then_some(step)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::remesh::fixtures::{vertex_at, with_remesher};
    use crate::testing::shapes::{Shape, cone, cube};
    use glam::dvec3;

    #[test]
    fn a_tetrahedron_within_the_tolerance_does_not_collapse() {
        with_remesher(&cone(3, 0.7), 10.0, |remesher| {
            remesher.price = 1e6;
            assert!(!Vertex::range(4).any(|vertex| collapse(remesher, vertex, f64::INFINITY, Creases::Blunted)));
        });
    }

    #[test]
    fn a_vertex_on_a_crease_slides_along_it_and_a_corner_stays() {
        with_remesher(&cube(), 1e-3, |remesher| {
            let ends = [DVec3::ZERO, DVec3::X].map(|end| vertex_at(&remesher.sheets, end));
            assert!(split(remesher, ends, 0.1));
            let vertex = vertex_at(&remesher.sheets, 0.1 * DVec3::X);
            assert!(slide(remesher, vertex, Creases::Kept).is_some());
            let moved = remesher.sheets.at(vertex);
            assert!(moved.x > 0.1 && moved.y == 0.0 && moved.z == 0.0, "{moved}");
            assert!(slide(remesher, ends[0], Creases::Kept).is_none());
            assert!(!collapse(remesher, ends[0], f64::INFINITY, Creases::Kept));
            assert!(collapse(remesher, vertex, f64::INFINITY, Creases::Kept) && remesher.sheets.count == 12);
        });
    }

    /// Whether the middle of the unit cube's top can rise by 0.03, with another body there.
    fn top_can_rise(other: Shape) -> bool {
        with_remesher(&cube().with(other), 0.2, |remesher| {
            let corners = [(0.0, 0.0), (1.0, 1.0), (1.0, 0.0), (0.0, 1.0)];
            let [a, b, c, d] = corners.map(|(x, y)| vertex_at(&remesher.sheets, dvec3(x, y, 1.0)));
            let diagonal = if remesher.sheets.triangles_on([a, b]).count() > 0 { [a, b] } else { [c, d] };
            assert!(split(remesher, diagonal, 0.5));
            let middle = vertex_at(&remesher.sheets, dvec3(0.5, 0.5, 1.0));
            let edit = Edit::gather(&remesher.sheets, &[middle], middle, dvec3(0.5, 0.5, 1.03));
            remesher.attempt(&edit)
        })
    }

    #[test]
    fn an_edit_neither_crosses_another_body_nor_swallows_it() {
        assert!(top_can_rise(cube().mapped(|point| point + 1.1 * DVec3::Z)));
        assert!(!top_can_rise(cube().mapped(|point| point + 1.01 * DVec3::Z)));
        assert!(!top_can_rise(cube().mapped(|point| point * 1e-3 + dvec3(0.5, 0.5, 1.001))));
    }
}
