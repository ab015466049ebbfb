//! Mandelbulber's formulas as ours. The defaults and the order of each formula's steps are that program's.

use glam::{DQuat, DVec3};

use super::fract::Fract;
use super::settings::{Read, Settings};
use super::steps::{box_fold, mirror, power, rotate, scale, simplest, sphere_fold, step};
use crate::formula::Formula;
use crate::formula::deep::MAX_ITERATIONS;
use crate::formula::hybrid::step::{Action, Step, Turn};
use crate::formula::hybrid::{Growth, Hybrid};

const NAMES: &str = include_str!("mandelbulber_formulas.txt");
const ZERO: [f64; 3] = [0.0; 3];

/// One formula slot.
struct Slot {
    steps: Vec<Step>,
    /// Whether the point is added unless the file says otherwise.
    adds: bool,
    growth: Growth,
    bailout: f64,
}

fn offset(by: DVec3) -> Option<Step> {
    (by != DVec3::ZERO).then(|| step("Offset", &[("by", &by.to_array())]))
}

/// A fold's limit, which must be half its value, or the fold would tear space.
fn fold_limit(settings: &Settings<'_>, prefix: &str) -> Read<f64> {
    let (limit, value) = (settings.number(&format!("{prefix}_limit"), 1.0)?, format!("{prefix}_value"));
    let whole = settings.number(&value, 2.0)? == 2.0 * limit;
    if whole {
        Ok(limit)
    } else {
        Err(settings.refuse(&value, "a fold whose value is not twice its limit is not supported"))
    }
}

fn mandelbox(slot: &Settings<'_>) -> Read<Vec<Step>> {
    let limit = fold_limit(slot, "mandelbox_folding")?;
    let mut steps = vec![box_fold(limit)];
    if slot.flag("mandelbox_rotations_enabled", false)? {
        let wall = |side: &str, axis: usize| {
            let [x, y, z] = slot.vector(&format!("mandelbox_rotation_{side}_{}", axis + 1), ZERO)?.map(f64::to_radians);
            Ok((DQuat::from_rotation_z(z) * DQuat::from_rotation_y(y) * DQuat::from_rotation_x(x)).inverse()
                * DVec3::AXES[axis])
        };
        // The walls that the file calls negative are those on the positive side.
        let slab = |axis: usize| {
            let [upper, lower]: [DVec3; 2] = [wall("neg", axis)?, -wall("pos", axis)?];
            Ok(step("Slab", &[("upper", &upper.to_array()), ("lower", &lower.to_array()), ("limit", &[limit])]))
        };
        steps = (0..3).map(slab).collect::<Read<_>>()?;
    }
    if slot.vector("mandelbox_offset", ZERO)? != ZERO {
        return Err(slot.refuse("mandelbox_offset", "a sphere fold off the centre is not supported"));
    }
    steps.push(sphere_fold(
        slot.number("mandelbox_folding_min_radius", 0.5)?.abs(),
        slot.number("mandelbox_folding_fixed_radius", 1.0)?.abs(),
    ));
    if slot.flag("mandelbox_main_rotation_enabled", false)? {
        steps.extend(rotate(slot.vector("mandelbox_rotation_main", ZERO)?, ZERO));
    }
    steps.push(scale(slot.number("mandelbox_scale", 2.0)?, ZERO, false));
    Ok(steps)
}

