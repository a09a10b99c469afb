//! Segment recovery: splits the surface's segments until every piece is an edge of the Delaunay tetrahedralization.
//!
//! A *segment* is an edge that the mesh must keep, such as a crease. The vertices added on it are *Steiner points*, and
//! the pieces between them are *subsegments*. Once no subsegment is missing, the facets can be recovered without any
//! further point (Shewchuk 1998).
//!
//! # The idea
//!
//! A vertex *encroaches* on a subsegment if it is in the diametral ball, the smallest ball through both ends. An edge
//! with an empty ball through its ends is Delaunay. So a missing subsegment has an encroacher, and we split it where
//! that vertex encroaches on neither half. As a rule this is the encroacher's foot:
//!
//! ```text
//!           e                              e
//!                            →             |              e sees a b under an obtuse angle, so it encroaches.
//!    a - - - - - - - - b            a -----s--------- b   It sees a s and s b under acute ones.
//! ```
//!
//! Where two segments meet at a small angle, each foot would encroach on the other segment, and feet would chase each
//! other into the *apex* for ever. There the Steiner point is put as far from the apex as the encroacher is. These are
//! the concentric shells of Shewchuk 2000, "Mesh generation for domains with small angles", §5, with the radius taken
//! from the encroacher:
//!
//! ```text
//!                  e .-´
//!               .-´ \                   e and s are on one sphere about the apex. The ball of the near half
//!           .-´      |                  is inside that sphere and the ball of the far half is outside it,
//!    apex ´----------s---------- b      so e encroaches on neither. Nor does s on the subsegments at e.
//! ```
//!
//! # Why it is right
//!
//! The tetrahedralization stays Delaunay, and every missing subsegment is in the queue: an insertion destroys only
//! edges between the tetrahedra that it replaces, and those are queued, as are the two new halves. So an empty queue
//! means that none is missing. A Steiner point is stored as a parameter between two vertices, and never rounded, so it
//! is exactly on its segment, and the surface keeps its shape.
//!
//! # Why it ends
//!
//! A vertex on a feature that does not touch the segment is some distance away, and cannot encroach on a subsegment
//! that is shorter than that. No split for it cuts off a piece much shorter than that either ([`MIN_PIECE`]), so these
//! splits are finite in number. A vertex on a segment that shares an apex is answered on its own shell, which makes no
//! new shell, and each shell cuts each segment once.
//!
//! That is the reason, but no bound: two segments that nearly touch can need very many points, and a shell is only as
//! exact as an f64. The caller's limit on points, or [`MOST_BITS`], ends those cases with an error.

use super::encroachment::{Search, deepest_encroacher, threatened_subsegments};
use crate::api::{Error, Options, Result, Stage};
use crate::complex::{Carrier, Complex, Place, SurfaceMesh};
use crate::kernel::{Points, Vertex, ordered};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The shortest piece that a split may cut off, as a share of the encroacher's distance from the line. A shorter one
/// would be a finer feature than the one that caused it, so the midpoint is taken, at the risk of a second split.
const MIN_PIECE: f64 = 0.3;

/// Where two segments all but cross, their feet chase each other toward that place in a long *chain* of ever smaller
/// steps, each of which adds many bits. A point is taken to be in one from where a fold would be given up.
const CHAIN_BITS: usize = MOST_BITS_ON_FOLD;
/// [`MIN_PIECE`] in a chain. Midpoints close in faster, and add one bit each. A twin on a parallel segment still gets
/// its foot, since it is far nearer to the line than to the end.
const MIN_PIECE_IN_CHAIN: f64 = 100.0;

/// A Steiner point may move by this part of its leeway, so that its parameter has few bits and predicates stay cheap.
const SLACK: f64 = 1.0 / 64.0;

/// The most bits in a coordinate of a Steiner point. Where two edges cross, or miss by far less than rounding, each
/// point is defined on the one before and is longer. The splits get ever slower, so no limit on points comes in time.
const MOST_BITS: usize = 8192;
/// A fold is given up sooner, since the caller can try exact facets, which have none.
const MOST_BITS_ON_FOLD: usize = 2048;

