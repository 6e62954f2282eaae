//! Files and directories.

use std::io;
use std::path::Path;

use super::file_names::{directory_of, path_atom};
use super::stream_open::{StreamOptions, unbound_arg};
use super::{Builtin, det};
use crate::clock::time_stamp;
use crate::exception::{Exception, Outcome};
use crate::host::{Entry, Host, Kind, TemporaryFiles};
use crate::machine::Machine;
use crate::platform::Permission;
use crate::stream::{Mode, host_error};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det("exists_file(+File)", "File exists and is a regular file.", |m, args| {
        is_of_kind(m, args[0], Kind::File)
    }),
    det("exists_directory(+Directory)", "Directory exists.", |m, args| {
        is_of_kind(m, args[0], Kind::Directory)
    }),
    det(
        "access_file(+File, +Mode)",
        "File can be used in this Mode: read, write, append, execute, exist or none.",
        access_file,
    ),
    det("same_file(+File1, +File2)", "Both names lead to the same file.", same_file),
    det("size_file(+File, -Size)", "File holds Size bytes.", size_file),
    det("time_file(+File, -Stamp)", "File was last changed at the time Stamp.", time_file),
    det("delete_file(+File)", "Deletes File.", |m, args| {
        m.on_file(atom!("delete"), atom!("file"), args[0], Host::delete_file).map(|()| true)
    }),
    det("rename_file(+Old, +New)", "Gives the file Old the name New.", rename_file),
    det("make_directory(+Directory)", "Creates Directory.", |m, args| {
        m.on_file(atom!("create"), atom!("directory"), args[0], Host::make_directory).map(|()| true)
    }),
    det("make_directory_path(+Directory)", "Creates Directory and its parents, where missing.", |m, args| {
        m.on_file(atom!("create"), atom!("directory"), args[0], Host::make_directory_path).map(|()| true)
    }),
    det("delete_directory(+Directory)", "Deletes an empty Directory.", |m, args| {
        m.on_file(atom!("delete"), atom!("directory"), args[0], Host::delete_directory).map(|()| true)
    }),
    det(
        "delete_directory_and_contents(+Directory)",
        "Deletes Directory and all that is in it.",
        |m, args| {
            m.on_file(atom!("delete"), atom!("directory"), args[0], Host::delete_directory_and_contents)
                .map(|()| true)
        },
    ),
    det(
        "directory_files(+Directory, -Names)",
        "Names are those in Directory, with . and .., sorted.",
        directory_files,
    ),
    det(
        "working_directory(-Old, +New)",
        "Old is the working directory, which then becomes New.",
        working_directory,
    ),
    det("$within_reach(+File)", "--safe does not forbid reading File.", |m, args| {
        test(m, args[0], |host, path| Ok(host.reaches(path)))
    }),
    det("tmp_file(+Base, -File)", "File is a fresh name for a file that is deleted at halt.", tmp_file),
    det(
        "$tmp_file_stream(+Extension, +Options, -File, -Stream)",
        "Creates and opens a temporary File.",
        tmp_file_stream,
    ),
];

fn test(m: &Machine, name: Cell, holds: impl FnOnce(&Host, &Path) -> io::Result<bool>) -> Outcome {
    m.on_file(atom!("inspect"), atom!("file"), name, holds)
}

fn is_of_kind(m: &Machine, name: Cell, kind: Kind) -> Outcome {
    test(m, name, |host, path| Ok(host.kind(path)? == Some(kind)))
}

fn can_write(host: &Host, path: &Path) -> io::Result<bool> {
    let name = path.to_string_lossy();
    let changed = if host.kind(path)?.is_some() { path } else { Path::new(directory_of(&name)) };
    host.permits(changed, Permission::Write)
}

