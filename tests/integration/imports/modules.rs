//! The tree of modules, each with the paths that it imports and mentions.

use super::tokens::{Token, text_at, tokenize};
use std::collections::{BTreeMap, BTreeSet};

/// The text of each file, by its path from `src/`.
pub type Sources = BTreeMap<String, String>;

/// A path as it is written, split at `::`.
pub type Path = Vec<String>;

/// An index into the list that [`read`] gives.
pub type ModuleId = usize;

/// The name under which `use path::*` is kept.
pub const GLOB: &str = "*";

/// One path of a `use` declaration.
pub struct Import {
    /// What it is called in the importing module.
    pub name: String,
    pub path: Path,
    pub is_reexport: bool,
}

#[derive(Default)]
pub struct Module {
    /// An inline module has the file of the module around it.
    pub file: String,
    pub parent: Option<ModuleId>,
    pub children: BTreeMap<String, ModuleId>,
    /// The names of its items.
    pub defined: BTreeSet<String>,
    /// Those within functions too.
    pub imports: Vec<Import>,
    /// The paths in its code, down to single words.
    pub mentions: BTreeSet<Path>,
}

/// The modules that `lib.rs` and `main.rs` declare outside of tests, at any depth.
pub fn read(sources: &Sources) -> Vec<Module> {
    let mut reader = Reader { sources, modules: Vec::new() };
    for root in ["lib.rs", "main.rs"] {
        if let Some(source) = sources.get(root) {
            reader.add_module(root, None, &tokenize(source));
        }
    }
    reader.modules
}

/// The folder in which the child modules of a file are, with a `/` at its end unless it is `src/` itself.
pub fn folder_of_children(file: &str) -> String {
    match file {
        "lib.rs" | "main.rs" => String::new(),
        _ => format!("{}/", file.trim_end_matches("/mod.rs").trim_end_matches(".rs")),
    }
}

struct Reader<'a> {
    sources: &'a Sources,
    modules: Vec<Module>,
}

impl Reader<'_> {
    fn add_module(&mut self, file: &str, parent: Option<ModuleId>, tokens: &[Token]) -> ModuleId {
        let module = self.modules.len();
        self.modules.push(Module { file: file.to_owned(), parent, defined: item_names(tokens), ..Module::default() });
        self.scan(module, tokens);
        module
    }

    /// Notes the declarations, imports and paths among `tokens`.
    fn scan(&mut self, module: ModuleId, tokens: &[Token]) {
        let mut index = 0;
        let mut is_public = false;
        while let Some(token) = tokens.get(index) {
            let rest = &tokens[index..];
            let previous = index.checked_sub(1).map_or("", |previous| text_at(tokens, previous));
            index += match (token.text.as_str(), text_at(rest, 1)) {
                // `pub(in crate::a)` says who may use an item, and uses nothing.
                ("pub", "(") if is_visibility(&rest[1]) => 2,
                ("mod", _) => self.add_child(module, rest),
                // `use<..>` is a bound on a return type.
                ("use", next) if next != "<" => {
                    let length = rest.iter().take_while(|token| token.text != ";").count();
                    add_imports(&rest[1..length], Path::new(), is_public, &mut self.modules[module].imports);
                    length
                }
                // A field, a method or a parameter is not looked up in the module.
                (_, next) if token.is_word() && (previous == "." || previous == "::" || next == ":") => 1,
                _ if token.is_word() => {
                    let path = leading_path(rest);
                    let length = 2 * path.len() - 1;
                    self.modules[module].mentions.insert(path);
                    length
                }
                _ => {
                    self.scan(module, &token.inside);
                    1
                }
            };
            is_public = token.text == "pub";
        }
    }

    /// Reads `mod name;` or `mod name { .. }`, and returns how many tokens that is.
    fn add_child(&mut self, parent: ModuleId, declaration: &[Token]) -> usize {
        let [_, name, body, ..] = declaration else { panic!("a module has a name and a body") };
        let parent_file = self.modules[parent].file.clone();
        let child = if body.text == "{" {
            self.add_module(&parent_file, Some(parent), &body.inside)
        } else {
            let stem = folder_of_children(&parent_file) + &name.text;
            let candidates = [format!("{stem}.rs"), format!("{stem}/mod.rs")];
            let found = candidates.iter().find_map(|file| self.sources.get_key_value(file));
            let (file, source) = found.unwrap_or_else(|| panic!("{parent_file} needs one of {candidates:?}"));
            self.add_module(file, Some(parent), &tokenize(source))
        };
        self.modules[parent].children.insert(name.text.clone(), child);
        3
    }
}

/// Tells the bracket of `pub(crate)` from that of a field `pub (A, B)`.
fn is_visibility(bracket: &Token) -> bool {
    bracket.inside.len() == 1 || text_at(&bracket.inside, 0) == "in"
}

/// The words of `a::b::c` at the start of `tokens`.
fn leading_path(tokens: &[Token]) -> Path {
    let steps = tokens[1..].chunks_exact(2).take_while(|step| step[0].text == "::" && step[1].is_word());
    std::iter::once(&tokens[0]).chain(steps.map(|step| &step[1])).map(|word| word.text.clone()).collect()
}

/// Adds each path of a tree such as `a::{self, b as c, d::*}`, with `path` before it.
fn add_imports(tree: &[Token], mut path: Path, is_reexport: bool, imports: &mut Vec<Import>) {
    let mut name = None;
    for (index, token) in tree.iter().enumerate() {
        match token.text.as_str() {
            "{" => {
                for branch in token.inside.split(|token| token.text == ",").filter(|branch| !branch.is_empty()) {
                    add_imports(branch, path.clone(), is_reexport, imports);
                }
                return;
            }
            "as" => {
                name = Some(text_at(tree, index + 1).to_owned());
                break;
            }
            GLOB => name = Some(GLOB.to_owned()),
            "self" if !path.is_empty() => {}
            word if token.is_word() => path.push(word.to_owned()),
            _ => {}
        }
    }
    let name = name.or(path.last().cloned()).expect("an import has a path");
    imports.push(Import { name, path, is_reexport });
}

/// The names that the items among `tokens` have. A macro such as `handle!` is taken to define the words it is given.
fn item_names(tokens: &[Token]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (index, token) in tokens.iter().enumerate() {
        let Some(next) = tokens.get(index + 1) else { break };
        match token.text.as_str() {
            "fn" | "struct" | "enum" | "trait" | "type" | "const" | "static" => names.extend([next.text.clone()]),
            "!" if next.is_word() => names.extend([next.text.clone()]),
            "!" => names.extend(next.inside.iter().map(|word| word.text.clone())),
            _ => {}
        }
    }
    names
}