/// With no more twins than this for each other point, it would not pay to start again without the added vertices. The
/// input's own points need rows of Steiner points too, and would begin most of the same ones.
const TWINS_PER_POINT: usize = 4;

/// How many splits pass between two reports of progress, at which the user can cancel.
const CHECKPOINT_INTERVAL: usize = 4096;

/// When recovery gives up.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// Of the whole complex.
    pub max_points: usize,
    /// A *twin* is a Steiner point that answers a vertex which the input does not have, or another twin. Among very
    /// many close edges, each such vertex needs a twin on all of them. There may be [`TWINS_PER_POINT`] for each
    /// other point, and this many more.
    pub spare_twins: usize,
}

/// Recovers those of `suspects` that are missing, and every subsegment that doing so destroys.
pub(super) fn recover(
    complex: &mut Complex,
    mut suspects: Vec<[Vertex; 2]>,
    limits: Limits,
    options: &Options,
) -> Result<()> {
    suspects.retain(|&ends| complex.find_edge(ends).is_none());
    recover_missing(complex, suspects, limits, options)
}

/// The same for subsegments that are known to be missing.
pub(super) fn recover_missing(
    complex: &mut Complex,
    missing: Vec<[Vertex; 2]>,
    limits: Limits,
    options: &Options,
) -> Result<()> {
    split_until_none_is_missing(complex, missing, FxHashSet::default(), limits, options)
}

/// Splits subsegments although they are there, and recovers all that this destroys.
pub(super) fn split_and_recover(
    complex: &mut Complex,
    subsegments: Vec<[Vertex; 2]>,
    limits: Limits,
    options: &Options,
) -> Result<()> {
    let unwanted = subsegments.iter().copied().map(ordered).collect();
    split_until_none_is_missing(complex, subsegments, unwanted, limits, options)
}

/// Those that are `unwanted` count as missing.
fn split_until_none_is_missing(
    complex: &mut Complex,
    suspects: Vec<[Vertex; 2]>,
    unwanted: FxHashSet<[Vertex; 2]>,
    limits: Limits,
    options: &Options,
) -> Result<()> {
    let mut queue = Queue::new(suspects);
    let mut parents = Parents::default();
    let mut twins = Twins::new(&complex.surface);
    let mut search = Search::default();

    while let Some(ends) = queue.pop() {
        // While it waited, it may have been split, or another insertion may have brought it back.
        let is_missing = complex.surface.is_constrained(ends)
            && (unwanted.contains(&ordered(ends)) || complex.find_edge(ends).is_none());
        if !is_missing {
            continue;
        }
        let location = complex.surface.points.at(ends[0]);
        if complex.surface.points.len() >= limits.max_points || twins.excess() >= limits.spare_twins {
            return Err(Error::limit("keeping the surface's edges takes too many points").at(location));
        }
        if parents.steiner_points() % CHECKPOINT_INTERVAL == 0 {
            options.checkpoint(Stage::Cdt, complex.delaunay.tets.len())?;
        }

        let segment = parents.of_subsegment(&complex.surface, ends);
        let encroacher = deepest_encroacher(complex, ends, &mut search, |_, _| true);
        let split = choose_split(&complex.surface, &parents, ends, segment, encroacher);
        let Some(vertex) = insert_steiner_point(complex, split, &mut queue) else {
            return Err(Error::internal("an edge of the surface passes through a vertex").at(location));
        };
        if has_too_many_bits(&complex.surface, vertex) {
            return Err(Error::limit("the surface is within rounding of itself").at(location));
        }
        parents.record(vertex, segment);
        twins.record(vertex, encroacher);
    }
    Ok(())
}

pub(super) fn has_too_many_bits(surface: &SurfaceMesh, vertex: Vertex) -> bool {
    let is_on_fold = matches!(surface.carriers[vertex], Carrier::Facet(_));
    let most_bits = if is_on_fold { MOST_BITS_ON_FOLD } else { MOST_BITS };
    surface.points.is_long(vertex) && surface.points.bits(vertex) > most_bits
}

