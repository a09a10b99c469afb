//! Prepares the facets that are flat only up to rounding, as most facets of a rotated model are.
//!
//! Such a facet has no exact plane to recover. Each of its triangles has a plane of its own, and each edge between two
//! of them is a *fold*, which must become a Delaunay edge just as a segment must. Splitting folds gets there, but the
//! two steps here get most of the way with far fewer points. Neither is needed for correctness: what they leave missing
//! is split afterwards. Both keep the tetrahedralization Delaunay.

use super::encroachment::{Search, deepest_encroacher, threatened_subsegments};
use crate::complex::{Complex, FLATNESS, Place, SurfaceMesh};
use crate::kernel::geometry::segment_distance_squared;
use crate::kernel::{Points, Triangle, Vertex};

/// A vertex that is nearer than this to a facet's plane is in it, but for rounding, and has no image.
const MIN_HEIGHT: f64 = 4.0 * FLATNESS;

/// A vertex hovers over a fold if it is nearer to the plane than this share of the fold's length. A higher one is gone
/// from the fold's ball after a few splits, so that an image would save little.
const MAX_HEIGHT: f64 = 0.1;

/// How far an image may move to get short coordinates, as a share of the height.
const SLACK: f64 = 1.0 / 64.0;

/// Flips each missing fold whose other diagonal is an edge of the tetrahedralization.
///
/// ```text
///        c                  c
///      /   \              / | \
///     a - - b     →      a  |  b
///      \   /              \ | /
///        d                  d
/// ```
pub(super) fn follow_space(complex: &mut Complex) {
    // Each flip trades a missing edge for one that is there, so this ends.
    let mut has_flipped = true;
    while has_flipped {
        has_flipped = false;
        for ends in complex.surface.folds() {
            has_flipped |= complex.follow_space(ends);
        }
    }
}

/// Gives the facets an *image* of each vertex that hovers close over a missing fold, so that both sides of a thin wall
/// have the same triangles. Returns the subsegments that this may have destroyed.
///
/// ```text
///    ----------v----------          ----------v----------      the other side of a thin wall
///                             →               |
///    a - - - - - - - - - b          a ------image------ b      the facet, seen edge on
/// ```
pub(super) fn mirror_hovering_vertices(complex: &mut Complex) -> Vec<[Vertex; 2]> {
    // Images get no images, or they would chase each other into an acute crease. As a vertex gets no second image
    // next to its first either, this ends.
    let first_image = Vertex::new(complex.surface.points.len());
    let mut suspects = complex.surface.folds();
    let mut threatened = Vec::new();
    let mut search = Search::default();

    while let Some(fold) = suspects.pop() {
        let is_missing = complex.surface.is_free(fold) && complex.find_edge(fold).is_none();
        if !is_missing {
            continue;
        }
        let Some(hovering) = find_hovering_vertex(complex, fold, first_image, &mut search) else { continue };
        let Some((image, place)) = propose_image(complex, fold, hovering) else { continue };

        threatened.extend(threatened_subsegments(complex));
        complex.delaunay.commit(image);
        let surface = &mut complex.surface;
        surface.forget_changes();
        surface.insert(place, image);

        suspects.push(fold);
        suspects.extend(surface.changed_triangles().iter().flat_map(|&triangle| surface.triangle(triangle).edges()));
    }
    threatened
}

/// A vertex older than `first_image` that encroaches on the fold from close over its facet.
fn find_hovering_vertex(
    complex: &mut Complex,
    fold @ [a, b]: [Vertex; 2],
    first_image: Vertex,
    search: &mut Search,
) -> Option<Vertex> {
    let surface = &complex.surface;
    let facet = surface.facet_of(surface.triangles_on(fold)[0]).clone();
    let heights = MIN_HEIGHT..MAX_HEIGHT * surface.points.offset(a, b).length();
    let hovers =
        |points: &Points, vertex| vertex < first_image && heights.contains(&facet.height(points.at(vertex)).abs());
    deepest_encroacher(complex, fold, search, hovers)
}

