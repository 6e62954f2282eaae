//! What an exception means, in plain words, and what to do about it.

use super::backtrace::Clues;
use super::wording::{fault_phrase, kind_advice, kind_phrase, size_phrase, spaced};
use super::{Diagnostic, Severity, listed};
use crate::arith::is_evaluable;
use crate::exception::{Exception, Unwind};
use crate::machine::{Backtrace, Machine};
use crate::program::is_protected;
use crate::term::{Atom, Cell, Functor, View};

/// What is known of an error besides its formal term.
#[derive(Default)]
struct Context<'a> {
    /// The predicate or function that raised it.
    culprit: Option<Functor>,
    /// The goal that raised it, as it was called.
    goal: Option<Cell>,
    /// The source names of the variables that had no value.
    unbound: &'a [Atom],
    /// The predicate or function that turns out not to exist.
    unknown: Option<Functor>,
    /// The text in `context(_, Text)`, until a message has used it.
    detail: Option<String>,
}

fn error(code: &'static str, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Error, code, message)
}

fn is_arithmetic(functor: Functor) -> bool {
    matches!(functor.name().text(), "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=")
}

impl Machine {
    /// Says in plain words what an uncaught exception means, and where it came from.
    pub fn explain_exception(&mut self, exception: &Exception) -> Diagnostic {
        if let Some(reason) = exception.unwind() {
            return explain_unwind(reason);
        }
        let backtrace = if exception.is_saved() { self.backtrace() } else { Backtrace::default() };
        let ball = exception.to_term(&mut self.heap);
        let goal = backtrace.goal.as_ref().map(|goal| self.heap.load(goal));
        let entry = self.library_entry(&backtrace);
        let mut context = Context { culprit: entry, goal, unbound: &backtrace.unbound, ..Context::default() };
        let diagnostic = self.explain(ball, &mut context);
        let thrown = self.heap.compound(atom!("throw"), &[ball]);
        let mut pattern = |functor: Option<Functor>| match functor?.parts() {
            (name, 0) => Some(name.into()),
            _ => Some(self.heap.skeleton(functor?)),
        };
        let patterns =
            [pattern(context.unknown), pattern(entry), goal, pattern(context.culprit), Some(thrown)];
        let clues = Clues {
            patterns: patterns.into_iter().flatten().collect(),
            variable: backtrace.unbound.first().copied().filter(|_| diagnostic.code == "instantiation_error"),
            unknown: context.unknown.map(Functor::name),
        };
        if diagnostic.code == "loop" {
            diagnostic
        } else {
            self.locate_exception(diagnostic, &backtrace, &clues)
        }
    }

    /// The same for a ball of which nothing else is known.
    pub fn explain_ball(&mut self, ball: Cell) -> Diagnostic {
        self.explain(ball, &mut Context::default())
    }

    fn explain(&mut self, ball: Cell, context: &mut Context) -> Diagnostic {
        if let Some(text) = self.hooked_message(ball) {
            return error("exception", text);
        }
        let Some([formal, given]) = self.heap.match_args(ball, atom!("error")) else {
            return self.explain_other_ball(ball);
        };
        if let Some([culprit, detail]) = self.heap.match_args(given, atom!("context")) {
            let culprit = self.indicator_arg(atom!("user"), culprit).ok();
            context.culprit = culprit.map(|(_, functor)| functor).or(context.culprit);
            context.detail =
                self.heap.borrowed_text(detail).map(String::from).filter(|text| !text.is_empty());
        }
        let Some(mut diagnostic) = self.explain_formal(formal, context) else {
            return self.explain_other_ball(ball);
        };
        diagnostic.notes.extend(context.detail.take());
        let call = context.goal.filter(|&goal| self.is_worth_showing(goal, diagnostic.code));
        diagnostic.notes.extend(call.map(|goal| format!("the call was {}", self.quote(goal))));
        diagnostic
    }

    fn is_worth_showing(&self, goal: Cell, code: &str) -> bool {
        let goal = self.heap.as_compound(self.heap.strip_module(atom!("user"), goal).1);
        goal.is_some_and(|goal| goal.name() != atom!("throw") && !goal.name().text().starts_with('$'))
            && matches!(code, "type_error" | "domain_error" | "evaluation_error" | "not_a_function")
    }

