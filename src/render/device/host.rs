//! What the renderer needs of the platform.

use std::pin::Pin;
use std::sync::{Arc, Weak};

use super::health::Health;
use super::pipeline::Compilation;
use crate::formula::deep::Site;
use crate::render::driver::{DriverQuirks, Stage};

/// An open device, and the host that serves it.
pub(crate) struct Connection {
    /// Dropped first, so that its work ends while the device is still there.
    pub host: Box<dyn Host>,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: wgpu::Adapter,
    pub instance: wgpu::Instance,
    pub stage: Stage,
    pub quirks: DriverQuirks,
}

/// Something that takes a while.
pub(crate) type Later<T> = Pin<Box<dyn Future<Output = T>>>;

/// A submission that wgpu has yet to call back for.
pub(crate) struct Watch {
    pub index: wgpu::SubmissionIndex,
    /// It lives as long as the callback does.
    pub(super) callback: Weak<()>,
    pub(super) health: Arc<Health>,
}

impl Watch {
    pub fn is_over(&self) -> bool {
        self.callback.strong_count() == 0 || self.health.loss().is_some()
    }

    /// Gives the device up, so that nobody waits for a callback that will not come.
    pub fn fail(&self, cause: String) {
        self.health.lose(cause);
    }
}

pub(crate) trait Host: Send + Sync {
    /// Compiles a shader, aside if it can.
    fn compile(&self, compilation: Compilation);

    /// Whether [`Self::compile`] returns at once, and drawing goes on meanwhile.
    fn compiles_aside(&self) -> bool;

    /// Sees to it that wgpu calls back when the submission is done, or the device is lost.
    fn watch(&self, watch: Watch);

    /// Opens one more device, of the same adapter and with this stage if that adapter is still there.
    fn open_another(&self, stage: Stage) -> Later<anyhow::Result<Connection>>;

    /// Has the atlas of a deep view built beforehand, if whoever draws has no time for that.
    fn chart(&self, site: Site) -> Later<()>;
}
