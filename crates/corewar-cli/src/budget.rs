//! Runs a search until its time or its rounds are spent, showing its progress and storing its state.

use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use tercet_corewar::operations::Workers;
use tercet_evolve::{SEARCH_SHARE_OF_TIME, Search, Space, State};

use crate::cli::Global;
use crate::failure::Failure;
use crate::{files, terminal};

const BETWEEN_SAVES: Duration = Duration::from_secs(2);
/// A state is well under a megabyte, so a larger file than this is none.
const MOST_STATE_BYTES: u64 = 1 << 28;

/// Reads `90`, `90s`, `10m`, `1.5h` or `1h30m`.
pub fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    const FORM: &str = "expected a time like 90s, 10m or 1h30m";
    let mut seconds = 0.0;
    for part in text.split_inclusive(['s', 'm', 'h', 'd']) {
        let number = part.trim_end_matches(['s', 'm', 'h', 'd']);
        let unit = match &part[number.len()..] {
            "d" => 86_400.0,
            "h" => 3600.0,
            "m" => 60.0,
            _ => 1.0,
        };
        seconds += unit * number.parse::<f64>().ok().filter(|number| *number >= 0.0).ok_or(FORM)?;
    }
    Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero()).ok_or(FORM)
}

/// The bytes of a stored state, if there is such a file.
pub fn read_state(path: &Path) -> Result<Option<Vec<u8>>, Failure> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MOST_STATE_BYTES).read_to_end(&mut bytes)) {
        Ok(_) => Ok(Some(bytes)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Failure::new(format!(
            "cannot read `{}`: {}",
            path.display(),
            files::reason(&error)
        ))),
    }
}

/// The work stops at whichever limit comes first.
pub struct Budget {
    /// Of this run.
    pub time: Option<Duration>,
    /// Of all runs together.
    pub rounds: Option<u64>,
    pub islands: Option<usize>,
}

impl Budget {
    /// `save` is called now and then, and at the end.
    pub fn spend<S: Space>(
        &self,
        search: &Search<S>,
        state: &mut State,
        global: Global,
        save: impl Fn(&State) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let started = Instant::now();
        let search_time = self.time.map(|time| time.mul_f64(SEARCH_SHARE_OF_TIME));
        let is_late = || search_time.is_some_and(|time| started.elapsed() >= time);
        let watch_clock =
            |_| if is_late() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let workers = Workers { threads: global.threads, progress: &watch_clock };
        let islands = self
            .islands
            .unwrap_or_else(|| tercet_evolve::usual_islands(self.rounds.is_none(), workers));

        if state.rounds() > 0 {
            terminal::note(&format!("resuming after {} rounds", state.rounds()));
        }
        let mut next_save = Duration::ZERO;
        let mut next_line = BETWEEN_SAVES;
        while !is_late() && self.rounds.is_none_or(|rounds| state.rounds() < rounds) {
            search.advance(state, islands, workers)?;
            let elapsed = started.elapsed();
            if elapsed >= next_save {
                save(state)?;
                next_save = started.elapsed() + BETWEEN_SAVES;
            }
            if elapsed >= next_line {
                terminal::note(&progress_line(state, elapsed));
                next_line = elapsed + (elapsed / 5).clamp(BETWEEN_SAVES, Duration::from_secs(60));
            }
        }
        save(state)
    }
}

fn progress_line(state: &State, elapsed: Duration) -> String {
    let seconds = elapsed.as_secs();
    let rounds = indicatif::HumanCount(state.rounds());
    let mut line = format!(
        "{:3}:{:02}  {rounds} rounds, {} starts",
        seconds / 60,
        seconds % 60,
        state.lineages()
    );
    if let Some(latest) = state.history().last() {
        line += &format!(", best about {:.0}", latest.exam as f64 / 100.0);
    }
    line
}
