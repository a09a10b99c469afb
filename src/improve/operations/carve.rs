//! Carves the cheapest cavity for a given point, however far from Delaunay the mesh is there.
//!
//! The cavity starts as the seeds. Of the cones from the point over its boundary, the dearest is cured by taking in the
//! tetrahedron behind it, again and again. That may make matters worse for a while, so the cost is noted at each step,
//! and in the end the cavity goes back to the step at which it was least.
//!
//! ```text
//!      +-----+-----+           +-----+-----+
//!       \    |\    |            \    |     |          The point • is nearly in the plane of the face on its right,
//!        \  •| \   |     →       \  •      |          so the cone over that would be a sliver. Without that face,
//!         \  |  \  |              \        |          it sees the two behind it well.
//!          `-+---`-+               `-+-----+
//! ```
//!
//! Source: Klingner and Shewchuk 2007, "Aggressive tetrahedral mesh improvement", for the aim of an optimal cavity.

use super::cavity::Cavity;
use crate::improve::objective::FLAT;
use crate::tets::{Face, Tet};

/// The most tetrahedra that are taken in. Under a fan of needles it takes many before the point sees all around.
const MOST_STEPS: usize = 120;
/// The search ends after so many steps that have not beaten the best cavity.
const PATIENCE: usize = 10;

/// A face of the cavity boundary, and what the tetrahedron from it to the point costs.
#[derive(Clone, Copy)]
struct Cone {
    base: Face,
    cost: f64,
    /// Whether the tetrahedron behind it may be taken in.
    is_open: bool,
}

/// Grows a cavity of seeds, and returns what filling it would add to the cost. None if the point sees no cavity whole.
pub(super) fn carve(cavity: &mut Cavity) -> Option<f64> {
    let mut cones = Vec::with_capacity(64);
    for index in 0..cavity.tets().len() {
        add_cones(cavity, cavity.tets()[index], &mut cones);
    }
    let mut old_cost = cavity.cost();
    let mut best: Option<(f64, usize)> = None;
    for _ in 0..MOST_STEPS {
        let size = cavity.tets().len();
        let new_cost: f64 = cones.iter().map(|cone| cone.cost).sum();
        if new_cost < FLAT && best.is_none_or(|(loss, _)| new_cost - old_cost < loss) {
            best = Some((new_cost - old_cost, size));
        }
        if best.is_some_and(|(_, best_size)| size >= best_size + PATIENCE) {
            break;
        }
        let Some(tet) = tet_behind_dearest(cavity, &mut cones) else { break };
        old_cost += cavity.editor.cost(tet);
        cavity.absorb(tet);
        cones.retain(|cone| cavity.editor.mesh.tets.across(cone.base).tet() != tet || !is_passable(cavity, cone.base));
        add_cones(cavity, tet, &mut cones);
    }
    let (loss, size) = best?;
    cavity.keep_first(size);
    Some(loss)
}

/// Whether the cavity may be on both sides of a face.
fn is_passable(cavity: &Cavity, face: Face) -> bool {
    let facet = cavity.editor.mesh.facet_of(face);
    facet.is_none() || cavity.site.is_on(facet)
}

/// Adds the faces of a tetrahedron of the cavity that are on its boundary.
fn add_cones(cavity: &Cavity, tet: Tet, cones: &mut Vec<Cone>) {
    let editor = &*cavity.editor;
    for base in tet.faces() {
        let other = editor.mesh.tets.across(base);
        let is_open = is_passable(cavity, base);
        if is_open && (other.is_none() || cavity.contains(other.tet())) {
            continue;
        }
        // A subfacet of the point's own facet cannot be built on: the other side has to go too.
        let cost = if is_open && editor.is_constrained(base) { FLAT } else { cavity.cost_of_cone(base) };
        cones.push(Cone { base, cost, is_open });
    }
}

/// The next tetrahedron to take in. None if there is none, or a cone that is flat or inverted cannot be cured.
fn tet_behind_dearest(cavity: &Cavity, cones: &mut [Cone]) -> Option<Tet> {
    let tets = &cavity.editor.mesh.tets;
    loop {
        if cones.iter().any(|cone| !cone.is_open && cone.cost >= FLAT) {
            return None;
        }
        let dearest = cones.iter_mut().filter(|cone| cone.is_open).max_by(|a, b| a.cost.total_cmp(&b.cost))?;
        let tet = tets.across(dearest.base).tet();
        let is_lost = |face: Face| {
            let other = tets.across(face);
            is_passable(cavity, face) && (other.is_none() || cavity.contains(other.tet()))
        };
        // If three faces went, their common vertex would go too.
        if tet.faces().filter(|&face| is_lost(face)).count() < 3 && !cavity.would_swallow_line(tet) {
            return Some(tet);
        }
        dearest.is_open = false;
    }
}
