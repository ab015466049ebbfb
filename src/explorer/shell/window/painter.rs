//! Paints egui into the window.
//!
//! On a GPU it draws with the renderer's own device, and so takes each picture as the texture that it was drawn in.
//! Elsewhere it has a device of its own: [`Delivery::suiting`] says why. Either is replaced if it is lost.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, anyhow};
use egui::epaint::ImageDelta;
use winit::window::Window;

use crate::explorer::screen::Screen;
use crate::explorer::theme;
use crate::host;
use crate::platform::contain;
use crate::preview::Delivery;
use crate::render::{Commands, Gpu, GpuError};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Painted {
    Yes,
    /// The window cannot be seen.
    Covered,
    /// It may work next time.
    NotNow,
}

pub(super) struct Painter {
    window: Arc<Window>,
    /// Knows the display, which GL needs.
    instance: Box<dyn Fn() -> wgpu::Instance>,
    target: Option<Target>,
    /// What egui has sent of each texture, to send again to a new device.
    textures: HashMap<egui::TextureId, Vec<ImageDelta>>,
}

/// All that goes with one device.
struct Target {
    painter: egui_wgpu::Renderer,
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    /// The textures that it has not been given yet.
    unsent: Vec<(egui::TextureId, ImageDelta)>,
    gpu: Arc<Gpu>,
    delivery: Delivery,
}

impl Painter {
    pub fn new(window: Arc<Window>, instance: impl Fn() -> wgpu::Instance + 'static) -> Self {
        Self { window, instance: Box::new(instance), target: None, textures: HashMap::new() }
    }

    /// Makes sure of a device to paint with. It says how the pictures of `renderer` should get there, and how long a
    /// texture's side may be.
    pub fn attach(&mut self, renderer: &Arc<Gpu>) -> anyhow::Result<(Delivery, u32)> {
        // A window has one surface at a time, so the old one goes first.
        self.target.take_if(|target| target.gpu.is_lost() || target.surface.is_none());
        let target = match &mut self.target {
            Some(target) => target,
            none => {
                let mut target = Target::new(&self.window, renderer, &self.instance)?;
                for (id, deltas) in &self.textures {
                    target.unsent.extend(deltas.iter().map(|delta| (*id, delta.clone())));
                }
                none.insert(target)
            }
        };
        Ok((target.delivery, target.gpu.max_side()))
    }

    /// Loses the device on purpose.
    pub fn destroy(&self) {
        self.target.iter().filter(|target| !target.gpu.is_lost()).for_each(|target| target.gpu.destroy());
    }

    pub fn paint(
        &mut self,
        shapes: &[egui::ClippedPrimitive],
        textures: &mut egui::TexturesDelta,
        screen: &egui_wgpu::ScreenDescriptor,
    ) -> anyhow::Result<Painted> {
        let target = self.target.as_mut().context("the window has no device")?;
        for (id, delta) in
            textures.set.drain().flat_map(|(id, deltas)| deltas.into_iter().map(move |delta| (id, delta)))
        {
            target.unsent.push((id, delta.clone()));
            let sent = self.textures.entry(id).or_default();
            if delta.is_whole() {
                sent.clear();
            }
            sent.push(delta);
        }
        // egui's renderer panics if the device is lost under its hands.
        let painted =
            contain(|| target.paint(&self.window, shapes, screen)).unwrap_or_else(|panic| Err(anyhow!(panic)));
        for id in textures.free.drain() {
            target.painter.free_texture(&id);
            self.textures.remove(&id);
        }
        let Err(error) = painted else { return painted };
        if !target.gpu.is_lost() && !GpuError::is_out_of_memory(&error) {
            log::error!("painting the window: {error:#}");
        }
        // What was made for this frame may be broken, so it is all made again.
        self.target = None;
        Ok(Painted::NotNow)
    }
}

