//! The surface under edit. Any number of sheets may meet at an edge, so each vertex just lists its triangles.

use super::cost::{aspect, penalty};
use super::features::{Curve, Features, Hold};
use super::indexed::Indexed;
use super::witness::{Witness, witnesses};
use crate::kernel::geometry::normal;
use crate::kernel::{Triangle, Vertex};
use crate::surface::embed::Chains;
use crate::surface::plc::Plc;
use crate::surface::soup::{Numbering, Sets, rotations};
use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) struct Node {
    /// Empty once the vertex is gone.
    pub star: SmallVec<[Triangle; 8]>,
    /// Its neighbours along curves.
    pub curves: SmallVec<[(Vertex, Curve); 2]>,
    pub hold: Hold,
    /// Which connected part of the surface it is in.
    pub part: u32,
}

#[derive(Clone)]
pub(super) struct Face {
    /// The first is [`Vertex::NONE`] once the triangle is gone.
    pub corners: [Vertex; 3],
    pub patch: u32,
    /// A triangle of the input that is near it, and of its class.
    pub source: Triangle,
    pub normal: DVec3,
    pub penalty: f64,
    pub witnesses: Vec<Witness>,
    /// Where it is in the star of each corner.
    places: [u32; 3],
}

impl Face {
    pub fn new(corners: [Vertex; 3], shape: [DVec3; 3], patch: u32, source: Triangle) -> Self {
        let normal = normal(shape).normalize_or_zero();
        Self { corners, patch, source, normal, penalty: penalty(aspect(shape)), witnesses: Vec::new(), places: [0; 3] }
    }

    pub fn exists(&self) -> bool {
        self.corners[0].is_some()
    }

    /// The edge opposite a corner, in the direction that the triangle turns.
    #[inline]
    pub fn opposite(&self, corner: Vertex) -> [Vertex; 2] {
        let [a, b, c] = self.corners;
        if corner == a {
            [b, c]
        } else if corner == b {
            [c, a]
        } else {
            [a, b]
        }
    }
}

#[derive(Default)]
pub(super) struct Sheets {
    pub positions: Vec<DVec3>,
    pub nodes: Vec<Node>,
    pub faces: Vec<Face>,
    /// How many of the faces exist, in all and in each patch.
    pub count: usize,
    pub patch_sizes: Vec<usize>,
    /// The pieces of the input's borders that each edge of a border or seam stands for, by its ordered ends.
    pub border_witnesses: FxHashMap<[Vertex; 2], Vec<Witness>>,
    /// The edges of embedded lines. Their ends are pinned, and they may be split but not flipped.
    pub lines: Chains,
}

impl Sheets {
    /// The input itself.
    pub fn new(input: &Indexed, features: &Features, tolerance: f64) -> Self {
        let plc = input.plc;
        let mut parts = Sets::new(plc.vertices.len());
        for &[a, b, c] in &plc.triangles {
            parts.join(a, b);
            parts.join(a, c);
        }
        let Numbering::<usize> { set_of: parts, .. } = parts.numbered();
        let node = |vertex: Vertex| Node {
            star: SmallVec::new(),
            curves: features.curves.of(vertex).into(),
            hold: features.holds[vertex],
            part: parts[vertex] as u32,
        };
        let mut sheets = Self {
            positions: plc.vertices.clone(),
            nodes: Vertex::range(plc.vertices.len()).map(node).collect(),
            faces: Vec::with_capacity(plc.triangles.len()),
            count: 0,
            lines: Chains::of(plc.line_edges()),
            patch_sizes: vec![0; plc.patch_names.len()],
            border_witnesses: input
                .borders
                .iter()
                .map(|border| (border.ends, vec![Witness::whole(border.ends)]))
                .collect(),
        };
        for (triangle, &corners) in Triangle::enumerate(&plc.triangles) {
            sheets.put(triangle, Face::new(corners, input.shape(triangle), plc.patches[triangle], triangle));
        }
        for (triangle, witness) in witnesses(input, tolerance) {
            sheets.faces[triangle].witnesses.push(witness);
        }
        sheets
    }

    /// Fills a free slot, or the one after the last.
    pub fn put(&mut self, slot: Triangle, mut face: Face) {
        face.places = face.corners.map(|corner| self.nodes[corner].star.len() as u32);
        face.corners.into_iter().for_each(|corner| self.nodes[corner].star.push(slot));
        self.count += 1;
        self.patch_sizes[face.patch as usize] += 1;
        match self.faces.get_mut(slot.index()) {
            Some(free) => *free = face,
            None => self.faces.push(face),
        }
    }

