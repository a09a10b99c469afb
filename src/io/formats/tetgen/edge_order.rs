//! Where a row of `.ele` has the mid-edge nodes.

/// They are on the edges 23 03 01 12 13 02.
pub(super) const EDGE_ORDER: [usize; 6] = [5, 3, 0, 1, 4, 2];
