//! Edge removal: replaces the tetrahedra around an edge by the cheapest set that does without it.
//!
//! ```text
//!         a                    a
//!       / | \                / | \          The vertices around the edge a b make a polygon. Each triangle of a
//!      p--|--r      →       p=====r         triangulation of it makes one tetrahedron with a, and one with b.
//!       \ q /                \ q /          So n tetrahedra become 2n − 4. With n = 3 this is the 3-2 flip,
//!         b                    b            and with n = 4 the 4-4 flip.
//! ```
//!
//! If the edge is within a facet, its two subfacets cut the polygon at two vertices, c and d. Each side is triangulated
//! on its own, and stays in its region. The side c d that closes it is the facet's new edge:
//!
//! ```text
//!         a                    a
//!       / | \                /   \
//!      c  |  d      →       c-----d         The facet keeps its shape if the quadrilateral is convex.
//!       \ | /                \   /
//!         b                    b
//! ```
//!
//! Positive tetrahedra do not prove it convex, since the facet is flat only up to rounding: see [`super::pleats`].
//!
//! A subsegment is never removed. The new tetrahedra have the same outer faces as the old, so if all are positive they
//! fill the same space once. One that is not positive costs more than any budget.
//!
//! Source: Shewchuk 2002, "Two discrete optimization algorithms for the topological improvement of tetrahedral meshes",
//! with the sum of the costs where that has the worst quality.

use super::edge::{EdgeCarrier, constrained_places};
use super::plan::{NewSubfacet, NewTet, Plan};
use super::pleats::turns_over;
use crate::improve::editor::Editor;
use crate::improve::objective::{INVALID, to_beat};
use crate::kernel::{FacetId, RegionId, Vertex};
use crate::tets::{Ring, Tet};
use smallvec::{SmallVec, smallvec};

/// The most tetrahedra around an edge that is tried. The search grows with the cube of this, and large rings seldom
/// pay.
pub(super) const MOST_TETS: usize = 6;
/// An open ring has one vertex more than it has tetrahedra.
const MOST_VERTICES: usize = MOST_TETS + 1;

/// A part of a ring, from one of its vertices to a later one. In a closed ring it may run on past the end.
#[derive(Clone, Copy)]
struct Arc {
    first: usize,
    last: usize,
}

/// Removes an edge of `tet` that has at most [`MOST_TETS`] around it, if that lowers the cost.
pub(super) fn remove_edge(editor: &mut Editor, tet: Tet, ends: [Vertex; 2]) -> bool {
    let ring = editor.mesh.tets.ring(tet, ends);
    debug_assert!(ring.tets.len() <= MOST_TETS);
    match EdgeCarrier::of(editor, ends, &ring) {
        EdgeCarrier::Space => {
            let all_around = Arc { first: 0, last: ring.tets.len() - 1 };
            let mut plan = Plan::default();
            plan_arcs(editor, ends, &ring, &[all_around], &mut plan) && plan.carry_out(editor, &ring.tets, &[])
        }
        EdgeCarrier::Facet(facet) => remove_edge_in_facet(editor, ends, &ring, facet),
        EdgeCarrier::Segment(_) | EdgeCarrier::Locked => false,
    }
}

fn remove_edge_in_facet(editor: &mut Editor, ends @ [a, b]: [Vertex; 2], ring: &Ring, facet: FacetId) -> bool {
    let cuts = constrained_places(editor, ring);
    let one_side = Arc { first: cuts[0], last: cuts[1] };
    let other_side = Arc { first: cuts[1], last: cuts[0] + ring.tets.len() };
    // An interface has tetrahedra on both sides, and the outer boundary on one.
    let arcs: &[Arc] = if ring.is_closed() { &[one_side, other_side] } else { &[one_side] };
    let mut plan = Plan::default();
    if !plan_arcs(editor, ends, ring, arcs, &mut plan) {
        return false;
    }
    // Each new subfacet is the old a b c, with d in the place of a or of b.
    let [c, d] = [ring.vertices[cuts[0]], ring.vertices[cuts[1]]];
    if ends.into_iter().any(|end| turns_over(editor, ring.faces[cuts[0]], end, editor.mesh.at(d))) {
        return false;
    }
    // Where the facet is not quite flat, the edge c d can be there already. That is fine only if it belongs to a single
    // flat tetrahedron a b c d, which this flip peels off, and is on no facet yet: the solid would be pinched along it.
    let is_free = match arcs.iter().find(|arc| arc.last == arc.first + 1) {
        Some(peeled) => {
            let around = editor.mesh.tets.ring(ring.tets[peeled.first % ring.tets.len()], [c, d]);
            constrained_places(editor, &around).is_empty()
        }
        None => editor.mesh.tets.find_edge([c, d], &mut editor.scratch.search).is_none(),
    };
    if !is_free {
        return false;
    }
    let subfacets = [[a, c, d], [b, c, d]].map(|corners| NewSubfacet { corners, facet });
    plan.carry_out(editor, &ring.tets, &subfacets)
}

