//! What slicers mean by the triangles of a project. The core has no way to say that some are not material, so each
//! family says it in a file of its own:
//!
//! ```text
//! PrusaSlicer     <object id="1"> <volume firstid="12" lastid="23">           a range of the object's triangles
//!                                   <metadata key="volume_type" value="NegativeVolume"/>
//! Bambu Studio    <object id="3"> <part id="2" subtype="negative_part"/>      one of the object's components
//! ```
//!
//! Cura says it in the metadata of the object itself.

use super::xml::{Element, for_each_element};
use crate::api::{Error, Result};
use crate::io::text::{number, quoted};
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

/// The parts of a package that have such settings.
pub(super) const SETTINGS_PARTS: [&str; 2] = ["metadata/slic3r_pe_model.config", "metadata/model_settings.config"];

/// Of two that hold for the same triangles, the later one here counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    #[default]
    Material,
    /// It is taken away from the material of its build item.
    Negative,
    /// It changes the settings of a print where it is.
    Modifier,
    /// It holds a print up, or says where that is needed or not.
    Support,
}

impl Purpose {
    fn of_volume(word: &str) -> Result<Self> {
        Ok(match word.replace('_', "").to_ascii_lowercase().as_str() {
            "modelpart" | "normalpart" => Self::Material,
            "negativevolume" | "negativepart" => Self::Negative,
            "parametermodifier" | "modifierpart" => Self::Modifier,
            "supportblocker" | "supportenforcer" => Self::Support,
            _ => return Err(Error::input(format!("it is not known what a part of the type {} is", quoted(word)))),
        })
    }

    /// By the type of an object of the core. Slicers give `other` to what is not printed.
    pub fn of_type(word: &str) -> Self {
        match word {
            "support" | "solidsupport" => Self::Support,
            "other" => Self::Modifier,
            _ => Self::Material,
        }
    }

    /// By an element `metadata` of an object.
    pub fn of_metadata(element: &Element) -> Result<Self> {
        let name = element.attribute("name")?.unwrap_or_default();
        Ok(match name.strip_prefix("cura:").filter(|_| element.text().eq_ignore_ascii_case("true")) {
            Some("infill_mesh" | "cutting_mesh") => Self::Modifier,
            Some("support_mesh" | "anti_overhang_mesh") => Self::Support,
            _ => Self::Material,
        })
    }
}

/// What a slicer says of one object of the root part.
#[derive(Default)]
pub(super) struct Settings {
    pub volumes: Vec<(RangeInclusive<usize>, Purpose)>,
    /// Each with the id of its object, in the order of the components.
    pub components: Vec<(String, Purpose)>,
}

/// Adds the settings in a file to those of each object, by its id.
pub(super) fn read_settings(text: &str, objects: &mut FxHashMap<String, Settings>) -> Result<()> {
    let mut object = None;
    for_each_element(text, |element| {
        match (element.name(), &mut object) {
            ("object", _) => {
                objects.extend(object.replace((element.required("id")?.trim().into(), Settings::default())))
            }
            (_, Some((_, settings))) => settings.read(element)?,
            _ => {}
        }
        Ok(())
    })?;
    objects.extend(object);
    Ok(())
}

impl Settings {
    fn read(&mut self, element: &Element) -> Result<()> {
        match element.name() {
            "volume" => {
                let [first, last] = ["firstid", "lastid"].map(|name| number(element.required(name)?.trim().as_bytes()));
                self.volumes.push((first?..=last?, Purpose::Material));
            }
            "part" => {
                let purpose =
                    element.attribute("subtype")?.map_or(Ok(Purpose::Material), |it| Purpose::of_volume(&it))?;
                self.components.push((element.required("id")?.trim().into(), purpose));
            }
            "metadata" => {
                // Other values are the user's text, which a slicer may have left unescaped.
                let value = || element.attribute("value").map(Option::unwrap_or_default);
                match (&*element.attribute("key")?.unwrap_or_default(), self.volumes.last_mut()) {
                    ("volume_type" | "part_type", Some((_, purpose))) => *purpose = Purpose::of_volume(&value()?)?,
                    // Older versions have only this, and newer ones have it too.
                    ("modifier", Some((_, purpose @ Purpose::Material))) if value()? == "1" => {
                        *purpose = Purpose::Modifier
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}