    /// What the program's `prolog:message//1` or `prolog:error_message//1` says of the ball.
    fn hooked_message(&mut self, ball: Cell) -> Option<String> {
        self.program.module(atom!("prolog"))?;
        let text = self.heap.new_var();
        let goal = self.heap.compound(atom!("$hooked_message"), &[ball, text]);
        self.solve_once(atom!("system"), goal).ok()?;
        self.heap.text(text).map(str::to_owned)
    }

    fn explain_other_ball(&self, ball: Cell) -> Diagnostic {
        if self.heap.as_callable(ball).is_some_and(|ball| ball.name() == atom!("time_limit_exceeded")) {
            return error("time_limit", "the time limit of call_with_time_limit/2 has passed");
        }
        error("exception", format!("uncaught exception: {}", self.quote(ball)))
    }

    /// A term in a message: shortened, with `_` for each variable.
    pub fn quote(&self, term: Cell) -> String {
        let names: Vec<_> = self.heap.variables(term).into_iter().map(|var| (var, atom!("_"))).collect();
        self.source_text(term, &names)
    }

    fn words(&self, term: Cell) -> String {
        term.as_atom().map_or_else(|| self.quote(term), |name| spaced(name.text()))
    }

    fn explain_formal(&self, formal: Cell, context: &mut Context) -> Option<Diagnostic> {
        let formal = self.heap.as_callable(formal)?;
        let args: Vec<Cell> = self.heap.args(formal).collect();
        let culprit = context.culprit.filter(|culprit| !culprit.name().text().starts_with('$'));
        let subject = culprit.map(|culprit| self.indicator_text(culprit));
        let subject = subject.as_deref();
        Some(match (formal.name(), &args[..]) {
            (atom!("instantiation_error"), [])
                if subject == Some("labeling/2") && context.detail.is_some() =>
            {
                context.detail = None;
                error(
                    "instantiation_error",
                    "labeling needs finite domains, but a variable has no lower or no upper bound",
                )
                .help("bound each variable before labeling, as in `X in 1..9` or `Xs ins 0..100`")
            }
            (atom!("instantiation_error"), []) => self.unbound_argument(subject, context),
            (atom!("uninstantiation_error"), &[found]) => self
                .mismatch("uninstantiation_error", subject, atom!("var").into(), found)
                .help("use a variable that has no value yet"),
            (atom!("type_error"), &[kind, found]) => self.wrong_type(subject, kind, found, context),
            (atom!("domain_error"), &[kind, found]) => self.mismatch("domain_error", subject, kind, found),
            (atom!("existence_error"), &[kind, missing, ..]) => self.missing(kind, missing, context),
            (atom!("permission_error"), &[action, kind, object]) => self.forbidden(action, kind, object),
            (atom!("evaluation_error"), &[fault]) => self.named_fault("evaluation_error", fault),
            (atom!("representation_error"), &[limit]) => self.named_fault("representation_error", limit),
            (atom!("resource_error"), &[resource]) => self.exhausted(resource),
            (atom!("loop"), [_]) => self.loop_report()?,
            (atom!("incomplete_table"), &[predicate]) => error(
                "incomplete_table",
                format!("the table of {} cannot be completed", self.quote(predicate)),
            ),
            (atom!("syntax_error"), &[kind]) => error(
                "syntax",
                format!("syntax error: {}", context.detail.take().unwrap_or_else(|| self.words(kind))),
            ),
            (atom!("occurs_check"), &[_, term]) => error(
                "occurs_check",
                format!("a variable cannot equal {}, which contains it", self.quote(term)),
            )
            .note("the flag occurs_check is `error`; with `true` this unification fails"),
            (atom!("io_error"), &[action, stream]) => {
                let alias = self.stream_id(stream).and_then(|id| self.streams.aliases_of(id).next());
                let name = self.quote(alias.map_or(stream, Cell::from));
                error("io_error", format!("cannot {} the stream {name}", self.words(action)))
            }
            (atom!("format"), &[text]) => error("format", format!("format: {}", self.plain(text)))
                .help("give one argument in the list for each ~w, ~a, ~d and the like; write ~~ for a tilde"),
            (atom!("format_argument_type"), &[directive, found]) => error(
                "format",
                format!("format: ~{} cannot write {}", self.plain(directive), self.quote(found)),
            )
            .help("~w writes any term"),
            (atom!("assertion_error"), &[_, goal] | &[goal]) => {
                let goal = self.heap.strip_module(atom!("user"), goal).1;
                error("assertion", format!("the assertion {} does not hold", self.quote(goal)))
            }
            (atom!("determinism_error"), &[predicate, _, found, _]) => {
                let fault = if found == atom!("fail").into() { "failed" } else { "left a choice point" };
                error(
                    "determinism",
                    format!("{} must succeed exactly once, but {fault}", self.quote(predicate)),
                )
            }
            (atom!("system_error"), []) => error("system_error", "the operating system refused the request"),
            _ => return None,
        })
    }

