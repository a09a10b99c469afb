//! Splits an edge of an element that no move can mend, or that has grown past its size bound.
//!
//! ```text
//!        .--b--.            .--b--.         With two edges on one smooth curve, or two faces on one smooth surface,
//!      .'       `.   →    .'   |   `.       an element opens to 180° where they meet, and its Jacobian vanishes. A
//!     a-----------c      a-----+-----c      split of the opposite edge parts the two.
//! ```

use super::health::{FAIR, health, least_sine};
use super::mesh::{CurvedMesh, Edge, Indices, Node, edges_of_tet, sorted};
use super::snap;
use crate::sizing::Sizing;
use crate::surface::Original;
use glam::DVec3;

/// A dihedral angle of 10° is as bad as a fair health, and a smaller one worse in proportion to its sine.
const POOR_SINE: f64 = 0.175;
/// Rather than make an angle that is poor, and has under this share of the least sine before, an edge stays straight.
const LEAST_KEPT_SINE: f64 = 0.4;
/// A split must raise the least worth by this much.
const LEAST_GAIN: f64 = 0.01;
/// A new vertex inside is tried at these shares of the way to the middle of its neighbours.
const CENTRINGS: [f64; 4] = [0.0, 0.35, 0.7, 1.0];

/// Makes the split that leaves the best worst element, if any pays.
pub(super) fn split_best_edge(mesh: &mut CurvedMesh, tet: u32, original: &Original, sizing: &Sizing) -> bool {
    let mut best: Option<(f64, Edge, f64)> = None;
    for edge in edges_of_tet(mesh.corners(tet)) {
        if mesh.held.contains(&edge) {
            continue;
        }
        let before = Worst::of(mesh, &mesh.tets_on(edge), sizing);
        for (centring, after) in outcomes(mesh, edge, original, sizing) {
            let is_sound = after.can_go_back && after.sine >= (LEAST_KEPT_SINE * before.sine).min(POOR_SINE);
            let to_beat = best.map_or(f64::NEG_INFINITY, |(worth, ..)| worth).max(before.worth() + LEAST_GAIN);
            if is_sound && after.worth() > to_beat {
                best = Some((after.worth(), edge, centring));
            }
        }
    }
    best.map(|(_, edge, centring)| Split::make(mesh, edge, centring, original)).is_some()
}

/// Splits the edge that is most over its size bound, whether or not that pays. Returns the tetrahedra that it made.
pub(super) fn split_longest_edge(mesh: &mut CurvedMesh, tet: u32, original: &Original, sizing: &Sizing) -> Vec<u32> {
    // Without a bound on edges, their excesses are all zero.
    let size = |&[a, b]: &Edge| [sizing.edge_excess(mesh.at(a), mesh.at(b)), mesh.at(a).distance(mesh.at(b))];
    let edges = edges_of_tet(mesh.corners(tet)).into_iter().filter(|edge| !mesh.held.contains(edge));
    let Some(edge) = edges.max_by_key(|edge| size(edge).map(f64::to_bits)) else { return Vec::new() };
    let sound =
        outcomes(mesh, edge, original, sizing).into_iter().filter(|(_, after)| after.can_go_back && after.sine > 0.0);
    let Some((centring, _)) = sound.max_by(|a, b| a.1.sine.total_cmp(&b.1.sine)) else { return Vec::new() };
    let vertex = Split::make(mesh, edge, centring, original).vertex;
    mesh.node(vertex).tets.clone()
}

/// What a split of an edge would leave, for each centring that it may have.
fn outcomes(mesh: &mut CurvedMesh, edge: Edge, original: &Original, sizing: &Sizing) -> Vec<(f64, Worst)> {
    let tries = if mesh.triangles_on(edge).is_empty() { CENTRINGS.len() } else { 1 };
    let outcome = |centring| {
        let split = Split::make(mesh, edge, centring, original);
        let after = Worst::of(mesh, &mesh.node(split.vertex).tets, sizing);
        split.undo(mesh);
        (centring, after)
    };
    CENTRINGS.into_iter().take(tries).map(outcome).collect()
}

/// The least of each measure among some tetrahedra.
struct Worst {
    health: f64,
    /// Of the dihedral angles between their corners.
    sine: f64,
    /// Whether all are valid and within the size bounds in the straight mesh.
    can_go_back: bool,
}

impl Worst {
    fn of(mesh: &CurvedMesh, tets: &[u32], sizing: &Sizing) -> Self {
        let mut worst = Self { health: f64::INFINITY, sine: f64::INFINITY, can_go_back: true };
        for &tet in tets {
            let (corners, flat) = (mesh.corners(tet), mesh.flat_shape(mesh.corners(tet)));
            worst.health = worst.health.min(health(mesh, tet, sizing));
            worst.sine = worst.sine.min(least_sine(corners.map(|corner| mesh.at(corner))));
            worst.can_go_back &= least_sine(flat) > 0.0 && sizing.excess(flat) <= 1.0;
        }
        worst
    }