/// Where to split the missing subsegment `ends`, which is a part of `segment`.
fn choose_split(
    surface: &SurfaceMesh,
    parents: &Parents,
    ends: [Vertex; 2],
    segment: [Vertex; 2],
    encroacher: Option<Vertex>,
) -> Split {
    // There is an encroacher, but the search begins with rounded positions. Should it miss, any split makes progress.
    let Some(encroacher) = encroacher else { return Split::midpoint(ends) };
    let apex = shared_apex(surface, parents, segment, encroacher);
    Split::opposite(&surface.points, ends, encroacher, apex)
}

/// Splits a subsegment in the surface and in the tetrahedralization, and queues all that may be missing afterwards.
/// Returns nothing if a vertex is in that place already.
fn insert_steiner_point(complex: &mut Complex, split: Split, queue: &mut Queue) -> Option<Vertex> {
    let vertex = complex.surface.add_edge_point(split.ends, split.t, split.slack);
    // Proposing finds the cavity: the tetrahedra whose spheres hold the vertex, and which the commit will replace.
    if !complex.propose(vertex, split.ends[0]) {
        return None;
    }
    for ends in threatened_subsegments(complex) {
        queue.push_once(ends);
    }
    for end in split.ends {
        queue.push([end, vertex]);
    }
    complex.delaunay.commit(vertex);
    complex.surface.insert(Place::Edge(split.ends), vertex);
    complex.surface.forget_changes();
    Some(vertex)
}

/// The end of `segment` at which it meets the segment that `encroacher` is on, if they do meet.
fn shared_apex(surface: &SurfaceMesh, parents: &Parents, segment: [Vertex; 2], encroacher: Vertex) -> Option<Vertex> {
    if let Some(other) = parents.of_vertex(surface, encroacher)
        && let Some(apex) = segment.into_iter().find(|end| other.contains(end))
    {
        return Some(apex);
    }
    // The encroacher may also be the far end of that other segment.
    segment.into_iter().find(|&end| surface.is_constrained([end, encroacher]))
}

/// Where to put a Steiner point. `t` and `slack` are shares of the subsegment's length.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Split {
    ends: [Vertex; 2],
    /// The distance from `ends[0]`.
    t: f64,
    /// How far from `t` the point may be.
    slack: f64,
}

impl Split {
    fn midpoint(ends: [Vertex; 2]) -> Self {
        Self { ends, t: 0.5, slack: 0.0 }
    }

    /// The split after which `encroacher` leaves both halves alone: on its shell if there is an `apex`, and else at its
    /// foot. Where that would cut off too short a piece, it is the midpoint.
    fn opposite(points: &Points, [a, b]: [Vertex; 2], encroacher: Vertex, apex: Option<Vertex>) -> Self {
        // An f64 resolves a parameter near 0 far better than one near 1, so measure from the nearer end.
        let squared_distance = |end| points.offset(end, encroacher).length_squared();
        let ends @ [near, far] = if squared_distance(a) <= squared_distance(b) { [a, b] } else { [b, a] };
        let along = points.offset(near, far);
        let to_encroacher = points.offset(near, encroacher);

        let t = match apex {
            Some(apex) => distance_between_shells(points, apex, near, encroacher) / along.length(),
            None => along.dot(to_encroacher) / along.length_squared(),
        };
        // The encroacher's distance from the line. Like `t`, it is a share of the subsegment's length.
        let height = along.cross(to_encroacher).length() / along.length_squared();

        // At the apex the piece is as long as the encroacher's own, so however short it is, it is no new feature.
        let is_at_apex = apex.is_some_and(|apex| ends.contains(&apex));
        let is_chain = apex.is_none() && points.is_long(near) && points.bits(near) > CHAIN_BITS;
        let min_piece = if is_chain { MIN_PIECE_IN_CHAIN } else { MIN_PIECE };
        let is_long_enough = is_at_apex || t > min_piece * height;
        let is_between_ends = t > 0.0 && t < 1.0;
        if !(is_between_ends && is_long_enough) {
            return Self::midpoint(ends);
        }
        // A point that misses the foot by less than height² still leaves the encroacher outside both balls.
        let leeway = (height * height).min(t).min(1.0 - t);
        Self { ends, t, slack: leeway * SLACK }
    }
}

