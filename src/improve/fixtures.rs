//! Small meshes for the tests of improvement, and the checks that every edit has to pass.
//!
//! A test gives points and tetrahedra. The facets and the carriers follow from the planes that the boundary lies in, so
//! a point in the middle of a face or of an edge is a Steiner point there.

use super::editor::{Cancellation, Context, Editor, Work};
use super::objective::Objective;
use super::schedule::Settings;
use crate::api::{Options, PROVED_ANGLE};
use crate::complex::{Carrier, Facet, Merge, SurfaceMesh, TetLabel, VolumeMesh};
use crate::kernel::explicit::orient3d;
use crate::kernel::geometry::{area, normal, segment_distance_squared};
use crate::kernel::{FacetId, Points, RegionId, Units, Vertex, rotated};
use crate::sizing::Sizing;
use crate::surface::Plc;
use crate::tets::{Delaunay, Face, Tet, add_enclosure};
use glam::{DVec2, DVec3, dvec3};
use proptest::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::TAU;

/// Lengths, areas and volumes that differ by less than this are the same.
const TOLERANCE: f64 = 1e-10;

/// The corners of a regular tetrahedron about the origin.
pub(super) const REGULAR: [DVec3; 4] =
    [dvec3(1.0, 1.0, 1.0), dvec3(1.0, -1.0, -1.0), dvec3(-1.0, -1.0, 1.0), dvec3(-1.0, 1.0, -1.0)];

pub(super) fn default_objective() -> Objective<'static> {
    Objective::new(PROVED_ANGLE, None)
}

pub(super) fn sizing(options: &Options) -> Sizing<'_> {
    Sizing::new(options, 1.0, Units::SAME, |_, _| None).unwrap()
}

/// A mesh, and all that an editor of it needs.
#[derive(Clone, Default)]
pub(super) struct Model {
    pub mesh: VolumeMesh,
    pub facets: Vec<Facet>,
    pub input: Vec<DVec3>,
    pub pinched_edges: FxHashSet<[Vertex; 2]>,
    pub options: Options,
}

impl Model {
    /// One region. The corners of a tetrahedron may be in any order.
    pub fn new(points: &[DVec3], tets: &[[usize; 4]]) -> Self {
        Self::with_regions(points, tets, |_| RegionId(0))
    }

    /// `region_at` is asked at each centroid.
    pub fn with_regions(points: &[DVec3], tets: &[[usize; 4]], region_at: impl Fn(DVec3) -> RegionId) -> Self {
        let mut model = Self { input: points.to_vec(), ..Self::default() };
        model.mesh.positions = points.to_vec();
        let mut unpaired = HashMap::new();
        for &corners in tets {
            let [a, b, c, d] = corners.map(Vertex::new);
            let shape = model.mesh.shape_of([a, b, c, d]);
            let tet = model.mesh.tets.add(if is_positive(shape) { [a, b, c, d] } else { [b, a, c, d] });
            let region = region_at(shape.iter().sum::<DVec3>() / 4.0);
            model.mesh.labels.push(TetLabel { facets: [FacetId::NONE; 4], region });
            for face in tet.faces() {
                let [p, q, r] = model.mesh.tets.triangle(face);
                match unpaired.remove(&rotated([p, r, q])) {
                    Some(partner) => model.mesh.tets.link(face, partner),
                    None => assert!(unpaired.insert(rotated([p, q, r]), face).is_none(), "two tetrahedra overlap"),
                }
            }
        }
        model.find_facets();
        model.mesh.carriers = model.find_carriers();
        model.assert_sound(&model.mesh);
        model
    }

    /// [`REGULAR`], split at a point inside it or on its boundary, which is vertex 4.
    pub fn split_regular(point: DVec3) -> Self {
        let points = [&REGULAR[..], &[point]].concat();
        let mut tets = vec![[4, 1, 2, 3], [0, 4, 2, 3], [0, 1, 4, 3], [0, 1, 2, 4]];
        tets.retain(|corners| volume(corners.map(|corner| points[corner])).abs() > TOLERANCE);
        Self::new(&points, &tets)
    }

    /// The tetrahedra around the edge from vertex 0 to vertex 1 of [`bipyramid`].
    pub fn ring(sides: usize, height: f64) -> Self {
        let tets: Vec<_> = (0..sides).map(|i| [0, 1, 2 + i, 2 + (i + 1) % sides]).collect();
        Self::new(&bipyramid(sides, height), &tets)
    }

