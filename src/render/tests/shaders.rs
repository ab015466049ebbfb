//! Checks of the WGSL that need no GPU.

use std::collections::HashSet;

use naga::back::{hlsl, msl};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use proptest::prelude::*;

use crate::bookmark::shipped;
use crate::bookmark::tests::{any_scene, classic_sample, config, scene};
use crate::formula::custom::EXAMPLES;
use crate::render::passes::{march, points, record};
use crate::render::recording::{Recording, Variant};
use crate::render::sampling::Batch;
use crate::render::shader::{Shader, Source, parse};
use crate::render::{
    Coverage, Encoding, Eye, Lattice, Output, PASSES, Pass, Probe, Projection, Quality, Query, Records, Shot, Show,
    Spot,
};
use crate::scene::Scene;

const SIZE: [u32; 2] = [64, 36];

/// Every pass, both instruments, and for an exact shot of one sample what a mesh asks.
fn recording(shot: &Shot<'_>) -> Recording {
    let mut recording = record(shot, PASSES.iter().chain([&Pass::AUDIT]));
    recording.passes.extend([march::inspector(shot, [0, 0], 1), march::slicer(shot, &Probe::default())]);
    if shot.batch.is_none() && shot.records == Records::Picture {
        let queries = [Query::Distance, Query::Block, Query::Edge, Query::Vertex, Query::Colour];
        let spots = [Spot::new(glam::Vec3::ZERO, glam::Vec3::ZERO)];
        recording.passes.extend(queries.map(|query| points::asking(shot, &Lattice::default(), query, &spots)));
    }
    recording
}

/// The shots that the program takes of a scene. Scenes take turns at the rarer ones.
fn shots(scene: &Scene, turn: usize) -> [Shot<'_>; 3] {
    let outputs = [
        Output::after(1, Some(Encoding::Floats)),
        Output::Upscale { size: [96, 54], history: None },
        Output::Draft { overlay: None },
        Output::Draft { overlay: Some([96, 54]) },
        Output::after(1, Some(Encoding::InPlace)),
    ];
    let rare = Shot {
        show: if turn % 4 == 3 { Show::all()[turn / 4 % Show::all().len()] } else { Show::Picture },
        quality: [Quality::Coarse, Quality::Flexible, Quality::Exact][turn % 3],
        records: [Records::Counts, Records::Optics][turn % 2],
        coverage: [Coverage::Opaque, Coverage::NoSky, Coverage::NoWater][turn / 5 % 3],
        projection: if turn.is_multiple_of(7) { Projection::Panorama } else { Projection::Perspective },
        eye: turn.is_multiple_of(2).then_some(Eye { aside: 0.1, convergence: 1.0, axis: glam::DVec3::Z }),
        output: outputs[turn % outputs.len()],
        ..Shot::new(scene, SIZE)
    };
    let packed = Shot {
        batch: Some(Batch::miniature()),
        output: Output::after(turn as u32 % 2, None),
        ..Shot::new(scene, SIZE)
    };
    [Shot::new(scene, SIZE), rare, packed]
}

fn scenes() -> Vec<Scene> {
    let examples = EXAMPLES.iter().map(|(_, source)| scene(&format!("formula: Custom(source: {source:?})")));
    shipped::ALL.iter().map(|shipped| shipped.scene()).chain(examples).chain([classic_sample()]).collect()
}

fn validate(module: &naga::Module) -> ModuleInfo {
    Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(module).unwrap()
}

/// As Metal and DX12 get it.
fn translate(module: &naga::Module, info: &ModuleInfo) {
    let options = msl::Options { lang_version: (2, 1), ..msl::Options::default() };
    let (metal, entries) = msl::write_string(module, info, &options, &msl::PipelineOptions::default()).unwrap();
    assert!(metal.contains(entries.entry_point_names[0].as_ref().unwrap()));
    let (mut direct3d, options, pipeline) = (String::new(), hlsl::Options::default(), hlsl::PipelineOptions::default());
    let entries = hlsl::Writer::new(&mut direct3d, &options, &pipeline).write(module, info, None).unwrap();
    assert!(direct3d.contains(entries.entry_point_names[0].as_ref().unwrap()));
}

