//! The device, and all that lasts as long as it does.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use anyhow::{Context, anyhow};
use lru::LruCache;

use super::adapter::{candidates, describe_adapter, no_adapter};
use super::shader::{BLOCKS, TEXTURES};
use super::stage::Stage;
use super::textures::TextureCache;
use super::{Shot, passes};

/// The most targets that one stage reads.
const MAX_INPUTS: u32 = 6;

/// Past this many pipelines the one that was wanted longest ago goes, so that memory stays flat over hours.
const MAX_PIPELINES: NonZeroUsize = NonZeroUsize::new(256).unwrap();

pub(crate) struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) shared_layout: wgpu::BindGroupLayout,
    /// The layout of bind group 1, and of the pipeline, by the number of inputs and whether they are filtered.
    layouts: Vec<[(wgpu::BindGroupLayout, wgpu::PipelineLayout); 2]>,
    /// For fine shots, and for coarse ones, which blend no mip levels.
    pub(super) samplers: [wgpu::Sampler; 2],
    pub(super) textures: TextureCache,
    /// How many vectors of uniforms go by way of [`super::relay`].
    pub(super) relayed: usize,
    pub(super) pipelines: Mutex<LruCache<Stage, wgpu::RenderPipeline>>,
    failure: Arc<Mutex<Option<String>>>,
    /// Why the device was lost, once it is.
    loss: Arc<OnceLock<String>>,
    successor: Mutex<Option<Arc<Gpu>>>,
}

/// A poisoned lock only means that another thread has already failed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Gpu {
    /// Opens the best adapter that works.
    pub fn best() -> anyhow::Result<Arc<Self>> {
        let mut outcome = Err(no_adapter());
        for adapter in candidates() {
            outcome = Self::open(&adapter);
            match &outcome {
                Ok(_) => break,
                Err(error) => log::warn!("{error:#}"),
            }
        }
        outcome
    }

    fn open(adapter: &wgpu::Adapter) -> anyhow::Result<Arc<Self>> {
        let name = describe_adapter(&adapter.get_info());
        let floats = adapter.get_texture_format_features(wgpu::TextureFormat::Rgba32Float).allowed_usages;
        anyhow::ensure!(floats.contains(wgpu::TextureUsages::RENDER_ATTACHMENT), "{name} cannot draw 32-bit floats");
        let is_basic = std::env::var_os("TIDEMARCH_BASIC_GPU").is_some_and(|value| !value.is_empty());
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("renderer"),
            required_features: if is_basic {
                wgpu::Features::empty()
            } else {
                adapter.features() & wgpu::Features::TIMESTAMP_QUERY
            },
            required_limits: if is_basic {
                wgpu::Limits::default().or_worse_values_from(&adapter.limits())
            } else {
                adapter.limits()
            },
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..wgpu::DeviceDescriptor::default()
        }))
        .with_context(|| format!("cannot open {name}"))?;

        let failure = Arc::new(Mutex::new(None));
        let noted = Arc::clone(&failure);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            lock(&noted).get_or_insert_with(|| error.to_string());
        }));
        let loss = Arc::new(OnceLock::new());
        let noted = Arc::clone(&loss);
        device.set_device_lost_callback(move |_, cause| drop(noted.set(cause)));

        let shared_layout = shared_layout(&device);
        let layouts = (0..=MAX_INPUTS)
            .map(|inputs| [false, true].map(|filtered| stage_layouts(&device, &shared_layout, inputs, filtered)))
            .collect();
        let samplers = [wgpu::MipmapFilterMode::Linear, wgpu::MipmapFilterMode::Nearest].map(|mipmap_filter| {
            device.create_sampler(&wgpu::SamplerDescriptor {
                label: Some("tiled"),
                address_mode_u: wgpu::AddressMode::Repeat,
                address_mode_v: wgpu::AddressMode::Repeat,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter,
                ..wgpu::SamplerDescriptor::default()
            })
        });
        let (textures, successor) = Default::default();
        let software = adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        let relayed = if software {
            device.limits().max_inter_stage_shader_variables.min(31).saturating_sub(1) as usize
        } else {
            0
        };
        Ok(Arc::new(Self {
            device,
            queue,
            shared_layout,
            layouts,
            samplers,
            textures,
            relayed,
            pipelines: Mutex::new(LruCache::new(MAX_PIPELINES)),
            failure,
            loss,
            successor,
        }))
    }

    pub fn is_lost(&self) -> bool {
        self.loss.get().is_some()
    }

    /// This device, or the one that takes its place once it is lost. All who shared it share that one too.
    pub fn alive(self: &Arc<Self>) -> anyhow::Result<Arc<Self>> {
        let Some(cause) = self.loss.get() else { return Ok(Arc::clone(self)) };
        let mut successor = lock(&self.successor);
        match &*successor {
            Some(next) => next.alive(),
            None => {
                log::warn!("the graphics device was lost ({cause}); opening it again");
                Ok(Arc::clone(successor.insert(Self::best()?)))
            }
        }
    }

    /// Loses the device on purpose.
    pub fn destroy(&self) {
        self.loss.get_or_init(|| "it was restarted".to_owned());
        self.device.destroy();
    }

    pub fn info(&self) -> wgpu::AdapterInfo {
        self.device.adapter_info()
    }

    /// The longest side of a canvas.
    pub fn max_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    pub(super) fn input_layout(&self, stage: &Stage) -> &wgpu::BindGroupLayout {
        &self.layouts[stage.reads.len()][usize::from(stage.filters)].0
    }

    /// Whether every shader that `shot` needs has been compiled.
    pub fn is_ready_for(&self, shot: &Shot<'_>) -> bool {
        let mut stages = passes::plan(shot).into_iter().flat_map(|plan| plan.stages);
        stages.all(|stage| lock(&self.pipelines).promote(&stage.pipeline_key()))
    }

    /// Compiles the shaders that `shot` needs, without drawing.
    pub fn prepare(&self, shot: &Shot<'_>) -> anyhow::Result<()> {
        passes::plan(shot).iter().flat_map(|plan| &plan.stages).try_for_each(|stage| self.pipeline(stage).map(drop))
    }

    /// Runs `draw` while another thread compiles `shot`'s shaders, from the last one back.
    pub fn compiling_ahead(&self, shot: &Shot<'_>, draw: impl FnOnce() -> anyhow::Result<()>) -> anyhow::Result<()> {
        if !self.compiles_aside() || self.is_ready_for(shot) {
            return draw();
        }
        let stages: Vec<Stage> = passes::plan(shot).into_iter().flat_map(|plan| plan.stages).collect();
        std::thread::scope(|threads| {
            let ahead = threads.spawn(|| stages.iter().rev().try_for_each(|stage| self.pipeline(stage).map(drop)));
            // Either thread may be the one that hears of a failure.
            draw().and(ahead.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    /// Whether one thread may compile while another draws. On GL they would share a lock, and wgpu panics
    /// if it has to wait six seconds for that.
    pub fn compiles_aside(&self) -> bool {
        self.info().backend != wgpu::Backend::Gl
    }

    /// Whether it is a software rasteriser.
    pub fn is_software(&self) -> bool {
        self.info().device_type == wgpu::DeviceType::Cpu
    }

    pub(super) fn pipeline(&self, stage: &Stage) -> anyhow::Result<wgpu::RenderPipeline> {
        let key = stage.pipeline_key();
        if let Some(pipeline) = lock(&self.pipelines).get(&key) {
            return Ok(pipeline.clone());
        }
        log::debug!("compiling {}", stage.label);
        let pipeline = stage.pipeline(
            &self.device,
            &self.layouts[stage.reads.len()][usize::from(stage.filters)].1,
            self.relayed,
        )?;
        self.check()?;
        Ok(lock(&self.pipelines).get_or_insert(key, || pipeline).clone())
    }

    pub(super) fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    /// Submits commands and waits for them.
    pub(super) fn run(&self, encoder: wgpu::CommandEncoder) -> anyhow::Result<()> {
        let submission_index = Some(self.queue.submit([encoder.finish()]));
        let waited = self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None });
        if waited.is_err() {
            // A lost device refuses the submission, and tells of its loss only in a poll that succeeds.
            self.device.poll(wgpu::PollType::wait_indefinitely()).ok();
        }
        self.check()?;
        waited.map(drop).context("the GPU did not finish")
    }

    /// Submits commands that fill `buffer`, and reads it.
    pub(super) fn fetch<T>(
        &self,
        encoder: wgpu::CommandEncoder,
        buffer: &wgpu::Buffer,
        read: impl FnOnce(&[u8]) -> T,
    ) -> anyhow::Result<T> {
        let (mapped, wait) = std::sync::mpsc::channel();
        encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., move |outcome| drop(mapped.send(outcome)));
        self.run(encoder)?;
        // Another thread's poll may be the one that calls back, a moment after ours returns.
        wait.recv().context("the GPU dropped a read")?.context("cannot read from the GPU")?;
        let value = read(&buffer.get_mapped_range(..).context("cannot read from the GPU")?);
        buffer.unmap();
        Ok(value)
    }

    pub(super) fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    fn check(&self) -> anyhow::Result<()> {
        if let Some(cause) = self.loss.get() {
            return Err(anyhow!("the graphics device was lost: {cause}"));
        }
        lock(&self.failure).take().map_or(Ok(()), |cause| Err(anyhow!("the GPU failed: {cause}")))
    }
}

