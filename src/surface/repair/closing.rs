//! Closes a surface, each of its bodies on its own, so that each has winding numbers.

use super::draft::Draft;
use super::gaps::close_cracks;
use super::holes::fill_holes;
use super::log::{LARGE_SHARE, Log};
use super::orient::orient;
use super::parts::{Parts, sort_parts};
use crate::api::{Overlap, RepairKind};
use crate::kernel::Triangle;
use crate::kernel::geometry::area;
use crate::surface::regions::{Bodies, Body, Role};
use crate::surface::soup::{Face, Mark, Side, Soup};

/// Relative to the model, the widest crack that is closed at first.
const WIDEST_CRACK: f64 = 1e-4;
/// The same, if that leaves the surface in loose pieces.
const WIDEST_CRACK_IF_LOOSE: f64 = 1e-2;

/// What closing needs to know besides the surface.
#[derive(Clone, Copy)]
pub(super) struct Closing<'a> {
    pub roles: &'a [Role],
    pub rule: Overlap,
    /// Of the model.
    pub size: f64,
}

impl Closing<'_> {
    /// Makes any soup closed. It may intersect itself, and the faces of different bodies are not yet merged.
    ///
    /// If the cracks between triangles are too wide to close, each is a sheet that encloses nothing. Wider cracks are
    /// then closed, if that saves over half of what was lost.
    pub fn close(self, draft: Draft) -> Draft {
        let careful = self.close_up_to(WIDEST_CRACK, draft.clone());
        let lost = loose_share(&careful);
        if lost > LARGE_SHARE {
            let mut bold = self.close_up_to(WIDEST_CRACK_IF_LOOSE, draft);
            if loose_share(&bold) < lost / 2.0 {
                bold.log.second_tries.push("the surface was in loose pieces, so wider cracks were closed".into());
                return bold;
            }
        }
        careful
    }

    fn close_up_to(self, widest_crack: f64, Draft { mut soup, mut log, .. }: Draft) -> Draft {
        log.add(RepairKind::GapClosed, close_cracks(&mut soup, self.size, widest_crack));
        let bodies = if soup.shares.is_empty() {
            close_body(&mut soup, &mut log);
            self.single_body(&soup.faces)
        } else {
            soup.part_faces_by_label();
            let parts = sort_parts(&soup, self.roles);
            let order = label_order(&soup, self.roles.len());
            let bodies = self.close_each(parts, &mut soup, &mut log);
            // Patches are numbered by their first faces, which must not depend on what each label has turned out to be.
            soup.faces.sort_by_key(|face| match face.mark {
                Mark::Sheet(tag) => order[tag],
                Mark::Cap(_) => Triangle::NONE,
                _ => order[face.tag(Side::Behind)],
            });
            bodies
        };
        debug_assert!(soup.is_closed());
        Draft { soup, log, bodies }
    }

    /// Gives the soup the faces of the parts.
    fn close_each(self, parts: Parts, soup: &mut Soup, log: &mut Log) -> Bodies {
        let mut bodies = Bodies { of_tag: vec![Body::NONE; self.roles.len()], rule: self.rule, ..Bodies::default() };
        let is_single = parts.bodies.len() <= 1 || self.rule == Overlap::Merge;
        soup.faces.clear();
        for (body, given) in Body::enumerate(&parts.bodies) {
            for face in given {
                bodies.of_tag[face.tag(Side::Behind)] = body;
            }
            let mut excerpt = soup.excerpt(given);
            close_body(&mut excerpt.soup, log);
            bodies.has_positive_fill.push(self.has_positive_fill(given));
            bodies.first_tags.push(given[0].tag(Side::Behind));
            bodies.volumes.push(excerpt.soup.volume(excerpt.soup.face_handles()).abs());
            for mut face in excerpt.faces() {
                if !is_single {
                    face.shares = soup.shares.insert([(face.tag(Side::Behind), face.weight)]);
                }
                soup.faces.push(face);
            }
        }
        let bodies = if is_single { self.single_body(&soup.faces) } else { bodies };
        soup.faces.extend(parts.sheets);
        bodies
    }

    fn single_body(self, faces: &[Face]) -> Bodies {
        Bodies { has_positive_fill: vec![self.has_positive_fill(faces)], ..Bodies::default() }
    }

    fn has_positive_fill(self, faces: &[Face]) -> bool {
        faces.iter().all(|face| self.roles[face.tag(Side::Behind)].has_positive_fill)
    }
}

/// For each label, its first face.
fn label_order(soup: &Soup, label_count: usize) -> Vec<Triangle> {
    let mut first_faces = vec![Triangle::NONE; label_count];
    for face in soup.face_handles().rev() {
        first_faces[soup.faces[face].tag(Side::Behind)] = face;
    }
    first_faces
}

fn close_body(soup: &mut Soup, log: &mut Log) {
    orient(soup, log);
    fill_holes(soup, log);
}

/// The share of the given area that bounds no body.
fn loose_share(Draft { soup, log, .. }: &Draft) -> f64 {
    let sheets = soup.faces.iter().filter(|face| face.is_sheet());
    log.left_out.share + sheets.map(|face: &Face| area(soup.points(face.corners))).sum::<f64>() / log.area
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use proptest::prelude::*;
    use std::sync::LazyLock;

    static ROLES: LazyLock<[Role; 1]> = LazyLock::new(Default::default);

    fn plain(size: f64) -> Closing<'static> {
        Closing { roles: &*ROLES, rule: Overlap::Smaller, size }
    }

    #[test]
    fn wider_cracks_are_closed_only_if_that_saves_the_surface() {
        let second_tries = |gap: f64| {
            let apart =
                cube(0.0, 1.0).into_iter().zip(0..).map(|(triangle, i)| triangle.map(|p| p + f64::from(i) * gap));
            plain(1.0).close(Draft::new(soup(&apart.collect::<Vec<_>>()))).log.second_tries.len()
        };
        assert_eq!([1e-6, 3e-4, 0.03].map(second_tries), [0, 1, 0]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn any_triangles_can_be_closed(corners in proptest::collection::vec(crate::testing::grid_point(3), 3..60)) {
            prop_assert!(plain(2.0).close_up_to(WIDEST_CRACK, Draft::new(soup(corners.as_chunks().0))).soup.is_closed());
        }
    }
}