    fn plain(&self, term: Cell) -> String {
        self.heap.borrowed_text(term).map_or_else(|| self.quote(term), String::from)
    }

    fn unbound_argument(&self, subject: Option<&str>, context: &Context) -> Diagnostic {
        let names = context.unbound.iter().filter(|&&name| name != atom!("_"));
        let names: Vec<String> = names.map(Atom::to_string).collect();
        let (who, verb) = match &names[..] {
            [] => ("an argument".to_owned(), "is"),
            [name] => (name.clone(), "is"),
            _ => (listed(&names, "and"), "are"),
        };
        let called = context.goal.and_then(|goal| self.heap.as_callable(goal)).map(|goal| goal.functor);
        let (need, help) = if called.or(context.culprit).is_some_and(is_arithmetic) {
            let help =
                "goals run from left to right: put the goal that gives the value before the arithmetic";
            ("arithmetic needs a value".to_owned(), help)
        } else {
            let help = "give it a value in an earlier goal, and check the spelling of the variables";
            (format!("{} needs a value", subject.unwrap_or("the call")), help)
        };
        error("instantiation_error", format!("{need}, but {who} {verb} not instantiated")).help(help)
    }

    fn mismatch(&self, code: &'static str, subject: Option<&str>, kind: Cell, found: Cell) -> Diagnostic {
        let wanted = match (kind.as_atom(), self.heap.match_args(kind, atom!("oneof"))) {
            (Some(name), _) => kind_phrase(name.text()),
            (_, Some([choices])) => format!("one of {}", self.quote(choices)),
            _ => self.quote(kind),
        };
        let lead = subject.map_or("expected".to_owned(), |subject| format!("{subject} expects"));
        let sort = if code == "type_error" { self.sort_of(found) } else { "" };
        let help = kind.as_atom().and_then(|name| kind_advice(name.text())).map(str::to_owned);
        Diagnostic { help, ..error(code, format!("{lead} {wanted}, but got {sort}{}", self.quote(found))) }
    }

