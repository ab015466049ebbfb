//! Whether anyone can see the window. Each system tells in another way.

use std::time::{Duration, Instant};

use winit::window::Window;

/// A hidden window is looked at this often, since not every system says when it is back.
pub(super) const LOOK_EVERY: Duration = Duration::from_millis(250);
/// Wayland only tells by holding back a redraw that was asked for.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) struct Visibility {
    /// What the last event said.
    pub is_covered: bool,
    /// When a redraw was asked for that has not come yet.
    pub asked: Option<Instant>,
    #[cfg(target_os = "linux")]
    x11: Option<(x11rb::rust_connection::RustConnection, u32)>,
}

impl Visibility {
    #[cfg(target_os = "linux")]
    pub fn of(window: &Window) -> Self {
        use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
        let x11 = match window.window_handle().map(|handle| handle.as_raw()) {
            Ok(RawWindowHandle::Xlib(handle)) => {
                x11rb::connect(None).ok().map(|(server, _)| (server, handle.window as u32))
            }
            _ => None,
        };
        Self { is_covered: false, asked: None, x11 }
    }

    #[cfg(not(target_os = "linux"))]
    pub fn of(_: &Window) -> Self {
        Self { is_covered: false, asked: None }
    }

    /// X11 unmaps a window that is minimised or on another desktop, and winit does not pass that on.
    fn is_put_away(&self, window: &Window) -> Option<bool> {
        #[cfg(target_os = "linux")]
        if let Some((server, id)) = &self.x11 {
            use x11rb::protocol::xproto::{ConnectionExt, MapState};
            return Some(server.get_window_attributes(*id).ok()?.reply().ok()?.map_state != MapState::VIEWABLE);
        }
        window.is_minimized()
    }

    pub fn is_hidden(&self, window: &Window) -> bool {
        let size = window.inner_size();
        self.is_covered || size.width == 0 || size.height == 0 || self.is_put_away(window) == Some(true)
    }

    /// The time at which a redraw that has not come shows the window to be hidden.
    pub fn overdue_at(&self) -> Option<Instant> {
        self.asked.map(|asked| asked + PATIENCE)
    }
}
