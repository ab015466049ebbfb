//! Times draws by the GPU's timestamps, or by the clock where those are missing or read zero.

use std::time::Instant;

use super::Gpu;

/// The most draws that one submission can time apart.
const LAPS: u32 = 16;

pub(super) struct Stopwatch {
    queries: Option<Queries>,
}

struct Queries {
    set: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
}

impl Stopwatch {
    pub fn new(gpu: &Gpu) -> Self {
        use wgpu::BufferUsages as Usage;
        let queries = gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Queries {
            set: gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: Some("stopwatch"),
                ty: wgpu::QueryType::Timestamp,
                count: 2 * LAPS,
            }),
            resolved: gpu.buffer("timestamps", 16 * u64::from(LAPS), Usage::QUERY_RESOLVE | Usage::COPY_SRC),
            readable: gpu.buffer("timestamps to read", 16 * u64::from(LAPS), Usage::COPY_DST | Usage::MAP_READ),
        });
        Self { queries }
    }

    pub fn uses_timestamps(&self) -> bool {
        self.queries.is_some()
    }

    /// How many draws may share a submission. The clock can only time one.
    pub fn laps(&self) -> usize {
        if self.uses_timestamps() { LAPS as usize } else { 1 }
    }

    pub fn writes(&self, lap: usize) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        self.queries.as_ref().map(|queries| wgpu::RenderPassTimestampWrites {
            query_set: &queries.set,
            beginning_of_pass_write_index: Some(2 * lap as u32),
            end_of_pass_write_index: Some(2 * lap as u32 + 1),
        })
    }

    /// Runs commands whose `laps` render passes took [`Self::writes`], and gives the milliseconds of each.
    pub fn run(&mut self, gpu: &Gpu, mut encoder: wgpu::CommandEncoder, laps: usize) -> anyhow::Result<Vec<f64>> {
        let started = Instant::now();
        if let Some(Queries { set, resolved, readable }) = &self.queries {
            encoder.resolve_query_set(set, 0..2 * laps as u32, resolved, 0);
            encoder.copy_buffer_to_buffer(resolved, 0, readable, 0, 16 * laps as u64);
            let read = |bytes: &[u8]| bytemuck::pod_collect_to_vec::<u8, [u64; 2]>(&bytes[..16 * laps]);
            let period = f64::from(gpu.queue.get_timestamp_period()) * 1e-6;
            let ms = |[start, end]: [u64; 2]| (start > 0 && end >= start).then(|| (end - start) as f64 * period);
            if let Some(times) = gpu.fetch(encoder, readable, read)?.into_iter().map(ms).collect() {
                return Ok(times);
            }
            self.queries = None;
        } else {
            gpu.run(encoder)?;
        }
        Ok(vec![started.elapsed().as_secs_f64() * 1e3 / laps as f64; laps])
    }
}