/// Plans the cheapest tetrahedra for each arc of a ring. Returns whether together they beat the ring's own.
fn plan_arcs(editor: &mut Editor, ends: [Vertex; 2], ring: &Ring, arcs: &[Arc], plan: &mut Plan) -> bool {
    let count = ring.tets.len();
    let mut budget = to_beat(editor.total_cost(&ring.tets)).min(INVALID);
    for &Arc { first, last } in arcs {
        let mut vertices = [Vertex::NONE; MOST_VERTICES];
        for place in first..last + 1 {
            vertices[place - first] = ring.vertices[if place > count { place - count } else { place }];
        }
        let polygon = Polygon { ends, vertices: &vertices[..=last - first] };
        let Some(triangulation) = polygon.cheapest_triangulation(editor, budget) else { return false };
        polygon.add_to_plan(&triangulation, editor.region(ring.tets[first % count]), plan);
        budget -= triangulation.cost;
    }
    true
}

/// Vertices around an edge, in the order of its ring.
struct Polygon<'a> {
    ends: [Vertex; 2],
    vertices: &'a [Vertex],
}

struct Triangulation {
    cost: f64,
    /// For a side or a chord from vertex `i` to vertex `j`, the vertex between them that it makes a triangle with.
    middle: [[u8; MOST_VERTICES]; MOST_VERTICES],
}

