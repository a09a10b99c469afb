//! The one warning about poor tetrahedra: how many there are, where the worst is and why, and what would help.
//!
//! One sliver can ruin a solve, and a user who has turned the summary off would not hear of it otherwise.

use super::model::Model;
use crate::api::digits::{short, short_angle, short_point};
use crate::api::{Cause, Mesh, Quality};
use crate::quality;

/// There is none if no tetrahedron is poor. `is_budget_spent` says whether quality gave way to the budget.
pub(super) fn warning(mesh: &Mesh, quality: &Quality, model: &Model, is_budget_spent: bool) -> Option<String> {
    let worst = quality.worst.first().filter(|_| quality.poor_tetrahedra > 0)?;
    let cause = worst.cause.unwrap_or_else(|| quality::find_cause(worst, mesh, model.plc, model.units));
    let [min, max] = [worst.min_dihedral, worst.max_dihedral].map(short_angle);
    Some(format!(
        "poor tetrahedra: {} of {}; the worst has dihedral angles from {min}° to {max}°, at {}, {cause}; {}",
        quality.poor_tetrahedra,
        quality.tetrahedra,
        short_point(worst.position),
        advice(cause, model, is_budget_spent)
    ))
}

/// What would help. A stage that did not run, or that the budget cut short, makes the other options useless.
fn advice(cause: Cause, model: &Model, is_budget_spent: bool) -> String {
    let hindrance = match (model.is_exact(), model.options.refine, model.options.improve) {
        (false, _, _) => Some("dropping --boundary chamfered"),
        (true, false, false) => Some("dropping --no-refine and --no-improve"),
        (true, false, true) => Some("dropping --no-refine"),
        (true, true, false) => Some("dropping --no-improve"),
        (true, true, true) => is_budget_spent.then_some("a higher --max-tets"),
    };
    let tolerance = match (model.options.keep_surface, model.options.tolerance) {
        (true, _) => "dropping --keep-surface",
        (false, Some(_)) => "a larger --tolerance",
        (false, None) => "--tolerance 0.1%",
    };
    match (cause, hindrance) {
        (Cause::InputAngle { .. }, None) => format!("only {tolerance} or a blunter model can help there"),
        (Cause::InputAngle { .. }, Some(change)) => format!("{change} may help elsewhere, and {tolerance} there"),
        (_, Some(change)) => format!("{change} may help"),
        (Cause::TinyFeature { size }, None) if size < model.units.to_model(model.min_feature()) => {
            format!("{tolerance} may help, or a --min-feature under {}, which costs elements", short(size))
        }
        (_, None) if model.options.min_dihedral.is_some() => format!("{tolerance} or a higher --min-dihedral may help"),
        (_, None) => format!("{tolerance} or --min-dihedral 15 may help"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{Boundary, Options};
    use crate::pipeline::model::{Frame, to_mesher_units};
    use crate::testing::meshes::{cubes, one_tetrahedron, unscaled_plc};
    use crate::testing::shapes::block;
    use glam::DVec3;

    /// Gives `test` the model of a plate that is 18 wide and 0.001 thick.
    fn with_plate<T>(options: Options, test: impl FnOnce(&Model) -> T) -> T {
        let mut plc = unscaled_plc(&block(DVec3::new(18.0, 18.0, 0.001)).surface());
        let units = to_mesher_units(&mut plc).unwrap();
        test(&Model::new(&plc, Frame::new(&plc, units, &options)).unwrap())
    }

    #[test]
    fn a_poor_mesh_gets_its_count_angles_place_cause_and_advice_in_the_models_units() {
        let warn =
            |mesh: Mesh| with_plate(Options::default(), |model| warning(&mesh, &quality::measure(&mesh), model, false));
        let sliver = one_tetrahedron([[5.0, 9.0, 0.0], [13.0, 9.0, 0.0], [9.0, 13.0, 0.001], [9.0, 5.0, 0.001]]);
        assert_eq!(
            warn(sliver).unwrap(),
            "poor tetrahedra: 1 of 1; the worst has dihedral angles from 0.02026° to 179.97°, at (9, 9, 0.0005), \
             on an input feature of size 0.001; --tolerance 0.1% may help, or a --min-feature under 0.001, which \
             costs elements"
        );
        assert_eq!(warn(cubes(1)), None);
    }

    #[test]
    fn the_advice_fits_the_cause_and_what_held_the_mesher_back() {
        let advise = |cause, options, is_spent| with_plate(options, |model| advice(cause, model, is_spent));
        let plain = Options::default;
        let (sharp, resolved) = (Cause::InputAngle { degrees: 1.0 }, Cause::TinyFeature { size: 0.5 });
        assert_eq!(advise(sharp, plain(), false), "only --tolerance 0.1% or a blunter model can help there");
        assert_eq!(advise(sharp, plain(), true), "a higher --max-tets may help elsewhere, and --tolerance 0.1% there");
        assert_eq!(advise(resolved, plain(), false), "--tolerance 0.1% or --min-dihedral 15 may help");
        let remeshed = Options { tolerance: Some(0.1.into()), ..plain() };
        assert_eq!(advise(resolved, remeshed, false), "a larger --tolerance or --min-dihedral 15 may help");
        for (options, change) in [
            (plain(), "a higher --max-tets"),
            (Options { improve: false, ..plain() }, "dropping --no-improve"),
            (Options { refine: false, ..plain() }, "dropping --no-refine"),
            (Options { boundary: Boundary::Chamfered, ..plain() }, "dropping --boundary chamfered"),
        ] {
            assert_eq!(advise(Cause::Unforced, options, true), format!("{change} may help"));
        }
    }
}
