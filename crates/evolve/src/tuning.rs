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
use crate::{Error, HeldOut, Search, SearchState, Shortened, Space, Template, Variation};

/// A search has at least this many rounds, unless time is its budget.
const FEWEST_ROUNDS: u64 = 20_000;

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
    /// Its text in the original.
    pub before: String,
    /// Its text in the winner.
    pub after: String,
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
    /// The battle that compared the two.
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
        let winner = search.play_off(state, deadlines, workers)?.swap_remove(0);
        let held_out = search.play_held_out(state, &winner.warrior, deadlines, workers)?;
        let both = [&original, &winner.warrior];
        let scores = search.score(state, (&both, &[]), self.battle.rounds, deadlines, workers)?;

        let [before, after] = [&scores.samples[0], &scores.samples[1]];
        let comparison = scores.battle;
        let gain = Estimate::gain(before, after, &comparison);
        Ok(Tuned {
            changes: template.changes(&winner.genome),
            text: template.text(&winner.genome),
            is_worth_writing: gain.value > 0.0 || template.has_markers(),
            candidates: None,
            rounds: state.rounds(),
            full_rounds: self.full_rounds(template.combinations(), search.opponents.len()),
            before: Estimate::of(before, &comparison),
            after: Estimate::of(after, &comparison),
            gain,
            comparison,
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
        Ok(Halving { tuning: self, equs, opponents: Vec::from_iter(opponents) })
    }
}

impl Tuned {
    /// The three scores, with their names.
    pub fn estimates(&self) -> [(&'static str, Estimate); 3] {
        [("before", self.before), ("after", self.after), ("gain", self.gain)]
    }

    /// For programs.
    pub fn json(&self) -> Value {
        let mut result = self.comparison.json();
        result["values"] = json!({});
        for Change { name, after, .. } in &self.changes {
            result["values"][name] = after.parse::<i64>().map_or(json!(after), Value::from);
        }
        for (name, estimate) in self.estimates() {
            result[name] = json!({ "score": estimate.value, "margin": estimate.margin });
        }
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
