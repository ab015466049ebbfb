//! A desktop's window, and painting egui into it.

mod chooser;
mod painter;
mod visibility;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalPosition};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::monitor::MonitorHandle;
use winit::window::{Window, WindowAttributes, WindowId};

use crate::explorer::actions::Action;
use crate::explorer::app::{App, Platform, Start};
use crate::explorer::preferences::{Geometry, Preferences};
use crate::export::mp4::Encoder;
use crate::host::{self, best_gpu};
use crate::platform::{self, contain, wait};
pub(in crate::explorer) use chooser::Chooser;
use painter::{Painted, Painter};
use visibility::{LOOK_EVERY, Visibility};

/// For a display that does not tell its own.
const USUAL_HERTZ: f64 = 60.0;

/// Opens the explorer and returns when it is closed.
pub(crate) fn run(start: Start) -> anyhow::Result<()> {
    let no_display = |cause: &dyn std::fmt::Display| {
        anyhow!(
            "cannot open a window: {cause}\n\
             Without a display, draw to a file instead: tidemarch render island -o island.png\n\
             With one, X11 needs these libraries (Debian, Ubuntu): sudo apt-get install libxkbcommon-x11-0 \
             libxcursor1 libxi6 libxrandr2 libx11-xcb1"
        )
    };
    let named = |variable: &str| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "linux") && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(named) {
        return Err(no_display(&"there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)"));
    }
    // winit panics, rather than fails, where a library that it loads is missing.
    let built = contain(|| EventLoop::<Instant>::with_user_event().build());
    let event_loop = built.map_err(|_| no_display(&"a system library is missing"))?.map_err(|error| {
        // Its text starts with a place in winit's own source.
        no_display(&error.to_string().rsplit(": ").next().unwrap_or_default())
    })?;

    let context = egui::Context::default();
    let proxy = event_loop.create_proxy();
    context.set_request_repaint_callback(move |request| {
        if let Some(when) = Instant::now().checked_add(request.delay) {
            proxy.send_event(when).ok();
        }
    });
    let mut shell = Shell { context, start: Some(start), open: None, due: None, outcome: Ok(()) };
    event_loop.run_app(&mut shell)?;
    shell.outcome
}

/// The user event is the time by which egui wants to be painted again.
struct Shell {
    context: egui::Context,
    start: Option<Start>,
    open: Option<OpenWindow>,
    due: Option<Instant>,
    outcome: anyhow::Result<()>,
}

