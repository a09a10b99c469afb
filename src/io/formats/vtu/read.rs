//! Makes a mesh of the arrays of a `.vtu` file.

use super::arrays::Encoding;
use super::cell_types::{BEZIER_TETRAHEDRON, element_kind};
use super::document::{Document, PlacedArray};
use crate::api::{Error, Result};
use crate::io::shared::{ElementKind, MeshBuilder, read_name};
use crate::io::text::quoted;
use std::borrow::Cow;

/// The cell arrays that become groups, or that a written mesh gets anew.
const OWN_CELL_DATA: [&str; 5] = ["region", "patch", "min_dihedral", "gmsh:physical", "gmsh:geometrical"];

pub(crate) fn read(bytes: &[u8], builder: &mut MeshBuilder) -> Result<()> {
    let document = Document::parse(bytes)?;
    read_names(&document, builder)?;
    // Each piece counts its points from 0, so they are numbered on from those of the pieces before it.
    let mut first_node = 0;
    for arrays in document.pieces() {
        let piece = Piece { arrays, encoding: &document.encoding, first_node };
        let count = piece.read_points(builder)?;
        piece.read_cells(builder)?;
        piece.read_point_data(count, builder)?;
        piece.read_extras(builder)?;
        first_node += count;
    }
    Ok(())
}

fn read_names(document: &Document, builder: &mut MeshBuilder) -> Result<()> {
    for PlacedArray { array, .. } in document.arrays.iter().filter(|placed| placed.parent == "FieldData") {
        let (elements, name) = match array.name.split_once(':') {
            Some(("region", name)) => (&mut builder.tetrahedra, name),
            Some(("patch", name)) => (&mut builder.triangles, name),
            Some(("lines", name)) => (&mut builder.lines, name),
            Some(("points", name)) => (&mut builder.points, name),
            _ => continue,
        };
        if let Some(&tag) = document.encoding.values(array)?.first() {
            elements.names.insert(tag as i64, read_name(name)?);
        }
    }
    Ok(())
}

struct Piece<'a> {
    arrays: &'a [PlacedArray],
    encoding: &'a Encoding<'a>,
    first_node: i64,
}

