//! What `print_message/2` needs from Rust, and the goals that run at the end.

use super::{Builtin, det, reentrant};
use crate::exception::{Outcome, Unwind};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::term::{Atom, Attributes, Cell, Record};

pub const BUILTINS: &[Builtin] = &[
    det("at_halt(:Goal)", "Runs Goal when ponens ends; the goal given last runs first.", at_halt),
    det("version", "Prints the version of ponens.", version),
    det("$report_text(+Kind, +Text)", "Prints a message.", report_text),
    reentrant("$report_ball(+Kind, +Ball)", "Prints what an exception means.", report_ball),
    reentrant("$ball_text(+Ball, -Text)", "Text says what an exception means.", ball_text),
];

#[derive(Default)]
struct HaltGoals(Vec<(Atom, Record)>);

fn at_halt(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, goal) = m.qualified_arg(args[0]);
    m.callable_arg(goal)?;
    let goal = Record::new(&mut m.heap, goal, Attributes::Keep);
    m.state::<HaltGoals>().0.push((module, goal));
    Ok(true)
}

fn version(m: &mut Machine, _: &[Cell]) -> Outcome {
    m.print_aside(concat!("ponens ", env!("CARGO_PKG_VERSION"), "\n"));
    Ok(true)
}

fn report_text(m: &mut Machine, args: &[Cell]) -> Outcome {
    let text = m.borrowed_text_arg(args[1])?.trim_end().to_owned();
    emit(m, args[0], Diagnostic::new(Severity::Note, "message", text))
}

fn report_ball(m: &mut Machine, args: &[Cell]) -> Outcome {
    let diagnostic = m.explain_ball(args[1]);
    emit(m, args[0], diagnostic)
}

fn ball_text(m: &mut Machine, args: &[Cell]) -> Outcome {
    let message = m.explain_ball(args[0]).message;
    let text = m.heap.string(&message);
    m.unify(args[1], text)
}

fn emit(m: &mut Machine, kind: Cell, diagnostic: Diagnostic) -> Outcome {
    let lines =
        |prefix| diagnostic.message.lines().map(|line| format!("{prefix}{line}\n")).collect::<String>();
    let place = m.loader.current.place;
    match m.callable_arg(kind)?.name() {
        atom!("error") => m.report(Diagnostic { severity: Severity::Error, place, ..diagnostic }),
        atom!("warning") => m.report(Diagnostic { severity: Severity::Warning, place, ..diagnostic }),
        atom!("silent") => {}
        atom!("informational") | atom!("banner") if m.reporter.quiet => {}
        atom!("help") | atom!("banner") | atom!("query") => m.print_aside(&lines("")),
        _ => m.print_aside(&lines("% ")),
    }
    Ok(true)
}

impl Machine {
    /// Runs the goals of `at_halt/1`, each once, until the time limit stops one.
    pub fn run_halt_goals(&mut self) {
        while let Some((module, goal)) = self.state::<HaltGoals>().0.pop() {
            let outcome = self.scoped(|m| {
                let goal = m.heap.load(&goal);
                m.solve_once(module, goal)
            });
            match outcome {
                Err(exception) if exception.unwind().is_none() => self.report_exception(&exception),
                Err(exception) if exception.unwind() == Some(Unwind::TimeLimit) => return,
                _ => {}
            }
        }
    }
}
