//! Constrained Delaunay refinement: of what the filter and the chamfers held back, and to meet the size bounds.
//!
//! Acute angles are back in the mesh, so it runs under an insertion-radius guard (Shewchuk 2000): no new point is
//! nearer to a vertex than the shortest edge of the tetrahedron that asked for it. Points on segments and across thin
//! walls may come closer by a fixed factor, but never closer than half of the floor, so it always ends.

use super::cavity::{Growth, Site};
use super::editor::{Attempt, BORDER, Editor, Seat};
use crate::complex::FLATNESS;
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::{
    circle_centre, normal, parameter_on_line, sphere_centre, squared_lengths, triangle_distance_squared,
};
use crate::kernel::{Vertex, edges_of, third_corner};
use crate::sizing::Sizing;
use crate::tets::{EDGES, Face, Ring, Tet};
use glam::DVec3;

/// A tetrahedron is split if its circumradius is over this many times its shortest edge…
const RATIO: f64 = 1.45;
/// …unless it is as good as one whose worst dihedral angle is this.
const GOOD_ENOUGH: f64 = 30.0;
/// Beyond this ratio a tetrahedron spans a thin wall, and only shorter edges than its own can mend that. Its guard is
/// lowered to [`FLAT_GUARD`], and the floor ends the descent.
const FLAT_RATIO: f64 = 4.0;
const FLAT_GUARD: f64 = 0.6;
/// The least that a point may be above a face of its cavity, relative to its distance. More than this would keep long
/// thin rods from being split at all.
const STEEPNESS: f64 = 1e-4;

