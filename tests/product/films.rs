//! Films, and work that is killed or shared out.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::{Desk, Ran};

const TOUR: &str = "(fps: 10, stops: [
    (time: 0, scene: (formula: Mandelbulb(power: 3.5), water: (level: -0.4, scale: 0.2))),
    (time: 2.3, scene: (formula: Mandelbulb(power: 6.5), water: (level: -0.2, scale: 0.2), camera: (eye: (2, 1, 1)))),
])";
const SMALL: &str = "--size 96x54 --samples 2";

fn frames(folder: &Path) -> Vec<Vec<u8>> {
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some());
    files.sort();
    files.iter().map(|file| std::fs::read(file).unwrap()).collect()
}

/// Kills the program once `sign` exists.
fn kill_at(desk: &Desk, arguments: &str, sign: &str) {
    let mut child = desk.command(arguments).spawn().unwrap();
    while !desk.path(sign).exists() {
        assert!(child.try_wait().unwrap().is_none(), "it ended first");
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
}

fn script(desk: &Desk, name: &str, folder: &str) -> Command {
    script_on(desk, name, ["my tour.ron", folder], SMALL)
}

/// The script as the program prints it.
fn script_on(desk: &Desk, name: &str, files: [&str; 2], options: &str) -> Command {
    desk.write(name, &desk.succeed(&format!("script {name}")));
    let mut command = Command::new("bash");
    command.arg(name).args(files).args(options.split(' ')).current_dir(&desk.0);
    command.env("TIDEMARCH", env!("CARGO_BIN_EXE_tidemarch")).env("PARALLEL_HOME", desk.path("")).env("BATCH", "7");
    command
}

#[test]
fn a_film_shared_between_workers_equals_the_single_run() {
    let desk = Desk::new();
    ["tour.ron", "my tour.ron"].iter().for_each(|name| desk.write(name, TOUR));
    desk.succeed(&format!("animate tour.ron -o single {SMALL}"));
    let single = frames(&desk.path("single"));
    assert!(single.len() == 24 && single.windows(2).all(|pair| pair[0] != pair[1]));

    kill_at(&desk, &format!("animate tour.ron -o shared {SMALL} --frames 7..24"), "shared/000008.png");
    let ran = Ran::of(script(&desk, "film-parallel", "shared").env("PARALLEL", "--jobs 2"));
    assert!(ran.code == 0 && ran.errors.matches(" 0 done already").count() < 4, "{}", ran.errors);
    assert!(frames(&desk.path("shared")) == single);

    for task in [2, 4, 6] {
        let ran = Ran::of(script(&desk, "film-slurm", "array 100%").envs(array([task, 2, 6, 3, 2])));
        assert!(
            ran.errors.contains("8 frames drawn, 0 done") && ran.errors.contains("draws on the CPU"),
            "{}",
            ran.errors
        );
    }
    assert!(frames(&desk.path("array 100%")) == single);

    // The tasks of a list pass over what another is drawing.
    std::fs::create_dir(desk.path("list")).unwrap();
    let claim = std::fs::File::create(desk.path("list/000005.png.claim")).unwrap();
    claim.lock().unwrap();
    let task = |id: u32| Ran::of(script(&desk, "film-slurm", "list").envs(array([id, 3, 19, 3, 1]))).errors;
    assert!(task(19).contains("23 frames drawn, 0 done"));
    claim.unlock().unwrap();
    assert!(task(3).contains("1 frames drawn, 23 done") && frames(&desk.path("list")) == single);
    desk.run("animate tour.ron -o none --require-gpu").assert_fails(1, "no GPU that works");

    assert!(desk.run(&format!("animate tour.ron -o single {SMALL}")).errors.contains("0 frames drawn, 24 done"));
    assert!(
        desk.run("animate tour.ron -o single --size 96x54 --samples 1 --frames ..2").errors.contains("2 frames drawn")
    );
    desk.write("tour.ron", &TOUR.replace("6.5", "6.6"));
    assert!(
        desk.run(&format!("animate tour.ron -o shared {SMALL} --frames ..3")).errors.contains("2 frames drawn, 1 done")
    );
}

fn array(values: [u32; 5]) -> impl Iterator<Item = (String, String)> {
    let names = ["ID", "MIN", "MAX", "COUNT", "STEP"].map(|name| format!("SLURM_ARRAY_TASK_{name}"));
    names.into_iter().zip(values.map(|value| value.to_string()))
}

#[test]
fn a_picture_shared_between_workers_equals_the_single_run() {
    let (desk, options) = (Desk::new(), "--size 400x300 --samples 2 --stereo over-under");
    desk.succeed(&format!("render menger -o single.png {options}"));
    let is_whole = |name: &str| {
        std::fs::read(desk.path(name)).ok() == std::fs::read(desk.path("single.png")).ok()
            && !desk.path(&format!("{name}.parts")).exists()
    };
    let task = |id: u32| {
        Ran::of(script_on(&desk, "poster-slurm", ["menger", "a b.png"], options).envs(array([id, 0, 2, 3, 1])))
    };
    for id in [2, 0] {
        assert!(task(id).code == 0 && !desk.path("a b.png").exists());
    }
    assert!(task(1).out.trim() == "a b.png" && is_whole("a b.png"));
    // A task that is requeued afterwards finds nothing to do.
    assert!(task(0).code == 0 && is_whole("a b.png"));

    let mut together = script_on(&desk, "poster-parallel", ["menger", "b.png"], options);
    assert!(Ran::of(together.env("PARALLEL", "--jobs 3").env("SHARES", "3")).code == 0 && is_whole("b.png"));
    desk.succeed(&format!("render menger -o c.png {options} --share 1/2"));
    for other in ["--size 400x300 --share 2/2", "--size 4200x20"] {
        desk.run(&format!("render menger -o c.png {other}")).assert_fails(2, "tiles of another scene");
    }
    assert!(
        desk.run(&format!("render menger -o c.png {options}")).errors.contains("12 of 24 tiles") && is_whole("c.png")
    );
    desk.run("render menger -o d.png --share 3/2").assert_fails(2, "like 3/20");
}

#[test]
fn the_parallel_scripts_pass_every_name_on_as_text() {
    let desk = Desk::new();
    desk.write("tour{%}.ron", "(fps: 10, stops: [(time: 0), (time: 0.1)])");
    desk.write("scene{.}.ron", "(formula: Menger)");
    for name in ["{#} {= $_=6*7 =} {}", "<share> <frames> naïve ï< '$(echo a)' \"b\"\n{=", ":::"] {
        let ran = Ran::of(&mut script_on(&desk, "film-parallel", ["tour{%}.ron", name], "--size 16x9 --samples 1"));
        assert!(ran.code == 0 && desk.path(name).join("000001.png").exists(), "{name}: {}", ran.errors);
        let file = format!("{name}.png");
        let mut poster = script_on(&desk, "poster-parallel", ["scene{.}.ron", &file], "--size 16x9 --samples 1");
        let ran = Ran::of(poster.env("SHARES", "2"));
        assert!(ran.code == 0 && desk.path(&file).exists(), "{name}: {}", ran.errors);
    }
}

#[test]
fn an_mp4_has_every_frame_and_a_missing_ffmpeg_is_named() {
    let desk = Desk::new();
    desk.write("tour.ron", TOUR);
    Ran::of(desk.command("animate tour.ron -o a.mp4").env("PATH", "")).assert_fails(1, "needs ffmpeg");
    desk.succeed("animate tour.ron -o 100%.mp4 --size 65x37 --samples 1");
    let mut probe = Command::new("ffprobe");
    probe
        .args("-v error -show_entries stream=nb_frames,r_frame_rate -of csv=p=0".split(' '))
        .arg(desk.path("100%.mp4"));
    assert_eq!(Ran::of(&mut probe).out.trim(), "10/1,24");
    desk.run("animate island -o frames").assert_fails(2, "not a tour");
    desk.write("loop.ron", "(stops: [(bookmark: \"loop.ron\")])");
    desk.run("check loop.ron").assert_fails(2, "this is a tour");
}

#[test]
fn a_killed_render_resumes_to_the_same_picture() {
    let desk = Desk::new();
    let render = |name: &str| format!("render menger -o {name} --size 4200x600 --samples 1");
    desk.succeed(&render("whole.png"));
    kill_at(&desk, &render("a.png"), "a.png.parts/0-0.tile");
    assert!(!desk.path("a.png").exists());
    assert!(desk.run(&render("a.png")).errors.contains("resuming"));
    assert!(desk.picture("a.png") == desk.picture("whole.png") && !desk.path("a.png.parts").exists());
}

#[test]
fn without_libx264_the_best_other_encoder_is_taken_and_named_and_colours_are_tagged() {
    let desk = Desk::new();
    desk.write("tour.ron", "(fps: 1, stops: [(time: 0, bookmark: \"menger\"), (time: 1, bookmark: \"menger\")])");
    let path = std::env::var("PATH").unwrap();
    // An ffmpeg that lists only some encoders, among them one for hardware that is not there.
    let film_with = |encoders: &str| {
        let list = format!("for name in h264_nvenc {encoders}; do echo \" V..... $name\"; done");
        desk.write("ffmpeg", &format!("#!/bin/sh\ncase $* in *-encoders) {list};; *nvenc*) exit 1;; *) PATH='{path}' exec ffmpeg \"$@\";; esac"));
        assert!(Command::new("chmod").arg("+x").arg(desk.path("ffmpeg")).status().unwrap().success());
        let ran =
            Ran::of(desk.command("animate tour.ron -o a.mp4 --size 64x64 --samples 1").env("PATH", desk.path("")));
        let shown = "-v error -show_entries stream=codec_name,color_range,color_space,color_transfer,color_primaries -of csv=p=0";
        (Ran::of(Command::new("ffprobe").args(shown.split(' ')).arg(desk.path("a.mp4"))).out.trim().to_owned(), ran)
    };
    for (encoders, codec, said) in [
        ("mpeg4 libx264", "h264", ""),
        ("mpeg4 libvpx-vp9", "vp9", "older players"),
        ("mpeg4", "mpeg4", "a poor encoder"),
    ] {
        let (found, ran) = film_with(encoders);
        assert_eq!(found, format!("{codec},tv,bt709,iec61966-2-1,bt709"));
        assert!(ran.errors.contains(said) && ran.errors.contains("warning") != said.is_empty(), "{}", ran.errors);
    }
    film_with("").1.assert_fails(1, "no working encoder");
    let frame = std::io::BufReader::new(std::fs::File::open(desk.path("a-frames/000000.png")).unwrap());
    assert!(png::Decoder::new(frame).read_info().unwrap().info().srgb.is_some());
}

#[test]
fn an_mp4_that_cannot_be_encoded_is_found_before_any_frame() {
    let desk = Desk::new();
    desk.write("tour.ron", TOUR);
    desk.run("animate tour.ron -o a.mp4 --size 40000x20000").assert_fails(1, "an MP4 of 40000×20000");
    assert!(!desk.path("a-frames").exists());
}

#[test]
fn panoramas_and_stereo_files_carry_the_tags_that_players_read() {
    let desk = Desk::new();
    desk.write("tour.ron", "(fps: 2, stops: [(bookmark: \"menger\"), (time: 1, bookmark: \"menger\")])");
    for (options, expected) in [
        ("--panorama --stereo over-under", &["top and bottom", "equirectangular"][..]),
        ("--panorama", &["equirectangular"]),
        ("--stereo side-by-side", &["side by side"]),
        ("--stereo anaglyph", &[]),
    ] {
        desk.succeed(&format!("animate tour.ron -o a.mp4 --size 64x32 --samples 1 {options}"));
        let shown = "-v error -count_frames -show_entries stream=nb_read_frames:stream_side_data -of flat";
        let ran = Ran::of(Command::new("ffprobe").args(shown.split(' ')).arg(desk.path("a.mp4")));
        let found =
            ["top and bottom", "side by side", "equirectangular"].into_iter().filter(|tag| ran.out.contains(tag));
        assert_eq!(Vec::from_iter(found), expected);
        assert!(ran.out.contains("nb_read_frames=\"3\"") && ran.errors.is_empty(), "{} {}", ran.out, ran.errors);

        let frame = String::from_utf8_lossy(&desk.bytes("a-frames/000000.png")).into_owned();
        let tags = ["StereoMode>top-bottom<", "sTER\u{1}", "<GPano:ProjectionType>equirectangular<"];
        let wanted = ["over-under", "side-by-side", "panorama"].map(|word| options.contains(word));
        assert_eq!(tags.map(|tag| frame.contains(tag)), wanted);
    }
    desk.succeed("render menger -o a.exr --panorama --size 64x32 --samples 1");
    let header = exr::meta::MetaData::read_from_file(desk.path("a.exr"), true).unwrap().headers.remove(0);
    assert_eq!(header.own_attributes.environment_map, Some(exr::meta::attribute::EnvironmentMap::LatitudeLongitude));
}
