//! Keeps a command from replacing a file that it has read.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::InputError;
use crate::platform::{disk, lock};

/// Where each really is, whatever links lead there.
static INPUTS: Mutex<Option<HashSet<PathBuf>>> = Mutex::new(None);

/// From now on, no input can be written to. The window does not ask for this: there, saving over what was opened is usual.
pub(crate) fn protect() {
    *lock(&INPUTS) = Some(HashSet::new());
}

pub(crate) fn note(file: &Path) {
    lock(&INPUTS).iter_mut().for_each(|inputs| inputs.extend(disk::canonicalize(file)));
}

/// Refuses an `output` that is an input, or one of the `others`.
pub(crate) fn spare(output: &Path, others: &[PathBuf]) -> Result<(), InputError> {
    let Some(real) = disk::canonicalize(output).ok().filter(|_| disk::would_replace(output)) else { return Ok(()) };
    let is_other = others.iter().any(|other| disk::canonicalize(other).is_ok_and(|other| other == real));
    if is_other || lock(&INPUTS).as_ref().is_some_and(|inputs| inputs.contains(&real)) {
        let cause = "the result is made from this very file, and would destroy it; give another name";
        return Err(InputError::whole(output.display(), cause));
    }
    Ok(())
}