    /// Returns the triangle's list of witnesses, for its memory.
    pub fn remove(&mut self, triangle: Triangle) -> Vec<Witness> {
        let Face { corners, places, .. } = self.faces[triangle];
        for (corner, place) in corners.into_iter().zip(places) {
            let star = &mut self.nodes[corner].star;
            star.swap_remove(place as usize);
            if let Some(&moved) = star.get(place as usize) {
                let moved = &mut self.faces[moved];
                moved.places[moved.corners.iter().take_while(|&&other| other != corner).count()] = place;
            }
        }
        let face = &mut self.faces[triangle];
        face.corners = [Vertex::NONE; 3];
        self.count -= 1;
        self.patch_sizes[face.patch as usize] -= 1;
        std::mem::take(&mut face.witnesses)
    }

    /// Leaves the vertices without triangles.
    pub fn take_faces(&mut self) -> Vec<Face> {
        self.nodes.iter_mut().for_each(|node| node.star.clear());
        self.patch_sizes.fill(0);
        self.count = 0;
        std::mem::take(&mut self.faces)
    }

    #[inline]
    pub fn at(&self, vertex: Vertex) -> DVec3 {
        self.positions[vertex]
    }

    #[inline]
    pub fn shape(&self, triangle: Triangle) -> [DVec3; 3] {
        let [a, b, c] = self.faces[triangle].corners;
        [self.at(a), self.at(b), self.at(c)]
    }

    pub fn triangles(&self) -> impl Iterator<Item = Triangle> {
        Triangle::enumerate(&self.faces).filter(|(_, face)| face.exists()).map(|(triangle, _)| triangle)
    }

    /// It searches from the end with fewer triangles, since the hub of a fan may have thousands.
    #[inline]
    pub fn triangles_on(&self, [a, b]: [Vertex; 2]) -> impl Iterator<Item = Triangle> {
        let (near, far) = if self.nodes[a].star.len() <= self.nodes[b].star.len() { (a, b) } else { (b, a) };
        self.nodes[near].star.iter().copied().filter(move |&triangle| self.faces[triangle].corners.contains(&far))
    }

    /// The edges opposite a vertex.
    #[inline]
    pub fn link(&self, vertex: Vertex) -> impl Iterator<Item = [Vertex; 2]> {
        self.nodes[vertex].star.iter().map(move |&triangle| self.faces[triangle].opposite(vertex))
    }

    #[inline]
    pub fn curve_on(&self, [a, b]: [Vertex; 2]) -> Option<Curve> {
        self.nodes[a].curves.iter().find(|(other, _)| *other == b).map(|&(_, curve)| curve)
    }

    /// The firmest curve that a vertex is on.
    pub fn curve_at(&self, vertex: Vertex) -> Option<Curve> {
        self.nodes[vertex].curves.iter().map(|&(_, curve)| curve).max()
    }

    /// Puts an edge on a curve, or takes it off.
    pub fn set_curve(&mut self, [a, b]: [Vertex; 2], curve: Option<Curve>) {
        for (end, other) in [(a, b), (b, a)] {
            let curves = &mut self.nodes[end].curves;
            curves.retain(|entry| entry.0 != other);
            curves.extend(curve.map(|curve| (other, curve)));
        }
    }

    /// The ends of the edges of all curves.
    pub fn curve_segments(&self) -> Vec<[DVec3; 2]> {
        let from =
            |(vertex, node): (Vertex, &Node)| Vec::from_iter(node.curves.iter().map(|&(other, _)| [vertex, other]));
        let edges = Vertex::enumerate(&self.nodes).flat_map(from).filter(|[a, b]| a < b);
        edges.map(|ends| ends.map(|end| self.at(end))).collect()
    }

    pub fn longest_edge(&self, triangle: Triangle) -> ([Vertex; 2], f64) {
        let edges = rotations(self.faces[triangle].corners).map(|[a, b, _]| ([a, b], self.at(a).distance(self.at(b))));
        edges.into_iter().fold(edges[0], |longest, edge| if edge.1 > longest.1 { edge } else { longest })
    }

    /// The vertices and triangles that exist, in their order.
    pub fn to_plc(&self, input: &Plc) -> Plc {
        let mut plc = Plc {
            region_names: input.region_names.clone(),
            patch_names: input.patch_names.clone(),
            patch_stems: input.patch_stems.clone(),
            max_volumes: input.max_volumes.clone(),
            vertices: self.positions.clone(),
            point_sets: input.point_sets.clone(),
            line_sets: input.line_sets.clone(),
            ..Plc::default()
        };
        plc.line_sets.iter_mut().for_each(|set| set.elements = self.lines.edges_of(&set.elements));
        for face in self.faces.iter().filter(|face| face.exists()) {
            plc.triangles.push(face.corners);
            plc.sides.push(input.sides[face.source]);
            plc.patches.push(face.patch);
        }
        plc.drop_unused_vertices();
        plc
    }
}
