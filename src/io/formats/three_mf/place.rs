//! Puts the objects of a 3MF build where their transforms say, and makes one surface of their material.

use super::build::{Build, Link};
use super::model::Object;
use super::package::Package;
use super::slicers::Purpose;
use crate::api::{Error, Result, Surface};
use crate::io::shared::SurfaceBuilder;
use crate::io::text::quoted;
use crate::kernel::geometry::normal;
use crate::surface::Tools;
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;

/// An object is inside out as a whole if its shells that face inward enclose this many times what the others do. It is
/// over 1 so that rounding does not decide between equal ones.
const CLEAR_EXCESS: f64 = 1.000_001;
/// Each negative part is set against each piece of material in its item. Its triangles count once for each.
const MOST_SUBTRACTED: usize = 10_000_000;

pub(crate) fn read(bytes: &[u8]) -> Result<Surface> {
    let build = Build::read(Package::open(bytes)?)?;
    let mut placer = Placer::default();
    if build.unit != 1.0 {
        placer.builder.warnings.push(format!("coordinates are multiplied by {}, to give millimetres", build.unit));
    }
    for item in &build.items {
        placer.add_item(&pieces_of(item, &build))?;
    }
    placer.finish()
}

/// An object's own triangles, in their place.
struct Piece<'a> {
    object: &'a Object,
    /// An object without a name has that of its holder.
    name: &'a str,
    transform: DAffine3,
    purpose: Purpose,
}

/// An item's object and then its components, depth first.
fn pieces_of<'a>(item: &'a Link, build: &'a Build) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    let mut pending = vec![(item, DAffine3::from_scale(DVec3::splat(build.unit)), "", Purpose::Material)];
    while let Some((link, outer_transform, outer_name, outer_purpose)) = pending.pop() {
        let node = &build.nodes[link.node];
        let name = if node.object.name.is_empty() { outer_name } else { &node.object.name };
        let (transform, purpose) = (outer_transform * link.transform, outer_purpose.max(link.purpose));
        if !node.object.triangles.is_empty() {
            pieces.push(Piece { object: &node.object, name, transform, purpose });
        }
        pending.extend(node.components.iter().rev().map(|component| (component, transform, name, purpose)));
    }
    pieces
}

impl Piece<'_> {
    fn triangles(&self, wanted: Purpose) -> impl Iterator<Item = [u32; 3]> {
        // A mirror would turn the solid inside out.
        let is_mirrored = self.transform.matrix3.determinant() < 0.0;
        let purpose = |index: usize| self.purpose.max(self.object.purposes.get(index).copied().unwrap_or_default());
        let own = self.object.triangles.iter().enumerate().filter(move |&(index, _)| purpose(index) == wanted);
        own.map(move |(_, &[a, b, c])| if is_mirrored { [a, c, b] } else { [a, b, c] })
    }

    fn has(&self, purpose: Purpose) -> bool {
        self.triangles(purpose).next().is_some()
    }

    fn surface(&self, purpose: Purpose) -> Result<Surface> {
        let vertices = self.object.vertices.iter().map(|&vertex| self.transform.transform_point3(vertex).to_array());
        let mut surface = Surface::new(vertices.collect(), self.triangles(purpose).collect())?;
        surface.labels[0].has_positive_fill = !is_inside_out(&surface);
        Ok(surface)
    }
}

/// By the positive fill rule such an object would be nothing. Slicers print it, and so it is a body here too.
fn is_inside_out(surface: &Surface) -> bool {
    let at = |vertex: u32| DVec3::from(surface.vertices[vertex as usize]);
    let Some(apex) = surface.triangles.first().map(|corners| at(corners[0])) else { return false };
    let cones = surface.triangles.iter().map(|corners| (at(corners[0]) - apex).dot(normal(corners.map(at))));
    let (outward, inward) =
        cones.fold((0.0, 0.0), |(outward, inward), cone| (outward + cone.max(0.0), inward - cone.min(0.0)));
    inward > CLEAR_EXCESS * outward
}

