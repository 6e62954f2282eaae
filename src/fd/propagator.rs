//! Propagators, and running them to a fixed point.
//!
//! A propagator is the term `Name(Queued, Dead, Arguments...)` on the heap. So backtracking, copying and the
//! collector need to know nothing of constraints.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::domain::Domain;
use super::int::Int;
use super::solver::{CHASES, Event, Extent, Solver, WAITING};
use super::{ATTRIBUTE, Step, Stop, function, global, linear, order, reify};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Compound, Heap, Tag};

const QUEUED: usize = 1;
const DEAD: usize = 2;
const OWN_ARGS: usize = 2;
const NO: Cell = Cell::int(0);
const YES: Cell = Cell::int(1);
/// The work between two looks at the clock and the memory. To read a variable or a word counts as one.
const PERIOD: usize = 1 << 14;
/// A bound of an infinite domain wakes others only the first few times that it moves, or early in a
/// propagation, and only while it is small. Otherwise `X #> Y, Y #> X, X #> 0` would never end, and each new
/// link of a chain such as `N #> 0, N #= M + 1` would go through all the others.
const CHASES_OF_A_VARIABLE: i64 = 6;
const EARLY_CHASES: usize = 16;
const CHASED_BITS: usize = 1 << 12;

pub enum Status {
    Waiting,
    /// It holds whatever happens, or has posted others that say the same.
    Entailed,
}

pub struct Kind {
    /// Gets the propagator's own arguments. It runs again if it narrows a variable that it waits for.
    pub run: fn(&mut Solver, Compound) -> Step<Status>,
    /// The goal that an answer shows for it.
    pub residual: fn(&mut Solver, Compound) -> Cell,
    /// It runs only when no other is due.
    pub is_slow: bool,
}

#[inline(always)]
fn kind(name: Atom) -> &'static Kind {
    match name {
        atom!("$differ") => &linear::DIFFER,
        atom!("$linear") => &linear::LINEAR,
        atom!("$function") => &function::FUNCTION,
        atom!("$order") => &order::ORDER,
        atom!("$reified") => &reify::REIFIED,
        atom!("$member") => &reify::MEMBER,
        atom!("$connective") => &reify::CONNECTIVE,
        _ => global::kind(name),
    }
}

/// Empty, except while the solver works.
#[derive(Default)]
pub struct Agenda {
    /// The quick propagators that are due, and the slow.
    queues: [VecDeque<Cell>; 2],
    /// The entries of `Heap::woken` below this hold nothing for the solver.
    absorbed: usize,
    chases: usize,
    /// Since the last look at the limits.
    work: usize,
}

#[inline(always)]
fn own_args(heap: &Heap, propagator: Cell) -> Compound {
    let whole = heap.compound_at(propagator);
    let functor = crate::term::Functor::new(whole.name(), whole.arity() - OWN_ARGS);
    Compound { functor, args: whole.args + OWN_ARGS }
}

/// The solver's own lists hold no variables to follow.
#[inline(always)]
fn each_alive(heap: &Heap, mut list: Cell) -> impl Iterator<Item = Cell> {
    let all = std::iter::from_fn(move || {
        let at = (list.tag() == Tag::List).then(|| list.index())?;
        list = heap.at(at + 1);
        Some(heap.at(at))
    });
    all.filter(|propagator| heap.at(propagator.index() + DEAD) == NO)
}

impl Machine {
    /// Lets `work` post constraints and narrow domains, and then propagates.
    #[inline]
    pub fn solve_fd(&mut self, work: impl FnOnce(&mut Solver) -> Step) -> Outcome {
        self.agenda.absorbed = self.heap.woken_floor;
        let mut solver = Solver { m: self };
        let result = solver.absorb_woken().and_then(|()| work(&mut solver)).and_then(|()| solver.propagate());
        self.agenda.chases = 0;
        let Err(stop) = result else { return Ok(true) };
        for propagator in self.agenda.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.heap.assign_lastingly(propagator.index() + QUEUED, NO);
        }
        if let Stop::Raise(exception) = stop { Err(exception) } else { Ok(false) }
    }

    /// Takes the solver's share out of the woken variables, and acts on it.
    pub fn propagate_woken(&mut self) -> Outcome {
        self.solve_fd(|_| Ok(()))
    }
}

