//! Opening and closing streams, and changing their settings.

use std::io::{self, SeekFrom};
use std::path::{self, Path};

use super::settings::{Names, Setting};
use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::host::{File, Kind};
use crate::machine::Machine;
use crate::stream::{
    Buffering, Channel, Encoding, EofAction, Input, Mode, Newline, Origin, Output, Sink, Stream, StreamId,
    host_error,
};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det("open(+File, +Mode, -Stream)", "Opens File to read, write, append or update.", open),
    det(
        "open(+File, +Mode, -Stream, +Options)",
        "As open/3, with the options type, alias, eof_action, reposition, encoding, bom, newline and buffer.",
        open,
    ),
    det("open_string(+Text, -Stream)", "Opens a stream that reads Text.", open_string),
    det("open_null_stream(-Stream)", "Opens a stream that discards its output.", open_null_stream),
    det("close(+Stream)", "Flushes and closes Stream.", close),
    det("close(+Stream, +Options)", "As close/1; with force(true), errors are ignored.", close),
    det(
        "set_stream(+Stream, +Setting)",
        "Changes a setting of Stream: an option of open/4, file_name, line_position or tty.",
        set_stream,
    ),
];

/// Streams on text in memory take no file, so the system does not limit them.
const MAX_STREAMS: usize = 65_536;

pub const MODES: Names<Mode> = Names(&[
    (atom!("read"), Mode::Read),
    (atom!("write"), Mode::Write),
    (atom!("append"), Mode::Append),
    (atom!("update"), Mode::Update),
]);
pub const BINARY: Names<bool> = Names(&[(atom!("text"), false), (atom!("binary"), true)]);
pub const EOF_ACTIONS: Names<EofAction> = Names(&[
    (atom!("error"), EofAction::Error),
    (atom!("eof_code"), EofAction::EofCode),
    (atom!("reset"), EofAction::Reset),
]);
pub const NEWLINES: Names<Newline> =
    Names(&[(atom!("posix"), Newline::Posix), (atom!("dos"), Newline::Dos), (atom!("detect"), Newline::Dos)]);
pub const BUFFERINGS: Names<Buffering> = Names(&[
    (atom!("full"), Buffering::Full),
    (atom!("line"), Buffering::Line),
    (atom!("false"), Buffering::None),
]);

/// The settings that a program has asked for.
#[derive(Default)]
pub struct StreamOptions {
    aliases: Vec<Atom>,
    binary: Option<bool>,
    eof_action: Option<EofAction>,
    reposition: Option<bool>,
    encoding: Option<Encoding>,
    mark: Option<bool>,
    newline: Option<Newline>,
    buffering: Option<Buffering>,
}

impl StreamOptions {
    pub fn read_list(m: &Machine, list: Cell) -> Outcome<StreamOptions> {
        let mut options = StreamOptions::default();
        for setting in m.settings_arg(list, atom!("stream_option"))? {
            m.bound_arg(setting.value)?;
            match options.read(m, setting) {
                Ok(false) | Err(_) if m.flags.iso => {
                    return Err(Exception::domain(atom!("stream_option"), setting.term));
                }
                known => known?,
            };
        }
        Ok(options)
    }

