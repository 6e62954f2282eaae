//! Linux, macOS and their kin.

use std::ffi::OsString;
use std::fs::{self, OpenOptions};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, io};

use nix::errno::Errno;
use nix::libc::{_SC_PAGESIZE, _SC_PHYS_PAGES, sysconf};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
use nix::sys::termios::{self, LocalFlags, SetArg, SpecialCharacterIndices, Termios};
use nix::unistd::{AccessFlags, access};

use super::Permission;

/// Whether text files end their lines with a carriage return and a line feed.
pub const HAS_DOS_LINES: bool = false;

/// The shell has expanded the wildcards.
pub fn arguments() -> Vec<OsString> {
    env::args_os().collect()
}

/// In bytes: the least of the computer's memory, the container's limit and what `ulimit` leaves.
pub fn available_memory() -> usize {
    /// For code that is mapped later, the stacks of threads, and what the allocator wastes.
    const MARGIN: u64 = 64 << 20;
    // Only Linux has these files, and only there do `ulimit -v` and `ulimit -d` bind.
    let number_in = |file| fs::read_to_string(file).ok()?.split_whitespace().next()?.parse::<u64>().ok();
    // SAFETY: it only reads a number.
    let [page, pages] = [_SC_PAGESIZE, _SC_PHYS_PAGES].map(|name| unsafe { sysconf(name) } as u64);
    let left = |resource| {
        let (limit, _) = getrlimit(resource).ok().filter(|&(limit, _)| limit != RLIM_INFINITY)?;
        Some(u64::saturating_sub(limit as _, number_in("/proc/self/statm")? * page + MARGIN).max(MARGIN))
    };
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .into_iter()
        .find_map(number_in);
    let limits = [page.checked_mul(pages), container, left(Resource::RLIMIT_AS), left(Resource::RLIMIT_DATA)];
    limits.into_iter().flatten().min().and_then(|least| least.try_into().ok()).unwrap_or(usize::MAX)
}

/// Terminals take colours as they are.
pub fn prepare_terminal() {}

/// Runs a command line, or with `None` talks to the user.
pub fn shell(line: Option<&str>) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(line.into_iter().flat_map(|line| ["-c", line]));
    command
}

/// Where programs keep what they remember between runs.
pub fn state_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    chosen.or_else(|| Some(env::home_dir()?.join(".local/state")))
}

/// True also if reading the standard input would fail at once.
pub fn input_arrives_within(wait: Duration) -> bool {
    let input = io::stdin();
    let timeout = PollTimeout::try_from(wait).unwrap_or(PollTimeout::MAX);
    !matches!(poll(&mut [PollFd::new(input.as_fd(), PollFlags::POLLIN)], timeout), Ok(0) | Err(Errno::EINTR))
}

/// Devices, and what the system tells of its processes. `/dev/shm` holds ordinary files.
pub fn is_system_file(path: &Path) -> bool {
    ["/dev", "/proc", "/sys"].iter().any(|folder| path.starts_with(folder)) && !path.starts_with("/dev/shm")
}

/// Whether the process or the system may open no more files.
pub fn is_out_of_files(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(nix::libc::EMFILE | nix::libc::ENFILE))
}

pub fn is_permitted(path: &Path, permission: Permission) -> bool {
    let flags = match permission {
        Permission::Read => AccessFlags::R_OK,
        Permission::Write => AccessFlags::W_OK,
        Permission::Execute => AccessFlags::X_OK,
    };
    access(path, flags).is_ok()
}

/// Keeps other users from reading the file that is created.
pub fn make_private(options: &mut OpenOptions) {
    options.mode(0o600);
}

/// While it lives, the terminal passes each key on at once and does not show it.
pub struct RawTerminal(Option<Termios>);

impl RawTerminal {
    pub fn enter() -> RawTerminal {
        let original = termios::tcgetattr(io::stdin()).ok();
        if let Some(mut raw) = original.clone() {
            raw.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO);
            raw.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
            raw.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
            _ = termios::tcsetattr(io::stdin(), SetArg::TCSANOW, &raw);
        }
        RawTerminal(original)
    }

    pub fn is_active(&self) -> bool {
        self.0.is_some()
    }
}

impl Drop for RawTerminal {
    fn drop(&mut self) {
        if let Some(original) = &self.0 {
            _ = termios::tcsetattr(io::stdin(), SetArg::TCSANOW, original);
        }
    }
}