impl Editor<'_> {
    /// Refines the pending tetrahedra that are badly shaped, with points that are at least about `floor` apart.
    /// Returns where it had to stop, if the budget ran out.
    pub(super) fn refine_shapes(&mut self, floor: f64) -> Option<DVec3> {
        let threshold = self.context.metric.cost_at(GOOD_ENOUGH);
        // Last in, first out: the next tetrahedron is then in the cache.
        let mut stack: Vec<Tet> = self.mesh.tets.iter().collect();
        while let Some(tet) = stack.pop() {
            if !self.is_due(tet, Attempt::Split) {
                continue;
            }
            let shape @ [a, b, c, d] = self.mesh.shape(tet);
            let shortest = squared_lengths(shape).into_iter().fold(f64::INFINITY, f64::min).sqrt();
            let centre = sphere_centre(b - a, c - a, d - a);
            if centre.length() <= RATIO * shortest.max(floor) || self.cost(tet) <= threshold {
                continue;
            }
            if !self.has_room() || !self.goes_on() {
                return Some(a);
            }
            let guard = shortest * if centre.length() > FLAT_RATIO * shortest { FLAT_GUARD } else { 1.0 };
            if self.split_tet(tet, a + centre, guard.max(floor)) {
                self.renew(tet);
                stack.extend([&tet].into_iter().chain(&self.created));
            }
        }
        // Only the border of the block is still pending.
        self.sweep += 1;
        None
    }

    /// Splits the pending tetrahedra until none is over `tolerance` times its size bound, or cannot be split.
    pub(super) fn refine_sizes(&mut self, sizing: &Sizing, tolerance: f64) {
        let mut stack: Vec<Tet> = self.mesh.tets.iter().collect();
        while let Some(tet) = stack.pop().filter(|_| self.has_room() && self.goes_on()) {
            if !self.is_due(tet, Attempt::Resize) {
                continue;
            }
            let shape @ [a, b, c, d] = self.mesh.shape(tet);
            let excess = sizing.excess(shape);
            if excess <= tolerance * tolerance {
                continue;
            }
            let guard = 0.3 * tolerance * (squared_lengths(shape).into_iter().fold(0.0, f64::max) / excess).sqrt();
            let is_near_border = self.mesh.tets.corners(tet).iter().any(|&corner| self.is_shared[corner]);
            if self.split_tet(tet, a + sphere_centre(b - a, c - a, d - a), guard)
                || !is_near_border && self.bisect(tet, guard)
            {
                self.renew(tet);
                stack.extend([&tet].into_iter().chain(&self.created));
            }
        }
    }

    /// Inserts a circumcentre, or splits the wall that it is behind or too near to.
    fn split_tet(&mut self, tet: Tet, centre: DVec3, guard: f64) -> bool {
        if !centre.is_finite() {
            return false;
        }
        let site = Site::in_space(centre, tet);
        self.start_cavity(&site);
        let is_in_the_way = |editor: &Self, face: Face| {
            let base @ [a, b, c] = editor.base(face);
            let middle = circle_centre(b - a, c - a);
            normal(base).dot(centre - a) <= 0.0 || (centre - a).distance_squared(middle) < middle.length_squared()
        };
        let growth = self.grow_delaunay(&site, guard, is_in_the_way);
        let searched = self.large_cavity();
        let is_split = match growth {
            Growth::Stopped(wall) => self.mesh.facet_of(wall) != BORDER && self.split_wall(wall, guard),
            Growth::Crowded => false,
            Growth::Complete => self.finish_split(&site),
        };
        if !is_split {
            self.give_up(&searched, Attempt::Split);
        }
        is_split
    }

    /// Inserts a wall's circumcentre, or splits the segment that it is beyond or too near to.
    fn split_wall(&mut self, mut wall: Face, guard: f64) -> bool {
        let base @ [a, b, c] = self.base(wall);
        let (centre, inward) = (a + circle_centre(b - a, c - a), normal(base));
        let mut steps = 0..32;
        while let Some(ends) = edges_of(self.mesh.tets.triangle(wall))
            .into_iter()
            .find(|&[p, q]| normal([self.mesh.at(p), self.mesh.at(q), centre]).dot(inward) > 0.0)
        {
            let ring = self.mesh.tets.ring(wall.tet(), ends);
            if !matches!(self.seat(ends, &ring), Seat::Facet(_)) || steps.next().is_none() {
                return self.split_edge(ends, &ring, guard);
            }
            wall = self.next_wall(wall, ends, &ring);
        }
        let site = self.site_on_wall(wall, centre);
        if !site.position.is_finite() {
            return false;
        }
        self.start_cavity(&site);
        let crowded_segment = |editor: &Self, face: Face| {
            let is_crowded = |&ends: &[Vertex; 2]| {
                let [u, v] = ends.map(|end| editor.mesh.at(end) - site.position);
                u.dot(v) < -0.1 * u.distance_squared(v) && editor.segment_between(ends).is_some()
            };
            let crowded = edges_of(editor.mesh.tets.triangle(face)).into_iter().filter(is_crowded);
            let mut rings = crowded.map(|ends| (ends, editor.mesh.tets.ring(face.tet(), ends)));
            rings.find(|(ends, ring)| !matches!(editor.seat(*ends, ring), Seat::Facet(_)))
        };
        match self.grow_delaunay(&site, guard, |editor, face| {
            site.facets.contains(&editor.mesh.facet_of(face)) && crowded_segment(editor, face).is_some()
        }) {
            Growth::Stopped(face) => {
                crowded_segment(self, face).is_some_and(|(ends, ring)| self.split_edge(ends, &ring, guard))
            }
            Growth::Crowded => false,
            Growth::Complete => self.finish_split(&site),
        }
    }

    /// The wall on the other side of an edge within a facet, seen from the same side.
    fn next_wall(&self, wall: Face, [from, to]: [Vertex; 2], ring: &Ring) -> Face {
        let faces = ring.tets.iter().copied().flat_map(Tet::faces);
        let mut walls = faces.filter(|&face| self.mesh.facet_of(face) == self.mesh.facet_of(wall));
        let apex = |face: Face| third_corner(self.mesh.tets.triangle(face), [from, to]);
        walls
            .find(|&face| apex(face) != apex(wall) && edges_of(self.mesh.tets.triangle(face)).contains(&[to, from]))
            .unwrap_or(wall)
    }

    /// Splits an edge in the middle, or opposite a vertex that is close to it, so that narrow strips get rungs.
    fn split_edge(&mut self, ends: [Vertex; 2], ring: &Ring, guard: f64) -> bool {
        let [a, b] = ends.map(|end| self.mesh.at(end));
        let feet =
            ring.vertices.iter().map(|&vertex| (parameter_on_line(self.mesh.at(vertex), a, b), self.mesh.at(vertex)));
        let gaps = feet
            .filter(|(t, _)| (t - 0.5).abs() < 0.3)
            .map(|(t, position)| (position.distance_squared(a.lerp(b, t)), t));
        let nearest =
            gaps.fold((0.04 * a.distance_squared(b), 0.5), |best, gap| if gap.0 < best.0 { gap } else { best });
        if a.distance(b) < 2.0 * guard {
            return false;
        }
        let Some(site) = self.site_on_edge(ends, ring, a + (b - a) * nearest.1) else { return false };
        self.insert_delaunay(&site, guard / 2.0)
    }

    fn insert_delaunay(&mut self, site: &Site, guard: f64) -> bool {
        self.start_cavity(site);
        matches!(self.grow_delaunay(site, guard, |_, _| false), Growth::Complete) && self.finish_split(site)
    }

    fn finish_split(&mut self, site: &Site) -> bool {
        let is_possible = self.shrink(site, STEEPNESS) && self.is_sound(site);
        if is_possible {
            self.fill_cavity(site);
        }
        is_possible
    }

    /// Halves an edge that is the longest of all its tetrahedra, which always makes progress (Rivara 1997).
    fn bisect(&mut self, mut tet: Tet, guard: f64) -> bool {
        let longest = |editor: &Self, tet: Tet| {
            let corners = editor.mesh.tets.corners(tet);
            let edges = EDGES
                .map(|[i, j, ..]| [corners[i], corners[j]])
                .into_iter()
                .filter(|&ends| !editor.is_pinched_edge(ends));
            edges
                .map(|ends @ [a, b]| (editor.mesh.at(a).distance_squared(editor.mesh.at(b)).to_bits(), ends, tet))
                .max_by_key(|edge| edge.0)
        };
        let Some((mut length, mut ends, _)) = longest(self, tet) else { return false };
        let ring = loop {
            let ring = self.mesh.tets.ring(tet, ends);
            match ring.tets.iter().filter_map(|&tet| longest(self, tet)).max_by_key(|edge| edge.0) {
                Some(longer) if longer.0 > length => (length, ends, tet) = longer,
                _ => break ring,
            }
        };
        let halve = |editor: &mut Self, tet: Tet, ends @ [a, b]: [Vertex; 2]| {
            let site = editor.site_on_edge(
                ends,
                &editor.mesh.tets.ring(tet, ends),
                editor.mesh.at(a).midpoint(editor.mesh.at(b)),
            );
            site.is_some_and(|site| editor.insert_delaunay(&site, guard) || editor.insert_with_least_cavity(site))
        };
        // The midpoint of a needle's one side can round onto its other side. Then that one has to be split.
        halve(self, tet, ends)
            || ring.tets.iter().any(|&tet| {
                let (corners, lengths) = (self.mesh.tets.corners(tet), squared_lengths(self.mesh.shape(tet)));
                (0..6).any(|edge| {
                    lengths[edge] > 0.99 * f64::from_bits(length)
                        && halve(self, tet, [corners[EDGES[edge][0]], corners[EDGES[edge][1]]])
                })
            })
    }

    /// Splits only the seeds, and the neighbours behind any face that rounding has turned away from the point.
    fn insert_with_least_cavity(&mut self, mut site: Site) -> bool {
        for _ in 0..16 {
            self.start_cavity(&site);
            self.trace_rim(&site);
            let is_flat = |&&face: &&Face| {
                let base @ [a, b, c] = self.base(face);
                !orient3d(a, b, c, site.position).is_positive()
                    || self.mesh.facet_of(face).is_none()
                        && triangle_distance_squared(site.position, base) < FLATNESS * FLATNESS
            };
            match self.cavity.rim.iter().find(is_flat) {
                Some(&face) if self.mesh.facet_of(face).is_none() => site.seeds.push(self.mesh.tets.across(face).tet()),
                _ => break,
            }
        }
        self.start_cavity(&site);
        let is_possible = self.shrink(&site, 0.0) && self.is_sound(&site);
        is_possible.then(|| self.fill_cavity(&site)).is_some()
    }
}

/// How many tetrahedra have a shortest edge in this range, and a longest one that is over six times that.
pub(super) fn count_needles(mesh: &crate::complex::VolumeMesh, shortest: std::ops::Range<f64>) -> usize {
    let is_needle = |&tet: &Tet| {
        let (least, most) = squared_lengths(mesh.shape(tet))
            .into_iter()
            .fold((f64::INFINITY, 0.0), |(least, most), length| (length.min(least), length.max(most)));
        shortest.contains(&least.sqrt()) && most > 36.0 * least
    };
    mesh.tets.iter().filter(is_needle).count()
}
