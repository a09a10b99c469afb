//! Cuts a mesh into blocks that threads edit apart, and joins them again.
//!
//! ```text
//!     +-----------+         +-----+ +-----+         +-----+ +-----+         +-----------+
//!     |           |   cut   |     : :     |  edit   | / \ : : \ / |  join   | / \   \ / |
//!     |           |    →    |     : :     |    →    | \ / : : / \ |    →    | \ /   / \ |
//!     +-----------+         +-----+ +-----+         +-----+ +-----+         +-----------+
//! ```
//!
//! A block is a mesh of its own, so threads share nothing and need no locks. Its border (:) is frozen, so the blocks
//! still fit together afterwards. What was left undone there stays pending, and the next round cuts elsewhere.
//!
//! The blocks depend on the mesh alone, so the result is the same for any number of threads. They pay on one thread
//! too: a block is small and well ordered, so it stays in a core's cache.

mod block;
mod join;
mod partition;

use super::editor::{Context, Editor, Work};
use block::Block;
use partition::Partition;
use rayon::prelude::*;

/// A mesh of n² times this many tetrahedra gets n blocks, rounded down to a power of two: 2 from 6,000, and 32 from
/// 1.5 million. So both the number of blocks and their size grow with the mesh. More blocks keep more threads busy, but
/// freeze more of the mesh.
const TETS_PER_SQUARED_BLOCK: usize = 1500;

/// How a mesh is cut into blocks.
#[derive(Clone, Copy)]
pub(super) struct Cuts {
    /// Picks where the cuts are.
    pub round: usize,
    /// How large the mesh will be after the edit, which picks how many cuts there are.
    pub expected_tets: usize,
}

/// Runs `edit` on each block, and returns what it gave for each. The blocks share `max_tets` by their sizes.
pub(super) fn edit_in_blocks<T: Send>(
    work: &mut Work,
    context: &Context,
    max_tets: usize,
    cuts: Cuts,
    edit: impl Fn(&mut Editor) -> T + Sync,
) -> Vec<T> {
    let halvings = (cuts.expected_tets / TETS_PER_SQUARED_BLOCK).isqrt().max(1).ilog2();
    if halvings == 0 {
        return vec![work.edit(context, max_tets, edit)];
    }
    let count = work.mesh.tets.len();
    let room_per_tet = max_tets.saturating_sub(count) as f64 / count as f64;
    let mut blocks = cut(work, halvings, cuts.round);
    let edit_block = |block: &mut Block| {
        let count = block.work.mesh.tets.len();
        block.work.edit(context, count + (count as f64 * room_per_tet) as usize, &edit)
    };
    // Blocks differ much in their work, so each is a task of its own.
    let results = blocks.par_iter_mut().with_max_len(1).map(edit_block).collect();
    join::join(work, blocks);
    results
}

/// Moves the tetrahedra into 2^`halvings` blocks. `work` keeps only its vertices, since memory is tight on large meshes.
fn cut(work: &mut Work, halvings: u32, round: usize) -> Vec<Block> {
    let partition = Partition::new(&work.mesh, halvings, round);
    let blocks = partition.members.par_iter().map(|tets| Block::extract(work, tets, &partition.places)).collect();
    work.mesh.tets = Default::default();
    work.mesh.labels = Vec::new();
    blocks
}
