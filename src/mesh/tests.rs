use std::collections::{HashMap, HashSet};
use std::f64::consts::PI;

use glam::{DQuat, DVec3, UVec3, Vec3};
use pollster::FutureExt;

use super::air::Air;
use super::bits::{Bits, SIDE};
use super::grid::places;
use super::placement::Placement;
use super::region::Region;
use super::surface::Surface;
use super::{Account, Keep, Mesh, Meshing, Model, Print, simplify};
use crate::bookmark::tests::scene;
use crate::formula::Formula;
use crate::param::{Point, Random};
use crate::render::tests::{canvas, custom, with};
use crate::scene::Scene;

fn at(resolution: u32) -> Meshing {
    Meshing { resolution, ..Meshing::default() }
}

fn try_make(scene: &Scene, meshing: &Meshing) -> anyhow::Result<Model> {
    meshing.make(&mut canvas(), scene, false, &|_| Ok(())).block_on()
}

/// It is checked to be a closed manifold, also to a reader that knows a vertex only by its place.
fn made(scene: &Scene, meshing: &Meshing) -> Mesh {
    let Model { mesh, account: Account { cautions, .. }, .. } = try_make(scene, meshing).unwrap();
    assert!(cautions.is_empty() || meshing.triangles.is_some(), "{cautions:?}");
    assert_closed(&mesh);
    let places: HashSet<_> = mesh.vertices.iter().map(|at| at.to_array().map(f32::to_bits)).collect();
    assert!(places.len() == mesh.vertices.len() && mesh.vertices.iter().all(|at| at.is_finite()));
    assert!(mesh.pieces().1.iter().all(|volume| *volume > 0.0));
    mesh
}

/// Each edge is passed once each way, and each vertex's triangles make one fan.
fn assert_closed(mesh: &Mesh) {
    let mut next = HashMap::new();
    let mut fans = vec![(0, 0); mesh.vertices.len()];
    for &[a, b, c] in &mesh.triangles {
        for (from, to, other) in [(a, b, c), (b, c, a), (c, a, b)] {
            assert!(from != to && next.insert((from, to), other).is_none(), "an edge is passed twice the same way");
            fans[from as usize] = (to, fans[from as usize].1 + 1);
        }
    }
    for (vertex, (first, count)) in (0..).zip(fans) {
        let around = std::iter::successors(Some(next[&(vertex, first)]), |near| Some(next[&(vertex, *near)]));
        assert!(count >= 3 && around.take_while(|near| *near != first).count() + 1 == count, "a vertex has two fans");
    }
}

fn volume(mesh: &Mesh) -> f64 {
    mesh.triangles.iter().map(|triangle| mesh.corners(triangle)).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

/// The pieces and the tunnels.
fn topology(mesh: &Mesh) -> [usize; 2] {
    let pieces = mesh.pieces().1.len();
    [pieces, (2 * pieces + mesh.triangles.len() / 2 - mesh.vertices.len()) / 2]
}

#[track_caller]
fn assert_near(found: f64, right: f64, share: f64) {
    assert!((found / right - 1.0).abs() < share, "{found} is not {right}");
}

#[test]
fn any_samples_give_a_closed_manifold_about_the_air_that_is_joined_to_the_outside() {
    for (seed, solid_share) in [(1, 0.15), (2, 0.35), (3, 0.5), (4, 0.62), (5, 0.7), (6, 0.85)] {
        let (mut random, blocks) = (Random::new(seed), UVec3::new(4, 3, 3));
        let size = blocks * SIDE;
        let is_inner = |at: &UVec3| at.min_element() > 0 && at.cmplt(size - 1).all();
        let solid: HashSet<UVec3> =
            places(size).filter(is_inner).filter(|_| random.between(0.0, 1.0) < solid_share).collect();
        let (mut outside, mut front) = (HashSet::new(), vec![UVec3::ZERO]);
        while let Some(at) = front.pop() {
            if at.cmplt(size).all() && !solid.contains(&at) && outside.insert(at) {
                front.extend(UVec3::AXES.iter().flat_map(|axis| [at + axis, at.wrapping_sub(*axis)]));
            }
        }

        // An estimate that overshoots has passed two blocks as empty.
        let occupied: Vec<UVec3> = places(blocks).filter(|at| at.y != 1 || at.z != 1 || at.x > 1).collect();
        let (mut air, mut known) = (Air::new(blocks, &occupied), 0);
        air.pour();
        while let Some(block) = air.spread(known).first() {
            let mut bits = Bits::NONE;
            for at in places(UVec3::splat(SIDE)).filter(|at| !solid.contains(&(block * SIDE + at))) {
                bits.0[at.z as usize] |= 1 << (at.x + SIDE * at.y);
            }
            air.learn(known, bits);
            known += 1;
        }
        assert!(places(size).all(|at| air.in_block(at / SIDE).has(at % SIDE) == outside.contains(&at)), "seed {seed}");

        let (surface, mut mesh) = (Surface::of(&air), Mesh::default());
        for cell in &surface.cells {
            let mut jitter = || Vec3::from([(); 3].map(|()| random.between(0.45, 0.55) as f32));
            mesh.vertices.extend((0..cell.case().sheets).map(|_| cell.at().as_vec3() + jitter()));
            let quads = cell.crossed().map(|axis| surface.quad(cell, axis));
            mesh.triangles.extend(quads.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]));
        }
        assert_closed(&mesh);
        assert_near(volume(&mesh), f64::from(size.element_product()) - outside.len() as f64, 0.01);
        let (before, count) = (topology(&mesh), mesh.triangles.len());
        simplify::simplify(&mut mesh, 4, &|_| Ok(())).unwrap();
        assert_closed(&mesh);
        assert!(topology(&mesh) == before && 3 * mesh.triangles.len() < 2 * count);
    }
}

