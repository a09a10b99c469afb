//! Replaces a set of tetrahedra by the star of a new point, which may be on a facet or a segment.

use super::editor::{Editor, Seat};
use crate::complex::{Carrier, TetLabel};
use crate::kernel::explicit::orient3d;
use crate::kernel::formulas::{Formula, Sphere};
use crate::kernel::geometry::normal;
use crate::kernel::{FacetId, Vertex, ordered};
use crate::tets::{Face, Ring, Tet};
use glam::DVec3;
use smallvec::SmallVec;

/// A cavity that grows beyond this is not worth finishing.
const LARGEST: usize = 300;
/// A cavity of more than this is in a fan of needles.
const LARGE: usize = 120;

/// A point to insert, and the tetrahedra that must go for it.
pub(super) struct Site {
    pub position: DVec3,
    pub carrier: Carrier,
    /// The facets that the point is on.
    pub facets: SmallVec<[FacetId; 4]>,
    pub seeds: SmallVec<[Tet; 16]>,
}

impl Site {
    pub fn in_space(position: DVec3, seed: Tet) -> Self {
        Self { position, carrier: Carrier::Space, facets: SmallVec::new(), seeds: smallvec::smallvec![seed] }
    }
}

pub(super) enum Growth {
    Complete,
    Crowded,
    Stopped(Face),
}

/// Its tetrahedra are also marked in the mesh.
#[derive(Default)]
pub(super) struct Cavity {
    pub tets: Vec<Tet>,
    /// The faces that get a new tetrahedron.
    pub rim: Vec<Face>,
    /// The walls in the point's own facets. They go, and the new tetrahedra's sides take their place.
    pub floor: Vec<Face>,
    /// The edges between the floor and the rim, with their facets.
    skirting: Vec<([Vertex; 2], FacetId)>,
}

