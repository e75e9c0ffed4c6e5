//! What an evolution has found: its warriors with their scores, in words and as JSON.

mod files;
mod page;
mod redcode;
mod start;

use serde_json::{Value, json};
use tercet_arena::{Battle, Estimate, Workers};
use tercet_mars::Warrior;

use crate::clock::Deadlines;
use crate::measured::Positions;
use crate::{Code, Error, HeldOut, Milestone, Search, SearchState, Shortened, Space};

pub use files::{BEST_FILE, REPORT_FILE, RenderReport};
pub(crate) use files::{save_finished, save_unfinished};
pub use page::{ReportOpponent, ReportPage, ReportReplay, ReportWarrior};
pub use start::Start;

/// Time allowing, each warrior plays each opponent at least this often for its score.
const LEAST_SCORING_ROUNDS: u64 = 10;

/// What an evolution has found.
#[derive(Clone, Debug)]
pub struct Evolved {
    /// The winner of the play-off, and then others whose results differ from it.
    pub warriors: Vec<EvolvedWarrior>,
    /// How the winner compares with the first warrior that the search started from, if there was one.
    pub start: Option<Start>,
    /// The battle that gave their scores, as `tercet score` plays it.
    pub battle: Battle,
    /// The winner's result in rounds that the search never saw.
    pub held_out: HeldOut,
    /// Whether a time limit left the scores fewer rounds than usual.
    pub shortened: Option<Shortened>,
    /// The search's seed.
    pub seed: u64,
    /// How many rounds the search has played, in all its runs.
    pub rounds: u64,
    /// How many lineages it has started.
    pub lineages: u64,
    /// Each new best, in order.
    pub history: Vec<Milestone>,
    /// The winner's results, hardest first, each with the opponent's place in the search's list.
    opponents: Vec<(usize, ReportOpponent)>,
}

/// A warrior that an evolution has found.
#[derive(Clone, Debug)]
pub struct EvolvedWarrior {
    /// The name of its file, such as `best.red`.
    pub file: String,
    /// The Redcode in that file.
    pub source: String,
    /// What that assembles to.
    pub warrior: Warrior,
    /// Its mean against the opponents.
    pub score: Estimate,
}

impl Evolved {
    /// Chooses the winners of a search, and scores them.
    pub(crate) fn conclude(
        search: &Search<Code>,
        state: &SearchState,
        deadlines: Deadlines,
        workers: Workers,
    ) -> Result<Self, Error> {
        let finalists = search.play_off(state, deadlines, workers)?;
        let winner = &finalists[0].warrior;
        let founder = search.space.founder(0).and_then(|genome| search.space.warrior(&genome));
        let held_out =
            search.play_held_out(state, (winner, founder.as_ref()), deadlines, workers)?;

        // The winner and any founder are scored first, and the other finalists as time allows.
        let first = Vec::from_iter([winner].into_iter().chain(&founder));
        let others = Vec::from_iter(finalists[1..].iter().map(|finalist| &finalist.warrior));
        let rounds = (LEAST_SCORING_ROUNDS, Positions::Shared);
        let scores = search.score(state, (&first, &others), rounds, deadlines, workers)?;
        let required = first.len();
        let start = founder.as_ref().map(|founder| Start {
            score: scores.measured.score(1),
            gain: scores.measured.gain(1, 0),
            changes: start::changes(founder, winner, &search.settings),
        });

        let mut warriors = Vec::new();
        for (rank, finalist) in
            finalists.into_iter().take(scores.warriors + 1 - required).enumerate()
        {
            let warrior = redcode::named(finalist.warrior, rank, search.seed);
            warriors.push(EvolvedWarrior {
                file: redcode::file_name(rank),
                source: redcode::source(&warrior, &search.settings, state),
                warrior,
                score: scores.measured.score(if rank == 0 { 0 } else { rank + required - 1 }),
            });
        }
        let mut opponents = Vec::new();
        for (place, &index) in scores.opponents.iter().enumerate() {
            let name = search.opponents[index].name.clone();
            let is_held_out = search.is_held_out(index);
            opponents.push((
                index,
                ReportOpponent { name, duel: scores.measured.duel(0, place), is_held_out },
            ));
        }
        opponents.sort_by_key(|(_, opponent)| opponent.duel.points());
        Ok(Self {
            warriors,
            start,
            battle: scores.battle,
            held_out,
            shortened: scores.shortened,
            seed: search.seed,
            rounds: state.rounds(),
            lineages: state.lineages(),
            history: state.history().to_vec(),
            opponents,
        })
    }

    /// The result, in a few sentences.
    pub fn sentences(&self) -> Vec<String> {
        let Estimate { value, margin } = self.warriors[0].score;
        let count = self.opponents.len();
        let opponents = match self.shortened.is_some_and(|shortened| shortened.is_sample()) {
            true => format!("{count} of the opponents"),
            false => format!("all {count} opponents"),
        };
        let rounds = self.battle.rounds;
        let score = match self.battle.is_exact() {
            true => format!("{value:.1} against {opponents}, over every start"),
            false => format!("{value:.1} ± {margin:.1} against {opponents}, {rounds} rounds each"),
        };
        let mut sentences = vec![format!("{BEST_FILE} scores {score}.")];
        sentences.extend(self.start.as_ref().map(Start::sentence));
        sentences.extend(self.shortened.map(|shortened| shortened.sentence()));
        sentences.push(self.held_out.sentence());
        sentences.push(format!(
            "The search made {} starts, and played {} rounds.",
            self.lineages, self.rounds
        ));
        sentences
    }

    /// The result, for programs.
    pub fn json(&self) -> Value {
        let warrior = |EvolvedWarrior { file, score, .. }: &EvolvedWarrior| {
            json!({
                "file": file,
                "score": score.value,
                "margin": score.margin,
                "interval": score.interval(),
            })
        };
        let from_hundredths = |score: u64| score as f64 / 100.0;
        let milestone = |milestone: &Milestone| {
            json!({
                "rounds": milestone.rounds,
                "exam": from_hundredths(milestone.exam),
                "held_out": milestone.held_out.map(from_hundredths),
            })
        };
        let mut result = self.battle.json();
        result["score"] = self.warriors[0].score.value.into();
        result["warriors"] = self.warriors.iter().map(warrior).collect();
        if let Some(start) = &self.start {
            result["start"] = start.json();
        }
        result["held_out"] = self.held_out.json();
        result["search_seed"] = self.seed.into();
        result["rounds_played"] = self.rounds.into();
        result["history"] = self.history.iter().map(milestone).collect();
        if let Some(shortened) = &self.shortened {
            shortened.add_to_json(&mut result);
        }
        result
    }
}
