//! Joins edges that pass each other without quite touching.

use crate::surface::intersect::{PairTree, Passing, passings};
use crate::surface::soup::{Editor, Positions, Soup};

/// More close pairs of faces than this, and one for every 64 faces, mean sheets that lie on each other.
const FEW_PAIRS: usize = 48;
/// Such sheets would be shredded, so they are joined only across gaps that are this much narrower.
const NARROW_SHARE: f64 = 1.0 / 4096.0;

/// Leads edges that come closer than `width` through a new vertex, if they are few and `is_bold`, and else only
/// those that come far closer. Returns the number of new vertices.
pub(super) fn pinch_edges(soup: &mut Soup, width: f64, is_bold: bool) -> usize {
    let faces = soup.faces.len();
    let wide = is_bold.then(|| find_passings(soup, width, FEW_PAIRS + faces / 64)).flatten();
    let found = wide.or_else(|| find_passings(soup, NARROW_SHARE * width, faces)).unwrap_or_default();
    Stops::new(soup, &found).split_edges(soup);
    found.len()
}

pub(super) fn has_passing(soup: &Soup, width: f64) -> bool {
    find_passings(soup, width, 0).is_none_or(|found| !found.is_empty())
}

/// The edges that pass within `width` of each other, away from their ends. `None` if over `limit` pairs of faces do.
fn find_passings(soup: &Soup, width: f64, limit: usize) -> Option<Vec<Passing>> {
    let triangles: Vec<_> = soup.faces.iter().map(|face| face.corners).collect();
    let tree = PairTree::for_distances(&soup.vertices, &triangles, width);
    let found = tree.find(limit, |first, second| {
        let is_clear = |point: glam::DVec3, ends: &[u32]| ends.iter().all(|&end| soup.at(end).distance(point) > width);
        let near = passings(soup, triangles[first as usize], triangles[second as usize])
            .filter(|passing| passing.distance_squared < width * width)
            .filter(|passing| is_clear(passing.point, passing.edges.as_flattened()));
        Some(near.collect::<Vec<_>>()).filter(|near| !near.is_empty())
    });
    let mut found: Vec<_> = found?.into_iter().flatten().collect();
    found.sort_by_key(|passing| passing.edges);
    found.dedup_by_key(|passing| passing.edges);
    Some(found)
}

/// New vertices that edges are to be led through: each edge with one of them, in order along it.
pub(super) struct Stops(Vec<([u32; 2], u32)>);

impl Stops {
    /// Adds a vertex for each passing, unless the soup has one there already.
    pub fn new(soup: &mut Soup, found: &[Passing]) -> Self {
        let (mut positions, first, mut stops) = (Positions::of(&soup.vertices), soup.vertices.len() as u32, Vec::new());
        for Passing { edges, point, distance_squared } in found {
            let before = edges.as_flattened().iter().fold(0.0, |most, &end| soup.drift[end as usize].max(most));
            let vertex = soup.vertex_at(*point, &mut positions, before + distance_squared.sqrt());
            if vertex >= first {
                stops.extend(edges.map(|edge| (edge, soup.at(edge[0]).distance(*point), vertex)));
            }
        }
        stops.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        stops.dedup();
        Self(stops.into_iter().map(|(edge, _, vertex)| (edge, vertex)).collect())
    }

    /// The vertices along an edge whose lesser end is first, with its ends.
    pub fn path(&self, edge: [u32; 2]) -> Vec<u32> {
        let own = self.0[self.0.partition_point(|stop| stop.0 < edge)..].iter().take_while(|stop| stop.0 == edge);
        [edge[0]].into_iter().chain(own.map(|stop| stop.1)).chain([edge[1]]).collect()
    }

    pub fn split_edges(&self, soup: &mut Soup) {
        let mut editor = Editor::new(soup);
        for along in self.0.chunk_by(|a, b| a.0 == b.0) {
            let [mut from, to] = along[0].0;
            for &(_, vertex) in along {
                editor.split_edge(from, to, vertex);
                from = vertex;
            }
        }
        soup.merge_faces();
    }
}
