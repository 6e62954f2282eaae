//! The prompt, through a real pseudo-terminal.

#![cfg(unix)]

pub mod common;

use std::fs;
use std::process::Command;

use common::{Folder, PATIENCE, PONENS};
use expectrl::session::OsSession;
use expectrl::{Eof, Expect, Session};

const PROGRAM: &str = "colour(red). colour(green). colour(blue).\nspin :- writeln(started), repeat, fail.\n";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";
/// The editor turns bracketed paste on when it starts to read keys.
const READY: &str = "\x1b[?2004h";

struct Terminal(OsSession);

fn folder() -> Folder {
    Folder::with(&[("colours.pl", PROGRAM), ("shapes.pl", "shape(round).\n")])
}

impl Terminal {
    fn open(folder: &Folder, color: &str) -> Terminal {
        let mut command = Command::new(PONENS);
        command.args(["colours.pl", "--color", color]).current_dir(&folder.0);
        command.env("TERM", "xterm").env("PONENS_HISTORY", "history").env_remove("NO_COLOR");
        let mut session = Session::spawn(command).unwrap();
        session.set_expect_timeout(Some(PATIENCE));
        Terminal(session)
    }

    /// Types at the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> &mut Terminal {
        self.sees(READY).press(keys)
    }

    fn press(&mut self, keys: &str) -> &mut Terminal {
        self.0.send(keys).unwrap();
        self
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Terminal {
        assert!(self.0.expect(text).is_ok(), "never saw {text:?}");
        self
    }

    #[track_caller]
    fn leaves_with(&mut self, keys: &str) {
        self.enter(keys).0.expect(Eof).unwrap();
    }
}

#[test]
fn one_key_asks_for_more_answers() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter("colour(X).\r").sees("X = red ").press(";").sees(";\r\nX = green ").press(" ");
    terminal.sees("X = blue.\r\n");
    terminal.enter("colour(X).\r").sees("X = red ").press("?").sees("Enter: stop").press("\r").sees(".\r\n");
    terminal.enter("colour(X).\r").sees("X = red ").press("a").sees(";\r\nX = green ;\r\nX = blue.");
    terminal.enter("colour(X), X \\== blue.\r").sees("X = red ").press(";;").sees("false.");
    terminal.leaves_with(CTRL_D);
}

#[test]
fn one_key_asks_for_the_next_round() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter("assertz((b(X) :- colour(X))), assertz((c(X) :- b(X))).\r").sees("true");
    terminal.enter(":forward c(X).\r").sees("next round").press(" ").sees("round 1");
    terminal.sees("next round").press("\r").sees("stopped");
    terminal.enter(":forward c(X).\r").sees("next round").press("a").sees("round 2").sees("X = blue");
    terminal.leaves_with(CTRL_D);
}

#[test]
fn a_query_runs_on_to_its_full_stop() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter("X is 1 +\r").sees("until a full stop").press("41.\r").sees("X = 42.");
    terminal.leaves_with("halt.\r");
}

#[test]
fn ctrl_c_stops_a_query_and_keeps_the_program() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter("catch(spin, _, true).\r").sees("started").press(CTRL_C).sees("interrupted");
    terminal.enter("read(_).\r").sees("|: ").press(CTRL_C).sees("interrupted");
    terminal.enter("colour(X).\r").sees("X = red ").press(CTRL_C).sees("interrupted");
    terminal.enter("half_typed(\r").sees("until a full stop").press(CTRL_C);
    terminal.enter("colour(blue).\r").sees("true.");
}

#[test]
fn a_program_reads_from_the_keyboard() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter("read(R), colour(X).\r").sees("|: ").press("yes.\r").sees("R = yes, X = red ");
    terminal.press(";").sees("X = green ").press("\r");
    terminal.enter("[user].\r").sees("|: ").press("size(9).\r").sees("|: ").press(CTRL_D).sees("true.");
    terminal.enter("size(X).\r").sees("X = 9.");
}

#[test]
fn history_is_kept_between_runs() {
    let folder = folder();
    Terminal::open(&folder, "never").enter("X is 6 * 7.\r").sees("X = 42.").leaves_with(CTRL_D);
    Terminal::open(&folder, "never").enter(UP).press("\r").sees("X = 42.");
}

