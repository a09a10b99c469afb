//! The patches of a CAD model. Face *n* of the files is patch *n*, even if nothing is left of it, so that no option
//! changes a number.
//!
//! A load on a face must not act within the solid. So where other bodies cover a part of a face, its patch is the rest.
//! Only a face that is wholly covered names its interface.

use super::names::Role;
use super::valid::Valid;
use crate::kernel::Triangle;
use crate::surface::plc::{Origin, Stem};
use crate::surface::soup::{Face, Mark, Side, Tag};

pub(super) struct CadFaces<'a> {
    roles: &'a [Role],
    /// For each label, whether some of it has no other body against it.
    is_exposed: Vec<bool>,
}

impl<'a> CadFaces<'a> {
    pub fn new(Valid { soup, solid, .. }: &Valid, roles: &'a [Role]) -> Self {
        let mut is_exposed = vec![false; roles.len()];
        for (handle, face) in Triangle::enumerate(&soup.faces) {
            if face.mark == Mark::Plain && solid.outwardness(handle) != 0 {
                is_exposed[face.tag(Side::Behind)] = true;
            }
        }
        Self { roles, is_exposed }
    }

    pub fn stems(&self) -> Vec<Stem> {
        let faces = self.roles.iter().filter(|role| role.cad_face.is_some());
        faces.map(|role| Stem { name: role.patch.clone(), origin: Origin::CadFace }).collect()
    }

    /// The patch of a triangle, if it is that of a face. Of two faces, one with a name comes first.
    pub fn patch_of(&self, face: &Face, is_interface: bool) -> Option<u32> {
        let tags = match face.mark {
            Mark::Cap(_) => return None,
            Mark::Sheet(tag) => return Some(self.roles[tag].cad_face?.patch),
            _ if is_interface => face.tags,
            _ => [face.tag(Side::Behind), Tag::NONE],
        };
        let candidates = tags.into_iter().filter(|&tag| tag.is_some() && !(is_interface && self.is_exposed[tag]));
        let faces = candidates.filter_map(|tag| self.roles[tag].cad_face);
        faces.min_by_key(|face| (!face.is_named, face.patch)).map(|face| face.patch)
    }
}
