//! A formula or a hybrid of Mandelbulber's as one of ours.

use glam::DVec3;

use super::super::settings::Read;
use super::super::steps::simplest;
use super::catalogue::title;
use super::file::Fract;
use super::formulas::{self, AEXION, Addition, Colouring, Estimate, Kind, MANDELBOX, torn_fold};
use super::notes::{Notes, Rank};
use super::objects::{Fractal, formula_in};
use super::stack::{Order, Stack};
use crate::formula::Formula;
use crate::formula::deep::MAX_ITERATIONS;
use crate::formula::hybrid::step::{Action, Step};
use crate::formula::hybrid::turns::Turn;
use crate::formula::hybrid::{Growth, Hybrid, SlabRoom};

/// The radius of the pseudo-Kleinian's disc, where the derivative is numerical.
const NUMERICAL_DISC: f64 = 0.92784;
/// An iteration-count surface is estimated from orbits that go on to this many times its bailout.
const BEYOND_BAILOUT: f64 = 100.0;

/// A fractal, and what its colours and its march depend on.
pub(super) struct Built {
    pub formula: Formula,
    /// It is −1 if its orbits are mirrored in Z with the scene.
    pub orbit_flip: f64,
    /// It is `None` for a hybrid, which has a rule of its own.
    pub colouring: Option<Colouring>,
    /// Whether it is the Mandelbox alone, whose orbit is followed far past the bailout for its colour.
    pub is_mandelbox: bool,
    /// The weight that its colour gives the last radius.
    pub radius_weight: f64,
    pub bailout: f64,
    pub iterations: u32,
    pub is_numerical: bool,
    /// What Mandelbulber's estimate is, as a share of ours.
    pub share: f64,
}

struct Slot<'a> {
    place: usize,
    number: u32,
    kind: Kind,
    stack: Stack<'a>,
    count: u32,
}

/// A formula's steps, and then the point added.
fn slot<'a>(fract: &'a Fract<'a>, fractal: &Fractal, place: usize) -> Read<Slot<'a>> {
    let (keys, number) = (&fract.slots[place], formula_in(fract, place)?);
    let unknown = || keys.unsupported("formula", format!("the formula {}", title(number)));
    let kind = formulas::kind(number).ok_or_else(unknown)?;
    let first_scale = fract.slots[fractal.slots[0]].clone().number("mandelbox_scale", 2.0)?;
    let mut stack = Stack::new(keys, fract.version, fractal.iterations, first_scale)?;
    stack.build(kind.build)?;
    stack.refuse_unread(number)?;
    let refuse = |what: &str| keys.unsupported("formula", format!("{what} of the formula {}", title(number)));
    if number == AEXION && fractal.slots.len() > 1 {
        return Err(refuse("a hybrid"));
    }
    let order = match (kind.addition, stack.flag("dont_add_c_constant")) {
        (Addition::Usually(order), false) => Some(order),
        (Addition::OnRequest, true) => Some(Order::Xyz),
        _ => None,
    };
    if fractal.julia.is_some() && stack.reads_point && (order.is_some() || fractal.slots.len() > 1) {
        return Err(refuse("a Julia set"));
    }
    if let Some(order) = order {
        let [x, y, z] = fractal.factor;
        stack.add(if order == Order::Yxz && fractal.julia.is_some() { [y, x, z] } else { [x, y, z] }.into(), order);
    }
    let count = stack.number("formula_iterations").clamp(1.0, 1000.0) as u32;
    Ok(Slot { place, number, kind, stack, count })
}

/// The folds that come before every formula.
fn global_folds(fract: &Fract<'_>) -> Read<Vec<Step>> {
    let (main, none) = (&fract.main, super::super::settings::Settings::new("", "", false));
    let mut stack = Stack::new(&none, fract.version, 0.0, 0.0)?;
    if main.flag("box_folding", false)? {
        let limit = main.number("box_folding_limit", 1.0)?;
        torn_fold(&mut stack, DVec3::splat(limit), main.number("box_folding_value", 2.0)? - 2.0 * limit, DVec3::ZERO);
    }
    if main.flag("spherical_folding", false)? {
        let radii = [main.number("spherical_folding_inner", 0.5)?, main.number("spherical_folding_outer", 1.0)?];
        if radii[0].abs() > radii[1].abs() {
            return Err(main.unsupported("spherical_folding_inner", "an inner radius that is the larger"));
        }
        stack.sphere_fold(radii.map(|radius| radius * radius), [0.0; 2], &[]);
    }
    Ok(stack.steps)
}

