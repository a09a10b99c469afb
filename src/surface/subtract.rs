//! Takes solids away from another.
//!
//! Once a solid is valid, its winding number is 1 all through it. With the others turned inside out and added, that stays
//! positive just where none of them is. Repair then keeps the boundary of that space.

use super::plc::Plc;
use super::prepare::{Prepared, prepare};
use crate::api::{Options, Result, Surface};
use crate::kernel::RegionId;
use crate::kernel::box_tree::Bounds;

/// The boundary of what is in `solid` and in none of the `tools`, with one label. It is `solid` itself if none is near.
pub(crate) fn subtract(solid: Surface, tools: &[Surface]) -> Result<Surface> {
    if tools.is_empty() {
        return Ok(solid);
    }
    let own_bounds = bounds(&solid);
    let near: Vec<_> = tools.iter().filter(|tool| bounds(tool).overlaps(&own_bounds)).collect();
    if near.is_empty() {
        return Ok(solid);
    }
    let (mut sum, mut warnings) = (Outline::default(), Vec::new());
    for (surface, is_turned) in [(&solid, false)].into_iter().chain(near.into_iter().map(|tool| (tool, true))) {
        let Prepared { plc, warnings: of_repair, .. } = prepare(surface, &Options::default())?;
        sum.add(&plc, is_turned);
        warnings.extend(of_repair);
    }
    // Its repair is what was asked for, and so no news.
    let mut difference = Outline::default();
    difference.add(&prepare(&sum.into_surface()?, &Options::default())?.plc, false);
    Ok(Surface { warnings, ..difference.into_surface()? })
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
            let difference = subtract(surface(&cuboid([0.0; 3], [4.0; 3])), tools).unwrap();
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
    }
}
