//! Runs the program on the stand-in for a GPU that `driver.rs` is, and reads its log.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The file that names each of three cards to the Vulkan loader.
static MANIFESTS: LazyLock<[PathBuf; 3]> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("stand-in");
    std::fs::create_dir_all(&folder).expect("a folder for the stand-in");
    let scratch = tempfile::tempdir_in(&folder).expect("a scratch folder");
    let built = scratch.path().join("built.so");
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition", "2024", "--crate-type", "cdylib", "-O", "-o"]).arg(&built);
    let status = rustc.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stand_in/driver.rs")).status();
    assert!(status.expect("rustc runs").success());
    // Other test processes may be running the last build, so each file is replaced whole.
    let replace = |name: String, bytes: &[u8]| {
        std::fs::write(scratch.path().join(&name), bytes).expect("a scratch file");
        std::fs::rename(scratch.path().join(&name), folder.join(&name)).expect("room for the stand-in");
        folder.join(name)
    };
    [0, 1, 2].map(|card| {
        let library = replace(format!("libstand_in_{card}.so"), &std::fs::read(&built).expect("what rustc built"));
        let driver = serde_json::json!({"library_path": library, "api_version": "1.3.0"});
        let manifest = serde_json::json!({"file_format_version": "1.0.0", "ICD": driver});
        replace(format!("stand-in-{card}.json"), manifest.to_string().as_bytes())
    })
});

/// Makes `command` run on the stand-in, with these faults. Among them, `cards` gives it three cards rather than one.
pub fn with<'a>(command: &'a mut Command, faults: &str) -> &'a mut Command {
    let cards = if faults.contains("cards") { &MANIFESTS[..] } else { &MANIFESTS[..1] };
    let drivers = std::env::join_paths(cards).expect("plain paths");
    command.env("VK_ICD_FILENAMES", &drivers).env("VK_DRIVER_FILES", &drivers);
    command.env("WGPU_BACKEND", "vulkan").env("STAND_IN", faults)
}

/// The time and the number of each event of one kind in a log.
pub fn events(log: &str, kind: &str) -> Vec<[f64; 2]> {
    let event = |line: &str| match line.split_once("stand-in ")?.1.split(' ').collect::<Vec<_>>()[..] {
        [seconds, what, number] if what == kind => Some([seconds.parse().ok()?, number.parse().ok()?]),
        _ => None,
    };
    log.lines().filter_map(event).collect()
}

/// The largest number of any event of one kind.
pub fn most(log: &str, kind: &str) -> f64 {
    events(log, kind).iter().map(|[_, number]| *number).fold(0.0, f64::max)
}
