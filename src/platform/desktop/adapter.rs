//! Finds and ranks the graphics adapters.

use std::path::Path;

use anyhow::anyhow;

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
    adapters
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
