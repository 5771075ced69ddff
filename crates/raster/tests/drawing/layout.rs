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

/// Returns the words of each path that starts with `crate::`, those of a list in braces included.
fn names_from_root(source: &str) -> impl Iterator<Item = &str> {
    let code = source.split("crate::").skip(1);
    code.flat_map(|rest| {
        let (paths, count) = rest
            .strip_prefix('{')
            .map_or((rest, 1), |list| (list.split(';').next().unwrap(), usize::MAX));
        paths
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .take(count)
    })
}

#[test]
fn no_part_uses_one_above_it() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = source_under(&src.join("lib"));
    for (at, part) in PARTS.iter().enumerate() {
        let source = source_under(&src.join(part));
        let code =
            String::from_iter(source.lines().filter(|line| !line.trim_start().starts_with("//")));
        for above in &PARTS[..at] {
            // A public name that is imported from the crate's root counts for the part that defines
            // it.
            let exported =
                root.replace("crate::", "").replace(&format!("pub use {above}::"), "crate::");
            let own = Vec::from_iter(names_from_root(&exported).chain([*above]));
            assert_eq!(
                names_from_root(&code).find(|name| own.contains(name)),
                None,
                "{part} uses {above}"
            );
        }
    }
}