impl Editor<'_> {
    /// The point of an edge that is nearest to `position`, unless the edge is locked.
    pub(super) fn site_on_edge(&self, ends: [Vertex; 2], ring: &Ring, position: DVec3) -> Option<Site> {
        let carrier = match self.seat(ends, ring) {
            Seat::Space => Carrier::Space,
            Seat::Facet(facet) => Carrier::Facet(facet),
            Seat::Segment(whole) => Carrier::Segment(whole),
            Seat::Locked => return None,
        };
        let facets = self.walls_of(ring).into_iter().map(|index| self.mesh.facet_of(ring.faces[index])).collect();
        Some(Site { position: self.context.project(carrier, position), carrier, facets, seeds: ring.tets.clone() })
    }

    /// The point of a wall's facet that is nearest to `position`.
    pub(super) fn site_on_wall(&self, face: Face, position: DVec3) -> Site {
        let (facet, sides) = (self.mesh.facet_of(face), [face, self.mesh.tets.across(face)]);
        let (carrier, seeds) =
            (Carrier::Facet(facet), sides.into_iter().filter(|&side| side.is_some()).map(Face::tet).collect());
        Site { position: self.context.project(carrier, position), carrier, facets: smallvec::smallvec![facet], seeds }
    }

    pub(super) fn start_cavity(&mut self, site: &Site) {
        self.cavity.tets.clear();
        self.mesh.tets.clear_marks();
        site.seeds.iter().for_each(|&seed| self.absorb(seed));
    }

    #[inline]
    fn absorb(&mut self, tet: Tet) {
        self.mesh.tets.mark(tet);
        self.cavity.tets.push(tet);
    }

    /// Takes in the tetrahedra whose spheres hold the point and that no wall hides. Stops at the first wall for which
    /// `objects` holds, and at the first vertex that is nearer than `guard`.
    #[inline]
    pub(super) fn grow_delaunay(&mut self, site: &Site, guard: f64, objects: impl Fn(&Self, Face) -> bool) -> Growth {
        let is_too_near = |position: DVec3| position.distance_squared(site.position) < guard * guard;
        if site.seeds.iter().any(|&seed| self.mesh.shape(seed).into_iter().any(is_too_near)) {
            return Growth::Crowded;
        }
        let mut next = 0;
        while let Some(&tet) = self.cavity.tets.get(next).filter(|_| next < LARGEST) {
            next += 1;
            for face in tet.faces() {
                let (wall, other) = (self.mesh.facet_of(face), self.mesh.tets.across(face));
                if wall.is_some() && objects(self, face) {
                    return Growth::Stopped(face);
                }
                if other.is_none()
                    || self.mesh.tets.is_seen(other.tet())
                    || wall.is_some() && !site.facets.contains(&wall)
                {
                    continue;
                }
                let [a, b, c, d] = self.mesh.shape(other.tet());
                let from_site = |corner: DVec3| (corner - site.position).to_array();
                if Sphere.evaluate(&[from_site(a), from_site(b), from_site(c), from_site(d)]) <= 0.0 {
                    self.mesh.tets.pass_over(other.tet());
                } else if is_too_near(self.mesh.at(self.mesh.tets.apex(other))) {
                    return Growth::Crowded;
                } else {
                    self.absorb(other.tet());
                }
            }
        }
        Growth::Complete
    }

    /// The tetrahedra of the cavity if they are many, for [`Self::give_up`].
    pub(super) fn large_cavity(&self) -> Vec<Tet> {
        if self.cavity.tets.len() > LARGE { self.cavity.tets.clone() } else { Vec::new() }
    }

    /// Takes in the neighbours that lower the cost of the result. Returns whether there were any.
    pub(super) fn grow_by_cost(&mut self, site: &Site) -> bool {
        let (mut next, before) = (0, self.cavity.tets.len());
        while let Some(&tet) = self.cavity.tets.get(next).filter(|_| next < LARGEST) {
            next += 1;
            for face in tet.faces() {
                let other = self.mesh.tets.across(face);
                if self.mesh.facet_of(face).is_none()
                    && !self.mesh.tets.is_marked(other.tet())
                    && self.pays_to_absorb(other.tet(), site)
                {
                    self.absorb(other.tet());
                }
            }
        }
        self.cavity.tets.len() > before
    }

    fn pays_to_absorb(&mut self, tet: Tet, site: &Site) -> bool {
        let mut gain = self.cost(tet);
        let (mut outer, mut gone): (SmallVec<[Face; 4]>, _) = (SmallVec::new(), 0);
        for face in tet.faces() {
            let (wall, other) = (self.mesh.facet_of(face), self.mesh.tets.across(face));
            if wall.is_none() && self.mesh.tets.is_marked(other.tet()) {
                gain += self.cost_on(other, site.position);
                gone += 1;
            } else if other.is_none() && site.facets.contains(&wall) {
                gone += 1;
            } else {
                outer.push(face);
            }
        }
        // With three faces gone, their common vertex would go too.
        gone < 3
            && outer.into_iter().all(|face| {
                gain -= self.cost_on(face, site.position);
                gain > 0.0
            })
    }

    /// The cost of the tetrahedron from a face of the cavity to `apex`.
    #[inline]
    fn cost_on(&self, face: Face, apex: DVec3) -> f64 {
        let [a, b, c] = self.base(face);
        self.context.metric.cost_of_new([a, b, c, apex])
    }

    /// A face's corners, facing into its tetrahedron.
    #[inline]
    pub(super) fn base(&self, face: Face) -> [DVec3; 3] {
        let [a, c, b] = self.mesh.tets.triangle(face);
        [self.mesh.at(a), self.mesh.at(b), self.mesh.at(c)]
    }

    pub(super) fn trace_rim(&mut self, site: &Site) {
        let Cavity { tets, rim, floor, .. } = &mut self.cavity;
        floor.clear();
        rim.resize(4 * tets.len(), Face::NONE);
        let mut count = 0;
        for &tet in &*tets {
            for (face, wall) in tet.faces().zip(self.mesh.labels[tet].facets) {
                let other = self.mesh.tets.across(face);
                // Whether a face is on the rim is a toss-up, so the common case has no branch.
                rim[count] = face;
                if wall.is_none() {
                    count += usize::from(!self.mesh.tets.is_marked(other.tet()));
                } else if site.facets.contains(&wall) && (other.is_none() || self.mesh.tets.is_marked(other.tet())) {
                    floor.push(face);
                } else {
                    count += 1;
                }
            }
        }
        rim.truncate(count);
    }

    /// Gives back tetrahedra until the point sees every face of the rim, from at least `steepness` times its distance
    /// above its plane. False if that would take a seed.
    pub(super) fn shrink(&mut self, site: &Site, steepness: f64) -> bool {
        self.trace_rim(site);
        let (mut next, mut is_whole) = (0, true);
        while let Some(&face) = self.cavity.rim.get(next) {
            next += 1;
            let (tet, base @ [a, b, c]) = (face.tet(), self.base(face));
            let (normal, reach) = (normal(base), site.position - a);
            let height = normal.dot(reach);
            let is_above =
                |slope: f64| height * height.abs() >= slope * slope * normal.length_squared() * reach.length_squared();
            let is_valid =
                || orient3d(a, b, c, site.position).is_positive() && !site.facets.contains(&self.mesh.facet_of(face));
            if !self.mesh.tets.is_marked(tet) || is_above(steepness) && is_valid() {
                continue;
            }
            if site.seeds.contains(&tet) {
                // A seed cannot be given back, so it only has to be clear of rounding.
                if !is_valid() || steepness > 0.0 && !is_above(1e-9) {
                    return false;
                }
                continue;
            }
            self.mesh.tets.pass_over(tet);
            is_whole = false;
            let bared = tet.faces().map(|face| self.mesh.tets.across(face));
            self.cavity.rim.extend(bared.filter(|&other| other.is_some() && self.mesh.tets.is_marked(other.tet())));
        }
        if !is_whole {
            self.cavity.tets.retain(|&tet| self.mesh.tets.is_marked(tet));
            self.trace_rim(site);
        }
        true
    }

    /// Whether the traced cavity keeps every vertex and segment, and the point sees all around its floor.
    pub(super) fn is_sound(&mut self, site: &Site) -> bool {
        let (tets, seen) = (&self.mesh.tets, &mut self.seen);
        seen.clear(self.mesh.positions.len());
        self.cavity.rim.iter().flat_map(|&face| tets.triangle(face)).for_each(|vertex| _ = seen.insert(vertex));
        if self.cavity.tets.iter().any(|&tet| tets.corners(tet).into_iter().any(|vertex| seen.insert(vertex))) {
            return false;
        }
        self.cavity.skirting.clear();
        for index in 0..self.cavity.floor.len() {
            let face = self.cavity.floor[index];
            let (facet, [a, b, c]) = (self.mesh.facet_of(face), tets.triangle(face));
            for (ends, third) in [([a, b], c), ([b, c], a), ([c, a], b)] {
                let has_edge = |&other: &Face| ends.iter().all(|end| tets.triangle(other).contains(end));
                if self.cavity.rim.iter().any(has_edge) {
                    let ([p, q], axis) = (ends.map(|end| self.mesh.at(end)), self.context.facets[facet].axis);
                    let turn = |apex: DVec3| crate::kernel::explicit::orient2d(p, q, apex, axis);
                    if turn(site.position) != turn(self.mesh.at(third)) {
                        return false;
                    }
                    self.cavity.skirting.push((ordered(ends), facet));
                } else if self.is_pinched_edge(ends)
                    || self.cavity.floor.iter().any(|other| self.mesh.facet_of(*other) != facet && has_edge(other))
                        && self.segment_between(ends).map(Carrier::Segment) != Some(site.carrier)
                {
                    return false;
                }
            }
        }
        !self.cavity.rim.iter().any(|&face| site.facets.contains(&self.mesh.facet_of(face)))
    }

    /// Loads the rim of the traced cavity into `star`, and returns its cost.
    pub(super) fn load_rim(&mut self, position: DVec3) -> f64 {
        self.star.bases.clear();
        self.star
            .bases
            .extend(self.cavity.rim.iter().map(|&face| self.mesh.tets.triangle(face)).map(|[a, b, c]| [a, c, b]));
        self.star.load(&self.mesh.positions, position);
        self.star_cost(position)
    }

    /// Fills a cavity that [`Self::is_sound`] has just accepted.
    pub(super) fn fill_cavity(&mut self, site: &Site) -> Vertex {
        let vertex = self.add_vertex(site.position, site.carrier);
        let mut created = std::mem::take(&mut self.created);
        self.mesh.tets.replace_by_star(&self.cavity.tets, &self.cavity.rim, vertex, &mut created);
        // New tetrahedra never take the slots of those they replace, so the old labels can still be read.
        for (index, &tet) in created.iter().enumerate() {
            let (former, [a, b, c, _]) = (self.cavity.rim[index], self.mesh.tets.corners(tet));
            let side = |ends| {
                self.cavity
                    .skirting
                    .iter()
                    .find(|(edge, _)| *edge == ordered(ends))
                    .map_or(FacetId::NONE, |&(_, facet)| facet)
            };
            let walls = [side([b, c]), side([c, a]), side([a, b]), self.mesh.facet_of(former)];
            self.adopt(tet, TetLabel { facets: walls, region: self.region_of(former) });
        }
        self.created = created;
        vertex
    }
}
