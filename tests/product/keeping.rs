//! A user's files are never lost, mixed up or given away.

use std::io::Write;

use crate::{Desk, Ran};

const TINY: &str = "--size 32x18 --samples 1";
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const BALL: &str = "fn estimate(p: vec3f) -> f32 { return length(p) - 0.3; }";

fn with_sky(file: &str) -> String {
    format!("(formula: Menger(iterations: 0), camera: (eye: (0, -9, 0)), sky: Equirect(file: {file:?}))")
}

fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|part| part == text.as_bytes())
}

/// Whether the sky of a picture is red rather than blue.
fn is_red(desk: &Desk, name: &str) -> bool {
    let [red, _, blue] = desk.picture(name).get_pixel(0, 0).0;
    red > blue
}

/// A scene whose sky, faces and formula lie in a folder with a telling name.
fn secret_desk() -> Desk {
    let desk = Desk::new();
    desk.sky("secret/sky.png", RED);
    std::fs::create_dir_all(desk.path("secret/secret-faces")).unwrap();
    for face in ["pos-x", "neg-x", "pos-y", "neg-y", "pos-z", "neg-z"] {
        let file = desk.path(&format!("secret/secret-faces/{face}.webp"));
        image::RgbImage::from_pixel(2, 2, BLUE.into()).save(file).unwrap();
    }
    desk.write("secret/ball.wgsl", BALL);
    desk.write("secret/red.ron", "(formula: Custom(file: \"ball.wgsl\"), sky: Equirect(file: \"sky.png\"))");
    desk.write("secret/blue.ron", "(formula: Custom(file: \"ball.wgsl\"), sky: Cubemap(folder: \"secret-faces\"))");
    let stops = "(bookmark: \"red.ron\"), (time: 1, bookmark: \"red.ron\"), (time: 2, bookmark: \"blue.ron\")";
    desk.write("secret/tour.ron", &format!("(fps: 1, shutter: 90, stops: [{stops}])"));
    desk
}

#[test]
fn a_pack_opens_on_another_machine_with_all_that_it_needs() {
    let (desk, other) = (secret_desk(), Desk::new());
    desk.succeed(&format!("render secret/red.ron -o red.png {TINY}"));
    desk.succeed("pack secret/red.ron secret/blue.ron secret/tour.ron -o all.tidemarch");
    let (pack, red) = (desk.bytes("all.tidemarch"), desk.picture("red.png"));
    drop(desk);
    std::fs::write(other.path("all.tidemarch"), &pack).unwrap();
    let first = other.run(&format!("render all.tidemarch -o a.png {TINY}"));
    assert!(other.picture("a.png") == red && first.errors.contains("'all.tidemarch#blue' asks for another"));
    other.succeed(&format!("render all.tidemarch#blue -o b.png {TINY}"));
    other.succeed(&format!("animate all.tidemarch -o frames {TINY}"));
    assert_eq!(
        ["b.png", "frames/000000.png", "frames/000002.png"].map(|name| is_red(&other, name)),
        [false, true, false]
    );
    assert!(!other.succeed("check --print all.tidemarch").contains("secret") && !holds(&pack, "secret"));
    other.run("check all.tidemarch#bleu").assert_fails(2, "did you mean `blue`?");
    other.run("pack all.tidemarch -o all.tidemarch").assert_fails(2, "would destroy it");

    let third = Desk::new();
    std::fs::create_dir_all(other.path("data/bookmarks")).unwrap();
    other.write("data/bookmarks/mine.ron", &other.succeed("check --print all.tidemarch#blue"));
    other.write("data/bookmarks/broken.ron", "(");
    other.run("pack --gallery -o own.tidemarch").assert_fails(2, "left out 1 of your bookmarks");
    std::fs::write(third.path("own.tidemarch"), other.bytes("own.tidemarch")).unwrap();
    third.succeed("check own.tidemarch");
    std::fs::write(third.path("cut.tidemarch"), &pack[..pack.len() / 2]).unwrap();
    third.run("check cut.tidemarch").assert_fails(2, "cut short");
}

#[test]
fn a_pack_writes_no_image_under_a_false_name_nor_anywhere_else() {
    let (desk, digest) = (Desk::new(), "0".repeat(32));
    let pack = |entries: &[(&str, &str)]| {
        let mut archive = zip::ZipWriter::new(std::fs::File::create(desk.path("a.tidemarch")).unwrap());
        for (name, text) in entries {
            archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(text.as_bytes()).unwrap();
        }
        archive.finish().unwrap();
        desk.run("check a.tidemarch")
    };
    pack(&[("a.ron", "()"), (&format!("images/{digest}/sky.png"), "x")])
        .assert_fails(2, "not the image that it should be");
    assert!(!desk.path(&format!("data/images/{digest}/sky.png")).exists());
    let strays = [&format!("images/{digest}/../x")[..], "images/../../x", "__MACOSX/._a.ron"]
        .map(|name| pack(&[("a.ron", "()"), (name, "\0")]).code);
    assert!(strays == [0; 3] && ["x", "data/x", "data/images/x"].iter().all(|name| !desk.path(name).exists()));
    pack(&[("a.ron", "(stops: [(bookmark: \"a.tidemarch\")])")]).assert_fails(2, "this is a tour");
    pack(&[("a.ron", &" ".repeat(65 << 20))]).assert_fails(2, "64 MiB of RON");
}