/// How much the distances of `one` and `other` from `apex` differ.
fn distance_between_shells(points: &Points, apex: Vertex, one: Vertex, other: Vertex) -> f64 {
    let radius = points.offset(apex, one);
    let step = points.offset(one, other);
    // Subtracting the two lengths would cancel when the step is small. The difference of their squares does not.
    let difference_of_squares = step.dot(step + 2.0 * radius);
    let sum = (radius + step).length() + radius.length();
    (difference_of_squares / sum).abs()
}

/// The subsegments that may be missing, first in, first out.
struct Queue {
    waiting: VecDeque<[Vertex; 2]>,
    /// Those that [`Self::push_once`] has put there.
    listed: FxHashSet<[Vertex; 2]>,
}

impl Queue {
    fn new(suspects: Vec<[Vertex; 2]>) -> Self {
        Self { waiting: suspects.into(), listed: FxHashSet::default() }
    }

    fn push(&mut self, ends: [Vertex; 2]) {
        self.waiting.push_back(ends);
    }

    /// For a subsegment that many tetrahedra or many insertions report, and that needs only one look.
    fn push_once(&mut self, ends: [Vertex; 2]) {
        if self.listed.insert(ordered(ends)) {
            self.push(ends);
        }
    }

    fn pop(&mut self) -> Option<[Vertex; 2]> {
        let ends = self.waiting.pop_front()?;
        self.listed.remove(&ordered(ends));
        Some(ends)
    }
}

/// Counts the [twins](Limits::spare_twins).
struct Twins {
    /// For each vertex, whether a point that answers it is one.
    begets_twins: Vec<bool>,
    count: usize,
}

impl Twins {
    fn new(surface: &SurfaceMesh) -> Self {
        let is_added = |carrier: &Carrier| !matches!(carrier, Carrier::Input(_));
        Self { begets_twins: surface.carriers.iter().map(is_added).collect(), count: 0 }
    }

    /// How many more there are than the other points justify.
    fn excess(&self) -> usize {
        self.count.saturating_sub(TWINS_PER_POINT * (self.begets_twins.len() - self.count))
    }

    fn record(&mut self, newest: Vertex, encroacher: Option<Vertex>) {
        debug_assert_eq!(newest.index(), self.begets_twins.len());
        let is_twin = encroacher.is_some_and(|encroacher| self.begets_twins[encroacher]);
        self.begets_twins.push(is_twin);
        self.count += usize::from(is_twin);
    }
}

/// Knows the whole segment that a Steiner point or a subsegment is a part of. Its ends are the possible apexes.
///
/// A point on a segment of the input has that segment as its carrier. But an edge inside a facet can be constrained
/// too, and the carrier of a point there names only the facet. So the points added here are recorded.
#[derive(Default)]
struct Parents(FxHashMap<Vertex, [Vertex; 2]>);

impl Parents {
    fn record(&mut self, vertex: Vertex, segment: [Vertex; 2]) {
        self.0.insert(vertex, segment);
    }

    fn steiner_points(&self) -> usize {
        self.0.len()
    }

    /// The segment that has `vertex` between its ends.
    fn of_vertex(&self, surface: &SurfaceMesh, vertex: Vertex) -> Option<[Vertex; 2]> {
        match surface.carriers[vertex] {
            Carrier::Segment(segment) => Some(segment),
            _ => self.0.get(&vertex).copied(),
        }
    }

