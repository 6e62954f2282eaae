//! All that differs between Unix and other systems, behind one set of names.

pub use system::{RawTerminal, SHELL, input_arrives_within, is_permitted, make_private};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Permission {
    Read,
    Write,
    Execute,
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

#[cfg(unix)]
mod system {
    use std::fs::OpenOptions;
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::Path;
    use std::time::Duration;

    use nix::errno::Errno;
    use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
    use nix::sys::termios::{self, LocalFlags, SetArg, SpecialCharacterIndices, Termios};
    use nix::unistd::{AccessFlags, access};

    use super::Permission;

    /// The program that runs a command line, and its option for that.
    pub const SHELL: [&str; 2] = ["/bin/sh", "-c"];

    /// True also if reading the standard input would fail at once.
    pub fn input_arrives_within(wait: Duration) -> bool {
        let input = io::stdin();
        let timeout = PollTimeout::try_from(wait).unwrap_or(PollTimeout::MAX);
        !matches!(
            poll(&mut [PollFd::new(input.as_fd(), PollFlags::POLLIN)], timeout),
            Ok(0) | Err(Errno::EINTR)
        )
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
}

#[cfg(not(unix))]
mod system {
    use std::fs::OpenOptions;
    use std::path::Path;
    use std::time::Duration;

    use super::Permission;

    pub const SHELL: [&str; 2] = ["cmd", "/C"];

    /// There is no way to ask, so the read itself waits.
    pub fn input_arrives_within(_: Duration) -> bool {
        true
    }

    pub fn is_permitted(path: &Path, permission: Permission) -> bool {
        path.metadata().is_ok_and(|found| permission != Permission::Write || !found.permissions().readonly())
    }

    /// The folder for temporary files is the user's own.
    pub fn make_private(_: &mut OpenOptions) {}

    /// Never active: a key is read as a line.
    pub struct RawTerminal;

    impl RawTerminal {
        pub fn enter() -> RawTerminal {
            RawTerminal
        }

        pub fn is_active(&self) -> bool {
            false
        }
    }
}
