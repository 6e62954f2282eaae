//! Showing the answers of a query one at a time.

use colored::Colorize;

use super::SCREEN;
use crate::answer::{Goal, Setting};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::platform::RawTerminal;
use crate::syntax::classes::is_symbol;
use crate::tabling::watch::Demand;

const CTRL_D: char = '\x04';
const KEYS: &str = "[; or space: next answer, a: all, Enter: stop] ";

/// What to do after an answer or a round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wish {
    Next,
    All,
    Stop,
}

pub struct Dialogue {
    wish: Wish,
    setting: Setting,
    has_shortened: bool,
    /// How many answers have been.
    pub shown: usize,
}

impl Dialogue {
    /// With nobody to press a key, all answers are shown.
    pub fn new(is_attended: bool, screen_room: Option<usize>) -> Dialogue {
        let wish = if is_attended { Wish::Next } else { Wish::All };
        Dialogue {
            wish,
            setting: screen_room.map_or(Setting::Line, Setting::Screen),
            has_shortened: false,
            shown: 0,
        }
    }

    pub fn run(&mut self, m: &mut Machine, goal: &Goal) -> Outcome<()> {
        m.each_answer(goal, Demand::All, |m, more| self.show(m, goal, more))?;
        if self.wish != Wish::Stop {
            m.start_line(SCREEN)?;
            m.put_text(SCREEN, &format!("{}\n", "false.".red().bold()))?;
        }
        if self.has_shortened {
            m.print_aside(
                "% `...` stands for what would not fit the screen; print/1 writes a term in full\n",
            );
        }
        Ok(())
    }

    /// True if another answer is wanted.
    fn show(&mut self, m: &mut Machine, goal: &Goal, more: bool) -> Outcome {
        let answer = m.answer(goal, self.setting)?;
        self.shown += 1;
        self.has_shortened |= answer.is_shortened;
        let text = answer.to_string();
        // Before the answer shows, so that not even the quickest key is echoed.
        let keyboard = (more && self.wish == Wish::Next).then(RawTerminal::enter);
        let gap = if more || text.ends_with(is_symbol) { " " } else { "" };
        m.start_line(SCREEN)?;
        m.put_text(SCREEN, &format!("{}{gap}", if text == "true" { text.bold() } else { text.normal() }))?;
        if let Some(keyboard) = keyboard {
            self.wish = ask_for_key(m, &keyboard, KEYS)?;
        } else if !more {
            self.wish = Wish::Stop;
        }
        m.put_text(SCREEN, if self.wish == Wish::Stop { ".\n" } else { ";\n" })?;
        Ok(self.wish != Wish::Stop)
    }
}

/// Shows `hint` after a key that means nothing.
pub fn ask_for_key(m: &mut Machine, keyboard: &RawTerminal, hint: &str) -> Outcome<Wish> {
    let mut has_explained = false;
    loop {
        match m.read_reply(keyboard)? {
            Some(';' | ' ' | 'n' | '\t') => return Ok(Wish::Next),
            Some('a') => return Ok(Wish::All),
            Some('\n' | '\r' | '.' | 'q' | CTRL_D) | None => return Ok(Wish::Stop),
            Some(_) if std::mem::replace(&mut has_explained, true) => {}
            Some(_) => m.put_text(SCREEN, &hint.dimmed().to_string())?,
        }
    }
}
