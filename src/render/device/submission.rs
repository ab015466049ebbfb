//! Submits commands, and collects what comes back when it is ready.
//!
//! Every submission fills one buffer from a pool: a texture that was asked for, the timestamps, and last of all a
//! stamp. On Metal a command buffer that failed counts as completed, and only the missing stamp tells.

use std::sync::{Arc, Mutex, OnceLock};

use web_time::Instant;
use wgpu::BufferUsages as Usage;
use wgpu::util::DeviceExt;

use super::health::{GpuError, Health};
use super::host::{Connection, Watch};
use super::stopwatch::{Finish, LAPS, Stopwatch, Timing};
use crate::platform::lock;
use crate::render::driver::Stage;

/// Where the timestamps and the texels start in a buffer. The stamp comes first.
const TICKS_AT: u64 = 256;
const TEXELS_AT: u64 = 512;
/// A buffer's stamps go round from 1 to this.
const STAMPS: u32 = 64;
/// How many idle buffers are kept.
const POOLED: usize = 12;

/// A buffer to read back through, and the stamp that it was last given.
#[derive(Clone)]
struct Staging {
    buffer: wgpu::Buffer,
    stamp: u32,
}

/// What the callbacks share with those who submit.
struct Shared {
    health: Arc<Health>,
    pool: Mutex<Vec<Staging>>,
    stopwatch: Mutex<Stopwatch>,
}

pub(super) struct Submitter {
    shared: Arc<Shared>,
    /// The numbers from 0 to [`STAMPS`].
    stamps: wgpu::Buffer,
    /// The timestamps, and the buffer that they are resolved into.
    queries: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    /// Held while submitting, so that the window can have the queue to itself.
    pub gate: Mutex<()>,
    /// Each submission holds a clone of this until it is done.
    running: Arc<()>,
}

/// One submission in the making.
pub(crate) struct Commands<'a> {
    pub encoder: wgpu::CommandEncoder,
    /// Other commands, which go first.
    pub before: Vec<wgpu::CommandBuffer>,
    /// The driver will also have to compile or clear something.
    pub(in crate::render) is_delayed: bool,
    queries: Option<&'a wgpu::QuerySet>,
    laps: u32,
    read: Option<(wgpu::Texture, [u32; 2])>,
}

impl<'a> Commands<'a> {
    /// Starts the next lap. It gives the queries, and those among them for the start and the end of the pass to time.
    pub(in crate::render) fn lap(&mut self) -> Option<(&'a wgpu::QuerySet, [Option<u32>; 2])> {
        let query_set = self.queries?;
        self.laps += 1;
        Some((query_set, [2, 1].map(|back| Some(2 * self.laps - back))))
    }

    /// Reads this much of a texture back, after all else.
    pub(in crate::render) fn read(&mut self, texture: &wgpu::Texture, size: [u32; 2]) {
        self.read = Some((texture.clone(), size));
    }
}

/// How texels lie in a buffer, in bytes.
#[derive(Clone, Copy, Default)]
struct Rows {
    length: usize,
    stride: usize,
    count: usize,
}

impl Rows {
    fn of((texture, [width, height]): &(wgpu::Texture, [u32; 2])) -> Self {
        let length = (width * texture.format().block_copy_size(None).unwrap_or_default()) as usize;
        Self {
            length,
            stride: length.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize),
            count: *height as usize,
        }
    }

    fn end(&self) -> u64 {
        TEXELS_AT + (self.stride * self.count) as u64
    }
}

struct Receipt {
    shared: Arc<Shared>,
    staging: Staging,
    rows: Rows,
    /// Set once the work is known to be done.
    timing: OnceLock<Timing>,
}

/// Commands that have been submitted. It is checked even if nobody keeps this.
pub(crate) struct Submission(Arc<Receipt>);

