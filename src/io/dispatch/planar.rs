//! Files: domains in, meshes out.

use crate::api::{Error, Result};
use crate::io::files::{OutputFiles, extension, load_text, load_unicode, unreadable};
use crate::io::formats::{geojson, gmsh, svg, triangle, vtu, wkt};
use crate::planar::{Domain, Mesh, Voronoi};
use std::path::{Path, PathBuf};

impl Domain {
    /// Reads Triangle's `.poly` or `.node`, WKT (`.wkt`), or GeoJSON (`.geojson`, `.json`).
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let parsed = match extension(path).as_str() {
            "poly" => return triangle::read_poly(path),
            "node" => return triangle::read_node(path),
            "wkt" => wkt::parse(&load_text(path)?),
            "geojson" | "json" => geojson::parse(&load_unicode(path)?),
            _ => Err("the extension of a domain must be .poly, .node, .wkt or .geojson".into()),
        };
        let mut domain = parsed.map_err(|why| unreadable(path, why))?;
        domain.files.push(path.to_owned());
        Ok(domain)
    }

    /// The files that the domain was read from. A `.poly` file may take its vertices from a `.node` file.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Gmsh,
    Vtu,
    Triangle,
    Svg,
}

impl Format {
    fn of_mesh(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "msh" => Ok(Self::Gmsh),
            "vtu" => Ok(Self::Vtu),
            "node" | "ele" | "edge" => Ok(Self::Triangle),
            "svg" => Ok(Self::Svg),
            _ => Err(Error::usage(format!(
                "{}: the extension of a 2D mesh must be .msh, .vtu, .node or .svg",
                path.display()
            ))),
        }
    }

    fn of_voronoi(path: &Path) -> Result<Self> {
        let format = Self::of_mesh(path).ok().filter(|format| matches!(format, Self::Vtu | Self::Svg));
        format.ok_or_else(|| {
            Error::usage(format!("{}: the extension of a Voronoi dual must be .vtu or .svg", path.display()))
        })
    }
}

impl Mesh {
    /// The files that writing a mesh to `path` makes, or an error if its extension names no format.
    pub fn files_for(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let path = path.as_ref();
        Ok(match Format::of_mesh(path)? {
            Format::Triangle => triangle::FILES.iter().map(|(extension, _)| path.with_extension(extension)).collect(),
            _ => vec![path.to_owned()],
        })
    }

    /// Writes the mesh in the format that the extension of `path` names. The files appear whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut files = OutputFiles::new();
        files.add_planar_mesh(self, path).and_then(|()| files.commit())
    }
}

impl Voronoi {
    /// The files that writing a dual to `path` makes, or an error if its extension names no format.
    pub fn files_for(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        Format::of_voronoi(path.as_ref()).map(|_| vec![path.as_ref().to_owned()])
    }

    /// Writes the cells as `.vtu` or `.svg`. The file appears whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut files = OutputFiles::new();
        files.add_voronoi(self, path).and_then(|()| files.commit())
    }
}

impl OutputFiles {
    /// Adds a 2D mesh, in the format that the extension of `path` names.
    pub fn add_planar_mesh(&mut self, mesh: &Mesh, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        mesh.check_layout()?;
        match Format::of_mesh(path)? {
            Format::Gmsh => self.add(path, |out| gmsh::write_planar(out, mesh)),
            Format::Vtu => self.add(path, |out| vtu::write_mesh(out, mesh)),
            Format::Svg => self.add(path, |out| svg::write_mesh(out, mesh)),
            Format::Triangle => (triangle::FILES.iter())
                .try_for_each(|(extension, write)| self.add(path.with_extension(extension), |out| write(out, mesh))),
        }
    }

    /// Adds the cells of a Voronoi dual, as `.vtu` or `.svg`.
    pub fn add_voronoi(&mut self, dual: &Voronoi, path: impl AsRef<Path>) -> Result<()> {
        if dual.sites.len() != dual.cells.len()
            || dual.cells.iter().flatten().any(|&at| at as usize >= dual.vertices.len())
        {
            return Err(Error::usage("the arrays of the Voronoi dual do not fit one another"));
        }
        match Format::of_voronoi(path.as_ref())? {
            Format::Svg => self.add(path, |out| svg::write_voronoi(out, dual)),
            _ => self.add(path, |out| vtu::write_voronoi(out, dual)),
        }
    }
}
