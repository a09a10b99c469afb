//! Fills a cavity with the star of its point, if that loses nothing of the input.
//!
//! Each face of the cavity boundary gets one tetrahedron, and keeps its label. If the point is on a facet, the
//! subfacets under the cavity go too. They make a cavity in the plane, with an *outline*, and each edge of the outline
//! makes a new subfacet with the point. That is a side face of the tetrahedron which stands on the edge.
//!
//! ```text
//!      +-----------+            +-----------+
//!      | `-.       |            | `-.   .-' |
//!      |    •`-.   |     →      |     •     |        Two subfacets and their outline, seen from above.
//!      |         `-|            | .-'   `-. |
//!      +-----------+            +-----------+
//! ```
//!
//! The caller has seen to it that the new tetrahedra are positive, so they fill the cavity. That leaves three things to
//! check: no vertex or embedded line is lost inside the cavity, no segment is lost among the subfacets that go, and the
//! point sees each edge of the outline from inside, so that the new subfacets cover what the old ones did.

use super::cavity::Cavity;
use super::pleats::turns_over;
use crate::complex::{Carrier, TetLabel};
use crate::improve::editor::Editor;
use crate::kernel::explicit::orient2d;
use crate::kernel::{FacetId, Vertex, edges_of, ordered, third_corner};
use crate::tets::Face;
use smallvec::SmallVec;

/// An edge between a subfacet that goes and the cavity boundary.
struct OutlineEdge {
    /// The lesser first.
    ends: [Vertex; 2],
    facet: FacetId,
}

type Outline = SmallVec<[OutlineEdge; 32]>;

/// Inserts the point of a traced cavity that sees all of its boundary, and lists its star in `editor.created`.
/// Returns false, and changes nothing, if a vertex, a segment or a part of a facet would be lost.
pub(super) fn fill_if_sound(mut cavity: Cavity) -> bool {
    let mut outline = Outline::new();
    let is_sound = keeps_every_vertex(&mut cavity)
        && keeps_every_line(&cavity)
        && trace_outline(&cavity, &mut outline)
        && !lies_flat(&cavity)
        && !spoils_faces(&cavity)
        && !lowers_least_angle(&cavity);
    if is_sound {
        fill(&mut cavity, &outline);
    }
    is_sound
}

/// Whether each corner of the cavity's tetrahedra is on its boundary.
fn keeps_every_vertex(cavity: &mut Cavity) -> bool {
    let mut on_boundary = std::mem::take(&mut cavity.editor.scratch.seen);
    let mesh = &cavity.editor.mesh;
    on_boundary.clear(mesh.positions.len());
    for &face in cavity.boundary() {
        for vertex in mesh.tets.triangle(face) {
            on_boundary.insert(vertex);
        }
    }
    let keeps_all =
        cavity.tets().iter().all(|&tet| mesh.tets.corners(tet).iter().all(|&corner| on_boundary.contains(corner)));
    cavity.editor.scratch.seen = on_boundary;
    keeps_all
}

/// Whether each edge of an embedded line in the cavity is on its boundary, or is the one that the point splits.
#[inline]
fn keeps_every_line(cavity: &Cavity) -> bool {
    let editor = &*cavity.editor;
    editor.line_edges_of(cavity.tets()).all(|(_, ends)| {
        cavity.boundary().iter().any(|&face| has_edge(editor, face, ends)) != cavity.site.splits(editor, ends)
    })
}

/// Lists the outline. Returns false if the point does not see an edge of it, or an edge inside it has to stay.
fn trace_outline(cavity: &Cavity, outline: &mut Outline) -> bool {
    let editor = &*cavity.editor;
    for &subfacet in cavity.subfacets() {
        let facet = editor.mesh.facet_of(subfacet);
        for ends in edges_of(editor.mesh.tets.triangle(subfacet)) {
            if cavity.boundary().iter().any(|&face| has_edge(editor, face, ends)) {
                if !sees_edge_from_inside(cavity, subfacet, ends) {
                    return false;
                }
                outline.push(OutlineEdge { ends: ordered(ends), facet });
            } else if !may_remove_edge(cavity, subfacet, ends) {
                return false;
            }
        }
    }
    true
}

#[inline]
fn has_edge(editor: &Editor, face: Face, ends: [Vertex; 2]) -> bool {
    let triangle = editor.mesh.tets.triangle(face);
    ends.iter().all(|end| triangle.contains(end))
}

/// Whether the point is strictly on the same side of an edge as the subfacet that has it, in the plane of the facet.
/// Rounding may have turned that subfacet over, so the new one has to be checked too.
fn sees_edge_from_inside(cavity: &Cavity, subfacet: Face, ends: [Vertex; 2]) -> bool {
    let mesh = &cavity.editor.mesh;
    let axis = cavity.editor.context.facets[mesh.facet_of(subfacet)].axis;
    let [p, q] = ends.map(|end| mesh.at(end));
    let inside = third_corner(mesh.tets.triangle(subfacet), ends);
    let point = cavity.site.position;
    orient2d(p, q, point, axis) == orient2d(p, q, mesh.at(inside), axis)
        && !turns_over(cavity.editor, subfacet, inside, point)
}