    fn sort_of(&self, term: Cell) -> &'static str {
        match self.heap.view(term) {
            View::Atom(atom!("[]")) => "the empty list ",
            View::Atom(_) => "the atom ",
            View::Int(_) | View::BigInt => "the integer ",
            View::Float => "the float ",
            View::Rational => "the fraction ",
            View::String => "the string ",
            View::Compound(_) | View::Var(_) => "",
        }
    }

    fn wrong_type(
        &self,
        subject: Option<&str>,
        kind: Cell,
        found: Cell,
        context: &mut Context,
    ) -> Diagnostic {
        let function = self.indicator_arg(atom!("user"), found).ok();
        if let (Some(atom!("evaluable")), Some((_, function))) = (kind.as_atom(), function) {
            context.unknown = Some(function);
            return self.not_a_function(function);
        }
        if kind == Cell::NIL {
            context.detail = None;
            return self.not_a_number(found);
        }
        let is_expression = self.heap.as_compound(found).is_some_and(|term| is_evaluable(term.functor));
        let help = match kind.as_atom() {
            Some(atom!("integer")) if self.heap.as_float(found).is_some() => Some(
                "make an integer of it with truncate/1 or round/1; `//` divides integers, where `/` may give a float",
            ),
            Some(atom!("integer") | atom!("number")) if is_expression => {
                Some("arguments are not evaluated: compute the value first, with `Value is Expression`")
            }
            Some(atom!("list")) if self.heap.as_cons(found).is_some() => {
                Some("what follows `|` must be a list: write [A, B] for a list of two, not [A|B]")
            }
            Some(atom!("list")) if self.heap.text(found).is_some() => {
                Some("\"text\" is a string, not a list; string_chars/2 and string_codes/2 give its list")
            }
            _ => None,
        };
        let diagnostic = self.mismatch("type_error", subject, kind, found);
        Diagnostic { help: help.map(str::to_owned).or(diagnostic.help), ..diagnostic }
    }

    fn not_a_function(&self, function: Functor) -> Diagnostic {
        if function.parts() == (atom!("[]"), 0) {
            return self.not_a_number(Cell::NIL);
        }
        let message = format!("{} is not an arithmetic function", self.indicator_text(function));
        error("not_a_function", message).help(self.advice_on_function(function))
    }

    /// For a list or a string in arithmetic.
    fn not_a_number(&self, found: Cell) -> Diagnostic {
        let help = match self.heap.text(found) {
            Some(_) => "number_string/2 reads a number from a string, and string_concat/3 joins strings",
            None => "unify lists with `=`; length/2 counts their elements, and sum_list/2 adds them",
        };
        self.mismatch("type_error", Some("arithmetic"), atom!("number").into(), found).help(help)
    }

    fn missing(&self, kind: Cell, missing: Cell, context: &mut Context) -> Diagnostic {
        if let (Some(atom!("procedure")), Ok((module, functor))) =
            (kind.as_atom(), self.indicator_arg(atom!("user"), missing))
        {
            context.unknown = Some(functor);
            return self.unknown_predicate(module, functor);
        }
        let name = self.quote(missing);
        let (message, help) = match kind.as_atom() {
            Some(atom!("source_sink") | atom!("file")) => {
                let advice = context.detail.take().filter(|detail| !detail.starts_with("No such file"));
                let folder = std::env::current_dir()
                    .ok()
                    .map(|here| format!("the working folder is {}", here.display()));
                (format!("cannot find the file {}", self.plain(missing)), advice.or(folder))
            }
            Some(atom!("stream")) => (
                format!("there is no open stream {name}"),
                Some("open it first, and use it before close/1".into()),
            ),
            Some(atom!("variable")) => (
                format!("the global variable {name} has no value"),
                Some("set it first, with nb_setval/2 or b_setval/2".into()),
            ),
            Some(atom!("matching_rule")) => {
                let call = self.quote(self.heap.strip_module(atom!("user"), missing).1);
                (format!("no `=>` rule matches {call}"), Some("add a last rule that matches any call".into()))
            }
            _ => (format!("there is no {} {name}", self.words(kind)), None),
        };
        Diagnostic { help, ..error("existence_error", message) }
    }

    fn forbidden(&self, action: Cell, kind: Cell, object: Cell) -> Diagnostic {
        if let (Some(action @ (atom!("modify") | atom!("access") | atom!("create"))), Ok((module, functor))) =
            (action.as_atom(), self.indicator_arg(atom!("user"), object))
        {
            return self.forbidden_predicate(action, module, functor);
        }
        let name = self.quote(object);
        let message = match (action.as_atom(), kind.as_atom()) {
            (Some(atom!("input")), Some(atom!("past_end_of_stream"))) => {
                return error(
                    "permission_error",
                    format!("the end of the stream {name} has been read already"),
                )
                .help("stop reading when you get end_of_file");
            }
            (Some(atom!("input")), Some(atom!("stream"))) => {
                format!("the stream {name} is not open for reading")
            }
            (Some(atom!("output")), Some(atom!("stream"))) => {
                format!("the stream {name} is not open for writing")
            }
            (_, Some(atom!("binary_stream"))) => format!("the stream {name} holds bytes, not text"),
            (_, Some(atom!("text_stream"))) => format!("the stream {name} holds text, not bytes"),
            (_, Some(atom!("source_sink"))) => {
                format!("cannot {} {}", self.words(action), self.plain(object))
            }
            _ => format!("cannot {} the {} {name}", self.words(action), self.words(kind)),
        };
        error("permission_error", message)
    }

    fn forbidden_predicate(&self, action: Atom, module: Atom, functor: Functor) -> Diagnostic {
        let name = self.indicator_text(functor);
        let verb = if action == atom!("access") { "read the clauses of" } else { "change" };
        let refusal = |kind| error("permission_error", format!("cannot {verb} {name}, which is {kind}"));
        let predicate = self.program.visible(module, functor).map(|id| self.program.get(id));
        let is_standard =
            predicate.is_some_and(|found| found.builtin.is_some() || self.program.is_library(found.module));
        if functor.parts() == (atom!(","), 2) {
            return refusal("built in")
                .help("end each fact with a full stop, not a comma; a rule has one head, then `:-`");
        }
        if is_protected(functor) || is_standard {
            let help = (action != atom!("access")).then(|| "give your predicate another name".to_owned());
            return Diagnostic { help, ..refusal("built in") };
        }
        let diagnostic = refusal("static").help(format!("declare `:- dynamic {name}.` before its clauses"));
        match predicate.and_then(|predicate| predicate.clauses().next()?.place) {
            Some(place) => diagnostic.label(place, "its first clause"),
            None => diagnostic,
        }
    }

    fn named_fault(&self, code: &'static str, fault: Cell) -> Diagnostic {
        match fault.as_atom().and_then(|name| fault_phrase(name.text())) {
            Some((message, help)) => Diagnostic { help: help.map(str::to_owned), ..error(code, message) },
            None => error(code, format!("{}: {}", spaced(code), self.words(fault))),
        }
    }

    fn exhausted(&self, resource: Cell) -> Diagnostic {
        let used_up = |code, what, limit, help: &str| {
            error(code, format!("the {what} of {} is used up", size_phrase(limit))).help(help)
        };
        let raising = |cause, flag| format!("look for {cause}; if the job is just large, raise {flag}");
        match resource.as_atom() {
            Some(atom!("table_space")) => {
                let help = raising("a tabled goal with infinitely many answers", "the flag table_space");
                return used_up("table_space", "table space", self.flags.table_space, &help);
            }
            Some(atom!("program_space")) => {
                let help = raising("a loop that asserts or records without end", "the flag program_space");
                return used_up("program_space", "program space", self.flags.program_space, &help);
            }
            Some(atom!("atom_space")) => {
                let help = raising("a loop that makes atoms and keeps them", "the flag atom_space");
                return used_up("atom_space", "atom space", self.flags.atom_space, &help);
            }
            Some(atom!("memory_limit")) => {
                let help = raising("a loop that defines or stores without end", "--memory-limit");
                return used_up("memory_limit", "memory limit", self.flags.memory_limit(), &help);
            }
            _ => {}
        }
        if !matches!(resource.as_atom(), Some(atom!("stack_overflow") | atom!("memory"))) {
            return error("resource_error", format!("ran out of a resource: {}", self.words(resource)));
        }
        let limit = self.flags.stack_limit;
        let mut diagnostic =
            error("stack_limit", format!("the stack limit of {} is used up", size_phrase(limit)));
        diagnostic.notes.extend(self.growth_report());
        diagnostic.help(format!(
            "look for a recursion that never reaches its base case; if the job is just large, run with --stack-limit {}",
            size_phrase(limit.saturating_mul(4))
        ))
    }
}

fn explain_unwind(reason: Unwind) -> Diagnostic {
    match reason {
        Unwind::Halt(status) => error("halt", format!("the program halted with status {status}")),
        Unwind::Abort => Diagnostic::new(Severity::Note, "abort", "the query was aborted"),
        Unwind::Interrupt => Diagnostic::new(Severity::Note, "interrupt", "the query was interrupted"),
        Unwind::TimeLimit => error("time_limit", "the time limit has passed"),
    }
}
