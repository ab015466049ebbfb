use std::cell::Cell;
use std::path::Path;

use pollster::FutureExt;

use super::poster::{Format, Order, Poster};
use super::so_far::SoFar;
use super::still::Audience;
use super::view::View;
use crate::bookmark::tests::scene;
use crate::bookmark::{self, shipped};
use crate::render::schedule::Samples;
use crate::render::tests::{canvas, with};
use crate::scene::Scene;

const SIZE: [u32; 2] = [200, 120];
const TILE: [u32; 2] = [64, 64];
const BALL: &str = "name: \"Ünï\", formula: Julia(c: (0, 0, 0, 0)), sky: Uniform((0, 0, 1))";

pub(super) fn written(poster: Poster, scene: &Scene) -> image::DynamicImage {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(if poster.format == Format::Exr { "a.exr" } else { "a.png" });
    poster.write(&mut canvas(), &Order::still(scene, &file), Audience::none()).block_on().unwrap();
    assert_eq!(bookmark::open(&file).unwrap(), *scene);
    image::open(file).unwrap()
}

#[test]
fn a_tiled_file_equals_the_untiled_one_in_every_format_and_resumes() {
    let island = shipped::scene("island");
    let inked = with(&island, &["post.glow=()", "material.model=Toon(outline: 0.01)", "lens=()"]);
    let folder = tempfile::tempdir().unwrap();
    for (scene, format) in [(&island, Format::Png), (&island, Format::Exr), (&inked, Format::Png16)] {
        let poster = Poster { format, ..Poster::new(SIZE, 2) };
        let [whole, tiled] = ["whole", "tiled"].map(|name| folder.path().join(name));
        poster.write(&mut canvas(), &Order::still(scene, &whole), Audience::none()).block_on().unwrap();
        let stop = |share: f64| if share < 0.6 { Ok(()) } else { Err(anyhow::anyhow!("stopped")) };
        let old = std::fs::read(&tiled).ok();
        assert!(
            poster
                .write_in(TILE, &mut canvas(), &Order::still(scene, &tiled), Audience::hearing(&stop))
                .block_on()
                .is_err()
        );
        assert_eq!(std::fs::read(&tiled).ok(), old);

        let least = Cell::new(1.0_f64);
        let listen = |share: f64| {
            least.set(least.get().min(share));
            Ok(())
        };
        poster
            .write_in(TILE, &mut canvas(), &Order::still(scene, &tiled), Audience::hearing(&listen))
            .block_on()
            .unwrap();
        assert!(least.get() > 0.45, "it started again from {}", least.get());
        assert!(std::fs::read(&whole).unwrap() == std::fs::read(&tiled).unwrap(), "{format:?}");
        assert!(!Path::new(&folder.path().join("tiled.parts")).exists());
    }
}

#[test]
fn the_tiles_of_another_scene_are_not_resumed() {
    let (folder, poster) = (tempfile::tempdir().unwrap(), Poster::new(SIZE, 1));
    let (file, red) = (folder.path().join("a.png"), with(&scene(BALL), &["sky=Uniform((1, 0, 0))"]));
    let stop = |share: f64| if share < 0.6 { Ok(()) } else { Err(anyhow::anyhow!("stopped")) };
    poster.write_in(TILE, &mut canvas(), &Order::still(&red, &file), Audience::hearing(&stop)).block_on().unwrap_err();
    poster.write_in(TILE, &mut canvas(), &Order::still(&scene(BALL), &file), Audience::none()).block_on().unwrap();
    assert_eq!(image::open(file).unwrap().into_rgb8().get_pixel(0, 0).0[0], 0);
}

#[test]
fn sixteen_bits_refine_eight_and_a_clear_sky_leaves_no_fringe() {
    let poster = Poster::new(SIZE, 8);
    let eight = written(poster, &scene(BALL)).into_rgb16();
    let sixteen = written(Poster { format: Format::Png16, ..poster }, &scene(BALL)).into_rgb16();
    assert!(
        eight.iter().zip(sixteen.iter()).all(|(a, b)| a.abs_diff(*b) <= 257)
            && sixteen.iter().any(|part| part % 257 != 0)
    );

    let unlit = with(&scene(BALL), &["lights.ambient=0", "material.model=Lambert", "material.palette.gradient=Gold"]);
    for format in [Format::Png, Format::Exr] {
        let clear = written(Poster { transparent: true, format, ..poster }, &unlit).into_rgba8();
        assert_eq!([clear.get_pixel(0, 0).0[3], clear.get_pixel(100, 60).0[3]], [0, 255]);
        let edge: Vec<_> = clear.pixels().filter(|pixel| (1..255).contains(&pixel.0[3])).collect();
        assert!(edge.len() > 100 && edge.iter().all(|pixel| pixel.0[2] <= pixel.0[0]), "the blue sky shows");
    }
}

