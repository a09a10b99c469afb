//! Puts a box around the part, so that the space outside it can be meshed too, as for a flow or a field.

use crate::api::{Error, Length, Result, make_unique};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{RegionId, Vertex};
use crate::surface::plc::{Origin, Plc, Stem};
use glam::{BVec3, DVec3};

/// Each side's name and corners, counter-clockwise from outside. Bit `k` of a corner is its end of axis `k`.
const SIDES: [(&str, [usize; 4]); 6] = [
    ("xmin", [0, 4, 6, 2]),
    ("xmax", [1, 3, 7, 5]),
    ("ymin", [0, 1, 5, 4]),
    ("ymax", [2, 6, 7, 3]),
    ("zmin", [0, 2, 3, 1]),
    ("zmax", [4, 5, 7, 6]),
];

/// Adds the six sides of a box that is `margin` larger than the part, with `region` inside them.
pub(super) fn enclose(plc: &mut Plc, margin: Length, region: RegionId) -> Result<()> {
    let part = Bounds::of(plc.vertices.iter().copied());
    let Bounds { low, high } = part.grown(margin.resolve(part.diagonal()));
    // A tiny margin can be lost to rounding.
    let is_clear = low.cmplt(part.low).all() && high.cmpgt(part.high).all();
    if !(is_clear && low.is_finite() && high.is_finite()) {
        return Err(Error::usage(format!("an enclosure of {margin} gives no box that is clear of the part")));
    }
    let first_corner = plc.vertices.len();
    for corner in 0..8 {
        let is_high = BVec3::from([1, 2, 4].map(|bit| corner & bit != 0));
        plc.vertices.push(DVec3::select(is_high, high, low));
    }
    for (name, corners) in SIDES {
        let [a, b, c, d] = corners.map(|corner| Vertex::new(first_corner + corner));
        plc.triangles.extend([[a, b, c], [a, c, d]]);
        plc.sides.extend([[region, RegionId::OUTSIDE]; 2]);
        plc.patches.extend([plc.patch_names.len() as u32; 2]);
        plc.patch_names.push(name.into());
        plc.patch_stems.push(Stem { name: name.into(), origin: Origin::Named });
    }
    make_unique(&mut plc.patch_names);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::geometry::normal;

    fn part() -> Plc {
        Plc { vertices: vec![DVec3::ONE, DVec3::splat(2.0)], ..Plc::default() }
    }

    #[test]
    fn each_side_looks_outward_along_the_axis_that_it_is_named_for() {
        let mut plc = part();
        enclose(&mut plc, Length::Absolute(1.0), RegionId(0)).unwrap();
        for (corners, &patch) in plc.triangles.iter().zip(&plc.patches) {
            let (axis, end) = plc.patch_names[patch as usize].split_at(1);
            let outward = DVec3::AXES["xyz".find(axis).unwrap()] * if end == "max" { 1.0 } else { -1.0 };
            let triangle = corners.map(|corner| plc.vertices[corner]);
            assert_eq!((normal(triangle), (triangle[0] - 1.5).dot(outward)), (outward * 9.0, 1.5));
        }
        assert_eq!(plc.triangles.len(), 12);
    }

    #[test]
    fn a_margin_that_is_lost_to_rounding_is_refused() {
        assert!(enclose(&mut part(), Length::Absolute(1e-17), RegionId(0)).is_err());
    }
}
