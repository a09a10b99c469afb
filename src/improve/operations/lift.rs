//! Takes a Steiner point off a surface that has to keep its triangles.
//!
//! ```text
//!        o-------o                 o-------o
//!       / \     / \               / `.   .' \         In section. The subfacets at v give way to triangles between
//!      /   \   /   \       →     /    `•'    \        its neighbours, which close its link. A new point • inside
//!     /     \ /     \           /  .-'   `-.  \       then gets a cone on all of that.
//!    a=======v=======b         a===============b
//! ```
//!
//! The subfacets part the star of v into *sectors*: one on the boundary, two on an interface, and any number on a
//! segment. Each gets a point of its own. As v sees its whole link, so does a point near enough, and only the
//! precision of f64 can keep that from existing. The exception is the free border of an inner sheet, where one sector
//! has both sides of a facet.
//!
//! Source: George, Borouchaki and Saltel 2003, "'Ultimate' robustness in meshing an arbitrary polyhedron".

use super::apex::{Apex, better_apex};
use super::ears::clip_ears;
use super::plan::{NewSubfacet, NewTet, Plan};
use crate::complex::Carrier;
use crate::improve::editor::Editor;
use crate::improve::objective::INVALID;
use crate::kernel::geometry::accurate_normal;
use crate::kernel::{FacetId, RegionId, Vertex, edges_of};
use crate::tets::{Face, Tet, slot_of};
use glam::DVec3;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The point starts at one of these shares of the way to the first face of the link that would hide it.
const STARTS: [f64; 3] = [0.5, 0.1, 0.9];
/// Its next neighbour on the surface has only the room that it leaves, so it is worth placing well.
const SMOOTHING_STEPS: usize = 8;

/// Tetrahedra at the vertex that no subfacet parts.
struct Sector {
    region: RegionId,
    /// Their faces opposite the vertex, as it sees them: counter-clockwise.
    link: Vec<[Vertex; 3]>,
    /// The facets at the vertex that it touches, each with whether it is behind that.
    walls: Vec<(FacetId, bool)>,
}

/// Replaces `vertex` by points in space. `star` has all its tetrahedra, which a search misses on a pinched edge.
/// The new ones are listed in `editor.created`.
pub(in crate::improve) fn lift(editor: &mut Editor, vertex: Vertex, star: &[Tet]) -> bool {
    let Some(subfacets) = subfacets_without(editor, vertex, star) else { return false };
    let mut cones = Vec::new();
    for sector in sectors(editor, vertex, star) {
        let bases = sector.closed_by(&subfacets);
        let Some(apex) = find_apex(editor, &bases, editor.mesh.at(vertex), sector.inward(editor)) else { return false };
        cones.push((sector.region, bases, apex));
    }
    let mut plan = Plan::default();
    for (region, bases, position) in cones {
        let apex = editor.add_vertex(position, Carrier::Space);
        plan.tets.extend(bases.into_iter().map(|[a, b, c]| NewTet { corners: [a, b, c, apex], region }));
    }
    let is_lifted = plan.carry_out(editor, star, &subfacets);
    if is_lifted {
        editor.mesh.tets.set_incident_tet(vertex, Tet::NONE);
    }
    is_lifted
}

/// The faces of a tetrahedron that have the vertex.
fn faces_at(editor: &Editor, tet: Tet, vertex: Vertex) -> impl Iterator<Item = Face> {
    tet.faces().filter(move |&face| editor.mesh.tets.apex(face) != vertex)
}

/// Triangles that cover what the subfacets at the vertex do, and turn as their facets.
fn subfacets_without(editor: &mut Editor, vertex: Vertex, star: &[Tet]) -> Option<Vec<NewSubfacet>> {
    let mut outlines: BTreeMap<FacetId, BTreeMap<Vertex, Vertex>> = BTreeMap::new();
    for face in star.iter().flat_map(|&tet| faces_at(editor, tet, vertex)) {
        let facet = editor.mesh.facet_of(face);
        if facet.is_some() && editor.mesh.is_behind(face, &editor.context.facets[facet]) {
            let far_side = edges_of(editor.mesh.tets.triangle(face)).into_iter().find(|ends| !ends.contains(&vertex));
            outlines.entry(facet).or_default().extend(far_side.map(|[from, to]| (from, to)));
        }
    }
    let mut subfacets = Vec::new();
    for (facet, next) in outlines {
        let triangles = clip_ears(editor, facet, polygon_of(&next)?)?;
        subfacets.extend(triangles.into_iter().map(|corners| NewSubfacet { corners, facet }));
    }
    Some(subfacets)
}

/// The vertices of a loop or a chain, in order. On a segment it is a chain, and the polygon closes along the segment.
fn polygon_of(next: &BTreeMap<Vertex, Vertex>) -> Option<Vec<Vertex>> {
    let tips: FxHashSet<Vertex> = next.values().copied().collect();
    let loose_end = next.keys().find(|from| !tips.contains(from));
    let start = *loose_end.or(next.keys().next())?;
    let count = next.len() + usize::from(loose_end.is_some());
    Some(std::iter::successors(Some(start), |from| next.get(from).copied()).take(count).collect())
}

