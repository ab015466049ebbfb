//! The platform's window, and painting egui into it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::app::App;
use super::screen::Screen;
use super::theme;
use crate::bookmark::{Contents, library};
use crate::render::{self, Gpu};

/// Opens the explorer and returns when it is closed.
pub(crate) fn run(start: Contents) -> anyhow::Result<()> {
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
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let built = std::panic::catch_unwind(|| EventLoop::<Instant>::with_user_event().build());
    std::panic::set_hook(hook);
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
    start: Option<Contents>,
    open: Option<OpenWindow>,
    due: Option<Instant>,
    outcome: anyhow::Result<()>,
}

impl ApplicationHandler<Instant> for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(start) = self.start.take() else { return };
        match OpenWindow::new(event_loop, &self.context, start) {
            Ok(open) => (self.open, self.due) = (Some(open), Some(Instant::now())),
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
        let (Some(open), Some(due)) = (&self.open, self.due) else { return };
        let due = due.max(open.next_frame);
        if due <= Instant::now() {
            open.window.request_redraw();
        } else {
            event_loop.set_control_flow(ControlFlow::WaitUntil(due));
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}

struct OpenWindow {
    app: App,
    painter: egui_wgpu::Renderer,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    configured: bool,
    device: wgpu::Device,
    queue: wgpu::Queue,
    instance: wgpu::Instance,
    input: egui_winit::State,
    info: egui::ViewportInfo,
    next_frame: Instant,
    window: Arc<Window>,
}

impl OpenWindow {
    fn new(event_loop: &ActiveEventLoop, context: &egui::Context, start: Contents) -> anyhow::Result<Self> {
        let mut size = winit::dpi::LogicalSize::new(1440.0, 860.0);
        if let Some(monitor) = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next()) {
            let room = monitor.size().to_logical::<f64>(monitor.scale_factor());
            size = (room.width.clamp(480.0, size.width), room.height.clamp(320.0, size.height)).into();
        }
        let attributes = Window::default_attributes()
            .with_title("Tidemarch")
            .with_inner_size(size)
            .with_min_inner_size(winit::dpi::LogicalSize::new(320.0, 200.0));
        let window = Arc::new(event_loop.create_window(attributes).context("cannot open a window")?);

        let display = Box::new(event_loop.owned_display_handle());
        let instance = Gpu::instance(wgpu::InstanceDescriptor::new_with_display_handle(display));
        let adapters = render::adapters(&instance);
        let best = adapters.first().ok_or_else(render::no_adapter)?;
        let surface = instance.create_surface(Arc::clone(&window)).context("cannot draw in the window")?;
        let showing = adapters.iter().find(|adapter| adapter.is_surface_supported(&surface));
        let showing = showing.context("no adapter can draw in this window; `tidemarch render` needs none")?;
        let descriptor =
            wgpu::DeviceDescriptor { label: Some("window"), required_limits: showing.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(showing.request_device(&descriptor))?;
        device.on_uncaptured_error(Arc::new(|error: wgpu::Error| log::error!("painting the window: {error}")));

        let mut config = surface.get_default_config(showing, 1, 1).context("the window has no usable format")?;
        // Pictures arrive gamma encoded, so the surface should take their bytes as they are.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        let formats = surface.get_capabilities(showing).formats;
        config.format = formats.into_iter().find(|format| plain.contains(format)).unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let options = egui_wgpu::RendererOptions { dithering: false, ..egui_wgpu::RendererOptions::default() };
        let mut painter = egui_wgpu::Renderer::new(&device, config.format, options);
        painter.callback_resources.insert(Screen::new(&device, config.format));

        let max_side = Some(device.limits().max_texture_dimension_2d as usize);
        let scale = Some(window.scale_factor() as f32);
        let input = egui_winit::State::new(context.clone(), egui::ViewportId::ROOT, &window, scale, None, max_side);
        let mut info = egui::ViewportInfo::default();
        egui_winit::update_viewport_info(&mut info, context, &window, true);
        let app = App::new(context, [Gpu::open(best)?, Gpu::open(best)?], library::data_folder(), start);
        let next_frame = Instant::now();
        Ok(Self {
            app,
            painter,
            surface,
            config,
            configured: false,
            device,
            queue,
            instance,
            input,
            info,
            next_frame,
            window,
        })
    }

    fn frame(&mut self, context: &egui::Context) -> anyhow::Result<()> {
        let size = self.window.inner_size();
        if size.width == 0 || size.height == 0 {
            return Ok(());
        }
        self.next_frame = Instant::now() + self.app.paint_interval();
        egui_winit::update_viewport_info(&mut self.info, context, &self.window, false);
        let mut input = self.input.take_egui_input(&self.window);
        input.viewports.insert(egui::ViewportId::ROOT, self.info.clone());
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

        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| self.painter.update_texture(&self.device, &self.queue, id, delta));
        }
        let limit = self.device.limits().max_texture_dimension_2d;
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [size.width.min(limit), size.height.min(limit)],
            pixels_per_point: output.pixels_per_point,
        };
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);
        let started = Instant::now();
        let painted = self.paint(&shapes, &screen);
        log::debug!("painted the window in {:.1?}", started.elapsed());
        output.textures_delta.free.drain().for_each(|id| self.painter.free_texture(&id));
        if !painted? {
            context.request_repaint_after(Duration::from_millis(100));
        }
        Ok(())
    }

    /// Says whether the window could be painted this time.
    fn paint(
        &mut self,
        shapes: &[egui::ClippedPrimitive],
        screen: &egui_wgpu::ScreenDescriptor,
    ) -> anyhow::Result<bool> {
        if !self.configured || [self.config.width, self.config.height] != screen.size_in_pixels {
            [self.config.width, self.config.height] = screen.size_in_pixels;
            self.surface.configure(&self.device, &self.config);
        }
        let acquired = self.surface.get_current_texture();
        self.configured =
            matches!(acquired, wgpu::CurrentSurfaceTexture::Success(_) | wgpu::CurrentSurfaceTexture::Occluded);
        let target = match acquired {
            wgpu::CurrentSurfaceTexture::Success(target) | wgpu::CurrentSurfaceTexture::Suboptimal(target) => target,
            wgpu::CurrentSurfaceTexture::Lost => {
                self.surface = self.instance.create_surface(Arc::clone(&self.window)).context("the window was lost")?;
                return Ok(false);
            }
            _ => return Ok(false),
        };
        let view = target.texture.create_view(&wgpu::TextureViewDescriptor::default());
        let mut encoder = self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("window") });
        let uploads = self.painter.update_buffers(&self.device, &self.queue, &mut encoder, shapes, screen);
        let srgb = self.config.format.is_srgb();
        let panel =
            if srgb { egui::Rgba::from(theme::PANEL).to_array() } else { theme::PANEL.to_normalized_gamma_f32() };
        let [r, g, b, a] = panel.map(f64::from);
        let ops =
            wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }), store: wgpu::StoreOp::Store };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("window"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            ..wgpu::RenderPassDescriptor::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), shapes, screen);
        self.queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        self.queue.present(target);
        Ok(true)
    }
}
