//! Finds where shells face each other, and chooses which of each two is pushed.

use crate::api::{Error, Result};
use crate::kernel::Triangle;
use crate::kernel::geometry::{area, normal};
use crate::surface::intersect::PairTree;
use crate::surface::regions::{Bodies, Body};
use crate::surface::repair::overlay::Overlay;
use crate::surface::soup::{Edges, Groups, Numbering, Sets, Side, Soup};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Two faces face each other if the cosine of their outward normals is under this.
pub(crate) const FACING_COSINE: f64 = -0.8;
/// Two sides that have as much area in contact, up to this factor, are equally good to push.
const EQUAL_AREAS: f64 = 1.02;
/// A contact that covers this share of its faces is no mere strip, however wide the glue is.
const STRIP_SHARE: f64 = 0.25;
/// There may be so many facings for each face, and [`FEW_FACINGS`] more, and so many pairs may be tested for each of
/// those.
const FACINGS_PER_FACE: usize = 16;
const FEW_FACINGS: usize = 1_000_000;
const TESTS_PER_FACING: usize = 200;

/// The sets of faces of one body that edges connect.
pub(super) struct Shells {
    pub of_face: Vec<usize>,
    body: Vec<Body>,
    /// For each shell, 1 if its faces look out of its body, and −1 if the body is inside out.
    outward: Vec<f64>,
    /// For each shell, whether it is around a void.
    is_void: Vec<bool>,
    /// For each shell, twice its volume over its area, which for a plate is its thickness.
    thickness: Vec<f64>,
}

impl Shells {
    pub fn new(soup: &Soup, bodies: &Bodies) -> Self {
        let body_of = |face: Triangle| bodies.of(soup.faces[face].tag(Side::Behind));
        let mut sets = Sets::new(soup.faces.len());
        for uses in Edges::new(soup).iter() {
            for (index, edge) in uses.iter().enumerate() {
                if let Some(alike) = uses[..index].iter().find(|other| body_of(other.face) == body_of(edge.face)) {
                    sets.join(alike.face, edge.face);
                }
            }
        }
        let Numbering { set_of: of_face, count } = sets.numbered::<usize>();
        let faces = Groups::new(count, of_face.iter().copied().zip(soup.face_handles()));
        let body: Vec<_> = (0..count).map(|shell| body_of(faces.of(shell)[0])).collect();
        let volumes: Vec<_> = (0..count).map(|shell| soup.volume(faces.of(shell).iter().copied())).collect();
        let mut of_body = BTreeMap::<Body, f64>::new();
        for (&body, volume) in body.iter().zip(&volumes) {
            *of_body.entry(body).or_default() += volume;
        }
        let outward: Vec<_> = body.iter().map(|body| of_body[body].signum()).collect();
        let is_void = volumes.iter().zip(&outward).map(|(volume, outward)| volume * outward < 0.0).collect();
        let area_of = |shell: usize| faces.of(shell).iter().map(|&face| area(soup.triangle(face))).sum::<f64>();
        let areas: Vec<_> = (0..count).map(area_of).collect();
        let mut body_areas = BTreeMap::<Body, f64>::new();
        body.iter().zip(&areas).for_each(|(&body, area)| *body_areas.entry(body).or_default() += area);
        // A hollow body is thinner than any of its shells.
        let thickness = (0..count).map(|shell| {
            let of_whole = of_body[&body[shell]].abs() / body_areas[&body[shell]];
            2.0 * of_whole.min(volumes[shell].abs() / areas[shell])
        });
        let thickness = thickness.collect();
        Self { of_face, body, outward, is_void, thickness }
    }

    /// For each body, the thickness of its thinnest shell.
    pub fn body_thicknesses(&self, bodies: &Bodies) -> Vec<f64> {
        let mut thicknesses = vec![f64::MAX; bodies.count()];
        for (&body, &thickness) in self.body.iter().zip(&self.thickness).filter(|(body, _)| body.is_some()) {
            thicknesses[body] = thickness.min(thicknesses[body]);
        }
        thicknesses
    }

