//! `bind IN.wasm FOLDER` does what the `wasm-bindgen` command does.
//!
//! That has to be of the very version that the page is built with. Here, one `Cargo.lock` sees to it.

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = arguments.as_slice() else { anyhow::bail!("usage: bind IN.wasm FOLDER") };
    // A profile needs them.
    let keeps_names = std::env::var_os("TIDEMARCH_KEEP_NAMES").is_some();
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .web(true)?
        .remove_name_section(!keeps_names)
        .remove_producers_section(true)
        .generate(folder)
}
