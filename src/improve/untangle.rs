//! Mends the tetrahedra that rounding has flattened or inverted.

use super::cost::{FLAT_HEIGHT, INVALID};
use super::editor::Editor;
use crate::api::{Error, Result};
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::is_flat;
use crate::tets::Tet;
use glam::DVec3;

fn is_doubtful(shape @ [a, b, c, d]: [DVec3; 4]) -> bool {
    is_flat(shape, FLAT_HEIGHT) || !orient3d(a, b, c, d).is_positive()
}

impl Editor<'_> {
    pub(super) fn untangle(&mut self) -> Result<()> {
        // Those that rounding left barely positive would be inverted by the next split, so they go too where they can.
        let mut invalid = Vec::new();
        for tet in Tet::range(self.mesh.tets.slots()) {
            if self.mesh.tets.exists(tet) && is_doubtful(self.mesh.shape(tet)) && self.goes_on() {
                if self.is_invalid(tet) { invalid.push(tet) } else { _ = self.flip(tet, true) }
            }
        }
        loop {
            let before = invalid.len();
            invalid.retain(|&tet| self.is_invalid(tet) && !(self.goes_on() && self.mend(tet) && !self.is_invalid(tet)));
            match invalid.first() {
                None => return Ok(()),
                Some(&tet) if invalid.len() == before => {
                    return Err(Error::limit("no mesh was found that stays valid when rounded to f64")
                        .at(self.mesh.shape(tet)[0]));
                }
                _ => {}
            }
        }
    }

    fn is_invalid(&mut self, tet: Tet) -> bool {
        self.mesh.tets.exists(tet) && self.cost(tet) >= INVALID
    }

    fn mend(&mut self, tet: Tet) -> bool {
        let corners = self.mesh.tets.corners(tet);
        self.flip(tet, true)
            || corners.into_iter().any(|corner| self.collapse_or_smooth(corner, usize::MAX))
            || self.insert_near(tet, 6)
    }
}