    /// The corners of a face, counter-clockwise from outside its body.
    pub fn outward_triangle(&self, soup: &Soup, face: Triangle) -> [DVec3; 3] {
        let [a, b, c] = soup.triangle(face);
        if self.outward[self.of_face[face]] < 0.0 { [a, c, b] } else { [a, b, c] }
    }

    pub fn outward_normal(&self, soup: &Soup, face: Triangle) -> DVec3 {
        normal(self.outward_triangle(soup, face)).normalize_or_zero()
    }

    /// The two sides of a thin wall are back to back too, and must not be taken for an overlap.
    fn may_be_glued(&self, a: usize, b: usize) -> bool {
        a != b && (self.body[a] != self.body[b] || !(self.is_void[a] || self.is_void[b]))
    }
}

/// Where one shell faces another.
pub(super) struct Contact {
    /// Each face to push, with the faces of the fixed shell that it is to be behind.
    pub faces: Vec<(Triangle, Vec<Triangle>)>,
    /// Of the faces to push. Parts of them may face nothing.
    pub pushed_area: f64,
    /// Over which the two are within the width.
    pub area: f64,
    /// The greatest gap or overlap in that area.
    pub widest: f64,
    /// Whether the two look the same way. The pushed body is then around the fixed one, and gives way to it inward.
    pub is_flush: bool,
}

impl Contact {
    /// Bodies that meet only at an edge have a strip in common there, which is no wider than they are out of line.
    fn is_strip(&self, width: f64) -> bool {
        let longest_edge = 2.0 * self.pushed_area.sqrt();
        self.area < (width * longest_edge).min(STRIP_SHARE * self.pushed_area)
    }
}

/// Two faces of which some part is within the width.
struct Facing {
    /// That of the lesser shell is first.
    faces: [Triangle; 2],
    area: f64,
    /// The least and the greatest height of the second in front of the first.
    gaps: [f64; 2],
    is_flush: bool,
}

impl Facing {
    fn distance(&self) -> f64 {
        self.gaps[1].max(-self.gaps[0])
    }
}

pub(super) fn find(soup: &Soup, shells: &Shells, bodies: &Bodies, width: f64, resolution: f64) -> Result<Vec<Contact>> {
    let mut facings = facings(soup, shells, width, resolution)?;
    drop_parted(shells, &mut facings);
    let shells_of = |facing: &Facing| facing.faces.map(|face| shells.of_face[face]);
    let kind = |facing: &Facing| (facing.is_flush, shells_of(facing));
    facings.sort_by_key(kind);

    let choose = |facings: &[Facing]| {
        let [first, second] = [0, 1].map(|pushed| contact(soup, facings, pushed, width));
        let [a, b] = shells_of(&facings[0]).map(|shell| shells.body[shell]);
        // What faces nothing moves too, so the side with less of that is pushed.
        let bias = if a != b && bodies.outranks(a, b) { EQUAL_AREAS } else { EQUAL_AREAS.recip() };
        let pushes_first =
            second.faces.is_empty() || !first.faces.is_empty() && first.pushed_area * bias < second.pushed_area;
        let pushes_first = if first.is_flush { bodies.outranks(b, a) } else { pushes_first };
        let contact = if pushes_first { first } else { second };
        (!contact.faces.is_empty() && !contact.is_strip(width)).then_some(contact)
    };
    let is_no_coat = |facings: &&[Facing]| !facings[0].is_flush || weave(facings, resolution);
    Ok(facings.chunk_by(|a, b| kind(a) == kind(b)).filter(is_no_coat).filter_map(choose).collect())
}

/// Fails if the width takes in so many faces that the time would grow with their square.
fn facings(soup: &Soup, shells: &Shells, width: f64, resolution: f64) -> Result<Vec<Facing>> {
    let most_facings = FACINGS_PER_FACE * soup.faces.len() + FEW_FACINGS;
    let test_count = AtomicUsize::new(0);
    // Once the tests are spent, every pair counts, which soon ends the search.
    let test = |first, second| match test_count.fetch_add(1, Relaxed) < TESTS_PER_FACING * most_facings {
        true => facing(soup, shells, [first, second], width, resolution).map(Some),
        false => Some(None),
    };
    let found = PairTree::for_distances(soup, width).find(most_facings, test);
    found
        .and_then(|found| found.into_iter().collect())
        .ok_or_else(|| Error::limit("--glue is too wide for triangles this small"))
}

