//! The bodies of an assembly: which labels make each, and which of two gets the space that they share.

use crate::api::Overlap;
use crate::kernel::handles::handle;
use crate::surface::soup::{Cover, Face, Soup, Tag};
use std::collections::BTreeMap;

handle! {
    /// Closed shells that are of one material. They are numbered in the order of their first faces.
    Body
}

/// The default stands for a single body, which all labels belong to. Its faces need no shares.
#[derive(Clone, Default)]
pub(crate) struct Bodies {
    /// For each label, its body. A sheet has none.
    pub of_tag: Vec<Body>,
    /// For each body, the label of its first face.
    pub first_tags: Vec<Tag>,
    /// For each body, what it encloses.
    pub volumes: Vec<f64>,
    /// For each body, about how thick it is. It is known only once something is glued.
    pub thicknesses: Vec<f64>,
    /// For each body, also a single one, whether it covers only where its winding number is positive. By default it
    /// covers wherever that is not zero.
    pub has_positive_fill: Vec<bool>,
    pub rule: Overlap,
    /// By the fixed body, whose surface becomes the interface, and the pushed one.
    pub joints: BTreeMap<[Body; 2], Joint>,
}

/// Two bodies that were glued, by pushing the surface of one a little way into the other.
#[derive(Clone, Copy)]
pub(crate) struct Joint {
    /// The widest gap that was to be glued.
    pub width: f64,
    /// The widest ledge to close where their interface ends.
    pub ledge: f64,
    /// If they share more than this volume, then they truly overlap.
    pub most_volume: f64,
}

impl Bodies {
    pub fn is_single(&self) -> bool {
        self.of_tag.is_empty()
    }

    pub fn count(&self) -> usize {
        self.volumes.len().max(1)
    }

    pub fn of(&self, tag: Tag) -> Body {
        match tag {
            Tag::NONE => Body::NONE,
            _ if self.is_single() => Body(0),
            _ => self.of_tag[tag],
        }
    }

    /// [`Tag::NONE`] for no body, and for a single one.
    pub fn first_tag(&self, body: Body) -> Tag {
        self.first_tags.get(body.index()).copied().unwrap_or(Tag::NONE)
    }

    /// By how much the winding number of each body rises from the front of a face to its back.
    pub fn rises(&self, soup: &Soup, face: &Face) -> Cover<Body> {
        if self.is_single() {
            return Cover::from_iter([(Body(0), face.weight)]);
        }
        soup.shares.get(face.shares).map(|(tag, weight)| (self.of(tag), weight)).collect()
    }

    /// Whether a body covers a place where it has this winding number.
    pub fn covers(&self, body: Body, winding_number: i32) -> bool {
        winding_number > 0 || winding_number < 0 && self.has_positive_fill.get(body.index()) != Some(&true)
    }

    /// Volumes that differ only by rounding count as equal, and then the first body is the smaller.
    pub fn is_smaller(&self, a: Body, b: Body) -> bool {
        const ROUNDING: f64 = 1e-6;
        let (own, other) = (self.volumes[a], self.volumes[b]);
        if (own - other).abs() <= ROUNDING * own.max(other) { a < b } else { own < other }
    }

    /// Whether the rule gives `a` the space that it shares with `b`.
    pub fn outranks(&self, a: Body, b: Body) -> bool {
        match self.rule {
            Overlap::First => a < b,
            Overlap::Last => a > b,
            Overlap::Smaller | Overlap::Merge => self.is_smaller(a, b),
        }
    }
}
