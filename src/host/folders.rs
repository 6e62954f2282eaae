//! The folders that `--safe` lets a program read.

use std::fs;
use std::path::{self, Component, Path, PathBuf};

use crate::platform::{canonicalize, is_system_file};

/// More than any system follows in one path.
const MAX_LINKS: usize = 64;

#[derive(Clone, Default)]
pub struct Folders {
    /// With no links in them.
    roots: Vec<PathBuf>,
    /// What the user named among the system's own files, such as `/dev/stdin`.
    files: Vec<PathBuf>,
}

impl Folders {
    /// Adds the folder in which the name stands. If the file is a link, its target gains nothing.
    pub fn admit(&mut self, file: &Path) {
        let Ok(file) = path::absolute(file) else { return };
        let Some(folder) = file.parent().filter(|_| !file.is_dir()) else { return };
        match resolve_ordinary(folder) {
            Some(folder) => self.roots.push(folder),
            None => self.files.extend(canonicalize(&file).into_iter().chain([file])),
        }
    }

    /// A path that strays outside is refused even if it comes back, or it would tell what exists there.
    pub fn contain(&self, path: &Path) -> bool {
        let is_inside =
            |path: &Path| !is_system_file(path) && self.roots.iter().any(|root| path.starts_with(root));
        let is_on_the_way = |step: &Path| {
            is_inside(step)
                || self.roots.iter().any(|root| root.starts_with(step))
                || !is_system_file(step) && step.is_symlink()
        };
        self.names(path) || resolve(path, is_on_the_way).is_some_and(|end| is_inside(&end))
    }

    /// Whether it is one of the system's own files that the user named.
    pub fn names(&self, path: &Path) -> bool {
        self.files.iter().any(|file| file == path)
    }
}

/// As `resolve`; `None` if the way leads through the system's own files, as that of `/dev/stdout` does.
pub fn resolve_ordinary(path: &Path) -> Option<PathBuf> {
    // A folder of the system may hold an ordinary one.
    let is_at_top = |step: &Path| step.parent().is_some_and(|folder| folder.parent().is_none());
    resolve(path, |step| !is_system_file(step) || is_at_top(step)).filter(|end| !is_system_file(end))
}

/// The absolute path with no link and no `..` in it; the file need not exist. `None` if a name on the way is
/// not `allowed`, or the links do not end.
fn resolve(path: &Path, allowed: impl Fn(&Path) -> bool) -> Option<PathBuf> {
    let mut path = path::absolute(Path::new(".").join(path)).ok()?;
    'walk: for _ in 0..MAX_LINKS {
        let (mut here, mut parts) = (PathBuf::new(), path.components());
        while let Some(part) = parts.next() {
            match part {
                Component::CurDir => {}
                Component::ParentDir => _ = here.pop(),
                Component::Prefix(_) | Component::RootDir => here.push(part),
                Component::Normal(name) => {
                    let step = here.join(name);
                    if !allowed(&step) {
                        return None;
                    }
                    match fs::read_link(&step) {
                        Ok(target) => {
                            path = parts.fold(here.join(target), |path, part| path.join(part));
                            continue 'walk;
                        }
                        // It may be a link all the same, which a shorter path would reach.
                        Err(error) if error.kind() == std::io::ErrorKind::InvalidFilename => return None,
                        Err(_) => here = step,
                    }
                }
            }
        }
        return Some(here);
    }
    None
}
