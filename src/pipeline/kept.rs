//! What a kept surface rules out: the options that would change it, and size bounds that its own edges break.

use super::model::Frame;
use crate::api::digits::{short, short_point};
use crate::api::{Boundary, Error, Options, Result};
use crate::kernel::edges_of;
use crate::sizing::Sizing;
use crate::surface::Plc;
use rayon::prelude::*;

pub(super) fn check_options(options: &Options) -> Result<()> {
    let contradictions = [
        (options.tolerance.is_some(), "--tolerance"),
        (options.curved, "--curved"),
        (options.glue.is_some(), "--glue"),
        (options.boundary == Boundary::Chamfered, "--boundary chamfered"),
        (options.chamfer_radius.is_some(), "--chamfer-radius"),
        (options.handover.is_some(), "--handover"),
    ];
    match contradictions.into_iter().find(|&(is_given, _)| is_given && options.keep_surface) {
        Some((_, other)) => Err(Error::usage(format!("--keep-surface cannot go with {other}"))),
        None => Ok(()),
    }
}

/// Names the kept edge that is farthest over its bound, if any is.
pub(super) fn check_sizes(plc: &Plc, sizing: &Sizing, frame: &Frame) -> Result<()> {
    if !sizing.is_bounded() {
        return Ok(());
    }
    let kept = (0..plc.triangles.len()).into_par_iter().filter(|&triangle| plc.is_kept(triangle));
    let edges = kept.flat_map_iter(|triangle| edges_of(plc.positions(triangle)));
    let too_long = edges.filter(|&[a, b]| sizing.is_too_long(a, b));
    // An excess is positive, so its bits sort as it does.
    let Some([a, b]) = too_long.max_by_key(|&[a, b]| sizing.edge_excess(a, b).to_bits()) else { return Ok(()) };
    let [from, to] = [a, b].map(|end| short_point(frame.units.to_model(end).to_array()));
    let [length, bound] = [a.distance(b), sizing.at(a.midpoint(b))].map(|length| short(frame.units.to_model(length)));
    let message = format!(
        "--keep-surface keeps the edge from {from} to {to}, which is {length} long and must be under the size of {bound}"
    );
    Err(Error::usage(message).at(frame.units.to_model(a.midpoint(b))))
}