    /// A subsegment that was never split is its own parent.
    fn of_subsegment(&self, surface: &SurfaceMesh, ends: [Vertex; 2]) -> [Vertex; 2] {
        let is_on = |segment: [Vertex; 2], end| segment.contains(&end) || self.of_vertex(surface, end) == Some(segment);
        // An edge inside a facet can start on a segment without being a part of it, so both ends must agree.
        let mut candidates = ends.into_iter().filter_map(|end| self.of_vertex(surface, end));
        candidates.find(|&segment| ends.into_iter().all(|end| is_on(segment, end))).unwrap_or(ordered(ends))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::recover::tests::{cube_with, subsegments, x_edge};
    use crate::testing::complexes::{complex_of, positions_on, surface_of, vertex_at};
    use crate::testing::{grid_point, grid_points, seeded, shapes};
    use glam::{DVec3, dvec3};
    use proptest::prelude::*;

    const A: Vertex = Vertex(0);
    const B: Vertex = Vertex(1);
    const ENCROACHER: Vertex = Vertex(2);

    /// The split of the subsegment from the origin to (16, 0, 0).
    fn split_for(encroacher: DVec3, apex: Option<Vertex>) -> Split {
        let points = Points::explicit([DVec3::ZERO, 16.0 * DVec3::X, encroacher]);
        Split::opposite(&points, [A, B], ENCROACHER, apex)
    }

    /// Three points around the cube's edge along x, so close that no empty ball passes through its ends.
    fn collar(x: f64) -> [DVec3; 3] {
        [[1.0, 1.0], [-2.0, 1.0], [1.0, -2.0]].map(|[y, z]| dvec3(x, y / 64.0, z / 64.0))
    }

    fn recover_all(complex: &mut Complex, max_points: usize) -> Result<()> {
        let all = subsegments(complex);
        recover(complex, all, Limits { max_points, spare_twins: usize::MAX }, &Options::default())
    }

    fn count_missing(complex: &mut Complex) -> usize {
        subsegments(complex).into_iter().filter(|&ends| complex.find_edge(ends).is_none()).count()
    }

    fn steiner_points(complex: &Complex) -> Vec<DVec3> {
        positions_on(&complex.surface, |carrier| matches!(carrier, Carrier::Segment(_)))
    }

    #[test]
    fn without_an_apex_the_split_is_at_the_foot_and_measured_from_the_nearer_end() {
        let slack = SLACK / 64.0;
        assert_eq!(split_for(dvec3(4.0, 2.0, 0.0), None), Split { ends: [A, B], t: 0.25, slack });
        assert_eq!(split_for(dvec3(12.0, 0.0, 2.0), None), Split { ends: [B, A], t: 0.25, slack });
    }

    #[test]
    fn with_an_apex_the_split_is_on_the_shell_of_the_encroacher() {
        assert_eq!(split_for(dvec3(4.0, 3.0, 0.0), Some(A)).t, 5.0 / 16.0);
        // This one is 13 from the apex, and nearer to the other end.
        let split = split_for(dvec3(12.0, 5.0, 0.0), Some(A));
        assert_eq!((split.ends, split.t), ([B, A], 3.0 / 16.0));
    }

    #[test]
    fn a_foot_close_to_an_end_gives_way_to_the_midpoint() {
        assert_eq!(split_for(dvec3(0.5, 2.0, 0.0), None), Split::midpoint([A, B]));
        assert_eq!(split_for(dvec3(0.75, 2.0, 0.0), None).t, 0.75 / 16.0);
    }

    #[test]
    fn shells_are_told_apart_where_their_radii_round_to_the_same_number() {
        let points = Points::explicit([DVec3::ZERO, DVec3::X, dvec3(1.0, 1e-10, 0.0)]);
        let distance = distance_between_shells(&points, A, B, ENCROACHER);
        assert!((distance / 0.5e-20 - 1.0).abs() < 1e-12, "{distance}");
    }

    #[test]
    fn parents_and_apexes_are_found_through_steiner_points() {
        let mut surface = surface_of(&shapes::cube());
        let [origin, x, y, far] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ONE].map(|at| vertex_at(&surface, at));
        let [on_x, on_y] = [x, y].map(|end| {
            let middle = surface.add_edge_point([origin, end], 0.5, 0.0);
            surface.insert(Place::Edge([origin, end]), middle);
            middle
        });
        let parents = Parents::default();
        let segment = ordered([origin, x]);
        assert_eq!(parents.of_subsegment(&surface, [x, on_x]), segment);
        assert_eq!(parents.of_subsegment(&surface, [on_y, on_x]), [on_x, on_y]);

        let apex = |encroacher| shared_apex(&surface, &parents, segment, encroacher);
        assert_eq!(apex(on_y), Some(origin));
        assert_eq!(apex(vertex_at(&surface, [1.0, 1.0, 0.0])), Some(x));
        assert_eq!(apex(far), None);
    }

    #[test]
    fn a_threatened_subsegment_waits_only_once_at_a_time() {
        let mut queue = Queue::new(Vec::new());
        queue.push_once([A, B]);
        queue.push_once([B, A]);
        assert_eq!([queue.pop(), queue.pop()], [Some([A, B]), None]);
        queue.push_once([B, A]);
        assert_eq!(queue.pop(), Some([B, A]));
    }

