//! The text of `format/2`. The first line of the input picks the arguments, one for each byte.

use std::cell::RefCell;

use crate::machine::Machine;
use crate::term::Cell;

/// `~@` calls an argument. Only the lists among these would do anything as a goal: they would load files.
const ARGUMENTS: &str = r#"[
    true, fail, 'a b', 'é\n\t∀', "text", `codes`, [a, 'é'], [], [a|_], _, f(X, X, '$VAR'(1)), - 1,
    0, 1, 7, 36, -1, -12345, 955, 55296, 1114112, 1152921504606846975, -100000000000000000000000, 1r3,
    0.0, -0.0, 0.5, 9.995, -1.0e-7, 1.0e300, 5.0e-324, inf, nan, 1 + 2, 1 / 0, [quoted(true), max_depth(2)]
]"#;
/// It bounds the text that a directive may make.
const STACK_LIMIT: usize = 1 << 20;

thread_local! {
    static MACHINE: RefCell<Machine> = RefCell::default();
}

pub fn check(bytes: &[u8]) {
    let mut lines = bytes.splitn(2, |&byte| byte == b'\n');
    let (Some(picks), Some(text)) = (lines.next(), lines.next()) else { return };
    let text = String::from_utf8_lossy(text);
    let written = MACHINE.with_borrow_mut(|m| {
        m.flags.stack_limit = STACK_LIMIT;
        m.scoped(|m| {
            let all = m.read_one(ARGUMENTS).ok().flatten().expect("the arguments are a term").term;
            let all = m.heap.list_items(all).expect("the arguments are a list");
            let mut picked: Vec<Cell> =
                picks.iter().map(|&pick| all[usize::from(pick) % all.len()]).collect();
            if text.contains('~') && text.contains('@') {
                picked.retain(|&argument| m.heap.as_cons(argument).is_none());
            }
            let (format, arguments) = (m.heap.string(&text), m.heap.list(picked));
            m.capture_output(|m, stream| m.format(stream, format, arguments))
        })
        .inspect_err(|exception| assert!(!m.explain_exception(exception).message.is_empty()))
    });
    if !text.contains('~') {
        assert_eq!(written.ok(), picks.is_empty().then(|| (true, text.into_owned())));
    }
}
