//! Finds points and lines within a facet.

use super::SurfaceMesh;
use crate::kernel::{FacetId, Sign, Triangle, Vertex};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

/// Where a new vertex is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    Triangle(Triangle),
    Edge([Vertex; 2]),
}

impl SurfaceMesh {
    /// Walks from `start` toward `vertex` without crossing a held edge.
    /// If that fails, the error is a held edge that was in the way, or none if the point is there already.
    pub fn locate(&self, start: Triangle, vertex: Vertex) -> Result<Place, Option<[Vertex; 2]>> {
        let facet = self.triangle(start).facet;
        let (mut stack, mut obstacle): (SmallVec<[Triangle; 8]>, _) = (smallvec![start], None);
        // Most walks end within a few steps, so only long ones pay for the set that rules out cycles.
        let (mut steps, mut seen) = (0, FxHashSet::default());
        while let Some(index) = stack.pop() {
            steps += 1;
            if steps > 16 && !seen.insert(index) {
                continue;
            }
            let edges = self.triangle(index).edges();
            let turns = edges.map(|[a, b]| self.turn(facet, [a, b, vertex]));
            if !turns.contains(&Sign::Negative) {
                let mut touched = (0..3).filter(|&i| turns[i].is_zero()).map(|i| edges[i]);
                return match (touched.next(), touched.next()) {
                    (None, _) => Ok(Place::Triangle(index)),
                    (Some(ends), None) if self.is_constrained(ends) => Err(Some(ends)),
                    (Some(ends), None) => Ok(Place::Edge(ends)),
                    _ => Err(None),
                };
            }
            for ends in (0..3).filter(|&i| turns[i].is_negative()).map(|i| edges[i]) {
                match self.across(index, ends) {
                    Some(next) => stack.push(next),
                    None => obstacle = obstacle.or(Some(ends)),
                }
            }
        }
        Err(obstacle)
    }

    /// The triangles that a vertex at `place` would split.
    pub fn triangles_at(&self, place: Place) -> SmallVec<[Triangle; 4]> {
        match place {
            Place::Triangle(index) => smallvec![index],
            Place::Edge(ends) => self.triangles_on(ends).into(),
        }
    }

    /// A triangle at `vertex`.
    pub fn incident_triangle(&self, vertex: Vertex) -> Triangle {
        self.homes[vertex]
    }

    /// The triangles at `vertex` that edges connect with its home: all, unless bodies touch there.
    fn fan(&self, vertex: Vertex) -> Vec<Triangle> {
        let mut fan = vec![self.incident_triangle(vertex)];
        let mut seen: FxHashSet<Triangle> = fan.iter().copied().collect();
        let mut next = 0;
        while let Some(&index) = fan.get(next) {
            next += 1;
            let [_, b, c] = self.triangle(index).starting_at(vertex);
            let neighbours = self.triangles_on([vertex, b]).iter().chain(self.triangles_on([vertex, c]));
            fan.extend(neighbours.filter(|&&other| seen.insert(other)));
        }
        fan
    }

    /// The edges of `facet` that the line from `from` to `to` crosses, if they are all free and no vertex is on it.
    pub(super) fn crossing_edges(&self, facet: FacetId, [from, to]: [Vertex; 2]) -> Option<Vec<[Vertex; 2]>> {
        let mut crossing = Vec::new();
        if self.edge([from, to]).is_some() {
            return Some(crossing);
        }
        let side = |vertex: Vertex| self.turn(facet, [from, to, vertex]);
        let mut index = self.fan(from).into_iter().find(|&index| {
            let [_, right, left] = self.triangle(index).starting_at(from);
            self.triangle(index).facet == facet && side(right).is_negative() && side(left).is_positive()
        })?;
        let [_, mut right, mut left] = self.triangle(index).starting_at(from);
        loop {
            crossing.push([right, left]);
            index = self.across(index, [right, left])?;
            let apex = self.triangle(index).apex([right, left]);
            match side(apex) {
                Sign::Positive => left = apex,
                Sign::Negative => right = apex,
                Sign::Zero => return (apex == to).then_some(crossing),
            }
        }
    }
}