fn kaleidoscope(slot: &Settings<'_>, version: f64) -> Read<Vec<Step>> {
    let angles = |key: &str| slot.vector(key, ZERO).map(|[z, y, x]| [x, y, z]);
    let [x, y, z] = ["IFS_abs_x", "IFS_abs_y", "IFS_abs_z"].map(|key| slot.flag(key, false));
    let mut steps = vec![step("Abs", &[("x", &[x?.into()]), ("y", &[y?.into()]), ("z", &[z?.into()])])];
    for plane in 0..9 {
        let key = |name: &str| format!("IFS_{name}_{plane}");
        if slot.flag(&key("enabled"), false)? {
            if slot.number(&key("intensity"), 1.0)? != 1.0 {
                return Err(slot.refuse(&key("intensity"), "a mirror of another intensity than 1 is not supported"));
            }
            steps.extend(rotate(angles(&key("rotations"))?, ZERO));
            steps.push(mirror(slot.vector(&key("direction"), [1.0, 0.0, 0.0])?, slot.number(&key("distance"), 0.0)?));
        }
    }
    let centre = slot.vector("IFS_offset", [1.0, 0.0, 0.0])?;
    if slot.flag("IFS_rotation_enabled", false)? || version <= 2.06 {
        steps.extend(rotate(angles("IFS_rotation")?, centre));
    }
    let edges = DVec3::AXES.into_iter().zip(slot.vector("IFS_edge", ZERO)?).filter(|(_, edge)| *edge > 0.0);
    steps.extend(edges.map(|(axis, edge)| mirror((DVec3::ZERO - axis).into(), -edge)));
    let (factor, sponge) = (slot.number("IFS_scale", 2.0)?, slot.flag("IFS_menger_sponge_mode", false)?);
    steps.push(scale(factor, centre, sponge));
    Ok(steps)
}

fn sierpinski(slot: &Settings<'_>) -> Read<Vec<Step>> {
    let mut steps = [[1.0, -1.0, 0.0], [1.0, 0.0, -1.0], [0.0, 1.0, -1.0]].map(|normal| mirror(normal, 0.0)).to_vec();
    let factor = slot.number("transf_scaleA_2", 2.0)?;
    steps.extend([step("TetrahedralFold", &[]), scale(factor, ZERO, false)]);
    steps.extend(offset(-DVec3::from(slot.vector("transf_offset_111", [1.0; 3])?)));
    if slot.flag("transf_function_enabledR_false", false)? {
        steps.extend(rotate(slot.vector("transf_rotation", ZERO)?, ZERO));
    }
    let changes = |key: &&str| {
        ["transf_function_enabled", "transf_function_enabled_false"].contains(key) || key.contains("_iterations_")
    };
    slot.unused().find(changes).map_or(Ok(steps), |key| Err(slot.refuse(key, "this option is not supported")))
}

fn slot(fract: &Fract<'_>, index: usize, id: u32) -> Read<Slot> {
    let slot = &fract.slots[index];
    let folding = |steps: Vec<Step>, adds: bool, bailout: f64| Slot { steps, adds, growth: Growth::Linear, bailout };
    let raising = |step: Step| Slot { steps: vec![step], adds: true, growth: Growth::Logarithmic, bailout: 10.0 };
    Ok(match id {
        2 => {
            let spin =
                [slot.number("alpha_angle_offset", 0.0)? % 360.0, slot.number("beta_angle_offset", 0.0)? % 360.0];
            raising(power(slot.number("power", 9.0)?, true, spin))
        }
        5 => raising(step("Square", &[])),
        7 => {
            let factor = slot.number("transf_scale_3", 3.0)?;
            folding(vec![step("MengerFold", &[]), scale(factor, [2.0 / (factor - 1.0); 3], true)], false, 10.0)
        }
        8 => folding(mandelbox(slot)?, true, 100.0),
        10 => folding(kaleidoscope(slot, fract.version)?, false, 100.0),
        110 => folding(sierpinski(slot)?, false, 10.0),
        _ => {
            let name = NAMES.lines().find_map(|line| line.strip_prefix(&format!("{id} "))).unwrap_or("unknown");
            return Err(fract
                .main
                .refuse(&format!("formula_{}", index + 1), format!("the formula “{name}” ({id}) is not supported")));
        }
    })
}

/// Refuses the settings that would make another shape of it.
fn refuse_changes(main: &Settings<'_>) -> Read<()> {
    if main.flag("boolean_operators", false)? {
        return Err(main.refuse("boolean_operators", "unions and differences of formulas are not supported"));
    }
    for key in ["fractal_position", "fractal_rotation", "repeat"] {
        if main.vector(key, ZERO)? != ZERO {
            return Err(main.refuse(key, "moving, turning or repeating the whole fractal is not supported"));
        }
    }
    if main.number("repeat_from", 1.0)? != 1.0 {
        return Err(main.refuse("repeat_from", "a hybrid that repeats from a later slot is not supported"));
    }
    Ok(())
}

