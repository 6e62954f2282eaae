//! Time stamps and dates. Prolog gives the offset of a zone in seconds west of Greenwich.

use std::time::SystemTime;

use jiff::civil::{Date, DateTime, ISOWeekDate};
use jiff::fmt::temporal::Pieces;
use jiff::fmt::{rfc2822, strtime};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use super::{Builtin, det};
use crate::clock::time_stamp;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Compound};

pub const BUILTINS: &[Builtin] = &[
    det("get_time(-Stamp)", "Stamp is the time now, in seconds since the start of 1970.", |m, args| {
        unify_stamp(m, args[0], time_stamp(SystemTime::now()))
    }),
    det(
        "stamp_date_time(+Stamp, -Date, +Zone)",
        "Date is date(Y,M,D,H,Mn,S,Offset,Name,Summer) for Stamp in Zone: local, 'UTC' or an offset.",
        stamp_date_time,
    ),
    det("date_time_stamp(+Date, -Stamp)", "Stamp is the time of a date/9 or date/3 term.", |m, args| {
        let moment = date_arg(m, args[0])?;
        unify_stamp(m, args[1], moment.timestamp().as_duration().as_secs_f64())
    }),
    det(
        "format_time(+Sink, +Format, +Time)",
        "Writes a stamp or a date to a stream or sink, by the directives of strftime.",
        format_time,
    ),
    det("format_time(+Sink, +Format, +Time, +Locale)", "As format_time/3; Locale is posix.", format_time),
    det(
        "parse_time(+Text, ?Format, -Stamp)",
        "Text spells the time Stamp in the Format iso_8601 or rfc_1123.",
        parse_time,
    ),
];

const NO_NAME: Cell = Cell::atom(atom!("-"));

fn out_of_range<Cause>(_: Cause) -> Exception {
    Exception::representation(atom!("time")).because("dates range over the years -9999 to 9999")
}

fn unify_stamp(m: &mut Machine, term: Cell, stamp: f64) -> Outcome {
    let stamp = m.heap.float(stamp);
    m.unify(term, stamp)
}

/// A float holds a stamp of today to about a microsecond; the digits past that are noise.
fn seconds_arg(m: &Machine, term: Cell) -> Outcome<SignedDuration> {
    let seconds = m.real_arg(term)?;
    let whole = SignedDuration::try_from_secs_f64(seconds.trunc()).map_err(out_of_range)?;
    Ok(whole + SignedDuration::from_micros((seconds.fract() * 1e6).round() as i64))
}

fn stamp_arg(m: &Machine, term: Cell) -> Outcome<Timestamp> {
    Timestamp::from_duration(seconds_arg(m, term)?).map_err(out_of_range)
}

fn offset_arg(m: &Machine, term: Cell) -> Outcome<TimeZone> {
    let east = i32::try_from(m.integer_arg(term)?.saturating_neg()).ok();
    let offset = east.and_then(|east| Offset::from_seconds(east).ok());
    offset.map(TimeZone::fixed).ok_or_else(|| Exception::domain(atom!("time_zone"), term))
}

/// The last three arguments of `date/9`.
fn zone_fields(moment: &ZonedDateTime) -> [Cell; 3] {
    let info = moment.time_zone().to_offset_info(moment.timestamp());
    let west = Cell::int(-i64::from(info.offset().seconds()));
    [west, Atom::new(info.abbreviation()).into(), Cell::boolean(info.dst().is_dst())]
}

fn stamp_date_time(m: &mut Machine, args: &[Cell]) -> Outcome {
    let stamp = stamp_arg(m, args[0])?;
    let is_local = m.unify(args[2], atom!("local"))?;
    let is_utc = args[2] == atom!("UTC").into();
    let moment = stamp.to_zoned_datetime(match (is_local, is_utc) {
        (true, _) => TimeZone::system(),
        (_, true) => TimeZone::UTC,
        _ => offset_arg(m, args[2])?,
    });
    let [offset, name, summer] = zone_fields(&moment);
    let zone =
        [offset, if is_local || is_utc { name } else { NO_NAME }, if is_local { summer } else { NO_NAME }];
    let counts = [moment.month(), moment.day(), moment.hour(), moment.minute()].map(|n| Cell::int(n.into()));
    let second = m.heap.float(f64::from(moment.second()) + f64::from(moment.subsec_nanosecond()) / 1e9);
    let fields = [&[Cell::int(moment.year().into())][..], &counts, &[second], &zone].concat();
    let date = m.heap.compound(atom!("date"), &fields);
    m.unify(args[1], date)
}

/// A field may be out of its range, as in the 35th of a month, or unbound for the least of it.
fn civil_time(m: &Machine, fields: &[Cell]) -> Outcome<DateTime> {
    let given = |position: usize| fields.get(position).copied().filter(|field| !field.is_var());
    let count =
        |position, least| given(position).map_or(Ok(least), |field| m.integer_arg(field)).map(i128::from);
    let months = i128::from(m.integer_arg(fields[0])?) * 12 + count(1, 1)? - 1;
    let year = months.div_euclid(12).try_into().map_err(out_of_range)?;
    let first = Date::new(year, months.rem_euclid(12) as i8 + 1, 1).map_err(out_of_range)?;
    let minutes = ((count(2, 1)? - 1) * 24 + count(3, 0)?) * 60 + count(4, 0)?;
    let whole = SignedDuration::from_secs((minutes * 60).try_into().map_err(out_of_range)?);
    let seconds = given(5).map_or(Ok(SignedDuration::ZERO), |field| seconds_arg(m, field))?;
    DateTime::from(first).checked_add(whole.saturating_add(seconds)).map_err(out_of_range)
}

