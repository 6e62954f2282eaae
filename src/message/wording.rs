//! Plain words for the atoms inside error terms.

/// What a type or a domain asks for, where its name does not say so.
const KINDS: &[(&str, &str)] = &[
    ("atomic", "an atom, a number or a string"),
    ("bool", "true or false"),
    ("boolean", "true or false"),
    ("byte", "a byte, from 0 to 255"),
    ("callable", "a goal"),
    ("character", "a single character"),
    ("chars", "a list of characters"),
    ("clpfd_domain", "a domain"),
    ("clpfd_expression", "an integer expression"),
    ("clpfd_reifiable_expression", "a constraint or a truth value"),
    ("codes", "a list of character codes"),
    ("compound", "a compound term"),
    ("evaluable", "an arithmetic expression"),
    ("flag_value", "a value that the flag can take"),
    ("free_of_attvar", "a term whose variables have no constraints"),
    ("in_byte", "a byte or -1"),
    ("in_character", "a single character or end_of_file"),
    ("io_mode", "read, write, append or update"),
    ("non_empty_list", "a list that is not empty"),
    ("nonneg", "an integer that is not negative"),
    ("not_less_than_one", "an integer of 1 or more"),
    ("not_less_than_zero", "an integer that is not negative"),
    ("operator_priority", "a priority from 0 to 1200"),
    ("operator_specifier", "one of xfx, xfy, yfx, fy, fx, xf and yf"),
    ("order", "one of <, = and >"),
    ("pair", "a pair Key-Value"),
    ("predicate_indicator", "Name/Arity"),
    ("prolog_flag", "the name of a flag"),
    ("source_sink", "a file name"),
    ("stream_or_alias", "a stream or the alias of one"),
    ("text", "text"),
    ("var", "an unbound variable"),
    ("when_condition", "a condition to wait for"),
];

/// How to give what a type or a domain asks for.
const KIND_ADVICE: &[(&str, &str)] = &[
    ("clpfd_domain", "write `1..9`, `0..sup` or `1..3 \\/ 7`, with bounds that are integers by now"),
    (
        "clpfd_expression",
        "constraints take integers and variables, with + - * // div mod rem ^ min max abs; \
         divide with `//`, and relate other terms with `=` or dif/2",
    ),
    (
        "clpfd_reifiable_expression",
        "the connectives join comparisons such as `X #< Y`, `X in 1..3`, variables, 0 and 1",
    ),
    (
        "free_of_attvar",
        "tables and numbervars/3 take no constrained variables: post the constraint after the call, \
         or take it off with copy_term/3",
    ),
    (
        "labeling_option",
        "the options are leftmost, ff, ffc, min, max, up, down, step, enum, bisect, min(Expr) and max(Expr)",
    ),
    ("when_condition", "use nonvar(X), ground(X) or ?=(X, Y), joined by `,` and `;`"),
];

/// The name, the message and the advice of errors that have one atom as their argument.
const FAULTS: &[(&str, &str, &str)] = &[
    ("zero_divisor", "division by zero", "test the divisor first, with `Divisor =\\= 0`"),
    ("undefined", "the result of this arithmetic is undefined", ""),
    ("float_overflow", "the result is too large for a float", "integers have no limit: use `^` and `//`"),
    ("float_underflow", "the result is too small for a float", ""),
    ("acyclic_term", "the term is cyclic, and this needs a finite one", ""),
    ("character", "this is not a character", ""),
    ("character_code", "this number is not the code of a character", ""),
    ("in_character_code", "this number is not the code of a character", ""),
    ("max_arity", "a term cannot have that many arguments", "keep the values in a list"),
];

pub fn spaced(name: &str) -> String {
    name.replace('_', " ")
}

/// `an integer`, for `integer`.
pub fn kind_phrase(name: &str) -> String {
    let article = if name.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" };
    let known = KINDS.iter().find(|(kind, _)| *kind == name);
    known.map_or_else(|| format!("{article} {}", spaced(name)), |(_, phrase)| (*phrase).to_owned())
}

pub fn kind_advice(name: &str) -> Option<&'static str> {
    KIND_ADVICE.iter().find(|(kind, _)| *kind == name).map(|(_, advice)| *advice)
}

/// The message and the advice for the argument of an evaluation or representation error.
pub fn fault_phrase(name: &str) -> Option<(&'static str, Option<&'static str>)> {
    let &(_, message, help) = FAULTS.iter().find(|(fault, ..)| *fault == name)?;
    Some((message, Some(help).filter(|help| !help.is_empty())))
}

/// A number of bytes as `--stack-limit` takes it.
pub fn size_phrase(bytes: usize) -> String {
    let unit =
        [(30, "g"), (20, "m"), (10, "k")].into_iter().find(|(shift, _)| bytes.trailing_zeros() >= *shift);
    unit.map_or_else(|| bytes.to_string(), |(shift, suffix)| format!("{}{suffix}", bytes >> shift))
}
