//! Series of edits for one bad tetrahedron, which are kept only if they pay in the end.
//!
//! A series starts with an edit that may make matters worse, such as a new point. Further edits then go to the worst
//! tetrahedra that it has touched. It is kept as soon as, of all those tetrahedra, the worst is no worse than before
//! and the sum of the costs is clearly lower. Otherwise it is taken back. So no series lowers the least sine of the
//! mesh.
//!
//! Source: Klingner and Shewchuk 2007, "Aggressive tetrahedral mesh improvement". They compare the sorted qualities.
//! The costs here grow with the fourth power, so their sum is nearly that, and it refuses gains too small to be worth
//! it.

use super::sweep::{COLLAPSE_TRIES, collapse_or_smooth};
use crate::improve::editor::{Attempt, Editor};
use crate::improve::operations::{Effort, VertexStar, candidates, flip, insert_by_force, split_edge_by_force};
use crate::tets::measures::least_sine_squared;
use crate::tets::{EDGES, Tet};

/// A series must save this share of the cost of the tetrahedron that it is for, which is 7 % of its angle. Less would
/// only bring it back into the queue.
const LEAST_GAIN: f64 = 0.25;
/// A tetrahedron that costs over this share of that one is worth a further edit.
const BAD_SHARE: f64 = 0.25;
/// A brief try takes so many points, and only if they lose at most the second times that cost. Worse ones seldom pay.
const BRIEF_POINTS: usize = 2;
const BRIEF_LOSS: f64 = 3.0;
/// How many tetrahedra get a further edit. Most series fail, and each step is paid for by all of them.
const BRIEF_STEPS: usize = 6;
const LONG_STEPS: usize = 30;

/// Gives `tet` the cheap edits, and then its most promising points. The journal has the series that was kept.
pub(super) fn try_briefly(editor: &mut Editor, tet: Tet) -> bool {
    let series = Series::new(editor, tet, Persistence::Brief);
    if series.pays(editor, |editor| edit_cheaply(editor, tet)) {
        return true;
    }
    let mut best = candidates(editor, tet).into_iter().take(BRIEF_POINTS);
    best.any(|point| series.pays(editor, |editor| insert_by_force(editor, point, BRIEF_LOSS * series.cost)))
}

/// Splits each edge of `tet` and tries each of its points, whatever they lose, and follows each up with further points.
pub(super) fn try_hard(editor: &mut Editor, tet: Tet) -> bool {
    // Next to a feature that forces small face angles anyway, removing a sliver comes before keeping more of them away.
    let keeps_face_angles = editor.context.keeps_face_angles;
    editor.context.keeps_face_angles &= !touches_narrow_face(editor, tet);

    let series = Series::new(editor, tet, Persistence::Long);
    let with_point =
        |editor: &mut Editor, point| series.pays(editor, |editor| insert_by_force(editor, point, f64::INFINITY));
    // Its surroundings may have changed since the cheap edits failed.
    let is_improved = series.pays(editor, |editor| edit_cheaply(editor, tet))
        || candidates(editor, tet).into_iter().any(|point| with_point(editor, point))
        || EDGES.into_iter().any(|edge| series.pays(editor, |editor| split_edge_by_force(editor, tet, edge)));
    editor.context.keeps_face_angles = keeps_face_angles;
    is_improved
}

/// Starts series with the points of the tetrahedra around the edges of `tet`. Where the boundary pins all its corners,
/// a point further off can make the room that its own points lack. This takes as long as a dozen hard tries.
pub(super) fn try_from_around(editor: &mut Editor, tet: Tet) -> bool {
    let series = Series::new(editor, tet, Persistence::Long);
    let pays = |editor: &mut Editor, first: &mut dyn FnMut(&mut Editor) -> bool| {
        // A series goes on only with what it has touched, so `tet` has to be among that.
        series.pays(editor, |editor| {
            first(editor) && (!editor.mesh.tets.exists(tet) || edit_cheaply(editor, tet) || insert_best(editor, tet))
        })
    };
    tets_around(editor, tet).into_iter().any(|other| {
        EDGES.into_iter().any(|edge| pays(editor, &mut |editor| split_edge_by_force(editor, other, edge)))
            || candidates(editor, other)
                .into_iter()
                .any(|point| pays(editor, &mut |editor| insert_by_force(editor, point.clone(), f64::INFINITY)))
    })
}

