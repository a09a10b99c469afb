//! Puts a box around the part.

use super::names::make_unique;
use crate::api::{Error, Length, Result};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{RegionId, Vertex};
use crate::surface::plc::Plc;
use glam::{BVec3, DVec3};

/// Each side's name and corners, counter-clockwise from outside. Bit `k` of a corner is its end of axis `k`.
const SIDES: [(&str, [u32; 4]); 6] = [
    ("xmin", [0, 4, 6, 2]),
    ("xmax", [1, 3, 7, 5]),
    ("ymin", [0, 1, 5, 4]),
    ("ymax", [2, 6, 7, 3]),
    ("zmin", [0, 2, 3, 1]),
    ("zmax", [4, 5, 7, 6]),
];

/// Adds the six sides of a box that is `margin` larger than the part, with `region` inside them.
pub(in crate::surface) fn enclose(plc: &mut Plc, margin: Length, region: RegionId) -> Result<()> {
    let part = Bounds::of(plc.vertices.iter().copied());
    let Bounds { low, high } = part.grown(margin.resolve(part.diagonal()));
    if !(low.cmplt(part.low).all() && high.cmpgt(part.high).all() && low.is_finite() && high.is_finite()) {
        return Err(Error::usage(format!("an enclosure of {margin} gives no box that is clear of the part")));
    }
    let first = plc.vertices.len() as u32;
    plc.vertices.extend((0..8).map(|bits| DVec3::select(BVec3::from([1, 2, 4].map(|bit| bits & bit != 0)), high, low)));
    for (name, corners) in SIDES {
        let [a, b, c, d] = corners.map(|corner| Vertex(first + corner));
        plc.triangles.extend([[a, b, c], [a, c, d]]);
        plc.sides.extend([[region, RegionId::OUTSIDE]; 2]);
        plc.patches.extend([plc.patch_names.len() as u32; 2]);
        plc.patch_names.push(name.into());
    }
    make_unique(&mut plc.patch_names);
    Ok(())
}
