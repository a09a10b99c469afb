//! Checks an edit, and makes it if it keeps all that is promised.
//!
//! | Check | Refuses an edit that would |
//! |---|---|
//! | Cell | Reach beyond the space of its [half](super::halves) of the surface |
//! | Patches | Remove the last triangle of a patch |
//! | Facing, [`wedges`] | Turn a triangle over, or make a sharp fold |
//! | Samples | Put the middle of a new triangle or edge too far from the input |
//! | [Leeway](super::leeway) | Do so where less than the tolerance is wanted |
//! | [Walls](super::walls) | Make a triangle too long for a thin wall |
//! | [Witnesses](super::witness) | Leave a piece of the input, or of its borders, too far from the new surface |
//! | [Obstacles](super::crossing) | Cross another part of the surface, or [crowd](super::clearance) it |
//! | [Loose parts](super::loose) | Touch, pass over or crowd an embedded point or line |
//!
//! The cheap ones come first. Topology is left to the [operations](super::operations), which know what they change.

use super::bound::triangle_distance;
use super::clearance::clearance;
use super::cost::{aspect, penalty};
use super::crossing::{Care, Obstacles};
use super::edit::Edit;
use super::features::{Curve, Features, Hold};
use super::indexed::Indexed;
use super::leeway::Leeway;
use super::loose::LooseParts;
use super::sheets::{Face, Node, Sheets};
use super::walls::Walls;
use super::wedges;
use super::witness::{Estate, Heir, Witness};
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::geometry::{is_narrow, nearest_on_segment};
use crate::kernel::{Triangle, Vertex, ordered};
use glam::DVec3;
use smallvec::SmallVec;
use std::ops::ControlFlow;
use std::sync::Arc;

/// A triangle may turn until its normal has this cosine with the old one…
const LEAST_FACING: f64 = 0.1;
/// …or further if it was narrower than this share of the tolerance, since its normal then meant nothing.
const NOISE: f64 = 0.01;
/// A thorough edit is bounded by this share of the tolerance, so that the final bound passes however it cuts.
const THOROUGH_SHARE: f64 = 0.98;
/// The middle of a narrow face has no witness, but is seldom twice as far off as its edges.
const TIGHT_SHARE: f64 = 0.5;

pub(super) struct Remesher<'a> {
    pub input: &'a Indexed<'a>,
    pub features: &'a Features,
    pub walls: Arc<Walls<'a>>,
    pub sheets: Sheets,
    /// The user's tolerance, which is the scale of features.
    pub tolerance: f64,
    /// How far edits may go for now.
    pub allowance: f64,
    /// Where they may go less far.
    pub leeway: Option<&'a Leeway<'a>>,
    /// What a triangle costs for being there.
    pub price: f64,
    /// Whether collapses leave thin walls the triangles that they need.
    pub minds_walls: bool,
    /// For each vertex, whether a triangle at it has changed since its last turn.
    pub is_pending: Vec<bool>,
    /// The triangles that the last edit made.
    pub made: Vec<Triangle>,
    /// Whether each edit gets the full bound on top of its samples, and the test for crossings on all pairs.
    pub is_thorough: bool,
    /// For each triangle of the input, whether it must stay as it is.
    pub is_frozen: Vec<bool>,
    /// Where earlier attempts have failed. Edits that touch these boxes get less of the allowance.
    pub tight_spots: Arc<BoxTree>,
    /// The space that edits must stay inside.
    pub cell: Bounds,
    clearance: f64,
    /// None until an edit needs them.
    obstacles: Option<Obstacles>,
    loose_parts: Arc<LooseParts>,
    new: Vec<Face>,
    estate: Estate,
    border_estate: Estate,
}

impl<'a> Remesher<'a> {
    pub fn new(input: &'a Indexed<'a>, features: &'a Features, tolerance: f64) -> Self {
        let sheets = Sheets::new(input, features, tolerance);
        let (made, new, estate, border_estate) = Default::default();
        Self {
            input,
            features,
            walls: Arc::new(Walls::new(input, tolerance, |ends| sheets.curve_on(ends).is_some())),
            tolerance,
            allowance: tolerance,
            leeway: None,
            price: 0.0,
            minds_walls: false,
            is_pending: vec![true; sheets.nodes.len()],
            made,
            is_thorough: false,
            is_frozen: Vec::new(),
            tight_spots: Arc::new(BoxTree::new([])),
            cell: Bounds::ALL,
            clearance: clearance(input.plc, tolerance),
            obstacles: None,
            loose_parts: Arc::new(LooseParts::new(input.plc, tolerance)),
            new,
            estate,
            border_estate,
            sheets,
        }
    }

