//! The command line. Results go to stdout; progress, warnings and errors go to stderr.

mod animate;
mod arguments;
mod bench;
mod camera;
mod check;
mod compare;
mod dive;
mod explore;
mod extras;
mod formula;
mod import;
mod info;
mod list;
mod mesh;
mod pack;
mod render;
mod script;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::files::InputError;

/// Explore raymarched 3D fractals that stand in real water.
///
/// A SCENE is a bookmark file, a pack, a picture that this program drew, a .wgsl formula, a Mandelbulber or
/// Fragmentarium scene, or the name of a bookmark: one that ships with the program, or one of your own.
#[derive(Parser)]
#[command(name = "tidemarch", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// The scene to open in the explorer
    scene: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Draw a scene to a PNG or EXR file, without a display
    Render(render::Render),
    /// Draw two to four scenes as labelled panes, with their statistics
    Compare(compare::Compare),
    /// Measure step counts, time and accuracy
    Bench(bench::Bench),
    /// Draw a tour as numbered frames or an MP4
    Animate(animate::Animate),
    /// Write the solid as a closed mesh, to print or to use in another program
    Mesh(mesh::Mesh),
    /// Write a tour's camera as glTF, for Blender and other programs; needs no GPU
    Camera(camera::Camera),
    /// Print a job script that shares a film or a picture among many machines
    Script(script::Script),
    /// Write scenes and tours, with their images, as one file that opens anywhere
    Pack(pack::Pack),
    /// Convert a Mandelbulber or Fragmentarium scene to a bookmark
    Import(import::Import),
    /// List the shipped formulas, or print one to start your own from
    Formula(formula::Example),
    /// Descend toward detail in the middle of a scene, and save the view as a bookmark
    Dive(dive::Dive),
    /// Validate bookmarks, comparisons, tours, formulas and imports; needs no GPU
    Check(check::Check),
    /// List the bookmarks that ship with the program, and then your own
    List,
    /// Show the graphics adapters and the folders in use, or test the adapter
    Info(info::Info),
    /// Write the man pages, shell completions, desktop entry and icon
    Extras(extras::Extras),
}

/// Runs the `tidemarch` command with this process's arguments.
///
/// The exit code is 0 for success, 2 for bad input or usage, and 1 for any other failure.
pub fn run_command_line() -> ExitCode {
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("off,tidemarch=warn"))
        .format(|out, record| match record.level() {
            log::Level::Warn => writeln!(out, "warning: {}", record.args()),
            level => writeln!(out, "{}: {}", level.as_str().to_lowercase(), record.args()),
        })
        .init();
    let Arguments { scene, command } = Arguments::parse();
    if command.is_some() {
        crate::files::inputs::protect();
    }
    let outcome = match command {
        None => explore::run(scene.as_deref()),
        Some(Command::Render(render)) => render.run(),
        Some(Command::Compare(compare)) => compare.run(),
        Some(Command::Bench(bench)) => bench.run(),
        Some(Command::Animate(animate)) => animate.run(),
        Some(Command::Mesh(mesh)) => mesh.run(),
        Some(Command::Camera(camera)) => camera.run(),
        Some(Command::Script(script)) => script.run(),
        Some(Command::Pack(pack)) => pack.run(),
        Some(Command::Import(import)) => import.run(),
        Some(Command::Formula(example)) => example.run(),
        Some(Command::Dive(dive)) => dive.run(),
        Some(Command::Check(check)) => check.run(),
        Some(Command::List) => list::run(),
        Some(Command::Info(info)) => info.run(),
        Some(Command::Extras(extras)) => extras.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(if error.is::<InputError>() { 2 } else { 1 })
        }
    }
}

/// Prints a result. A reader that has had enough, like `head`, is no failure.
fn print(text: &str) -> anyhow::Result<()> {
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
