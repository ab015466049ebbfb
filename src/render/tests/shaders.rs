//! Checks of the WGSL that need no GPU.

use std::collections::HashSet;

use naga::back::{hlsl, msl};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use proptest::prelude::*;

use crate::bookmark::shipped;
use crate::bookmark::tests::{any_scene, classic_sample, config, layered_sample, scene};
use crate::formula::custom::EXAMPLES;
use crate::render::passes::{march, points, record};
use crate::render::recording::Recording;
use crate::render::sampling::Batch;
use crate::render::shader::uniform::Kind;
use crate::render::shader::{Shader, Source, Variant, parse};
use crate::render::{
    Coverage, DriverQuirks, Encoding, Eye, Lattice, Output, PASSES, Pass, Probe, Quality, Query, Records, Shot, Show,
    Spot, Stage,
};
use crate::scene::Scene;

const SIZE: [u32; 2] = [64, 36];

/// Every pass, both instruments, and for an exact shot of one sample what a mesh asks.
fn recording(shot: &Shot<'_>, quirks: DriverQuirks) -> Recording {
    let mut recording = record(shot, quirks, PASSES.iter().chain([&Pass::AUDIT]));
    recording
        .passes
        .extend([march::inspector(shot, quirks, [0, 0], 1), march::slicer(shot, quirks, &Probe::default())]);
    if shot.batch.is_none() && shot.records == Records::Picture {
        let queries = [Query::Distance, Query::Block, Query::Edge, Query::Vertex, Query::Colour];
        let spots = [Spot::new(glam::Vec3::ZERO, glam::Vec3::ZERO)];
        recording.passes.extend(queries.map(|query| points::asking(shot, quirks, &Lattice::default(), query, &spots)));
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
    shipped::ALL
        .iter()
        .map(|shipped| shipped.scene())
        .chain(examples)
        .chain([classic_sample(), layered_sample()])
        .collect()
}

fn validate(module: &naga::Module) -> ModuleInfo {
    Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(module).unwrap()
}

fn to_metal(module: &naga::Module, info: &ModuleInfo) -> String {
    let options = msl::Options { lang_version: (2, 1), ..msl::Options::default() };
    let (metal, entries) = msl::write_string(module, info, &options, &msl::PipelineOptions::default()).unwrap();
    assert!(metal.contains(entries.entry_point_names[0].as_ref().unwrap()));
    metal
}

/// As Metal and DX12 get it.
fn translate(module: &naga::Module, info: &ModuleInfo) {
    to_metal(module, info);
    let (mut direct3d, options, pipeline) = (String::new(), hlsl::Options::default(), hlsl::PipelineOptions::default());
    let entries = hlsl::Writer::new(&mut direct3d, &options, &pipeline).write(module, info, None).unwrap();
    assert!(direct3d.contains(entries.entry_point_names[0].as_ref().unwrap()));
}

/// Metal makes an `int` of `&` or `|` between two bools, and will not put that into a struct.
fn bitwise_bools(module: &naga::Module, info: &ModuleInfo) -> usize {
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let count = |(function, info): (&naga::Function, &naga::valid::FunctionInfo)| {
        let is_bitwise = |(handle, expression): &(naga::Handle<naga::Expression>, &naga::Expression)| {
            use naga::BinaryOperator::{And, InclusiveOr};
            matches!(expression, naga::Expression::Binary { op: And | InclusiveOr, .. })
                && *info[*handle].ty.inner_with(&module.types) == naga::TypeInner::Scalar(naga::Scalar::BOOL)
        };
        function.expressions.iter().filter(is_bitwise).count()
    };
    functions.chain([(&module.entry_points[0].function, info.get_entry_point(0))]).map(count).sum()
}

/// What holds for a shader that a GPU gets.
fn check_for_gpus(module: &naga::Module, name: &str) {
    let info = validate(module);
    translate(module, &info);
    assert_eq!(bitwise_bools(module, &info), 0, "{name}");
    let globals = || module.global_variables.iter().map(|(_, global)| global);
    let mut names =
        globals().map(|global| &global.name).chain(module.functions.iter().map(|(_, function)| &function.name));
    assert!(!names.any(|name| matches!(name.as_deref(), Some("opaque_zero" | "loops_still_run"))), "{name}");
    // WebGPU promises no more than these to a stage.
    let (limits, mut counts) = (wgpu::Limits::default(), [0; 3]);
    for global in globals() {
        match module.types[global.ty].inner {
            naga::TypeInner::Image { class: naga::ImageClass::Storage { .. }, .. } => counts[0] += 1,
            naga::TypeInner::Image { .. } => counts[1] += 1,
            _ => counts[2] += u32::from(global.space == naga::AddressSpace::Uniform),
        }
    }
    assert!(counts[0] <= limits.max_storage_textures_per_shader_stage, "{name}");
    assert!(counts[1] <= limits.max_sampled_textures_per_shader_stage, "{name}");
    assert!(counts[2] <= limits.max_uniform_buffers_per_shader_stage, "{name}");
}

/// Checks the variants that have not been `seen`: in both stages as a GPU gets them, and as llvmpipe does.
fn check(shot: &Shot<'_>, seen: &mut HashSet<(Variant, Stage, DriverQuirks)>) {
    let none = DriverQuirks::default();
    for (stage, quirks) in [(Stage::Compute, none), (Stage::Fragment, none), (Stage::Fragment, DriverQuirks::LLVMPIPE)]
    {
        let recording = recording(shot, quirks);
        for (place, draw) in recording.draws() {
            let variant = recording.variant(place, draw);
            if !seen.insert((variant.clone(), stage, quirks)) {
                continue;
            }
            let Shader { main, vertex, bindings } = Shader::new(&variant, stage, quirks, 30).unwrap();
            for module in vertex.iter().chain([&main]) {
                if quirks == none { check_for_gpus(module, draw.name) } else { drop(validate(module)) }
            }
            for name in bindings.iter().filter(|name| !name.starts_with("kernel_")) {
                let mut known = recording.published(place).chain(&draw.resources);
                assert!(known.any(|(known, _)| known == name), "{} reads {name}", draw.name);
            }
        }
    }
}

#[test]
fn every_variant_is_valid_with_no_optional_capability_and_translates_to_msl_and_hlsl() {
    let mut seen = HashSet::new();
    for (turn, scene) in scenes().iter().enumerate() {
        shots(scene, turn).iter().for_each(|shot| check(shot, &mut seen));
    }
}

#[test]
fn a_users_bools_reach_metal_as_bools() {
    let source = "struct Side { is_in: bool, bits: u32 }\n\
        fn estimate(p: vec3f) -> f32 { let side = Side((p.x > 3.25) | ((p.y > 4.25) & (p.z > 5.25)), u32(p.x) & 77u); \
        return length(p) - select(1.0, f32(side.bits), side.is_in); }";
    let (scene, none) = (scene(&format!("formula: Custom(source: {source:?})")), DriverQuirks::default());
    let variant = recording(&Shot::new(&scene, SIZE), none).variants().find(|variant| variant.name == "trace").unwrap();
    let module = Shader::new(&variant, Stage::Compute, none, 0).unwrap().main;
    let metal = to_metal(&module, &validate(&module));
    let line = metal.lines().find(|line| line.contains("3.25")).unwrap();
    assert!(line.contains("3.25) || ((") && line.contains("4.25) && (") && line.contains(" & 77u"), "{line}");
}

#[test]
fn a_loop_tests_at_both_ends_only_where_the_driver_needs_that() {
    let linked = |two_exits: bool| {
        let island = shipped::scene("island");
        let quirks = DriverQuirks { needs_two_exits: two_exits, ..DriverQuirks::default() };
        let variant = recording(&Shot::new(&island, SIZE), quirks).variants().next().unwrap();
        variant.source_for(Stage::Compute, quirks).link(&variant.blocks).unwrap()
    };
    assert_eq!(linked(true).matches("if !(head.x < 0.0) { break; }").count(), 2);
    assert!(!linked(true).contains("while head.x") && linked(false).contains("while head.x < 0.0 {"));
    assert!(!linked(false).contains("{ break; }"));
}

#[test]
fn every_file_is_used_and_imports_what_it_uses() {
    let mut files = HashSet::new();
    for (turn, scene) in scenes().iter().enumerate() {
        let quirks = DriverQuirks::LLVMPIPE;
        for variant in shots(scene, turn).iter().flat_map(|shot| Vec::from_iter(recording(shot, quirks).variants())) {
            let (source, blocks) = (variant.source_for(Stage::Fragment, quirks), variant.blocks);
            for file in source.files(&blocks).into_iter().filter(|file| files.insert(*file)) {
                let alone = source.clone().for_entry(file).link_alone(&blocks).unwrap();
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
    assert!(error(Source::new("lib/gone")).contains("there is no lib/gone"));
    assert!(error(Source::new("lib/waves")).contains("the pass supplies no count WAVES"));
    let unknown = parse(&Source::new("lib/common").link(&[]).unwrap()).unwrap_err();
    assert!(unknown.to_string().contains("SPECIALISES"), "{unknown}");
}

#[test]
fn uniform_blocks_have_the_layout_that_naga_gives_them() {
    let island = shipped::scene("island");
    let mut checked = HashSet::new();
    for variant in recording(&Shot::new(&island, SIZE), DriverQuirks::default()).variants() {
        let (source, blocks) = (variant.source_for(Stage::Compute, DriverQuirks::default()), variant.blocks);
        let module = parse(&source.link(&blocks).unwrap()).unwrap();
        for (_, declared) in module.types.iter() {
            let inner = blocks
                .iter()
                .flat_map(|block| block.members)
                .filter_map(|(_, kind)| if let Kind::Block(inner) = kind { Some(inner) } else { None });
            let Some(block) =
                blocks.iter().chain(inner).find(|block| declared.name.as_deref() == Some(block.type_name))
            else {
                continue;
            };
            let naga::TypeInner::Struct { members, span } = &declared.inner else { panic!("{declared:?}") };
            let starts: Vec<usize> = members.iter().map(|member| member.offset as usize / 4).collect();
            assert_eq!((starts, (*span as usize / 4).next_multiple_of(4)), block.offsets(), "{}", block.type_name);
            checked.insert(block.variable);
        }
    }
    assert_eq!(checked.len(), 15);
}

proptest! {
    #![proptest_config(config(25))]

    #[test]
    fn any_mix_of_options_is_valid(scene in any_scene(), turn in 0..420_usize) {
        check(&shots(&scene, turn)[1], &mut HashSet::new());
    }
}
