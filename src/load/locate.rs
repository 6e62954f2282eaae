//! From what a program calls a file to the file itself.

use std::env;
use std::path::{Path, PathBuf};

use super::library;
use crate::exception::{Exception, Outcome};
use crate::host::{Host, Kind};
use crate::machine::Machine;
use crate::platform;
use crate::spelling::nearest;
use crate::stream::host_error;
use crate::term::{Atom, Cell, Functor};

/// Tried in this order.
const EXTENSIONS: [&str; 5] = [".pl", ".pro", ".prolog", "", ".plt"];
/// How many aliases may be defined in terms of each other, so that a cycle of them ends.
const ALIAS_DEPTH: usize = 8;

pub(super) enum Located {
    File(PathBuf),
    /// A position in `library::FILES`.
    Library(usize),
    /// A library that needs no loading.
    Native,
}

/// The one name by which a file is known, whatever path led to it.
pub(super) fn identity(host: &Host, path: &Path) -> Atom {
    let absolute = host.real_path(path).ok().flatten().or_else(|| std::path::absolute(path).ok());
    Atom::new(&platform::path_text(absolute.as_deref().unwrap_or(path)))
}

/// The file as messages name it: relative to the working directory, if it is below that.
pub(super) fn shown(file: Atom) -> String {
    let path = Path::new(file.text());
    let relative = env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    platform::path_text(relative.unwrap_or(path))
}

/// The names to try for a stem, in order.
fn with_extensions(stem: &Path) -> impl Iterator<Item = PathBuf> {
    stem.extension().map(|_| "").into_iter().chain(EXTENSIONS).map(move |extension| {
        let mut name = stem.as_os_str().to_owned();
        name.push(extension);
        name.into()
    })
}

/// The Prolog files beside the missing one whose names are close to it.
fn similar_files(host: &Host, missing: &Path) -> Vec<String> {
    let wanted = missing.file_stem().unwrap_or_default().to_string_lossy();
    let entries = missing.parent().and_then(|folder| host.list(&Path::new(".").join(folder)).ok());
    let mut names: Vec<String> = (entries.into_iter().flatten())
        .filter_map(|name| name.into_string().ok())
        .filter(|name| name.contains(".pl") || name.contains(".pro"))
        .collect();
    names.sort();
    nearest(&wanted, names.iter().map(|name| (name.split('.').next().unwrap_or(name), name.clone())))
}

impl Machine {
    /// Under `--safe`, lets the program read in the folders of these files, which the user has named.
    pub fn admit_files(&mut self, names: &[impl AsRef<str>]) {
        for name in names.iter().map(AsRef::as_ref).filter(|&name| name != "user") {
            self.host.admit(Path::new(&platform::expand_home(name)));
        }
    }