fn turn(fract: &Fract<'_>, Slot { place, number, stack, count, .. }: &Slot<'_>, traps_boxes: bool) -> Read<Turn> {
    let [from, last] =
        ["formula_start_iteration", "formula_stop_iteration"].map(|key| stack.number(key).clamp(0.0, 1999.0) as u32);
    let escapes = stack.flag("check_for_bailout");
    // A turn whose range is empty is never taken.
    let (from, last) = if last < from { (MAX_ITERATIONS - 1, 250) } else { (from, last) };
    Ok(Turn {
        iterations: *count,
        from,
        until: (last != 250).then_some(last + 1),
        once: (place + 1) < fract.main.number("repeat_from", 1.0)? as usize,
        weight: stack.number("formula_weight").clamp(0.0, 1.0),
        escapes,
        trapped: escapes && (traps_boxes || *number != MANDELBOX),
    })
}

/// The estimate that the file asks for, if it does, and whether it forces the derivative to be numerical or not to be.
fn asked_for(fract: &Fract<'_>) -> Read<(Option<Estimate>, Option<bool>)> {
    const KEY: &str = "delta_de_function";
    let (main, version) = (&fract.main, fract.version);
    let is_numerical =
        [None, Some(true), Some(false)][main.option("delta_de_method", &["preferred", "delta", "analytic"], 0)?];
    let number = match main.number(KEY, 0.0)? as i32 {
        _ if version < 2.2 && is_numerical.is_none() => 0,
        _ if version < 2.065 => 2 - i32::from(main.text("linear_de_mode").is_some()),
        // Two of the numbers changed places in version 2.09.
        number @ (0 | 2) if version < 2.09 && main.text(KEY).is_some() => 2 - number,
        number => number,
    };
    let known = [Estimate::Linear, Estimate::Logarithmic, Estimate::Tubes, Estimate::Slab, Estimate::Gathered];
    let estimate = known.get((number as usize).wrapping_sub(1)).copied();
    if number != 0 && estimate.is_none() {
        return Err(main.unsupported(KEY, "this estimate"));
    }
    Ok((estimate, is_numerical))
}

/// The estimate that most of a hybrid's iterations have.
fn favoured(slots: &[Slot<'_>], version: f64) -> Estimate {
    let family = |slot: &Slot<'_>| match slot.kind.estimate {
        Estimate::Ball => Estimate::Linear,
        Estimate::Axis if version < 2.22 => Estimate::Linear,
        other => other,
    };
    let votes = |estimate: &Estimate| {
        let votes: u32 = slots.iter().filter(|slot| family(slot) == *estimate).map(|slot| slot.count).sum();
        if votes > 0 && matches!(estimate, Estimate::Gathered | Estimate::Axis) { u32::MAX } else { votes }
    };
    let all =
        [Estimate::Gathered, Estimate::Axis, Estimate::Slab, Estimate::Tubes, Estimate::Logarithmic, Estimate::Linear];
    all.into_iter().max_by_key(votes).unwrap_or(Estimate::Linear)
}