    /// Embedded parts and frozen triangles are known by handles that a half does not have.
    pub fn can_be_halved(&self) -> bool {
        self.input.plc.embedded_vertices().next().is_none() && !self.is_frozen.contains(&true)
    }

    /// A remesher with the same rules for a half of this one's surface, which has no triangles until they are joined.
    pub fn for_half(&mut self, sheets: Sheets, cell: Bounds, is_pending: Vec<bool>) -> Self {
        self.obstacles = None;
        let (made, is_frozen, obstacles, new, estate, border_estate) = Default::default();
        let (walls, tight_spots, loose_parts) =
            (self.walls.clone(), self.tight_spots.clone(), self.loose_parts.clone());
        Self {
            sheets,
            cell,
            is_pending,
            walls,
            tight_spots,
            loose_parts,
            made,
            is_frozen,
            obstacles,
            new,
            estate,
            border_estate,
            ..*self
        }
    }

    /// Whether all that could be in the way of an edit within `bounds` is in the cell.
    pub fn has_in_cell(&self, bounds: Bounds) -> bool {
        self.cell.surrounds(&bounds.grown(self.clearance))
    }

    /// By how much an edit would lower the sum of the costs.
    #[inline]
    pub fn gain(&self, edit: &Edit) -> f64 {
        let old: f64 = edit.old.iter().map(|&triangle| self.sheets.faces[triangle].penalty).sum();
        let new: f64 = edit.sectors.iter().map(|sector| penalty(aspect(edit.shape(&self.sheets, sector)))).sum();
        old - new + self.price * (edit.old.len() as f64 - edit.sectors.len() as f64)
    }

    /// Where the apex of an edit belongs: on the input and on `curve`, and then lifted if that is on a blade.
    pub fn place(&self, edit: &Edit, curve: Option<Curve>) -> Option<DVec3> {
        let on_input = self.project(edit.position, curve, edit.old[0])?;
        let lift = self.walls.distance_to_blade_edge(on_input).and_then(|distance| {
            let feet = edit.old.iter().map(|&triangle| self.input.walk(self.sheets.faces[triangle].source, on_input));
            feet.filter(|foot| foot.distance < NOISE * self.tolerance).find_map(|foot| self.walls.lift(foot, distance))
        });
        Some(on_input + lift.unwrap_or_default())
    }

    /// The point of the input that is near `point` and on `curve`, or else in a sheet that faces as `triangle` does.
    fn project(&self, point: DVec3, curve: Option<Curve>, triangle: Triangle) -> Option<DVec3> {
        /// Further off than this many tolerances, what is nearest has nothing to do with the edit.
        const REACH: f64 = 3.0;
        let reach = REACH * self.tolerance;
        if let Some(curve) = curve {
            let segments = if curve == Curve::Crease { &self.features.creases } else { &self.features.borders };
            let [a, b] = segments.nearest(point, reach)?;
            return Some(nearest_on_segment(point, a, b));
        }
        let (input, face) = (self.input, &self.sheets.faces[triangle]);
        let foot = input.walk(face.source, point);
        let faces_alike = |other: Triangle| input.normals[other].dot(face.normal) > 0.0;
        if foot.distance <= self.tolerance && faces_alike(foot.triangle) {
            return Some(foot.position);
        }
        let class = input.class(face.source);
        let accepts = |other| faces_alike(other) && input.class(other) == class;
        input.nearest(point, NOISE * self.tolerance..reach, accepts).map(|foot| foot.position)
    }

    /// For an apex that has not been [placed](Self::place).
    pub fn is_near_input(&self, edit: &Edit) -> bool {
        self.input.within(self.allowance, self.sheets.faces[edit.old[0]].source, edit.position).is_some()
    }

    /// Makes the edit if it passes all checks.
    pub fn attempt(&mut self, edit: &Edit) -> bool {
        let Self { sheets, new, .. } = self;
        new.clear();
        new.extend(edit.sectors.iter().map(|sector| {
            let parent = &sheets.faces[sector.parent];
            Face::new(edit.corners(sector), edit.shape(sheets, sector), parent.patch, parent.source)
        }));
        let bounds = edit.bounds(&self.sheets);
        let allowance = self.allowance_in(&bounds);
        // A vertex on a free border may have only one triangle, of which a collapse leaves nothing.
        let is_allowed = !edit.sectors.is_empty()
            && self.has_in_cell(bounds)
            && !self.touches_frozen(edit)
            && self.keeps_patches(edit)
            && self.keeps_facing(edit)
            && !wedges::sharpens(&self.sheets, self.input, edit, &self.new)
            && self.stays_near_input(edit, allowance)
            && self.keeps_within_leeway(edit, allowance)
            && self.suits_walls(edit)
            && self.hands_on_borders(edit, allowance)
            && self.hands_on_witnesses(edit, allowance)
            && !self.meets_obstacle(edit)
            && !self.loose_parts.block(&self.sheets, edit);
        if is_allowed {
            self.carry_out(edit);
        }
        is_allowed
    }

