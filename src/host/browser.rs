//! Opens a WebGPU device, and serves it without ever making the page wait.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;

use crate::formula::deep::Site;
use crate::platform::{apart, pause, script};
use crate::render::{Compilation, Connection, DriverQuirks, Gpu, GpuError, Host, Later, Stage, Watch};

/// After a reset, a GPU may be gone for a few seconds. It is looked for this often, at these intervals.
const RETRIES: (u32, Duration) = (20, Duration::from_millis(250));

struct Browser(wgpu::Device);

fn raw(device: &wgpu::Device) -> JsValue {
    device.as_webgpu().map_or(JsValue::NULL, JsValue::from)
}

/// wgpu only has the browser's blocking way to make a pipeline, which stalls every picture in the tab. So its call
/// is caught and made the other way, and a second call gets the result.
async fn compile(device: JsValue, mut compilation: Compilation) {
    pause(Duration::ZERO).await.ok();
    let mut made = Err(GpuError::Failed(String::new()));
    let compiled = JsFuture::from(script::compile_aside(&device, &mut || made = compilation.attempt())).await;
    match compiled {
        _ if made.is_err() => {}
        Ok(pipeline) => script::with_pipeline(&device, &pipeline, &mut || made = compilation.attempt()),
        Err(thrown) => made = Err(GpuError::Failed(script::describe(&thrown))),
    }
    compilation.end(made);
}

impl Host for Browser {
    fn compile(&self, compilation: Compilation) {
        wasm_bindgen_futures::spawn_local(compile(raw(&self.0), compilation));
    }

    fn compiles_aside(&self) -> bool {
        true
    }

    /// The browser calls back by itself, if perhaps late.
    fn watch(&self, _: Watch) {
        script::hasten(&raw(&self.0));
    }

    fn open_another(&self, _: Stage) -> Later<anyhow::Result<Connection>> {
        Box::pin(async {
            for _ in 1..RETRIES.0 {
                match connect().await {
                    Ok(connection) => return Ok(connection),
                    Err(_) => drop(pause(RETRIES.1).await),
                }
            }
            connect().await
        })
    }

    fn chart(&self, site: Site) -> Later<()> {
        Box::pin(async move {
            if !site.is_charted() {
                site.adopt(apart(site.clone()).await);
            }
        })
    }
}

async fn connect() -> anyhow::Result<Connection> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let wishes =
        wgpu::RequestAdapterOptions { power_preference: wgpu::PowerPreference::HighPerformance, ..Default::default() };
    let adapter = instance.request_adapter(&wishes).await.context("the browser offers no graphics adapter")?;
    let required_features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
    let descriptor =
        wgpu::DeviceDescriptor { required_features, required_limits: adapter.limits(), ..Default::default() };
    let (device, queue) = adapter.request_device(&descriptor).await.context("cannot open the graphics device")?;
    script::forward_errors(&raw(&device));
    // A browser does not name its adapter.
    let info = adapter.get_info();
    let quirks = if script::is_llvmpipe(&raw(&device)) { DriverQuirks::LLVMPIPE } else { DriverQuirks::of(&info) };
    let (host, stage) = (Box::new(Browser(device.clone())), Stage::suiting(&info, quirks));
    Ok(Connection { host, device, queue, adapter, instance, stage, quirks })
}

/// The page's one device. A browser would put the work of several in one queue anyway.
pub(crate) async fn shared_gpu() -> anyhow::Result<Arc<Gpu>> {
    thread_local! {
        static LAST: RefCell<Option<Arc<Gpu>>> = const { RefCell::new(None) };
    }
    let gpu = match LAST.with_borrow(Clone::clone) {
        Some(last) => last.alive().await?,
        None => Gpu::new(connect().await?)?,
    };
    LAST.set(Some(Arc::clone(&gpu)));
    Ok(gpu)
}
