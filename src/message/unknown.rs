//! What to tell someone who calls a predicate, or evaluates a function, that does not exist.

use super::{Diagnostic, Severity, listed};
use crate::arith::is_evaluable;
use crate::load::library::{EXPORTS, library_to_import};
use crate::machine::Machine;
use crate::program::builtin::Topics;
use crate::spelling::nearest;
use crate::term::{Atom, Functor};

/// Predicates of other systems, by the start of their names, and what to say of them.
const ABSENT: &[(&str, &str)] = &[
    ("thread_ mutex_ with_mutex message_queue_ concurrent first_solution", "ponens has no threads"),
    (
        "get_dict put_dict del_dict dict_ is_dict b_set_dict nb_set_dict",
        "ponens has no dicts; library(assoc) has maps, and library(option) has lists of named values",
    ),
    (
        "load_foreign use_foreign open_shared_object process_create tcp_ odbc_ jpl_ py_ http_",
        "ponens has no foreign interface",
    ),
];

/// What people type who know other programs, and what to type here.
const HABITS: &[(&str, &str)] = &[
    ("exit quit bye", "to leave, type `halt.` or press Ctrl-D"),
    ("println printf puts printline", "print with writeln/1 or format/2"),
    ("load import require", "load a file with `[name].`, and a library with `use_module(library(name)).`"),
    ("edit", "change the file in your own editor, then type `make.` to load it again"),
    ("ls dir pwd cd", "working_directory/2 gives and changes the folder, and directory_files/2 lists it"),
    (
        "why whynot tree prove",
        "at the prompt, a command starts with a colon, as in `:why Goal.`; `:help` lists them",
    ),
    ("if then else", "write a conditional as `( Condition -> Then ; Else )`"),
    ("and or", "join goals with `,` for and, and with `;` for or"),
    ("for while foreach", "loop with recursion, or with `forall(between(1, N, I), Goal)`"),
];

/// Functions by the names that other languages give them.
const FUNCTIONS: &[(&str, &str)] =
    &[("pow", "X ** Y"), ("ln", "log(X)"), ("sqr", "X * X"), ("ceil", "ceiling(X)")];

/// No function takes more arguments.
const FUNCTION_ARITY: usize = 3;

