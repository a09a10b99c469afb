//! Recovers the missing parts of facets, once all held edges are there.

use super::cavity::{Filler, Method, Polyhedron};
use crate::api::{Error, Options, Result, Stage};
use crate::complex::Complex;
use crate::kernel::{Sign, Triangle, Vertex};
use crate::tets::Tet;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn recover(complex: &mut Complex, method: Method, options: &Options) -> Result<()> {
    let mut filler = Filler::new(&mut complex.surface, method);
    let mut created = Vec::new();
    for seed in Triangle::range(complex.surface.triangle_count()) {
        if seed.index() % 4096 == 0 {
            options.checkpoint(Stage::Cdt, complex.delaunay.tets.len())?;
        }
        let plane = complex.surface.triangle(seed).corners;
        if complex.find_face(plane).is_some() {
            continue;
        }
        let location = complex.surface.points.at(plane[0]);
        let failure = || Error::internal("a facet cannot be recovered").at(location);
        let (missing, first) = missing_part(complex, seed);
        let (cavity, mut halves) = first.and_then(|first| crossing_tets(complex, plane, first)).ok_or_else(failure)?;
        halves[0].walls.extend(missing.iter().copied());
        halves[1].walls.extend(missing.iter().map(|&[a, b, c]| [a, c, b]));
        let mut new = Vec::new();
        for half in &halves {
            new.extend(filler.fill(&mut complex.surface, half).ok_or_else(failure)?);
        }
        complex.delaunay.tets.replace(&cavity, &new, &mut created, |_, _| {});
    }
    Ok(())
}

/// The triangles that missing edges connect with `seed`, and a tetrahedron that crosses them.
fn missing_part(complex: &mut Complex, seed: Triangle) -> (Vec<[Vertex; 3]>, Option<Tet>) {
    let (mut stack, mut seen) = (vec![seed], FxHashSet::from_iter([seed]));
    let (mut missing, mut crossing) = (Vec::new(), None);
    while let Some(index) = stack.pop() {
        let triangle = complex.surface.triangle(index);
        missing.push(triangle.corners);
        for ends in triangle.edges() {
            match complex.find_edge(ends) {
                Some(_) if crossing.is_some() => {}
                Some(tet) => {
                    // Turning about the edge, the triangle comes between a vertex behind it and one in front.
                    let ring = complex.delaunay.tets.ring(tet, ends);
                    let side = |i: usize| complex.surface.points.orient3d(triangle.corners, ring.vertices[i]);
                    crossing = (0..ring.tets.len())
                        .find(|&i| side(i).is_negative() && side(i + 1).is_positive())
                        .map(|i| ring.tets[i]);
                }
                None => stack.extend(complex.surface.across(index, ends).filter(|&other| seen.insert(other))),
            }
        }
    }
    (missing, crossing)
}

/// The tetrahedra that cross the plane and connect with `first` through faces that do.
///
/// Also their other faces and their vertices, in front of the plane and behind it. All of those faces stay in the CDT,
/// even between two tetrahedra of the cavity, because a new constraint only hides vertices.
/// Nothing if they reach the enclosure, which means that the surface crosses itself.
fn crossing_tets(complex: &mut Complex, plane: [Vertex; 3], first: Tet) -> Option<(Vec<Tet>, [Polyhedron; 2])> {
    let (points, tets) = (&complex.surface.points, &mut complex.delaunay.tets);
    let mut sides: FxHashMap<Vertex, Sign> = plane.into_iter().map(|corner| (corner, Sign::Zero)).collect();
    let (mut cavity, mut halves) = (vec![first], [Polyhedron::default(), Polyhedron::default()]);
    tets.clear_marks();
    tets.mark(first);
    let mut next = 0;
    while let Some(&tet) = cavity.get(next) {
        next += 1;
        for face in tet.faces() {
            let [a, b, c] = tets.triangle(face);
            let signs = [a, b, c].map(|vertex| *sides.entry(vertex).or_insert_with(|| points.orient3d(plane, vertex)));
            let is_behind = signs.contains(&Sign::Negative);
            if !(is_behind && signs.contains(&Sign::Positive)) {
                halves[usize::from(is_behind)].walls.push([a, c, b]);
            } else if tets.across(face).is_none() {
                return None;
            } else if !tets.is_marked(tets.across(face).tet()) {
                cavity.push(tets.across(face).tet());
                tets.mark(tets.across(face).tet());
            }
        }
    }
    for (vertex, side) in sides.into_iter().filter(|(_, side)| !side.is_zero()) {
        halves[usize::from(side.is_negative())].vertices.push(vertex);
    }
    Some((cavity, halves))
}