impl Polygon<'_> {
    /// The two tetrahedra on the triangle of the vertices `i` < `k` < `j`.
    #[inline(always)]
    fn tets_on(&self, [i, k, j]: [usize; 3]) -> [[Vertex; 4]; 2] {
        let [a, b] = self.ends;
        let [p, q, r] = [self.vertices[i], self.vertices[k], self.vertices[j]];
        [[p, q, r, b], [q, p, r, a]]
    }

    /// The cheapest triangulation, if it costs less than `budget`.
    ///
    /// Dynamic programming: the best for the vertices from `i` to `j` is some triangle `i k j`, with the best for `i`
    /// to `k` and the best for `k` to `j`.
    fn cheapest_triangulation(&self, editor: &Editor, budget: f64) -> Option<Triangulation> {
        let last = self.vertices.len() - 1;
        let mut best = [[0.0; MOST_VERTICES]; MOST_VERTICES];
        let mut middle = [[0; MOST_VERTICES]; MOST_VERTICES];
        for width in 2..last + 1 {
            let mut is_any_affordable = false;
            for i in 0..last + 1 - width {
                let j = i + width;
                best[i][j] = budget;
                for k in i + 1..j {
                    let mut cost = best[i][k] + best[k][j];
                    for corners in self.tets_on([i, k, j]) {
                        // Costs are positive, so a sum that has lost already need not be finished.
                        if cost < best[i][j] {
                            cost += editor.cost_of_new(corners);
                        }
                    }
                    if cost < best[i][j] {
                        best[i][j] = cost;
                        middle[i][j] = k as u8;
                        is_any_affordable = true;
                    }
                }
            }
            // Every triangulation has a triangle of three vertices in a row.
            if width == 2 && !is_any_affordable {
                return None;
            }
        }
        let cost = best[0][last];
        (cost < budget).then_some(Triangulation { cost, middle })
    }

    fn add_to_plan(&self, triangulation: &Triangulation, region: RegionId, plan: &mut Plan) {
        let mut chords: SmallVec<[[usize; 2]; 8]> = smallvec![[0, self.vertices.len() - 1]];
        while let Some([i, j]) = chords.pop() {
            if j > i + 1 {
                let k = usize::from(triangulation.middle[i][j]);
                plan.tets.extend(self.tets_on([i, k, j]).map(|corners| NewTet { corners, region }));
                chords.extend([[i, k], [k, j]]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, bipyramid, tet_at};
    use crate::testing::seeded;
    use glam::{DVec3, dvec3};
    use proptest::prelude::*;

    const EDGE: [Vertex; 2] = [Vertex(0), Vertex(1)];

    fn remove_first_edge(model: &mut Model) -> bool {
        model.edit(|editor| remove_edge(editor, tet_at(&editor.mesh, &[0, 1]).unwrap(), EDGE))
    }

    /// A narrow rhombus in the plane z = 0 whose long diagonal is the edge, and then a tip above and one below.
    fn rhombus() -> [DVec3; 6] {
        [-2.0 * DVec3::X, 2.0 * DVec3::X, -0.7 * DVec3::Y, 0.7 * DVec3::Y, DVec3::Z, -DVec3::Z]
    }

    #[test]
    fn three_tetrahedra_become_two_only_if_those_are_better() {
        let mut tall = Model::ring(3, 1.5);
        assert!(remove_first_edge(&mut tall));
        assert_eq!(tall.tet_count(), 2);
        assert!(!remove_first_edge(&mut Model::ring(3, 0.2)));
    }

    #[test]
    fn an_edge_of_the_boundary_gives_way_to_the_other_diagonal() {
        let mut model = Model::new(&rhombus()[..5], &[[0, 1, 2, 4], [0, 1, 3, 4]]);
        assert!(remove_first_edge(&mut model));
        assert!(model.has_edge([2, 3]) && !model.has_edge([0, 1]));
    }

    #[test]
    fn an_edge_of_an_interface_flips_in_both_regions() {
        let tets = [[0, 1, 2, 4], [0, 1, 3, 4], [0, 1, 2, 5], [0, 1, 3, 5]];
        let mut model = Model::with_regions(&rhombus(), &tets, |centroid| RegionId(u32::from(centroid.z > 0.0)));
        assert!(remove_first_edge(&mut model));
        assert!(model.has_edge([2, 3]) && !model.has_edge([0, 1]));
        assert_eq!(model.tet_count(), 4);
    }

    #[test]
    fn a_crease_stays_however_slight() {
        let mut points = rhombus();
        points[2].z = 1e-6;
        assert!(!remove_first_edge(&mut Model::new(&points[..5], &[[0, 1, 2, 4], [0, 1, 3, 4]])));
    }

    #[test]
    fn a_tetrahedron_that_lies_flat_on_a_facet_is_peeled_off() {
        let mut points = rhombus();
        points[0].z = -1e-16;
        let mut model = Model::new(&points[..5], &[[0, 1, 2, 3], [0, 2, 3, 4], [1, 2, 3, 4]]);
        assert!(remove_first_edge(&mut model));
        assert_eq!(model.tet_count(), 2);
    }

    #[test]
    fn a_flat_tetrahedron_stays_if_it_is_all_that_joins_two_parts() {
        let mut points = rhombus();
        points[0].z = -1e-16;
        [points[4], points[5]] = [DVec3::Z - DVec3::X, DVec3::Z + DVec3::X];
        assert!(!remove_first_edge(&mut Model::new(&points, &[[0, 1, 2, 3], [0, 2, 3, 4], [1, 2, 3, 5]])));
    }

    /// The least cost of all triangulations of the vertices from `i` to `j`, each tried in full.
    fn cheapest_of_all(polygon: &Polygon, editor: &Editor, i: usize, j: usize) -> f64 {
        let with_middle = |k| {
            let own: f64 = polygon.tets_on([i, k, j]).map(|corners| editor.cost_of_new(corners)).iter().sum();
            own + cheapest_of_all(polygon, editor, i, k) + cheapest_of_all(polygon, editor, k, j)
        };
        (i + 1..j).map(with_middle).reduce(f64::min).unwrap_or(0.0)
    }

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn the_triangulation_is_the_cheapest(shifts in prop::collection::vec([2..6, -2..3], 3..=MOST_TETS)) {
            let sides = shifts.len();
            let mut points = bipyramid(sides, 2.0);
            for (point, [radius, height]) in points[2..].iter_mut().zip(shifts) {
                *point = *point * f64::from(radius) / 4.0 + dvec3(0.0, 0.0, f64::from(height) / 9.1);
            }
            let tets: Vec<_> = (0..sides).map(|i| [0, 1, 2 + i, 2 + (i + 1) % sides]).collect();
            Model::new(&points, &tets).edit(|editor| {
                let ring = editor.mesh.tets.ring(Tet(0), EDGE);
                let polygon = Polygon { ends: EDGE, vertices: &ring.vertices[..sides] };
                let least = cheapest_of_all(&polygon, editor, 0, sides - 1);
                assert!(polygon.cheapest_triangulation(editor, 0.999 * least).is_none());

                let mut plan = Plan::default();
                let triangulation = polygon.cheapest_triangulation(editor, 2.0 * least).unwrap();
                polygon.add_to_plan(&triangulation, RegionId(0), &mut plan);
                let planned: f64 = plan.tets.iter().map(|new| editor.cost_of_new(new.corners)).sum();
                assert!((planned / least - 1.0).abs() < 1e-12);
                assert_eq!(plan.tets.len(), 2 * sides - 4);
            });
        }
    }
}