#[test]
fn sponges_have_their_volume_and_their_tunnels_at_any_resolution_and_when_simplified() {
    for (levels, tunnels, resolutions, fewest) in [(1, 5, [7, 27, 40], 200), (2, 81, [18, 31, 64], 2000)] {
        let sponge = scene(&format!("formula: Menger(iterations: {levels})"));
        let simplified = Meshing { triangles: Some(fewest), ..at(resolutions[2]) };
        for meshing in resolutions.map(at).into_iter().chain([simplified]) {
            let mesh = made(&sponge, &meshing);
            assert_eq!(topology(&mesh), [1, tunnels], "{meshing:?}");
            assert_near(volume(&mesh), 8.0 * (20.0_f64 / 27.0).powi(levels), 0.005);
            assert!(meshing.triangles.is_none_or(|most| mesh.triangles.len() == most as usize));
        }
    }
}

#[test]
fn the_corner_of_a_sponge_sixty_levels_down_is_a_sponge() {
    let side = 2.0 / 3.0_f64.powi(60);
    let corner = Point::from([1.0; 3]);
    let region = Region::between(&corner.plus(DVec3::splat(-side), side), &corner);
    let meshing = Meshing { region: Some(region), ..at(31) };
    let mesh = made(&scene("formula: Menger(iterations: 62)"), &meshing);
    assert_eq!(topology(&mesh), [1, 81]);
    assert_near(volume(&mesh), (side / 1e-29).powi(3) * 400.0 / 729.0, 0.005);
    let shallow = try_make(&custom("length(p) - 1.732", ""), &meshing).err().unwrap().to_string();
    assert!(shallow.contains("finer than 32-bit floats"), "{shallow}");
}

#[test]
fn random_formulas_in_random_boxes_are_closed_and_have_their_vertices_on_the_surface() {
    let mut random = Random::new(18);
    let all = Formula::all();
    let drawn = [(); 7].map(|()| all[random.between(0.0, all.len() as f64 - 0.01) as usize].clone());
    for (turn, formula) in drawn.into_iter().chain(["Hybrid", "Combination"].map(Formula::called)).enumerate() {
        let size = formula.shape().size();
        let level = random.signed() * 0.2 * size;
        let scene = with(&Scene { formula, ..Scene::default() }, &[&format!("water=(level: {level})")]);
        let corners = [-1.0, 1.0].map(|side| Point::from([(); 3].map(|()| side * size * random.between(0.35, 0.9))));
        let region = Region::between(&corners[0], &corners[1]);
        let keep = [Keep::Above, Keep::Below, Keep::All][turn % 3];
        let meshing = Meshing { region: Some(region.clone()), keep, ..at(40) };
        let (mesh, cell) = (made(&scene, &meshing), region.size.max_element() / 40.0);
        let [mut low, mut high] = corners.map(|corner| corner.to_vec());
        match keep {
            Keep::Above => low.z = level,
            Keep::Below => high.z = level,
            _ => {}
        }
        let mut field = scene.field(100);
        (field.eye, field.iterations) = (DVec3::ZERO, scene.iterations_for(cell, 100));
        let in_cells = |at: &Vec3| {
            let past_box = (low - at.as_dvec3()).max(at.as_dvec3() - high).max_element();
            assert!(past_box < 1e-5 * size);
            field.distance(at.as_dvec3()).max(past_box) / cell
        };
        let astray = mesh.vertices.iter().map(in_cells).filter(|distance| !(-0.1..0.7).contains(distance)).count();
        assert!(100 * astray <= mesh.vertices.len(), "{}: {astray} of {}", scene.label(), mesh.vertices.len());
        let fewer = made(&scene, &Meshing { triangles: Some(mesh.triangles.len() as u32 / 3), ..meshing });
        assert_near(volume(&fewer), volume(&mesh), 0.05);
    }
}

