//! Turns a panic into an error, for libraries that panic where they should fail.
//!
//! wgpu does when the driver loses the device during a poll, or before a surface is dropped. So does winit where a
//! system library is missing.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`. A panic in it prints nothing, and gives its message as the error.
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !IS_CONTAINING.get() {
                    usual(info);
                }
            }));
        });
    }
    let was_containing = IS_CONTAINING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CONTAINING.set(was_containing);
    outcome.map_err(|payload| {
        let literal = payload.downcast_ref::<&str>().map(ToString::to_string);
        literal.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default()
    })
}
