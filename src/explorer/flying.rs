//! The keys that fly. They go by place on the keyboard, so any layout has them under the same fingers.

use std::collections::HashSet;

use egui::{Event, Key};
use glam::{DVec2, DVec3};

use super::moves::Move;
use crate::platform::IS_BROWSER;

/// Pairs of opposite keys: three that move along the camera's axes, then three that turn about them.
pub(super) const FLIGHT_KEYS: [(&str, Key, Key); 6] = [
    ("Fly forward and back", Key::W, Key::S),
    ("Fly left and right", Key::A, Key::D),
    ("Fly up and down", Key::R, Key::F),
    ("Roll", Key::Q, Key::E),
    ("Look up and down", Key::ArrowUp, Key::ArrowDown),
    ("Look left and right", Key::ArrowLeft, Key::ArrowRight),
];

pub(super) const DIVE_KEY: (&str, Key) = ("Dive toward detail under the cursor", Key::V);

pub(super) fn flies(key: Key) -> bool {
    key == DIVE_KEY.1 || FLIGHT_KEYS.iter().any(|(_, first, second)| key == *first || key == *second)
}

#[derive(Default)]
pub(super) struct Flying {
    held: HashSet<Key>,
    /// Keys that went down in this frame, which count even if they are up again already.
    tapped: HashSet<Key>,
    /// The button that dives was down in the last frame.
    pub is_dive_held: bool,
}

impl Flying {
    /// Follows this frame's key events. While `typing`, nothing flies.
    pub fn listen(&mut self, events: &[Event], typing: bool) {
        self.tapped.clear();
        self.tapped.extend(std::mem::take(&mut self.is_dive_held).then_some(DIVE_KEY.1));
        for event in events {
            match event {
                Event::Key { key, physical_key, pressed, modifiers, .. } => {
                    let key = physical_key.unwrap_or(*key);
                    if *pressed && flies(key) && !typing && !modifiers.command && !(IS_BROWSER && modifiers.alt) {
                        self.held.insert(key);
                        self.tapped.insert(key);
                    } else {
                        self.held.remove(&key);
                    }
                }
                // The release will go to another window.
                Event::WindowFocused(false) => self.held.clear(),
                _ => {}
            }
        }
    }

    fn is_down(&self, key: Key) -> bool {
        self.held.contains(&key) || self.tapped.contains(&key)
    }

    /// The moves that the keys ask for over `seconds`.
    pub fn moves(&self, cursor: Option<DVec2>, is_boosted: bool, seconds: f64) -> impl Iterator<Item = Move> + use<> {
        let boost = if is_boosted { 4.0 } else { 1.0 };
        let flight = self.sticks().map(|sticks| Move::Fly { sticks, boost, seconds });
        flight.into_iter().chain(self.dives().then_some(Move::Dive { cursor, boost, seconds }))
    }

    pub fn is_active(&self) -> bool {
        self.dives() || self.sticks().is_some()
    }

    pub fn dives(&self) -> bool {
        self.is_down(DIVE_KEY.1)
    }

    /// Forward, left and up; then roll, pitch and yaw. Each is −1, 0 or 1.
    fn sticks(&self) -> Option<[DVec3; 2]> {
        let down = |key: Key| f64::from(self.is_down(key));
        let axes = FLIGHT_KEYS.map(|(_, first, second)| down(first) - down(second));
        axes.iter().any(|axis| *axis != 0.0).then(|| [DVec3::from_slice(&axes[..3]), DVec3::from_slice(&axes[3..])])
    }
}
