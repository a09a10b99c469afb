//! Reads TetGen's `.poly` and `.smesh`.
//!
//! Their facets face no particular way, and points say which spaces are holes or regions. [`orient_facets`] turns
//! that into the outward-facing bodies that the other formats have. Nodes on no facet, and polygons of one or two
//! corners, are points and lines, in a set for each marker.

use super::commas::without_separators;
use crate::api::{Error, Result, Surface};
use crate::io::shared::{Purpose, SurfaceBuilder};
use crate::io::text::{Scanner, Seek, decode, whole_number};
use crate::surface::{Seed, orient_facets, triangulate_facet};
use glam::DVec3;

/// The names of the sets without a marker, in a solid. In a file to embed they are named after the file.
const UNMARKED_POINTS: &str = "points";
const UNMARKED_LINES: &str = "lines";

/// How a file lists its facets.
#[derive(Clone, Copy)]
pub(crate) enum Dialect {
    /// Each has any number of polygons and holes.
    Poly,
    /// Each is one polygon.
    Smesh,
}

/// Loads the `.node` file beside the model. It is called only if the model has no nodes of its own.
pub(crate) type NodeFile<'a> = &'a dyn Fn() -> Result<Vec<u8>>;

/// Whether the first line is that of a node list in three dimensions: a count, a 3, and two more numbers.
pub(crate) fn has_header(text: &str) -> bool {
    let text = without_separators(text);
    let mut scanner = Scanner::new(&text);
    scanner.any_word();
    scanner.word() == Some("3") && std::iter::from_fn(|| scanner.numeral()).count() == 2
}

pub(crate) fn read_plc(text: &str, dialect: Dialect, node_file: NodeFile, purpose: Purpose) -> Result<Surface> {
    let text = without_separators(text);
    let scanner = &mut Scanner::new(&text);
    let mut nodes = NodeList::read(scanner)?;
    if nodes.points.is_empty() {
        nodes = NodeList::load(node_file).map_err(|error| error.within("its nodes are in a .node file"))?;
    }
    // The dialects are easily saved under each other's name. If neither fits, the error is that of the named one.
    let other = match dialect {
        Dialect::Poly => Dialect::Smesh,
        Dialect::Smesh => Dialect::Poly,
    };
    let mut second_try = scanner.clone();
    let (mut facets, seeds) = match read_after_nodes(scanner, &nodes, dialect) {
        Ok(read) => read,
        Err(error) => read_after_nodes(&mut second_try, &nodes, other).map_err(|_| error)?,
    };
    facets.warnings.extend(scanner.warning());
    if purpose == Purpose::Embedding {
        return Ok(facets);
    }
    let (mut points, mut lines) = (std::mem::take(&mut facets.points), std::mem::take(&mut facets.lines));
    points.iter_mut().filter(|set| set.name.is_empty()).for_each(|set| set.name = UNMARKED_POINTS.into());
    lines.iter_mut().filter(|set| set.name.is_empty()).for_each(|set| set.name = UNMARKED_LINES.into());
    Ok(Surface { points, lines, ..orient_facets(facets, &seeds)? })
}

/// A `.node` file by itself, as points.
pub(crate) fn read_nodes(text: &str) -> Result<Surface> {
    let nodes = NodeList::read(&mut Scanner::new(&without_separators(text)))?;
    let mut builder = SurfaceBuilder::default();
    nodes.add_as_points(0..nodes.points.len(), &mut builder);
    builder.vertices = nodes.points;
    builder.finish()
}

/// The name of the set of points or lines with this marker. A marker of 0 is none.
fn set_name(marker: i64) -> String {
    if marker == 0 { String::new() } else { marker.to_string() }
}

struct NodeList {
    points: Vec<[f64; 3]>,
    /// For each point.
    markers: Vec<i64>,
    /// The number of the first. The others follow without a gap.
    first: usize,
}

impl NodeList {
    fn load(node_file: NodeFile) -> Result<Self> {
        let bytes = node_file()?;
        let text = decode(&bytes).ok_or_else(|| Error::input("it is not text"))?;
        Self::read(&mut Scanner::new(&without_separators(&text)))
    }

