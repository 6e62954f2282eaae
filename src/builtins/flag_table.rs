//! The flags that exist from the start.

use std::{env, process, thread};

use super::settings::Names;
use crate::exception::{Exception, Outcome};
use crate::flags::{Flags, Loops, Quotes, Unknown};
use crate::machine::Machine;
use crate::machine::native::Mode;
use crate::platform::IS_WINDOWS;
use crate::term::{Atom, Cell, OccursCheck};

/// Below this not even a library can be loaded.
const SMALLEST_STACK_LIMIT: usize = 64 * 1024;
/// The release of SWI-Prolog whose dialect this is, for programs that test for one.
const DIALECT_VERSION: [i64; 3] = [9, 0, 4];

/// A flag whose value lives in a field of the machine, or is fixed.
pub struct NativeFlag {
    pub name: Atom,
    pub get: fn(&mut Machine) -> Cell,
    pub set: Option<fn(&mut Machine, Cell) -> Outcome<()>>,
}

pub const QUOTES: Names<Quotes> = Names(&[
    (atom!("codes"), Quotes::Codes),
    (atom!("chars"), Quotes::Chars),
    (atom!("atom"), Quotes::Atom),
    (atom!("string"), Quotes::String),
]);
const UNKNOWN: Names<Unknown> = Names(&[
    (atom!("error"), Unknown::Error),
    (atom!("warning"), Unknown::Warning),
    (atom!("fail"), Unknown::Fail),
]);
const LOOPS: Names<Loops> = Names(&[
    (atom!("table"), Loops::Table),
    (atom!("error"), Loops::Error),
    (atom!("ignore"), Loops::Ignore),
]);
const NATIVE_CODE: Names<Mode> =
    Names(&[(atom!("true"), Mode::Hot), (atom!("false"), Mode::Off), (atom!("eager"), Mode::Eager)]);
const VERBOSE: Names<bool> = Names(&[(atom!("normal"), false), (atom!("silent"), true)]);
const OCCURS_CHECK: Names<OccursCheck> = Names(&[
    (atom!("true"), OccursCheck::True),
    (atom!("false"), OccursCheck::False),
    (atom!("error"), OccursCheck::Error),
]);

/// A limit in bytes.
macro_rules! space {
    ($name:expr, $field:ident) => {
        NativeFlag {
            name: $name,
            get: |m| bytes(m, m.flags.$field),
            set: Some(|m, value| set_space(m, value, |flags| &mut flags.$field)),
        }
    };
}

const fn fixed(name: Atom, get: fn(&mut Machine) -> Cell) -> NativeFlag {
    NativeFlag { name, get, set: None }
}

/// A flag for the field `m.path`, whose values have `names`.
macro_rules! choice {
    ($name:expr, $($path:ident).+, $names:expr) => {
        NativeFlag {
            name: $name,
            get: |m| $names.name(m.$($path).+),
            set: Some(|m, value| $names.read(m, value, $name).map(|value| m.$($path).+ = value)),
        }
    };
}

/// A flag for the Boolean field `m.flags.field`, which `show` turns into an atom.
macro_rules! switch {
    ($name:expr, $field:ident, $show:expr) => {
        NativeFlag {
            name: $name,
            get: |m| $show(m, m.flags.$field),
            set: Some(|m, value| m.boolean_arg(value).map(|value| m.flags.$field = value)),
        }
    };
}

/// A flag of SWI-Prolog for which only the default is implemented. To store another value would mislead.
macro_rules! only {
    ($name:expr, $value:expr) => {
        NativeFlag {
            name: $name,
            get: |_| $value.into(),
            set: Some(|m, value| match m.atom_arg(value)? {
                value if value == $value => Ok(()),
                _ => Err(Exception::permission(atom!("modify"), atom!("flag"), $name)
                    .because(format!("ponens has only the value {}", $value))),
            }),
        }
    };
}

