//! Untangling: mends the tetrahedra that rounding has flattened or inverted, and the vertices that it has made alike.
//!
//! The CDT is valid on its exact points, but some of those have no f64 coordinates. No special operation is needed to
//! mend that. An invalid tetrahedron costs more than any number of valid ones, so every edit that removes it pays, and
//! no edit makes a new one. So their number only falls.

use super::sweep::collapse_or_smooth;
use crate::api::{Error, Result};
use crate::complex::Carrier;
use crate::improve::editor::Editor;
use crate::improve::objective::{FLAT_HEIGHT, INVALID};
use crate::improve::operations::{Effort, VertexStar, flip, insert_near, nudge};
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::{is_flat, position_key};
use crate::tets::{EDGES, Tet};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// Leaves every tetrahedron positive, or gives the place of one that could not be mended.
pub(super) fn untangle(editor: &mut Editor) -> Result<()> {
    let mut invalid = flip_flat_and_list_invalid(editor);
    // Mending one can make room to mend another, so they are tried for as long as any goes.
    while !invalid.is_empty() {
        let count_before = invalid.len();
        invalid.retain(|&tet| {
            if is_invalid(editor, tet) && editor.may_go_on() {
                try_every_edit(editor, tet);
            }
            is_invalid(editor, tet)
        });
        if invalid.len() == count_before {
            let [corner, ..] = editor.mesh.shape(invalid[0]);
            return Err(no_room(corner));
        }
    }
    Ok(())
}

/// Parts the points that have one position. That happens on two sheets with no more than rounding of outside between
/// them, where no tetrahedron has both and so none is flat.
pub(super) fn part_coincident(editor: &mut Editor) -> Result<()> {
    let mesh = &editor.mesh;
    let mut by_position = FxHashMap::default();
    let mut pairs = Vec::new();
    for vertex in mesh.used_vertices().filter(|&vertex| mesh.carriers[vertex] != Carrier::Space) {
        pairs.extend(by_position.insert(position_key(mesh.at(vertex)), vertex).map(|other| [vertex, other]));
    }
    for pair @ [one, other] in pairs {
        let is_nudged = |vertex| VertexStar::gather(editor, vertex).is_some_and(|mut star| nudge(&mut star));
        if !pair.into_iter().any(is_nudged) && editor.mesh.at(one) == editor.mesh.at(other) {
            return Err(no_room(editor.mesh.at(one)));
        }
    }
    Ok(())
}

fn no_room(place: DVec3) -> Error {
    Error::limit("no mesh was found that stays valid when rounded to f64").at(place)
}

/// Those that rounding left barely positive would be inverted by the next split, so they are flipped away if they can
/// be.
fn flip_flat_and_list_invalid(editor: &mut Editor) -> Vec<Tet> {
    let mut invalid = Vec::new();
    for tet in Tet::range(editor.mesh.tets.slots()) {
        if editor.mesh.tets.exists(tet) && is_flat_or_inverted(editor.mesh.shape(tet)) && editor.may_go_on() {
            if is_invalid(editor, tet) {
                invalid.push(tet);
            } else {
                flip(editor, tet, Effort::Thorough);
            }
        }
    }
    invalid
}

/// Much cheaper than a cost, and false for nearly all.
fn is_flat_or_inverted(shape @ [a, b, c, d]: [DVec3; 4]) -> bool {
    is_flat(shape, FLAT_HEIGHT) || !orient3d(a, b, c, d).is_positive()
}

fn is_invalid(editor: &mut Editor, tet: Tet) -> bool {
    editor.mesh.tets.exists(tet) && editor.cost(tet) >= INVALID
}

/// Makes the first edit that works, sparing no effort.
fn try_every_edit(editor: &mut Editor, tet: Tet) {
    if flip(editor, tet, Effort::Thorough) {
        return;
    }
    for corner in editor.mesh.tets.corners(tet) {
        if let Some(mut star) = VertexStar::gather(editor, corner)
            && collapse_or_smooth(&mut star, usize::MAX)
        {
            return;
        }
    }
    insert_near(editor, tet, EDGES.len());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::improve::fixtures::{Model, REGULAR, costs, cube_points, default_objective};
    use crate::improve::objective::FLAT;
    use crate::kernel::Vertex;
    use crate::testing::seeded;
    use glam::dvec3;
    use proptest::prelude::*;

    #[test]
    fn a_tetrahedron_on_a_facet_goes_whether_it_is_barely_positive_flat_or_inverted() {
        for height in [-1e-16, 0.0, 1e-16] {
            let points = [dvec3(-1.0, 0.0, -1e-16), DVec3::X, -DVec3::Y, DVec3::Y, DVec3::Z];
            let mut model = Model::new(&points, &[[0, 1, 2, 3], [0, 2, 3, 4], [1, 2, 3, 4]]);
            model.mesh.positions[0].z = height;
            model.edit(untangle).unwrap();
            assert_eq!(model.tet_count(), 2);
            assert!(costs(&model.mesh).all(|cost| cost < FLAT));
        }
    }

    #[test]
    fn what_cannot_be_mended_is_an_error() {
        let mut model = Model::new(&REGULAR, &[[0, 1, 2, 3]]);
        model.mesh.positions.swap(0, 1);
        let result = model.with_context(default_objective(), |context| model.work().edit(&context, 0, untangle));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Limit);
    }

    #[test]
    fn points_that_coincide_across_a_crack_are_parted_within_their_facets() {
        // Two tetrahedra on either side of z = 0 that share no vertex, each split at the origin.
        let base = |size: f64| [dvec3(size, 0.0, 0.0), dvec3(-size, size, 0.0), dvec3(-size, -size, 0.0)];
        let points = [&base(1.0)[..], &[DVec3::Z, DVec3::ZERO], &base(2.0), &[-DVec3::Z, DVec3::ZERO]].concat();
        let around = |first: usize| [0, 1, 2].map(|side| [side, (side + 1) % 3, 3, 4].map(|corner| first + corner));
        let mut model = Model::new(&points, [around(0), around(5)].as_flattened());
        model.edit(part_coincident).unwrap();
        let [one, other] = [4, 9].map(|vertex| model.mesh.positions[vertex]);
        assert!(one != other && one.distance(other) < 1e-5 && [one.z, other.z] == [0.0; 2]);
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn a_point_that_is_pushed_out_of_its_star_is_mended(mut points in cube_points(), axis in 0..3_usize) {
            points.insert(0, dvec3(1.5, 1.5, 1.5));
            let mut model = Model::two_cubes(&points);
            let vertex = Vertex(8);
            prop_assert_eq!(model.mesh.carriers[vertex], Carrier::Space);
            while costs(&model.mesh).all(|cost| cost < INVALID) {
                model.mesh.positions[vertex][axis] += 0.25;
            }
            prop_assert!(model.edit(untangle).is_ok());
        }
    }
}
