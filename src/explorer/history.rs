//! Undo and redo of any value.

const MAX_UNDO: usize = 500;

#[derive(Clone, Default)]
pub(super) struct History<T> {
    past: Vec<T>,
    /// Changing it changes the last step, and makes no new one.
    pub present: T,
    future: Vec<T>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Travel {
    Undo,
    Redo,
}

impl<T> History<T> {
    /// Nothing can be undone past `start`.
    pub fn starting_at(start: T) -> Self {
        Self { past: Vec::new(), present: start, future: Vec::new() }
    }

    pub fn push(&mut self, next: T) {
        self.past.push(std::mem::replace(&mut self.present, next));
        self.past.drain(..self.past.len().saturating_sub(MAX_UNDO));
        self.future.clear();
    }

    /// Where one step leads, if there is one.
    pub fn next(&self, travel: Travel) -> Option<&T> {
        if travel == Travel::Undo { &self.past } else { &self.future }.last()
    }

    pub fn travel(&mut self, travel: Travel) {
        let (from, to) = match travel {
            Travel::Undo => (&mut self.past, &mut self.future),
            Travel::Redo => (&mut self.future, &mut self.past),
        };
        to.extend(from.pop().map(|state| std::mem::replace(&mut self.present, state)));
    }
}
