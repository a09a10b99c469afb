//! The last pass: raises the least angle of the whole mesh, one worst tetrahedron at a time.
//!
//! A sum of costs lets a sliver buy its place by saving a few elements, and no single edit that pays may remove it.
//! Here the objective is scaled to the worst tetrahedron, so that only its peers count, and edits come in
//! [series](super::series) that can be taken back.
//!
//! A tetrahedron that resists is *stuck*. It often comes free when its neighbours have had their turn, so the pass goes
//! on. Once several are stuck, further work would not raise the minimum, and the worst of them is tried as hard as can
//! be. If that fails too, the input probably forces it, and after a few of those the pass ends. Nothing here depends on
//! the size of the mesh, and the last word is never a block's. The time follows the number of bad tetrahedra.

use super::rounds::Rounds;
use super::scan::tets_under;
use super::series::{try_briefly, try_from_around, try_hard};
use crate::api::Result;
use crate::complex::VolumeMesh;
use crate::improve::editor::Editor;
use crate::improve::objective::Objective;
use crate::tets::Tet;
use crate::tets::measures::{least_sine_squared, sine_squared};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

/// Tetrahedra are worked on up to this dihedral angle, which leaves a margin over the 10° under which they are poor…
pub(super) const GOAL: f64 = 12.0;
/// …and tried hard up to this one.
const HARD_GOAL: f64 = 10.0;
/// A mesh that reaches the goal gets so many more attempts, on tetrahedra up to this angle. They take a few
/// milliseconds.
const EXTRA_ATTEMPTS: usize = 100;
const FAIR: f64 = 28.0;
/// Under this angle a tetrahedron is a sliver. Those come in stacks, of which the worst goes last, so many may be
/// stuck…
const SLIVER: f64 = 3.0;
const MOST_STUCK_SLIVERS: usize = 100;
/// …but of others only a few, since each failure costs as much as a hundred elements do in the rest of improvement.
const MOST_STUCK: RangeInclusive<usize> = 10..=600;
/// With a target it is one for so many bad tetrahedra, so that a few forced ones do not keep thousands from their turn.
/// That leaves a third of the poor ones on hard models, and would make the default an eighth slower.
const BAD_TETS_PER_STUCK: usize = 4;
/// That patience lasts for so many attempts, which take a few seconds.
const PATIENT_ATTEMPTS: usize = 15_000;
/// After so many failures, during which the worst that is stuck has stayed as it is, that one gets its hard try.
const MOST_FAILURES: usize = 300;
/// Where many may be stuck, it is so many for each of them.
const FAILURES_PER_STUCK: usize = 15;
/// With a target and so many poor tetrahedra, a pass in blocks on all threads goes first.
const LEAST_POOR_FOR_BLOCKS: usize = 1000;
/// The pass ends when so many have resisted their hard try. Work on the second and third worst often frees the worst.
const MOST_GIVEN_UP: usize = 3;
/// With a target, so many that have resisted get a try from around. For the default, those tries would raise the least
/// angle of a poor mesh by some degrees, but double its time.
const TRIES_FROM_AROUND: usize = 40;
/// The objective changes as the pass goes on, so a falling cost does not prove that it ends. This does. It is several
/// times what a stack of slivers takes.
const ATTEMPTS_PER_BAD_TET: usize = 20;
const LEAST_ATTEMPTS: usize = 1000;
/// The objective is scaled afresh when the squared sine in question has changed by this factor.
const RESCALING: f64 = 1.5;

/// Raises the least dihedral angle, toward `target` degrees if that is more than the usual goal.
pub(super) fn raise_minimum(rounds: &mut Rounds, target: Option<f64>) -> Result<()> {
    raise(rounds, target, EXTRA_ATTEMPTS)
}

/// The same, but it leaves alone what has reached the goal.
pub(super) fn raise_to_goal(rounds: &mut Rounds, target: Option<f64>) -> Result<()> {
    raise(rounds, target, 0)
}

