//! Splits the sides of a corner at one radius, and bridges the cuts.
//!
//! ```text
//!               ___ o                  q ___ o               q ___ o
//!        ___---     |           ___--x       |               ‖     |       The radius is well short of every other
//!   apex            |    ⇒   apex    |       |    ⇒          ‖     |       feature, so apex p q is one triangle,
//!        ---___     |           ---__x       |               ‖     |       and only that leaves the domain.
//!               --- o                  p --- o               p --- o
//! ```

use super::wedges::Wedge;
use crate::api::{Error, Result};
use crate::kernel::Vertex;
use crate::planar::complex::{Cavity, Graph, SegmentId};
use crate::triangles::Trace;
use rustc_hash::FxHashMap;

/// The cuts about one apex.
pub(super) struct Cuts {
    apex: Vertex,
    radius: f64,
    /// The cut on each segment. One between two wedges is cut once for both.
    made: FxHashMap<SegmentId, Vertex>,
}

impl Cuts {
    pub fn new(apex: Vertex, radius: f64) -> Self {
        Self { apex, radius, made: FxHashMap::default() }
    }

    /// Returns the cut on each side, or none where f64 has no room for it.
    pub fn split_sides(&mut self, graph: &mut Graph, wedge: &Wedge) -> [Option<Vertex>; 2] {
        wedge.sides.map(|side| self.split_side(graph, side))
    }

    fn split_side(&mut self, graph: &mut Graph, side: SegmentId) -> Option<Vertex> {
        if let Some(&vertex) = self.made.get(&side) {
            return Some(vertex);
        }
        let cdt = &graph.cdt;
        let edge = cdt.ring(self.apex).find(|&edge| cdt.is_constrained(edge) && graph.segment_of(edge) == side)?;
        let [from, to] = cdt.end_points(edge);
        let point = graph.point_along(edge, self.radius / from.distance(to), 0.0);

        let mut cavity = Cavity::default();
        cavity.open_on(cdt, point, edge);
        if !cavity.has_room(cdt, graph.scale.tolerance) {
            return None;
        }
        let vertex = graph.split(edge, &mut cavity);
        self.made.insert(side, vertex);
        Some(vertex)
    }

    /// Takes the tip of a wedge out of the domain.
    pub fn chamfer(&mut self, graph: &mut Graph, wedge: &Wedge) -> Result<()> {
        let place = graph.cdt.point(self.apex).extend(0.0);
        let too_fine = || Error::limit("a corner is too sharp or too small to be cut in f64").at(place);

        let [Some(p), Some(q)] = self.split_sides(graph, wedge) else { return Err(too_fine()) };
        let Trace::Clear(crossed) = graph.cdt.trace([p, q], |_| false) else { return Err(too_fine()) };
        graph.cdt.constrain([p, q], crossed)?;

        // The sides are counter-clockwise, so the apex is left of the bridge, unless rounding has swapped the cuts.
        let bridge = graph.cdt.find_edge([p, q]).filter(|&edge| graph.cdt.apex(edge) == self.apex);
        graph.cut_off(bridge.ok_or_else(too_fine)?);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::ErrorKind;
    use crate::planar::api::Domain;
    use crate::planar::complex::{Carrier, Patch};
    use crate::planar::corners::wedges::wedges_at;
    use crate::planar::tests::*;

    /// Chamfers the wedges at the domain's first vertex.
    fn chamfered(domain: &Domain, radius: f64) -> Result<Graph> {
        let mut graph = graph_of(domain);
        let apex = graph.inputs[0];
        let mut cuts = Cuts::new(apex, radius);
        for wedge in wedges_at(&graph, apex) {
            cuts.chamfer(&mut graph, &wedge)?;
        }
        Ok(graph)
    }

    #[test]
    fn a_chamfer_takes_away_the_tip_and_makes_the_bridge_a_segment() {
        let graph = chamfered(&spike(), 585f64.sqrt() / 3.0).unwrap();
        assert_valid(&graph);
        assert_near(area_of(&graph.cdt), 72.0 - 8.0);
        let bridge = graph.segments[graph.segment_of(edge_at(&graph.cdt, [8.0, -1.0], [8.0, 1.0]))];
        assert_eq!(bridge.patch, Patch::Chamfer);
        assert_eq!(bridge.ends.map(|end| graph.carriers[end]), [Carrier::Input; 2]);
    }

    #[test]
    fn two_wedges_share_the_cut_on_the_segment_between_them() {
        let mut domain = rectangle(4.0, 4.0);
        domain.segments.push([0, 2]);
        let graph = chamfered(&domain, 1.0).unwrap();
        assert_valid(&graph);
        assert_eq!([graph.cdt.vertices().count(), graph.segments.len()], [4 + 3, 5 + 2]);
        assert_near(area_of(&graph.cdt), 16.0 - 0.5f64.sqrt());
    }

    #[test]
    fn a_cut_within_rounding_of_the_apex_is_refused() {
        assert_eq!(chamfered(&spike(), 1e-15).err().unwrap().kind(), ErrorKind::Limit);
    }
}