pub static NATIVE_FLAGS: &[NativeFlag] = &[
    fixed(atom!("bounded"), |_| Cell::boolean(false)),
    fixed(atom!("max_integer"), |m| m.heap.integer(i64::MAX)),
    fixed(atom!("min_integer"), |m| m.heap.integer(i64::MIN)),
    fixed(atom!("integer_rounding_function"), |_| atom!("toward_zero").into()),
    switch!(atom!("char_conversion"), char_conversion, standard_switch),
    switch!(atom!("debug"), debug, standard_switch),
    fixed(atom!("max_arity"), |m| Cell::size(m.flags.max_arity())),
    choice!(atom!("unknown"), flags.unknown, UNKNOWN),
    choice!(atom!("double_quotes"), flags.double_quotes, QUOTES),
    choice!(atom!("back_quotes"), flags.back_quotes, QUOTES),
    choice!(atom!("occurs_check"), heap.occurs_check, OCCURS_CHECK),
    choice!(atom!("verbose"), reporter.quiet, VERBOSE),
    choice!(atom!("loops"), flags.loops, LOOPS),
    NativeFlag {
        name: atom!("native_code"),
        get: |m| NATIVE_CODE.name(m.native_mode()),
        set: Some(|m, value| {
            NATIVE_CODE.read(m, value, atom!("native_code")).map(|mode| m.set_native_mode(mode))
        }),
    },
    NativeFlag { name: atom!("iso"), get: |m| Cell::boolean(m.flags.iso), set: Some(set_iso) },
    NativeFlag {
        name: atom!("stack_limit"),
        get: |m| bytes(m, m.flags.stack_limit),
        set: Some(set_stack_limit),
    },
    space!(atom!("table_space"), table_space),
    space!(atom!("program_space"), program_space),
    space!(atom!("atom_space"), atom_space),
    NativeFlag { name: atom!("memory_limit"), get: |m| bytes(m, m.flags.memory_limit()), set: None },
    NativeFlag {
        name: atom!("argv"),
        get: |m| m.heap.list(m.flags.argv.iter().map(|argument| Atom::new(argument).into())),
        set: Some(set_argv),
    },
    switch!(atom!("prefer_rationals"), prefer_rationals, |_: &Machine, value| Cell::boolean(value)),
    only!(atom!("float_overflow"), atom!("error")),
    only!(atom!("float_zero_div"), atom!("error")),
    only!(atom!("float_undefined"), atom!("error")),
    only!(atom!("float_underflow"), atom!("ignore")),
    only!(atom!("float_rounding"), atom!("to_nearest")),
    only!(atom!("character_escapes"), atom!("true")),
    only!(atom!("var_prefix"), atom!("false")),
    only!(atom!("allow_variable_name_as_functor"), atom!("false")),
    fixed(atom!("os_argv"), |m| m.heap.list(env::args_os().map(|text| os_atom(&text)))),
    fixed(atom!("executable"), |_| os_atom(env::current_exe().unwrap_or_default().as_os_str())),
    fixed(atom!("pid"), |_| Cell::int(process::id().into())),
    fixed(atom!("cpu_count"), |_| Cell::size(thread::available_parallelism().map_or(1, usize::from))),
    fixed(atom!("tmp_dir"), |_| os_atom(env::temp_dir().as_os_str())),
    fixed(atom!("arch"), |_| Atom::new(&format!("{}-{}", env::consts::ARCH, env::consts::OS)).into()),
    fixed(if IS_WINDOWS { atom!("windows") } else { atom!("unix") }, |_| Cell::TRUE),
    fixed(atom!("address_bits"), |_| Cell::int(usize::BITS.into())),
    fixed(atom!("threads"), |_| Cell::boolean(false)),
    fixed(atom!("dialect"), |_| atom!("swi").into()),
    fixed(atom!("version"), |_| Cell::int(DIALECT_VERSION.iter().fold(0, |sum, part| sum * 100 + part))),
    fixed(atom!("version_data"), |m| {
        let [major, minor, patch] = DIALECT_VERSION.map(Cell::int);
        m.heap.compound(atom!("swi"), &[major, minor, patch, Cell::NIL])
    }),
    fixed(atom!("ponens_version"), |_| Atom::new(env!("CARGO_PKG_VERSION")).into()),
    fixed(atom!("max_tagged_integer"), |_| Cell::int(Cell::MAX_INT)),
    fixed(atom!("min_tagged_integer"), |_| Cell::int(Cell::MIN_INT)),
    fixed(atom!("max_char_code"), |_| Cell::int(u32::from(char::MAX).into())),
    fixed(atom!("float_max"), |m| m.heap.float(f64::MAX)),
    fixed(atom!("float_min"), |m| m.heap.float(f64::MIN_POSITIVE)),
];

