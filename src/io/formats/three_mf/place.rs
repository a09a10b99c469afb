//! Puts the objects of a 3MF build where their transforms say.
//!
//! Components can multiply without bound: thirty objects that each hold the next one twice make a billion copies. So
//! a first pass counts what would be placed, visiting each object once, and only then is anything copied.

use super::model::Reference;
use super::package::Package;
use crate::api::{Error, Result, Surface};
use crate::io::shared::SurfaceBuilder;
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

/// The most objects, vertices and triangles that a build may make together: a few gigabytes.
const MOST_PLACED: u64 = 100_000_000;
/// Far deeper than any assembly, and shallow enough for the stack. An object that contains itself ends here too.
const DEEPEST_NESTING: usize = 64;

pub(crate) fn read(bytes: &[u8]) -> Result<Surface> {
    let mut package = Package::open(bytes)?;
    let root = package.load_root()?;
    let items = root.items.clone();
    let unit = root.unit;

    let mut census = Census { package: &mut package, sizes: FxHashMap::default() };
    if census.total(&items, 0)? > MOST_PLACED {
        return Err(Error::limit(format!("its components make more than {MOST_PLACED} vertices and triangles")));
    }
    let mut builder = SurfaceBuilder::default();
    if unit != 1.0 {
        builder.warnings.push(format!("coordinates are multiplied by {unit}, to give millimetres"));
    }
    for item in &items {
        place(&package, item, DAffine3::from_scale(DVec3::splat(unit)), &mut builder)?;
    }
    builder.finish()
}

/// Counts the objects, vertices and triangles that placing makes, and loads the parts that it needs.
struct Census<'a, 'b> {
    package: &'a mut Package<'b>,
    /// The count of each object with its components, by its part and its id.
    sizes: FxHashMap<(String, String), u64>,
}

impl Census<'_, '_> {
    fn total(&mut self, references: &[Reference], depth: usize) -> Result<u64> {
        references.iter().try_fold(0, |total, reference| Ok(self.size(reference, depth)?.saturating_add(total)))
    }

    fn size(&mut self, reference: &Reference, depth: usize) -> Result<u64> {
        let key = (reference.part.clone(), reference.id.clone());
        if let Some(&size) = self.sizes.get(&key) {
            return Ok(size);
        }
        if depth == DEEPEST_NESTING {
            let id = &reference.id;
            return Err(Error::input(format!(
                "object {id:?} contains itself, or is nested over {DEEPEST_NESTING} deep"
            )));
        }
        self.package.load(&reference.part)?;
        let object = self.package.object(reference)?;
        let own = 1 + (object.vertices.len() + object.triangles.len()) as u64;
        let components = object.components.clone();
        let size = self.total(&components, depth + 1)?.saturating_add(own);
        self.sizes.insert(key, size);
        Ok(size)
    }
}

/// Adds an item's object and then its components, depth first. An object without a name has that of its holder.
fn place(package: &Package, item: &Reference, to_millimetres: DAffine3, builder: &mut SurfaceBuilder) -> Result<()> {
    let mut pending = vec![(item, to_millimetres, "")];
    while let Some((reference, outer_transform, outer_name)) = pending.pop() {
        let object = package.object(reference)?;
        if object.is_support {
            continue;
        }
        let transform = outer_transform * reference.transform;
        let name = if object.name.is_empty() { outer_name } else { &object.name };
        name.clone_into(&mut builder.label().object);

        let first = builder.vertices.len() as u32;
        builder.vertices.extend(object.vertices.iter().map(|&vertex| transform.transform_point3(vertex).to_array()));
        // A mirror would turn the solid inside out.
        let is_mirrored = transform.matrix3.determinant() < 0.0;
        for &[a, b, c] in &object.triangles {
            let corners = if is_mirrored { [a, c, b] } else { [a, b, c] };
            builder.add_polygon(&corners.map(|corner| first + corner));
        }
        pending.extend(object.components.iter().rev().map(|component| (component, transform, name)));
    }
    Ok(())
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
