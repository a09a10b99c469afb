//! Picks the format of a 2D domain, mesh or Voronoi dual, by its extension.

use crate::api::{Error, Result};
use crate::io::files::{OutputFiles, extension, load_text, load_unicode, unreadable};
use crate::io::formats::{geojson, gmsh, svg, triangle, vtu, wkt};
use crate::planar::{Domain, Mesh, Voronoi};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

impl Domain {
    /// Reads Triangle's `.poly` or `.node`, WKT (`.wkt`), or GeoJSON (`.geojson`, `.json`).
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let parsed = match extension(path).as_str() {
            // These may open a second file, so they name and record their files themselves.
            "poly" => return triangle::read_poly(path),
            "node" => return triangle::read_node(path),
            "wkt" => wkt::read(&load_text(path)?),
            "geojson" | "json" => geojson::read(&load_unicode(path)?),
            _ => return Err(unreadable(path, "the extension of a domain must be .poly, .node, .wkt or .geojson")),
        };
        let mut domain = parsed.map_err(|error| error.within(path.display()))?;
        domain.files.push(path.to_owned());
        Ok(domain)
    }

    /// The files that the domain was read from. A `.poly` file may take its vertices from a `.node` file.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

#[derive(Clone, Copy)]
enum MeshFormat {
    Gmsh,
    Vtu,
    Triangle,
    Svg,
}

impl MeshFormat {
    fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "msh" => Ok(Self::Gmsh),
            "vtu" => Ok(Self::Vtu),
            "node" | "ele" | "edge" => Ok(Self::Triangle),
            "svg" => Ok(Self::Svg),
            _ => {
                Err(Error::usage("the extension of a 2D mesh must be .msh, .vtu, .node or .svg").within(path.display()))
            }
        }
    }
}

type VoronoiWriter = fn(&mut dyn Write, &Voronoi) -> io::Result<()>;

fn voronoi_writer(path: &Path) -> Result<VoronoiWriter> {
    match extension(path).as_str() {
        "vtu" => Ok(vtu::write_voronoi),
        "svg" => Ok(svg::write_voronoi),
        _ => Err(Error::usage("the extension of a Voronoi dual must be .vtu or .svg").within(path.display())),
    }
}

impl Mesh {
    /// The files that writing a mesh to `path` makes, or an error if its extension names no format.
    pub fn files_for(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let path = path.as_ref();
        Ok(match MeshFormat::of(path)? {
            MeshFormat::Triangle => {
                triangle::FILES.iter().map(|(extension, _)| path.with_extension(extension)).collect()
            }
            _ => vec![path.to_owned()],
        })
    }

    /// Writes the mesh in the format that the extension of `path` names. The files appear whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut files = OutputFiles::new();
        files.add_planar_mesh(self, path)?;
        files.commit()
    }
}

impl Voronoi {
    /// The files that writing a dual to `path` makes, or an error if its extension names no format.
    pub fn files_for(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let path = path.as_ref();
        voronoi_writer(path)?;
        Ok(vec![path.to_owned()])
    }

    /// Writes the cells as `.vtu` or `.svg`. The file appears whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut files = OutputFiles::new();
        files.add_voronoi(self, path)?;
        files.commit()
    }
}

impl OutputFiles {
    /// Adds a 2D mesh, in the format that the extension of `path` names.
    pub fn add_planar_mesh(&mut self, mesh: &Mesh, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        mesh.check_layout()?;
        match MeshFormat::of(path)? {
            MeshFormat::Gmsh => self.add(path, |out| gmsh::write_planar(out, mesh)),
            MeshFormat::Vtu => self.add(path, |out| vtu::write_planar(out, mesh)),
            MeshFormat::Svg => self.add(path, |out| svg::write_mesh(out, mesh)),
            MeshFormat::Triangle => {
                for (extension, write) in triangle::FILES {
                    self.add(path.with_extension(extension), |out| write(out, mesh))?;
                }
                Ok(())
            }
        }
    }

    /// Adds the cells of a Voronoi dual, as `.vtu` or `.svg`.
    pub fn add_voronoi(&mut self, dual: &Voronoi, path: impl AsRef<Path>) -> Result<()> {
        let are_in_range = dual.cells.iter().flatten().all(|&vertex| (vertex as usize) < dual.vertices.len());
        if dual.sites.len() != dual.cells.len() || !are_in_range {
            return Err(Error::usage("the arrays of the Voronoi dual do not fit one another"));
        }
        let write = voronoi_writer(path.as_ref())?;
        self.add(path, |out| write(out, dual))
    }
}