#[derive(Default)]
struct Placer<'a> {
    builder: SurfaceBuilder,
    /// The names of the objects that are inside out.
    inside_out: FxHashSet<&'a str>,
    /// How many objects have triangles of each purpose but material, in the order of [`NOTES`].
    counts: [usize; NOTES.len()],
    /// Toward [`MOST_SUBTRACTED`].
    subtracted: usize,
}

const NOTES: [(Purpose, &str); 3] = [
    (Purpose::Negative, "negative parts were subtracted"),
    (Purpose::Modifier, "modifiers were left out"),
    (Purpose::Support, "supports, or their blockers and enforcers, were left out"),
];

impl<'a> Placer<'a> {
    fn add_item(&mut self, pieces: &[Piece<'a>]) -> Result<()> {
        let with = |purpose| pieces.iter().filter(move |piece| piece.has(purpose));
        for (count, (purpose, _)) in self.counts.iter_mut().zip(NOTES) {
            *count += with(purpose).count();
        }
        let negatives: Vec<_> =
            with(Purpose::Negative).map(|it| it.surface(Purpose::Negative)).collect::<Result<_>>()?;
        self.subtracted +=
            with(Purpose::Material).count() * negatives.iter().map(|it| it.triangles.len()).sum::<usize>();
        if self.subtracted > MOST_SUBTRACTED {
            return Err(Error::limit(format!("its negative parts take away more than {MOST_SUBTRACTED} triangles")));
        }
        let mut tools = Tools::new(&negatives).map_err(|error| error.within("a negative part"))?;
        self.builder.warnings.append(&mut tools.warnings);
        for piece in with(Purpose::Material) {
            let what = || format!("{} less its negative parts", quoted(piece.name));
            match tools.subtract_from(piece.surface(Purpose::Material)?).map_err(|error| error.within(what()))? {
                Some(material) => self.add_material(material, piece.name),
                None => self.builder.warnings.push(format!("{} is nothing", what())),
            }
        }
        Ok(())
    }

    fn add_material(&mut self, material: Surface, name: &'a str) {
        if !material.labels[0].has_positive_fill {
            self.inside_out.insert(name);
        }
        name.clone_into(&mut self.builder.label().object);
        let first = self.builder.vertices.len() as u32;
        self.builder.vertices.extend(material.vertices);
        self.builder.warnings.extend(material.warnings);
        for corners in material.triangles {
            self.builder.add_polygon(&corners.map(|corner| first + corner));
        }
    }

    fn finish(mut self) -> Result<Surface> {
        for (count, (_, note)) in self.counts.into_iter().zip(NOTES).filter(|&(count, _)| count > 0) {
            self.builder.warnings.push(format!("{note}: {count}"));
        }
        let mut surface = self.builder.finish()?;
        for label in &mut surface.labels {
            label.has_positive_fill = !self.inside_out.contains(&*label.object);
        }
        Ok(surface)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::tests::corners;
    use std::io::{Cursor, Write};

    fn archive(model: &str) -> Vec<u8> {
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        writer.start_file("3D/3dmodel.model", zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(model.as_bytes()).unwrap();
        writer.finish().unwrap().into_inner()
    }

    #[test]
    fn the_inner_transform_acts_first_and_a_mirror_turns_the_triangles() {
        let model = r#"<model unit="centimeter">
            <object id="1"><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/><vertex x="0" y="0" z="1"/>
                <triangle v1="0" v2="1" v3="2"/></object>
            <object id="2" name="left"><component objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/></object>
            <item objectid="2" transform="-1 0 0 0 1 0 0 0 1 0 0 0"/></model>"#;
        let surface = read(&archive(model)).unwrap();
        assert_eq!(corners(&surface), [[[-60.0, 0.0, 0.0], [-50.0, 0.0, 10.0], [-50.0, 10.0, 0.0]]]);
        assert_eq!(surface.labels[0].object, "left");
    }

    #[test]
    fn an_error_names_the_part_and_the_line() {
        let error = read(&archive("<model>\n<object id='1'>\n<vertex x='1,5'/>\n</object></model>")).unwrap_err();
        assert_eq!(
            error.to_string(),
            "3d/3dmodel.model: line 3: \"1,5\" is not a finite number: 3MF has no decimal commas"
        );
    }
}
