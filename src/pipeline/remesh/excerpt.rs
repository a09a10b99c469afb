//! A part of the mesh, as a model of its own that improvement can work on.
//!
//! The faces at which it was *cut* from the rest become kept facets, so it still fits when it is put back. Its other
//! facets are the flat parts of the boundary, the interfaces and the sheets within it.

use super::carriers;
use super::standing::Standing;
use super::whole::{Whole, sorted};
use crate::api::{Error, Mesh, Result};
use crate::complex::{Facet, Merge, Subfacet, TetLabel, VolumeMesh, facets_of};
use crate::kernel::{FacetId, RegionId, Vertex, ordered};
use crate::pipeline::model::Model;
use crate::surface::Plc;
use crate::tets::{Face, Tet};
use crate::verify::{InputFacets, Pairing, filter_faces};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The patch of the faces at which an excerpt was cut.
const CUT: u32 = u32::MAX;

/// What stays true of an excerpt while its tetrahedra are edited. Vertices have its own numbers.
pub(super) struct Excerpt {
    /// Where the vertices were at first.
    pub positions: Vec<DVec3>,
    pub facets: Vec<Facet>,
    pub pinched_edges: FxHashSet<[Vertex; 2]>,
    pub line_edges: FxHashSet<[Vertex; 2]>,
    input_facets: InputFacets,
    /// The indices in the whole of its first vertices, its tetrahedra and its triangles. Each list ascends.
    vertices: Vec<u32>,
    tets: Vec<usize>,
    triangles: Vec<usize>,
}

/// A triangle of the excerpt's surface, with one of its faces, and its index in the whole unless it is a cut.
type Wall = (Face, Option<usize>);

impl Excerpt {
    /// `tets` must have all the tetrahedra of each vertex that `is_movable`.
    pub fn cut(
        whole: &Whole,
        tets: Vec<usize>,
        is_movable: &[bool],
        model: &Model,
        merge: Merge,
    ) -> (Self, VolumeMesh) {
        let is_inside = whole.mark_corners(&tets);
        let vertices: Vec<u32> = (0..).zip(&is_inside).filter(|(_, inside)| **inside).map(|(it, _)| it).collect();
        let mut numbers = vec![Vertex::NONE; is_inside.len()];
        Vertex::enumerate(&vertices).for_each(|(own, &vertex)| numbers[vertex as usize] = own);
        let own_edges = |edges: &mut dyn Iterator<Item = [u32; 2]>| -> FxHashSet<_> {
            let own = edges.map(|ends| ordered(ends.map(|end| numbers[end as usize])));
            own.filter(|ends| ends[1].is_some()).collect()
        };
        let line_edges = own_edges(&mut whole.mesh.line_sets.iter().flat_map(|set| &set.edges).copied());
        let pinched_edges = own_edges(&mut whole.pinched_edges.iter().copied());

        let mut volume = linked(whole, &tets, &vertices, &numbers);
        let mut walls = find_walls(&volume, whole, &numbers);
        walls.sort_unstable_by_key(|&(face, listed)| (listed, face));
        let plc = plc_of(&walls, &volume, whole, &numbers, model.options.keep_surface);
        let (facets, facet_ids) = facets_of(&plc, merge);
        for (&(face, _), &facet) in walls.iter().zip(&facet_ids) {
            let sides = [face, volume.tets.across(face)];
            sides.into_iter().filter(|side| side.is_some()).for_each(|side| volume.set_facet(side, facet));
        }

        let mut is_movable: Vec<_> = vertices.iter().map(|&vertex| is_movable[vertex as usize]).collect();
        let kept = plc.triangles.iter().zip(&plc.kept).filter(|(_, is_kept)| **is_kept).flat_map(|(it, _)| *it);
        let pinned = whole.pinned_vertices().map(|vertex| numbers[vertex as usize]).filter(|own| own.is_some());
        kept.chain(pinned).for_each(|vertex| is_movable[vertex] = false);
        let subfacets = plc.triangles.iter().zip(facet_ids).map(|(&corners, facet)| Subfacet { corners, facet });
        let subfacets: Vec<_> = subfacets.collect();
        let (carriers, sides) = carriers::find(&plc.vertices, &subfacets, &line_edges, &is_movable);
        let input_facets = InputFacets::from_parts(&plc.vertices, &carriers, &subfacets, sides);
        volume.carriers = carriers;

        let (positions, triangles) = (plc.vertices, walls.into_iter().filter_map(|(_, listed)| listed).collect());
        (Self { positions, facets, pinched_edges, line_edges, input_facets, vertices, tets, triangles }, volume)
    }

    /// Checks that an edited excerpt has the shape that it had, and is within the size bounds.
    pub fn check(&self, volume: &VolumeMesh, model: &Model) -> Result<()> {
        self.input_facets.check(volume, &volume.subfacets(&self.facets), &self.facets)?;
        match model.sizing.is_bounded().then(|| volume.find_oversize(&model.sizing)).flatten() {
            Some(corner) => {
                Err(Error::internal("verification failed: a tetrahedron is over its size bound").at(corner))
            }
            None => Ok(()),
        }
    }