/// Drops the facings of two shells that have a third between them anywhere, which gluing them would crush.
fn drop_parted(shells: &Shells, facings: &mut Vec<Facing>) {
    let shells_of = |facing: &Facing| facing.faces.map(|face| shells.of_face[face]);
    let opposed = || facings.iter().filter(|facing| !facing.is_flush);
    let views = |facing: &Facing| {
        let [a, b] = facing.faces;
        [(a, shells.of_face[b]), (b, shells.of_face[a])]
    };
    let seen: BTreeSet<_> = opposed().flat_map(views).collect();
    let is_parted = |facing: &&Facing| {
        let [a, b] = facing.faces;
        seen.range((a, 0)..(a, usize::MAX)).any(|&(_, third)| seen.contains(&(b, third)))
    };
    let parted: BTreeSet<_> = opposed().filter(is_parted).map(shells_of).collect();
    facings.retain(|facing| !parted.contains(&shells_of(facing)));
}

/// Whether each of two flush surfaces is in front of the other somewhere. If not, what is between them is a coat.
fn weave(facings: &[Facing], resolution: f64) -> bool {
    facings.iter().any(|facing| facing.gaps[0] < -resolution)
        && facings.iter().any(|facing| facing.gaps[1] > resolution)
}

fn facing(soup: &Soup, shells: &Shells, mut faces: [Triangle; 2], width: f64, resolution: f64) -> Option<Facing> {
    faces.sort_by_key(|&face| shells.of_face[face]);
    let [first, second] = faces;
    let bound_bodies = faces.iter().all(|&face| soup.faces[face].weight != 0);
    if !(bound_bodies && shells.may_be_glued(shells.of_face[first], shells.of_face[second])) {
        return None;
    }
    let cosine = shells.outward_normal(soup, first).dot(shells.outward_normal(soup, second));
    let is_flush = cosine > 0.0;
    let is_one_body = shells.body[shells.of_face[first]] == shells.body[shells.of_face[second]];
    if -cosine.abs() > FACING_COSINE || is_flush && is_one_body {
        return None;
    }
    let overlay = Overlay::new(shells.outward_triangle(soup, first), soup.triangle(second), resolution)?;
    let [least, most] = overlay.heights();
    // The far sides of two thin plates are back to back as well.
    let thickness = faces.iter().fold(f64::MAX, |least, &face| least.min(shells.thickness[shells.of_face[face]]));
    // Nor is the far side of a plate flush with what the plate lies on.
    let widest = if is_flush { width.min(thickness / 2.0) } else { width };
    (least <= widest && most >= -widest.min(thickness)).then(|| Facing {
        faces,
        area: overlay.area(),
        gaps: [least, most],
        is_flush,
    })
}

/// The contact if side `pushed` of the facings is pushed. It has each face that is mostly within the width.
fn contact(soup: &Soup, facings: &[Facing], pushed: usize, width: f64) -> Contact {
    let mut by_face: Vec<_> = facings.iter().collect();
    by_face.sort_by_key(|facing| facing.faces[pushed]);
    let mut contact =
        Contact { faces: Vec::new(), pushed_area: 0.0, area: 0.0, widest: 0.0, is_flush: facings[0].is_flush };
    for own in by_face.chunk_by(|a, b| a.faces[pushed] == b.faces[pushed]) {
        let within = own.iter().filter(|facing| facing.distance() <= width);
        let area_within: f64 = within.clone().map(|facing| facing.area).sum();
        if 2.0 * area_within > own.iter().map(|facing| facing.area).sum() {
            let face = own[0].faces[pushed];
            contact.faces.push((face, own.iter().map(|facing| facing.faces[1 - pushed]).collect()));
            contact.pushed_area += area(soup.triangle(face));
            contact.area += area_within;
            contact.widest = within.fold(contact.widest, |widest, facing| widest.max(facing.distance()));
        }
    }
    contact
}