fn bind_group_layout(
    device: &wgpu::Device,
    label: &str,
    kinds: impl Iterator<Item = wgpu::BindingType>,
) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let entries: Vec<_> = kinds
        .zip(0..)
        .map(|(ty, binding)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
        .collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
}

fn texture_binding(filterable: bool, view_dimension: wgpu::TextureViewDimension) -> wgpu::BindingType {
    wgpu::BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable },
        view_dimension,
        multisampled: false,
    }
}

fn shared_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    use wgpu::TextureViewDimension::{Cube, D2};
    let uniform = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
    let textures =
        TEXTURES.map(|name| texture_binding(name != "atlas", if name.ends_with("cube") { Cube } else { D2 }));
    bind_group_layout(device, "shared", BLOCKS.map(|_| uniform).into_iter().chain([sampler; 2]).chain(textures))
}

fn stage_layouts(
    device: &wgpu::Device,
    shared: &wgpu::BindGroupLayout,
    inputs: u32,
    filtered: bool,
) -> (wgpu::BindGroupLayout, wgpu::PipelineLayout) {
    let kinds = (0..inputs).map(|_| texture_binding(filtered, wgpu::TextureViewDimension::D2));
    let inputs = bind_group_layout(device, "inputs", kinds);
    let pipeline = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some("stage"),
        bind_group_layouts: &[Some(shared), Some(&inputs)],
        immediate_size: 0,
    });
    (inputs, pipeline)
}

/// Binds `resources` in order.
pub(crate) fn bind_group<'a>(
    device: &wgpu::Device,
    label: &str,
    layout: &wgpu::BindGroupLayout,
    resources: impl Iterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> =
        resources.zip(0..).map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource }).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
}
