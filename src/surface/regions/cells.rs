//! The cells into which faces that do not intersect divide space.
//!
//! Faces that are connected by edges form a *component*. A component has one outer [`Shell`], and each of its inner
//! shells encloses a cell. The outer shell looks into the cell that the component lies in, its *host*.
//!
//! ```text
//!    1 ┌─────────────────┐
//!      │2     3 ┌───┐    │        Two components, in section, with the numbers of their shells.
//!      │        │4  │    │        Shells 1 and 3 are outer. Cell 2 is bounded by shells 2 and 3,
//!      │        └───┘    │        and is the host of the small component.
//!      └─────────────────┘
//! ```
//!
//! Edges cannot tell which shell is the outer one, or how components nest. One ray from each component tells both. It
//! counts, for each shell, how often it comes into the space that the shell looks into, less how often it leaves that.
//! On the way through a component these counts cancel, but for −1 where the ray starts and +1 where it ends, which is
//! at the outer shell. So the order of the hits along the ray is not needed.

use super::rays::{Hit, Ray, cast};
use super::shells::{Shell, Shells};
use crate::api::{Error, Result};
use crate::kernel::Triangle;
use crate::kernel::box_tree::{Bounds, BoxTree};
use crate::kernel::handles::handle;
use crate::surface::intersect::View;
use crate::surface::soup::{Edges, Numbering, Sets, Side, Soup, keys};
use glam::DVec3;
use std::collections::BTreeMap;

handle! {
    /// A cell. It has the number of the shell around it, so the numbers of outer shells are those of no cell.
    Cell
}

keys!(Cell);

impl Cell {
    /// The cell that reaches to infinity.
    pub const EXTERIOR: Self = Self::inside(Shell::AT_INFINITY);

    pub const fn inside(shell: Shell) -> Self {
        Self::new(shell.index())
    }
}

pub(super) struct Cells {
    /// For each face, the shells behind it and in front of it.
    pub shells: Vec<[Shell; 2]>,
    /// For each shell, the cell that it looks into.
    pub of_shell: Vec<Cell>,
    /// For each shell, the cell that its component lies in.
    hosts: Vec<Cell>,
    /// The cell of each of the seeds.
    pub of_seed: Vec<Cell>,
}

impl Cells {
    /// Also finds the cells of the points `seeds`. It is an error if one of them is on a face.
    pub fn new(soup: &Soup, edges: &Edges, seeds: &[DVec3]) -> Result<Self> {
        let shells = Shells::new(soup, edges);
        let components = Components::new(soup, &shells);
        let tallies = cast_rays(soup, &shells, &components, seeds)?;
        let (component_tallies, seed_tallies) = tallies.split_at(components.count());

        // Of the shells around a point, the innermost is the one whose component has the most shells around it.
        let depths: Vec<_> = component_tallies.iter().map(|tally| tally.shells_around_start().count()).collect();
        let cell_at_start = |tally: &Tally| {
            let innermost = tally.shells_around_start().max_by_key(|&shell| depths[components.of(shell)]);
            innermost.map_or(Cell::EXTERIOR, Cell::inside)
        };
        let component_hosts: Vec<_> = component_tallies.iter().map(cell_at_start).collect();

        let mut of_shell = vec![Cell::EXTERIOR];
        let mut hosts = vec![Cell::EXTERIOR];
        for shell in Shell::range(shells.count).skip(1) {
            let component = components.of(shell);
            let is_outer = component_tallies[component].ends_at(shell);
            hosts.push(component_hosts[component]);
            of_shell.push(if is_outer { component_hosts[component] } else { Cell::inside(shell) });
        }
        Ok(Self { shells: shells.beside, of_shell, hosts, of_seed: seed_tallies.iter().map(cell_at_start).collect() })
    }

    /// How long a table must be to be indexed by cells.
    pub fn table_size(&self) -> usize {
        self.of_shell.len()
    }

    /// The cells behind and in front of a face.
    pub fn beside(&self, face: Triangle) -> [Cell; 2] {
        self.shells[face].map(|shell| self.of_shell[shell])
    }

    /// The cell that the component of a face lies in.
    pub fn host(&self, face: Triangle) -> Cell {
        self.hosts[self.shells[face][Side::Behind]]
    }
}

/// The sets of faces that are connected by edges.
struct Components {
    /// For each shell, one more than the index of its component. Zero is for the shell at infinity, which has none.
    numbers: Vec<usize>,
    bounds: Vec<Bounds>,
    first_faces: Vec<Triangle>,
}

impl Components {
    fn new(soup: &Soup, shells: &Shells) -> Self {
        let mut sets = Sets::new(shells.count);
        for &[behind, front] in &shells.beside {
            sets.join(behind, front);
        }
        let Numbering { set_of: numbers, count } = sets.numbered();
        let mut components =
            Self { numbers, bounds: vec![Bounds::EMPTY; count - 1], first_faces: vec![Triangle::NONE; count - 1] };
        for face in soup.face_handles().rev() {
            let own = components.of(shells.beside[face][Side::Behind]);
            components.bounds[own] = components.bounds[own].union(&Bounds::of(soup.triangle(face)));
            components.first_faces[own] = face;
        }
        components
    }

    fn count(&self) -> usize {
        self.bounds.len()
    }

    fn of(&self, shell: Shell) -> usize {
        self.numbers[shell] - 1
    }
}

