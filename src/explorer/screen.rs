//! Paints large pictures with a shader of their own.
//!
//! egui's shader can filter a texture in two ways, and a software driver runs both for every pixel.
//! Over a whole window that costs more than drawing the fractal.

use std::collections::HashMap;
use std::sync::Arc;

use egui_wgpu::{CallbackResources, CallbackTrait, ScreenDescriptor};

use crate::preview::Layer;
use crate::render::{Gpu, Picture};

/// A picture, and perhaps an overlay, to paint in one of a few numbered slots.
struct Painting {
    slot: usize,
    layers: Vec<Layer>,
}

/// Fills `rect` with `layers`, of which there are one or two.
pub(super) fn paint(painter: &egui::Painter, rect: egui::Rect, slot: usize, layers: Vec<Layer>) {
    if !layers.is_empty() {
        painter.add(egui_wgpu::Callback::new_paint_callback(rect, Painting { slot, layers }));
    }
}

/// What the window's device holds for [`paint`].
pub(super) struct Screen {
    gpu: Arc<Gpu>,
    /// By the number of layers, less one.
    pipelines: [wgpu::RenderPipeline; 2],
    sampler: wgpu::Sampler,
    /// The pictures that came from main memory, by slot and layer.
    uploads: HashMap<[usize; 2], (Arc<Picture>, wgpu::TextureView)>,
    slots: HashMap<usize, Slot>,
}

struct Slot {
    /// `extents` in the shader.
    extents: wgpu::Buffer,
    /// What to paint with, and which of the pipelines takes it.
    group: Option<(wgpu::BindGroup, usize)>,
}

impl Screen {
    pub fn new(gpu: &Arc<Gpu>, format: wgpu::TextureFormat) -> Self {
        let device = &gpu.connection().device;
        let module = device.create_shader_module(wgpu::include_wgsl!("../../shaders/screen.wgsl"));
        let constants = [("encodes", f64::from(format.is_srgb()))];
        let pipeline = |entry: &str| {
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(entry),
                layout: None,
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: None,
                    // Safari 26 draws nothing if a stage is given a constant that it does not use.
                    compilation_options: wgpu::PipelineCompilationOptions::default(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(entry),
                    compilation_options: wgpu::PipelineCompilationOptions {
                        constants: &constants,
                        ..Default::default()
                    },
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
            gpu: Arc::clone(gpu),
            pipelines: ["alone", "overlaid"].map(pipeline),
            sampler,
            uploads: HashMap::new(),
            slots: HashMap::new(),
        }
    }

    /// The picture as a texture, uploaded only if it is new to this place.
    fn upload(&mut self, place: [usize; 2], picture: &Arc<Picture>) -> wgpu::TextureView {
        let (device, queue) = (&self.gpu.connection().device, &self.gpu.connection().queue);
        let [width, height] = picture.size;
        let extent = |[width, height]: [u32; 2]| wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let has_room = |view: &wgpu::TextureView| view.texture().width() >= width && view.texture().height() >= height;
        let held = self.uploads.remove(&place).filter(|(_, view)| has_room(view));
        let is_current = held.as_ref().is_some_and(|(held, _)| Arc::ptr_eq(held, picture));
        // Drafts change size.
        let room = |side: u32| self.gpu.quirks().texture_side(side.next_multiple_of(64)).min(self.gpu.max_side());
        let make = || {
            let texture = device.create_texture(&wgpu::TextureDescriptor {
                label: Some("screen"),
                usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
                format: wgpu::TextureFormat::Rgba8Unorm,
                dimension: wgpu::TextureDimension::D2,
                size: extent(picture.size.map(room)),
                mip_level_count: 1,
                sample_count: 1,
                view_formats: &[],
            });
            texture.create_view(&wgpu::TextureViewDescriptor::default())
        };
        let view = held.map_or_else(make, |(_, view)| view);
        if !is_current {
            let layout =
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * width), rows_per_image: None };
            let pixels = picture.pixels.as_flattened();
            queue.write_texture(view.texture().as_image_copy(), pixels, layout, extent(picture.size));
        }
        self.uploads.insert(place, (Arc::clone(picture), view.clone()));
        view
    }

    fn prepare(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, Painting { slot, layers }: &Painting) {
        let view = |(index, layer): (usize, &Layer)| match layer {
            Layer::InMemory(picture) => Some(self.upload([*slot, index], picture)),
            // Just after a reset, the picture may still be the lost device's.
            Layer::OnDevice(picture) => picture.texture.is_on(&self.gpu).then(|| picture.texture.view.clone()),
        };
        let views: Vec<wgpu::TextureView> = layers.iter().enumerate().map_while(view).collect();
        let mut extents = [[0.0_f32; 4]; 2];
        for (extent, (layer, view)) in extents.iter_mut().zip(layers.iter().zip(&views)) {
            let size = egui::Vec2::from(layer.size().map(|side| side as f32));
            let room = egui::vec2(view.texture().width() as f32, view.texture().height() as f32);
            let (filled, last) = (size / room, (size - egui::Vec2::splat(0.5)) / room);
            *extent = [filled.x, filled.y, last.x, last.y];
        }
        let slot = self.slots.entry(*slot).or_insert_with(|| {
            let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
            let descriptor =
                wgpu::BufferDescriptor { label: Some("extents"), size: 32, usage, mapped_at_creation: false };
            Slot { extents: device.create_buffer(&descriptor), group: None }
        });
        queue.write_buffer(&slot.extents, 0, bytemuck::cast_slice(&extents));
        slot.group = views.len().checked_sub(1).map(|pipeline| {
            let resources = [wgpu::BindingResource::Sampler(&self.sampler), slot.extents.as_entire_binding()];
            let resources = resources.into_iter().chain(views.iter().map(wgpu::BindingResource::TextureView));
            let entries: Vec<_> =
                resources.zip(0..).map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource }).collect();
            let layout = &self.pipelines[pipeline].get_bind_group_layout(0);
            let group = wgpu::BindGroupDescriptor { label: Some("screen"), layout, entries: &entries };
            (device.create_bind_group(&group), pipeline)
        });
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
            screen.prepare(device, queue, self);
        }
        Vec::new()
    }

    fn paint(&self, _: egui::PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, resources: &CallbackResources) {
        let Some(screen) = resources.get::<Screen>() else { return };
        if let Some((group, pipeline)) = screen.slots.get(&self.slot).and_then(|slot| slot.group.as_ref()) {
            pass.set_pipeline(&screen.pipelines[*pipeline]);
            pass.set_bind_group(0, group, &[]);
            pass.draw(0..3, 0..1);
        }
    }
}