    /// The folder of the file that is being read.
    pub fn load_directory(&self) -> Option<&'static Path> {
        let file = self.sources.get(self.loader.current.place?.source).file;
        Path::new(file.text()).parent().filter(|folder| folder.is_absolute())
    }

    pub fn source_exists(&mut self, spec: Cell) -> Outcome {
        Ok(self.try_locate(spec)?.is_some())
    }

    /// The absolute name of the file on disk that `spec` stands for.
    pub fn source_path(&mut self, spec: Cell) -> Outcome<Option<Atom>> {
        Ok(match self.try_locate(spec)? {
            Some(Located::File(path)) => Some(identity(&self.host, &path)),
            _ => None,
        })
    }

    pub(super) fn locate(&mut self, spec: Cell) -> Outcome<Located> {
        if let Some(found) = self.try_locate(spec)? {
            return Ok(found);
        }
        if let Some(survey) = &mut self.loader.survey {
            survey.lacks_file = true;
        }
        let missing = Exception::existence(atom!("source_sink"), spec);
        Err(match self.advice_on_missing(spec)? {
            Some(advice) => missing.because(advice),
            None => missing,
        })
    }

    fn try_locate(&mut self, spec: Cell) -> Outcome<Option<Located>> {
        let library = self.library_name(spec)?;
        if let Some(position) = library.as_deref().and_then(library::position) {
            return Ok(Some(Located::Library(position)));
        }
        if library.as_deref().is_some_and(library::is_native) {
            return Ok(Some(Located::Native));
        }
        let stems = self.candidates(spec, ALIAS_DEPTH)?;
        let is_file = |path: &PathBuf| matches!(self.host.kind(path), Ok(Some(Kind::File | Kind::Special)));
        if let Some(path) = stems.iter().flat_map(|stem| with_extensions(stem)).find(is_file) {
            return Ok(Some(Located::File(path)));
        }
        // The file is missing if there is a place where every name for it could be looked for.
        let refusal =
            |stem: &PathBuf| with_extensions(stem).find_map(|path| self.host.allow_reading(&path).err());
        match stems.iter().map(refusal).collect::<Option<Vec<_>>>().and_then(|mut errors| errors.pop()) {
            Some(error) => Err(host_error(atom!("open"), atom!("source_sink"), spec, &error)),
            None => Ok(None),
        }
    }

    fn library_name(&self, spec: Cell) -> Outcome<Option<String>> {
        self.heap.match_args(spec, atom!("library")).map(|[name]| self.path_text(name)).transpose()
    }

    /// The paths that `spec` may stand for, with no extension added.
    fn candidates(&mut self, spec: Cell, depth: usize) -> Outcome<Vec<PathBuf>> {
        if let Some(alias) = self.heap.as_compound(spec).filter(|alias| alias.arity() == 1) {
            let rest = self.path_text(self.heap.arg(alias, 0))?;
            let mut paths = Vec::new();
            for folder in if depth == 0 { Vec::new() } else { self.alias_folders(alias.name())? } {
                paths.extend(self.candidates(folder, depth - 1)?.iter().map(|folder| folder.join(&rest)));
            }
            return Ok(paths);
        }
        let path = PathBuf::from(platform::expand_home(&self.path_text(spec)?));
        Ok(self.load_directory().map(|folder| folder.join(&path)).into_iter().chain([path]).collect())
    }

    /// What `file_search_path/2` gives for the alias, and `library_directory/1` for `library`.
    fn alias_folders(&mut self, alias: Atom) -> Outcome<Vec<Cell>> {
        let mut folders = self.hook_answers(atom!("file_search_path"), &[alias.into()])?;
        if alias == atom!("library") {
            folders.extend(self.hook_answers(atom!("library_directory"), &[])?);
        }
        Ok(folders)
    }

    /// Each last argument for which a predicate of `user` holds, if it is defined.
    fn hook_answers(&mut self, name: Atom, given: &[Cell]) -> Outcome<Vec<Cell>> {
        let defined = self.program.visible(atom!("user"), Functor::new(name, given.len() + 1));
        if defined.is_none_or(|hook| self.is_withheld(self.program.get(hook))) {
            return Ok(Vec::new());
        }
        let (answer, answers) = (self.heap.new_var(), self.heap.new_var());
        let hook = self.heap.compound(name, &[given, &[answer]].concat());
        let goal = self.heap.compound(atom!("findall"), &[answer, hook, answers]);
        self.solve_once(atom!("user"), goal)?;
        self.list_arg(answers)
    }

    /// The text of an atom, a string or `Folder/Name`.
    pub fn path_text(&self, spec: Cell) -> Outcome<String> {
        let malformed = || Exception::domain(atom!("source_sink"), spec);
        if !self.heap.is_acyclic(spec) {
            return Err(malformed());
        }
        self.ensure_room_as_tree(spec)?;
        let mut path = String::new();
        let mut pending = vec![spec];
        while let Some(part) = pending.pop() {
            let part = self.bound_arg(part)?;
            if let Some([folder, name]) = self.heap.match_args(part, atom!("/")) {
                pending.extend([name, folder]);
            } else if let Some(text) = part.as_atom().map(Atom::text).or(self.heap.text(part)) {
                path.extend([text, "/"]);
                self.ensure_text(path.len())?;
            } else {
                path += &format!("{}/", part.as_int().ok_or_else(malformed)?);
            }
        }
        path.pop();
        Ok(path)
    }

    fn advice_on_missing(&mut self, spec: Cell) -> Outcome<Option<String>> {
        let guess =
            |near: Vec<String>| (!near.is_empty()).then(|| format!("did you mean {}?", near.join(" or ")));
        let Some(name) = self.library_name(spec)? else {
            return Ok(self
                .candidates(spec, ALIAS_DEPTH)?
                .iter()
                .find_map(|stem| guess(similar_files(&self.host, stem))));
        };
        let near = nearest(&name, library::names().map(|known| (known, format!("library({known})"))));
        let reason = library::why_absent(&name).map(str::to_owned).or_else(|| guess(near));
        Ok(Some(reason.unwrap_or_else(|| "ponens has no library of this name".to_owned())))
    }
}