impl Target {
    fn new(window: &Arc<Window>, renderer: &Arc<Gpu>, instance: impl Fn() -> wgpu::Instance) -> anyhow::Result<Self> {
        let shared = || {
            let surface = renderer.connection().instance.create_surface(Arc::clone(window)).ok()?;
            renderer.connection().adapter.is_surface_supported(&surface).then(|| (surface, Arc::clone(renderer)))
        };
        let own = || -> anyhow::Result<_> {
            let instance = instance();
            let surface = instance.create_surface(Arc::clone(window)).context("cannot draw in the window")?;
            let showing = host::adapters(&instance).into_iter().find(|adapter| adapter.is_surface_supported(&surface));
            let showing = showing.context("no adapter can draw in this window; `tidemarch render` needs none")?;
            Ok((surface, Gpu::new(host::connect(&instance, &showing, None)?)?))
        };
        let (surface, gpu) =
            (Delivery::suiting(renderer) == Delivery::Texture).then(shared).flatten().map_or_else(own, Ok)?;
        let delivery = if Arc::ptr_eq(&gpu, renderer) { Delivery::Texture } else { Delivery::Copy };

        let (adapter, device) = (&gpu.connection().adapter, &gpu.connection().device);
        let mut config = surface.get_default_config(adapter, 1, 1).context("the window has no usable format")?;
        // Pictures arrive gamma encoded, so the surface should take their bytes as they are.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        let formats = surface.get_capabilities(adapter).formats;
        config.format = formats.into_iter().find(|format| plain.contains(format)).unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let options = egui_wgpu::RendererOptions { dithering: false, ..egui_wgpu::RendererOptions::default() };
        let mut painter = egui_wgpu::Renderer::new(device, config.format, options);
        painter.callback_resources.insert(Screen::new(&gpu, config.format));
        Ok(Self { painter, surface: Some(surface), config, is_configured: false, unsent: Vec::new(), gpu, delivery })
    }

    fn paint(
        &mut self,
        window: &Window,
        shapes: &[egui::ClippedPrimitive],
        screen: &egui_wgpu::ScreenDescriptor,
    ) -> anyhow::Result<Painted> {
        use wgpu::CurrentSurfaceTexture::{Lost, Occluded, Suboptimal, Success};
        let (gpu, surface) = (Arc::clone(&self.gpu), self.surface.as_ref().context("the window has no surface")?);
        let queue = &gpu.connection().queue;
        for (id, delta) in self.unsent.drain(..) {
            gpu.guard(|device| self.painter.update_texture(device, queue, id, &delta))?;
        }
        if !self.is_configured || [self.config.width, self.config.height] != screen.size_in_pixels {
            [self.config.width, self.config.height] = screen.size_in_pixels;
            gpu.with_queue_held(|| gpu.guard(|device| surface.configure(device, &self.config)))?;
        }
        let acquired = gpu.guard(|_| surface.get_current_texture())?;
        self.is_configured = matches!(acquired, Success(_) | Occluded);
        let frame = match acquired {
            Success(frame) | Suboptimal(frame) => frame,
            Occluded => return Ok(Painted::Covered),
            Lost => {
                self.close_surface();
                return Ok(Painted::NotNow);
            }
            _ => return Ok(Painted::NotNow),
        };
        gpu.submit(|commands| {
            self.encode(commands, &frame.texture, shapes, screen);
            Ok(())
        })?;
        window.pre_present_notify();
        gpu.guard(|_| queue.present(frame))?;
        Ok(Painted::Yes)
    }

    fn encode(
        &mut self,
        Commands { encoder, before, .. }: &mut Commands<'_>,
        frame: &wgpu::Texture,
        shapes: &[egui::ClippedPrimitive],
        screen: &egui_wgpu::ScreenDescriptor,
    ) {
        let (device, queue) = (&self.gpu.connection().device, &self.gpu.connection().queue);
        before.extend(self.painter.update_buffers(device, queue, encoder, shapes, screen));
        let srgb = self.config.format.is_srgb();
        let panel =
            if srgb { egui::Rgba::from(theme::PANEL).to_array() } else { theme::PANEL.to_normalized_gamma_f32() };
        let [r, g, b, a] = panel.map(f64::from);
        let ops =
            wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }), store: wgpu::StoreOp::Store };
        let view = &frame.create_view(&wgpu::TextureViewDescriptor::default());
        let attachment = wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("window"),
            color_attachments: &[Some(attachment)],
            ..wgpu::RenderPassDescriptor::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), shapes, screen);
    }

    /// wgpu panics if the device was lost in the middle of a frame, but not before the window is free again.
    fn close_surface(&mut self) {
        let surface = self.surface.take();
        self.gpu.with_queue_held(|| contain(|| drop(surface))).ok();
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        self.close_surface();
    }
}
