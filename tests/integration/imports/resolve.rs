//! Follows each path, through imports and re-exports, to the file that defines what it names.
//!
//! A method call has no path, so it is no use of the file with the `impl` block. Neither is a `mod` declaration a use,
//! nor a re-export that its own module does not mention.

use super::modules::{GLOB, Module, ModuleId};
use std::collections::BTreeMap;

/// For each file and another that it uses, the name of one thing used.
pub type Uses = BTreeMap<(String, String), String>;

pub fn uses(modules: &[Module]) -> Uses {
    let mut uses = Uses::new();
    for (id, module) in modules.iter().enumerate() {
        let mut add = |owner: ModuleId, name: &str| {
            if modules[owner].file != module.file {
                uses.entry((module.file.clone(), modules[owner].file.clone())).or_insert_with(|| name.to_owned());
            }
        };
        let imports = module.imports.iter().filter(|import| !import.is_reexport);
        let imported = imports.map(|import| (&import.path, import.name == GLOB));
        for (path, is_glob) in imported.chain(module.mentions.iter().map(|path| (path, false))) {
            let role = if is_glob { Role::Prefix } else { Role::Last };
            match Resolver::new(modules).resolve(id, path, role) {
                Some(Target::Item { owner, name }) => add(owner, &name),
                // A glob may bring in a trait, which is used without being mentioned.
                Some(Target::Module(owner)) if is_glob => add(owner, GLOB),
                _ => {}
            }
        }
    }
    uses
}

/// The name after the crate's root in a path that starts with `crate`, or with enough `super`s to get there.
pub fn name_under_root<'a>(modules: &[Module], mut module: ModuleId, path: &'a [String]) -> Option<&'a str> {
    let supers = path.iter().take_while(|word| *word == "super").count();
    for _ in 0..supers {
        module = modules[module].parent?;
    }
    match path {
        [first, name, ..] if first == "crate" => Some(name),
        _ if supers > 0 && modules[module].parent.is_none() => path.get(supers).map(String::as_str),
        _ => None,
    }
}

enum Target {
    Module(ModuleId),
    Item { owner: ModuleId, name: String },
}

/// Where a word stands in its path. A module and a function may share a name, and only the module can be a prefix.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Prefix,
    Last,
}

struct Resolver<'a> {
    modules: &'a [Module],
    /// The imports that are being followed, each as a module and an index. `use a::a` leads to itself.
    followed: Vec<(ModuleId, usize)>,
}

impl<'a> Resolver<'a> {
    fn new(modules: &'a [Module]) -> Self {
        Self { modules, followed: Vec::new() }
    }

    /// What `path` names in `module`, unless that is a local variable or belongs to another crate.
    fn resolve(&mut self, mut module: ModuleId, path: &[String], last_role: Role) -> Option<Target> {
        for (index, word) in path.iter().enumerate() {
            let role = if index + 1 == path.len() { last_role } else { Role::Prefix };
            module = match word.as_str() {
                "self" => module,
                "super" => self.modules[module].parent?,
                "crate" => std::iter::successors(Some(module), |&inner| self.modules[inner].parent).last()?,
                _ => match self.look_up(module, word, role)? {
                    Target::Module(inner) => inner,
                    // The rest of the path is a variant or an associated item.
                    item => return Some(item),
                },
            };
        }
        Some(Target::Module(module))
    }

    /// As in Rust, what a module declares or imports by name hides what a glob brings in.
    fn look_up(&mut self, id: ModuleId, name: &str, role: Role) -> Option<Target> {
        let module = &self.modules[id];
        let child = module.children.get(name).map(|&child| Target::Module(child));
        if child.is_some() && role == Role::Prefix {
            return child;
        }
        let imports_named = |wanted| (0..module.imports.len()).filter(move |&at| module.imports[at].name == wanted);
        if let Some(target) = imports_named(name).find_map(|import| self.follow(id, import, None, role)) {
            return Some(target);
        }
        if module.defined.contains(name) {
            return Some(Target::Item { owner: id, name: name.to_owned() });
        }
        child.or_else(|| imports_named(GLOB).find_map(|glob| self.follow(id, glob, Some(name), role)))
    }

    /// What an import leads to. For a glob, `member` is the name that is sought in it.
    fn follow(&mut self, module: ModuleId, import: usize, member: Option<&str>, role: Role) -> Option<Target> {
        if self.followed.contains(&(module, import)) {
            return None;
        }
        self.followed.push((module, import));
        let path = &self.modules[module].imports[import].path;
        let target = match member {
            None => self.resolve(module, path, role),
            Some(member) => match self.resolve(module, path, Role::Prefix) {
                Some(Target::Module(source)) => self.look_up(source, member, role),
                _ => None,
            },
        };
        self.followed.pop();
        target
    }
}
