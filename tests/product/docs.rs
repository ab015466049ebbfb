//! The manual's own examples, links and commands.

use std::path::{Path, PathBuf};

use crate::{Desk, Ran};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut files: Vec<_> = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "md"));
    files.extend(["README.md", "CHANGELOG.md"].map(|name| root.join(name)));
    files.into_iter().map(|file| (file.clone(), std::fs::read_to_string(file).unwrap())).collect()
}

/// Each fenced block's language and text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// The command as written must parse. It then runs with less to draw.
fn run_small(desk: &Desk, line: &str) {
    let Some(mut words) = shlex::split(line).filter(|words| words.len() > 1) else { return };
    if !["tidemarch", "scripts/run"].contains(&words.remove(0).as_str()) {
        return;
    }
    let into = words.iter().position(|word| word == ">").map(|at| words.split_off(at).remove(1));
    assert_eq!(Ran::of(desk.command("").args(&words).arg("--help")).code, 0, "{line}");
    let small = match words[0].as_str() {
        "render" if line.contains("--dome") => "--size 32x32 --samples 1",
        "render" | "compare" => "--size 64x32 --samples 1",
        "animate" => "--size 64x32 --samples 1 --frames ..2",
        "bench" => "--size 32x18",
        "mesh" => "--resolution 16",
        "camera" | "script" | "check" | "dive" | "extras" | "formula" | "import" | "info" | "list" | "pack" => "",
        // The explorer has tests of its own.
        _ => {
            words.insert(0, "check".to_owned());
            ""
        }
    };
    for flag in small.split(' ').filter(|word| word.starts_with("--")) {
        if let Some(at) = words.iter().position(|word| word == flag) {
            words.drain(at..at + 2);
        }
    }
    if words[0] == "bench" && words.get(1).is_none_or(|word| word.starts_with("--") && word != "--random") {
        words.insert(1, "menger".to_owned());
    }
    let ran = Ran::of(desk.command("").args(&words).args(small.split_whitespace()));
    // Whether so small a benchmark has grown slower is chance.
    assert!(ran.code == 0 || (line.contains("--fail-on-regression") && ran.code == 1), "{line}: {}", ran.errors);
    into.iter().for_each(|file| desk.write(file, &ran.out));
}

#[test]
fn every_example_is_valid_and_every_command_runs() {
    for (file, page) in pages() {
        let desk = Desk::new();
        desk.write("old.fract", "[main_parameters]\nformula_1 8;\n");
        desk.write("Mandelbox.frag", "#preset Noname\nMinRad2 = 0.25\n#endpreset\n");
        for (language, text) in blocks(&page) {
            match language {
                "sh" => text.lines().for_each(|line| run_small(&desk, line)),
                "ron" | "wgsl" | "glsl" => {
                    let name = if text.contains("stops") { "tour.ron".to_owned() } else { format!("view.{language}") };
                    let is_whole = language != "ron" || text.starts_with('(');
                    desk.write(&name, &if is_whole { text.to_owned() } else { format!("({text})") });
                    let ran = desk.run(&format!("check {name}"));
                    assert_eq!(ran.code, 0, "{}: {}", file.display(), ran.errors);
                }
                _ => {}
            }
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    for (file, page) in pages() {
        for link in page
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.starts_with("http"))
        {
            let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if path.is_empty() { file.clone() } else { file.with_file_name(path) };
            let heading = format!("#-{anchor}\n");
            let slugs = || std::fs::read_to_string(&target).unwrap().to_lowercase().replace(' ', "-");
            let has_anchor = || slugs().contains(&heading);
            assert!(target.exists() && (anchor.is_empty() || has_anchor()), "{}: {link}", file.display());
        }
    }
}
