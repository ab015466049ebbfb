//! Runs the program on the stand-in for a GPU that `driver.rs` is, and reads its log.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The file that names the driver to the Vulkan loader.
static MANIFEST: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("stand-in");
    std::fs::create_dir_all(&folder).expect("a folder for the stand-in");
    // Other test processes may be running the last build, so each file is replaced whole.
    let scratch = tempfile::tempdir_in(&folder).expect("a scratch folder");
    let [library, manifest] = ["libstand_in.so", "stand-in.json"];
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition", "2024", "--crate-type", "cdylib", "-O", "-o"]).arg(scratch.path().join(library));
    let built = rustc.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stand_in/driver.rs")).status();
    assert!(built.expect("rustc runs").success());
    let driver = serde_json::json!({"library_path": folder.join(library), "api_version": "1.3.0"});
    let text = serde_json::json!({"file_format_version": "1.0.0", "ICD": driver}).to_string();
    std::fs::write(scratch.path().join(manifest), text).expect("a scratch file");
    for name in [library, manifest] {
        std::fs::rename(scratch.path().join(name), folder.join(name)).expect("room for the stand-in");
    }
    folder.join(manifest)
});

/// Makes `command` run on the stand-in, with these faults.
pub fn with<'a>(command: &'a mut Command, faults: &str) -> &'a mut Command {
    command.env("VK_ICD_FILENAMES", &*MANIFEST).env("VK_DRIVER_FILES", &*MANIFEST);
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
