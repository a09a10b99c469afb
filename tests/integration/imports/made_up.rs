//! The checker itself, on small made-up crates.

use super::modules::{self, Module};
use super::{circles, order, resolve};

fn read(files: &[(&str, &str)]) -> Vec<Module> {
    modules::read(&files.iter().map(|&(path, text)| (path.to_owned(), text.to_owned())).collect())
}

fn circles_in(files: &[(&str, &str)]) -> Vec<String> {
    circles::circles(&resolve::uses(&read(files))).iter().map(|circle| circle.entries.join(" ")).collect()
}

/// The files that `a/user.rs` uses if it has this text.
fn used_by(text: &str) -> Vec<String> {
    let files = [
        ("lib.rs", "mod a; mod b; pub use b::Deep as Renamed;"),
        ("a/mod.rs", "mod near; mod user; use near::Near; pub struct Parent;"),
        ("a/near.rs", "pub struct Near; pub enum Kind { One } pub const fn near() {}"),
        ("a/user.rs", text),
        ("b/mod.rs", "pub mod inner; mod run; mod all; pub use {inner::Deep, run::run, all::*}; pub use std::fmt;"),
        ("b/inner/mod.rs", "mod deep; pub(crate) use self::deep::Deep;"),
        ("b/inner/deep.rs", "pub struct Deep;"),
        ("b/run.rs", "pub fn run() {}"),
        ("b/all.rs", "macro_rules! handle { () => {} } pub(crate) use handle; handle! { Vertex }"),
    ];
    let uses = resolve::uses(&read(&files)).into_keys();
    uses.filter(|(user, _)| user == "a/user.rs").map(|(_, used)| used).collect()
}

#[test]
fn a_path_leads_to_the_file_that_defines_its_item() {
    for (text, file) in [
        ("use super::Parent;", "a/mod.rs"),
        ("use super::near::Near;", "a/near.rs"),
        ("use super::Near;", "a/near.rs"),
        ("use super::near::Kind::*;", "a/near.rs"),
        ("use super::near::{self as other}; fn f() { other::near() }", "a/near.rs"),
        ("use crate::b::Deep;", "b/inner/deep.rs"),
        ("use crate::Renamed;", "b/inner/deep.rs"),
        ("use super::super::b::{inner::{Deep as _,}, fmt};", "b/inner/deep.rs"),
        ("use crate::b; fn f() -> Vec<b::inner::Deep> {}", "b/inner/deep.rs"),
        ("fn f() { use crate::b::run; }", "b/run.rs"),
        ("fn f() { assert!(g(..crate::b::run())) }", "b/run.rs"),
        ("#[arg(parser = crate::b::run)] struct S;", "b/run.rs"),
        ("macro_rules! m { () => { $crate::b::run() } }", "b/run.rs"),
        ("use crate::b::Vertex;", "b/all.rs"),
        ("crate::b::handle! { Tet }", "b/all.rs"),
        ("mod inline { use super::super::Parent; }", "a/mod.rs"),
        ("pub use super::Parent; fn f(_: Parent) {}", "a/mod.rs"),
        ("struct S(pub (u8, super::Parent));", "a/mod.rs"),
        ("fn f() -> impl Sized + use<> { super::Parent }", "a/mod.rs"),
    ] {
        assert_eq!(used_by(text), [file], "{text}");
    }
    assert_eq!(used_by("use super::*; fn f(_: Near) {}"), ["a/mod.rs", "a/near.rs"]);
}

#[test]
fn comments_text_and_pure_reexports_use_nothing() {
    for text in [
        "// super::Parent\n/* super::Parent */ /// [`super::Parent`]\nfn f() {}",
        r##"const TEXT: (&str, char, &str) = ("super::Parent", '"', r#"" super::Parent"#);"##,
        "pub use super::Parent; pub(crate) use crate::b::Deep;",
        "pub use crate::b::run; fn f(run: u8) { self.run() }",
        "pub(in crate::a) fn f() {} pub(super) fn g() {}",
        "use std::fmt; use crate::b::fmt::Debug;",
    ] {
        assert_eq!(used_by(text), [""; 0], "{text}");
    }
}

