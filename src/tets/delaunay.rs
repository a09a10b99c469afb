//! Incremental Delaunay tetrahedralization inside one enclosing tetrahedron.

use super::{Face, Tet, Tets, spatial_order};
use crate::kernel::{Point, Points, Vertex};
use glam::DVec3;

/// Adds the corners of a tetrahedron that holds the ball of `radius` about `centre`.
pub(crate) fn add_enclosure(mut add: impl FnMut(Point) -> Vertex, centre: DVec3, radius: f64) -> [Vertex; 4] {
    // Lopsided, so that it is not cospherical with the symmetric parts of a model.
    let directions = [[2.0, 2.25, 2.5], [2.75, -2.0, -2.25], [-2.5, -2.0, 2.125], [-2.0, 2.375, -2.75]];
    directions.map(|direction| add(Point::Explicit(centre + DVec3::from(direction) * radius)))
}

/// Insertion has two steps, so that the caller can look at the cavity and then refuse the point.
#[derive(Default)]
pub(crate) struct Delaunay {
    pub tets: Tets,
    /// The tetrahedra whose spheres hold the proposed point.
    pub cavity: Vec<Tet>,
    /// The tetrahedra of the last insertion.
    pub created: Vec<Tet>,
    rim: Vec<Face>,
}

impl Delaunay {
    /// Starts again from the enclosing tetrahedron alone.
    pub fn reset(&mut self, enclosure: [Vertex; 4]) {
        self.tets.clear();
        self.created = vec![self.tets.add(enclosure)];
    }

    /// Inserts vertices that are inside the enclosure. Returns the first that coincides with another.
    pub fn insert_all(&mut self, points: &Points, mut vertices: Vec<Vertex>) -> Result<(), Vertex> {
        spatial_order(&mut vertices, points.rounded());
        for vertex in vertices {
            if !self.propose(points, vertex, self.created[0]) {
                return Err(vertex);
            }
            self.commit(vertex);
        }
        Ok(())
    }

    /// Finds the cavity of `vertex`, walking from `start`. False if it is outside the enclosure or already there.
    pub fn propose(&mut self, points: &Points, vertex: Vertex, start: Tet) -> bool {
        let Some(tet) = self.locate(points, vertex, start) else { return false };
        let is_there =
            |&corner: &Vertex| points.at(corner) == points.at(vertex) && points.offset(corner, vertex) == DVec3::ZERO;
        if self.tets.corners(tet).iter().any(is_there) {
            return false;
        }
        self.grow_cavity(points, vertex, tet);
        true
    }

    /// The visibility walk, which cannot cycle in a Delaunay tetrahedralization.
    fn locate(&self, points: &Points, vertex: Vertex, mut tet: Tet) -> Option<Tet> {
        let mut entry = Face::NONE;
        loop {
            let is_beyond =
                |&face: &Face| face != entry && points.orient3d(self.tets.triangle(face), vertex).is_positive();
            let Some(exit) = tet.faces().find(is_beyond) else { return Some(tet) };
            entry = self.tets.across(exit);
            if entry.is_none() {
                return None;
            }
            tet = entry.tet();
        }
    }

    /// Finds the cavity of `vertex`, which is inside the enclosure and inside the sphere of `seed`.
    pub fn grow_cavity(&mut self, points: &Points, vertex: Vertex, seed: Tet) {
        let Self { tets, cavity, rim, .. } = self;
        cavity.clear();
        rim.clear();
        tets.clear_marks();
        tets.mark(seed);
        cavity.push(seed);
        let mut next = 0;
        while let Some(&tet) = cavity.get(next) {
            next += 1;
            for face in tet.faces() {
                let other = tets.across(face);
                if other.is_none() {
                    rim.push(face);
                    continue;
                }
                let neighbour = other.tet();
                if tets.is_seen(neighbour) {
                    if !tets.is_marked(neighbour) {
                        rim.push(face);
                    }
                } else if points.in_sphere(tets.corners(neighbour), vertex) {
                    tets.mark(neighbour);
                    cavity.push(neighbour);
                } else {
                    tets.pass_over(neighbour);
                    rim.push(face);
                }
            }
        }
    }

    /// Inserts the vertex whose cavity was found last.
    pub fn commit(&mut self, vertex: Vertex) {
        self.tets.replace_by_star(&self.cavity, &self.rim, vertex, &mut self.created);
    }

    /// Checks the structure, that every tetrahedron is positive, and that every unconstrained face is locally Delaunay.
    #[cfg(test)]
    pub fn validate(&self, points: &Points, is_constraint: impl Fn([Vertex; 3]) -> bool) -> Result<(), String> {
        self.tets.validate()?;
        for face in self.tets.iter().flat_map(Tet::faces) {
            let (corners, other) = (self.tets.corners(face.tet()), self.tets.across(face));
            if !points.orient3d(self.tets.triangle(face), self.tets.apex(face)).is_negative() {
                return Err(format!("tetrahedron {corners:?} is not positive"));
            }
            if other.is_some()
                && !is_constraint(self.tets.triangle(face))
                && points.in_sphere(corners, self.tets.apex(other))
            {
                return Err(format!("the sphere of {corners:?} holds {:?}", self.tets.apex(other)));
            }
        }
        Ok(())
    }
}