#[test]
fn a_picture_names_no_folder_outside_its_own_and_opens_where_it_was_made() {
    let (desk, other) = (secret_desk(), Desk::new());
    std::fs::create_dir(desk.path("out")).unwrap();
    for command in [
        "render secret/red.ron -o out/red.png",
        "render secret/blue.ron -o out/blue.exr",
        "compare secret/red.ron secret/blue.ron -o out/both.png",
        "render secret/red.ron -o secret/beside.png",
    ] {
        desk.succeed(&format!("{command} {TINY}"));
    }
    desk.succeed("animate secret/tour.ron -o out --size 32x18 --samples 2");
    assert!(holds(&desk.bytes("secret/beside.png"), "file: \"sky.png\""));
    std::fs::write(other.path("red.png"), desk.bytes("out/red.png")).unwrap();
    other.sky("sky.png", BLUE);
    other.run("check red.png").assert_fails(2, "sky.png is kept where this scene was made");
    other.sky("sky.png", RED);
    other.succeed("check red.png");

    std::fs::remove_dir_all(desk.path("secret")).unwrap();
    for name in ["red.png", "blue.exr", "both.png", "000001.png"].map(|name| format!("out/{name}")) {
        assert!(!holds(&desk.bytes(&name), "secret") && !holds(&desk.bytes(&name), "../"), "{name}");
        desk.succeed(&format!("check {name}"));
    }
    desk.succeed(&format!("render out/red.png -o again.png {TINY}"));
    assert!(desk.picture("again.png") == desk.picture("out/red.png"));

    for folder in desk.path("data/images").read_dir().unwrap() {
        desk.sky(folder.unwrap().path().join("sky.png").to_str().unwrap(), BLUE);
    }
    desk.run("pack out/red.png -o a.tidemarch").assert_fails(2, "has been changed since it was kept");
}

#[test]
fn no_command_replaces_an_input_or_a_file_that_it_was_not_given() {
    let desk = Desk::new();
    desk.sky("sky.png", RED);
    desk.sky("frames/000001.png", RED);
    desk.write("mine.ron", &with_sky("sky.png"));
    desk.write("pair.ron", &format!("(panes: [{0}, {0}])", with_sky("sky.png")));
    desk.write("tour.ron", "(fps: 1, stops: [(bookmark: \"mine.ron\"), (time: 1, bookmark: \"mine.ron\")])");
    desk.write("report.txt", "mine");
    std::os::unix::fs::symlink("sky.png", desk.path("link.png")).unwrap();
    std::fs::create_dir(desk.path("stills")).unwrap();
    desk.succeed(&format!("render mine.ron -o stills/000000.png {TINY}"));
    let names = ["sky.png", "mine.ron", "frames/000001.png", "stills/000000.png", "report.txt"];
    let before = names.map(|name| desk.bytes(name));
    for (command, cause) in [
        ("render mine.ron -o sky.png", "would destroy it"),
        ("render mine.ron -o link.png", "would destroy it"),
        ("render menger --set sky=Equirect --set sky.file=sky.png -o frames/../sky.png", "would destroy it"),
        ("render stills/000000.png -o stills/000000.png", "would destroy it"),
        ("compare pair.ron -o sky.png", "would destroy it"),
        ("dive mine.ron --to 1 -o mine.ron", "would destroy it"),
        ("bench mine.ron --report mine.ron", "would destroy it"),
        ("bench menger --report mine.ron", "no report of `bench`"),
        ("animate tour.ron -o frames", "no frame that Tidemarch drew"),
        ("animate tour.ron -o stills", "no frame that Tidemarch drew"),
        ("info --self-test --full -o .", "not from a self-test"),
    ] {
        desk.run(command).assert_fails(2, cause);
    }
    assert!(names.map(|name| desk.bytes(name)) == before && !desk.path("frames/000000.png").exists());

    std::fs::create_dir(desk.path("own")).unwrap();
    desk.write("own/cave.fract", "[main_parameters]\nformula_1 8;\n");
    desk.write("own/._cave.fract", "\0\u{5}\u{16}\u{7}");
    desk.write("own/cave.ron", "(name: \"Edited\")");
    for _ in 0..2 {
        assert!(desk.succeed("import own -o own").starts_with("own/cave-2.ron\nImported 1 of 1"));
    }
    assert_eq!(desk.bytes("own/cave.ron"), b"(name: \"Edited\")");
}

