//! What differs between drivers: the stage that passes run in, and the faults and habits that have to be worked around.

use std::fmt;

/// How the body of a pass is run for each pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Stage {
    /// As a kernel. A data-centre GPU has few graphics units, and runs fragment shaders on those alone.
    Compute,
    /// As the fragment shader of a triangle that covers the target.
    Fragment,
}

impl Stage {
    pub const ALL: [Self; 2] = [Self::Compute, Self::Fragment];

    /// wgpu's GL backend cannot store into targets of two channels.
    pub fn runs_on(self, backend: wgpu::Backend) -> bool {
        self == Self::Fragment || backend != wgpu::Backend::Gl
    }

    /// The faster one for an adapter.
    pub fn suiting(info: &wgpu::AdapterInfo, quirks: DriverQuirks) -> Self {
        let prefers_fragments = info.device_type == wgpu::DeviceType::Cpu && quirks.gathers_uniforms;
        if prefers_fragments || !Self::Compute.runs_on(info.backend) { Self::Fragment } else { Self::Compute }
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(if *self == Self::Compute { "compute" } else { "fragment" })
    }
}

/// What a driver needs beyond WebGPU's rules. Every workaround asks this, and a GPU gets none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct DriverQuirks {
    /// It reads each uniform word lane by lane, so they reach a fragment shader faster by way of the vertex shader.
    pub gathers_uniforms: bool,
    /// It compiles a shader again, and never frees it: for each value of a branch that depends on uniforms alone, for a
    /// texture with a side that is a power of two, and for a draw that is sure to write every pixel.
    pub specialises: bool,
    /// It writes out of bounds if a branch begins with a value of any but the first three uniform blocks.
    pub limits_branching_blocks: bool,
    /// A loop that lanes leave at different times has to test at both ends. With only the top test it runs the body once
    /// more for nothing. With only the bottom one, a lane that has left sees values from its neighbours' later rounds.
    pub needs_two_exits: bool,
    /// It silently ends all of an invocation's loops after 65,535 rounds.
    pub ends_long_loops: bool,
    /// How often a scene has been ended so. Each time, its rays get four times as many draws to go on in, and each round
    /// of a loop does more.
    pub patience: u32,
    /// It does most of its compiling at a shader's first draw, on its one queue, and keeps the result on disk.
    pub compiles_at_first_draw: bool,
    /// Compiling an array that has to be in memory takes time by the square of its length.
    pub labours_over_arrays: bool,
    /// It corrupts its heap if a pipeline is destroyed while it draws with any other.
    pub frees_only_when_idle: bool,
    /// Its timestamps leave out the time that a kernel runs.
    pub mistimes_kernels: bool,
    /// It runs on the CPU, whatever type of device it calls itself.
    pub is_on_cpu: bool,
}

impl DriverQuirks {
    /// Mesa's software rasteriser, as of version 22. Under Vulkan it is called lavapipe.
    pub const LLVMPIPE: Self = Self {
        gathers_uniforms: true,
        specialises: true,
        limits_branching_blocks: true,
        needs_two_exits: true,
        ends_long_loops: true,
        patience: 0,
        compiles_at_first_draw: true,
        labours_over_arrays: true,
        frees_only_when_idle: true,
        mistimes_kernels: true,
        is_on_cpu: true,
    };

    pub fn of(info: &wgpu::AdapterInfo) -> Self {
        let is_on_cpu = info.device_type == wgpu::DeviceType::Cpu;
        if info.name.contains("llvmpipe") { Self::LLVMPIPE } else { Self { is_on_cpu, ..Self::default() } }
    }

    /// The side to give a texture that needs at least `side`, and that changes size.
    pub fn texture_side(self, side: u32) -> u32 {
        if self.specialises && side.is_power_of_two() { (side + 1).max(3) } else { side }
    }
}
