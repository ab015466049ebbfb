//! A web page with WebGPU. It has one thread, and workers that share nothing with it.

pub(crate) mod disk;
pub(crate) mod script;
mod tasks;

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;
use std::task::Poll;

use egui::epaint::text::FontProvider;

pub(crate) use script::{is_touched, page_address};
pub(crate) use tasks::{Alarm, Thread, apart, pause, serve};

/// The window has the browser draw the letters that it lacks.
pub(crate) fn system_fonts() -> Option<Arc<dyn FontProvider>> {
    None
}

/// Puts `text` on the clipboard. A browser may refuse, so the page tells `news` once it is true.
pub(crate) fn copy(_: &egui::Context, text: String, news: String) -> Option<String> {
    script::copy(&text, &news);
    None
}

/// A picture that is shipped. It lies beside the page, at this path.
#[derive(Clone, Copy)]
pub(crate) struct Asset(pub &'static str);

impl Asset {
    /// The first call fetches it. One that cannot be had is empty.
    pub fn bytes(self, on_arrival: impl FnOnce() + 'static) -> Poll<&'static [u8]> {
        thread_local! {
            static FETCHED: RefCell<HashMap<&'static str, Poll<&'static [u8]>>> = RefCell::default();
        }
        let fetch = || {
            wasm_bindgen_futures::spawn_local(async move {
                let bytes = script::fetch_bytes(self.0).await.map(|bytes| bytes.to_vec()).unwrap_or_default();
                FETCHED.with_borrow_mut(|fetched| fetched.insert(self.0, Poll::Ready(bytes.leak())));
                on_arrival();
            });
            Poll::Pending
        };
        FETCHED.with_borrow_mut(|fetched| *fetched.entry(self.0).or_insert_with(fetch))
    }
}

/// The [`Asset`] at the path, from the top of the package, that these pieces make.
macro_rules! asset {
    ($($piece:expr),+) => {
        $crate::platform::Asset(concat!($($piece),+))
    };
}
pub(crate) use asset;
