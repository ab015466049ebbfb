//! The target that `scripts/fuzz` gives to libFuzzer. It opens each input as a file whose name is in `FUZZ_FILE`.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use tidemarch::Scene;

static FILE: LazyLock<PathBuf> = LazyLock::new(|| std::env::var_os("FUZZ_FILE").expect("FUZZ_FILE is set").into());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(&*FILE, bytes).expect("the scratch file can be written");
    match Scene::open(&*FILE) {
        Ok(scene) => {
            let again = Scene::from_ron(&scene.to_ron());
            // Only an image that it names can keep a saved scene from opening.
            assert!(again.as_ref().err().is_none_or(|error| error.to_string().contains("image")), "{again:?}");
        }
        Err(error) => assert!(error.to_string().contains(&*FILE.to_string_lossy()), "{error}"),
    }
});
