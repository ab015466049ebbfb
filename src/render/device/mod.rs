//! The device, and all that lasts as long as it does.

mod health;
mod host;
mod pipeline;
mod stopwatch;
mod submission;
mod textures;
mod workload;

use std::num::NonZeroUsize;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, OnceLock};
use std::task::{Poll, Waker};

use lru::LruCache;

use super::driver::{DriverQuirks, Stage};
use super::recording::Recording;
use super::shader::Variant;
use super::texture::Recipe;
use crate::platform::lock;
use crate::scene::Scene;
pub(crate) use health::GpuError;
use health::Health;
pub(crate) use host::{Connection, Host, Later, Watch};
pub(crate) use pipeline::Compilation;
pub(super) use pipeline::{Pipeline, RawPipeline};
pub(super) use stopwatch::{LAPS, Timing};
pub(crate) use submission::{Commands, Submission};
use submission::{Submitter, new_buffer};
use textures::TextureCache;
pub(crate) use workload::Workload;

/// Past this many pipelines the one that was wanted longest ago goes, so that memory stays flat over hours.
const MAX_PIPELINES: NonZeroUsize = NonZeroUsize::new(256).unwrap();

/// A pipeline, once it is compiled.
pub(super) type Compiling = Arc<OnceLock<Result<Pipeline, GpuError>>>;

pub(crate) struct Gpu {
    connection: Connection,
    info: wgpu::AdapterInfo,
    health: Arc<Health>,
    submitter: Submitter,
    textures: TextureCache,
    /// One blends mip levels, and the other does not.
    samplers: [wgpu::Sampler; 2],
    pub(super) pipelines: Mutex<LruCache<Variant, Compiling>>,
    /// Pipelines that have left the cache, on a driver that may free them only when it is idle.
    retired: Mutex<Vec<Compiling>>,
    successor: OnceLock<Arc<Gpu>>,
}

pub(crate) fn describe_adapter(info: &wgpu::AdapterInfo) -> String {
    match info.backend {
        // A browser seldom names it.
        wgpu::Backend::BrowserWebGpu if info.device_type == wgpu::DeviceType::Cpu => "WebGPU, on the CPU".to_owned(),
        wgpu::Backend::BrowserWebGpu => format!("{} WebGPU", info.name).trim_start().to_owned(),
        backend => format!("{} ({backend:?})", info.name),
    }
}

