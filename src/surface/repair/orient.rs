//! Turns and weighs faces so that as few edges as possible are left open.

use super::log::{LARGE_SHARE, Log};
use crate::api::RepairKind;
use crate::kernel::box_tree::Bounds;
use crate::kernel::geometry::{area, normal};
use crate::surface::soup::{Edges, Face, Groups, Soup, imbalance};
use glam::DVec3;
use std::collections::BTreeMap;

/// If this share of a sheet's area disagrees with the rest, its triangles say nothing about which side is outside.
const DOUBTFUL_SHARE: f64 = 0.25;
/// Placing a doubtful sheet takes a look at all the sheets around it, so only this many of the largest are placed.
const MOST_PLACED: usize = 100;
/// How many points of a sheet must be inside another for it to count as nested.
const SAMPLES: usize = 8;

/// Faces of one weight that are connected by edges with no third face.
struct Sheet {
    faces: Vec<u32>,
    area: f64,
    bounds: Bounds,
    /// How many of the faces have been reversed.
    flipped: usize,
    is_doubtful: bool,
}

pub(super) fn orient(soup: &mut Soup, log: &mut Log) {
    // Some programs write every triangle twice, once for each side.
    if soup.faces.iter().all(|face| face.weight == 0) {
        soup.faces.iter_mut().for_each(|face| *face = Face::new(face.corners, face.tag(0)));
    }
    let mut sheets = orient_within_sheets(soup);
    sheets.sort_by(|a, b| a.area.total_cmp(&b.area));
    place_doubtful_sheets(soup, &mut sheets);
    log.add(RepairKind::TriangleFlipped, sheets.iter().map(|sheet| sheet.flipped).sum());
    weigh_sheets(soup, &sheets, log);
}

fn reverse(face: &mut Face) {
    face.corners.swap(1, 2);
}

/// Makes each sheet face the way that most of its area does.
fn orient_within_sheets(soup: &mut Soup) -> Vec<Sheet> {
    let edges = Edges::new(soup);
    let joints =
        edges.manifold().filter(|[a, b]| soup.faces[a.face as usize].weight == soup.faces[b.face as usize].weight);
    let joints = joints.flat_map(|[a, b]| [(a, b), (b, a)]).map(|(a, b)| (a.face, (b.face, a.forward == b.forward)));
    let neighbours = Groups::new(soup.faces.len(), joints);
    let (mut is_opposed, mut sheets) = (vec![None; soup.faces.len()], Vec::new());
    for start in 0..soup.faces.len() as u32 {
        let (mut faces, mut areas, mut pending) =
            (Vec::new(), [0.0; 2], std::collections::VecDeque::from([(start, false)]));
        while let Some((face, opposed)) = pending.pop_front() {
            if is_opposed[face as usize].is_none() {
                is_opposed[face as usize] = Some(opposed);
                faces.push(face);
                areas[usize::from(opposed)] += area(soup.triangle(face));
                pending.extend(neighbours.of(face).iter().map(|&(next, disagrees)| (next, opposed != disagrees)));
            }
        }
        let mut flipped = 0;
        for &index in faces.iter().filter(|&&face| is_opposed[face as usize] == Some(areas[1] <= areas[0])) {
            let face = &mut soup.faces[index as usize];
            if face.weight == 0 {
                *face = face.turned();
            } else {
                reverse(face);
                flipped += 1;
            }
        }
        let (area, bounds) = (areas[0] + areas[1], Bounds::of(faces.iter().flat_map(|&face| soup.triangle(face))));
        let is_doubtful = flipped > 0 && areas[0].min(areas[1]) > DOUBTFUL_SHARE * area;
        sheets.extend((!faces.is_empty()).then_some(Sheet { faces, area, bounds, flipped, is_doubtful }));
    }
    sheets
}

