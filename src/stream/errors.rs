//! The faults of the operating system as Prolog errors.

use std::io::{self, ErrorKind};

use crate::exception::Exception;
use crate::platform::is_out_of_files;
use crate::term::{Atom, Cell};

/// The error for failing to `action` the `kind` of thing called `name`.
pub fn host_error(action: Atom, kind: Atom, name: Cell, error: &io::Error) -> Exception {
    let exception = match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => Exception::existence(kind, name),
        ErrorKind::InvalidInput => Exception::domain(kind, name),
        ErrorKind::InvalidFilename => Exception::representation(atom!("max_path_length")),
        ErrorKind::OutOfMemory => Exception::resource(atom!("memory")),
        _ if is_out_of_files(error) => Exception::resource(atom!("max_files")),
        _ => Exception::permission(action, kind, name),
    };
    exception.because(describe_io_error(error, None))
}

/// The error for a file of results.
pub fn cannot_write(name: Atom, error: &io::Error) -> Exception {
    Exception::permission(atom!("write"), atom!("source_sink"), name).because(describe_io_error(error, None))
}

/// The system's words for an error, without its number, and the file that it concerns.
pub fn describe_io_error(error: &io::Error, file: Option<Atom>) -> String {
    let text = error.to_string();
    // Programs and messages look for these words, so they are the same on every system.
    let words = match error.kind() {
        io::ErrorKind::NotFound if error.raw_os_error().is_some() => "No such file or directory",
        _ => text.split_once(" (os error").map_or(&*text, |(words, _)| words),
    };
    file.map_or_else(|| words.to_owned(), |file| format!("{file}: {words}"))
}
