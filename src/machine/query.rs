//! Running a goal from Rust.
//!
//! A query starts with a choice point of its own, its *base*. Nothing older than that is moved or looked
//! at while it runs, and the registers are put back afterwards, so a query can start from anywhere.

use smallvec::SmallVec;

use super::Machine;
use super::choices::Shallow;
use super::routine::{ANSWER, NO_MORE, fail};
use crate::compile::Pc;
use crate::exception::{Exception, Outcome};
use crate::syntax::read::NamedVariable;
use crate::tabling::watch::Demand;
use crate::term::{Atom, Cell, Tag, Var};

/// Beyond those of compiled code, for the cursors and goals of native routines.
const SPARE_REGISTERS: usize = 8;

/// A goal whose answers are being fetched. Queries nest: close the newer first.
pub struct Query {
    has_started: bool,
    /// Until there are no more answers.
    outer: Option<Outer>,
    base: usize,
}

/// The state of the heap to return to.
pub struct Scope {
    boundary: usize,
    trail_top: usize,
    top: usize,
    woken_floor: usize,
}

/// What it takes to start a query, or to start it again.
pub struct Start {
    module: Atom,
    goal: Cell,
    names: Vec<(Var, Atom)>,
    pub demand: Demand,
    /// What tells its answers apart; `None` if only the first is wanted.
    pub variables: Option<Vec<Cell>>,
}

/// The state of the run that a query interrupts.
struct Outer {
    base: usize,
    frame: usize,
    continuation: Pc,
    site: Pc,
    context: Atom,
    entry_level: usize,
    restored: usize,
    shallow: Shallow,
    boundary: usize,
    woken_floor: usize,
    registers: SmallVec<[Cell; 32]>,
}