/// Makes each doubtful closed sheet a void if it is within a body, and else a body. `sheets` are in order of area.
fn place_doubtful_sheets(soup: &mut Soup, sheets: &mut [Sheet]) {
    let doubtful: Vec<_> = (0..sheets.len()).rev().filter(|&index| sheets[index].is_doubtful).collect();
    for index in doubtful.into_iter().take(MOST_PLACED) {
        let (sheet, centre) = (&sheets[index], sheets[index].bounds.centre());
        let triangles = sheet.faces.iter().map(|&face| soup.triangle(face));
        if triangles.clone().map(normal).sum::<DVec3>().length() > LARGE_SHARE * sheet.area {
            continue;
        }
        let volume: f64 = triangles.clone().map(|triangle| normal(triangle).dot(triangle[0] - centre)).sum();
        let hosts = sheets[index + 1..].iter().filter(|host| host.bounds.overlaps(&sheet.bounds));
        let mut windings = triangles.step_by(sheet.faces.len().div_ceil(SAMPLES)).map(|triangle| {
            let point = triangle.iter().sum::<DVec3>() / 3.0;
            hosts.clone().map(|host| winding_number(soup, host, point)).sum::<f64>().round()
        });
        let around = windings.next().filter(|&first| windings.all(|other| other == first)).unwrap_or(0.0);
        if (volume < 0.0) != (around > 0.0) {
            sheet.faces.iter().for_each(|&face| reverse(&mut soup.faces[face as usize]));
            sheets[index].flipped = sheet.faces.len() - sheet.flipped;
        }
    }
}

/// By solid angles (Van Oosterom and Strackee 1983), so that a sheet with small holes has one too.
fn winding_number(soup: &Soup, sheet: &Sheet, point: DVec3) -> f64 {
    let half_angle = |&face: &u32| {
        let [a, b, c] = soup.triangle(face).map(|corner| (corner - point).normalize_or_zero());
        let weight = soup.faces[face as usize].weight.min(1);
        f64::from(weight) * a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    sheet.faces.iter().map(half_angle).sum::<f64>() / std::f64::consts::TAU
}

/// Counts each sheet once, forward or backward, or as a wall with a body on each side, if that leaves less open.
fn weigh_sheets(soup: &mut Soup, sheets: &[Sheet], log: &mut Log) {
    let edges = Edges::new(soup);
    let edges: Vec<_> = edges.iter().collect();
    let mut open: Vec<_> = edges.iter().map(|wings| imbalance(wings, &soup.faces)).collect();
    let wings = edges
        .iter()
        .zip(0..)
        .flat_map(|(wings, edge)| wings.iter().map(move |wing| (wing.face, (edge, wing.direction()))));
    let edges_of: Groups<(usize, i32)> = Groups::new(soup.faces.len(), wings);
    for Sheet { faces, .. } in sheets {
        let mut rim = BTreeMap::<usize, i32>::new();
        faces.iter().flat_map(|&face| edges_of.of(face)).for_each(|&(edge, way)| *rim.entry(edge).or_default() += way);
        rim.retain(|_, way| *way != 0);
        let weight = soup.faces[faces[0] as usize].weight;
        let left_open =
            |new: i32| rim.iter().map(|(&edge, way)| i64::from(open[edge] + way * (new - weight)).abs()).sum::<i64>();
        let is_wall = left_open(0) == 0 && rim.keys().all(|&edge| edges[edge].len() > 2);
        let choices = if weight == 0 { [0, 1, -1, 0] } else { [1, weight, -1, if is_wall { 0 } else { 1 }] };
        let new = choices.into_iter().min_by_key(|&new| left_open(new)).unwrap_or(weight);
        rim.iter().for_each(|(&edge, way)| open[edge] += way * (new - weight));
        for &index in faces {
            let face = &mut soup.faces[index as usize];
            face.weight = new.abs();
            if new < 0 {
                reverse(face);
            }
        }
        if new <= 0 && new != weight {
            log.add(if new == 0 { RepairKind::WallShared } else { RepairKind::TriangleFlipped }, faces.len());
        }
    }
}
