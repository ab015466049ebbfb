//! The console that Windows opens for a program which is started from Explorer or a shortcut.
//!
//! The program stays a console program, so that a shell waits for its commands and gets their output and exit codes.

/// Closes the console if it was opened for this process alone. A shell's own console stays.
#[cfg(windows)]
pub(crate) fn close_if_own() {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(processes: *mut u32, room: u32) -> u32;
        fn FreeConsole() -> i32;
    }
    let mut processes = [0; 2];
    // SAFETY: the list has the room that is stated, and neither call has any other precondition.
    unsafe {
        if GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 {
            FreeConsole();
        }
    }
}

#[cfg(not(windows))]
pub(crate) fn close_if_own() {}
