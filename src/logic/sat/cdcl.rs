//! Conflict-driven clause learning, by the batsat crate.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use batsat::{Callbacks, ClauseKind, SolverInterface, Theory, TheoryArg, lbool};

use super::instance::{Instance, Lit};
use super::sheet::{Sheet, abridged};
use super::{Answer, Search};
use crate::exception::{Exception, Outcome};
use crate::explain::finding::Block;
use crate::logic::{Detail, Poll};
use crate::phrase::counted;

const DECISIONS_BETWEEN_POLLS: u64 = 64;
const CLAUSES_BETWEEN_POLLS: usize = 1 << 14;

/// What batsat tells its callbacks, and the watcher then reads.
enum News {
    Learnt(Vec<Lit>),
    Restart,
}

#[derive(Default)]
struct Shared {
    must_stop: Cell<bool>,
    /// None unless a trace is being made.
    news: RefCell<Option<Vec<News>>>,
}

/// batsat owns its callbacks, so they cannot borrow a poll. They share their state with a `Watcher`, which can.
#[derive(Default)]
struct Listener(Rc<Shared>);

impl Listener {
    fn tell(&self, news: impl FnOnce() -> News) {
        if let Some(unread) = &mut *self.0.news.borrow_mut() {
            unread.push(news());
        }
    }
}

impl Callbacks for Listener {
    fn on_restart(&mut self) {
        self.tell(|| News::Restart);
    }

    fn on_new_clause(&mut self, clause: &[batsat::Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.tell(|| News::Learnt(clause.iter().map(ours).collect()));
        }
    }

    fn stop(&self) -> bool {
        self.0.must_stop.get()
    }
}

fn ours(literal: &batsat::Lit) -> Lit {
    Lit::new(literal.var().idx() as usize, literal.sign())
}

/// A theory that forbids nothing. batsat shows it each decision level, and the assignment before each decision.
struct Watcher<'a, 'b> {
    shared: Rc<Shared>,
    poll: Poll<'a>,
    interruption: Option<Exception>,
    checks: u64,
    level: usize,
    trace: Option<&'a mut Trace<'b>>,
}

impl Theory for Watcher<'_, '_> {
    fn partial_check(&mut self, state: &mut TheoryArg) {
        if self.checks.is_multiple_of(DECISIONS_BETWEEN_POLLS)
            && let Err(exception) = (self.poll)()
        {
            self.interruption = Some(exception);
            self.shared.must_stop.set(true);
        }
        self.checks += 1;
        if let Some(trace) = &mut self.trace {
            trace.settled(self.level, state.model());
        }
    }

    fn final_check(&mut self, _: &mut TheoryArg) {}

    fn create_level(&mut self) {
        self.level += 1;
        if let Some(trace) = &mut self.trace {
            trace.decided();
        }
    }

    fn pop_levels(&mut self, count: usize) {
        self.level -= count;
        if let Some(trace) = &mut self.trace {
            trace.jumped(self.level + count, self.level);
        }
    }

    fn n_levels(&self) -> usize {
        self.level
    }

    fn explain_propagation(&mut self, _: batsat::Lit) -> &[batsat::Lit] {
        &[]
    }
}

/// Keeps its clauses, and what it has learnt from them, from one search to the next.
#[derive(Default)]
pub struct Solver(batsat::Solver<Listener>);

impl Solver {
    pub fn new_symbol(&mut self) -> usize {
        self.0.new_var_default().idx() as usize
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let mut clause = clause.into_iter().map(|literal| self.theirs(literal)).collect();
        self.0.add_clause_reuse(&mut clause);
    }

    /// Is there a model in which the assumptions are true?
    pub fn has_model(&mut self, assumptions: &[Lit], poll: Poll) -> Outcome {
        self.solve(assumptions, None, poll)
    }

    /// The value of each symbol, after a search that found a model.
    pub fn model(&self) -> Vec<bool> {
        self.0.get_model().iter().map(|&value| value == lbool::TRUE).collect()
    }

    /// The symbols of the assumptions that were to blame, after a search that found none.
    pub fn refuted_symbols(&self) -> impl Iterator<Item = usize> {
        self.0.unsat_core().iter().map(|literal| ours(literal).symbol())
    }

