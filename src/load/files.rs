//! Loading, reloading and unloading whole files.

use std::path::Path;
use std::rc::Rc;
use std::time::SystemTime;
use std::{io, mem};

use super::locate::{Located, identity, shown};
use super::{Imports, Load, library};
use crate::exception::{Exception, Outcome};
use crate::host::{Host, Kind, read_within};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::{Clause, PredicateId};
use crate::source::{Place, SourceId, Span};
use crate::stream::host_error;
use crate::syntax::decode::decode;
use crate::term::{Atom, Cell};

/// A file of this many bytes is loaded, however low the limit on the stacks.
const LARGE_FILE: usize = 256 << 20;

/// When a file that has been loaded before is loaded again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum When {
    Always,
    Changed,
    NotLoaded,
}

/// What is known of one of the program's files.
#[derive(Default)]
pub(super) struct LoadedFile {
    /// The modules that loaded it.
    into: Vec<Atom>,
    /// The module that it declares.
    pub module: Option<Atom>,
    in_progress: bool,
    /// Its own text and those that it includes.
    sources: Vec<SourceId>,
    /// The files on disk that it was read from, with the times at which they had last changed.
    stamps: Vec<(Atom, Option<SystemTime>)>,
    /// Those that it gave clauses.
    pub predicates: Vec<PredicateId>,
}

impl LoadedFile {
    fn has_changed(&self, host: &Host) -> bool {
        self.stamps.iter().any(|&(file, then)| modified(host, file).is_some_and(|now| Some(now) != then))
    }
}

fn modified(host: &Host, file: Atom) -> Option<SystemTime> {
    host.inspect(Path::new(file.text())).ok()?.modified
}

/// The decoded text of a file.
pub(super) struct Text {
    file: Atom,
    source: SourceId,
    modified: Option<SystemTime>,
}

impl Machine {
    /// Loads a file or a list of files, and imports into `module` from those that are modules. Of several
    /// files, one that cannot be loaded is reported and the others still load.
    pub fn load(&mut self, module: Atom, specs: Cell, when: When, imports: &Imports) -> Outcome<()> {
        let (module, specs) = self.heap.strip_module(module, specs);
        let is_list = specs == Cell::NIL || self.heap.as_cons(specs).is_some();
        let specs = if is_list { self.list_arg(specs)? } else { vec![specs] };
        for &spec in &specs {
            self.check_interrupts()?;
            let (module, spec) = self.heap.strip_module(module, spec);
            let outcome = self
                .load_one(module, spec, when, imports)
                .and_then(|from| from.map_or(Ok(()), |from| self.import_from(module, from, imports)));
            if specs.len() > 1 { self.survive(outcome)? } else { outcome? }
        }
        Ok(())
    }

    /// Returns the module to import from, if there is one.
    fn load_one(&mut self, module: Atom, spec: Cell, when: When, imports: &Imports) -> Outcome<Option<Atom>> {
        if spec == atom!("user").into() {
            return self.consult_user(module);
        }
        match self.locate(spec)? {
            Located::Native => Ok(None),
            Located::Library(position) => {
                // Any other module would find a definition in `user` before the library's.
                let finds_library = module == atom!("user") || self.loader.current.is_library;
                let needless = library::FILES[position].lazy && finds_library && imports.is_plain(&self.heap);
                if needless { Ok(None) } else { self.load_library(position).map(Some) }
            }
            Located::File(path) => self.load_file(module, identity(&self.host, &path), when),
        }
    }

    fn load_file(&mut self, module: Atom, file: Atom, when: When) -> Outcome<Option<Atom>> {
        if let Some(known) = self.loader.files.get(&file) {
            let is_loaded = known.module.is_some() || known.into.contains(&module);
            let will_do = when == When::NotLoaded || when == When::Changed && !known.has_changed(&self.host);
            if known.in_progress || is_loaded && will_do {
                return Ok(known.module);
            }
        }
        let Some(text) = self.read_file(file)? else { return Ok(None) };
        self.load_as(module, file, |m| m.read_text(&text))
    }

    /// Loads text as if it were the file `name`.
    pub fn load_text(&mut self, module: Atom, name: &str, text: &str, imports: &Imports) -> Outcome<()> {
        let file = identity(&self.host, Path::new(name));
        let source = self.sources.add(name.to_owned(), file, text.into());
        let declared = self.load_as(module, file, |m| m.read_source(source))?;
        declared.map_or(Ok(()), |from| self.import_from(module, from, imports))
    }

