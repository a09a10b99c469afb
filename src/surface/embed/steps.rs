//! The steps of embedding in order, and what the user is told.

use super::check::{Misplacement, misplaced_parts};
use super::host::{Host, Shift};
use super::lines::add_line;
use super::passings::mark_passings;
use super::points::add_point;
use crate::api::digits::{short, short_point};
use crate::api::{Boundary, Error, Loose, Options, Result, Stage, Surface};
use crate::kernel::box_tree::Bounds;
use crate::kernel::{Units, Vertex, ordered};
use crate::surface::plc::{Plc, Set};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// The reach, as a share of the diagonal…
const LEAST_REACH: f64 = 1e-6;
/// …and how far it grows to cover the rounding of f32 in a model that is far from the origin.
const MOST_REACH: f64 = 1e-5;
/// The surface has coordinates up to 1. An element with one beyond this counts as outside, so that nothing overflows.
const FAR: f64 = 1e6;
/// How many elements pass between two reports of progress, at which the user can cancel.
const CHECKPOINT_INTERVAL: usize = 256;

/// Adds the points and lines of a surface, and those of [`Options::embed`], to its PLC. Returns the warnings.
pub(crate) fn embed(plc: &mut Plc, surface: &Surface, options: &Options) -> Result<Vec<String>> {
    let sources = || std::iter::once(surface).chain(options.embed.iter().map(|embedding| &embedding.parts));
    let points: Vec<_> = sources().flat_map(|source| &source.points).collect();
    let lines: Vec<_> = sources().flat_map(|source| &source.lines).collect();
    if points.is_empty() && lines.is_empty() {
        return Ok(Vec::new());
    }
    if options.boundary == Boundary::Chamfered {
        return leave_all_out(&points, &lines);
    }
    let units = Units::fitting(&plc.vertices);
    let mut job = Job { units, options, warnings: Vec::new() };
    job.scale(plc)?;
    let reach = reach_for(plc);
    let mut host = Host::new(std::mem::take(plc), reach);
    // The ends of the lines go in as points, so the surface has their dents before any line is led along it.
    let point_sets = points.iter().map(|set| job.add_vertices(&mut host, set)).collect::<Result<_>>()?;
    let mut line_sets: Vec<_> = lines.iter().map(|set| job.add_vertices(&mut host, set)).collect::<Result<_>>()?;
    job.add_edges(&mut host, &mut line_sets)?;
    job.warn_of_shift(host.dent, "the surface was moved", "to pass through embedded points and lines");
    job.warn_of_shift(host.bend, "embedded lines were bent", "to meet what they all but touch");
    *plc = Plc { point_sets, line_sets, ..host.into_plc() };

    job.leave_out_misplaced(plc, &points, &lines)?;
    plc.drop_unused_vertices();
    plc.vertices.iter_mut().for_each(|vertex| *vertex = units.to_model(*vertex));
    Ok(job.warnings)
}

/// A chamfered mesh ends short of the acute angles that lines make, so it has no sets.
fn leave_all_out(points: &[&Loose<1>], lines: &[&Loose<2>]) -> Result<Vec<String>> {
    if points.iter().all(|set| set.may_be_outside) && lines.iter().all(|set| set.may_be_outside) {
        return Ok(vec!["the points and lines of the input are left out with --boundary chamfered".into()]);
    }
    Err(Error::usage("--boundary chamfered cannot go with embedded points or lines"))
}

fn reach_for(plc: &Plc) -> f64 {
    let diagonal = Bounds::of(plc.vertices.iter().copied()).diagonal();
    f64::from(f32::EPSILON).clamp(LEAST_REACH * diagonal, MOST_REACH * diagonal)
}

struct Job<'a> {
    units: Units,
    options: &'a Options,
    warnings: Vec<String>,
}

