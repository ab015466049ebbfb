//! The `tidemarch` command.

fn main() -> std::process::ExitCode {
    // Mesa's adapter-ordering layer prints an "error" wherever there is no desktop session. Adapters
    // are ranked here anyway.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    tidemarch::run_command_line()
}
