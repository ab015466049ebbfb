//! Paints large pictures with a shader of their own.
//!
//! egui's shader can filter a texture in two ways, and a software driver runs both for every pixel.
//! Over a whole window that costs more than drawing the fractal.

use std::collections::HashMap;
use std::sync::Arc;

use egui_wgpu::{CallbackResources, CallbackTrait, ScreenDescriptor};

use crate::render::Picture;

/// A picture, and perhaps an overlay, to paint in one of a few numbered slots.
struct Painting {
    slot: usize,
    layers: Vec<Arc<Picture>>,
}

/// Fills `rect` with `layers`, of which there are one or two.
pub(super) fn paint(painter: &egui::Painter, rect: egui::Rect, slot: usize, layers: Vec<Arc<Picture>>) {
    if !layers.is_empty() {
        painter.add(egui_wgpu::Callback::new_paint_callback(rect, Painting { slot, layers }));
    }
}

/// What the window's device holds for [`paint`].
pub(super) struct Screen {
    /// By the number of layers, less one.
    pipelines: [wgpu::RenderPipeline; 2],
    sampler: wgpu::Sampler,
    /// By slot and layer.
    textures: HashMap<[usize; 2], (Arc<Picture>, wgpu::Texture)>,
    groups: HashMap<usize, wgpu::BindGroup>,
}

impl Screen {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let module = device.create_shader_module(wgpu::include_wgsl!("../../shaders/screen.wgsl"));
        let constants = [("encodes", f64::from(format.is_srgb()))];
        let options = || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        let pipeline = |entry: &str| {
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(entry),
                layout: None,
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: None,
                    compilation_options: options(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(entry),
                    compilation_options: options(),
                    targets: &[Some(format.into())],
                }),
                primitive: wgpu::PrimitiveState::default(),
                depth_stencil: None,
                multisample: wgpu::MultisampleState::default(),
                multiview_mask: None,
                cache: None,
            })
        };
        let (mag_filter, min_filter) = (wgpu::FilterMode::Linear, wgpu::FilterMode::Linear);
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("screen"),
            mag_filter,
            min_filter,
            ..Default::default()
        });
        Self {
            pipelines: ["alone", "overlaid"].map(pipeline),
            sampler,
            textures: HashMap::new(),
            groups: HashMap::new(),
        }
    }

    /// The picture as a texture, uploaded only if it is new to this place.
    fn view(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        place: [usize; 2],
        picture: &Arc<Picture>,
    ) -> wgpu::TextureView {
        let [width, height] = picture.size;
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let held = self.textures.remove(&place).filter(|(held, _)| held.size == picture.size);
        let is_current = held.as_ref().is_some_and(|(held, _)| Arc::ptr_eq(held, picture));
        let make = || {
            device.create_texture(&wgpu::TextureDescriptor {
                label: Some("screen"),
                usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
                format: wgpu::TextureFormat::Rgba8Unorm,
                dimension: wgpu::TextureDimension::D2,
                size,
                mip_level_count: 1,
                sample_count: 1,
                view_formats: &[],
            })
        };
        let texture = held.map_or_else(make, |(_, texture)| texture);
        if !is_current {
            let layout =
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * width), rows_per_image: None };
            queue.write_texture(texture.as_image_copy(), picture.pixels.as_flattened(), layout, size);
        }
        let view = texture.create_view(&wgpu::TextureViewDescriptor::default());
        self.textures.insert(place, (Arc::clone(picture), texture));
        view
    }
}

impl CallbackTrait for Painting {
    fn prepare(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        _: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        if let Some(screen) = resources.get_mut::<Screen>() {
            let layers = self.layers.iter().enumerate();
            let views: Vec<_> =
                layers.map(|(layer, picture)| screen.view(device, queue, [self.slot, layer], picture)).collect();
            let sampler = wgpu::BindingResource::Sampler(&screen.sampler);
            let resources = [sampler].into_iter().chain(views.iter().map(wgpu::BindingResource::TextureView));
            let layout = screen.pipelines[views.len() - 1].get_bind_group_layout(0);
            screen.groups.insert(self.slot, crate::render::bind_group(device, "screen", &layout, resources));
        }
        Vec::new()
    }

    fn paint(&self, _: egui::PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, resources: &CallbackResources) {
        if let Some(screen) = resources.get::<Screen>() {
            pass.set_pipeline(&screen.pipelines[self.layers.len() - 1]);
            pass.set_bind_group(0, screen.groups.get(&self.slot), &[]);
            pass.draw(0..3, 0..1);
        }
    }
}
