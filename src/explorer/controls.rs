//! Controls for any parameter, made from its declaration.

use egui::{DragValue, Response, Slider, Ui};

use super::gestures::{self, clicked_once};
use super::text_fields::{committed_text, line_field, one_line, select_all};
use crate::formula::custom::Custom;
use crate::measure::bidi::legible;
use crate::param::is_default;
use crate::param::{self, Choice, Colour, Decimal, Field, List, Optional, Param, Slot, Spec, join};
use crate::platform::disk;

const LABEL_WIDTH: f32 = 112.0;
const VALUE_WIDTH: f32 = 66.0;
const HEX_WIDTH: f32 = 76.0;
const RESET_WIDTH: f32 = 20.0;

/// `max_steps` and `AutoRelaxed` as "Max steps" and "Auto relaxed".
pub(super) fn title(name: &str) -> String {
    let mut words = param::words(name, " ");
    words.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    match words.as_str() {
        "Ggx" | "Ior" | "Png" | "Exr" | "Stl" | "Ply" | "Glb" => words.to_uppercase(),
        "Png16" => "PNG, 16 bits".to_owned(),
        "Three mf" => "3MF".to_owned(),
        "Aces" => "ACES".to_owned(),
        "Agx" => "AgX".to_owned(),
        "Fov" => "Field of view".to_owned(),
        _ => words.replace("kleinian", "Kleinian").replace("phong", "Phong").replace(" ifs", " IFS"),
    }
}

/// The letters that have been typed in a row, in lower case, if one has just come.
fn typed_start(ui: &Ui) -> Option<String> {
    let letters =
        |event: &egui::Event| if let egui::Event::Text(text) = event { text.to_lowercase() } else { String::new() };
    let (now, typed) = ui.input(|input| (input.time, String::from_iter(input.events.iter().map(letters))));
    (!typed.is_empty()).then(|| {
        ui.data_mut(|data| {
            let (start, last) = data.get_temp_mut_or_default::<(String, f64)>(ui.scope_id());
            *start = if now - std::mem::replace(last, now) < 1.0 { format!("{start}{typed}") } else { typed };
            start.clone()
        })
    })
}

/// A drop-down of a choice's alternatives.
pub(super) fn choose(ui: &mut Ui, id: &str, choice: &mut dyn Choice, width: f32) -> Response {
    let list = egui::ComboBox::from_id_salt(id).width(width).height(420.0).selected_text(title(choice.name()));
    let shown = list.show_ui(ui, |ui| {
        let titles: Vec<String> = choice.variants().iter().map(|variant| title(variant.name)).collect();
        let sought =
            typed_start(ui).and_then(|start| titles.iter().position(|title| title.to_lowercase().starts_with(&start)));
        for (index, (variant, title)) in choice.variants().iter().zip(titles).enumerate() {
            let current = index == choice.index();
            let item = ui.selectable_label(current, title).on_hover_text(variant.help);
            if sought == Some(index) {
                item.request_focus();
                item.scroll_to_me(None);
            }
            if item.clicked() {
                egui::Popup::close_all(ui.ctx());
            }
            if item.clicked() && !current {
                choice.select(index);
            }
        }
    });
    shown.response
}

/// A slider over the usual range, whose number can be typed up to the limits.
pub(super) fn number(ui: &mut Ui, value: &mut f64, spec: Spec, whole: bool, width: f32) -> Response {
    ui.spacing_mut().slider_width = (width - VALUE_WIDTH - ui.spacing().item_spacing.x).max(24.0);
    ui.spacing_mut().interact_size.x = VALUE_WIDTH;
    let mut edited = *value;
    let space = if spec.unit.starts_with(char::is_alphabetic) { " " } else { "" };
    let slider = Slider::new(&mut edited, spec.slider[0]..=spec.slider[1])
        .clamping(egui::SliderClamping::Never)
        .logarithmic(spec.logarithmic)
        .update_while_editing(false)
        .custom_formatter(|value, _| brief(value))
        .suffix(format!("{space}{}", if spec.unit.len() > 4 { "" } else { spec.unit }));
    let response = ui.add(if whole { slider.step_by(1.0) } else { slider });
    if response.changed() && edited.is_finite() {
        *value = if whole { edited.round() } else { edited }.clamp(spec.limits[0], spec.limits[1]);
    }
    response
}

