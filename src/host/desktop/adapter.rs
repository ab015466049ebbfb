//! Finds and ranks the graphics adapters.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};

use anyhow::anyhow;

use super::allocation::{Card, given};
use crate::files::InputError;
use crate::render::{DriverQuirks, Stage};

/// Linux reaches a GPU through one of these: the kernel's drivers, NVIDIA's, or WSL's.
const GPU_FILES: [&str; 3] = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];

/// Validation layers are left to `WGPU_VALIDATION`.
pub(crate) fn instance(descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
    wgpu::Instance::new(wgpu::InstanceDescriptor { flags: wgpu::InstanceFlags::empty(), ..descriptor }.with_env())
}

/// The instance's adapters, best first. `WGPU_ADAPTER_NAME` keeps only those whose name contains it.
pub(crate) fn adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.retain(|adapter| adapter.get_info().name.to_lowercase().contains(&wanted));
    adapters.sort_by_key(|adapter| {
        let info = adapter.get_info();
        let kind = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => 0,
            wgpu::DeviceType::IntegratedGpu => 1,
            wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
            wgpu::DeviceType::Cpu => 3,
        };
        (kind, info.backend == wgpu::Backend::Gl)
    });
    let is_dx12 = |adapter: &wgpu::Adapter| adapter.get_info().backend == wgpu::Backend::Dx12;
    // Wine offers DX12, and calls it a GPU, with a shader compiler that can compile none of ours.
    if !adapters.iter().all(is_dx12) && is_dx12(&adapters[0]) && !compiles_a_kernel(&adapters[0]) {
        adapters.retain(|adapter| !is_dx12(adapter));
    }
    put_given_first(&mut adapters);
    adapters
}

fn compiles_a_kernel(adapter: &wgpu::Adapter) -> bool {
    const KERNEL: &str = "@group(0) @binding(0) var out: texture_storage_2d<r32uint, write>;
        @compute @workgroup_size(1) fn main() { for (var x = 0; x < 2; x++) { textureStore(out, vec2i(x), vec4u()); } }";
    let Ok((device, _queue)) = pollster::block_on(adapter.request_device(&Default::default())) else { return false };
    let has_failed = Arc::<AtomicBool>::default();
    let noted = Arc::clone(&has_failed);
    device.on_uncaptured_error(Arc::new(move |_| noted.store(true, Ordering::Relaxed)));
    let source = wgpu::ShaderSource::Wgsl(KERNEL.into());
    let _pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: wgpu::PipelineCompilationOptions::default(),
        cache: None,
    });
    !has_failed.load(Ordering::Relaxed)
}

/// Where there are several of the best kind, the one that a scheduler has given to this process leads.
fn put_given_first(ranked: &mut [wgpu::Adapter]) {
    static WARNING: Once = Once::new();
    let kind = |adapter: &wgpu::Adapter| (adapter.get_info().device_type, adapter.get_info().backend);
    let peers: Vec<usize> = (0..ranked.len()).filter(|place| kind(&ranked[*place]) == kind(&ranked[0])).collect();
    let card = |adapter: &wgpu::Adapter| {
        let info = adapter.get_info();
        Card { vendor: info.vendor, pci_address: info.device_pci_bus_id, uuid: uuid(adapter).unwrap_or_default() }
    };
    let cards: Vec<Card> = peers.iter().map(|place| card(&ranked[*place])).collect();
    match given(&cards, |name| std::env::var(name).ok()) {
        Ok(Some(card)) => ranked[..=peers[card]].rotate_right(1),
        Ok(None) => {}
        Err(cause) => WARNING.call_once(|| log::warn!("{cause}, so the first is taken")),
    }
}

