//! Makes the surface mesh of a PLC, by merging coplanar triangles of one patch into facets.
//!
//! A CAD export cuts each flat face into needles. The edges between them mean nothing, so they are left free to flip,
//! and only the borders of facets become segments. Facets grow outward from the largest triangles, whose planes are
//! the surest.

use super::edge_table::EdgeTable;
use super::structure::{Label, State, SurfaceMesh, Triangles};
use crate::complex::carrier::Carrier;
use crate::complex::facet::{FLATNESS, Facet, Merge};
use crate::kernel::{FacetId, Points, Triangle, Vertex, explicit, geometry, ordered};
use crate::surface::Plc;
use crate::triangles::HalfEdge;
use rustc_hash::FxHashSet;

const IN_NO_FACET: Label = Label { facet: FacetId::NONE, state: State::Active };

impl SurfaceMesh {
    /// The coordinates of `plc` must be at most 1 in size.
    pub fn new(plc: &Plc, merge: Merge) -> Self {
        let mut triangles = unlabelled(plc);
        let facets = find_facets(plc, &mut triangles, merge);
        let free_edges = join_within_facets(&mut triangles, &plc.line_edges());
        let (loose_vertices, loose_edges): (Vec<_>, Vec<_>) = plc.loose_parts().into_iter().partition(|[a, b]| a == b);
        let mut surface = Self {
            points: Points::explicit(plc.vertices.iter().copied()),
            carriers: Vertex::range(plc.vertices.len()).map(Carrier::Input).collect(),
            facets,
            triangles,
            loose_vertices: loose_vertices.into_iter().map(|[vertex, _]| vertex).collect(),
            loose_edges: loose_edges.into_iter().collect(),
            are_folds_frozen: false,
            cavity: Default::default(),
        };
        surface.legalize(free_edges);
        surface.forget_changes();
        surface
    }
}

/// The facets of a PLC, and for each of its triangles the one that it is in.
pub(crate) fn facets_of(plc: &Plc, merge: Merge) -> (Vec<Facet>, Vec<FacetId>) {
    let mut triangles = unlabelled(plc);
    let facets = find_facets(plc, &mut triangles, merge);
    (facets, triangles.slots().map(|triangle| triangles.label(triangle).facet).collect())
}

fn unlabelled(plc: &Plc) -> Triangles {
    let mut triangles = Triangles::new(EdgeTable::with_capacity(2 * plc.triangles.len()), plc.triangles.len());
    for &corners in &plc.triangles {
        triangles.add(corners, IN_NO_FACET);
    }
    triangles
}

/// Labels each triangle with its facet.
fn find_facets(plc: &Plc, triangles: &mut Triangles, merge: Merge) -> Vec<Facet> {
    let positions = |triangle: Triangle| plc.triangles[triangle].map(|corner| plc.vertices[corner]);
    let mut seeds: Vec<_> = triangles.slots().collect();
    // Single precision and a stable sort keep equal triangles in the same order when the model is moved.
    seeds.sort_by_cached_key(|&seed| std::cmp::Reverse((geometry::area(positions(seed)) as f32).to_bits()));

    let (mut facets, mut members) = (Vec::new(), Vec::new());
    for seed in seeds {
        if triangles.label(seed) != IN_NO_FACET {
            continue;
        }
        let label = Label { facet: FacetId::new(facets.len()), state: State::Active };
        let mut facet = grow_facet(plc, triangles, seed, label, merge, &mut members);
        // Each vertex was near the plane when it joined. If the plane has since tilted away, the face is curved.
        let mut vertices = members.iter().copied().flat_map(positions);
        if !facet.is_planar && vertices.any(|position| facet.height(position).abs() > FLATNESS) {
            members.iter().for_each(|&member| triangles.set_label(member, IN_NO_FACET));
            facet = grow_facet(plc, triangles, seed, label, Merge::Exactly, &mut members);
        }
        facets.push(facet);
    }
    facets
}

