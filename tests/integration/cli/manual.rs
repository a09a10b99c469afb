//! `tetcham completions`, `tetcham man`, and the pages of `docs/`.

use crate::common::place::Place;

#[test]
fn completions_and_man_pages_know_the_options() {
    let place = Place::with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        assert!(place.run(&format!("completions {shell}"), 0).out.contains("max-edge"));
    }
    assert!(place.run("man", 0).out.contains("tetcham\\-batch(1)"));
    assert!(place.run("man mesh", 0).out.contains("max\\-edge"));
    place.run("man nothing", 2);
}

#[test]
fn the_manual_names_every_option() {
    let (place, manual) =
        (Place::with(&[]), [include_str!("../../../docs/cli.md"), include_str!("../../../docs/batch.md")]);
    for command in ["mesh", "stats", "batch", "report"] {
        let help = place.run(&format!("{command} --help"), 0).out;
        let options = help.split(|c: char| !c.is_alphanumeric() && c != '-').filter(|word| word.starts_with("--"));
        for option in options {
            assert!(manual.iter().any(|page| page.contains(option)), "{option} of {command} is not in the manual");
        }
    }
}
