//! `tidemarch info`

use std::cell::RefCell;
use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};

use crate::bookmark::library::{self, Library};
use crate::export::png_file;
use crate::files::{self, InputError};
use crate::host::{self, best_gpu};
use crate::platform::disk;
use crate::render::describe_adapter;
use crate::scene::FORMAT_VERSION;
use crate::self_test::{self, Report};

#[derive(clap::Args)]
pub(super) struct Info {
    /// Draw a few known views, check them and time them, for a report to paste into a bug
    #[arg(long)]
    self_test: bool,
    /// Also check every shipped bookmark, time both stages and 4K, and write report.txt and sheet.png
    #[arg(long, requires = "self_test")]
    full: bool,
    /// The folder for those two files [default: tidemarch-self-test]
    #[arg(short, long, value_name = "DIR", requires = "full")]
    output: Option<PathBuf>,
}

/// A line for each adapter, best first, and one for the stage that the best runs in.
fn describe_adapters(report: &Report<'_>) -> anyhow::Result<()> {
    let instance = host::instance(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapters = host::adapters(&instance);
    for (rank, adapter) in adapters.iter().enumerate() {
        let info = adapter.get_info();
        let wgpu::AdapterInfo { device_type, driver, driver_info, device_pci_bus_id: address, .. } = &info;
        let (name, used) = (describe_adapter(&info), if rank == 0 { ", in use" } else { "" });
        // These tell like cards apart.
        let uuid = host::uuid(adapter).filter(|_| *device_type != wgpu::DeviceType::Cpu);
        let card = uuid.map(|uuid| format!(" GPU-{uuid:.8}")).unwrap_or_default();
        let place = if address.is_empty() { String::new() } else { format!(" at {address}") };
        report
            .say(&format!("adapter:     {name}, {device_type:?}{card}{place}, driver {driver} {driver_info}{used}"))?;
    }
    let best = &adapters.first().ok_or_else(host::no_adapter)?.get_info();
    report.say(&format!("stage:       {}", host::stage_of(best, host::asked_stage()?)?))
}

impl Info {
    pub fn run(self) -> anyhow::Result<()> {
        let folder = self.output.as_deref().unwrap_or(Path::new("tidemarch-self-test"));
        let [text_file, sheet_file] = ["report.txt", "sheet.png"].map(|name| folder.join(name));
        if self.full {
            files::make_folder(folder)?;
            files::check_writable(&sheet_file)?;
            let is_ours = files::start_of(&text_file, 10).is_some_and(|start| start == b"tidemarch ");
            if let Some(other) = [&text_file, &sheet_file].into_iter().find(|file| disk::is_taken(file) && !is_ours) {
                let cause = "it is not from a self-test, and would be replaced; give another folder";
                return Err(InputError::whole(other.display(), cause).into());
            }
            // If this run is cut short, an earlier one's sheet must not pass for its own.
            disk::remove(&sheet_file).ok();
        }
        let text = RefCell::new(String::new());
        let say = |line: &str| {
            text.borrow_mut().extend([line, "\n"]);
            // It is written line by line, so that a driver's crash leaves what came before it.
            if self.full {
                files::write_atomically(&text_file, text.borrow().as_bytes())?;
            }
            super::print(line)
        };
        let report = &mut Report::new(&say);
        report.say(&format!("tidemarch {} (bookmark format {FORMAT_VERSION})", env!("CARGO_PKG_VERSION")))?;
        if !self.self_test {
            let data = disk::data_folder();
            report.say(&format!("bookmarks:   {}", Library::in_data_folder(&data).folder.display()))?;
            report.say(&format!("screenshots: {}", library::screenshot_folder(&data).display()))?;
            return describe_adapters(report);
        }
        // A report is for others to read, so it names no folder of the user's.
        report.say(&format!("system:      {OS} {ARCH}"))?;
        describe_adapters(report)?;
        let gpu = best_gpu()?;
        report.say(&format!("tested:      {}", describe_adapter(gpu.info())))?;
        if self.full {
            let sheet = self_test::full(&gpu, report)?;
            files::write_atomically(&sheet_file, &png_file::encode(&sheet, &[])?)?;
            eprintln!("Wrote {} and {}", text_file.display(), sheet_file.display());
        } else {
            self_test::brief(&gpu, report)?;
        }
        anyhow::ensure!(report.failed == 0, "this adapter failed some checks; please report the lines above");
        Ok(())
    }
}
