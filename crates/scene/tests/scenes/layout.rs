//! The crate's parts depend one way, and so do the files within each folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Each part may use only those after it.
const PARTS: [&str; 17] = [
    "record", "export", "feed", "scene", "read", "mapping", "settings", "builtin", "data",
    "backdrop", "fits", "color", "table", "text", "report", "camera", "parallel",
];

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// Returns the code of a module and its submodules, without comments.
fn code_of(module: &Path) -> String {
    if let Ok(entries) = fs::read_dir(module) {
        return entries.map(|entry| code_of(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(module.with_extension("rs")).unwrap();
    text.lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Returns the names that directly follow `prefix` in paths, such as `a` and `B` in
/// `crate::{a, B}`.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let names = |rest: &'a str| match rest.strip_prefix('{') {
        Some(list) => words(list.split('}').next().unwrap()).collect::<Vec<_>>(),
        None => words(rest).take(1).collect(),
    };
    code.split(prefix).skip(1).flat_map(names).collect()
}

fn modules_in(folder: &Path) -> Vec<String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let names = paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned());
    names.filter(|name| name != "mod" && name != "lib").collect()
}

#[test]
fn no_part_uses_one_above_it() {
    let mut listed = PARTS.map(str::to_owned);
    let mut found = modules_in(&src());
    listed.sort();
    found.sort();
    assert_eq!(found, listed);

    // A public name that is imported from the crate's root counts for the part that defines it.
    let (root, mut owners) = (code_of(&src().join("lib")), BTreeMap::new());
    for (rank, part) in PARTS.into_iter().enumerate() {
        let exported = names_after(&root, &format!("pub use {part}::"));
        owners.extend(exported.into_iter().chain([part]).map(|name| (name, rank)));
    }
    for (rank, part) in PARTS.into_iter().enumerate() {
        for name in names_after(&code_of(&src().join(part)), "crate::") {
            assert!(owners[name] >= rank, "{part} uses {name} of {}", PARTS[owners[name]]);
        }
    }
}

fn assert_no_circle(folder: &Path) {
    let mut left = modules_in(folder);
    let subfolders = left.iter().map(|name| folder.join(name)).filter(|path| path.is_dir());
    subfolders.for_each(|subfolder| assert_no_circle(&subfolder));
    // Take away modules that use none of those left. Only a circle can stop that early.
    while !left.is_empty() {
        let is_leaf = |name: &String| {
            let code = code_of(&folder.join(name));
            !names_after(&code, "super::")
                .iter()
                .any(|used| left.iter().any(|m| m == used && m != name))
        };
        let leaf = left.iter().position(is_leaf);
        left.remove(leaf.unwrap_or_else(|| panic!("{left:?} use each other in {folder:?}")));
    }
}

#[test]
fn no_files_of_a_folder_use_each_other_in_a_circle() {
    assert_no_circle(&src());
}
