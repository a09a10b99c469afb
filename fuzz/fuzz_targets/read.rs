//! Any bytes are read or refused, and what is read can be checked.
//!
//! `PARSER` names the kind of file and its extension, as `mesh.vtu`. Where a format has several files, or a 3MF several
//! parts, a form feed in the bytes begins the next.
#![no_main]

use std::io::{Cursor, Write};
use std::path::PathBuf;
use std::sync::LazyLock;
use tetcham::planar::Domain;
use tetcham::{Embedding, ErrorKind, Mesh, Options, Result, SizeField, Surface};
use zip::write::SimpleFileOptions;

const FORM_FEED: u8 = 0x0c;
const PARTS_OF_3MF: [&str; 5] = [
    "3D/3dmodel.model",
    "_rels/.rels",
    "Metadata/model_settings.config",
    "Metadata/Slic3r_PE_model.config",
    "3D/Objects/object_1.model",
];

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("PARSER is set"));
static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

/// Checksums would keep nearly every change from reaching the XML, so the archive is made here.
fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in PARTS_OF_3MF.into_iter().zip(bytes.split(|&byte| byte == FORM_FEED)) {
        if !part.is_empty() {
            archive.start_file(name, SimpleFileOptions::default()).unwrap();
            archive.write_all(part).unwrap();
        }
    }
    archive.finish().unwrap().into_inner()
}

/// Returns the path of the first.
fn written(bytes: &[u8], extensions: &[&str]) -> PathBuf {
    let path = |extension| FOLDER.path().join("a").with_extension(extension);
    let mut parts = bytes.splitn(extensions.len(), |&byte| byte == FORM_FEED);
    for extension in extensions {
        std::fs::write(path(extension), parts.next().unwrap_or_default()).unwrap();
    }
    path(&extensions[0])
}

fn inspect(surface: Surface) -> Result<()> {
    let mut strict = Options::default();
    strict.strict = true;
    surface.inspect(&strict).map(drop)
}

fn read(bytes: &[u8]) -> Result<()> {
    match PARSER.split_once('.').expect("PARSER has a kind and an extension") {
        ("surface", "3mf") => inspect(Surface::from_bytes(packed(bytes), &*PARSER)?),
        ("surface", _) => inspect(Surface::from_bytes(bytes, &*PARSER)?),
        ("mesh", "node") => Mesh::read_curved(written(bytes, &["node", "ele", "face", "edge"]))?.faults().map(drop),
        ("mesh", extension) => {
            let path = written(bytes, &[extension]);
            Mesh::read_whole(&path)?.0.faults()?;
            Mesh::read_curved(path)?.faults().map(drop)
        }
        ("sizes", "sol") => SizeField::read(written(bytes, &["sol", "mesh"])).map(drop),
        ("sizes", "mtr") => SizeField::read(written(bytes, &["mtr", "node", "ele"])).map(drop),
        ("sizes", extension) => SizeField::read(written(bytes, &[extension])).map(drop),
        ("domain", "poly") => Domain::read(written(bytes, &["poly", "node"])).map(drop),
        ("domain", extension) => Domain::read(written(bytes, &[extension])).map(drop),
        ("embedding", extension) => Embedding::read(written(bytes, &[extension])).map(drop),
        (kind, _) => panic!("{kind} is no kind of file"),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = read(bytes) {
        assert!(matches!(error.kind(), ErrorKind::Input | ErrorKind::Limit), "{error}");
    }
});