    fn worth(&self) -> f64 {
        self.health.min(FAIR * self.sine / POOR_SINE)
    }
}

/// A split that has been made. Each tetrahedron and triangle on the edge stays as the half at its first end.
struct Split {
    edge: Edge,
    bulge: DVec3,
    vertex: u32,
    tets: Indices,
    triangles: Indices,
}

impl Split {
    /// The node of the edge becomes a vertex, and moves by the share `centring`. New edges are straight, but for those of the surface.
    fn make(mesh: &mut CurvedMesh, edge @ [a, b]: Edge, centring: f64, original: &Original) -> Self {
        let (vertex, tets, triangles) = (mesh.nodes.len() as u32, mesh.tets_on(edge), mesh.triangles_on(edge));
        let neighbours = sorted(tets.iter().flat_map(|&tet| mesh.corners(tet)));
        let centred = |start: DVec3, place: fn(&Node) -> DVec3| {
            let sum: DVec3 = neighbours.iter().map(|&other| place(mesh.node(other))).sum();
            start + (sum / neighbours.len() as f64 - start) * centring
        };
        let position = centred(mesh.node_of(edge), |node| node.position);
        let flat = centred(mesh.node(a).flat.midpoint(mesh.node(b).flat), |node| node.flat);
        mesh.nodes.push(Node { position, flat, is_held: false, tets: tets.to_vec(), triangles: triangles.to_vec() });
        let CurvedMesh { cells, sides, nodes, .. } = mesh;
        for &tet in &tets {
            halve(&mut cells.tetrahedra, tet, edge, nodes, |node| &mut node.tets);
            cells.regions.push(cells.regions[tet as usize]);
        }
        for &triangle in &triangles {
            halve(&mut cells.boundary, triangle, edge, nodes, |node| &mut node.triangles);
            cells.patches.push(cells.patches[triangle as usize]);
            sides.push(sides[triangle as usize]);
        }
        let bulge = mesh.bulge(edge);
        mesh.set_bulge(edge, DVec3::ZERO);
        if mesh.on_curves.contains(&edge) {
            mesh.on_curves.extend([[a, vertex], [b, vertex]]);
        }
        for new in mesh.surface_edges_at(vertex) {
            snap::apply(mesh, new, snap::bulge(mesh, original, new));
        }
        Self { edge, bulge, vertex, tets, triangles }
    }

    /// It must be the last edit.
    fn undo(self, mesh: &mut CurvedMesh) {
        let Self { edge: edge @ [_, b], bulge, vertex, tets, triangles } = self;
        for new in mesh.surface_edges_at(vertex) {
            mesh.set_bulge(new, DVec3::ZERO);
            mesh.on_curves.remove(&new);
            mesh.held.remove(&new);
        }
        mesh.set_bulge(edge, bulge);
        let CurvedMesh { cells, sides, nodes, .. } = mesh;
        tets.iter().rev().for_each(|&tet| rejoin(&mut cells.tetrahedra, tet, b, nodes, |node| &mut node.tets));
        for &triangle in triangles.iter().rev() {
            rejoin(&mut cells.boundary, triangle, b, nodes, |node| &mut node.triangles);
        }
        cells.regions.truncate(cells.tetrahedra.len());
        cells.patches.truncate(cells.boundary.len());
        sides.truncate(cells.boundary.len());
        nodes.pop();
    }
}

/// Which of a node's lists has the cells of one kind.
type List = fn(&mut Node) -> &mut Vec<u32>;

/// Parts a cell at the last node, which lists it already. The half at `b` is new.
fn halve<const N: usize>(cells: &mut Vec<[u32; N]>, cell: u32, [a, b]: Edge, nodes: &mut [Node], list: List) {
    let (whole, new, vertex) = (cells[cell as usize], cells.len() as u32, nodes.len() as u32 - 1);
    let without = |end| whole.map(|corner| if corner == end { vertex } else { corner });
    cells[cell as usize] = without(b);
    cells.push(without(a));
    list(&mut nodes[b as usize]).retain(|&other| other != cell);
    without(a).into_iter().for_each(|corner| list(&mut nodes[corner as usize]).push(new));
}

/// Takes back the last [`halve`].
fn rejoin<const N: usize>(cells: &mut Vec<[u32; N]>, cell: u32, b: u32, nodes: &mut [Node], list: List) {
    let (new, vertex) = (cells.len() as u32 - 1, nodes.len() as u32 - 1);
    for corner in cells.pop().into_iter().flatten() {
        list(&mut nodes[corner as usize]).retain(|&other| other != new);
    }
    cells[cell as usize] = cells[cell as usize].map(|corner| if corner == vertex { b } else { corner });
    list(&mut nodes[b as usize]).push(cell);
}
