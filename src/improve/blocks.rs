//! Cuts a volume into blocks that threads edit apart, and joins them again.
//!
//! The blocks depend on the mesh alone, so the result is the same for any number of threads. Their borders stay as
//! they are, and the next round cuts elsewhere. A block is also small enough to stay in a core's cache.

use super::editor::{BORDER, Context, Editor};
use crate::complex::VolumeMesh;
use crate::kernel::box_tree::Bounds;
use crate::kernel::{FacetId, Vertex, rotated};
use crate::tets::{Face, Tet, Tets, z_order};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A volume, and for each vertex whether the tetrahedra at it still need a look.
#[derive(Clone)]
pub(super) struct Work {
    pub mesh: VolumeMesh,
    pub is_pending: Vec<bool>,
}

/// How a mesh is cut into blocks.
pub(super) struct Cuts {
    /// Picks where the cuts are.
    pub round: usize,
    /// How large the mesh will be after the edit, which picks how many cuts there are.
    pub expected_tets: usize,
}

/// What ties a block to the whole mesh.
struct Ties {
    /// The number in the whole mesh of each vertex that the block began with.
    numbers: Vec<Vertex>,
    /// The faces of its border that are on an interface, in those numbers, and their facets.
    interfaces: Vec<([Vertex; 3], FacetId)>,
}

impl Work {
    /// Runs `edit` on the whole mesh.
    pub fn edit_whole<T>(&mut self, context: &Context, max_tets: usize, edit: impl FnOnce(&mut Editor) -> T) -> T {
        let changed = self.is_pending.iter().map(|&is_pending| u8::from(is_pending)).collect();
        let mut editor = Editor::new(std::mem::take(&mut self.mesh), context, changed, max_tets);
        let result = edit(&mut editor);
        *self = Self::left_by(editor);
        result
    }

    fn left_by(editor: Editor) -> Self {
        let is_pending = editor
            .changed
            .iter()
            .zip(&editor.is_shared)
            .map(|(&changed, &is_shared)| changed >= editor.sweep || is_shared && changed > 0);
        Self { is_pending: is_pending.collect(), mesh: editor.mesh }
    }

    /// Runs `edit` on each block.
    pub fn edit_blocks<T: Send>(
        &mut self,
        context: &Context,
        max_tets: usize,
        cuts: Cuts,
        edit: impl Fn(&mut Editor) -> T + Sync,
    ) -> Vec<T> {
        let count = self.mesh.tets.len();
        // Both the number of blocks and their size grow with the mesh: 2 from 6000 tetrahedra, 32 from 1.5 million.
        let depth = (cuts.expected_tets / 1500).isqrt().max(1).ilog2();
        if depth == 0 {
            return vec![self.edit_whole(context, max_tets, edit)];
        }
        let members = divide(&self.mesh, depth, cuts.round);
        let mut places = vec![Tet::NONE; self.mesh.tets.slots()];
        members.iter().flat_map(|tets| Tet::enumerate(tets)).for_each(|(place, &tet)| places[tet] = place);
        let room = max_tets.saturating_sub(count) as f64 / count as f64;
        let extract = |tets: Vec<Tet>| (self.extract(&tets, &places), tets.len() + (tets.len() as f64 * room) as usize);
        let blocks: Vec<_> = members.into_par_iter().map(extract).collect();
        // The whole mesh is in the blocks now, and memory is tight on large ones.
        drop(places);
        (self.mesh.tets, self.mesh.labels) = Default::default();
        let run = |((mut block, ties), max_tets): ((Self, Ties), usize)| {
            let result = block.edit_whole(context, max_tets, &edit);
            ((block, ties), result)
        };
        let (blocks, results) = blocks.into_par_iter().with_max_len(1).map(run).unzip();
        self.join(blocks);
        results
    }

    fn extract(&self, tets: &[Tet], places: &[Tet]) -> (Self, Ties) {
        let (whole, mut ties) = (&self.mesh, Ties { numbers: Vec::new(), interfaces: Vec::new() });
        // One more than each vertex's number here. Zeroed pages cost nothing until they are touched.
        let mut locals: Vec<u32> = vec![0; whole.positions.len()];
        // Growing a list doubles it, and what it leaves behind stays in the process.
        let capacity = tets.len() + tets.len() / 8 + 256;
        let mut mesh = VolumeMesh {
            tets: Tets::with_capacity(capacity),
            labels: Vec::with_capacity(capacity),
            ..VolumeMesh::default()
        };
        for &tet in tets {
            let mut corners = whole.tets.corners(tet);
            for corner in &mut corners {
                let local = &mut locals[*corner];
                if *local == 0 {
                    ties.numbers.push(*corner);
                    *local = ties.numbers.len() as u32;
                }
                *corner = Vertex(*local - 1);
            }
            let copy = mesh.tets.add(corners);
            mesh.labels.push(whole.labels[tet]);
            for (face, original) in copy.faces().zip(tet.faces()) {
                let other = whole.tets.across(original);
                let Some(&place) = places.get(other.tet().index()) else { continue };
                if tets.get(place.index()) != Some(&other.tet()) {
                    ties.interfaces.extend(
                        (mesh.facet_of(face).is_some())
                            .then(|| (rotated(whole.tets.triangle(original)), mesh.facet_of(face))),
                    );
                    mesh.set_facet(face, BORDER);
                } else if place < copy {
                    mesh.tets.link(face, place.face(other.slot()));
                }
            }
        }
        mesh.positions = ties.numbers.iter().map(|&vertex| whole.at(vertex)).collect();
        mesh.carriers = ties.numbers.iter().map(|&vertex| whole.carriers[vertex]).collect();
        (Self { mesh, is_pending: ties.numbers.iter().map(|&vertex| self.is_pending[vertex]).collect() }, ties)
    }

