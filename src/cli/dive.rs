//! `tidemarch dive`

use std::path::PathBuf;

use crate::bookmark;
use crate::files::{self, InputError};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::dive::descent;
use crate::scene::tour::{Stop, Tour};
use crate::scene::water::Water;

/// The dive sees the detail of a picture this tall.
const HEIGHT: u32 = 720;

#[derive(clap::Args)]
pub(super) struct Dive {
    /// A bookmark file, or a name from `list`
    scene: PathBuf,
    /// The view distance to end at, like 1e-30
    #[arg(long, value_name = "VIEW")]
    to: f64,
    /// The bookmark to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Flood the view, up to a little below its middle
    #[arg(long)]
    flood: bool,
    /// Write the whole way down as a tour that lasts this long
    #[arg(long, value_name = "SECONDS", conflicts_with = "flood", value_parser = clap::value_parser!(u32).range(1..=36_000))]
    tour: Option<u32>,
    /// Change one value of the scene first, like 'camera.target=(0.2,0,0.1)'
    #[arg(long = "set", value_name = "a.b=VALUE")]
    settings: Vec<String>,
}

impl Dive {
    pub fn run(self) -> anyhow::Result<()> {
        super::arguments::extension(&self.output, &["ron"])?;
        // A fixed count would give the shape a last level. A later setting can still ask for one.
        let settings = [&["formula.iterations=None".to_owned()], &self.settings[..]].concat();
        let start = bookmark::open_with(&self.scene, &settings)?;
        let ((smallest, lack), now) = (start.smallest_view(HEIGHT), start.camera.distance());
        if !(smallest..=now).contains(&self.to) {
            let end =
                lack.map_or(format!("one of {smallest:e}"), |lack| format!("about {smallest:.0e} at best, as {lack}"));
            let cause = format!("it is out of range; this scene can dive from a view of {now:.2e} to {end}");
            return Err(InputError::whole("--to", cause).into());
        }
        files::check_writable(&self.output)?;
        let cameras = descent(&start, self.to, HEIGHT).map_err(anyhow::Error::msg)?;
        let stop = |camera: Camera| Stop { scene: Scene { camera, ..start.clone() }, ..Stop::default() };
        let mut tour = Tour { stops: cameras.into_iter().map(stop).collect(), ..Tour::default() };
        let mut scene = tour.stops.pop().map_or(start, |stop| stop.scene);
        if self.flood {
            scene.water = Some(Water::below_the_view(scene.water.as_ref(), &scene.camera));
        } else if scene.eye_is_buried() {
            log::warn!("the dive ends under the sea floor, so the water is left out; --flood brings it along");
            scene.water = None;
            tour.stops.iter_mut().for_each(|stop| stop.scene.water = None);
        }
        for caution in scene.cautions(HEIGHT) {
            log::warn!("{caution}");
        }
        if let Some(seconds) = self.tour {
            tour.stops.push(Stop { scene, ..Stop::default() });
            tour.even_out(seconds.into());
            bookmark::save(&tour, &self.output)?;
        } else {
            scene.name = format!("{} at {:e}", scene.label(), self.to);
            bookmark::save(&scene, &self.output)?;
        }
        super::print(&self.output.display().to_string())
    }
}
