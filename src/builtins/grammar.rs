//! Grammar rules and expansion. `phrase/2,3` are in `stdlib/system/grammar.pl`.

use super::{Builtin, det, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Functor};

pub const BUILTINS: &[Builtin] = &[
    det(
        "dcg_translate_rule(+Rule, -Clause)",
        "Clause is the translation of the grammar rule Rule.",
        translate_rule,
    )
    .pure(),
    reentrant(
        "expand_term(+Term, -Expanded)",
        "Expanded is what loading makes of Term, by term_expansion/2, grammar rules and goal_expansion/2.",
        expand_term,
    ),
    reentrant(
        "expand_goal(+Goal, -Expanded)",
        "Expanded is Goal as goal_expansion/2 rewrites it.",
        expand_goal,
    ),
    det("$dcg_goal(:Body, ?Before, ?After, -Goal)", "Goal runs the grammar body.", dcg_goal).pure(),
    det("$phrase_goal(:Body, ?List, ?Rest, -Goal)", "Goal runs the grammar body on lists.", phrase_goal)
        .pure(),
];

fn translate_rule(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.heap.match_args::<2>(m.bound_arg(args[0])?, atom!("-->")).is_none() {
        return Ok(false);
    }
    let clause = m.translate_rule(args[0])?;
    m.unify(args[1], clause)
}

fn expand_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let expanded = m.expand_term(m.source_module(), args[0])?;
    m.unify(args[1], expanded)
}

fn expand_goal(m: &mut Machine, args: &[Cell]) -> Outcome {
    let expanded = m.expand_goal(m.source_module(), args[0])?;
    m.unify(args[1], expanded)
}

fn dcg_goal(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, body) = m.qualified_arg(args[0]);
    let goal =
        m.bound_arg(body).and_then(|body| m.translate_body(body, args[1], args[2])).map_err(from_phrase)?;
    let goal = m.heap.compound(atom!(":"), &[module.into(), goal]);
    m.unify(args[3], goal)
}

/// Looks at the first cell of each list only, so that a call takes constant time.
fn phrase_goal(m: &mut Machine, args: &[Cell]) -> Outcome {
    match args[1..3]
        .iter()
        .find(|&&list| !list.is_var() && list != Cell::NIL && m.heap.as_cons(list).is_none())
    {
        Some(&other) => Err(from_phrase(Exception::type_error(atom!("list"), other))),
        None => dcg_goal(m, args),
    }
}

fn from_phrase(exception: Exception) -> Exception {
    exception.raised_by(Functor::new(atom!("phrase"), 3))
}
