//! Windows.

use std::ffi::OsString;
use std::fs::OpenOptions;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::ptr::null_mut;
use std::time::Duration;
use std::{env, io, thread};

use windows_sys::Win32::Foundation::{ERROR_TOO_MANY_OPEN_FILES, HANDLE, WAIT_TIMEOUT};
use windows_sys::Win32::System::Console::{
    CONSOLE_MODE, ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode,
    INPUT_RECORD, KEY_EVENT, PeekConsoleInputW, ReadConsoleInputW, SetConsoleMode,
};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
use windows_sys::Win32::System::Threading::WaitForSingleObject;

use super::Permission;

/// Whether text files end their lines with a carriage return and a line feed.
pub const HAS_DOS_LINES: bool = true;

/// The shells leave it to each program to expand `*.pl`.
pub fn arguments() -> Vec<OsString> {
    wild::args_os().collect()
}

/// In bytes: the computer's memory, or the addresses that are left if those are fewer.
pub fn available_memory() -> usize {
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: it fills the structure, whose length it is told.
    let is_known = unsafe { GlobalMemoryStatusEx(&mut status) } != 0;
    if is_known { status.ullTotalPhys.min(status.ullAvailVirtual) as usize } else { usize::MAX }
}

/// Asks the console to obey the escape sequences of colours, and not to print them.
pub fn prepare_terminal() {
    for console in [io::stdout().as_raw_handle(), io::stderr().as_raw_handle()] {
        if let Some(mode) = console_mode(console) {
            set_console_mode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
    }
}

/// Runs a command line, or with `None` talks to the user.
pub fn shell(line: Option<&str>) -> Command {
    let mut command = Command::new("cmd");
    if let Some(line) = line {
        // `cmd` does not undo the escapes that `arg` would add; with `/S` it just drops the outer quotes.
        command.raw_arg(format!("/S /C \"{line}\""));
    }
    command
}

/// Where programs keep what they remember between runs.
pub fn state_folder() -> Option<PathBuf> {
    env::var_os("LOCALAPPDATA").map(PathBuf::from)
}

/// True also if reading the standard input would fail at once.
pub fn input_arrives_within(wait: Duration) -> bool {
    let input = io::stdin().as_raw_handle();
    if console_mode(input).is_some() {
        key_arrives_within(input, wait)
    } else {
        bytes_arrive_within(input, wait)
    }
}

/// A console also reports the mouse, the focus and the release of keys, which a read would wait past.
fn key_arrives_within(console: HANDLE, wait: Duration) -> bool {
    let (mut record, mut count) = (INPUT_RECORD::default(), 0);
    // SAFETY: there is room for the one record that is asked for, and its type tells which field it has.
    unsafe {
        if WaitForSingleObject(console, wait.as_millis() as u32) == WAIT_TIMEOUT {
            return false;
        }
        if PeekConsoleInputW(console, &mut record, 1, &mut count) == 0 {
            return true;
        }
        let is_typed = u32::from(record.EventType) == KEY_EVENT
            && record.Event.KeyEvent.bKeyDown != 0
            && record.Event.KeyEvent.uChar.UnicodeChar != 0;
        if count > 0 && !is_typed {
            ReadConsoleInputW(console, &mut record, 1, &mut count);
        }
        is_typed
    }
}

/// A pipe cannot be waited for, only looked at. The look fails for a file, which is always ready.
fn bytes_arrive_within(pipe: HANDLE, wait: Duration) -> bool {
    const PAUSE: Duration = Duration::from_millis(1);
    (0..=wait.as_millis()).any(|_| {
        let mut count = 0;
        // SAFETY: with no buffer, it writes only the count.
        let is_open = unsafe { PeekNamedPipe(pipe, null_mut(), 0, null_mut(), &mut count, null_mut()) } != 0;
        let is_empty = is_open && count == 0;
        if is_empty {
            thread::sleep(PAUSE);
        }
        !is_empty
    })
}

/// Devices and named pipes. An absolute path writes even `NUL` and `CON` so.
pub fn is_system_file(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().starts_with(br"\\.\")
}

/// Whether the process may open no more files.
pub fn is_out_of_files(error: &io::Error) -> bool {
    error.raw_os_error() == Some(ERROR_TOO_MANY_OPEN_FILES as i32)
}

pub fn is_permitted(path: &Path, permission: Permission) -> bool {
    // On a folder, the mark "read-only" forbids nothing.
    path.metadata().is_ok_and(|found| {
        permission != Permission::Write || found.is_dir() || !found.permissions().readonly()
    })
}

/// The folder for temporary files is the user's own.
pub fn make_private(_: &mut OpenOptions) {}

/// `None` if the handle is not a console's.
fn console_mode(handle: HANDLE) -> Option<CONSOLE_MODE> {
    let mut mode = 0;
    // SAFETY: it writes only the mode, and fails for a wrong handle.
    (unsafe { GetConsoleMode(handle, &mut mode) } != 0).then_some(mode)
}

fn set_console_mode(handle: HANDLE, mode: CONSOLE_MODE) {
    // SAFETY: it takes no pointer, and fails for a wrong handle.
    unsafe { SetConsoleMode(handle, mode) };
}

/// While it lives, the console passes each key on at once and does not show it.
pub struct RawTerminal(Option<CONSOLE_MODE>);

impl RawTerminal {
    pub fn enter() -> RawTerminal {
        let input = io::stdin().as_raw_handle();
        let original = console_mode(input);
        if let Some(mode) = original {
            set_console_mode(input, mode & !(ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT));
        }
        RawTerminal(original)
    }

    pub fn is_active(&self) -> bool {
        self.0.is_some()
    }
}

impl Drop for RawTerminal {
    fn drop(&mut self) {
        if let Some(original) = self.0 {
            set_console_mode(io::stdin().as_raw_handle(), original);
        }
    }
}
