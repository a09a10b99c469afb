//! The files that a command names. Extensions are compared without regard to case.

use super::errors::usage;
use std::path::{Path, PathBuf};
use tetcham::{Length, Options, Result, Surface};

/// The files as one surface, scaled. The tolerance of `options` is in the new units.
pub fn read_surface(paths: &[PathBuf], scale: Option<f64>, options: &Options) -> Result<Surface> {
    let mut options = options.clone();
    if let (Some(Length::Absolute(tolerance)), Some(factor)) = (&mut options.tolerance, scale) {
        *tolerance /= factor;
    }
    let (first, others) = paths.split_first().expect("a surface has a file");
    let mut surface = Surface::read_with(first, &options)?;
    for path in others {
        surface.append(Surface::read_with(path, &options)?);
    }
    if let Some(factor) = scale {
        surface.scale(factor)?;
    }
    Ok(surface)
}

/// The `.node` file beside a model in one of TetGen's formats, which may hold its points.
pub fn node_file_beside(model: &Path) -> Option<PathBuf> {
    let points = model.with_extension("node");
    (has_any_extension(model, &["poly", "smesh"]) && points.is_file()).then_some(points)
}

/// The `.node` file that a model takes its points from, if it has none of its own.
///
/// Such a file is an input, and must not be overwritten. Any other may be the mesh of an earlier run.
pub fn needed_node_file(model: &Path) -> Option<PathBuf> {
    let points = node_file_beside(model)?;
    let stands_alone = || std::fs::read(model).is_ok_and(|bytes| Surface::from_bytes(bytes, model).is_ok());
    // A pipe can be read only once, and that is for the mesher.
    (model.is_file() && !stands_alone()).then_some(points)
}

/// The outputs that were asked for, or else the stem of `input` plus `.msh`, in the current folder.
pub fn outputs_or_default(outputs: &[PathBuf], input: &Path) -> Vec<PathBuf> {
    if !outputs.is_empty() {
        return outputs.to_vec();
    }
    // `with_extension` would take the `.v2` from a stem `part.v2`.
    let mut name = input.file_stem().unwrap_or("mesh".as_ref()).to_owned();
    name.push(".msh");
    vec![name.into()]
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub fn has_any_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|extension| has_extension(path, extension))
}

/// `what` is the kind of file, for the message.
pub fn require_extension(path: &Path, what: &str, extensions: &[&str]) -> Result<()> {
    if has_any_extension(path, extensions) {
        return Ok(());
    }
    Err(usage(format!("{}: the extension of {what} must be .{}", path.display(), extensions.join(" or ."))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn the_default_output_keeps_the_whole_stem() {
        assert_eq!(outputs_or_default(&[], Path::new("in/part.v2.stl")), [Path::new("part.v2.msh")]);
        assert_eq!(outputs_or_default(&[], Path::new("..")), [Path::new("mesh.msh")]);
        assert_eq!(outputs_or_default(&["b.vtu".into()], Path::new("a.stl")), [Path::new("b.vtu")]);
    }

    #[test]
    fn a_wrong_extension_is_told_the_right_ones() {
        let check = |path| require_extension(Path::new(path), "a report", &["json", "html"]);
        assert!(check("r.HTML").is_ok() && check("json").is_err());
        assert_eq!(check("r.txt").unwrap_err().to_string(), "r.txt: the extension of a report must be .json or .html");
    }

    #[test]
    fn a_node_file_is_needed_only_by_a_model_without_points() {
        let folder = tempfile::tempdir().unwrap();
        let [model, node_file] = ["a.smesh", "a.node"].map(|name| folder.path().join(name));
        let points = "4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n";
        let facets = "4 0\n3 2 3 4\n3 1 4 3\n3 1 2 4\n3 1 3 2\n0\n0\n";
        fs::write(&model, format!("0 3 0 0\n{facets}")).unwrap();
        assert_eq!(needed_node_file(&model), None);
        fs::write(&node_file, points).unwrap();
        assert_eq!(needed_node_file(&model), Some(node_file));
        assert_eq!(node_file_beside(&model.with_extension("stl")), None);
        fs::write(&model, format!("{points}{facets}")).unwrap();
        assert_eq!(needed_node_file(&model), None);
    }
}