/// Gives `label` to the seed and to all that can join it, breadth first, and lists them in `members`.
fn grow_facet(
    plc: &Plc,
    triangles: &mut Triangles,
    seed: Triangle,
    label: Label,
    merge: Merge,
    members: &mut Vec<Triangle>,
) -> Facet {
    let mut facet = Facet::new(plc, seed);
    triangles.set_label(seed, label);
    members.clear();
    members.push(seed);
    let mut next = 0;
    while let Some(&member) = members.get(next) {
        next += 1;
        for edge in member.edges() {
            let Some(entry) = only_neighbour(triangles, edge) else { continue };
            let neighbour = entry.triangle();
            let is_alike = (plc.sides[neighbour], plc.patches[neighbour]) == (facet.sides, facet.patch);
            let is_kept = facet.is_kept || plc.is_kept(neighbour.index());
            if triangles.label(neighbour) != IN_NO_FACET || !is_alike || is_kept {
                continue;
            }
            // A triangle that is folded back onto the facet is coplanar too, but turns the other way.
            let [a, b, c] = plc.triangles[neighbour].map(|corner| plc.vertices[corner]);
            if let Some(wider) = facet.extended(triangles.apex(entry), plc, merge)
                && explicit::orient2d(a, b, c, facet.axis) == facet.facing
            {
                facet = wider;
                triangles.set_label(neighbour, label);
                members.push(neighbour);
            }
        }
    }
    facet
}

/// The half-edge that runs back along `edge`, if just two triangles meet there.
fn only_neighbour(triangles: &Triangles, edge: HalfEdge) -> Option<HalfEdge> {
    let ends @ [from, to] = triangles.ends(edge);
    let &[first, second] = triangles.lookup.triangles_on(ends) else { return None };
    let back = triangles.edge_from(if first == edge.triangle() { second } else { first }, to);
    (triangles.tip(back) == from).then_some(back)
}

/// Makes neighbours of the triangles of each facet, and returns the edges between them. What is left are the segments.
/// An embedded line is one too, though it has one facet on both sides.
fn join_within_facets(triangles: &mut Triangles, line_edges: &FxHashSet<[Vertex; 2]>) -> Vec<[Vertex; 2]> {
    let mut free_edges = Vec::new();
    for edge in triangles.slots().flat_map(Triangle::edges) {
        if triangles.twin(edge).is_none()
            && let Some(twin) = only_neighbour(triangles, edge)
            && triangles.label(twin.triangle()) == triangles.label(edge.triangle())
            && !line_edges.contains(&ordered(triangles.ends(edge)))
        {
            triangles.join(edge, twin, false);
            free_edges.push(triangles.ends(edge));
        }
    }
    free_edges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::EdgeKind;
    use crate::testing::shapes;
    use fastrand::Rng;

    fn count(surface: &SurfaceMesh, kind: EdgeKind) -> usize {
        surface.edges().filter(|(_, edge)| edge.kind == kind).count()
    }

    #[test]
    fn a_cube_has_six_facets_and_twelve_segments() {
        let cube = SurfaceMesh::new(&shapes::cube().plc(), Merge::Exactly);
        cube.validate().unwrap();
        assert_eq!((cube.facets.len(), count(&cube, EdgeKind::Segment), count(&cube, EdgeKind::Free)), (6, 12, 6));
    }

    #[test]
    fn the_border_of_a_patch_is_a_segment_even_in_a_flat_face() {
        let mut plc = shapes::cube().plc();
        plc.patches[0] = plc.patch_names.len() as u32;
        let cube = SurfaceMesh::new(&plc, Merge::Exactly);
        assert_eq!((cube.facets.len(), count(&cube, EdgeKind::Segment)), (7, 13));
    }

    #[test]
    fn a_turned_cylinder_has_the_facets_of_an_upright_one() {
        let turned = shapes::twisted_prism(30, 0.0).rotated(&mut Rng::with_seed(2)).plc();
        assert_eq!(SurfaceMesh::new(&turned, Merge::UpToRounding).facets.len(), 32);
        assert!(SurfaceMesh::new(&turned, Merge::Exactly).facets.len() > 80);
    }
}