/// A number to drag for each part.
fn vector(ui: &mut Ui, parts: &mut [f64], spec: Spec, width: f32) -> Vec<Response> {
    let size = egui::vec2((width + 3.0) / parts.len() as f32 - 3.0, 20.0);
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().button_padding.x = 2.0;
    let part = |part: &mut f64| {
        let value = DragValue::new(part).range(spec.limits[0]..=spec.limits[1]).update_while_editing(false);
        let speed = (spec.slider[1] - spec.slider[0]) / 1500.0;
        ui.add_sized(size, value.speed(speed).custom_formatter(|value, _| brief(value)))
    };
    parts.iter_mut().map(part).collect()
}

/// Four significant digits, with no trailing zeros.
fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    match rounded.abs() {
        size if size != 0.0 && !(1e-3..1e6).contains(&size) => format!("{rounded:e}"),
        1000.0.. => format!("{value:.0}"),
        _ => format!("{rounded}"),
    }
}

/// One row: a name with its help, then a control of the width given.
pub(super) fn row(ui: &mut Ui, name: &str, help: &str, control: impl FnOnce(&mut Ui, f32) -> Vec<Response>) {
    // Nested rows give up their indent from the label, so that all controls line up.
    let label_width = (ui.clip_rect().left() + LABEL_WIDTH - ui.cursor().left()).max(48.0);
    let row = ui.horizontal(|ui| {
        let layout = egui::Layout::left_to_right(egui::Align::Center);
        let label = ui.allocate_ui_with_layout(egui::vec2(label_width, 20.0), layout, |ui| {
            ui.set_min_width(label_width);
            ui.add(egui::Label::new(title(name)).truncate().show_tooltip_when_elided(false)).on_hover_text(help)
        });
        let width = ui.available_width() - RESET_WIDTH - ui.spacing().item_spacing.x;
        for response in control(ui, width) {
            response.labelled_by(label.inner.id).on_hover_text(help);
        }
    });
    gestures::note_row(ui, row.response.rect.expand2(egui::vec2(0.0, ui.spacing().item_spacing.y)));
}

pub(super) fn choice_row(ui: &mut Ui, name: &str, help: &str, choice: &mut dyn Choice) {
    row(ui, name, help, |ui, width| vec![choose(ui, name, choice, width)]);
}

pub(super) fn number_row(ui: &mut Ui, name: &str, help: &str, value: &mut f64, spec: Spec, is_whole: bool) {
    row(ui, name, help, |ui, width| vec![number(ui, value, spec, is_whole, width)]);
}

/// Draws the controls for a tree of parameters.
#[derive(Default)]
pub(super) struct Controls {
    /// The field whose "browse" button was pressed.
    pub browse: Option<String>,
    /// Text that could not be read.
    pub refused: Option<String>,
    /// Fields that a panel draws by itself, or not at all.
    pub skipped: Vec<String>,
    /// The view distance, for sliders that follow it.
    pub view: Option<f64>,
}

/// What is known of a value besides itself.
#[derive(Clone, Copy)]
struct About<'a> {
    name: &'a str,
    help: &'a str,
    spec: Spec,
    path: &'a str,
}

impl Controls {
    /// The fields of a record. `base` holds their defaults, and is changed to follow `value`'s choices.
    pub fn fields(&mut self, ui: &mut Ui, path: &str, value: &mut dyn Param, base: &mut dyn Param) {
        let mut pairs = param::fields(value).into_iter().zip(param::fields(base)).peekable();
        // Only the first group starts open, and only if nothing comes before it.
        let mut is_first = true;
        while let Some((group, first)) = pairs.peek().map(|(field, _)| (field.spec.group, field.name)) {
            let members: Vec<_> =
                std::iter::from_fn(|| pairs.next_if(|(field, _)| field.spec.group == group)).collect();
            let show =
                |ui: &mut Ui| members.into_iter().for_each(|(field, base)| self.field(ui, path, field, base.value));
            if group.is_empty() {
                show(ui);
            } else {
                let header = egui::CollapsingHeader::new(legible(group)).id_salt((path, first));
                header.default_open(is_first && group != "When").show(ui, show);
            }
            is_first = false;
        }
    }

