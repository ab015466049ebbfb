//! The fractals and solids of a scene, from the flat keys of older versions or from the tree of version 2.35.

use super::super::settings::Read;
use super::file::{Fract, MAX_SLOTS};
use crate::formula::combination::Join;

const ZERO: [f64; 3] = [0.0; 3];
/// In the order of their numbers in a file.
const JOINS: [Join; 4] = [Join::Intersection, Join::Union, Join::Difference, Join::ReverseDifference];
pub(super) const SOLIDS: [&str; 11] =
    ["plane", "water", "box", "sphere", "cylinder", "cone", "torus", "circle", "rectangle", "prism", "ellipsoid"];

/// One formula, or a hybrid of several.
pub(super) struct Fractal {
    pub slots: Vec<usize>,
    pub is_hybrid: bool,
    pub julia: Option<[f64; 3]>,
    /// Multiplies the point that is added.
    pub factor: [f64; 3],
    pub iterations: f64,
}

pub(super) enum Body {
    Fractal(Fractal),
    /// Its kind, and the start of its keys.
    Solid(&'static str, String),
}

pub(super) struct Object {
    pub body: Body,
    pub join: Join,
    /// The width over which it is joined.
    pub smooth: f64,
    pub position: [f64; 3],
    /// The turn that takes the scene into its own space.
    pub angles: [f64; 3],
    pub repeat: [f64; 3],
    pub size: f64,
    pub material: u32,
}

impl Object {
    pub fn is_in_place(&self) -> bool {
        [self.position, self.angles, self.repeat] == [ZERO; 3] && self.size == 1.0
    }
}

/// `key` gives the whole key for the name that a node would have for it.
fn fractal(
    fract: &Fract<'_>,
    slots: Vec<usize>,
    is_hybrid: bool,
    iterations: f64,
    key: impl Fn(&str) -> String,
) -> Read<Body> {
    let main = &fract.main;
    if main.number(&key("initial_waxis"), 0.0)? != 0.0 {
        return Err(main.unsupported(&key("initial_waxis"), "a fourth coordinate that does not start at 0"));
    }
    let julia = main.flag(&key("julia_mode"), false)?.then(|| main.vector(&key("julia_c"), ZERO)).transpose()?;
    // Up to version 2.04 there was one number for all three axes.
    let factor = key("fractal_constant_factor");
    let factor = main.number(&factor, 1.0).map(|one| [one; 3]).or_else(|_| main.vector(&factor, [1.0; 3]))?;
    Ok(Body::Fractal(Fractal { slots, is_hybrid, julia, factor, iterations }))
}

/// The body at the place that these keys give.
fn placed(fract: &Fract<'_>, body: Body, [position, rotation, repeat, material]: [String; 4]) -> Read<Object> {
    let main = &fract.main;
    Ok(Object {
        body,
        join: Join::Union,
        smooth: 0.0,
        position: main.vector(&position, ZERO)?,
        angles: main.vector(&rotation, ZERO)?,
        repeat: main.vector(&repeat, ZERO)?.map(|period| period.max(0.0)),
        size: 1.0,
        material: main.number(&material, 1.0)? as u32,
    })
}

fn smoothing(fract: &Fract<'_>, key: impl Fn(&str) -> String) -> Read<f64> {
    let is_smooth = fract.main.flag(&key("smooth_de_combine_enable"), false)?;
    Ok(if is_smooth { fract.main.number(&key("smooth_de_combine_distance"), 0.1)? } else { 0.0 })
}

/// The number of a slot's formula, or 0 if it is empty or switched off.
pub(super) fn formula_in(fract: &Fract<'_>, slot: usize) -> Read<u32> {
    let (keys, usual) = (&fract.slots[slot], if slot == 0 { 2.0 } else { 0.0 });
    let number = keys.number("formula", usual)?;
    if number < 0.0 || number.fract() != 0.0 {
        return Err(keys.refuse("formula", "expected the number of a formula"));
    }
    Ok(if keys.flag("fractal_enable", true)? { number as u32 } else { 0 })
}

fn flat_fractals(fract: &Fract<'_>) -> Read<Vec<Object>> {
    let (main, mut slots) = (&fract.main, Vec::new());
    let (is_boolean, is_hybrid) = (main.flag("boolean_operators", false)?, main.flag("hybrid_fractal_enable", false)?);
    for slot in 0..if is_boolean || is_hybrid { 9 } else { 1 } {
        slots.extend((formula_in(fract, slot)? != 0).then_some(slot));
    }
    let iterations = main.number("n", 250.0)?;
    let keys = ["fractal_position", "fractal_rotation", "repeat", "formula_material_id"].map(str::to_owned);
    let whole = placed(fract, fractal(fract, slots.clone(), is_hybrid, iterations, str::to_owned)?, keys)?;
    if !is_boolean {
        return Ok(Vec::from_iter(Some(whole).filter(|_| !slots.is_empty())));
    }
    if !whole.is_in_place() {
        return Err(main.unsupported("boolean_operators", "with these, moving the whole fractal"));
    }
    let part = |slot: usize| {
        let key = |name: &str| format!("{name}_{}", slot + 1);
        let iterations =
            if fract.version < 2.29 { iterations } else { fract.slots[slot].number("formula_maxiter", 250.0)? };
        let keys = ["formula_position", "formula_rotation", "formula_repeat", "formula_material_id"].map(key);
        Ok(Object {
            join: JOINS[main.option(&format!("boolean_operator_{slot}"), &["and", "or", "sub"], 1)?],
            smooth: smoothing(fract, key)?,
            size: main.number(&key("formula_scale"), 1.0)?,
            ..placed(fract, fractal(fract, vec![slot], false, iterations, key)?, keys)?
        })
    };
    slots.into_iter().map(part).collect()
}

/// Each solid's kind, and the start of its keys.
fn solids<'a>(fract: &'a Fract<'_>) -> impl Iterator<Item = (&'static str, String)> + 'a {
    SOLIDS.into_iter().flat_map(|kind| {
        let numbers = fract.numbered(&format!("primitive_{kind}_"));
        numbers.into_iter().map(move |number| (kind, format!("primitive_{kind}_{number}_")))
    })
}