/// For each shell, how often one ray has come into the space that it looks into, less how often it has left that.
#[derive(Default)]
struct Tally(BTreeMap<Shell, i32>);

impl Tally {
    fn enter(&mut self, shell: Shell) {
        *self.0.entry(shell).or_default() += 1;
    }

    fn leave(&mut self, shell: Shell) {
        *self.0.entry(shell).or_default() -= 1;
    }

    /// The inner shells that enclose the start of the ray, at most one of each component.
    fn shells_around_start(&self) -> impl Iterator<Item = Shell> {
        self.0.iter().filter(|&(_, &net)| net < 0).map(|(&shell, _)| shell)
    }

    fn ends_at(&self, shell: Shell) -> bool {
        self.0.get(&shell) == Some(&1)
    }
}

/// The tallies of one ray from each component, and then of one from each seed.
fn cast_rays(soup: &Soup, shells: &Shells, components: &Components, seeds: &[DVec3]) -> Result<Vec<Tally>> {
    let mut rays = Vec::new();
    let mut tallies = Vec::new();
    for &face in &components.first_faces {
        let view = View::of(soup.triangle(face)).ok_or_else(|| Error::internal("a face has no area"))?;
        rays.push(Ray::from_triangle(soup.triangle(face), view.axis));
        // Stepping off the face counts as an entry, so that a component is not found to be around itself.
        let mut tally = Tally::default();
        tally.enter(shells.beside[face][if view.turn.is_positive() { Side::Front } else { Side::Behind }]);
        tallies.push(tally);
    }
    rays.extend(seeds.iter().map(|&seed| Ray::from_point(seed)));
    tallies.resize_with(rays.len(), Tally::default);

    // Only a component whose box holds the start can be around it. Each ray ends beyond those, and ignores the others.
    let origins: Vec<_> = rays.iter().map(|ray| Bounds::of([ray.origin()])).collect();
    let tree = BoxTree::new(components.bounds.iter().copied());
    for (ray, origin) in rays.iter_mut().zip(&origins) {
        ray.end = f64::MIN;
        tree.overlapping(origin, |around| ray.end = ray.end.max(components.bounds[around as usize].high[ray.axis]));
    }

    let mut seed_on_face = None;
    cast(soup, &rays, |ray, face, hit| match hit {
        Hit::Leaves(side) => {
            let shells = shells.beside[face];
            if components.bounds[components.of(shells[side])].overlaps(&origins[ray]) {
                tallies[ray].leave(shells[side]);
                tallies[ray].enter(shells[side.opposite()]);
            }
        }
        Hit::StartsOn if ray >= components.count() => seed_on_face = Some(origins[ray].low),
        Hit::StartsOn => {}
    });
    match seed_on_face {
        Some(seed) => Err(Error::input("a hole or region point lies on a facet").at(soup.in_model(seed))),
        None => Ok(tallies),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;
    use proptest::prelude::*;

    fn cells(triangles: &[[DVec3; 3]], seeds: &[f64]) -> Result<Cells> {
        let soup = soup(triangles);
        Cells::new(&soup, &Edges::new(&soup), &seeds.iter().map(|&seed| DVec3::splat(seed)).collect::<Vec<_>>())
    }

    #[test]
    fn a_body_in_the_box_of_another_need_not_be_inside_it() {
        let corner = [[0.0; 3], [9.0, 0.0, 0.0], [0.0, 9.0, 0.0], [0.0, 0.0, 9.0]];
        let tetrahedron = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(|face| triangle(face.map(|i| corner[i])));
        let cells = cells(&[&tetrahedron[..], &cube(1.0, 2.0), &cube(6.0, 7.0)].concat(), &[]).unwrap();
        let in_tetrahedron = cells.beside(Triangle(0))[Side::Behind];
        assert_ne!(in_tetrahedron, Cell::EXTERIOR);
        assert_eq!([4, 16].map(|face| cells.host(Triangle(face))), [in_tetrahedron, Cell::EXTERIOR]);
    }

    #[test]
    fn a_loose_sheet_has_its_host_on_both_sides() {
        let cells = cells(&[&cube(0.0, 3.0), &cube(1.0, 2.0)[..2]].concat(), &[]).unwrap();
        assert_eq!(cells.beside(Triangle(12)), [cells.beside(Triangle(0))[Side::Behind]; 2]);
    }

    #[test]
    fn a_seed_on_a_face_is_an_error() {
        let error = cells(&cube(0.0, 1.0), &[0.0]).err().unwrap();
        assert_eq!(error.location(), Some([0.0; 3]));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(24))]

        #[test]
        fn nested_cubes_are_put_in_order(depths in Just(vec![0_usize, 1, 2, 3]).prop_shuffle()) {
            let cubes = depths.iter().flat_map(|&depth| cube(depth as f64, 9.0 - depth as f64));
            let cells = cells(&cubes.collect::<Vec<_>>(), &[-0.5, 0.5, 1.5, 2.5, 3.5]).unwrap();
            prop_assert_eq!(cells.of_seed[0], Cell::EXTERIOR);
            prop_assert_eq!(std::collections::BTreeSet::from_iter(&cells.of_seed).len(), 5);
            for face in Triangle::range(48) {
                let depth = depths[face.index() / 12];
                prop_assert_eq!(cells.beside(face), [cells.of_seed[depth + 1], cells.of_seed[depth]]);
            }
        }
    }
}