impl Solver<'_> {
    /// Makes a propagator that waits for the event on each of the variables, and is due.
    pub fn post(&mut self, name: Atom, args: &[Cell], watched: impl IntoIterator<Item = Cell>, event: Event) {
        let all: SmallVec<[Cell; 16]> = [NO, NO].iter().chain(args).copied().collect();
        let propagator = self.m.heap.compound(name, &all);
        for x in watched {
            if self.m.heap.deref(x).is_var() {
                let place = self.attribute(x).index() + WAITING + event as usize;
                self.wait(place, propagator);
                self.m.note_constrained(x);
            }
        }
        self.schedule(propagator);
    }

    fn wait(&mut self, place: usize, propagator: Cell) {
        let list = self.m.heap.compound(atom!("."), &[propagator, self.m.heap.at(place)]);
        self.m.heap.assign(place, list);
    }

    #[inline(always)]
    fn schedule(&mut self, propagator: Cell) {
        let heap = &mut self.m.heap;
        if heap.at(propagator.index() + QUEUED) == NO && heap.at(propagator.index() + DEAD) == NO {
            heap.assign_lastingly(propagator.index() + QUEUED, YES);
            let is_slow = kind(heap.compound_at(propagator).name()).is_slow;
            self.m.agenda.queues[usize::from(is_slow)].push_back(propagator);
        }
    }

    #[inline]
    pub(super) fn schedule_waiting(&mut self, attribute: Cell, event: Event) {
        for place in event as usize..=Event::Domain as usize {
            let mut list = self.m.heap.at(attribute.index() + WAITING + place);
            while list.tag() == Tag::List {
                self.schedule(self.m.heap.at(list.index()));
                list = self.m.heap.at(list.index() + 1);
            }
        }
    }

    /// Whether the running propagator, which has these arguments, has woken itself.
    pub(super) fn is_due(&self, args: Compound) -> bool {
        self.m.heap.at(args.args - OWN_ARGS - 1 + QUEUED) == YES
    }

    pub(super) fn may_chase(&mut self, attribute: Cell, domain: &Domain) -> bool {
        let place = attribute.index() + CHASES;
        let earlier = self.m.heap.at(place).int_value();
        if earlier < CHASES_OF_A_VARIABLE {
            self.m.heap.assign(place, Cell::int(earlier + 1));
        }
        self.m.agenda.chases += 1;
        let is_allowed = earlier < CHASES_OF_A_VARIABLE || self.m.agenda.chases <= EARLY_CHASES;
        let is_modest = |(min, max): &(Int, Int)| min.bits().max(max.bits()) <= CHASED_BITS;
        earlier == 0 || is_allowed && domain.intervals().iter().all(is_modest)
    }

    fn propagate(&mut self) -> Step {
        loop {
            self.absorb_woken()?;
            let [quick, slow] = &mut self.m.agenda.queues;
            let Some(propagator) = quick.pop_front().or_else(|| slow.pop_front()) else { break };
            self.m.heap.assign_lastingly(propagator.index() + QUEUED, NO);
            if self.m.heap.at(propagator.index() + DEAD) == NO {
                let args = own_args(&self.m.heap, propagator);
                self.spend(args.arity())?;
                if let Status::Entailed = (kind(args.name()).run)(self, args)? {
                    self.m.heap.assign(propagator.index() + DEAD, YES);
                }
            }
        }
        Ok(())
    }

    /// Counts work, and now and then raises what an interrupt or a limit asks for.
    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Step {
        self.m.agenda.work += work;
        if self.m.agenda.work > PERIOD {
            self.m.agenda.work = 0;
            self.m.check_limits()?;
        }
        Ok(())
    }

    /// Before a graph is built that has an edge for each value of each of the variables.
    pub(super) fn afford_graph(&mut self, xs: &[Cell]) -> Step {
        const CELLS_PER_EDGE: usize = 6;
        let size = |&x: &Cell| self.size(x).small().map_or(usize::MAX, |size| size as usize);
        let edges = xs.iter().map(size).fold(0, usize::saturating_add);
        self.m.ensure_room(edges.saturating_mul(CELLS_PER_EDGE))?;
        self.spend(edges)
    }

    /// The members of each list in a list of lists, which may all be the same long one.
    pub(super) fn members_of_each(&mut self, lists: &[Cell]) -> Step<Vec<Vec<Cell>>> {
        let mut total = 0;
        let read = |&list: &Cell| {
            let members = self.m.fd_list_arg(list)?;
            total += members.len();
            self.m.ensure_room(2 * total)?;
            self.spend(members.len()).map(|()| members)
        };
        lists.iter().map(read).collect()
    }

    /// Acts on the variables that have been bound. What other modules attached to them stays woken.
    #[inline(always)]
    pub(super) fn absorb_woken(&mut self) -> Step {
        if self.m.agenda.absorbed < self.m.heap.woken.len() { self.absorb_bindings() } else { Ok(()) }
    }

    fn absorb_bindings(&mut self) -> Step {
        let (mut next, mut kept) = (self.m.agenda.absorbed, self.m.agenda.absorbed);
        while let Some(&[mut chain, value]) = self.m.heap.woken[next..].first_chunk() {
            next += 2;
            if let Some(attribute) = self.m.heap.attribute_in(chain, ATTRIBUTE) {
                self.absorb(attribute, self.m.heap.deref(value))?;
                let is_alone = self.m.heap.each_attribute(chain).nth(1).is_none();
                chain = if is_alone { Cell::NIL } else { self.m.heap.chain_with(chain, ATTRIBUTE, None) };
            }
            if chain != Cell::NIL {
                self.m.heap.woken[kept..kept + 2].copy_from_slice(&[chain, value]);
                kept += 2;
            }
        }
        self.m.heap.woken.truncate(kept);
        self.m.agenda.absorbed = kept;
        Ok(())
    }

    #[inline(always)]
    fn absorb(&mut self, attribute: Cell, value: Cell) -> Step {
        let extent = Extent::of(&self.m.heap, attribute);
        if value.is_var() {
            return self.merge(attribute, extent, value);
        }
        let integer =
            Int::of(&self.m.heap, value).ok_or_else(|| Exception::type_error(atom!("integer"), value))?;
        Stop::unless(extent.contains(&self.m.heap, &integer))?;
        self.schedule_waiting(attribute, Event::Value);
        Ok(())
    }

    /// Hands the domain and the propagators of a variable over to the one that it was bound to.
    fn merge(&mut self, lost: Cell, extent: Extent, var: Cell) -> Step {
        let kept = self.attribute(var);
        for place in WAITING..=WAITING + Event::Domain as usize {
            let waiting: Vec<Cell> = each_alive(&self.m.heap, self.m.heap.at(lost.index() + place)).collect();
            waiting.into_iter().rev().for_each(|propagator| self.wait(kept.index() + place, propagator));
        }
        self.schedule_waiting(kept, Event::Value);
        self.restrict(var, &extent.domain(&self.m.heap))
    }

    /// The propagators that wait for a variable, the newest of each event first.
    pub fn propagators(&self, x: Cell) -> impl Iterator<Item = Cell> {
        let heap = &self.m.heap;
        let attribute = super::solver::attribute_of(heap, heap.deref(x));
        let places = attribute
            .into_iter()
            .flat_map(|found| (0..=Event::Domain as usize).map(move |event| found.index() + WAITING + event));
        places.flat_map(|place| each_alive(heap, heap.at(place)))
    }

    /// The goals that say what is known of a variable. Their propagators die, so that none is shown twice.
    pub fn take_residual_goals(&mut self, var: Cell) -> Vec<Cell> {
        let (domain, mut goals) = (self.domain(var), Vec::new());
        let has_waited = super::solver::attribute_of(&self.m.heap, var).is_some_and(|attribute| {
            (0..=Event::Domain as usize)
                .any(|event| self.m.heap.at(attribute.index() + WAITING + event) != Cell::NIL)
        });
        if !(has_waited && domain.complement().is_empty()) {
            let domain = domain.term(&mut self.m.heap);
            goals.push(self.m.heap.compound(atom!("in"), &[var, domain]));
        }
        for propagator in self.propagators(var).collect::<Vec<_>>() {
            if self.m.heap.at(propagator.index() + DEAD) == NO {
                self.m.heap.assign(propagator.index() + DEAD, YES);
                let args = own_args(&self.m.heap, propagator);
                goals.push((kind(args.name()).residual)(self, args));
            }
        }
        goals
    }

    /// The dereferenced arguments of a propagator, as far as asked for.
    #[inline(always)]
    pub fn args<const N: usize>(&self, args: Compound) -> [Cell; N] {
        std::array::from_fn(|position| self.m.heap.arg(args, position))
    }
}