    fn read(scanner: &mut Scanner) -> Result<Self> {
        let count = scanner.count("the number of nodes", Seek::AnyLine)?;
        match scanner.numeral() {
            Some("2") => return Err(scanner.error("this is a planar domain: mesh it with `tetcham mesh2d`")),
            Some("3") | None => {}
            Some(other) if count > 0 => return Err(scanner.unexpected(other, "the dimension 3")),
            Some(_) => {}
        }
        let attributes = scanner.numeral().and_then(|word| word.parse().ok()).unwrap_or(0);
        let has_markers = read_flag(scanner);
        scanner.end_line();
        let mut nodes = Self { points: Vec::new(), markers: Vec::new(), first: 0 };
        for index in 0..count {
            let number = scanner.count("the number of a node", Seek::AnyLine)?;
            if index == 0 {
                nodes.first = number;
            } else if number.checked_sub(index) != Some(nodes.first) {
                return Err(scanner.error(format!("node {number} does not follow the one before it")));
            }
            nodes.points.push(scanner.point(Seek::ThisLine)?);
            // Only loose nodes need their markers, so one that cannot be read is no reason to refuse the file.
            let marker = std::iter::from_fn(|| scanner.word()).nth(attributes).filter(|_| has_markers);
            nodes.markers.push(marker.and_then(whole_number).unwrap_or(0));
            scanner.end_line();
        }
        Ok(nodes)
    }

    fn add_as_points(&self, nodes: impl Iterator<Item = usize>, builder: &mut SurfaceBuilder) {
        nodes.for_each(|node| builder.loose_points.add(&set_name(self.markers[node]), [node as u32]));
    }

    /// A count and that many nodes, as indices into `points`.
    fn read_polygon(&self, scanner: &mut Scanner) -> Result<Vec<u32>> {
        let mut corners = Vec::new();
        for _ in 0..scanner.count("a polygon's number of corners", Seek::AnyLine)? {
            let number = scanner.count("the number of a node", Seek::AnyLine)?;
            match number.checked_sub(self.first) {
                Some(index) if index < self.points.len() => corners.push(index as u32),
                _ => return Err(scanner.error(format!("there is no node {number}"))),
            }
        }
        Ok(corners)
    }
}

/// The facets as triangles, and the points of the holes and regions.
fn read_after_nodes(scanner: &mut Scanner, nodes: &NodeList, dialect: Dialect) -> Result<(Surface, Vec<Seed>)> {
    let count = scanner.count("the number of facets", Seek::AnyLine)?;
    let has_markers = read_flag(scanner);
    scanner.end_line();
    let is_used = vec![false; nodes.points.len()];
    let mut reader = FacetReader { nodes, has_markers, is_used, builder: SurfaceBuilder::default() };
    reader.builder.vertices.clone_from(&nodes.points);
    for _ in 0..count {
        match dialect {
            Dialect::Poly => reader.poly_facet(scanner)?,
            Dialect::Smesh => reader.smesh_facet(scanner)?,
        }
    }
    let mut seeds = read_holes(scanner)?;
    seeds.extend(read_regions(scanner)?);
    nodes.add_as_points((0..nodes.points.len()).filter(|&node| !reader.is_used[node]), &mut reader.builder);
    Ok((reader.builder.finish()?, seeds))
}

struct FacetReader<'a> {
    nodes: &'a NodeList,
    has_markers: bool,
    /// For each node, whether a polygon has it.
    is_used: Vec<bool>,
    builder: SurfaceBuilder,
}

