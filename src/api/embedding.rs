//! Points, lines and sheets that are to be part of a mesh, though they bound nothing.

use super::error::{Error, Result};
use super::surface::{Label, Loose, Surface};

/// Points, lines and sheets that become vertices, edges and faces of the mesh.
///
/// ```
/// use tetcham::{Embedding, Options};
///
/// let mut options = Options::default();
/// options.embed.push(Embedding::points("sensors", &[[20.0, 5.0, 5.0], [40.0, 5.0, 5.0]])?);
/// options.embed.push(Embedding::line("cable", &[[10.0, 2.0, 2.0], [100.0, 2.0, 2.0], [190.0, 8.0, 8.0]])?);
/// # Ok::<(), tetcham::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Embedding {
    /// All its labels are those of sheets.
    pub(crate) parts: Surface,
}

impl Embedding {
    /// A set of points.
    pub fn points(name: &str, points: &[[f64; 3]]) -> Result<Self> {
        let set = loose(name, points, points.iter().map(|&point| [point]).collect())?;
        Ok(Self::of(Surface { points: vec![set], ..Surface::default() }))
    }

    /// A line that runs straight from each of `points` to the next.
    pub fn line(name: &str, points: &[[f64; 3]]) -> Result<Self> {
        let set = loose(name, points, points.windows(2).map(|ends| [ends[0], ends[1]]).collect())?;
        Ok(Self::of(Surface { lines: vec![set], ..Surface::default() }))
    }

    /// The triangles of `surface` as one sheet, whatever names they had.
    pub fn sheet(name: &str, surface: Surface) -> Result<Self> {
        check_name(name)?;
        if surface.triangles.is_empty() {
            return Err(Error::input(format!("the sheet {name:?} has no triangles")));
        }
        let labels = vec![Label { group: name.into(), is_patch: true, ..Label::default() }];
        let tags = vec![0; surface.triangles.len()];
        Ok(Self::of(Surface { tags, labels, points: Vec::new(), lines: Vec::new(), ..surface }))
    }

    /// Takes the triangles as sheets. All that was asked for by name must be in the solid.
    pub(crate) fn of(mut parts: Surface) -> Self {
        parts.labels.iter_mut().for_each(|label| label.is_sheet = true);
        parts.points.iter_mut().for_each(|set| set.may_be_outside = false);
        parts.lines.iter_mut().for_each(|set| set.may_be_outside = false);
        Self { parts }
    }

    /// Multiplies every coordinate by `factor`, which must be positive.
    pub fn scale(&mut self, factor: f64) -> Result<()> {
        self.parts.scale(factor)
    }
}

fn check_name(name: &str) -> Result<()> {
    if name.is_empty() { Err(Error::usage("what is embedded needs a name")) } else { Ok(()) }
}

/// The set of the `elements` that were made of `points`.
fn loose<const N: usize>(name: &str, points: &[[f64; 3]], elements: Vec<[[f64; 3]; N]>) -> Result<Loose<N>> {
    check_name(name)?;
    if let Some(index) = points.iter().position(|point| !point.iter().all(|value| value.is_finite())) {
        return Err(Error::input(format!("point {index} of {name:?} has a coordinate that is not finite")));
    }
    if elements.is_empty() {
        return Err(Error::input(format!("{name:?} has {} points, and needs at least {N}", points.len())));
    }
    Ok(Loose { name: name.into(), elements, may_be_outside: false })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_joins_each_point_to_the_next() {
        let [a, b, c] = [[0.0; 3], [1.0; 3], [2.0, 0.0, 0.0]];
        assert_eq!(Embedding::line("well", &[a, b, c]).unwrap().parts.lines[0].elements, [[a, b], [b, c]]);
    }

    #[test]
    fn each_refusal_names_its_culprit() {
        let error = |result: Result<Embedding>| result.unwrap_err().to_string();
        assert_eq!(error(Embedding::line("well", &[[0.0; 3]])), "\"well\" has 1 points, and needs at least 2");
        assert!(error(Embedding::points("tips", &[[0.0; 3], [f64::NAN; 3]])).starts_with("point 1 of \"tips\""));
        assert!(error(Embedding::sheet("crack", Surface::default())).contains("\"crack\" has no triangles"));
        assert!(error(Embedding::points("", &[[0.0; 3]])).contains("needs a name"));
    }
}