    /// Replaces the clauses of `file` by those that `read` adds. Returns the module that it declares.
    pub(super) fn load_as(
        &mut self,
        module: Atom,
        file: Atom,
        read: impl FnOnce(&mut Machine) -> Outcome<()>,
    ) -> Outcome<Option<Atom>> {
        let known = self.loader.files.entry(file).or_default();
        if known.in_progress {
            return Ok(known.module);
        }
        let is_reload = known.module.is_some() || known.into.contains(&module);
        let asserted = if is_reload { self.forget_clauses(file) } else { Vec::new() };
        let known = self.loader.files.entry(file).or_default();
        known.in_progress = true;
        if !known.into.contains(&module) {
            known.into.push(module);
        }
        let load = Load { file: Some(file), module, style: self.loader.current.style, ..Load::default() };
        let outcome = self.run_load(load, |m| read(m).and_then(|()| m.move_to_back(&asserted)));
        let known = self.loader.files.entry(file).or_default();
        known.in_progress = false;
        outcome.map(|()| known.module)
    }

    /// Runs `read` with `load` as the current one, then the goals of its `initialization/1` directives.
    pub(super) fn run_load(
        &mut self,
        load: Load,
        read: impl FnOnce(&mut Machine) -> Outcome<()>,
    ) -> Outcome<()> {
        let quotes = (self.flags.double_quotes, self.flags.back_quotes);
        let outer_quotes = self.loader.outer_quotes;
        self.loader.outer_quotes.get_or_insert(quotes.0);
        let outer = mem::replace(&mut self.loader.current, load);
        self.refresh_hooks();
        let outcome = self
            .expand_marker(atom!("begin_of_file"))
            .and_then(|()| read(self))
            .and_then(|()| self.expand_marker(atom!("end_of_file")))
            .map(|()| self.check_exports());
        let finished = mem::replace(&mut self.loader.current, outer);
        let outcome = outcome
            .and_then(|()| finished.after_load.iter().try_for_each(|goal| self.run_initialization(goal)));
        (self.flags.double_quotes, self.flags.back_quotes) = quotes;
        self.loader.outer_quotes = outer_quotes;
        outcome
    }

    /// Decodes a file that the user has named and that is not Prolog. `None` if it is no text, which is reported.
    pub fn read_text_file(&mut self, path: &str) -> Outcome<Option<SourceId>> {
        self.admit_files(&[path]);
        if matches!(self.host.kind(Path::new(path)), Ok(None)) {
            return Err(Exception::existence(atom!("source_sink"), Atom::new(path)));
        }
        let file = identity(&self.host, Path::new(path));
        Ok(self.decode_file(file, "save the file as UTF-8")?.map(|text| text.source))
    }

    /// All the bytes of a file. One whose size is not known beforehand has the limit of any text that is read.
    pub(super) fn read_bytes(&mut self, name: &str) -> Outcome<io::Result<Vec<u8>>> {
        let path = Path::new(name);
        let limit = match self.host.kind(path) {
            Ok(Some(Kind::File)) => self.flags.stack_limit.max(LARGE_FILE),
            _ => self.text_limit(),
        };
        let read = self.await_file(path, move |host, path| host.read(path, limit))?;
        self.within_limit(name, limit, read)
    }

    /// All that standard input holds.
    pub fn read_standard_input(&mut self) -> Outcome<io::Result<Vec<u8>>> {
        let limit = self.text_limit();
        let read = self.await_work(move || read_within(io::stdin(), 0, limit))?;
        self.within_limit("standard input", limit, read)
    }

    fn within_limit<T>(&self, name: &str, limit: usize, read: io::Result<T>) -> Outcome<io::Result<T>> {
        match read {
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Err(self.too_much_text(name, limit)),
            read => Ok(read),
        }
    }

    /// `None` if the file is no text, which is reported.
    pub(super) fn read_file(&mut self, file: Atom) -> Outcome<Option<Text>> {
        self.decode_file(file, "save the file as UTF-8 or start it with `:- encoding(Name).`")
    }

    fn decode_file(&mut self, file: Atom, remedy: &str) -> Outcome<Option<Text>> {
        self.check_interrupts()?;
        let modified = modified(&self.host, file);
        let bytes = (self.read_bytes(file.text())?)
            .map_err(|error| host_error(atom!("open"), atom!("source_sink"), file.into(), &error))?;
        let name = shown(file);
        let decoded = match decode(bytes, None) {
            Ok(decoded) if u32::try_from(decoded.text.len()).is_ok() => decoded,
            failed => {
                let cause = failed.err().unwrap_or_else(|| "it is larger than 4 GiB".to_owned());
                self.complain(Diagnostic::new(
                    Severity::Error,
                    "encoding",
                    format!("cannot read {name}: {cause}"),
                ));
                return Ok(None);
            }
        };
        let source = self.sources.add(name, file, decoded.text.into());
        if let Some(encoding) = decoded.guessed {
            self.note_guessed_encoding(source, encoding, remedy);
        }
        Ok(Some(Text { file, source, modified }))
    }

