//! Sorts the pointer's events before egui sees them, so that each goes to what the user meant.
//!
//! - A press outside the field that is being typed in waits until that field has handed over its text. Otherwise the press
//!   might first choose another pane or stop, which would then get the text. So do the keys that save, open and export.
//! - A finger on a row of controls waits until it shows its direction. If it goes up or down, it scrolls.

use egui::{Context, Event, Id, Pos2, RawInput, Rect, Response, TouchPhase, Ui};

use super::actions::Action;

/// The longest time between two clicks that are a double click, in seconds, as most systems have it.
const DOUBLE_CLICK: f64 = 0.5;
/// A finger that has gone this many points has shown its direction.
const SWIPE: f32 = 6.0;

pub(super) fn install(context: &Context) {
    context.options_mut(|options| options.input_options.max_double_click_delay = DOUBLE_CLICK);
    context.add_plugin(Gestures::default());
}

/// Whether a button was clicked, and not by the rest of a double click. The first may have put another in its place.
pub(super) fn clicked_once(button: &Response) -> bool {
    button.clicked() && !button.double_clicked() && !button.triple_clicked()
}

/// The field that has its own use for the keys that save.
#[derive(Clone, PartialEq)]
struct Editor(Id);

pub(super) fn note_editor(field: &Response) {
    field.ctx.data_mut(|data| data.insert_temp(Id::NULL, Editor(field.id)));
}

fn asks_for_a_file(event: &Event) -> bool {
    use Action::*;
    let Event::Key { key, modifiers, pressed: true, .. } = event else { return false };
    let action = Action::of(*key, *modifiers);
    matches!(action, Some(Open | Save | Update | SaveAs | SaveTour | Export | ExportFilm | ExportMesh | Quit))
}

/// The rows that are on the screen. Each starts with a label, which leaves a drag to the area that scrolls.
#[derive(Clone, Default)]
struct Rows(Vec<Rect>);

pub(super) fn note_row(ui: &Ui, row: Rect) {
    let visible = row.intersect(ui.clip_rect());
    if visible.is_positive() {
        ui.data_mut(|data| data.get_temp_mut_or_default::<Rows>(Id::NULL).0.push(visible));
    }
}

#[derive(Default)]
struct Gestures {
    /// Events that egui has yet to see.
    held: Vec<Event>,
    /// The field that loses the focus in this frame.
    leaving: Option<Id>,
    /// While a finger scrolls: the column that egui is told it is in.
    column: Option<f32>,
}

fn place_of(event: &mut Event) -> Option<&mut Pos2> {
    match event {
        Event::PointerMoved(pos) | Event::PointerButton { pos, .. } | Event::Touch { pos, .. } => Some(pos),
        _ => None,
    }
}

fn press_in(event: &Event) -> Option<Pos2> {
    match event {
        Event::PointerButton { pos, pressed: true, .. } | Event::Touch { pos, phase: TouchPhase::Start, .. } => {
            Some(*pos)
        }
        _ => None,
    }
}

fn is_release(event: &Event) -> bool {
    matches!(event, Event::PointerButton { pressed: false, .. } | Event::Touch { phase: TouchPhase::Cancel, .. })
}

impl Gestures {
    /// How many of `events` may pass, if one of them leaves a field.
    fn before_leaving(&mut self, context: &Context, events: &[Event]) -> Option<usize> {
        let field = context.memory(egui::Memory::focused).filter(|_| context.text_edit_focused())?;
        let (area, pointer) = (context.read_response(field)?.rect, context.pointer_latest_pos());
        let is_editor = context.data(|data| data.get_temp(Id::NULL)) == Some(Editor(field));
        let leaves = |event: &Event| {
            let at = if matches!(event, Event::MouseWheel { .. }) { pointer } else { press_in(event) };
            at.is_some_and(|at| !area.expand(4.0).contains(at)) || (asks_for_a_file(event) && !is_editor)
        };
        let count = events.iter().position(leaves)?;
        let types =
            |event: &Event| matches!(event, Event::Key { .. } | Event::Text(_) | Event::Paste(_) | Event::Ime(_));
        self.leaving = (!events[..count].iter().any(types)).then_some(field);
        Some(count)
    }

    /// The same, if a finger comes down on one of the `rows`.
    fn before_swiping(&mut self, rows: &[Rect], events: &mut [Event]) -> Option<usize> {
        let is_finger = events.iter().any(|event| matches!(event, Event::Touch { phase: TouchPhase::Start, .. }));
        let (first, from) = events.iter().enumerate().find_map(|(index, event)| Some((index, press_in(event)?)))?;
        let row = rows.iter().find(|row| is_finger && row.contains(from))?;
        let mut ways = events
            .iter_mut()
            .enumerate()
            .skip(first)
            .filter_map(|(index, event)| Some((index, *place_of(event)? - from)));
        match ways.find(|(_, way)| way.length() > SWIPE) {
            Some((moved, way)) => {
                self.column = (way.y.abs() > way.x.abs()).then_some(row.left() + 2.0);
                // egui finds what is pressed by where the pointer is at the end of the frame.
                Some(moved)
            }
            // A slider takes a tap only if it is down for a frame.
            None => Some(first + events[first..].iter().position(is_release).unwrap_or(0)),
        }
    }
}

impl egui::Plugin for Gestures {
    fn debug_name(&self) -> &'static str {
        "gestures"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        let Rows(rows) = context.data_mut(|data| data.remove_temp(Id::NULL)).unwrap_or_default();
        let (events, was_held) = (&mut input.events, self.held.len());
        events.splice(..0, self.held.drain(..));
        if let Some(count) = self.before_leaving(context, events).or_else(|| self.before_swiping(&rows, events)) {
            self.held = events.split_off(count);
        }
        // A finger that rests needs no frames.
        if !self.held.is_empty() && (self.held.len() != was_held || !events.is_empty() || self.leaving.is_some()) {
            context.request_repaint();
        }
        for event in events {
            let ends = is_release(event);
            place_of(event).zip(self.column).into_iter().for_each(|(place, column)| place.x = column);
            self.column.take_if(|_| ends);
        }
    }

    fn on_begin_pass(&mut self, ui: &mut Ui) {
        self.leaving.take().into_iter().for_each(|field| ui.memory_mut(|memory| memory.surrender_focus(field)));
    }
}
