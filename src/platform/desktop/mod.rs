//! Linux, Windows and macOS.

pub(crate) mod console;
mod contain;
pub(crate) mod disk;
mod tasks;

use std::sync::{Arc, LazyLock};
use std::task::Poll;

use egui::epaint::text::FontProvider;
use egui_system_font_provider::SystemFontProvider;

pub(crate) use contain::contain;
/// Blocks this thread until the renderer has done something.
pub(crate) use pollster::block_on as wait;
pub(crate) use tasks::{Alarm, Thread, apart};

/// Finds a font for each letter that the built-in ones lack.
pub(crate) fn system_fonts() -> Option<Arc<dyn FontProvider>> {
    static FONTS: LazyLock<Arc<SystemFontProvider>> = LazyLock::new(Arc::default);
    Some(FONTS.clone())
}

/// Where copied links lead: `TIDEMARCH_PAGE` as it is now or was at the build, or else where `scripts/web` serves.
pub(crate) fn page_address() -> String {
    let built_in = option_env!("TIDEMARCH_PAGE").map(str::to_owned);
    let named = [std::env::var("TIDEMARCH_PAGE").ok(), built_in].into_iter().flatten().find(|page| !page.is_empty());
    named.unwrap_or_else(|| "http://127.0.0.1:8080/".to_owned())
}

/// Puts `text` on the clipboard. It gives `news` back if that can be told at once.
pub(crate) fn copy(context: &egui::Context, text: String, news: String) -> Option<String> {
    context.copy_text(text);
    Some(news)
}

/// Whether fingers are all that the user is likely to have.
pub(crate) fn is_touched() -> bool {
    false
}

/// A picture that is shipped. It is in the binary.
#[derive(Clone, Copy)]
pub(crate) struct Asset(pub &'static [u8]);

impl Asset {
    pub fn bytes(self, _on_arrival: impl FnOnce() + 'static) -> Poll<&'static [u8]> {
        Poll::Ready(self.0)
    }
}

/// The [`Asset`] at the path, from the top of the package, that these pieces make.
macro_rules! asset {
    ($($piece:expr),+) => {
        $crate::platform::Asset(include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $($piece),+)))
    };
}
pub(crate) use asset;
