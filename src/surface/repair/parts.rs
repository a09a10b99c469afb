//! Sorts the labels of a surface into bodies and sheets.
//!
//! A label *ends* at an edge that it has an odd number of faces on. Two labels that end at the same edge go on into
//! each other, and so labels join into *skins*. What a skin is depends on where it ends in turn:
//!
//! | The skin | It is |
//! |---|---|
//! | Ends nowhere | A body, or a shell of one |
//! | Ends on other skins all around, some of them open | A wall. It makes one body of several regions with them |
//! | Is wide open, and lies within the others | A sheet |
//! | Ends on closed skins all around | A wall too |
//! | Is flat, or nearly | A sheet |
//! | Any other | A body with holes |
//!
//! Skins of one file and name are one body.

use super::holes::{BARE_SHEET, hole_area};
use super::orient::winding_number;
use super::sheets::oriented_sheets;
use crate::kernel::Triangle;
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::area;
use crate::surface::regions::Role;
use crate::surface::soup::{Cover, EdgeUse, Edges, Face, Numbering, Sets, Side, Soup, Tag};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A skin is wide open if its holes have this share of its own area. A half ball has a half, and a box without a lid a
/// fifth.
const WIDE_OPEN: f64 = 1.0 / 3.0;
/// The least winding number inside open hosts. On their very surface it is a half.
const INSIDE: f64 = 0.75;
/// At how many points a skin is tested for being within the others.
const SAMPLES: usize = 16;

#[derive(Default)]
pub(super) struct Parts {
    /// The faces of each body, in the order of their first.
    pub bodies: Vec<Vec<Face>>,
    /// Neighbours agree on which side is the front.
    pub sheets: Vec<Face>,
}

/// Labels that go on into each other.
#[derive(Clone, Default)]
struct Skin {
    faces: Vec<Triangle>,
    /// Whether it ends at an edge that nothing else has.
    has_free_edge: bool,
    /// The other skins at the edges where it ends.
    neighbours: Vec<usize>,
}

impl Skin {
    fn is_open(&self) -> bool {
        self.has_free_edge || !self.neighbours.is_empty()
    }
}

/// Each face of the soup is one given triangle, so that it has one label.
pub(super) fn sort_parts(soup: &Soup, roles: &[Role]) -> Parts {
    let edges = Edges::new(soup);
    let Numbering { set_of: skin_of, count } = join_labels(soup, &edges, roles);
    let skins = skins(soup, &edges, &skin_of, count);
    let is_sheet = find_sheets(soup, &skins);
    let mut groups = join_skins(soup, &skins, &is_sheet, roles);

    let mut parts = Parts::default();
    let mut body_of_group = FxHashMap::default();
    for face in &soup.faces {
        let skin = skin_of[face.tag(Side::Behind)];
        if is_sheet[skin] {
            parts.sheets.push(*face);
        } else {
            let body = *body_of_group.entry(groups.find(skin)).or_insert(parts.bodies.len());
            parts.bodies.resize_with(parts.bodies.len().max(body + 1), Vec::new);
            parts.bodies[body].push(*face);
        }
    }
    parts.sheets = as_sheets(soup, &parts.sheets);
    parts
}

/// These faces as those of sheets, turned to agree with their neighbours.
pub(super) fn as_sheets(soup: &Soup, faces: &[Face]) -> Vec<Face> {
    let mut excerpt = soup.excerpt(faces);
    oriented_sheets(&mut excerpt.soup);
    excerpt.faces().map(|face| Face::of_sheet(face.corners, face.tag(Side::Behind))).collect()
}

fn tag_of(soup: &Soup, face: Triangle) -> Tag {
    soup.faces[face].tag(Side::Behind)
}

/// Of the keys of the faces on an edge, those that end there.
fn ending<K: Copy + Ord>(uses: &[EdgeUse], key: impl Fn(Triangle) -> K) -> SmallVec<[K; 4]> {
    let counts: Cover<K> = uses.iter().map(|edge| (key(edge.face), 1)).collect();
    counts.iter().filter(|(_, count)| count % 2 == 1).map(|(key, _)| key).collect()
}