impl FacetReader<'_> {
    fn smesh_facet(&mut self, scanner: &mut Scanner) -> Result<()> {
        let corners = self.nodes.read_polygon(scanner)?;
        let marker = self.marker(scanner)?;
        self.add_polygon(&corners, marker);
        Ok(())
    }

    fn poly_facet(&mut self, scanner: &mut Scanner) -> Result<()> {
        let polygon_count = scanner.count("a facet's number of polygons", Seek::AnyLine)?;
        let hole_count = match scanner.clone().numeral() {
            Some(_) => scanner.count("a facet's number of holes", Seek::ThisLine)?,
            None => 0,
        };
        let marker = self.marker(scanner)?;
        let mut polygons = Vec::new();
        for _ in 0..polygon_count {
            polygons.push(self.nodes.read_polygon(scanner)?);
            scanner.end_line();
        }
        let mut holes = Vec::new();
        for _ in 0..hole_count {
            holes.push(DVec3::from(read_numbered_point(scanner)?));
            scanner.end_line();
        }

        let corners = polygons.concat();
        if corners.len() < 3 || (polygons.len() == 1 && holes.is_empty()) {
            polygons.iter().for_each(|polygon| self.add_polygon(polygon, marker));
            return Ok(());
        }
        let triangles = triangulate_facet(&self.builder.points(&corners), &outlines(&polygons), &holes);
        let triangles = triangles.ok_or_else(|| scanner.error("the polygons of this facet cross"))?;
        for triangle in &triangles {
            self.add_polygon(&triangle.map(|corner| corners[corner as usize]), marker);
        }
        // Segments that enclose an area with no longer polygon are the facet's outline.
        let segments_are_outline = !triangles.is_empty() && polygons.iter().all(|polygon| polygon.len() < 3);
        let is_loose = |polygon: &&Vec<u32>| polygon.len() == 1 || (polygon.len() == 2 && !segments_are_outline);
        polygons.iter().filter(is_loose).for_each(|polygon| self.add_polygon(polygon, marker));
        Ok(())
    }

    fn add_polygon(&mut self, corners: &[u32], marker: i64) {
        corners.iter().for_each(|&node| self.is_used[node as usize] = true);
        match *corners {
            [node] => self.builder.loose_points.add(&set_name(marker), [node]),
            [from, to] => self.builder.loose_lines.add(&set_name(marker), [from, to]),
            _ => self.builder.add_polygon(corners),
        }
    }

    /// Reads the rest of a facet's line. A marker that is left out is 0.
    fn marker(&mut self, scanner: &mut Scanner) -> Result<i64> {
        let mut marker = 0;
        if self.has_markers {
            let word = scanner.numeral().unwrap_or("0");
            marker = whole_number(word).ok_or_else(|| scanner.unexpected(word, "a whole number as a marker"))?;
            let label = self.builder.label();
            label.group = marker.to_string();
            label.is_patch = true;
        }
        scanner.end_line();
        Ok(marker)
    }
}

/// The segments around each polygon, as indices into the corners of all of them together.
fn outlines(polygons: &[Vec<u32>]) -> Vec<[u32; 2]> {
    let mut segments = Vec::new();
    for polygon in polygons {
        let first = segments.len() as u32;
        let count = polygon.len() as u32;
        segments.extend((0..count).map(|corner| [first + corner, first + (corner + 1) % count]));
    }
    segments
}

fn read_numbered_point(scanner: &mut Scanner) -> Result<[f64; 3]> {
    scanner.count("the number of a point", Seek::AnyLine)?;
    scanner.point(Seek::ThisLine)
}

/// The count of a list that a file may end without. No number follows it, which shows if a count before it was too low.
fn read_optional_count(scanner: &mut Scanner, what: &str) -> Result<usize> {
    let count = if scanner.is_finished() { 0 } else { scanner.count(what, Seek::AnyLine)? };
    if let Some(word) = scanner.numeral() {
        return Err(scanner.unexpected(word, &format!("only {what} on this line")));
    }
    scanner.end_line();
    Ok(count)
}

/// One that is left out is not set.
fn read_flag(scanner: &mut Scanner) -> bool {
    scanner.numeral().is_some_and(|flag| whole_number(flag) != Some(0))
}

fn read_holes(scanner: &mut Scanner) -> Result<Vec<Seed>> {
    let mut seeds = Vec::new();
    for _ in 0..read_optional_count(scanner, "the number of holes")? {
        seeds.push(Seed { point: read_numbered_point(scanner)?, region: None, max_volume: None });
        scanner.end_line();
    }
    Ok(seeds)
}