    /// Two cubes of side 4, each a region, that meet in the plane x = 0. The one at positive x is the Delaunay
    /// tetrahedralization of its corners and `points`. The other is its mirror image, so the two fit together.
    pub fn two_cubes(points: &[DVec3]) -> Self {
        let corners: Vec<_> =
            (0..8).map(|i| 4.0 * dvec3(f64::from(i & 1), f64::from(i >> 1 & 1), f64::from(i >> 2))).collect();
        let mut all = corners.clone();
        all.extend(points.iter().filter(|point| !corners.contains(point)));
        let mut tets = delaunay(&all);
        let mut images = Vec::new();
        for index in 0..all.len() {
            if all[index].x == 0.0 {
                images.push(index);
            } else {
                images.push(all.len());
                all.push(all[index].with_x(-all[index].x));
            }
        }
        tets.extend(tets.clone().into_iter().map(|corners| corners.map(|corner| images[corner])));
        Self::with_regions(&all, &tets, |centroid| RegionId(u32::from(centroid.x < 0.0)))
    }

    /// Calls `run` with the context of this model.
    pub fn with_context<T>(&self, objective: Objective, run: impl FnOnce(Context) -> T) -> T {
        run(Context {
            keeps_face_angles: false,
            large_cavity: Context::LARGE_CAVITY,
            objective,
            facets: &self.facets,
            input: &self.input,
            pinched_edges: &self.pinched_edges,
            line_edges: &FxHashSet::default(),
            pinched_ends: &self.pinched_edges.iter().flatten().copied().collect(),
            cancellation: &Cancellation::new(&self.options),
        })
    }

    /// Calls `run` with the settings of this model, for full improvement.
    pub fn with_settings<T>(&self, spacing: f64, max_tets: usize, run: impl FnOnce(Settings) -> T) -> T {
        run(Settings {
            input: &self.input,
            pinched_edges: &self.pinched_edges,
            line_edges: &FxHashSet::default(),
            facets: &self.facets,
            sizing: &sizing(&self.options),
            spacings: [spacing; 2],
            max_tets,
            max_tets_for_shape: max_tets,
            improves_quality: true,
            goal: None,
            least_angle: 0.0,
        })
    }

    /// A copy of the mesh, with all of it pending.
    pub fn work(&self) -> Work {
        Work { mesh: self.mesh.clone(), is_pending: vec![true; self.mesh.positions.len()] }
    }

    /// Edits the mesh, and checks that it is sound and has the same shape afterwards.
    pub fn edit<T>(&mut self, edit: impl FnOnce(&mut Editor) -> T) -> T {
        self.edit_with(default_objective(), usize::MAX, edit)
    }

    pub fn edit_with<T>(&mut self, objective: Objective, max_tets: usize, edit: impl FnOnce(&mut Editor) -> T) -> T {
        let mut work = self.work();
        let result = self.with_context(objective, |context| work.edit(&context, max_tets, edit));
        self.assert_sound(&work.mesh);
        self.mesh = work.mesh;
        result
    }

    /// Tries an operation on each tetrahedron in turn, and returns how often it edited. After an edit the mesh has to
    /// be sound and the cached costs right, and after a refusal nothing may have changed.
    pub fn check_each_edit(&self, promise: Promise, mut operation: impl FnMut(&mut Editor, Tet) -> bool) -> usize {
        let check_all = |editor: &mut Editor| {
            let mut edits = 0;
            let mut before = editor.mesh.clone();
            let mut cost_before = checked_cost(editor);
            for tet in Tet::range(before.tets.slots()) {
                if !editor.mesh.tets.exists(tet) {
                    continue;
                }
                if !operation(editor, tet) {
                    assert!(is_same(&editor.mesh, &before), "an edit was refused, but changed the mesh");
                    continue;
                }
                self.assert_sound(&editor.mesh);
                let cost = checked_cost(editor);
                assert!(promise == Promise::StaysSound || cost < cost_before, "{cost} is not under {cost_before}");
                edits += 1;
                before = editor.mesh.clone();
                cost_before = cost;
            }
            edits
        };
        self.clone().edit(check_all)
    }

