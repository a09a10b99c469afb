//! Works out whether the input's names are those of bodies or of patches.
//!
//! A label has up to three names: of its file, its object and its group. Formats do not say what they mean. An STL
//! solid called `steel` may be a whole body, and one called `inlet` a piece of the surface of one. The geometry tells:
//! a name is that of a *piece* if the surface goes on across an edge under another name.

use crate::api::{Label, NameBy};
use crate::surface::soup::{Edges, Soup, Tag};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the patches of a single body are called, before their numbers.
pub(super) const PLAIN_PATCH: &str = "patch";
/// What a region is called if it has no name.
const PLAIN_BODY: &str = "body";
/// What a sheet is called if it has no name.
const PLAIN_SHEET: &str = "sheet";

/// What one label stands for.
#[cfg_attr(test, derive(Default))]
pub(crate) struct Role {
    /// The name of a region that it encloses.
    pub body: String,
    /// The name of its patch, or what the names of its patches start with.
    pub patch: String,
    /// Whether it is one patch. If not, it is a whole body, and is split at the feature angle.
    pub is_patch: bool,
    /// The name of its patch if it turns out to be a sheet or a wall.
    pub piece: String,
    /// Labels with the same number have the same body's name, from the same file.
    pub part: usize,
    /// As the label has it.
    pub has_positive_fill: bool,
    pub cad_face: Option<CadFace>,
    /// Of the tetrahedra in a region that it encloses.
    pub max_volume: Option<f64>,
}

/// A label that is one face of a CAD model.
#[derive(Clone, Copy)]
pub(crate) struct CadFace {
    /// How many such labels come before it.
    pub patch: u32,
    pub is_named: bool,
}

/// One of the three names of a label.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Level {
    File,
    Object,
    Group,
}

impl Level {
    fn name_in(self, label: &Label) -> &str {
        match self {
            Self::File => &label.file,
            Self::Object => &label.object,
            Self::Group => &label.group,
        }
    }
}

/// The role of each label, indexed by [`Tag`].
pub(crate) fn roles(labels: &[Label], name_by: NameBy, soup: &Soup, edges: &Edges) -> Vec<Role> {
    let usage = Usage::new(labels, soup, edges);
    let mut label_counts = FxHashMap::<_, usize>::default();
    for label in labels {
        *label_counts.entry(&label.file).or_default() += 1;
    }
    let mut parts = FxHashMap::default();
    let mut cad_patches = 0..;
    let role = |label: &Label| {
        let body = usage.body_name(label, name_by);
        // Solids stay apart even where their names tell nothing.
        let solid = (label.is_cad_face && name_by == NameBy::Content).then(|| label.object.clone());
        // Files that are pieces of one surface are one part.
        let part =
            usage.is_whole(Level::File, label).then(|| (label.file.clone(), label.file_number, body.to_owned(), solid));
        let part_count = parts.len();
        let mut role = usage.role(label, body, *parts.entry(part).or_insert(part_count));
        if name_by == NameBy::File && !label.file.is_empty() && label_counts[&label.file] == 1 {
            role.piece.clone_from(&label.file);
        }
        if let Some(patch) = label.is_cad_face.then(|| cad_patches.next()).flatten() {
            let is_named = !label.group.is_empty();
            role.patch = if is_named { label.group.clone() } else { format!("{PLAIN_PATCH}_{}", patch + 1) };
            role.cad_face = Some(CadFace { patch, is_named });
        }
        role
    };
    labels.iter().map(role).collect()
}

/// How the input uses its names.
#[derive(Default)]
struct Usage<'a> {
    has_many_labels: bool,
    /// The names of pieces, each after its level and its file.
    pieces: FxHashSet<(Level, &'a str, &'a str)>,
    files_with_pieces: FxHashSet<&'a str>,
    files_of_object: FxHashMap<&'a str, FxHashSet<&'a str>>,
}

impl<'a> Usage<'a> {
    fn new(labels: &'a [Label], soup: &Soup, edges: &Edges) -> Self {
        // Sheets that are added to a model must not change its names.
        let of_bodies = labels.iter().filter(|label| !label.is_sheet);
        let mut usage = Self { has_many_labels: of_bodies.clone().count() > 1, ..Self::default() };
        if usage.has_many_labels {
            for tags in adjoining_tags(soup, edges) {
                usage.note_adjoining(tags.map(|tag| &labels[tag]));
            }
        }
        for label in of_bodies {
            usage.files_of_object.entry(&label.object).or_default().insert(&label.file);
        }
        usage
    }