    pub(super) fn note_guessed_encoding(&mut self, source: SourceId, encoding: &str, remedy: &str) {
        let read = self.sources.get(source);
        let first = read.text.char_indices().find(|(_, c)| !c.is_ascii());
        let span = first.map(|(at, c)| Span { start: at as u32, end: (at + c.len_utf8()) as u32 });
        let message = format!("{} is not UTF-8, so it was read as {encoding}", read.name);
        let note = Diagnostic::new(Severity::Note, "encoding", message)
            .at(span.map(|span| Place { source, span }))
            .help(format!("if this looks wrong, {remedy}"));
        self.complain(note);
    }

    /// Reads a file's clauses as part of the current load.
    pub(super) fn read_text(&mut self, text: &Text) -> Outcome<()> {
        if let Some(known) = self.current_file() {
            known.stamps.push((text.file, text.modified));
        }
        self.read_source(text.source)
    }

    /// Notes that the clauses of `source` belong to the file that is being loaded.
    pub(super) fn own_source(&mut self, source: SourceId) {
        if let Some(known) = self.current_file() {
            known.sources.push(source);
        }
    }

    /// `None` at the prompt and in a library.
    pub(super) fn current_file(&mut self) -> Option<&mut LoadedFile> {
        self.loader.files.get_mut(&self.loader.current.file?)
    }

    /// Removes what the file defined. The clauses of other files stay, and so do those asserted into its
    /// predicates, which are returned.
    fn forget_clauses(&mut self, file: Atom) -> Vec<Rc<Clause>> {
        let Some(known) = self.loader.files.get_mut(&file) else { return Vec::new() };
        known.stamps.clear();
        let (sources, predicates) = (mem::take(&mut known.sources), mem::take(&mut known.predicates));
        if let Some(module) = known.module.take() {
            self.forget_module(module);
        }
        for &id in &predicates {
            let properties = &self.program.get(id).properties;
            if properties.file == Some(file) && !properties.dynamic && !properties.multifile {
                self.undefine(id);
            } else {
                self.remove_clauses(id, |clause| clause.place.is_some_and(|at| sources.contains(&at.source)));
            }
        }
        let left = predicates.iter().flat_map(|&id| self.program.get(id).clauses());
        left.filter(|clause| clause.place.is_none()).cloned().collect()
    }

    /// Puts asserted clauses behind those of the reloaded file again.
    fn move_to_back(&mut self, asserted: &[Rc<Clause>]) -> Outcome<()> {
        asserted.iter().filter(|clause| clause.is_alive()).try_for_each(|clause| {
            self.scoped(|m| {
                let mut parts = clause.load(&mut m.heap);
                let owner = m.program.get(clause.predicate).module;
                parts.head = m.heap.compound(atom!(":"), &[owner.into(), parts.head]);
                let term = parts.to_term(&mut m.heap);
                m.erase(clause);
                m.add_clause(clause.module, term, None, &[]).map(drop)
            })
        })
    }

    pub fn unload_file(&mut self, file: Atom) {
        if self.loader.files.get(&file).is_some_and(|known| !known.in_progress) {
            self.forget_clauses(file);
            self.loader.files.shift_remove(&file);
        }
    }

    /// Loads again each file that has changed on disk, and returns their names.
    pub fn reload_changed(&mut self) -> Outcome<Vec<String>> {
        let changed = self.loader.files.iter().filter(|(_, known)| known.has_changed(&self.host));
        let changed: Vec<_> = changed.map(|(&file, known)| (file, known.into.clone())).collect();
        for (file, into) in &changed {
            if self.loader.files.get(file).is_some_and(|known| known.has_changed(&self.host)) {
                self.reload(*file, into)?;
            }
        }
        Ok(changed.into_iter().map(|(file, _)| shown(file)).collect())
    }

    fn reload(&mut self, file: Atom, into: &[Atom]) -> Outcome<()> {
        self.unload_file(file);
        for &module in into {
            if let Some(from) = self.load_file(module, file, When::NotLoaded)? {
                self.import_from(module, from, &Imports::all())?;
            }
        }
        Ok(())
    }

    /// The absolute names of the program's files, in the order of loading.
    pub fn source_files(&self) -> Vec<Atom> {
        self.loader.files.keys().copied().collect()
    }
}
