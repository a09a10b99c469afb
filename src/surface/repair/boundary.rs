//! Reduces a closed soup to the boundary of its solid.
//!
//! Once no faces intersect, the cells between them have winding numbers, and a face stays only if it has different
//! spaces on its two sides. That removes what is inside the union of bodies that overlap, and keeps interfaces.
//!
//! ```text
//!   ┌───────┐              ┌───────┐
//!   │ 1 ┌───┼───┐          │       └───┐
//!   │   │ 2 │ 1 │    →     │     1     │
//!   └───┼───┘   │          └───┐       │
//!       └───────┘              └───────┘
//! ```

use super::draft::Draft;
use super::log::Guess;
use super::untangle::{Effort, untangle};
use crate::api::{Error, Options, RepairKind, Result};
use crate::kernel::geometry::area;
use crate::kernel::{Triangle, Vertex};
use crate::surface::regions::{Solid, Space};
use crate::surface::soup::{Edges, Mark};
use glam::DVec3;

/// Relative to the resolution, the thinnest cell that is kept. Either of its two sides may be off by the resolution.
const THINNEST: f64 = 2.0;

/// How the error starts if there is no solid.
pub(in crate::surface) const NO_VOLUME: &str = "the surface encloses no volume";

/// Resolves the intersections, and keeps the faces that bound a region. The result is a valid solid.
pub(super) fn keep_boundary(draft: &mut Draft, resolution: f64, effort: Effort, options: &Options) -> Result<()> {
    untangle(draft, resolution, effort, options)?;
    keep_regions(draft, THINNEST * resolution)
}

/// The same for a soup without intersections. A cell thinner than `thinnest` joins a neighbour.
pub(super) fn keep_regions(Draft { soup, log, bodies }: &mut Draft, thinnest: f64) -> Result<()> {
    let solid = Solid::new(soup, &Edges::new(soup), bodies, thinnest)?;
    if !solid.spaces.iter().any(Space::is_solid) {
        return Err(Error::input(NO_VOLUME).at(soup.in_model(soup.at(Vertex(0)))));
    }

    let note = |guess: &mut Guess, face: Triangle| {
        let triangle = soup.triangle(face);
        guess.add(area(triangle) / log.area, soup.in_model(triangle.iter().sum::<DVec3>() / 3.0));
    };
    for face in soup.face_handles().filter(|&face| !solid.touches(face)) {
        match soup.faces[face].mark {
            Mark::Sheet(tag) => note(log.trimmed.entry(tag).or_default(), face),
            _ => note(&mut log.left_out, face),
        }
    }
    for &face in &solid.cancelled {
        note(&mut log.cancelled, face);
    }
    // What later passes find is only what they have moved.
    log.sharings.get_or_insert_with(|| solid.sharings.clone());
    let face_count = soup.faces.len();
    solid.reduce_to_boundary(soup, bodies);
    log.add(RepairKind::SliverRemoved, solid.slivers);
    log.add(RepairKind::TriangleRemoved, face_count - soup.faces.len());
    debug_assert!(soup.is_closed());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    fn boundary_of(parts: &[Triangles]) -> Result<Draft> {
        let mut draft = Draft::new(soup(&parts.concat()));
        keep_boundary(&mut draft, 1.0 / 1024.0, Effort::Full, &Options::default()).map(|()| draft)
    }

    #[test]
    fn faces_inside_a_union_go_and_are_not_missed() {
        let Draft { soup, log, .. } = boundary_of(&[cube(0.0, 2.0), cube(1.0, 3.0)]).unwrap();
        assert_eq!((volume(&soup), total_area(&soup), log.left_out.share), (15.0, 42.0, 0.0));
    }

    #[test]
    fn a_sliver_is_left_out_beside_a_body_and_is_no_solid_alone() {
        let sliver = cuboid([0.0, 0.0, 2.0], [1.0, 1.0, 2.001]);
        let Draft { soup, log, .. } = boundary_of(&[cube(0.0, 1.0), sliver.clone()]).unwrap();
        assert_eq!(soup.faces.len(), 12);
        assert_eq!([RepairKind::SliverRemoved, RepairKind::TriangleRemoved].map(|kind| log.count(kind)), [1, 12]);
        assert_near(log.left_out.share, 0.25, 0.001);
        assert!(boundary_of(&[sliver]).is_err());
    }
}
