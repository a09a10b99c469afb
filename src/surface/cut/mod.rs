//! Cuts faces exactly where they intersect, and rounds the new points to f64.
//!
//! ```text
//!          +                     +
//!         / \                   /|\          Each face that crosses this one leaves a *trace* in it, a segment with
//!        / o \        ⇒        / o \         rational ends. The face is divided so that every trace is made of edges.
//!       /   \ \               / / \ \
//!      +-----o-+             +-----o-+
//! ```
//!
//! Each face is cut on its own. Neighbours still agree, since rounding depends on the exact point alone, and
//! overlapping faces in one plane get the same triangles, since their Delaunay triangulation is unique.

mod pieces;
mod subdivision;
mod traces;

pub(super) use subdivision::Subdivision;

use crate::api::{Error, Result};
use crate::kernel::Triangle;
use crate::surface::intersect::Intersections;
use crate::surface::soup::{Face, Groups, Positions, Soup};
use pieces::{CrossingBudget, pieces};
use rayon::prelude::*;

/// The most points where three faces meet that any cutting may make. There can be cubically many, and each takes
/// long integers.
const MOST_CROSSINGS: usize = 2_000_000;

/// Drops the flat faces and cuts those in pairs. Returns how many were cut.
///
/// A closed soup stays closed. Rounding may leave new intersections. It fails if three faces meet in more than
/// `most_crossings` points.
pub(super) fn cut(soup: &mut Soup, found: &Intersections, most_crossings: usize) -> Result<usize> {
    let both_ways = found.pairs.iter().map(|pair| pair.faces).flat_map(|[a, b]| [(a, b), (b, a)]);
    let partners = Groups::new(soup.faces.len(), both_ways);
    let most_crossings = most_crossings.min(MOST_CROSSINGS);
    let budget = CrossingBudget::new(most_crossings);
    let cut_if_met = |face: Triangle| {
        let others = partners.of(face).iter().map(|&other| soup.triangle(other));
        (others.len() > 0).then(|| pieces(soup.triangle(face), others, &budget))
    };
    let outcomes: Vec<_> = Triangle::par_range(soup.faces.len()).map(cut_if_met).collect();
    if budget.is_spent() {
        return Err(Error::limit(format!("the surface crosses itself in more than {most_crossings} points")));
    }

    let mut positions = Positions::of(&soup.vertices);
    let mut cut_count = 0;
    for ((number, face), outcome) in Triangle::enumerate(std::mem::take(&mut soup.faces)).zip(outcomes) {
        match outcome {
            None if found.flat.binary_search(&number).is_ok() => {}
            None => soup.faces.push(face),
            Some(None) => {
                return Err(Error::internal("a triangle could not be cut").at(soup.in_model(soup.at(face.corners[0]))));
            }
            Some(Some(pieces)) => {
                cut_count += usize::from(pieces.len() > 1);
                let displacement = soup.max_displacement(face.corners);
                for piece in pieces {
                    let corners = piece.map(|point| soup.vertex_at(point, &mut positions, displacement));
                    soup.faces.push(Face { corners, ..face });
                }
            }
        }
    }
    soup.merge_faces();
    Ok(cut_count)
}
