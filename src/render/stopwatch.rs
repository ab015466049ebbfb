//! Times a draw by the GPU's timestamps, or by the clock where those are missing or read zero.

use std::time::Instant;

use super::Gpu;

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
                count: 2,
            }),
            resolved: gpu.buffer("timestamps", 16, Usage::QUERY_RESOLVE | Usage::COPY_SRC),
            readable: gpu.buffer("timestamps to read", 16, Usage::COPY_DST | Usage::MAP_READ),
        });
        Self { queries }
    }

    pub fn uses_timestamps(&self) -> bool {
        self.queries.is_some()
    }

    pub fn writes(&self) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        self.queries.as_ref().map(|queries| wgpu::RenderPassTimestampWrites {
            query_set: &queries.set,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        })
    }

    /// Runs commands whose one render pass took [`Self::writes`], and gives its milliseconds.
    pub fn run(&mut self, gpu: &Gpu, mut encoder: wgpu::CommandEncoder) -> anyhow::Result<f64> {
        let started = Instant::now();
        if let Some(Queries { set, resolved, readable }) = &self.queries {
            encoder.resolve_query_set(set, 0..2, resolved, 0);
            encoder.copy_buffer_to_buffer(resolved, 0, readable, 0, 16);
            let [start, end]: [u64; 2] = gpu.fetch(encoder, readable, bytemuck::pod_read_unaligned)?;
            if start > 0 && end >= start {
                return Ok((end - start) as f64 * f64::from(gpu.queue.get_timestamp_period()) * 1e-6);
            }
            self.queries = None;
        } else {
            gpu.run(encoder)?;
        }
        Ok(started.elapsed().as_secs_f64() * 1e3)
    }
}
