//! SVG pictures of a 2D mesh: one colour a region, with the segments in black. They are for looking at, and keep
//! coordinates only to a hundredth of a pixel.
//!
//! ```text
//! <svg viewBox="0 0 WIDTH HEIGHT">
//!   <g fill="COLOUR"><title>region NAME</title>      a viewer shows the title under the pointer
//!     <path d="Mx y x y x yz Mx y ..."/>             many shapes a path: move to, line to, close
//! ```

use crate::io::shared::members;
use crate::kernel::box_tree::Bounds;
use crate::planar::{Mesh, Voronoi};
use glam::DVec2;
use std::io::{self, Write};

/// The longer side of the drawing, and its margin, in pixels.
const SIZE: f64 = 1000.0;
const MARGIN: f64 = 10.0;
/// A line is this wide over the square root of the number of shapes, which makes it a small part of a typical edge. A
/// wider one would turn a fine mesh into a solid blot.
const PEN_SCALE: f64 = 60.0;
/// In pixels, for a coarse mesh.
const WIDEST_PEN: f64 = 0.8;
/// Pale, so that the lines stand out.
const COLOURS: [&str; 6] = ["#cfe3f5", "#fbdfb8", "#cfebc8", "#f3cfd6", "#ded4ee", "#f5f0b8"];
/// XML readers refuse very long attributes.
const SHAPES_PER_PATH: usize = 2000;

pub(crate) fn write_mesh(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let mut picture = Picture::start(out, &mesh.vertices, mesh.triangles.len())?;
    for (region, members) in members(&mesh.regions, mesh.region_names.len()).iter().enumerate() {
        let triangles: Vec<_> = members.iter().map(|&index| mesh.triangles[index as usize]).collect();
        let style = format!("fill=\"{}\"", COLOURS[region % COLOURS.len()]);
        picture.group(&style, &format!("region {}", mesh.region_names[region]), &triangles)?;
    }
    let style = format!("stroke=\"black\" stroke-width=\"{:.3}\"", 2.0 * picture.pen);
    picture.group(&style, "segments", &mesh.boundary)?;
    picture.finish()
}

pub(crate) fn write_voronoi(out: &mut dyn Write, dual: &Voronoi) -> io::Result<()> {
    let mut picture = Picture::start(out, &dual.vertices, dual.cells.len())?;
    picture.group(&format!("fill=\"{}\"", COLOURS[0]), "Voronoi cells", &dual.cells)?;
    picture.finish()
}

struct Picture<'a> {
    out: &'a mut dyn Write,
    /// The vertices in pixels, with y downward.
    pixels: Vec<DVec2>,
    /// The width of a line, in pixels.
    pen: f64,
}

impl<'a> Picture<'a> {
    fn start(out: &'a mut dyn Write, points: &[[f64; 2]], shapes: usize) -> io::Result<Self> {
        let flipped = || points.iter().map(|&[x, y]| DVec2::new(x, -y));
        let bounds = Bounds::of(flipped().map(|point| point.extend(0.0)));
        let extent = (bounds.high - bounds.low).truncate();
        let scale = SIZE / extent.max_element();
        let pixels = flipped().map(|point| (point - bounds.low.truncate()) * scale + MARGIN).collect();
        let pen = (PEN_SCALE / (shapes as f64).sqrt()).min(WIDEST_PEN);

        let DVec2 { x: width, y: height } = (extent * scale + 2.0 * MARGIN).round();
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" "#)?;
        writeln!(out, r##"stroke="#3b5570" stroke-width="{pen:.3}" stroke-linejoin="round">"##)?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="white" stroke="none"/>"#)?;
        Ok(Self { out, pixels, pen })
    }

    /// Draws closed `shapes`, each a list of vertices.
    fn group(&mut self, style: &str, title: &str, shapes: &[impl AsRef<[u32]>]) -> io::Result<()> {
        // XML cannot hold these even when they are escaped.
        let title = title.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ");
        writeln!(self.out, "<g {style}><title>{}</title>", quick_xml::escape::escape(&title))?;
        for batch in shapes.chunks(SHAPES_PER_PATH) {
            write!(self.out, "<path d=\"")?;
            for shape in batch {
                self.outline(shape.as_ref())?;
            }
            writeln!(self.out, "\"/>")?;
        }
        writeln!(self.out, "</g>")
    }

    fn outline(&mut self, vertices: &[u32]) -> io::Result<()> {
        for (index, &vertex) in vertices.iter().enumerate() {
            let DVec2 { x, y } = self.pixels[vertex as usize];
            write!(self.out, "{}{x:.2} {y:.2}", if index == 0 { 'M' } else { ' ' })?;
        }
        write!(self.out, "z")
    }

    fn finish(self) -> io::Result<()> {
        writeln!(self.out, "</svg>")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::{square, written};

    #[test]
    fn the_bottom_edge_is_drawn_at_the_bottom_and_names_stay_text() {
        let mut mesh = square();
        mesh.region_names[0] = "<a\0&>".into();
        let picture = written(|out| write_mesh(out, &mesh));
        assert!(
            picture.contains("<title>segments</title>\n<path d=\"M10.00 1010.00 1010.00 1010.00z\"/>"),
            "{picture}"
        );
        assert!(picture.contains("<title>region &lt;a &amp;&gt;</title>"), "{picture}");
    }
}
