//! All that differs between Unix and Windows, behind one set of names.

#[cfg_attr(unix, path = "platform/unix.rs")]
#[cfg_attr(windows, path = "platform/windows.rs")]
mod system;

use std::env;
use std::path::{MAIN_SEPARATOR, Path, is_separator};

/// Unlike that of `std`, it gives no `\\?\` prefix on Windows.
pub use dunce::canonicalize;
pub use system::{
    HAS_DOS_LINES, RawTerminal, arguments, available_memory, input_arrives_within, is_out_of_files,
    is_permitted, is_system_file, make_private, prepare_terminal, shell, state_folder,
};

/// For the flags `unix` and `windows`.
pub const IS_WINDOWS: bool = cfg!(windows);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Permission {
    Read,
    Write,
    Execute,
}

/// Prolog sees `/` between folders on every system.
pub fn path_text(path: &Path) -> String {
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

/// Case does not count, since it does not in the file systems of Windows and macOS.
pub fn has_extension(path: impl AsRef<Path>, extensions: &[&str]) -> bool {
    path.as_ref()
        .extension()
        .is_some_and(|found| extensions.iter().any(|end| found.eq_ignore_ascii_case(end)))
}

/// Puts the home folder in place of a leading `~`, as a Unix shell does.
pub fn expand_home(name: &str) -> String {
    let rest = name.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with(is_separator));
    rest.zip(env::home_dir()).map_or_else(|| name.to_owned(), |(rest, home)| path_text(&home) + rest)
}

/// Call it before any thread starts. glibc grows the heap of every thread but the first by a system call
/// for each page, which costs a tenth of the time of loading facts. So all threads use the first's heap.
pub fn tune_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it sets a number of the allocator's, and no other thread is running.
    unsafe {
        nix::libc::mallopt(nix::libc::M_ARENA_MAX, 1);
    }
}
