//! The `tidemarch` command.

fn main() -> std::process::ExitCode {
    tidemarch::run_command_line()
}
