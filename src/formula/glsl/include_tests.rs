//! What an include may read, and where its lines are traced to.

use std::path::{Path, PathBuf};

use super::includes::{Flattened, Unincluded, flatten};

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in [("all/scenes/scene.frag", "")].iter().chain(files) {
            std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path(name), text).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn flatten(&self, text: &str) -> Result<Flattened, Unincluded> {
        let read = |path: &Path| crate::files::read_text(path).map_err(|error| error.to_string());
        flatten(text, &self.path("all/scenes/scene.frag"), &[self.path("library")], &read)
    }
}

#[test]
fn includes_are_inlined_and_traced_back() {
    let folder = Folder::with(&[
        ("all/scenes/parts/a.frag", "\u{feff}#include \"b.frag\"\r\na"),
        ("all/scenes/parts/b.frag", "b"),
        ("all/Include/c.frag", "#preset P\nc = 1\n#endpreset\nc\n"),
        ("all/Include/MathUtils.frag", "never"),
        ("library/d.frag", "d"),
    ]);
    let kept = "#include \"MathUtils.frag\"\n#include \"Complex.frag\"\n/*\n#include \"no.frag\"\n*/\n";
    let joined = format!("{kept}#include \"parts/a.frag\"\n#include \"c.frag\" // c\n#include \"d.frag\" /* d\n*/ end");
    let flat = folder.flatten(&joined).unwrap();
    assert_eq!(flat.text, format!("{kept}b\na\n\n\n\nc\nd\n/* d\n*/ end\n"));
    assert_eq!(flat.origin(7), (&*folder.path("all/scenes/parts/a.frag"), 2));
    assert_eq!(flat.origin(14), (&*folder.path("all/scenes/scene.frag"), 9));
}

#[test]
fn includes_stay_in_their_folders_and_end() {
    let many = "#include \"empty.frag\"\n".repeat(300);
    let folder = Folder::with(&[
        ("private/outside.frag", "outside"),
        ("all/scenes/again.frag", "\n#include \"again.frag\""),
        ("all/scenes/parts/empty.frag", ""),
        ("all/scenes/parts/many.frag", &many),
        ("all/scenes/long.frag", &"\n".repeat(300_000)),
    ]);
    #[cfg(unix)]
    for (target, link) in [("private/outside.frag", "all/scenes/link.frag"), ("private", "all/scenes/Include")] {
        std::os::unix::fs::symlink(folder.path(target), folder.path(link)).unwrap();
    }
    let refusal = |name: &str| folder.flatten(&format!("\n#include \"{name}\"")).unwrap_err();
    let absolute = folder.path("private/outside.frag").display().to_string();
    for name in [&absolute, "../../private/outside.frag", "link.frag", "outside.frag", "Include/outside.frag", "parts"]
    {
        assert!(
            matches!(refusal(name), Unincluded { line: 2, cause, .. } if cause.contains("is not a file in")),
            "{name}"
        );
    }
    assert_eq!(refusal("again.frag").file, folder.path("all/scenes/again.frag"));
    for (name, words) in [("again.frag", "itself"), ("parts/many.frag", "256 includes"), ("long.frag", "256 KiB")] {
        assert!(refusal(name).cause.contains(words), "{name}");
    }
}