fn access_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let permits = |permission| test(m, args[0], |host, path| host.permits(path, permission));
    match m.atom_arg(args[1])? {
        atom!("read") => permits(Permission::Read),
        atom!("write") | atom!("append") | atom!("update") => test(m, args[0], can_write),
        atom!("execute") | atom!("search") => permits(Permission::Execute),
        atom!("exist") => test(m, args[0], |host, path| Ok(host.kind(path)?.is_some())),
        atom!("none") => m.text_arg(args[0]).map(|_| true),
        other => Err(Exception::domain(atom!("io_mode"), other)),
    }
}

fn same_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let resolve = |name| {
        m.on_file(atom!("inspect"), atom!("file"), name, |host, path| {
            Ok(host.real_path(path)?.unwrap_or_else(|| path.to_owned()))
        })
    };
    Ok(resolve(args[0])? == resolve(args[1])?)
}

fn inspect<T>(m: &Machine, name: Cell, pick: impl FnOnce(Entry) -> Option<T>) -> Outcome<T> {
    m.on_file(atom!("inspect"), atom!("file"), name, |host, path| {
        pick(host.inspect(path)?).ok_or(io::ErrorKind::Unsupported.into())
    })
}

fn size_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let size = inspect(m, args[0], |found| Some(found.size))?;
    let size = m.heap.integer(size as i64);
    m.unify(args[1], size)
}

fn time_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let changed = inspect(m, args[0], |found| found.modified)?;
    let stamp = m.heap.float(time_stamp(changed));
    m.unify(args[1], stamp)
}

fn rename_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let new = m.text_arg(args[1])?;
    m.on_file(atom!("rename"), atom!("file"), args[0], |host, old| host.rename(old, Path::new(&*new)))
        .map(|()| true)
}

fn directory_files(m: &mut Machine, args: &[Cell]) -> Outcome {
    let names = m.on_file(atom!("list"), atom!("file"), args[0], Host::list)?;
    let mut names: Vec<Atom> = names.iter().map(|name| path_atom(name.as_ref())).collect();
    names.sort_by_key(|name| name.text());
    let list = m.heap.list([atom!("."), atom!("..")].into_iter().chain(names).map(Cell::from));
    m.unify(args[1], list)
}

fn working_directory(m: &mut Machine, args: &[Cell]) -> Outcome {
    let old =
        m.on_file(atom!("inspect"), atom!("directory"), atom!(".").into(), |_, _| std::env::current_dir())?;
    let old = path_atom(&old.join(""));
    if !m.unify(args[0], old)? {
        return Ok(false);
    }
    if ![old.text(), ""].contains(&&*m.text_arg(args[1])?) {
        m.on_file(atom!("enter"), atom!("directory"), args[1], Host::enter)?;
    }
    Ok(true)
}

impl Machine {
    /// For `halt`, which ends the process without dropping the machine.
    pub fn remove_temporary_files(&mut self) {
        *self.state::<TemporaryFiles>() = TemporaryFiles::default();
    }

    fn temporary_name(&mut self, base: &str, extension: &str) -> Outcome<Atom> {
        let mut files = std::mem::take(self.state::<TemporaryFiles>());
        let path = files.name(&self.host, base, extension);
        *self.state() = files;
        let refusal = |error| host_error(atom!("create"), atom!("file"), atom!("temporary").into(), &error);
        Ok(path_atom(&path.map_err(refusal)?))
    }
}

fn tmp_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let file = m.temporary_name(&m.text_arg(args[0])?, "")?;
    m.unify(args[1], file)
}

fn tmp_file_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    unbound_arg(args[3])?;
    m.ensure_room_for_stream()?;
    let options = StreamOptions::read_list(m, args[1])?;
    let file = m.temporary_name("file", &m.text_arg(args[0])?)?;
    let mut stream = m.on_file(atom!("create"), atom!("file"), file.into(), |host, path| {
        options.stream_on(host.create_private(path)?, Mode::Write, true)
    })?;
    stream.file_name = Some(file);
    let id = m.streams.add(stream);
    Ok(m.unify(args[2], file)? && m.unify_stream(args[3], id)?)
}