fn advice(table: &[(&str, &'static str)], matches: impl Fn(&str) -> bool) -> Option<String> {
    table.iter().find(|(names, _)| names.split(' ').any(&matches)).map(|(_, advice)| (*advice).to_owned())
}

/// The built-in and library predicates that are meant to be called.
pub fn standard_predicates(topics: Topics) -> impl Iterator<Item = (&'static str, usize)> {
    let builtins = topics.iter().flat_map(|(_, builtins)| *builtins);
    let builtins = builtins.map(|builtin| (builtin.name(), builtin.parameters().count()));
    let exports = EXPORTS.iter().map(|&(name, arity, _)| (name, arity));
    builtins.chain(exports).filter(|(name, _)| !name.starts_with('$'))
}

impl Machine {
    /// The predicates that the program defines, with their modules.
    pub fn own_predicates(&self) -> impl Iterator<Item = (Atom, Functor)> {
        let own = self.program.predicates().map(|(_, predicate)| predicate);
        let own = own.filter(|predicate| self.is_own(predicate) && predicate.is_defined());
        own.map(|predicate| (predicate.module, predicate.functor))
    }

    pub(super) fn unknown_predicate(&self, module: Atom, functor: Functor) -> Diagnostic {
        let prefix = if module == atom!("user") { String::new() } else { format!("{module}:") };
        let message = format!("unknown predicate {prefix}{}", self.indicator_text(functor));
        Diagnostic::new(Severity::Error, "unknown_predicate", message)
            .help(self.advice_on_unknown(module, functor))
    }

    /// What to do about a call, in `module`, of a predicate that is not defined.
    pub fn advice_on_unknown(&self, module: Atom, functor: Functor) -> String {
        self.guess_at_unknown(module, functor).unwrap_or_else(|| {
            let declaration = format!("`:- dynamic {}.`", self.indicator_text(functor));
            format!("define it, or load the file that does; if it may have no clauses, declare {declaration}")
        })
    }

    /// What was probably meant by it.
    pub fn guess_at_unknown(&self, module: Atom, functor: Functor) -> Option<String> {
        let name = functor.name().text();
        let import = |library| format!("load it first: `:- use_module(library({library})).`");
        (library_to_import(functor).map(import))
            .or_else(|| goal_in_quotes(functor))
            .or_else(|| self.hidden_in_module(module, functor))
            .or_else(|| self.similar_among(functor, self.own_names(module)))
            .or_else(|| advice(ABSENT, |start| name.starts_with(start)))
            .or_else(|| advice(HABITS, |habit| name == habit))
            .or_else(|| function_as_goal(functor))
            .or_else(|| self.similar_among(functor, standard_predicates(self.program.topics).collect()))
    }

    fn own_names(&self, module: Atom) -> Vec<(&'static str, usize)> {
        let visible = self.own_predicates().filter(|&(_, own)| self.program.visible(module, own).is_some());
        visible.map(|(_, own)| (own.name().text(), own.arity())).collect()
    }

    fn hidden_in_module(&self, module: Atom, functor: Functor) -> Option<String> {
        let (home, _) = self.own_predicates().find(|&(home, own)| own == functor && home != module)?;
        let is_exported = self.program.module(home)?.exports.contains(&functor);
        let remedy = if is_exported { "import that module" } else { "add it to that module's exports" };
        Some(format!("module {home} defines it; {remedy}, or call it as {home}:{}", functor.name()))
    }

    /// The other arities of the name if there are any, else the near names, with the same arity if possible.
    fn similar_among(&self, wanted: Functor, mut known: Vec<(&str, usize)>) -> Option<String> {
        known.sort_unstable();
        known.dedup();
        let name = wanted.name().text();
        let text = |&(name, arity): &(&str, usize)| self.indicator_text(Functor::new(Atom::new(name), arity));
        let arities: Vec<String> = known.iter().filter(|(other, _)| *other == name).map(text).collect();
        if !arities.is_empty() {
            let is_grammar = known.contains(&(name, wanted.arity() + 2));
            let grammar = if is_grammar { ", or call a grammar rule through phrase/2" } else { "" };
            return Some(format!(
                "there is {}; check the number of arguments{grammar}",
                listed(&arities, "and")
            ));
        }
        let named = || known.iter().map(|candidate| (candidate.0, candidate));
        let mut near = nearest(name, named().filter(|(_, (_, arity))| *arity == wanted.arity()));
        if near.is_empty() {
            near = nearest(name, named());
        }
        let near: Vec<String> = near.into_iter().map(text).collect();
        (!near.is_empty()).then(|| format!("did you mean {}?", listed(&near, "or")))
    }

    /// What was probably meant by a term in arithmetic that is no function.
    pub fn advice_on_function(&self, functor: Functor) -> String {
        let (name, arity) = functor.parts();
        let with_result = Functor::new(name, arity + 1);
        if self.own_predicates().any(|(_, own)| own == with_result)
            || standard_predicates(self.program.topics).any(|known| known == (name.text(), arity + 1))
        {
            let given = if arity == 0 { "" } else { "..., " };
            return format!(
                "{} is a predicate, and returns no value: call `{name}({given}Result)` first, then compute with Result",
                self.indicator_text(with_result)
            );
        }
        let functions =
            (0..=FUNCTION_ARITY).map(|arity| Functor::new(name, arity)).filter(|&other| is_evaluable(other));
        let functions: Vec<String> = functions.map(|other| self.indicator_text(other)).collect();
        match advice(FUNCTIONS, |other| name.text() == other) {
            Some(spelling) => format!("write `{spelling}`"),
            None if !functions.is_empty() => {
                format!("there is {}; check the number of arguments", listed(&functions, "and"))
            }
            None if arity == 0 => "arithmetic needs numbers. A variable starts with a capital letter; \
                other terms are compared with `==` or unified with `=`"
                .to_owned(),
            None => "to build a term or to match one, use `=` in place of arithmetic".to_owned(),
        }
    }
}

/// The `cmd` of Windows passes single quotes on, where other shells take them off.
fn goal_in_quotes(functor: Functor) -> Option<String> {
    let text = functor.name().text();
    (functor.arity() == 0 && text.contains('(') && text.trim_end_matches('.').ends_with(')')).then(|| {
        "single quotes make an atom of the goal: leave them out, or on a command line use double quotes"
            .to_owned()
    })
}

fn function_as_goal(functor: Functor) -> Option<String> {
    let name = functor.name();
    let is_function = |arity| is_evaluable(Functor::new(name, arity));
    (functor.arity() > 0 && (is_function(functor.arity()) || is_function(functor.arity() - 1))).then(|| {
        format!(
            "`{name}` is an arithmetic function, not a predicate; evaluate it with `Result is Expression`"
        )
    })
}
