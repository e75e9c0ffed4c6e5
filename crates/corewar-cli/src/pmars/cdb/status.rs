//! Reports on the battle: why it stopped, `registers` and `progress`.

use tercet_corewar::operations::pmars::Pause;

use super::Session;
use super::console::Volume;
use crate::failure::Failure;
use crate::pmars::results::Results;

/// Names are padded to this many bytes.
const NAME_WIDTH: usize = 30;

impl Session<'_> {
    /// Reports a death or the end of a round.
    pub(super) fn announce(&mut self) -> Result<(), Failure> {
        let (current, round) = (self.game.current, self.game.round());
        let death = format!("Warrior {current}: {} terminated", self.name(current));
        let text = match self.game.pause {
            Pause::Fetched(_) => return Ok(()),
            Pause::Death => format!("{death}\n"),
            Pause::RoundOver if self.game.processes(current) == 0 && self.game.survivors() > 0 => {
                format!("{death} - End of round {round}\n")
            }
            Pause::RoundOver => format!("End of round {round}\n"),
        };
        self.say_of(current, &text)
    }

    pub(super) fn progress(&mut self) -> Result<(), Failure> {
        let fallen = self.game.fallen();
        let results = Results { tally: &self.game.tally, fallen: &fallen, ..self.scoring };
        self.console.write(&results.text(self.contestants), Volume::Loud)
    }

    pub(super) fn show_registers(&mut self) -> Result<(), Failure> {
        let (round, rounds, cycles) =
            (self.game.round(), self.game.battle().rounds, self.game.cycles());
        self.console.say(&format!("Round {round:<3} of {rounds:<10} Cycle {cycles}\n"))?;
        let (current, count) = (self.game.current, self.contestants.len());
        self.show_warrior(current, &format!("Currently executing warrior {current}"))?;
        match count {
            1 => Ok(()),
            2 => self.show_warrior(1 - current, "Other warrior"),
            _ => {
                for other in (0..count).filter(|&other| other != current) {
                    let (name, pc) = (self.name(other), self.game.pc_of(other));
                    let processes = match self.game.processes(other) {
                        1 => "1 active process".to_owned(),
                        processes => format!("{processes} active processes"),
                    };
                    let text =
                        format!("Warrior {other}: {name} at address [{pc}] has {processes}\n");
                    self.say_of(other, &text)?;
                }
                let alive = self.game.survivors();
                self.console.say(&format!("{alive} of {count} warriors are alive\n"))
            }
        }
    }

    fn show_warrior(&mut self, warrior: usize, title: &str) -> Result<(), Failure> {
        let (name, pspace) = (self.name(warrior), self.game.pspace());
        let width = self.contestants[warrior].encode(name).len();
        let padding = " ".repeat(NAME_WIDTH.saturating_sub(width));
        let shown = 1..self.game.battle().settings.pspace_size.min(10);
        let text = format!(
            "{title}: {name}{padding}\nProcesses active {:<6} Process queue:\n{}\nP-space[{}]: <{}> {}..\n",
            self.game.processes(warrior),
            self.queue_text(warrior),
            pspace.bank(warrior),
            pspace.get(warrior, 0),
            spaced(shown.map(|index| pspace.get(warrior, index))),
        );
        self.say_of(warrior, &text)
    }

    /// The queue as a ring around its next process: the end, that process, and the beginning.
    fn queue_text(&self, warrior: usize) -> String {
        let game = &self.game;
        let (count, is_current) = (game.processes(warrior), warrior == game.current);
        if count == 0 {
            return String::new();
        }
        let most = if game.battle().settings.core_size <= 10_000 { 14 } else { 10 };
        let behind = count.min(most) / 2;
        let ahead = count.min(most) - behind - 1;
        format!(
            "{}{}[{}]-> {}{}",
            if count > most || (count == most && !is_current) { ".. " } else { "" },
            spaced(game.waiting(warrior).skip(game.waiting(warrior).len() - behind)),
            game.pc_of(warrior),
            spaced(game.waiting(warrior).skip(usize::from(!is_current)).take(ahead)),
            if count > most { ".." } else { "" },
        )
    }

    fn name(&self, warrior: usize) -> &str {
        &self.contestants[warrior].warrior.name
    }

    /// Says something that holds a warrior's name.
    fn say_of(&mut self, warrior: usize, text: &str) -> Result<(), Failure> {
        self.console.write(&self.contestants[warrior].encode(text), self.console.volume)
    }
}

fn spaced(numbers: impl Iterator<Item = u32>) -> String {
    numbers.map(|number| format!("{number} ")).collect()
}
