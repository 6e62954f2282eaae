% The parts of dates. get_time/1, stamp_date_time/3, date_time_stamp/2 and format_time/3 are built in.

:- module(date, [date/1, date_time_value/3, day_of_the_week/2, parse_time/2]).

%! date(-Date): Date is today, as date(Year, Month, Day).
date(Date) :-
    get_time(Now),
    stamp_date_time(Now, Full, local),
    date_time_value(date, Full, Date).

%! date_time_value(?Key, +Date, -Value): Key is year, month, day, hour, minute, second, utc_offset, time_zone, daylight_saving, date or time.
date_time_value(year, date(Year, _, _, _, _, _, _, _, _), Year).
date_time_value(month, date(_, Month, _, _, _, _, _, _, _), Month).
date_time_value(day, date(_, _, Day, _, _, _, _, _, _), Day).
date_time_value(hour, date(_, _, _, Hour, _, _, _, _, _), Hour).
date_time_value(minute, date(_, _, _, _, Minute, _, _, _, _), Minute).
date_time_value(second, date(_, _, _, _, _, Second, _, _, _), Second).
date_time_value(utc_offset, date(_, _, _, _, _, _, Offset, _, _), Offset).
date_time_value(time_zone, date(_, _, _, _, _, _, _, Zone, _), Zone) :-
    Zone \== (-).
date_time_value(daylight_saving, date(_, _, _, _, _, _, _, _, Summer), Summer) :-
    Summer \== (-).
date_time_value(date, date(Year, Month, Day, _, _, _, _, _, _), date(Year, Month, Day)).
date_time_value(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

%! day_of_the_week(+Date, -Number): date(Year, Month, Day) falls on this day of the week, from 1 for Monday to 7.
day_of_the_week(date(Year, Month, Day), Number) :-
    format_time(atom(Digit), '%u', date(Year, Month, Day, 0, 0, 0, 0, -, -)),
    atom_number(Digit, Number).

%! parse_time(+Text, -Stamp): Text spells the time Stamp, in any format of parse_time/3.
parse_time(Text, Stamp) :-
    parse_time(Text, _, Stamp).