fn raise(rounds: &mut Rounds, target: Option<f64>, extra_attempts: usize) -> Result<()> {
    let pass = |editor: &mut Editor| Pass::new(editor, target, extra_attempts).run(editor);
    if target.is_some() && tets_under(&rounds.work.mesh, sine_squared(HARD_GOAL)).len() >= LEAST_POOR_FOR_BLOCKS {
        rounds.make_all_pending();
        rounds.on_blocks(pass)?;
    }
    rounds.on_whole(pass)
}

/// A tetrahedron as it was when it was listed. The worst sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// Of its least squared sine, which is not negative, so that its bits sort as it does.
    bits: u64,
    tet: Tet,
}

impl Entry {
    fn of(mesh: &VolumeMesh, tet: Tet) -> Self {
        Self { bits: least_sine_squared(mesh.shape(tet)).to_bits(), tet }
    }

    fn sine(self) -> f64 {
        f64::from_bits(self.bits)
    }

    fn is_current(self, mesh: &VolumeMesh) -> bool {
        mesh.tets.exists(self.tet) && Self::of(mesh, self.tet) == self
    }
}

struct Pass<'a> {
    /// The squared sines of the angles of these names. The user's target raises the first three.
    goal: f64,
    hard_goal: f64,
    fair: f64,
    sliver: f64,
    /// How many are left of [`EXTRA_ATTEMPTS`].
    extra_attempts: usize,
    /// How many are left of [`TRIES_FROM_AROUND`].
    tries_from_around: usize,
    most_attempts: usize,
    most_stuck: usize,
    waiting: BinaryHeap<Reverse<Entry>>,
    stuck: Vec<Entry>,
    /// How many have failed since the worst of `stuck` last came free.
    failures: usize,
    usual: Objective<'a>,
    /// The squared sine that the editor's objective is scaled to.
    scale: Option<f64>,
}

impl<'a> Pass<'a> {
    fn new(editor: &Editor<'a>, target: Option<f64>, extra_attempts: usize) -> Self {
        let [goal, hard_goal, fair] =
            [GOAL, HARD_GOAL, FAIR].map(|angle| sine_squared(angle.max(target.unwrap_or(0.0))));
        let bad = tets_under(&editor.mesh, fair).into_iter().map(|tet| Entry::of(&editor.mesh, tet));
        let waiting: BinaryHeap<_> = bad.map(Reverse).collect();
        let under_goal = waiting.iter().filter(|Reverse(entry)| entry.sine() < goal).count();
        Self {
            goal,
            hard_goal,
            fair,
            sliver: sine_squared(SLIVER),
            extra_attempts,
            tries_from_around: target.map_or(0, |_| TRIES_FROM_AROUND),
            most_attempts: LEAST_ATTEMPTS + ATTEMPTS_PER_BAD_TET * under_goal,
            most_stuck: (target.map_or(0, |_| under_goal) / BAD_TETS_PER_STUCK)
                .clamp(*MOST_STUCK.start(), *MOST_STUCK.end()),
            waiting,
            stuck: Vec::new(),
            failures: 0,
            usual: editor.context.objective,
            scale: None,
        }
    }

    fn run(mut self, editor: &mut Editor<'a>) {
        let mut given_up = 0;
        for attempt in 0..self.most_attempts {
            if attempt == PATIENT_ATTEMPTS {
                self.most_stuck = *MOST_STUCK.start();
            }
            if given_up == MOST_GIVEN_UP || !editor.may_go_on() {
                return;
            }
            if let Some(entry) = self.next_waiting(&editor.mesh) {
                if !self.attempt(editor, entry, try_briefly) {
                    self.stuck.push(entry);
                    self.failures += 1;
                }
            } else {
                let Some(worst) = self.stuck.iter().copied().min().filter(|worst| worst.sine() < self.hard_goal) else {
                    return;
                };
                if !self.attempt(editor, worst, try_hard) && !self.attempt_from_around(editor, worst) {
                    // It is listed again if work on another changes it.
                    self.stuck.retain(|&entry| entry != worst);
                    given_up += 1;
                }
            }
        }
    }