impl Job<'_> {
    fn scale(&self, plc: &mut Plc) -> Result<()> {
        for vertex in &mut plc.vertices {
            *vertex = self.scaled(*vertex)?;
        }
        Ok(())
    }

    /// Adding zero turns −0 into +0, as in welding.
    fn scaled(&self, point: DVec3) -> Result<DVec3> {
        Ok(self.units.to_mesher_exactly(point)? + 0.0)
    }

    /// The set on vertices of the host. Its lines are no edges yet.
    fn add_vertices<const N: usize>(&mut self, host: &mut Host, given: &Loose<N>) -> Result<Set<N>> {
        let is_far = |&corner: &DVec3| !self.units.to_mesher(corner).abs().cmplt(DVec3::splat(FAR)).all();
        let mut set = Set { name: given.name.clone(), elements: Vec::new() };
        let mut far_places = Vec::new();
        let mut merged = None;
        for (index, element) in given.elements.iter().enumerate() {
            self.checkpoint(index)?;
            let corners = element.map(DVec3::from);
            if let Some(far) = corners.into_iter().find(is_far) {
                far_places.push(far);
                continue;
            }
            let mut vertices = [Vertex::NONE; N];
            for (vertex, corner) in vertices.iter_mut().zip(corners) {
                let position = self.scaled(corner)?;
                *vertex = add_point(host, position);
                merged = merged.or((host.at(*vertex) != position).then_some(corner));
            }
            set.elements.push(vertices);
        }
        self.refuse_or_warn(given, Misplacement::Outside, &far_places)?;
        if let Some(place) = merged {
            let (name, place) = (&given.name, short_point(place.to_array()));
            self.warnings.push(format!(
                "points of the set {name:?} that differ from others only in their last digits were merged with those, \
                 as at {place}"
            ));
        }
        Ok(set)
    }

    fn add_edges(&mut self, host: &mut Host, sets: &mut [Set<2>]) -> Result<()> {
        for set in sets.iter_mut() {
            if let Some(&[end, _]) = set.elements.iter().find(|[from, to]| from == to) {
                let place = short_point(self.units.to_model(host.at(end)).to_array());
                self.warnings
                    .push(format!("the set {:?} has lines of no length, which are left out, as at {place}", set.name));
                set.elements.retain(|[from, to]| from != to);
            }
        }
        for (index, &ends) in sets.iter().flat_map(|set| &set.elements).enumerate() {
            self.checkpoint(index)?;
            add_line(host, ends);
        }
        mark_passings(host, |index| self.checkpoint(index))?;
        sets.iter_mut().for_each(|set| set.elements = host.chains.edges_of(&set.elements));
        Ok(())
    }

    fn checkpoint(&self, index: usize) -> Result<()> {
        if index.is_multiple_of(CHECKPOINT_INTERVAL) { self.options.checkpoint(Stage::Surface, 0) } else { Ok(()) }
    }

    fn warn_of_shift(&mut self, Shift { distance, place }: Shift, what: &str, why: &str) {
        if distance > 0.0 {
            let (distance, place) = (short(self.units.to_model(distance)), self.units.to_model(place).to_array());
            self.warnings.push(format!("{what} by up to {distance} {why}, as at {}", short_point(place)));
        }
    }

    /// `points` and `lines` are what the sets of the PLC were made from.
    fn leave_out_misplaced(&mut self, plc: &mut Plc, points: &[&Loose<1>], lines: &[&Loose<2>]) -> Result<()> {
        let misplaced = misplaced_parts(plc).into_iter().collect();
        for (set, given) in plc.point_sets.iter_mut().zip(points) {
            self.sift(set, given, &plc.vertices, &misplaced)?;
        }
        for (set, given) in plc.line_sets.iter_mut().zip(lines) {
            self.sift(set, given, &plc.vertices, &misplaced)?;
        }
        plc.point_sets.retain(|set| !set.elements.is_empty());
        plc.line_sets.retain(|set| !set.elements.is_empty());
        Ok(())
    }

    fn sift<const N: usize>(
        &mut self,
        set: &mut Set<N>,
        given: &Loose<N>,
        positions: &[DVec3],
        misplaced: &FxHashMap<[Vertex; 2], Misplacement>,
    ) -> Result<()> {
        // An end is the better place to show, since the user has given it.
        let fault = |element: &[Vertex; N]| {
            let (first, last) = (element[0], element[N - 1]);
            let mut parts = [[first; 2], [last; 2], ordered([first, last])].into_iter();
            parts.find_map(|part @ [a, b]| Some((*misplaced.get(&part)?, positions[a].midpoint(positions[b]))))
        };
        for kind in [Misplacement::Outside, Misplacement::Touching] {
            let faults = set.elements.iter().filter_map(fault).filter(|&(other, _)| other == kind);
            let places: Vec<_> = faults.map(|(_, place)| self.units.to_model(place)).collect();
            self.refuse_or_warn(given, kind, &places)?;
        }
        set.elements.retain(|element| fault(element).is_none());
        Ok(())
    }

    /// Tells of the elements of a set that cannot be in the mesh. Their `places` are in the model's units.
    fn refuse_or_warn<const N: usize>(&mut self, set: &Loose<N>, kind: Misplacement, places: &[DVec3]) -> Result<()> {
        let Some(&first) = places.first() else { return Ok(()) };
        let (noun, name, count) = (if N == 1 { "point" } else { "line" }, &set.name, places.len());
        let fault = match kind {
            Misplacement::Outside => "outside the solid",
            Misplacement::Touching => "among features too fine to pass through",
        };
        if !set.may_be_outside {
            return Err(Error::input(format!("a {noun} of the set {name:?} is {fault}")).at(first));
        }
        let place = short_point(first.to_array());
        self.warnings
            .push(format!("{noun}s of the set {name:?} that are {fault} are left out: {count}, as at {place}"));
        Ok(())
    }
}
