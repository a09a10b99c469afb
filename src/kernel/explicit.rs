//! Exact predicates on plain coordinates of any finite size.

use super::formulas::{Area, Volume};
use super::numbers::Sign;
use super::{filters, stages};
use glam::DVec3;

/// Positive if `d` sees `a b c` counter-clockwise.
#[inline]
pub(crate) fn orient3d(a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> Sign {
    filters::volume(b - a, c - a, d - a, 0.0).unwrap_or_else(|| orient3d_exactly(a, b, c, d))
}

#[inline(never)]
fn orient3d_exactly(a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> Sign {
    // Faces square to an axis are by far the commonest degenerate case.
    if (a.cmpeq(b) & a.cmpeq(c) & a.cmpeq(d)).any() {
        return Sign::Zero;
    }
    stages::sign(&Volume, a.into(), [b.into(), c.into(), d.into()])
}

/// Positive if `a b c` is counter-clockwise when seen from the tip of `axis`.
#[inline]
pub(crate) fn orient2d(a: DVec3, b: DVec3, c: DVec3, axis: usize) -> Sign {
    let flat = [a, b, c].map(|point| robust::Coord { x: point[(axis + 1) % 3], y: point[(axis + 2) % 3] });
    // `robust` has no guard against underflow or overflow.
    let in_range = |value: f64| value == 0.0 || (1e-42..1e60).contains(&value.abs());
    if flat.iter().all(|point| in_range(point.x) && in_range(point.y)) {
        Sign::of(robust::orient2d(flat[0], flat[1], flat[2]))
    } else {
        stages::sign(&Area { axis }, a.into(), [b.into(), c.into()])
    }
}
