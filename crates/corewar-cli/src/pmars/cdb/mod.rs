//! cdb, the line debugger of pMARS. `docs/cdb.md` describes it.

mod chain;
mod commands;
mod console;
mod edit;
mod input;
mod macros;
mod status;
mod view;

use tercet_corewar::operations::pmars::{Battle, Game, Marks, Pause, Registers, Tally};

use super::Contestant;
use super::results::Results;
use crate::failure::Failure;
use chain::Chain;
use console::Console;
use macros::Macros;
use view::View;

/// How a battle left the debugger.
pub enum Ending {
    Played(Tally),
    /// The user gave up, with the rounds so far.
    Quit(Tally),
    /// Nobody changed the battle or watches the rest, so it can be played anew at full speed.
    Unwatched,
}

/// Whether the warriors themselves ask for the debugger.
pub fn is_wanted(contestants: &[Contestant]) -> bool {
    contestants.iter().any(|contestant| marks(contestant).wants_debugger())
}

fn marks(contestant: &Contestant) -> Marks<'_> {
    Marks { instructions: &contestant.marks, mode: contestant.debug }
}

/// Plays a battle under the debugger. The commands are `unread`, and then standard input.
/// Also returns whether the last instruction that the user typed had an error.
pub fn run(
    battle: &Battle,
    contestants: &[Contestant],
    scoring: Results,
    stop_at_once: bool,
    unread: String,
) -> Result<(Ending, bool), Failure> {
    let warriors: Vec<_> = contestants.iter().map(|contestant| &contestant.warrior).collect();
    let mut session = Session {
        game: Game::new(battle, &warriors, contestants.iter().map(marks).collect())?,
        contestants,
        scoring,
        console: Console::new(unread),
        chain: Chain::default(),
        last_line: String::new(),
        macros: Macros::default(),
        registers: Registers::default(),
        view: View::Core,
        cursor: 0,
        range: (0, 0),
        marks_edits: false,
        edit_failed: false,
    };
    let resume = session.watch(if stop_at_once { Resume::After(0) } else { Resume::ToMark })?;
    session.console.close()?;
    let ending = match resume {
        Resume::Quit => Ending::Quit(session.game.tally),
        _ => session.game.finish()?.map_or(Ending::Unwatched, Ending::Played),
    };
    Ok((ending, session.edit_failed))
}

/// How the battle goes on after a stop.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Resume {
    /// Stop before an instruction, once this many such stops have been passed over.
    After(i64),
    /// Stop at a marked cell, a death or the end of a round.
    ToMark,
    ToEnd,
    Quit,
}

struct Session<'a> {
    game: Game<'a>,
    contestants: &'a [Contestant],
    scoring: Results<'a>,
    console: Console,
    chain: Chain,
    /// What an empty line repeats.
    last_line: String,
    macros: Macros,
    registers: Registers,
    view: View,
    /// The position in the view that `.` stands for.
    cursor: u32,
    /// The last valid arguments of any command, which serve a command that has none.
    range: (i64, i64),
    /// Whether `;trace` was given to `edit`, so that edited cells are marked.
    marks_edits: bool,
    edit_failed: bool,
}

impl Session<'_> {
    /// Plays until the battle is over or the user leaves. Returns the user's last wish.
    fn watch(&mut self, mut resume: Resume) -> Result<Resume, Failure> {
        loop {
            if self.console.take_interrupt() {
                self.chain = Chain::default();
                resume = Resume::After(0);
            }
            let is_before_step = matches!(self.game.pause, Pause::Fetched(_));
            resume = match resume {
                Resume::After(count @ 1..) if is_before_step => Resume::After(count - 1),
                Resume::After(_) if is_before_step => self.stop()?,
                Resume::ToMark if !is_before_step || self.game.is_marked(self.game.pc) => {
                    self.stop()?
                }
                other => other,
            };
            if matches!(resume, Resume::ToEnd | Resume::Quit) || !self.game.advance() {
                return Ok(resume);
            }
        }
    }

    /// Shows where the battle stands, and obeys commands until one resumes it.
    fn stop(&mut self) -> Result<Resume, Failure> {
        self.follow_battle();
        self.announce()?;
        self.show(self.cursor)?;
        loop {
            let command = self.next_command("(cdb) ")?;
            if let Some(resume) = self.obey(&command)? {
                self.console.flush_for_user()?;
                return Ok(resume);
            }
        }
    }
}
