//! The explorer in a web page. eframe takes the input and paints; `web/` has the rest of the page.

mod files;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::anyhow;
use egui::ViewportCommand;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use crate::explorer::app::{App, Platform, Start};
use crate::explorer::command::Command;
use crate::explorer::panels::status;
use crate::explorer::screen::Screen;
use crate::explorer::steering::Manoeuvre;
use crate::explorer::{gestures, succeed, theme, wake};
use crate::formula::deep::Site;
use crate::host::shared_gpu;
use crate::platform::{self, Portable, disk, script};
use crate::preview::Delivery;
use crate::render::Gpu;
use crate::scene::comparison::Comparison;
pub(in crate::explorer) use files::Chooser;

/// A browser does not tell its display's rate.
const HERTZ: f64 = 60.0;

/// It outlasts a lost device, which eframe's runner does not.
struct Explorer {
    app: App,
    /// What was open once the address had been read. The address loses its link when that is left, so that it is never
    /// taken for a link to another view, and a reload comes back to where the user is.
    addressed: Option<Comparison>,
    /// The address has changed, and its link is still to be opened.
    is_addressed_anew: bool,
    /// The status and the notices, as screen readers last had them.
    announced: [String; 2],
}

#[derive(Clone, Default)]
struct Page(Rc<RefCell<Option<Explorer>>>);

/// What a worker does with each message.
#[wasm_bindgen]
pub fn work(name: &str, question: &[u8]) -> Result<Vec<u8>, JsError> {
    let serve = if name == Site::NAME { platform::serve::<Site> } else { platform::serve::<Manoeuvre> };
    Ok(serve(question)?)
}

/// Shows the explorer in `canvas`, at the view that `fragment` gives. It returns only if there is no device to be had.
#[wasm_bindgen]
pub async fn explore(canvas: HtmlCanvasElement, fragment: String) -> Result<(), JsError> {
    eframe::WebLogger::init(log::LevelFilter::Warn).ok();
    std::panic::set_hook(Box::new(|panic| script::stop(&panic.to_string())));
    let (page, runner) = (Page::default(), eframe::WebRunner::new());
    let theirs = page.clone();
    let on_event = Closure::new(move |kind: String, detail: JsValue| {
        theirs.0.borrow_mut().iter_mut().for_each(|explorer| explorer.hear(&kind, &detail));
    });
    script::listen(&on_event);
    on_event.forget();
    loop {
        let gpu = shared_gpu().await.map_err(|error| JsError::new(&format!("{error:#}")))?;
        let (page, theirs, fragment) = (page.clone(), Arc::clone(&gpu), fragment.clone());
        let create: eframe::AppCreator<'_> = Box::new(move |eframe| {
            let begin = || Explorer::new(&eframe.egui_ctx, &theirs, &fragment);
            page.0.borrow_mut().get_or_insert_with(begin).attach(eframe, &theirs);
            Ok(Box::new(page))
        });
        let started = runner.start(canvas.clone(), options(&gpu), create).await;
        started.map_err(|thrown| JsError::new(&script::describe(&thrown)))?;
        canvas.focus().ok();
        gpu.until(|| Ok(false)).await.ok();
        runner.destroy();
        // If it was only given up, it still holds its memory.
        gpu.destroy();
    }
}

fn options(gpu: &Gpu) -> eframe::WebOptions {
    let (mut options, connection) = (eframe::WebOptions::default(), gpu.connection());
    options.dithering = false;
    options.wgpu_options.wgpu_setup = egui_wgpu::WgpuSetup::Existing(egui_wgpu::WgpuSetupExisting {
        instance: connection.instance.clone(),
        adapter: connection.adapter.clone(),
        device: connection.device.clone(),
        queue: connection.queue.clone(),
    });
    options
}