/// The growth, and its radius.
fn growth(
    fract: &Fract<'_>,
    slots: &[Slot<'_>],
    estimate: Estimate,
    is_hybrid: bool,
    is_numerical: bool,
) -> Read<(Growth, f64)> {
    let first = &slots[0].stack;
    Ok(match estimate {
        Estimate::Linear if is_hybrid && !is_numerical => (Growth::Linear, fract.main.number("linear_de_offset", 0.0)?),
        Estimate::Ball if !is_numerical => (Growth::Linear, 2.0),
        Estimate::Linear | Estimate::Ball => (Growth::Linear, 0.0),
        Estimate::Axis => (Growth::Axis, 0.0),
        Estimate::Logarithmic => (Growth::Logarithmic, 2.0),
        Estimate::Tubes => {
            let kleinian = slots.iter().rfind(|slot| slot.kind.estimate == Estimate::Tubes);
            let disc = kleinian.map_or(1.0, |slot| slot.stack.number("analyticDE_scale_1"));
            (Growth::Tubes, if is_numerical { NUMERICAL_DISC } else { disc })
        }
        Estimate::Slab => {
            if !first.flag("spheres_enabled") {
                return Err(first.keys.unsupported("transf_spheres_enabled", "a slab with no ceiling"));
            }
            let [height, most, least_derivative] =
                ["folding_value", "analyticDE_tweak_005", "analyticDE_offset_1"].map(|key| first.number(key).max(1e-6));
            (Growth::Slab(SlabRoom { height, most, least_derivative }), 2.0)
        }
        Estimate::Gathered => (Growth::Gathered, 2.0),
        Estimate::None => return Err(first.keys.refuse("formula", "a transform by itself has no surface")),
    })
}

/// `traps_boxes` says whether the colour's trap sees a Mandelbox's turns.
pub(super) fn build(fract: &Fract<'_>, fractal: &Fractal, traps_boxes: bool, notes: &mut Notes) -> Read<Built> {
    let (main, is_hybrid, flip) = (&fract.main, fractal.is_hybrid, fract.flip()?);
    let slots = fractal.slots.iter().map(|place| slot(fract, fractal, *place)).collect::<Read<Vec<_>>>()?;
    let first = &slots[0];
    if let Some(drifting) = slots.iter().find(|slot| slot.stack.drifts)
        && slots.iter().filter(|slot| slot.stack.shares_drift).count() > 1
    {
        return Err(drifting.stack.keys.unsupported("formula", "a varying scale that several formulas share"));
    }
    let mut steps = global_folds(fract)?;
    for slot in &slots {
        let turn = is_hybrid.then(|| turn(fract, slot, traps_boxes)).transpose()?;
        steps.extend(turn.map(|turn| Action::Turn(turn).into()));
        steps.extend(slot.stack.steps.iter().cloned());
    }
    let (asked, forced) = asked_for(fract)?;
    let is_numerical = forced.unwrap_or(slots.iter().any(|slot| slot.kind.is_numerical));
    let estimate = asked.unwrap_or(if is_hybrid { favoured(&slots, fract.version) } else { first.kind.estimate });
    let (growth, radius) = growth(fract, &slots, estimate, is_hybrid, is_numerical)?;
    let usual = slots.iter().map(|slot| slot.kind.bailout).fold(0.0, f64::max);
    let bailout =
        if main.flag("use_default_bailout", true)? { usual } else { main.number("bailout", 100.0)?.clamp(1.1, 1e6) };
    let solid_within = main.flag("iteration_threshold_mode", false)?.then_some(bailout);
    if solid_within.is_some() && !matches!(growth, Growth::Linear | Growth::Logarithmic) {
        return Err(main.refuse("iteration_threshold_mode", "with this formula's estimate, it is not supported"));
    }
    if fractal.iterations > MAX_ITERATIONS.into() {
        notes.add(Rank::Detail, format!("its {} iterations are lowered to {MAX_ITERATIONS}", fractal.iterations));
    }
    if is_numerical {
        notes.add(Rank::Surface, "its Delta DE is measured in another way here, so thin parts may differ");
    }
    let iterations = (fractal.iterations as u32).clamp(1, MAX_ITERATIONS);
    let share = if is_numerical && growth == Growth::Linear { 0.5 } else { 1.0 };
    let hybrid = Hybrid {
        julia: fractal.julia.filter(|_| !first.stack.reads_point),
        iterations: Some(iterations),
        bailout: solid_within.map_or(bailout, |within| (BEYOND_BAILOUT * within).min(1e6)),
        upside_down: flip < 0.0,
        differentiates: is_numerical,
        always_starts: true,
        steps,
        growth,
        radius,
        solid_within,
    };
    let is_plain = !is_hybrid
        && !is_numerical
        && solid_within.is_none()
        && asked.is_none()
        && [2, MANDELBOX].contains(&first.number);
    let formula = if is_plain { simplest(hybrid) } else { Formula::Hybrid(hybrid) };
    Ok(Built {
        // A hybrid mirrors its own orbit back, and a formula of ours that is symmetric does not.
        orbit_flip: if matches!(formula, Formula::Named(_)) { flip } else { 1.0 },
        formula,
        colouring: (!is_hybrid).then_some(first.kind.colouring),
        is_mandelbox: !is_hybrid && first.number == MANDELBOX,
        radius_weight: first.stack.number("mandelbox_color_R") / 1e13,
        bailout,
        iterations,
        is_numerical,
        share,
    })
}
