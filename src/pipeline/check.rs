//! Refuses options that make no sense, before any work is done. [`crate::sizing`] checks the sizes.

use super::kept;
use crate::api::{Boundary, Error, Length, Options, Result};

/// No triangle has all its angles above 60°.
const FACE_ANGLES: std::ops::Range<f64> = 0.0..60.0;
/// The regular tetrahedron has 70.5°.
const DIHEDRAL_ANGLES: std::ops::Range<f64> = 0.0..70.0;
/// More is a typing error, and would only exhaust the system.
const THREADS: std::ops::RangeInclusive<usize> = 1..=1024;

pub(super) fn check_options(options: &Options) -> Result<()> {
    let require = |holds: bool, rule: &str| if holds { Ok(()) } else { Err(Error::usage(rule)) };
    // The sign and the finiteness of a length do not depend on the model's size.
    let value = |length: Length| length.resolve(1.0);
    let &Options { min_angle, min_dihedral, min_feature, chamfer_radius, max_tets, threads, .. } = options;

    require(min_angle.is_none_or(|angle| FACE_ANGLES.contains(&angle)), "--min-angle must be from 0 to under 60")?;
    require(
        min_dihedral.is_none_or(|angle| DIHEDRAL_ANGLES.contains(&angle)),
        "--min-dihedral must be from 0 to under 70",
    )?;
    require(
        min_feature.map(value).is_none_or(|size| size >= 0.0 && size.is_finite()),
        "--min-feature must be a finite length",
    )?;
    require(
        options.handover.map(value).is_none_or(|size| size >= 0.0 && size.is_finite()),
        "--handover must be a finite length",
    )?;
    require(
        chamfer_radius.map(value).is_none_or(|radius| radius > 0.0 && radius.is_finite()),
        "--chamfer-radius must be above zero",
    )?;
    kept::check_options(options)?;
    options.check_tolerance()?;
    require(
        options.tolerance.is_none() || options.boundary == Boundary::Exact,
        "--boundary chamfered cannot go with --tolerance",
    )?;
    require(!options.curved || options.boundary == Boundary::Exact, "--boundary chamfered cannot go with --curved")?;
    if options.handover.is_some() {
        require(options.improve, "--handover cannot go with --no-improve")?;
        require(options.refine, "--handover cannot go with --no-refine")?;
        require(options.boundary == Boundary::Exact, "--handover cannot go with --boundary chamfered")?;
    }
    options.check_glue()?;
    require(max_tets != Some(0), "--max-tets must be above zero")?;
    require(threads.is_none_or(|threads| THREADS.contains(&threads)), "--threads must be from 1 to 1024")?;
    require(options.refine || options.boundary == Boundary::Exact, "--boundary chamfered cannot go with --no-refine")
}

/// This depends on the model, since a CAD file has a tolerance by default.
pub(super) fn check_curved(options: &Options) -> Result<()> {
    if options.curved && options.tolerance.is_none() {
        return Err(Error::usage(
            "--curved needs --tolerance, since an exact boundary is on the input's triangles already",
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_refusal_names_its_option() {
        let default = Options::default;
        check_options(&default()).unwrap();
        for (options, name) in [
            (Options { min_angle: Some(60.0), ..default() }, "--min-angle"),
            (Options { min_dihedral: Some(f64::NAN), ..default() }, "--min-dihedral"),
            (Options { min_feature: Some(Length::Percent(-1.0)), ..default() }, "--min-feature"),
            (Options { handover: Some(f64::NAN.into()), ..default() }, "--handover"),
            (Options { handover: Some(1.0.into()), improve: false, ..default() }, "--handover cannot go with"),
            (Options { chamfer_radius: Some(Length::Percent(0.0)), ..default() }, "--chamfer-radius"),
            (Options { glue: Some(Length::Percent(0.0)), ..default() }, "--glue"),
            (Options { glue: Some(f64::INFINITY.into()), ..default() }, "--glue"),
            (Options { glue: Some(1.0.into()), strict: true, ..default() }, "--glue cannot go with --strict"),
            (Options { keep_surface: true, tolerance: Some(1.0.into()), ..default() }, "--keep-surface cannot go with"),
            (Options { max_tets: Some(0), ..default() }, "--max-tets"),
            (Options { threads: Some(1025), ..default() }, "--threads"),
            (Options { refine: false, boundary: Boundary::Chamfered, ..default() }, "--boundary"),
        ] {
            assert!(check_options(&options).unwrap_err().to_string().starts_with(name), "{name}");
        }
    }
}
