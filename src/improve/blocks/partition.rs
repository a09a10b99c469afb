//! Decides which block each tetrahedron goes to, and in what order.
//!
//! Space is halved again and again, as in a k-d tree, and a tetrahedron goes where its centroid is. Within a block the
//! tetrahedra lie along a Z curve, so that an edit finds its neighbours in the cache.

use crate::complex::VolumeMesh;
use crate::kernel::Vertex;
use crate::kernel::box_tree::Bounds;
use crate::tets::{Tet, z_order};
use glam::DVec3;
use rayon::prelude::*;

/// The share of the tetrahedra that is below each cut, round by round. All are near a half, so that blocks are even,
/// and no two are the same, so that one round's border is inside a block in the next.
const SHARES_BELOW_CUT: [f64; 5] = [0.5, 0.46, 0.54, 0.48, 0.52];
/// The cuts are chosen on a sample of about this many centroids for each block: enough for roughly even blocks.
const SAMPLES_PER_BLOCK: usize = 64;
/// Fewer items than this are not worth handing to another thread.
const ITEMS_PER_TASK: usize = 4096;

pub(super) struct Partition {
    /// The tetrahedra of each block.
    pub members: Vec<Vec<Tet>>,
    /// For each tetrahedron, its place in the list of its block, which is its handle there.
    pub places: Vec<Tet>,
}

impl Partition {
    /// A partition into 2^`halvings` blocks. Some may be empty.
    pub fn new(mesh: &VolumeMesh, halvings: u32, round: usize) -> Self {
        let tree = CutTree::new(mesh, halvings, SHARES_BELOW_CUT[round % SHARES_BELOW_CUT.len()]);
        let mut members = list_members(mesh, &tree);
        sort_along_z_curve(mesh, &mut members);
        let mut places = vec![Tet::NONE; mesh.tets.slots()];
        for (place, &tet) in members.iter().flat_map(Tet::enumerate) {
            places[tet] = place;
        }
        Self { members, places }
    }
}

/// A plane that is square to an axis.
#[derive(Clone, Copy, Default)]
struct Cut {
    axis: usize,
    at: f64,
}

/// A complete binary tree of cuts, laid out as a heap: the root is node 1, and the children of n are 2n and 2n + 1.
/// The leaves, which follow the last cut, are the blocks.
struct CutTree {
    cuts: Vec<Cut>,
}

impl CutTree {
    const ROOT: usize = 1;

    fn new(mesh: &VolumeMesh, halvings: u32, share_below: f64) -> Self {
        let blocks = 1 << halvings;
        let stride = (mesh.tets.len() / (blocks * SAMPLES_PER_BLOCK)).max(1);
        let mut sample: Vec<DVec3> = mesh.tets.iter().step_by(stride).map(|tet| centroid(mesh, tet)).collect();
        let mut tree = Self { cuts: vec![Cut::default(); blocks] };
        tree.choose_cuts(Self::ROOT, &mut sample, share_below);
        tree
    }

    fn block_count(&self) -> usize {
        self.cuts.len()
    }

    /// Cuts a sample across its longest side, which keeps the border small, and then each part likewise.
    fn choose_cuts(&mut self, node: usize, sample: &mut [DVec3], share_below: f64) {
        if node >= self.cuts.len() || sample.is_empty() {
            return;
        }
        let bounds = Bounds::of(sample.iter().copied());
        let axis = (bounds.high - bounds.low).max_position();
        let rank = (sample.len() as f64 * share_below) as usize;
        sample.select_nth_unstable_by(rank, |a, b| a[axis].total_cmp(&b[axis]));
        self.cuts[node] = Cut { axis, at: sample[rank][axis] };
        let (below, above) = sample.split_at_mut(rank);
        self.choose_cuts(2 * node, below, share_below);
        self.choose_cuts(2 * node + 1, above, share_below);
    }

    #[inline]
    fn block_at(&self, point: DVec3) -> u16 {
        let mut node = Self::ROOT;
        while let Some(cut) = self.cuts.get(node) {
            node = 2 * node + usize::from(point[cut.axis] > cut.at);
        }
        (node - self.cuts.len()) as u16
    }
}

#[inline]
fn centroid(mesh: &VolumeMesh, tet: Tet) -> DVec3 {
    mesh.shape(tet).iter().sum::<DVec3>() / 4.0
}

fn list_members(mesh: &VolumeMesh, tree: &CutTree) -> Vec<Vec<Tet>> {
    let block_of = |tet: Tet| mesh.tets.exists(tet).then(|| tree.block_at(centroid(mesh, tet)));
    let blocks: Vec<Option<u16>> =
        Tet::par_range(mesh.tets.slots()).with_min_len(ITEMS_PER_TASK).map(block_of).collect();
    let mut members = vec![Vec::new(); tree.block_count()];
    for (tet, block) in Tet::enumerate(blocks) {
        if let Some(block) = block {
            members[usize::from(block)].push(tet);
        }
    }
    members
}

/// Sorts each list by the corner of each tetrahedron that is last on the curve, which keeps much of a star together.
fn sort_along_z_curve(mesh: &VolumeMesh, members: &mut [Vec<Tet>]) {
    let used = Vertex::range(mesh.positions.len()).filter(|&vertex| mesh.tets.incident_tet(vertex).is_some());
    let bounds = Bounds::of(used.map(|vertex| mesh.at(vertex)));
    let on_curve: Vec<u64> =
        mesh.positions.par_iter().with_min_len(ITEMS_PER_TASK).map(|&position| z_order(position, &bounds)).collect();
    // Plain integers sort fastest. So a key has the upper 32 of the curve's 63 bits, and below them the handle.
    let key_of = |&tet: &Tet| {
        let last = mesh.tets.corners(tet).iter().fold(0, |last, &corner| last.max(on_curve[corner]));
        (last >> 31) << 32 | u64::from(tet.0)
    };
    members.par_iter_mut().for_each(|tets| {
        let mut keys: Vec<u64> = tets.iter().map(key_of).collect();
        keys.sort_unstable();
        for (tet, key) in tets.iter_mut().zip(keys) {
            *tet = Tet(key as u32);
        }
    });
}
