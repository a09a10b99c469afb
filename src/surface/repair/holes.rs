//! Closes whatever is still open.

use super::log::{LARGE_SHARE, Log};
use crate::api::RepairKind;
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::area;
use crate::surface::polygon::triangulate_polygon;
use crate::surface::soup::{Edges, Face, Sets, Soup, imbalance};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A sheet whose only hole has this share of its own area encloses nothing to speak of.
const BARE_SHEET: f64 = 0.9;

/// A vertex on the rim of a hole, and the label of the face along the edge that leaves it.
type Stop = (u32, u32);

pub(super) fn fill_holes(soup: &mut Soup, log: &mut Log) {
    let rims = rims(soup);
    let fill = |rim: &Vec<Stop>| {
        let outline: Vec<_> = rim.iter().map(|&(vertex, _)| soup.at(vertex)).collect();
        let face = |corners: [u32; 3]| Face::new(corners.map(|corner| rim[corner as usize].0), rim[0].1);
        triangulate_polygon(&outline).into_iter().map(face).collect::<Vec<_>>()
    };
    let fills: Vec<_> = rims.par_iter().map(fill).collect();

    let mut parts = Sets::new(soup.vertices.len());
    soup.faces.iter().for_each(|face| face.corners.iter().for_each(|&corner| parts.join(face.corners[0], corner)));
    let (part_of, count) = parts.numbered();
    let part = |vertex: u32| part_of[vertex as usize] as usize;
    let (mut areas, mut holes, mut is_bare) = (vec![0.0; count], vec![0; count], vec![false; count]);
    soup.faces.iter().for_each(|face| areas[part(face.corners[0])] += area(soup.points(face.corners)));
    rims.iter().for_each(|rim| holes[part(rim[0].0)] += 1);
    for (rim, fill) in rims.iter().zip(fills) {
        let (size, part) = (fill.iter().map(|face| area(soup.points(face.corners))).sum::<f64>(), part(rim[0].0));
        is_bare[part] = holes[part] == 1 && size >= BARE_SHEET * areas[part];
        log.add(if is_bare[part] { RepairKind::SheetRemoved } else { RepairKind::HoleFilled }, 1);
        let place = Bounds::of(rim.iter().map(|&(vertex, _)| soup.at(vertex))).centre() * soup.unit;
        if is_bare[part] {
            log.left_out.add(areas[part] / log.area, place);
        } else if size > LARGE_SHARE * log.area {
            log.large_holes.add(size / log.area, place);
        }
        soup.faces.extend(fill);
    }
    soup.faces.retain(|face| !is_bare[part(face.corners[0])]);
    soup.merge_faces();
}

/// The open edges as simple loops, each running the way that its filling must.
fn rims(soup: &Soup) -> Vec<Vec<Stop>> {
    let mut exits = vec![Vec::new(); soup.vertices.len()];
    for wings in Edges::new(soup).iter() {
        let (excess, [a, b]) = (imbalance(wings, &soup.faces), wings[0].ends);
        let (from, to) = if excess > 0 { (b, a) } else { (a, b) };
        let tag = soup.faces[wings[0].face as usize].tag(0);
        exits[from as usize].extend(std::iter::repeat_n((to, tag), excess.unsigned_abs() as usize));
    }
    let (mut rims, mut path, mut places) = (Vec::new(), Vec::<Stop>::new(), FxHashMap::default());
    for mut here in 0..soup.vertices.len() as u32 {
        loop {
            // Turning back as sharply as possible follows a crack, and not the outline of the face next to it.
            let toward = |vertex: u32| (soup.at(vertex) - soup.at(here)).normalize_or_zero();
            let back = toward(path.last().map_or(here, |stop| stop.0));
            let choices = exits[here as usize].iter().map(|&(to, _)| toward(to).dot(back)).enumerate().rev().take(16);
            let Some((choice, _)) = choices.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            let (next, tag) = exits[here as usize].swap_remove(choice);
            places.insert(here, path.len());
            path.push((here, tag));
            if let Some(&place) = places.get(&next) {
                path[place..].iter().for_each(|stop| _ = places.remove(&stop.0));
                rims.push(path.split_off(place));
            }
            here = next;
        }
    }
    rims
}
