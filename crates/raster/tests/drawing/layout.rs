//! The folders depend one way.

use std::fs;
use std::path::Path;

/// Each part may use only those after it.
const PARTS: [&str; 14] = [
    "renderer",
    "unordered",
    "passes",
    "gaussians",
    "frame",
    "light",
    "worker",
    "pile",
    "bin",
    "source",
    "cover",
    "paint",
    "geometry",
    "simd",
];

fn source_under(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source_under(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn no_part_uses_one_above_it() {
    for (at, part) in PARTS.iter().enumerate() {
        let source = source_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(part));
        for above in &PARTS[..at] {
            assert!(!source.contains(&format!("crate::{above}")), "{part} uses {above}");
        }
    }
}