#[test]
fn a_tilted_cube_keeps_its_edges_and_corners() {
    let turn = DQuat::from_euler(glam::EulerRot::XYZ, 0.4, 0.7, 0.2);
    let slabs = DVec3::AXES.map(|axis| format!("abs(dot(p, vec3f{:?}))", <(f64, f64, f64)>::from(turn * axis)));
    let mesh = made(&custom(&format!("max({}, max({}, {})) - 1.0", slabs[0], slabs[1], slabs[2]), ""), &at(32));
    let cell = mesh.bounds().size().max_element() / 30.0;
    let off = |at: DVec3| ((turn.inverse() * at).abs().max_element() - 1.0).abs() / cell;
    assert!(mesh.vertices.iter().all(|at| off(at.as_dvec3()) < 0.03));
    // A triangle that cut across an edge would have its middle inside.
    let middles = mesh.triangles.iter().map(|triangle| mesh.corners(triangle).iter().sum::<DVec3>() / 3.0);
    assert!(100 * middles.filter(|at| off(*at) > 0.03).count() < mesh.triangles.len() / 2);
    assert_near(volume(&mesh), 8.0, 5e-4);
}

/// A hollow ball with a pearl inside, a smaller ball, and between them a wire that is far thinner than a cell.
fn balls() -> Scene {
    let (shell, pearl) = ("abs(length(p) - 0.8) - 0.2", "length(p) - 0.3");
    let wire = "length(p - vec3f(clamp(p.x, 0.9, 2.0), 0.0, 0.0)) - 0.0001";
    custom(&format!("min(min({shell}, {pearl}), min(length(p - vec3f(2.0, 0.0, 0.0)) - 0.5, {wire}))"), "")
}

#[test]
fn a_sealed_void_goes_with_what_floats_in_it_and_the_largest_piece_can_be_kept_alone() {
    let (both, ball) = (made(&balls(), &at(80)), 4.0 / 3.0 * PI);
    assert_eq!(topology(&both), [2, 0]);
    assert_near(volume(&both), 1.125 * ball, 0.005);
    assert_near(volume(&made(&balls(), &Meshing { is_largest_only: true, ..at(80) })), ball, 0.005);

    // The water opens the void, and cuts the pearl.
    let wet = with(&balls(), &["water=(level: 0)"]);
    let above = made(&wet, &at(80));
    assert!(topology(&above) == [3, 0] && above.bounds().min.z.abs() < 1e-6);
    assert_near(volume(&above), 0.5 * (1.125 - 0.216 + 0.027) * ball, 0.005);
    assert_near(volume(&made(&with(&wet, &["camera.eye=(0, -3, -1)"]), &at(80))), 1.125 * ball, 0.005);
}

#[test]
fn a_print_has_its_size_and_its_least_thickness() {
    let mesh = made(&balls(), &Meshing { print: Some(Print { size: 70.0, thickness: 3.0 }), ..at(80) });
    let bounds = mesh.bounds();
    assert!(bounds.min.length() < 1e-4 && (bounds.max.x - 70.0).abs() < 1e-4 && topology(&mesh) == [1, 0]);
    let middle = 0.5 * bounds.max;
    let on_wire = mesh.vertices.iter().map(|at| at.as_dvec3() - middle).filter(|at| (7.5..11.5).contains(&at.x));
    let widths: Vec<f64> = on_wire.map(|at| 2.0 * at.y.hypot(at.z)).collect();
    assert!(widths.len() > 20 && widths.iter().all(|width| (2.95..3.3).contains(width)), "{widths:?}");
}

#[test]
fn a_misleading_estimate_gets_a_wider_box_or_a_warning() {
    // The estimate of the rod is a hundred times too long, and that of the ball is never over a half.
    let with_rod = |length: f64| {
        let rod = format!("100.0 * (length(p - vec3f(clamp(p.x, 0.0, {length:?}), 0.0, 0.0)) - 0.1)");
        custom(&format!("min(min(length(p) - 1.0, 0.5), select({rod}, 1.0, p.x > 9.0))"), "")
    };
    assert_near(made(&with_rod(1.3), &at(48)).bounds().max.x, 1.4, 0.02);
    let far = try_make(&with_rod(8.0), &at(48)).map(|model| model.account.cautions.concat());
    assert!(far.as_ref().is_ok_and(|cautions| cautions.contains("is cut off")), "{far:?}");
    let lattice = try_make(&custom("min(length(p - 9.0 * round(p / 9.0)) - 0.5, 0.5)", ""), &at(48));
    assert!(lattice.err().unwrap().to_string().contains("no end"));
}