    #[test]
    fn one_point_at_the_foot_recovers_an_edge_through_a_collar() {
        let mut complex = cube_with(&collar(0.25));
        assert!(complex.find_edge(x_edge(&complex)).is_none());
        recover_all(&mut complex, 100).unwrap();
        assert_eq!(steiner_points(&complex), [dvec3(0.25, 0.0, 0.0)]);
        assert_eq!(count_missing(&mut complex), 0);
    }

    #[test]
    fn the_limit_on_points_is_an_error() {
        let mut complex = cube_with(&collar(0.25));
        let points = complex.surface.points.len();
        assert_eq!(recover_all(&mut complex, points).unwrap_err().kind(), ErrorKind::Limit);
    }

    #[test]
    fn twins_are_in_excess_only_beyond_what_the_input_itself_needs() {
        let surface = cube_with(&[DVec3::splat(0.5)]).surface;
        let mut twins = Twins::new(&surface);
        let (given, added) = (surface.points.len(), vertex_at(&surface, DVec3::splat(0.5)));
        let mut answer = |first: Vertex, count: usize| {
            (0..count).fold(first, |encroacher, _| {
                let newest = Vertex::new(twins.begets_twins.len());
                twins.record(newest, Some(encroacher));
                newest
            });
            twins.excess()
        };
        assert_eq!(answer(added, 4 * given + 10), 10);
        assert_eq!(answer(vertex_at(&surface, DVec3::ZERO), 2), 2);
    }

    #[test]
    fn a_vertex_on_a_segment_is_an_error() {
        let error = recover_all(&mut cube_with(&[dvec3(0.25, 0.0, 0.0)]), 100).unwrap_err();
        assert!(error.to_string().contains("passes through a vertex"), "{error}");
    }

    #[test]
    fn splits_do_not_chase_each_other_into_the_tip_of_a_spike() {
        let mut surface = surface_of(&shapes::cone(7, 1e-3));
        let tip = vertex_at(&surface, DVec3::Z);
        let ridges = surface.edges().map(|(ends, _)| ends).filter(|ends| ends.contains(&tip));
        let ridges: Vec<_> = ridges.collect();
        // Each ridge starts with a point on a shell of its own.
        for (number, ends) in (1..).zip(ridges) {
            let vertex = surface.add_edge_point(ends, f64::from(number) / 17.0, 0.0);
            surface.insert(Place::Edge(ends), vertex);
        }
        let mut complex = complex_of(surface, &[]);
        assert!(count_missing(&mut complex) > 0);
        recover_all(&mut complex, 1000).unwrap();
        assert_eq!(count_missing(&mut complex), 0);
        assert!(steiner_points(&complex).len() <= 7 * 7);
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn the_encroacher_is_outside_the_balls_of_both_halves(offset in grid_point(5), has_apex: bool) {
            let encroacher = offset * dvec3(3.0, 1.0, 1.0) + dvec3(2.0, 0.5, 0.0);
            let split = split_for(encroacher, has_apex.then_some(A));
            prop_assume!(split != Split::midpoint(split.ends));
            let [from, to] = split.ends.map(|end| if end == A { DVec3::ZERO } else { 16.0 * DVec3::X });
            for t in [split.t - split.slack, split.t + split.slack] {
                let to_split = from.lerp(to, t) - encroacher;
                prop_assert!(to_split.dot(from - encroacher) > 0.0 && to_split.dot(to - encroacher) > 0.0);
            }
        }

        #[test]
        fn no_subsegment_stays_missing_and_the_tetrahedra_stay_delaunay(grid in grid_points(4, 3..12)) {
            // The grid straddles the three edges at the origin, and has no point on them.
            let crowd: Vec<_> = grid.iter().map(|&point| (2.0 * point - 1.0) / 16.0).collect();
            let mut complex = cube_with(&crowd);
            recover_all(&mut complex, 1000).unwrap();
            prop_assert_eq!(count_missing(&mut complex), 0);
            prop_assert_eq!(complex.delaunay.validate(&complex.surface.points, |_| false), Ok(()));
        }
    }
}
