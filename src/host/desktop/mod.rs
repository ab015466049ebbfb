//! Opens a device, and serves it with threads: one that waits for its submissions, and a few that compile.

mod adapter;
mod allocation;

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::Context;

use crate::formula::deep::Site;
use crate::platform::contain;
use crate::render::{Compilation, Connection, DriverQuirks, Gpu, Host, Later, Stage, Watch, describe_adapter};
use adapter::candidates;
pub(crate) use adapter::{adapters, asked_stage, instance, no_adapter, stage_of, uuid};

/// After a reset, a GPU may be gone for a few seconds. It is looked for this often, at these intervals.
const RETRIES: (u32, Duration) = (20, Duration::from_millis(250));
const MAX_COMPILERS: usize = 4;
const LOOK_EVERY: Duration = Duration::from_micros(400);

type Work = Box<dyn FnOnce() + Send>;

/// Threads that take work in turn. What is still waiting when they are dropped is never done.
struct Crew {
    queue: async_channel::Sender<Work>,
    threads: Vec<JoinHandle<()>>,
}

impl Crew {
    fn start(name: &str, count: usize) -> std::io::Result<Self> {
        let (queue, waiting) = async_channel::unbounded::<Work>();
        let spawn = |_| {
            let waiting = waiting.clone();
            let next = move || waiting.recv_blocking().ok().filter(|_| !waiting.is_closed());
            // Shader compilers recurse deeply.
            let builder = thread::Builder::new().name(name.to_owned()).stack_size(8 << 20);
            builder.spawn(move || std::iter::from_fn(next).for_each(|work| work()))
        };
        Ok(Self { queue, threads: (0..count).map(spawn).collect::<Result<_, _>>()? })
    }

    fn give(&self, work: Work) {
        self.queue.try_send(work).ok();
    }
}

/// A driver may crash if the process ends while it is at work.
impl Drop for Crew {
    fn drop(&mut self) {
        self.queue.close();
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

struct Desktop {
    device: wgpu::Device,
    info: wgpu::AdapterInfo,
    /// The watcher and the compilers. GL has none: its threads would share a lock, and wgpu panics if it has to wait
    /// six seconds for that.
    crews: Option<[Crew; 2]>,
}

/// Sleeps until a submission is done, which makes wgpu call back.
fn wait_for(device: &wgpu::Device, watch: &Watch) {
    let submission_index = Some(watch.index.clone());
    if let Err(panic) = contain(|| device.poll(wgpu::PollType::Wait { submission_index, timeout: None })) {
        watch.fail(panic);
    }
}

/// The same for a device that a window may share. A wait would hold a lock that presenting a frame needs, and one
/// with a timeout can panic in wgpu 30 if another thread submits meanwhile.
fn look_for(device: &wgpu::Device, watch: &Watch) {
    while !watch.is_over() {
        match contain(|| device.poll(wgpu::PollType::Poll)) {
            Err(panic) => watch.fail(panic),
            Ok(_) if !watch.is_over() => thread::sleep(LOOK_EVERY),
            Ok(_) => {}
        }
    }
}

impl Host for Desktop {
    fn compile(&self, compilation: Compilation) {
        match &self.crews {
            Some([_, compilers]) => compilers.give(Box::new(|| compilation.run())),
            None => compilation.run(),
        }
    }

    fn compiles_aside(&self) -> bool {
        self.crews.is_some()
    }

    fn watch(&self, watch: Watch) {
        let Some([watcher, _]) = &self.crews else { return wait_for(&self.device, &watch) };
        let follow = if self.info.device_type == wgpu::DeviceType::Cpu { wait_for } else { look_for };
        let device = self.device.clone();
        watcher.give(Box::new(move || follow(&device, &watch)));
    }

    fn open_another(&self, stage: Stage) -> Later<anyhow::Result<Connection>> {
        let same = || {
            let (instance, adapters) = candidates();
            let identity = |info: &wgpu::AdapterInfo| (info.name.clone(), info.device_pci_bus_id.clone(), info.backend);
            let same = adapters.iter().find(|adapter| identity(&adapter.get_info()) == identity(&self.info))?;
            connect(&instance, same, Some(stage)).ok()
        };
        let attempt = |turn: u32| {
            thread::sleep(RETRIES.1 * turn.min(1));
            same()
        };
        Box::pin(std::future::ready(
            (0..RETRIES.0).find_map(attempt).map_or_else(|| connect_to_best(asked_stage()?), Ok),
        ))
    }

    /// Here no thread that draws has panels to paint.
    fn chart(&self, _: Site) -> Later<()> {
        Box::pin(async {})
    }
}

/// Opens the best adapter that works.
pub(crate) fn best_gpu() -> anyhow::Result<Arc<Gpu>> {
    Gpu::new(connect_to_best(asked_stage()?)?)
}

fn connect_to_best(asked: Option<Stage>) -> anyhow::Result<Connection> {
    let (instance, adapters) = candidates();
    let mut outcome = Err(no_adapter());
    for (rank, adapter) in adapters.iter().enumerate() {
        outcome = connect(&instance, adapter, asked);
        match &outcome {
            Err(error) if rank + 1 < adapters.len() => log::warn!("{error:#}"),
            _ => break,
        }
    }
    outcome
}

/// Its passes run in the stage that is `asked` for, or else in its fastest.
pub(crate) fn connect(
    instance: &wgpu::Instance,
    adapter: &wgpu::Adapter,
    asked: Option<Stage>,
) -> anyhow::Result<Connection> {
    let info = adapter.get_info();
    let name = describe_adapter(&info);
    let (stage, quirks) = (stage_of(&info, asked)?, DriverQuirks::of(&info));
    let floats = adapter.get_texture_format_features(wgpu::TextureFormat::Rgba32Float).allowed_usages;
    anyhow::ensure!(floats.contains(wgpu::TextureUsages::RENDER_ATTACHMENT), "{name} cannot draw 32-bit floats");
    let (required_features, required_limits) =
        if std::env::var_os("TIDEMARCH_BASIC_GPU").is_some_and(|value| !value.is_empty()) {
            (wgpu::Features::empty(), wgpu::Limits::default().or_worse_values_from(&adapter.limits()))
        } else {
            (adapter.features() & wgpu::Features::TIMESTAMP_QUERY, adapter.limits())
        };
    // Targets are large and come in few sizes, so each may as well have an allocation of its own.
    let memory_hints = wgpu::MemoryHints::Manual { suballocated_device_memory_block_size: 8 << 20..16 << 20 };
    let descriptor = wgpu::DeviceDescriptor { required_features, required_limits, memory_hints, ..Default::default() };
    let (device, queue) =
        pollster::block_on(adapter.request_device(&descriptor)).with_context(|| format!("cannot open {name}"))?;

    let compilers = thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_COMPILERS));
    let crews = match info.backend {
        wgpu::Backend::Gl => None,
        _ => Some([Crew::start("watcher", 1)?, Crew::start("compiler", compilers)?]),
    };
    let host = Box::new(Desktop { device: device.clone(), info, crews });
    Ok(Connection { host, device, queue, adapter: adapter.clone(), instance: instance.clone(), stage, quirks })
}
