//! Opening and closing streams, and changing their settings.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, SeekFrom};
use std::path::{self, Path};

use super::settings::{Names, Setting};
use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::stream::{
    Buffering, Channel, Encoding, EofAction, Input, Mode, Newline, Origin, Output, Sink, Stream, StreamId,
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

    /// Reads or writes the byte order mark of a file that has just been opened.
    fn handle_mark(&self, stream: &mut Stream, is_regular: bool) -> io::Result<()> {
        let by_default = is_regular && !stream.binary && stream.encoding() != Encoding::Octet;
        match &mut stream.channel {
            Channel::In(input) if self.mark.unwrap_or(by_default) => {
                stream.has_mark = input.detect_encoding()?
            }
            Channel::Out(output) if self.mark == Some(true) && output.position.bytes == 0 => {
                output.write_mark();
                stream.has_mark = output.position.bytes > 0;
            }
            _ => {}
        }
        Ok(())
    }

    /// A stream on an open file, with these settings.
    pub fn stream_on(&self, file: File, mode: Mode) -> io::Result<Stream> {
        let found = file.metadata()?.file_type();
        if found.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        let mut stream: Stream = match mode {
            Mode::Read => Input::new(Origin::File(file)).into(),
            _ => Output::new(Sink::File(file), Buffering::Full).into(),
        };
        (stream.mode, stream.reposition) = (mode, found.is_file() && mode != Mode::Append);
        if mode == Mode::Append && found.is_file() {
            stream.seek(SeekFrom::End(0))?;
        }
        self.apply(&mut stream);
        self.handle_mark(&mut stream, found.is_file())?;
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
        let stream = match self.heap.match_args(source, atom!("pipe")).filter(|_| !self.flags.iso) {
            Some([command]) => {
                let mut stream = self.open_pipe(command, mode)?;
                options.apply(&mut stream);
                stream
            }
            None => self.open_file(source, mode, &options)?,
        };
        let id = self.streams.add(stream);
        options.aliases.iter().for_each(|&alias| self.streams.set_alias(alias, id));
        Ok(id)
    }

    fn open_file(&mut self, source: Cell, mode: Mode, options: &StreamOptions) -> Outcome<Stream> {
        let source = self.bound_arg(source)?;
        let name = self.heap.any_text(source).filter(|_| !self.heap.is_number(source));
        let name = name.ok_or_else(|| Exception::domain(atom!("source_sink"), source))?;
        let path = Path::new(&*name);
        let opened = self.on_host(atom!("open"), atom!("source_sink"), source, || {
            let is_device = || path.metadata().is_ok_and(|found| !found.is_file());
            if options.reposition == Some(true) && (mode == Mode::Append || is_device()) {
                return Ok(None);
            }
            let mut how = OpenOptions::new();
            how.read(mode == Mode::Read).write(mode != Mode::Read).create(mode != Mode::Read);
            how.truncate(mode == Mode::Write).append(mode == Mode::Append);
            options.stream_on(how.open(path)?, mode).map(Some)
        })?;
        let mut stream = opened.ok_or_else(|| self.refused_option(atom!("reposition"), Cell::TRUE))?;
        let absolute = if self.flags.iso { path::absolute(path).ok() } else { None };
        stream.file_name = Some(Atom::new(&absolute.as_deref().unwrap_or(path).to_string_lossy()));
        Ok(stream)
    }

    fn refused_option(&mut self, name: Atom, value: Cell) -> Exception {
        Exception::permission(atom!("open"), atom!("source_sink"), self.heap.compound(name, &[value]))
    }

    /// The stream is closed even if its last output cannot be written.
    pub fn close_stream(&mut self, id: StreamId) -> Outcome<()> {
        let flushed = self.streams.flush(id).map_err(|error| self.io_error(atom!("write"), id, &error));
        self.streams.remove(id);
        flushed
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
    unbound_arg(args[1])?;
    let mut input = Input::from_text(m.text_arg(args[0])?.into_owned());
    if input.unread().is_ascii() {
        // So that it may be read as bytes too.
        input.set_encoding(Encoding::Latin1);
    }
    let id = m.streams.add(input);
    m.unify_stream(args[1], id)
}

fn open_null_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    unbound_arg(args[0])?;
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
    m.close_stream(id).or_else(|error| if force { Ok(()) } else { Err(error) }).map(|()| true)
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