/// Vulkan's is the one that CUDA knows the card by.
#[cfg(any(target_os = "linux", windows))]
pub(crate) fn uuid(adapter: &wgpu::Adapter) -> Option<String> {
    let mut identity = ash::vk::PhysicalDeviceIDProperties::default();
    // SAFETY: the adapter is only asked a question, and only if its version of Vulkan has that.
    unsafe {
        let vulkan = adapter.as_hal::<wgpu::hal::api::Vulkan>()?;
        let instance = vulkan.shared_instance();
        let version =
            instance.instance_api_version().min(vulkan.physical_device_capabilities().properties().api_version);
        if version < ash::vk::API_VERSION_1_1 {
            return None;
        }
        let mut properties = ash::vk::PhysicalDeviceProperties2::default().push_next(&mut identity);
        instance.raw_instance().get_physical_device_properties2(vulkan.raw_physical_device(), &mut properties);
    }
    Some(format!("{:032x}", u128::from_be_bytes(identity.device_uuid)))
}

#[cfg(not(any(target_os = "linux", windows)))]
pub(crate) fn uuid(_: &wgpu::Adapter) -> Option<String> {
    None
}

/// The stage that `TIDEMARCH_STAGE` asks for.
pub(crate) fn asked_stage() -> Result<Option<Stage>, InputError> {
    let asked = std::env::var("TIDEMARCH_STAGE").ok().filter(|stage| !stage.is_empty());
    let named = |text: String| {
        let stage = Stage::ALL.into_iter().find(|stage| stage.to_string().eq_ignore_ascii_case(text.trim()));
        let cause = format!("it has to be compute or fragment, not {text:?}");
        stage.ok_or_else(|| InputError::whole("TIDEMARCH_STAGE", cause))
    };
    asked.map(named).transpose()
}

/// The stage that an adapter's passes run in: the one that is `asked` for, or else its fastest.
pub(crate) fn stage_of(info: &wgpu::AdapterInfo, asked: Option<Stage>) -> anyhow::Result<Stage> {
    let stage = asked.unwrap_or_else(|| Stage::suiting(info, DriverQuirks::of(info)));
    anyhow::ensure!(
        stage.runs_on(info.backend),
        "{} cannot run the {stage} stage on {:?}; try without TIDEMARCH_STAGE",
        info.name,
        info.backend
    );
    Ok(stage)
}

/// The adapters worth trying, in an instance of their own: on GL, one instance is one context.
/// Starting GL is slow, so it is left out where it can offer nothing better.
pub(super) fn candidates() -> (wgpu::Instance, Vec<wgpu::Adapter>) {
    let among = |backends: wgpu::Backends| {
        let instance =
            instance(wgpu::InstanceDescriptor { backends, ..wgpu::InstanceDescriptor::new_without_display_handle() });
        let adapters = adapters(&instance);
        (instance, adapters)
    };
    let has_no_gpu = cfg!(target_os = "linux") && !GPU_FILES.iter().any(|file| Path::new(file).exists());
    let is_best = |adapter: &wgpu::Adapter| has_no_gpu || adapter.get_info().device_type != wgpu::DeviceType::Cpu;
    let primary = among(wgpu::Backends::PRIMARY);
    if primary.1.first().is_some_and(is_best) { primary } else { among(wgpu::Backends::all()) }
}

pub(crate) fn no_adapter() -> anyhow::Error {
    let narrowed = |name: &str| Some(format!("{name}={}", std::env::var(name).ok()?));
    let asked: Vec<String> = ["WGPU_BACKEND", "WGPU_ADAPTER_NAME"].into_iter().filter_map(narrowed).collect();
    let with = if asked.is_empty() { String::new() } else { format!(" with {}; try without", asked.join(" and ")) };
    anyhow!(
        "no graphics adapter was found{with}. Install your GPU's Vulkan driver, or Mesa's lavapipe, which needs no GPU:\n  \
         Debian, Ubuntu: sudo apt-get install mesa-vulkan-drivers libvulkan1\n  \
         Fedora:         sudo dnf install mesa-vulkan-drivers vulkan-loader\n  \
         Arch:           sudo pacman -S vulkan-swrast vulkan-icd-loader"
    )
}
