//! Removes the fine features that cutting leaves, since the mesher would have to resolve each with small elements.
//!
//! A pass removes needless vertices and joins what all but touches. That can make intersections, so it ends by
//! resolving them, which can make new fine features. Each pass therefore reaches less far than the one before. The
//! draft is a valid solid before and after every pass, so a pass that fails is simply dropped.

use super::boundary::keep_boundary;
use super::draft::{Draft, is_worth_retrying};
use super::gaps::{Targets, close_gaps, merge_vertices};
use super::near::has_gap;
use super::pinch::{Boldness, has_passing, pinch_edges};
use super::untangle::Effort;
use crate::api::{Error, Options, RepairKind, Result, Stage};
use crate::surface::soup::{Soup, remove_needless_vertices};

/// Relative to the resolution, the widest gap that each pass closes.
const WIDTHS: [f64; 5] = [1.0 / 4.0, 1.0 / 8.0, 1.0 / 32.0, 1.0 / 128.0, 1.0 / 512.0];
/// Relative to the resolution, a gap that the mesher may find too fine for f64.
const TINY: f64 = 1.0 / (1 << 17) as f64;
/// A pass may add one face for this many, and [`FEW_FACES`] more. Beyond that it shreds the surface.
const FACES_PER_NEW_FACE: usize = 8;
const FEW_FACES: usize = 1000;

/// Ends when a pass finds nothing to do. If the passes run out first, the result is the last without tiny features, or
/// else the very last, with a note in its log.
pub(super) fn tidy(mut draft: Draft, resolution: f64, options: &Options) -> Result<Draft> {
    let has_tiny_features = |soup: &Soup| has_gap(soup, TINY * resolution) || has_passing(soup, TINY * resolution);
    let mut earlier = Vec::new();
    for (pass, share) in WIDTHS.into_iter().enumerate() {
        let boldness = if pass == 0 { Boldness::Bold } else { Boldness::Careful };
        match tidy_once(&draft, share * resolution, boldness, options) {
            Ok(None) => return Ok(draft),
            Ok(Some(tidier)) => earlier.push(std::mem::replace(&mut draft, tidier)),
            Err(error) if !is_worth_retrying(&error) => return Err(error),
            // A narrower pass may yet succeed, but is worth its time only against tiny features.
            Err(_) if has_tiny_features(&draft.soup) => {}
            Err(_) => return Ok(draft),
        }
    }
    if has_tiny_features(&draft.soup) {
        match earlier.into_iter().rfind(|earlier| !has_tiny_features(&earlier.soup)) {
            Some(better) => draft = better,
            None => draft.log.has_tiny_features = true,
        }
    }
    Ok(draft)
}

/// `None` if there is nothing to do at this width.
fn tidy_once(before: &Draft, width: f64, boldness: Boldness, options: &Options) -> Result<Option<Draft>> {
    options.checkpoint(Stage::Surface, before.soup.faces.len())?;
    let mut draft = before.clone();
    let removed = remove_needless_vertices(&mut draft.soup, width);
    let mut closed = merge_vertices(&mut draft.soup, width);
    closed += close_gaps(&mut draft.soup, width, Targets::EdgesAndFaces);
    options.checkpoint(Stage::Surface, draft.soup.faces.len())?;
    closed += pinch_edges(&mut draft.soup, width, boldness);
    if removed + closed == 0 {
        return Ok(None);
    }
    draft.log.add(RepairKind::GapClosed, closed);
    let face_count = before.soup.faces.len();
    if draft.soup.faces.len() > face_count + face_count / FACES_PER_NEW_FACE + FEW_FACES {
        return Err(Error::limit("tidying shreds the surface"));
    }
    keep_boundary(&mut draft, width, Effort::Brief { changes: removed + closed }, options)?;
    Ok(Some(draft))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::intersect::Intersections;
    use crate::surface::tests::*;

    const RESOLUTION: f64 = 1.0 / (1 << 20) as f64;

    #[test]
    fn a_union_keeps_only_the_vertices_of_its_shape() {
        let mut draft = Draft::new(soup(&[cube(0.0, 2.0), cuboid([1.0, 0.5, 1.25], [3.0, 2.5, 3.25])].concat()));
        keep_boundary(&mut draft, RESOLUTION, Effort::Full, &Options::default()).unwrap();
        assert!(used_vertex_count(&draft.soup) > 20);
        let Draft { soup, log, .. } = tidy(draft, RESOLUTION, &Options::default()).unwrap();
        // Two corners are inside the other body, and six edges pierce a side.
        assert_eq!((used_vertex_count(&soup), log.count(RepairKind::GapClosed)), (16 - 2 + 6, 0));
        assert_near(volume(&soup), 16.0 - 1.125, 1e-12);
    }

    #[test]
    fn a_tiny_gap_between_bodies_is_closed() {
        let apart = soup(&[cube(0.0, 2.0), cuboid([0.25, 0.75, 2.0 + 1e-13], [0.5, 1.5, 3.0])].concat());
        assert!(has_gap(&apart, TINY * RESOLUTION));
        let Draft { soup, log, .. } = tidy(Draft::new(apart), RESOLUTION, &Options::default()).unwrap();
        assert!(!has_gap(&soup, TINY * RESOLUTION) && !log.has_tiny_features);
        assert!(Intersections::of(&soup).unwrap().is_empty());
        assert_near(volume(&soup), 8.1875, 1e-12);
    }
}
