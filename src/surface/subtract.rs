//! Takes solids away from another.
//!
//! Once a solid is valid, its winding number is 1 all through it. With the others turned inside out and added, that
//! stays positive just where none of them is. Repair then keeps the boundary of that space.

use super::plc::Plc;
use super::prepare::{Prepared, prepare};
use super::repair::NO_VOLUME;
use crate::api::{Options, Result, Surface};
use crate::kernel::RegionId;
use crate::kernel::box_tree::Bounds;

/// The solids to take away, each repaired once.
pub(crate) struct Tools {
    solids: Vec<(Bounds, Plc)>,
    /// Those of their repair.
    pub warnings: Vec<String>,
}

impl Tools {
    /// One that encloses nothing takes nothing away.
    pub fn new(surfaces: &[Surface]) -> Result<Self> {
        let mut tools = Self { solids: Vec::new(), warnings: Vec::new() };
        for surface in surfaces {
            if let Some(Prepared { plc, warnings, .. }) = solid_of(surface)? {
                tools.solids.push((bounds(surface), plc));
                tools.warnings.extend(warnings);
            }
        }
        Ok(tools)
    }

    /// The boundary of what is in `solid` and in no tool, with one label. It is `solid` itself if no tool is near, and
    /// `None` if nothing is left.
    pub fn subtract_from(&self, solid: Surface) -> Result<Option<Surface>> {
        let own_bounds = bounds(&solid);
        let near: Vec<_> = self.solids.iter().filter(|(bounds, _)| bounds.overlaps(&own_bounds)).collect();
        if near.is_empty() {
            return Ok(Some(solid));
        }
        let Some(Prepared { plc, warnings, .. }) = solid_of(&solid)? else { return Ok(None) };
        let mut sum = Outline::default();
        sum.add(&plc, false);
        near.into_iter().for_each(|(_, tool)| sum.add(tool, true));
        // Its repair is what was asked for, and so no news.
        let Some(left) = solid_of(&sum.into_surface()?)? else { return Ok(None) };
        let mut difference = Outline::default();
        difference.add(&left.plc, false);
        Ok(Some(Surface { warnings, ..difference.into_surface()? }))
    }
}

fn solid_of(surface: &Surface) -> Result<Option<Prepared>> {
    match prepare(surface, &Options::default()) {
        Err(error) if error.to_string().starts_with(NO_VOLUME) => Ok(None),
        result => result.map(Some),
    }
}

fn bounds(surface: &Surface) -> Bounds {
    Bounds::of(surface.triangles.as_flattened().iter().map(|&corner| surface.vertices[corner as usize].into()))
}

/// The outer boundaries of solids, without their interfaces.
#[derive(Default)]
struct Outline {
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
}

impl Outline {
    fn add(&mut self, plc: &Plc, is_turned: bool) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(plc.vertices.iter().map(|vertex| vertex.to_array()));
        for (&[a, b, c], _) in
            plc.triangles.iter().zip(&plc.sides).filter(|(_, [_, front])| *front == RegionId::OUTSIDE)
        {
            self.triangles.push(if is_turned { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner.0));
        }
    }

    fn into_surface(self) -> Result<Surface> {
        let mut surface = Surface::new(self.vertices, self.triangles)?;
        surface.labels[0].has_positive_fill = true;
        Ok(surface)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::{cuboid, reversed, surface};

    #[test]
    fn tools_take_away_what_they_cover_however_they_lie() {
        let volume_less = |tools: &[Surface]| {
            let difference = Tools::new(tools).unwrap().subtract_from(surface(&cuboid([0.0; 3], [4.0; 3]))).unwrap();
            let Some(difference) = difference else { return 0.0 };
            let found = difference.inspect(&Options::default()).unwrap();
            assert!(found.defects.is_empty() && found.warnings.is_empty());
            (found.volume * 1e9).round() / 1e9
        };
        let cube = |low, high| surface(&cuboid([low; 3], [high; 3]));
        // Within, through a corner, flush with a corner, against a corner, and apart.
        let tools = [cube(1.0, 3.0), cube(3.0, 5.0), cube(2.0, 4.0), cube(4.0, 5.0), cube(5.0, 6.0)];
        assert_eq!(tools.map(|tool| volume_less(&[tool])), [56.0, 63.0, 56.0, 64.0, 64.0]);
        assert_eq!(volume_less(&[cube(1.0, 3.0), cube(2.0, 5.0), cube(1.0, 3.0)]), 49.0);
        assert_eq!(volume_less(&[surface(&reversed(&cuboid([3.0; 3], [5.0; 3])))]), 63.0);
        assert_eq!(volume_less(&[surface(&cuboid([4.0, 0.0, 0.0], [8.0, 4.0, 4.0]))]), 64.0);
        assert_eq!(volume_less(&[surface(&cuboid([0.0; 3], [4.0, 4.0, 1.0]))]), 48.0);
        assert_eq!(volume_less(&[cube(-1.0, 5.0)]), 0.0);
        assert_eq!(volume_less(&[surface(&cuboid([1.0; 3], [3.0; 3])[..2])]), 64.0);
    }
}
