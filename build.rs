//! Lists the files under `shaders/` and `formulas/`, so that adding one needs no other change. It also names the
//! build, and gives the main thread the same stack everywhere.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{env, fs, io};

/// The names of the WGSL files in a folder, in order.
fn stems(folder: &str) -> io::Result<Vec<String>> {
    let files = Path::new(folder).read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    let files = files.iter().filter(|file| file.extension().is_some_and(|extension| extension == "wgsl"));
    let mut stems: Vec<String> = files.map(|file| file.file_stem().unwrap_or_default().display().to_string()).collect();
    stems.sort();
    Ok(stems)
}

/// Rust that includes a file of the package.
fn included(path: &str) -> String {
    format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{path}"))"#)
}

/// Adds a file, or all the files under a folder.
fn hash(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        hasher.write(&fs::read(path)?);
        return Ok(());
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash(entry, hasher))
}

/// Two builds of one version may draw differently, so an export goes on only from work that has this name.
fn name_the_build() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for source in ["src", "shaders", "formulas", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={source}");
        hash(Path::new(source), &mut hasher)?;
    }
    println!("cargo::rustc-env=TIDEMARCH_BUILD={:016x}", hasher.finish());
    Ok(())
}

/// What Linux and macOS give the main thread. Windows and WebAssembly would give it 1 MB, and parsers recurse.
const STACK_BYTES: u32 = 8 << 20;

fn set_stack() -> Result<(), env::VarError> {
    let [family, toolchain] = [env::var("CARGO_CFG_TARGET_FAMILY")?, env::var("CARGO_CFG_TARGET_ENV")?];
    match (family.as_str(), toolchain.as_str()) {
        ("windows", "msvc") => println!("cargo::rustc-link-arg=/STACK:{STACK_BYTES}"),
        ("windows", _) => println!("cargo::rustc-link-arg=-Wl,--stack,{STACK_BYTES}"),
        ("wasm", _) => println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}"),
        _ => {}
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    name_the_build()?;
    set_stack()?;
    let (mut shaders, mut formulas) = (String::new(), String::new());
    for folder in ["lib", "passes"] {
        for stem in stems(&format!("shaders/{folder}"))? {
            writeln!(shaders, r#"("{folder}/{stem}", {}),"#, included(&format!("shaders/{folder}/{stem}.wgsl")))?;
        }
    }
    for folder in ["library", "steps", "solids"] {
        for stem in stems(&format!("formulas/{folder}"))? {
            let (text, picture) =
                (included(&format!("formulas/{folder}/{stem}.wgsl")), format!("formulas/thumbnails/{stem}.jpg"));
            let thumbnail =
                if Path::new(&picture).is_file() { format!("Some(asset!({picture:?}))") } else { "None".to_owned() };
            writeln!(formulas, r#"("{folder}", "{stem}", {text}, {thumbnail}),"#)?;
        }
    }
    for (name, list) in [("shader_files.rs", shaders), ("formula_files.rs", formulas)] {
        fs::write(Path::new(&env::var("OUT_DIR")?).join(name), format!("&[{list}]"))?;
    }
    Ok(())
}