#[test]
fn what_the_grid_or_simplifying_spoils_is_told() {
    let (sponge, print) =
        (scene("formula: Menger(iterations: 2), water: (level: 0)"), Print { size: 64.0, thickness: 1.0 });
    let wide = Region { centre: Point::default(), size: DVec3::splat(20.0) };
    for (meshing, told) in [
        (Meshing { print: Some(print), ..at(32) }, "only 0.4 cells"),
        (Meshing { region: Some(wide), ..at(100) }, "only 10 cells across"),
        (Meshing { triangles: Some(50), ..at(32) }, "50 triangles are too few"),
        (Meshing { triangles: Some(50), ..at(32) }, "changed its volume"),
    ] {
        let Account { cautions, summary, .. } = try_make(&sponge, &meshing).unwrap().account;
        assert!(
            cautions.concat().contains(told) && summary.ends_with("cut at the water's level"),
            "{cautions:?} {summary}"
        );
    }
}

#[test]
fn vertices_that_share_a_place_are_parted_by_next_to_nothing() {
    let places = [Vec3::ZERO, Vec3::NEG_ONE * 0.0, Vec3::ZERO, Vec3::splat(900.0), Vec3::splat(900.0), Vec3::X];
    let mut mesh = Mesh { vertices: places.into(), triangles: Vec::new() };
    Placement { scale: 1.0, offset: DVec3::ZERO, remark: None }.apply(&mut mesh);
    for (index, at) in mesh.vertices.iter().enumerate() {
        assert!(at.distance(places[index]) < 1e-3 && !mesh.vertices[..index].contains(at));
    }
}

#[test]
fn each_vertex_has_the_colour_of_its_part() {
    let ball = |x: i32, colour: &str| format!("(shape: Ball(), position: ({x}, 0, 0), paint: (colour: {colour}))");
    let pair =
        scene(&format!("formula: Combination(parts: [{}, {}])", ball(-2, "(1, 0, 0)"), ball(2, "(0, 0.2159, 1)")));
    let Model { mesh, colours, .. } = at(32).make(&mut canvas(), &pair, true, &|_| Ok(())).block_on().unwrap();
    let right = mesh.vertices.iter().map(|at| if at.x < 0.0 { [255, 0, 0] } else { [0, 128, 255] });
    assert!(colours.len() > 100 && right.eq(colours));
}

#[test]
fn progress_only_rises_and_a_stop_at_any_point_leaves_the_old_file() {
    let (folder, sponge) = (tempfile::tempdir().unwrap(), scene("formula: Menger(iterations: 1)"));
    let (file, meshing) = (folder.path().join("a.stl"), Meshing { triangles: Some(500), ..at(24) });
    std::fs::write(&file, "old").unwrap();
    for until in [0.0, 0.1, 0.3, 0.6, 0.96, 0.97, 2.0] {
        let last = std::cell::Cell::new(0.0);
        let listen = |share: f64| {
            assert!((last.replace(share) - 1e-9..=1.0).contains(&share));
            if share < until { Ok(()) } else { Err(anyhow::anyhow!("stopped")) }
        };
        let is_written = meshing.write(&mut canvas(), &sponge, &file, &listen).block_on().is_ok();
        assert_eq!([is_written, std::fs::read(&file).unwrap() != b"old"], [until > 1.0; 2]);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn an_estimate_of_any_steepness_and_size_has_its_mesh() {
    let ball = 4.0 / 3.0 * PI;
    for (estimate, volume) in [
        ("length(p / vec3f(1.0, 0.5, 0.2)) - 1.0", 0.1 * ball),
        ("length(p) - 80.0", 512_000.0 * ball),
        ("0.05 * (length(p - vec3f(70.0, 0.0, 0.0)) - 1.0)", ball),
        ("20.0 * dot(p, p) - 0.002", 1e-6 * ball),
    ] {
        let pieces = made(&custom(estimate, ""), &Meshing { resolution: 48, ..Meshing::default() });
        let bounds = pieces.bounds().size();
        assert!(
            matches!(pieces.pieces().1[..], [found] if (found / volume - 1.0).abs() < 0.02),
            "{estimate}: {:?} in {bounds}",
            pieces.pieces().1
        );
    }
}
