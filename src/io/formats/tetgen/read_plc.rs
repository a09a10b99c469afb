//! TetGen's `.poly` and `.smesh`: nodes, facets with markers, holes and regions.

use crate::api::{Error, Result, Surface};
use crate::io::parts::surface_builder::Builder;
use crate::io::text;
use crate::io::text::scanner::Scanner;
use crate::surface::{Seed, orient_facets, triangulate_facet};
use glam::DVec3;

/// Whether the first line is that of a node list in three dimensions.
pub(crate) fn has_header(mut scanner: Scanner) -> bool {
    scanner.any_word();
    scanner.word() == Some("3") && std::iter::from_fn(|| scanner.word()).count() == 2
}

pub(crate) fn read(scanner: &mut Scanner, is_poly: bool, node_file: &dyn Fn() -> Result<Vec<u8>>) -> Result<Surface> {
    let mut nodes = read_nodes(scanner)?;
    if nodes.points.is_empty() {
        let from_file = || {
            let bytes = node_file()?;
            read_nodes(&mut Scanner::new(&text::decode(&bytes).ok_or_else(|| Error::input("it is not text"))?))
        };
        nodes = from_file().map_err(|error| error.within("its nodes are in a .node file"))?;
    }
    // The two formats differ only in their facets, and so are easily saved under each other's name.
    let mut again = scanner.clone();
    let (facets, seeds) = read_rest(scanner, &nodes, is_poly)
        .or_else(|error| read_rest(&mut again, &nodes, !is_poly).map_err(|_| error))?;
    orient_facets(facets, &seeds)
}

struct Nodes {
    points: Vec<[f64; 3]>,
    /// The number of the first.
    first: usize,
}

impl Nodes {
    fn read_polygon(&self, scanner: &mut Scanner) -> Result<Vec<u32>> {
        let count = scanner.count("a polygon's number of corners", true)?;
        let corner = |_| {
            let number = scanner.count("the number of a node", true)?;
            let index = number.checked_sub(self.first).filter(|&index| index < self.points.len());
            index.map(|index| index as u32).ok_or_else(|| scanner.error(format!("there is no node {number}")))
        };
        (0..count).map(corner).collect()
    }
}

fn read_nodes(scanner: &mut Scanner) -> Result<Nodes> {
    let count = scanner.count("the number of nodes", true)?;
    match scanner.word() {
        Some("2") => return Err(scanner.error("this is a planar domain: mesh it with `tetcham mesh2d`")),
        Some("3") | None => {}
        Some(other) if count > 0 => return Err(scanner.unexpected(other, "the dimension 3")),
        Some(_) => {}
    }
    let mut nodes = Nodes { points: Vec::new(), first: 0 };
    for index in 0..count {
        scanner.end_line();
        let number = scanner.count("the number of a node", true)?;
        if index == 0 {
            nodes.first = number;
        } else if number.checked_sub(index) != Some(nodes.first) {
            return Err(scanner.error(format!("node {number} does not follow the one before it")));
        }
        nodes.points.push(scanner.point(false)?);
    }
    scanner.end_line();
    Ok(nodes)
}

fn read_rest(scanner: &mut Scanner, nodes: &Nodes, is_poly: bool) -> Result<(Surface, Vec<Seed>)> {
    let mut builder = Builder::default();
    builder.vertices.clone_from(&nodes.points);
    let count = scanner.count("the number of facets", true)?;
    let has_markers = scanner.word().is_some_and(|flag| flag != "0");
    let read_marker = |scanner: &mut Scanner, builder: &mut Builder| {
        if has_markers {
            let word = scanner.word().unwrap_or("0");
            let marker: i64 = word.parse().map_err(|_| scanner.unexpected(word, "a whole number as a marker"))?;
            (builder.label().group, builder.label().is_patch) = (marker.to_string(), true);
        }
        scanner.end_line();
        Ok(())
    };
    scanner.end_line();
    for _ in 0..count {
        if !is_poly {
            let corners = nodes.read_polygon(scanner)?;
            read_marker(scanner, &mut builder)?;
            builder.add_polygon(&corners);
            continue;
        }
        let polygons = scanner.count("a facet's number of polygons", true)?;
        let holes =
            if scanner.clone().word().is_some() { scanner.count("a facet's number of holes", false)? } else { 0 };
        read_marker(scanner, &mut builder)?;
        let polygon = |_| nodes.read_polygon(scanner).inspect(|_| scanner.end_line());
        let polygons: Vec<_> = (0..polygons).map(polygon).collect::<Result<_>>()?;
        let hole = |_| read_point(scanner).map(DVec3::from).inspect(|_| scanner.end_line());
        let holes: Vec<_> = (0..holes).map(hole).collect::<Result<_>>()?;
        add_facet(&mut builder, &polygons, &holes).ok_or_else(|| scanner.error("the polygons of this facet cross"))?;
    }
    let seeds = read_seeds(scanner, &mut builder.warnings)?;
    let mut facets = builder.finish()?;
    let mut is_used = vec![false; nodes.points.len()];
    facets.triangles().as_flattened().iter().for_each(|&node| is_used[node as usize] = true);
    let unused = is_used.iter().filter(|&&is_used| !is_used).count();
    facets.warnings.extend((unused > 0).then(|| format!("{unused} nodes that are on no facet are left out")));
    Ok((facets, seeds))
}

fn add_facet(builder: &mut Builder, polygons: &[Vec<u32>], holes: &[DVec3]) -> Option<()> {
    let nodes = polygons.concat();
    if nodes.len() < 3 || (polygons.len() == 1 && holes.is_empty()) {
        builder.add_polygon(&nodes);
        return Some(());
    }
    let (mut segments, mut first) = (Vec::new(), 0);
    for count in polygons.iter().map(|polygon| polygon.len() as u32) {
        segments.extend((0..count).map(|corner| [first + corner, first + (corner + 1) % count]));
        first += count;
    }
    let points: Vec<_> = nodes.iter().map(|&node| DVec3::from(builder.vertices[node as usize])).collect();
    for triangle in triangulate_facet(&points, &segments, holes)? {
        builder.add_polygon(&triangle.map(|corner| nodes[corner as usize]));
    }
    Some(())
}

fn read_point(scanner: &mut Scanner) -> Result<[f64; 3]> {
    scanner.count("the number of a point", true)?;
    scanner.point(false)
}

/// The lists of holes and of regions. Either may be missing at the end of the file.
fn read_seeds(scanner: &mut Scanner, warnings: &mut Vec<String>) -> Result<Vec<Seed>> {
    let (mut seeds, mut has_volume_bound) = (Vec::new(), false);
    for (what, is_region) in [("the number of holes", false), ("the number of regions", true)] {
        let count = if scanner.clone().any_word().is_some() { scanner.count(what, true)? } else { 0 };
        if let Some(word) = scanner.word() {
            return Err(scanner.unexpected(word, &format!("only {what} on this line")));
        }
        for _ in 0..count {
            let point = read_point(scanner)?;
            let region =
                is_region.then(|| scanner.coordinate(false)).transpose()?.map(|attribute| attribute.to_string());
            has_volume_bound |=
                is_region && scanner.word().is_some_and(|word| word.parse().is_ok_and(|bound: f64| bound > 0.0));
            seeds.push(Seed { point, region });
            scanner.end_line();
        }
    }
    if has_volume_bound {
        warnings.push("the volume bounds of regions are not applied: use --max-volume or --size-box".into());
    }
    Ok(seeds)
}
