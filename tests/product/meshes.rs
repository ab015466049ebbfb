//! Meshes and cameras, as other programs' readers find them.

use std::process::Command;

use glam::{Quat, Vec3};
use ply_rs_bw::ply::{DefaultElement, Property};

use crate::{Desk, Ran};

const SPONGE: &str = "(name: \"A <sponge> & \\\"co\\\"\", formula: Menger(iterations: 1), \
    material: (palette: (gradient: Custom(stops: [(colour: (1, 0.2159, 0))]))))";

fn volume(vertices: &[Vec3], indices: impl Iterator<Item = usize>) -> f32 {
    let corners: Vec<Vec3> = indices.map(|index| vertices[index]).collect();
    corners.chunks(3).map(|corners| corners[0].dot(corners[1].cross(corners[2])) / 6.0).sum()
}

fn numbers<T: bytemuck::Pod>(file: &gltf::Gltf, accessor: gltf::Accessor) -> Vec<T> {
    let view = accessor.view().unwrap();
    bytemuck::pod_collect_to_vec(&file.blob.as_ref().unwrap()[view.offset()..][..view.length()])
}

#[test]
fn every_format_holds_the_same_print() {
    let (desk, is_right) = (Desk::new(), |volume: f32| (volume / 20_000.0 - 1.0).abs() < 0.003);
    desk.write("a.ron", SPONGE);
    for name in ["a.stl", "a.3mf", "a.PLY", "a.glb"] {
        assert_eq!(desk.succeed(&format!("mesh a.ron -o {name} --resolution 20 --size 30")).trim(), name);
    }

    let report = Ran::of(Command::new("admesh").arg(desk.path("a.stl"))).out;
    let figure =
        |name: &str| -> f32 { report.split(name).nth(1).unwrap().split_whitespace().nth(1).unwrap().parse().unwrap() };
    let faults =
        ["Total disconnected facets", "Degenerate facets", "Facets reversed", "Backwards edges", "Normals fixed"];
    assert!(
        faults.map(figure) == [0.0; 5] && figure("Number of parts") == 1.0 && is_right(figure("Volume")),
        "{report}"
    );

    let model = lib3mf::Model::from_reader(std::fs::File::open(desk.path("a.3mf")).unwrap()).unwrap();
    let object = &model.resources.objects[0];
    let mesh = object.mesh.as_ref().unwrap();
    let vertices: Vec<Vec3> = mesh.vertices.iter().map(|at| glam::dvec3(at.x, at.y, at.z).as_vec3()).collect();
    assert!(is_right(volume(
        &vertices,
        mesh.triangles.iter().flat_map(|corners| [corners.v1, corners.v2, corners.v3])
    )));
    assert_eq!(
        (model.unit.as_str(), &model.resources.color_groups[0].colors[..]),
        ("millimeter", &[(255, 128, 0, 255)][..])
    );

    let mut file = std::io::BufReader::new(std::fs::File::open(desk.path("a.PLY")).unwrap());
    let ply = ply_rs_bw::parser::Parser::<DefaultElement>::new().read_ply(&mut file).unwrap().payload;
    assert!(
        ply["vertex"]
            .iter()
            .zip(&vertices)
            .all(|(read, at)| read["y"] == Property::Float(at.y) && read["green"] == Property::UChar(128))
    );
    assert_eq!([ply["vertex"].len(), ply["face"].len()], [vertices.len(), mesh.triangles.len()]);

    let glb = gltf::Gltf::open(desk.path("a.glb")).unwrap();
    let primitive = glb.meshes().next().unwrap().primitives().next().unwrap();
    let metres: Vec<[f32; 3]> = numbers(&glb, primitive.get(&gltf::Semantic::Positions).unwrap());
    assert!(metres.iter().zip(&vertices).all(|([x, y, z], at)| (Vec3::new(*x, -z, *y) * 1e3).abs_diff_eq(*at, 1e-4)));
    assert!(is_right(volume(
        &vertices,
        numbers::<u32>(&glb, primitive.indices().unwrap()).into_iter().map(|index| index as usize)
    )));
    let colours: Vec<[u16; 4]> = numbers(&glb, primitive.get(&gltf::Semantic::Colors(0)).unwrap());
    assert!(colours.iter().all(|colour| colour.map(|part| part >> 8) == [255, 55, 0, 255]));
    assert_eq!(glb.nodes().next().unwrap().name(), Some("A <sponge> & \"co\""));
}