fn sectors(editor: &Editor, vertex: Vertex, star: &[Tet]) -> Vec<Sector> {
    let mesh = &editor.mesh;
    let mut seen = FxHashSet::default();
    let mut sectors = Vec::new();
    for &first in star {
        if !seen.insert(first) {
            continue;
        }
        let mut sector = Sector { region: editor.region(first), link: Vec::new(), walls: Vec::new() };
        let mut stack = vec![first];
        while let Some(tet) = stack.pop() {
            let [a, c, b] = mesh.tets.triangle(tet.face(slot_of(mesh.tets.corners(tet), vertex)));
            sector.link.push([a, b, c]);
            for face in faces_at(editor, tet, vertex) {
                let facet = mesh.facet_of(face);
                if facet.is_some() {
                    sector.walls.push((facet, mesh.is_behind(face, &editor.context.facets[facet])));
                } else if seen.insert(mesh.tets.across(face).tet()) {
                    stack.push(mesh.tets.across(face).tet());
                }
            }
        }
        sector.walls.sort_unstable();
        sector.walls.dedup();
        sectors.push(sector);
    }
    sectors
}

impl Sector {
    /// The link and the new subfacets of its walls, all facing inward.
    fn closed_by(&self, subfacets: &[NewSubfacet]) -> Vec<[Vertex; 3]> {
        let mut bases = self.link.clone();
        for &(facet, is_behind) in &self.walls {
            let own = subfacets.iter().filter(|subfacet| subfacet.facet == facet);
            bases.extend(
                own.map(|&NewSubfacet { corners: [a, b, c], .. }| if is_behind { [a, c, b] } else { [a, b, c] }),
            );
        }
        bases
    }

    /// A direction that leads away from each wall.
    fn inward(&self, editor: &Editor) -> DVec3 {
        let away = |&(facet, is_behind): &(FacetId, bool)| {
            let normal = editor.context.facets[facet].normal;
            if is_behind { -normal } else { normal }
        };
        self.walls.iter().map(away).sum::<DVec3>().normalize_or_zero()
    }
}

/// A good point that sees all `bases`. The search leaves `start` along `inward`.
fn find_apex(editor: &mut Editor, bases: &[[Vertex; 3]], start: DVec3, inward: DVec3) -> Option<DVec3> {
    let Editor { mesh, scratch, context, .. } = editor;
    let way_to_plane = |base: &[Vertex; 3]| {
        let corners = base.map(|corner| mesh.at(corner));
        let normal = accurate_normal(corners);
        let approach = -normal.dot(inward);
        (approach > 0.0).then(|| normal.dot(start - corners[0]) / approach)
    };
    let reach = bases.iter().filter_map(way_to_plane).fold(f64::INFINITY, f64::min);
    if !reach.is_finite() {
        return None;
    }
    scratch.star.load(&mesh.positions, start, |own| own.extend(bases));
    let starts = STARTS.map(|share| {
        let position = start + inward * (share * reach);
        Apex { position, cost: scratch.star.cost(&context.objective, &mesh.positions, position) }
    });
    let mut apex = starts.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
    // A step starts from the position that the star has tried last.
    scratch.star.cost(&context.objective, &mesh.positions, apex.position);
    for _ in 0..SMOOTHING_STEPS {
        let Some(better) = better_apex(&mut scratch.star, context, &mesh.positions, Carrier::Space, apex) else {
            break;
        };
        apex = better;
    }
    (apex.cost < INVALID).then_some(apex.position)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, REGULAR, bipyramid};
    use glam::dvec3;

    /// Lifts a vertex, and returns how many subfacets and new points there are then. The model checks its own shape.
    fn lifted(mut model: Model, vertex: usize) -> (usize, usize) {
        let (vertex, count) = (Vertex::new(vertex), model.mesh.positions.len());
        model.edit(|editor| {
            let tets = &editor.mesh.tets;
            let star: Vec<_> = tets.iter().filter(|&tet| tets.corners(tet).contains(&vertex)).collect();
            assert!(lift(editor, vertex, &star));
        });
        assert!(model.mesh.tets.incident_tet(vertex).is_none());
        (model.mesh.subfacets(&model.facets).len(), model.mesh.positions.len() - count)
    }

    #[test]
    fn a_point_on_a_facet_or_a_segment_gives_way_to_one_inside() {
        let [a, b, c, _] = REGULAR;
        assert_eq!(lifted(Model::split_regular((2.0 * a + b + c) / 4.0), 4), (4, 1));
        assert_eq!(lifted(Model::split_regular(a.midpoint(b)), 4), (4, 1));
    }

    #[test]
    fn a_point_on_an_interface_gives_way_to_one_on_each_side() {
        let points = [bipyramid(3, 1.0), vec![dvec3(0.125, 0.0, 0.0)]].concat();
        let tets: Vec<_> = (0..6).map(|i| [5, i / 3, 2 + i % 3, 2 + (i + 1) % 3]).collect();
        let model = Model::with_regions(&points, &tets, |centroid| RegionId(u32::from(centroid.z > 0.0)));
        assert_eq!(lifted(model, 5), (7, 2));
    }
}