#[test]
fn two_prompts_at_once_keep_both_histories() {
    let folder = folder();
    let mut terminals = [(); 2].map(|()| Terminal::open(&folder, "never"));
    for number in 0..6 {
        terminals[number % 2].enter(&format!("X is {number} + 100.\r")).sees(&format!("X = 10{number}."));
    }
    terminals.iter_mut().for_each(|terminal| terminal.leaves_with(CTRL_D));
    let history = fs::read_to_string(folder.0.path().join("history")).unwrap();
    assert!((0..6).all(|number| history.contains(&format!("X is {number} + 100."))), "{history}");
}

#[test]
fn the_debugger_wins_a_confined_program_no_time() {
    let mut command = Command::new(PONENS);
    command.args(["--safe", "--time-limit", "1", "-g", "trace", "-g", "atom(a)"]);
    let mut session = Session::spawn(command).unwrap();
    session.set_expect_timeout(Some(PATIENCE));
    Terminal(session).sees("atom(a) ? ").sees("the time limit has passed");
}

#[test]
fn tab_completes_predicates_files_and_commands() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter("colou\t(blue), atom_leng\t(abc, N).\r").sees("N = 3.");
    terminal.enter("[sha\t].\r").sees("true.");
    terminal.enter("shap\t(X).\r").sees("X = round.");
    terminal.enter(":lo\t sha\t\r").sees("loaded shapes.pl");
}

#[test]
fn commands_help_reload_and_quit() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter(":help\r").sees(":reload");
    terminal.enter(":help atom_length/2\r").sees("number of characters");
    terminal.enter(":relaod\r").sees("did you mean :reload?");
    fs::write(folder.0.path().join("colours.pl"), "colour(pink).\n").unwrap();
    terminal.enter(":reload\r").sees("loaded colours.pl");
    terminal.enter("colour(X).\r").sees("X = pink.");
    terminal.leaves_with(":quit\r");
}

#[test]
fn variables_are_coloured_and_brackets_matched() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "always");
    terminal.enter("f(X").sees("\x1b[36mX\x1b[0m").press(")").sees("\x1b[1;4m(\x1b[0m");
}

#[test]
fn only_an_answer_that_would_flood_the_screen_is_shortened() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter("numlist(1, 100, L).\r").sees(",98,99,100].");
    terminal.enter("numlist(1, 100000, L).\r").sees("|...].").sees("print/1");
}

#[test]
fn the_debugger_obeys_one_key_at_each_port() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, "never");
    terminal.enter("assertz((last(X) :- colour(X), X == blue)), trace.\r").sees("true.");
    terminal.enter("last(C).\r").sees("   Call: (1) last(C) ? ").press("c").sees("creep\r\n");
    terminal
        .sees("Call: (2) colour(C) ? ")
        .press("g")
        .sees("[1] last(C)")
        .sees(" ? ")
        .press("h")
        .sees("retry");
    terminal.sees("colour(C) ? ").press(" ").sees("Exit: (2) colour(red) ? ").press("r");
    terminal.sees("Call: (2) colour(C) ? ").press("\r").sees("Exit: (2) colour(red) ? ").press("f");
    terminal.sees("fail\r\n   Fail: (2) colour(C) ? ").press("c").sees("Fail: (1) last(C) ? ").press("r");
    terminal.sees("Call: (1) last(C) ? ").press("s").sees("skip\r\n   Exit: (1) last(blue) ? ").press("c");
    terminal.sees("C = blue.").sees(READY).sees("[trace] ?- ").press("last(C).\r");
    terminal.sees("last(C) ? ").press("a").sees("abort");
    terminal.enter("spy(colour), leash(-exit).\r").sees("Spy point on colour/1");
    terminal.enter("last(C).\r").sees("last(C) ? ").press("l").sees(" * Call: (2) colour(C) ? ").press("l");
    terminal
        .sees(" * Exit: (2) colour(red)\r\n")
        .sees("red==blue ? ")
        .press("n")
        .sees("no debug\r\nC = blue.");
    terminal.enter("tracing.\r").sees("false.");
    terminal.leaves_with(CTRL_D);
}