#[test]
fn test_code_is_exempt_and_what_follows_it_is_not() {
    for test_code in [
        "#[cfg(test)] mod tests { use super::super::Parent; }",
        "#[cfg(test)] mod tests;",
        "#[cfg(test)] use super::{Parent};",
        "#[cfg(all(test, unix))] #[inline] pub fn f<A, B>(_: super::Parent) {}",
        "impl S { #[cfg(test)] fn f(_: super::Parent) {} }",
    ] {
        assert_eq!(used_by(&format!("{test_code} use super::Near;")), ["a/near.rs"], "{test_code}");
    }
    assert_eq!(used_by("struct S { #[cfg(test)] a: super::Parent, b: super::Near }"), ["a/near.rs"]);
    for condition in ["not(test)", "any(test, unix)", "all(not(test), unix)"] {
        assert_eq!(used_by(&format!("#[cfg({condition})] use super::Near;")), ["a/near.rs"], "{condition}");
    }
}

#[test]
fn a_parent_and_its_child_are_a_circle_only_if_each_uses_the_other() {
    let with_parent = |text| {
        let child = ("a/child.rs", "use super::Parent; pub struct Child;");
        circles_in(&[("main.rs", "mod a;"), ("a/mod.rs", text), child])
    };
    assert_eq!(with_parent("mod child; pub use child::Child; pub struct Parent;"), [""; 0]);
    for text in ["mod child; pub struct Parent(child::Child);", "mod child; pub use child::*; struct Parent(Child);"] {
        assert_eq!(with_parent(text), ["a/child.rs a/mod.rs a/child.rs"], "{text}");
    }
}

#[test]
fn every_circle_is_listed_once_and_a_diamond_is_none() {
    let with_last = |text| {
        circles_in(&[
            ("lib.rs", "mod a;"),
            ("a/mod.rs", "mod w; mod x; mod y; mod z; use w::W;"),
            ("a/w.rs", "pub struct W(super::x::X, super::y::Y);"),
            ("a/x.rs", "pub struct X(super::z::Z);"),
            ("a/y.rs", "pub struct Y(super::z::Z);"),
            ("a/z.rs", text),
        ])
    };
    assert_eq!(with_last("pub struct Z;"), [""; 0]);
    assert_eq!(with_last("pub struct Z(super::W);"), ["a/w.rs a/x.rs a/z.rs a/w.rs", "a/w.rs a/y.rs a/z.rs a/w.rs"]);
}

#[test]
fn folders_form_a_circle_even_if_their_files_do_not() {
    let files = [
        ("lib.rs", "mod a;"),
        ("a/mod.rs", "mod b; mod x;"),
        ("a/x.rs", "pub struct X(super::b::Y);"),
        ("a/b/mod.rs", "mod y; mod z; pub use y::Y;"),
        ("a/b/y.rs", "pub struct Y;"),
        ("a/b/z.rs", "use crate::a::x::X;"),
    ];
    let [circle] = &circles::circles(&resolve::uses(&read(&files)))[..] else { panic!("there is one circle") };
    let expected = "a/b/ -> a/x.rs -> a/b/\n    a/b/z.rs uses `X` of a/x.rs\n    a/x.rs uses `Y` of a/b/y.rs\n";
    assert_eq!(circle.to_string(), expected);
}

#[test]
fn a_later_folder_and_a_reexport_of_the_root_are_against_the_order() {
    let source = "use crate::{a::A, b::B, Root}; // crate::e\npub use crate::c::C; use super::e;\n\
                  fn f() { super::super::d::g() } #[cfg(test)] use crate::e::E;";
    let modules = read(&[("lib.rs", "mod b; pub use e::Root;"), ("b/mod.rs", "mod x;"), ("b/x.rs", source)]);
    let faults = order::faults(&modules, &["a", "b", "c", "d", "e"].map(String::from));
    assert_eq!(Vec::from_iter(faults), ["Root", "c", "d"].map(|name| format!("b/x.rs uses crate::{name}")));
}
