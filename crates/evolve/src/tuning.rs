//! Tunes a warrior's source. A few EQUs are raced by successive halving. Markers, or a budget of time,
//! call for the evolver's own search.

use serde_json::{Value, json};
use tercet_arena::{Battle, Estimate, Workers};
use tercet_mars::Warrior;
use tercet_redcode::assemble;
use tercet_source::{Diagnostic, FileId, Source, Sources};

use crate::clock::Deadlines;
use crate::equs::Equs;
use crate::halving::{Halving, SEARCH_SHARE};
use crate::measured::{Measured, Positions};
use crate::{Error, HeldOut, Search, SearchState, Shortened, Space, Template, Variation};

/// A search has at least this many rounds, unless time is its budget.
const FEWEST_ROUNDS: u64 = 20_000;
/// How many results are offered besides the winner.
pub(crate) const RUNNERS_UP: usize = 2;

/// What to tune, and against whom.
pub struct Tuning<'a> {
    /// They hold the warrior or template.
    pub sources: &'a Sources,
    /// Its file.
    pub file: FileId,
    /// The EQUs to vary, besides any markers.
    pub variations: &'a [Variation],
    /// A full search would play this battle between every candidate and every opponent.
    pub battle: &'a Battle,
    /// If there are more combinations than this, they are sampled.
    pub most_candidates: u64,
    /// The seed of every choice.
    pub seed: u64,
}

/// One open place of a source.
#[derive(Clone, Debug)]
pub struct Change {
    /// Its EQU's name, or its marker's `LINE:COLUMN`.
    pub name: String,
    /// The name of the EQU that it is the only open place of, if any.
    pub equ: Option<String>,
    /// Its text in the original.
    pub before: String,
    /// Its text in the winner.
    pub after: String,
}

impl Change {
    /// What a report calls it.
    pub fn title(&self) -> &str {
        self.equ.as_ref().unwrap_or(&self.name)
    }

    /// Whether it differs from the original.
    pub fn is_real(&self) -> bool {
        !self.before.trim().eq_ignore_ascii_case(self.after.trim())
    }
}

/// Another good choice of values.
#[derive(Clone, Debug)]
pub struct RunnerUp {
    /// Each open place.
    pub changes: Vec<Change>,
    /// The source, with its values written in.
    pub text: String,
    /// In the same rounds as the winner's.
    pub score: Estimate,
    /// Over the original.
    pub gain: Estimate,
}

impl RunnerUp {
    /// The original is warrior 0 of `measured`, and this one is at `place`.
    pub(crate) fn new(
        changes: Vec<Change>,
        text: String,
        measured: &Measured,
        place: usize,
    ) -> Self {
        Self { changes, text, score: measured.score(place), gain: measured.gain(0, place) }
    }
}

/// The winner of a tuning, and how it compares with the original.
#[derive(Clone, Debug)]
pub struct Tuned {
    /// Each open place.
    pub changes: Vec<Change>,
    /// The source, with the winner's values written in.
    pub text: String,
    /// Whether that text is worth keeping: it beats the original, or that was no warrior.
    pub is_worth_writing: bool,
    /// How many different warriors were tried, if they were counted.
    pub candidates: Option<u64>,
    /// How many rounds were played.
    pub rounds: u64,
    /// How many a full search would have played.
    pub full_rounds: u64,
    /// The next best by the search, which took part in the same comparison.
    pub runners_up: Vec<RunnerUp>,
    /// The settings of that comparison, and about its rounds against each opponent.
    pub comparison: Battle,
    /// The original's score.
    pub before: Estimate,
    /// The winner's score.
    pub after: Estimate,
    /// The difference.
    pub gain: Estimate,
    /// The winner's result against any opponents that the search held out.
    pub held_out: Option<HeldOut>,
    /// Whether a time limit left the comparison fewer rounds than usual.
    pub shortened: Option<Shortened>,
}

