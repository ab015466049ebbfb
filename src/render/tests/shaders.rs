//! Checks of the WGSL that need no GPU.

use std::collections::HashSet;

use proptest::prelude::*;
use wgpu::naga;

use crate::bookmark::shipped;
use crate::bookmark::tests::{any_scene, config};
use crate::render::passes::{self, light::Look, march, post::PostBlock, water::Sea};
use crate::render::stage::Stage;
use crate::render::uniform::Block;
use crate::render::{Reuse, Shot, Show};

fn stages(shot: &Shot<'_>) -> Vec<Stage> {
    passes::plan(shot)
        .into_iter()
        .flat_map(|plan| plan.stages)
        .chain([march::inspector(shot), march::slicer(shot)])
        .collect()
}

/// As a GPU gets it, and as a software driver does.
fn validate(stage: &Stage) {
    for relayed in [0, 30] {
        let mut validator =
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
        let valid = validator.validate(&stage.module(relayed).unwrap());
        valid.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&stage.wgsl(relayed))));
    }
}

#[test]
fn every_shipped_variant_is_valid_with_no_optional_capability() {
    let mut variants = HashSet::new();
    for (index, shipped) in shipped::ALL.iter().enumerate() {
        let scene = shipped.scene();
        let shot = Shot::new(&scene, [64, 36]);
        let show = Show::all()[index % Show::all().len()];
        variants.extend(stages(&shot));
        variants.extend(stages(&Shot {
            show,
            flexible: true,
            counting: true,
            averaged: 1,
            coarse: index % 3 == 0,
            reuse: (index % 4 == 1).then_some(Reuse { size: [96, 54], frame: 0, before: None }),
            dry_only: index % 2 == 0,
            ..shot
        }));
    }
    variants.iter().for_each(validate);
}

#[test]
fn uniform_blocks_have_the_layout_that_naga_gives_them() {
    let module = naga::front::wgsl::parse_str(&stages(&Shot::new(&Default::default(), [1, 1]))[0].wgsl(0)).unwrap();
    let layouts = [
        ("View", march::View::default().layout()),
        ("Probe", march::Probe::default().layout()),
        ("Look", Look::default().layout()),
        ("Sea", Sea::default().layout()),
        ("PostBlock", PostBlock::default().layout()),
    ];
    for (name, (words, starts)) in layouts {
        let (_, declared) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap();
        let naga::TypeInner::Struct { members, span } = &declared.inner else { panic!("{name} is no struct") };
        assert_eq!(members.iter().map(|member| member.offset as usize / 4).collect::<Vec<_>>(), starts, "{name}");
        assert_eq!(*span as usize, 4 * words.len(), "{name}");
    }
}

proptest! {
    #![proptest_config(config(25))]

    #[test]
    fn any_mix_of_options_is_valid(scene in any_scene()) {
        stages(&Shot::new(&scene, [64, 36])).iter().for_each(validate);
    }
}