/// The skin of each label. Those of one file and name are one skin if they are closed together. Where more than two
/// labels end, only those of one name go on into each other.
fn join_labels(soup: &Soup, edges: &Edges, roles: &[Role]) -> Numbering<usize> {
    let mut skins = Sets::new(roles.len());
    let part_of = |face: Triangle| roles[tag_of(soup, face)].part;
    let open_parts: FxHashSet<_> = edges.iter().flat_map(|uses| ending(uses, part_of)).collect();
    let mut first_of_part = FxHashMap::default();
    for tag in soup.face_handles().map(|face| tag_of(soup, face)).filter(|&tag| !open_parts.contains(&roles[tag].part))
    {
        skins.join(tag.index(), first_of_part.entry(roles[tag].part).or_insert(tag).index());
    }
    for uses in edges.iter() {
        let mut tags = ending(uses, |face| tag_of(soup, face));
        tags.retain(|tag| open_parts.contains(&roles[*tag].part));
        for &tag in &tags {
            let alike = |&&other: &&Tag| other != tag && (tags.len() == 2 || roles[other].part == roles[tag].part);
            if let [other] = tags.iter().filter(alike).collect::<SmallVec<[_; 2]>>()[..] {
                skins.join(tag.index(), other.index());
            }
        }
    }
    skins.numbered()
}

fn skins(soup: &Soup, edges: &Edges, skin_of: &[usize], count: usize) -> Vec<Skin> {
    let skin_of = |face: Triangle| skin_of[tag_of(soup, face)];
    let mut skins = vec![Skin::default(); count];
    for face in soup.face_handles() {
        skins[skin_of(face)].faces.push(face);
    }
    for uses in edges.iter() {
        for own in ending(uses, skin_of) {
            let others = uses.iter().map(|edge| skin_of(edge.face)).filter(|&other| other != own);
            skins[own].has_free_edge |= uses.len() == 1;
            skins[own].neighbours.extend(others);
        }
    }
    skins
}

/// For each skin, whether it is a sheet.
fn find_sheets(soup: &Soup, skins: &[Skin]) -> Vec<bool> {
    let openings: Vec<_> = skins.iter().map(|skin| if skin.is_open() { opening(soup, skin) } else { 0.0 }).collect();
    let hosts = skins.iter().zip(&openings).filter(|&(_, &opening)| opening < WIDE_OPEN);
    let bounds = |skin: &Skin| Bounds::of(skin.faces.iter().flat_map(|&face| soup.triangle(face)));
    let hosts: Vec<_> = hosts.map(|(skin, _)| (skin, bounds(skin))).collect();
    let is_sheet = |(skin, &opening): (&Skin, &f64)| {
        // One that ends on open skins all around closes cells with them, and they may face either way.
        let is_wall = !skin.has_free_edge && skin.neighbours.iter().any(|&other| skins[other].is_open());
        let is_bare = skin.has_free_edge && opening >= BARE_SHEET;
        is_bare || opening >= WIDE_OPEN && !is_wall && is_within(soup, skin, &hosts)
    };
    skins.iter().zip(&openings).map(is_sheet).collect()
}

/// The area of the holes of a skin, over its own.
fn opening(soup: &Soup, skin: &Skin) -> f64 {
    let faces: Vec<_> = skin.faces.iter().map(|&face| soup.faces[face]).collect();
    let mut own = soup.excerpt(&faces).soup;
    oriented_sheets(&mut own);
    hole_area(&own) / own.face_handles().map(|face| area(own.triangle(face))).sum::<f64>()
}

/// Whether at least a quarter of a skin is within the hosts. The rest may stick out.
fn is_within(soup: &Soup, skin: &Skin, hosts: &[(&Skin, Bounds)]) -> bool {
    let samples = skin.faces.iter().step_by(skin.faces.len().div_ceil(SAMPLES));
    let is_inside = |face: &&Triangle| {
        let centroid = soup.triangle(**face).iter().sum::<DVec3>() / 3.0;
        let around = hosts.iter().filter(|(_, bounds)| bounds.distance_squared(centroid) == 0.0);
        around.map(|(host, _)| winding_number(soup, &host.faces, centroid)).sum::<f64>().abs() > INSIDE
    };
    4 * samples.clone().filter(is_inside).count() >= samples.count()
}

/// The sets of skins that make one body.
fn join_skins(soup: &Soup, skins: &[Skin], is_sheet: &[bool], roles: &[Role]) -> Sets<usize> {
    let mut groups = Sets::new(skins.len());
    let mut first_of_part = FxHashMap::default();
    for (own, skin) in skins.iter().enumerate().filter(|&(own, _)| !is_sheet[own]) {
        for &face in &skin.faces {
            groups.join(own, *first_of_part.entry(roles[tag_of(soup, face)].part).or_insert(own));
        }
        // A body with a hole stays its own, though the hole reaches to another body.
        let needs = |&&other: &&usize| !is_sheet[other] && (!skin.has_free_edge || skins[other].is_open());
        for &other in skin.neighbours.iter().filter(needs) {
            groups.join(own, other);
        }
    }
    groups
}