/// Whether an edge of a subfacet may go. One at which the facet ends may only if the point splits its segment.
fn may_remove_edge(cavity: &Cavity, subfacet: Face, ends: [Vertex; 2]) -> bool {
    let editor = &*cavity.editor;
    if editor.is_pinched_edge(ends) {
        return false;
    }
    let facet = editor.mesh.facet_of(subfacet);
    let is_in_another_facet = |&other: &Face| editor.mesh.facet_of(other) != facet && has_edge(editor, other, ends);
    let is_subsegment = cavity.subfacets().iter().any(is_in_another_facet)
        || editor.context.facets[facet].is_inner_sheet() && is_free_border(cavity, subfacet, ends);
    !is_subsegment || editor.segment_between(ends).map(Carrier::Segment) == Some(cavity.site.carrier)
}

/// Whether the subfacet is the only one on an edge that is inside the cavity. It is listed from both its sides.
fn is_free_border(cavity: &Cavity, subfacet: Face, ends: [Vertex; 2]) -> bool {
    let editor = &*cavity.editor;
    let sides = [subfacet, editor.mesh.tets.across(subfacet)];
    cavity.subfacets().iter().all(|other| sides.contains(other) || !has_edge(editor, *other, ends))
}

/// Whether a new tetrahedron would stand on a subfacet in the point's own plane. Rounding can make that positive.
fn lies_flat(cavity: &Cavity) -> bool {
    cavity.boundary().iter().any(|&face| cavity.site.is_on(cavity.editor.mesh.facet_of(face)))
}

fn spoils_faces(cavity: &Cavity) -> bool {
    let cones = cavity.boundary().iter().map(|&face| cavity.cone(face));
    cavity.editor.spoils_faces(cavity.tets(), cones)
}

#[inline]
fn lowers_least_angle(cavity: &Cavity) -> bool {
    let objective = &cavity.editor.context.objective;
    objective.has_least_angle()
        && cavity.boundary().iter().any(|&face| objective.is_under_least_angle(cavity.cone(face)))
}

fn fill(cavity: &mut Cavity, outline: &[OutlineEdge]) {
    let vertex = cavity.editor.add_vertex(cavity.site.position, cavity.site.carrier);
    cavity.replace_by_star(vertex);
    let facet_of_side = |ends| {
        let edge = outline.iter().find(|edge| edge.ends == ordered(ends));
        edge.map_or(FacetId::NONE, |edge| edge.facet)
    };
    // New tetrahedra never take the slots of those that they replace, so the old labels can still be read.
    for index in 0..cavity.boundary().len() {
        let base = cavity.boundary()[index];
        let editor = &mut *cavity.editor;
        let tet = editor.created[index];
        let [a, b, c, _] = editor.mesh.tets.corners(tet);
        let facets = [facet_of_side([b, c]), facet_of_side([c, a]), facet_of_side([a, b]), editor.mesh.facet_of(base)];
        editor.adopt(tet, TetLabel { facets, region: editor.region(base.tet()) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, REGULAR};
    use crate::improve::operations::site::Site;
    use crate::tets::Tet;
    use glam::{DVec3, dvec3};

    /// Fills the cavity of all tetrahedra of a model.
    fn fill_whole(model: &mut Model, site: impl FnOnce(&Editor) -> Site) -> bool {
        model.edit(|editor| {
            let site = Site { seeds: editor.mesh.tets.iter().collect(), ..site(editor) };
            let mut cavity = Cavity::new(editor, site);
            assert!(cavity.shrink_until_visible(0.0));
            fill_if_sound(cavity)
        })
    }

    #[test]
    fn one_tetrahedron_becomes_four_three_or_two() {
        let regular = Model::new(&REGULAR, &[[0, 1, 2, 3]]);
        let sites: [fn(&Editor) -> Site; 3] = [
            |_| Site::in_space(DVec3::ZERO, Tet(0)),
            |editor| Site::on_subfacet(editor, Tet(0).face(0), DVec3::ZERO),
            |editor| Site::at_midpoint(editor, Tet(0), [Vertex(0), Vertex(1)]).unwrap(),
        ];
        for (site, expected) in sites.into_iter().zip([4, 3, 2]) {
            let mut model = regular.clone();
            assert!(fill_whole(&mut model, site));
            assert_eq!(model.tet_count(), expected);
        }
    }

    #[test]
    fn a_cavity_that_swallows_a_vertex_is_refused() {
        let mut model = Model::split_regular(DVec3::ZERO);
        assert!(!fill_whole(&mut model, |_| Site::in_space(0.1 * DVec3::X, Tet(0))));
    }

    /// Rounding can leave a point off its facet. Here it is far off, above a face that overhangs the facet z = 0.
    #[test]
    fn a_point_that_is_beyond_the_outline_is_refused_though_it_sees_the_boundary() {
        let mut model = Model::new(&[DVec3::ZERO, DVec3::X, DVec3::Y, dvec3(-1.0, 0.3, 1.0)], &[[0, 1, 2, 3]]);
        let position = dvec3(-0.1, 0.3, 0.3);
        let site = |editor: &Editor| Site { position, ..Site::on_subfacet(editor, Tet(0).face(3), position) };
        assert!(!fill_whole(&mut model, site));
    }

    #[test]
    fn a_subsegment_goes_only_for_a_point_of_its_own_segment() {
        let mut model = Model::new(&REGULAR, &[[0, 1, 2, 3]]);
        let on_both_facets = |editor: &Editor| Site::at_midpoint(editor, Tet(0), [Vertex(0), Vertex(1)]).unwrap();
        let other_segment = Carrier::Segment([Vertex(2), Vertex(3)]);
        assert!(!fill_whole(&mut model, |editor| Site { carrier: other_segment, ..on_both_facets(editor) }));
    }
}
