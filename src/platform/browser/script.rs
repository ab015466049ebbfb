//! The functions of `web/browser.js`, `web/storage.js` and `web/device.js`, which say what each does.

use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./browser.js")]
extern "C" {
    #[wasm_bindgen(js_name = pageAddress)]
    pub(crate) fn page_address() -> String;
    #[wasm_bindgen(js_name = fetchBytes, catch)]
    pub(super) async fn fetch_bytes(path: &str) -> Result<Uint8Array, JsValue>;
    pub(super) fn pause(milliseconds: f64) -> Promise;
    #[wasm_bindgen(js_name = askWorker, catch)]
    pub(super) async fn ask_worker(name: &str, question: Uint8Array) -> Result<Uint8Array, JsValue>;

    pub(super) fn download(name: &str, bytes: &[u8]);

    pub(crate) fn listen(on_event: &Closure<dyn Fn(String, JsValue)>);
    #[wasm_bindgen(js_name = pickFiles)]
    pub(crate) fn pick_files(accepted: &str, purpose: &str);
    pub(super) fn copy(text: &str, news: &str);
    #[wasm_bindgen(js_name = askForPaste)]
    pub(crate) fn ask_for_paste();
    #[wasm_bindgen(js_name = forgetFragment)]
    pub(crate) fn forget_fragment();
    #[wasm_bindgen(js_name = isTouched)]
    pub(crate) fn is_touched() -> bool;
    #[wasm_bindgen(js_name = isHidden)]
    pub(crate) fn is_hidden() -> bool;
    #[wasm_bindgen(js_name = isFullScreen)]
    pub(crate) fn is_full_screen() -> bool;
    #[wasm_bindgen(js_name = setFullScreen)]
    pub(crate) fn set_full_screen(is_on: bool);
    #[wasm_bindgen(js_name = setTitle)]
    pub(crate) fn set_title(title: &str);
    pub(crate) fn announce(status: &str, notices: &str);
    pub(crate) fn stop(cause: &str);
}

#[wasm_bindgen(raw_module = "./storage.js")]
extern "C" {
    #[wasm_bindgen(js_name = checkStorage, catch)]
    pub(super) fn check_storage() -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = storedNames)]
    pub(super) fn stored_names() -> Vec<String>;
    pub(super) fn stored(name: &str) -> Option<Vec<u8>>;
    #[wasm_bindgen(js_name = storedLength)]
    pub(super) fn stored_length(name: &str) -> Option<f64>;
    #[wasm_bindgen(js_name = storedAt)]
    pub(super) fn stored_at(name: &str) -> Option<f64>;
    #[wasm_bindgen(catch)]
    pub(super) fn store(name: &str, bytes: Option<Uint8Array>) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = flushStorage, catch)]
    pub(super) async fn flush_storage() -> Result<(), JsValue>;
}

#[wasm_bindgen(raw_module = "./device.js")]
extern "C" {
    #[wasm_bindgen(js_name = compileAside)]
    pub(crate) fn compile_aside(device: &JsValue, create: &mut dyn FnMut()) -> Promise;
    #[wasm_bindgen(js_name = withPipeline)]
    pub(crate) fn with_pipeline(device: &JsValue, pipeline: &JsValue, create: &mut dyn FnMut());
    #[wasm_bindgen(js_name = forwardErrors)]
    pub(crate) fn forward_errors(device: &JsValue);
    #[wasm_bindgen(js_name = isLlvmpipe)]
    pub(crate) fn is_llvmpipe(device: &JsValue) -> bool;
    pub(crate) fn hasten(device: &JsValue);
}

/// What was thrown, in words.
pub(crate) fn describe(thrown: &JsValue) -> String {
    let message = js_sys::Reflect::get(thrown, &"message".into()).ok().and_then(|message| message.as_string());
    message.or_else(|| thrown.as_string()).unwrap_or_else(|| format!("{thrown:?}"))
}