impl Tuning<'_> {
    /// The template, if the evolver's search is to be used. The error points at a bad marker.
    pub fn template(&self, is_timed: bool) -> Result<Option<Template>, Box<Diagnostic>> {
        let options = self.battle.options(2, 0);
        // In a source that is a warrior already, each `!` is Redcode's own.
        let is_warrior = assemble(self.sources, self.file, &options).is_plain_warrior();
        let template = match is_warrior && !self.variations.is_empty() {
            true => Template::plain(self.sources[self.file].text(), options),
            false => Template::new(self.sources, self.file, options)?,
        };
        Ok((is_timed || template.has_markers()).then_some(template))
    }

    /// The template's source with its start values, whose errors are the template's own.
    pub fn original(&self, template: &Template) -> Source {
        Source::new(self.sources[self.file].name(), template.text(template.original()))
    }

    /// The search of a [template](Self::template).
    pub fn search(
        &self,
        mut template: Template,
        opponents: Vec<Warrior>,
    ) -> Result<Search<Template>, Error> {
        template.vary(self.variations)?;
        if template.original().is_empty() {
            return Err(Error::NothingToVary);
        }
        Search::new(self.battle.settings, template, opponents, self.seed)
    }

    /// The rounds that such a search gets, unless time is its budget.
    pub fn default_rounds(&self, search: &Search<Template>) -> u64 {
        let candidates = search.space.combinations().min(self.most_candidates);
        let full = self.full_rounds(candidates, search.opponents.len());
        (full / 100 * SEARCH_SHARE).max(FEWEST_ROUNDS)
    }

    pub(crate) fn full_rounds(&self, candidates: u64, opponents: usize) -> u64 {
        candidates.saturating_mul(opponents as u64 * self.battle.rounds)
    }

    /// Ends such a search: chooses the winner, and compares it with the original.
    pub(crate) fn conclude(
        &self,
        search: &Search<Template>,
        state: &SearchState,
        deadlines: Deadlines,
        workers: Workers,
    ) -> Result<Tuned, Error> {
        let template = &search.space;
        let original = template.warrior(template.original()).ok_or(Error::NoCandidate)?;
        let mut others = search.play_off(state, deadlines, workers)?;
        let winner = others.remove(0);
        others.retain(|other| other.warrior.code != original.code);
        others.truncate(RUNNERS_UP);
        let held_out =
            search.play_held_out(state, (&winner.warrior, Some(&original)), deadlines, workers)?;

        let both = [&original, &winner.warrior];
        let optional = Vec::from_iter(others.iter().map(|other| &other.warrior));
        let rounds = (self.battle.rounds, Positions::Spread { longest_series: self.battle.rounds });
        let scores = search.score(state, (&both, &optional), rounds, deadlines, workers)?;
        let mut runners_up = Vec::new();
        for (place, other) in (both.len()..scores.warriors).zip(&others) {
            let changes = template.changes(&other.genome);
            runners_up.push(RunnerUp::new(
                changes,
                template.text(&other.genome),
                &scores.measured,
                place,
            ));
        }
        let gain = scores.measured.gain(0, 1);
        Ok(Tuned {
            changes: template.changes(&winner.genome),
            text: template.text(&winner.genome),
            is_worth_writing: gain.value > 0.0 || template.has_markers(),
            candidates: None,
            rounds: state.rounds(),
            full_rounds: self.full_rounds(template.combinations(), search.opponents.len()),
            before: scores.measured.score(0),
            after: scores.measured.score(1),
            gain,
            runners_up,
            comparison: scores.battle,
            held_out: Some(held_out),
            shortened: scores.shortened,
        })
    }

    /// The race of the EQUs' values, for when there is no [template](Self::template).
    pub fn halving<'a>(&'a self, opponents: &'a [Warrior]) -> Result<Halving<'a>, Error> {
        if self.variations.is_empty() {
            return Err(Error::NothingToVary);
        }
        let equs = Equs::new(self.sources, self.file, self.battle.options(2, 0), self.variations)?;
        let weights = vec![1.0; opponents.len()];
        Ok(Halving { tuning: self, equs, opponents: Vec::from_iter(opponents), weights })
    }
}

impl Tuned {
    /// Whether the comparison played every start, so that chance has no part in it.
    pub fn is_exact(&self) -> bool {
        self.before.margin == 0.0
    }

    /// The three scores, with their names.
    pub fn estimates(&self) -> [(&'static str, Estimate); 3] {
        [("before", self.before), ("after", self.after), ("gain", self.gain)]
    }

    /// For programs.
    pub fn json(&self) -> Value {
        let mut result = self.comparison.json();
        result["values"] = values(&self.changes);
        let change = |change: &Change| json!({ "name": change.title(), "before": change.before, "after": change.after });
        result["changes"] = self.changes.iter().filter(|each| each.is_real()).map(change).collect();
        for (name, estimate) in self.estimates() {
            result[name] = estimate_json(estimate);
        }
        let runner_up = |RunnerUp { changes, text, score, gain }: &RunnerUp| {
            let [after, gain] = [*score, *gain].map(estimate_json);
            json!({ "values": values(changes), "after": after, "gain": gain, "source": text })
        };
        result["runners_up"] = self.runners_up.iter().map(runner_up).collect();
        result["candidates"] = json!(self.candidates);
        result["rounds_played"] = self.rounds.into();
        result["full_search_rounds"] = self.full_rounds.into();
        if let Some(held_out) = &self.held_out {
            result["held_out"] = held_out.json();
        }
        if let Some(shortened) = &self.shortened {
            shortened.add_to_json(&mut result);
        }
        result
    }
}

/// The text of each open place, as a number where it is one.
fn values(changes: &[Change]) -> Value {
    let mut values = json!({});
    for Change { name, after, .. } in changes {
        values[name] = after.parse::<i64>().map_or(json!(after), Value::from);
    }
    values
}

fn estimate_json(Estimate { value, margin }: Estimate) -> Value {
    json!({ "score": value, "margin": margin })
}