    fn allowance_in(&self, bounds: &Bounds) -> f64 {
        let is_tight = self.tight_spots.search(|spot| spot.overlaps(bounds), |_| ControlFlow::Break(())).is_some();
        self.allowance * if is_tight { TIGHT_SHARE } else { 1.0 }
    }

    /// A frozen triangle is never edited, so it keeps the slot that it had in the input.
    fn touches_frozen(&self, edit: &Edit) -> bool {
        edit.old.iter().any(|triangle| self.is_frozen.get(triangle.index()) == Some(&true))
    }

    fn keeps_patches(&self, edit: &Edit) -> bool {
        let patches = || edit.old.iter().map(|&triangle| self.sheets.faces[triangle].patch);
        patches().all(|patch| {
            let size = self.sheets.patch_sizes[patch as usize];
            size > edit.old.len()
                || self.new.iter().any(|face| face.patch == patch)
                || size > patches().filter(|&other| other == patch).count()
        })
    }

    fn keeps_facing(&self, edit: &Edit) -> bool {
        edit.sectors.iter().zip(&self.new).all(|(sector, face)| {
            let is_noise = || is_narrow(self.sheets.shape(sector.parent), NOISE * self.tolerance);
            let has_area = !is_narrow(edit.shape(&self.sheets, sector), 16.0 * f64::EPSILON);
            has_area && (face.normal.dot(self.sheets.faces[sector.parent].normal) > LEAST_FACING || is_noise())
        })
    }

    /// Also finds the source of each new triangle.
    fn stays_near_input(&mut self, edit: &Edit, allowance: f64) -> bool {
        let Self { input, sheets, new, tolerance, is_thorough, .. } = self;
        edit.sectors.iter().zip(new).all(|(sector, face)| {
            let shape @ [apex, a, b] = edit.shape(sheets, sector);
            let Some(foot) = input.within(allowance, face.source, (apex + a + b) / 3.0) else { return false };
            face.source = foot.triangle;
            let mut start = foot.triangle;
            input.within(allowance, start, apex.midpoint(a)).is_some()
                && (!*is_thorough || triangle_distance(shape, input, &mut start, THOROUGH_SHARE * *tolerance).is_ok())
        })
    }

    /// By the middles of the edges at the apex, which is where a chord is farthest from a round face.
    fn keeps_within_leeway(&self, edit: &Edit, allowance: f64) -> bool {
        let Some(leeway) = self.leeway else { return true };
        edit.sectors.iter().zip(&self.new).all(|(sector, face)| {
            let ([apex, a, b], source) = (edit.shape(&self.sheets, sector), self.sheets.faces[sector.parent].source);
            let limit = leeway.at(source, apex).min(leeway.at(face.source, apex));
            let is_near = |point| self.input.within(limit, face.source, point).is_some();
            limit >= allowance || [apex, apex.midpoint(a), apex.midpoint(b)].into_iter().all(is_near)
        })
    }

    /// Only an edit that removes triangles is asked. Others change lengths little, and must be free to mend shapes.
    fn suits_walls(&self, edit: &Edit) -> bool {
        let is_too_long =
            |(sector, face): (_, &Face)| self.walls.is_too_long(edit.shape(&self.sheets, sector), face.source);
        !self.minds_walls
            || edit.sectors.len() >= edit.old.len()
            || !edit.sectors.iter().zip(&self.new).any(is_too_long)
    }

    /// Class by class, since a triangle cannot stand for a piece of another patch or interface.
    fn hands_on_witnesses(&mut self, edit: &Edit, allowance: f64) -> bool {
        let Self { input, sheets, estate, .. } = self;
        let class = |triangle: Triangle| input.class(sheets.faces[triangle].source);
        let owners = || edit.old.iter().copied().filter(|&triangle| !sheets.faces[triangle].witnesses.is_empty());
        estate.shares.clear();
        let mut done = SmallVec::<[_; 4]>::new();
        owners().map(class).all(|own| {
            done.contains(&own) || {
                done.push(own);
                let witnesses = owners().filter(|&old| class(old) == own).map(|old| &sheets.faces[old].witnesses[..]);
                let heirs = edit.sectors.iter().enumerate().filter(|(_, sector)| class(sector.parent) == own);
                let heirs = heirs.map(|(index, sector)| Heir::new(index, edit.shape(sheets, sector)));
                estate.share_out(witnesses, heirs, &input.plc.vertices, allowance)
            }
        })
    }

