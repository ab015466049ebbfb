//! Paints egui into the window, on a device of its own that it replaces if that is lost.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Context;
use egui::epaint::ImageDelta;
use winit::window::Window;

use super::screen::Screen;
use super::theme;
use crate::render;

pub(super) struct Painter {
    window: Arc<Window>,
    instance: wgpu::Instance,
    target: Option<Target>,
    /// What egui has sent of each texture, to send again to a new device.
    textures: HashMap<egui::TextureId, Vec<ImageDelta>>,
    pub max_side: u32,
}

/// All that goes with one device.
struct Target {
    painter: egui_wgpu::Renderer,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    configured: bool,
    device: wgpu::Device,
    queue: wgpu::Queue,
    is_lost: Arc<AtomicBool>,
}

impl Painter {
    pub fn new(window: Arc<Window>, instance: wgpu::Instance) -> anyhow::Result<Self> {
        let target = Target::new(&instance, &window)?;
        let max_side = target.device.limits().max_texture_dimension_2d;
        Ok(Self { window, instance, target: Some(target), textures: HashMap::new(), max_side })
    }

    /// Loses the device on purpose.
    pub fn destroy(&self) {
        if let Some(target) = &self.target {
            target.device.destroy();
            target.is_lost.store(true, Ordering::SeqCst);
        }
    }

    /// Says whether the window could be painted this time.
    pub fn paint(
        &mut self,
        shapes: &[egui::ClippedPrimitive],
        textures: &mut egui::TexturesDelta,
        screen: &egui_wgpu::ScreenDescriptor,
    ) -> anyhow::Result<bool> {
        // A window has one surface at a time, so the old one goes first.
        let kept = self.target.take().filter(|target| !target.is_lost.load(Ordering::SeqCst));
        let is_new = kept.is_none();
        let target = self.target.insert(kept.map_or_else(|| Target::new(&self.instance, &self.window), Ok)?);
        for (id, deltas) in self.textures.iter().filter(|_| is_new) {
            deltas.iter().for_each(|delta| target.painter.update_texture(&target.device, &target.queue, *id, delta));
        }
        for (id, delta) in
            textures.set.drain().flat_map(|(id, deltas)| deltas.into_iter().map(move |delta| (id, delta)))
        {
            target.painter.update_texture(&target.device, &target.queue, id, &delta);
            let sent = self.textures.entry(id).or_default();
            if delta.is_whole() {
                sent.clear();
            }
            sent.push(delta);
        }
        let painted = target.paint(&self.window, shapes, screen);
        for id in textures.free.drain() {
            target.painter.free_texture(&id);
            self.textures.remove(&id);
        }
        Ok(painted)
    }
}

impl Target {
    fn new(instance: &wgpu::Instance, window: &Arc<Window>) -> anyhow::Result<Self> {
        let adapters = render::adapters(instance);
        let surface = instance.create_surface(Arc::clone(window)).context("cannot draw in the window")?;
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
        let is_lost = Arc::new(AtomicBool::new(false));
        let noted = Arc::clone(&is_lost);
        device.set_device_lost_callback(move |_, _| noted.store(true, Ordering::SeqCst));
        Ok(Self { painter, surface, config, configured: false, device, queue, is_lost })
    }

    fn paint(
        &mut self,
        window: &Window,
        shapes: &[egui::ClippedPrimitive],
        screen: &egui_wgpu::ScreenDescriptor,
    ) -> bool {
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
                self.is_lost.store(true, Ordering::SeqCst);
                return false;
            }
            _ => return false,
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
        window.pre_present_notify();
        self.queue.present(target);
        true
    }
}