impl Piece<'_> {
    /// Returns how many there are.
    fn read_points(&self, builder: &mut MeshBuilder) -> Result<i64> {
        let coordinates = self.values("Points", |_| true)?.ok_or_else(|| Error::input("the points are missing"))?;
        let (points, []) = coordinates.as_chunks() else {
            return Err(Error::input("the points do not have three coordinates each"));
        };
        for (node, &point) in (self.first_node..).zip(points) {
            builder.node(node, point)?;
        }
        Ok(points.len() as i64)
    }

    fn read_cells(&self, builder: &mut MeshBuilder) -> Result<()> {
        let node_number = |&point: &f64| self.first_node.saturating_add(point as i64);
        let connectivity: Vec<i64> = self.cell_array("connectivity")?.iter().map(node_number).collect();
        let ends = self.cell_array("offsets")?;
        let types = self.cell_array("types")?;
        if ends.len() != types.len() {
            return Err(Error::input("the arrays of offsets and of types differ in length"));
        }
        let regions = self.groups("region")?;
        let patches = self.groups("patch")?;

        let mut start = 0;
        for (cell, (&end, &code)) in ends.iter().zip(&types).enumerate() {
            let end = end as usize;
            let wrong_offset = || Error::input(format!("cell {cell} has a wrong offset"));
            let nodes = connectivity.get(start..end).ok_or_else(wrong_offset)?;
            let kind = element_kind(code as u8);
            // Its nodes are control points, which are not on the edges.
            if code as u8 == BEZIER_TETRAHEDRON && nodes.len() > 4 {
                builder.note_other_nodes();
            }
            let groups = if kind == ElementKind::Tetrahedron { &regions } else { &patches };
            builder.element(kind, nodes, groups.get(cell).map_or(0, |&group| group as i64))?;
            start = end;
        }
        Ok(())
    }

    /// The arrays that have one value for each of the `count` points, if they are wanted.
    fn read_point_data(&self, count: i64, builder: &mut MeshBuilder) -> Result<()> {
        let Some(fields) = &mut builder.node_values else { return Ok(()) };
        for PlacedArray { array, .. } in self.arrays.iter().filter(|placed| placed.parent == "PointData") {
            let values = self.encoding.values(array)?;
            if values.len() as i64 == count {
                fields.add(&array.name, (self.first_node..).zip(values));
            }
        }
        Ok(())
    }

    /// The point fields, and the names of the arrays that are lost, if they are wanted.
    fn read_extras(&self, builder: &mut MeshBuilder) -> Result<()> {
        for PlacedArray { parent, array } in self.arrays {
            let Some(extras) = &mut builder.extras else { break };
            let name = quick_xml::escape::unescape(&array.name).unwrap_or(Cow::Borrowed(&array.name));
            match *parent {
                "PointData" if array.has_numbers() => {
                    extras.add_field(&read_name(&name)?, array.components, self.encoding.values(array)?);
                }
                "PointData" => builder.leave_out(format!("the point field {}", quoted(name.as_ref()))),
                "CellData" if !OWN_CELL_DATA.contains(&name.as_ref()) => {
                    builder.leave_out(format!("the cell field {}", quoted(name.as_ref())));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn cell_array(&self, name: &str) -> Result<Vec<f64>> {
        self.values("Cells", |other| other == name)?
            .ok_or_else(|| Error::input(format!("the array {name:?} is missing")))
    }

    /// The group of each cell. It is empty if the file has none.
    fn groups(&self, name: &str) -> Result<Vec<f64>> {
        Ok(self.values("CellData", |other| other == name || other == "gmsh:physical")?.unwrap_or_default())
    }

    /// Those of the first array in `parent` whose name is wanted.
    fn values(&self, parent: &str, is_wanted: impl Fn(&str) -> bool) -> Result<Option<Vec<f64>>> {
        let found = self.arrays.iter().find(|placed| placed.parent == parent && is_wanted(&placed.array.name));
        found.map(|placed| self.encoding.values(&placed.array)).transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::read_mesh;

    /// A line and a tetrahedron.
    const PIECE: &str = r#"<Piece>
        <Points><DataArray type="Float32">0 0 0  0.1 0 0  0 1 0  0 0 1</DataArray></Points>
        <Cells><DataArray Name="connectivity">0 1  0 1 2 3</DataArray>
            <DataArray Name="offsets">2 6</DataArray><DataArray Name="types">3 10</DataArray></Cells>
        <CellData><DataArray Name="unused" format="binary">?</DataArray>
            <DataArray Name="gmsh:physical">1 7</DataArray></CellData></Piece>"#;

    fn file(pieces: &str) -> String {
        format!(r#"<VTKFile type="UnstructuredGrid">{pieces}</VTKFile>"#)
    }

    #[test]
    fn each_piece_has_its_own_points() {
        let mesh = read_mesh(read, file(&PIECE.repeat(2))).unwrap();
        assert_eq!(mesh.tetrahedra, [[0, 1, 2, 3], [4, 5, 6, 7]]);
        assert_eq!(mesh.vertices[5], [0.1f32.into(), 0.0, 0.0]);
        assert_eq!(mesh.region_names, ["region_7"]);
    }

    #[test]
    fn cells_that_do_not_fit_are_refused() {
        let error = |from, to| read_mesh(read, file(PIECE).replace(from, to)).unwrap_err().to_string();
        assert_eq!(error(">2 6<", ">2 7<"), "cell 1 has a wrong offset");
        assert_eq!(error("\"types\"", "\"kinds\""), "the array \"types\" is missing");
        assert_eq!(error(">3 10<", ">3 12<"), "the mesh has volume elements that are not tetrahedra");
        assert_eq!(error("</VTKFile>", ""), "the file ends too early");
    }
}
