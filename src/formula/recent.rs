//! Remembers the last few results of slow work, for every thread.

use std::borrow::Borrow;
use std::sync::Mutex;

use crate::platform::lock;

/// Its keys need only be comparable, as formulas hold floats.
pub(crate) struct Recent<K, V> {
    kept: usize,
    /// The one that was last asked for comes first.
    known: Mutex<Vec<(K, V)>>,
}

impl<K, V: Clone> Recent<K, V> {
    pub const fn new(kept: usize) -> Self {
        Self { kept, known: Mutex::new(Vec::new()) }
    }

    #[cfg(any(test, target_family = "wasm"))]
    pub fn peek(&self, key: &K) -> Option<V>
    where
        K: PartialEq,
    {
        lock(&self.known).iter().find(|(other, _)| other == key).map(|(_, value)| value.clone())
    }

    /// Nobody else waits while `make` runs.
    pub fn get<Q>(&self, key: &Q, make: impl FnOnce() -> V) -> V
    where
        K: Borrow<Q>,
        Q: PartialEq + ToOwned<Owned = K> + ?Sized,
    {
        let mut held = lock(&self.known);
        if let Some(index) = held.iter().position(|(other, _)| other.borrow() == key) {
            held[..=index].rotate_right(1);
            return held[0].1.clone();
        }
        drop(held);
        let (value, mut held) = (make(), lock(&self.known));
        held.truncate(self.kept - 1);
        held.insert(0, (key.to_owned(), value.clone()));
        value
    }
}
