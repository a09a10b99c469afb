//! From a surface to a PLC: the steps in order.

use super::embed::embed;
use super::inspect::{Survey, measure_features, measure_size, survey};
use super::kept::{keep_triangles, renumbering_warning};
use super::plc::Plc;
use super::regions::{assemble, boilerplate_warning};
use super::repair::{Given, join, repair};
use crate::api::{Defect, Error, Inspection, Options, Result, Stage, Surface};
use std::borrow::Cow;

pub(crate) struct Prepared {
    pub plc: Plc,
    /// Without its warnings.
    pub inspection: Inspection,
    /// Those of reading, repair and embedding.
    pub warnings: Vec<String>,
}

/// The valid PLC that a surface stands for. A valid solid keeps its vertices and their order.
pub(crate) fn prepare(surface: &Surface, options: &Options) -> Result<Prepared> {
    let mut inspection = Inspection::default();
    let plc = build_plc(surface, options, &mut inspection)?;
    let warnings = std::mem::take(&mut inspection.warnings);
    Ok(Prepared { plc, inspection, warnings })
}

/// Fills in `inspection` as it goes, so that after a failure it still has what was found until then.
pub(super) fn build_plc(surface: &Surface, options: &Options, inspection: &mut Inspection) -> Result<Plc> {
    if !(0.0..=180.0).contains(&options.feature_angle) {
        return Err(Error::usage(format!("the feature angle {} is not between 0 and 180", options.feature_angle)));
    }
    inspection.warnings.clone_from(&surface.warnings);
    inspection.warnings.extend(options.embed.iter().flat_map(|embedding| embedding.parts.warnings.clone()));
    inspection.cad_deviation = surface.cad_deviation();
    options.check_glue()?;
    if surface.runs().all(|(label, _)| label.is_sheet) {
        return Err(Error::input("the surface has no triangles"));
    }
    options.checkpoint(Stage::Surface, 0)?;

    let whole = with_embedded_sheets(surface, options);
    let Survey { soup, sheets, roles, valid, .. } = survey(&whole, options.name_by, inspection)?;
    let given = Given { soup, sheets, roles: &roles, rounding_step: whole.rounding_step };
    let valid = match valid {
        Some(valid) => join(valid, given, options, inspection)?,
        None if options.strict => return Err(refusal(&inspection.defects)),
        None => repair(given, options, inspection)?,
    };
    measure_size(&valid, inspection);
    if options.stage_statistics {
        measure_features(&valid, inspection);
    }
    let mut plc = assemble(&valid, &roles, options)?;
    inspection.warnings.extend(embed(&mut plc, surface, options)?);
    if options.keep_surface {
        keep_triangles(&mut plc, &whole, options)?;
        inspection.warnings.extend(renumbering_warning(&plc, surface));
    }
    inspection.warnings.extend(boilerplate_warning(&whole.labels, &roles));
    inspection.regions.clone_from(&plc.region_names);
    inspection.patches.clone_from(&plc.patch_names);
    Ok(plc)
}

fn with_embedded_sheets<'a>(surface: &'a Surface, options: &Options) -> Cow<'a, Surface> {
    let mut whole = Cow::Borrowed(surface);
    for embedding in options.embed.iter().filter(|embedding| !embedding.parts.triangles.is_empty()) {
        whole.to_mut().append(embedding.parts.clone());
    }
    whole
}

/// The error of strict mode, which lists all defects, and has the place of the first.
fn refusal(defects: &[Defect]) -> Error {
    let list: Vec<_> = defects.iter().map(ToString::to_string).collect();
    let error = Error::input(format!("the surface is not a valid solid: {}", list.join("; ")));
    match defects.iter().find_map(|defect| defect.locations.first()) {
        Some(&first) => error.at(first),
        None => error,
    }
}

#[cfg(test)]
mod assembly_tests;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Length;
    use crate::kernel::RegionId;
    use crate::surface::intersect::Intersections;
    use crate::surface::soup::{Soup, rotations};
    use crate::surface::tests::grid_tetrahedra;
    use std::collections::BTreeMap;

    #[test]
    fn every_region_of_a_plc_is_closed_and_faces_outward() {
        let mut rng = fastrand::Rng::with_seed(2);
        for case in 0..150 {
            let options = Options { enclosure: (case % 2 == 0).then_some(Length::Percent(10.0)), ..Options::default() };
            let plc = match prepare(&grid_tetrahedra(&mut rng, 4, 3 + case % 4), &options) {
                Ok(prepared) => prepared.plc,
                Err(error) => panic!("case {case}: {error}"),
            };
            let (mut balance, mut volumes) = (BTreeMap::<_, i32>::new(), vec![0.0; plc.region_names.len()]);
            for (&corners, &[behind, front]) in plc.triangles.iter().zip(&plc.sides) {
                assert!(behind != RegionId::OUTSIDE && behind != front);
                let [a, b, c] = corners.map(|corner| plc.vertices[corner]);
                for (region, sign) in [(behind, 1), (front, -1)].into_iter().filter(|side| side.0 != RegionId::OUTSIDE)
                {
                    volumes[region] += f64::from(sign) * a.dot(b.cross(c));
                    for [a, b, _] in rotations(corners) {
                        *balance.entry((region, a.min(b), a.max(b))).or_default() += if a < b { sign } else { -sign };
                    }
                }
            }
            assert!(balance.values().all(|&sum| sum == 0) && volumes.iter().all(|&volume| volume > 0.0), "case {case}");
            let vertices = plc.vertices.iter().map(|&vertex| vertex.into()).collect();
            let mut soup = Soup::weld(
                &Surface::new(vertices, plc.triangles.iter().map(|corners| corners.map(|corner| corner.0)).collect())
                    .unwrap(),
            );
            assert!(soup.merge_faces().is_empty() && Intersections::of(&soup).unwrap().is_empty(), "case {case}");
            assert_eq!((soup.vertices.len(), soup.faces.len()), (plc.vertices.len(), plc.triangles.len()));
        }
    }
}