impl Explorer {
    fn new(context: &egui::Context, gpu: &Arc<Gpu>, fragment: &str) -> Self {
        let platform = Platform {
            gpu: Arc::clone(gpu),
            open_device: || Box::pin(shared_gpu()),
            find_encoder: || Err(anyhow!("it needs the desktop program")),
            data_folder: disk::data_folder(),
        };
        let (start, error) = match (!fragment.is_empty()).then(|| Start::of_link(fragment)) {
            Some(Ok(start)) => (start, None),
            other => (Start::usual(), other.and_then(Result::err)),
        };
        let mut app = App::new(context, platform, start);
        let forgets =
            |cause: std::io::Error| Command::Warn(format!("Bookmarks and the last view cannot be kept: {cause}."));
        let notices = [disk::check_storage().err().map(forgets), error.map(Command::fail)];
        notices.into_iter().flatten().for_each(|notice| app.run(notice));
        Self {
            addressed: Some(app.shared.document.comparison().clone()),
            is_addressed_anew: false,
            app,
            announced: Default::default(),
        }
    }

    /// Moves into a runner, which may be a new one.
    fn attach(&mut self, eframe: &eframe::CreationContext<'_>, gpu: &Arc<Gpu>) {
        let (app, context) = (&mut self.app, &eframe.egui_ctx);
        context.add_plugin(Requests);
        if let Some(state) = &eframe.wgpu_render_state {
            state.renderer.write().callback_resources.insert(Screen::new(gpu, state.target_format));
        }
        if app.context != *context {
            let memory = app.context.memory(Clone::clone);
            context.memory_mut(|new| (new.data, new.options) = (memory.data, memory.options));
            theme::install(context);
            gestures::install(context);
            succeed(&std::mem::replace(&mut app.context, context.clone()), context);
        }
        let live = &mut app.shared.live;
        (live.gpu, live.delivery) = (Arc::clone(gpu), Delivery::Texture);
        live.follow_display(HERTZ);
        live.set_hidden(script::is_hidden());
    }

    /// `web/browser.js` lists the events.
    fn hear(&mut self, kind: &str, detail: &JsValue) {
        let (app, text) = (&mut self.app, detail.as_string().unwrap_or_default());
        match kind {
            // It may be closed from now on with no more warning.
            "hidden" => {
                app.set_hidden(true);
                app.leave();
            }
            "shown" => app.set_hidden(false),
            "address" => {
                // The view that it replaces would not outlast a reload.
                app.leave();
                (app.arrivals.text, self.is_addressed_anew) = (Some(text), true);
            }
            // Nothing is pasted behind a dialog.
            "text" if app.panels.dialogs.question().is_some() => {}
            "text" => app.arrivals.text = Some(text),
            "news" => app.run(Command::Tell(text)),
            "files" => files::receive(app, detail),
            _ => app.run(Command::Fail(text)),
        }
        wake(&app.context);
    }

    fn show(&mut self, ui: &mut egui::Ui) {
        let Self { app, addressed, is_addressed_anew, announced } = self;
        app.ui(ui);
        if std::mem::replace(is_addressed_anew, *is_addressed_anew && !app.arrivals.is_empty()) {
            *addressed = Some(app.shared.document.comparison().clone());
        }
        if addressed.take_if(|view| view != app.shared.document.comparison()).is_some() {
            script::forget_fragment();
        }
        let asked = app.panels.dialogs.question_in_words().unwrap_or_default();
        let now = [status::state(&app.shared).0, asked + &app.panels.notices.in_words()];
        if now != *announced {
            script::announce(&now[0], &now[1]);
            *announced = now;
        }
    }
}

impl eframe::App for Page {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.0.borrow_mut().iter_mut().for_each(|explorer| explorer.show(ui));
    }

    fn raw_input_hook(&mut self, _: &egui::Context, input: &mut egui::RawInput) {
        // They come by the page's own listener, with their contents.
        input.dropped_files.clear();
        input.viewports.entry(egui::ViewportId::ROOT).or_default().fullscreen = Some(script::is_full_screen());
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        theme::PANEL.to_normalized_gamma_f32()
    }
}

/// Carries out what is asked of the window, which eframe would only complain of.
struct Requests;

impl egui::Plugin for Requests {
    fn debug_name(&self) -> &'static str {
        "requests"
    }

    fn output_hook(&mut self, _: &egui::Context, output: &mut egui::FullOutput) {
        for command in output.viewport_output.values_mut().flat_map(|viewport| viewport.commands.drain(..)) {
            match command {
                ViewportCommand::Title(title) => script::set_title(&title),
                ViewportCommand::Fullscreen(is_on) => script::set_full_screen(is_on),
                ViewportCommand::RequestPaste => script::ask_for_paste(),
                _ => {}
            }
        }
    }
}
