//! Turns and weighs faces so that as few edges as possible are left open, and so few holes have to be filled.
//!
//! First the faces of each [sheet](super::sheets) are made to agree. Then a closed sheet whose faces disagreed too much
//! to say which way it is meant is placed by what is around it. Last, sheets that meet are weighed: as
//! [walls](super::walls) if their labels differ, and else [one by one](super::weigh).

use super::log::Log;
use super::sheets::{Sheet, oriented_sheets};
use super::walls::weigh_walls;
use super::weigh::weigh_sheets;
use crate::api::RepairKind;
use crate::kernel::Triangle;
use crate::kernel::geometry::normal;
use crate::surface::soup::{Face, Side, Soup};
use glam::DVec3;

/// Placing a doubtful sheet takes a look at all the sheets around it, so only this many of the largest are placed.
const MOST_PLACED: usize = 100;
/// The normals of a closed sheet add up to zero. One counts as closed if their sum is at most this share of its area.
const MOST_OPENING: f64 = 0.01;
/// How many points of a sheet must be inside another for it to count as nested.
const SAMPLES: usize = 8;

pub(super) fn orient(soup: &mut Soup, log: &mut Log) {
    // Some programs write every triangle twice, once for each side.
    if soup.faces.iter().all(|face| face.weight == 0) {
        for face in &mut soup.faces {
            *face = Face::new(face.corners, face.tag(Side::Behind));
        }
    }
    let mut sheets = sheets_by_area(soup);
    place_doubtful_sheets(soup, &mut sheets);
    log.add(RepairKind::TriangleFlipped, sheets.iter().map(|sheet| sheet.reversed).sum());
    if weigh_walls(soup, log) {
        // It has added faces and changed weights, so the sheets are others now.
        sheets = sheets_by_area(soup);
    }
    weigh_sheets(soup, &sheets, log);
}

fn sheets_by_area(soup: &mut Soup) -> Vec<Sheet> {
    let mut sheets = oriented_sheets(soup);
    sheets.sort_by(|a, b| a.area.total_cmp(&b.area));
    sheets
}

/// Makes each doubtful closed sheet a void if it is within a body, and else a body.
///
/// `sheets` are in order of area. The largest go first, so that those around a sheet are right when its turn comes.
fn place_doubtful_sheets(soup: &mut Soup, sheets: &mut [Sheet]) {
    let doubtful: Vec<_> = (0..sheets.len()).rev().filter(|&index| sheets[index].is_doubtful).collect();
    for index in doubtful.into_iter().take(MOST_PLACED) {
        let sheet = &sheets[index];
        if is_open(soup, sheet) || faces_inward(soup, sheet) == is_within_body(soup, sheet, &sheets[index + 1..]) {
            continue;
        }
        for &face in &sheet.faces {
            soup.faces[face].reverse();
        }
        sheets[index].reversed = sheet.faces.len() - sheet.reversed;
    }
}

fn is_open(soup: &Soup, sheet: &Sheet) -> bool {
    sheet.faces.iter().map(|&face| normal(soup.triangle(face))).sum::<DVec3>().length() > MOST_OPENING * sheet.area
}

/// Whether the signed volume is negative.
fn faces_inward(soup: &Soup, sheet: &Sheet) -> bool {
    let centre = sheet.bounds.centre();
    let triangles = sheet.faces.iter().map(|&face| soup.triangle(face));
    triangles.map(|triangle| normal(triangle).dot(triangle[0] - centre)).sum::<f64>() < 0.0
}

/// Whether the `larger` sheets have one positive winding number all over this one. If it varies, the sheet is a body
/// that overlaps them.
fn is_within_body(soup: &Soup, sheet: &Sheet, larger: &[Sheet]) -> bool {
    let hosts = larger.iter().filter(|host| host.bounds.overlaps(&sheet.bounds));
    let samples = sheet.faces.iter().step_by(sheet.faces.len().div_ceil(SAMPLES));
    let mut winding_numbers = samples.map(|&face| {
        let centroid = soup.triangle(face).iter().sum::<DVec3>() / 3.0;
        hosts.clone().map(|host| winding_number(soup, &host.faces, centroid)).sum::<f64>().round()
    });
    let Some(first) = winding_numbers.next() else { return false };
    first > 0.0 && winding_numbers.all(|other| other == first)
}

/// By solid angles (Van Oosterom and Strackee 1983), so that a sheet with small holes has one too.
pub(super) fn winding_number(soup: &Soup, faces: &[Triangle], point: DVec3) -> f64 {
    let half_solid_angle = |&face: &Triangle| {
        let [a, b, c] = soup.triangle(face).map(|corner| (corner - point).normalize_or_zero());
        // Duplicates count once, and interfaces not at all.
        let weight = soup.faces[face].weight.min(1);
        f64::from(weight) * libm::atan2(a.dot(b.cross(c)), 1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    faces.iter().map(half_solid_angle).sum::<f64>() / std::f64::consts::TAU
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    fn volume_after(parts: &[Triangles]) -> f64 {
        let mut soup = soup(&parts.concat());
        orient(&mut soup, &mut Log::default());
        assert!(soup.is_closed());
        volume(&soup)
    }

    /// A cube with this many of its twelve triangles facing inward.
    fn confused(low: f64, high: f64, inward: usize) -> Triangles {
        let cube = cube(low, high);
        [&reversed(&cube[..inward]), &cube[inward..]].concat()
    }

    #[test]
    fn a_doubtful_sheet_is_a_void_within_a_body_and_a_body_anywhere_else() {
        for inward in [5, 7] {
            assert_eq!(volume_after(&[confused(1.0, 2.0, inward)]), 1.0);
            assert_eq!(volume_after(&[confused(0.0, 3.0, inward), confused(1.0, 2.0, inward)]), 27.0 - 1.0);
            assert_eq!(volume_after(&[cube(0.0, 3.0), confused(2.0, 4.0, inward)]), 27.0 + 8.0);
        }
    }

    #[test]
    fn a_sheet_that_is_not_in_doubt_keeps_the_way_of_its_majority() {
        assert_eq!(volume_after(&[cube(0.0, 3.0), confused(1.0, 2.0, 2)]), 27.0 + 1.0);
        assert_eq!(volume_after(&[confused(1.0, 2.0, 10)]), -1.0);
    }

    #[test]
    fn a_surface_that_is_given_for_both_sides_counts_once() {
        assert_eq!(volume_after(&[cube(0.0, 1.0), reversed(&cube(0.0, 1.0))]), 1.0);
    }

    #[test]
    fn a_cube_without_one_side_winds_five_sixths_around_its_centre() {
        let mut soup = soup(&cube(0.0, 2.0)[2..]);
        let sheets = oriented_sheets(&mut soup);
        assert_near(winding_number(&soup, &sheets[0].faces, DVec3::ONE), 5.0 / 6.0, 1e-12);
    }
}