impl Submitter {
    pub fn new(Connection { device, queue, stage, quirks, .. }: &Connection, health: &Arc<Health>) -> Self {
        let stamps = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("stamps"),
            contents: bytemuck::cast_slice(&Vec::from_iter(0..=STAMPS)),
            usage: Usage::COPY_SRC,
        });
        let are_wrong = quirks.mistimes_kernels && *stage == Stage::Compute;
        let queries = (device.features().contains(wgpu::Features::TIMESTAMP_QUERY) && !are_wrong).then(|| {
            let (label, ty) = (Some("timestamps"), wgpu::QueryType::Timestamp);
            let set = device.create_query_set(&wgpu::QuerySetDescriptor { label, ty, count: 2 * LAPS as u32 });
            (set, new_buffer(device, "timestamps", 16 * LAPS as u64, Usage::QUERY_RESOLVE | Usage::COPY_SRC))
        });
        let stopwatch = Mutex::new(Stopwatch::new(queue.get_timestamp_period()));
        let shared = Arc::new(Shared { health: Arc::clone(health), pool: Mutex::default(), stopwatch });
        Self { shared, stamps, queries, gate: Mutex::default(), running: Arc::default() }
    }

    pub fn trusts_timestamps(&self) -> bool {
        lock(&self.shared.stopwatch).is_trusted()
    }

    /// Does `work` if all that was submitted is done, and lets nothing be submitted meanwhile.
    pub fn if_idle(&self, work: impl FnOnce()) {
        let _gate = lock(&self.gate);
        if Arc::strong_count(&self.running) == 1 {
            work();
        }
    }

    /// Lets go of the idle buffers.
    pub fn trim(&self) {
        lock(&self.shared.pool).clear();
    }

    /// A buffer of about `size` bytes, with its next stamp.
    fn staging(&self, device: &wgpu::Device, size: u64) -> Staging {
        // Sizes go in steps, so that a picture which changes a little fits the same buffer.
        let size = size.next_multiple_of((size.next_power_of_two() / 8).max(4096));
        let mut pool = lock(&self.shared.pool);
        let fits = |staging: &Staging| (size..=2 * size).contains(&staging.buffer.size());
        match pool.iter().rposition(fits).map(|found| pool.remove(found)) {
            Some(Staging { buffer, stamp }) => Staging { buffer, stamp: stamp % STAMPS + 1 },
            None => {
                Staging { buffer: new_buffer(device, "readback", size, Usage::COPY_DST | Usage::MAP_READ), stamp: 1 }
            }
        }
    }

    pub fn submit(
        &self,
        Connection { host, device, queue, .. }: &Connection,
        encode: impl FnOnce(&mut Commands<'_>) -> anyhow::Result<()>,
    ) -> anyhow::Result<Submission> {
        let health = &self.shared.health;
        let prepare = || -> anyhow::Result<_> {
            let mut commands = Commands {
                encoder: device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default()),
                before: Vec::new(),
                is_delayed: false,
                queries: self.queries.as_ref().map(|(set, _)| set),
                laps: 0,
                read: None,
            };
            encode(&mut commands)?;
            let rows = commands.read.as_ref().map(Rows::of).unwrap_or_default();
            let staging = self.staging(device, rows.end());
            self.close(&mut commands, &staging, rows);
            commands.before.push(commands.encoder.finish());
            let receipt = Receipt { shared: Arc::clone(&self.shared), staging, rows, timing: OnceLock::new() };
            Ok((commands.before, Arc::new(receipt), commands.laps, commands.is_delayed))
        };
        let (buffers, receipt, laps, was_delayed) = health.guard(device, prepare)??;

        let _gate = lock(&self.gate);
        let (submitted, theirs) = (Instant::now(), Arc::clone(&receipt));
        let index = health.guard(device, || queue.submit(buffers))?;
        let (token, running) = (Arc::new(()), Arc::clone(&self.running));
        let watch = Watch { index, callback: Arc::downgrade(&token), health: Arc::clone(health) };
        let on_done = move |mapped: Result<(), wgpu::BufferAsyncError>| {
            drop((token, running));
            match mapped.map_err(anyhow::Error::from).and_then(|()| theirs.verify(submitted, laps, was_delayed)) {
                Ok(()) => theirs.shared.health.notify(),
                Err(cause) => theirs.shared.health.lose(cause.to_string()),
            }
        };
        health
            .guard(device, || receipt.staging.buffer.map_async(wgpu::MapMode::Read, ..receipt.rows.end(), on_done))?;
        host.watch(watch);
        Ok(Submission(receipt))
    }

    /// Adds the copies into the buffer.
    fn close(&self, commands: &mut Commands<'_>, Staging { buffer, stamp }: &Staging, rows: Rows) {
        let Commands { encoder, laps, read, .. } = commands;
        if let Some((texture, [width, height])) = read {
            let bytes_per_row = Some(rows.stride as u32);
            let layout = wgpu::TexelCopyBufferLayout { offset: TEXELS_AT, bytes_per_row, rows_per_image: None };
            let size = wgpu::Extent3d { width: *width, height: *height, depth_or_array_layers: 1 };
            encoder.copy_texture_to_buffer(texture.as_image_copy(), wgpu::TexelCopyBufferInfo { buffer, layout }, size);
        }
        if let Some((set, resolved)) = self.queries.as_ref().filter(|_| *laps > 0) {
            encoder.resolve_query_set(set, 0..2 * *laps, resolved, 0);
            encoder.copy_buffer_to_buffer(resolved, 0, buffer, TICKS_AT, 16 * u64::from(*laps));
        }
        encoder.copy_buffer_to_buffer(&self.stamps, 4 * u64::from(*stamp), buffer, 0, 4);
    }
}

