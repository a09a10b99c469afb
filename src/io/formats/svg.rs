//! Pictures: one colour a region, with the segments in black.

use crate::io::text::lines::members;
use crate::kernel::box_tree::Bounds;
use crate::planar::{Mesh, Voronoi};
use glam::DVec2;
use std::io::{self, Write};

/// The longer side of the drawing, and its margin, in pixels.
const SIZE: f64 = 1000.0;
const MARGIN: f64 = 10.0;
const COLOURS: [&str; 6] = ["#cfe3f5", "#fbdfb8", "#cfebc8", "#f3cfd6", "#ded4ee", "#f5f0b8"];
/// XML readers refuse very long attributes.
const SHAPES_PER_PATH: usize = 2000;

pub(crate) fn write_mesh(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let mut picture = Picture::start(out, &mesh.vertices, mesh.triangles.len())?;
    let members = members(&mesh.regions, mesh.region_names.len());
    for ((members, name), colour) in members.iter().zip(&mesh.region_names).zip(COLOURS.iter().cycle()) {
        let triangles: Vec<_> = members.iter().map(|&index| mesh.triangles[index as usize]).collect();
        picture.group(&format!("fill=\"{colour}\""), &format!("region {name}"), &triangles)?;
    }
    picture.group(
        &format!("stroke=\"black\" stroke-width=\"{:.3}\"", 2.0 * picture.pen),
        "segments",
        &mesh.boundary,
    )?;
    writeln!(out, "</svg>")
}

pub(crate) fn write_voronoi(out: &mut dyn Write, dual: &Voronoi) -> io::Result<()> {
    let mut picture = Picture::start(out, &dual.vertices, dual.cells.len())?;
    picture.group(&format!("fill=\"{}\"", COLOURS[0]), "Voronoi cells", &dual.cells)?;
    writeln!(out, "</svg>")
}

struct Picture<'a> {
    out: &'a mut dyn Write,
    /// The vertices in pixels, with y downward.
    pixels: Vec<DVec2>,
    pen: f64,
}

impl<'a> Picture<'a> {
    fn start(out: &'a mut dyn Write, points: &[[f64; 2]], shapes: usize) -> io::Result<Self> {
        let flipped = || points.iter().map(|&[x, y]| DVec2::new(x, -y));
        let bounds = Bounds::of(flipped().map(|point| point.extend(0.0)));
        let (low, extent) = (bounds.low.truncate(), (bounds.high - bounds.low).truncate());
        let (scale, pen) = (SIZE / extent.max_element(), (60.0 / (shapes as f64).sqrt()).min(0.8));
        let DVec2 { x: width, y: height } = (extent * scale + 2.0 * MARGIN).round();
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" "#)?;
        writeln!(out, r##"stroke="#3b5570" stroke-width="{pen:.3}" stroke-linejoin="round">"##)?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="white" stroke="none"/>"#)?;
        Ok(Self { out, pixels: flipped().map(|point| (point - low) * scale + MARGIN).collect(), pen })
    }

    fn group(&mut self, style: &str, title: &str, shapes: &[impl AsRef<[u32]>]) -> io::Result<()> {
        let title = title.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ");
        writeln!(self.out, "<g {style}><title>{}</title>", quick_xml::escape::escape(&title))?;
        for batch in shapes.chunks(SHAPES_PER_PATH) {
            write!(self.out, "<path d=\"")?;
            for shape in batch {
                for (index, &vertex) in shape.as_ref().iter().enumerate() {
                    let DVec2 { x, y } = self.pixels[vertex as usize];
                    write!(self.out, "{}{x:.2} {y:.2}", if index == 0 { 'M' } else { ' ' })?;
                }
                write!(self.out, "z")?;
            }
            writeln!(self.out, "\"/>")?;
        }
        writeln!(self.out, "</g>")
    }
}
