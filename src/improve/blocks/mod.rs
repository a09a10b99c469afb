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

/// Moves the tetrahedra into 2^`halvings` blocks. `work` keeps only its vertices, since memory is tight on large
/// meshes.
fn cut(work: &mut Work, halvings: u32, round: usize) -> Vec<Block> {
    let partition = Partition::new(&work.mesh, halvings, round);
    let blocks = partition.members.par_iter().map(|tets| Block::extract(work, tets, &partition.places)).collect();
    work.mesh.tets = Default::default();
    work.mesh.labels = Vec::new();
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::VolumeMesh;
    use crate::improve::fixtures::{Model, cube_points, default_objective, is_same, scattered_points};
    use crate::improve::operations::{Effort, VertexStar, bisect, collapse, flip, smooth};
    use crate::kernel::{FacetId, RegionId, Vertex};
    use crate::testing::seeded;
    use crate::tets::Tet;
    use proptest::prelude::*;

    const FOUR_BLOCKS: Cuts = Cuts { round: 1, expected_tets: 16 * TETS_PER_SQUARED_BLOCK };

    /// The tetrahedra with their labels, whatever their handles are.
    fn contents(mesh: &VolumeMesh) -> Vec<([Vertex; 4], [FacetId; 4], RegionId)> {
        let describe = |tet: Tet| (mesh.tets.corners(tet), mesh.labels[tet].facets, mesh.labels[tet].region);
        let mut all: Vec<_> = mesh.tets.iter().map(describe).collect();
        all.sort_unstable();
        all
    }

    /// Tries each kind of edit everywhere, and returns how many were made.
    fn edit_everywhere(editor: &mut Editor) -> usize {
        let mut edits = 0;
        for tet in Tet::range(editor.mesh.tets.slots()) {
            if editor.mesh.tets.exists(tet) {
                edits += usize::from(flip(editor, tet, Effort::Thorough) || bisect(editor, tet, 0.0));
            }
        }
        for vertex in Vertex::range(editor.mesh.positions.len()) {
            if let Some(mut star) = VertexStar::gather(editor, vertex) {
                edits += usize::from(collapse(&mut star, 5) || smooth(&mut star));
            }
        }
        edits
    }

    fn edited_in_four_blocks(model: &Model) -> VolumeMesh {
        let mut work = model.work();
        let edits = model.with_context(default_objective(), |context| {
            edit_in_blocks(&mut work, &context, 1 << 20, FOUR_BLOCKS, edit_everywhere)
        });
        assert_eq!(edits.len(), 4);
        assert!(edits.iter().sum::<usize>() > 0);
        work.mesh
    }

    #[test]
    fn the_number_of_threads_makes_no_difference() {
        let model = Model::two_cubes(&scattered_points());
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| edited_in_four_blocks(&model))
        });
        assert!(is_same(&one, &three));
    }

    #[test]
    fn blocks_are_about_even() {
        let mut work = Model::two_cubes(&scattered_points()).work();
        let quarter = work.mesh.tets.len() / 4;
        for block in cut(&mut work, 2, 0) {
            assert!(block.work.mesh.tets.len().abs_diff(quarter) < quarter / 3);
        }
    }

    proptest! {
        #![proptest_config(seeded(10))]

        /// With few halvings a cut runs along the interface, and with many some blocks are empty.
        #[test]
        fn cutting_and_joining_gives_the_same_mesh(points in cube_points(), halvings in 1..8_u32, round in 0..5_usize) {
            let model = Model::two_cubes(&points);
            let mut work = model.work();
            work.is_pending = (0..work.is_pending.len()).map(|vertex| vertex % 3 == 0).collect();
            let pending = work.is_pending.clone();
            let blocks = cut(&mut work, halvings, round);
            for block in &blocks {
                block.work.mesh.validate().unwrap();
            }
            join::join(&mut work, blocks);
            model.assert_sound(&work.mesh);
            prop_assert_eq!(contents(&work.mesh), contents(&model.mesh));
            prop_assert_eq!(&work.mesh.positions, &model.mesh.positions);
            prop_assert_eq!(work.is_pending, pending);
        }

        #[test]
        fn edited_blocks_still_fit_together(points in cube_points()) {
            let model = Model::two_cubes(&points);
            model.assert_sound(&edited_in_four_blocks(&model));
        }
    }
}