    fn hands_on_borders(&mut self, edit: &Edit, allowance: f64) -> bool {
        let Self { input, sheets, border_estate, .. } = self;
        let old = edit.old_curves.iter().filter_map(|&ends| sheets.border_witnesses.get(&ordered(ends)));
        let heir = |(index, end)| Heir::new(index, [edit.position, sheets.at(end), sheets.at(end)]);
        let heirs = new_border_ends(edit).enumerate().map(heir);
        border_estate.shares.clear();
        border_estate.share_out(old.map(Vec::as_slice), heirs, &input.plc.vertices, allowance)
    }

    fn meets_obstacle(&mut self, edit: &Edit) -> bool {
        let care = Care { is_thorough: self.is_thorough, clearance: self.clearance };
        let obstacles = self.obstacles.get_or_insert_with(|| Obstacles::new(&self.sheets));
        obstacles.block(&self.sheets, self.input.plc, edit, &self.new, care)
    }

    fn carry_out(&mut self, edit: &Edit) {
        if edit.apex.index() == self.sheets.nodes.len() {
            let part = self.sheets.nodes[edit.sectors[0].rim[0]].part;
            self.sheets.nodes.push(Node { star: SmallVec::new(), curves: SmallVec::new(), hold: Hold::None, part });
            self.sheets.positions.push(edit.position);
            self.is_pending.push(true);
        }
        self.sheets.positions[edit.apex] = edit.position;
        self.replace_curves(edit);
        self.replace_triangles(edit);
        if let Some(obstacles) = &mut self.obstacles {
            let parents = edit.sectors.iter().map(|sector| sector.parent);
            obstacles.update(&self.sheets, self.made.iter().copied().zip(parents));
        }
    }

    fn replace_curves(&mut self, edit: &Edit) {
        let sheets = &mut self.sheets;
        for &ends in &edit.old_curves {
            sheets.set_curve(ends, None);
            sheets.border_witnesses.remove(&ordered(ends));
        }
        for &(end, curve) in &edit.new_curves {
            let ends = [edit.apex, end];
            sheets.set_curve(ends, sheets.curve_on(ends).max(Some(curve)));
        }
        for (heir, end) in new_border_ends(edit).enumerate() {
            let shares = self.border_estate.shares.iter().filter(|share| share.0 == heir).map(|share| share.1);
            sheets.border_witnesses.entry(ordered([edit.apex, end])).or_default().extend(shares);
        }
    }

    /// A new triangle takes the slot of its parent if it can, which keeps the boxes of the obstacles tight.
    fn replace_triangles(&mut self, edit: &Edit) {
        let sheets = &mut self.sheets;
        let mut lists: SmallVec<[Vec<Witness>; 16]> = edit.old.iter().map(|&old| sheets.remove(old)).collect();
        self.made.clear();
        for (sector, mut face) in edit.sectors.iter().zip(self.new.drain(..)) {
            let is_spare =
                |&old: &Triangle| !sheets.faces[old].exists() && edit.sectors.iter().all(|other| other.parent != old);
            let slot = match sheets.faces[sector.parent].exists() {
                true => edit.old.iter().copied().find(is_spare).unwrap_or(Triangle::new(sheets.faces.len())),
                false => sector.parent,
            };
            face.witnesses = lists.pop().unwrap_or_default();
            face.witnesses.clear();
            sheets.put(slot, face);
            self.made.push(slot);
        }
        for &(heir, witness) in &self.estate.shares {
            sheets.faces[self.made[heir]].witnesses.push(witness);
        }
    }

    /// Gives the corners of what the last edit made another turn.
    pub fn wake_neighbours(&mut self) {
        for &triangle in &self.made {
            self.sheets.faces[triangle].corners.into_iter().for_each(|corner| self.is_pending[corner] = true);
        }
    }
}

fn new_border_ends(edit: &Edit) -> impl Iterator<Item = Vertex> {
    edit.new_curves.iter().filter(|(_, curve)| *curve >= Curve::Border).map(|&(end, _)| end)
}
