//! Running rules: which way each one runs, and what a round adds.

use std::ops::Range;

use super::join::{Halt, Host, Join};
use super::parallel::{Job, Worker};
use super::plan::{Plan, Step, plan};
use super::relation::RelationId;
use super::solve::{Solver, blamed};
use super::values::Row;
use super::{Saturation, Stop};
use crate::exception::Outcome;
use crate::machine::Machine;

/// Rows to visit from which threads pay.
const PARALLEL_WORK: usize = 1 << 19;
/// With less work for each driving row, merging would take as long as the join.
const PARALLEL_FAN_OUT: usize = 4;
/// A plan is made again when there are this many times the facts that it was made for.
const REPLAN_GROWTH: usize = 8;
/// Rows visited between two looks at the limits, and how many the start of a rule counts for.
const POLL_INTERVAL: usize = 1 << 16;
const TASK_WORK: usize = 64;

/// A rule, and the premise whose newest rows drive it. With none, it reads all rows.
pub type Task = (usize, Option<usize>);

impl Saturation {
    /// Adds the rule's conclusions to its relation, unseen until the round ends.
    pub(super) fn run(&mut self, m: &mut Machine, task: Task) -> Outcome<Option<Stop>> {
        let head = self.program.rules[task.0].head;
        let was_changed = self.program.database.relations.borrow()[head.0].has_new_rows();
        let outcome = self.conclude(m, task);
        if !was_changed && self.program.database.relations.borrow()[head.0].has_new_rows() {
            self.changing.push(head);
        }
        match outcome {
            Err(Halt::Raised(exception)) => blamed(m, &self.program.rules[task.0], Err(exception)),
            Err(_) => Ok(Some(Stop::MemoryLimit)),
            Ok(()) => Ok(None),
        }
    }

    fn conclude(&mut self, m: &mut Machine, (number, driver): Task) -> Result<(), Halt> {
        let (database, rule) = (&*self.program.database, &self.program.rules[number]);
        self.work_since_poll += TASK_WORK;
        if self.work_since_poll > POLL_INTERVAL + TASK_WORK * self.program.predicates.len() {
            self.work_since_poll = 0;
            Solver { m, database, rule }.poll(0)?;
        }
        let relations = database.relations.borrow();
        if rule.premises().any(|(_, id)| relations[id.0].visible == 0) {
            return Ok(());
        }
        let touched = rule.premises().map(|(_, id)| id).chain(rule.strict.iter().copied()).chain([rule.head]);
        let meets_variables = { touched }.any(|id| !relations[id.0].general.is_empty());
        let is_general = rule.is_general || meets_variables;
        let newest = rule
            .premises()
            .find(|&(position, _)| Some(position) == driver)
            .map(|(_, id)| relations[id.0].newest());
        drop(relations);
        if !is_general {
            match self.join(m, (number, driver), newest.clone()) {
                Err(Halt::NeedsVariables) => self.program.rules[number].is_general = true,
                outcome => return outcome,
            }
        }
        let (database, rule) = (&*self.program.database, &self.program.rules[number]);
        for row in (Solver { m, database, rule }).conclusions(driver.zip(newest))? {
            database.relations.borrow_mut()[rule.head.0].insert(&row, &database.values.borrow());
        }
        Ok(())
    }

    /// Makes the plan if need be, and brings its indexes up to date.
    fn prepare(&mut self, (number, driver): Task) -> usize {
        let (rule, mut relations) =
            (&self.program.rules[number], self.program.database.relations.borrow_mut());
        let slot = driver.map_or(0, |position| position + 1);
        let plans = &mut self.plans[number];
        plans.resize_with(plans.len().max(slot + 1), || None);
        plans[slot].take_if(|plan| self.total > REPLAN_GROWTH * plan.facts);
        let has_rules = |id: RelationId| !self.program.predicates[id.0].rules.is_empty();
        let is_complete = |id: RelationId| !has_rules(id) || self.levels[id.0] < self.levels[rule.head.0];
        let plan = plans[slot].get_or_insert_with(|| Plan {
            steps: plan(rule, driver, &mut relations, &is_complete),
            facts: self.total,
            fan_out: 0,
            is_sequential: false,
        });
        for step in &plan.steps {
            if let Step::Lookup { relation, index, .. } | Step::NoMatch { relation, index, .. } = *step {
                relations[relation.0].update_index(index);
            }
        }
        slot
    }

    fn join(&mut self, m: &mut Machine, task: Task, newest: Option<Range<u32>>) -> Result<(), Halt> {
        let slot = self.prepare(task);
        let (database, rule) = (&*self.program.database, &self.program.rules[task.0]);
        let Some(plan) = &mut self.plans[task.0][slot] else { return Ok(()) };
        std::mem::swap(&mut self.output.set, &mut database.relations.borrow_mut()[rule.head.0].set);
        let relations = database.relations.borrow();
        let rows = newest.or(match plan.steps.first() {
            Some(Step::Scan { relation, .. }) => Some(0..relations[relation.0].visible),
            _ => None,
        });
        let (count, head) = (rows.as_ref().map_or(0, Range::len), &rule.head_args[..]);
        let registers: Row = rule.registers.iter().map(|value| value.unwrap_or(0)).collect();
        let fan_out = if plan.fan_out == 0 {
            PARALLEL_FAN_OUT * plan.steps.len().saturating_sub(1)
        } else {
            plan.fan_out
        };
        let is_large = fan_out >= PARALLEL_FAN_OUT && count * fan_out >= PARALLEL_WORK && !head.is_empty();
        let mut work = None;
        if let Some(rows) = rows.clone().filter(|_| is_large && self.threads > 1 && !plan.is_sequential) {
            let (values, bytes) = (database.values.borrow(), m.flags.stack_limit / self.threads);
            let worker =
                Worker { values: &values, interrupt: &m.interrupt, deadline: m.first_deadline(), bytes };
            let job = Job {
                worker,
                threads: self.threads,
                relations: &relations,
                steps: &plan.steps,
                head,
                registers: &registers,
                rows,
            };
            work = job.run(&mut self.output);
            plan.is_sequential = work.is_none();
        }
        let host = Solver { m, database, rule };
        let mut join = Join {
            host,
            relations: &relations,
            head,
            known: None,
            registers,
            output: &mut self.output,
            work: 0,
        };
        let outcome = match work {
            Some(_) => join.host.poll(join.output.set.bytes()),
            None => join.run(&plan.steps, rows),
        };
        plan.fan_out = (work.unwrap_or(join.work) / count.max(1)).max(1);
        self.work_since_poll += join.work;
        drop(relations);
        let relation = &mut database.relations.borrow_mut()[rule.head.0];
        std::mem::swap(&mut self.output.set, &mut relation.set);
        relation.append(&self.output.values, std::mem::take(&mut self.output.count));
        self.output.values.clear();
        outcome
    }
}