    pub fn field(&mut self, ui: &mut Ui, parent: &str, field: Field<'_>, base: &mut dyn Param) {
        let path = join(parent, field.name);
        if !self.skipped.contains(&path) {
            let Field { name, help, spec, value } = field;
            self.any(ui, About { name, help, spec, path: &path }, value, base);
        }
    }

    fn any(&mut self, ui: &mut Ui, about: About<'_>, value: &mut dyn Param, base: &mut dyn Param) {
        let changed = !is_default(value, base);
        match (value.slot(), base.slot()) {
            (Slot::Record(fields), Slot::Record(bases)) => {
                ui.add_space(2.0);
                ui.strong(title(about.name)).on_hover_text(about.help);
                ui.indent(about.path, |ui| {
                    for (field, base) in fields.into_iter().zip(bases) {
                        self.field(ui, about.path, field, base.value);
                    }
                });
            }
            (Slot::Choice(choice), Slot::Choice(base)) => self.choice(ui, about, choice, base),
            (Slot::Optional(optional), Slot::Optional(base)) => self.optional(ui, about, optional, base),
            (Slot::List(list), Slot::List(base)) => self.list(ui, about, list, base),
            (mut leaf, base) => row(ui, about.name, about.help, |ui, width| {
                let responses = self.leaf(ui, about, &mut leaf, width);
                if changed && reset_button(ui, about) {
                    assign(leaf, base);
                }
                responses
            }),
        }
    }

    fn choice(&mut self, ui: &mut Ui, about: About<'_>, choice: &mut dyn Choice, base: &mut dyn Choice) {
        row(ui, about.name, about.help, |ui, width| {
            let response = choose(ui, about.path, choice, width);
            if choice.index() != base.index() && reset_button(ui, about) {
                choice.select(base.index());
            }
            vec![response]
        });
        base.select(choice.index());
        if let Some((payload, base)) = choice.payload().zip(base.payload()) {
            self.nested(ui, About { name: "colour", ..about }, payload, base);
        }
    }

    fn optional(&mut self, ui: &mut Ui, about: About<'_>, optional: &mut dyn Optional, base: &mut dyn Optional) {
        let is_record = |value: &mut dyn Param| matches!(value.slot(), Slot::Record(_));
        row(ui, about.name, about.help, |ui, width| {
            let mut on = optional.get().is_some();
            let switch = ui.add(egui::Checkbox::without_text(&mut on));
            if switch.changed() {
                optional.switch(on);
                match optional.get().map(Param::slot) {
                    Some(Slot::Real(real)) => *real = about.spec.middle(),
                    Some(Slot::Count(count)) => *count = about.spec.middle() as u32,
                    _ => {}
                }
            }
            let left = width - switch.rect.width() - ui.spacing().item_spacing.x;
            let mut responses = vec![switch];
            match optional.get().map(Param::slot) {
                Some(Slot::Record(_)) => {}
                Some(mut leaf) => responses.extend(self.leaf(ui, about, &mut leaf, left)),
                None if about.help.contains("Left out") => drop(ui.weak("automatic until ticked")),
                None => {}
            }
            responses
        });
        base.switch(true);
        if let Some((value, base)) = optional.get().zip(base.get())
            && is_record(value)
        {
            self.nested(ui, about, value, base);
        }
    }

    fn nested(&mut self, ui: &mut Ui, about: About<'_>, value: &mut dyn Param, base: &mut dyn Param) {
        ui.indent(about.path, |ui| {
            if matches!(value.slot(), Slot::Record(_)) {
                self.fields(ui, about.path, value, base)
            } else {
                self.any(ui, about, value, base)
            }
        });
    }