impl Gpu {
    pub fn new(connection: Connection) -> anyhow::Result<Arc<Self>> {
        let (device, info) = (&connection.device, connection.adapter.get_info());
        let health = Arc::<Health>::default();
        let noted = Arc::clone(&health);
        device.set_device_lost_callback(move |_, cause| noted.lose(cause));
        let noted = Arc::clone(&health);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| noted.note(&error)));
        let sampler = |mipmap_filter: wgpu::MipmapFilterMode| {
            device.create_sampler(&wgpu::SamplerDescriptor {
                label: Some("tiled"),
                address_mode_u: wgpu::AddressMode::Repeat,
                address_mode_v: wgpu::AddressMode::Repeat,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter,
                ..wgpu::SamplerDescriptor::default()
            })
        };
        let (samplers, submitter) = health.guard(device, || {
            let samplers = [wgpu::MipmapFilterMode::Linear, wgpu::MipmapFilterMode::Nearest].map(sampler);
            (samplers, Submitter::new(&connection, &health))
        })?;
        let (pipelines, (textures, retired, successor)) =
            (Mutex::new(LruCache::new(MAX_PIPELINES)), Default::default());
        Ok(Arc::new(Self { connection, info, health, submitter, textures, samplers, pipelines, retired, successor }))
    }

    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    pub fn info(&self) -> &wgpu::AdapterInfo {
        &self.info
    }

    /// Whether it is a software rasteriser.
    pub fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    pub fn stage(&self) -> Stage {
        self.connection.stage
    }

    pub fn quirks(&self) -> DriverQuirks {
        self.connection.quirks
    }

    /// What it has been through so far.
    pub fn workload(&self) -> Workload {
        lock(&self.health.workload).clone()
    }

    /// The longest side of a target.
    pub fn max_side(&self) -> u32 {
        self.connection.device.limits().max_texture_dimension_2d
    }

    pub fn trusts_timestamps(&self) -> bool {
        self.submitter.trusts_timestamps()
    }

    /// The device memory that is held, where the backend tells.
    pub fn memory_mb(&self) -> Option<f64> {
        Some(self.connection.device.generate_allocator_report()?.total_reserved_bytes as f64 / f64::from(1 << 20))
    }

    pub fn is_lost(&self) -> bool {
        self.health.loss().is_some()
    }

    /// Fails once the device is lost.
    pub fn check(&self) -> Result<(), GpuError> {
        self.health.check()
    }

    /// Loses the device on purpose.
    pub fn destroy(&self) {
        self.health.lose("a restart was asked for".to_owned());
        self.connection.device.destroy();
    }

    pub async fn open_another(&self) -> anyhow::Result<Arc<Self>> {
        self.open_another_for(self.stage()).await
    }

    pub async fn open_another_for(&self, stage: Stage) -> anyhow::Result<Arc<Self>> {
        Self::new(self.connection.host.open_another(stage).await?)
    }

    /// This device, or the one that takes its place once it is lost. All who shared it share that one too.
    pub async fn alive(mut self: Arc<Self>) -> anyhow::Result<Arc<Self>> {
        while let Some(cause) = self.health.loss() {
            if self.successor.get().is_none() {
                self.trim();
                if self.successor.set(self.open_another().await?).is_ok() {
                    log::warn!("the graphics device was lost, and a new one takes its place. The cause: {cause}");
                    if !self.is_software() && self.successor.get().is_some_and(|next| next.is_software()) {
                        log::warn!("the GPU is gone, so drawing goes on with the CPU, which is far slower");
                    }
                }
            }
            self = self.successor.get().cloned().unwrap_or(self);
        }
        Ok(self)
    }

    /// [`Self::alive`], once it has freed all that nobody uses any more.
    pub async fn replenished(self: Arc<Self>) -> anyhow::Result<Arc<Self>> {
        self.trim();
        // What was submitted holds on to its targets. If this fails, the device is lost or the next shot will say why.
        if let Ok(fence) = self.submit(|_| Ok(())) {
            self.until(|| Ok(fence.is_done()?)).await.ok();
        }
        self.alive().await
    }

    /// Lets go of the memory that is only kept in case it is wanted again.
    fn trim(&self) {
        self.textures.clear();
        self.submitter.trim();
    }

    /// Has `waker` woken when a submission finishes, a shader is compiled or the device is lost.
    pub fn listen(&self, waker: &Waker) {
        self.health.listen(waker);
    }

    /// Resolves once `is_done`, which is asked after each of those events.
    pub async fn until(&self, mut is_done: impl FnMut() -> anyhow::Result<bool>) -> anyhow::Result<()> {
        std::future::poll_fn(|context| {
            self.listen(context.waker());
            self.health.check()?;
            if is_done()? { Poll::Ready(Ok(())) } else { Poll::Pending }
        })
        .await
    }

    /// Submits what `encode` adds, and returns at once.
    pub fn submit(&self, encode: impl FnOnce(&mut Commands<'_>) -> anyhow::Result<()>) -> anyhow::Result<Submission> {
        self.submitter.if_idle(|| lock(&self.retired).retain(|slot| Arc::strong_count(slot) > 1));
        self.submitter.submit(&self.connection, encode)
    }

    /// Asks for this much of a texture.
    pub fn read(&self, texture: &wgpu::Texture, size: [u32; 2]) -> anyhow::Result<Submission> {
        self.submit(|commands| {
            commands.read(texture, size);
            Ok(())
        })
    }

    /// Runs `work`, and fails if wgpu found fault with what it did.
    pub fn guard<T>(&self, work: impl FnOnce(&wgpu::Device) -> T) -> Result<T, GpuError> {
        self.health.guard(&self.connection.device, || work(&self.connection.device))
    }

    /// Runs `work` while nothing is submitted, which changing a window's surface needs.
    pub fn with_queue_held<T>(&self, work: impl FnOnce() -> T) -> T {
        let _gate = lock(&self.submitter.gate);
        work()
    }

    /// Whether every shader of `recording` has been compiled.
    pub fn is_ready_for(&self, recording: &Recording) -> bool {
        recording.variants().all(|variant| self.has_compiled(&variant))
    }

    /// Whether they have all made their first draw as well.
    pub fn has_drawn_all_of(&self, recording: &Recording) -> bool {
        let has_drawn =
            |slot: &Compiling| matches!(slot.get(), Some(Ok(made)) if made.has_drawn.load(Ordering::Relaxed));
        recording.variants().all(|variant| lock(&self.pipelines).get(&variant).is_some_and(has_drawn))
    }

    fn has_compiled(&self, variant: &Variant) -> bool {
        lock(&self.pipelines).get(variant).is_some_and(|slot| slot.get().is_some())
    }

    /// `recording` with only the draws whose shaders have not been compiled.
    pub fn uncompiled(&self, recording: &Recording) -> Recording {
        let mut rest = recording.clone();
        for (place, (_, plan)) in rest.passes.iter_mut().enumerate() {
            plan.draws.retain(|draw| !self.has_compiled(&recording.variant(place, draw)));
        }
        rest
    }

    /// Starts on the shaders of `recording`, and waits for none.
    pub fn start_compiling(&self, recording: &Recording) {
        recording.variants().for_each(|variant| drop(self.pipeline(variant)));
    }

    /// Compiles the shaders of `recording`, without drawing.
    pub async fn prepare(&self, recording: &Recording) -> anyhow::Result<()> {
        let slots: Vec<Compiling> = recording.variants().map(|variant| self.pipeline(variant)).collect();
        self.until(|| Ok(slots.iter().all(|slot| slot.get().is_some()))).await
    }

    /// Readies a deep view for a picture `height` pixels tall. Drawing would do that too, but all at once.
    pub async fn chart(&self, scene: &Scene, height: u32) {
        if let Some(site) = scene.site(height) {
            self.connection.host.chart(site).await;
        }
    }

    /// The pipeline of `variant`. Asking for it starts its compiling.
    pub(super) fn pipeline(&self, variant: Variant) -> Compiling {
        let mut pipelines = lock(&self.pipelines);
        let may_stay = |slot: &&Compiling| !matches!(slot.get(), Some(Err(GpuError::OutOfMemory)));
        if let Some(known) = pipelines.get(&variant).filter(may_stay) {
            return Arc::clone(known);
        }
        let slot = Compiling::default();
        let evicted = pipelines.push(variant.clone(), Arc::clone(&slot)).map(|(_, old)| old);
        lock(&self.retired).extend(evicted.filter(|_| self.quirks().frees_only_when_idle));
        drop(pipelines);
        self.connection.host.compile(Compilation::new(self, variant, &slot));
        slot
    }

    pub(super) fn texture(&self, recipe: &Recipe) -> anyhow::Result<wgpu::TextureView> {
        self.textures.get(&self.connection, &self.health, recipe)
    }

    pub(super) fn sampler(&self, mipmaps: wgpu::MipmapFilterMode) -> wgpu::Sampler {
        self.samplers[usize::from(mipmaps == wgpu::MipmapFilterMode::Nearest)].clone()
    }

    pub(super) fn write_words(&self, buffer: &wgpu::Buffer, offset: u64, words: &[u32]) -> Result<(), GpuError> {
        self.guard(|_| self.connection.queue.write_buffer(buffer, offset, bytemuck::cast_slice(words)))
    }

    pub(super) fn uniform_buffer(&self, label: &str, bytes: u64) -> Result<wgpu::Buffer, GpuError> {
        let mut usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        usage.set(wgpu::BufferUsages::STORAGE, self.quirks().limits_branching_blocks && self.stage() == Stage::Compute);
        self.guard(|device| new_buffer(device, label, bytes, usage))
    }
}