pub(super) fn new_buffer(device: &wgpu::Device, label: &str, size: u64, usage: Usage) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false })
}

impl Receipt {
    fn verify(&self, submitted: Instant, laps: u32, was_delayed: bool) -> anyhow::Result<()> {
        let finished = Instant::now();
        let head = self.staging.buffer.get_mapped_range(..TEXELS_AT)?;
        anyhow::ensure!(head[..4] == self.staging.stamp.to_ne_bytes(), "it reported work as done that it never did");
        let ticks = bytemuck::pod_collect_to_vec::<u8, [u64; 2]>(&head[TICKS_AT as usize..][..16 * laps as usize]);
        let timing = lock(&self.shared.stopwatch).time(Finish { submitted, finished, ticks: &ticks, was_delayed });
        lock(&self.shared.health.workload).note_submission(timing.busy_ms, was_delayed);
        self.timing.get_or_init(|| timing);
        Ok(())
    }
}

impl Drop for Receipt {
    fn drop(&mut self) {
        if self.timing.get().is_some() && self.shared.health.loss().is_none() {
            self.staging.buffer.unmap();
            let mut pool = lock(&self.shared.pool);
            let excess = (pool.len() + 1).saturating_sub(POOLED);
            pool.drain(..excess);
            pool.push(self.staging.clone());
        }
    }
}

impl Submission {
    /// How long it took, once it is done.
    pub(in crate::render) fn timing(&self) -> Result<Option<&Timing>, GpuError> {
        self.0.shared.health.check().map(|()| self.0.timing.get())
    }

    pub fn is_done(&self) -> Result<bool, GpuError> {
        Ok(self.timing()?.is_some())
    }

    /// What it read back, once it is done.
    pub fn texels<T: bytemuck::Pod>(&self) -> anyhow::Result<Vec<T>> {
        let Rows { length, stride, count } = self.0.rows;
        let mapped = self.0.staging.buffer.get_mapped_range(TEXELS_AT..self.0.rows.end());
        self.0.shared.health.check()?;
        let (bytes, mut texels) = (mapped?, vec![T::zeroed(); length * count / size_of::<T>()]);
        let rows = bytemuck::cast_slice_mut::<T, u8>(&mut texels).chunks_mut(length).zip(bytes.chunks(stride));
        rows.for_each(|(into, from)| into.copy_from_slice(&from[..length]));
        Ok(texels)
    }
}