#[test]
fn work_is_reused_only_if_it_is_whole_and_all_that_made_it_is_the_same() {
    let desk = Desk::new();
    desk.sky("sky.png", RED);
    desk.write("a.ron", &with_sky("sky.png"));
    let tour = |seconds: u32| {
        desk.write(
            "tour.ron",
            &format!("(fps: 1, stops: [(bookmark: \"a.ron\"), (time: {seconds}, bookmark: \"a.ron\")])"),
        )
    };
    let animate = |more: &str| desk.run(&format!("animate tour.ron -o . {TINY} {more}")).errors;
    tour(4);
    for (more, kind) in [("", "png"), ("--exr", "exr")] {
        assert!(animate(more).contains("5 frames drawn"));
        let names = [0, 1, 2, 3].map(|frame| format!("00000{frame}.{kind}"));
        let whole = names.each_ref().map(|name| desk.bytes(name));
        let build = whole[3].windows(6).position(|part| part == b"build ").unwrap() + 6;
        let mut other_build = whole[3].clone();
        other_build[build] = b'z';
        if kind == "png" {
            let chunk = other_build[..build].windows(4).rposition(|name| name == b"iTXt").unwrap();
            let end = chunk + 4 + u32::from_be_bytes(other_build[chunk - 4..chunk].try_into().unwrap()) as usize;
            let mut sum = flate2::Crc::new();
            sum.update(&other_build[chunk..end]);
            other_build[end..end + 4].copy_from_slice(&sum.sum().to_be_bytes());
        }
        let spoilt = [&whole[0][..whole[0].len() - 20], &whole[1][..200], &[], &other_build];
        names.iter().zip(spoilt).for_each(|(name, bytes)| std::fs::write(desk.path(name), bytes).unwrap());
        let said = animate(more);
        assert!(said.contains("4 frames drawn, 1 done") && names.map(|name| desk.bytes(&name)) == whole, "{said}");
    }
    desk.sky("sky.png", BLUE);
    desk.sky("000007.png", RED);
    std::fs::copy(desk.path("000001.png"), desk.path("000009.png")).unwrap();
    tour(2);
    assert!(
        animate("").contains("3 frames drawn, 0 done already\n4 frames of a longer tour removed")
            && !is_red(&desk, "000000.png")
    );
    assert_eq!(
        [2, 3, 4, 7, 9].map(|frame| desk.path(&format!("00000{frame}.png")).exists()),
        [true, false, false, true, true]
    );

    let poster = "render a.ron -o poster.png --size 200x100 --samples 1";
    desk.succeed(&format!("{poster} --share 1/2"));
    desk.sky("sky.png", RED);
    desk.run(&format!("{poster} --share 2/2")).assert_fails(2, "tiles of another scene");
    std::fs::remove_file(desk.path("poster.png.parts/shared.txt")).unwrap();
    assert!(!desk.run(poster).errors.contains("resuming") && is_red(&desk, "poster.png"));

    let whole = desk.bytes("poster.png");
    for is_damaged in [false, true] {
        std::fs::remove_file(desk.path("poster.png")).unwrap();
        std::fs::remove_dir_all(desk.path("poster.png.parts")).ok();
        desk.succeed(&format!("{poster} --share 1/2"));
        if is_damaged {
            let mut tile = desk.bytes("poster.png.parts/0-0.tile");
            tile[..300].fill(0);
            std::fs::write(desk.path("poster.png.parts/0-0.tile"), tile).unwrap();
        }
        assert_eq!(desk.run(poster).errors.contains("resuming"), !is_damaged);
        assert!(desk.bytes("poster.png") == whole, "damaged: {is_damaged}");
    }
}

#[test]
fn a_tour_decodes_each_image_once() {
    let desk = secret_desk();
    let ran =
        Ran::of(desk.command(&format!("animate secret/tour.ron -o frames {TINY}")).env("RUST_LOG", "tidemarch=debug"));
    // The six faces are alike.
    assert_eq!((ran.code, ran.errors.matches("decoding").count()), (0, 2));
}

#[test]
fn the_way_up_from_a_linked_folder_starts_where_the_link_leads() {
    let desk = Desk::new();
    desk.sky("far/sky.png", RED);
    desk.sky("sky.png", BLUE);
    std::fs::create_dir(desk.path("far/scenes")).unwrap();
    std::os::unix::fs::symlink("far/scenes", desk.path("link")).unwrap();
    desk.write("link/a.ron", &with_sky("../sky.png"));
    desk.write("b.ron", &with_sky("sky.png"));
    desk.succeed("dive b.ron --to 5 -o link/b.ron");
    for (name, red) in [("a", true), ("b", false)] {
        desk.succeed(&format!("render link/{name}.ron -o out.png {TINY}"));
        assert_eq!(is_red(&desk, "out.png"), red);
    }
}

#[test]
fn a_link_opens_at_the_end_of_a_sentence() {
    let desk = Desk::new();
    let link = include_str!("../formats/v1-additions/deep-hybrid.link").trim();
    for link in [link, "https://example.org/#menger"] {
        let plain = desk.succeed(&format!("check --print {link}"));
        for written in [format!("{link}."), format!("{link}),"), format!("<{link}>"), format!("{link}。")] {
            assert_eq!(desk.succeed(&format!("check --print {written}")), plain);
        }
    }
}
