//! Lists the files under `shaders/`, so that a shader can import any of them by its path.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=shaders");
    let mut list = String::new();
    for folder in ["formulas", "lib", "passes"] {
        let entries = Path::new("shaders").join(folder).read_dir()?;
        let mut files = entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
        files.sort();
        for file in files.iter().filter(|file| file.extension().is_some_and(|extension| extension == "wgsl")) {
            let path = format!("{folder}/{}", file.file_stem().unwrap_or_default().display());
            writeln!(
                list,
                r#"("{path}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/{path}.wgsl"))),"#
            )?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("shader_files.rs"), format!("&[{list}]"))?)
}
