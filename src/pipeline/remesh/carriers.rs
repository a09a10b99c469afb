//! Finds what each vertex of a given mesh lies on, and so where it may move without changing the boundary.
//!
//! ```text
//!    I───S───S───I       A *crease* is an edge at which a facet ends. A vertex with no triangle is in space, and one
//!    │   F   F   │       with no crease is on its facet (F). One that a straight crease only passes through is on a
//!    I─────S─────I       segment (S). All others count as input (I), and stay.
//! ```

use crate::complex::{Carrier, FLATNESS, Subfacet};
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{FacetId, Vertex, edges_of, ordered};
use crate::verify::Side;
use glam::DVec3;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

type Facets = SmallVec<[FacetId; 2]>;

/// What meets at a vertex.
#[derive(Clone, Default)]
struct Junction {
    /// Sorted, and each once.
    facets: Facets,
    /// The far end of each crease, and its facets, likewise.
    creases: SmallVec<[(Vertex, Facets); 2]>,
}

/// The carrier of each vertex, and the segments of each facet. The ends of `line_edges` must not be movable.
pub(super) fn find(
    positions: &[DVec3],
    triangles: &[Subfacet],
    line_edges: &FxHashSet<[Vertex; 2]>,
    is_movable: &[bool],
) -> (Vec<Carrier>, Vec<Side>) {
    let mut uses: Vec<Side> = Vec::new();
    uses.extend(triangles.iter().flat_map(|triangle| edges_of(triangle.corners).map(|ends| (triangle.facet, ends))));
    uses.sort_unstable_by_key(|&(facet, ends)| (ordered(ends), facet, ends));
    let is_crease = |edge: &&[Side]| match **edge {
        [(one, ends), (other, _)] => one != other || line_edges.contains(&ordered(ends)),
        _ => true,
    };
    let edges = uses.chunk_by(|one, other| ordered(one.1) == ordered(other.1));
    let creases: Vec<&[Side]> = edges.filter(is_crease).collect();
    let junctions = junctions(positions.len(), triangles, &creases);

    let carrier = |(vertex, junction): (Vertex, &Junction)| match junction.facets[..] {
        [] if is_movable[vertex] => Carrier::Space,
        [facet] if is_movable[vertex] && junction.creases.is_empty() => Carrier::Facet(facet),
        _ => Carrier::Input(vertex),
    };
    let mut carriers: Vec<_> = Vertex::enumerate(&junctions).map(carrier).collect();

    // A segment is known by its ends, so those may not be joined in a second way.
    let mut joined: FxHashSet<_> = uses.iter().map(|&(_, ends)| ordered(ends)).collect();
    for (ends @ [first, last], between) in chains(positions, &junctions, is_movable) {
        let is_straight = between.iter().all(|&vertex| is_between(positions, vertex, [first, last]));
        if is_straight && joined.insert(ends) {
            between.into_iter().for_each(|vertex| carriers[vertex] = Carrier::Segment(ends));
        }
    }
    let sides = creases.into_iter().flatten().filter_map(|&side| whole_side(side, &carriers)).collect();
    (carriers, sides)
}

fn junctions(count: usize, triangles: &[Subfacet], creases: &[&[Side]]) -> Vec<Junction> {
    let mut junctions = vec![Junction::default(); count];
    for triangle in triangles {
        triangle.corners.into_iter().for_each(|corner| junctions[corner].facets.push(triangle.facet));
    }
    for Junction { facets, .. } in &mut junctions {
        facets.sort_unstable();
        facets.dedup();
    }
    for crease in creases {
        let mut facets: Facets = crease.iter().map(|&(facet, _)| facet).collect();
        facets.dedup();
        let [a, b] = crease[0].1;
        junctions[a].creases.push((b, facets.clone()));
        junctions[b].creases.push((a, facets));
    }
    junctions
}

fn is_between(positions: &[DVec3], vertex: Vertex, [a, b]: [Vertex; 2]) -> bool {
    segment_distance_squared(positions[vertex], positions[a], positions[b]) <= FLATNESS * FLATNESS
}

/// The runs of vertices that a crease only passes through, each with the two vertices that end it, lesser first.
fn chains(positions: &[DVec3], junctions: &[Junction], is_movable: &[bool]) -> Vec<([Vertex; 2], Vec<Vertex>)> {
    let neighbours = |vertex: Vertex| match &junctions[vertex] {
        Junction { facets, creases } if creases.len() == 2 && creases.iter().all(|(_, own)| own == facets) => {
            let ends = [creases[0].0, creases[1].0];
            (is_movable[vertex] && is_between(positions, vertex, ends)).then_some(ends)
        }
        _ => None,
    };
    let mut chains = Vec::new();
    for (first, junction) in Vertex::enumerate(junctions).filter(|&(vertex, _)| neighbours(vertex).is_none()) {
        for &(second, _) in &junction.creases {
            let (mut previous, mut vertex, mut between) = (first, second, Vec::new());
            while let Some([a, b]) = neighbours(vertex) {
                between.push(vertex);
                (previous, vertex) = (vertex, if a == previous { b } else { a });
            }
            if first < vertex && !between.is_empty() {
                chains.push(([first, vertex], between));
            }
        }
    }
    chains
}

/// The side that starts with this crease, if one does.
fn whole_side((facet, ends @ [from, _]): Side, carriers: &[Carrier]) -> Option<Side> {
    let [a, b] = Carrier::segment_between(ends.map(|end| carriers[end]))?;
    [[a, b], [b, a]].into_iter().find(|side| side[0] == from).map(|side| (facet, side))
}