impl ApplicationHandler<Instant> for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(start) = self.start.take() else { return };
        match OpenWindow::new(event_loop, &self.context, start) {
            Ok(open) => {
                (self.open, self.due) = (Some(open), Some(Instant::now()));
                // Until now it was the only place for an error.
                platform::console::close_if_own();
            }
            Err(error) => {
                self.outcome = Err(error);
                event_loop.exit();
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, when: Instant) {
        self.due = Some(self.due.map_or(when, |due| due.min(when)));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        match event {
            WindowEvent::Occluded(is_covered) => open.visibility.is_covered = is_covered,
            WindowEvent::Moved(_) | WindowEvent::ScaleFactorChanged { .. } => open.follow_display(),
            _ => {}
        }
        if matches!(event, WindowEvent::Moved(_) | WindowEvent::Resized(_)) {
            open.note_geometry();
        }
        match event {
            // During an export it asks first.
            WindowEvent::CloseRequested if open.app.panels.export.progress().is_some() => {
                open.app.perform(Action::Quit);
                open.window.request_redraw();
            }
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => {
                self.due = None;
                self.outcome = open.frame(&self.context);
                if self.outcome.is_err() || open.info.close_requested() {
                    event_loop.exit();
                }
            }
            event if open.input.on_window_event(&open.window, &event).repaint => {
                self.user_event(event_loop, Instant::now())
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        event_loop.set_control_flow(ControlFlow::Wait);
        let (Some(open), Some(due)) = (&mut self.open, self.due) else { return };
        let due = due.max(open.next_frame);
        if due > Instant::now() {
            return event_loop.set_control_flow(ControlFlow::WaitUntil(due));
        }
        open.window.request_redraw();
        open.visibility.asked.get_or_insert_with(Instant::now);
        match open.visibility.overdue_at().filter(|overdue| *overdue > Instant::now()) {
            Some(overdue) => event_loop.set_control_flow(ControlFlow::WaitUntil(overdue)),
            None => open.app.set_hidden(true),
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}

fn icon() -> Option<winit::window::Icon> {
    let image = image::load_from_memory(crate::explorer::ICON).ok()?.into_rgba8();
    winit::window::Icon::from_rgba(image.to_vec(), image.width(), image.height()).ok()
}

/// Where the window was last time, as far as today's screens allow.
fn placed(geometry: &Geometry, event_loop: &ActiveEventLoop) -> WindowAttributes {
    let holds = |monitor: &MonitorHandle, [x, y]: [f64; 2]| {
        let (corner, size) = (monitor.position().cast::<f64>(), monitor.size().cast::<f64>());
        // Enough of the title bar to take hold of.
        (-50.0..size.width - 100.0).contains(&(x - corner.x)) && (-10.0..size.height - 100.0).contains(&(y - corner.y))
    };
    let own = geometry
        .position
        .and_then(|at| Some((event_loop.available_monitors().find(|monitor| holds(monitor, at))?, at)));
    let mut attributes = Window::default_attributes().with_maximized(geometry.maximised);
    attributes.position = own.as_ref().map(|(_, at)| PhysicalPosition::<f64>::from(*at).into());
    let monitor = own.map(|(monitor, _)| monitor).or_else(|| event_loop.primary_monitor());
    let room = monitor
        .or_else(|| event_loop.available_monitors().next())
        .map_or(Geometry::default().size, |monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()).into());
    attributes.with_inner_size(LogicalSize::new(
        geometry.size[0].min(room[0]).max(480.0),
        geometry.size[1].min(room[1]).max(320.0),
    ))
}

struct OpenWindow {
    app: App,
    painter: Painter,
    input: egui_winit::State,
    info: egui::ViewportInfo,
    visibility: Visibility,
    next_frame: Instant,
    window: Arc<Window>,
}

impl OpenWindow {
    fn new(event_loop: &ActiveEventLoop, context: &egui::Context, start: Start) -> anyhow::Result<Self> {
        let data_folder = platform::disk::data_folder();
        let geometry = Preferences::read(&data_folder).unwrap_or_default().window;
        let attributes = placed(&geometry, event_loop)
            .with_title("Tidemarch")
            .with_window_icon(icon())
            .with_min_inner_size(LogicalSize::new(320.0, 200.0));
        // Desktops find the entry and its icon by this name.
        #[cfg(target_os = "linux")]
        let attributes =
            winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "tidemarch", "tidemarch");
        let window = Arc::new(event_loop.create_window(attributes).context("cannot open a window")?);

        let display = event_loop.owned_display_handle();
        let instance =
            move || host::instance(wgpu::InstanceDescriptor::new_with_display_handle(Box::new(display.clone())));
        let (gpu, mut painter) = (best_gpu()?, Painter::new(Arc::clone(&window), instance));

        let max_side = Some(painter.attach(&gpu)?.1 as usize);
        let scale = Some(window.scale_factor() as f32);
        let input = egui_winit::State::new(context.clone(), egui::ViewportId::ROOT, &window, scale, None, max_side);
        let mut info = egui::ViewportInfo::default();
        egui_winit::update_viewport_info(&mut info, context, &window, true);
        let platform =
            Platform { gpu, open_device: || Box::pin(async { best_gpu() }), find_encoder: Encoder::best, data_folder };
        let app = App::new(context, platform, start);
        let mut open =
            Self { app, painter, input, info, visibility: Visibility::of(&window), next_frame: Instant::now(), window };
        open.follow_display();
        Ok(open)
    }

    fn follow_display(&mut self) {
        let millihertz = self.window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        let hertz = millihertz.filter(|rate| *rate > 0).map_or(USUAL_HERTZ, |rate| f64::from(rate) / 1e3);
        self.app.shared.live.follow_display(hertz);
    }

    /// A window that is maximised or put away keeps the size that it goes back to.
    fn note_geometry(&mut self) {
        let (window, geometry) = (&self.window, &mut self.app.geometry);
        if window.fullscreen().is_some() || window.is_minimized() == Some(true) || window.inner_size().width == 0 {
            return;
        }
        geometry.maximised = window.is_maximized();
        if !geometry.maximised {
            geometry.size = window.inner_size().to_logical::<f64>(window.scale_factor()).into();
            geometry.position = window.outer_position().ok().map(|corner| [corner.x.into(), corner.y.into()]);
        }
    }

    fn hide(&mut self, context: &egui::Context) {
        self.app.set_hidden(true);
        context.request_repaint_after(LOOK_EVERY);
    }

    fn frame(&mut self, context: &egui::Context) -> anyhow::Result<()> {
        self.visibility.asked = None;
        if self.visibility.is_hidden(&self.window) {
            self.hide(context);
            return Ok(());
        }
        let size = self.window.inner_size();
        let max_side;
        let live = &mut self.app.shared.live;
        // If no device can be had, the panes say so.
        live.gpu = wait(Arc::clone(&live.gpu).alive()).unwrap_or_else(|_| Arc::clone(&live.gpu));
        (live.delivery, max_side) = self.painter.attach(&live.gpu)?;
        self.next_frame = Instant::now() + self.app.paint_interval();
        egui_winit::update_viewport_info(&mut self.info, context, &self.window, false);
        let mut input = self.input.take_egui_input(&self.window);
        input.viewports.insert(egui::ViewportId::ROOT, self.info.clone());
        let restarts = self.app.shared.live.restarts;
        let mut output = context.run_ui(input, |ui| self.app.ui(ui));
        self.input.handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));

        let commands = std::mem::take(&mut output.viewport_output).into_values().flat_map(|viewport| viewport.commands);
        let mut actions = Vec::new();
        egui_winit::process_viewport_commands(context, &mut self.info, commands, &self.window, &mut actions);
        if actions.iter().any(|action| matches!(action, egui_winit::ActionRequested::Paste)) {
            let text = self.input.clipboard_text().unwrap_or_default();
            self.input.egui_input_mut().events.push(egui::Event::Paste(text));
            context.request_repaint();
        }

        if self.app.shared.live.restarts != restarts {
            self.painter.destroy();
        }
        // A window larger than a texture may be is painted smaller, and the system stretches that if it can.
        let shrink = (max_side as f32 / size.width.max(size.height) as f32).min(1.0);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [size.width, size.height].map(|side| ((side as f32 * shrink) as u32).max(1)),
            pixels_per_point: output.pixels_per_point * shrink,
        };
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);
        let started = Instant::now();
        let painted = self.painter.paint(&shapes, &mut output.textures_delta, &screen);
        log::debug!("painted the window in {:.1?}", started.elapsed());
        match painted? {
            Painted::Yes => self.app.set_hidden(false),
            Painted::Covered => self.hide(context),
            Painted::NotNow => context.request_repaint_after(Duration::from_millis(100)),
        }
        Ok(())
    }
}
