//! Has llvmpipe compile a picture's shaders on two cores.
//!
//! It compiles a shader at the first draw, on its one queue, and keeps the result on disk for every device. So a second
//! device draws a miniature with the largest shaders while the first does the same with the rest.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use super::canvas::Canvas;
use super::device::Gpu;
use super::recording::Recording;

/// A first draw that is quicker than this has found its shader on disk, and the others will too.
const CACHED_MS: f64 = 45.0;
/// Fewer shaders than this are not worth a second device.
const FEWEST: usize = 4;

/// `recording` once for each of its draws, with only that draw. The last are those that march, the largest of them last.
fn draw_by_draw(recording: &Recording) -> VecDeque<Recording> {
    let mut draws: Vec<_> = recording.draws().collect();
    // The first one tells whether the cache is empty.
    draws[1..].sort_by_key(|(_, draw)| draw.marches);
    let alone = |(place, draw): (usize, &_)| {
        let mut alone = recording.clone();
        alone.passes.iter_mut().for_each(|(_, plan)| plan.draws.clear());
        alone.passes[place].1.draws.push(Clone::clone(draw));
        alone
    };
    draws.into_iter().map(alone).collect()
}

/// Whatever goes wrong here is left for the real picture to meet.
pub(crate) async fn compile_on_two_cores(gpu: &Arc<Gpu>, miniature: &Recording) {
    let missing = gpu.uncompiled(miniature);
    if !gpu.quirks().compiles_at_first_draw
        || !gpu.connection().host.compiles_aside()
        || missing.draws().count() < FEWEST
    {
        return;
    }
    gpu.start_compiling(&missing);
    let (waiting, mut here) = (RefCell::new(draw_by_draw(&missing)), Canvas::new(gpu));
    let next = |take: fn(&mut VecDeque<Recording>) -> Option<Recording>| take(&mut waiting.borrow_mut());
    let Some(first) = next(VecDeque::pop_front) else { return };
    if !here.rehearse(first).await.is_ok_and(|times| times.total() + times.overhead_ms > CACHED_MS) {
        return;
    }
    let drain = async |canvas: &mut Canvas, take| {
        while let Some(recording) = next(take) {
            canvas.rehearse(recording).await.ok();
        }
    };
    let large = async {
        if let Ok(other) = gpu.open_another().await {
            drain(&mut Canvas::new(&other), VecDeque::pop_back).await;
        }
    };
    futures_util::future::join(drain(&mut here, VecDeque::pop_front), large).await;
}
