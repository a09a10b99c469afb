//! The cavity of a new point: the tetrahedra that it replaces.
//!
//! ```text
//!        +-------+                 +-------+                 +-------+
//!       / \     / \               /         \               / \     / \
//!      /   \   /   \     grow    /           \     fill    /   \   /   \
//!     +------+------+     →     +      •      +     →     +----- • -----+
//! ```
//!
//! A cavity starts as the seeds of its site, and grows across faces. It never crosses a constrained face, except in the
//! facets that the point itself is on. The mesh is not Delaunay, and the test of the spheres is not exact, so growing
//! proves nothing. [`Cavity::shrink_until_visible`] does: it gives tetrahedra back until the point sees each face of
//! the *cavity boundary* from inside, by an exact test. Then the cones from the point over those faces are all
//! positive, and so fill the cavity exactly once.
//!
//! Until [`super::fill`] has checked and filled a cavity, only the marks of the mesh change, so one can be dropped at
//! any time.

use super::site::Site;
use crate::improve::editor::Editor;
use crate::kernel::Vertex;
use crate::kernel::explicit::orient3d;
use crate::kernel::formulas::{Formula, Sphere};
use crate::kernel::geometry::normal;
use crate::tets::{Face, Tet};
use glam::DVec3;
use std::mem::take;

/// A cavity stops growing when the neighbours of this many tetrahedra have been looked at, which bounds the work.
pub(super) const MOST_SEARCHED: usize = 300;
/// The least elevation of a point over the face of a seed: no more than it takes to be clear of rounding.
const LEAST_ELEVATION_OVER_SEED: f64 = 1e-9;

/// How the growth of a Delaunay cavity ended.
pub(super) enum Growth {
    Complete,
    /// A vertex is too near to the point.
    Crowded,
    /// The caller objected to this constrained face.
    Stopped(Face),
}

/// A cavity. Its tetrahedra are the marked ones of the mesh. It holds the editor, so no other search can clear the
/// marks.
pub(super) struct Cavity<'e, 'a> {
    pub editor: &'e mut Editor<'a>,
    pub site: Site,
    tets: Vec<Tet>,
    boundary: Vec<Face>,
    subfacets: Vec<Face>,
    /// Whether `boundary` and `subfacets` are those of `tets`.
    is_traced: bool,
}

impl<'e, 'a> Cavity<'e, 'a> {
    /// The cavity of the seeds alone. Its lists are on loan from the editor until it is dropped.
    #[inline]
    pub fn new(editor: &'e mut Editor<'a>, site: Site) -> Self {
        let mut tets = take(&mut editor.scratch.cavity_tets);
        let boundary = take(&mut editor.scratch.cavity_boundary);
        let subfacets = take(&mut editor.scratch.cavity_subfacets);
        tets.clear();
        editor.mesh.tets.clear_marks();
        for &seed in &site.seeds {
            editor.mesh.tets.mark(seed);
            tets.push(seed);
        }
        Self { editor, site, tets, boundary, subfacets, is_traced: false }
    }

    #[inline]
    pub fn tets(&self) -> &[Tet] {
        &self.tets
    }

    #[inline]
    pub fn contains(&self, tet: Tet) -> bool {
        self.editor.mesh.tets.is_marked(tet)
    }

    /// The faces that get a new tetrahedron, as the tetrahedra of the cavity have them.
    #[inline]
    pub fn boundary(&self) -> &[Face] {
        debug_assert!(self.is_traced);
        &self.boundary
    }

    /// The subfacets that go: those in the point's own facets that have the cavity on all their sides.
    #[inline]
    pub fn subfacets(&self) -> &[Face] {
        debug_assert!(self.is_traced);
        &self.subfacets
    }

    /// What the tetrahedra of the cavity cost.
    pub fn cost(&mut self) -> f64 {
        self.editor.total_cost(&self.tets)
    }

    /// The tetrahedra if they are many, and else none. If the point of one tetrahedron in a fan of needles fails, the
    /// others would each make the same long search, and fail too.
    pub fn tets_if_large(&self) -> Vec<Tet> {
        if self.tets.len() > self.editor.context.large_cavity { self.tets.clone() } else { Vec::new() }
    }

    #[inline]
    pub fn absorb(&mut self, tet: Tet) {
        debug_assert!(!self.contains(tet));
        self.editor.mesh.tets.mark(tet);
        self.tets.push(tet);
        self.is_traced = false;
    }

    /// Whether taking in a tetrahedron would leave an edge of an embedded line with the cavity all around it.
    #[inline]
    pub fn would_swallow_line(&self, tet: Tet) -> bool {
        let mesh = &self.editor.mesh;
        let is_passable = |&face: &Face| mesh.facet_of(face).is_none() || self.site.is_on(mesh.facet_of(face));
        !self.editor.context.line_edges.is_empty()
            && self.editor.line_edges_of(&[tet]).any(|(_, ends)| {
                let ring = mesh.tets.ring(tet, ends);
                ring.tets.iter().all(|&other| other == tet || self.contains(other))
                    && ring.faces.iter().all(is_passable)
            })
    }