/// Checks the variants that have not been `seen`, as a GPU gets them and as a software driver does.
fn check(recording: &Recording, seen: &mut HashSet<Variant>) {
    for (place, draw) in recording.draws() {
        let variant = recording.variant(place, draw);
        for relayed in [0, 30].into_iter().filter(|_| !seen.contains(&variant)) {
            let Shader { vertex, fragment, bindings } = Shader::new(&variant.source, &variant.blocks, relayed).unwrap();
            [vertex, fragment].iter().for_each(|module| translate(module, &validate(module)));
            for name in bindings {
                let mut known = recording.published(place).chain(&draw.resources);
                assert!(known.any(|(known, _)| *known == name), "{} reads {name}", draw.name);
            }
        }
        seen.insert(variant);
    }
}

#[test]
fn every_variant_is_valid_with_no_optional_capability_and_translates_to_msl_and_hlsl() {
    let mut seen = HashSet::new();
    for (turn, scene) in scenes().iter().enumerate() {
        shots(scene, turn).iter().for_each(|shot| check(&recording(shot), &mut seen));
    }
}

#[test]
fn every_file_is_used_and_imports_what_it_uses() {
    let mut files = HashSet::new();
    for (turn, scene) in scenes().iter().enumerate() {
        for Variant { source, blocks, .. } in
            shots(scene, turn).iter().flat_map(|shot| recording(shot).variants().collect::<Vec<_>>())
        {
            for file in source.files(&blocks).into_iter().filter(|file| files.insert(*file)) {
                let alone = source.clone().for_entry(file).link(&blocks).unwrap();
                parse(&alone).unwrap_or_else(|error| panic!("{file}: {error}"));
            }
        }
    }
    let on_disk = ["lib", "passes"].map(|folder| format!("{}/shaders/{folder}", env!("CARGO_MANIFEST_DIR")));
    assert_eq!(files.len(), on_disk.iter().map(|folder| std::fs::read_dir(folder).unwrap().count()).sum::<usize>());
}

#[test]
fn what_a_shader_names_and_is_not_given_is_an_error() {
    let error = |source: Source| format!("{:#}", source.link(&[]).unwrap_err());
    assert!(error(Source::new("lib/hit").alias("lib/hit", "lib/gone")).contains("there is no lib/gone"));
    assert!(error(Source::new("lib/pixel")).contains("in lib/pixel.wgsl: no pass has published the block view"));
    assert!(error(Source::new("lib/cones")).contains("the pass does not supply KEEP_CLOSEST"));
    assert!(error(Source::new("lib/layers").alias("lib/hit", "lib/layers")).contains("imports itself"));
}

#[test]
fn uniform_blocks_have_the_layout_that_naga_gives_them() {
    let island = shipped::find("island").unwrap().scene();
    let mut checked = HashSet::new();
    for Variant { source, blocks, .. } in recording(&Shot::new(&island, SIZE)).variants() {
        let module = parse(&source.link(&blocks).unwrap()).unwrap();
        for (_, declared) in module.types.iter() {
            let Some(block) = blocks.iter().find(|block| declared.name.as_deref() == Some(block.type_name)) else {
                continue;
            };
            let naga::TypeInner::Struct { members, span } = &declared.inner else { panic!("{declared:?}") };
            let starts: Vec<usize> = members.iter().map(|member| member.offset as usize / 4).collect();
            assert_eq!((starts, (*span as usize / 4).next_multiple_of(4)), block.offsets(), "{}", block.type_name);
            checked.insert(block.variable);
        }
    }
    assert_eq!(checked.len(), 10);
}

proptest! {
    #![proptest_config(config(25))]

    #[test]
    fn any_mix_of_options_is_valid(scene in any_scene(), turn in 0..420_usize) {
        check(&recording(&shots(&scene, turn)[1]), &mut HashSet::new());
    }
}
