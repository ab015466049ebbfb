//! How the user left the window. It is kept in the data folder as `explorer.ron`.

use std::path::{Path, PathBuf};

use super::command::Panel;
use super::live::FRAME_RATES;
use super::panels::framing::Guides;
use super::panels::instruments::Instrument;
use super::panels::settings::Tab;
use super::panels::side;
use crate::bookmark::{self, Document};
use crate::export::poster::MAX_SIDE;
use crate::files::InputError;
use crate::param::{range, record};
use crate::platform::disk;
use crate::scene::FORMAT_VERSION;

/// The panels that open again. The others lie over the picture, or belong to one piece of work.
pub(super) const REMEMBERED: [Panel; 4] = [Panel::Settings, Panel::Instruments, Panel::Timeline, Panel::Frame];

record! {
    /// Where the window was.
    struct Geometry {
        /// Its inner width and height when it is not maximised, in points.
        size: [f64; 2] = [1440.0, 860.0], range(0.0, 1e6);
        /// Its top left corner on the desktop in pixels, where the system tells.
        position: Option<[f64; 2]> = None;
        /// Whether it filled the screen.
        maximised: bool = false;
    }
}

record! {
    struct Preferences {
        /// The format of this file.
        version: u32 = FORMAT_VERSION, range(1.0, FORMAT_VERSION as f64);
        /// Where the window was.
        window: Geometry = Geometry::default();
        /// The size of the panels, as Ctrl+plus and Ctrl+minus set it.
        zoom: f64 = 1.0, range(0.1, 10.0);
        /// The frame rate that was chosen. Left out, it is the display's.
        frames_per_second: Option<f64> = None, range(*FRAME_RATES.start(), *FRAME_RATES.end());
        /// The panels that were open.
        open: Vec<Panel> = vec![Panel::Settings], range(0.0, 100.0);
        /// The side panel's tab.
        tab: Tab = Tab::Shape;
        /// The side panel's width, in points.
        side_panel_width: f64 = side::WIDTH.into(), range(0.0, 1e6);
        /// The instrument that was shown.
        instrument: Instrument = Instrument::Histograms;
        /// The height of the instruments, in points.
        instruments_height: f64 = 280.0, range(0.0, 1e6);
        /// The size of an export in pixels, and so the shape of the export frame.
        export_size: [f64; 2] = [1920.0, 1080.0], range(1.0, MAX_SIDE as f64);
        /// The lines in the export frame.
        guides: Guides = Guides::Thirds;
    }
}

impl Document for Preferences {}

fn file(data: &Path) -> PathBuf {
    data.join("explorer.ron")
}

impl Preferences {
    /// The defaults, if there is no file.
    pub(super) fn read(data: &Path) -> Result<Self, InputError> {
        if disk::is_taken(&file(data)) { bookmark::load(&file(data)) } else { Ok(Self::default()) }
    }

    /// A file that cannot be read is kept beside the new one, as `explorer.old.ron`.
    pub(super) fn save(&self, data: &Path) -> anyhow::Result<()> {
        if Self::read(data).is_err() {
            disk::rename(file(data), data.join("explorer.old.ron"))?;
        }
        bookmark::save(self, &file(data))
    }
}