    fn join(&mut self, mut blocks: Vec<(Self, Ties)>) {
        let whole = &mut self.mesh;
        self.is_pending.fill(false);
        for (Self { mesh, is_pending }, Ties { numbers, .. }) in &mut blocks {
            whole.carriers.extend(&mesh.carriers[numbers.len()..]);
            numbers.extend((whole.positions.len()..whole.carriers.len()).map(Vertex::new));
            whole.positions.resize(whole.carriers.len(), DVec3::ZERO);
            self.is_pending.resize(whole.carriers.len(), false);
            for ((&number, position), &is_pending) in
                numbers.iter().zip(std::mem::take(&mut mesh.positions)).zip(is_pending.iter())
            {
                whole.positions[number] = position;
                self.is_pending[number] |= is_pending;
            }
        }
        whole.labels.reserve_exact(blocks.iter().map(|(block, _)| block.mesh.tets.len()).sum());
        let mut borders = Vec::new();
        for (Self { mesh, .. }, _) in &mut blocks {
            for (_, label) in Tet::enumerate(std::mem::take(&mut mesh.labels)).filter(|&(tet, _)| mesh.tets.exists(tet))
            {
                borders
                    .extend(Tet::new(whole.labels.len()).faces().filter(|&face| label.facets[face.slot()] == BORDER));
                whole.labels.push(label);
            }
        }
        whole.tets = Tets::concatenate(
            &blocks.iter().map(|(block, ties)| (&block.mesh.tets, &ties.numbers[..])).collect::<Vec<_>>(),
        );
        let interfaces: FxHashMap<_, _> = blocks.into_iter().flat_map(|(_, ties)| ties.interfaces).collect();
        let mut unpaired: FxHashMap<[Vertex; 3], Face> = FxHashMap::default();
        for face in borders {
            let [a, b, c] = whole.tets.triangle(face);
            match unpaired.remove(&rotated([a, c, b])) {
                Some(partner) => whole.tets.link(face, partner),
                None => _ = unpaired.insert(rotated([a, b, c]), face),
            }
            whole.set_facet(face, interfaces.get(&rotated([a, b, c])).copied().unwrap_or(FacetId::NONE));
        }
    }
}

/// Lists the tetrahedra of each of 2^`depth` blocks, along a Z curve: edits then find their neighbours in the cache.
fn divide(mesh: &VolumeMesh, depth: u32, round: usize) -> Vec<Vec<Tet>> {
    let vertices: Vec<Vertex> =
        Vertex::range(mesh.positions.len()).filter(|&vertex| mesh.tets.incident_tet(vertex).is_some()).collect();
    let bounds = Bounds::of(vertices.iter().map(|&vertex| mesh.at(vertex)));
    let keys: Vec<u64> =
        mesh.positions.par_iter().with_min_len(4096).map(|&position| z_order(position, &bounds)).collect();
    let middle = |tet: Tet| mesh.shape(tet).iter().sum::<DVec3>() / 4.0;
    let mut sample: Vec<DVec3> =
        mesh.tets.iter().step_by((mesh.tets.len() >> (depth + 6)).max(1)).map(middle).collect();
    let mut cuts = vec![(0, 0.0); 1 << depth];
    choose_cuts(&mut sample, 1, [0.5, 0.46, 0.54, 0.48, 0.52][round % 5], &mut cuts);
    let block_of = |tet: Tet| {
        let point = mesh.tets.exists(tet).then(|| middle(tet))?;
        Some(
            ((0..depth).fold(1, |node, _| 2 * node + usize::from(point[cuts[node].0] > cuts[node].1)) - cuts.len())
                as u16,
        )
    };
    let blocks: Vec<_> = Tet::par_range(mesh.tets.slots()).with_min_len(4096).map(block_of).collect();
    let mut members = vec![Vec::new(); 1 << depth];
    Tet::enumerate(blocks)
        .filter_map(|(tet, block)| Some((tet, block?)))
        .for_each(|(tet, block)| members[usize::from(block)].push(tet));
    members.par_iter_mut().for_each(|tets| {
        let place = |tet: Tet| mesh.tets.corners(tet).iter().fold(0, |last, &corner| last.max(keys[corner]));
        let mut order: Vec<u64> = tets.iter().map(|&tet| place(tet) >> 31 << 32 | u64::from(tet.0)).collect();
        order.sort_unstable();
        tets.iter_mut().zip(order).for_each(|(tet, key)| *tet = Tet(key as u32));
    });
    members
}

/// Halves a sample along its longest side, again and again. The children of a node are twice it, and one more.
fn choose_cuts(sample: &mut [DVec3], node: usize, share: f64, cuts: &mut [(usize, f64)]) {
    if node >= cuts.len() || sample.is_empty() {
        return;
    }
    let bounds = Bounds::of(sample.iter().copied());
    let (axis, rank) = ((bounds.high - bounds.low).max_position(), (sample.len() as f64 * share) as usize);
    cuts[node] = (axis, sample.select_nth_unstable_by(rank, |a, b| a[axis].total_cmp(&b[axis])).1[axis]);
    let (low, high) = sample.split_at_mut(rank);
    choose_cuts(low, 2 * node, share, cuts);
    choose_cuts(high, 2 * node + 1, share, cuts);
}
