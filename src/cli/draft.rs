//! A file of results that takes the place of the old one only when it is whole.
//!
//! Until then it has no name, so nothing is left behind, however the process ends.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use crate::host::resolve_ordinary;

pub struct Draft {
    file: File,
    /// Where the name leads, so that a link to it stays a link.
    target: PathBuf,
}

impl Draft {
    /// `None` for what cannot be replaced: a device, a named pipe, or a name such as `/dev/stdout`.
    pub fn for_file(path: &Path) -> io::Result<Option<Draft>> {
        let target = resolve_ordinary(path);
        let is_replaceable = |target: &PathBuf| target.metadata().map_or(true, |found| found.is_file());
        let Some(target) = target.filter(is_replaceable) else { return Ok(None) };
        // Renaming would replace even a file that may not be written.
        let exists = match OpenOptions::new().write(true).open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            opened => opened.map(|_| true)?,
        };
        let file = match tempfile::tempfile_in(folder_of(&target)) {
            Err(error) if exists && error.kind() == ErrorKind::PermissionDenied => tempfile::tempfile()?,
            made => made?,
        };
        Ok(Some(Draft { file, target }))
    }

    pub fn writer(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    pub fn commit(mut self) -> io::Result<()> {
        match self.replace_target() {
            // Its folder may not be changed, or it is mounted on its own.
            Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy) => {
                self.copy_to(&File::create(&self.target)?)
            }
            replaced => replaced,
        }
    }

    fn replace_target(&mut self) -> io::Result<()> {
        let named = tempfile::Builder::new()
            .prefix(".ponens")
            .make_in(folder_of(&self.target), |name| File::create_new(name))?;
        if let Ok(old) = fs::metadata(&self.target) {
            named.as_file().set_permissions(old.permissions())?;
        }
        self.copy_to(named.as_file())?;
        named.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }

    fn copy_to(&mut self, mut file: &File) -> io::Result<()> {
        self.file.rewind()?;
        io::copy(&mut self.file, &mut file)?;
        // Some systems tell of a full disk only now.
        file.sync_data()
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}
