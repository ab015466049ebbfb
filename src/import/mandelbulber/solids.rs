//! Mandelbulber's primitives and Boolean operators, as a combination and a sea.

use glam::{DMat3, DVec3};

use super::super::settings::{Read, Settings};
use super::super::steps::named;
use super::file::Fract;
use super::material;
use super::notes::{Notes, Rank};
use super::objects::Object;
use super::stack::{angles_of, rotation};
use crate::formula::Formula;
use crate::formula::combination::{Join, Member, Part};
use crate::param::{Colour, Decimal};
use crate::scene::water::{Body, Ramp, Water};
use crate::scene::water_presets::WaterPreset;

/// Keys of a solid that the scene has read already, or that leave its shape alone.
const HARMLESS: [&str; 9] = [
    "name",
    "object_id",
    "color",
    "reflection",
    "material_id",
    "limits_min",
    "limits_max",
    "smooth_de_combine_distance",
    "enabled",
];

/// `shape` at the object's place. Where the scene is mirrored in Z, so is what the shape's own space holds.
pub(super) fn part(fract: &Fract<'_>, object: &Object, shape: Formula) -> Read<Part> {
    let is_solid = matches!(&shape, Formula::Named(named) if named.iterations.is_none());
    if !is_solid && object.angles != [0.0; 3] && object.repeat != [0.0; 3] {
        return Err(fract.main.unsupported("repeat", "a fractal that is both turned and repeated"));
    }
    let flip = fract.flip()?;
    let mirror = DVec3::ONE.with_z(flip);
    // A solid is its own mirror image in Y, so half a turn about X mirrors it in Z.
    let own = if is_solid { DVec3::ONE.with_y(flip) } else { mirror };
    let outward = DMat3::from_diagonal(mirror) * rotation(object.angles).transpose() * DMat3::from_diagonal(own);
    Ok(Part {
        shape: Member(shape),
        join: object.join,
        smooth: object.smooth,
        position: (DVec3::from(object.position) * mirror + 0.0).into(),
        angles: angles_of(outward),
        size: object.size,
        repeat: object.repeat,
        ..Part::default()
    })
}

fn shape(main: &Settings<'_>, kind: &str, key: impl Fn(&str) -> String) -> Read<Formula> {
    let number = |name: &str, default: f64| main.number(&key(name), default);
    let require = |name: &str, is_usual: bool| {
        if is_usual { Ok(()) } else { Err(main.unsupported(&key(name), "this option of a solid")) }
    };
    require("limits_enable", !main.flag(&key("limits_enable"), false)?)?;
    require("caps", main.flag(&key("caps"), true)?)?;
    Ok(Formula::Named(match kind {
        "plane" | "water" => named("Plane", &[]),
        "sphere" => named("Ball", &[("radius", &[number("radius", 1.0)?])]),
        "box" => {
            let rounding = Some(number("rounding", 0.0)?)
                .filter(|rounding| *rounding > 1e-12 && !main.flag(&key("empty"), false).is_ok_and(|is| is));
            let reach = main.vector(&key("size"), [1.0; 3])?.map(|size| 0.5 * size + rounding.unwrap_or(0.0));
            named("Box", &[("reach", &reach), ("rounding", &[rounding.unwrap_or(0.0)])])
        }
        "rectangle" => named("Box", &[("reach", &[0.5 * number("width", 1.0)?, 0.5 * number("height", 1.0)?, 0.0])]),
        "circle" => named("Cylinder", &[("radius", &[number("radius", 1.0)?]), ("height", &[0.0])]),
        "cylinder" => {
            named("Cylinder", &[("radius", &[number("radius", 1.0)?]), ("height", &[number("height", 1.0)?])])
        }
        "cone" => named("Cone", &[("radius", &[number("radius", 1.0)?]), ("height", &[number("height", 1.0)?])]),
        "torus" => {
            for name in ["radius_lpow", "tube_radius_lpow"] {
                require(name, number(name, 1.0)? == 1.0)?;
            }
            named("Torus", &[("radius", &[number("radius", 1.0)?]), ("tube", &[number("tube_radius", 0.2)?])])
        }
        _ => return Err(main.unsupported(&key("enabled"), format!("the solid “{kind}”"))),
    }))
}

/// The solid whose keys begin with `start`.
pub(super) fn solid(fract: &Fract<'_>, object: &Object, kind: &str, start: &str, notes: &mut Notes) -> Read<Part> {
    let (main, key) = (&fract.main, |name: &str| format!("{start}{name}"));
    let (hollow, wall) = (main.flag(&key("empty"), false)?, main.number(&key("wall_thickness"), 0.0)?);
    let (shape, paint) = (shape(main, kind, key)?, Some(material::paint(fract, object.material, start, notes)?));
    let is_unread =
        |key: &&str| kind != "water" && key.strip_prefix(start).is_some_and(|name| !HARMLESS.contains(&name));
    if let Some(key) = main.unused().find(is_unread) {
        return Err(main.refuse(key, "this setting is not known, and may change the shape"));
    }
    if kind == "water" {
        notes.add(Rank::Surface, "water that is tilted, cut out or not the first is drawn flat");
    }
    Ok(Part { hollow, paint, grow: (wall != 0.0).then_some(wall), ..part(fract, object, shape)? })
}

/// Our sea in place of a water primitive, if that is level and is joined on as usual.
pub(super) fn sea(fract: &Fract<'_>, object: &Object, start: &str, notes: &mut Notes) -> Read<Option<Water>> {
    let flip = fract.flip()?;
    if flip * rotation(object.angles).z_axis.z < 0.999 || object.join != Join::Union {
        return Ok(None);
    }
    notes.add(Rank::Surface, "its water becomes our sea, whose waves and reflections are our own");
    let paint = material::paint(fract, object.material, start, notes)?;
    // Mandelbulber's water is opaque, and mirrors as much from any angle.
    let colour = Colour((paint.colour.to_vec() * (1.0 - paint.reflectivity)).into());
    let root = paint.reflectivity.min(0.25).sqrt();
    Ok(Some(Water {
        body: Body::Ramp(Ramp { shallow: colour, deep: colour, depth: 0.01 }),
        ior: crate::param::brief(((1.0 + root) / (1.0 - root)).max(1.333)),
        subsurface: None,
        shore_foam: None,
        crest_foam: None,
        wet_band: None,
        ..WaterPreset::Ocean.at(Decimal::from(flip * object.position[2] + 0.0), 1.0)
    }))
}