    fn list(&mut self, ui: &mut Ui, about: About<'_>, list: &mut dyn List, base: &mut dyn List) {
        let count = list.items().len();
        base.set_len(0);
        base.set_len(count);
        let is_ordered = ["steps", "parts"].contains(&about.name);
        let one = if about.name == "medium" { "layer" } else { about.name.trim_end_matches('s') };
        let header = egui::CollapsingHeader::new(format!("{} ({count})", title(about.name)))
            .id_salt(about.path)
            .default_open(is_ordered || ["lamps", "medium"].contains(&about.name));
        let shown = header.show(ui, |ui| {
            let (mut removed, mut raised) = (None, None);
            for (index, (item, base)) in list.items().into_iter().zip(base.items()).enumerate() {
                ui.horizontal_wrapped(|ui| {
                    let label = ui.strong(format!("{} {}", title(one), index + 1));
                    if let (Slot::Choice(choice), Slot::Choice(base)) = (item.slot(), base.slot()) {
                        choose(ui, &join(about.path, &index.to_string()), choice, 110.0).labelled_by(label.id);
                        base.select(choice.index());
                    }
                    if is_ordered {
                        for (name, lower) in [("Up", index), ("Down", index + 1)] {
                            if ui.add_enabled((1..count).contains(&lower), egui::Button::new(name).small()).clicked() {
                                raised = Some(lower);
                            }
                        }
                    }
                    if count as f64 > about.spec.limits[0] && clicked_once(&ui.small_button("Remove")) {
                        removed = Some(index);
                    }
                });
                self.fields(ui, &join(about.path, &index.to_string()), item, base);
            }
            if let Some(index) = raised {
                list.raise(index);
            }
            if let Some(index) = removed {
                list.remove_at(index);
            }
            let has_room = (count as f64) < about.spec.limits[1];
            if ui.add_enabled(has_room, egui::Button::new(format!("Add a {one}"))).clicked() {
                list.set_len(count + 1);
            }
        });
        shown.header_response.on_hover_text(about.help);
    }

    fn leaf(&mut self, ui: &mut Ui, about: About<'_>, slot: &mut Slot<'_>, width: f32) -> Vec<Response> {
        let About { mut spec, path, .. } = about;
        spec.slider = spec.slider.map(|end| end * self.view.filter(|_| spec.follows_view).unwrap_or(1.0));
        match slot {
            Slot::Flag(flag) => vec![ui.add(egui::Checkbox::without_text(flag))],
            Slot::Real(real) => vec![number(ui, real, spec, spec.whole, width)],
            Slot::Count(count) => {
                let mut real = f64::from(**count);
                let response = number(ui, &mut real, spec, true, width);
                **count = real as u32;
                vec![response]
            }
            Slot::Colour(value) => self.colour(ui, path, value),
            Slot::Vector(parts) => vector(ui, parts, spec, width),
            Slot::Decimal(decimal) => vec![self.decimal(ui, path, decimal, width)],
            // One that has a usual range is dragged, unless that would lose digits.
            Slot::Point(point)
                if spec.slider != spec.limits && point.0.iter().all(|part| part.as_short().is_some()) =>
            {
                let mut parts = point.to_vec().to_array();
                let responses = vector(ui, &mut parts, spec, width);
                **point = parts.into();
                responses
            }
            Slot::Point(point) => {
                let mut part = |ui: &mut Ui, (axis, part): (usize, &mut Decimal)| {
                    self.decimal(ui, &join(path, &axis.to_string()), part, width)
                };
                ui.vertical(|ui| point.0.iter_mut().enumerate().map(|each| part(ui, each)).collect()).inner
            }
            Slot::Text(text) => {
                vec![ui.add(line_field(text).layouter(&mut one_line).desired_width(width - 8.0))]
            }
            Slot::File(file) => {
                let (response, typed) = committed_text(ui, path, file.display().to_string(), width - 66.0);
                if let Some(typed) = typed {
                    **file = disk::absolute(typed.trim().as_ref());
                }
                if ui.button("Browse").clicked() {
                    self.browse = Some(path.to_owned());
                }
                vec![response]
            }
            Slot::Numbers(_) | Slot::Record(_) | Slot::Choice(_) | Slot::Optional(_) | Slot::List(_) => Vec::new(),
        }
    }

