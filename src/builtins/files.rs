//! Files and directories.

use std::fs::{self, Metadata, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::{env, io, process};

use super::file_names::{directory_of, path_atom};
use super::stream_open::{StreamOptions, unbound_arg};
use super::{Builtin, det};
use crate::clock::time_stamp;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::platform::{Permission, is_permitted, make_private};
use crate::stream::Mode;
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det("exists_file(+File)", "File exists and is a regular file.", |m, args| {
        test(m, args[0], Path::is_file)
    }),
    det("exists_directory(+Directory)", "Directory exists.", |m, args| test(m, args[0], Path::is_dir)),
    det(
        "access_file(+File, +Mode)",
        "File can be used in this Mode: read, write, append, execute, exist or none.",
        access_file,
    ),
    det("same_file(+File1, +File2)", "Both names lead to the same file.", same_file),
    det("size_file(+File, -Size)", "File holds Size bytes.", size_file),
    det("time_file(+File, -Stamp)", "File was last changed at the time Stamp.", time_file),
    det("delete_file(+File)", "Deletes File.", |m, args| {
        m.on_file(atom!("delete"), atom!("file"), args[0], |path| fs::remove_file(path)).map(|()| true)
    }),
    det("rename_file(+Old, +New)", "Gives the file Old the name New.", rename_file),
    det("make_directory(+Directory)", "Creates Directory.", |m, args| {
        m.on_file(atom!("create"), atom!("directory"), args[0], |path| fs::create_dir(path)).map(|()| true)
    }),
    det("make_directory_path(+Directory)", "Creates Directory and its parents, where missing.", |m, args| {
        m.on_file(atom!("create"), atom!("directory"), args[0], |path| fs::create_dir_all(path))
            .map(|()| true)
    }),
    det("delete_directory(+Directory)", "Deletes an empty Directory.", |m, args| {
        m.on_file(atom!("delete"), atom!("directory"), args[0], |path| fs::remove_dir(path)).map(|()| true)
    }),
    det(
        "delete_directory_and_contents(+Directory)",
        "Deletes Directory and all that is in it.",
        |m, args| {
            m.on_file(atom!("delete"), atom!("directory"), args[0], |path| fs::remove_dir_all(path))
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
    det("tmp_file(+Base, -File)", "File is a fresh name for a file that is deleted at halt.", tmp_file),
    det(
        "$tmp_file_stream(+Extension, +Options, -File, -Stream)",
        "Creates and opens a temporary File.",
        tmp_file_stream,
    ),
];

fn test(m: &Machine, name: Cell, holds: impl FnOnce(&Path) -> bool) -> Outcome {
    m.on_file(atom!("inspect"), atom!("file"), name, |path| Ok(holds(path)))
}

fn can_write(path: &Path) -> bool {
    let name = path.to_string_lossy();
    is_permitted(if path.exists() { path } else { Path::new(directory_of(&name)) }, Permission::Write)
}

fn access_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    match m.atom_arg(args[1])? {
        atom!("read") => test(m, args[0], |path| is_permitted(path, Permission::Read)),
        atom!("write") | atom!("append") | atom!("update") => test(m, args[0], can_write),
        atom!("execute") | atom!("search") => {
            test(m, args[0], |path| is_permitted(path, Permission::Execute))
        }
        atom!("exist") => test(m, args[0], Path::exists),
        atom!("none") => m.text_arg(args[0]).map(|_| true),
        other => Err(Exception::domain(atom!("io_mode"), other)),
    }
}

fn same_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let other = m.text_arg(args[1])?;
    let resolve = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    test(m, args[0], |path| resolve(path) == resolve(Path::new(&*other)))
}

fn inspect<T>(m: &Machine, name: Cell, pick: impl FnOnce(Metadata) -> io::Result<T>) -> Outcome<T> {
    m.on_file(atom!("inspect"), atom!("file"), name, |path| pick(path.metadata()?))
}

fn size_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let size = inspect(m, args[0], |found| Ok(found.len()))?;
    let size = m.heap.integer(size as i64);
    m.unify(args[1], size)
}

fn time_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let changed = inspect(m, args[0], |found| found.modified())?;
    let stamp = m.heap.float(time_stamp(changed));
    m.unify(args[1], stamp)
}

fn rename_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let new = m.text_arg(args[1])?;
    m.on_file(atom!("rename"), atom!("file"), args[0], |old| fs::rename(old, &*new)).map(|()| true)
}

fn directory_files(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut names: Vec<Atom> = m.on_file(atom!("list"), atom!("file"), args[0], |path| {
        fs::read_dir(path)?.map(|entry| Ok(path_atom(entry?.file_name().as_ref()))).collect()
    })?;
    names.sort_by_key(|name| name.text());
    let list = m.heap.list([atom!("."), atom!("..")].into_iter().chain(names).map(Cell::from));
    m.unify(args[1], list)
}

fn working_directory(m: &mut Machine, args: &[Cell]) -> Outcome {
    let old = m.on_host(atom!("inspect"), atom!("directory"), atom!(".").into(), env::current_dir)?;
    let old = path_atom(&old.join(""));
    if !m.unify(args[0], old)? {
        return Ok(false);
    }
    if ![old.text(), ""].contains(&&*m.text_arg(args[1])?) {
        m.on_file(atom!("enter"), atom!("directory"), args[1], |path| env::set_current_dir(path))?;
    }
    Ok(true)
}

#[derive(Default)]
struct TemporaryFiles(Vec<PathBuf>);

impl Drop for TemporaryFiles {
    fn drop(&mut self) {
        // Many were never made, or have been deleted by the program.
        self.0.iter().for_each(|path| _ = fs::remove_file(path));
    }
}

impl Machine {
    /// For `halt`, which ends the process without dropping the machine.
    pub fn remove_temporary_files(&mut self) {
        *self.state::<TemporaryFiles>() = TemporaryFiles::default();
    }

    /// A name that others cannot guess.
    fn temporary_name(&mut self, base: &str, extension: &str) -> Atom {
        let unique = RandomState::new().hash_one(process::id());
        let dot = if extension.is_empty() { "" } else { "." };
        let name = format!("ponens_{base}_{unique:016x}{dot}{extension}").replace(['/', '\\'], "_");
        let path = env::temp_dir().join(name);
        let file = path_atom(&path);
        self.state::<TemporaryFiles>().0.push(path);
        file
    }
}

fn tmp_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let file = m.temporary_name(&m.text_arg(args[0])?, "");
    m.unify(args[1], file)
}

fn tmp_file_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    unbound_arg(args[3])?;
    let options = StreamOptions::read_list(m, args[1])?;
    let file = m.temporary_name("file", &m.text_arg(args[0])?);
    let mut stream = m.on_file(atom!("create"), atom!("file"), file.into(), |path| {
        let mut how = OpenOptions::new();
        make_private(how.write(true).create_new(true));
        options.stream_on(how.open(path)?, Mode::Write)
    })?;
    stream.file_name = Some(file);
    let id = m.streams.add(stream);
    Ok(m.unify(args[2], file)? && m.unify_stream(args[3], id)?)
}