/// With no offset the date is local, and the fields of its zone are filled in.
fn date_arg(m: &mut Machine, term: Cell) -> Outcome<ZonedDateTime> {
    let is_date = |date: &Compound| matches!(date.functor.parts(), (atom!("date"), 3 | 9));
    let date =
        m.heap.as_compound(term).filter(is_date).ok_or_else(|| Exception::expected(atom!("time"), term))?;
    let fields: Vec<Cell> = m.heap.args(date).collect();
    let zone = match fields.get(6..8) {
        Some(&[offset, _]) if !offset.is_var() => offset_arg(m, offset)?,
        Some(&[_, name]) if name == atom!("UTC").into() => TimeZone::UTC,
        _ => TimeZone::system(),
    };
    let moment = zone.to_zoned_datetime(civil_time(m, &fields)?).map_err(out_of_range)?;
    if fields.get(6).is_some_and(|offset| offset.is_var()) {
        for (&field, value) in fields[6..].iter().zip(zone_fields(&moment)) {
            // A field that was given stays as it is.
            m.unify(field, value)?;
        }
    }
    Ok(moment)
}

/// The text of one directive: its letter, and what stands between that and the `%`.
fn directive(moment: &ZonedDateTime, modifiers: &str, letter: char) -> Option<String> {
    let pattern = match letter {
        'c' | '+' => "%a %b %e %H:%M:%S %Y".to_owned(),
        'x' => "%m/%d/%y".to_owned(),
        'X' => "%H:%M:%S".to_owned(),
        'r' => "%I:%M:%S %p".to_owned(),
        'f' if modifiers.is_empty() => "%6f".to_owned(),
        _ => format!("%{}{letter}", modifiers.replace(['E', 'O'], "")),
    };
    strtime::format(pattern, moment).ok()
}

fn time_text(moment: &ZonedDateTime, format: &str) -> Outcome<String> {
    let (mut text, mut rest) = (String::new(), format);
    while let Some((plain, after)) = rest.split_once('%') {
        let modifiers = &after[..after.len() - after.trim_start_matches(is_modifier).len()];
        let letter = after[modifiers.len()..].chars().next();
        let (spelt, next) = after.split_at(modifiers.len() + letter.map_or(0, char::len_utf8));
        let unknown = || Exception::existence(atom!("format"), Atom::new(&format!("%{spelt}")));
        text += plain;
        text += &letter.and_then(|letter| directive(moment, modifiers, letter)).ok_or_else(unknown)?;
        rest = next;
    }
    Ok(text + rest)
}

fn is_modifier(c: char) -> bool {
    c.is_ascii_digit() || "-_^#:EO".contains(c)
}

fn format_time(m: &mut Machine, args: &[Cell]) -> Outcome {
    let moment = if m.heap.is_number(args[2]) {
        stamp_arg(m, args[2])?.to_zoned_datetime(TimeZone::system())
    } else {
        date_arg(m, args[2])?
    };
    let text = time_text(&moment, &m.text_arg(args[1])?)?;
    let write = |m: &mut Machine, id| m.put_text(id, &text).map(|()| true);
    if m.is_sink(args[0]) {
        m.with_sink(args[0], write)
    } else {
        m.output_arg(args[0]).and_then(|id| write(m, id))
    }
}

/// A time with no offset is local.
fn parse_iso_8601(text: &str) -> Option<Timestamp> {
    let (day, time) = text.split_at(text.find(['T', ' ']).unwrap_or(text.len()));
    let by_week = day.parse::<ISOWeekDate>().ok().map(|week_date| week_date.date());
    let by_day_of_year = || Date::strptime("%Y-%j", day).ok().filter(|_| day.len() == "yyyy-ddd".len());
    let calendar_text =
        by_week.or_else(by_day_of_year).map_or(text.to_owned(), |date| format!("{date}{time}"));
    let pieces = Pieces::parse(&calendar_text).ok()?;
    let zone = pieces.to_numeric_offset().map_or_else(TimeZone::system, TimeZone::fixed);
    zone.to_timestamp(pieces.date().to_datetime(pieces.time().unwrap_or_default())).ok()
}

fn parse_time(m: &mut Machine, args: &[Cell]) -> Outcome {
    let text = m.text_arg(args[0])?;
    let by_rfc = || Some((atom!("rfc_1123"), rfc2822::parse(&text).ok()?.timestamp()));
    let Some((format, stamp)) = parse_iso_8601(&text).map(|stamp| (atom!("iso_8601"), stamp)).or_else(by_rfc)
    else {
        return Ok(false);
    };
    Ok(m.unify(args[1], format)? && unify_stamp(m, args[2], stamp.as_duration().as_secs_f64())?)
}