/// The others that have an edge in common with `tet`.
fn tets_around(editor: &Editor, tet: Tet) -> Vec<Tet> {
    let (tets, corners) = (&editor.mesh.tets, editor.mesh.tets.corners(tet));
    let rings = EDGES.into_iter().flat_map(|[i, j, ..]| tets.ring(tet, [corners[i], corners[j]]).tets);
    let mut around: Vec<_> = rings.filter(|&other| other != tet).collect();
    around.sort_unstable();
    around.dedup();
    around
}

/// Whether a tetrahedron at a corner of `tet` has a face angle under the target.
fn touches_narrow_face(editor: &mut Editor, tet: Tet) -> bool {
    let Editor { mesh, scratch, context, .. } = editor;
    mesh.tets.corners(tet).into_iter().any(|corner| {
        mesh.tets.star(corner, &mut scratch.search);
        scratch.search.iter().any(|&other| context.objective.has_narrow_face(mesh.shape(other)))
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Persistence {
    Brief,
    Long,
}

struct Series {
    /// Of the tetrahedron that it is for.
    cost: f64,
    persistence: Persistence,
}

impl Series {
    fn new(editor: &mut Editor, tet: Tet, persistence: Persistence) -> Self {
        // A flat tetrahedron has a cost beyond all scale, and any sound ones in its place are a gain.
        Self { cost: editor.cost(tet).min(editor.context.objective.cost_at_knee()), persistence }
    }

    /// Makes the first edit and those that follow, and keeps them or takes them all back.
    fn pays(&self, editor: &mut Editor, first: impl FnOnce(&mut Editor) -> bool) -> bool {
        editor.begin_series();
        let pays = first(editor) && self.follow_up(editor);
        editor.end_series(pays);
        pays
    }

    fn follow_up(&self, editor: &mut Editor) -> bool {
        let steps = match self.persistence {
            Persistence::Brief => BRIEF_STEPS,
            Persistence::Long => LONG_STEPS,
        };
        let mut old = Tally { count: 0, least_sine: 1.0, cost: 0.0 };
        if self.has_paid(editor, &mut old) {
            return true;
        }
        for _ in 0..steps {
            let Some(worst) = self.worst_untried(editor) else { break };
            let has_edited =
                edit_cheaply(editor, worst) || self.persistence == Persistence::Long && insert_best(editor, worst);
            if has_edited && self.has_paid(editor, &mut old) {
                return true;
            }
        }
        false
    }

    /// Most series fail, and the first tetrahedra often show that.
    fn has_paid(&self, editor: &Editor, old: &mut Tally) -> bool {
        old.catch_up(editor);
        let Editor { mesh, journal, context, .. } = editor;
        let mut cost = 0.0;
        let limit = old.cost - LEAST_GAIN * self.cost;
        let mut shapes = journal.new_tets(mesh).map(|tet| mesh.shape(tet));
        limit > 0.0
            && shapes.all(|shape| {
                cost += context.objective.cost(shape);
                cost < limit
                    && least_sine_squared(shape) >= old.least_sine
                    && context.objective.keeps_least_angle(shape)
            })
    }

    /// Of the tetrahedra of the series, the dearest that is bad and has had no turn since it last changed.
    fn worst_untried(&self, editor: &mut Editor) -> Option<Tet> {
        let tets: Vec<Tet> = editor.journal.new_tets(&editor.mesh).collect();
        let mut bad: Vec<_> = tets.into_iter().map(|tet| (editor.cost(tet), tet)).collect();
        bad.retain(|&(cost, _)| cost > BAD_SHARE * self.cost);
        bad.sort_by(|a, b| b.0.total_cmp(&a.0));
        bad.into_iter().map(|(_, tet)| tet).find(|&tet| editor.take_attempt(tet, Attempt::Flip))
    }
}

/// What the tetrahedra that a series has replaced are judged by.
struct Tally {
    count: usize,
    least_sine: f64,
    cost: f64,
}

impl Tally {
    /// Adds those that the journal has saved since the last call.
    fn catch_up(&mut self, editor: &Editor) {
        for shape in editor.journal.old_shapes().skip(self.count) {
            self.count += 1;
            self.least_sine = self.least_sine.min(least_sine_squared(shape));
            self.cost += editor.context.objective.cost(shape);
        }
    }
}

/// A flip that removes `tet`, or else a collapse or a smoothing step at each of its corners.
fn edit_cheaply(editor: &mut Editor, tet: Tet) -> bool {
    if flip(editor, tet, Effort::Thorough) {
        return true;
    }
    let mut has_edited = false;
    for corner in editor.mesh.tets.corners(tet) {
        if let Some(mut star) = VertexStar::gather(editor, corner) {
            has_edited |= collapse_or_smooth(&mut star, COLLAPSE_TRIES);
        }
    }
    has_edited
}

/// Inserts the most promising point for `tet`, if that loses nothing.
fn insert_best(editor: &mut Editor, tet: Tet) -> bool {
    candidates(editor, tet).into_iter().next().is_some_and(|point| insert_by_force(editor, point, 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, Promise, cube_points, is_same, scattered_points};
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn least_sine(editor: &Editor) -> f64 {
        editor.mesh.tets.iter().map(|tet| least_sine_squared(editor.mesh.shape(tet))).fold(1.0, f64::min)
    }

    #[test]
    fn a_series_from_around_lowers_the_cost_and_not_the_least_sine() {
        let edits = Model::two_cubes(&scattered_points()).check_each_edit(Promise::LowersCost, |editor, tet| {
            let before = least_sine(editor);
            let is_improved = editor.cost(tet) > 20.0 && try_from_around(editor, tet);
            assert!(least_sine(editor) >= before);
            is_improved
        });
        assert!(edits > 0);
    }

    proptest! {
        #![proptest_config(seeded(6))]

        /// Every kind of edit comes up, on facets, segments and an interface, and later ones redo what earlier ones
        /// made.
        #[test]
        fn any_series_is_taken_back_without_a_trace(points in cube_points()) {
            let mut model = Model::two_cubes(&points);
            let before = model.mesh.clone();
            let edits = model.edit(|editor| {
                let mut edits = 0;
                for tet in before.tets.iter().step_by(7) {
                    editor.begin_series();
                    edits += usize::from(split_edge_by_force(editor, tet, EDGES[0]));
                    for _ in 0..3 {
                        for other in editor.journal.new_tets(&editor.mesh).take(8).collect::<Vec<_>>() {
                            edits += usize::from(editor.mesh.tets.exists(other) && edit_cheaply(editor, other));
                        }
                    }
                    editor.end_series(false);
                    editor.mesh.validate().unwrap();
                }
                edits
            });
            prop_assert!(edits > 0 && is_same(&model.mesh, &before));
        }

        #[test]
        fn a_series_lowers_the_cost_and_not_the_least_sine(points in cube_points()) {
            let edits = Model::two_cubes(&points).check_each_edit(Promise::LowersCost, |editor, tet| {
                let before = least_sine(editor);
                let is_improved = editor.cost(tet) > 4.0 && (try_briefly(editor, tet) || try_hard(editor, tet));
                assert!(least_sine(editor) >= before);
                is_improved
            });
            prop_assume!(edits > 0);
        }
    }
}