fn flat_solids(fract: &Fract<'_>) -> Read<Vec<Object>> {
    let (main, mut found) = (&fract.main, Vec::new());
    for (kind, start) in solids(fract) {
        let key = |name: &str| format!("{start}{name}");
        if main.flag(&key("enabled"), false)? {
            let join = JOINS[main.option(&key("boolean_operator"), &["and", "or", "sub", "reverse"], 1)?];
            let keys = ["position", "rotation", "repeat", "material_id"].map(key);
            let object = placed(fract, Body::Solid(kind, start.clone()), keys)?;
            let order = main.number(&key("calculation_order"), 1.0)?;
            found.push((order, Object { join, smooth: smoothing(fract, key)?, ..object }));
        }
    }
    for key in ["all_primitives_position", "all_primitives_rotation"] {
        if !found.is_empty() && main.vector(key, ZERO)? != ZERO {
            return Err(main.unsupported(key, "moving all the solids together"));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(found.into_iter().map(|(_, object)| object).collect())
}

/// A node of the tree. Its definition lists its name, its number, and then these.
struct Node {
    start: String,
    number: u32,
    kind: u32,
    parent: u32,
    /// The formula's slot, counted from 1, or the solid's `object_id`.
    object: u32,
    order: u32,
}

const FRACTAL: u32 = 1;
const SOLID: u32 = 2;
const HYBRID: u32 = 10;
const GROUPS: [(u32, Join); 3] = [(11, Join::Union), (12, Join::Intersection), (13, Join::Difference)];

/// The nodes that are switched on, in order.
fn nodes(fract: &Fract<'_>) -> Read<Vec<Node>> {
    let (main, mut nodes) = (&fract.main, Vec::new());
    for listed in fract.numbered("node_") {
        let start = format!("node_{listed:04}_");
        let key = format!("{start}definition");
        let parts = main.text(&key).unwrap_or(if listed == 1 { ",1,1,0,1" } else { "" }).split(',').skip(1);
        let parts: Option<Vec<u32>> = parts.map(|part| part.trim().parse().ok()).collect();
        let Some(&[number @ 1..=u32::MAX, kind, parent, object, ref order @ ..]) = parts.as_deref() else {
            return Err(main.refuse(&key, format!("node {listed} needs a name and four numbers, with commas between")));
        };
        if main.flag(&format!("{start}enabled"), true)? {
            nodes.push(Node { start, number, kind, parent, object, order: order.first().copied().unwrap_or(0) });
        }
    }
    nodes.sort_by_key(|node| (node.order, node.number));
    Ok(nodes)
}

/// The objects of a node, each joined to those before it. A group inside a group can be drawn only where it comes first.
fn flattened(fract: &Fract<'_>, nodes: &[Node], node: &Node, depth: usize) -> Read<Vec<Object>> {
    let (main, key) = (&fract.main, |name: &str| format!("{}{name}", node.start));
    let refuse = |what: &str| main.unsupported(&key("definition"), what);
    if main.number(&key("scale"), 1.0)? != 1.0 {
        return Err(main.unsupported(&key("scale"), "scaling a node"));
    }
    let children: Vec<&Node> = nodes.iter().filter(|child| child.parent == node.number).collect();
    let of_slots = |members: &[&Node]| {
        let mut slots = Vec::new();
        for member in members {
            let slot =
                (member.object as usize).checked_sub(1).filter(|slot| member.kind == FRACTAL && *slot < MAX_SLOTS);
            let slot = slot.ok_or_else(|| refuse("a hybrid of anything but formulas"))?;
            slots.extend((formula_in(fract, slot)? != 0).then_some(slot));
        }
        let iterations = main.number(&key("formula_maxiter"), main.number("n", 250.0)?)?;
        fractal(fract, slots, node.kind == HYBRID, iterations, key)
    };
    let place = |body: Body| {
        let object = placed(fract, body, ["position", "rotation", "repeat", "material"].map(key))?;
        Ok(Object { smooth: smoothing(fract, key)?, ..object })
    };
    let body = match node.kind {
        FRACTAL => of_slots(&[node])?,
        HYBRID => of_slots(&children)?,
        SOLID => {
            let is_meant = |(_, start): &(&str, String)| {
                main.number(&format!("{start}object_id"), 1234.0).ok() == Some(node.object.into())
            };
            let (kind, start) =
                solids(fract).find(is_meant).ok_or_else(|| refuse("a solid that the file does not describe"))?;
            Body::Solid(kind, start)
        }
        kind => {
            let join = GROUPS.iter().find(|group| group.0 == kind).ok_or_else(|| refuse("this kind of node"))?.1;
            if depth > 8 || !place(of_slots(&[])?).is_ok_and(|group: Object| group.is_in_place()) {
                return Err(refuse("a group that is moved, or lies this deep,"));
            }
            return joined(fract, nodes, &children, join, depth + 1);
        }
    };
    let is_empty = matches!(&body, Body::Fractal(fractal) if fractal.slots.is_empty());
    let object = place(body)?;
    Ok(if is_empty { Vec::new() } else { vec![object] })
}

fn joined(fract: &Fract<'_>, nodes: &[Node], members: &[&Node], join: Join, depth: usize) -> Read<Vec<Object>> {
    let mut objects = Vec::new();
    for member in members {
        let more = flattened(fract, nodes, member, depth)?;
        let is_first = objects.is_empty();
        let is_mixed =
            more.len() > 1 && (join == Join::Intersection || more.iter().any(|object| object.join != Join::Union));
        if (!is_first && is_mixed) || objects.len() > MAX_SLOTS {
            return Err(fract.main.unsupported(&format!("{}definition", member.start), "a group in this place"));
        }
        objects.extend(more.into_iter().map(|object| if is_first { object } else { Object { join, ..object } }));
    }
    Ok(objects)
}

/// In the order in which they are joined.
pub(super) fn objects(fract: &Fract<'_>) -> Read<Vec<Object>> {
    if fract.numbered("node_").is_empty() {
        return Ok(flat_fractals(fract)?.into_iter().chain(flat_solids(fract)?).collect());
    }
    if fract.numbered("node_").len() > 4 * MAX_SLOTS {
        return Err(fract.main.unsupported("node_0001_definition", "a tree of so many nodes"));
    }
    let nodes = nodes(fract)?;
    if let Some(twin) = nodes.iter().find(|node| nodes.iter().filter(|other| other.number == node.number).count() > 1) {
        return Err(fract.main.refuse(&format!("{}definition", twin.start), "another node has the same number"));
    }
    joined(fract, &nodes, &nodes.iter().filter(|node| node.parent == 0).collect::<Vec<_>>(), Join::Union, 0)
}