/// Roughly where the top of the Rust stack is.
fn native_stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl Machine {
    /// Runs `work`, then undoes its bindings and discards the terms that it built.
    #[inline]
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Machine) -> Outcome<T>) -> Outcome<T> {
        let scope = self.enter_scope();
        let outcome = work(self).map_err(|exception| self.saved_outside(exception));
        self.leave_scope(&scope);
        outcome
    }

    /// The first half of `scoped`, for work that is no closure. Scopes nest: leave the newer first.
    #[inline]
    pub fn enter_scope(&mut self) -> Scope {
        let scope = Scope {
            boundary: self.heap.boundary(),
            trail_top: self.heap.trail_top(),
            top: self.heap.top(),
            woken_floor: self.heap.hide_woken(),
        };
        self.heap.set_boundary(scope.top);
        scope
    }

    #[inline]
    pub fn leave_scope(&mut self, &Scope { boundary, trail_top, top, woken_floor }: &Scope) {
        self.heap.restore(trail_top, top);
        self.heap.woken_floor = woken_floor;
        if self.heap.top() > top {
            self.collect_leftovers(top);
        }
        self.heap.set_boundary(boundary);
    }

    /// `once/1`, from Rust. Cells made before the call stay valid.
    pub fn solve_once(&mut self, module: Atom, goal: Cell) -> Outcome {
        let query =
            self.open(Start { module, goal, names: Vec::new(), demand: Demand::Some, variables: None });
        self.first_answer(query)
    }

    /// The same, for a caller that will not look at the bindings.
    pub fn prove(&mut self, module: Atom, goal: Cell, names: &[NamedVariable]) -> Outcome {
        let query = self.open_query(module, goal, names, Demand::Existence);
        self.first_answer(query)
    }

    fn first_answer(&mut self, mut query: Query) -> Outcome {
        let outcome = self.next_answer(&mut query);
        self.close_query(query).and(outcome)
    }

    /// Cells made before this stay valid until the query is closed. `names` are for messages.
    pub fn open_query(&mut self, module: Atom, goal: Cell, names: &[NamedVariable], demand: Demand) -> Query {
        let unbound = names
            .iter()
            .map(|named| (self.heap.deref(named.cell), named.name))
            .filter(|(cell, _)| cell.is_var());
        let names = unbound.map(|(cell, name)| (Var(cell.index()), name)).collect();
        let variables = Some(self.heap.variables(goal).into_iter().map(Var::cell).collect());
        self.open(Start { module, goal, names, demand, variables })
    }

    fn open(&mut self, start: Start) -> Query {
        let in_use = if self.base == 0 { 0 } else { self.code.registers + SPARE_REGISTERS };
        let Machine { base, frame, continuation, site, context, entry_level, restored, shallow, .. } = *self;
        let (boundary, registers) =
            (self.heap.boundary(), SmallVec::from_slice(&self.stack.cells()[..in_use]));
        let outer = Outer {
            base,
            frame,
            continuation,
            site,
            context,
            entry_level,
            restored,
            shallow,
            boundary,
            woken_floor: self.heap.hide_woken(),
            registers,
        };
        if self.base == 0 {
            self.native_stack_start = native_stack_position();
            self.note_outermost_query();
        }
        // The code that is waiting must not be swept, so its addresses go where the sweep looks.
        self.set_registers(
            0,
            &[site, shallow.alternative].map(|pc| Cell::from_bits(pc.bits() | Tag::Int as u64)),
        );
        self.push_choice(NO_MORE.pc(), 2);
        (self.base, self.shallow) = (self.choices.level(), Shallow::default());
        self.begin_search(start);
        Query { has_started: false, outer: Some(outer), base: self.base }
    }

    /// Undoes the last answer and finds the next. Cells made or dereferenced since the last are stale.
    pub fn next_answer(&mut self, query: &mut Query) -> Outcome {
        if query.outer.is_none() {
            return Ok(false);
        }
        self.resume_search();
        let has_started = std::mem::replace(&mut query.has_started, true);
        let outcome = self.sparing_atoms(|m| {
            let start = if has_started { Ok(fail()) } else { m.start() };
            let mut outcome = m.run(start);
            while matches!(outcome, Ok(true)) && !m.is_new_answer() {
                outcome = m.run(Ok(fail()));
            }
            outcome
        });
        if !matches!(outcome, Ok(true)) {
            self.leave(query);
        }
        outcome
    }

    /// Starts the running query from its base.
    pub(crate) fn start(&mut self) -> Outcome<Pc> {
        let Start { module, goal, ref names, .. } = self.watch.search().start;
        let names = names.clone();
        (self.continuation, self.site) = (ANSWER.pc(), Pc::NONE);
        self.ensure_native_stack("built-ins that call goals")?;
        if names.is_empty() {
            return self.call(module, goal);
        }
        self.heap.reserve(0);
        let (code, parameters) = self.compiler().single_goal(module, goal, &names)?;
        Ok(self.start_code(&code, &parameters))
    }

    /// For Rust code that recurses: an error, naming `what` is nested, before the stack overflows.
    pub fn ensure_native_stack(&self, what: &str) -> Outcome<()> {
        if self.native_stack_start.abs_diff(native_stack_position()) <= self.native_stack {
            return Ok(());
        }
        Err(Exception::resource(atom!("c_stack")).because(format!("{what} are nested too deeply")))
    }

    pub fn may_have_more(&self, query: &Query) -> bool {
        query.outer.is_some() && (!query.has_started || self.choices.level() > query.base)
    }

    /// Keeps the bindings of the last answer. Clean-up handlers run, and may raise.
    pub fn close_query(&mut self, mut query: Query) -> Outcome<()> {
        if query.outer.is_none() {
            return Ok(());
        }
        let outcome = self.cut(query.base);
        self.pop_choice();
        self.leave(&mut query);
        outcome
    }

    fn leave(&mut self, query: &mut Query) {
        let Some(outer) = query.outer.take() else { return };
        Outer {
            base: self.base,
            frame: self.frame,
            continuation: self.continuation,
            site: self.site,
            context: self.context,
            entry_level: self.entry_level,
            restored: self.restored,
            shallow: self.shallow,
            ..
        } = outer;
        self.set_registers(0, &outer.registers);
        self.heap.set_boundary(outer.boundary);
        self.heap.woken_floor = outer.woken_floor;
        self.heap.reserve(0);
        self.end_search();
        self.release_memory();
    }
}