    fn note_adjoining(&mut self, [a, b]: [&'a Label; 2]) {
        // A CAD file says what its names mean.
        if a.is_cad_face || b.is_cad_face {
            return;
        }
        for level in [Level::File, Level::Object, Level::Group] {
            if level.name_in(a) != level.name_in(b) {
                self.pieces.extend([a, b].map(|label| (level, label.file.as_str(), level.name_in(label))));
                self.files_with_pieces.extend([a, b].map(|label| label.file.as_str()));
            }
        }
    }

    fn is_whole(&self, level: Level, label: &Label) -> bool {
        !self.pieces.contains(&(level, label.file.as_str(), level.name_in(label)))
    }

    fn body_name<'l>(&self, label: &'l Label, name_by: NameBy) -> &'l str {
        if name_by == NameBy::File && !label.file.is_empty() {
            return &label.file;
        }
        let may_name_body = |&level: &Level| level != Level::Group || (self.has_many_labels && !label.is_patch);
        let levels = [Level::Object, Level::Group, Level::File].into_iter().filter(may_name_body);
        self.first_name(label, levels.filter(|&level| self.is_whole(level, label))).unwrap_or(PLAIN_BODY)
    }

    fn role(&self, label: &Label, body: &str, part: usize) -> Role {
        let is_patch = label.is_patch || self.files_with_pieces.contains(label.file.as_str());
        let patch = match self.first_name(label, [Level::Group, Level::Object, Level::File]) {
            Some(name) if is_patch => name,
            _ if self.has_many_labels => body,
            _ => PLAIN_PATCH,
        };
        let (piece, has_positive_fill) = (self.piece_name(label), label.has_positive_fill);
        let max_volume = label.max_volume_bits.map(f64::from_bits);
        Role {
            body: body.into(),
            patch: patch.into(),
            is_patch,
            piece,
            part,
            has_positive_fill,
            cad_face: None,
            max_volume,
        }
    }

    /// The most particular name. One that several files use comes after its file's.
    fn piece_name(&self, label: &Label) -> String {
        let is_one_of_many = self.pieces.contains(&(Level::Object, label.file.as_str(), label.object.as_str()));
        if label.group.is_empty() && !label.object.is_empty() && is_one_of_many && self.is_in_many_files(&label.object)
        {
            return format!("{}_{}", label.file, label.object);
        }
        self.first_name(label, [Level::Group, Level::Object, Level::File]).unwrap_or(PLAIN_SHEET).into()
    }

    fn is_in_many_files(&self, object: &str) -> bool {
        self.files_of_object.get(object).is_some_and(|files| files.len() > 1)
    }

    /// The first name at one of these levels that is given, and tells something.
    fn first_name<'l>(&self, label: &'l Label, levels: impl IntoIterator<Item = Level>) -> Option<&'l str> {
        // Many programs give every file's one solid the same name.
        let is_telling = |&level: &Level| level != Level::Object || !self.is_in_many_files(&label.object);
        levels.into_iter().filter(is_telling).map(|level| level.name_in(label)).find(|name| !name.is_empty())
    }
}

/// The pairs of different labels that meet at an edge with two faces, on the same side of the surface.
fn adjoining_tags(soup: &Soup, edges: &Edges) -> FxHashSet<[Tag; 2]> {
    let pairs = edges.manifold().map(|[first, second]| {
        [soup.faces[first.face].tag(first.leading_side()), soup.faces[second.face].tag(second.trailing_side())]
    });
    pairs.filter(|[a, b]| a != b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::tests::*;

    /// Each label's body and patch, and whether it is one patch.
    #[track_caller]
    fn assert_roles(parts: &[(Label, &[[glam::DVec3; 3]])], expected: &[(&str, &str, bool)]) {
        let surface = labelled(parts);
        let soup = welded(&surface);
        let roles = roles(&surface.labels, NameBy::Content, &soup, &Edges::new(&soup));
        assert_eq!(Vec::from_iter(roles.iter().map(|role| (&*role.body, &*role.patch, role.is_patch))), expected);
    }

    fn in_file(file: &str, name: &str) -> Label {
        Label { file: file.into(), ..object(name) }
    }

    #[test]
    fn a_closed_object_is_a_body() {
        assert_roles(&[(object(""), &cube(0.0, 1.0))], &[("body", "patch", false)]);
        let touching = cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]);
        let parts = [(object("steel"), &cube(0.0, 1.0)[..]), (object("copper"), &touching)];
        assert_roles(&parts, &[("steel", "steel", false), ("copper", "copper", false)]);
    }

    #[test]
    fn objects_that_make_one_surface_are_patches_of_their_file() {
        let cube = cube(0.0, 1.0);
        let parts = [(in_file("duct", "inlet"), &cube[..2]), (in_file("duct", "sides"), &cube[2..])];
        assert_roles(&parts, &[("duct", "inlet", true), ("duct", "sides", true)]);
    }

    #[test]
    fn an_object_name_that_several_files_use_gives_way_to_theirs() {
        let parts = [(in_file("bolt", "Mesh"), &cube(0.0, 1.0)[..]), (in_file("nut", "Mesh"), &cube(2.0, 3.0))];
        assert_roles(&parts, &[("bolt", "bolt", false), ("nut", "nut", false)]);
    }
}