    /// Gives back all but the first `count` tetrahedra that were taken in.
    pub fn keep_first(&mut self, count: usize) {
        for tet in self.tets.drain(count..) {
            self.editor.mesh.tets.pass_over(tet);
        }
        self.is_traced = false;
    }

    /// The tetrahedron from a face to the point, which is to be on the side of the face's own tetrahedron.
    #[inline]
    pub fn cone(&self, face: Face) -> [DVec3; 4] {
        let [a, b, c] = self.editor.base(face);
        [a, b, c, self.site.position]
    }

    #[inline]
    pub fn cost_of_cone(&self, face: Face) -> f64 {
        self.editor.context.objective.cost_of_new(self.cone(face))
    }

    /// Takes in the tetrahedra whose circumspheres hold the point, and that no constrained face hides from it.
    /// Stops at the first vertex that is nearer than `guard`, and at the first constrained face that `objects` picks.
    #[inline]
    pub fn grow_delaunay(&mut self, guard: f64, objects: impl Fn(&Self, Face) -> bool) -> Growth {
        let point = self.site.position;
        let is_too_near = |corner: DVec3| corner.distance_squared(point) < guard * guard;
        if self.site.seeds.iter().any(|&seed| self.editor.mesh.shape(seed).into_iter().any(is_too_near)) {
            return Growth::Crowded;
        }
        let mut next = 0;
        while next < self.tets.len() && next < MOST_SEARCHED {
            let tet = self.tets[next];
            next += 1;
            for face in tet.faces() {
                let facet = self.editor.mesh.facet_of(face);
                if facet.is_some() && objects(self, face) {
                    return Growth::Stopped(face);
                }
                let mesh = &mut self.editor.mesh;
                let other = mesh.tets.across(face);
                if other.is_none() || mesh.tets.is_seen(other.tet()) || facet.is_some() && !self.site.is_on(facet) {
                    continue;
                }
                if is_outside_sphere(mesh.shape(other.tet()), point) {
                    mesh.tets.pass_over(other.tet());
                } else if is_too_near(mesh.at(mesh.tets.apex(other))) {
                    return Growth::Crowded;
                } else if self.would_swallow_line(other.tet()) {
                    self.editor.mesh.tets.pass_over(other.tet());
                } else {
                    self.absorb(other.tet());
                }
            }
        }
        Growth::Complete
    }

    /// Finds [`Self::boundary`] and [`Self::subfacets`].
    pub fn trace(&mut self) {
        let Self { editor, site, tets, boundary, subfacets, .. } = self;
        let mesh = &editor.mesh;
        subfacets.clear();
        boundary.resize(4 * tets.len(), Face::NONE);
        let mut count = 0;
        for &tet in tets.iter() {
            for (face, facet) in tet.faces().zip(mesh.labels[tet].facets) {
                let other = mesh.tets.across(face);
                // Whether a face is on the boundary is a toss-up. So each is written, and counted without a branch.
                boundary[count] = face;
                if facet.is_none() {
                    count += usize::from(!mesh.tets.is_marked(other.tet()));
                } else if site.is_on(facet) && (other.is_none() || mesh.tets.is_marked(other.tet())) {
                    subfacets.push(face);
                } else {
                    count += 1;
                }
            }
        }
        boundary.truncate(count);
        self.is_traced = true;
    }

    /// Gives back tetrahedra until the point sees every face of the boundary, and leaves the cavity traced.
    /// Returns false if that would take a seed.
    ///
    /// The *elevation* of the point over a face is its height over its distance from a corner. Asking for some keeps
    /// new slivers out.
    pub fn shrink_until_visible(&mut self, least_elevation: f64) -> bool {
        self.trace();
        let mut has_shrunk = false;
        // The boundary serves as the list of faces to check, and grows by those that are uncovered.
        let mut next = 0;
        while let Some(&face) = self.boundary.get(next) {
            next += 1;
            let tet = face.tet();
            let base = self.editor.base(face);
            if !self.contains(tet) || self.is_above(base, least_elevation) && self.can_build_on(face, base) {
                continue;
            }
            if self.site.seeds.contains(&tet) {
                // A seed cannot be given back, so less has to do.
                let is_clear = least_elevation == 0.0 || self.is_above(base, LEAST_ELEVATION_OVER_SEED);
                if !is_clear || !self.can_build_on(face, base) {
                    return false;
                }
            } else {
                self.give_back(tet);
                has_shrunk = true;
            }
        }
        if has_shrunk {
            self.tets.retain(|&tet| self.editor.mesh.tets.is_marked(tet));
            self.trace();
        }
        true
    }

    /// Unmarks a tetrahedron, and adds the faces that this uncovers to the boundary.
    fn give_back(&mut self, tet: Tet) {
        let tets = &mut self.editor.mesh.tets;
        tets.pass_over(tet);
        let neighbours = tet.faces().map(|face| tets.across(face));
        self.boundary.extend(neighbours.filter(|other| other.is_some() && tets.is_marked(other.tet())));
    }