/// Adds the foot of `hovering` on the fold's facet as a point, and finds its place in the facet and its cavity.
/// If there is no room for it, the point is taken back.
fn propose_image(complex: &mut Complex, fold: [Vertex; 2], hovering: Vertex) -> Option<(Vertex, Place)> {
    let surface = &mut complex.surface;
    let triangle = surface.triangles_on(fold)[0];
    let position = surface.points.at(hovering);
    let height = surface.facet_of(triangle).height(position).abs();
    let image = surface.add_facet_point(surface.triangle(triangle).facet, position, height * SLACK);

    // An image that is nearer to something than to its original would be a finer feature than the gap between them.
    if let Ok(place) = surface.locate(triangle, image)
        && surface.triangles_at(place).into_iter().all(|around| keeps_distance(surface, image, around, height))
        && complex.propose(image, fold[0])
    {
        return Some((image, place));
    }
    complex.surface.pop_point();
    None
}

/// Whether `vertex` is farther than `distance` from the corners of a triangle, and from its constrained edges.
fn keeps_distance(surface: &SurfaceMesh, vertex: Vertex, triangle: Triangle, distance: f64) -> bool {
    let position = surface.points.at(vertex);
    surface.triangle(triangle).edges().into_iter().all(|ends| {
        let [from, to] = ends.map(|end| surface.points.at(end));
        let squared = if surface.is_constrained(ends) {
            segment_distance_squared(position, from, to)
        } else {
            from.distance_squared(position)
        };
        squared > distance * distance
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::{Carrier, Merge};
    use crate::testing::complexes::{complex_of, positions_on};
    use crate::testing::shapes;
    use glam::DVec3;

    fn turned_cube(seed: u64) -> SurfaceMesh {
        SurfaceMesh::new(&shapes::cube().rotated(&mut fastrand::Rng::with_seed(seed)).plc(), Merge::UpToRounding)
    }

    fn count_missing_folds(complex: &mut Complex) -> usize {
        complex.surface.folds().into_iter().filter(|&ends| complex.find_edge(ends).is_none()).count()
    }

    /// Puts a vertex on each side of a facet of a turned cube, and mirrors them. They are over a point of a fold, and
    /// both lengths are shares of the fold's. Returns how far from that point each image is, as a share of the height.
    fn images(along: f64, height: f64) -> Vec<f64> {
        let surface = turned_cube(2);
        let fold = surface.folds()[0];
        let [from, to] = fold.map(|end| surface.points.at(end));
        let foot = from.lerp(to, along);
        let lift: DVec3 = surface.facet_of(surface.triangles_on(fold)[0]).normal * height * from.distance(to);
        let mut complex = complex_of(surface, &[foot + lift, foot - lift]);
        assert!(complex.find_edge(fold).is_none());

        mirror_hovering_vertices(&mut complex);
        complex.surface.validate().unwrap();
        complex.delaunay.validate(&complex.surface.points, |_| false).unwrap();
        let images = positions_on(&complex.surface, |carrier| matches!(carrier, Carrier::Facet(_)));
        images.iter().map(|image| image.distance(foot) / lift.length()).collect()
    }

    #[test]
    fn flips_alone_recover_the_folds_of_a_turned_cube() {
        let mut missing_before = 0;
        for seed in 0..8 {
            let mut complex = complex_of(turned_cube(seed), &[]);
            missing_before += count_missing_folds(&mut complex);
            follow_space(&mut complex);
            assert_eq!(count_missing_folds(&mut complex), 0, "seed {seed}");
        }
        assert!(missing_before > 0);
    }

    #[test]
    fn two_vertices_that_hover_over_one_spot_get_one_image_there() {
        let offsets = images(0.4, 0.01);
        assert!(matches!(offsets[..], [offset] if offset < SLACK), "{offsets:?}");
    }

    #[test]
    fn a_high_vertex_gets_no_image() {
        assert_eq!(images(0.4, 0.15).len(), 0);
    }

    #[test]
    fn no_image_is_nearer_to_a_segment_than_to_its_original() {
        assert_eq!(images(0.02, 0.02).len(), 0);
        assert_eq!(images(0.04, 0.02).len(), 1);
    }
}