#[test]
fn a_panorama_puts_a_ball_at_its_bearing_and_size() {
    // From twice its radius away, a ball spans 60°. It lies to the left, and 30° up.
    let scene = with(&scene(BALL), &["camera=(eye: (1.7320508, 0, -1), target: (1.7320508, 1, -0.5))"]);
    let picture =
        written(Poster { view: View::Panorama, transparent: true, ..Poster::new([360, 180], 1) }, &scene).into_rgba8();
    let solid = |pixels: &mut dyn Iterator<Item = (u32, u32)>| {
        pixels.map(|(x, y)| picture.get_pixel(x, y).0[3] > 0).collect::<Vec<_>>()
    };
    let (column, row) = (solid(&mut (0..180).map(|y| (90, y))), solid(&mut (0..360).map(|x| (x, 60))));
    let ends = |line: &[bool]| {
        [line.iter().position(|solid| *solid).unwrap(), line.iter().rposition(|solid| *solid).unwrap() + 1]
    };
    assert!(ends(&column)[0].abs_diff(30) <= 1 && ends(&column)[1].abs_diff(90) <= 1, "{:?}", ends(&column));
    assert!(ends(&row).iter().sum::<usize>().abs_diff(180) <= 1);
}

#[test]
fn a_lens_blurs_an_edge_by_its_circle_of_confusion_and_not_at_its_focus() {
    let edge = "name: \"Edge\", formula: Menger(iterations: 0), camera: (eye: (1, -2, 0), target: (1, -1, 0))";
    let blur = |focus: f64| {
        let scene = with(&scene(edge), &[&format!("lens=(aperture: 0.05, focus: {focus})")]);
        let picture = written(Poster { transparent: true, ..Poster::new([120, 120], 64) }, &scene).into_rgba8();
        (0..120).filter(|x| (1..255).contains(&picture.get_pixel(*x, 60).0[3])).count()
    };
    // The lens is 0.05 wide at a focus of one half, which puts the edge 0.05 radians, or 6 pixels, out of place.
    // Half of the lens also sees the side behind it, which adds 2, and a pixel is 1 wide.
    assert!((8..=10).contains(&blur(0.5)), "{}", blur(0.5));
    let shallow = with(&scene(edge), &["camera.eye.x=0.5", "camera.target.x=0.5", "lens=(aperture: 0.05)"]);
    let picture = written(Poster { transparent: true, ..Poster::new([160, 120], 64) }, &shallow).into_rgba8();
    assert!((0..160).filter(|x| (1..255).contains(&picture.get_pixel(*x, 60).0[3])).count() <= 2);
}

#[test]
fn motion_blur_smears_an_edge_by_its_travel_while_the_shutter_is_open() {
    // The face is one unit away and fills the left of the picture. The camera slides 40 pixels a frame along it.
    let stop = |time: u32, x: f64| {
        format!(
            "(time: {time}, scene: (formula: Menger(iterations: 0), camera: (eye: ({x}, -2, 0), target: ({x}, 999, 0))))"
        )
    };
    let text = format!("(fps: 1, stops: [{}, {}])", stop(0, 0.1), stop(2, 0.1 + 2.0 / 3.0));
    let (mut tour, folder): (crate::scene::tour::Tour, _) =
        (bookmark::parse(&text, "", Path::new(".")).unwrap(), tempfile::tempdir().unwrap());
    for (shutter, expected) in [(0.0, 0), (90.0, 10), (180.0, 20)] {
        tour.shutter = shutter;
        let poster = Poster { transparent: true, ..Poster::new([200, 120], 64) };
        let film = super::film::Film { tour: &tour, poster, frames: 1..2, share: None, output: folder.path() };
        let drawn = [(); 2].map(|()| film.draw(&mut canvas(), None, Audience::none()).block_on().unwrap().drawn);
        let picture = image::open(folder.path().join("000001.png")).unwrap().into_rgba8();
        let smear = (0..200).filter(|x| (1..255).contains(&picture.get_pixel(*x, 60).0[3])).count();
        assert!(drawn == [1, 0] && smear.abs_diff(expected) <= 2, "{shutter}°: {smear} pixels, {drawn:?}");
    }
}

#[test]
fn the_picture_so_far_fills_in_and_changes_nothing_in_the_file() {
    let (folder, ball) = (tempfile::tempdir().unwrap(), scene(BALL));
    for (samples, format) in [(Samples::AsNeeded, Format::Png), (3.into(), Format::Png16)] {
        let (poster, [watched, alone]) =
            (Poster { format, ..Poster::new(SIZE, samples) }, ["a.png", "b.png"].map(|name| folder.path().join(name)));
        let write = |until: f64| {
            let so_far = SoFar::default();
            let progress = |share: f64| if share <= until { Ok(()) } else { Err(anyhow::anyhow!("stopped")) };
            let audience = Audience { progress: &progress, so_far: Some(&so_far) };
            poster.write_in(TILE, &mut canvas(), &Order::still(&ball, &watched), audience).block_on().ok();
            so_far.picture().unwrap().pixels.clone()
        };
        let (half, whole) = (write(0.5), write(2.0));
        assert_eq!([half[0][3], half[half.len() - 1][3]], [255, 0]);
        poster.write_in(TILE, &mut canvas(), &Order::still(&ball, &alone), Audience::none()).block_on().unwrap();
        assert!(std::fs::read(&watched).unwrap() == std::fs::read(&alone).unwrap(), "{format:?}");
        let file = image::open(&alone).unwrap().into_rgba8();
        assert!(file.iter().zip(whole.as_flattened()).all(|(a, b)| a.abs_diff(*b) <= 1), "{format:?}");
    }
}