/// Flags that are only stored, with their first values.
pub static STORED_DEFAULTS: &[(Atom, Atom)] = &[
    (atom!("access_level"), atom!("user")),
    (atom!("autoload"), atom!("true")),
    (atom!("clpfd_goal_expansion"), atom!("true")),
    (atom!("clpfd_monotonic"), atom!("false")),
    (atom!("color_term"), atom!("false")),
    (atom!("debug_on_error"), atom!("true")),
    (atom!("editor"), atom!("default")),
    (atom!("encoding"), atom!("utf8")),
    (atom!("fileerrors"), atom!("true")),
    (atom!("gc"), atom!("true")),
    (atom!("generate_debug_info"), atom!("true")),
    (atom!("last_call_optimisation"), atom!("true")),
    (atom!("on_error"), atom!("print")),
    (atom!("on_warning"), atom!("print")),
    (atom!("optimise"), atom!("false")),
    (atom!("optimise_unify"), atom!("true")),
    (atom!("toplevel_print_anon"), atom!("true")),
    (atom!("tty_control"), atom!("false")),
    (atom!("verbose_load"), atom!("silent")),
    (atom!("write_attributes"), atom!("ignore")),
];

/// Stored flags that hold options of `write_term/2`.
pub static WRITE_OPTION_FLAGS: [Atom; 4] = [
    atom!("answer_write_options"),
    atom!("debugger_write_options"),
    atom!("print_write_options"),
    atom!("toplevel_print_options"),
];

pub fn default_write_options(m: &mut Machine) -> Cell {
    let options = [atom!("portray"), atom!("numbervars"), atom!("quoted")];
    let options = options.map(|name| m.heap.compound(name, &[Cell::TRUE]));
    m.heap.list(options)
}

/// The standard calls the values of its switches `on` and `off`.
fn standard_switch(m: &Machine, value: bool) -> Cell {
    match (m.flags.iso, value) {
        (true, true) => atom!("on").into(),
        (true, false) => atom!("off").into(),
        (false, _) => Cell::boolean(value),
    }
}

fn bytes(m: &mut Machine, size: usize) -> Cell {
    m.heap.integer(size.try_into().unwrap_or(i64::MAX))
}

fn os_atom(text: &std::ffi::OsStr) -> Cell {
    Atom::new(&text.to_string_lossy()).into()
}

fn set_iso(m: &mut Machine, value: Cell) -> Outcome<()> {
    let iso = m.boolean_arg(value)?;
    m.flags.set_iso(iso);
    Ok(())
}

fn set_stack_limit(m: &mut Machine, value: Cell) -> Outcome<()> {
    let limit = m.size_arg(value)?;
    if limit < SMALLEST_STACK_LIMIT {
        let advice = format!("the limit is in bytes, and must be at least {SMALLEST_STACK_LIMIT}");
        return Err(Exception::permission(atom!("limit"), atom!("stacks"), value).because(advice));
    }
    set_space(m, value, |flags| &mut flags.stack_limit)
}

fn set_space(m: &mut Machine, value: Cell, field: fn(&mut Flags) -> &mut usize) -> Outcome<()> {
    *field(&mut m.flags) = m.size_arg(value)?;
    crate::memory::set_ceiling(m.flags.memory_ceiling());
    m.heap.ask_for_poll();
    Ok(())
}

fn set_argv(m: &mut Machine, value: Cell) -> Outcome<()> {
    let arguments = m.list_arg(value)?.into_iter().map(|item| Ok(m.text_arg(item)?.into_owned()));
    m.flags.argv = arguments.collect::<Outcome<_>>()?;
    Ok(())
}
