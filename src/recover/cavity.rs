//! Fills a polyhedron that is known to have a constrained Delaunay tetrahedralization.

use crate::complex::{Carrier, SurfaceMesh};
use crate::kernel::{Point, Points, Sign, Vertex, rotated};
use crate::tets::{Delaunay, FACES, Face, Tet, add_enclosure};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// Far enough that the spheres of all but the flattest tetrahedra miss the enclosure's corners.
const FAR: f64 = (1_u64 << 50) as f64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// The Delaunay tetrahedralization of the vertices if that has all the walls, and else gift-wrapping.
    DelaunayFirst,
    /// Forces the rare path.
    #[cfg(test)]
    GiftWrap,
}

#[derive(Default)]
pub(super) struct Polyhedron {
    /// Facing inward.
    pub walls: Vec<[Vertex; 3]>,
    /// At least those that are on no wall. One that hovers just over a facet may have had only faces that cross it.
    pub vertices: Vec<Vertex>,
}

pub(super) struct Filler {
    method: Method,
    delaunay: Delaunay,
    enclosure: [Vertex; 4],
    scratch: Vec<Tet>,
}

impl Filler {
    pub fn new(surface: &mut SurfaceMesh, method: Method) -> Self {
        let enclosure = add_enclosure(|point| surface.add_point(point, Carrier::Space), DVec3::ZERO, FAR);
        Self { method, delaunay: Delaunay::default(), enclosure, scratch: Vec::new() }
    }

    /// The tetrahedra inside. Both ways give the same ones.
    pub fn fill(
        &mut self,
        surface: &mut SurfaceMesh,
        Polyhedron { walls, vertices }: &Polyhedron,
    ) -> Option<Vec<[Vertex; 4]>> {
        let mut vertices = [walls.as_flattened(), vertices].concat();
        vertices.sort_unstable();
        vertices.dedup();
        // With few vertices there is next to nothing to search.
        let is_worth_it = self.method == Method::DelaunayFirst && vertices.len() > 8;
        let quick = if is_worth_it { self.carve(&surface.points, walls, vertices.clone()) } else { None };
        quick.or_else(|| gift_wrap(&mut surface.points, walls, &vertices))
    }

    fn carve(&mut self, points: &Points, walls: &[[Vertex; 3]], vertices: Vec<Vertex>) -> Option<Vec<[Vertex; 4]>> {
        self.delaunay.reset(self.enclosure);
        self.delaunay.insert_all(points, vertices).ok()?;
        let tets = &mut self.delaunay.tets;
        let faces = walls.iter().map(|&[a, b, c]| tets.find_face([a, c, b], &mut self.scratch));
        let faces: Vec<_> = faces.collect::<Option<_>>()?;
        let mut stack: Vec<_> = faces.iter().copied().map(Face::tet).collect();
        let (faces, mut inside) = (FxHashSet::from_iter(faces), Vec::new());
        tets.clear_marks();
        while let Some(tet) = stack.pop() {
            if tets.corners(tet).iter().any(|corner| self.enclosure.contains(corner)) {
                return None;
            }
            if !tets.is_marked(tet) {
                tets.mark(tet);
                inside.push(tets.corners(tet));
                stack.extend(tet.faces().filter(|face| !faces.contains(face)).map(|face| tets.across(face).tet()));
            }
        }
        Some(inside)
    }
}

/// Builds on each open face the tetrahedron with the least sphere, among the vertices that the face can see.
fn gift_wrap(points: &mut Points, walls: &[[Vertex; 3]], vertices: &[Vertex]) -> Option<Vec<[Vertex; 4]>> {
    let mut stack: Vec<_> = walls.iter().copied().map(rotated).collect();
    let mut open: FxHashSet<_> = stack.iter().copied().collect();
    let (mut tets, mut candidates) = (Vec::new(), Vec::new());
    while let Some(face @ [a, b, c]) = stack.pop() {
        if !open.contains(&face) {
            continue;
        }
        candidates.clear();
        candidates.extend(
            vertices.iter().filter(|&&vertex| !face.contains(&vertex) && points.orient3d(face, vertex).is_positive()),
        );
        let apex = loop {
            let closer =
                |best: Vertex, other: Vertex| if points.in_sphere([a, b, c, best], other) { other } else { best };
            let best = candidates.iter().copied().reduce(closer)?;
            if candidates.len() == 1 || is_visible(points, face, best, walls) {
                break best;
            }
            candidates.retain(|&vertex| vertex != best);
        };
        let tet = [a, b, c, apex];
        tets.push(tet);
        for [p, q, r] in FACES.map(|corners| corners.map(|corner| tet[corner])) {
            if !open.remove(&rotated([p, r, q])) {
                open.insert(rotated([p, q, r])).then(|| stack.push(rotated([p, q, r])))?;
            }
        }
        // No tetrahedralization has more, so the walls must cross each other.
        if tets.len() > vertices.len() * vertices.len() {
            return None;
        }
    }
    Some(tets)
}

/// Whether no wall touches the line from a point inside `face` to `apex`.
fn is_visible(points: &mut Points, face: [Vertex; 3], apex: Vertex, walls: &[[Vertex; 3]]) -> bool {
    // Only a wall with the apex and a corner of the face on opposite sides can be in the way. Few are.
    let side = |points: &Points, wall: [Vertex; 3], vertex| {
        if wall.contains(&vertex) { Sign::Zero } else { points.orient3d(wall, vertex) }
    };
    let is_suspect = |wall: &[Vertex; 3]| {
        side(points, *wall, apex).is_negative() && face.iter().any(|&corner| side(points, *wall, corner).is_positive())
    };
    let suspects: Vec<_> = walls.iter().copied().filter(is_suspect).collect();
    if suspects.is_empty() {
        return true;
    }
    let eye = points.push(Point::OnTriangle { corners: face, u: 0.3125, v: 0.359_375 });
    let blocks = |&[a, b, c]: &[Vertex; 3]| {
        let turns = || [[a, b], [b, c], [c, a]].map(|[from, to]| points.orient3d([from, to, apex], eye));
        points.orient3d([a, b, c], eye).is_positive() && !turns().contains(&Sign::Negative)
    };
    let is_blocked = suspects.iter().any(blocks);
    points.pop();
    !is_blocked
}
