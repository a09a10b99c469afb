//! Finds the bad tetrahedra of a mesh, on all threads.

use crate::complex::VolumeMesh;
use crate::tets::Tet;
use crate::tets::measures::least_sine_squared;
use rayon::prelude::*;

/// Fewer than this are not worth handing to another thread.
const TETS_PER_TASK: usize = 4096;

/// Those with a dihedral angle whose squared sine is under `sine`, in the order of their handles.
pub(super) fn tets_under(mesh: &VolumeMesh, sine: f64) -> Vec<Tet> {
    tets_that(mesh, |tet| least_sine_squared(mesh.shape(tet)) < sine).collect()
}

pub(super) fn tets_that(
    mesh: &VolumeMesh,
    test: impl Fn(Tet) -> bool + Send + Sync,
) -> impl ParallelIterator<Item = Tet> {
    let slots = Tet::par_range(mesh.tets.slots()).with_min_len(TETS_PER_TASK);
    slots.filter(move |&tet| mesh.tets.exists(tet) && test(tet))
}