/// The slots in use, each with its point added, and with the iterations of its turn.
fn slots(fract: &Fract<'_>, is_hybrid: bool) -> Read<Vec<(Slot, u32)>> {
    let (main, mut slots) = (&fract.main, Vec::new());
    for index in 0..if is_hybrid { 9 } else { 1 } {
        let key = |name: &str| format!("{name}_{}", index + 1);
        let id = main.number(&key("formula"), if index == 0 { 2.0 } else { 0.0 })? as u32;
        if id == 0 || !main.flag(&key("fractal_enable"), true)? {
            continue;
        }
        let mut slot = slot(fract, index, id)?;
        for (name, usual) in
            [("formula_weight", 1.0), ("formula_start_iteration", 0.0), ("formula_stop_iteration", 250.0)]
        {
            if is_hybrid && main.number(&key(name), usual)? != usual {
                return Err(main.refuse(&key(name), "a hybrid with weights or ranges of iterations is not supported"));
            }
        }
        if slot.adds != main.flag(&key("dont_add_c_constant"), false)? {
            // Early versions had one number for all three axes.
            let one = main.number("fractal_constant_factor", 1.0).map(|factor| [factor; 3]);
            slot.steps
                .push(step("Add", &[("factor", &one.or_else(|_| main.vector("fractal_constant_factor", [1.0; 3]))?)]));
        }
        slots.push((slot, main.number(&key("formula_iterations"), 1.0)?.clamp(1.0, 1000.0) as u32));
    }
    Ok(slots)
}

/// With `mirrored`, the shape is turned upside down.
pub(super) fn formula(fract: &Fract<'_>, mirrored: bool, notes: &mut Vec<String>) -> Read<Formula> {
    let main = &fract.main;
    let is_hybrid = main.flag("hybrid_fractal_enable", false)?;
    let slots = slots(fract, is_hybrid || main.flag("boolean_operators", false)?)?;
    refuse_changes(main)?;
    let Some((first, _)) = slots.first() else { return Err(main.refuse("formula_1", "there is no formula")) };
    let mut steps = Vec::new();
    if main.flag("box_folding", false)? {
        steps.push(box_fold(fold_limit(main, "box_folding")?));
    }
    if main.flag("spherical_folding", false)? {
        let [min_radius, fixed_radius] =
            [main.number("spherical_folding_inner", 0.5)?, main.number("spherical_folding_outer", 1.0)?];
        steps.push(sphere_fold(min_radius, fixed_radius));
    }
    for (slot, iterations) in &slots {
        steps.extend((slots.len() > 1).then_some(Action::Turn(Turn { iterations: *iterations }).into()));
        steps.extend(slot.steps.iter().cloned());
    }
    let turns =
        |growth: Growth| slots.iter().filter(|(slot, _)| slot.growth == growth).map(|(_, turn)| turn).sum::<u32>();
    let usual = slots.iter().map(|(slot, _)| slot.bailout).fold(0.0, f64::max);
    let iterations = main.number("N", 250.0)?;
    if iterations > MAX_ITERATIONS.into() {
        notes.push(format!("N is lowered from {iterations} to {MAX_ITERATIONS}"));
    }
    Ok(simplest(Hybrid {
        steps,
        julia: main.flag("julia_mode", false)?.then(|| main.vector("julia_c", ZERO)).transpose()?,
        growth: if turns(Growth::Logarithmic) > turns(Growth::Linear) { Growth::Logarithmic } else { Growth::Linear },
        radius: if is_hybrid || first.adds { 0.0 } else { 2.0 },
        iterations: Some((iterations as u32).clamp(1, MAX_ITERATIONS)),
        bailout: if main.flag("use_default_bailout", true)? {
            usual
        } else {
            main.number("bailout", 100.0)?.clamp(2.5, 1e6)
        },
        upside_down: mirrored,
    }))
}
