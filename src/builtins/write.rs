//! Writing terms.

use super::text_args::SHORT_TEXT;
use super::write_style::Style;
use super::{Builtin, det, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::stream::StreamId;
use crate::syntax::write::{Notation, Pause, WriteOptions, Writer, full_stop};
use crate::term::{Cell, Functor};

pub const BUILTINS: &[Builtin] = &[
    det("write(+Term)", "Writes Term with operators and without quotes.", write),
    det("write(+Stream, +Term)", "As write/1, to Stream.", write),
    det("writeln(+Term)", "Writes Term as write/1 does, and ends the line.", writeln),
    det("writeln(+Stream, +Term)", "As writeln/1, to Stream.", writeln),
    det("writeq(+Term)", "Writes Term with quotes where they are needed to read it back.", writeq),
    det("writeq(+Stream, +Term)", "As writeq/1, to Stream.", writeq),
    reentrant(
        "print(+Term)",
        "Writes Term as writeq/1 does, but lets portray/1 write any part of it.",
        print,
    ),
    reentrant("print(+Stream, +Term)", "As print/1, to Stream.", print),
    det("write_canonical(+Term)", "Writes Term with quotes and without operators.", write_canonical),
    det("write_canonical(+Stream, +Term)", "As write_canonical/1, to Stream.", write_canonical),
    reentrant(
        "write_term(+Term, +Options)",
        "Writes Term as Options say: quoted, ignore_ops, numbervars, max_depth, priority, spacing, \
         variable_names, portray, module, dotlists, brace_terms, character_escapes, fullstop, nl.",
        write_term,
    ),
    reentrant("write_term(+Stream, +Term, +Options)", "As write_term/2, to Stream.", write_term),
];

impl Machine {
    /// As `write/1`, with the operators of `user`.
    pub fn write_options(&self) -> WriteOptions<'_> {
        let (notation, spacing) = (self.notation, self.notation == Notation::Formulas);
        let (iso, room) = (self.flags.iso, self.text_limit());
        WriteOptions { iso, notation, spacing, room, patience: self, ..WriteOptions::plain(&self.operators) }
    }

    /// Why a writer with those options gave up.
    #[cold]
    pub fn unfinished_text(&self) -> Exception {
        self.check_time()
            .err()
            .unwrap_or_else(|| self.too_much_text("the text of the term", self.text_limit()))
    }

    /// The term as `writeq/1` writes it.
    pub fn show(&self, term: Cell) -> String {
        self.write_options().quoted().text(&self.heap, term)
    }

    /// The stream that comes before the last `count` arguments, or else the current output; and those
    /// arguments.
    pub fn split_output<'a>(&mut self, args: &'a [Cell], count: usize) -> Outcome<(StreamId, &'a [Cell])> {
        let (stream, rest) = args.split_at(args.len() - count);
        let id = match stream.first() {
            Some(&stream) => self.output_arg(stream)?,
            None => self.current_output()?,
        };
        Ok((id, rest))
    }

    /// Appends a term to `out`, within the limit on text. It runs Prolog only for a style with `portray`.
    pub(super) fn render(&mut self, term: Cell, style: &Style, out: &mut String) -> Outcome<()> {
        if style.is_plain() && self.notation == Notation::Prolog && self.heap.append_text(term, out).is_some()
        {
            return self.ensure_text(out.len());
        }
        let hook = Functor::new(atom!("portray"), 1);
        let has_hook = style.portray && self.program.visible(atom!("user"), hook).is_some();
        let mut writer = Writer::new(&style.variable_names).offering_subterms(has_hook);
        writer.start(&self.heap, term, &style.options(self));
        while let Some(pause) = writer.resume(&self.heap, &style.options(self), out) {
            let Pause::Before(part) = pause else { return Err(self.unfinished_text()) };
            self.check_interrupts()?;
            if self.portray(part, out)? {
                writer.skip();
            }
        }
        Ok(())
    }

    fn portray(&mut self, term: Cell, out: &mut String) -> Outcome {
        self.scoped(|m| {
            let goal = m.heap.compound(atom!("portray"), &[term]);
            let (succeeded, text) = m.capture_output(|m, _| m.solve_once(atom!("user"), goal))?;
            out.push_str(&text);
            Ok(succeeded)
        })
    }
}

fn write_styled(m: &mut Machine, args: &[Cell], style: &Style) -> Outcome {
    let (stream, args) = m.split_output(args, 1)?;
    match args[0].peek_atom() {
        Some(name) if style.is_plain() && !style.new_line => m.put_text(stream, name.text()).map(|()| true),
        _ => emit(m, stream, args[0], style),
    }
}

fn emit(m: &mut Machine, stream: StreamId, term: Cell, style: &Style) -> Outcome {
    let mut text = String::with_capacity(SHORT_TEXT);
    m.render(term, style, &mut text)?;
    if style.full_stop {
        text += full_stop(&text);
    }
    text.extend(if style.new_line { Some('\n') } else { style.full_stop.then_some(' ') });
    m.put_text(stream, &text).map(|()| true)
}

fn write(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_styled(m, args, &Style::default())
}

fn writeln(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_styled(m, args, &Style { new_line: true, ..Style::default() })
}

fn writeq(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_styled(m, args, &Style::quoted())
}

fn print(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_styled(m, args, &Style::print())
}

fn write_canonical(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_styled(m, args, &Style::canonical(m, args[args.len() - 1]))
}

fn write_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, args) = m.split_output(args, 2)?;
    emit(m, stream, args[0], &m.style_arg(args[1])?)
}