    /// The elements that are as they were keep their order, and the new ones go to the end.
    pub fn put_back(&self, volume: &VolumeMesh, whole: &mut Whole) {
        let mut has_moved = vec![false; whole.mesh.vertices.len()];
        let mut numbers = self.vertices.clone();
        numbers.resize(volume.positions.len(), u32::MAX);
        for vertex in volume.used_vertices() {
            if let Some(&former) = self.positions.get(vertex.index()) {
                has_moved[numbers[vertex] as usize] = volume.at(vertex) != former;
                whole.mesh.vertices[numbers[vertex] as usize] = volume.at(vertex).into();
            } else {
                numbers[vertex] = whole.mesh.vertices.len() as u32;
                whole.mesh.vertices.push(volume.at(vertex).into());
            }
        }

        let own_tet = |tet: Tet| (volume.tets.corners(tet).map(|corner| numbers[corner]), volume.labels[tet].region.0);
        let mut tets: Vec<_> = volume.tets.iter().map(own_tet).collect();
        let gone = difference(&self.tets, &whole.mesh.tetrahedra, &has_moved, &mut tets, |tet| tet.0);
        whole.replace_tets(&gone, tets);

        let own_triangle = |Subfacet { corners, facet }| {
            (corners.map(|corner| numbers[corner]), self.facets[facet].patch, self.facets[facet].sides)
        };
        let subfacets = volume.subfacets(&self.facets).into_iter().map(own_triangle);
        let mut triangles: Vec<_> = subfacets.filter(|&(_, patch, _)| patch != CUT).collect();
        let gone = difference(&self.triangles, &whole.mesh.boundary, &has_moved, &mut triangles, |it| it.0);
        whole.replace_triangles(&gone, triangles);

        let chains = volume.chains(&self.line_edges);
        whole.subdivide_lines(|ends| {
            let [a, b] = ends.map(|end| self.vertices.binary_search(&end).ok().map(Vertex::new));
            Some(chains.get(&[a?, b?])?.iter().map(|&vertex| numbers[vertex]).collect())
        });
    }
}

pub(super) fn standing(volume: &VolumeMesh) -> Standing {
    let tets = Tet::par_range(volume.tets.slots()).filter(|&tet| volume.tets.exists(tet));
    Standing::of(tets.map(|tet| volume.shape(tet)))
}

/// The tetrahedra with their neighbours and regions, but no facets or carriers yet.
fn linked(whole: &Whole, tets: &[usize], vertices: &[u32], numbers: &[Vertex]) -> VolumeMesh {
    let plain = Mesh {
        vertices: vertices.iter().map(|&vertex| whole.mesh.vertices[vertex as usize]).collect(),
        tetrahedra: tets.iter().map(|&tet| whole.mesh.tetrahedra[tet].map(|it| numbers[it as usize].0)).collect(),
        ..Mesh::default()
    };
    let label = |&tet: &usize| TetLabel { facets: [FacetId::NONE; 4], region: RegionId(whole.mesh.regions[tet]) };
    let mut volume = VolumeMesh {
        labels: tets.iter().map(label).collect(),
        positions: plain.vertices.iter().map(|&vertex| vertex.into()).collect(),
        ..VolumeMesh::default()
    };
    for corners in &plain.tetrahedra {
        volume.tets.add(corners.map(Vertex));
    }
    let pair = |pairing| if let Pairing::Shared(face, other) = pairing { Some((face, other)) } else { None };
    filter_faces(&plain, pair).into_iter().for_each(|(face, other)| volume.tets.link(face, other));
    volume
}

/// A listed triangle with a tetrahedron outside the excerpt is a cut like any other.
fn find_walls(volume: &VolumeMesh, whole: &Whole, numbers: &[Vertex]) -> Vec<Wall> {
    let own = whole.mesh.boundary.iter().map(|corners| sorted(corners.map(|corner| numbers[corner as usize].0)));
    let listed: FxHashMap<_, _> = own.zip(0..).filter(|&([.., last], _)| Vertex(last).is_some()).collect();
    let wall = |face: Face| {
        let other = volume.tets.across(face);
        let find = || listed.get(&sorted(volume.tets.triangle(face).map(|corner| corner.0))).copied();
        if other.is_none() {
            Some((face, find().filter(|&index: &usize| whole.sides[index][1] == RegionId::OUTSIDE)))
        } else {
            (face < other).then(find)?.map(|index| (face, Some(index)))
        }
    };
    Face::par_range(4 * volume.tets.slots()).filter_map(wall).collect()
}

fn plc_of(walls: &[Wall], volume: &VolumeMesh, whole: &Whole, numbers: &[Vertex], keeps_surface: bool) -> Plc {
    let mut plc = Plc { vertices: volume.positions.clone(), ..Plc::default() };
    for &(face, listed) in walls {
        let (corners, sides, patch) = match listed {
            Some(index) => {
                let corners = whole.mesh.boundary[index].map(|corner| numbers[corner as usize]);
                (corners, whole.sides[index], whole.mesh.patches[index])
            }
            None => (volume.tets.triangle(face), [volume.labels[face.tet()].region, RegionId::OUTSIDE], CUT),
        };
        plc.triangles.push(corners);
        plc.sides.push(sides);
        plc.patches.push(patch);
        plc.kept.push(keeps_surface || patch == CUT);
    }
    plc
}

/// Takes the elements out of `new` that are among the `old` ones of `all`, and returns the rest of those.
fn difference<const N: usize, T>(
    old: &[usize],
    all: &[[u32; N]],
    has_moved: &[bool],
    new: &mut Vec<T>,
    corners_of: impl Fn(&T) -> [u32; N],
) -> Vec<usize> {
    let is_in_place = |&index: &usize| all[index].iter().all(|&corner| !has_moved[corner as usize]);
    let mut unmatched: FxHashSet<_> = old.iter().copied().filter(is_in_place).map(|it| sorted(all[it])).collect();
    new.retain(|element| !unmatched.remove(&sorted(corners_of(element))));
    old.iter().copied().filter(|index| !is_in_place(index) || unmatched.contains(&sorted(all[*index]))).collect()
}
