//! What the tests of this folder share.

use super::features::Features;
use super::indexed::Indexed;
use super::remesher::Remesher;
use super::sheets::Sheets;
use crate::kernel::Vertex;
use crate::surface::Plc;
use crate::testing::meshes::unscaled_plc;
use crate::testing::shapes::{Shape, prism};
use glam::{DVec3, dvec2};

pub(super) fn plc(shape: &Shape) -> Plc {
    unscaled_plc(&shape.surface())
}

/// A unit cube, half of whose top is higher by `height`.
pub(super) fn step(height: f64) -> Shape {
    let outline = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.5, 1.0), (0.5, 1.0 + height), (0.0, 1.0 + height)];
    prism(format!("step {height}"), &outline.map(|(x, y)| dvec2(x, y)), 1.0)
}

/// Runs `work` on a remesher that has made no edit yet.
pub(super) fn with_remesher<T>(shape: &Shape, tolerance: f64, work: impl FnOnce(&mut Remesher) -> T) -> T {
    let plc = plc(shape);
    let input = Indexed::new(&plc);
    work(&mut Remesher::new(&input, &Features::find(&input, tolerance, 30.0), tolerance))
}

#[track_caller]
pub(super) fn vertex_at(sheets: &Sheets, position: DVec3) -> Vertex {
    Vertex::new(sheets.positions.iter().position(|other| other.distance(position) < 1e-9).unwrap())
}