    /// A swatch that opens a picker, and the colour as hex. Channels over 1 keep their brightness.
    pub fn colour(&mut self, ui: &mut Ui, path: &str, colour: &mut Colour) -> Vec<Response> {
        let brightness = colour.to_vec().max_element().max(1.0);
        let shown = Colour(colour.0.map(|channel| channel / brightness));
        let mut rgb = shown.0.map(|channel| channel as f32);
        let swatch = ui.color_edit_button_rgb(&mut rgb);
        let (field, typed) = committed_text(ui, path, shown.to_hex(), HEX_WIDTH);
        if field.gained_focus() || field.clicked() {
            select_all(&field);
        }
        // A paste brings a whole colour, so it replaces what is there and counts at once.
        let is_colour = |text: &&String| Colour::from_hex(text).is_ok();
        let pasted = |event: &egui::Event| {
            if let egui::Event::Paste(text) = event { Some(text).filter(is_colour).cloned() } else { None }
        };
        let pasted = if field.has_focus() { ui.input(|input| input.events.iter().find_map(pasted)) } else { None };
        if pasted.is_some() {
            field.surrender_focus();
            ui.data_mut(|data| data.remove_temp::<String>(field.id));
        }
        let picked = swatch.changed().then(|| Ok(Colour(rgb.map(f64::from))));
        let chosen = picked.or_else(|| pasted.or(typed).map(|text| Colour::from_hex(&text)));
        match chosen {
            Some(Ok(chosen)) => colour.0 = chosen.0.map(|channel| (channel * brightness * 1e4).round() / 1e4),
            Some(Err(cause)) => self.refused = Some(cause),
            None => {}
        }
        vec![swatch, field]
    }

    /// The controls of the parameters that a user's formula declares. `path` is the formula's own.
    pub fn formula_sliders(&mut self, ui: &mut Ui, path: &str, custom: &mut Custom) {
        self.skipped.extend(["source", "values"].map(|name| join(path, name)));
        let defaults = Custom { values: Vec::new(), ..custom.clone() }.sliders();
        let Some((mut sliders, mut defaults)) = custom.sliders().zip(defaults) else { return };
        let before = sliders.clone();
        self.fields(ui, &join(path, "parameters"), &mut sliders, &mut defaults);
        if !is_default(&mut sliders, &mut before.clone()) {
            self.refused = custom.set(&mut sliders).err().map(|fault| fault.to_string()).or(self.refused.take());
        }
    }

    fn decimal(&mut self, ui: &mut Ui, path: &str, decimal: &mut Decimal, width: f32) -> Response {
        let (response, typed) = committed_text(ui, path, decimal.to_string(), width);
        match typed.map(|typed| typed.parse()) {
            Some(Ok(typed)) => *decimal = typed,
            Some(Err(cause)) => self.refused = Some(format!("{path}: {cause}")),
            None => {}
        }
        response
    }
}

fn reset_button(ui: &mut Ui, about: About<'_>) -> bool {
    let label = format!("Reset {} to its default", title(about.name).to_lowercase());
    let response = ui.add(egui::Button::new(egui::RichText::new("⟲").weak()).frame(false)).on_hover_text(&label);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &label));
    response.clicked()
}

fn assign(to: Slot<'_>, from: Slot<'_>) {
    match (to, from) {
        (Slot::Flag(to), Slot::Flag(from)) => *to = *from,
        (Slot::Count(to), Slot::Count(from)) => *to = *from,
        (Slot::Real(to), Slot::Real(from)) => *to = *from,
        (Slot::Vector(to), Slot::Vector(from)) => to.copy_from_slice(from),
        (Slot::Colour(to), Slot::Colour(from)) => *to = *from,
        (Slot::Decimal(to), Slot::Decimal(from)) => to.clone_from(from),
        (Slot::Point(to), Slot::Point(from)) => to.clone_from(from),
        (Slot::Text(to), Slot::Text(from)) => to.clone_from(from),
        (Slot::File(to), Slot::File(from)) => to.clone_from(from),
        _ => {}
    }
}