    /// Checks the invariants of improvement on `mesh`, and that it has the volumes and the areas of the model's own.
    #[track_caller]
    pub fn assert_sound(&self, mesh: &VolumeMesh) {
        mesh.validate().unwrap();
        for tet in mesh.tets.iter() {
            assert!(is_positive(mesh.shape(tet)), "{:?} is not positive", mesh.tets.corners(tet));
        }
        for (vertex, &carrier) in Vertex::enumerate(&mesh.carriers) {
            let position = mesh.at(vertex);
            let distance = match carrier {
                Carrier::Space => 0.0,
                Carrier::Facet(facet) => self.facets[facet].height(position).abs(),
                Carrier::Segment([a, b]) => segment_distance_squared(position, self.input[a], self.input[b]).sqrt(),
                Carrier::Input(input) => {
                    assert!(mesh.tets.incident_tet(vertex).is_some(), "the input's {vertex:?} is gone");
                    position.distance(self.input[input])
                }
            };
            assert!(distance < TOLERANCE, "{vertex:?} has left {carrier:?}");
        }
        let [expected, found] = [&self.mesh, mesh].map(volumes_and_areas);
        assert!(expected.keys().eq(found.keys()));
        for (part, size) in expected {
            assert!((found[&part] - size).abs() < TOLERANCE, "{part:?} measures {}, and not {size}", found[&part]);
        }
    }

    pub fn tet_count(&self) -> usize {
        self.mesh.tets.len()
    }

    pub fn has_edge(&self, ends: [usize; 2]) -> bool {
        tet_at(&self.mesh, &ends).is_some()
    }

    /// The position and the carrier of the vertex that was added last.
    pub fn newest_vertex(&self) -> (DVec3, Carrier) {
        let vertex = Vertex::new(self.mesh.positions.len() - 1);
        (self.mesh.at(vertex), self.mesh.carriers[vertex])
    }

    /// Makes one facet for each plane and pair of regions, and labels the subfacets.
    fn find_facets(&mut self) {
        let faces: Vec<Face> = self.mesh.tets.iter().flat_map(Tet::faces).collect();
        for face in faces {
            let region_of =
                |face: Face| if face.is_some() { self.mesh.labels[face.tet()].region } else { RegionId::OUTSIDE };
            let mut sides = [face, self.mesh.tets.across(face)].map(region_of);
            sides.sort_unstable();
            if sides[0] == sides[1] {
                continue;
            }
            let triangle = self.mesh.tets.triangle(face).map(|vertex| self.mesh.at(vertex));
            let has_face = |facet: &Facet| facet.sides == sides && triangle.iter().all(|&corner| is_on(facet, corner));
            let facet = self.facets.iter().position(has_face).unwrap_or_else(|| {
                let [a, b, c] = triangle;
                let forward = if self.mesh.labels[face.tet()].region == sides[0] { triangle } else { [a, c, b] };
                self.facets.push(facet_through(forward, sides));
                self.facets.len() - 1
            });
            self.mesh.set_facet(face, FacetId::new(facet));
        }
    }

    /// A vertex is in space, on a facet, on a segment or an input vertex, as it is on 0, 1, 2 or more planes.
    fn find_carriers(&self) -> Vec<Carrier> {
        let mut planes: Vec<Vec<FacetId>> = vec![Vec::new(); self.input.len()];
        for face in self.mesh.tets.iter().flat_map(Tet::faces).filter(|&face| self.mesh.facet_of(face).is_some()) {
            let facet = self.mesh.facet_of(face);
            let is_parallel =
                |&other: &FacetId| self.facets[other].normal.cross(self.facets[facet].normal).length() < TOLERANCE;
            for vertex in self.mesh.tets.triangle(face) {
                if !planes[vertex].iter().any(is_parallel) {
                    planes[vertex].push(facet);
                }
            }
        }
        let corners: Vec<_> = Vertex::range(planes.len()).filter(|&vertex| planes[vertex].len() > 2).collect();
        let segment_through = |point: DVec3| {
            let pairs = corners.iter().flat_map(|&a| corners.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
            let through = pairs
                .filter(|&[a, b]| segment_distance_squared(point, self.input[a], self.input[b]).sqrt() < TOLERANCE);
            through.min_by_key(|&[a, b]| self.input[a].distance(self.input[b]).to_bits()).unwrap()
        };
        let carrier = |(vertex, planes): (Vertex, &Vec<FacetId>)| match planes[..] {
            [] => Carrier::Space,
            [facet] => Carrier::Facet(facet),
            [_, _] => Carrier::Segment(segment_through(self.input[vertex])),
            _ => Carrier::Input(vertex),
        };
        Vertex::enumerate(&planes).map(carrier).collect()
    }
}

/// What an operation promises of each edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Promise {
    StaysSound,
    LowersCost,
}

/// Points for [`Model::two_cubes`]. Most are on its facets and segments, and many are cospherical.
pub(super) fn cube_points() -> impl Strategy<Value = Vec<DVec3>> {
    crate::testing::grid_points(5, 6..14)
}

