//! Runs rounds of edits on a mesh, as a whole or in blocks, and asks after each whether the caller has cancelled.
//!
//! Each round gets fresh editors, so cached costs never outlive the objective that they were found with. All that one
//! round hands to the next is the mesh, and which of its vertices are pending.

use crate::api::Result;
use crate::complex::VolumeMesh;
use crate::improve::blocks::{Cuts, edit_in_blocks};
use crate::improve::editor::{Context, Editor, Work};
use crate::improve::objective::Objective;
use crate::tets::Tet;
use crate::tets::measures::least_dihedral_angle;
use rayon::prelude::*;

pub(super) struct Rounds<'a> {
    pub work: Work,
    pub context: Context<'a>,
    /// The budget of tetrahedra.
    pub max_tets: usize,
    /// How many rounds in blocks there have been. Each cuts the mesh elsewhere than the last.
    block_rounds: usize,
}

impl<'a> Rounds<'a> {
    pub fn new(mesh: VolumeMesh, context: Context<'a>, max_tets: usize) -> Self {
        let is_pending = vec![true; mesh.positions.len()];
        Self { work: Work { mesh, is_pending }, context, max_tets, block_rounds: 0 }
    }

    pub fn tet_count(&self) -> usize {
        self.work.mesh.tets.len()
    }

    /// In radians.
    pub fn least_dihedral_angle(&self) -> f64 {
        let mesh = &self.work.mesh;
        let tets = Tet::par_range(mesh.tets.slots()).filter(|&tet| mesh.tets.exists(tet));
        tets.map(|tet| least_dihedral_angle(mesh.shape(tet))).reduce(|| f64::INFINITY, f64::min)
    }

    /// Makes the next round in blocks look everywhere, and not just where the last one left work.
    pub fn make_all_pending(&mut self) {
        self.work.is_pending.fill(true);
    }

    /// Runs `edit` on all of the mesh, on one thread.
    pub fn on_whole<T>(&mut self, edit: impl FnOnce(&mut Editor) -> T) -> Result<T> {
        self.on_whole_with(self.context.objective, edit)
    }

    /// [`Self::on_whole`] with another objective, for this round only.
    pub fn on_whole_with<T>(&mut self, objective: Objective, edit: impl FnOnce(&mut Editor) -> T) -> Result<T> {
        self.make_all_pending();
        let result = self.work.edit(&Context { objective, ..self.context }, self.max_tets, edit);
        self.context.cancellation.check_at(self.tet_count())?;
        Ok(result)
    }

    /// Runs `edit` on the pending parts of each block, on all threads.
    pub fn on_blocks(&mut self, edit: impl Fn(&mut Editor) + Sync) -> Result<()> {
        self.on_blocks_sized_for(self.tet_count(), self.max_tets, edit)?;
        Ok(())
    }

    /// [`Self::on_blocks`], with as many blocks as suit a mesh of `expected_tets`, and a budget of its own.
    pub fn on_blocks_sized_for<T: Send>(
        &mut self,
        expected_tets: usize,
        max_tets: usize,
        edit: impl Fn(&mut Editor) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.block_rounds += 1;
        let cuts = Cuts { round: self.block_rounds, expected_tets };
        let results = edit_in_blocks(&mut self.work, &self.context, max_tets, cuts, edit);
        self.context.cancellation.check_at(self.tet_count())?;
        Ok(results)
    }
}
