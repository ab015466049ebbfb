//! `tidemarch list`

use crate::bookmark::shipped;
use crate::param::Choice;

/// One line each: the name to use as a SCENE, the formula and the title.
pub(super) fn run() -> anyhow::Result<()> {
    let line = |shipped: &shipped::Shipped| {
        let scene = shipped.scene();
        format!("{:<22}{:<16}{}\n", shipped.name, scene.formula.name(), scene.name)
    };
    super::print(&shipped::ALL.iter().map(line).collect::<String>())
}
