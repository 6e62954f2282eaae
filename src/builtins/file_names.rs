//! Taking file names apart and putting them together. Prolog sees `/` between directories on every system.

use std::path::{self, Component, Path, PathBuf, is_separator};

use super::file_patterns::expand_file_name;
use super::text_args::TextKind;
use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::platform::{expand_home, path_text};
use crate::stream::host_error;
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det("file_base_name(+Path, -Name)", "Name is the last part of Path.", |m, args| {
        m.unify_text(args[1], TextKind::Atom, base_of(&m.text_arg(args[0])?))
    })
    .pure(),
    det("file_directory_name(+Path, -Directory)", "Directory is Path without its last part.", |m, args| {
        m.unify_text(args[1], TextKind::Atom, directory_of(&m.text_arg(args[0])?))
    })
    .pure(),
    det("file_name_extension(?Base, ?Extension, ?Name)", "Name is Base with Extension.", file_name_extension)
        .pure(),
    det("is_absolute_file_name(+Path)", "Path does not depend on the working directory.", |m, args| {
        Ok(m.heap.any_text(args[0]).is_some_and(|name| Path::new(&*name).has_root()))
    })
    .pure(),
    det(
        "prolog_to_os_filename(?Path, ?Native)",
        "Native is Path as the system writes it.",
        prolog_to_os_filename,
    )
    .pure(),
    det(
        "expand_file_name(+Pattern, -Files)",
        "Files are those that match Pattern, with its *, ?, [...], {a,b}, ~ and $VARIABLE, sorted.",
        expand_file_name,
    ),
    det("$absolute_path(+Spec, -Path)", "Path is the absolute name of Spec.", absolute_path),
    det("$path_text(+Spec, -Path)", "Path is the text of Spec, which may be Directory/Name.", |m, args| {
        m.unify_text(args[1], TextKind::Atom, &m.path_text(args[0])?)
    }),
];

pub fn path_atom(path: &Path) -> Atom {
    Atom::new(&path_text(path))
}

/// A root keeps its separator, be it `/` or `C:/`.
fn without_final_separators(name: &str) -> &str {
    let trimmed = name.trim_end_matches(is_separator);
    let loses_root = Path::new(name).has_root() && !Path::new(trimmed).has_root();
    &name[..trimmed.len() + usize::from(loses_root)]
}

fn base_of(name: &str) -> &str {
    let name = without_final_separators(name);
    name.rsplit(is_separator).next().filter(|last| !last.is_empty()).unwrap_or(name)
}

pub fn directory_of(name: &str) -> &str {
    let name = without_final_separators(name);
    name.rfind(is_separator).map_or(".", |at| without_final_separators(&name[..=at]))
}

fn file_name_extension(m: &mut Machine, args: &[Cell]) -> Outcome {
    let suffix = m.optional_arg(args[1], Machine::text_arg)?.map(|extension| match &*extension {
        bare if !bare.is_empty() && !bare.starts_with('.') => format!(".{bare}"),
        dotted => dotted.to_owned(),
    });
    match (m.optional_arg(args[2], Machine::text_arg)?, suffix) {
        (Some(name), Some(suffix)) if !suffix.is_empty() => match name.strip_suffix(&suffix) {
            Some(base) => m.unify_text(args[0], TextKind::Atom, base),
            None => Ok(false),
        },
        (Some(name), _) => {
            let split = name.rsplit_once('.').filter(|(_, last)| !last.contains(is_separator));
            let (base, extension) = split.unwrap_or((&name, ""));
            Ok(m.unify_text(args[0], TextKind::Atom, base)?
                && m.unify_text(args[1], TextKind::Atom, extension)?)
        }
        (None, Some(suffix)) => {
            let base = m.text_arg(args[0])?;
            let base = base.strip_suffix(&suffix).unwrap_or(&base);
            m.unify_text(args[2], TextKind::Atom, &format!("{base}{suffix}"))
        }
        (None, None) => Err(Exception::instantiation()),
    }
}

fn prolog_to_os_filename(m: &mut Machine, args: &[Cell]) -> Outcome {
    match m.optional_arg(args[0], Machine::text_arg)? {
        Some(name) => m.unify_text(args[1], TextKind::Atom, &name.replace('/', path::MAIN_SEPARATOR_STR)),
        None => m.unify(args[0], path_atom(Path::new(&*m.text_arg(args[1])?))),
    }
}

/// Resolves `.` and `..` by name alone, so the file need not exist.
fn absolute_path(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = expand_home(&m.text_arg(args[0])?);
    let full = path::absolute(Path::new(".").join(&name))
        .map_err(|error| host_error(atom!("inspect"), atom!("file"), args[0], &error))?;
    let mut plain = PathBuf::new();
    for part in full.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    if name.ends_with(is_separator) {
        plain.push("");
    }
    m.unify(args[1], path_atom(&plain))
}
