//! The `tidemarch` command.

use std::env;

fn main() -> std::process::ExitCode {
    // Any thread may run a user's formula, which recurses. So each gets the stack that the main one has.
    if env::var_os("RUST_MIN_STACK").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { env::set_var("RUST_MIN_STACK", (8 << 20).to_string()) };
    }
    if cfg!(target_os = "linux") {
        // Mesa's adapter-ordering layer prints an "error" wherever there is no desktop session. Adapters
        // are ranked here anyway.
        if env::var_os("XDG_RUNTIME_DIR").is_none() {
            // SAFETY: as above.
            unsafe { env::set_var("NODEVICE_SELECT", "1") };
        }
        // Float targets are part of GL 3.0, but wgpu looks for the extension, which Mesa 22 does not list.
        if env::var_os("MESA_EXTENSION_OVERRIDE").is_none() {
            // SAFETY: as above.
            unsafe { env::set_var("MESA_EXTENSION_OVERRIDE", "+GL_ARB_color_buffer_float") };
        }
    }
    tidemarch::run_command_line()
}
