//! The modules lie in the order in which `src/lib.rs` lists them, and none uses one above it.

use std::path::{Path, PathBuf};

/// The Rust files of a module, less its tests, which may use anything.
fn sources(path: &Path) -> Vec<PathBuf> {
    let name = path.file_stem().unwrap().to_str().unwrap();
    if name.ends_with("tests") || ["fuzz", "mesa", "reference"].contains(&name) {
        return Vec::new();
    }
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().filter(|it| *it == "rs").map(|_| path.to_owned())),
    }
}

/// The top-level modules that some code names. `depth` is how many `super`s lead from it to the crate.
fn used(code: &str, depth: usize) -> Vec<&str> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut found = Vec::new();
    for root in ["crate::".to_owned(), "super::".repeat(depth)] {
        for (at, _) in code.match_indices(&root) {
            let rest = &code[at + root.len()..];
            let paths = match rest.strip_prefix('{') {
                Some(group) => group.split(';').next().unwrap().split(',').collect(),
                None => vec![rest],
            };
            found.extend(paths.into_iter().filter_map(|path| path.trim_start().split(|c| !is_in_name(c)).next()));
        }
    }
    found
}

#[test]
fn no_import_points_upward() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let lib = std::fs::read_to_string(source.join("lib.rs")).unwrap();
    let order: Vec<&str> = lib.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert_eq!(order.len() + 2, source.read_dir().unwrap().count(), "only lib.rs and main.rs are not modules");
    for (place, module) in order.iter().enumerate() {
        let folder = source.join(module);
        for file in sources(&if folder.is_dir() { folder } else { folder.with_extension("rs") }) {
            let depth = file.strip_prefix(&source).unwrap().iter().count() - usize::from(file.ends_with("mod.rs"));
            let code = std::fs::read_to_string(&file).unwrap().replace('\r', "");
            let upward = used(&code, depth).into_iter().find(|name| order[..place].contains(name));
            assert_eq!(upward, None, "in {}", file.display());
        }
    }
}

#[test]
fn each_way_to_name_a_module_is_seen() {
    let code = "use crate::{cli, render::Gpu};\nuse super::super::mesh::Mesh;\nfn f() { crate::scene::g(super::h) }";
    assert_eq!(used(code, 2), ["cli", "render", "scene", "mesh"]);
}
