//! `tidemarch info`

use std::env::consts::{ARCH, OS};

use crate::bookmark::library::{self, Library};
use crate::measure::self_test;
use crate::platform::{self, best_gpu, wait};
use crate::render::{Canvas, describe_adapter};
use crate::scene::FORMAT_VERSION;

#[derive(clap::Args)]
pub(super) struct Info {
    /// Draw a few known views, check them and time them, for a report to paste into a bug
    #[arg(long)]
    self_test: bool,
}

impl Info {
    pub fn run(self) -> anyhow::Result<()> {
        let data = platform::disk::data_folder();
        let mut lines = vec![format!("tidemarch {} (bookmark format {FORMAT_VERSION})", env!("CARGO_PKG_VERSION"))];
        // A report is for others to read, so it names no folder of the user's.
        if self.self_test {
            lines.push(format!("system:      {OS} {ARCH}"));
        } else {
            lines.push(format!("bookmarks:   {}", Library::in_data_folder(&data).folder.display()));
            lines.push(format!("screenshots: {}", library::screenshot_folder(&data).display()));
        }
        let instance = platform::instance(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapters: Vec<_> = platform::adapters(&instance).iter().map(wgpu::Adapter::get_info).collect();
        lines.extend(adapters.iter().enumerate().map(|(rank, info)| {
            let (name, used) = (describe_adapter(info), if rank == 0 { ", in use" } else { "" });
            format!("adapter:     {name}, {:?}, driver {} {}{used}", info.device_type, info.driver, info.driver_info)
        }));
        super::print(&lines.join("\n"))?;
        if adapters.is_empty() {
            return Err(platform::no_adapter());
        }
        if self.self_test {
            let gpu = best_gpu()?;
            super::print(&format!("tested:      {}", describe_adapter(gpu.info())))?;
            let failed = wait(self_test::run(&mut Canvas::new(&gpu), super::print))?;
            anyhow::ensure!(failed == 0, "this adapter draws some things wrongly; please report the lines above");
        }
        Ok(())
    }
}