#[test]
fn what_cannot_be_meshed_is_refused_and_the_old_file_stays() {
    let desk = Desk::new();
    desk.write("a.stl", "old");
    desk.write("a.ron", SPONGE);
    for (arguments, cause) in [
        ("a.ron --resolution 2049", "to 2048, the limit"),
        ("a.ron --resolution -1", "from 4 to"),
        ("pseudo-kleinian", "pseudo-kleinian: the solid has no end"),
        ("a.ron --box -0.2,-0.2,-0.2,0.2,0.2,0.2", "a.ron: the box is empty"),
        ("a.ron --box 0,0,0,1,0,1", "the box is empty"),
        ("a.ron --box 0,0,0,1,1", "six numbers"),
        ("a.ron --set water=(level:2) --keep above", "nothing above the water"),
        ("a.ron --keep below", "no water"),
        ("a.ron --thickness 1", "--size"),
        ("a.ron --size 10 --thickness 3", "a quarter"),
    ] {
        desk.run(&format!("mesh {arguments} -o a.stl")).assert_fails(2, cause);
    }
    desk.run("mesh a.ron -o a.obj").assert_fails(2, ".stl, .3mf, .ply or .glb");
    assert_eq!(std::fs::read(desk.path("a.stl")).unwrap(), b"old");
}

#[test]
fn a_tours_camera_is_at_each_stop_at_its_time() {
    let desk = Desk::new();
    let last = "camera: (eye: (3, 0, 4), target: (0, 0, 0), fov: 40)";
    desk.write(
        "tour.ron",
        &format!("(fps: 5, stops: [(scene: (camera: (eye: (0, -2, 0), fov: 40))), (time: 2, scene: ({last}))])"),
    );
    assert_eq!(Ran::of(desk.command("camera tour.ron -o a.glb --size 300x100").env("WGPU_BACKEND", "none")).code, 0);
    let glb = gltf::Gltf::open(desk.path("a.glb")).unwrap();
    let camera = glb.cameras().next().unwrap();
    let gltf::camera::Projection::Perspective(lens) = camera.projection() else { panic!() };
    assert_eq!((lens.yfov(), lens.aspect_ratio()), (40.0_f64.to_radians() as f32, Some(3.0)));
    let tracks: Vec<_> = glb.animations().next().unwrap().samplers().collect();
    let (times, places, turns): (Vec<f32>, Vec<[f32; 3]>, Vec<[f32; 4]>) =
        (numbers(&glb, tracks[0].input()), numbers(&glb, tracks[0].output()), numbers(&glb, tracks[1].output()));
    assert_eq!((times.len(), times[10], places[0], places[10]), (11, 2.0, [0.0, 0.0, 2.0], [3.0, 4.0, 0.0]));
    let [ahead, up] = [Vec3::NEG_Z, Vec3::Y].map(|axis| Quat::from_array(turns[10]) * axis);
    assert!(ahead.abs_diff_eq(Vec3::new(-0.6, -0.8, 0.0), 1e-6) && up.abs_diff_eq(Vec3::new(-0.8, 0.6, 0.0), 1e-6));

    let ran = desk.run("camera deep-cove -o deep.gltf");
    let deep = gltf::Gltf::open(desk.path("deep.gltf")).unwrap();
    let eye = Vec3::from(deep.nodes().next().unwrap().transform().decomposed().0);
    assert!((1.0..10.0).contains(&eye.length()) && ran.errors.contains("in units of 1e-"), "{}", ran.errors);
}
