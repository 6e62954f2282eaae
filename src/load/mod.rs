//! Consulting files: finding them, reading their clauses and directives, modules, and lints.

mod check;
mod clauses;
mod conditional;
mod data;
mod directives;
mod expand;
mod files;
mod grammar;
pub mod library;
mod lint;
mod locate;
mod modules;
mod typed;

use hashbrown::HashMap;
use indexmap::IndexMap;

pub use self::clauses::{CONSTRAINT, is_hook};
pub use self::directives::Moment;
pub use self::files::When;
pub use self::library::library_exporting;
pub use self::modules::Imports;
use crate::exception::{Exception, Outcome};
use crate::flags::Quotes;
use crate::machine::Machine;
use crate::message::Diagnostic;
use crate::source::Place;
use crate::syntax::read::NamedVariable;
use crate::term::{Atom, Cell, Functor, Record};

/// A module and a predicate in it.
type Name = (Atom, Functor);

#[derive(Default)]
pub struct Loader {
    pub current: Load,
    /// In the order in which they were first loaded.
    files: IndexMap<Atom, files::LoadedFile>,
    libraries: library::Libraries,
    /// The `op/3` terms in each module's export list.
    exported_operators: HashMap<Atom, Vec<Record>>,
    /// The goal of `initialization(Goal, main)`.
    main: Option<directives::Deferred>,
    /// The prompt opens after that goal.
    pub stays_after_main: bool,
    /// What `double_quotes` was before the outermost load: a module file starts from that.
    outer_quotes: Option<Quotes>,
    /// How many times `[user]` has been consulted.
    typed_files: usize,
    /// Present while `check_files` loads.
    survey: Option<check::Survey>,
}

/// The state of the file that is being loaded, or of the prompt when none is.
pub struct Load {
    /// An included file counts as part of the one that includes it.
    pub file: Option<Atom>,
    /// Where clauses go, and whose operators are in force.
    pub module: Atom,
    pub style: Style,
    /// Of the term that was read last.
    pub place: Option<Place>,
    /// That term and its variables, while a directive or a hook runs.
    pub term: Option<(Cell, Vec<NamedVariable>)>,
    /// The module that the file declares.
    declared: Option<(Atom, Place)>,
    is_library: bool,
    /// Whether any expansion hook has clauses; kept here so that a plain clause looks nothing up.
    has_hooks: bool,
    /// The predicate of the last clause, and that clause's place.
    last: Option<(Name, Place)>,
    /// The predicates with clauses before that one: the last such clause, until it has been warned of.
    earlier: HashMap<Name, Option<Place>>,
    conditions: Vec<conditional::Condition>,
    /// The files whose `include/1` is under way.
    including: Vec<Atom>,
    after_load: Vec<directives::Deferred>,
}

/// Which warnings `style_check/1` has left on.
#[derive(Clone, Copy)]
pub struct Style {
    pub singleton: bool,
    pub discontiguous: bool,
}

impl Default for Load {
    fn default() -> Load {
        Load {
            file: None,
            module: atom!("user"),
            style: Style { singleton: true, discontiguous: true },
            place: None,
            term: None,
            declared: None,
            is_library: false,
            has_hooks: false,
            last: None,
            earlier: HashMap::new(),
            conditions: Vec::new(),
            including: Vec::new(),
            after_load: Vec::new(),
        }
    }
}

impl Machine {
    /// Consults a file into `user`. Faults inside it are reported, not raised.
    pub fn consult_file(&mut self, path: &str) -> Outcome<()> {
        self.scoped(|m| m.load(atom!("user"), Atom::new(path).into(), When::Always, &Imports::all()))
    }

    /// Consults program text into `user`, as if it were a file of this name.
    pub fn consult_text(&mut self, name: &str, text: &str) -> Outcome<()> {
        self.load_text(atom!("user"), name, text, &Imports::all())
    }

    /// The module that is being loaded, else `user`.
    pub fn source_module(&self) -> Atom {
        self.loader.current.module
    }

    /// Reports at the term that is being loaded, unless the diagnostic has a place of its own.
    fn complain(&mut self, mut diagnostic: Diagnostic) {
        diagnostic.place = diagnostic.place.or(self.loader.current.place);
        self.report(diagnostic);
    }

    /// Reports an exception so that loading can go on, unless it ends the whole query.
    fn survive(&mut self, outcome: Outcome<()>) -> Outcome<()> {
        match outcome {
            Err(exception) if exception.unwind().is_none() => {
                self.complain_of(&exception);
                Ok(())
            }
            outcome => outcome,
        }
    }

    #[cold]
    fn complain_of(&mut self, exception: &Exception) {
        let mut diagnostic = self.explain_exception(exception);
        if let (Some(thrown), Some(loading)) = (diagnostic.place, self.loader.current.place)
            && thrown != loading
        {
            diagnostic = diagnostic.note(format!("while running {}", self.sources.describe(loading)));
        }
        self.complain(diagnostic);
    }
}