    /// The worst tetrahedron that has not had its turn. None if there is none, or too many have resisted.
    fn next_waiting(&mut self, mesh: &VolumeMesh) -> Option<Entry> {
        while let Some(Reverse(entry)) = self.waiting.pop() {
            if !entry.is_current(mesh) || self.stuck.contains(&entry) {
                continue;
            }
            let most_stuck = self.most_stuck.max(if entry.sine() < self.sliver { MOST_STUCK_SLIVERS } else { 0 });
            let most_failures = MOST_FAILURES.max(FAILURES_PER_STUCK * self.most_stuck);
            // Beyond the goal, work pays only if it raises the minimum.
            let is_extra = entry.sine() >= self.goal;
            let may_be_extra = self.extra_attempts > 0 && self.stuck.iter().all(|stuck| stuck.sine() >= self.goal);
            if self.stuck.len() < most_stuck && self.failures < most_failures && (!is_extra || may_be_extra) {
                self.extra_attempts -= usize::from(is_extra);
                return Some(entry);
            }
            self.waiting.push(Reverse(entry));
            break;
        }
        None
    }

    /// Not for a sliver: if that has resisted so far, the input most likely forces it.
    fn attempt_from_around(&mut self, editor: &mut Editor<'a>, entry: Entry) -> bool {
        if self.tries_from_around == 0 || entry.sine() < self.sliver {
            return false;
        }
        self.tries_from_around -= 1;
        self.attempt(editor, entry, try_from_around)
    }

    /// Tries to improve a tetrahedron, and lists the bad ones that this leaves.
    fn attempt(&mut self, editor: &mut Editor<'a>, entry: Entry, improve: fn(&mut Editor, Tet) -> bool) -> bool {
        let sine = entry.sine();
        if self.scale.is_none_or(|scale| sine > scale * RESCALING || scale > sine * RESCALING) {
            editor.set_objective(self.usual.scaled_to(sine));
            self.scale = Some(sine);
        }
        let is_improved = improve(editor, entry.tet);
        if is_improved {
            let mesh = &editor.mesh;
            let changed = editor.journal.new_tets(mesh).map(|tet| Entry::of(mesh, tet));
            self.waiting.extend(changed.filter(|entry| entry.sine() < self.fair).map(Reverse));
            if self.stuck.iter().min().is_some_and(|worst| !worst.is_current(mesh)) {
                self.failures = 0;
            }
            self.stuck.retain(|entry| entry.is_current(mesh));
        }
        is_improved
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, default_objective, is_same};
    use glam::{DVec3, dvec3};

    /// The mesh after the pass, and its least angle in degrees.
    fn raised(model: &Model) -> (VolumeMesh, f64) {
        model.with_context(default_objective(), |context| {
            let mut rounds = Rounds::new(model.mesh.clone(), context, usize::MAX);
            raise_minimum(&mut rounds, None).unwrap();
            model.assert_sound(&rounds.work.mesh);
            let least = rounds.least_dihedral_angle().to_degrees();
            (rounds.work.mesh, least)
        })
    }

    #[test]
    fn a_few_points_bridge_the_gap_from_a_tiny_edge_to_the_solid() {
        // The corner of a cube, with a bit a thousand times smaller cut off one of its tips.
        let tip = [dvec3(0.999, 0.0, 0.0), dvec3(0.999, 0.001, 0.0), dvec3(0.999, 0.0, 0.001)];
        let points = [DVec3::ZERO, DVec3::Y, DVec3::Z, tip[0], tip[1], tip[2]];
        let (mesh, least) = raised(&Model::new(&points, &[[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5]]));
        assert!(least > 5.0 && mesh.tets.len() < 300, "{least}° with {} tetrahedra", mesh.tets.len());
    }

    #[test]
    fn a_wedge_that_forces_its_angle_keeps_it() {
        let points = [DVec3::ZERO, DVec3::X, dvec3(0.5, 1.0, 0.0), dvec3(0.5, 1.0, 1_f64.to_radians().tan())];
        assert!((raised(&Model::new(&points, &[[0, 1, 2, 3]])).1 - 1.0).abs() < 0.3);
    }

    #[test]
    fn a_good_mesh_is_left_as_it_is() {
        let model = Model::ring(4, 1.0);
        assert!(is_same(&raised(&model).0, &model.mesh));
    }
}
