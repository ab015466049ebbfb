//! `tidemarch info`

use crate::bookmark::library::{self, Library};
use crate::scene::FORMAT_VERSION;
use crate::{desktop, render};

pub(super) fn run() -> anyhow::Result<()> {
    let data = library::data_folder();
    let mut lines = vec![
        format!("tidemarch {} (bookmark format {FORMAT_VERSION})", env!("CARGO_PKG_VERSION")),
        format!("bookmarks:   {}", Library::in_data_folder(&data).folder.display()),
        format!("screenshots: {}", library::screenshot_folder(&data).display()),
    ];
    let adapters = desktop::adapters(&desktop::instance(wgpu::InstanceDescriptor::new_without_display_handle()));
    lines.extend(adapters.iter().enumerate().map(|(rank, adapter)| {
        let info = adapter.get_info();
        let (name, used) = (render::describe_adapter(&info), if rank == 0 { ", in use" } else { "" });
        format!("adapter:     {name}, {:?}, driver {} {}{used}", info.device_type, info.driver, info.driver_info)
    }));
    super::print(&lines.join("\n"))?;
    if adapters.is_empty() { Err(desktop::no_adapter()) } else { Ok(()) }
}