    fn solve(&mut self, assumptions: &[Lit], trace: Option<&mut Trace>, poll: Poll) -> Outcome {
        let assumptions: Vec<_> = assumptions.iter().map(|&literal| self.theirs(literal)).collect();
        let shared = Rc::clone(&self.0.cb().0);
        shared.must_stop.set(false);
        let mut watcher = Watcher { shared, poll, interruption: None, checks: 0, level: 0, trace };
        let result = self.0.solve_limited_th(&mut watcher, &assumptions);
        watcher.interruption.map_or(Ok(result == lbool::TRUE), Err)
    }

    fn theirs(&mut self, literal: Lit) -> batsat::Lit {
        batsat::Lit::new(self.0.var_of_int(literal.symbol() as u32), literal.is_positive())
    }
}

pub fn search(instance: &Instance, detail: Detail, poll: Poll) -> Outcome<Search> {
    let mut solver = Solver::default();
    for _ in instance.names() {
        solver.new_symbol();
    }
    for (number, clause) in (1..).zip(instance.clauses()) {
        if number % CLAUSES_BETWEEN_POLLS == 0 {
            poll()?;
        }
        solver.add(clause.iter().copied());
    }
    let mut trace = detail.trace.then(|| Trace::new(instance, Rc::clone(&solver.0.cb().0)));
    let has_model = solver.solve(&[], trace.as_mut(), poll)?;
    let answer = if has_model { Answer::Model(solver.model()) } else { Answer::NoModel };
    let effort = format!(
        "after {}, {} and {}",
        counted(solver.0.num_decisions(), "decision"),
        counted(solver.0.num_conflicts(), "conflict"),
        counted(solver.0.num_restarts().saturating_sub(1), "restart"),
    );
    let working = trace.map(|trace| trace.finish(has_model)).unwrap_or_default();
    Ok(Search { answer, effort, working, picture: None })
}

struct Trace<'a> {
    instance: &'a Instance,
    shared: Rc<Shared>,
    sheet: Sheet,
    /// How much of the trail has been shown, and how much had been before each decision.
    shown: usize,
    level_starts: Vec<usize>,
    /// The next literal of the trail is a decision.
    has_decided: bool,
}

impl<'a> Trace<'a> {
    fn new(instance: &'a Instance, shared: Rc<Shared>) -> Trace<'a> {
        shared.news.replace(Some(Vec::new()));
        let sheet = Sheet::new(true);
        Trace { instance, shared, sheet, shown: 0, level_starts: Vec::new(), has_decided: false }
    }

    fn add(&mut self, level: usize, event: &str, text: impl FnOnce(&Instance) -> String) {
        self.sheet.add(|| [level.to_string(), event.to_owned(), text(self.instance)]);
    }

    fn add_literals(&mut self, level: usize, event: &str, literals: &[batsat::Lit]) {
        if !literals.is_empty() {
            self.add(level, event, |instance| {
                abridged(literals.iter().map(|literal| instance.assignment_text(ours(literal))), ", ")
            });
        }
    }

    fn read_news(&mut self, level: usize, next_level: usize) {
        for news in self.shared.news.replace(Some(Vec::new())).unwrap_or_default() {
            match news {
                News::Restart => self.add(0, "restart", |_| "the learnt clauses stay".to_owned()),
                News::Learnt(clause) => self.add(level, "conflict", |instance| {
                    format!("learn {}, and jump back to level {next_level}", instance.clause_text(&clause))
                }),
            }
        }
    }

    fn finish(mut self, has_model: bool) -> Vec<Block> {
        if !has_model {
            self.add(0, "conflict", |_| "unit clauses alone make a clause false".to_owned());
        }
        self.sheet.finish("Clause learning", &["step", "level", "event", "result"])
    }

    fn settled(&mut self, level: usize, trail: &[batsat::Lit]) {
        self.read_news(level, level);
        let new = &trail[self.shown..];
        let (decision, implied) = new.split_at(usize::from(self.has_decided).min(new.len()));
        self.add_literals(level, "decision", decision);
        self.add_literals(level, "unit clauses", implied);
        (self.shown, self.has_decided) = (trail.len(), false);
    }

    fn decided(&mut self) {
        self.level_starts.push(self.shown);
        self.has_decided = true;
    }

    fn jumped(&mut self, from: usize, to: usize) {
        // batsat shows the assignment only while no clause is false.
        if self.has_decided {
            self.add(from, "decision", |_| "one that makes a clause false".to_owned());
        }
        self.read_news(from, to);
        (self.shown, self.has_decided) = (self.level_starts[to], false);
        self.level_starts.truncate(to);
    }
}
