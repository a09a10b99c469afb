//! SHA-256 in hexadecimal, by which a batch knows its inputs again. Unlike a date, it survives a copy or a checkout.

use crate::cli::paths::node_file_beside;
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// A model is read in blocks, so that the batch itself stays small however large the models are.
const BLOCK_BYTES: usize = 1 << 16;

pub fn of_bytes(bytes: &[u8]) -> String {
    hexadecimal(&Sha256::digest(bytes))
}

/// Of the model, and of the file that may hold its points. There is none if one of them cannot be read.
pub fn of_model(path: &Path) -> Option<String> {
    // A pipe can be read only once, and that is for the worker.
    if !path.is_file() {
        return None;
    }
    let mut hasher = Sha256::new();
    add_file(&mut hasher, path).ok()?;
    if let Some(points) = node_file_beside(path) {
        add_file(&mut hasher, &points).ok()?;
    }
    Some(hexadecimal(&hasher.finalize()))
}

fn add_file(hasher: &mut Sha256, path: &Path) -> io::Result<()> {
    let mut file = File::open(path)?;
    let mut block = vec![0; BLOCK_BYTES];
    while let count @ 1.. = file.read(&mut block)? {
        hasher.update(&block[..count]);
    }
    Ok(())
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::batch::tests::write;

    #[test]
    fn a_digest_covers_the_whole_model_and_its_points() {
        assert_eq!(of_bytes(b"abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        let model = "m".repeat(2 * BLOCK_BYTES + 1);
        write(path("a.smesh"), &model);
        write(path("a.stl"), &model);
        write(path("a.node"), "points");
        assert_eq!(of_model(&path("a.stl")), Some(of_bytes(model.as_bytes())));
        assert_eq!(of_model(&path("a.smesh")), Some(of_bytes((model + "points").as_bytes())));
        assert_eq!([of_model(&path("missing.stl")), of_model(folder.path())], [None, None]);
    }
}