/// Points for [`Model::two_cubes`] that give slivers, and Steiner points on every kind of carrier.
pub(super) fn scattered_points() -> Vec<DVec3> {
    let inside = [[1.0, 1.0, 1.0], [2.0, 1.25, 1.0], [2.0, 2.0, 1.125], [1.0, 2.0, 1.0], [3.0, 3.0, 3.75]];
    let on_boundary = [[0.0, 1.0, 3.0], [0.0, 0.0, 1.0], [3.0, 0.25, 0.0], [4.0, 4.0, 0.5], [1.0, 4.0, 2.0]];
    inside.into_iter().chain(on_boundary).map(DVec3::from).collect()
}

/// Two tips on the z axis, at ±`height`, and then a regular polygon of radius 1 between them.
pub(super) fn bipyramid(sides: usize, height: f64) -> Vec<DVec3> {
    let polygon = (0..sides).map(|i| DVec2::from_angle(TAU * i as f64 / sides as f64).extend(0.0));
    [-height * DVec3::Z, height * DVec3::Z].into_iter().chain(polygon).collect()
}

/// A tetrahedron that has all these vertices.
pub(super) fn tet_at(mesh: &VolumeMesh, vertices: &[usize]) -> Option<Tet> {
    mesh.tets.iter().find(|&tet| vertices.iter().all(|&vertex| mesh.tets.corners(tet).contains(&Vertex::new(vertex))))
}

pub(super) fn costs(mesh: &VolumeMesh) -> impl Iterator<Item = f64> {
    let objective = default_objective();
    mesh.tets.iter().map(move |tet| objective.cost(mesh.shape(tet)))
}

/// Whether two meshes have the same positions, and the same tetrahedra in the same slots.
pub(super) fn is_same(one: &VolumeMesh, other: &VolumeMesh) -> bool {
    let [tets, other_tets] = [one, other].map(|mesh| mesh.tets.iter().map(|tet| (tet, mesh.tets.corners(tet))));
    one.positions == other.positions && tets.eq(other_tets)
}

/// The total cost, after a check of the editor's cache. That is filled, so the next check finds what has gone stale.
fn checked_cost(editor: &mut Editor) -> f64 {
    let tets: Vec<Tet> = editor.mesh.tets.iter().collect();
    let costs: Vec<f64> = costs(&editor.mesh).collect();
    for (&tet, &cost) in tets.iter().zip(&costs) {
        assert!((editor.cost(tet) / cost - 1.0).abs() < 1e-3, "the cached cost of {tet:?} is stale");
    }
    costs.iter().sum()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Region(RegionId),
    Facet(FacetId),
}

fn volumes_and_areas(mesh: &VolumeMesh) -> BTreeMap<Part, f64> {
    let mut sizes = BTreeMap::new();
    for tet in mesh.tets.iter() {
        *sizes.entry(Part::Region(mesh.labels[tet].region)).or_default() += volume(mesh.shape(tet));
        for face in tet.faces().filter(|&face| mesh.facet_of(face).is_some()) {
            let triangle = mesh.tets.triangle(face).map(|vertex| mesh.at(vertex));
            *sizes.entry(Part::Facet(mesh.facet_of(face))).or_default() += area(triangle);
        }
    }
    sizes
}

fn volume([a, b, c, d]: [DVec3; 4]) -> f64 {
    normal([a, b, c]).dot(d - a) / 6.0
}

fn is_positive([a, b, c, d]: [DVec3; 4]) -> bool {
    orient3d(a, b, c, d).is_positive()
}

fn is_on(facet: &Facet, point: DVec3) -> bool {
    facet.height(point).abs() < TOLERANCE
}

fn facet_through(triangle: [DVec3; 3], sides: [RegionId; 2]) -> Facet {
    let triangles = vec![[0, 1, 2].map(Vertex)];
    let plc = Plc { vertices: triangle.to_vec(), triangles, sides: vec![sides], patches: vec![0], ..Plc::default() };
    SurfaceMesh::new(&plc, Merge::Exactly).facets[0].clone()
}

/// The Delaunay tetrahedra of points of a small grid. The enclosure is so far off that it takes none from their hull.
fn delaunay(positions: &[DVec3]) -> Vec<[usize; 4]> {
    let mut points = Points::explicit(positions.iter().copied());
    let enclosure = add_enclosure(|point| points.push(point), DVec3::ZERO, 1e6);
    let mut delaunay = Delaunay::default();
    delaunay.reset(enclosure);
    delaunay.insert_all(&points, Vertex::range(positions.len()).collect()).unwrap();
    let all = delaunay.tets.iter().map(|tet| delaunay.tets.corners(tet).map(Vertex::index));
    all.filter(|corners| corners.iter().all(|&corner| corner < positions.len())).collect()
}