    /// False if the setting is unknown.
    fn read(&mut self, m: &Machine, Setting { name, value, .. }: Setting) -> Outcome {
        match name {
            atom!("alias") => self.aliases.push(m.atom_arg(value)?),
            atom!("type") => self.binary = Some(BINARY.read(m, value, name)?),
            atom!("eof_action") => self.eof_action = Some(EOF_ACTIONS.read(m, value, name)?),
            atom!("reposition") => self.reposition = Some(m.boolean_arg(value)?),
            atom!("bom") => self.mark = Some(m.boolean_arg(value)?),
            atom!("newline") => self.newline = Some(NEWLINES.read(m, value, name)?),
            atom!("buffer") => self.buffering = Some(BUFFERINGS.read(m, value, name)?),
            atom!("encoding") => {
                let encoding = Encoding::from_name(m.atom_arg(value)?.text());
                self.encoding = Some(encoding.ok_or_else(|| Exception::domain(name, value))?);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn apply(&self, stream: &mut Stream) {
        stream.set_binary(self.binary.unwrap_or(stream.binary));
        stream.set_newline(self.newline.unwrap_or(stream.newline()));
        stream.eof_action = self.eof_action.unwrap_or(stream.eof_action);
        stream.reposition &= self.reposition != Some(false);
        if let Some(encoding) = self.encoding {
            stream.set_encoding(encoding);
        }
        if let (Channel::Out(output), Some(buffering)) = (&mut stream.channel, self.buffering) {
            output.buffering = buffering;
        }
    }

    /// A stream on an open file, with these settings.
    pub fn stream_on(&self, file: File, mode: Mode, is_regular: bool) -> io::Result<Stream> {
        let mut stream: Stream = match (mode, is_regular) {
            (Mode::Read, true) => Input::new(Origin::File(file)).into(),
            (Mode::Read, false) => Input::new(Origin::relayed(file)?).into(),
            (_, true) => Output::new(Sink::File(file), Buffering::Full).into(),
            (_, false) => Output::new(Sink::relayed(file)?, Buffering::Full).into(),
        };
        (stream.mode, stream.reposition) = (mode, is_regular && mode != Mode::Append);
        if mode == Mode::Append && is_regular {
            stream.seek(SeekFrom::End(0))?;
        }
        self.apply(&mut stream);
        if let Channel::Out(output) = &mut stream.channel
            && self.mark == Some(true)
            && output.position.bytes == 0
        {
            output.write_mark();
            stream.has_mark = output.position.bytes > 0;
        }
        Ok(stream)
    }
}

impl Machine {
    /// `open/4`, with `options` still a list.
    pub fn open_stream(&mut self, source: Cell, mode: Mode, options: Cell) -> Outcome<StreamId> {
        let mut options = StreamOptions::read_list(self, options)?;
        if let Some(&taken) = options.aliases.iter().find(|&&alias| self.streams.named(alias).is_some()) {
            return Err(self.refused_option(atom!("alias"), taken.into()));
        }
        if self.flags.iso {
            options.eof_action.get_or_insert(EofAction::Error);
        }
        self.ensure_room_for_stream()?;
        let id = match self.heap.match_args(source, atom!("pipe")).filter(|_| !self.flags.iso) {
            Some([command]) => {
                let mut stream = self.open_pipe(command, mode)?;
                options.apply(&mut stream);
                self.streams.add(stream)
            }
            None => self.open_file(source, mode, &options)?,
        };
        options.aliases.iter().for_each(|&alias| self.streams.set_alias(alias, id));
        Ok(id)
    }

    pub fn ensure_room_for_stream(&self) -> Outcome<()> {
        if self.streams.count() < MAX_STREAMS {
            return Ok(());
        }
        let advice = format!("{MAX_STREAMS} streams are open; close each when it is done with");
        Err(Exception::resource(atom!("max_files")).because(advice))
    }

    fn open_file(&mut self, source: Cell, mode: Mode, options: &StreamOptions) -> Outcome<StreamId> {
        let source = self.bound_arg(source)?;
        let name = self.heap.any_text(source).filter(|_| !self.heap.is_number(source));
        let name = name.ok_or_else(|| Exception::domain(atom!("source_sink"), source))?.into_owned();
        let path = Path::new(&name);
        let is_regular = matches!(self.host.kind(path), Ok(None | Some(Kind::File)) | Err(_));
        if options.reposition == Some(true) && (mode == Mode::Append || !is_regular) {
            return Err(self.refused_option(atom!("reposition"), Cell::TRUE));
        }
        let file = self.await_file(path, move |host, path| host.open(path, mode))?;
        let mut stream = (file.and_then(|file| options.stream_on(file, mode, is_regular)))
            .map_err(|error| host_error(atom!("open"), atom!("source_sink"), source, &error))?;
        let absolute = if self.flags.iso { path::absolute(path).ok() } else { None };
        stream.file_name = Some(Atom::new(&absolute.as_deref().unwrap_or(path).to_string_lossy()));
        let may_have_mark = is_regular && !stream.binary && stream.encoding() != Encoding::Octet;
        let id = self.streams.add(stream);
        if mode == Mode::Read && options.mark.unwrap_or(may_have_mark) {
            self.read_mark(id).inspect_err(|_| _ = self.streams.remove(id))?;
        }
        Ok(id)
    }

    fn read_mark(&mut self, id: StreamId) -> Outcome<()> {
        self.fill_unprompted(id)?;
        self.stream_mut(id)?.has_mark = self.input_mut(id)?.detect_encoding();
        Ok(())
    }

    fn refused_option(&mut self, name: Atom, value: Cell) -> Exception {
        Exception::permission(atom!("open"), atom!("source_sink"), self.heap.compound(name, &[value]))
    }

    /// The stream is closed even if its last output cannot be written.
    pub fn close_stream(&mut self, id: StreamId) -> Outcome<()> {
        let flushed = if self.stream_mut(id)?.is_input() { Ok(()) } else { self.flush_stream(id) };
        // The stream goes first, since the command may be waiting for the end of its input.
        let command = self.streams.remove(id).and_then(|mut stream| stream.command.take());
        flushed.and(command.map_or(Ok(()), |command| self.await_command(command).map(drop)))
    }
}

/// Checks an argument that is to receive a new stream.
pub fn unbound_arg(term: Cell) -> Outcome<()> {
    if term.is_var() { Ok(()) } else { Err(Exception::uninstantiation(term)) }
}

fn open(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.bound_arg(args[0])?;
    let mode = MODES.read(m, args[1], atom!("io_mode"))?;
    unbound_arg(args[2])?;
    let id = m.open_stream(args[0], mode, args.get(3).copied().unwrap_or(Cell::NIL))?;
    m.unify_stream(args[2], id)
}

fn open_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    unbound_arg(args[1]).and(m.ensure_room_for_stream())?;
    let mut input = Input::from_text(m.text_arg(args[0])?.into_owned());
    if input.unread().is_ascii() {
        // So that it may be read as bytes too.
        input.set_encoding(Encoding::Latin1);
    }
    let id = m.streams.add(input);
    m.unify_stream(args[1], id)
}

fn open_null_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    unbound_arg(args[0]).and(m.ensure_room_for_stream())?;
    let id = m.streams.add(Output::new(Sink::Writer(Box::new(io::sink())), Buffering::Full));
    m.unify_stream(args[0], id)
}

fn close(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.bound_arg(args[0])?;
    let mut force = false;
    for option in m.settings_arg(args.get(1).copied().unwrap_or(Cell::NIL), atom!("close_option"))? {
        m.bound_arg(option.value)?;
        match (option.name, m.boolean_arg(option.value)) {
            (atom!("force"), Ok(value)) => force = value,
            (name, _) if name != atom!("force") && !m.flags.iso => {}
            _ => return Err(Exception::domain(atom!("close_option"), option.term)),
        }
    }
    let id = m.stream_arg(args[0])?;
    match m.close_stream(id) {
        Err(exception) if !force || exception.unwind().is_some() => Err(exception),
        _ => Ok(true),
    }
}

fn set_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.stream_arg(args[0])?;
    let setting = m.setting_arg(args[1], atom!("stream_attribute"))?;
    let mut options = StreamOptions::default();
    match setting.name {
        atom!("file_name") => m.stream_mut(id)?.file_name = Some(Atom::new(&m.text_arg(setting.value)?)),
        atom!("line_position") => m.stream_mut(id)?.position_mut().column = m.size_arg(setting.value)? as u64,
        atom!("tty") => m.stream_mut(id)?.is_terminal = m.boolean_arg(setting.value)?,
        // These tune what is not adjustable here.
        atom!("buffer_size")
        | atom!("close_on_abort")
        | atom!("close_on_exec")
        | atom!("record_position") => {}
        _ if options.read(m, setting)? => options.apply(m.stream_mut(id)?),
        _ => return Err(Exception::domain(atom!("stream_attribute"), setting.term)),
    }
    options.aliases.iter().for_each(|&alias| m.streams.set_alias(alias, id));
    Ok(true)
}