    /// Whether the point has at least this elevation over a triangle, in rounded arithmetic.
    #[inline(always)]
    fn is_above(&self, base: [DVec3; 3], elevation: f64) -> bool {
        let normal = normal(base);
        let reach = self.site.position - base[0];
        let height = normal.dot(reach);
        height * height.abs() >= elevation * elevation * normal.length_squared() * reach.length_squared()
    }

    /// Whether the tetrahedron from a face to the point is positive, and not just by lying flat in the point's facet.
    #[inline(always)]
    fn can_build_on(&self, face: Face, [a, b, c]: [DVec3; 3]) -> bool {
        orient3d(a, b, c, self.site.position).is_positive() && !self.site.is_on(self.editor.mesh.facet_of(face))
    }

    /// Loads the boundary into `scratch.star`, and returns what the new tetrahedra would cost.
    pub fn load_star(&mut self) -> f64 {
        debug_assert!(self.is_traced);
        let Editor { mesh, scratch, context, .. } = &mut *self.editor;
        let outward = self.boundary.iter().map(|&face| mesh.tets.triangle(face));
        let inward = outward.map(|[a, b, c]| [a, c, b]);
        scratch.star.load(&mesh.positions, self.site.position, |bases| bases.extend(inward));
        scratch.star.cost(&context.objective, &mesh.positions, self.site.position)
    }

    /// Replaces the tetrahedra by the cones over the boundary, in the connectivity alone. Those are listed in
    /// `editor.created`, in the order of the boundary.
    pub fn replace_by_star(&mut self, apex: Vertex) {
        debug_assert!(self.is_traced);
        self.editor.announce_change(self.tets.iter().copied());
        self.editor.mesh.tets.replace_by_star(&self.tets, &self.boundary, apex, &mut self.editor.created);
    }
}

impl Drop for Cavity<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        let scratch = &mut self.editor.scratch;
        std::mem::swap(&mut scratch.cavity_tets, &mut self.tets);
        std::mem::swap(&mut scratch.cavity_boundary, &mut self.boundary);
        std::mem::swap(&mut scratch.cavity_subfacets, &mut self.subfacets);
    }
}

/// Whether a point is on or outside the circumsphere of a positive tetrahedron, in rounded arithmetic.
#[inline(always)]
fn is_outside_sphere([a, b, c, d]: [DVec3; 4], point: DVec3) -> bool {
    let from_point = |corner: DVec3| (corner - point).to_array();
    Sphere.evaluate(&[from_point(a), from_point(b), from_point(c), from_point(d)]) <= 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::fixtures::{Model, bipyramid, cube_points};
    use crate::kernel::geometry::sphere_centre;
    use crate::testing::{grid_point, seeded};
    use glam::dvec3;
    use proptest::prelude::*;

    #[test]
    fn what_the_point_cannot_see_is_given_back_but_never_a_seed() {
        // The tips lean over a corner, so that a point near one tip sees the back of a face at the other.
        let mut points = bipyramid(3, 1.0);
        points[0].x = 3.0;
        points[1].x = 3.0;
        Model::new(&points, &[[0, 2, 3, 4], [1, 2, 3, 4]]).edit(|editor| {
            let mut cavity = Cavity::new(editor, Site::in_space(dvec3(2.0, 0.0, -0.6), Tet(0)));
            cavity.absorb(Tet(1));
            assert!(cavity.shrink_until_visible(0.0));
            assert_eq!(cavity.tets(), [Tet(0)]);
            assert_eq!(cavity.boundary().len(), 4);

            cavity.site.seeds.push(Tet(1));
            cavity.absorb(Tet(1));
            assert!(!cavity.shrink_until_visible(0.0));
        });
    }

    proptest! {
        #![proptest_config(seeded(16))]

        #[test]
        fn the_cavity_is_delaunay_on_its_side_of_the_interface(points in cube_points(), cell in grid_point(4)) {
            let point = cell + dvec3(0.31, 0.43, 0.59);
            Model::two_cubes(&points).edit(|editor| {
                let holds_point = |&tet: &Tet| {
                    let [a, b, c, d] = editor.mesh.shape(tet);
                    let to_centre = sphere_centre(b - a, c - a, d - a);
                    (a + b + c + d).x > 0.0 && point.distance(a + to_centre) < to_centre.length()
                };
                let expected: Vec<Tet> = editor.mesh.tets.iter().filter(holds_point).collect();
                let nearest = editor.mesh.positions.iter().map(|vertex| vertex.distance(point)).fold(9.0, f64::min);
                let site = Site::in_space(point, expected[0]);

                let growth = Cavity::new(editor, site.clone()).grow_delaunay(1.001 * nearest, |_, _| false);
                assert!(matches!(growth, Growth::Crowded));

                let mut cavity = Cavity::new(editor, site);
                assert!(matches!(cavity.grow_delaunay(0.999 * nearest, |_, _| false), Growth::Complete));
                assert!(cavity.shrink_until_visible(0.0));
                let mut found = cavity.tets().to_vec();
                found.sort_unstable();
                assert_eq!(found, expected);
            });
        }
    }
}