/// A bound that is not positive is none.
fn read_regions(scanner: &mut Scanner) -> Result<Vec<Seed>> {
    let mut seeds = Vec::new();
    for _ in 0..read_optional_count(scanner, "the number of regions")? {
        let point = read_numbered_point(scanner)?;
        let attribute = scanner.coordinate(Seek::ThisLine)?;
        let max_volume = scanner.word().and_then(|word| word.parse().ok()).filter(|&bound: &f64| bound > 0.0);
        seeds.push(Seed { point, region: Some(attribute.to_string()), max_volume });
        scanner.end_line();
    }
    Ok(seeds)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Options;

    const NODES: &str = "4 3 0 0\n1 0 0 0\n2 6 0 0\n3 0 1 0\n4 0 0 1\n";
    /// They face every which way.
    const SMESH_FACETS: &str = "4 1\n3 1 2 3 7\n3 1 2 4 7\n3 1 3 4 -2\n3 2 3 4\n";
    const POLY_FACETS: &str = "4 1\n1 0 7\n3 1 2 3\n1 0 7\n3 1 2 4\n1 0 -2\n3 1 3 4\n1\n3 2 3 4\n";

    fn read(text: &str, dialect: Dialect) -> Result<Surface> {
        read_plc(text, dialect, &|| Ok(NODES.into()), Purpose::Solid)
    }

    #[test]
    fn either_dialect_is_read_under_either_name_with_nodes_from_either_file() {
        for facets in [SMESH_FACETS, POLY_FACETS] {
            for (nodes, dialect) in [(NODES, Dialect::Poly), ("0 3 0 0\n", Dialect::Smesh)] {
                let text = format!("{nodes}{facets}0\n1\n1 0.1 0.1 0.1 2.50 -1\n");
                let solid = read(&text, dialect).unwrap().inspect(&Options::default()).unwrap();
                assert!(solid.defects.is_empty() && solid.warnings.is_empty() && (solid.volume - 1.0).abs() < 1e-15);
                assert_eq!(solid.regions, ["2.5"]);
                assert_eq!(solid.patches, ["7", "-2", "0"]);
            }
        }
    }

    #[test]
    fn commas_remarks_and_markers_spelled_as_reals_change_nothing() {
        let plain = format!("{NODES}{POLY_FACETS}0\n0\n");
        let spellings = [(" ", ", "), (" ", ","), ("\n", " and so on\n"), (" 7\n", " 7.0\n"), ("-2", "-.2e1")];
        for (from, to) in spellings {
            let solid = read(&plain.replace(from, to), Dialect::Poly).unwrap().inspect(&Options::default()).unwrap();
            assert_eq!((solid.volume, solid.warnings.len()), (1.0, 0), "{to}");
            assert_eq!(solid.patches, ["7", "-2", "0"], "{to}");
        }
        assert!(read(&plain.replace(" 7\n", " 7.5\n"), Dialect::Poly).unwrap_err().to_string().contains("whole"));
    }

    #[test]
    fn loose_nodes_and_short_polygons_are_sets_by_their_markers() {
        let nodes =
            "8 3 1 1\n1 0 0 0\n2 6 0 0\n3 0 1 0\n4 0 0 1\n5 1 .1 .1 0.5 9\n6 2 .1 .1 0.5 0\n7 3 .1 0\n8 4 .1 0\n";
        let facets = POLY_FACETS.replace("4 1\n1 0 7\n3 1 2 3\n", "5 1\n2 0 7\n3 1 2 3\n2 7 8\n1 0 0\n2 4 7\n");
        let surface = read(&format!("{nodes}{facets}"), Dialect::Poly).unwrap();
        let points: Vec<_> = surface.points.iter().map(|set| (set.name.as_str(), set.elements.concat())).collect();
        assert_eq!(points, [("9", vec![[1.0, 0.1, 0.1]]), ("points", vec![[2.0, 0.1, 0.1]])]);
        let lines: Vec<_> = surface.lines.iter().map(|set| (set.name.as_str(), set.elements.concat())).collect();
        let [top, near, far] = [[0.0, 0.0, 1.0], [3.0, 0.1, 0.0], [4.0, 0.1, 0.0]];
        assert_eq!(lines, [("7", vec![near, far]), ("lines", vec![top, near])]);
        assert!(surface.warnings.is_empty() && surface.points.iter().all(|set| set.may_be_outside));
    }

    #[test]
    fn segments_that_outline_a_facet_are_no_lines() {
        let facets = POLY_FACETS.replace("1 0 7\n3 1 2 3\n", "3 0 7\n2 1 2\n2 2 3\n2 3 1\n");
        let surface = read(&format!("{NODES}{facets}"), Dialect::Poly).unwrap();
        assert_eq!((surface.triangles.len(), surface.lines.len()), (4, 0));
    }

    #[test]
    fn a_facet_count_that_is_too_low_is_noticed() {
        let error = read(&format!("{NODES}{}", SMESH_FACETS.replacen('4', "3", 1)), Dialect::Smesh).unwrap_err();
        assert!(error.to_string().starts_with("line 10: expected only the number of holes"), "{error}");
    }

    #[test]
    fn each_polygon_closes_on_itself() {
        assert_eq!(outlines(&[vec![9, 8, 7], vec![], vec![6, 5]]), [[0, 1], [1, 2], [2, 0], [3, 4], [4, 3]]);
    }
}
